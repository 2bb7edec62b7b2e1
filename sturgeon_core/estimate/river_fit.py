"""Fit the integrated assessment, with its recruitment variation and overdispersion."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import pandas as pd
from autograd import value_and_grad
from scipy import optimize

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import river_data, river_residuals
from sturgeon_core.estimate._river_model import River
from sturgeon_core.estimate._river_priors import Priors, priors
from sturgeon_core.estimate.river_data import RiverData
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.individuals import FishByFish
from sturgeon_core.models.life_history import VonBertalanffy

_Named = dict[str, Floats]
_STEP = 1e-5
_USUAL_SPREAD, _SPREAD_WEIGHT = 0.35, 2.0  # as if two steps of that size had been seen
_FLAT = 0.01  # the slope, in standard errors, that counts as the top
_FAR = 1e12
_WORTH_A_FIT = 2.5
_ONLY_TRIED = ("extra_deaths", "gear_shift")
# The fall in deviance that earns each extra its place, which chance gives once in 1,000.
_EXTRAS = {"dome": 13.8, "hatchery_mortality": 10.8}


@dataclass(frozen=True)
class RiverFit:
    """The best parameters `x`, of which those not `free` are held.

    `curvature` is the misfit's, without the priors. `weights` are 1 over each source's
    overdispersion, and `spreads` the standard deviations of the smoothed steps.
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

    @cached_property
    def river(self) -> River:
        """The model at the best parameters."""
        return self.at(self.x)

    def at(self, x: Floats) -> River:
        """The model at any others."""
        return River(self.data, self.priors.places, x)

    @cached_property
    def _precision(self) -> Floats:
        return self.priors.precision(self.spreads)

    @cached_property
    def _axes(self) -> tuple[Floats, bool]:
        """Steps of one standard error, and whether the cost curves up along them all."""
        information = (self.curvature + self._precision)[np.ix_(self.free, self.free)]
        scale = np.sqrt(np.abs(np.diag(information)))
        values, vectors = np.linalg.eigh(information / np.outer(scale, scale))
        axes = np.zeros((len(self.x), len(values)))
        # The symmetric root, which does not turn on the signs of eigenvectors.
        axes[self.free] = (
            vectors / np.sqrt(np.maximum(np.abs(values), 1e-7)) @ vectors.T / scale[:, None]
        )
        return axes, bool(values[0] > 0)

    @property
    def root(self) -> Floats:
        """A matrix that turns standard normal draws into errors in `x`."""
        return self._axes[0]

    def within_priors(self) -> "RiverFit":
        """Without any downward curvature, which would let draws stray further than their priors allow."""
        free, curvature = np.ix_(self.free, self.free), self.curvature.copy()
        scale = np.sqrt(np.diag(np.abs(curvature + self._precision)[free]))
        values, vectors = np.linalg.eigh(curvature[free] / np.outer(scale, scale))
        curvature[free] = vectors * np.maximum(values, 0) @ vectors.T * np.outer(scale, scale)
        return replace(self, curvature=curvature)

    def _misfit(self, x: Floats) -> tuple[float, Floats]:
        with np.errstate(all="ignore"):
            try:
                value, slope = value_and_grad(lambda x: self.at(x).misfit(self.weights))(x)
            except np.linalg.LinAlgError:
                return _FAR, 0 * x
        return (value, slope) if np.isfinite(value + slope.sum()) else (_FAR, 0 * x)

    def climbed(self, tolerance: float = _FLAT / 5, most_steps: int = 400) -> "RiverFit":
        """The optimum, from here. The earlier curvature scales the steps, and is kept."""
        return self._climbed_along(self.root, tolerance, most_steps)

    def _climbed_along(self, axes: Floats, tolerance: float, most_steps: int) -> "RiverFit":
        def cost(steps: Floats) -> tuple[float, Floats]:
            x = self.x + axes @ steps
            (value, slope), pull = self._misfit(x), self._precision @ (x - self.priors.mean)
            return value + float((x - self.priors.mean) @ pull) / 2, (slope + pull) @ axes

        options = {"gtol": tolerance, "ftol": 0, "maxiter": most_steps, "maxcor": 30}
        best = optimize.minimize(
            cost, np.zeros(axes.shape[1]), jac=True, method="L-BFGS-B", options=options
        )
        is_top = best.fun < _FAR / 2 and np.abs(best.jac).max() < max(_FLAT, tolerance)
        return replace(self, x=self.x + axes @ best.x, cost=best.fun, has_converged=bool(is_top))

    def curved(self, *names: str) -> "RiverFit":
        """With the curvature at `x`, from differences of exact gradients.

        It is found for these parameters, or else for all but those that only the checks try.
        """
        which = self.priors.mask(*names) if names else ~self.priors.mask(*_ONLY_TRIED)
        slope, curvature = self._misfit(self.x)[1], self.curvature.copy()
        rows = np.array(
            [self._misfit(self.x + step)[1] - slope for step in _STEP * np.eye(len(self.x))[which]]
        )
        curvature[:, which], curvature[which] = rows.T / _STEP, rows / _STEP
        return replace(self, curvature=(curvature + curvature.T) / 2)

    def trying(self, name: str, directions: Floats) -> tuple[int, float, float]:
        """Of some directions in held parameters, the one that helps most; with its step and normal score.

        The slopes pick out the likeliest. A curvature can be near 0, so any high score is then
        replaced by the likelihood ratio's.
        """
        steps = directions @ np.eye(len(self.x))[self.priors.places[name]]
        curvature = self.curved(name).curvature
        shared, whole = (
            steps @ curvature @ self.root,
            np.abs(np.sum(steps @ curvature * steps, axis=1)),
        )
        scale = np.sqrt(np.maximum(whole - np.sum(shared**2, axis=1), whole / 500) + 1)
        scores = -steps @ self._misfit(self.x)[1] / scale
        found = []
        for which in np.argsort(-np.abs(scores).round(2), kind="stable")[:3].tolist():
            size, score = scores[which] / scale[which], scores[which]
            if abs(score) > _WORTH_A_FIT:
                axis = (steps[which] - self.root @ shared[which]) / scale[which]
                freed = self._climbed_along(np.c_[self.root, axis], 0.02, 100)
                size = steps[which] @ freed.x / steps[which].sum()
                score = np.sign(size) * np.sqrt(max(2 * (self.cost - freed.cost), 0))
            found.append((which, float(size), float(score)))
        return max(found, key=lambda each: round(abs(each[2]), 2))

    def freeing(self, name: str) -> "RiverFit":
        """The fit with some held parameters let go."""
        return replace(self, free=self.free | self.priors.mask(name)).climbed()

    def derive(self, quantities: Callable[[River], _Named]) -> tuple[_Named, _Named]:
        """Any named quantities of the model, and their variances by the delta method."""
        value, moved = (
            quantities(self.river),
            [quantities(self.at(self.x + _STEP * axis)) for axis in self.root.T],
        )
        return value, {
            n: np.sum([(each[n] - value[n]) ** 2 for each in moved], axis=0) / _STEP**2
            for n in value
        }


