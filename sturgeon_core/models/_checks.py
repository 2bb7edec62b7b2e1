"""Argument checks shared by the kernel library."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sturgeon_core.errors import InputError

Floats = NDArray[np.float64]


def require(condition: object, problem: str) -> None:
    """Raise an `InputError` unless the condition holds."""
    if not condition:
        raise InputError(problem)


def within(low: float, high: float, /, **values: ArrayLike) -> None:
    """Every value must be finite and from `low` to `high`."""
    for name, value in values.items():
        array = np.asarray(value, float)
        wrong = ~(np.isfinite(array) & (array >= low) & (array <= high))
        if wrong.any():
            allowed = (
                f"from {low:g} to {high:g}" if high < np.inf else f"finite and {low:g} or more"
            )
            raise InputError(f"`{name}` is {array[wrong].flat[0]:g}, but must be {allowed}.")


def fractions(**values: ArrayLike) -> None:
    """Every value must be from 0 to 1."""
    within(0, 1, **values)


def not_negative(**values: ArrayLike) -> None:
    """Every value must be finite, and zero or more."""
    within(0, np.inf, **values)


def positive(**values: ArrayLike) -> None:
    """Every value must be finite and above zero."""
    not_negative(**values)
    for name, value in values.items():
        require(np.all(np.asarray(value) > 0), f"`{name}` is 0, but must be above 0.")


def columns(**values: ArrayLike) -> list[Floats]:
    """The values as one-dimensional arrays of equal length, with nothing missing."""
    arrays = [np.asarray(value, float) for value in values.values()]
    names = ", ".join(f"`{name}`" for name in values)
    same = all(array.ndim == 1 and array.shape == arrays[0].shape for array in arrays)
    require(same, f"{names} must be lists of the same length.")
    for name, array in zip(values, arrays, strict=True):
        gaps = np.flatnonzero(~np.isfinite(array))
        require(
            not gaps.size, f"`{name}` is missing at positions {gaps[:10].tolist()}. Remove them."
        )
    return arrays


def store_schedules(model: object, *names: str) -> None:
    """Turn these fields of a frozen dataclass into arrays of one length, none negative."""
    arrays = columns(**{name: getattr(model, name) for name in names})
    for name, values in zip(names, arrays, strict=True):
        not_negative(**{name: values})
        object.__setattr__(model, name, values)
