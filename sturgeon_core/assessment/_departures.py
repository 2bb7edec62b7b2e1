"""How far the data depart from each of the model's assumptions, and how surely."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.assessment._observations import FirstCaptures, Index, Recaptures
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.gear import CATCHABILITY, EXTRA_TAG_LOSS, SELECTIVITY_SHIFT
from sturgeon_core.assessment._parts.mortality import EXTRA_MORTALITY
from sturgeon_core.models._checks import Floats

STRONG = 3.29  # a score that chance exceeds, either way, once in 1,000
WORTH_A_FIT = 2.5


class Departure(NamedTuple):
    """The `size` of a departure from the model, and its standard normal `score`, and any `years` of it."""

    size: float
    score: float
    years: tuple[int, ...] = ()


def _from_excess(excess: float, information: float) -> Departure:
    information = max(information, 1.0)
    return Departure(float(excess / information), float(excess / np.sqrt(information)))


def _likelihood_ratio(simpler: Optimum, richer: Optimum, size: float) -> Departure:
    deviance = max(2 * (simpler.cost - richer.cost), 0)
    return Departure(float(size), float(np.sign(size) * np.sqrt(deviance)))


def score_test(fit: Optimum, name: str, directions: Floats) -> tuple[int, Departure]:
    """Of some directions in a fixed parameter, the one that helps most, and the departure along it.

    The slopes pick out the likeliest. Any high score is then replaced by the likelihood ratio's.
    """
    parameters = fit.parameter_set
    steps = directions @ np.eye(parameters.size)[parameters.places[name]]
    information = fit.with_information(name).information
    # The free parameters can mimic part of each step, and only the rest tests it.
    mimicked = steps @ information @ fit.covariance_root
    whole = np.sum(steps @ information * steps, axis=1)
    scale = np.sqrt(np.maximum(whole - np.sum(mimicked**2, axis=1), whole / 500) + 1)
    _, gradient = fit.cost_and_gradient(fit.x)
    scores = -steps @ gradient / scale
    departures = {}
    for which in np.argsort(-np.abs(scores).round(2), kind="stable")[:3].tolist():
        departures[which] = Departure(float(scores[which] / scale[which]), float(scores[which]))
        if abs(scores[which]) > WORTH_A_FIT:
            axis = (steps[which] - fit.covariance_root @ mimicked[which]) / scale[which]
            freed = fit.optimize(0.02, 100, axes=np.c_[fit.covariance_root, axis])
            size = steps[which] @ freed.x / steps[which].sum()
            departures[which] = _likelihood_ratio(fit, freed, size)
    return max(departures.items(), key=lambda item: round(abs(item[1].score), 2))


def unequal_catchability(fit: Optimum) -> Departure:
    """Whether fish that came back soon before do so again, beyond what the model explains.

    The size is about the squared CV of catchability among tagged fish.
    """
    rows = fit.data.histories(by_sex=fit.model.sexes.are_tallied)

    def log_probability(shift: float) -> Floats:
        population = fit.population_at(fit.x + shift * fit.parameter_set.mask(CATCHABILITY))
        return rows.by_capture(population.return_probability, fit.population.first_captures)

    # What each release says of that fish's own catchability; and the sum of its earlier ones.
    evidence = pd.Series((log_probability(1e-4) - log_probability(0)) / 1e-4)
    earlier = evidence.groupby(rows.fish).cumsum() - evidence
    peers = [
        rows.year,
        rows.origin,
        rows.size // 4,
        rows.is_released,
        np.nan_to_num(rows.female, nan=0.5),
    ]
    earlier -= earlier.groupby(peers).transform("mean")
    information = earlier**2 @ (evidence**2).groupby(peers).transform("mean")
    return _from_excess(earlier @ evidence, information)


def next_survey(fit: Optimum) -> Departure:
    """The excess, as a share, of recaptures at the very next survey. Skipped spawning makes it negative."""
    observed = Recaptures().observed(fit.population).sum(axis=(1, 3, 4))
    expected = Recaptures().expected(fit.population).sum(axis=(1, 3, 4))
    return _at_next_survey(fit, observed, expected)


def next_survey_by_sex(fit: Optimum) -> list[Departure]:
    """The same for females and for males. One sex's rests can hide behind the other's yearly runs."""
    tags = fit.data.tallies(by_sex=True)
    expected = fit.population.return_probability * tags.released[:, :, None, :, 0]
    departures = []
    for sex in range(2):
        observed = tags.returns[:, sex].sum(axis=(2, 3))
        of_sex = expected[:, sex].sum(axis=(2, 3))
        as_catchable = of_sex * observed.sum() / max(of_sex.sum(), 1e-9)
        departures.append(_at_next_survey(fit, observed, as_catchable))
    return departures


def _at_next_survey(fit: Optimum, observed: Floats, expected: Floats) -> Departure:
    """From recaptures by year of release and year of recapture."""
    surveys = np.flatnonzero(fit.data.tags.is_sampled)
    is_next = np.zeros(observed.shape)
    is_next[surveys[:-1], surveys[1:]] = 1
    # Each year's catchability is fitted, so only the contrast within a year of recapture tells.
    share_next = (is_next * expected).sum(axis=0) / np.maximum(expected.sum(axis=0), 1e-9)
    contrast = is_next - share_next
    return _from_excess(np.sum(contrast * (observed - expected)), np.sum(contrast**2 * expected))


def unexplained_fish(fit: Optimum) -> Departure:
    """The further yearly loss of tags that would best explain the untagged fish.

    New fish come only by growing. Large untagged fish beyond those have lost a tag, or were hidden.
    """
    freed = fit.unfix(EXTRA_TAG_LOSS).with_information().optimize()
    return _likelihood_ratio(fit, freed, freed.population.values[EXTRA_TAG_LOSS])


def changed_deaths(fit: Optimum) -> Departure:
    """The strongest change in M: in one year, or from one year on. It is an added instantaneous rate.

    Free catchability hides it from the residuals. The best of so many scores is often near 2.5.
    """
    years = len(fit.data.years)
    in_one_year = np.eye(years)[:-1]
    from_a_year_on = np.triu(np.ones((years, years)))[1:-2]
    change = _strongest(fit, EXTRA_MORTALITY, np.r_[in_one_year, from_a_year_on])
    if abs(change.score) < WORTH_A_FIT:
        return change
    # A misfit in the untagged fish can pass for deaths, so the recaptures must bear it out alone.
    tags_alone = replace(fit, weights=fit.weights | {FirstCaptures.name: 0.01})
    tags_alone = tags_alone.with_information().optimize(0.005)
    in_those_years = np.isin(fit.data.years, change.years).astype(float)
    confirmed = _strongest(tags_alone, EXTRA_MORTALITY, in_those_years[None])
    return change if confirmed.score * np.sign(change.score) > 2 else confirmed


def changed_gear(fit: Optimum) -> Departure:
    """The strongest lasting change in the lengths that the gear selects, as a log ratio."""
    years = len(fit.data.years)
    return _strongest(fit, SELECTIVITY_SHIFT, np.triu(np.ones((years, years)))[1:])


def _strongest(fit: Optimum, name: str, directions: Floats) -> Departure:
    best, departure = score_test(fit, name, directions)
    return departure._replace(years=tuple(fit.data.years[directions[best] > 0].tolist()))


def last_effort(fit: Optimum) -> Departure:
    """The log of the last survey's catchability over the usual one. A recent die-off lowers it."""
    catchability = fit.population.values[CATCHABILITY][fit.data.tags.is_sampled]
    *earlier, last = np.log(catchability)
    gap = last - np.mean(earlier)
    standard_error = max(np.std(earlier, ddof=1), 0.05) * np.sqrt(1 + 1 / len(earlier))
    probability = special.stdtr(len(earlier) - 1, gap / standard_error)
    return Departure(float(gap), float(special.ndtri(probability)))