def fit_river(
    data: RiverData, dome: bool | None = None, mortality: float | None = None
) -> RiverFit:
    """Fit every source at once. A `dome` is used if asked for, or by default if the data call for it.

    Hatchery fish get their own M if the data call for that. `mortality` holds M at a known rate.
    Raises NotEstimableError if the search finds no optimum.

    >>> round(float(_small_fit().river.value("mortality")), 1)
    0.2
    """
    found = priors(data)
    x, held = found.mean.copy(), ["loss", "hatchery_mortality", *_ONLY_TRIED]
    held += ["dome"] * (not dome) + ["mortality"] * bool(mortality)
    x[found.places["mortality"]] = np.log(mortality or 0.1)
    weights = dict.fromkeys(
        ["untagged", "recaptures", "growth", "ages", "harvest", *data.series], 1.0
    )
    spreads = dict.fromkeys(found.steps, _USUAL_SPREAD)
    fit = RiverFit(
        data, found, x, ~found.mask(*held), weights, spreads, _rough_curvature(data, found)
    )
    fit = fit.climbed(most_steps=60).curved().climbed(0.05)
    for name in ["hatchery_mortality"] * (data.tags.first.shape[1] > 1) + ["dome"] * (dome is None):
        freed, scatter = fit.freeing(name), max(river_residuals.dispersions(fit.river).values())
        fit = freed if 2 * (fit.cost - freed.cost) > _EXTRAS[name] * max(scatter, 1) else fit
    scatter_of = river_residuals.dispersions(fit.river)
    weights = weights | {name: 1 / max(c_hat, 1) for name, c_hat in scatter_of.items()}
    fit = replace(fit, weights=weights, spreads=_spreads(fit)).climbed(0.05).curved()
    fit = replace(fit, spreads=_spreads(fit)).climbed(_FLAT / 100)
    if not (fit.has_converged and fit._axes[1]):
        fit = fit.curved().climbed(_FLAT / 100)
    if not (fit.has_converged and fit._axes[1]):
        raise NotEstimableError("the model did not converge on one best fit.")
    return fit


