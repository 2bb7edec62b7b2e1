"""Stock reduction: an age-structured stock driven from its unfished state by known catches."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize

from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models._compiled import compiled
from sturgeon_core.models.life_history import survivorship


@dataclass(frozen=True)
class Stock:
    """Schedules by age, from 1 to the oldest, after which fish die. Fecundity is relative."""

    natural_mortality: float
    compensation_ratio: float
    weight_kg: Floats
    fecundity: Floats
    survey_vulnerability: Floats

    def __post_init__(self) -> None:
        checks.store_schedules(self, "weight_kg", "fecundity", "survey_vulnerability")
        checks.positive(natural_mortality=self.natural_mortality, fecundity=self.fecundity.sum())
        checks.require(self.compensation_ratio > 1, "`compensation_ratio` must be above 1.")

    def per_recruit(self, exploitation: ArrayLike = 0.0) -> Floats:
        """Fish at each age per age-1 recruit, under steady exploitation at each age."""
        escapes = np.ones_like(self.weight_kg) - np.asarray(exploitation)
        return survivorship(np.exp(-self.natural_mortality) * escapes)

    def equilibrium(self, exploitation: float, vulnerability: Floats) -> pd.Series:
        """Recruitment and spawning output over unfished, and yield in kg per unfished recruit."""
        taken = exploitation * vulnerability
        fish = self.per_recruit(taken)
        spr = float(fish @ self.fecundity / (self.per_recruit() @ self.fecundity))
        k = self.compensation_ratio
        recruits = max((k * spr - 1) / ((k - 1) * spr), 0) if spr else 0
        catch = recruits * fish @ (taken * self.weight_kg)
        return pd.Series({"recruits": recruits, "eggs": recruits * spr, "yield_kg": catch})

    def collapse_exploitation(self, vulnerability: Floats) -> float:
        """The constant exploitation rate from which the stock cannot replace itself; at most 1."""
        unfished = self.per_recruit() @ self.fecundity

        def surplus(u: float) -> float:
            eggs = self.per_recruit(u * vulnerability) @ self.fecundity
            return float(self.compensation_ratio * eggs - unfished)

        return 1.0 if surplus(1) > 0 else optimize.brentq(surplus, 0, 1)

    def msy_exploitation(self, vulnerability: Floats) -> float:
        """The exploitation rate that gives the maximum sustainable yield (MSY) in weight."""
        best = optimize.minimize_scalar(
            lambda u: -self.equilibrium(u, vulnerability).yield_kg,
            bounds=(0, self.collapse_exploitation(vulnerability)),
            options={"xatol": 1e-8},
        )
        return float(best.x)


@dataclass(frozen=True)
class Fleet:
    """Yearly removals in kg, in fish, or as an exploitation rate.

    `vulnerability` is by age, or by year and age.
    """

    catch: Floats
    vulnerability: Floats
    unit: Literal["kg", "fish", "rate"] = "kg"

    def __post_init__(self) -> None:
        catch, vulnerability = np.asarray(self.catch, float), np.asarray(self.vulnerability, float)
        checks.require(self.unit in ("kg", "fish", "rate"), "`unit` must be kg, fish or rate.")
        checks.within(0, 1 if self.unit == "rate" else np.inf, catch=catch)
        checks.fractions(vulnerability=vulnerability)
        by_year = np.broadcast_to(vulnerability, (len(catch), vulnerability.shape[-1]))
        object.__setattr__(self, "catch", catch)
        object.__setattr__(self, "vulnerability", by_year)

    def exposure(self, stock: Stock) -> Floats:
        """What one fish adds to the vulnerable stock in the catch's unit, by year and age."""
        return self.vulnerability * (stock.weight_kg if self.unit == "kg" else 1)


