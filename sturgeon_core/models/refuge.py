"""Stock reduction in which fish move between the river and a refuge from all fishing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import beverton_holt
from sturgeon_core.models.stock_reduction import Fleet, History, Stock, escape, removals, years_of


@dataclass(frozen=True)
class RefugeHistory(History):
    """`numbers` are the fish in the river, and `away` those in the refuge. All adults spawn."""

    away: Floats

    @property
    def egg_depletion(self) -> Floats:
        """Depletion: spawning output as a share of its unfished level."""
        eggs = (self.numbers + self.away) @ self.stock.fecundity
        return eggs / eggs[0]


def project(stock: Stock, r0: float, fleets: Sequence[Fleet], moving: Floats) -> RefugeHistory:
    """As `stock_reduction.project`. After each year's deaths, the share `moving` of each age change places.

    >>> stock = Stock(0.1, 5, weight_kg=[1, 2, 3], fecundity=[0, 0, 1], survey_vulnerability=[1, 1, 1])
    >>> project(stock, 100, [Fleet([0], [1, 1, 1])], np.full(3, 0.5)).away.round(1).tolist()
    [[0.0, 45.2, 40.9]]
    """
    years, everywhere = years_of(stock, fleets), r0 * stock.per_recruit()
    numbers, away, exploitation = np.zeros((3, years, len(everywhere)))
    # Each exchange shrinks the river's lead over the refuge by twice the share that moves.
    lead = np.r_[1, np.cumprod(1 - 2 * moving[:-1])]
    fish, safe = everywhere * (1 + lead) / 2, everywhere * (1 - lead) / 2
    survival, unfished_eggs = np.exp(-stock.natural_mortality), everywhere @ stock.fecundity
    taken, escapes = removals(stock, fleets), np.empty_like(fish)
    for year in range(years):
        numbers[year], away[year] = fish, safe
        if not escape(fish, taken, year, escapes):
            return RefugeHistory(stock, r0, numbers, exploitation, year, away)
        exploitation[year] = 1 - escapes
        eggs = (fish + safe) @ stock.fecundity / unfished_eggs
        leaving = moving * (fish * escapes - safe)
        recruits = r0 * beverton_holt(eggs, stock.compensation_ratio)
        fish = np.append(recruits, survival * (fish * escapes - leaving)[:-1])
        safe = np.append(0, survival * (safe + leaving)[:-1])
    return RefugeHistory(stock, r0, numbers, exploitation, None, away)
