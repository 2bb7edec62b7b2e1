"""Trends through time: in abundance, in catch per effort, and in length frequencies."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats

_LENGTH_GROUPS = 6
_MOST_CORRELATION = 0.49  # from 0.5, correlation between neighbours alone is no valid covariance
_CORRELATIONS = (0.0, 0.3, 0.6)  # a longer memory is left to the random walk
# Prior medians of the process sds, in logs. A walk is hard to see, so its prior is wide: a narrow
# one leaves limits that miss the rate of a stock that does wander.
_USUAL_SCATTER, _USUAL_WANDER = 0.05, 0.2
_MULTIPLES = np.geomspace(0.02, 40, 14)


@dataclass(frozen=True)
class Trend:
    """An instantaneous yearly rate, with t limits on `df` degrees of freedom."""

    rate: float
    se: float
    df: int
    fitted: Floats
    autocorrelation: float = 0.0
    notes: list[str] = field(default_factory=list)

    @property
    def limits(self) -> Floats:
        """The 95% interval of the rate."""
        return self.rate + special.stdtrit(self.df, 0.975) * self.se * np.array([-1, 1])

    @property
    def p_value(self) -> float:
        """The two-sided P value of no trend."""
        return float(2 * special.stdtr(self.df, -abs(self.rate) / self.se)) if self.se else 0.0


def abundance_trend(
    years: ArrayLike,
    abundance: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    autocorrelation: float | None = None,
) -> Trend:
    """Poisson regression of estimates, each weighted by its size over its variance.

    Errors a year apart are correlated; the correlation is estimated unless it is given. With none,
    it matches statsmodels to 6 digits.

    >>> round(abundance_trend([1, 2, 4], [800, 400, 100], [700, 300, 50], [900, 500, 150]).rate, 4)
    -0.6931
    """
    year, fish, low, high = checks.columns(
        years=years, abundance=abundance, lower=lower, upper=upper
    )
    checks.positive(abundance=fish, interval=high - low)
    if len(np.unique(year)) < 3:
        raise NotEstimableError("a trend needs estimates from at least 3 years.")
    weights = fish / ((high - low) ** 2 / 4)
    design = np.c_[np.ones_like(year), year - year.mean()]
    neighbours = np.abs(year - year[:, None]) == 1
    terms = np.linalg.lstsq(design, np.log(fish))[0]

    def solve(rho: float) -> tuple[Floats, Floats, Floats]:
        """Fisher scoring at one correlation; gives the means, scaled residuals and covariance."""
        inverse = np.linalg.inv(np.eye(len(year)) + rho * neighbours)
        for _ in range(200):
            mean = np.exp(design @ terms)
            residuals = (fish - mean) * np.sqrt(weights / mean)
            slopes = design * np.sqrt(weights * mean)[:, None]
            information = slopes.T @ inverse @ slopes
            step = np.linalg.solve(information, slopes.T @ inverse @ residuals)
            if np.abs(step).max() < 1e-10:
                return (
                    mean,
                    residuals,
                    np.linalg.inv(information)
                    * (residuals @ inverse @ residuals)
                    / (len(year) - 2),
                )
            terms[:] += step / max(1, np.abs(step).max())
        raise NotEstimableError("the trend did not converge.")

    notes, rho = [], autocorrelation
    if rho is None:
        residuals = solve(0)[1]
        rho = residuals @ neighbours @ residuals / (2 * residuals @ residuals + 1e-18)
        if abs(rho) > _MOST_CORRELATION:
            notes.append(
                f"The autocorrelation of {rho:.2f} is beyond this model, and is held at ±{_MOST_CORRELATION}."
            )
            rho = np.sign(rho) * _MOST_CORRELATION
    checks.within(-_MOST_CORRELATION, _MOST_CORRELATION, autocorrelation=rho)
    mean, _, covariance = solve(rho)
    return Trend(
        float(terms[1]), float(np.sqrt(covariance[1, 1])), len(year) - 2, mean, float(rho), notes
    )


def log_trend(
    years: ArrayLike,
    abundance: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    wanders: bool | None = True,
) -> Trend:
    """The mean rate of change of log abundance, from estimates with 95% limits.

    About the line lie the stated survey errors, AR(1) in years, and a process error: scatter and
    a random walk. A short series cannot tell these apart, so the fit is averaged over their sizes,
    each weighted by its restricted (REML) likelihood. `se` is set to give that average's limits.

    The walk widens the limits to hold a wandering stock's long-run rate, as a forecast needs.
    With `wanders=False` the process error is AR(1) too, and the limits describe only a line
    through the years surveyed. With None, the walk is added if the estimates scatter about that
    line by more than their limits allow.

    >>> round(log_trend([1, 2, 4], [800, 400, 100], [700, 300, 50], [900, 500, 150]).rate, 4)
    -0.6931
    """
    year, fish, low, high = checks.columns(
        years=years, abundance=abundance, lower=lower, upper=upper
    )
    checks.positive(abundance=fish, interval=high - low)
    checks.require(np.all((low <= fish) & (fish <= high)), "An estimate lies outside its limits.")
    if len(np.unique(year)) < 3:
        raise NotEstimableError("a trend needs estimates from at least 3 years.")
    # A lower limit of zero has no log; the upper limit then stands for both.
    error = np.log(high / np.where(low > 0, low, fish**2 / high)) / (2 * Z95)
    checks.positive(interval=error)
    if wanders is None:
        line = log_trend(year, fish, low, high, wanders=False)
        misfit = np.sum((np.log(fish / line.fitted) / error) ** 2)
        return line if special.chdtrc(line.df, misfit) > 0.05 else log_trend(year, fish, low, high)
    time = year - year.min()
    columns = np.c_[np.ones_like(time), time - time.mean(), np.log(fish)]
    # Two surveys in one year are as alike as two a year apart, and never identical.
    lags = np.maximum(np.abs(time - time[:, None]), 1 - np.eye(len(time)))
    grids = np.meshgrid(_MULTIPLES, _MULTIPLES if wanders else [1.0])
    scatter, wander = (grid.reshape(-1, 1, 1) for grid in grids)
    prior = (scatter / (1 + scatter**2) * wander / (1 + wander**2)).ravel()  # half-Cauchy, in logs
    walk = wanders * (wander * _USUAL_WANDER) ** 2 * np.minimum.outer(time, time)
    fits = []
    for rho in _CORRELATIONS:
        # Beside a walk, lasting scatter would mimic it and hide how far the rate can stray.
        process = (scatter * _USUAL_SCATTER) ** 2 * (0.0 if wanders else rho) ** lags + walk
        covariance = rho**lags * np.outer(error, error) + process
        sums = columns.T @ np.linalg.solve(covariance, columns)
        inverse = np.linalg.inv(sums[:, :2, :2])
        terms = (inverse @ sums[:, :2, 2:])[..., 0]
        misfit = sums[:, 2, 2] - np.sum(terms * sums[:, :2, 2], axis=1)
        deviance = misfit + np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(inverse)[1]
        se = np.sqrt(inverse[:, 1, 1])
        fits.append([np.log(prior) - deviance / 2, *terms.T, se, np.full_like(se, rho)])
    log_weights, levels, rates, errors, rhos = np.hstack(fits)
    weights, df = special.softmax(log_weights), len(year) - 2
    rate = float(weights @ rates)

    def missed(margin: float) -> float:
        tails = special.ndtr((np.array([rates - rate, rate - rates]) - margin) / errors)
        return float(tails.sum(axis=0) @ weights) - 0.05

    margin = optimize.brentq(missed, 0, np.ptp(rates) + 3 * errors.max())
    fitted = np.exp(weights @ levels + rate * columns[:, 1])
    return Trend(
        rate, float(margin / special.stdtrit(df, 0.975)), df, fitted, float(weights @ rhos)
    )


def catch_rate_trend(rates: pd.DataFrame) -> Trend:
    """Regress log `catch_rate` on `year`, with a level for each `month` and one slope.

    >>> rates = pd.DataFrame({"year": [1, 2, 3] * 2, "month": ["May"] * 3 + ["June"] * 3})
    >>> round(float(np.exp(catch_rate_trend(rates.assign(catch_rate=[8, 4, 2, 4, 2, 1])).rate)), 3)
    0.5
    """
    checks.not_negative(catch_rate=rates.catch_rate)
    used = (rates.catch_rate > 0).to_numpy()
    design = np.c_[rates.year - rates.year.mean(), pd.get_dummies(rates.month, dtype=float)]
    design = design[:, np.r_[True, design[used, 1:].any(axis=0)]]
    if used.sum() <= design.shape[1] or np.linalg.matrix_rank(design[used]) < design.shape[1]:
        raise NotEstimableError("a trend needs the same months fished in several years.")
    fit = _least_squares(np.log(rates.catch_rate.to_numpy(float)[used]), design[used])
    notes = (
        []
        if used.all()
        else [
            f"{(~used).sum()} catch rates of zero have no log and are left out, which flatters a decline."
        ]
    )
    fitted = np.where(used, np.exp(design @ fit.params), np.nan)
    return Trend(fit.params[0], fit.bse[0], int(fit.df_resid), fitted, notes=notes)


def yearly_catch_rate_trend(rates: pd.DataFrame) -> Trend:
    """Like `catch_rate_trend`, but the months of a good or bad year count as one observation.

    A level is fitted for each `year` and `month`, and the years' levels are regressed on time.

    >>> rates = pd.DataFrame({"year": [1, 2, 3] * 2, "month": ["May"] * 3 + ["June"] * 3})
    >>> trend = yearly_catch_rate_trend(rates.assign(catch_rate=[8, 4, 2, 4, 2, 1]))
    >>> round(float(np.exp(trend.rate)), 3), trend.df
    (0.5, 1)
    """
    notes, used = catch_rate_trend(rates).notes, (rates.catch_rate > 0).to_numpy()
    by_year = pd.get_dummies(rates.year[used], dtype=float)
    by_month = pd.get_dummies(rates.month[used].astype(str), dtype=float, drop_first=True)
    design, years = np.c_[by_year, by_month], by_year.columns.to_numpy(float)
    if len(years) < 3 or np.linalg.matrix_rank(design) < design.shape[1]:
        raise NotEstimableError("a trend needs 3 or more years, linked by months fished in common.")
    terms = np.linalg.lstsq(design, np.log(rates.catch_rate.to_numpy(float)[used]))[0]
    line = _least_squares(terms[: len(years)], np.c_[years - years.mean(), np.ones_like(years)])
    fitted = np.full(len(rates), np.nan)
    fitted[used] = np.exp(design @ np.r_[line.fittedvalues, terms[len(years) :]])
    return Trend(float(line.params[0]), float(line.bse[0]), len(years) - 2, fitted, notes=notes)


def _least_squares(values: Floats, design: Floats) -> Any:
    from statsmodels.regression.linear_model import OLS  # most runs need not wait for it to load

    return OLS(values, design).fit()


def length_stability(counts: pd.DataFrame, years: ArrayLike | None = None) -> pd.DataFrame:
    """Likelihood-ratio tests that samples (rows) share one length distribution (columns).

    Classes are pooled into about six of like size. With `years`, a steady trend in the shares is
    tested as well as any difference.

    >>> length_stability(pd.DataFrame([[30, 50, 20], [60, 100, 40]])).p.round(2).tolist()
    [1.0]
    """
    totals = counts.sum().to_numpy()
    group = ((totals.cumsum() - totals / 2) / totals.sum() * _LENGTH_GROUPS).astype(int)[totals > 0]
    table = counts.loc[:, totals > 0].T.groupby(group).sum().T.to_numpy(float)
    samples, groups = table.shape
    if samples < 2 or groups < 2:
        raise NotEstimableError("comparing lengths needs two or more samples and length classes.")
    same = (
        2
        * special.rel_entr(
            table, np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
        ).sum()
    )
    tests = {"any difference": (same, (samples - 1) * (groups - 1))}
    if years is not None and samples > 2:
        tests["steady trend"] = (_gain_from_drift(table, np.asarray(years, float)), groups - 1)
    result = pd.DataFrame(tests.values(), list(tests), ["chi_square", "df"])
    return result.assign(p=special.chdtrc(result.df, result.chi_square.clip(lower=0)))


def _gain_from_drift(table: Floats, years: Floats) -> float:
    """The fall in deviance when each column's log share may follow a line through the years."""
    design = np.c_[np.ones_like(years), (years - years.mean()) / (years.std() or 1)]
    shares = table / table.sum()
    pooled = np.log(shares.sum(axis=0))

    def cost(x: Floats) -> tuple[float, Floats]:
        fitted = special.log_softmax(pooled + design @ x.reshape(2, -1), axis=1)
        excess = shares.sum(axis=1, keepdims=True) * np.exp(fitted) - shares
        return (shares * (pooled - fitted)).sum(), (design.T @ excess).ravel()

    best = optimize.minimize(cost, np.zeros(2 * len(pooled)), jac=True, options={"gtol": 1e-9})
    return -2 * table.sum() * best.fun
