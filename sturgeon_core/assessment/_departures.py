"""How far the data depart from each of the model's assumptions, and how surely."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.assessment._captures import DETECTION, RELEASE, are
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._histories import Histories
from sturgeon_core.assessment._observations import (
    Effort,
    FirstCaptures,
    GrowthIncrements,
    Index,
    Recaptures,
)
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.gear import (
    CATCHABILITY,
    EXTRA_TAG_LOSS,
    SELECTIVITY_SHIFT,
    SELECTIVITY_TILT,
)
from sturgeon_core.assessment._parts.mortality import EXTRA_MORTALITY
from sturgeon_core.assessment._scores import (
    WORTH_A_FIT,
    Departure,
    from_excess,
    likelihood_ratio,
    score_test,
)
from sturgeon_core.assessment._state import total_by
from sturgeon_core.assessment._tallies import measured_twice
from sturgeon_core.models._checks import Floats

# The held parameters through which departures are sought, and the sizes at which they matter.
CHECKED = (EXTRA_MORTALITY, EXTRA_TAG_LOSS, SELECTIVITY_SHIFT, SELECTIVITY_TILT)
LARGE_DEATHS = 0.1  # an instantaneous rate, summed over its years
LARGE_TAG_LOSS = 0.008  # a year
LARGE_SHIFT = 0.1  # the log of a ratio of lengths
_FEWEST_FISH_YEARS = 30  # of growth, on each side of a change


def _peers(histories: Histories) -> list[np.ndarray]:
    """Records that the model takes to be alike."""
    records = histories.records
    sex = np.nan_to_num(histories.female, nan=0.5)
    is_followed = records.is_released & ~records.is_stocked
    return [records.year, histories.origin, records.size // 4, is_followed, sex]


def unequal_catchability(fit: Optimum) -> Departure:
    """Whether fish that came back soon before do so again, beyond what the model explains.

    The size is about the squared CV of catchability among tagged fish.
    """
    histories = fit.population.histories

    def log_probability(shift: float) -> Floats:
        population = fit.population_at(fit.x + shift * fit.parameter_set.mask(CATCHABILITY))
        fates = population.return_probability, population.never_met
        return histories.by_capture(*fates, fit.population.new_fish)

    # What each release says of that fish's own catchability; and the sum of its earlier ones.
    evidence = pd.Series((log_probability(1e-4) - log_probability(0)) / 1e-4)
    earlier = evidence.groupby(histories.fish).cumsum() - evidence
    peers = _peers(histories)
    earlier -= earlier.groupby(peers).transform("mean")
    information = earlier**2 @ (evidence**2).groupby(peers).transform("mean")
    return from_excess(earlier @ evidence, information)


def passing_through(fit: Optimum) -> Departure:
    """The shortfall, as a share, in the returns of newly tagged fish against those of known ones."""
    population = fit.population
    histories = population.histories
    records = histories.records
    fates = population.return_probability, population.never_met
    expected = histories.chance_of_return(*fates, population.new_fish)
    is_new = pd.Series(records.is_first, dtype=float)
    contrast = is_new - is_new.groupby(_peers(histories)).transform("mean")
    contrast *= records.is_released & ~records.is_stocked
    shortfall = contrast @ (expected - records.came_back)
    score = from_excess(shortfall, contrast**2 @ (expected * (1 - expected))).score
    return Departure(float(shortfall / max(contrast**2 @ expected, 1)), score)


def next_survey(fit: Optimum) -> Departure:
    """The excess, as a share, of recaptures at the very next survey. Skipped spawning makes it negative."""
    fates = fit.population.fates
    observed = fates.of_live_fish(fates.returns).sum(axis=1)
    expected = fates.of_live_fish(Recaptures().expected(fit.population)).sum(axis=1)
    return _at_next_survey(fit, observed, expected)


def next_survey_by_sex(fit: Optimum) -> list[Departure]:
    """The same for females and for males. One sex's rests can hide behind the other's yearly runs."""
    population = fit.population
    fates = fit.data.counts.fates(True, bool(fit.model.transients))
    pooled = population.fates.released[:, :, None, None]
    per_fish = Recaptures().expected(population) / np.maximum(pooled, 1e-9)
    expected = fates.of_live_fish(per_fish * fates.released[:, :, None, None])
    departures = []
    for sex in range(2):
        observed = fates.of_live_fish(fates.returns)[:, sex]
        of_sex = expected[:, sex]
        as_catchable = of_sex * observed.sum() / max(of_sex.sum(), 1e-9)
        departures.append(_at_next_survey(fit, observed, as_catchable))
    return departures


def _at_next_survey(fit: Optimum, observed: Floats, expected: Floats) -> Departure:
    """From recaptures by year of release and year of recapture."""
    has_detections = fit.data.counts.events(DETECTION).any(axis=1)
    surveys = np.flatnonzero(fit.data.tags.is_sampled | has_detections)
    is_next = np.zeros(observed.shape)
    is_next[surveys[:-1], surveys[1:]] = 1
    # Each year's catchability is fitted, so only the contrast within a year of recapture tells.
    share_next = (is_next * expected).sum(axis=0) / np.maximum(expected.sum(axis=0), 1e-9)
    contrast = is_next - share_next
    return from_excess(np.sum(contrast * (observed - expected)), np.sum(contrast**2 * expected))


def unexplained_fish(fit: Optimum) -> Departure:
    """The further yearly loss of tags that would best explain the untagged fish.

    New fish come only by growing. Large untagged fish beyond those have lost a tag, or were hidden.
    """
    freed = fit.with_information_on(EXTRA_TAG_LOSS).unfix(EXTRA_TAG_LOSS).optimize()
    return likelihood_ratio(fit, freed, freed.population.values[EXTRA_TAG_LOSS])


def immigration_rate(fit: Optimum) -> float:
    """The yearly arrivals for each fish, over the sizes that the survey catches."""
    population = fit.population
    assert fit.model.immigration
    fish = total_by(population.numbers, "length") * population.vulnerability
    return float(fit.model.immigration.rate(population.values, fit.data) @ fish / fish.sum())


def changes_in_mortality(data: RiverData) -> Floats:
    """Rows that are 1 in one year, or from one year on."""
    years = len(data.years)
    in_one_year = np.eye(years)[:-1]
    from_a_year_on = np.triu(np.ones((years, years)))[1:-2]
    return np.r_[in_one_year, from_a_year_on]


def least_extra_mortality(fit: Optimum) -> float:
    """That at which no fish would die, even where some are harvested."""
    return -float(fit.population.natural_mortality().max() + fit.population.exploitation.max())


def changed_deaths(fit: Optimum) -> Departure:
    """The strongest change in M: in one year, or from one year on. It is an added instantaneous rate.

    Free catchability hides it from the residuals. The best of so many scores is often near 2.5.
    """
    least_size = least_extra_mortality(fit)
    change = _strongest(fit, EXTRA_MORTALITY, changes_in_mortality(fit.data), least_size)
    if abs(change.score) < WORTH_A_FIT:
        return change
    # A misfit in the untagged fish can pass for deaths, so the recaptures must bear it out alone.
    tags_alone = replace(fit, weights=fit.weights | {FirstCaptures.name: 0.01})
    tags_alone = tags_alone.with_information(EXTRA_MORTALITY).optimize(0.005)
    in_those_years = np.isin(fit.data.years, change.years).astype(float)
    confirmed = _strongest(tags_alone, EXTRA_MORTALITY, in_those_years[None], least_size)
    return change if confirmed.score * np.sign(change.score) > 2 else confirmed


def latest_deaths(fit: Optimum) -> Departure:
    """The strongest rise in deaths after one of the three surveys before the last."""
    in_one_year = np.eye(len(fit.data.years))[-4:-1]
    return _strongest(fit, EXTRA_MORTALITY, in_one_year, least_size=0.0)


def changed_gear(fit: Optimum) -> Departure:
    """The strongest lasting change in the lengths that the gear selects, as a log ratio."""
    from_a_year_on = fit.data.years >= fit.data.survey_years[1:, None]
    return _strongest(fit, SELECTIVITY_SHIFT, from_a_year_on.astype(float))


def changed_growth(fit: Optimum) -> Departure:
    """The strongest lasting change in the growth of tagged fish, as a share, and the years from then."""
    data = fit.data
    captures = data.counts.rows
    before, after = measured_twice(captures)
    was_caught = ~are(captures, RELEASE)[before]
    before = before[was_caught]
    after = after[was_caught]
    if not len(before):
        return Departure(0, 0)
    year = captures.year.to_numpy()
    size = data.classes.of(captures.length_cm)

    # Each fish's expected gain, from the model's for its length and its span of periods.
    increments = GrowthIncrements()
    fish = increments.expected(fit.population).sum(axis=1)
    mean_size = fish @ np.arange(data.classes.count) / np.maximum(fish.sum(axis=-1), 1e-9)
    place = {span: n for n, span in enumerate(increments.spans(fit.population).spans)}
    intervals = np.c_[year[before], year[after]] - data.years[0]
    span = [place[fit.population.periods[start:end]] for start, end in intervals.tolist()]
    expected = mean_size[span, size[before]] - size[before]
    residual = np.clip(size[after] - size[before] - expected, -2 - expected, 2 + expected)
    weight = 1 / (1 + 0.1 * expected**2)

    years_at_large = year[after] - year[before]
    strongest = Departure(0, 0)
    for start in np.setdiff1d(data.survey_years[2:-2], fit.model.growth.period_starts).tolist():
        later_years = np.clip(year[after] - start, 0, years_at_large)
        if min(later_years.sum(), (years_at_large - later_years).sum()) < _FEWEST_FISH_YEARS:
            continue
        later_gain = expected * later_years / years_at_large
        # The usual growth is fitted, so only the contrast with it tells.
        contrast = later_gain - expected * (weight * expected @ later_gain) / (weight @ expected**2)
        excess = weight * contrast * residual
        score = excess.sum() / np.sqrt(excess @ excess + 1e-9)
        if round(abs(score), 2) > round(abs(strongest.score), 2):
            share = excess.sum() / (weight @ contrast**2)
            strongest = Departure(
                float(share), float(score), tuple(range(start, data.years[-1] + 1))
            )
    return strongest


def _strongest(
    fit: Optimum, name: str, directions: Floats, least_size: float = -np.inf
) -> Departure:
    best, departure = score_test(fit, name, directions, least_size)
    return departure._replace(years=tuple(fit.data.years[directions[best] > 0].tolist()))


def last_effort(fit: Optimum) -> Departure:
    """The log of the last survey's catchability over the usual one. A recent die-off lowers it.

    It is for each unit of effort, where that is on record; and for the gears and zones fished last.
    """
    log_catchability = _log_catchability(fit)
    is_fished = np.isfinite(log_catchability)
    is_comparable = is_fished[-1]
    # A new gear or zone may have taken a part of the others' effort.
    if (is_fished[:-1, is_comparable].sum(axis=0) < 2).any():
        return Departure(0, 0)
    by_stratum = pd.DataFrame(log_catchability[:, is_comparable])
    *earlier, last = (by_stratum - by_stratum.mean()).mean(axis=1).dropna()
    gap = last - np.mean(earlier)
    standard_error = max(np.std(earlier, ddof=1), 0.05) * np.sqrt(1 + 1 / len(earlier))
    probability = special.stdtr(len(earlier) - 1, gap / standard_error)
    return Departure(float(gap), float(special.ndtri(probability)))


def _log_catchability(fit: Optimum) -> Floats:
    """By year, gear and zone; NaN where there was no survey."""
    population = fit.population
    if fit.data.effort is not None and Effort().table(population).is_used[-1].any():
        is_used = Effort().table(population).is_used
        for_its_effort = np.full(is_used.shape, np.nan)
        for_its_effort[is_used] = -Effort().log_errors(population)
        return for_its_effort
    return np.log(np.where(population.catchability > 0, population.catchability, np.nan))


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
