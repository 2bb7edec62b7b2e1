"""A lasting change in natural mortality, at a date that the data choose."""

from dataclasses import dataclass

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array


@dataclass(frozen=True)
class MortalityChange:
    """Until the survey of a `year`, mortality had a ratio to its later rate."""

    year: int

    @property
    def name(self) -> str:
        """That of its parameter."""
        return f"mortality_ratio until {self.year}"

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The ratio."""
        return [Parameter(self.name, "", 1.0, prior_sd=1.0)]

    def ratio(self, values: Values, data: RiverData) -> Array:
        """By year, mortality over the usual rate."""
        return values[self.name] ** (data.years < self.year).astype(float)
