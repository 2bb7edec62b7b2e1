"""The survey's gear, which catches fish and tags them."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.forms import Curve
from sturgeon_core.assessment._state import Array, along

CATCHABILITY = "catchability"
SELECTIVITY_SHIFT = "selectivity_shift"
EXTRA_TAG_LOSS = "extra_tag_loss"


@dataclass(frozen=True)
class Gear:
    """A fish within reach is caught with probability 1 - exp(-catchability × selectivity).

    Each year has its own catchability, which includes that year's effort.
    """

    selectivity: Curve

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Only the checks shift the selectivity, or add to the known tag loss."""
        years = list(data.years)
        catchability = np.maximum(data.tags.caught, 0.5) / data.rough_abundance
        return [
            *self.selectivity.parameters(data),
            Parameter(CATCHABILITY, "per survey", catchability, prior_sd=2.5, labels=years),
            Parameter(
                SELECTIVITY_SHIFT,
                "",
                np.ones(len(years)),
                prior_sd=3.0,
                labels=years,
                is_fixed=True,
            ),
            Parameter(
                EXTRA_TAG_LOSS, "per year", 0.0, prior_sd=0.2, link="identity", is_fixed=True
            ),
        ]

    def capture_probability(self, values: Values, data: RiverData) -> Array:
        """By year and length, for a fish that is within reach."""

        def shifted() -> Array:
            length_cm = data.classes.centres / values[SELECTIVITY_SHIFT][:, None]
            return self.selectivity.at(length_cm, values, data)

        selectivity = values.remember("selectivity by year", shifted)
        catchability = values[CATCHABILITY] * data.tags.is_sampled
        return along(1 - anp.exp(-catchability[:, None] * selectivity), "year", "length")

    def tag_retention(self, values: Values, data: RiverData) -> Array:
        """The share of tagged fish that keep a tag for a year."""
        return anp.exp(-data.tag_loss - values[EXTRA_TAG_LOSS])