def _rough_curvature(data: RiverData, found: Priors) -> Floats:
    """About the number of fish that bear on each parameter, to scale the first steps."""
    fish = data.tags.first.sum()
    curvature = np.full(len(found.mean), fish / 100)
    curvature[found.mask("mortality", "gain", "half")] = 2 * fish
    curvature[found.mask("slowing", "rise", "yearling")] = fish / 5
    curvature[found.places["effort"]] = data.tags.first.sum(axis=(1, 2))
    curvature[found.places["fishing"]] = 400
    return np.diag(curvature)


def _spreads(fit: RiverFit) -> dict[str, float]:
    """The spreads that maximise the Laplace approximation, by Fellner and Schall's updates."""
    free, found, spreads = np.ix_(fit.free, fit.free), fit.priors, fit.spreads
    values, vectors = np.linalg.eigh(fit.curvature[free])
    curvature = vectors * np.maximum(values, 0) @ vectors.T
    gap = (fit.x - found.mean)[fit.free]
    pull = (curvature + fit._precision[free]) @ gap
    for _ in range(40):
        covariance = np.linalg.inv(curvature + found.precision(spreads)[free])
        updated = {}
        for name, steps in found.steps.items():
            steps = steps[:, fit.free]
            measured = len(steps) - np.sum(steps @ covariance * steps) / spreads[name] ** 2
            squares = np.sum((steps @ covariance @ pull) ** 2) + _SPREAD_WEIGHT * _USUAL_SPREAD**2
            updated[name] = float(np.sqrt(squares / (measured + _SPREAD_WEIGHT)))
        spreads = updated
    return spreads


@cache
def _small_captures() -> pd.DataFrame:
    """Six simulated surveys of fish that die at 0.2 a year, for the examples."""
    plan = pd.DataFrame({"recruits": 2000, "effort": [0] * 30 + [0.3] * 6}, range(1985, 2021))
    truth = FishByFish(VonBertalanffy(200, 0.1), 0.2).simulate(plan, np.random.default_rng(1))
    return river_data.yearly_captures(truth.captures)


@cache
def _small_fit() -> RiverFit:
    captures, years, none = _small_captures(), np.arange(2015, 2021), np.zeros(6)
    classes = river_data.length_classes(captures.length_cm, 10)
    unfished = river_data.Harvest(none, none, none, None, classes.centres)
    return fit_river(
        RiverData(years, classes, river_data.tally(captures, years, classes, False), unfished)
    )
