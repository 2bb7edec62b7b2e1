"""Stochastic stock reduction with one fleet, vectorised over trajectories."""

import numpy as np

from sturgeon_core.models.life_history import beverton_holt
from sturgeon_core.models.stock_reduction import Fleet, Stock


def last_vulnerable(stock: Stock, r0: float, fleet: Fleet, multipliers: np.ndarray) -> np.ndarray:
    """Vulnerable fish in the last year; `multipliers` is by cohort, oldest first, and trajectory."""
    ages, survival = len(stock.weight_kg), np.exp(-stock.natural_mortality)
    fish = r0 * stock.per_recruit()[:, None] * multipliers[ages - 1 :: -1]
    unfished_eggs = r0 * stock.per_recruit() @ stock.fecundity
    exposure, older = fleet.exposure(stock), np.empty_like(fish)
    for year, catch in enumerate(fleet.catch[:-1]):
        with np.errstate(divide="ignore"):
            rate = catch / (exposure[year] @ fish) if catch else np.zeros(fish.shape[1])
        extinct = rate >= 1
        np.multiply.outer(
            -survival * fleet.vulnerability[year, :-1], np.where(extinct, 0, rate), out=older[1:]
        )
        older[1:] += survival
        older[1:] *= fish[:-1]
        eggs = stock.fecundity @ fish / unfished_eggs
        older[0] = r0 * beverton_holt(eggs, stock.compensation_ratio) * multipliers[ages + year]
        older[:, extinct & (eggs > 0)] = 0
        fish, older = older, fish
    return stock.survey_vulnerability @ fish
