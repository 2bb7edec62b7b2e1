"""Natural mortality that falls as fish grow."""

from dataclasses import dataclass

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.constant_mortality import ConstantMortality
from sturgeon_core.assessment._state import Array

MORTALITY_EXPONENT = "mortality_exponent"


@dataclass(frozen=True)
class LengthMortality(ConstantMortality):
    """M(L) = M × (median length caught / L) ^ exponent, an instantaneous yearly rate."""

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The exponent's prior lies between a constant rate and one inverse to length."""
        exponent = Parameter(MORTALITY_EXPONENT, "", 0.5, prior_sd=0.5, link="identity")
        return [*super().parameters(data), exponent]

    def at(self, length_cm: Array, values: Values, data: RiverData) -> Array:
        """The rate at each length."""
        relative_length = length_cm / data.median_cm
        return values.natural_mortality * relative_length**-values.mortality_exponent
