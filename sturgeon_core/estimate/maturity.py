"""Maturity at length or age, and the share of females that spawn."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import likelihood
from sturgeon_core.models import _checks as checks


def spawning_proportion(maturing: ArrayLike, resting: ArrayLike) -> np.ndarray:
    """Share of females that spawn in a year, from a sample in which ripe ones are over-caught.

    Eggs take two years, so there are as many ripe females as maturing ones.

    >>> float(spawning_proportion(maturing=10, resting=20))
    0.25
    """
    return np.asarray(maturing) / (2 * np.asarray(maturing) + np.asarray(resting))


def fit_maturation(lengths_cm: ArrayLike, maturing: ArrayLike) -> pd.DataFrame:
    """Fit C Φ((L - mean) / sd) to the females that are not ripe, by binomial likelihood.

    The rows are `mean_cm`, `sd_cm` and `odds`: the arguments of `life_history.spawning_share`.

    >>> lengths = np.repeat([100, 120, 140, 160, 180, 200], 100)
    >>> maturing = np.tile(np.arange(100), 6) < np.repeat([1, 5, 17, 28, 33, 33], 100)
    >>> round(fit_maturation(lengths, maturing).estimate["mean_cm"])
    140
    """
    sample = _Binary.of(lengths_cm, maturing)

    def curve(x: np.ndarray) -> np.ndarray:
        return likelihood.probability(x[..., 2:]) * special.ndtr(
            (sample.x - x[..., :1]) / np.exp(x[..., 1:2])
        )

    best = likelihood.maximise(lambda x: sample.log_likelihood(curve(x)), [0, -0.5, 0])
    return sample.table(best, ["mean_cm", "sd_cm", "odds"])


def fit_logistic(x: ArrayLike, mature: ArrayLike) -> pd.DataFrame:
    """Logistic regression of maturity on age or length. Matches statsmodels to 6 digits.

    The rows are `half` and `spread`: the arguments of `life_history.logistic`.

    >>> round(float(fit_logistic([10, 12, 13, 15, 16, 18], [0, 0, 1, 0, 1, 1]).estimate["half"]), 1)
    14.0
    """
    sample = _Binary.of(x, mature)

    def curve(b: np.ndarray) -> np.ndarray:
        return 0.5 + 0.5 * np.tanh((sample.x - b[..., :1]) / np.exp(b[..., 1:]) / 2)

    return sample.table(
        likelihood.maximise(lambda b: sample.log_likelihood(curve(b)), [0, 0]), ["half", "spread"]
    )


@dataclass(frozen=True)
class _Binary:
    """Yes and no counts at each distinct value of a standardised x."""

    x: np.ndarray
    yes: np.ndarray
    no: np.ndarray
    centre: float
    scale: float

    @classmethod
    def of(cls, x: ArrayLike, outcome: ArrayLike) -> "_Binary":
        x, outcome = checks.columns(x=x, outcome=outcome)
        checks.require(np.isin(outcome, (0, 1)).all(), "Maturity must be 0 or 1.")
        yes, no = x[outcome == 1], x[outcome == 0]
        if not yes.size or not no.size or yes.min() >= no.max() or yes.mean() <= no.mean():
            raise NotEstimableError(
                "a maturity curve needs mature and immature fish that overlap, the mature being larger."
            )
        values, index = np.unique(x, return_inverse=True)
        return cls(
            (values - x.mean()) / x.std(),
            np.bincount(index, outcome),
            np.bincount(index, 1 - outcome),
            x.mean(),
            x.std(),
        )

    def log_likelihood(self, chance: np.ndarray) -> np.ndarray:
        return (self.yes * np.log(chance + 1e-300) + self.no * np.log(1 - chance + 1e-300)).sum(
            axis=-1
        )

    def table(self, best: likelihood.Maximum, names: list[str]) -> pd.DataFrame:
        def natural(x: np.ndarray) -> np.ndarray:
            parts = (
                self.centre + self.scale * x[..., :1],
                self.scale * np.exp(x[..., 1:2]),
                likelihood.probability(x[..., 2:]),
            )
            return np.concatenate(parts, axis=-1)

        value, se = best.derive(natural)
        if np.isnan(value).any():
            raise NotEstimableError(
                "the sample is too small or too narrow to fix a maturity curve."
            )
        return pd.DataFrame({"estimate": value, "se": se}, names)
