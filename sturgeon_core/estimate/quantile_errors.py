"""Standard errors, tests and bands for a quantile line.

All rest on the sparsity: how thinly the points lie near the line. With few points it is hard to
estimate, and the usual ways can disagree widely.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.quantile_regression import QuantileLine, check_loss, solve
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import bell

METHODS = ("iid", "nid", "kernel", "capped")
_ZERO = np.sqrt(np.finfo(float).eps)


def densities(line: QuantileLine, method: str) -> Floats:
    """The density of y at the line for each point, by the methods of R's quantreg and one more.

    `iid` takes one density for all; `nid` compares the lines just above and below; `kernel`
    smooths the residuals. `capped` is `nid` with the upper quantile capped at 1, in place of a narrower step.
    """
    checks.require(method in METHODS, f"`method` is {method!r}, but must be {', '.join(METHODS)}.")
    tau, n, residuals = line.quantile, len(line.x), line.residuals
    z = special.ndtri(tau)
    # Hall and Sheather's bandwidth.
    width = (Z95**2 * 1.5 * np.exp(-(z**2)) / (2 * np.pi) / (2 * z**2 + 1) / n) ** (1 / 3)
    if method == "iid":
        on_line = int(np.sum(np.abs(residuals) < _ZERO))
        ranks = np.arange(on_line, on_line + max(3, int(np.ceil(n * width))) + 1)
        if ranks[-1] >= n:
            raise NotEstimableError("too few points lie off the line to estimate its error.")
        nearest = np.sort(residuals[np.lexsort((residuals, np.abs(residuals).round(9)))][ranks])
        sparsity = solve((ranks + 1) / (n - 2), nearest, 0.5)[1]
        return np.full(n, 1 / sparsity if sparsity > _ZERO else 0.0)
    while method != "capped" and not width <= tau <= 1 - width:
        width /= 2
    if method != "kernel":
        below, above = (solve(line.x, line.y, q) for q in _around(tau, width))
        intercept, slope = above - below
        return np.maximum(2 * width / (intercept + slope * line.x - _ZERO), 0)
    spread = min(residuals.std(ddof=1), np.ptp(np.quantile(residuals, [0.25, 0.75])) / 1.34)
    if spread < _ZERO:
        raise NotEstimableError("too few points lie off the line to estimate its error.")
    scale = spread * (special.ndtri(tau + width) - special.ndtri(tau - width))
    return bell(residuals, 0, scale) / (scale * np.sqrt(2 * np.pi))


def _around(tau: float, width: float) -> Floats:
    return np.clip([tau - width, tau + width], 1e-4, 1 - 1e-4)


def _one_density(line: QuantileLine) -> float:
    """From the residuals' interpolated quantiles, a step of Bofinger's bandwidth to each side."""
    z = special.ndtri(line.quantile)
    width = (4.5 * np.exp(-2 * z**2) / (2 * np.pi * (2 * z**2 + 1)) ** 2 / len(line.x)) ** 0.2
    gap = np.ptp(np.quantile(line.residuals, _around(line.quantile, width), method="hazen"))
    return 2 * width / gap if gap > _ZERO else 0.0


def covariance(line: QuantileLine, method: str) -> Floats:
    """The covariance of intercept and slope. Matches quantreg 5.94 on Engel's data to 6 digits."""
    design = np.c_[np.ones_like(line.x), line.x]
    density = densities(line, method)
    if len(set(line.x[density > 0])) < 2:
        raise NotEstimableError(f"the {method} method finds no density near the line.")
    bread = np.linalg.inv(design.T @ (design * density[:, None]))
    return line.quantile * (1 - line.quantile) * bread @ design.T @ design @ bread


def slope_tests(line: QuantileLine, method: str) -> pd.Series:
    """Wald and likelihood-ratio statistics for a slope of zero, with their P values.

    >>> from sturgeon_core.estimate.quantile_regression import fit_quantile
    >>> x = np.arange(50.0)
    >>> bool(slope_tests(fit_quantile(x, x + 5 * np.sin(x), 0.8), "kernel").wald_p < 0.001)
    True
    """
    tau = line.quantile
    wald = line.slope**2 / covariance(line, method)[1, 1]
    flat = check_loss(line.y - np.quantile(line.y, tau, method="inverted_cdf"), tau)
    density = _one_density(line) if method == "capped" else np.median(densities(line, method))
    ratio = max(2 * (flat - line.loss), 0) * density / (tau * (1 - tau))
    return pd.Series(
        {
            "wald": wald,
            "wald_p": special.chdtrc(1, wald),
            "ratio": ratio,
            "ratio_p": special.chdtrc(1, ratio),
        }
    )


def band(line: QuantileLine, x: ArrayLike, method: str) -> tuple[Floats, Floats]:
    """Pointwise 95% limits of the line."""
    design = np.c_[np.ones_like(x, float), np.asarray(x)]
    margin = Z95 * np.sqrt(np.sum(design @ covariance(line, method) * design, axis=1))
    return line.predict(x) - margin, line.predict(x) + margin
