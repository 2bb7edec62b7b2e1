"""Fit the two-habitat model to length frequencies.

Lengths fix each mortality only in sum with ln λ. The fit works in those sums, so it needs no
eigenvalue, has no ridge to wander along, and does not depend on where it starts.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import likelihood
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import VonBertalanffy, hill
from sturgeon_core.models.two_habitat import TwoHabitats

# Whether migration, and river mortality, rise with age.
VARIANTS = {"A": (False, False), "B": (True, False), "C": (False, True), "D": (True, True)}
NAMES = (
    "slough_decay",  # slough mortality + migration + ln λ
    "river_decay",  # river mortality at age 0 + ln λ
    "migration_slope",
    "river_mortality_slope",
    "slough_half_cm",
    "slough_steepness",
    "river_half_cm",
    "river_steepness",
)
# A telling change in each, so that the search does not leap to where a gear curve is flat.
_STEPS = np.array([0.1, 0.01, 0.2, 0.05, 0.05, 0.05, 0.05, 0.05])


@dataclass(frozen=True)
class LengthModel:
    """From the sums in `NAMES` to the share of the catch in each length class.

    Each age is spread over lengths by `length_cv` and by its year's growth. `dome` is the river
    gear's vulnerability at twice `dome_start_cm`, where it starts to fall; 1 means it never does.
    """

    growth: VonBertalanffy
    adult_age: int
    slough_max_age: int
    max_age: int
    migration_rate: float
    length_cv: float
    length_class_cm: float
    dome: float = 1.0
    dome_start_cm: float = 100.0

    @cached_property
    def lengths(self) -> Floats:
        """Class midpoints. The last class is open above."""
        return (
            np.arange(int(1.2 * self.growth.linf_cm / self.length_class_cm) + 1) + 0.5
        ) * self.length_class_cm

    @cached_property
    def key(self) -> Floats:
        """The share of each age (rows) in each length class."""
        ages = np.arange(1, self.max_age + 1)
        mean = self.growth.length(ages)
        year = self.growth.length(ages + 0.5) - self.growth.length(ages - 0.5)
        sd = np.sqrt((self.length_cv * mean) ** 2 + year**2 / 12 + 1e-6)
        edges = np.r_[-np.inf, self.lengths[1:] - self.length_class_cm / 2, np.inf]
        return -np.diff(special.ndtr((mean[:, None] - edges) / sd[:, None]), axis=1)

    @cached_property
    def _river_key(self) -> Floats:
        return self.key * self.dome ** ((np.maximum(self.lengths / self.dome_start_cm - 1, 0)) ** 2)

    def count(self, lengths_cm: ArrayLike, fish: ArrayLike | None = None) -> Floats:
        """Fish in each class."""
        classes = np.minimum(
            np.round(np.asarray(lengths_cm) / self.length_class_cm, 9), len(self.lengths) - 1
        )
        return np.bincount(
            classes.astype(int), None if fish is None else np.asarray(fish), len(self.lengths)
        ).astype(float)

    def shares(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The slough and river catch, given the values of `NAMES` on the last axis."""
        slough_decay, river_decay, migration_slope, river_slope, *gears = np.moveaxis(
            values[..., None], -2, 0
        )
        steps, young = np.arange(self.max_age), self.slough_max_age
        triangle = steps * (steps + 1) / 2
        slough = np.exp(-slough_decay * steps[:young] - migration_slope * triangle[:young])
        stays = np.exp(-self.migration_rate - migration_slope * steps[1 : young + 1]) * (
            steps[:young] < young - 1
        )
        decay = river_decay * steps[1:] + river_slope * triangle[1:]  # by river age from 2
        arrived = np.cumsum(slough * (1 - stays) * np.exp(decay[..., :young]), axis=-1)
        river = arrived[..., np.minimum(steps[:-1], young - 1)] * np.exp(-decay)
        return self._caught(slough @ self.key[:young], *gears[:2]), self._caught(
            river @ self._river_key[1:], *gears[2:]
        )

    def _caught(self, fish: np.ndarray, half_cm: np.ndarray, steepness: np.ndarray) -> np.ndarray:
        caught = fish * hill(self.lengths, half_cm, steepness) + 1e-200
        return caught / caught.sum(axis=-1, keepdims=True)

    def deviance(self, values: np.ndarray, slough: Floats, river: Floats) -> np.ndarray:
        """The multinomial deviance of two samples, each counted by class."""
        total = 0
        for counts, share in zip((slough, river), self.shares(values), strict=True):
            total = (
                total + special.xlogy(counts, counts / counts.sum()).sum() - np.log(share) @ counts
            )
        return 2 * np.asarray(total)


def sums_of(model: TwoHabitats, gears: ArrayLike) -> Floats:
    """The values of `NAMES` for a population, and gears of half length and steepness."""
    rate = np.log(model.growth_rate())
    decays = model.slough_mortality + model.migration_rate + rate, model.river_mortality_base + rate
    return np.r_[
        decays, model.migration_slope, model.river_mortality_slope, np.asarray(gears, float)
    ]


