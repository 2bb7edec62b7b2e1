"""Natural mortality that varies from year to year."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array

MORTALITY_DEVIATIONS = "mortality_deviations"
_RECENT_YEARS = 5


@dataclass(frozen=True)
class YearlyMortality:
    """The log of mortality is a random walk. The usual rate is its level over the last five years."""

    def parameters(self, data: RiverData) -> list[Parameter]:
        """One for the interval after each survey but the last."""
        intervals = len(data.years) - 1
        return [
            Parameter(
                MORTALITY_DEVIATIONS,
                "",
                np.zeros(intervals),
                prior_sd=3.0,
                link="identity",
                labels=list(data.years[:-1]),
                steps=np.diff(np.eye(intervals), axis=0),
            )
        ]

    def ratio(self, values: Values, data: RiverData) -> Array:
        """By year, mortality over the usual rate."""
        deviations = values[MORTALITY_DEVIATIONS]
        from_usual = deviations - anp.mean(deviations[-_RECENT_YEARS:])
        return anp.exp(anp.concatenate([from_usual, np.zeros(1)]))
