"""The abundance at which an upper quantile of a recruitment index reaches a threshold."""

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.quantile_errors import band
from sturgeon_core.estimate.quantile_regression import QuantileLine, fit_quantile, solve
from sturgeon_core.models import _checks as checks

_LARGEST_LOG_SIZE = np.log(1e9)
_POINTS_AT_ONCE = 1000


def recruitment_points(
    populations: pd.DataFrame, merge: bool = True, weighted: bool = True
) -> pd.DataFrame:
    """The populations that have both an abundance and a share of small fish.

    Rows with the same `merge_into` become one: abundances add, and shares may be `weighted` by them.
    """
    rows = populations.dropna(subset=["abundance", "percent_small"])
    names = rows.population
    if merge and "merge_into" in rows:
        names = rows.merge_into.where(rows.merge_into.fillna("") != "", names)
    weight = rows.abundance if weighted else 1.0
    sums = rows[["abundance"]].assign(small=weight * rows.percent_small, weight=weight)
    sums = sums.groupby(names.rename("population"), sort=False).sum()
    return sums[["abundance"]].assign(percent_small=sums.small / sums.weight).reset_index()


def fit_recruitment(
    points: pd.DataFrame, quantile: float, zero_percent: float, added_percent: float | None = None
) -> QuantileLine:
    """Regress the logit of the share of small fish on log abundance.

    Shares of exactly 0 and 100% have no logit, and are moved inward by `zero_percent`. Or else every
    share is raised by `added_percent`.
    """
    checks.positive(abundance=points.abundance, zero_percent=zero_percent)
    checks.within(0, 100, percent_small=points.percent_small)
    percent = (
        points.percent_small.astype(float)
        .round(9)
        .replace({0: zero_percent, 100: 100 - zero_percent})
    )
    if added_percent:
        percent = points.percent_small + added_percent
        checks.require(
            percent.max() < 100, "`added_percent` takes a share to 100%. Use `zero_percent`."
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


def size_or_limit(line: QuantileLine, threshold: float) -> float:
    """As `viable_size`, but always a number, so that sizes can be ranked.

    Without a size it is 0 if the smallest population is already healthy, and otherwise infinite.
    """
    try:
        return viable_size(line, threshold)
    except NotEstimableError:
        return 0.0 if line.predict(line.x.min()) >= threshold - 1e-9 else np.inf


def lower_bound(line: QuantileLine, threshold: float, method: str) -> float:
    """The abundance at which the line's upper 95% limit last rises through the threshold."""
    log_sizes = np.linspace(0, np.log(viable_size(line, threshold)), 4000)
    upper = band(line, log_sizes, method)[1]
    if upper.min() >= threshold:
        raise NotEstimableError(
            f"by the {method} method, the upper limit is above the threshold at every size."
        )
    last = np.flatnonzero(upper < threshold)[-1]
    return float(np.exp(np.interp(threshold, upper[last : last + 2], log_sizes[last : last + 2])))


def bootstrap_sizes(
    line: QuantileLine, threshold: float, samples: int, rng: np.random.Generator
) -> np.ndarray:
    """The viable size from each resample of the populations, as `size_or_limit` gives it."""
    sizes = np.full(samples, np.inf)
    rows = rng.integers(len(line.x), size=(samples, len(line.x)))
    x, y = line.x[rows], line.y[rows]
    usable, at_once = np.flatnonzero(np.ptp(x, axis=1)), 1 + _POINTS_AT_ONCE // len(line.x)
    for start in range(0, len(usable), at_once):
        batch = usable[start : start + at_once]
        for i, fitted in zip(batch, solve(x[batch], y[batch], line.quantile), strict=True):
            sizes[i] = size_or_limit(QuantileLine(x[i], y[i], line.quantile, *fitted), threshold)
    return sizes
