"""Ages of a whole catch, from the lengths of all and the ages of some."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.errors import NotEstimableError


@dataclass(frozen=True)
class AgeComposition:
    """Share of each age with its standard error; `filled` maps unaged classes to their stand-ins."""

    share: pd.Series
    se: pd.Series
    filled: dict[float, float]


def apply_key(
    aged: pd.DataFrame, lengths: pd.Series, measured: float | None = None
) -> AgeComposition:
    """Apply a key of aged fish by length class (rows) and age to a length frequency.

    A class with no aged fish takes the ages of the nearest that has some, the shorter on a tie.
    `measured` is the number of fish behind `lengths`, if those are not plain counts. Matches
    Quinn and Deriso's (1999) shares and errors to the 4 decimals printed.

    >>> aged = pd.DataFrame({1: [4, 1], 2: [0, 3]}, index=[10, 20])
    >>> apply_key(aged, pd.Series([60, 40], index=[10, 20])).share.round(2).tolist()
    [0.7, 0.3]
    """
    aged, lengths = aged[aged.sum(axis=1) > 0].sort_index(), lengths[lengths > 0]
    if aged.empty or lengths.empty:
        raise NotEstimableError("an age-length key needs aged fish.")
    classes = lengths.index.to_numpy(float)
    nearest = np.abs(classes[:, None] - aged.index.to_numpy(float)).round(9).argmin(axis=1)
    weight = np.bincount(nearest, lengths / lengths.sum(), len(aged))
    n = aged.sum(axis=1).to_numpy(float)[:, None]
    key = aged.to_numpy(float) / n
    share = weight @ key
    within = weight**2 @ (key * (1 - key) / np.maximum(n - 1, 1))
    between = weight @ (key - share) ** 2 / (measured or lengths.sum())
    filled = {
        own: used
        for own, used in zip(classes.tolist(), aged.index[nearest], strict=True)
        if own != used
    }
    return AgeComposition(
        pd.Series(share, aged.columns), pd.Series(np.sqrt(within + between), aged.columns), filled
    )
