"""Maximum likelihood with exact gradients, and a test of what the data can identify.

A log-likelihood here takes parameters on its last axis, accepts any leading axes, and uses only
operations that extend to complex numbers. One call on a stack of complex steps then gives the
whole gradient to machine precision.
"""

import contextlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models._checks import Floats

Function = Callable[[np.ndarray], np.ndarray]
_Cost = Callable[[Floats], tuple[float, Floats]]
_Key = TypeVar("_Key")

Z95 = float(special.ndtri(0.975))
_NO_PEAK = "the search for the best fit did not converge."
_COMPLEX_STEP = 1e-30
_REAL_STEP = 1e-5
_SETTLED = 1e-7  # twice the log-likelihood still to be gained
_FLAT = 1e-6  # an eigenvalue of the scaled information below this is a ridge
_DOUBTFUL = 1e-3  # one below this may be a ridge, seen from short of the top
_STRIDE = 0.1
_TIE = 1e-4


@dataclass(frozen=True)
class Maximum:
    """The best parameters. `ridges` holds the directions in which the likelihood is flat."""

    x: Floats
    log_likelihood: float
    covariance: Floats
    ridges: Floats

    @property
    def rank(self) -> int:
        """How many parameters the data identify."""
        return len(self.x) - self.ridges.shape[1]

    def derive(self, function: Function) -> tuple[Floats, Floats]:
        """A function's values and standard errors; both are NaN where it changes along a ridge."""
        values, jacobian = with_gradient(function, self.x)
        size = np.hypot.reduce(np.abs(jacobian))  # a sum of squares could underflow
        moves = np.hypot.reduce(np.abs(self.ridges.T @ jacobian)) > 1e-4 * size
        errors = np.sqrt(np.abs(np.sum(jacobian * (self.covariance @ jacobian), axis=0)))
        return np.where(moves, np.nan, values), np.where(moves, np.nan, errors)


def with_gradient(function: Function, x: Floats) -> tuple[Floats, Floats]:
    """A function's value at x, and its derivatives with the parameters on the first axis."""
    stepped = function(x + 1j * _COMPLEX_STEP * np.eye(len(x)))
    return stepped[0].real, stepped.imag / _COMPLEX_STEP


def maximise(log_likelihood: Function, start: ArrayLike) -> Maximum:
    """Maximise from `start`, then find the curvature at the maximum.

    >>> best = maximise(lambda x: 30 * np.log(x[..., 0]) - 10 * x[..., 0], [1.0])
    >>> round(float(best.x[0]), 6), round(float(best.covariance[0, 0]), 6)
    (3.0, 0.3)
    """

    def cost(x: Floats) -> tuple[float, Floats]:
        value, gradient = with_gradient(log_likelihood, x)
        if np.isfinite(value) and np.isfinite(gradient).all():
            return -float(value), -gradient
        return 1e300, np.zeros_like(x)

    with np.errstate(all="ignore"):
        top, information, flat = _settle(cost, _climb(cost, np.asarray(start, float), 1.0), 40)
        value, gradient = cost(top)
        # A link has no slope on its boundary, so curvature there cannot tell a peak from the end
        # of a ridge. Hold the parameter a stride away, and see if the others make up for it.
        x, peaked = top, []
        for i in np.flatnonzero(np.diag(information) < _DOUBTFUL):
            held = np.arange(len(x)) == i
            moved = _climb(cost, x - held * np.copysign(_STRIDE, gradient), 0.01 * ~held)
            loss = cost(moved)[0] - value
            if loss < _SETTLED:
                x = moved
            elif loss < 1e300:
                peaked.append(i)
        if x is not top:
            x, information, flat = _settle(cost, x, 15)
            value, gradient = cost(x)
    information[peaked, peaked] += 1  # held in place, like any other estimate on a boundary
    values, vectors = _axes(information)
    level = values < flat
    covariance = (vectors[:, ~level] / values[~level]) @ vectors[:, ~level].T
    ridges = vectors[:, level] / np.linalg.norm(vectors[:, level], axis=0)
    if value >= 1e300 or gradient @ covariance @ gradient > 1e-2:
        raise NotEstimableError(_NO_PEAK)
    return Maximum(x - covariance @ gradient, -value, covariance, ridges)


def maximise_from(log_likelihood: Function, starts: Iterable[ArrayLike]) -> Maximum:
    """The highest of the peaks reached from several starts; of equals, the first."""
    peaks = []
    for start in starts:
        with contextlib.suppress(NotEstimableError):
            peaks.append(maximise(log_likelihood, start))
    if not peaks:
        raise NotEstimableError(_NO_PEAK)
    return peaks[first_best({i: -peak.log_likelihood for i, peak in enumerate(peaks)})]


