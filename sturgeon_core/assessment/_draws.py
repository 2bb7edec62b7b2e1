"""Draws of a fitted river's future: parameter uncertainty and recruitment variation."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from sturgeon_core.assessment._optimum import Optimum, one_thread
from sturgeon_core.assessment._parts.recruitment import RECRUITS
from sturgeon_core.assessment._parts.stocking import RELEASE_DEVIATIONS, RELEASE_SURVIVAL
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._projection import Futures, Gauge
from sturgeon_core.assessment._state import HATCHERY, WILD, total_by
from sturgeon_core.models._checks import Floats

RUN = 5  # the year classes that set a level
_OLDEST = 60
_MOST_CORRELATION = 0.9


def age_at_gear(fit: Optimum) -> int:
    """The age by which a year class has met the gear as much as a large fish does in one survey."""
    exposure = fit.population.year_class(_OLDEST) @ fit.population.vulnerability
    return 1 + int(np.searchsorted(np.cumsum(exposure), 1))


@dataclass(frozen=True)
class Recruitment:
    """Log wild recruits by draw (rows) and year of spawning (columns), for the well-measured classes.

    `recent` and `best` are runs of those years. `sd` and `correlation` describe their scatter.
    """

    logs: pd.DataFrame
    recent: pd.Index
    best: pd.Index
    sd: float
    correlation: float

    def level(self, years: pd.Index) -> Floats:
        """Mean recruits in some years, by draw."""
        return np.exp(self.logs[years].to_numpy()).mean(axis=1)

    @property
    def share_of_best(self) -> float:
        """The recent level over the best."""
        return min(float(np.median(self.level(self.recent) / self.level(self.best))), 1.0)

    def luck(self, years: int, rng: np.random.Generator) -> Floats:
        """Factors on the recent level for the classes that follow, by draw and year.

        Five classes are a poor guide to their own mean, so each draw has a lasting error too.
        """
        recent = self.logs[self.recent].to_numpy()
        rho = self.correlation
        years_apart = np.abs(np.subtract.outer(self.recent.to_numpy(), self.recent.to_numpy()))
        lasting = self.sd * np.sqrt(np.mean(rho**years_apart)) * rng.standard_normal(len(recent))
        deviations = self.sd * np.sqrt(1 - rho**2) * rng.standard_normal((years, len(recent)))
        previous = recent[:, -1] - recent.mean(axis=1)
        for year in range(years):
            deviations[year] += rho * previous
            previous = deviations[year]
        return np.exp(deviations + lasting - recent.var(axis=1) / 2).T


def _recruitment(fit: Optimum, draws_of_x: Floats) -> Recruitment:
    """Classes from before the first survey are read from that year's lengths."""
    data = fit.data
    first_seen = age_at_gear(fit)
    lengths_by_age = fit.population.year_class(_OLDEST)
    old_cm = (data.median_cm + data.large_cm) / 2
    oldest = np.searchsorted(lengths_by_age @ data.classes.centres, old_cm)
    older_classes = lengths_by_age[1 : max(oldest, first_seen + RUN)][::-1]
    rows = []
    for x in draws_of_x:
        population = fit.population_at(x)
        before_surveys = older_classes @ np.log(population.past_recruits[WILD])
        rows.append(np.r_[before_surveys, np.log(population.recruits[:, WILD])])
    spawned = np.arange(data.years[0] - len(older_classes), data.years[-1] + 1) - 1
    last_seen = data.years[-1] - min(first_seen, _OLDEST - RUN)
    logs = pd.DataFrame(rows, columns=spawned).loc[:, :last_seen]
    surveyed = logs.iloc[:, min(len(older_classes), logs.shape[1] - RUN) :]
    step_sd = fit.process_sd[RECRUITS]
    # Lengths blur neighbouring classes, so the scatter is given at least a weak correlation.
    variance = max(surveyed.var(axis=1).mean(), 0.75 * step_sd**2)
    end_of_best = np.exp(logs.mean()).rolling(RUN).mean().idxmax()
    return Recruitment(
        logs=logs,
        recent=logs.columns[-RUN:],
        best=pd.RangeIndex(end_of_best + 1 - RUN, end_of_best + 1),
        sd=float(np.sqrt(variance)),
        correlation=float(min(1 - step_sd**2 / 2 / variance, _MOST_CORRELATION)),
    )


@dataclass(frozen=True)
class ParameterDraws:
    """The `futures`, and by draw: the `exploitation` of the year before the last, and `unrecorded`
    hatchery fish. Those are the recent releases that the tags imply, where none are on record."""

    futures: Futures
    recruitment: Recruitment
    exploitation: Floats
    unrecorded: Floats


