"""Selectivity that rises with length, and stays high."""

from dataclasses import dataclass

import autograd.numpy as anp

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array


@dataclass(frozen=True)
class LogisticSelectivity:
    """s(L) = 1 / (1 + exp((l50 - L) / width)), with all lengths in cm."""

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The priors centre on the length of the small fish in the catch."""
        return [
            Parameter("l50_cm", "cm", data.small_cm, prior_sd=0.7),
            Parameter("selectivity_width_cm", "cm", 0.12 * data.small_cm, prior_sd=1.0),
        ]

    def at(self, length_cm: Array, values: Values, data: RiverData) -> Array:
        """The share caught at each length, relative to the longest fish."""
        shortfall = (values.l50_cm - length_cm) / values.selectivity_width_cm
        return anp.exp(-anp.logaddexp(0, shortfall))
