"""The earlier interface to the assessment's fit. New programs use `sturgeon_core.assessment`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from sturgeon_core import assessment
from sturgeon_core.assessment import DomedSelectivity, Fit, LogisticSelectivity, RiverData
from sturgeon_core.assessment._part_names import TRIED
from sturgeon_core.assessment._scores import score_test
from sturgeon_core.assessment._search import rough_optimum
from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate._river_view import (
    Priors,
    River,
    by_current_name,
    by_earlier_name,
    current_name,
)
from sturgeon_core.models._checks import Floats

_Named = dict[str, Floats]
_FLAT = 0.01


@dataclass(frozen=True, repr=False)
class RiverFit:
    """A `Fit` under its earlier names. It also offers all that a `Fit` does.

    `curvature` is the information, `spreads` are the process SDs, and `free` is `is_free`.
    """

    data: RiverData
    priors: Priors
    x: Floats
    free: np.ndarray
    weights: dict[str, float]
    spreads: dict[str, float]
    curvature: Floats
    cost: float = np.inf
    has_converged: bool = False

    @classmethod
    def of(cls, fit: Fit) -> "RiverFit":
        """The same fit, under these names."""
        earlier = cls(
            data=fit.data,
            priors=Priors(fit),
            x=fit.x,
            free=fit.is_free,
            weights=fit.weights,
            spreads=by_earlier_name(fit.process_sd),
            curvature=fit.information,
            cost=fit.cost,
            has_converged=fit.has_converged,
        )
        vars(earlier)["current"] = fit  # which keeps what the fit has computed
        return earlier

    @cached_property
    def current(self) -> Fit:
        """The same fit, as `sturgeon_core.assessment` has it."""
        return replace(
            self.priors.fit,
            data=self.data,
            x=self.x,
            is_free=self.free,
            weights=self.weights,
            process_sd=by_current_name(self.spreads),
            information=self.curvature,
            cost=self.cost,
            has_converged=self.has_converged,
        )

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in ("current", "priors"):
            raise AttributeError(name)
        return getattr(self.current, name)

    def __repr__(self) -> str:
        return repr(self.current)

    @cached_property
    def river(self) -> River:
        """The model at the best parameters."""
        return River(self.current.population, self.current, self.x)

    def at(self, x: Floats) -> River:
        """The model at any others."""
        return River(self.current.population_at(x), self.current, x)

    @property
    def root(self) -> Floats:
        """A matrix that turns standard normal draws into errors in `x`."""
        return self.current.covariance_root

    def within_priors(self) -> "RiverFit":
        """The same fit, whose information never lets draws stray beyond their priors."""
        return self

    def climbed(self, tolerance: float = _FLAT / 5, most_steps: int = 400) -> "RiverFit":
        """The optimum, from here."""
        return self.of(self.current.optimize(tolerance, most_steps))

    def curved(self, *names: str) -> "RiverFit":
        """With the information at `x`, for the free parameters and any that are named."""
        declared = [name for name in names if self.priors.mask(name).any()]
        return self.of(self.current.with_information(*map(current_name, declared)))

    def trying(self, name: str, directions: Floats) -> tuple[int, float, float]:
        """Of some directions in held parameters, the one that helps most; with its step and normal score."""
        best, departure = score_test(self.current, current_name(name), directions)
        return best, departure.size, departure.score

    def freeing(self, name: str) -> "RiverFit":
        """The fit with some held parameters let go."""
        fit = self.current
        if name == "dome":
            fit = rough_optimum(
                fit.with_model(fit.model.with_parts(selectivity=DomedSelectivity()))
            )
        return self.of(fit.unfix(current_name(name)).with_information().optimize())

    def derive(self, quantities: Callable[[River], _Named]) -> tuple[_Named, _Named]:
        """Any named quantities of the model, and their variances by the delta method."""
        fit = self.current
        return fit.derive(lambda stock: quantities(River(stock, fit, stock.values.x)))


def fit_river(
    data: RiverData, dome: bool | None = None, mortality: float | None = None
) -> RiverFit:
    """Fit every source at once, with all fish always within reach.

    A `dome` is used if asked for, or by default if the data call for it. `mortality` holds M at a
    known rate. Raises NotEstimableError if the search finds no optimum.
    """
    forms = {None: None, True: DomedSelectivity(), False: LogisticSelectivity()}
    fit = assessment.fit(
        replace(data, parts={}, fixed={}, parts_on=(), parts_off=()),
        parts_off=[part for part in TRIED if part not in ("dome", "hatchery_mortality")],
        fixed={"natural_mortality": mortality} if mortality else {},
        selectivity=forms[dome],
        availability="always",
    )
    if not fit.has_converged:
        raise NotEstimableError("the model did not converge on one best fit.")
    return RiverFit.of(fit)
