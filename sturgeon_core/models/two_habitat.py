"""An age-structured population whose young rear in sloughs and then move to the river."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import optimize

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats


@dataclass(frozen=True)
class TwoHabitats:
    """Ages start at 1. Rates are instantaneous, and rise linearly with age.

    The two scales multiply river mortality before the adult age and from it on.
    `adult_base_scale` multiplies only its constant part, in adults.

    >>> model = TwoHabitats(51, 0.83, 0.0154, 0.054, 0.0051, 30, 25, 100)
    >>> round(model.growth_rate(), 3)
    0.927
    """

    birth_rate: float
    slough_mortality: float
    migration_rate: float
    river_mortality_base: float
    river_mortality_slope: float
    adult_age: int
    slough_max_age: int
    max_age: int
    migration_slope: float = 0.0
    juvenile_river_scale: float = 1.0
    adult_scale: float = 1.0
    adult_base_scale: float = 1.0

    def __post_init__(self) -> None:
        checks.positive(birth_rate=self.birth_rate, migration_rate=self.migration_rate)
        checks.not_negative(
            slough_mortality=self.slough_mortality, migration_slope=self.migration_slope
        )
        checks.not_negative(river_mortality=self._river_mortality())
        checks.require(
            1 <= self.slough_max_age < self.max_age and 1 <= self.adult_age <= self.max_age,
            "`slough_max_age` and `adult_age` must lie from 1 up to `max_age`.",
        )

    def _river_mortality(self) -> Floats:
        ages = np.arange(1, self.max_age + 1)
        scale = np.where(ages < self.adult_age, self.juvenile_river_scale, self.adult_scale)
        base = self.river_mortality_base * np.where(ages < self.adult_age, 1, self.adult_base_scale)
        return scale * (base + self.river_mortality_slope * ages)

    def transitions(self) -> tuple[Floats, Floats, Floats]:
        """By age, the shares that survive and stay in the slough, move, and survive the river."""
        ages = np.arange(1, self.slough_max_age + 1)
        stays = np.exp(-self.migration_rate - self.migration_slope * ages)
        stays[-1] = 0
        alive = np.exp(-self.slough_mortality)
        return alive * stays, alive * (1 - stays), np.exp(-self._river_mortality())

    def matrix(self) -> Floats:
        """The projection matrix: slough ages first, then river ages."""
        stay, move, survive = self.transitions()
        slough = np.arange(self.slough_max_age)
        river = self.slough_max_age + np.arange(self.max_age)
        a = np.zeros((river[-1] + 1, river[-1] + 1))
        a[slough[1:], slough[:-1]] = stay[:-1]
        a[river[slough + 1], slough] = move
        a[river[1:], river[:-1]] = survive[:-1]
        a[0, river[self.adult_age - 1 :]] = self.birth_rate
        return a

    def _log_cohort(self) -> tuple[Floats, Floats]:
        """Log of the share of yearlings alive in the slough, and in the river, at each age."""
        move = self.transitions()[1]
        losses = (
            self.slough_mortality
            + self.migration_rate
            + self.migration_slope * np.arange(1, len(move))
        )
        slough = np.r_[0, -np.cumsum(losses)]
        decay = np.r_[0, -np.cumsum(self._river_mortality()[:-1])]
        arrivals = np.full(self.max_age, -np.inf)
        arrivals[1 : len(move) + 1] = slough + np.log(move)
        return slough, decay + np.logaddexp.accumulate(arrivals - decay)

    def _log_replacement(self) -> Callable[[float], float]:
        """Log of a yearling's lifetime offspring, discounted at a rate: zero at ln λ."""
        adults = self._log_cohort()[1][self.adult_age - 1 :] + np.log(self.birth_rate)
        ages = np.arange(self.adult_age, self.max_age + 1)
        return lambda rate: float(np.logaddexp.reduce(adults - rate * ages))

    def growth_rate(self) -> float:
        """λ from the Euler-Lotka equation, which is quicker and safer than an eigenvalue."""
        return float(np.exp(optimize.brentq(self._log_replacement(), -50, 50)))

    def with_births_for(self, growth_rate: float) -> "TwoHabitats":
        """The same population with the birth rate that gives this λ."""
        return replace(
            self,
            birth_rate=self.birth_rate
            * float(np.exp(-self._log_replacement()(np.log(growth_rate)))),
        )

    def stable_ages(self) -> tuple[Floats, Floats]:
        """Fish at each age in the slough and in the river, for each age-1 slough fish."""
        slough, river = self._log_cohort()
        discount = np.log(self.growth_rate()) * np.arange(self.max_age)
        return np.exp(slough - discount[: len(slough)]), np.exp(river - discount)

    def elasticities(self) -> pd.DataFrame:
        """Elasticity of λ to survival in each habitat and to fertility, by age. They sum to 1.

        Each is the share of all life cycles that pass through that step, over the generation time.
        """
        stay, move, survive = self.transitions()
        slough, river = self.stable_ages()
        growth = self.growth_rate()
        births = self.birth_rate * (np.arange(1, self.max_age + 1) >= self.adult_age)
        value = np.zeros(self.max_age + 1)  # reproductive value in the river
        for age in reversed(range(self.max_age)):
            value[age] = (births[age] + survive[age] * value[age + 1]) / growth
        in_slough, slough_value = np.zeros(self.max_age), 0.0
        for age in reversed(range(self.slough_max_age)):
            slough_value = (stay[age] * slough_value + move[age] * value[age + 1]) / growth
            in_slough[age] = slough[age] * slough_value * growth
        steps = pd.DataFrame(
            {
                "slough": in_slough,
                "river": river * survive * value[1:],
                "fertility": river * births,
            },
            pd.RangeIndex(1, self.max_age + 1, name="age"),
        )
        return steps / steps.to_numpy().sum()

    def stage_elasticities(self) -> dict[str, float]:
        """Elasticities summed by stage. `juvenile` is `slough` plus `river_juvenile`."""
        by_age = self.elasticities()
        slough, young = by_age.slough.sum(), by_age.river.loc[: self.adult_age - 1].sum()
        return {
            "slough": slough,
            "river_juvenile": young,
            "juvenile": slough + young,
            "adult": by_age.river.loc[self.adult_age :].sum(),
            "fertility": by_age.fertility.sum(),
        }

    def slough_survival_for(self, growth_rate: float) -> float:
        """The yearly slough survival at which λ reaches a target, all else unchanged."""
        return float(np.exp(-self._solve("slough_mortality", growth_rate, "in the slough")))

    def river_scale_for(self, growth_rate: float) -> float:
        """The multiple of juvenile river mortality at which λ reaches a target."""
        return self._solve("juvenile_river_scale", growth_rate, "among river juveniles")

    def _solve(self, name: str, target: float, where: str) -> float:
        def excess(value: float) -> float:
            return replace(self, **{name: value}).growth_rate() - target  # type: ignore[arg-type]

        if excess(0) < 0 or excess(30) > 0:
            raise NotEstimableError(
                f"no change in mortality {where} gives a growth rate of {target:g}."
            )
        return optimize.brentq(excess, 0, 30)

    def along_ridge(self, growth_rate: float) -> "TwoHabitats":
        """A population that grows at another rate but has the same ages in each habitat."""
        shift = np.log(growth_rate / self.growth_rate())
        return replace(
            self,
            birth_rate=self.birth_rate * np.exp(shift),
            slough_mortality=self.slough_mortality - shift,
            river_mortality_base=self.river_mortality_base - shift,
        )

    def highest_growth_rate(self) -> float:
        """The end of that ridge, where one of the two mortalities reaches zero."""
        return self.growth_rate() * float(
            np.exp(min(self.river_mortality_base, self.slough_mortality))
        )
