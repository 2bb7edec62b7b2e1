"""Stock status from a fit: abundance, trend, mortality, recruitment and sizes."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._optimum import Optimum, Quantities
from sturgeon_core.assessment._parts.availability import IMMATURE
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import WILD, total_by
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.models._checks import Floats

TREND_YEARS = 10
RECENT_YEARS = 5
HEADLINE = ("abundance", "trend", "natural_mortality")
_WELL_CAUGHT = 0.8
_TRACE = 1e-6  # fish, so that a count always has a log
_GROUPS = ("all", "wild")


@dataclass(frozen=True)
class Status:
    """Tables of `estimate`, `low` and `high`, for fish of `least_cm` and over, by `origin`.

    The origins are all and wild. `summary` has `abundance` in the last year, `trend` since
    `trend_from`, `recruitment_ratio` and `natural_mortality`. `entries` have reached the length since
    the year before, beside the `deaths`; `recruits` are of age 1. `sizes` has groups of lengths in
    two years, and `numbers` every class in every year, without limits.

    All of these count the whole stock. Where fish are only sometimes within reach, `present` has
    those that are, by year. `intervals` then has the mean years between runs by sex, or the mean
    years of a spell present and of one away. `by_zone` has each zone's fish by year, if there are zones.
    With `immigration`, which is a share of the counted fish a year, the `entries` include the
    immigrants, and the `deaths` and natural mortality include fish that left.
    """

    least_cm: float
    trend_from: int
    summary: pd.DataFrame
    by_year: pd.DataFrame
    entries: pd.DataFrame
    recruits: pd.DataFrame
    sizes: pd.DataFrame
    numbers: pd.DataFrame
    present: pd.DataFrame | None = None
    intervals: pd.DataFrame | None = None
    by_zone: pd.DataFrame | None = None
    immigration: pd.Series | None = None


def well_caught_cm(fit: Optimum) -> float:
    """The least round length that the gear catches at 80% of its best.

    On a spawning run it is at most that of the small fish in the catch, so that the adults count.
    """
    data = fit.data
    selectivity = fit.population.main_selectivity
    best = selectivity[: data.classes.of(data.large_cm)].max()
    reached_cm = data.classes.centres[np.argmax(selectivity >= _WELL_CAUGHT * best)]
    round_cm = 2 * data.classes.width_cm
    length_cm = round_cm * np.ceil(reached_cm / round_cm)
    if IMMATURE in fit.model.availability.states:
        length_cm = min(length_cm, round_cm * np.floor(data.small_cm / round_cm))
    return float(length_cm)


def reference_length_cm(fit: Optimum) -> float:
    """The length from which fish are counted: the river's own, or else the well-caught one."""
    return fit.data.reference_length_cm or well_caught_cm(fit)


def _all_and_wild(numbers: Floats) -> Floats:
    """From the origins, on the second axis, to all fish and wild fish."""
    return np.stack([numbers.sum(axis=1), numbers[:, WILD]], axis=1)


def counted(population: Population, least_cm: float) -> Floats:
    """All fish and wild fish of at least a length, by year."""
    is_counted = population.data.classes.within(least_cm)
    return _all_and_wild(population.by_length() @ is_counted) + _TRACE


def immature_share(population: Population, least_cm: float) -> float:
    """The share of the last year's count that has never yet come within reach."""
    states = population.model.availability.states
    if IMMATURE not in states:
        return 0.0
    is_counted = population.data.classes.within(least_cm)
    by_state = total_by(population.numbers[-1:] * is_counted, "availability")
    return float(by_state[states.index(IMMATURE)] / (by_state.sum() + _TRACE))


def _mean_over_counted(by_length: Floats, population: Population, least_cm: float) -> float:
    """Over the counted fish of the last year, or the wild ones if there are enough."""
    fish = np.maximum(population.by_length()[-1], 0) * population.data.classes.within(least_cm)
    weights = fish[WILD] + 1e-3 * fish.sum(axis=0) + _TRACE
    return float(np.average(by_length, weights=weights))


