"""Abundance by year from tags, smoothed where one year's recaptures are too few."""

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.estimate.likelihood import log_interval

_LEAST_IN_YEAR = 4 - 1e-6  # expected recaptures, below which a Petersen estimate runs low
_FEWEST_YEARS, _MOST_YEARS = 5, 10  # of a line through the estimates
_ROUGH = 0.25  # the CV above which a group cannot fix its own catchability


def by_year(abundance: pd.DataFrame) -> pd.DataFrame:
    """A fit's estimates with their calendar `year`, their limits, and whether each is `firm`."""
    table = abundance.dropna()
    low, high = log_interval(table.estimate.to_numpy(), table.se.to_numpy())
    year = np.floor(table.index.to_numpy(float) + 1e-9).astype(int)
    # Choosing by the recaptures seen would favour years whose estimate is low by chance.
    table = table.assign(year=year, low=low, high=high, firm=table.expected > _LEAST_IN_YEAR)
    columns = ["year", "estimate", "se", "low", "high", "recaptures", "expected", "firm"]
    return table.drop_duplicates("year", keep="last")[columns].reset_index(drop=True)


def steadied(table: pd.DataFrame) -> pd.DataFrame:
    """Move the last firm year onto the line through the log estimates, if they lie about one.

    Long-lived fish change in number slowly, so the line errs less than one year does. The limits
    keep their width, to hold a sudden change that the scatter hides.

    >>> table = pd.DataFrame({"year": range(5), "estimate": [100.0, 100, 100, 100, 150], "firm": True})
    >>> table = table.assign(se=30.0, low=60.0, high=250.0, expected=10)
    >>> round(steadied(table).estimate[4])
    128
    """
    recent = table[table.firm].tail(_MOST_YEARS)
    if len(recent) < _FEWEST_YEARS:
        return table
    logs, weights, years = (
        np.log(recent.estimate),
        np.sqrt(recent.expected),
        recent.year - recent.year.max(),
    )
    errors = logs - np.polyval(np.polyfit(years, logs, 1, w=weights), years)
    if special.chdtrc(len(recent) - 2, np.sum((errors * weights) ** 2)) < 0.05:
        return table
    table = table.copy()
    table.loc[recent.index[-1], ["estimate", "se", "low", "high"]] *= np.exp(-errors.iloc[-1])
    return table


def with_common_catchability(
    group: pd.DataFrame, everyone: pd.DataFrame, share: pd.Series
) -> pd.DataFrame:
    """Count a rarely recaptured group as its `share` of each year's catch, unless its own tags object.

    The limits hold both that count and the group's own.
    """
    common = group.year.map(everyone.set_index("year").estimate * share)
    factor, cv = (common / group.estimate).fillna(1), (group.se / group.estimate).median()
    if not cv > _ROUGH or abs(np.log(factor).mean()) > 1.645 * cv:
        return group
    limits = {"low": group.low * factor.clip(upper=1), "high": group.high * factor.clip(lower=1)}
    return group.assign(estimate=group.estimate * factor, se=group.se * factor, **limits)
