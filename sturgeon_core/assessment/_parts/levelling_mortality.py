"""Natural mortality that falls as fish grow, and levels off."""

from dataclasses import dataclass

import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.constant_mortality import ConstantMortality
from sturgeon_core.assessment._parts.length_mortality import MORTALITY_EXPONENT, LengthMortality
from sturgeon_core.assessment._state import Array

_SHORTEST = 0.5  # of the small fish's length. Hardly any shorter ones are tagged


@dataclass(frozen=True)
class LevellingMortality(LengthMortality):
    """M(L) = M × (floor + (1 - floor) × (median length caught / L) ^ exponent), a yearly rate."""

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The floor is the rate of the largest fish, as a share of that at the median length."""
        return [
            *ConstantMortality().parameters(data),
            Parameter(MORTALITY_EXPONENT, "", 1.0, prior_sd=2.0, link="identity"),
            Parameter("mortality_floor", "", 0.5, prior_sd=1.5, link="logit"),
        ]

    def at(self, length_cm: Array, values: Values, data: RiverData) -> Array:
        """The rate at each length."""
        relative_length = np.maximum(length_cm, _SHORTEST * data.small_cm) / data.median_cm
        floor = values.mortality_floor
        by_size = relative_length ** -values[MORTALITY_EXPONENT]
        return values.natural_mortality * (floor + (1 - floor) * by_size)
