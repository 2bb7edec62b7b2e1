"""A change in the sizes that the survey selects, where no gear on record explains it."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array
from sturgeon_core.models._checks import Floats


@dataclass(frozen=True)
class SelectivityChange:
    """Selectivity moves at an even pace from its form in the year `before` to that in the year `after`.

    The earlier form is s(L / shift) × exp(b₁u + b₂u²), where s is the later one and u is the
    relative length. With consecutive years, that is a sudden change.
    """

    before: int
    after: int

    @property
    def shift_name(self) -> str:
        """That of its parameter for the earlier lengths over the later."""
        return f"selectivity_shift {self.before}-{self.after}"

    @property
    def bend_name(self) -> str:
        """That of b₁ and b₂."""
        return f"selectivity_bend {self.before}-{self.after}"

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The priors centre on no change."""
        labels = ("linear", "quadratic")
        return [
            Parameter(self.shift_name, "", 1.0, prior_sd=0.5),
            Parameter(self.bend_name, "", np.zeros(2), 2.0, link="identity", labels=labels),
        ]

    def still_to_come(self, data: RiverData) -> Floats:
        """By year: the share of the change that has not yet happened."""
        return np.interp(data.years, [self.before, self.after], [1.0, 0.0])

    def shift(self, values: Values, data: RiverData) -> Array:
        """By year."""
        return values[self.shift_name] ** self.still_to_come(data)

    def factor(self, values: Values, data: RiverData) -> Array:
        """By year and length."""
        u = data.relative_length(data.classes.centres)
        bend = values[self.bend_name] @ np.array([u, u**2])
        return anp.exp(self.still_to_come(data)[:, None] * bend)
