"""Past and present recruitment, from ages and from catches of young fish."""

import numpy as np
import pandas as pd
import scipy  # its slow `stats` loads on first use
from numpy.typing import ArrayLike

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats


def corrected_age(read_age: ArrayLike, factor: float, full_at: float) -> Floats:
    """True age from a fin ray's: the multiple rises linearly from 1 at age 0 to `factor`.

    >>> corrected_age([0, 10, 25, 40], factor=1.6, full_at=25).round(1).tolist()
    [0.0, 12.4, 40.0, 64.0]
    """
    checks.positive(factor=factor, full_at=full_at)
    age = np.asarray(read_age, float)
    return age * np.interp(age, [0, full_at], [1, factor])


def corrected_frequency(counts: pd.Series, factor: float, full_at: float) -> pd.Series:
    """Fish for each year of true age. A ring stands for more than a year, so counts thin out."""
    read = counts.index.to_numpy(float)
    width = corrected_age(read + 0.5, factor, full_at) - corrected_age(read - 0.5, factor, full_at)
    return pd.Series(counts.to_numpy() / width, corrected_age(read, factor, full_at))


def year_class_strength(
    ages: ArrayLike, years: ArrayLike, survival: float, width: int = 1
) -> pd.Series:
    """Relative size at birth of each `width` years' classes, with a mean of 1.

    Each fish stands for 1 / survival^age at birth. Gear selectivity is not allowed for.

    >>> year_class_strength([1, 1, 2], [2000] * 3, survival=0.5).to_dict()
    {1998: 1.0, 1999: 1.0}
    """
    age, year = checks.columns(ages=ages, years=years)
    checks.require(
        0 < survival <= 1, f"`survival` is {survival:g}, but must be above 0 and at most 1."
    )
    born = (np.round(year - age) // width * width).astype(int)
    strength = pd.Series(survival**-age).groupby(born).sum()
    strength = strength.reindex(range(born.min(), born.max() + 1, width), fill_value=0)
    return strength / strength.mean()


def wild_recruits(
    wild_caught: ArrayLike,
    hatchery_caught: ArrayLike,
    hatchery_at_large: ArrayLike,
    fish_per_recruit: float,
) -> pd.Series:
    """Wild recruits a year, taking wild juveniles to be as catchable as hatchery ones.

    The arguments are by survey. `fish_per_recruit` is the catchable juveniles that one recruit a
    year keeps up. The 95% limits are exact for the split of the catch between the two origins.

    >>> round(float(wild_recruits([6], [100], [1000], fish_per_recruit=6).estimate), 1)
    10.0
    """
    wild, stocked, at_large = checks.columns(
        wild=wild_caught, hatchery=hatchery_caught, at_large=hatchery_at_large
    )
    checks.positive(hatchery_at_large=at_large, fish_per_recruit=fish_per_recruit)
    if not stocked.any():
        raise NotEstimableError("no hatchery fish was caught, so the capture rate is unknown.")
    scale = stocked.sum() / np.sum(stocked / at_large) / fish_per_recruit
    split = scipy.stats.binomtest(int(wild.sum()), int(wild.sum() + stocked.sum()))
    shares = np.array([split.statistic, *split.proportion_ci()])
    return pd.Series(scale * shares / (1 - shares), ["estimate", "low", "high"])
