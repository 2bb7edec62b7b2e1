"""The next capture of each tagged fish."""

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._histories import LEAST_PROBABILITY
from sturgeon_core.assessment._observations.base import Counts, pool_lengths
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array
from sturgeon_core.models._checks import Floats


class Recaptures(Counts):
    """The year in which each released fish is next caught, if ever, is multinomial."""

    name = "recaptures"

    def observed(self, population: Population) -> Floats:
        """By year of release, sex, year of recapture, origin and length at release."""
        return population.tags.returns

    def expected(self, population: Population) -> Array:
        """The fish released, times their probability of return."""
        released = population.released_as_tallied[:, :, None, :, 0]
        return population.as_tallied(population.return_probability * released)

    def _by_fish(self, population: Population) -> Array | None:
        """Each fish's own log probability, where some are of unknown sex and that matters."""
        if not population.model.sexes.are_apart:
            return None
        histories = population.data.histories(by_sex=population.model.sexes.are_tallied)
        if histories.are_all_sexed:
            return None
        return histories.by_fish(population.return_probability, population.first_captures)

    def _never_caught(self, population: Population) -> Array:
        probability = 1 - anp.sum(population.return_probability, axis=2)
        return anp.maximum(probability, LEAST_PROBABILITY)

    def negative_log_likelihood(self, population: Population) -> Array:
        """-Σ n log p, over the fish that returned and those that did not."""
        by_fish = self._by_fish(population)
        if by_fish is not None:
            return -anp.sum(by_fish)
        tags = population.tags
        returning = anp.maximum(population.return_probability[tags.return_cells], 0)
        returned = anp.log(returning + LEAST_PROBABILITY) @ tags.returns[tags.return_cells]
        never_seen = anp.sum(tags.never_seen * anp.log(self._never_caught(population)))
        return -returned - never_seen

    def stabilized(self, population: Population) -> Floats:
        """2√μ, for each fate of each release. The slopes of single fish serve as well."""
        by_fish = self._by_fish(population)
        if by_fish is not None:
            return by_fish
        tags = population.tags
        returning = self.expected(population).ravel()[tags.possible_returns]
        never_seen = self._never_caught(population) * tags.released[:, :, :, 0]
        expected = np.concatenate([returning, never_seen.ravel()])
        return 2 * np.sqrt(np.maximum(expected, 0) + LEAST_PROBABILITY)

    def _pooled(self, counts: Floats) -> Floats:
        return pool_lengths(counts, 12)

    def _parameters_fitted(self, data: RiverData) -> int:
        return int(data.tags.is_sampled.sum())