@dataclass(frozen=True)
class History:
    """Fish at the start of each year, and the share of each age caught during it.

    If a catch exceeded the stock, `extinct_at` is that year's index and later years are empty.
    """

    stock: Stock
    r0: float
    numbers: Floats
    exploitation: Floats
    extinct_at: int | None

    @property
    def vulnerable(self) -> Floats:
        """Fish vulnerable to the survey."""
        return self.numbers @ self.stock.survey_vulnerability

    @property
    def egg_depletion(self) -> Floats:
        """Depletion: spawning output as a share of its unfished level."""
        unfished = self.r0 * self.stock.per_recruit() @ self.stock.fecundity
        return self.numbers @ self.stock.fecundity / unfished


def years_of(stock: Stock, fleets: Sequence[Fleet]) -> int:
    """The number of years that the fleets cover, which must be the same for all."""
    shapes = {fleet.vulnerability.shape for fleet in fleets}
    checks.require(
        len(shapes) == 1 and min(shapes)[1] == len(stock.weight_kg),
        "Give at least one fleet; all need the same years, and the stock's ages.",
    )
    return len(fleets[0].catch)


def removals(stock: Stock, fleets: Sequence[Fleet]) -> tuple:
    """The fleets as `escape` takes them: catches, which are rates, vulnerabilities and exposures."""
    return (
        np.array([fleet.catch for fleet in fleets]),
        np.array([fleet.unit == "rate" for fleet in fleets]),
        np.array([fleet.vulnerability for fleet in fleets]),
        np.array([fleet.exposure(stock) for fleet in fleets]),
    )


@compiled()
def escape(fish: Floats, fleets: tuple, year: int, escapes: Floats) -> bool:
    """Fill in the share of each age that escapes one year's fleets. False if a catch exceeds the stock."""
    catch, is_rate, vulnerability, exposure = fleets
    escapes[:] = 1
    for fleet in range(len(catch)):
        rate = catch[fleet, year]
        if rate and not is_rate[fleet]:
            available = 0.0
            for age in range(len(fish)):
                available += fish[age] * escapes[age] * exposure[fleet, year, age]
            if rate >= available:
                return False
            rate /= available
        for age in range(len(fish)):
            escapes[age] *= 1 - rate * vulnerability[fleet, year, age]
    return True


def project(stock: Stock, r0: float, fleets: Sequence[Fleet]) -> History:
    """Remove each year's catches, fleet by fleet, then natural deaths; then add recruits.

    >>> stock = Stock(0.1, 5, weight_kg=[1, 2, 3], fecundity=[0, 0, 1], survey_vulnerability=[1, 1, 1])
    >>> history = project(stock, 100, [Fleet([50, 0], [0, 1, 1], "fish")])
    >>> history.vulnerable.round(1).tolist()
    [272.4, 248.6]
    """
    checks.positive(r0=r0)
    years = years_of(stock, fleets)
    fish = r0 * stock.per_recruit()
    numbers, escapes = np.zeros((years, len(fish))), np.ones((years, len(fish)))
    rates = float(r0), np.exp(-stock.natural_mortality), float(stock.compensation_ratio)
    relative_eggs = stock.fecundity / (fish @ stock.fecundity)
    done = _run_years(fish, relative_eggs, removals(stock, fleets), *rates, numbers, escapes)
    escapes[done:] = 1
    return History(stock, r0, numbers, 1 - escapes, done if done < years else None)


@compiled()
def _run_years(
    fish: Floats,
    relative_eggs: Floats,
    fleets: tuple,
    r0: float,
    survival: float,
    compensation: float,
    numbers: Floats,
    escapes: Floats,
) -> int:
    """Fill in `numbers` and `escapes`. Returns the count of years whose catches could be taken."""
    for year in range(len(numbers)):
        eggs = 0.0
        for age in range(len(fish)):
            numbers[year, age] = fish[age]
            eggs += fish[age] * relative_eggs[age]
        if not escape(fish, fleets, year, escapes[year]):
            return year
        for age in range(len(fish) - 1, 0, -1):
            fish[age] = fish[age - 1] * escapes[year, age - 1] * survival
        fish[0] = r0 * compensation * eggs / (1 + (compensation - 1) * eggs)
    return len(numbers)
