"""A population in length classes: how its fish grow, and how numbers pass from year to year.

autograd can differentiate every function here, and each also takes plain arrays.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import autograd.numpy as anp
import numpy as np
from autograd.extend import defvjp, defvjp_argnums, primitive
from autograd.numpy.numpy_vjps import unbroadcast
from numpy.typing import ArrayLike
from scipy import special

from sturgeon_core.models._checks import Floats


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
        """The class of each length."""
        return np.minimum(np.asarray(length_cm) / self.width_cm + 1e-9, self.count - 1).astype(int)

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


def step(numbers: Floats, kept: Floats, added: Floats | None, growth: Floats) -> Floats:
    """One year, for the fit and the forecast alike: next = (now × kept + added) @ growth."""
    return (numbers * kept if added is None else numbers * kept + added) @ growth


@primitive
def advance(start: Floats, kept: Floats, added: Floats, growth: Floats) -> Floats:
    """Numbers by class in each year, the first included, by `step`.

    `start` has a row for each group of fish. `kept` and `added` have the years on their first axis.

    >>> growth = np.array([[0.5, 0.5], [0, 1]])
    >>> advance(np.array([[100.0, 0]]), np.full((2, 1, 2), 0.8), np.zeros((2, 1, 2)), growth)[-1]
    array([[16., 48.]])
    """
    numbers = np.empty((len(kept) + 1, *start.shape))
    numbers[0] = start
    for year in range(len(kept)):
        numbers[year + 1] = step(numbers[year], kept[year], added[year], growth)
    return numbers


def _advance_backward(wanted: tuple, numbers: Floats, arguments: tuple, _: dict) -> Callable:
    """One pass back through the years; tracing each year's steps would cost ten times as much."""
    _, kept, added, growth = arguments

    def gradients(slopes: Floats) -> list[Floats]:
        total, before = np.array(slopes), np.empty_like(numbers[1:])
        for year in reversed(range(len(kept))):
            np.matmul(total[year + 1], growth.T, out=before[year])
            total[year] += before[year] * kept[year]
        size = len(growth)
        each = (
            lambda: total[0],
            lambda: unbroadcast(before * numbers[:-1], anp.metadata(kept)),
            lambda: unbroadcast(before, anp.metadata(added)),
            lambda: (numbers[:-1] * kept + added).reshape(-1, size).T @ total[1:].reshape(-1, size),
        )
        return [each[position]() for position in wanted]

    return gradients


defvjp_argnums(advance, _advance_backward)


def unchanging(entering: Any, kept: Any, growth: Any) -> Any:
    """Numbers by class when the same fish enter each year, and the same share is kept.

    >>> unchanging(np.array([10.0, 0]), np.array([0.9, 0.9]), np.array([[0.0, 1], [0, 1]])).round()
    array([10., 90.])
    """
    return anp.linalg.solve(np.eye(len(growth)) - growth.T * kept, entering)
