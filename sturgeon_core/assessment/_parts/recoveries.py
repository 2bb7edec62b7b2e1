"""Tagged fish that are found dead."""

from dataclasses import dataclass

import numpy as np

from sturgeon_core.assessment._captures import DEAD
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array, along

RECOVERY_PROBABILITY = "recovery_probability"


@dataclass(frozen=True)
class Recoveries:
    """A share of each year's natural deaths is found. Its logit is a random walk.

    Carcasses are taken to be sought from the year of the first find to that of the last.
    """

    def parameters(self, data: RiverData) -> list[Parameter]:
        """None, without any finds."""
        is_sought = _is_sought(data)
        if not is_sought.any():
            return []
        return [
            Parameter(
                RECOVERY_PROBABILITY,
                "",
                np.full(len(data.years), 0.05),
                prior_sd=5.0,
                link="logit",
                labels=list(data.years),
                is_fixed=~is_sought,
                steps=np.diff(np.eye(len(data.years))[is_sought], axis=0),
            )
        ]

    def probability(self, values: Values, data: RiverData) -> Array:
        """By year, for a fish that dies after that year's survey."""
        is_sought = _is_sought(data)
        if not is_sought.any():
            return 0.0
        return along(values[RECOVERY_PROBABILITY] * is_sought, "year")


def _is_sought(data: RiverData) -> np.ndarray:
    found = np.r_[data.counts.events(DEAD).sum(axis=1)[1:], 0]
    return (found.cumsum() > 0) & (found[::-1].cumsum()[::-1] > 0)
