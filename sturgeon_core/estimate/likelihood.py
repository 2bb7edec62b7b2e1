"""Maximum likelihood with exact gradients, and a test of what the data can identify.

A log-likelihood here takes parameters on its last axis, accepts any leading axes, and uses only
operations that extend to complex numbers. One call on a stack of complex steps then gives the
whole gradient to machine precision.
"""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models._checks import Floats

Function = Callable[[np.ndarray], np.ndarray]

Z95 = float(special.ndtri(0.975))
_NO_PEAK = "the search for the best fit did not converge."
_COMPLEX_STEP = 1e-30
_REAL_STEP = 1e-5
_SETTLED = 1e-7  # twice the log-likelihood still to be gained
_FLAT = 1e-6  # an eigenvalue of the scaled information below this is a ridge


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
        size = np.linalg.norm(jacobian, axis=0)
        moves = np.linalg.norm(self.ridges.T @ jacobian, axis=0) > 1e-4 * size
        errors = np.sqrt(np.abs(np.sum(jacobian * (self.covariance @ jacobian), axis=0)))
        return np.where(moves, np.nan, values), np.where(moves, np.nan, errors)


def with_gradient(function: Function, x: Floats) -> tuple[Floats, Floats]:
    """A function's value at x, and its derivatives with the parameters on the first axis."""
    stepped = function(x + 1j * _COMPLEX_STEP * np.eye(len(x)))
    return stepped[0].real, stepped.imag / _COMPLEX_STEP


def maximise(log_likelihood: Function, start: ArrayLike) -> Maximum:
    """Climb from `start`, then find the curvature at the top.

    >>> best = maximise(lambda x: 30 * np.log(x[..., 0]) - 10 * x[..., 0], [1.0])
    >>> round(float(best.x[0]), 6), round(float(best.covariance[0, 0]), 6)
    (3.0, 0.3)
    """

    def cost(x: Floats) -> tuple[float, Floats]:
        value, gradient = with_gradient(log_likelihood, x)
        if np.isfinite(value) and np.isfinite(gradient).all():
            return -float(value), -gradient
        return 1e300, np.zeros_like(x)

    def curvature(x: Floats) -> Floats:
        steps = _REAL_STEP * np.eye(len(x))
        rows = np.array([cost(x + step)[1] - cost(x - step)[1] for step in steps]) / (
            2 * _REAL_STEP
        )
        return (rows + rows.T) / 2

    with np.errstate(all="ignore"):
        options = {"maxiter": 2000, "ftol": 1e-14, "gtol": 1e-7, "maxcor": 50}
        rough = optimize.minimize(cost, start, jac=True, method="L-BFGS-B", options=options)
        x, value, gradient = rough.x, rough.fun, rough.jac
        covariance, ridges = _invert(curvature(x))
        if ridges.size or gradient @ covariance @ gradient > _SETTLED:
            # Newton steps leave any saddle, and settle close enough for a ridge to look flat.
            options = {"maxiter": 60, "gtol": 1e-6, "initial_trust_radius": 0.1}
            best = optimize.minimize(
                cost, x, jac=True, hess=curvature, method="trust-exact", options=options
            )
            x, value, gradient = best.x, best.fun, best.jac
            covariance, ridges = _invert(best.hess)
        else:
            x = x - covariance @ gradient
    if value >= 1e300 or gradient @ covariance @ gradient > 1e-2:
        raise NotEstimableError(_NO_PEAK)
    return Maximum(x, -float(value), covariance, ridges)


def maximise_from(log_likelihood: Function, starts: Iterable[ArrayLike]) -> Maximum:
    """The highest of the peaks reached from several starts."""
    peaks = []
    for start in starts:
        with contextlib.suppress(NotEstimableError):
            peaks.append(maximise(log_likelihood, start))
    if not peaks:
        raise NotEstimableError(_NO_PEAK)
    return max(peaks, key=lambda peak: peak.log_likelihood)


def _invert(information: Floats) -> tuple[Floats, Floats]:
    scale = np.sqrt(np.maximum(np.diag(information), 1))
    values, vectors = np.linalg.eigh(information / np.outer(scale, scale))
    vectors = vectors / scale[:, None]
    flat = values < _FLAT
    ridges = vectors[:, flat] / np.linalg.norm(vectors[:, flat], axis=0)
    return (vectors[:, ~flat] / values[~flat]) @ vectors[:, ~flat].T, ridges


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
