"""The gear that caught each fish."""

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._observations.base import Counts, pool_lengths
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array
from sturgeon_core.models._checks import Floats

_STRAY_SHARE = 1e-3  # of the fish, whose gear is a slip of the pen


class GearShares(Counts):
    """Given its year, zone and length, a capture's gear is multinomial, in proportion to its rate."""

    name = "gears"

    def observed(self, population: Population) -> Floats:
        """The measured fish, by year, gear, zone and length."""
        return population.data.counts.measured_by_gear

    def _shares(self, population: Population) -> Array:
        rate = population.rate_by_gear + 1e-30
        shares = rate / anp.sum(rate, axis=1, keepdims=True)
        return (1 - _STRAY_SHARE) * shares + _STRAY_SHARE / len(population.data.gears)

    def expected(self, population: Population) -> Array:
        """The fish that all gears caught, shared among them."""
        return self._shares(population) * self.observed(population).sum(axis=1, keepdims=True)

    def negative_log_likelihood(self, population: Population) -> Array:
        """-Σ n log p."""
        return -anp.sum(self.observed(population) * anp.log(self._shares(population)))

    def stabilized(self, population: Population) -> Floats:
        """2√μ."""
        return 2 * np.sqrt(self.expected(population)).ravel()

    def _pooled(self, counts: Floats) -> Floats:
        return pool_lengths(counts, 3)

    def _parameters_fitted(self, data: RiverData) -> int:
        return int(np.count_nonzero(data.counts.caught))
