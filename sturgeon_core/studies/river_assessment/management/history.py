"""The years from the last tags to the last data, when harvest and releases are on record."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sturgeon_core.estimate.river_fit import RiverFit
from sturgeon_core.estimate.river_futures import Drawn, age_at_gear
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.forecast import Futures, Gauge, Option, project
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.river_assessment.records import Records

_DATED = ("catch_history", "release_history", "survey_series", "catch_rates")
_LATELY = 3  # years of releases


def last_year(run: Ledger, fit: RiverFit) -> int:
    """The last year in any table."""
    tables = (run.data(name) for name in _DATED)
    return int(max(fit.data.years[-1], *(0 if t is None else t.year.max() for t in tables)))


@dataclass(frozen=True)
class Past:
    """An option for each of these years; and by draw, the `exploitation` and `release` at their end.

    With `hides_releases`, hatchery fish are among the recruits, and so go on being added with them.
    With `has_new_releases`, some fish are already out whose survival the fit did not set.
    """

    futures: Futures
    before: list[Option]
    exploitation: Floats
    release: Floats
    hides_releases: bool
    has_new_releases: bool


def recorded(run: Ledger, records: Records, fit: RiverFit, drawn: Drawn, gauge: Gauge) -> Past:
    """A year with no record goes on as the year before."""
    assert records.captures is not None
    first, last, history = fit.data.years[-1], last_year(run, fit), run.data("release_history")
    releases = (
        pd.Series(dtype=float) if history is None else history.set_index("year").number.sort_index()
    )
    futures, release, hides = drawn.futures, drawn.unrecorded, False
    if fit.data.releases is None and not release.any():
        seen = releases.loc[: first - age_at_gear(fit) + fit.data.release_age]
        hides = not records.wild_is_known and bool(seen.loc[drawn.recruitment.recent[0] :].any())
        releases = releases[:0] if hides else releases
        futures = _with_unseen(futures, fit, releases.drop(seen.index, errors="ignore").loc[:first])
    if len(releases):
        is_going = releases.index[-1] >= first - 1 and releases.iloc[-1] > 0
        release = np.full(len(futures), is_going * releases.tail(_LATELY).mean())
    catches, observed = run.data("catch_history"), run.parameters.observed_exploitation
    columns = ["catch_number", "catch_kg"]
    taken = (
        {} if catches is None else catches.reindex(columns=columns).groupby(catches.year).sum().T
    )
    killed = records.captures.is_killed[records.captures.year == first].sum()
    before, rate = [], drawn.exploitation
    for year in range(first, last + 1):
        option = Option(fit.river.slot, release=releases.get(year, release))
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
    is_new = futures is not drawn.futures or releases.loc[first + 1 :].any()
    return Past(futures, before, rate.astype(float), release, hides, bool(is_new))


def _with_unseen(futures: Futures, fit: RiverFit, releases: pd.Series) -> Futures:
    """Add the survivors of releases that are too recent for the survey to have caught any."""
    if not releases.any():
        return futures
    numbers = futures.numbers.copy()
    for year, fish in releases.items():
        since = fit.data.years[-1] - year
        alive = fish * futures.stocked[:, 0] * futures.survival[:, 1] ** since
        numbers[:, 1] += alive[:, None] * fit.river.year_class(fit.data.release_age + since)[-1]
    return replace(futures, numbers=numbers)
