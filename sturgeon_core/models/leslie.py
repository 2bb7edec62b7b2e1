"""A stochastic Leslie model of females, with a plus group and episodic recruitment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.models import _checks as checks
from sturgeon_core.models import draws
from sturgeon_core.models._checks import Floats
from sturgeon_core.models._compiled import compiled
from sturgeon_core.models.matrix import analyse

BLOCK = 128
_MOST_EGGS = 3  # the stretched beta's upper end, in multiples of the mean


@dataclass(frozen=True)
class VitalRates:
    """Means and standard errors at each age, without fishing. Age 0 is eggs.

    The last age is a plus group. `survival[0]` holds when recruitment succeeds, which it does
    once in `recruitment_interval` draws; otherwise no egg survives.
    """

    survival: Floats
    survival_se: Floats
    maturity: Floats
    eggs: Floats
    eggs_se: Floats
    spawning_fraction: float
    spawning_cv: float = 0.0
    recruitment_interval: float = 1.0
    female_fraction: float = 0.5

    def __post_init__(self) -> None:
        checks.store_schedules(self, "survival", "survival_se", "maturity", "eggs", "eggs_se")
        checks.require(len(self.survival) > 1, "The model needs eggs and at least one more age.")
        checks.fractions(survival=self.survival, maturity=self.maturity)
        checks.fractions(spawning_fraction=self.spawning_fraction)
        checks.within(1, np.inf, recruitment_interval=self.recruitment_interval)

    @property
    def fertility(self) -> Floats:
        """Mean female eggs from a female that survives the year."""
        return self.maturity * self.spawning_fraction * self.eggs * self.female_fraction

    def matrix(self, escapement: ArrayLike = 1.0, recruitment: float | None = None) -> Floats:
        """The mean matrix. `recruitment` is the probability of success; by default its average."""
        survival = self.survival * np.asarray(escapement)
        survival[0] *= 1 / self.recruitment_interval if recruitment is None else recruitment
        matrix = np.diag(survival[:-1], -1)
        matrix[-1, -1] = survival[-1]
        matrix[0] = self.fertility * survival
        return matrix

    def spawning_potential(self, escapement: ArrayLike) -> float:
        """The spawning potential ratio (SPR): lifetime eggs per recruit, fished over unfished.

        Egg survival and the share that spawn cancel in the ratio.
        """

        def eggs(survival: Floats) -> float:
            survivors = np.cumprod(survival[1:])
            survivors[-1] /= 1 - survival[-1]  # the plus group's years
            return float(survivors @ self.fertility[1:])

        return eggs(self.survival * np.asarray(escapement)) / eggs(self.survival)

    def elasticities(
        self, escapement: ArrayLike = 1.0, recruitment: float | None = None
    ) -> pd.DataFrame:
        """Sensitivity and elasticity of the mean matrix's λ to each age's survival and fertility entry."""
        analysis = analyse(self.matrix(escapement, recruitment))
        ages = np.arange(len(self.survival))
        onward = np.minimum(ages + 1, ages[-1]), ages
        columns = {
            "survival": analysis.elasticities[onward],
            "fertility": analysis.elasticities[0],
            "survival_sensitivity": analysis.sensitivities[onward],
            "fertility_sensitivity": analysis.sensitivities[0],
        }
        return pd.DataFrame(columns).rename_axis("age")

    def draw(self, years: int, replicates: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Survival and fertility, each by year, age and replicate."""
        size = (years, len(self.survival), replicates)
        # A stream for each quantity, so that a year's draws do not depend on how many follow.
        streams = rng.spawn(4)
        survival = draws.beta(self.survival[:, None], self.survival_se[:, None], size, streams[0])
        survival[:, 0] *= streams[1].random((years, replicates)) < 1 / self.recruitment_interval
        mean = self.maturity[:, None] * self.spawning_fraction
        spawning = draws.beta(mean, self.spawning_cv * mean, size, streams[2])
        most = _MOST_EGGS * self.eggs[:, None]
        relative_se = np.divide(self.eggs_se[:, None], most, out=0.0 * most, where=most > 0)
        eggs = most * draws.beta(1 / _MOST_EGGS, relative_se, size, streams[3])
        return survival, spawning * eggs * self.female_fraction


@dataclass(frozen=True)
class Scenario:
    """The share of each age that escapes the fishery, and multiples of three inputs."""

    escapement: ArrayLike = 1.0
    spawning_scale: float = 1.0
    egg_survival_scale: float = 1.0
    first_eggs_scale: float = 1.0


@dataclass(frozen=True)
class Trajectories:
    """Female eggs and fish by scenario, horizon and replicate. Year 1 is each one's `start`."""

    horizons: np.ndarray
    start: Floats
    eggs: Floats
    fish: Floats

    def growth_rates(self, count_eggs: bool = True) -> Floats:
        """Each replicate's geometric mean growth from year 1 to each horizon."""
        checks.require(self.horizons.min() > 1, "A growth rate needs a horizon of 2 or more.")
        first = self.start[:, 0 if count_eggs else 1 :].sum(axis=1)[:, None, None]
        last = self.fish + self.eggs if count_eggs else self.fish
        return (last / first) ** (1 / (self.horizons[:, None] - 1))


def geometric_mean(growth_rates: Floats) -> Floats:
    """The geometric mean over replicates, the last axis."""
    with np.errstate(divide="ignore"):
        return np.exp(np.log(growth_rates).mean(axis=-1))


