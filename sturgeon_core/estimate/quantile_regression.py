"""Exact quantile regression of one variable on another."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, sparse

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats

_FEWEST_POINTS = 5


@dataclass(frozen=True)
class QuantileLine:
    """A fitted line, and the data that it was fitted to."""

    x: Floats
    y: Floats
    quantile: float
    intercept: float
    slope: float

    def predict(self, x: ArrayLike) -> Floats:
        """The quantile at each x."""
        return self.intercept + self.slope * np.asarray(x, float)

    @property
    def residuals(self) -> Floats:
        """Observed less fitted."""
        return self.y - self.predict(self.x)

    @property
    def loss(self) -> float:
        """The weighted sum of absolute residuals that the fit minimises."""
        return check_loss(self.residuals, self.quantile)


def check_loss(residuals: Floats, quantile: float) -> float:
    """Residuals above the line weigh `quantile`, and those below weigh the rest."""
    return float(np.sum(residuals * (quantile - (residuals < 0))))


def fit_quantile(x: ArrayLike, y: ArrayLike, quantile: float) -> QuantileLine:
    """Solve the linear programme. Matches R's quantreg 5.94 on Engel's data to 7 digits.

    >>> round(fit_quantile([1, 2, 3, 4, 5], [2, 4, 6, 8, 99], 0.5).slope, 6)
    2.0
    """
    x, y = checks.columns(x=x, y=y)
    checks.require(
        0 < quantile < 1, f"`quantile` is {quantile:g}, but must be above 0 and below 1."
    )
    if len(x) < _FEWEST_POINTS or np.ptp(x) == 0:
        raise NotEstimableError(
            f"a quantile line needs at least {_FEWEST_POINTS} points of differing size; there are {len(x)}."
        )
    intercept, slope = solve(x, y, quantile)
    return QuantileLine(x, y, quantile, float(intercept), float(slope))


def solve(x: Floats, y: Floats, quantile: float) -> Floats:
    """The intercept and slope, without any check of the arguments; or a pair for each row.

    Rows are solved in one programme, since setting up a small one takes longer than solving it.
    """
    # The dual has two constraints whatever the sample size; its multipliers are the coefficients.
    rows = np.atleast_2d(x)
    design = sparse.block_diag([np.vstack([np.ones_like(row), row]) for row in rows])
    # Several lines can share the least loss. A slight tilt picks the lowest at a large x, off any grid.
    far = rows.mean(axis=1) + np.pi * rows.std(axis=1)
    tilt = 1e-5 * min(quantile, 1 - quantile) * np.column_stack([np.ones_like(far), far])
    bounds, options = (quantile - 1, quantile), {"primal_feasibility_tolerance": 1e-10}
    dual = optimize.linprog(
        -y.ravel(),
        A_eq=design,
        b_eq=tilt.ravel(),
        bounds=bounds,
        method="highs-ds",
        options=options,
    )
    if not dual.success:
        raise NotEstimableError(f"the linear programme failed: {dual.message}")
    return -dual.eqlin.marginals.reshape(*x.shape[:-1], 2)


def quantile_process(
    x: ArrayLike, y: ArrayLike, low: float = 0.001, high: float = 0.999
) -> list[tuple[float, float, QuantileLine]]:
    """Every distinct line between two quantiles, each with the exact range over which it is best.

    A line's loss is linear in the quantile. So either two lines are neighbours, and the break is
    where their losses cross, or a third line does better there.
    """
    lines, pending = [fit_quantile(x, y, low)], [fit_quantile(x, y, high)]
    breaks = [low]
    while pending:
        below, above = lines[-1].residuals, pending[-1].residuals
        if np.allclose(below, above, rtol=0, atol=1e-9) or np.isclose(
            below.sum(), above.sum(), rtol=1e-12
        ):
            pending.pop()
            continue
        crossing = (np.minimum(below, 0).sum() - np.minimum(above, 0).sum()) / (
            below.sum() - above.sum()
        )
        between = fit_quantile(x, y, crossing)
        if between.loss < check_loss(below, crossing) * (1 - 1e-9):
            pending.append(between)
        else:
            breaks.append(float(crossing))
            lines.append(pending.pop())
    return list(zip(breaks, [*breaks[1:], high], lines, strict=True))
