"""What every source of data offers, and what all counts of fish share."""

from abc import ABC, abstractmethod

import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array
from sturgeon_core.models._checks import Floats

_LEAST_EXPECTED = 2.0  # in a cell, for Pearson's residual to be near normal
_FEWEST_CELLS = 10  # for an estimate of overdispersion


class Observation(ABC):
    """One source of data. Its `name` is that of its likelihood term, and of its weight."""

    name: str

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Any that describe how it was observed."""
        return []

    @abstractmethod
    def observed(self, population: Population) -> Floats:
        """The data."""

    @abstractmethod
    def expected(self, population: Population) -> Array:
        """The model's values, in the same shape."""

    @abstractmethod
    def negative_log_likelihood(self, population: Population) -> Array:
        """Its term, up to a constant."""

    @abstractmethod
    def residuals(self, population: Population) -> Floats:
        """Departures in standard deviations, in the shape of the data."""

    @abstractmethod
    def stabilized(self, population: Population) -> Floats:
        """Expected values, on a scale where the data's variance is 1.

        With J their slopes in the parameters, JᵀJ is this term's Fisher information.
        """


def pearson(seen: Floats, expected: Floats) -> Floats:
    """Residuals in standard deviations; NaN where too few fish are expected to tell.

    >>> pearson(np.array([6.0, 1]), np.array([4.0, 0.5])).tolist()
    [1.0, nan]
    """
    return (seen - expected) / np.sqrt(np.where(expected >= _LEAST_EXPECTED, expected, np.nan))


def pool_lengths(counts: Floats, classes: int) -> Floats:
    """Sum the last axis in groups of so many classes."""
    return np.add.reduceat(counts, np.arange(0, counts.shape[-1], classes), axis=-1)


class Counts(Observation):
    """Numbers of fish, which may vary more than sampling alone would make them."""

    def residuals(self, population: Population) -> Floats:
        """Pearson's."""
        return pearson(self.observed(population), self.expected(population))

    def overdispersion(self, population: Population) -> float:
        """Pearson's chi-square over its degrees of freedom."""
        observed = self._pooled(self.observed(population))
        residuals = pearson(observed, self._pooled(self.expected(population)))
        cells = np.isfinite(residuals).sum()
        if cells < _FEWEST_CELLS:
            return 1.0
        freedom = max(cells - self._parameters_fitted(population.data), cells / 2)
        return float(np.nansum(residuals**2) / freedom)

    @abstractmethod
    def _pooled(self, counts: Floats) -> Floats:
        """Neighbouring classes err together, so they are judged together."""

    @abstractmethod
    def _parameters_fitted(self, data: RiverData) -> int:
        """About how many parameters these counts decide."""