def first_best(scores: Mapping[_Key, float], tie: float = _TIE) -> _Key:
    """The key of the lowest score. Of those within `tie` of it, by default 0.0001, the first wins.

    >>> first_best({"A": 12.0, "B": 10.00001, "C": 10.0})
    'B'
    """
    known = {key: np.inf if np.isnan(score) else score for key, score in scores.items()}
    lowest = min(known.values())
    return next(key for key, score in known.items() if score <= lowest + tie)


def _ranked(scores: Iterable[float]) -> list[int]:
    """Positions from the lowest score up, with ties as listed."""
    left, order = dict(enumerate(scores)), []
    while left:
        order.append(first_best(left))
        del left[order[-1]]
    return order


def _climb(cost: _Cost, start: Floats, unit: Floats | float) -> Floats:
    """A quasi-Newton search whose first step is about `unit`. A unit of 0 holds a parameter."""

    def scaled(steps: Floats) -> tuple[float, Floats]:
        value, gradient = cost(start + unit * steps)
        return value, unit * gradient

    options = {"maxiter": 2000, "ftol": 1e-14, "gtol": 1e-7 * np.max(unit), "maxcor": 50}
    best = optimize.minimize(scaled, 0 * start, jac=True, method="L-BFGS-B", options=options)
    return start + unit * best.x


def _settle(cost: _Cost, x: Floats, steps: int) -> tuple[Floats, Floats, float]:
    """Damped Newton steps: the top, the information there, and the eigenvalue that counts as flat.

    A bent ridge shows a curvature in proportion to the slope that is left, so wherever there may
    be one the steps go on until the slope is far below `_FLAT`. If it never is, the top lies at
    infinity, and all doubtful directions count as flat.
    """
    value, gradient = cost(x)
    for left in reversed(range(steps)):
        rows = np.array([cost(x + h)[1] - cost(x - h)[1] for h in _REAL_STEP * np.eye(len(x))])
        information = (rows + rows.T) / (4 * _REAL_STEP)
        values, vectors = _axes(information)
        slopes = gradient @ vectors
        slope = np.linalg.norm(slopes)
        enough = np.sqrt(_SETTLED) * values[0] if values[0] > _DOUBTFUL else 1e-10
        if (slope < enough and values[0] > -_FLAT) or not left:
            break
        newton = slopes / (np.abs(values) + np.clip(0.3 * slope, 1e-12, 0.01))
        saddle = values < -max(_FLAT, np.sqrt(slope))
        step = vectors @ np.where(saddle, newton + np.copysign(_STRIDE, slopes), newton)
        for trial in x - 0.5 ** np.arange(30)[:, None] * step:
            if (found := cost(trial))[0] <= value + 1e-11 + 1e-14 * abs(value):  # within rounding
                x, (value, gradient) = trial, found
                break
        else:
            break
    return x, information, _FLAT if slope < 1e-8 else _DOUBTFUL


def _axes(information: Floats) -> tuple[Floats, Floats]:
    scale = np.sqrt(np.maximum(np.diag(information), 1))
    values, vectors = np.linalg.eigh(information / np.outer(scale, scale))
    return values, vectors / scale[:, None]


def probability(x: np.ndarray) -> np.ndarray:
    """MARK's sine link. It reaches 0 and 1 at finite x, so an estimate can rest on either."""
    return 0.5 + (0.5 - 1e-13) * np.sin(x)


def from_probability(value: ArrayLike) -> Floats:
    """The inverse of the sine link."""
    return np.arcsin(2 * np.asarray(value, float) - 1)


def logit_interval(value: Floats, se: Floats) -> tuple[Floats, Floats]:
    """95% limits for a probability, symmetric in its logit."""
    margin = Z95 * se / (value * (1 - value))
    return special.expit(special.logit(value) - margin), special.expit(
        special.logit(value) + margin
    )


def log_interval(value: Floats, se: Floats) -> tuple[Floats, Floats]:
    """95% limits for a positive quantity, symmetric in its log."""
    with np.errstate(all="ignore"):
        factor = np.exp(Z95 * se / value)
        return value / factor, value * factor


def aicc(log_likelihood: float, parameters: int, sample_size: float) -> float:
    """Akaike's criterion with the small-sample correction; infinite if the sample is too small."""
    spare = sample_size - parameters - 1
    correction = 2 * parameters * (parameters + 1) / spare if spare > 0 else np.inf
    return -2 * log_likelihood + 2 * parameters + correction
