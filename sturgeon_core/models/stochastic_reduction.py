"""Stock reduction with random recruitment: many simulated trajectories for each R0."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sturgeon_core.models import _checks as checks
from sturgeon_core.models import draws
from sturgeon_core.models._checks import Floats
from sturgeon_core.models._compiled import compiled
from sturgeon_core.models.stock_reduction import Fleet, Stock, years_of

BLOCK = 416  # not a power of two, whose rows would compete for the same cache lines


@dataclass(frozen=True)
class Variation:
    """Recruits are multiplied by exp(w), where w is normal and autocorrelated.

    The multipliers have a mean of 1, so that R0 is the mean; without `mean_of_one`, w has mean 0.
    A cohort of fewer than `binomial_below` fish survives fish by fish.
    """

    recruitment_sd: float
    recruitment_autocorrelation: float = 0.0
    binomial_below: float = 0.0
    mean_of_one: bool = True

    def __post_init__(self) -> None:
        checks.not_negative(recruitment_sd=self.recruitment_sd, binomial_below=self.binomial_below)
        checks.within(-1, 1, recruitment_autocorrelation=self.recruitment_autocorrelation)

    def multipliers(self, cohorts: int, replicates: int, rng: np.random.Generator) -> Floats:
        """A multiplier by cohort, oldest first, and replicate. Every cohort has the same variance."""
        w = rng.normal(0, self.recruitment_sd, (cohorts, replicates))
        if rho := self.recruitment_autocorrelation:
            for cohort in range(1, cohorts):
                w[cohort] = rho * w[cohort - 1] + np.sqrt(1 - rho**2) * w[cohort]
        w -= self.mean_of_one * self.recruitment_sd**2 / 2
        return np.exp(w, out=w)


@dataclass(frozen=True)
class Outcomes:
    """Values by case, kept year and replicate. A stock that a catch exceeded is zero ever after.

    `extinct_at` is the index of that year, by case and replicate, or -1.
    """

    vulnerable: Floats
    egg_depletion: Floats
    extinct_at: np.ndarray

    @property
    def extinction(self) -> Floats:
        """The share of replicates that went extinct, by case."""
        return (self.extinct_at >= 0).mean(axis=-1)


def simulate(
    stock: Stock,
    cases: Sequence[tuple[ArrayLike, Sequence[Fleet]]],
    variation: Variation,
    replicates: int,
    rng: np.random.Generator,
    keep: ArrayLike = -1,
) -> Outcomes:
    """Run each case, an R0 and its fleets, on the same draws. `keep` indexes the years to return.

    R0 may differ by replicate. Without variation it equals `stock_reduction.project` to 10 digits.

    >>> stock = Stock(0.1, 5, weight_kg=[1, 2, 3], fecundity=[0, 0, 1], survey_vulnerability=[1, 1, 1])
    >>> fleets = [Fleet([50, 0], [0, 1, 1], "fish")]
    >>> runs = simulate(stock, [(10, fleets), (100, fleets)], Variation(0.2), 50, np.random.default_rng(1))
    >>> runs.extinction.tolist()
    [1.0, 0.0]
    """
    years = years_of(stock, [fleet for _, fleets in cases for fleet in fleets])
    kept = np.arange(years)[np.atleast_1d(keep)]
    checks.require(np.all(np.diff(kept) > 0), "`keep` must list years in rising order.")
    for r0, _ in cases:
        checks.positive(r0=r0)
    prepared = [
        (np.broadcast_to(np.asarray(r0, float), replicates), schedules(stock, fleets))
        for r0, fleets in cases
    ]
    vulnerable, eggs = np.empty((2, len(cases), len(kept), replicates))
    extinct_at = np.empty((len(cases), replicates), int)

    def work(block: slice, block_rng: np.random.Generator) -> None:
        multipliers = variation.multipliers(
            len(stock.weight_kg) + years, block.stop - block.start, block_rng
        )
        for i, (r0, arrays) in enumerate(prepared):
            by_chance = (
                (float(variation.binomial_below), block_rng) if variation.binomial_below else ()
            )
            found = project_block(multipliers, r0[block].copy(), kept, *arrays, *by_chance)
            vulnerable[i, :, block], eggs[i, :, block], extinct_at[i, block] = found

    draws.in_blocks(work, replicates, BLOCK, rng)
    return Outcomes(vulnerable, eggs, extinct_at)


def schedules(stock: Stock, fleets: Sequence[Fleet]) -> tuple:
    """A stock and its fleets as `project_block` takes them: one row for each removal, in order.

    A year without a catch gets one removal of nothing, so that every year has a last one.
    """
    catch = np.array([fleet.catch for fleet in fleets]).T
    active = catch > 0
    active[~active.any(axis=1), 0] = True
    year, fleet = np.nonzero(active)
    is_rate = np.array([each.unit == "rate" for each in fleets])[fleet] | (catch[year, fleet] == 0)
    per_recruit = stock.per_recruit()
    return (
        per_recruit,
        stock.fecundity / (per_recruit @ stock.fecundity),
        np.ascontiguousarray(stock.survey_vulnerability),
        float(np.exp(-stock.natural_mortality)),
        float(stock.compensation_ratio),
        year,
        catch[year, fleet],
        is_rate,
        np.array([each.vulnerability for each in fleets])[fleet, year],
        np.array([each.exposure(stock) for each in fleets])[fleet, year],
    )


@compiled(error_model="numpy", fastmath={"contract"})
def project_block(
    multipliers: Floats,
    r0: Floats,
    kept: np.ndarray,
    per_recruit: Floats,
    fecundity: Floats,
    survey: Floats,
    survival: float,
    compensation: float,
    year_of: np.ndarray,
    catch: Floats,
    is_rate: np.ndarray,
    vulnerability: Floats,
    exposure: Floats,
    binomial_below: float = 0.0,
    rng: np.random.Generator | None = None,
) -> tuple[Floats, Floats, np.ndarray]:
    """The compiled loop of `simulate`, for one block of replicates. It checks nothing.

    Fish stay where they are in memory, and the row of age 1 moves: age a is in row youngest + a.
    """
    ages, n = len(per_recruit), len(r0)
    vulnerable, depletion = np.zeros((len(kept), n)), np.zeros((len(kept), n))
    extinct_at = np.full(n, -1)
    fish = np.empty((ages, n))
    for age in range(ages):
        for r in range(n):
            fish[age, r] = r0[r] * per_recruit[age] * multipliers[ages - 1 - age, r]
    eggs, available, rate, recruits = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    _thin_and_sum(fish, 0, 0, 1.0, vulnerability[0], rate, exposure[0], fecundity, available, eggs)
    youngest, saved = 0, 0
    for removal in range(len(catch)):
        year, following = year_of[removal], min(removal + 1, len(catch) - 1)
        if removal == 0 or year != year_of[removal - 1]:
            for r in range(n):
                relative = eggs[r] / r0[r]
                recruits[r] = (
                    compensation
                    * eggs[r]
                    / (1 + (compensation - 1) * relative)
                    * multipliers[ages + year, r]
                )
            if saved < len(kept) and year == kept[saved]:
                for age in range(ages):
                    for r in range(n):
                        vulnerable[saved, r] += fish[(youngest + age) % ages, r] * survey[age]
                for r in range(n):
                    depletion[saved, r] = eggs[r] / r0[r]
                saved += 1
        for r in range(n):
            rate[r] = catch[removal] if is_rate[removal] else catch[removal] / available[r]
        for r in range(n if not is_rate[removal] else 0):
            if rate[r] >= 1:
                if extinct_at[r] < 0:
                    extinct_at[r] = year
                    for age in range(ages):
                        fish[age, r] = 0
                rate[r] = recruits[r] = 0
        ends_year = 0 if following > removal and year_of[following] == year else 1
        natural = survival if ends_year else 1.0
        if rng is not None:
            _thin_by_chance(
                fish, youngest, natural, vulnerability[removal], rate, binomial_below, rng
            )
            natural = 1.0
            rate[:] = 0
        _thin_and_sum(
            fish,
            youngest,
            ends_year,
            natural,
            vulnerability[removal],
            rate,
            exposure[following],
            fecundity,
            available,
            eggs,
        )
        if ends_year:
            youngest = (youngest + ages - 1) % ages  # the oldest die, and recruits take their row
            for r in range(n):
                fish[youngest, r] = recruits[r]
                available[r] += recruits[r] * exposure[following, 0]
                eggs[r] += recruits[r] * fecundity[0]
    return vulnerable, depletion, extinct_at


@compiled(fastmath={"contract"})
def _thin_and_sum(
    fish: Floats,
    youngest: int,
    older: int,
    survival: float,
    vulnerability: Floats,
    rate: Floats,
    exposure: Floats,
    fecundity: Floats,
    available: Floats,
    eggs: Floats,
) -> None:
    """Remove deaths, and in the same pass sum what the survivors, `older` by 0 or 1, offer next."""
    ages, n = fish.shape
    for r in range(n):
        available[r] = eggs[r] = 0
    # Four ages at a time, since the two sums cost more in memory traffic than the fish do.
    whole = (ages - older) // 4 * 4
    for a in range(0, whole, 4):
        b, row = a + older, youngest + a
        i, j, k, m = row % ages, (row + 1) % ages, (row + 2) % ages, (row + 3) % ages
        v0, v1, v2, v3 = (
            vulnerability[a],
            vulnerability[a + 1],
            vulnerability[a + 2],
            vulnerability[a + 3],
        )
        w0, w1, w2, w3 = exposure[b], exposure[b + 1], exposure[b + 2], exposure[b + 3]
        e0, e1, e2, e3 = fecundity[b], fecundity[b + 1], fecundity[b + 2], fecundity[b + 3]
        for r in range(n):
            taken = survival * rate[r]
            n0, n1 = fish[i, r] * (survival - v0 * taken), fish[j, r] * (survival - v1 * taken)
            n2, n3 = fish[k, r] * (survival - v2 * taken), fish[m, r] * (survival - v3 * taken)
            fish[i, r], fish[j, r], fish[k, r], fish[m, r] = n0, n1, n2, n3
            available[r] = available[r] + n0 * w0 + n1 * w1 + n2 * w2 + n3 * w3
            eggs[r] = eggs[r] + n0 * e0 + n1 * e1 + n2 * e2 + n3 * e3
    for a in range(whole, ages - older):
        i = (youngest + a) % ages
        v0 = vulnerability[a]
        w0 = exposure[a + older]
        e0 = fecundity[a + older]
        for r in range(n):
            n0 = fish[i, r] * survival * (1 - v0 * rate[r])
            fish[i, r] = n0
            available[r] += n0 * w0
            eggs[r] += n0 * e0


@compiled()
def _thin_by_chance(
    fish: Floats,
    youngest: int,
    survival: float,
    vulnerability: Floats,
    rate: Floats,
    below: float,
    rng: np.random.Generator,
) -> None:
    ages, n = fish.shape
    for age in range(ages):
        row = fish[(youngest + age) % ages]
        for r in range(n):
            chance = survival * (1 - vulnerability[age] * rate[r])
            if row[r] >= below:
                row[r] *= chance
            elif row[r] > 0:
                whole = int(row[r] + rng.random())  # rounds without bias
                row[r] = whole - rng.binomial(whole, 1 - chance)
