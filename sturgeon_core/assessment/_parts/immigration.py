"""Untagged fish, of any size, that arrive from beyond the survey and stay."""

from dataclasses import dataclass

import autograd.numpy as anp

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array, along

IMMIGRATION = "immigration"


@dataclass(frozen=True)
class Immigration:
    """Each year's arrivals are a share of the stock's survivors, which tilts with length and time.

    A fish that loses its tag looks like one that leaves and another that arrives. So the rate
    includes any tag loss beyond that which is known.
    """

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The last year's share at the median length, its ratio at the large length, and its trend."""
        return [
            Parameter(IMMIGRATION, "share a year", 0.03, prior_sd=2.0),
            Parameter("immigration_tilt", "", 1.0, prior_sd=0.7),
            Parameter("immigration_trend", "per year", 0.0, prior_sd=0.05, link="identity"),
        ]

    def rate(self, values: Values, data: RiverData) -> Array:
        """By length, in the last year."""
        tilt = values.immigration_tilt ** data.relative_length(data.classes.centres)
        return values[IMMIGRATION] * tilt

    def by_year(self, values: Values, data: RiverData) -> Array:
        """By year and length."""
        relative = anp.exp(values.immigration_trend * (data.years - data.years[-1]))
        return along(relative, "year") * self.rate(values, data)
