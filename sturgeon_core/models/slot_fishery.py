"""A fishery that takes fish between two lengths, and the Leslie model under it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.leslie import Scenario, VitalRates
from sturgeon_core.models.life_history import VonBertalanffy

_OLDEST = 200


def fishing_mortality(exploitation: float, survival: float) -> float:
    """F = μ Z / A, for fishing and natural deaths that act through the same year.

    >>> round(fishing_mortality(0.136, survival=0.813), 4)
    0.1506
    """
    checks.fractions(exploitation=exploitation)
    checks.require(0 < survival < 1, f"`survival` is {survival:g}, but must be between 0 and 1.")
    return float(exploitation * -np.log(survival) / (1 - survival))


@dataclass(frozen=True)
class SlotFishery:
    """A fished stock. `reproduction` has `age`, `maturity`, `eggs` and `eggs_se`.

    Natural mortality is what the observed exploitation leaves of the observed total, unless it
    is given. Z / A stays at its observed value whatever the exploitation.
    """

    growth: VonBertalanffy
    reproduction: pd.DataFrame
    observed_survival: float
    observed_exploitation: float
    survival_se: float
    egg_survival: float
    egg_survival_se: float
    early_survival: Sequence[float]
    early_survival_se: Sequence[float]
    spawning_fraction: float
    spawning_cv: float
    recruitment_interval: float
    female_fraction: float = 0.5
    natural_mortality: float | None = None
    plus_age: int = 0
    first_eggs_follow_spawning: bool = False

    @cached_property
    def ages(self) -> np.ndarray:
        """Ages from 0, the eggs, to the plus group."""
        return np.arange(max(int(self.reproduction.age.max()), self.plus_age) + 1)

    @property
    def mortality(self) -> float:
        """Instantaneous natural mortality after the early ages."""
        if self.natural_mortality is not None:
            return self.natural_mortality
        fishing = fishing_mortality(self.observed_exploitation, self.observed_survival)
        natural = float(-np.log(self.observed_survival) - fishing)
        checks.require(natural > 0, "`observed_exploitation` exceeds all the deaths observed.")
        return natural

    @cached_property
    def _reproduction_by_age(self) -> pd.DataFrame:
        return self.reproduction.set_index("age").reindex(self.ages).ffill().fillna(0)

    def rates(self) -> VitalRates:
        """The vital rates without fishing. Ages before the table do not breed; later ones repeat its last."""
        by_age = self._reproduction_by_age
        older = len(self.ages) - 1 - len(self.early_survival)
        return VitalRates(
            survival=np.r_[
                self.egg_survival, self.early_survival, [np.exp(-self.mortality)] * older
            ],
            survival_se=np.r_[
                self.egg_survival_se, self.early_survival_se, [self.survival_se] * older
            ],
            maturity=by_age.maturity.to_numpy(),
            eggs=by_age.eggs.to_numpy(),
            eggs_se=by_age.eggs_se.to_numpy(),
            spawning_fraction=self.spawning_fraction,
            spawning_cv=self.spawning_cv,
            recruitment_interval=self.recruitment_interval,
            female_fraction=self.female_fraction,
        )

    def slot_ages(self, min_cm: float, max_cm: float) -> np.ndarray:
        """The ages in any part of which a fish of mean length is legal."""
        checks.require(min_cm < max_cm, f"The slot {min_cm:g}-{max_cm:g} cm is empty.")
        checks.require(
            min_cm < self.growth.linf_cm,
            f"The slot starts at {min_cm:g} cm, but must start below L∞ ({self.growth.linf_cm:.0f} cm).",
        )
        first, last = np.floor(self.growth.age([min_cm, max_cm]))
        # A slot beyond the last single age falls on the plus group.
        return self.ages[(self.ages >= min(max(first, 1), self.ages[-1])) & (self.ages <= last)]

    def covering(self, lengths_cm: Sequence[float]) -> "SlotFishery":
        """The same fishery with enough single ages to keep these slot limits off the plus group."""
        ages = self.growth.age(lengths_cm)
        return replace(self, plus_age=int(ages[ages < _OLDEST].max(initial=0)) + 1)

    def start(self, females: pd.Series) -> Floats:
        """Females at each of the model's ages. Without an age 0, the eggs are their female eggs."""
        start = np.bincount(
            np.minimum(females.index, self.ages[-1]).astype(int), females, len(self.ages)
        )
        if 0 not in females.index:
            start[0] = start @ self.rates().fertility
        return start.astype(float)

    def escapement(self, exploitation: float, min_cm: float, max_cm: float) -> Floats:
        """The share of each age that the fishery leaves."""
        fished = np.bincount(self.slot_ages(min_cm, max_cm), minlength=len(self.ages))
        return np.exp(-fishing_mortality(exploitation, self.observed_survival) * fished)

    def scenario(
        self,
        exploitation: float,
        min_cm: float,
        max_cm: float,
        spawning_fraction: float | None = None,
    ) -> Scenario:
        """A harvest rule, and optionally another spawning fraction, for `leslie.simulate`."""
        scale = 1 if spawning_fraction is None else spawning_fraction / self.spawning_fraction
        return Scenario(
            self.escapement(exploitation, min_cm, max_cm),
            scale,
            first_eggs_scale=scale if self.first_eggs_follow_spawning else 1,
        )
