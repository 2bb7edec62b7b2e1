"""The axes of the model's arrays. An axis that a river does not need has size 1.

Every array of fish, or of rates that act on them, has all the axes, so any two can be multiplied.
"""

from typing import Any

import autograd.numpy as anp
import numpy as np
from autograd.extend import defvjp, primitive

Array = Any  # a NumPy array, or autograd's stand-in for one while a gradient is taken

AXES = ("year", "sex", "origin", "catchability", "zone", "availability", "length")
SEXES = ("female", "male")
ORIGINS = ("wild", "hatchery")
WILD = 0
HATCHERY = 1
PRESENT = 0  # the one state of availability in which the survey can catch a fish


def along(values: Array, *axes: str) -> Array:
    """Lay an array along some of the axes, which are named in the order of `AXES`.

    >>> along(anp.ones((3, 40)), "year", "length").shape
    (3, 1, 1, 1, 1, 1, 40)
    """
    sizes = dict(zip(axes, anp.shape(values), strict=True))
    return anp.reshape(values, [sizes.get(axis, 1) for axis in AXES])


def total_by(numbers: Array, *axes: str) -> Array:
    """Sum over every axis but these.

    >>> total_by(anp.ones((3, 2, 1, 1, 1, 1, 40)), "year").tolist()
    [80.0, 80.0, 80.0]
    """
    others = tuple(place for place, axis in enumerate(AXES) if axis not in axes)
    return anp.sum(numbers, axis=others)


def pooled(numbers: Array, *axes: str) -> Array:
    """Sum over these axes, and keep them with size 1."""
    places = tuple(AXES.index(axis) for axis in axes)
    if all(anp.shape(numbers)[place] == 1 for place in places):
        return numbers
    return anp.sum(numbers, axis=places, keepdims=True)


@primitive
def sliced(array: Array, index: Any) -> Array:
    """`array[index]`, for an index with no repeats. autograd's own is ten times as slow."""
    return array[index]


def _unslice(slopes: Array, array: Array, index: Any) -> Array:
    whole = np.zeros(array.shape)
    whole[index] = slopes
    return whole


defvjp(sliced, lambda _, array, index: lambda slopes: _unslice(slopes, array, index))
