"""Population growth rates of the Leslie model over many harvest rules."""

import copy
import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import leslie
from sturgeon_core.models.slot_fishery import SlotFishery

_MOST_VALUES = 10_000_000  # held at once; beyond this the rules are run in batches


def harvest_grid(
    fishery: SlotFishery,
    start: ArrayLike,
    slots: Sequence[tuple[float, float]],
    spawning_fractions: Sequence[float],
    exploitations: Sequence[float],
    horizons: Sequence[int],
    replicates: int,
    rng: np.random.Generator,
    environment: str = "fixed",
) -> pd.DataFrame:
    """A row for each rule and horizon, all on the same random draws.

    `lambda_g` counts eggs, and `low` and `high` hold 95% of its replicates; `decline` is the
    share of them below 1. `lambda_fish` and `decline_fish` count fish of age 1 and older.
    """
    rules = list(itertools.product(slots, spawning_fractions, exploitations))
    batch = max(_MOST_VALUES // (replicates * len(horizons)), 1)
    parts = []
    for first in range(0, len(rules), batch):
        scenarios = [
            fishery.scenario(u, *slot, share) for slot, share, u in rules[first : first + batch]
        ]
        run = leslie.simulate(
            fishery.rates(), start, scenarios, horizons, replicates, copy.deepcopy(rng), environment
        )
        rates, fish = run.growth_rates(), run.growth_rates(count_eggs=False)
        low, high = np.quantile(rates, [0.025, 0.975], axis=-1)
        columns = {
            "lambda_g": leslie.geometric_mean(rates),
            "low": low,
            "high": high,
            "decline": (rates < 1).mean(axis=-1),
            "lambda_fish": leslie.geometric_mean(fish),
            "decline_fish": (fish < 1).mean(axis=-1),
        }
        parts.append(pd.DataFrame({name: values.ravel() for name, values in columns.items()}))
    keys = [(*slot, share, u, years) for slot, share, u in rules for years in horizons]
    names = ["slot_min_cm", "slot_max_cm", "spawning_fraction", "exploitation", "years"]
    return pd.DataFrame(keys, columns=names).join(pd.concat(parts, ignore_index=True))


def break_even(values: ArrayLike, growth_rates: ArrayLike) -> float:
    """The value at which the growth rate passes 1, by interpolation.

    >>> round(break_even([0.0, 0.1], [1.01, 0.97]), 3)
    0.025
    """
    values, rates = np.asarray(values, float), np.asarray(growth_rates, float)
    if rates.max() < 1 or rates.min() > 1:
        side = "below" if rates.max() < 1 else "above"
        raise NotEstimableError(
            f"λ stays {side} 1 over the values tried, {values.min():.3g} to {values.max():.3g}."
        )
    order = np.argsort(rates)
    return float(np.interp(1, rates[order], values[order]))
