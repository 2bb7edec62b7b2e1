"""Fit counts of fish whose year classes are uneven.

Counts are Poisson, and the log strengths of the year classes are a random effect. An interval
then reflects how few year classes were seen, and not only how many fish.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models._checks import Floats

OLDEST_AGE = 200  # each year class is a parameter, so a mistyped age must not get this far
_CORRELATION = 0.4  # good years come in runs, and one sample is too short to say how much
_USUAL_SD, _USUAL_SD_DF = 0.5, 2  # a weak prior, lest a small sample claim even year classes
# Twice the log-likelihood still to be gained: too much to judge the spread by, and little enough.
_FAR, _SETTLED = 30, 0.005


@dataclass(frozen=True)
class CountFit:
    """`x` holds the parameters, then each year class's log strength, whose spread is `sd`.

    `df` is how many year classes inform that spread. `log_evidence` compares models of one table.
    """

    x: Floats
    covariance: Floats
    expected: Floats
    sd: float
    df: float
    log_evidence: float


def fit_counts(
    counts: Floats,
    expected: Callable[[Floats], Floats],
    jacobian: Callable[[Floats], Floats],
    prior: ArrayLike,
    year_classes: int,
    start: Floats | None = None,
) -> CountFit:
    """Penalised Fisher scoring. `prior` has a row for each parameter: its mean and its sd.

    `expected` and `jacobian` take the parameters followed by the log strengths, in order of age.

    >>> design = np.c_[np.ones(4), -np.arange(4), np.eye(4)]
    >>> expected = lambda x: np.exp(design @ x)
    >>> jacobian = lambda x: design * expected(x)[:, None]
    >>> fit = fit_counts(np.array([80, 40, 20, 10]), expected, jacobian, [(4, 99), (0, 99)], 4)
    >>> round(float(np.exp(-fit.x[1])), 2)
    0.5
    """
    means, sds = np.transpose(prior)
    centre, random = np.r_[means, np.zeros(year_classes)], slice(len(means), None)
    runs = linalg.inv(linalg.toeplitz(_CORRELATION ** np.arange(year_classes)))
    x, sd = centre if start is None else start, _USUAL_SD
    penalty = linalg.block_diag(np.diag(sds**-2.0), runs)

    def height(x: Floats, mean: Floats) -> float:
        fit = np.sum(special.xlogy(counts, mean) - mean)
        return float(fit - (x - centre) @ penalty @ (x - centre) / 2)

    mean = expected(x)
    for _ in range(100):
        root = np.sqrt(mean + 1e-300)
        scaled = jacobian(x) / root[:, None]
        information, pull = scaled.T @ scaled, scaled.T @ ((counts - mean) / root)
        # Schall's update of the spread is slow but cheap, so it is repeated at each step.
        for _ in range(20):
            penalty[random, random] = runs / sd**2
            covariance = np.linalg.inv(information + penalty)
            score = pull - penalty @ (x - centre)
            step = covariance @ score
            df = year_classes - np.sum((covariance * penalty)[random, random]) + _USUAL_SD_DF
            strengths, last_sd = (x + step)[random], sd
            sd = np.sqrt((strengths @ runs @ strengths + _USUAL_SD_DF * _USUAL_SD**2) / df)
            if abs(sd / last_sd - 1) < 0.01 or step @ score > _FAR:
                sd = last_sd
                break
        here = height(x, mean)
        with np.errstate(all="ignore"):
            while step @ score > _SETTLED:
                if height(x + step, trial := expected(x + step)) > here + step @ score / 4:
                    break
                step = step / 2
            else:
                volume = np.linalg.slogdet(penalty @ covariance)[1]
                return CountFit(x, covariance, mean, float(sd), float(df), here + volume / 2)
        x, mean = x + step, trial
    raise NotEstimableError("the search for the best fit did not converge.")
