"""Directed checks on what tag models assume. Each gives a standard normal score.

One score for one suspected fault has far more power than the general tests of fit.
"""

import numpy as np

from sturgeon_core.estimate.captures import Captures
from sturgeon_core.models._checks import Floats

ALARM = 2.576  # a score that chance exceeds, either way, once in 100
WARY = 1.645  # exceeded once in 20: for faults that are common and hard to see


def unequal_catchability(
    captures: Captures, zone: np.ndarray | int = 0, gain: float = 0.0
) -> float:
    """Positive if fish that were caught more often before are more often seen again.

    Transients do that too. Fish are compared within an occasion, a group and a `zone`, which
    holds a code for each fish and occasion. A `gain` in catchability after tagging is allowed for.

    >>> histories = [[1, 1, 1], [1, 1, 0], [0, 1, 1], [0, 1, 0]]
    >>> round(unequal_catchability(Captures.from_matrix(histories, count=[30, 20, 10, 40])), 1)
    4.1
    """
    earlier = captures.caught.cumsum(axis=1)
    seen_again = earlier < earlier[:, -1:]
    gained = 1 + gain * (captures.times - captures.times[captures.first, None])
    return _score(captures, captures.released, earlier, seen_again, zone, gained)


def skipping(captures: Captures) -> float:
    """Positive if, of fish known to be alive, those just caught are missed more often next time."""
    now = np.arange(len(captures.times))
    alive = (captures.first[:, None] <= now) & (now < captures.last[:, None])
    return -_score(captures, alive, captures.caught, _caught_next(captures))


def size_selection(captures: Captures, length_cm: Floats, zone: np.ndarray | int = 0) -> float:
    """Positive if the smallest quarter are caught next time less often than the rest.

    `length_cm` has a value for each fish and occasion of capture.
    """
    small = length_cm < np.quantile(length_cm[captures.caught], 0.25, method="lower")
    return -_score(captures, captures.released, small, _caught_next(captures), zone)


def _caught_next(captures: Captures) -> np.ndarray:
    return np.pad(captures.caught[:, 1:], ((0, 0), (0, 1)))


def _score(
    captures: Captures,
    compared: np.ndarray,
    trait: np.ndarray,
    outcome: np.ndarray,
    zone: np.ndarray | int = 0,
    odds: Floats | float = 1.0,
) -> float:
    """Mantel's test of trend. With no trend, the chance of the outcome is in proportion to `odds`."""
    fish, occasion = np.nonzero(compared)
    x, y, place, odds = (
        np.broadcast_to(values, compared.shape)[compared] for values in (trait, outcome, zone, odds)
    )
    keys = (place * len(captures.times) + occasion) * len(captures.group_names) + captures.group[
        fish
    ]
    stratum, weight = np.unique(keys, return_inverse=True)[1], captures.count[fish]

    def total(values: Floats | float) -> Floats:
        return np.bincount(stratum, weight * values).astype(float)[stratum]

    size = np.maximum(total(1.0), 1)
    share, centred = total(y) / size, x - total(x * odds) / np.maximum(total(odds), 1)
    variance = np.sum(weight * centred**2 * share * (1 - share) * size / np.maximum(size - 1, 1))
    # Below one expected fish of contrast, the normal approximation means nothing.
    return float(np.sum(weight * centred * y) / np.sqrt(max(variance, 1)))
