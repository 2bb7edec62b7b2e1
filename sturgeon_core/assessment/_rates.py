"""What a model and its parameters say happens to a fish in a year."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values, remembered
from sturgeon_core.assessment._model import Model
from sturgeon_core.assessment._state import PRESENT, Array, along
from sturgeon_core.models._checks import Floats

_LEAST_NET = 0.1  # of mortality, so that a stock cannot grow without end on its immigrants


@dataclass(frozen=True, eq=False, repr=False)
class Rates:
    """Each array is computed when it is first wanted, and has all the `AXES` unless it says otherwise."""

    data: RiverData
    model: Model
    values: Values

    @remembered
    def periods(self) -> tuple[int, ...]:
        """Each year's period of growth."""
        return self.model.growth.periods(self.data)

    @remembered
    def growth_by_period(self) -> Array:
        """By period, sex, length now and length a year later."""
        size = self.model.sexes.relative_size(self.values)
        return self.model.growth.matrix(size, self.values, self.data)

    @remembered
    def growth(self) -> Array:
        """The same in the last period alone."""
        return self.growth_by_period[-1]

    @remembered
    def past_growth(self) -> Array:
        """The same in the first, which also stands for the years before the surveys."""
        return self.growth_by_period[0] if any(self.periods) else self.growth

    @remembered
    def transition(self) -> Array:
        """By sex, availability now, availability a year later and length; or None."""
        return self.model.availability.transition(self.values, self.data)

    @remembered
    def movement(self) -> Array:
        """By zone now, zone a year later and any length; or None."""
        return self.model.zones.movement(self.values, self.data)

    @remembered
    def is_present(self) -> Array:
        """1 in the state that the survey reaches, and 0 in the others."""
        return along(np.eye(len(self.model.availability.states))[PRESENT], "availability")

    @remembered
    def usual_mortality(self) -> Array:
        """The instantaneous yearly rate of natural deaths, in an ordinary recent year."""
        return self.model.deaths.usual(self.values, self.data)

    @remembered
    def usual_survival(self) -> Array:
        """The share that survives such a year, without fishing."""
        return anp.exp(-self.usual_mortality)

    @remembered
    def natural_survival(self) -> Array:
        """The share that would survive each year, without fishing."""
        return self.model.deaths.survival(self.values, self.data)

    def natural_mortality(self) -> Array:
        """By origin alone: the usual rate at the median length caught."""
        return self.mortality_by_length @ self.data.median_class

    @property
    def mortality_by_length(self) -> Array:
        """The usual rate, by origin and length alone."""
        return anp.reshape(self.usual_mortality, (self.data.origins, -1))

    @property
    def net_mortality(self) -> Array:
        """The same, less the last year's immigrants. They never make good all of the losses."""
        mortality = self.mortality_by_length
        if not self.model.immigration:
            return mortality
        arriving = anp.log1p(self.model.immigration.rate(self.values, self.data))
        return anp.maximum(mortality - arriving, _LEAST_NET * mortality)

    @remembered
    def exploitation(self) -> Array:
        """By year alone: the share of the slot that is harvested."""
        return self.model.fishery.exploitation(self.values, self.data)

    @remembered
    def tag_retention(self) -> Array:
        """The share of tagged fish that keep a tag for a year."""
        return self.model.gear.tag_retention(self.values, self.data)

    @remembered
    def selectivity_by_year(self) -> Array:
        """By year, gear and length alone, for fish that are within reach."""
        return self.model.gear.selectivity_by_year(self.values, self.data)

    @remembered
    def catchability(self) -> Array:
        """By year, gear and zone alone."""
        return self.model.gear.catchability(self.values, self.data)

    @remembered
    def main_selectivity(self) -> Array:
        """By length alone: that of the gear for the largest fish, after any change."""
        of_gear = self.data.by_gear[0]
        return self.model.selectivity.at(self.data.classes.centres, self.values, of_gear)

    @remembered
    def selectivity(self) -> Array:
        """By length alone: that of the whole survey, with each gear, zone and year by its catchability."""
        model = self.model
        if not (self.data.gears or model.selectivity_changes or model.zones.zone_selectivity):
            return self.main_selectivity
        return anp.sum(self.rate_by_gear, axis=(0, 1, 2)) / anp.sum(self.catchability)

    @remembered
    def selectivity_by_zone(self) -> Array:
        """By year, gear, zone and length alone."""
        relative = self.model.zones.relative_selectivity(self.values, self.data)
        return self.selectivity_by_year[:, :, None] * relative

    @remembered
    def rate_by_gear(self) -> Array:
        """The instantaneous rate of capture, by year, gear, zone and length alone."""
        return self.catchability[..., None] * self.selectivity_by_zone

    @property
    def class_shares(self) -> Floats:
        """The share of the fish in each class of catchability."""
        classes = self.model.unequal_catchability
        return along(np.array(classes.shares if classes else [1.0]), "catchability")

    @remembered
    def relative_catchability(self) -> Array:
        """That of each class."""
        classes = self.model.unequal_catchability
        return along(classes.relative(self.values), "catchability") if classes else 1.0

    @remembered
    def capture_probability(self) -> Array:
        """A fish's probability of being caught in each survey."""
        rate = along(anp.sum(self.rate_by_gear, axis=1), "year", "zone", "length")
        return (1 - anp.exp(-rate * self.relative_catchability)) * self.is_present

    @remembered
    def detection_probability(self) -> Array:
        """A tagged fish's probability of passing an antenna in each year."""
        antennas = self.model.antennas
        probability = antennas.probability(self.relative_catchability, self.values, self.data)
        return probability * self.is_present
