"""Each kind of data: what the model expects of it, its likelihood term and its residuals."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment import _year
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array, sliced, total_by
from sturgeon_core.models._checks import Floats

CATCH_CV = 0.05
_STRAY_SHARE = 0.01  # of second lengths, which are slips or belong to another fish
_STRAY_FISH = 1e-3  # in any cell, so that one odd fish cannot steer the fit
_LEAST_PROBABILITY = 1e-12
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
            axes = ("year", "sex", "origin")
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
        return int(data.tags.is_sampled.sum()) + 10


class Recaptures(Counts):
    """The year in which each released fish is next caught, if ever, is multinomial."""

    name = "recaptures"

    def observed(self, population: Population) -> Floats:
        """By year of release, sex, year of recapture, origin and length at release."""
        return population.tags.returns

    def expected(self, population: Population) -> Array:
        """The fish released, times their probability of return."""
        released = population.released[:, :, None, :, 0]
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
        return anp.maximum(probability, _LEAST_PROBABILITY)

    def negative_log_likelihood(self, population: Population) -> Array:
        """-Σ n log p, over the fish that returned and those that did not."""
        by_fish = self._by_fish(population)
        if by_fish is not None:
            return -anp.sum(by_fish)
        tags = population.tags
        returning = anp.maximum(population.return_probability[tags.return_cells], 0)
        returned = anp.log(returning + _LEAST_PROBABILITY) @ tags.returns[tags.return_cells]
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
        return 2 * np.sqrt(np.maximum(expected, 0) + _LEAST_PROBABILITY)

    def _pooled(self, counts: Floats) -> Floats:
        return pool_lengths(counts, 12)

    def _parameters_fitted(self, data: RiverData) -> int:
        return int(data.tags.is_sampled.sum())


class GrowthIncrements(Counts):
    """A recaptured fish's length class is multinomial, given its class at release."""

    name = "growth"

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The error in the difference between two measurements."""
        return [Parameter("measurement_sd_cm", "cm", 0.015 * data.median_cm, prior_sd=0.7)]

    def observed(self, population: Population) -> Floats:
        """By years at large from 1, sex, length at release and length at recapture."""
        return population.tags.grown

    def expected(self, population: Population) -> Array:
        """The fish recaptured, shared among the second lengths."""
        fish = self.observed(population)
        cells = np.indices(fish.shape, sparse=True)
        return self.probability(population, cells) * fish.sum(axis=-1, keepdims=True)

    def probability(self, population: Population, cells: tuple) -> Array:
        """That of the second length in some cells of `observed`, for a fish that the gear caught."""
        classes = population.data.classes
        lags = len(population.tags.grown)

        def grow() -> Array:
            sd_cm = population.values.measurement_sd_cm * np.ones(classes.count)
            measured = classes.spread(classes.centres, sd_cm)
            return _year.follow(measured @ population.growth, lags, 1.0, population.growth)

        grown = population.values.remember("second lengths", grow)
        caught = grown[cells] * population.selectivity[cells[-1]]
        share = caught / (grown @ population.selectivity)[cells[:-1]]
        return (1 - _STRAY_SHARE) * share + _STRAY_SHARE / classes.count

    def negative_log_likelihood(self, population: Population) -> Array:
        """-Σ n log p."""
        tags = population.tags
        probability = self.probability(population, tags.grown_cells)
        return -anp.log(probability) @ tags.grown[tags.grown_cells]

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


class Lognormal(Observation):
    """Positive values, whose logs are normal about those of the model."""

    @abstractmethod
    def log_sd(self, population: Population) -> Array:
        """The standard deviation of each log."""

    def log_errors(self, population: Population) -> Array:
        """The log of each observation over the model's value."""
        return anp.log(self.observed(population) / self.expected(population))

    def residuals(self, population: Population) -> Array:
        """The log errors, in standard deviations."""
        return self.log_errors(population) / self.log_sd(population)

    def negative_log_likelihood(self, population: Population) -> Array:
        """Σ residual² / 2 + log σ."""
        return anp.sum(self.residuals(population) ** 2 / 2 + anp.log(self.log_sd(population)))

    def stabilized(self, population: Population) -> Floats:
        """The residuals, and log σ. Between them they hold the information on σ too."""
        return np.concatenate([self.residuals(population), np.log(self.log_sd(population))])


