"""Fish that only pass through: one survey may catch them, and no later one can."""

from dataclasses import dataclass

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array

TRANSIENTS = "transients"


@dataclass(frozen=True)
class Transients:
    """Each survey meets them in a ratio to the resident fish, which tilts with length.

    They are no part of the stock that is counted.
    """

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The ratio at the median length caught, and its own ratio at the large length."""
        return [
            Parameter(TRANSIENTS, "per resident", 0.1, prior_sd=2.0),
            Parameter("transient_tilt", "", 1.0, prior_sd=0.7),
        ]

    def per_resident(self, values: Values, data: RiverData) -> Array:
        """By length."""
        tilt = values.transient_tilt ** data.relative_length(data.classes.centres)
        return values[TRANSIENTS] * tilt
