"""The untagged fish of each survey."""

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._observations.base import Counts, pool_lengths
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array, sliced, total_by
from sturgeon_core.models._checks import Floats

_STRAY_FISH = 1e-3  # in any cell, so that one odd fish cannot steer the fit


class FirstCaptures(Counts):
    """Untagged fish in each survey are Poisson. Those without a length count only in its total."""

    name = "untagged"

    def observed(self, population: Population) -> Floats:
        """The measured fish, on the model's axes."""
        return population.tags.first - population.tags.unmeasured

    def expected(self, population: Population) -> Array:
        """The measured share of the fish that the survey should catch."""
        return self.caught(population) * population.tags.measured_share + _STRAY_FISH

    def caught(self, population: Population) -> Array:
        """The untagged fish that the survey should catch, measured or not."""
        return population.as_tallied(population.first_captures)

    def _cells(self, population: Population) -> list[tuple[Floats, Array]]:
        """Observed and expected counts: the measured fish, and then any others."""
        tags = population.tags
        is_sampled = population.data.tags.is_sampled
        measured = sliced(self.expected(population), is_sampled)
        cells = [(self.observed(population)[is_sampled], measured)]
        if tags.unmeasured.any():
            axes = ("year", "sex", "origin", "zone")
            expected = total_by(self.caught(population) * (1 - tags.measured_share), *axes)
            cells.append((total_by(tags.unmeasured, *axes), expected + _STRAY_FISH))
        return cells

    def negative_log_likelihood(self, population: Population) -> Array:
        """Σ μ - n - n log(μ / n)."""
        return sum(
            anp.sum(expected - observed - observed * anp.log(expected / np.maximum(observed, 1)))
            for observed, expected in self._cells(population)
        )

    def stabilized(self, population: Population) -> Floats:
        """2√μ."""
        expected = [cells.ravel() for _, cells in self._cells(population)]
        return 2 * np.sqrt(np.concatenate(expected))

    def _pooled(self, counts: Floats) -> Floats:
        return pool_lengths(counts, 3)

    def _parameters_fitted(self, data: RiverData) -> int:
        return int(np.count_nonzero(data.counts.caught)) + 10
