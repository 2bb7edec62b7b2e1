"""Allee effects among few spawners: unfertilised eggs, and years with no spawner."""

from fractions import Fraction
from math import comb, factorial

import numpy as np
import scipy  # its slow `stats` loads on first use
from numpy.typing import ArrayLike

from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats


def fertilised(males: ArrayLike, half_males: float) -> Floats:
    """The share of a female's eggs that this many males fertilise.

    >>> fertilised([0, 1, 3], half_males=0.7).round(2).tolist()
    [0.0, 0.59, 0.81]
    """
    return np.asarray(males, float) / (np.asarray(males) + half_males)


def mates(spawners: ArrayLike, clumping: float) -> "scipy.stats.rv_discrete":
    """The distribution of males that one female meets, among this many spawners within reach.

    Local spawners are gamma with `clumping` times their mean as variance; half are male.
    """
    checks.positive(spawners=spawners, clumping=clumping)
    return scipy.stats.nbinom(np.asarray(spawners) / clumping, 1 / (1 + clumping / 2))


def mean_fertilised(spawners: float, clumping: float, half_males: float) -> float:
    """The share of eggs fertilised, averaged over females."""
    distribution = mates(spawners, clumping)
    males = np.arange(distribution.ppf(1 - 1e-10) + 1)
    return float(distribution.pmf(males) @ fertilised(males, half_males))


def risk_of_a_blank_year(females: int, interval: int, as_printed: bool = False) -> Fraction:
    """The exact probability that some year of the cycle has no spawner, if each female picks one.

    `as_printed` divides the count of good arrangements by interval!, which treats the years as
    interchangeable in the numerator only and so gives no probability of anything.

    >>> risk_of_a_blank_year(females=3, interval=2)
    Fraction(1, 4)
    """
    checks.positive(interval=interval)
    checks.not_negative(females=females)
    females, interval = int(females), int(interval)
    good = sum(
        (-1) ** t * comb(interval, t) * (interval - t) ** females for t in range(interval + 1)
    )
    return 1 - Fraction(good, interval**females * (factorial(interval) if as_printed else 1))


def yearly_risk(females: int, interval: int) -> Fraction:
    """The exact probability that one given year has no spawner."""
    return (1 - Fraction(1, int(interval))) ** int(females)
