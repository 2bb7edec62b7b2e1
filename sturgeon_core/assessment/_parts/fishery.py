"""The harvest, beyond the fish that the survey itself removes."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array


@dataclass(frozen=True)
class Fishery:
    """A year's exploitation is given, or found from its catch, or shared with other blank years."""

    def parameters(self, data: RiverData) -> list[Parameter]:
        """A rate for each year with a catch, and one for each spell without a record."""
        harvest = data.harvest
        usual_kg = np.interp(data.median_cm, data.classes.centres, harvest.weight_kg)
        catch = (harvest.number + harvest.kg / usual_kg)[harvest.is_counted]
        return [
            Parameter(
                "fishing_mortality",
                "per year",
                np.minimum(2 * catch / data.rough_abundance, 0.5),
                prior_sd=3.0,
                labels=list(data.years[harvest.is_counted]),
            ),
            Parameter(
                "unrecorded_exploitation",
                "share a year",
                np.zeros(len(harvest.spells)),
                prior_sd=0.2,
                link="identity",
                labels=[f"from {data.years[spell][0]}" for spell in harvest.spells],
            ),
        ]

    def exploitation(self, values: Values, data: RiverData) -> Array:
        """The share of the slot that is harvested in each year."""
        harvest = data.harvest
        exploitation = harvest.rate
        if harvest.is_counted.any():
            counted_years = np.eye(len(data.years))[harvest.is_counted]
            exploitation = exploitation + (1 - anp.exp(-values.fishing_mortality)) @ counted_years
        if harvest.spells:
            exploitation = exploitation + values.unrecorded_exploitation @ harvest.gaps
        return exploitation
