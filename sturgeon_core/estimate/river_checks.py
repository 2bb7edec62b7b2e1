"""Tests of the assessment's assumptions, with retrospective and leave-one-out refits."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.estimate import river_residuals
from sturgeon_core.estimate.river_data import RiverData, Series, tally
from sturgeon_core.estimate.river_fit import RiverFit

_PEELS, _FEWEST_SURVEYS = 5, 3


class Departure(NamedTuple):
    """The `size` of a departure from the model, and its standard normal `score`, and any `years` of it."""

    size: float
    score: float
    years: tuple[int, ...] = ()


def unequal_catchability(fit: RiverFit, captures: pd.DataFrame) -> Departure:
    """Whether fish that came back soon before do so again, beyond what year and length explain.

    The size is about the squared CV of catchability among tagged fish. `captures` are those of
    `yearly_captures`.

    >>> from sturgeon_core.estimate.river_fit import _small_captures, _small_fit
    >>> abs(unequal_catchability(_small_fit(), _small_captures()).score) < 2
    True
    """
    year, size = (
        (captures.year - fit.data.years[0]).to_numpy(),
        fit.data.classes.of(captures.length_cm),
    )
    if fit.data.tags.first.shape[1] > 1:
        size = size + fit.data.classes.count * (captures.stocked == 1).to_numpy()
    is_back = np.r_[captures.earlier.to_numpy()[1:] > 0, False]

    def log_chance(shift: float) -> np.ndarray:
        returns = fit.at(fit.x + shift * fit.priors.mask("effort")).returns
        chance = np.where(
            is_back, returns[year, np.roll(year, -1), size], 1 - returns.sum(axis=1)[year, size]
        )
        return np.log(np.maximum(chance, 1e-12))

    # What each release says of that fish's own catchability; and the sum of its earlier ones.
    luck = pd.Series((log_chance(1e-4) - log_chance(0)) / 1e-4 * captures.is_marked.to_numpy())
    past = luck.groupby(captures.fish.to_numpy()).cumsum() - luck
    peers = [year, size // 4, captures.is_marked.to_numpy()]
    past -= past.groupby(peers).transform("mean")
    information = max((past**2 @ (luck**2).groupby(peers).transform("mean")), 1.0)
    return Departure(float(past @ luck / information), float(past @ luck / np.sqrt(information)))


def next_survey(fit: RiverFit) -> Departure:
    """The excess, as a share, of recaptures at the very next survey. Skipped spawning makes it negative."""
    sampled = np.flatnonzero(fit.data.tags.is_sampled)
    seen, expected = (each.sum(axis=2) for each in river_residuals.returns(fit.river))
    is_next = np.zeros(seen.shape)
    is_next[sampled[:-1], sampled[1:]] = 1
    # Each year's effort is fitted, so only the contrast within a year of recapture tells.
    contrast = is_next - (is_next * expected).sum(axis=0) / np.maximum(expected.sum(axis=0), 1e-9)
    excess, information = (
        np.sum(contrast * (seen - expected)),
        max(np.sum(contrast**2 * expected), 1.0),
    )
    return Departure(float(excess / information), float(excess / np.sqrt(information)))


def unexplained_fish(fit: RiverFit) -> Departure:
    """The further yearly loss of tags that would best explain the untagged fish.

    New fish come only by growing. Large untagged fish beyond those have lost a tag, or were hidden.
    """
    freed = fit.freeing("loss")
    loss = float(freed.x[fit.priors.places["loss"]])
    return Departure(loss, float(np.sign(loss) * np.sqrt(max(2 * (fit.cost - freed.cost), 0))))


def changed_deaths(fit: RiverFit) -> Departure:
    """The strongest change in M: in one year, or from one year on. It is an added instantaneous rate.

    Free effort hides it from the residuals. The best of so many scores is often near 2.5 by chance.
    """
    span = len(fit.data.years)
    directions = np.r_[np.eye(span)[:-1], np.triu(np.ones((span, span)))[1:-2]]
    found = _strongest(fit, "extra_deaths", directions)
    if abs(found.score) < 2.5:
        return found
    # A misfit in the untagged fish can pass for deaths, so the recaptures must bear it out alone.
    alone = replace(fit, weights=fit.weights | {"untagged": 0.01}).curved().climbed(0.005)
    own = _strongest(alone, "extra_deaths", 1.0 * np.isin(fit.data.years, found.years)[None])
    return found if own.score * np.sign(found.score) > 2 else own


def last_effort(fit: RiverFit) -> Departure:
    """The log of the last survey's effort over the usual one. A die-off just before it looks light."""
    *earlier, last = fit.x[fit.priors.places["effort"]][fit.data.tags.is_sampled]
    gap, spread = last - np.mean(earlier), max(np.std(earlier, ddof=1), 0.05)
    chance = special.stdtr(len(earlier) - 1, gap / spread / np.sqrt(1 + 1 / len(earlier)))
    return Departure(float(gap), float(special.ndtri(chance)))