class MeanLengthAtAge(Lognormal):
    """The mean length of the aged fish, which the survey's gear is taken to have caught."""

    name = "ages"

    def observed(self, population: Population) -> Floats:
        """In cm, for each age that was read."""
        assert population.data.ages is not None
        return population.data.ages.mean_cm.to_numpy()

    def expected(self, population: Population) -> Array:
        """A year class's mean length, with each fish weighted by its chance of capture."""
        assert population.data.ages is not None
        ages = population.data.ages.age.to_numpy()
        return self.by_age(population, ages.max())[ages - 1]

    def by_age(self, population: Population, ages: int) -> Array:
        """The same at every age from 1."""
        weight = population.selectivity * population.share_present + 1e-3
        caught = anp.sum(population.year_class_by_sex(ages) * weight, axis=1)
        return caught @ population.data.classes.centres / anp.sum(caught, axis=1)

    def log_sd(self, population: Population) -> Floats:
        """The CV of each mean."""
        assert population.data.ages is not None
        return population.data.ages.cv.to_numpy()


class Catches(Lognormal):
    """The fishery's catch, in the years that have one."""

    name = "harvest"

    def _in_slot(self, population: Population) -> Array:
        """The fish open to harvest, by year with a catch and by length."""

        def compute() -> Array:
            left = population.numbers * (1 - population.killed_by_survey)
            met = total_by(_year.at_midyear(left, population.natural_survival), "year", "length")
            return (met * population.slot + 1e-9)[population.data.harvest.is_counted]

        return population.values.remember("fish in the slot", compute)

    def observed(self, population: Population) -> Array:
        """In fish. A catch in kg is divided by the mean weight of the model's fish in the slot."""
        harvest = population.data.harvest
        in_slot = self._in_slot(population)
        mean_kg = in_slot @ harvest.weight_kg / anp.sum(in_slot, axis=1)
        return harvest.number[harvest.is_counted] + harvest.kg[harvest.is_counted] / mean_kg

    def expected(self, population: Population) -> Array:
        """The exploitation rate times the fish in the slot."""
        exploitation = population.exploitation[population.data.harvest.is_counted]
        return exploitation * anp.sum(self._in_slot(population), axis=1)

    def log_sd(self, population: Population) -> Floats:
        """Catches are taken to be nearly exact."""
        return np.full(population.data.harvest.is_counted.sum(), CATCH_CV)


@dataclass(frozen=True)
class Index(Lognormal):
    """A series of counts or catch rates, in proportion to the fish that the survey can catch."""

    name: str

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The proportion, which is near 1 for a count; and the error beyond that stated."""
        series = data.series[self.name]
        scale = 1.0
        if series.scale_sd > 1:
            scale = np.exp(np.log(series.value / data.rough_abundance).mean())
        return [
            Parameter(f"{self.name}_scale", "", scale, prior_sd=series.scale_sd),
            Parameter(f"{self.name}_extra_cv", "", series.extra_cv, prior_sd=0.7),
        ]

    def scale(self, population: Population) -> Array:
        """The series' value for each vulnerable fish."""
        return population.values[f"{self.name}_scale"]

    def observed(self, population: Population) -> Floats:
        """In the series' own unit."""
        return population.data.series[self.name].value

    def expected(self, population: Population) -> Array:
        """The scale times the fish, each counted by its vulnerability."""
        data = population.data
        vulnerable = total_by(population.numbers, "year", "length") @ population.vulnerability
        return self.scale(population) * vulnerable[data.series[self.name].year - data.years[0]]

    def log_sd(self, population: Population) -> Array:
        """The stated and the further error together."""
        stated_cv = population.data.series[self.name].cv
        return anp.sqrt(stated_cv**2 + population.values[f"{self.name}_extra_cv"] ** 2)


COUNTS = (FirstCaptures(), Recaptures(), GrowthIncrements())


def observations(data: RiverData) -> list[Observation]:
    """The sources that a river has."""
    sources: list[Observation] = [*COUNTS]
    if data.ages is not None:
        sources.append(MeanLengthAtAge())
    if data.harvest.is_counted.any():
        sources.append(Catches())
    return sources + [Index(name) for name in data.series]


def overdispersion(population: Population) -> dict[str, float]:
    """Each kind of count's variance over that of sampling alone."""
    return {counts.name: counts.overdispersion(population) for counts in COUNTS}
