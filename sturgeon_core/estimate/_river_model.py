"""One population in length classes, and what it predicts for each kind of data.

A year runs: recruits and releases enter, the survey, deaths with the catch midway, and growth.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import autograd.numpy as anp
import numpy as np

from sturgeon_core.estimate._river_priors import KNOT_CLASSES
from sturgeon_core.estimate.river_data import OLDEST_READ, RiverData
from sturgeon_core.models.length_structured import advance, unchanging

CATCH_CV = 0.05
_STRAY = 0.01  # the share of second lengths that are slips, or belong to another fish
_UNEXPLAINED = 1e-3  # fish in any cell, so that one odd fish cannot steer the fit


class River:
    """The model at one vector of parameters. Each part is computed when it is first wanted.

    Arrays run by year, origin and length class.
    """

    def __init__(self, data: RiverData, places: Mapping[str, Any], x: Any) -> None:
        self.data, self._places, self._x = data, places, x
        self._length = data.classes.centres

    def _raw(self, name: str) -> Any:
        return self._x[self._places[name]]

    def value(self, name: str) -> Any:
        """A parameter that is fitted as its log."""
        return anp.exp(self._raw(name))

    @cached_property
    def gain_cm(self) -> Any:
        """A year's mean growth: von Bertalanffy's line, bent so that the longest fish just stop."""
        size, bend = self._length / self.data.typical_cm[1] - 1, self.value("bend")
        line = (1 - self.value("slowing") * size) / bend
        return self.value("gain") * bend * anp.logaddexp(0, line)

    @cached_property
    def growth(self) -> Any:
        """The matrix of growth, which tagged and untagged fish share."""
        spread = self.value("gain_cv") * self.gain_cm + 0.1 * self.data.classes.width_cm
        return self.data.classes.growth(self.gain_cm, spread)

    def _selectivity(self, half_cm: Any) -> Any:
        _, middle, large = self.data.typical_cm
        beyond = np.clip((self._length - middle) / (large - middle), 0, 1.25)
        rising = -anp.logaddexp(0, (half_cm - self._length) / self.value("rise"))
        return anp.exp(rising + self._raw("dome") @ np.stack([beyond, beyond**2]))

    @cached_property
    def selectivity(self) -> Any:
        """A logistic curve, which any dome bends from the median length on."""
        return self._selectivity(self.value("half"))

    @cached_property
    def chance(self) -> Any:
        """The chance of capture, by year and class."""
        effort = self.value("effort") * self.data.tags.is_sampled
        gear = self._selectivity((self.value("half") * self.value("gear_shift"))[:, None])
        return 1 - anp.exp(-effort[:, None] * gear)

    @cached_property
    def slot(self) -> Any:
        """The share of each class that is open to harvest."""
        slot = self.data.harvest.slot
        return self.selectivity / anp.max(self.selectivity) if slot is None else slot

    @cached_property
    def exploitation(self) -> Any:
        """The share of the slot that is harvested each year."""
        harvest = self.data.harvest
        counted = np.eye(len(harvest.rate))[harvest.is_counted]
        known = harvest.rate + (1 - anp.exp(-self.value("fishing"))) @ counted
        return known + self._raw("unrecorded") @ harvest.gaps

    @cached_property
    def mortality(self) -> Any:
        """By origin, in the last period."""
        stocked = np.arange(self.data.tags.first.shape[1])
        return anp.exp(self._raw("mortality") + self._raw("hatchery_mortality") * stocked)

    @cached_property
    def survival(self) -> Any:
        """From one survey to the next."""
        by_period = anp.exp(self._raw("earlier_mortality") @ self.data.earlier_periods)
        deaths = by_period[:, None] * self.mortality + self._raw("extra_deaths")[:, None]
        return anp.exp(-deaths)[:, :, None] * (1 - self.exploitation[:, None] * self.slot)[:, None]

    @cached_property
    def _retention(self) -> Any:
        return anp.exp(-self.data.tag_loss - self._raw("loss"))

    @cached_property
    def by_age(self) -> Any:
        """The lengths of a year class, by age from 1, for wild and for released fish."""
        data, size = self.data, self.value("yearling") * np.ones(1)
        oldest = 1 if data.ages is None else min(data.ages.age.max(), OLDEST_READ)
        if data.releases is not None:
            size = size * anp.exp(self._raw("release_size") * np.arange(2))
            oldest = max(
                oldest, max(data.years[0] - data.releases.index.min(), 0) + data.release_age
            )
        same = np.ones((oldest - 1, 1, 1))
        return advance(
            data.classes.spread(size, size * self.value("yearling_cv")), same, 0 * same, self.growth
        )

    @cached_property
    def recruits(self) -> Any:
        """Fish of age 1, by year and by each origin whose releases are not known."""
        return anp.reshape(self.value("recruits"), (-1, len(self.data.years))).T

    @cached_property
    def _stocked(self) -> tuple[Any, Any]:
        """The survivors of earlier releases, and the fish that enter each year, by class."""
        data, deaths = self.data, self.mortality[1]
        assert data.releases is not None
        year, fish = data.releases.index.to_numpy(), data.releases.to_numpy(float)
        fish = fish * anp.exp(self._raw("release_survival") + self._raw("release_luck") + deaths)
        lengths, past = self.by_age[data.release_age - 1 :, 1], data.years[0] - year
        since = (past[:, None] == np.arange(len(lengths))) & (past[:, None] > 0)
        earlier = (fish * anp.exp(-deaths * np.maximum(past, 0))) @ since @ lengths
        return earlier, (fish @ (year[:, None] == data.years))[:, None] * lengths[0]

    @cached_property
    def entering(self) -> Any:
        """Recruits and releases."""
        entering = self.recruits[:, :, None] * self.by_age[0, 0]
        if self.data.releases is None:
            return entering
        return anp.concatenate([entering, self._stocked[1][:, None]], axis=1)

    def year_class(self, ages: int, origin: int = 0) -> Any:
        """The lengths of a year class at each of so many ages, from 1."""
        same = np.ones((ages - 1, 1, 1))
        first = self.by_age[0, min(origin, self.by_age.shape[1] - 1)][None]
        return advance(first, same, 0 * same, self.growth)[:, 0]

    @cached_property
    def earlier_recruits(self) -> Any:
        """The log of the steady recruitment that would give the first year's fish of each class."""
        count, first = self.data.classes.count, anp.log(self.recruits[0])[:, None]
        knots = anp.concatenate([first, anp.reshape(self._raw("start"), (len(first), -1))], axis=1)
        place = np.clip(np.arange(count) - 0.1 * count, 0, None) / KNOT_CLASSES
        return knots @ np.maximum(1 - np.abs(place - np.arange(knots.shape[1])[:, None]), 0)

    @cached_property
    def _start(self) -> Any:
        """The first year's older fish: a steady stock's, times a smooth curve in length."""
        yearlings = self.by_age[0, 0]
        steady = unchanging(yearlings, anp.exp(-self.value("mortality")), self.growth) - yearlings
        start = steady * anp.exp(self.earlier_recruits)
        return (
            start
            if self.data.releases is None
            else anp.concatenate([start, self._stocked[0][None]])
        )

    @cached_property
    def tagged(self) -> Any:
        """Fish with tags at each survey, and a year after the last."""
        kept = self.survival * self._retention
        released = self.data.tags.released
        return advance(
            0 * released[0], kept * (1 - self.chance[:, None]), kept * released, self.growth
        )

    @cached_property
    def untagged(self) -> Any:
        """Fish without tags at each survey, including any that have lost theirs."""
        chance, survival, tags = self.chance[:, None], self.survival, self.data.tags
        kept = survival * (1 - chance * tags.leaving)
        shed = (self.tagged[:-1] * (1 - chance) + tags.released) * survival * (1 - self._retention)
        added = self.entering * kept + shed
        return advance(self._start, kept, added, self.growth)[:-1] + self.entering

    @cached_property
    def numbers(self) -> Any:
        """All fish at each survey."""
        return self.tagged[:-1] + self.untagged

    @cached_property
    def first(self) -> Any:
        """The untagged fish that each survey should catch."""
        return anp.maximum(self.untagged * self.chance[:, None], 0) + _UNEXPLAINED

    @cached_property
    def returns(self) -> Any:
        """A tagged fish's chance of being next caught in each year, laid out as the tallies are."""
        span, chance = len(self.data.years), self.chance[:, None]
        later = slice(None, 0, -1)  # the same yearly step, run back from each survey
        caught, found = (chance * np.eye(span)[:, :, None])[later], []
        for origin in range(self.data.tags.first.shape[1]):
            kept = self.survival[:, origin : origin + 1] * self._retention
            ahead = advance(
                np.zeros(caught.shape[1:]), (kept * (1 - chance))[later], caught, self.growth.T
            )
            found.append(ahead[::-1] * kept)
        return anp.concatenate(found, axis=2)

    @cached_property
    def _grown(self) -> Any:
        """The chance of each second length, by years at large and first length, before selection."""
        classes, same = self.data.classes, np.ones((len(self.data.tags.grown), 1, 1))
        errors = classes.spread(self._length, self.value("measuring") * np.ones(classes.count))
        return advance(errors, same, 0 * same, self.growth)[1:]

    def second_lengths(self, lag: Any, before: Any, after: Any) -> Any:
        """The chance that a recaptured fish is in the class `after`, `lag` + 1 years after `before`."""
        share = self._grown[lag, before, after] * self.selectivity[after]
        share = share / (self._grown @ self.selectivity)[lag, before]
        return (1 - _STRAY) * share + _STRAY / self.data.classes.count

    @cached_property
    def length_at_age(self) -> Any:
        """The mean length of the fish that the survey catches, by age from 1."""
        caught = self.by_age[:, 0] * (self.selectivity + 1e-3)
        return caught @ self._length / anp.sum(caught, axis=1)

    @cached_property
    def catchable(self) -> Any:
        """Fish by year, each counted by its selectivity."""
        return anp.sum(self.numbers, axis=1) @ self.selectivity / anp.max(self.selectivity)

    @cached_property
    def catch_errors(self) -> Any:
        """The log of each year's known catch over the model's."""
        harvest, counted = self.data.harvest, self.data.harvest.is_counted
        left = anp.sum(
            self.numbers * (1 - self.chance[:, None] * self.data.tags.killed_share), axis=1
        )
        slot = (left * self.slot + 1e-9)[counted]
        fish = anp.sum(slot, axis=1)
        known = harvest.number[counted] + harvest.kg[counted] * fish / (slot @ harvest.weight_kg)
        return anp.log(known / fish / self.exploitation[counted]) + self.value("mortality") / 2

    def series_errors(self, name: str) -> tuple[Any, Any]:
        """The log of each observation over the model's value, and its standard deviation."""
        series = self.data.series[name]
        expected = self.catchable[series.year - self.data.years[0]] * self.value(f"{name} scale")
        return anp.log(series.value / expected), anp.sqrt(
            series.cv**2 + self.value(f"{name} error") ** 2
        )

    def misfit(self, weights: Mapping[str, float]) -> Any:
        """The weighted sum of each source's negative log-likelihood."""
        data, tags = self.data, self.data.tags
        first, seen = self.first[tags.is_sampled], tags.first[tags.is_sampled]
        total = weights["untagged"] * anp.sum(
            first - seen - seen * anp.log(first / np.maximum(seen, 1))
        )
        never = anp.log(anp.maximum(1 - anp.sum(self.returns, axis=1), 1e-12))
        again = (
            anp.log(anp.maximum(self.returns[tags.return_cells], 0) + 1e-12)
            @ tags.returns[tags.return_cells]
        )
        total -= weights["recaptures"] * (again + anp.sum(tags.never_seen * never))
        if weights["growth"]:
            shares = anp.log(self.second_lengths(*tags.grown_cells))
            total -= weights["growth"] * (shares @ tags.grown[tags.grown_cells])
        if data.ages is not None:
            errors = anp.log(
                data.ages.mean_cm.to_numpy() / self.length_at_age[data.ages.age.to_numpy() - 1]
            )
            total += weights["ages"] * anp.sum((errors / data.ages.cv.to_numpy()) ** 2) / 2
        if data.harvest.is_counted.any() and weights["harvest"]:
            total += anp.sum((self.catch_errors / CATCH_CV) ** 2) / 2
        for name in data.series:
            errors, sd = self.series_errors(name)
            total += weights[name] * anp.sum((errors / sd) ** 2 / 2 + anp.log(sd))
        return total
