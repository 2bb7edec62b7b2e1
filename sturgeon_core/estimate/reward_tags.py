"""Exploitation rate from the return of reward tags."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models.life_history import VonBertalanffy


@dataclass(frozen=True)
class Exploitation:
    """Reporting rate by reward, and `available`, `returned` and `exploitation` by year."""

    reporting: pd.Series
    by_year: pd.DataFrame
    notes: list[str]

    @property
    def mean(self) -> float:
        """The mean over years."""
        return float(self.by_year.exploitation.mean())


def is_available(
    lengths_cm: ArrayLike, growth: VonBertalanffy, min_cm: float, max_cm: float
) -> np.ndarray:
    """Whether a fish is legal at any time in the year after tagging."""
    length = np.asarray(lengths_cm, float)
    next_year = length + np.maximum(growth.linf_cm - length, 0) * -np.expm1(-growth.k)
    return (next_year >= min_cm) & (length <= max_cm)


def estimate_exploitation(
    tags: pd.DataFrame, available: ArrayLike = True, retention: float = 1.0, survival: float = 1.0
) -> Exploitation:
    """From a row for each tag: `year`, `reward`, and whether it was `returned` within a year.

    Every tag with the highest reward is taken to be reported. `retention` and `survival` are the
    shares of tags kept and of fish that survive tagging.

    >>> tags = pd.DataFrame({"year": 2001, "reward": [20] * 10 + [150] * 10})
    >>> tags["returned"] = [1] + [0] * 9 + [1, 1] + [0] * 8
    >>> round(estimate_exploitation(tags, retention=0.8).mean, 3)
    0.25
    """
    checks.fractions(retention=retention, survival=survival)
    checks.positive(retention=retention, survival=survival)
    legal = np.broadcast_to(available, len(tags))
    notes = []
    if outside := int(tags.returned.to_numpy()[~legal].sum()):
        notes.append(f"{outside} returned tags were on fish outside the slot, and are left out.")
    year, reward, returned = (
        tags[name].to_numpy()[legal] for name in ("year", "reward", "returned")
    )
    rewards, level = np.unique(reward, return_inverse=True)
    returns = np.bincount(level, returned) / np.bincount(level)
    if not returns.size or not returns[-1]:
        raise NotEstimableError("no tag with the highest reward came back from a fish in the slot.")
    reporting = returns / returns[-1]
    for value, rate in zip(rewards, reporting, strict=True):
        if rate > 1:
            notes.append(
                f"The reporting rate for reward {value:g} is {rate:.2f}: above 1, and used as it is."
            )
        if rate == 0:
            notes.append(f"No tag with reward {value:g} came back, so those tags are left out.")
    used = reporting[level] > 0
    years, place = np.unique(year[used], return_inverse=True)
    tagged = np.bincount(place)
    corrected = np.bincount(place, returned[used] / reporting[level[used]])
    by_year = {
        "available": tagged,
        "returned": np.bincount(place, returned[used]).astype(int),
        "exploitation": corrected / (tagged * retention * survival),
    }
    return Exploitation(
        pd.Series(reporting, rewards), pd.DataFrame(by_year, pd.Index(years, name="year")), notes
    )
