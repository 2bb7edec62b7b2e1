"""What can be said where the one model cannot be fitted, and of the years that it does not span."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core.assessment._status import TREND_YEARS
from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import trends
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.evidence import estimates
from sturgeon_core.studies.findings import Estimate, Finding, Log
from sturgeon_core.studies.river_assessment import few_seasons
from sturgeon_core.studies.river_assessment.other_records import Tables, yearly_rates
from sturgeon_core.studies.river_assessment.records import Records, by_season
from sturgeon_core.wording import in_words

_COLUMNS = ["year", "value", "low", "high"]
_LINE = "a line through"
_SUBJECTS = {
    "tag_events": "the mark-recapture estimates",
    "survey_series": "the survey estimates",
    "catch_rates": "catch rates",
}
_MEASURED = {
    "tag_events": "the fish counted",
    "survey_series": "the surveyed fish",
    "catch_rates": "catch rates",
}


@dataclass(frozen=True)
class Simpler(Finding):
    """The sound estimates by the name of their result, the `methods` used, and the `doubts` on others.

    `by_year` has any yearly counts. `recruitment` is what the tags say of new fish. Beside a model,
    there is only the trend of a series that reaches `beyond` its years.
    """

    found: dict[str, Estimate] = field(default_factory=dict)
    methods: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    by_year: list[Estimate] = field(default_factory=list)
    recruitment: str = "unknown"
    harvest_is_known: bool = True
    beyond: Estimate | None = None

    @property
    def described(self) -> str:
        """The methods, as a report names them."""
        return in_words(
            "a log-linear trend" if name.startswith(_LINE) else name for name in self.methods
        )


def estimate(
    records: Records, table: Tables, p: Parameters, settings: Parameters, given: Collection[str]
) -> Simpler:
    """Chapman or Schnabel for one or two seasons; else the tag census. A series adds the trend."""
    log = Log()
    if records.data:
        return Simpler(beyond=_beyond(records.data.years, table, log), log=log)
    events, found = by_season(table("tag_events"), log), Simpler(log=log)
    if events is not None and few_seasons.seasons(events, settings) <= 2:
        try:
            counts, method = few_seasons.count(events, settings, p.tag_loss or 0, log)
            found = Simpler(counts, [method], log=log)
        except NotEstimableError as error:
            found.doubts.append(f"The tags give no estimate of abundance: {error}")
        events = None
    tables = {"tag_events": events} | {
        name: table(name) for name in ("survey_series", "catch_history")
    }
    untyped = settings.changed(abundance_estimate=None)
    found = _with_evidence(found, estimates.from_tables(tables.get, untyped, given))
    _note_typed(found, p)
    counted = [each for each in found.by_year if each.source == "tag_events" and each.year]
    series = _series(table, log) | {
        "tag_events": pd.DataFrame(map(vars, counted), columns=_COLUMNS)
    }
    if trend := _latest_line(series, log):
        methods = [*found.methods, f"{_LINE} {_MEASURED[trend.source]}"]
        return replace(found, found=found.found | {"trend": trend}, methods=methods)
    return found


def _with_evidence(found: Simpler, known: estimates.Evidence) -> Simpler:
    """Add what every other chapter takes from the tags and the surveys. The latest count is used."""
    log, tagged, results, methods = found.log, known.tags, dict(found.found), found.methods
    for part in (tagged, known.abundance):
        log.warnings += part.log.warnings
        log.cautions += part.log.cautions
    fish, wild, closed = (
        known.abundance.best(),
        known.abundance.best(wild=True),
        results.get("abundance"),
    )
    later = (fish.year or 0) - (closed.year or fish.year or 0) if fish and closed else 1
    if fish and closed and abs(later) <= 2 and fish.conflicts(closed):
        log.caution(f"""Estimates of abundance conflict: {closed.words()} from the tags, against
            {fish.words()} from `survey_series`.""")
    if fish and later > 0:
        results, methods = (
            {"abundance": fish},
            ["the latest survey"] * (fish.source == "survey_series"),
        )
        if wild and tagged.has_origin and (wild.source, wild.year) == ("tag_events", fish.year):
            results["wild_abundance"] = wild
    if deaths := known.mortality.natural:
        results["natural_mortality"] = deaths
    if deaths or (fish and fish.source == "tag_events"):
        methods = [*methods, "the tag census of the other chapters"]
    doubts = [
        *found.doubts,
        *(d for each in known.abundance.all_fish for d in each.doubts),
        *tagged.failures,
    ]
    counts = (
        tagged.all_fish if fish and fish.source == "tag_events" else known.abundance.wild_by_year
    )
    yearly = [each for each in counts if fish and each.source == fish.source]
    return Simpler(
        results,
        methods,
        doubts,
        yearly,
        tagged.recruitment,
        known.mortality.exploitation is not None,
        log=log,
    )


def _note_typed(found: Simpler, p: Parameters) -> None:
    """The simpler estimators state only what the tables measure."""
    for name, result in {
        "abundance_estimate": "abundance",
        "natural_mortality": "natural_mortality",
    }.items():
        if typed := getattr(p, name):
            own = found.found.get(result)
            say = found.log.caution if own and not own.low <= typed <= own.high else found.log.warn
            say(
                f"Your `{name}` of {typed:,g} is not used here."
                + (f" The tables give {own.words()}." if own else "")
            )


def _series(table: Tables, log: Log) -> dict[str, pd.DataFrame]:
    found = {}
    if (surveys := table("survey_series")) is not None:
        found["survey_series"] = surveys[["year", "abundance", "lower", "upper"]].set_axis(
            _COLUMNS, axis=1
        )
    if (rates := table("catch_rates")) is not None:
        found["catch_rates"] = yearly_rates(rates, log).dropna().reset_index(name="value")
    return found


def _latest_line(
    series: dict[str, pd.DataFrame], log: Log, since: int | None = None
) -> Estimate | None:
    """The trend of the series that ends last; counts come before catch rates that end within two years.

    By default it covers ten years, or the last five values if those reach further back.
    """
    long_enough = {
        name: rows.sort_values("year", kind="stable")
        for name, rows in series.items()
        if len(rows) >= 3
    }
    for name, rows in sorted(
        long_enough.items(), key=lambda pair: 2.5 * (pair[0] == "catch_rates") - pair[1].year.max()
    ):
        start = (
            min(since, rows.year.iloc[-3])
            if since
            else min(rows.year.max() - TREND_YEARS, rows.year.tail().min())
        )
        rows = rows[rows.year >= start]
        with log.attempt("The trend"):
            if name == "catch_rates":
                line = trends.yearly_catch_rate_trend(
                    rows.assign(catch_rate=rows.value, month="all")
                )
            else:
                lower = rows.low.where(rows.low > 0, rows.value**2 / rows.high)
                line = trends.log_trend(rows.year, rows.value, lower, rows.high, wanders=None)
            first, (low, high) = int(rows.year.min()), np.expm1(line.limits)
            about = f"From {first} to {rows.year.max():.0f} {_SUBJECTS[name]}"
            return Estimate("Trend", np.expm1(line.rate), low, high, about, name, (), first)
    return None


def _beyond(years: np.ndarray, table: Tables, log: Log) -> Estimate | None:
    """The trend of a series since the tags ended, or over ten years where the tags span under seven."""
    series = _series(table, Log())
    if newer := {name: rows for name, rows in series.items() if rows.year.max() > years[-1]}:
        log.caution(
            f"The assessment ends with the tags in {years[-1]}, and `{next(iter(newer))}` goes on after that."
        )
        return _latest_line(newer, log, years[-1])
    older = {
        name: rows
        for name, rows in series.items()
        if rows.year.min() < years[0] - 2 < rows.year.max()
    }
    return _latest_line(older, log) if len(years) < 7 else None
