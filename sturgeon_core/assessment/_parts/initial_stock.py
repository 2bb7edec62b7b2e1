"""The older fish that are alive in the first year."""

from dataclasses import dataclass
from functools import cache

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import LOOSE, Parameter
from sturgeon_core.assessment._state import ORIGINS, Array
from sturgeon_core.models._checks import Floats

_KNOT_SPACING = 2  # length classes
_YEARLING_CLASSES = 0.1  # the share of the classes that lie below the first knot


@dataclass(frozen=True)
class InitialStock:
    """A steady stock's numbers, times a curve whose log is a random walk in length.

    The curve starts at 1 among the yearlings, and stands for past recruitment and past fishing.
    """

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The curve's height at each knot, for each origin that recruits."""
        origins = data.recruited_origins
        knots = len(_interpolation(data.classes.count))
        changes = np.eye(knots) - np.eye(knots, k=-1)
        labels = [f"{origin} {knot + 1}" for origin in ORIGINS[:origins] for knot in range(knots)]
        return [
            Parameter(
                "initial_deviations",
                "",
                np.zeros((origins, knots)),
                prior_sd=LOOSE,
                link="identity",
                labels=labels,
                steps=np.kron(np.eye(origins), changes),
            )
        ]

    def past_recruits(self, first_recruits: Array, values: Values, data: RiverData) -> Array:
        """By origin and length, the steady recruitment that would give the first year's fish."""
        curve = anp.exp(values.initial_deviations @ _interpolation(data.classes.count))
        return first_recruits[:, None] * curve


@cache
def _interpolation(count: int) -> Floats:
    """The weight of each knot (rows) in each of so many length classes."""
    position = np.maximum(np.arange(count) - _YEARLING_CLASSES * count, 0) / _KNOT_SPACING
    knots = np.arange(1, np.ceil(count / _KNOT_SPACING))
    return np.maximum(1 - np.abs(position - knots[:, None]), 0)
