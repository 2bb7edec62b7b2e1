"""The stock that a model and its parameters imply, with the prospects of each tagged fish."""

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._captures import CAPTURE, DEAD, DETECTION
from sturgeon_core.assessment._histories import Histories
from sturgeon_core.assessment._length_classes import UNSIZED
from sturgeon_core.assessment._memo import remembered
from sturgeon_core.assessment._parts.recoveries import Recoveries
from sturgeon_core.assessment._state import HATCHERY, PRESENT, Array, sliced
from sturgeon_core.assessment._stock import Stock
from sturgeon_core.assessment._year_backward import next_encounter
from sturgeon_core.assessment._year_classes import TRACE

_MOST_SURVIVING = 0.999  # of a tagged release, whose estimated survival has no ceiling of its own


class Population(Stock):
    """A stock's rates, year classes and numbers. Each array is computed when it is first wanted.

    Arrays run by year, sex, origin, catchability, zone, availability and length, unless they say
    otherwise. Those of tagged fish have a start in place of the zone and the availability: after an
    encounter in each zone; then after a first capture in each, if some fish only pass through; and
    last from a hatchery, if it tags its fish.
    """

    @property
    def histories(self) -> Histories:
        """The records, fish by fish."""
        return self.data.counts.histories(self.model.sexes.are_tallied, bool(self.model.transients))

    @property
    def _everywhere(self) -> np.ndarray:
        """1 in each year and state."""
        years, _, origins, _, zones, _, lengths = self.tags.first.shape
        states = len(self.model.availability.states)
        return np.ones(
            (years, len(self.growth), origins, self.class_shares.size, zones, states, lengths)
        )

    def _by_outcome(self, probabilities: dict[str, Array]) -> Array:
        """The probability of each event, spread over an axis of outcomes that follows the sexes."""
        outcomes = self.fates.outcomes
        zones = self.tags.first.shape[4]
        total = 0 * self._everywhere[:, :, None] * np.ones((len(outcomes), 1, 1, 1, 1, 1))
        for event, probability in probabilities.items():
            is_there = [
                (kind == event) & ((np.arange(zones) == zone) | (event == DEAD))
                for kind, zone in outcomes
            ]
            if np.any(is_there):
                total = total + probability[:, :, None] * np.reshape(
                    is_there, (-1, 1, 1, zones, 1, 1)
                )
        return total

    @remembered
    def _next_encounter(self) -> Array:
        """By year of release, sex, next year, outcome, and the rest of the axes."""
        caught = self.capture_probability
        only_detected = (1 - caught) * self.detection_probability
        recovered = Recoveries().probability(self.values, self.data)
        return next_encounter(
            (self.survival * self.tag_retention * self._everywhere)[:, :, None],
            self._by_outcome({CAPTURE: caught, DETECTION: only_detected}),
            ((1 - caught - only_detected) * self._everywhere)[:, :, None],
            self._by_outcome({DEAD: (1 - self.natural_survival) * recovered}),
            self.growth_by_period,
            self.transition,
            self.movement,
            periods=self.periods,
        )

    @remembered
    def return_probability(self) -> Array:
        """A tagged fish's probability of being next met in each year, and in each way.

        It runs by year, sex, next year, outcome, origin, catchability, start and length.
        """
        table = self._next_encounter
        if self.transition is None:
            present = anp.reshape(table, (*anp.shape(table)[:-2], -1))
        else:
            present = sliced(table, np.s_[..., PRESENT, :])
        starts = [present]
        if self.model.transients:
            starts.append(present * _for_later_years(_by_start(self.resident_share)))
        if self.fates.has_stocked:
            entering = table * self.entering_states[:, :, HATCHERY:]
            surviving = anp.minimum(_by_start(self.surviving_release), _MOST_SURVIVING)
            by_length = anp.sum(entering, axis=(-3, -2)) @ self.release_growth.T
            starts.append(by_length[..., None, :] * _for_later_years(surviving))
        probability = anp.concatenate(starts, axis=-2) if len(starts) > 1 else present
        return self._with_unsized(probability) if self.fates.unsized.any() else probability

    @remembered
    def never_met(self) -> Array:
        """Its probability of none of those, by year, sex, origin, catchability, start and length."""
        return 1 - anp.sum(self.return_probability, axis=(2, 3))

    def _for_each_start(self, after_encounter: Array, new: Array, stocked: Array) -> Array:
        """Arrays on all the axes, side by side on that of the starts."""
        everywhere = self._everywhere[..., :1, :]
        starts = [after_encounter * everywhere]
        if self.model.transients:
            starts.append(new * everywhere)
        if self.fates.has_stocked:
            starts.append(stocked * everywhere[..., :1, :, :])
        return _by_start(anp.concatenate(starts, axis=4) if len(starts) > 1 else starts[0])

    @remembered
    def _stocked_kinds(self) -> Array:
        """The shares of a release, by sex, catchability and length."""
        if not self.fates.has_stocked:
            return 1.0
        return (self.release_lengths + TRACE) * self.class_shares

    @remembered
    def new_fish(self) -> Array:
        """In proportion to the fish of each kind whose first record has each start."""
        return self._for_each_start(self.first_captures, self.first_captures, self._stocked_kinds)

    @remembered
    def released_by_kind(self) -> Array:
        """The fish of `fates.released`, shared among the kinds that no record shows."""
        known = new = self.kinds_caught
        if self.model.transients:
            known = self._shared_like(self._caught(self.tagged) + TRACE)
            new = self._shared_like(self.first_captures + TRACE)
        stocked = self._shared_like(self._stocked_kinds) if self.fates.has_stocked else 1.0
        return self.fates.released[:, :, :, None] * self._for_each_start(known, new, stocked)

    def _with_unsized(self, probability: Array) -> Array:
        """The class `UNSIZED` takes the mean over the lengths that its fish may have had."""
        is_unsized = np.arange(self.data.classes.count) == UNSIZED
        shares = self._for_each_start(self.unsized_shares, self.unsized_shares, self._stocked_kinds)
        shares = shares / anp.sum(shares, axis=-1, keepdims=True)
        unsized = self.fates.unsized[:, :, :, None, :, UNSIZED, None]
        smallest = self.fates.released[:, :, :, None, :, UNSIZED, None] - unsized + TRACE
        weights = (unsized * shares + smallest * is_unsized) / (unsized + smallest)
        mean = anp.sum(probability * _for_later_years(weights), axis=-1, keepdims=True)
        return anp.concatenate([mean, sliced(probability, np.s_[..., UNSIZED + 1 :])], axis=-1)


def _by_start(array: Array) -> Array:
    """Without the axis of availability, which has one entry."""
    return anp.reshape(array, (*anp.shape(array)[:-2], anp.shape(array)[-1]))


def _for_later_years(array: Array) -> Array:
    """With axes for the next year and its outcome."""
    return anp.expand_dims(array, (2, 3))
