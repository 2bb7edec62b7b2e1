"""Length-converted catch curves: apparent mortality and vulnerability from lengths."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import catch_curve
from sturgeon_core.estimate.selectivity import length_classes
from sturgeon_core.models import _checks as checks
from sturgeon_core.models.life_history import VonBertalanffy, logistic

_FEWEST_FISH = 5  # in a class; beyond it empty classes would be missed


@dataclass(frozen=True)
class LengthConverted:
    """`classes` has each length class's `fish`, mean `age`, and `per_year` of age.

    `too_long` counts the fish in classes that reach L∞, to which the curve gives no age.
    """

    classes: pd.DataFrame
    too_long: int
    curve: catch_curve.CatchCurve

    @property
    def vulnerability(self) -> pd.Series:
        """By age, the catch over what the older fish's line predicts."""
        ages = self.classes.age.to_numpy()
        return pd.Series(self.classes.per_year.to_numpy() / self.curve.expected(ages), ages)

    def fit_vulnerability(self) -> pd.Series:
        """The logistic's `half` age and `spread`, its `mean` over the sample, and the yearly `gain`.

        The gain is the rise in that mean after a year's growth, as a share of the mean.
        """
        rising = self.vulnerability.loc[: self.curve.first_age]
        if len(rising) < 4:
            raise NotEstimableError("too few length classes lie below the fully vulnerable length.")
        start = [rising.index.to_numpy().mean(), 2]
        fit = optimize.least_squares(
            lambda x: logistic(rising.index, *x) - rising.to_numpy(), start, bounds=(0.01, 200)
        )
        now, next_year = (
            np.average(logistic(self.classes.age + lag, *fit.x), weights=self.classes.fish)
            for lag in (0, 1)
        )
        return pd.Series(
            {"half": fit.x[0], "spread": fit.x[1], "mean": now, "gain": next_year / now - 1}
        )


def by_age_of_class(
    lengths_cm: ArrayLike, growth: VonBertalanffy, class_cm: float, fish: ArrayLike | None = None
) -> pd.DataFrame:
    """Each length class's `fish`, mean `age`, and fish `per_year` of age; NaN where it reaches L∞."""
    (lengths,) = checks.columns(lengths_cm=lengths_cm)
    middle, index = np.unique(length_classes(lengths, class_cm), return_inverse=True)
    counts = np.bincount(index, None if fish is None else np.asarray(fish))
    ageable = np.where(middle + class_cm / 2 < growth.linf_cm, middle, np.nan)
    enters, leaves = (growth.age(ageable + side * class_cm / 2) for side in (-1, 1))
    return pd.DataFrame(
        {"fish": counts, "age": (enters + leaves) / 2, "per_year": counts / (leaves - enters)},
        middle,
    )


def convert_lengths(
    lengths_cm: ArrayLike, growth: VonBertalanffy, class_cm: float, full_cm: float
) -> LengthConverted:
    """Fit a catch curve to fish for each year of age.

    The curve runs from the length `full_cm` up to the first class of fewer than five fish.

    >>> growth = VonBertalanffy(400, 0.03)
    >>> ages = -np.log(np.linspace(1e-5, 1, 100000)) / 0.2
    >>> round(float(convert_lengths(growth.length(ages), growth, 5, full_cm=50).curve.z), 2)
    0.2
    """
    every = by_age_of_class(lengths_cm, growth, class_cm)
    classes = every.dropna()
    limb = classes[classes.index >= full_cm]
    limb = limb[(limb.fish >= _FEWEST_FISH).cummin()]
    curve = catch_curve.poisson(limb.age, limb.per_year, first_age=0)
    return LengthConverted(classes, int(every.fish.sum() - classes.fish.sum()), curve)
