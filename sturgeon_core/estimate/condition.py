"""Weight and fecundity at length, and relative weight."""

from dataclasses import dataclass

import numpy as np
import scipy  # its slow `stats` loads on first use
from numpy.typing import ArrayLike

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import PowerLaw


@dataclass(frozen=True)
class PowerFit:
    """A power law through the median at each length, and the scatter of logs about it."""

    curve: PowerLaw
    b_se: float
    log_sd: float


def fit_power_law(lengths_cm: ArrayLike, values: ArrayLike) -> PowerFit:
    """Regress log weight, or log fecundity, on log length.

    >>> round(fit_power_law([50, 100, 200], [1, 8, 64]).curve.b, 6)
    3.0
    """
    length, value = checks.columns(lengths_cm=lengths_cm, values=values)
    checks.positive(lengths_cm=length, values=value)
    if len(np.unique(length)) < 3:
        raise NotEstimableError("a power law needs fish of at least 3 lengths.")
    (slope, intercept), covariance = np.polyfit(np.log(length), np.log(value), 1, cov=True)
    curve = PowerLaw(float(np.exp(intercept)), float(slope))
    scatter = float(np.std(np.log(value / curve.at(length)), ddof=2))
    return PowerFit(curve, float(np.sqrt(covariance[0, 0])), scatter)


def relative_weight(lengths_cm: ArrayLike, weights_kg: ArrayLike, standard: PowerLaw) -> Floats:
    """Each fish's weight as a percentage of the standard for its length."""
    length, weight = checks.columns(lengths_cm=lengths_cm, weights_kg=weights_kg)
    return 100 * weight / standard.at(length)


def wilcoxon_p(one: ArrayLike, other: ArrayLike) -> float:
    """The two-sided P value of Wilcoxon's rank-sum test.

    >>> round(wilcoxon_p([1, 2, 3], [4, 5, 6]), 3)
    0.1
    """
    return float(scipy.stats.mannwhitneyu(one, other).pvalue)
