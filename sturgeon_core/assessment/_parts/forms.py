"""What a form of selectivity or of mortality must offer."""

from typing import Protocol

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array


class Curve(Protocol):
    """Selectivity, or natural mortality, as a function of length.

    Any class with these two methods will do. Write `at` with `autograd.numpy`, which gives the
    gradient. Selectivity is relative, and is evaluated at arrays of any shape. Mortality is an
    instantaneous yearly rate; it may also return a row for each of `data.years`.
    """

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Its parameters, with their units, links and priors."""

    def at(self, length_cm: Array, values: Values, data: RiverData) -> Array:
        """Its value at each length."""
