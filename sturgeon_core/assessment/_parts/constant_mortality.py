"""Natural mortality that is the same at every length."""

from dataclasses import dataclass

import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array

NATURAL_MORTALITY = "natural_mortality"


@dataclass(frozen=True)
class ConstantMortality:
    """M(L) = M, an instantaneous yearly rate."""

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The prior spans the rates of long-lived and of short-lived fish."""
        return [Parameter(NATURAL_MORTALITY, "per year", 0.1, prior_sd=1.5)]

    def at(self, length_cm: Array, values: Values, data: RiverData) -> Array:
        """The rate at each length."""
        return values.natural_mortality * np.ones_like(length_cm)