def natural_mortality(population: Population, least_cm: float) -> float:
    """That of the counted wild fish, in an ordinary recent year."""
    return _mean_over_counted(population.mortality_by_length[WILD], population, least_cm)


def share_staying(population: Population, least_cm: float) -> Floats:
    """By zone, the share of the last year's counted fish that would not move."""
    is_counted = population.data.classes.within(least_cm)
    fish = total_by(population.numbers[-1:] * is_counted, "zone", "length") + _TRACE
    staying = np.einsum("zz...->z...", population.movement).reshape(len(fish), -1)
    return np.sum(fish * staying, axis=1) / fish.sum(axis=1)


def _trend_years(data: RiverData) -> int:
    return min(TREND_YEARS, len(data.survey_years) - 1)


def headline(population: Population, least_cm: float) -> pd.Series:
    """The last abundance, the yearly change over the last ten years, and natural mortality."""
    fish = counted(population, least_cm)[-1 - _trend_years(population.data) :, 0]
    trend = (fish[-1] / fish[0]) ** (1 / (len(fish) - 1)) - 1
    return pd.Series([fish[-1], trend, natural_mortality(population, least_cm)], HEADLINE)


def _flows(population: Population, least_cm: float) -> tuple[Floats, Floats]:
    """The fish that reach the length, and those of it that die, between each survey and the next."""
    is_counted = population.data.classes.within(least_cm)
    spared = population.survival * (1 - population.killed_by_survey)
    dying = population.numbers * (1 - spared) * is_counted
    deaths = _all_and_wild(total_by(dying, "year", "origin"))[:-1]
    entries = np.diff(counted(population, least_cm), axis=0) + deaths
    return entries, deaths


def _size_edges_cm(data: RiverData, least_cm: float) -> Floats:
    """Four groups of the counted lengths, and one below them if the survey catches it."""
    classes = np.ceil((data.large_cm - least_cm) / 4 / data.classes.width_cm)
    width_cm = data.classes.width_cm * max(classes, 2)
    first = -1 if least_cm - width_cm >= 0.7 * data.small_cm else 0
    return least_cm + width_cm * np.arange(first, 4)


def _quantities(population: Population, least_cm: float, span: int) -> Quantities:
    """What the status reports, on scales where its errors are near normal."""
    classes = population.data.classes
    log_fish = np.log(counted(population, least_cm))
    entries, deaths = _flows(population, least_cm)
    recent_deaths = deaths[-RECENT_YEARS:].sum(axis=0) + 1e-9
    edges_cm = [*_size_edges_cm(population.data, least_cm), np.inf]
    groups = np.array([classes.within(*ends) for ends in pairwise(edges_cm)])
    then_and_now = population.by_length()[[-1 - span, -1]].sum(axis=1)
    fish = population.numbers * classes.within(least_cm)
    present = fish * population.is_present
    immigration = []
    if population.model.immigration:
        rate = population.model.immigration.rate(population.values, population.data)
        immigration.append(_mean_over_counted(rate, population, least_cm))
    durations = population.model.availability.durations(population.values)
    return {
        "fish": log_fish,
        "trend": (log_fish[-1] - log_fish[-1 - span]) / span,
        "entries": entries,
        "ratio": entries[-RECENT_YEARS:].sum(axis=0) / recent_deaths,
        "mortality": np.log([natural_mortality(population, least_cm)]),
        "recruits": np.log(population.recruits[:, WILD]),
        "sizes": np.log(then_and_now @ groups.T + _TRACE),
        "present": np.log(total_by(present, "year") + _TRACE),
        "zones": np.log(total_by(fish, "year", "zone") + _TRACE),
        "immigration": np.log(immigration),
        "intervals": np.log(list(durations.values())),
    }


