"""Curves of growth, weight, maturity, selectivity and recruitment."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats


@dataclass(frozen=True)
class VonBertalanffy:
    """Mean length at age, L = L∞ (1 - exp(-k (age - t0))).

    >>> round(float(VonBertalanffy(276, 0.0145, -3.12).length(30)), 1)
    105.3
    """

    linf_cm: float
    k: float
    t0: float = 0.0

    def __post_init__(self) -> None:
        checks.positive(linf_cm=self.linf_cm, k=self.k)

    def length(self, age: ArrayLike) -> Floats:
        """Length in cm. Before age t0 the curve has no meaning, and the length is 0."""
        return -self.linf_cm * np.expm1(-self.k * np.maximum(np.asarray(age, float) - self.t0, 0))

    def age(self, length_cm: ArrayLike) -> Floats:
        """The age at which the mean length is reached: infinite from L∞ on."""
        remaining = np.maximum(1 - np.asarray(length_cm, float) / self.linf_cm, 0)
        with np.errstate(divide="ignore"):
            return self.t0 - np.log(remaining) / self.k


@dataclass(frozen=True)
class PowerLaw:
    """Weight or fecundity at length, a L^b.

    >>> round(float(PowerLaw(4.16e-6, 3.12).at(150)), 1)
    25.6
    """

    a: float
    b: float

    def __post_init__(self) -> None:
        checks.positive(a=self.a)

    def at(self, length_cm: ArrayLike) -> Floats:
        """The value at each length."""
        return self.a * np.asarray(length_cm, float) ** self.b


def logistic(x: ArrayLike, half: float, spread: float) -> Floats:
    """A curve that rises from 0 to 1, passing one half at `half`."""
    return special.expit((np.asarray(x, float) - half) / spread)


def hill(length_cm: ArrayLike, half_cm: ArrayLike, steepness: ArrayLike) -> Floats:
    """Vulnerability L^s / (half^s + L^s): the logistic curve in log length."""
    shortfall = np.asarray(steepness) * (np.log(half_cm) - np.log(length_cm))
    return 1 / (1 + np.exp(np.minimum(shortfall, 700)))  # an overflow would halt a fit anywhere


def bell(x: ArrayLike, peak: ArrayLike, sd: ArrayLike) -> Floats:
    """A normal curve scaled to 1 at its peak."""
    return np.exp(-0.5 * ((np.asarray(x, float) - np.asarray(peak)) / np.asarray(sd)) ** 2)


def mature_share(length_cm: ArrayLike, mean_cm: float, sd_cm: float) -> Floats:
    """Share mature, where length at maturity is normal."""
    return special.ndtr((np.asarray(length_cm, float) - mean_cm) / sd_cm)


def spawning_share(length_cm: ArrayLike, mean_cm: float, sd_cm: float, odds: float) -> Floats:
    """Share of females that spawn in a year, 1 - 1 / (1 + odds Φ), with Φ the share mature.

    Its ceiling is odds / (1 + odds).

    >>> round(float(spawning_share(250, 140, 20, odds=1 / 3)), 3)
    0.25
    """
    return 1 - 1 / (1 + odds * mature_share(length_cm, mean_cm, sd_cm))


def beverton_holt(relative_eggs: ArrayLike, compensation_ratio: float) -> Floats:
    """Recruitment from spawning output, each as a share of its unfished level.

    >>> round(float(beverton_holt(0.1, compensation_ratio=5)), 3)
    0.357
    """
    eggs = np.asarray(relative_eggs, float)
    return compensation_ratio * eggs / (1 + (compensation_ratio - 1) * eggs)


def survivorship(survival: ArrayLike) -> Floats:
    """Share of a cohort alive at each age, from survival at each age (the last axis)."""
    survival = np.asarray(survival, float)
    alive = np.ones_like(survival)
    np.cumprod(survival[..., :-1], axis=-1, out=alive[..., 1:])
    return alive
