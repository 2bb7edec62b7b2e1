"""The second lengths of tagged fish."""

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment import _year
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._growth_spans import AT_RELEASE, GrowthSpans
from sturgeon_core.assessment._observations.base import Counts
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array
from sturgeon_core.models._checks import Floats

_STRAY_SHARE = 0.01  # of second lengths, which are slips or belong to another fish


class GrowthIncrements(Counts):
    """A recaptured fish's length class is multinomial, given its class at release."""

    name = "growth"

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The error in the difference between two measurements."""
        return [Parameter("measurement_sd_cm", "cm", 0.015 * data.median_cm, prior_sd=0.7)]

    def spans(self, population: Population) -> GrowthSpans:
        """The fish, with the periods of growth in each span of years at large."""
        return population.data.counts.growth(population.model.sexes.are_tallied, population.periods)

    def observed(self, population: Population) -> Floats:
        """By span, sex, length at release and length at recapture."""
        return self.spans(population).fish

    def expected(self, population: Population) -> Array:
        """The fish recaptured, shared among the second lengths."""
        fish = self.observed(population)
        cells = np.indices(fish.shape, sparse=True)
        return self.probability(population, cells) * fish.sum(axis=-1, keepdims=True)

    def probability(self, population: Population, cells: tuple) -> Array:
        """That of the second length in some cells of `observed`, for a fish that the gear caught."""
        classes = population.data.classes
        grown = population.values.remember("second lengths", lambda: self._grown(population))
        caught = grown[cells] * population.selectivity[cells[-1]]
        share = caught / (grown @ population.selectivity)[cells[:-1]]
        return (1 - _STRAY_SHARE) * share + _STRAY_SHARE / classes.count

    def _grown(self, population: Population) -> Array:
        """By span and sex, the share of each measured class that is in each class after it."""
        classes = population.data.classes
        spans = self.spans(population).spans
        sd_cm = population.values.measurement_sd_cm * np.ones(classes.count)
        measured = classes.spread(classes.centres, sd_cm)
        if not (any(population.periods) or population.fates.has_stocked):
            return _year.follow(measured @ population.growth, len(spans), 1.0, population.growth)
        growth = dict(enumerate(population.growth_by_period))
        if population.fates.has_stocked:
            growth[AT_RELEASE] = population.release_growth
        after: dict[tuple[int, ...], Array] = {(): measured}
        beginnings = {span[: end + 1] for span in spans for end in range(len(span))}
        for span in sorted(beginnings):
            after[span] = after[span[:-1]] @ growth[span[-1]]
        return anp.stack([after[span] for span in spans])

    def negative_log_likelihood(self, population: Population) -> Array:
        """-Σ n log p."""
        spans = self.spans(population)
        return -anp.log(self.probability(population, spans.cells)) @ spans.fish[spans.cells]

    def stabilized(self, population: Population) -> Floats:
        """2√μ, for each length at release that has any fish."""
        fish = self.observed(population).sum(axis=-1)
        rows = np.nonzero(fish)
        cells = (*(index[:, None] for index in rows), np.arange(population.data.classes.count))
        return 2 * np.sqrt(self.probability(population, cells) * fish[rows][:, None]).ravel()

    def _pooled(self, counts: Floats) -> Floats:
        lag, sex, before, after = np.indices(counts.shape)
        lags, sexes, classes, _ = counts.shape
        by_increment = np.zeros((lags, sexes, classes // 6 + 1, 2 * classes))
        np.add.at(by_increment, (lag, sex, before // 6, after - before), counts)
        return by_increment

    def _parameters_fitted(self, data: RiverData) -> int:
        return 5