def _demographic_variance(estimates: Quantities, deaths: Floats, span: int) -> Quantities:
    """The variance that comes from the fates of single fish, even at known rates."""
    fish = np.maximum(np.exp(estimates["fish"]), 1)
    entries = np.abs(estimates["entries"])
    ratio = np.abs(estimates["ratio"])
    yearly_change = (entries + deaths) / fish[1:] ** 2
    return {
        "fish": 1 / fish,
        "sizes": 1 / np.maximum(np.exp(estimates["sizes"]), 1),
        "present": 1 / np.maximum(np.exp(estimates["present"]), 1),
        "zones": 1 / np.maximum(np.exp(estimates["zones"]), 1),
        "trend": yearly_change[-span:].sum(axis=0) / span**2,
        "entries": entries,
        "ratio": ratio * (1 + ratio) / np.maximum(deaths[-RECENT_YEARS:].sum(axis=0), 1),
    }


def status(fit: Optimum, least_cm: float) -> Status:
    """Status, with 95% limits that include parameter uncertainty and demographic stochasticity."""
    years = fit.data.years
    classes = fit.data.classes
    span = _trend_years(fit.data)
    estimates, variances = fit.derive(partial(_quantities, least_cm=least_cm, span=span))
    _, deaths = _flows(fit.population, least_cm)
    for name, variance in _demographic_variance(estimates, deaths, span).items():
        variances[name] = variances[name] + variance

    def table(name: str, **index: object) -> pd.DataFrame:
        margins = np.outer(np.sqrt(variances[name]), [0, -Z95, Z95])
        rows = pd.MultiIndex.from_product(index.values(), names=index)
        limits = np.reshape(estimates[name], (-1, 1)) + margins
        return pd.DataFrame(limits, rows, ["estimate", "low", "high"])

    by_year = np.exp(table("fish", year=years, origin=_GROUPS))
    summary = {
        "abundance": by_year.loc[years[-1]],
        "trend": np.expm1(table("trend", origin=_GROUPS)),
        "recruitment_ratio": table("ratio", origin=_GROUPS).clip(lower=0),
        "natural_mortality": np.exp(table("mortality", origin=_GROUPS[:1])),
    }
    summary = {name: rows.set_axis(_GROUPS[: len(rows)]) for name, rows in summary.items()}
    entries = table("entries", year=years[1:], origin=_GROUPS).clip(lower=0)
    edges_cm = _size_edges_cm(fit.data, least_cm)
    numbers = _all_and_wild(fit.population.by_length()).swapaxes(1, 2).reshape(-1, 2)
    from_cm = classes.centres - classes.width_cm / 2
    cells = pd.MultiIndex.from_product([years, from_cm], names=["year", "from_cm"])
    present = intervals = None
    durations = fit.model.availability.durations(fit.population.values)
    if durations:
        present = np.exp(table("present", year=years))
        intervals = np.exp(table("intervals", of=list(durations))).reset_index()
    by_zone = immigration = None
    if fit.data.zones:
        by_zone = np.exp(table("zones", year=years, zone=fit.data.zones))
    if fit.model.immigration:
        immigration = np.exp(table("immigration", of=["counted fish"])).iloc[0]

    def surveyed(rows: pd.DataFrame | None, lag: int = 0) -> pd.DataFrame | None:
        """From the first survey on."""
        if rows is None:
            return None
        rows = rows.reset_index()
        return rows[rows.year >= fit.data.survey_years[0] + lag].reset_index(drop=True)

    return Status(
        least_cm=least_cm,
        trend_from=int(years[-1 - span]),
        summary=pd.concat(summary).sort_index(),
        by_year=surveyed(by_year),
        entries=surveyed(entries.assign(deaths=deaths.ravel()), lag=1),
        recruits=surveyed(np.exp(table("recruits", year=years))),
        sizes=np.exp(table("sizes", year=years[[-1 - span, -1]], from_cm=edges_cm)).reset_index(),
        numbers=surveyed(pd.DataFrame(numbers.round(1), cells, _GROUPS)),
        present=surveyed(present),
        intervals=intervals,
        by_zone=surveyed(by_zone),
        immigration=immigration,
    )
