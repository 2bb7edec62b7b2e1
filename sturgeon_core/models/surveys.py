"""Simulate field data from a known truth, to show what an estimator can recover."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.models import checks
from sturgeon_core.models.life_history import VonBertalanffy


def simulate_captures(
    entries: ArrayLike, survival: ArrayLike, detection: ArrayLike, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Histories of the fish that were ever caught, and the true abundance at each occasion.

    `entries` are the fish new at each occasion, or one number for a start with no later entries.

    >>> caught, alive = simulate_captures(10, 1.0, [1.0, 0.0, 1.0], np.random.default_rng(1))
    >>> caught.sum(axis=0).tolist(), alive.tolist()
    ([10, 0, 10], [10, 10, 10])
    """
    detection = np.asarray(detection, float)
    survival = np.broadcast_to(survival, len(detection) - 1)
    checks.fractions(survival=survival, detection=detection)
    arrivals = np.atleast_1d(entries).astype(int)
    entered = np.repeat(np.arange(len(arrivals)), arrivals)
    caught = np.zeros((len(entered), len(detection)), bool)
    abundance = np.zeros(len(detection), int)
    alive = np.empty(0, int)
    for k, chance in enumerate(detection):
        if k:
            alive = alive[rng.random(len(alive)) < survival[k - 1]]
        alive = np.r_[alive, np.flatnonzero(entered == k)]
        caught[alive[rng.random(len(alive)) < chance], k] = True
        abundance[k] = len(alive)
    return caught[caught.any(axis=1)], abundance


def simulate_fish(
    numbers_at_age: pd.Series,
    size: int,
    growth: VonBertalanffy,
    length_cv: float,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """A random sample with `age` and `length_cm`. Length is lognormal about the growth curve."""
    checks.not_negative(numbers_at_age=numbers_at_age, length_cv=length_cv)
    ages = rng.choice(numbers_at_age.index, size, p=numbers_at_age / numbers_at_age.sum())
    scatter = rng.lognormal(-(length_cv**2) / 2, length_cv, size)
    return pd.DataFrame({"age": ages, "length_cm": (growth.length(ages) * scatter).round(1)})
