"""Ages, catches and indices: positive values, with errors in proportion to them."""

from abc import abstractmethod
from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment import _year
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._observations.base import Observation
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array, total_by
from sturgeon_core.models._checks import Floats

CATCH_CV = 0.05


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
        caught = anp.sum(population.year_class_by_sex(ages, is_past=True) * weight, axis=1)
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
