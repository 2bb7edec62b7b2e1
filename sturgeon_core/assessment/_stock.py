"""The tagged and the untagged fish, year by year."""

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment import _year
from sturgeon_core.assessment._fates import Fates
from sturgeon_core.assessment._memo import remembered
from sturgeon_core.assessment._state import HATCHERY, Array, along, pooled, total_by
from sturgeon_core.assessment._tallies import StateTallies
from sturgeon_core.assessment._year_classes import TRACE, YearClasses


class Stock(YearClasses):
    """Numbers at each survey, and the untagged fish that it should catch."""

    @property
    def tags(self) -> StateTallies:
        """The captures, on this model's axes."""
        return self.data.counts.catch(self.model.sexes.are_tallied)

    @property
    def fates(self) -> Fates:
        """What next became of the tagged fish."""
        return self.data.counts.fates(self.model.sexes.are_tallied, bool(self.model.transients))

    def as_tallied(self, fish: Array) -> Array:
        """Fish with the classes of catchability pooled, and the sexes too if the captures are."""
        if self.model.sexes.are_inferred:
            return pooled(fish, "sex", "catchability")
        return pooled(fish, "catchability")

    def _shared_like(self, fish: Array) -> Array:
        """Factors that divide each tally among the kinds of fish that it pools, as these are."""
        return fish / self.as_tallied(fish)

    def _advance(self, start: Array, survival: Array, added: Array) -> Array:
        factors = self.growth_by_period, self.transition, self.movement
        return _year.advance(start, survival, added, *factors, periods=self.periods)

    @remembered
    def slot(self) -> Array:
        """By length alone: the share open to harvest. Without limits, the survey's sizes."""
        slot = self.data.harvest.slot
        return self.vulnerability if slot is None else slot

    @remembered
    def survival(self) -> Array:
        """The share that survives from each survey to the next."""
        if not self.data.harvest.is_fished:
            return self.natural_survival
        escaping = _year.escaping_harvest(along(self.exploitation, "year"), self.slot)
        return self.natural_survival * escaping

    @remembered
    def killed_by_survey(self) -> Array:
        """The share of the fish that each survey removes."""
        if not self.tags.killed_share.any():
            return 0.0
        return self.capture_probability * self.tags.killed_share

    # Fish from elsewhere

    @remembered
    def _immigration(self) -> Array:
        """The arrivals of each year, for each fish at its survey."""
        if not self.model.immigration:
            return 0.0
        return self.survival * self.model.immigration.by_year(self.values, self.data)

    @remembered
    def _expected_stock(self) -> Array:
        """All fish, reckoned without the tags, which themselves depend on this."""
        entering = self.entering + self.stocked
        renewal = self.survival * (1 - self.killed_by_survey) + self._immigration
        return self._advance(self.initial[0], renewal, entering * renewal)[:-1] + entering

    @remembered
    def immigrants(self) -> Array:
        """Those that arrive after each survey, at the lengths that they had at it."""
        return self._immigration * self._expected_stock if self.model.immigration else 0.0

    @remembered
    def _transients(self) -> Array:
        if not self.model.transients:
            return 0.0
        return self._expected_stock * self.model.transients.per_resident(self.values, self.data)

    @remembered
    def resident_share(self) -> Array:
        """The share of the fish first caught that do not merely pass through."""
        residents = self._caught(self._never_tagged) + TRACE
        return residents / (residents + self._caught(self._transients))

    # Tagged fish

    def _caught(self, fish: Array) -> Array:
        return anp.maximum(pooled(fish * self.capture_probability, "availability"), 0)

    @remembered
    def _never_tagged(self) -> Array:
        """The untagged fish but for those that shed a tag, whose number depends on this."""
        return self._untagged_with(shedding=0.0)

    @remembered
    def kinds_caught(self) -> Array:
        """How the fish of each tally divide among the classes of catchability, and inferred sexes."""
        shares = np.ones((1,) * 7)
        if self.model.unequal_catchability:
            shares = self._caught(self.class_shares) + TRACE * self.class_shares
        if self.model.sexes.are_inferred:
            shares = shares * along(self.steady_wild_stock * self.share_present, "sex", "length")
        return self._shared_like(shares)

    @remembered
    def unsized_shares(self) -> Array:
        """A fish without a length is of the sizes and kinds expected in that year's untagged catch."""
        caught = self._caught(self._never_tagged) + TRACE
        return caught / pooled(self.as_tallied(caught), "length")

    @remembered
    def released(self) -> Array:
        """The resident fish that each survey puts back with a tag."""
        tags = self.tags
        released = (tags.released - tags.unsized) * self.kinds_caught
        if tags.unsized.any():
            released = released + pooled(tags.unsized, "length") * self.unsized_shares
        if self.model.transients:
            zones = tags.released.shape[4]
            new_fish = along(self.fates.released[:, :, :, zones : 2 * zones], *_TALLIED)
            new_share = new_fish / np.maximum(tags.released, TRACE)
            released = released * (1 - new_share * (1 - self.resident_share))
        return released * self.is_present

    @remembered
    def stocked(self) -> Array:
        """The hatchery fish that were tagged before release, and live to meet the usual mortality."""
        fates = self.fates
        if not fates.has_stocked:
            return 0.0
        released = along(fates.released[:, :, :, -1:], *_TALLIED)
        unsized = along(fates.unsized[:, :, :, -1:], *_TALLIED)
        sexes = self._shared_like(self.release_lengths + TRACE)
        lengths = self.release_lengths / pooled(self.as_tallied(self.release_lengths), "length")
        fish = (
            anp.dot((released - unsized) * sexes, self.release_growth)
            + pooled(unsized, "length") * lengths
        )
        states = self.entering_states[:, :, HATCHERY:] * self.class_shares
        return fish * states * self.surviving_release

    @remembered
    def tagged_and_next(self) -> Array:
        """Fish with tags at each survey, and a year after the last, before that year's releases.

        Those that a survey catches count again only if it releases them.
        """
        survival = self.survival * self.tag_retention
        uncaught = survival * (1 - self.capture_probability)
        added = survival * (self.released + self.stocked)
        return self._advance(np.zeros(anp.shape(added)[1:]), uncaught, added)

    @remembered
    def tagged(self) -> Array:
        """Fish with tags at each survey."""
        return self.tagged_and_next[:-1]

    # Untagged fish

    @remembered
    def _shedding(self) -> Array:
        """The fish that lose their tags in each year, and survive it."""
        at_large = self.tagged * (1 - self.capture_probability) + self.released + self.stocked
        return at_large * self.survival * (1 - self.tag_retention)

    @remembered
    def _staying_untagged(self) -> Array:
        """The share of the untagged fish that are alive and still untagged a year later."""
        tagged_or_killed = self.capture_probability * self.tags.leaving
        return self.survival * (1 - tagged_or_killed)

    @remembered
    def untagged(self) -> Array:
        """Fish without tags at each survey, including any that have lost theirs."""
        return self._untagged_with(self._shedding)

    def _untagged_with(self, shedding: Array) -> Array:
        survival = self._staying_untagged
        added = self.entering * survival + shedding + self.immigrants
        return self._advance(self.initial[0], survival, added)[:-1] + self.entering

    @remembered
    def first_captures(self) -> Array:
        """The untagged fish that each survey should catch."""
        return self._caught(self.untagged + self._transients)

    @remembered
    def numbers(self) -> Array:
        """All resident fish at each survey."""
        return self.tagged + self.untagged + self.stocked

    def by_length(self) -> Array:
        """The same by year, origin and length alone."""
        return total_by(self.numbers, "year", "origin", "length")


_TALLIED = ("year", "sex", "origin", "zone", "length")