def draw_futures(
    fit: Optimum,
    gauge: Gauge,
    draws: int,
    years: int,
    rng: np.random.Generator,
    release_survival: float | None = None,
    recruitment_interval: float | None = None,
) -> ParameterDraws:
    """Normal draws of the parameters, in opposite pairs. More `years` leave the earlier ones unchanged.

    The newest year classes are barely seen, so they are drawn as future ones are. A successful class
    is the best run on record, or the recent level times a known `recruitment_interval`.
    `release_survival` is needed unless releases were fitted, and then it overrules them.
    """
    data = fit.data
    for_parameters, for_recruits, for_success, for_releases = rng.spawn(4)
    normal = for_parameters.standard_normal(((draws + 1) // 2, fit.covariance_root.shape[1]))
    pairs = np.stack([normal, -normal], axis=1).reshape(-1, normal.shape[1])[:draws]
    x = fit.x + pairs @ fit.covariance_root.T

    recruitment = _recruitment(fit, x)
    level = recruitment.level(recruitment.recent)
    unseen = data.years[-1] - 1 - recruitment.recent[-1]
    deviations = recruitment.luck(unseen + years, for_recruits)
    parent_years = np.clip(recruitment.recent - data.years[0], 0, None)
    place = fit.parameter_set.places[RECRUITS]
    log_recruits = x[:, place].reshape(draws, -1, len(data.years))
    hatchery_level = np.exp(log_recruits[:, HATCHERY:, parent_years + 1]).mean(axis=2)
    levels = np.c_[level, hatchery_level]
    # The first year's class anchors the lengths of that year, so it stays as fitted.
    newest = np.arange(max(len(data.years) - unseen, 1), len(data.years))
    newest_deviations = deviations[:, None, newest - len(data.years) + unseen]
    log_recruits[:, :, newest] = np.log(levels[:, :, None] * newest_deviations)
    x[:, place] = log_recruits.reshape(draws, -1)
    deviations = np.c_[np.ones(draws), deviations[:, unseen:]]

    with one_thread():
        rows = [
            _last_year(fit.population_at(row), gauge, parent_years, release_survival) for row in x
        ]
    now = _LastYear(*(np.array(column) for column in zip(*rows, strict=True)))

    release_sd = fit.process_sd.get(RELEASE_DEVIATIONS, recruitment.sd)
    release_deviations = release_sd * for_releases.standard_normal((years + 1, draws))
    if release_survival is not None:
        release_deviations -= release_sd**2 / 2  # a supposed survival is a mean, not a median
    good_level = recruitment.level(recruitment.best)
    if recruitment_interval:
        good_level = level * recruitment_interval
    futures = Futures(
        numbers=now.numbers,
        growth=now.growth,
        survival=now.survival,
        entry_sizes=now.entry_sizes,
        recruits=level[:, None] * deviations,
        good_year=good_level[:, None] * deviations,
        dice=for_success.random((years + 1, draws)).T,
        stocked=now.stocked[:, None] * np.exp(release_deviations.T),
        parent_eggs=now.parent_eggs,
        relative_mortality=now.relative_mortality,
    )
    return ParameterDraws(futures, recruitment, now.exploitation, now.unrecorded)


class _LastYear(NamedTuple):
    """What one draw of the parameters gives the projection."""

    numbers: Floats
    growth: Floats
    survival: Floats
    relative_mortality: Floats
    entry_sizes: Floats
    stocked: Floats
    parent_eggs: Floats
    exploitation: Floats
    unrecorded: Floats


def pooled_growth(population: Population) -> Floats:
    """One matrix for both sexes, each weighted by its share of the last year's fish of a length."""
    if len(population.growth) == 1:
        return population.growth[0]
    fish = np.maximum(total_by(population.numbers[-1:], "sex", "length"), 1e-9)
    return np.einsum("sl,slm->lm", fish / fish.sum(axis=0), population.growth)


def _last_year(
    population: Population, gauge: Gauge, parent_years: np.ndarray, release_survival: float | None
) -> _LastYear:
    data = population.data
    fish = population.by_length()
    # There is always room for hatchery fish, which an option may add.
    numbers = np.zeros((2, data.classes.count))
    numbers[: data.origins] = np.maximum(fish[-1], 0)
    mortality = population.natural_mortality() * np.ones(2)
    mortality_by_class = population.net_mortality * np.ones((2, 1))
    hatchery_survival = np.exp(-mortality_by_class[HATCHERY])
    hatchery_lengths = population.year_class(data.release_age, HATCHERY)
    survival_by_age = hatchery_lengths @ hatchery_survival
    if release_survival is None:
        release_survival = population.values[RELEASE_SURVIVAL]
    stocked = release_survival / survival_by_age[-1]
    hatchery_yearlings = population.recruits[parent_years + 1, HATCHERY:].sum(axis=1).mean()
    return _LastYear(
        numbers=numbers,
        growth=pooled_growth(population),
        survival=np.exp(-mortality),
        relative_mortality=mortality_by_class / mortality[:, None],
        entry_sizes=np.array([population.yearlings().sum(axis=0), hatchery_lengths[-1]]),
        stocked=stocked,
        parent_eggs=(fish[parent_years] @ gauge.eggs).sum(axis=1).mean() + 1e-300,
        exploitation=population.exploitation[-2],
        unrecorded=hatchery_yearlings * survival_by_age[:-1].prod() / stocked,
    )
