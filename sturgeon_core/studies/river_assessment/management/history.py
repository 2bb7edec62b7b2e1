"""The years from the last tags to the last data, when harvest and releases are on record."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sturgeon_core.assessment import Fit
from sturgeon_core.assessment._draws import ParameterDraws, age_at_gear
from sturgeon_core.assessment._projection import Futures, Gauge, Option, project
from sturgeon_core.models._checks import Floats
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.river_assessment.records import Records
from sturgeon_core.wording import rounded

_DATED = ("catch_history", "release_history", "survey_series", "catch_rates")
_LATELY = 3  # years of releases
_TOO_MANY_TO_MISS = 5  # captures, of which chance gives none once in 150


def last_year(run: Ledger, fit: Fit) -> int:
    """The last year in any table."""
    tables = (run.data(name) for name in _DATED)
    return int(max(fit.data.years[-1], *(0 if t is None else t.year.max() for t in tables)))


@dataclass(frozen=True)
class Past:
    """An option for each of these years; and by draw, the `exploitation` and `release` at their end.

    Every forecast supposes the `conditions`. With a `doubt` no release can be forecast, nor its end if
    hatchery fish are `hidden` among the recruits.
    """

    futures: Futures
    before: list[Option]
    exploitation: Floats
    release: Floats
    conditions: list[str]
    doubt: str
    hidden: bool


def recorded(
    run: Ledger, records: Records, fit: Fit, drawn: ParameterDraws, gauge: Gauge, stocking: str
) -> Past:
    """A year with no record goes on as the year before. `stocking` words any supposed release survival."""
    assert records.captures is not None
    first, last, history = fit.data.years[-1], last_year(run, fit), run.data("release_history")
    releases = (
        pd.Series(dtype=float) if history is None else history.set_index("year").number.sort_index()
    )
    futures, release, doubt, hidden, conditions = drawn.futures, drawn.unrecorded, "", False, []
    if fit.data.releases is None and not release.any():
        seen = releases.loc[: first - age_at_gear(fit) + fit.data.release_age]
        doubt, condition = _doubt(seen, records, fit, drawn)
        if doubt:
            releases, hidden, conditions = releases[:0], not records.wild_is_known, [condition]
        futures = _with_unseen(futures, fit, releases.drop(seen.index, errors="ignore").loc[:first])
    if len(releases):
        is_going = releases.index[-1] >= first - 1
        release = np.full(len(futures), is_going * releases.tail(_LATELY).mean())
    if stocking and (futures is not drawn.futures or releases.loc[first + 1 :].any()):
        conditions.append(stocking)
    if last > first:
        conditions.append(
            f"until {last} any harvest and releases are as recorded or else unchanged"
        )
    catches, observed = run.data("catch_history"), run.parameters.observed_exploitation
    columns = ["catch_number", "catch_kg"]
    taken = (
        {} if catches is None else catches.reindex(columns=columns).groupby(catches.year).sum().T
    )
    killed = records.captures.is_killed[records.captures.year == first].sum()
    before, rate = [], drawn.exploitation
    for year in range(first, last + 1):
        option = Option(fit.population.slot, release=releases.get(year, release))
        if year in taken:
            option = replace(option, quota=taken[year].catch_number, quota_kg=taken[year].catch_kg)
        elif year == first or observed is not None:
            option = replace(
                option, exploitation=rate if observed is None else observed, quota=killed
            )
        else:
            option = replace(option, exploitation=rate)
        before.append(option)
        rate = project(futures, gauge, [option], year - first, before).exploitation[0, :, -1]
    return Past(futures, before, rate.astype(float), release, conditions, doubt, hidden)


def _doubt(seen: pd.Series, records: Records, fit: Fit, drawn: ParameterDraws) -> tuple[str, str]:
    """Why the tags show none of the older releases, if that bars a forecast; and what is supposed instead."""
    recent = drawn.recruitment.recent
    if not records.wild_is_known:
        fish = seen.reindex(recent + fit.data.release_age, fill_value=0).mean()
        return (
            """The river is stocked but the tags give no `origin`, so hatchery fish are counted as
            recruits. No change in releases can be forecast."""
            * bool(fish),
            f"stocking stays at about {rounded(fish)} a year, as for the {recent[0]}-{recent[-1]} year classes",
        )
    survival, stocked = np.median(drawn.futures.survival[:, 1]), np.median(drawn.futures.stocked)
    population = fit.population
    within_reach = population.share_present.mean(axis=0)
    capture_probability = population.mean_capture_probability * within_reach
    expected = sum(
        fish
        * stocked
        * survival ** (year - when)
        * population.year_class(fit.data.release_age + year - when)[-1]
        @ chance
        for when, fish in seen.items()
        for year, chance in zip(fit.data.years, capture_probability, strict=True)
        if 0 <= year - when < 100
    )
    return (
        f"""No released fish has been caught, though the assumed survival would have put about
        {rounded(expected)} in the catch. So no release can be forecast: check `origin`, or give a higher
        `release_mortality`."""
        * bool(expected > _TOO_MANY_TO_MISS),
        "released fish go on failing to survive",
    )


def _with_unseen(futures: Futures, fit: Fit, releases: pd.Series) -> Futures:
    """Add the survivors of releases that are too recent for the survey to have caught any."""
    if not releases.any():
        return futures
    numbers = futures.numbers.copy()
    for year, fish in releases.items():
        since = fit.data.years[-1] - year
        alive = fish * futures.stocked[:, 0] * futures.survival[:, 1] ** since
        numbers[:, 1] += (
            alive[:, None] * fit.population.year_class(fit.data.release_age + since)[-1]
        )
    return replace(futures, numbers=numbers)