def series_conflict(fit: Optimum, name: str) -> Departure:
    """How far a series departs from the model, as a log ratio: in level, by drift, or lately."""
    series = fit.data.series[name]
    index = Index(name)
    errors = index.log_errors(fit.population)
    precision = index.log_sd(fit.population) ** -2
    departures = [Departure(0, 0)]
    if series.scale_sd < 1:
        level = np.average(errors, weights=precision) + np.log(index.scale(fit.population))
        # The fitted error would grow to hide a conflict, so the level is held to the stated one.
        variance = series.scale_sd**2 + 1 / np.sum(1 / (series.cv**2 + series.extra_cv**2))
        departures = [Departure(float(level), float(level / np.sqrt(variance)))]
    if len(errors) > 2:
        time = series.year - np.average(series.year, weights=precision)
        slope = np.sum(time * errors * precision) / np.sum(time**2 * precision)
        scatter = np.sum((errors - slope * time) ** 2 * precision) / (len(time) - 2)
        standard_error = np.sqrt(max(scatter, 0.5) / np.sum(time**2 * precision))
        departures.append(Departure(float(slope * np.ptp(time)), float(slope / standard_error)))
    in_order = errors[np.argsort(series.year, kind="stable")]
    for late in range(1, min(4, len(errors) - 5)):  # the tags cannot see a very recent die-off
        earlier, last = np.split(in_order, [-late])
        sd = max(earlier.std(ddof=1), np.hypot(series.cv, series.extra_cv / 2).mean())
        gap = last.mean() - earlier.mean()
        standard_error = sd * np.sqrt(1 / late + 1 / len(earlier))
        departures.append(Departure(float(gap), float(gap / standard_error)))
    return max(departures, key=lambda departure: abs(departure.score))