def simulate(
    rates: VitalRates,
    start: ArrayLike,
    scenarios: Sequence[Scenario],
    horizons: Sequence[int],
    replicates: int,
    rng: np.random.Generator,
    environment: str = "fixed",
) -> Trajectories:
    """Project every scenario on the same draws, to each horizon in years.

    With `fixed`, a replicate draws one matrix and keeps it; with `annual`, it draws each year.
    Without variance it equals powers of the matrix to 12 digits.

    >>> rates = VitalRates([0.5, 0.5], [0, 0], [0, 1], [0, 4], [0, 0], spawning_fraction=1)
    >>> run = simulate(rates, [10, 10], [Scenario()], [20], 1, np.random.default_rng(1))
    >>> round(float(run.growth_rates()[0, 0, 0]), 3)
    1.0
    """
    start = np.asarray(start, float)
    years = np.asarray(horizons, int)
    checks.require(environment in ("fixed", "annual"), "`environment` must be fixed or annual.")
    checks.require(
        start.shape == rates.survival.shape, f"`start` needs {len(rates.survival)} ages."
    )
    checks.require(
        years.min() >= 1 and np.all(np.diff(years) > 0), "`horizons` must rise from 1 on."
    )
    escapement = np.array([np.broadcast_to(s.escapement, start.shape) for s in scenarios], float)
    scale = np.array([s.spawning_scale for s in scenarios], float)
    checks.not_negative(start=start, spawning_scale=scale)
    checks.fractions(escapement=escapement)
    escapement[:, 0] *= [s.egg_survival_scale for s in scenarios]
    starts = np.array([np.r_[start[0] * s.first_eggs_scale, start[1:]] for s in scenarios])
    eggs, fish = np.empty((2, len(scenarios), len(years), replicates))
    drawn_years = max(years[-1] - 1, 1) if environment == "annual" else 1

    def work(block: slice, block_rng: np.random.Generator) -> None:
        drawn = rates.draw(drawn_years, block.stop - block.start, block_rng)
        eggs[..., block], fish[..., block] = project_block(*drawn, starts, escapement, scale, years)

    draws.in_blocks(work, replicates, BLOCK, rng)
    return Trajectories(years, starts, eggs, fish)


@compiled(fastmath={"contract"})
def project_block(
    survival: Floats,
    fertility: Floats,
    starts: Floats,
    escapement: Floats,
    scale: Floats,
    horizons: np.ndarray,
) -> tuple[Floats, Floats]:
    """The compiled loop of `simulate`, for one block of draws. It checks nothing.

    A cohort's size is its first size, times its natural survival so far, times its escapement so
    far. Natural survival is the same in every scenario, so it is multiplied out once, and a year
    then needs only the breeding ages and the plus group.
    """
    drawn_years, ages, n = survival.shape
    last, steps = ages - 1, horizons[-1] - 1
    # Each cohort's survival to the end of each step, and the eggs of those survivors.
    luck, spawned = np.empty((steps, last, n)), np.empty((steps, last, n))
    first_breeder = last
    for t in range(steps):
        drawn = t % drawn_years
        for age in range(last):
            for r in range(n):
                luck[t, age, r] = survival[drawn, age, r] * (
                    luck[t - 1, age - 1, r] if t and age else 1.0
                )
                spawned[t, age, r] = luck[t, age, r] * fertility[drawn, age, r]
                if spawned[t, age, r] > 0:
                    first_breeder = min(first_breeder, age)
    eggs, fish = np.zeros((len(scale), len(horizons), n)), np.zeros((len(scale), len(horizons), n))
    # The cohort of age a at step t is row t + last - 1 - a.
    first_size = np.empty((last + steps, n))
    plus, born, escaped = np.empty(n), np.empty(n), np.empty(last)
    for s in range(len(scale)):
        for age in range(last):
            escaped[age] = 1
            for r in range(n):
                first_size[last - 1 - age, r] = starts[s, age]
        for r in range(n):
            plus[r] = starts[s, last]
        saved = 0
        if horizons[0] == 1:
            for r in range(n):
                eggs[s, 0, r], fish[s, 0, r] = starts[s, 0], starts[s, 1:].sum()
            saved = 1
        for t in range(steps):
            drawn = t % drawn_years
            newest = t + last - 1
            spawning = scale[s]
            escapes = escapement[s, last]
            for age in range(last - 1, -1, -1):
                escaped[age] = escapement[s, age] * (escaped[age - 1] if age else 1.0)
            for r in range(n):
                plus[r] *= survival[drawn, last, r] * escapes
                born[r] = plus[r] * fertility[drawn, last, r]
            odd = first_breeder + (last - first_breeder) % 2
            for age in range(first_breeder, odd):
                share = escaped[age]
                for r in range(n):
                    born[r] += first_size[newest - age, r] * spawned[t, age, r] * share
            for age in range(odd, last, 2):  # two ages for each pass over `born`
                row, share, next_share = newest - age, escaped[age], escaped[age + 1]
                for r in range(n):
                    younger = first_size[row, r] * spawned[t, age, r] * share
                    born[r] += (
                        younger + first_size[row - 1, r] * spawned[t, age + 1, r] * next_share
                    )
            share = escaped[last - 1]
            for r in range(n):
                plus[r] += first_size[t, r] * luck[t, last - 1, r] * share
            for r in range(n):
                first_size[newest + 1, r] = born[r] * spawning
            if t + 2 == horizons[saved]:
                for r in range(n):
                    eggs[s, saved, r], fish[s, saved, r] = born[r] * spawning, plus[r]
                for age in range(last - 1):
                    share = escaped[age]
                    for r in range(n):
                        fish[s, saved, r] += first_size[newest - age, r] * luck[t, age, r] * share
                saved += 1
    return eggs, fish
