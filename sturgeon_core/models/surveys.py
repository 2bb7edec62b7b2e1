"""Simulate field data from a known truth, to show what an estimator can recover."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.models import _checks as checks
from sturgeon_core.models.life_history import VonBertalanffy


def simulate_captures(
    entries: ArrayLike, survival: ArrayLike, detection: ArrayLike, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Capture histories of the fish that were ever caught, and the true abundance at each occasion.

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


def simulate_netting(
    fish: pd.DataFrame, retention: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """The fish that a net keeps, each with its `mesh`.

    `retention` has a row for each fish and a column for each mesh, and counts fishing power.
    """
    cumulative = retention.to_numpy().cumsum(axis=1)
    mesh = (rng.random(len(fish))[:, None] * cumulative.max() > cumulative).sum(axis=1)
    kept = mesh < retention.shape[1]
    return fish[kept].assign(mesh=retention.columns[mesh[kept]]).reset_index(drop=True)


def simulate_moving_tags(
    start: ArrayLike,
    recruits: float,
    survival: float,
    movement: ArrayLike,
    effort: ArrayLike,
    gain: float,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, np.ndarray]:
    """Captures (`tag`, `occasion`, `zone`) of fish that move, and true abundance by occasion.

    `start` is fish by zone, and recruits settle in the same shares. `movement` has a column for
    each zone of origin. `effort` is the capture probability by occasion and zone. All rates, the
    `gain` in a tagged fish's catchability included, are for one occasion.
    """
    start = np.asarray(start, int)
    movement = np.asarray(movement, float)
    effort = np.asarray(effort, float)
    checks.fractions(survival=survival, movement=movement, effort=effort)
    checks.require(np.allclose(movement.sum(axis=0), 1), "Each column of `movement` must sum to 1.")
    untagged, zone, tagged_at, tags = start, *np.empty((3, 0), int)
    events, abundance, issued = [], [], 0
    for occasion, chance in enumerate(effort):
        abundance.append(untagged.sum() + len(tags))
        again = rng.random(len(tags)) < chance[zone] * (1 + gain * (occasion - tagged_at))
        caught = rng.binomial(untagged, chance)
        new_zone = np.repeat(np.arange(len(start)), caught)
        new_tags = issued + np.arange(len(new_zone))
        issued += len(new_tags)
        events.append(
            pd.DataFrame(
                {
                    "tag": np.r_[tags[again], new_tags],
                    "occasion": occasion,
                    "zone": np.r_[zone[again], new_zone],
                }
            )
        )
        lives = rng.random(len(tags) + len(new_tags)) < survival
        tags, zone = np.r_[tags, new_tags][lives], np.r_[zone, new_zone][lives]
        tagged_at = np.r_[tagged_at, np.full(len(new_tags), occasion)][lives]
        zone = (rng.random(len(zone)) > movement.cumsum(axis=0)[:-1, zone]).sum(axis=0)
        untagged = rng.multinomial(rng.binomial(untagged - caught, survival), movement.T).sum(
            axis=0
        )
        untagged += rng.poisson(recruits * start / start.sum())
    return pd.concat(events, ignore_index=True), np.array(abundance)
