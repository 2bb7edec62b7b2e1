"""The next encounter with each tagged fish."""

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._histories import LEAST_PROBABILITY
from sturgeon_core.assessment._observations.base import Counts, pool_lengths
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array, sliced
from sturgeon_core.models._checks import Floats


class Recaptures(Counts):
    """The year in which each tagged fish is next met, if ever, and the way of it, are multinomial."""

    name = "recaptures"

    def observed(self, population: Population) -> Floats:
        """By year, sex, year of the next encounter, its outcome, origin, start and length."""
        return population.fates.returns

    def expected(self, population: Population) -> Array:
        """The fish released, times their probability of return."""
        fish = population.return_probability * population.released_by_kind[:, :, None, None]
        fish = fish.sum(axis=5)
        return fish.sum(axis=1, keepdims=True) if population.model.sexes.are_inferred else fish

    def _by_history(self, population: Population) -> Array | None:
        """The log probability of each history, where a fish's kind for life may be unknown."""
        model = population.model
        has_unknown_sexes = model.sexes.are_apart and not population.histories.are_all_sexed
        if not (model.unequal_catchability or has_unknown_sexes):
            return None
        return population.histories.by_history(
            population.return_probability, population.never_met, population.new_fish
        )

    def _never_met(self, population: Population) -> Array:
        probability = anp.reshape(population.never_met, population.fates.released.shape)
        return anp.maximum(probability, LEAST_PROBABILITY)

    def negative_log_likelihood(self, population: Population) -> Array:
        """-Σ n log p, over the fish that returned and those that did not."""
        by_history = self._by_history(population)
        if by_history is not None:
            return -by_history @ population.histories.fish_by_history
        fates = population.fates
        probability = anp.reshape(population.return_probability, fates.returns.shape)
        returning = anp.maximum(sliced(probability, fates.return_cells), 0)
        returned = anp.log(returning + LEAST_PROBABILITY) @ fates.returns[fates.return_cells]
        never_seen = anp.sum(fates.never_seen * anp.log(self._never_met(population)))
        return -returned - never_seen

    def stabilized(self, population: Population) -> Floats:
        """2√μ, for each fate of each release. The slopes of single fish serve as well."""
        by_history = self._by_history(population)
        if by_history is not None:
            return by_history * np.sqrt(population.histories.fish_by_history)
        fates = population.fates
        cells, released = fates.possible_returns
        returning = population.return_probability.ravel()[cells] * released
        never_seen = self._never_met(population) * fates.released
        expected = np.concatenate([returning, never_seen.ravel()])
        return 2 * np.sqrt(np.maximum(expected, 0) + LEAST_PROBABILITY)

    def _pooled(self, counts: Floats) -> Floats:
        return pool_lengths(counts, 12)

    def _parameters_fitted(self, data: RiverData) -> int:
        return int(np.count_nonzero(data.counts.caught))
