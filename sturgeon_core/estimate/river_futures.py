"""Draws of a fitted river's future: parameter uncertainty and recruitment variation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.estimate._river_model import River
from sturgeon_core.estimate.river_fit import RiverFit
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.forecast import Futures, Gauge

RUN = 5  # the year classes that set a level
_OLDEST = 60
_MOST_CORRELATION = 0.9


def age_at_gear(fit: RiverFit) -> int:
    """The age by which a year class has met the gear as much as a large fish does in one survey."""
    caught = fit.river.selectivity / fit.river.selectivity.max()
    return 1 + int(np.searchsorted(np.cumsum(fit.river.year_class(_OLDEST) @ caught), 1))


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
        recent, rho = self.logs[self.recent].to_numpy(), self.correlation
        gaps = np.abs(np.subtract.outer(self.recent.to_numpy(), self.recent.to_numpy()))
        lasting = self.sd * np.sqrt(np.mean(rho**gaps)) * rng.standard_normal(len(recent))
        shocks = self.sd * np.sqrt(1 - rho**2) * rng.standard_normal((years, len(recent)))
        last = recent[:, -1] - recent.mean(axis=1)
        for year in range(years):
            last = shocks[year] = rho * last + shocks[year]
        return np.exp(shocks + lasting - recent.var(axis=1) / 2).T


def _recruitment(fit: RiverFit, x: Floats) -> Recruitment:
    """Classes from before the first survey are read from that year's lengths."""
    data, ages = fit.data, fit.river.year_class(_OLDEST)
    oldest = np.searchsorted(ages @ data.classes.centres, np.mean(data.typical_cm[1:]))
    ages = ages[1 : max(oldest, age_at_gear(fit) + RUN)][::-1]
    logs = pd.DataFrame(
        [np.r_[ages @ r.earlier_recruits[0], np.log(r.recruits[:, 0])] for r in map(fit.at, x)],
        columns=np.arange(data.years[0] - len(ages), data.years[-1] + 1) - 1,
    ).loc[:, : data.years[-1] - min(age_at_gear(fit), _OLDEST - RUN)]
    seen = logs.iloc[:, min(len(ages), logs.shape[1] - RUN) :]
    step = fit.spreads["recruits"]
    # Lengths blur neighbouring classes, so the scatter is given at least a weak correlation.
    variance = max(seen.var(axis=1).mean(), 0.75 * step**2)
    last = np.exp(logs.mean()).rolling(RUN).mean().idxmax()
    return Recruitment(
        logs,
        logs.columns[-RUN:],
        pd.RangeIndex(last + 1 - RUN, last + 1),
        float(np.sqrt(variance)),
        float(min(1 - step**2 / 2 / variance, _MOST_CORRELATION)),
    )


@dataclass(frozen=True)
class Drawn:
    """The `futures`, and by draw: the `exploitation` of the year before the last, and `unrecorded`
    hatchery fish. Those are the recent releases that the tags imply, where none are on record."""

    futures: Futures
    recruitment: Recruitment
    exploitation: Floats
    unrecorded: Floats


def draw_futures(
    fit: RiverFit,
    gauge: Gauge,
    draws: int,
    years: int,
    rng: np.random.Generator,
    release_survival: float | None = None,
    recruitment_interval: float | None = None,
) -> Drawn:
    """Normal draws of the parameters, in opposite pairs. More `years` leave the earlier ones unchanged.

    The newest year classes are barely seen, so they are drawn as future ones are. A successful class
    is the best run on record, or the recent level times a known `recruitment_interval`.
    `release_survival` is needed unless releases were fitted, and then it overrules them.

    >>> from sturgeon_core.estimate.river_fit import _small_fit
    >>> gauge = Gauge(*np.ones((4, _small_fit().data.classes.count)))
    >>> drawn = draw_futures(_small_fit(), gauge, 200, 10, np.random.default_rng(1), 0.5)
    >>> bool(1000 < np.median(drawn.futures.recruits) < 4000)  # the truth is 2,000
    True
    """
    data, (for_x, for_luck, for_dice, for_releases) = fit.data, rng.spawn(4)
    normal = for_x.standard_normal(((draws + 1) // 2, fit.root.shape[1]))
    pairs = np.stack([normal, -normal], axis=1).reshape(-1, normal.shape[1])[:draws]
    x = fit.x + pairs @ fit.within_priors().root.T
    found = _recruitment(fit, x)
    unseen = data.years[-1] - 1 - found.recent[-1]
    luck, level = found.luck(unseen + years, for_luck), found.level(found.recent)
    parents = np.clip(found.recent - data.years[0], 0, None)
    logs = x[:, fit.priors.places["recruits"]].reshape(draws, -1, len(data.years))
    levels = np.c_[level, np.exp(logs[:, 1:, parents + 1]).mean(axis=2)]
    # The first year's class anchors the lengths of that year, so it stays as fitted.
    newest = np.arange(max(len(data.years) - unseen, 1), len(data.years))
    logs[:, :, newest] = np.log(
        levels[:, :, None] * luck[:, None, newest - len(data.years) + unseen]
    )
    x[:, fit.priors.places["recruits"]] = logs.reshape(draws, -1)
    luck = np.c_[np.ones(draws), luck[:, unseen:]]
    parts = [_parts(fit.at(each), gauge, parents, release_survival) for each in x]
    numbers, growth, survival, sizes, stocked, eggs, rate, unrecorded = map(
        np.array, zip(*parts, strict=True)
    )
    spread = fit.spreads.get("release_luck", found.sd)
    scatter = spread * for_releases.standard_normal((years + 1, draws))
    if release_survival is not None:
        scatter -= spread**2 / 2  # a supposed survival is a mean, and a fitted one a median
    good = level * recruitment_interval if recruitment_interval else found.level(found.best)
    futures = Futures(
        numbers,
        growth,
        survival,
        sizes,
        level[:, None] * luck,
        good[:, None] * luck,
        for_dice.random((years + 1, draws)).T,
        stocked[:, None] * np.exp(scatter.T),
        eggs,
    )
    return Drawn(futures, found, rate, unrecorded)


def _parts(
    river: River, gauge: Gauge, parents: np.ndarray, release_survival: float | None
) -> tuple:
    """One draw's share of `Futures`, and of the rest of `Drawn`."""
    age, survival = river.data.release_age, np.exp(-river.mortality) * np.ones(2)
    numbers = np.zeros((2, river.data.classes.count))
    numbers[: river.numbers.shape[1]] = np.maximum(river.numbers[-1], 0)
    first_year = river.value("release_survival") if release_survival is None else release_survival
    stocked = first_year / survival[1]
    implied = river.recruits[parents + 1, 1:].sum(axis=1).mean() * survival[1] ** (age - 1)
    return (
        numbers,
        river.growth,
        survival,
        [river.by_age[0, 0], river.year_class(age, 1)[-1]],
        stocked,
        (river.numbers[parents] @ gauge.eggs).sum(axis=1).mean() + 1e-300,
        river.exploitation[-2],
        implied / stocked,
    )
