"""The viable size from a line along the upper edge of many populations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from sturgeon_core.estimate import quantile_errors, viable_size
from sturgeon_core.estimate.quantile_regression import QuantileLine, fit_quantile, quantile_process
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.findings import Finding, Log, or_nan

_MOST_DROPPED = 60  # dropping a point far below the line barely matters


@dataclass(frozen=True)
class Recruitment(Finding):
    """The populations, the `points` that they give, the logit of health, the line and its MVP."""

    p: Parameters
    populations: pd.DataFrame
    points: pd.DataFrame
    healthy: float
    line: QuantileLine | None
    mvp: float | None

    def curve(self, line: QuantileLine, sizes: np.ndarray) -> np.ndarray:
        """The percentage of small fish at each size, and its 95% limits where the method gives them."""
        band = or_nan(quantile_errors.band, line, np.log(sizes), self.p.sparsity_method)
        return 100 * expit([line.predict(np.log(sizes)), *np.broadcast_to(band, (2, len(sizes)))])


def recruitment_line(populations: pd.DataFrame, p: Parameters) -> Recruitment:
    """Fit the share of small fish to log abundance, and find where it reaches health."""
    log, line, mvp = Log(), None, None
    points, healthy = (
        viable_size.recruitment_points(populations, weighted=p.merged_share == "weighted"),
        logit(p.healthy_percent_small / 100),
    )
    with log.attempt("The minimum viable population", "mvp", "mvp_lower"):
        line = viable_size.fit_recruitment(points, p.quantile, p.zero_percent, p.added_percent)
        log.result(mvp=(mvp := viable_size.viable_size(line, healthy)))
        log.result(mvp_lower=viable_size.lower_bound(line, healthy, p.sparsity_method))
    if line:
        log.result(recruitment_intercept=line.intercept, recruitment_slope=line.slope)
    if mvp and not points.abundance.min() <= round(mvp, 3) <= points.abundance.max():
        log.warn("The MVP lies outside the range of the populations, so it is an extrapolation.")
    return Recruitment(p, populations, points, healthy, line, mvp, log=log)


@dataclass(frozen=True)
class Slopes(Finding):
    """Tests and lower bounds by line and sparsity; the line through the trends, and where it is zero."""

    tests: pd.DataFrame
    by_trend: QuantileLine | None
    zero_growth: float


def slope_tests(found: Recruitment) -> Slopes:
    """Fit the populations' trends too, and test both slopes by every estimate of the sparsity."""
    log, by_trend, rows = Log(), None, []
    if "trend" in found.populations:
        known = found.populations.dropna(subset=["trend", "abundance"])
        with log.attempt("The regression of trend on abundance"):
            by_trend = fit_quantile(np.log(known.abundance), known.trend, found.p.quantile)
    for name, line, health in (("Recruitment", found.line, found.healthy), ("Trend", by_trend, 0)):
        for method in quantile_errors.METHODS if line else ():
            tests = np.broadcast_to(or_nan(quantile_errors.slope_tests, line, method), 4)
            rows.append(
                (name, method, *tests, or_nan(viable_size.lower_bound, line, health, method))
            )
    table = pd.DataFrame(
        rows, columns=["line", "method", "wald", "wald_p", "ratio", "ratio_p", "lower"]
    )
    return Slopes(
        table,
        by_trend,
        or_nan(viable_size.viable_size, by_trend, 0) if by_trend else np.nan,
        log=log,
    )


def fragility(found: Recruitment) -> pd.Series | None:
    """The MVP at nearby quantiles, with no merger, and without each of the three weightiest points."""
    if found.line is None or found.mvp is None:
        return None
    p, points = found.p, found.points

    def size(table: pd.DataFrame, quantile: float = p.quantile) -> float:
        fit = viable_size.fit_recruitment
        return or_nan(
            lambda: viable_size.viable_size(
                fit(table, quantile, p.zero_percent, p.added_percent), found.healthy
            )
        )

    sizes = {"Base case": found.mvp}
    sizes |= {
        f"Quantile {q:g}": size(points, q)
        for q in np.round(p.quantile + np.array([-0.08, 0.01]), 4)
        if 0 < q < 1
    }
    if len(apart := viable_size.recruitment_points(found.populations, merge=False)) > len(points):
        sizes["Merged populations kept apart"] = size(apart)
    nearest = np.argsort(-found.line.residuals.round(9), kind="stable")[:_MOST_DROPPED]
    dropped = pd.Series(
        {f"Without {points.population[i]}": size(points.drop(index=i)) for i in nearest}
    )
    moves = np.log(dropped / found.mvp).abs().round(6).fillna(np.inf)
    return pd.Series(
        sizes | dropped[moves.sort_values(ascending=False, kind="stable").index[:3]].to_dict()
    )


@dataclass(frozen=True)
class Resampled(Finding):
    """Every distinct line with its range of quantiles; and the MVP of each resample, with its limits."""

    lines: pd.DataFrame
    sizes: np.ndarray
    limits: np.ndarray


def resample(found: Recruitment) -> Resampled | None:
    """Move the quantile through its range, and bootstrap the populations."""
    if (line := found.line) is None or found.mvp is None:
        return None
    ends = (0.001, 0.999) if len(found.points) <= 200 else (0.75, 0.95)
    rows = [
        (
            low,
            high,
            each.intercept,
            each.slope,
            or_nan(viable_size.viable_size, each, found.healthy),
        )
        for low, high, each in quantile_process(line.x, line.y, *ends)
    ]
    rng = found.p.generator("bootstrap")
    sizes = viable_size.bootstrap_sizes(line, found.healthy, found.p.bootstrap_samples, rng)
    limits = np.quantile(sizes, [0.025, 0.975], method="inverted_cdf")
    return Resampled(
        pd.DataFrame(rows, columns=["from", "to", "intercept", "slope", "mvp"]), sizes, limits
    )