@dataclass(frozen=True)
class HabitatFit:
    """One variant's best fit. `values` and `se` are indexed by `NAMES`."""

    model: LengthModel
    variant: str
    values: pd.Series
    se: pd.Series
    deviance: float

    @property
    def aic(self) -> float:
        """Deviance, plus two for each parameter."""
        return self.deviance + 2 * (6 + sum(VARIANTS[self.variant]))

    @property
    def bound(self) -> pd.Series:
        """The highest λ that leaves no mortality negative, with its 95% limits."""
        room = self.values[["slough_decay", "river_decay"]] - [self.model.migration_rate, 0]
        margin = likelihood.Z95 * self.se[room.idxmin()]
        return pd.Series(
            np.exp(room.min() + np.array([0, -margin, margin])), ["estimate", "low", "high"]
        )

    def population(
        self, growth_rate: float | None = None, migration_rate: float | None = None
    ) -> TwoHabitats:
        """The vital rates that fit equally well at a given λ; by default at the bound."""
        growth_rate = growth_rate or self.bound.estimate
        if growth_rate > self.bound.estimate * (1 + 1e-12):
            raise NotEstimableError(
                f"a λ of {growth_rate:.3f} is above the {self.bound.estimate:.3f} that the lengths allow."
            )
        rate, migration = np.log(growth_rate), migration_rate or self.model.migration_rate
        return TwoHabitats(
            birth_rate=1,
            slough_mortality=round(self.values.slough_decay - migration - rate, 12) + 0.0,
            migration_rate=migration,
            river_mortality_base=round(self.values.river_decay - rate, 12) + 0.0,
            river_mortality_slope=self.values.river_mortality_slope,
            migration_slope=self.values.migration_slope,
            adult_age=self.model.adult_age,
            slough_max_age=self.model.slough_max_age,
            max_age=self.model.max_age,
        ).with_births_for(growth_rate)

    def at_birth_rate(self, birth_rate: float) -> TwoHabitats:
        """The fastest-growing population with this birth rate, migration being free."""

        def surplus(rate: float, log_migration: float) -> float:
            return float(
                np.log(birth_rate / self.population(np.exp(rate), np.exp(log_migration)).birth_rate)
            )

        def most_migration(rate: float) -> float:
            return float(np.log(self.values.slough_decay - rate))  # slough mortality is then zero

        rate = np.log(self.bound.estimate)
        if surplus(rate, most_migration(rate)) < 0:
            rate = optimize.brentq(lambda r: surplus(r, most_migration(r)), rate - 20, rate)
            return self.population(np.exp(rate), np.exp(most_migration(rate)))
        if surplus(rate, -25) > 0:
            raise NotEstimableError(f"no migration rate suits a birth rate of {birth_rate:g}.")
        return self.population(
            np.exp(rate),
            np.exp(optimize.brentq(lambda m: surplus(rate, m), -25, most_migration(rate))),
        )


def fit_lengths(
    model: LengthModel, slough: Floats, river: Floats, variant: str, start: ArrayLike | None = None
) -> HabitatFit:
    """Fit one of variants A-D to a slough and a river sample, each counted by class.

    Neither slope may be negative. Recovers the sums of a known population to 4 digits.

    >>> model = LengthModel(VonBertalanffy(370, 0.025), 30, 25, 100, 0.0154, 0.1, 5)
    >>> truth = TwoHabitats(51, 0.83, 0.0154, 0.054, 0.0051, 30, 25, 100)
    >>> slough, river = model.shares(sums_of(truth, [48.5, 7.8, 65.3, 8.9]))
    >>> round(float(fit_lengths(model, 1000 * slough, 1000 * river, "C").bound.estimate), 3)
    0.979
    """
    checks.require(variant in VARIANTS, f"`variant` is {variant!r}, but must be A, B, C or D.")
    if min(np.count_nonzero(slough), np.count_nonzero(river)) < 5:
        raise NotEstimableError("each habitat needs fish in at least 5 length classes.")
    used = np.array([True, True, *VARIANTS[variant], True, True, True, True])

    def natural(x: np.ndarray) -> np.ndarray:
        full = np.zeros((*x.shape[:-1], len(NAMES)), x.dtype)
        full[..., used] = x * _STEPS[used]
        return np.concatenate(
            [full[..., :2], 0.01 * full[..., 2:4] ** 2, np.exp(full[..., 4:])], axis=-1
        )

    modes = [model.lengths[np.argmax(counts)] for counts in (slough, river)]
    guess = (
        np.array([0.5, 0.05, 0.002, 0.002, modes[0], 6, modes[1], 6])
        if start is None
        else np.asarray(start, float)
    )
    first = np.r_[guess[:2], np.sqrt(100 * np.maximum(guess[2:4], 1e-4)), np.log(guess[4:])]
    best = likelihood.maximise(
        lambda x: -model.deviance(natural(x), slough, river) / 2, (first / _STEPS)[used]
    )
    _, se = best.derive(natural)
    longest = [model.lengths[counts > 0].max() for counts in (slough, river)]
    if np.isnan(se[1]) or np.any(natural(best.x)[[4, 6]] > longest):
        raise NotEstimableError(
            "the lengths cannot separate mortality from the gear's selectivity."
        )
    return HabitatFit(
        model,
        variant,
        pd.Series(natural(best.x), NAMES),
        pd.Series(se, NAMES),
        abs(2 * best.log_likelihood),
    )
