"""Whether a fish is within the survey's reach: what a form must offer, and the simplest form."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array

IMMATURE = "immature"  # the name of any state whose fish have never yet been within reach


class Availability(Protocol):
    """States that fish pass among from year to year. The survey catches only those in the first."""

    @property
    def name(self) -> str:
        """Its value in a river file's `availability`."""

    @property
    def states(self) -> tuple[str, ...]:
        """The name of each state."""

    @property
    def by_sex(self) -> bool:
        """Whether the sexes differ, and so must be kept apart."""

    @property
    def infers_sex(self) -> bool:
        """Whether they are told apart by their recaptures, for want of a record."""

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Its parameters, with their units, links and priors."""

    def starts(self, data: RiverData) -> list[dict[str, float]]:
        """Values from which to search, where there may be several optima. {} is the priors."""

    def entering(self, values: Values) -> Array:
        """The share of the young fish that start in each state."""

    def transition(self, values: Values, data: RiverData) -> Array:
        """Probabilities by sex, state now, state next year and length; or None, with one state."""

    def durations(self, values: Values) -> dict[str, Array]:
        """The mean years that describe it to a reader, by what they measure."""


@dataclass(frozen=True)
class AlwaysPresent:
    """Every fish is within reach of every survey."""

    name: ClassVar[str] = "always"
    states: ClassVar[tuple[str, ...]] = ("present",)
    by_sex: ClassVar[bool] = False
    infers_sex: ClassVar[bool] = False

    def parameters(self, data: RiverData) -> list[Parameter]:
        """It has none."""
        return []

    def starts(self, data: RiverData) -> list[dict[str, float]]:
        """One is enough."""
        return [{}]

    def entering(self, values: Values) -> Array:
        """All fish start in the one state."""
        return np.ones(1)

    def transition(self, values: Values, data: RiverData) -> None:
        """No fish changes its state."""

    def durations(self, values: Values) -> dict[str, Array]:
        """It has none."""
        return {}
