"""The stock that a model and its parameters imply, year by year."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment import _year
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._length_classes import UNSIZED
from sturgeon_core.assessment._memo import Values, remembered
from sturgeon_core.assessment._model import Model
from sturgeon_core.assessment._state import HATCHERY, PRESENT, WILD, Array, along, sliced, total_by
from sturgeon_core.assessment._tallies import StateTallies

_LIFETIME = 80  # years over which a year class shows where fish of each length are
_TRACE = 1e-9  # fish per recruit, so that a share is defined at lengths that no fish reaches


@dataclass(frozen=True, eq=False, repr=False)
class Population:
    """Each array is computed when it is first wanted.

    Arrays run by year, sex, origin, availability and length, unless they say otherwise.
    """

    data: RiverData
    model: Model
    values: Values

    @property
    def tags(self) -> StateTallies:
        """The captures, on this model's axes."""
        return self.data.tallies(by_sex=self.model.sexes.are_tallied)

    # The processes

    @remembered
    def growth(self) -> Array:
        """By sex, length now and length a year later."""
        size = self.model.sexes.relative_size(self.values)
        return self.model.growth.matrix(size, self.values, self.data)

    @remembered
    def transition(self) -> Array:
        """By sex, availability now, availability a year later and length; or None."""
        return self.model.availability.transition(self.values, self.data)

    @remembered
    def is_present(self) -> Array:
        """1 in the state that the survey reaches, and 0 in the others."""
        return along(np.eye(len(self.model.availability.states))[PRESENT], "availability")

    @remembered
    def usual_mortality(self) -> Array:
        """The instantaneous yearly rate of natural deaths, as it is in the last year."""
        return self.model.deaths.usual(self.values, self.data)

    @remembered
    def usual_survival(self) -> Array:
        """The share that survives such a year, without fishing."""
        return anp.exp(-self.usual_mortality)

    @remembered
    def natural_survival(self) -> Array:
        """The share that would survive each year, without fishing."""
        return anp.exp(-self.model.deaths.by_year(self.values, self.data))

    @remembered
    def exploitation(self) -> Array:
        """By year alone: the share of the slot that is harvested."""
        return self.model.fishery.exploitation(self.values, self.data)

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
    def tag_retention(self) -> Array:
        """The share of tagged fish that keep a tag for a year."""
        return self.model.gear.tag_retention(self.values, self.data)

    @remembered
    def selectivity(self) -> Array:
        """By length alone: the gear's, for fish that are within reach."""
        return self.model.selectivity.at(self.data.classes.centres, self.values, self.data)

    @remembered
    def capture_probability(self) -> Array:
        """A fish's probability of being caught in each survey."""
        return self.model.gear.capture_probability(self.values, self.data) * self.is_present

    # A year class

    def yearlings(self, origin: int = WILD) -> Array:
        """The shares of fish of age 1, by sex and length."""

        def compute() -> Array:
            size = 1.0
            if origin == HATCHERY:
                size = self.model.stocking.relative_size(self.values, self.data)
            lengths = self.model.recruitment.lengths(self.values, self.data, size)
            return self.model.sexes.shares(self.values)[:, None] * lengths

        return self.values.remember(("yearlings", origin), compute)

    def year_class_by_sex(self, ages: int, origin: int = WILD) -> Array:
        """The shares of a year class by age from 1, sex and length, if none of it died."""
        return self.values.remember(
            ("year class", ages, origin),
            lambda: _year.follow(self.yearlings(origin), ages, 1.0, self.growth),
        )

    def year_class(self, ages: int, origin: int = WILD) -> Array:
        """The same by age and length alone."""
        return anp.sum(self.year_class_by_sex(ages, origin), axis=1)

    def _as_entering(self, young: Array) -> Array:
        """Young fish by sex and length, shared among the states of availability."""
        shares = self.model.availability.entering(self.values)
        return along(young, "sex", "length") * along(shares, "availability")

    @remembered
    def steady_shares(self) -> Array:
        """How a steady, unfished stock's fish of each sex and length are divided among the states."""
        if self.transition is None:
            return along(np.ones(1), "availability")
        cohort = self._one_recruit[0]
        survival = self.usual_survival[0, :, :1]
        by_age = _year.follow(cohort, _LIFETIME, survival, self.growth, self.transition)
        fish = anp.sum(by_age, axis=0, keepdims=True) + _TRACE
        return fish / anp.sum(fish, axis=3, keepdims=True)

    @remembered
    def steady_stock(self) -> Array:
        """The fish that one recruit a year sustains without fishing, for each origin that recruits."""
        origins = self.data.recruited_origins
        survival = self.usual_survival[0, :, :origins, 0]
        fish = _year.equilibrium(self.yearlings()[:, None], survival, self.growth[:, None])
        return along(fish, "sex", "origin", "length")

    @remembered
    def share_present(self) -> Array:
        """By sex and length: the share of a steady stock that is within reach."""
        return self.steady_shares[0, :, WILD, PRESENT]

    @remembered
    def vulnerability(self) -> Array:
        """By length alone: selectivity times the share within reach, with a maximum of 1."""
        caught = self.selectivity
        if self.transition is not None:
            fish = self.steady_stock[0, :, WILD, 0] + _TRACE
            caught = caught * anp.sum(fish * self.share_present, axis=0) / anp.sum(fish, axis=0)
        return caught / anp.max(caught)

    # The fish

    @remembered
    def recruits(self) -> Array:
        """By year and origin alone: fish of age 1, other than recorded releases."""
        return self.model.recruitment.numbers(self.values)

    @remembered
    def past_recruits(self) -> Array:
        """By origin and length alone: the steady recruitment that gives the first year's fish."""
        return self.model.initial_stock.past_recruits(self.recruits[0], self.values, self.data)

    @remembered
    def release_cohort(self) -> Array:
        """A release in each year from its own, for one fish that survives its first year."""
        assert self.data.releases is not None
        years = max(self.data.years[0] - self.data.releases.index.min(), 1) + 1
        released = self._as_entering(self.year_class_by_sex(self.data.release_age, HATCHERY)[-1])
        survival = self.usual_survival[0, :, HATCHERY:]
        cohort = _year.follow(released[0], years, survival, self.growth, self.transition)
        return cohort / anp.sum(cohort[1])

    @remembered
    def _one_recruit(self) -> Array:
        """Its shares by sex, availability and length."""
        return self._as_entering(self.yearlings())

    @remembered
    def entering(self) -> Array:
        """The recruits and releases of each year."""
        recruits = along(self.recruits, "year", "origin") * self._one_recruit
        if self.data.releases is None:
            return recruits
        is_that_year = self.data.releases.index.to_numpy()[:, None] == self.data.years
        survivors = self.model.stocking.survivors(self.values, self.data) @ is_that_year
        releases = along(survivors, "year") * self.release_cohort[:1]
        return anp.concatenate([recruits, releases], axis=2)

    @remembered
    def _older_per_recruit(self) -> Array:
        """A steady stock without its yearlings."""
        return (self.steady_stock - along(self.yearlings(), "sex", "length")) * self.steady_shares

    @remembered
    def initial(self) -> Array:
        """The fish of the first year, other than those that enter then."""
        fish = self._older_per_recruit * along(self.past_recruits, "origin", "length")
        if self.data.releases is None:
            return fish
        years_ago = self.data.years[0] - self.data.releases.index.to_numpy()
        is_that_old = years_ago[:, None] == np.arange(1, len(self.release_cohort))
        survivors = self.model.stocking.survivors(self.values, self.data) @ is_that_old
        stocked = along(survivors, "year") * self.release_cohort[1:]
        return anp.concatenate([fish, anp.sum(stocked, axis=0, keepdims=True)], axis=2)

    @remembered
    def released(self) -> Array:
        """The fish that each survey puts back with a tag, before any axis of availability."""
        if not self.tags.unsized.any():
            return self._sized_releases
        return self._sized_releases + self._unsized_releases

    @remembered
    def released_as_tallied(self) -> Array:
        """The same, with the fish that have no length in the class `UNSIZED`."""
        if not self.tags.unsized.any():
            return self._sized_releases
        unsized = anp.sum(self._unsized_releases, axis=-1, keepdims=True)
        return self._sized_releases + unsized * self._is_unsized_class

    @remembered
    def _sized_releases(self) -> Array:
        released = self.tags.released - self.tags.unsized
        if not self.model.sexes.are_inferred:
            return released
        present = (self.steady_stock[0, :, WILD, 0] + _TRACE) * self.share_present
        return released * along(present / anp.sum(present, axis=0), "sex", "length")

    @remembered
    def _unsized_releases(self) -> Array:
        """Fish without a length are of the sizes expected among that year's untagged catch.

        Those that shed a tag are left out of that, since their number depends on this.
        """
        untagged = self._untagged_with(shedding=0.0)
        caught = anp.sum(untagged * self.capture_probability, axis=3, keepdims=True)
        caught = anp.maximum(caught, 0) + _TRACE
        everyone = anp.sum(self.as_tallied(caught), axis=-1, keepdims=True)
        return self.tags.unsized.sum(axis=-1, keepdims=True) * caught / everyone

    @property
    def _is_unsized_class(self) -> np.ndarray:
        return np.arange(self.data.classes.count) == UNSIZED

    @remembered
    def tagged_and_next(self) -> Array:
        """Fish with tags at each survey, and a year after the last.

        Those that a survey catches count again only if it releases them.
        """
        survival = self.survival * self.tag_retention
        released = self.released * self.is_present
        uncaught = survival * (1 - self.capture_probability)
        none = np.zeros(anp.shape(released)[1:])
        return _year.advance(none, uncaught, survival * released, self.growth, self.transition)

    @remembered
    def tagged(self) -> Array:
        """Fish with tags at each survey."""
        return self.tagged_and_next[:-1]

    @remembered
    def _shedding(self) -> Array:
        """The fish that lose their tags in each year, and survive it."""
        released = self.released * self.is_present
        at_large = self.tagged * (1 - self.capture_probability) + released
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
        added = self.entering * survival + shedding
        older = _year.advance(self.initial[0], survival, added, self.growth, self.transition)
        return older[:-1] + self.entering

    @remembered
    def first_captures(self) -> Array:
        """The untagged fish that each survey should catch."""
        caught = anp.sum(self.untagged * self.capture_probability, axis=3, keepdims=True)
        return anp.maximum(caught, 0)

    def as_tallied(self, fish: Array) -> Array:
        """Fish with sex on their second axis, pooled if the captures are."""
        return anp.sum(fish, axis=1, keepdims=True) if self.model.sexes.are_inferred else fish

    @remembered
    def numbers(self) -> Array:
        """All fish at each survey."""
        return self.tagged + self.untagged

    @remembered
    def killed_by_survey(self) -> Array:
        """The share of the fish that each survey removes."""
        return self.capture_probability * self.tags.killed_share

    @remembered
    def return_probability(self) -> Array:
        """A released fish's probability of being next caught in each year.

        It runs by year of release, sex, year of recapture, origin and length at release. The year
        is run backward, from each survey at once.
        """
        years = len(self.data.years)
        _, _, origins, _, lengths = self.tags.released.shape
        sexes = len(self.growth)
        states = len(self.model.availability.states)
        survival = (self.survival * self.tag_retention)[:, :, None]
        probability = self.capture_probability[:, :, None]
        is_that_survey = np.eye(years).reshape(years, 1, years, 1, 1, 1)
        last_to_second = np.s_[:0:-1]
        ahead = _year.advance(
            np.zeros((sexes, years, origins, states, lengths)),
            (survival * (1 - probability))[last_to_second],
            probability[last_to_second] * is_that_survey[last_to_second],
            self.growth,
            self.transition,
            backward=True,
        )
        present_at_release = sliced(ahead, np.s_[::-1, :, :, :, PRESENT])
        probability = present_at_release * survival[:, :, :, :, 0]
        return self._with_unsized(probability) if self.tags.unsized.any() else probability

    def _with_unsized(self, probability: Array) -> Array:
        """The class `UNSIZED` takes the mean over the lengths that its fish may have had."""
        fish = self._unsized_releases + (self._sized_releases + _TRACE) * self._is_unsized_class
        fish = fish[:, :, None, :, 0]
        returning = anp.sum(probability * fish, axis=-1, keepdims=True)
        mean = returning / anp.sum(fish, axis=-1, keepdims=True)
        return probability + (mean - probability) * self._is_unsized_class

    def by_length(self) -> Array:
        """All fish by year, origin and length alone."""
        return total_by(self.numbers, "year", "origin", "length")

    def natural_mortality(self) -> Array:
        """By origin alone: the usual rate at the median length caught."""
        return self.usual_mortality[0, 0, :, 0] @ self.data.median_class
