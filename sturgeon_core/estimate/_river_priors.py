"""The river model's parameters: where each starts, how far it may stray, and which are smoothed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sturgeon_core.estimate.river_data import RiverData
from sturgeon_core.models._checks import Floats

_LOOSE = 30.0  # for values that only their smoothing holds
KNOT_CLASSES = 2  # between the knots of the first year's numbers


@dataclass(frozen=True)
class Priors:
    """Normal priors on one vector, whose named parts are `places`.

    Each of `steps` is a matrix that gives differences, such as those between successive year classes.
    They are normal about 0, with a spread that is estimated.
    """

    places: dict[str, Any]
    mean: Floats
    sd: Floats
    steps: dict[str, Floats]

    def mask(self, *names: str) -> np.ndarray:
        """Which parameters have these names."""
        found = np.zeros(len(self.mean), bool)
        for name in names:
            found[self.places[name]] = True
        return found

    @cached_property
    def _penalties(self) -> dict[str, Floats]:
        return {name: steps.T @ steps for name, steps in self.steps.items()}

    def precision(self, spreads: dict[str, float]) -> Floats:
        """The inverse covariance of the priors, given the spread of each kind of step."""
        return np.diag(self.sd**-2.0) + sum(
            p / spreads[name] ** 2 for name, p in self._penalties.items()
        )


def priors(data: RiverData) -> Priors:
    """Priors that only keep the search in bounds, centred on rough figures from the tags."""
    tags, span, width = data.tags, len(data.years), data.classes.width_cm
    small, middle, large = data.typical_cm
    at_large = np.convolve(tags.released.sum(axis=(1, 2)), np.r_[0, 0.9 ** np.arange(1, span)])[
        :span
    ]
    chance = (tags.returns.sum() + 1) / (at_large[tags.is_sampled].sum() + 1)
    caught = tags.first.sum(axis=(1, 2)) + tags.returns.sum(axis=(0, 2))
    stock = caught[tags.is_sampled].mean() / chance
    shares = tags.first.sum(axis=(0, 2)) / tags.first.sum()
    groups = len(shares) - (data.releases is not None)
    recruits = np.log(0.2 * stock * np.maximum(shares[:groups], 0.01))[:, None]
    lag, before, after = np.nonzero(tags.grown)
    fish = tags.grown[lag, before, after]
    gain = max(
        width * float(fish @ (after - before)) / max(float(fish @ (lag + 1)), 1), 0.01 * middle
    )
    harvest = data.harvest
    taken = (
        harvest.number + harvest.kg / np.interp(middle, data.classes.centres, harvest.weight_kg)
    )[harvest.is_counted]
    knots = -(-data.classes.count // KNOT_CLASSES)
    parts: dict[str, tuple[ArrayLike, float]] = {
        "mortality": (np.log(0.1), 1.5),
        "gain": (np.log(gain), 1.5),
        "slowing": (0.0, 1.0),
        "bend": (np.log(0.3), 1.0),
        "gain_cv": (np.log(0.3), 1.0),
        "measuring": (np.log(0.015 * middle), 0.7),
        "yearling": (np.log(0.11 * large), 0.4),
        "yearling_cv": (np.log(0.2), 0.5),
        "half": (np.log(small), 0.7),
        "rise": (np.log(0.12 * small), 1.0),
        "dome": (np.zeros(2), 3.0),
        "earlier_mortality": (np.zeros(len(data.earlier_periods)), 1.5),
        "hatchery_mortality": (0.0, 1.0),
        "unrecorded": (np.zeros(len(harvest.gaps)), 0.2),
        # The next three stay at 0, except in the checks.
        "loss": (0.0, 0.2),
        "extra_deaths": (np.zeros(span), 3.0),
        "gear_shift": (np.zeros(span), 3.0),
        "effort": (np.log(np.maximum(caught, 0.5) / stock), 2.5),
        "recruits": (recruits + np.zeros(span), _LOOSE),
        "start": (recruits + np.zeros(knots - 1), _LOOSE),
        "fishing": (np.log(np.minimum(2 * taken / stock, 0.5)), 3.0),
    }
    if data.releases is not None:
        survival = 0.2 * stock * shares[-1] / data.releases[data.releases > 0].mean()
        parts["release_survival"] = np.log(min(survival, 0.9)), 2.0
        parts["release_luck"] = np.zeros(len(data.releases)), _LOOSE
        parts["release_size"] = 0.0, 0.3
    for name, series in data.series.items():
        scale = np.log(series.value / stock).mean() if series.scale_sd > 1 else 0.0
        parts[f"{name} scale"] = scale, series.scale_sd
        parts[f"{name} error"] = np.log(series.extra_cv), 0.7
    places, size = {}, 0
    for name, (mean, _) in parts.items():
        places[name] = slice(size, size + np.size(mean)) if np.ndim(mean) else size
        size += np.size(mean)
    unit = {name: np.eye(size)[place] for name, place in places.items()}
    yearly, first = (unit[name].reshape(groups, -1, size) for name in ("recruits", "start"))
    steps = {
        "recruits": np.diff(yearly, axis=1).reshape(-1, size),
        "start": np.diff(np.concatenate([yearly[:, :1], first], axis=1), axis=1).reshape(-1, size),
    }
    if data.releases is not None:
        steps["release_luck"] = unit["release_luck"]
    means = np.concatenate([np.ravel(mean) for mean, _ in parts.values()])
    sds = np.concatenate([np.full(np.size(mean), sd) for mean, sd in parts.values()])
    return Priors(places, means, sds, steps)
