"""Length classes, and the sharing of normal lengths among them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from autograd.extend import defvjp, primitive
from numpy.typing import ArrayLike
from scipy import special

from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats

UNSIZED = 0  # the model spreads those fish over the lengths that it expects in their year's catch

_ROUND_WIDTHS_CM = (0.1, 0.2, 0.5, 1, 2, 2.5, 5, 10)
_USUAL_CLASSES = 75
_FEWEST_CLASSES = 12
_MOST_CLASSES = 200


@dataclass(frozen=True)
class LengthClasses:
    """`count` classes of one width, from 0. The last holds all longer fish.

    >>> LengthClasses(5, 4).within(7.5, 15).tolist()
    [0.0, 0.5, 1.0, 0.0]
    """

    width_cm: float
    count: int

    @cached_property
    def centres(self) -> Floats:
        """The middle of each class."""
        return (np.arange(self.count) + 0.5) * self.width_cm

    def of(self, length_cm: ArrayLike) -> np.ndarray:
        """The class of each length. A fish without one is tallied in the class `UNSIZED`."""
        place = np.nan_to_num(np.asarray(length_cm, float) / self.width_cm + 1e-9, nan=UNSIZED)
        return np.minimum(place, self.count - 1).astype(int)

    def within(self, least_cm: float, most_cm: float = np.inf) -> Floats:
        """The share of each class that lies between two lengths."""
        start = np.arange(self.count)
        return np.clip(most_cm / self.width_cm - start, 0, 1) - np.clip(
            least_cm / self.width_cm - start, 0, 1
        )

    def spread(self, mean_cm: Any, sd_cm: Any) -> Any:
        """Shares by class of normal lengths, a row for each mean. They keep the mean exactly.

        >>> LengthClasses(5, 4).spread(np.array([8.5]), np.array([0.01])).round(2).tolist()
        [[0.0, 0.8, 0.2, 0.0]]
        """
        sd = sd_cm[:, None]
        excess = sd * _ramp((mean_cm[:, None] - self.centres) / sd) / self.width_cm
        return excess @ self._differences + (np.arange(self.count) == 0)

    @cached_property
    def _differences(self) -> Floats:
        steps = np.diff(np.eye(self.count))
        return -steps @ steps.T

    def growth(self, gain_cm: Any, sd_cm: Any) -> Any:
        """The share in each class next year (columns), from each class's mean gain and its spread."""
        return self.spread(self.centres + gain_cm, sd_cm)


@primitive
def _ramp(z: Floats) -> Floats:
    """The mean excess of a standard normal over -z."""
    return z * special.ndtr(z) + np.exp(-0.5 * z**2) / np.sqrt(2 * np.pi)


defvjp(_ramp, lambda _, z: lambda slope: slope * special.ndtr(z))


def length_classes(length_cm: pd.Series, width_cm: float | None = None) -> LengthClasses:
    """Classes that reach all but the longest few fish. By default they have a round width.

    >>> length_classes(pd.Series([60, 280])), length_classes(pd.Series([20, 65]))
    (LengthClasses(width_cm=5, count=58), LengthClasses(width_cm=1, count=67))
    """
    longest_cm = 1.02 * length_cm.quantile(0.998)
    wide_enough = [width for width in _ROUND_WIDTHS_CM if longest_cm <= _USUAL_CLASSES * width]
    usual_cm = min(wide_enough, default=_ROUND_WIDTHS_CM[-1])
    width_cm = width_cm or usual_cm
    count = int(np.ceil(longest_cm / width_cm))
    checks.require(
        _FEWEST_CLASSES <= count <= _MOST_CLASSES,
        f"`length_class_cm` gives {count} classes, and {_FEWEST_CLASSES} to {_MOST_CLASSES} "
        f"are allowed. Try {usual_cm:g}.",
    )
    return LengthClasses(width_cm, count)
