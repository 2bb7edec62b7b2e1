"""The population size at which an upper quantile of health reaches a threshold."""

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.quantile_regression import QuantileLine, fit_quantile
from sturgeon_core.models import checks

_LARGEST_LOG_SIZE = np.log(1e9)


def recruitment_points(populations: pd.DataFrame, merge: bool = True) -> pd.DataFrame:
    """The populations that have both an abundance and a share of small fish.

    Rows with the same `merge_into` become one: abundances add, and shares are weighted by them.
    """
    rows = populations.dropna(subset=["abundance", "percent_small"])
    names = rows.population
    if merge and "merge_into" in rows:
        names = rows.merge_into.where(rows.merge_into.fillna("") != "", names)
    sums = rows.assign(small=rows.abundance * rows.percent_small)[["abundance", "small"]]
    sums = sums.groupby(names.rename("population"), sort=False).sum()
    return sums.assign(percent_small=sums.pop("small") / sums.abundance).reset_index()


def fit_recruitment(points: pd.DataFrame, quantile: float, zero_percent: float) -> QuantileLine:
    """Regress the logit of the share of small fish on log abundance.

    Shares of exactly 0 and 100% have no logit, and are moved inward by `zero_percent`.
    """
    checks.positive(abundance=points.abundance, zero_percent=zero_percent)
    checks.within(0, 100, percent_small=points.percent_small)
    percent = (
        points.percent_small.astype(float)
        .round(9)
        .replace({0: zero_percent, 100: 100 - zero_percent})
    )
    return fit_quantile(np.log(points.abundance), special.logit(percent / 100), quantile)


def viable_size(line: QuantileLine, threshold: float) -> float:
    """The abundance at which a line in log abundance rises through the threshold.

    >>> line = fit_quantile(np.log([1, 10, 100, 1e3, 1e4]), [-2, -1, 0, 1, 2], 0.9)
    >>> round(viable_size(line, threshold=1))
    1000
    """
    if line.slope <= 1e-12:
        raise NotEstimableError(
            f"the line does not rise with abundance (slope {line.slope:.3g}), so no size marks "
            "the start of health."
        )
    log_size = (threshold - line.intercept) / line.slope
    if log_size > _LARGEST_LOG_SIZE:
        raise NotEstimableError("the line never reaches the threshold, even at a billion fish.")
    if log_size < 0:
        raise NotEstimableError("the line is above the threshold even at one fish.")
    return float(np.exp(log_size))
