"""The names and shapes that `RiverFit` offers, as views of `sturgeon_core.assessment`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sturgeon_core.assessment import Fit, Population, RiverData
from sturgeon_core.assessment import _observations as observations
from sturgeon_core.assessment._data import OLDEST_READ
from sturgeon_core.assessment._draws import pooled_growth
from sturgeon_core.assessment._state import total_by
from sturgeon_core.models._checks import Floats

_RENAMED = {
    "mortality": "natural_mortality",
    "gain": "growth_increment_cm",
    "slowing": "growth_slowing",
    "bend": "growth_bend",
    "gain_cv": "growth_cv",
    "measuring": "measurement_sd_cm",
    "yearling": "yearling_length_cm",
    "yearling_cv": "yearling_length_cv",
    "half": "l50_cm",
    "rise": "selectivity_width_cm",
    "earlier_mortality": "period_mortality_ratio",
    "hatchery_mortality": "hatchery_mortality_ratio",
    "unrecorded": "unrecorded_exploitation",
    "loss": "extra_tag_loss",
    "extra_deaths": "extra_mortality",
    "gear_shift": "selectivity_shift",
    "effort": "catchability",
    "start": "initial_deviations",
    "fishing": "fishing_mortality",
    "release_luck": "release_deviations",
    "release_size": "release_length_ratio",
}
for _series in ("survey_series", "catch_rates", "abundance_estimate"):
    _RENAMED[f"{_series} scale"] = f"{_series}_scale"
    _RENAMED[f"{_series} error"] = f"{_series}_extra_cv"
_EARLIER = {new: old for old, new in _RENAMED.items()}


def current_name(name: str) -> str:
    """A parameter's name in the assessment."""
    return _RENAMED.get(name, name.replace(" scale", "_scale").replace(" error", "_extra_cv"))


def by_earlier_name(values: Mapping[str, Any]) -> dict[str, Any]:
    """The same values, under the names that `RiverFit` uses."""
    return {_EARLIER.get(name, name): value for name, value in values.items()}


def by_current_name(values: Mapping[str, Any]) -> dict[str, Any]:
    """The reverse."""
    return {current_name(name): value for name, value in values.items()}


@dataclass(frozen=True)
class Priors:
    """The priors of a `fit`, on one vector whose named parts are `places`."""

    fit: Fit

    @cached_property
    def places(self) -> dict[str, Any]:
        """An index for a single value, and a slice for an array. A dome may have no elements."""
        parameters = self.fit.parameter_set
        places = {
            name: place if parameters[name].shape else place.start
            for name, place in parameters.places.items()
        }
        return {"dome": slice(0, 0)} | by_earlier_name(places)

    mean = property(lambda self: self.fit.parameter_set.prior_mean)
    sd = property(lambda self: self.fit.parameter_set.prior_sd)
    steps = property(lambda self: by_earlier_name(self.fit.parameter_set.steps))

    def mask(self, *names: str) -> np.ndarray:
        """Which parameters have these names."""
        is_named = np.zeros(len(self.mean), bool)
        for name in names:
            is_named[self.places[name]] = True
        return is_named

    def precision(self, spreads: dict[str, float]) -> Floats:
        """The inverse covariance of the priors."""
        return self.fit.parameter_set.precision(by_current_name(spreads))


def _pooled(fish: Floats) -> Floats:
    return total_by(fish, "year", "origin", "length")


def as_next_captures(by_outcome: Floats, data: RiverData) -> Floats:
    """From the shape of `Fates.returns`: captures in any zone, of fish released in each."""
    zones = max(len(data.zones), 1)
    return by_outcome[:, :, :, :zones, :, :zones].sum(axis=3)


@dataclass(frozen=True)
class River:
    """A `Population`, with arrays by year, origin and length class."""

    population: Population
    fit: Fit
    x: Floats

    def __getattr__(self, name: str) -> Any:
        if name not in ("data", "selectivity", "slot", "exploitation", "recruits", "year_class"):
            raise AttributeError(name)
        return getattr(self.population, name)

    def value(self, name: str) -> Any:
        """The exponential of a parameter's part of `x`."""
        name = current_name(name)
        parameters = self.fit.parameter_set
        if name == "dome" and name not in parameters.places:
            return np.ones(2)
        value = np.exp(self.x[parameters.places[name]])
        if name == "initial_deviations":  # "start" is the height of the curve, in recruits
            value = value * np.repeat(self.recruits[0], parameters[name].shape[1])
        return value if parameters[name].shape else value[0]

    growth = property(lambda self: pooled_growth(self.population))
    chance = property(lambda self: self.population.mean_capture_probability)
    mortality = property(lambda self: self.population.natural_mortality())
    survival = property(lambda self: _pooled(self.population.survival))
    entering = property(lambda self: _pooled(self.population.entering))
    untagged = property(lambda self: _pooled(self.population.untagged))
    numbers = property(lambda self: _pooled(self.population.numbers))
    tagged = property(lambda self: _pooled(self.population.tagged_and_next))
    earlier_recruits = property(lambda self: np.log(self.population.past_recruits))
    first = property(lambda self: _pooled(observations.FirstCaptures().expected(self.population)))
    catchable = property(lambda self: self.numbers.sum(axis=1) @ self.population.vulnerability)
    catch_errors = property(lambda self: observations.Catches().log_errors(self.population))

    @property
    def gain_cm(self) -> Floats:
        """A year's mean growth in each class."""
        growth = self.population.model.growth
        return growth.increment_cm(self.data.classes.centres, self.population.values, self.data)

    @property
    def by_age(self) -> Floats:
        """The lengths of a year class by age from 1, for wild and any released fish."""
        data = self.data
        oldest = 1 if data.ages is None else min(data.ages.age.max(), OLDEST_READ)
        if data.releases is None:
            return self.year_class(oldest)[:, None]
        oldest = max(oldest, max(data.years[0] - data.releases.index.min(), 0) + data.release_age)
        return np.stack([self.year_class(oldest, origin) for origin in range(2)], axis=1)

    @property
    def length_at_age(self) -> Floats:
        """The mean length of the fish that the survey catches, by age from 1."""
        return observations.MeanLengthAtAge().by_age(self.population, len(self.by_age))

    @property
    def returns(self) -> Floats:
        """A tagged fish's chance of being next caught in each year, laid out as the tallies are."""
        probability = as_next_captures(self.population.return_probability.mean(axis=5), self.data)
        probability = probability.mean(axis=(1, 4))
        return probability.reshape(self.data.tags.returns.shape)

    def second_lengths(self, lag: Any, before: Any, after: Any) -> Floats:
        """The chance that a recaptured fish is in the class `after`, `lag` + 1 years after `before`."""
        increments = observations.GrowthIncrements()
        sexes = range(len(self.population.growth))
        by_sex = [increments.probability(self.population, (lag, s, before, after)) for s in sexes]
        return np.mean(by_sex, axis=0)

    def series_errors(self, name: str) -> tuple[Floats, Floats]:
        """The log of each observation over the model's value, and its standard deviation."""
        index = observations.Index(name)
        return index.log_errors(self.population), index.log_sd(self.population)

    def misfit(self, weights: Mapping[str, float]) -> Any:
        """The weighted sum of each source's negative log-likelihood."""
        return sum(
            weights[source.name] * source.negative_log_likelihood(self.population)
            for source in observations.observations(self.data)
        )
