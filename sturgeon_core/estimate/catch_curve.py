"""Catch curves: total mortality (Z) from the fall in numbers with age."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.errors import InputError, NotEstimableError
from sturgeon_core.estimate import likelihood
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats

_FEWEST_AGES = 3
_NOTABLE_TAIL = 0.03


@dataclass(frozen=True)
class CatchCurve:
    """An estimate of Z and yearly survival. `notes` says what the method left out or assumed."""

    method: str
    z: float
    z_se: float
    survival: float
    survival_se: float
    first_age: float
    intercept: float
    notes: list[str] = field(default_factory=list)
    dispersion: float = np.nan

    def expected(self, ages: ArrayLike) -> Floats:
        """The catch at each age on the fitted line."""
        return np.exp(self.intercept - self.z * np.asarray(ages, float))


def count_ages(ages: ArrayLike) -> pd.Series:
    """Fish at each whole age from the youngest to the oldest, zeros included."""
    (years,) = checks.columns(ages=ages)
    if not years.size:
        raise NotEstimableError("no fish was aged.")
    counts = pd.Series(years.astype(int)).value_counts()
    return counts.reindex(range(counts.index.min(), counts.index.max() + 1), fill_value=0)


def regression(
    ages: ArrayLike,
    catch: ArrayLike,
    first_age: float | None = None,
    plus_group: bool = False,
    weighted: bool = False,
) -> CatchCurve:
    """A line through log catch, from the peak age unless `first_age` is given.

    Catch may be a rate. `weighted` weighs each age by a first fit's log catch, or by zero where
    that is negative. Matches FSA 0.10.0 to 7 digits.

    >>> round(float(regression([3, 4, 5, 6], [800, 400, 200, 100]).survival), 3)
    0.5
    """
    age, number, notes = _limb(ages, catch, first_age, 0, plus_group, "left out")
    if (number == 0).any():
        notes.append(
            f"Ages {_ages(age[number == 0])} have no catch, and are left out of the regression."
        )
    age, logs = _enough(age[number > 0]), np.log(number[number > 0])
    if weighted:
        weights = np.polyval(np.polyfit(age, logs, 1), age).round(10)  # a catch of 1 gives 0
        if (weights <= 0).any():
            notes.append(f"Ages {_ages(age[weights <= 0])} get no weight.")
        age, logs, weights = _enough(age[weights > 0]), logs[weights > 0], weights[weights > 0]
    (slope, intercept), covariance = np.polyfit(
        age, logs, 1, w=np.sqrt(weights) if weighted else None, cov=True
    )
    method = "weighted regression" if weighted else "regression"
    return _from_z(method, -slope, np.sqrt(covariance[0, 0]), age[0], intercept, notes)


def poisson(
    ages: ArrayLike, catch: ArrayLike, first_age: float | None = None, plus_group: bool = False
) -> CatchCurve:
    """A log-linear Poisson fit, which keeps zeros. Overdispersion widens its error.

    It starts one year after the peak unless `first_age` is given. Matches R's glm to 7 digits.

    >>> round(float(poisson([3, 4, 5, 6], [800, 400, 200, 100]).survival), 3)
    0.5
    """
    age, number, notes = _limb(ages, catch, first_age, 1, plus_group, "left out")
    _enough(age[number > 0])
    since = age - age[0]

    def log_likelihood(x: np.ndarray) -> np.ndarray:
        log_mean = x[..., :1] - x[..., 1:] * since / since[-1]
        return (number * log_mean - np.exp(log_mean)).sum(axis=-1)

    best = likelihood.maximise(log_likelihood, [np.log(number.mean()), 0])
    z = best.x[1] / since[-1]
    dispersion = _dispersion(number, np.exp(best.x[0] - z * since), fitted=2)
    se = np.sqrt(best.covariance[1, 1] * max(dispersion, 1)) / since[-1]
    return _from_z("Poisson", z, se, age[0], best.x[0] + z * age[0], notes, dispersion)


def chapman_robson(
    ages: ArrayLike,
    catch: ArrayLike,
    first_age: float | None = None,
    plus_group: bool = False,
    sample_size: float | None = None,
) -> CatchCurve:
    """Survival from the mean age, starting one year after the peak unless `first_age` is given.

    Z is corrected for bias, and its error is widened for overdispersion; `survival_se` is the
    plain one. Catch must be counts, unless it was expanded from `sample_size` aged fish.
    Matches FSA 0.10.0 to 7 digits.

    >>> round(float(chapman_robson([0, 1, 2, 3], [50, 25, 12, 6], first_age=0).survival), 3)
    0.421
    """
    ages, catch = checks.columns(ages=ages, catch=catch)
    checks.require(not np.any(ages % 1), "Chapman-Robson needs whole ages. Use the regression.")
    if sample_size is not None:
        catch = catch * sample_size / catch.sum()
    elif np.any(catch % 1):
        raise InputError(
            f"Chapman-Robson needs counts of fish, but {catch[catch % 1 > 0][0]:g} looks like a catch "
            "rate. Use the regression, which takes rates."
        )
    age, number, notes = _limb(ages, catch, first_age, 1, False, "counted as no catch")
    _enough(age[number > 0])
    since = age - age[0]
    n, total = number.sum(), number @ since
    if n <= 2:
        raise NotEstimableError("fewer than three fish lie beyond the peak age.")
    if plus_group:
        # The oldest class is censored: its fish are known only to have lived that long.
        survival = total / (n - number[-1] + total)
        variance, z = survival * (1 - survival) / (n - number[-1] + total), -np.log(survival)
        notes.append(f"Age {age[-1]:g} is a plus group, so Z has no bias correction.")
    else:
        survival = total / (n + total - 1)
        variance = survival * (survival - (total - 1) / (n + total - 2))
        z = -np.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    if not plus_group and (unseen := survival ** (since[-1] + 1)) > _NOTABLE_TAIL:
        notes.append(
            f"At this survival {unseen:.0%} of the fish would be older than {age[-1]:g}. If such fish "
            "were missed or cut from the table, survival is too low; the Poisson fit is not affected."
        )
    expected = n * (1 - survival) * survival**since
    expected[-1] /= 1 - survival if plus_group else 1
    dispersion = _dispersion(number, expected, fitted=1)
    z_se = (1 - survival) / np.sqrt(n * survival) * np.sqrt(max(dispersion, 1))
    intercept = np.log(n * (1 - survival)) + z * age[0]
    return CatchCurve(
        "Chapman-Robson", z, z_se, survival, np.sqrt(variance), age[0], intercept, notes, dispersion
    )


def _limb(
    ages: ArrayLike,
    catch: ArrayLike,
    first_age: float | None,
    past_peak: int,
    drop_last: bool,
    gap_rule: str,
) -> tuple[Floats, Floats, list[str]]:
    """The descending limb, with notes on the ages that are not on it."""
    age, number = checks.columns(ages=ages, catch=catch)
    checks.not_negative(catch=number)
    checks.require(len(set(age)) == len(age), "An age is repeated. Give one catch for each.")
    age, number = np.sort(_enough(age)), number[np.argsort(age)]
    notes = []
    if first_age is None:
        first_age = age[np.argmax(number[: len(age) - drop_last])] + past_peak
    if drop_last:
        notes.append(f"The plus group at age {age[-1]:g} is left out.")
        age, number = age[:-1], number[:-1]
    age, number = _enough(age[age >= first_age]), number[age >= first_age]
    gaps = np.setdiff1d(np.arange(age[0], age[-1]), age)
    if gaps.size and not np.any(age % 1):
        notes.append(f"Ages {_ages(gaps)} are not in the table, and are {gap_rule}.")
    return age, number, notes


def _enough(ages: Floats) -> Floats:
    if len(ages) < _FEWEST_AGES:
        raise NotEstimableError(
            f"a catch curve needs fish at {_FEWEST_AGES} or more ages beyond the peak."
        )
    return ages


def _ages(ages: Floats) -> str:
    return ", ".join(f"{age:.3g}" for age in ages)


def _dispersion(observed: Floats, expected: Floats, fitted: int) -> float:
    return float(np.sum((observed - expected) ** 2 / expected) / (len(observed) - fitted))


def _from_z(
    method: str,
    z: float,
    se: float,
    first_age: float,
    intercept: float,
    notes: list[str],
    dispersion: float = np.nan,
) -> CatchCurve:
    if z <= 0:
        notes.append("Numbers do not fall with age, so this is no estimate of mortality.")
    return CatchCurve(
        method, z, se, np.exp(-z), np.exp(-z) * se, first_age, intercept, notes, dispersion
    )
