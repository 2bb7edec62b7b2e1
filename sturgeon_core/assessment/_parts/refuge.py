"""Fish that spend spells of years where the survey does not go."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array


@dataclass(frozen=True)
class Refuge:
    """Two states, present and away, in which fish grow and die alike.

    Each year the share `refuge_mixing` of the fish choose afresh, and `share_away` of those
    choose the refuge. So a fish leaves with probability mixing × away, and returns with
    probability mixing × (1 - away).
    """

    name: ClassVar[str] = "refuge"
    states: ClassVar[tuple[str, ...]] = ("present", "away")
    by_sex: ClassVar[bool] = False
    infers_sex: ClassVar[bool] = False

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Fish that never mix would leave no trace in the tags, so the priors lean against them."""
        return [
            Parameter("share_away", "", 0.3, prior_sd=1.0, link="logit"),
            Parameter("refuge_mixing", "share a year", 0.4, prior_sd=1.0, link="logit"),
        ]

    def starts(self, data: RiverData) -> list[dict[str, float]]:
        """The priors, and a large refuge that fish seldom leave."""
        return [{}, {"share_away": 0.6, "refuge_mixing": 0.1}]

    def entering(self, values: Values) -> Array:
        """Young fish are divided as the old are."""
        return np.array([1, 0]) + np.array([-1, 1]) * values.share_away

    def transition(self, values: Values, data: RiverData) -> Array:
        """The same for both sexes, and at every length."""
        staying = (1 - values.refuge_mixing) * np.eye(2)
        choosing = values.refuge_mixing * self.entering(values)
        return (staying + choosing)[None, :, :, None]

    def durations(self, values: Values) -> dict[str, Array]:
        """The mean length of a spell in each state."""
        leaving = values.refuge_mixing * values.share_away
        returning = values.refuge_mixing * (1 - values.share_away)
        return {"present": 1 / leaving, "away": 1 / returning}
