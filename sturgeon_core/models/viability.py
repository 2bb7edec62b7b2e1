"""Persistence of a small population of two sexes in a closed reach, with stochasticity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models import allee, draws
from sturgeon_core.models._checks import Floats
from sturgeon_core.models._compiled import compiled
from sturgeon_core.models.life_history import survivorship

BLOCK = 25


@dataclass(frozen=True)
class Reach:
    """A life history and its habitat.

    Both sexes mature at `adult_age`, spawn that year, and then at their own fixed interval. Eggs
    survive only in a `spawning_year_fraction` of years. Age-1 recruits are Poisson about a
    Beverton-Holt curve whose ceiling is `yearlings_per_km` times the reach's length. Each female
    meets a gamma-Poisson number of males; from four on, `most_fertilised` of her eggs are fertilised.
    """

    reach_km: float
    yearlings_per_km: float
    spawning_year_fraction: float
    adult_age: int
    natural_mortality: float
    early_survival: Sequence[float]
    eggs_per_spawner: float
    egg_survival: float
    female_interval: int
    male_interval: int
    mate_clumping: float
    half_males: float
    most_fertilised: float

    def __post_init__(self) -> None:
        checks.positive(
            reach_km=self.reach_km,
            yearlings_per_km=self.yearlings_per_km,
            natural_mortality=self.natural_mortality,
        )
        checks.positive(
            female_interval=self.female_interval,
            male_interval=self.male_interval,
            mate_clumping=self.mate_clumping,
        )
        checks.fractions(
            spawning_year_fraction=self.spawning_year_fraction,
            early_survival=self.early_survival,
            egg_survival=self.egg_survival,
        )
        checks.require(
            self.adult_age > len(self.early_survival),
            "`adult_age` must come after the ages of `early_survival`.",
        )

    @property
    def survival(self) -> Floats:
        """Yearly survival at ages 1 to `adult_age`; the last holds for all adults."""
        later = self.adult_age - len(self.early_survival)
        return np.r_[self.early_survival, [np.exp(-self.natural_mortality)] * later]

    @property
    def fertilised(self) -> Floats:
        """The share of eggs fertilised with 0, 1, 2, 3 and more males."""
        return np.r_[allee.fertilised(range(4), self.half_males), self.most_fertilised]

    @property
    def steady_ages(self) -> Floats:
        """The share of each age under steady recruitment, with all adults in the last."""
        fish = survivorship(self.survival)
        fish[-1] /= 1 - self.survival[-1]
        return fish / fish.sum()


def simulate(
    reach: Reach, start: int, years: int, replicates: int, rng: np.random.Generator
) -> np.ndarray:
    """Fish of age 1 and older left in each replicate, from `start` fish of steady ages.

    Fish in the same state are drawn together, so the cost does not grow with their number. It
    agrees in distribution with a plain individual-based version.

    >>> reach = Reach(100, 100, 1.0, 20, 0.08, [0.25, 0.84], 335000, 0.002, 4, 2, 100, 0.7, 0.925)
    >>> persistence(simulate(reach, 5000, 500, 50, np.random.default_rng(1)))
    (1.0, 0.0)
    """
    checks.positive(years=years)
    checks.not_negative(start=start)
    left = np.empty(replicates, int)
    # Fixed types, so that the loop is compiled once.
    rates = map(
        float,
        (
            reach.spawning_year_fraction,
            reach.eggs_per_spawner * reach.egg_survival,
            reach.yearlings_per_km * reach.reach_km,
            reach.mate_clumping,
        ),
    )
    constants: tuple = (
        survivorship(reach.survival),
        float(reach.survival[-1]),
        int(reach.female_interval),
        int(reach.male_interval),
        reach.fertilised,
        *rates,
    )

    def work(block: slice, block_rng: np.random.Generator) -> None:
        starts = block_rng.multinomial(start, reach.steady_ages, block.stop - block.start)
        left[block] = _project_block(starts, int(years), block_rng, *constants)

    draws.in_blocks(work, replicates, BLOCK, rng)
    return left


def persistence(left: np.ndarray) -> tuple[float, float]:
    """The share of replicates with any fish left, and its Monte Carlo standard error.

    >>> persistence(np.array([0, 0, 3, 9]))
    (0.5, 0.25)
    """
    share = float(np.mean(left > 0))
    return share, float(np.sqrt(share * (1 - share) / len(left)))


def least_that_persists(values: ArrayLike, chances: ArrayLike, wanted: float) -> float:
    """Where a noisy, rising curve of persistence first reaches `wanted`, by interpolation.

    If the smallest value is enough, that value is returned, and the true threshold is lower.

    >>> least_that_persists([10, 20, 30], [0.5, 0.8, 1.0], wanted=0.9)
    25.0
    """
    value, chance = checks.columns(values=values, chances=chances)
    if chance.max() < wanted:
        raise NotEstimableError(
            f"persistence is at most {chance.max():.0%}, even at {value.max():,.6g}."
        )
    first = int(np.argmax(chance >= wanted))
    pair = slice(max(first - 1, 0), first + 1)
    return float(np.interp(wanted, chance[pair], value[pair]))


@compiled()
def _project_block(
    starts: np.ndarray,
    years: int,
    rng: np.random.Generator,
    alive: Floats,
    adult_survival: float,
    female_interval: int,
    male_interval: int,
    fertilised: Floats,
    good_years: float,
    yearlings_per_spawner: float,
    ceiling: float,
    clumping: float,
) -> np.ndarray:
    """Nothing depends on a fish between its birth and maturity, or between two spawnings.

    So each cohort is thinned once for all its juvenile years, and each class of adults once for
    each cycle. `due[sex, year]` holds the adults that will spawn in that year if they live to it.
    """
    adult_age, intervals = len(alive), (female_interval, male_interval)
    left = np.zeros(len(starts), np.int64)
    due = np.zeros((2, years + max(intervals) + adult_age), np.int64)
    for r in range(len(starts)):
        due[:] = 0
        for age in range(adult_age - 1):
            wait = min(adult_age - 1 - age, years)
            survivors = rng.binomial(starts[r, age], alive[age + wait] / max(alive[age], 1e-300))
            females = rng.binomial(survivors, 0.5)
            due[0, wait] += females
            due[1, wait] += survivors - females
        females = rng.binomial(starts[r, -1], 0.5)
        for sex, adults in enumerate((females, starts[r, -1] - females)):
            for phase in range(intervals[sex]):
                these = rng.binomial(adults, 1 / (intervals[sex] - phase))
                adults -= these
                due[sex, phase] += rng.binomial(these, adult_survival ** min(phase, years))
        for year in range(years):
            if due[0, year] and rng.random() < good_years:
                spawned = _fertilised_clutches(
                    due[0, year],
                    due[0, year] + due[1, year],
                    due[1, year] > 0,
                    clumping,
                    fertilised,
                    rng,
                )
                mean = (
                    spawned
                    * yearlings_per_spawner
                    / (1 + spawned * yearlings_per_spawner / ceiling)
                )
                wait = min(adult_age, years - year)
                for sex in range(2):
                    due[sex, year + wait] += rng.poisson(mean * alive[wait - 1] / 2)
            for sex in range(2):
                if due[sex, year]:
                    wait = min(intervals[sex], years - year)
                    due[sex, year + wait] += rng.binomial(due[sex, year], adult_survival**wait)
        left[r] = due[:, years:].sum()
    return left


@compiled()
def _fertilised_clutches(
    females: int,
    spawners: int,
    has_males: bool,
    clumping: float,
    fertilised: Floats,
    rng: np.random.Generator,
) -> float:
    """Share the females among the classes of mates, by the negative binomial's recurrence."""
    if not has_males:
        return 0.0
    shape, odds = spawners / clumping, clumping / (2 + clumping)
    chance, remaining, clutches = (1 - odds) ** shape, 1.0, 0.0
    for males in range(len(fertilised) - 1):
        these = rng.binomial(females, min(chance / remaining, 1.0))
        clutches += these * fertilised[males]
        females -= these
        remaining -= chance
        chance *= odds * (shape + males) / (males + 1)
        if not females:
            break
    return clutches + females * fertilised[-1]
