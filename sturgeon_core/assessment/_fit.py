"""Fit a river, and read the result."""

from collections.abc import Mapping
from dataclasses import dataclass, is_dataclass, replace
from functools import cached_property, partial
from typing import Any, cast

import numpy as np
import pandas as pd

from sturgeon_core.assessment import _choice, _status
from sturgeon_core.assessment._choice import Trial
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._diagnostics import Diagnostic, diagnose
from sturgeon_core.assessment._model import Model
from sturgeon_core.assessment._observations import observations
from sturgeon_core.assessment._optimum import Optimum, one_thread
from sturgeon_core.assessment._search import finish, rough_optimum
from sturgeon_core.assessment._sensitivity import sensitivity_runs
from sturgeon_core.assessment._status import Status
from sturgeon_core.errors import InputError
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.wording import rounded, rounded_limits


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Optimum):
    """A fitted river. Print it for a summary; its tables have 95% limits, as `low` and `high`."""

    trials: tuple[Trial, ...] = ()

    @cached_property
    def status(self) -> Status:
        """Abundance, trend, recruitment and sizes, for fish of the reference length and over."""
        return _status.status(self, _status.reference_length_cm(self))

    @property
    def abundance(self) -> pd.DataFrame:
        """The whole stock of the reference length and over, by year."""
        return self.status.by_year.set_index(["origin", "year"]).loc["all"]

    @cached_property
    def parameters(self) -> pd.DataFrame:
        """Every parameter on its natural scale, by name and, within an array, by label."""
        standard_errors = np.linalg.norm(self.covariance_root, axis=1)
        tables = []
        for name, parameter in self.parameter_set.declared.items():
            place = self.parameter_set.places[name]
            limits = self.x[place, None] + np.outer(standard_errors[place], [0, -Z95, Z95])
            table = pd.DataFrame(parameter.natural(limits), columns=["estimate", "low", "high"])
            labels = list(parameter.labels) or list(range(len(table)))
            table["name"] = name
            table["label"] = [str(label) for label in labels] if parameter.shape else ""
            table["unit"] = parameter.unit
            table["is_fixed"] = ~self.is_free[place]
            if len(table):
                tables.append(table)
        return pd.concat(tables).set_index(["name", "label"])

    @property
    def likelihood(self) -> pd.DataFrame:
        """Each source's negative log-likelihood, and the weight that the fit gave it."""
        terms = {
            source.name: (
                source.negative_log_likelihood(self.population),
                self.weights[source.name],
            )
            for source in observations(self.data)
        }
        return pd.DataFrame(terms, ["negative_log_likelihood", "weight"]).T

    def residuals(self, source: str) -> np.ndarray:
        """One source's departures from the model, in standard deviations and in its data's shape."""
        sources = {observation.name: observation for observation in observations(self.data)}
        if source not in sources:
            raise InputError(f"This river has no source {source!r}. It has {', '.join(sources)}.")
        return sources[source].residuals(self.population)

    @property
    def parts_tried(self) -> pd.DataFrame:
        """The parts that were tried beyond the simplest model, and what became of each."""
        rows = [(trial.part, trial.is_kept, trial.reason) for trial in self.trials]
        return pd.DataFrame(rows, columns=["part", "is_kept", "reason"])

    def diagnostics(self) -> list[Diagnostic]:
        """Check the model's assumptions. This takes some twenty refits."""
        with one_thread():
            return diagnose(self, self.status, sensitivity_runs(self, self.status.least_cm))

    def refit(
        self,
        data: RiverData | None = None,
        *,
        fixed: Mapping[str, float] | None = None,
        **parts: Any,
    ) -> "Fit":
        """Fit again from here, with some parts changed, some parameters `fixed`, or other data."""
        if isinstance(parts.get("availability"), str):
            parts["availability"] = _choice.named_form(parts["availability"], data or self.data)
        start = self.with_model(self.model.with_parts(**parts), data)
        start = replace(start, weights=dict.fromkeys(start.weights, 1.0))
        with one_thread():
            return finish(rough_optimum(_holding(start, fixed or {})))

    def __repr__(self) -> str:
        summary = self.status.summary.xs("all", level=1)
        fish = summary.loc["abundance"]
        trend = summary.loc["trend"]
        mortality = summary.loc["natural_mortality"]
        model = self.model
        rows = {
            "Parts": ", ".join(
                map(_named, [model.selectivity, model.mortality, model.availability])
            ),
            f"Fish of {self.status.least_cm:g} cm and over": f"{rounded(fish.estimate)} "
            f"({rounded_limits(fish.low, fish.high)}) in {self.data.years[-1]}",
            f"Trend since {self.status.trend_from}": f"{trend.estimate:+z.1%} a year "
            f"({trend.low:+z.1%} to {trend.high:+z.1%})",
            "Natural mortality": f"{mortality.estimate:.3f} a year "
            f"({mortality.low:.3f} to {mortality.high:.3f})",
        }
        ending = "The limits are 95%, and suppose that the model is right: see diagnostics()."
        if not self.has_converged:
            ending = "THE FIT DID NOT CONVERGE. Do not use these numbers."
        lines = [f"  {label:<26}{text}" for label, text in rows.items()]
        return "\n".join([f"Fit to {self.data}", *lines, ending])


def fit(data: RiverData, *, fixed: Mapping[str, float] | None = None, **parts: Any) -> Fit:
    """Fit every source of data at once.

    Selectivity and availability are chosen from the data, unless they are named here or in the
    river's file. Hatchery fish get their own mortality if the data call for that.

    Args:
        data: A river's records, as `studies.read_river` gives them.
        fixed: Parameters to hold at known values, such as `{"natural_mortality": 0.06}`.
        parts: Forms for the fields of `Model`, such as `selectivity=DomedSelectivity()`.
            `availability` may also be "always", "sometimes", "refuge" or "spawning_run".
    """
    parts = data.parts | parts
    availability = parts.get("availability")
    tries = []
    if availability is None or isinstance(availability, str):
        parts.pop("availability", None)
        tries.append(partial(_choice.try_availability, wanted=availability))
    tries.append(partial(_choice.try_hatchery_mortality))
    if parts.get("selectivity") is None:
        parts.pop("selectivity", None)
        tries.append(partial(_choice.try_dome))
    start = Fit.at_priors(data, Model().with_parts(**parts))
    fixed = data.fixed | {**(fixed or {})}
    from_the_start = {name: fixed[name] for name in fixed if name in start.parameter_set.declared}
    trials = []
    with one_thread():
        best = rough_optimum(_holding(start, from_the_start))
        for try_part in tries:
            for trial in try_part(best):
                trials.append(trial)
                if trial.is_kept:
                    best = cast(Fit, trial.fit)
        if len(fixed) > len(from_the_start):  # the others belong to the parts that were added
            best = rough_optimum(_holding(best, fixed))
        return replace(finish(best), trials=tuple(trials))


def _named(part: object) -> str:
    return repr(part) if is_dataclass(part) else f"{type(part).__name__}()"


def _holding(start: Fit, fixed: Mapping[str, float]) -> Fit:
    return start.with_values(fixed).fix(*fixed)