def changed_gear(fit: RiverFit) -> Departure:
    """The strongest lasting change in the length that is half caught, as a log ratio."""
    span = len(fit.data.years)
    return _strongest(fit, "gear_shift", np.triu(np.ones((span, span)))[1:])


def _strongest(fit: RiverFit, name: str, directions: np.ndarray) -> Departure:
    best, size, score = fit.trying(name, directions)
    return Departure(size, score, tuple(fit.data.years[directions[best] > 0].tolist()))


def series_conflict(fit: RiverFit, name: str) -> Departure:
    """How far a series departs from the model, as a log ratio: in level, by drift, or lately."""
    series, (errors, sd) = fit.data.series[name], fit.river.series_errors(name)
    level = float(np.average(errors, weights=sd**-2) + np.log(fit.river.value(f"{name} scale")))
    # The fitted error would grow to hide a conflict, so the level is held to the stated one.
    variance = series.scale_sd**2 + 1 / np.sum(1 / (series.cv**2 + series.extra_cv**2))
    found = [
        Departure(level, level / np.sqrt(variance)) if series.scale_sd < 1 else Departure(0, 0)
    ]
    if len(errors) > 2:
        time = series.year - np.average(series.year, weights=sd**-2)
        slope = np.sum(time * errors / sd**2) / np.sum((time / sd) ** 2)
        scatter = max(np.sum(((errors - slope * time) / sd) ** 2) / (len(time) - 2), 0.5)
        se = np.sqrt(scatter / np.sum((time / sd) ** 2))
        found.append(Departure(float(slope * np.ptp(time)), float(slope / se)))
    for late in range(1, min(4, len(errors) - 5)):  # the tags cannot see a very recent die-off
        earlier, last = np.split(errors[np.argsort(series.year, kind="stable")], [-late])
        spread = max(earlier.std(ddof=1), np.hypot(series.cv, series.extra_cv / 2).mean())
        gap = last.mean() - earlier.mean()
        found.append(
            Departure(float(gap), float(gap / spread / np.sqrt(1 / late + 1 / len(earlier))))
        )
    return max(found, key=lambda each: abs(each.score))


def refit(fit: RiverFit, data: RiverData | None = None, **weights: float) -> RiverFit:
    """The same model on other data of the same shape, or with other weights for its sources."""
    return replace(fit, data=data or fit.data, weights=fit.weights | weights).climbed(0.005)


def with_captures(data: RiverData, captures: pd.DataFrame) -> RiverData:
    """The same records with other captures, on the same years and classes."""
    return replace(
        data, tags=tally(captures, data.years, data.classes, data.tags.first.shape[1] > 1)
    )


def retrospective(fit: RiverFit, captures: pd.DataFrame) -> dict[int, RiverFit]:
    """Refits to the data up to each of the five years before the last, by that year."""
    data, fits = fit.data, {}
    surveys = data.years[data.tags.is_sampled]
    for last in data.years[-2::-1][:_PEELS]:
        if (surveys <= last).sum() < _FEWEST_SURVEYS:
            break
        series = {
            name: replace(
                each, **{n: getattr(each, n)[each.year <= last] for n in ("year", "value", "cv")}
            )
            for name, each in data.series.items()
        }
        known: dict[str, Series] = {name: each for name, each in series.items() if len(each.year)}
        fit = refit(
            fit, replace(with_captures(data, captures[captures.year <= last]), series=known)
        )
        fits[int(last)] = fit
    return fits


def without_each_source(fit: RiverFit) -> dict[str, RiverFit]:
    """Refits without one source at a time. There is no count without both recaptures and new fish."""
    data, harvest = fit.data, fit.data.harvest
    names = [*["ages"] * (data.ages is not None), *data.series]
    names += ["growth"] * bool(data.tags.grown.any() and data.ages is not None)
    fits = {name: refit(fit, None, **{name: 0.0}) for name in names}
    if harvest.is_counted.any() or harvest.rate.any():
        unfished = replace(harvest, rate=0 * harvest.rate, slot=0 * data.classes.centres)
        fits["harvest"] = refit(fit, replace(data, harvest=unfished), harvest=0.0)
    if data.releases is not None:
        level = data.releases.where(data.releases == 0, data.releases[data.releases > 0].mean())
        fits["releases"] = refit(fit, replace(data, releases=level))
    return fits
