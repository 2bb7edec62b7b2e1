"""Extra deaths in some years, which are not expected to recur."""

from dataclasses import dataclass

import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array


@dataclass(frozen=True)
class DieOff:
    """A share of the fish of every size die, between the surveys of the years `before` and `after`."""

    before: int
    after: int

    @property
    def name(self) -> str:
        """That of its parameter."""
        return f"die_off {self.before}-{self.after}"

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The share that dies, beyond the usual deaths."""
        return [Parameter(self.name, "share", 0.25, prior_sd=1.5, link="logit")]

    def is_under_way(self, data: RiverData) -> np.ndarray:
        """The years whose surveys it follows."""
        return (data.years >= self.before) & (data.years < self.after)

    def survival(self, values: Values, data: RiverData) -> Array:
        """By year. It is spread evenly over its years."""
        return (1 - values[self.name]) ** (self.is_under_way(data) / (self.after - self.before))
