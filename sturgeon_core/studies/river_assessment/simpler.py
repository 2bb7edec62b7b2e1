"""What can be said of a river whose tables cannot feed the one model."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import closed_counts, trends
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.closed_counts import Count
from sturgeon_core.estimate.river_status import TREND_YEARS
from sturgeon_core.estimate.tag_checks import ALARM
from sturgeon_core.estimate.tag_sample import Remarks, filled_lengths, with_origin
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.evidence import estimates
from sturgeon_core.studies.evidence.life_history import sound
from sturgeon_core.studies.findings import Estimate, Finding
from sturgeon_core.studies.river_assessment.records import Records, Tables

_LEAST_RECAPTURES = 7  # below which Chapman's estimate runs low


@dataclass(frozen=True)
class Simpler(Finding):
    """The sound estimates by the name of their result, the `methods` used, and the `doubts` on others.

    `by_year` has any yearly counts. `recruitment` is what the tags say of new fish.
    """

    found: dict[str, Estimate] = field(default_factory=dict)
    methods: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    by_year: list[Estimate] = field(default_factory=list)
    recruitment: str = "unknown"
    harvest_is_known: bool = True


def estimate(
    records: Records, table: Tables, settings: Parameters, given: Collection[str]
) -> Simpler:
    """Chapman or Schnabel for one or two seasons; else the tag census. A series adds the trend."""
    if not records.why_not:
        return Simpler()
    events, found = table("tag_events"), Simpler()
    if events is not None and _seasons(events, settings) <= 2:
        found = _closed(events, settings)
        events = None
    tables = {"tag_events": events} | {
        name: table(name) for name in ("survey_series", "catch_history")
    }
    untyped = settings.changed(abundance_estimate=None)
    found = _with_evidence(found, estimates.from_tables(tables.get, untyped, given))
    return _with_trend(found, table("catch_rates"))


def _seasons(events: pd.DataFrame, settings: Parameters) -> int:
    if "date" in events:
        return events.date.dt.year.nunique()
    times = settings.occasion_times or events.attrs.get("times") or range(len(events.ch.iloc[0]))
    return len(np.unique(np.floor(times)))


def _closed(events: pd.DataFrame, settings: Parameters) -> Simpler:
    found, remarks = Simpler(), Remarks()
    everyone, least_cm = with_origin(events, remarks), settings.reference_length_cm
    sizes = "the sizes caught"
    if "date" in events:
        everyone = everyone.sort_values("date", kind="stable")
    if least_cm and "length_cm" in events and events.length_cm.notna().mean() >= 0.5:
        everyone = everyone[filled_lengths(everyone).groupby(everyone.tag).cummax() >= least_cm]
        sizes = f"at least {least_cm:g} cm"
    elif least_cm:
        found.log.warn(
            f"Most fish have no length, so those of {least_cm:g} cm cannot be counted apart."
        )
    try:
        count, method, years = _count(sound(everyone), settings)
        other = _count(everyone, settings)[0]
    except NotEstimableError as error:
        return replace(found, doubts=[f"The tags give no count: {error}"])
    if count.recaptures < _LEAST_RECAPTURES:
        found.doubts.append(
            f"Recaptures number {count.recaptures}, and a count needs {_LEAST_RECAPTURES}."
        )
    if abs(count.drift) > ALARM:
        found.doubts.append(
            "The share of fish with tags does not rise as it would if they mixed with a closed stock."
        )
    if 8 * abs(other.value - count.value) > count.high - count.low:
        found.doubts.append("The count turns on rows that cannot all be true; see `doubtful_rows`.")
    if found.doubts:
        return found
    about = f"fish of {sizes}" + ", counting any that came or went between the two seasons" * (
        len(years) > 1
    )
    year = years[-1] if years[-1] > 1000 else None
    fish = Estimate("Abundance", count.value, count.low, count.high, about, "tag_events", (), year)
    found.found["abundance"] = fish
    if "origin" in everyone and not remarks.doubts:
        wild = np.average(
            everyone.group == "wild", weights=np.abs(everyone.get("count", np.ones(len(everyone))))
        )
        cv = np.sqrt((1 - wild) / max(wild * len(everyone), 1))
        low, high = (
            np.hypot(np.log(end / count.value), 1.96 * cv) for end in (count.low, count.high)
        )
        value = wild * count.value
        limits = {"value": value, "low": value / np.exp(low), "high": value * np.exp(high)}
        found.found["wild_abundance"] = replace(
            fish, quantity="Wild abundance", about=f"wild {about}", **limits
        )
    return replace(found, methods=[method])


def _count(events: pd.DataFrame | None, settings: Parameters) -> tuple[Count, str, list[int]]:
    """Two seasons are one occasion each. Within a single season, each day is one."""
    if events is None or events.empty:
        raise NotEstimableError("no fish is of the size counted.")
    if "date" in events:
        years = sorted(set(events.date.dt.year))
        rows = events.assign(occasion=events.date.dt.year if len(years) > 1 else events.date)
        known = rows.reindex(columns=["tagged", "removed"])
        rows["stays"] = known.tagged.ne(0) & known.removed.ne(1)
        rows = rows.groupby(["occasion", "tag"]).stays.all().reset_index()
        again = rows.tag.duplicated()
        change = (~again & rows.stays).astype(int) - (again & ~rows.stays)
        table = (
            pd.DataFrame({"caught": 1, "recaptured": again, "change": change})
            .groupby(rows.occasion)
            .sum()
        )
    else:
        captures = Captures.from_table(events, settings.occasion_times).pooled()
        years, each = sorted({int(time) for time in captures.times}), captures.tallies
        columns = {
            "caught": each.caught,
            "recaptured": each.marked,
            "change": each.released - each.marked,
        }
        table = pd.DataFrame({name: counts[0] for name, counts in columns.items()})
    table["at_large"] = table.change.cumsum() - table.change
    if len(table) == 2:
        last = table.iloc[1]
        return (
            closed_counts.chapman(last.at_large, last.caught, last.recaptured),
            "Chapman's estimator",
            years,
        )
    return closed_counts.schnabel(table), "Schnabel's estimator", years


def _with_evidence(found: Simpler, known: estimates.Evidence) -> Simpler:
    """Add what every other chapter takes from the tags and the surveys."""
    log, tagged, results = found.log, known.tags, dict(found.found)
    for part in (tagged, known.abundance):
        log.warnings += part.log.warnings
        log.cautions += part.log.cautions
    fish, wild, deaths = (
        known.abundance.best(),
        known.abundance.best(wild=True),
        known.mortality.natural,
    )
    closed = results.get("abundance")
    if (
        fish
        and closed
        and abs((fish.year or 0) - (closed.year or fish.year or 0)) <= 2
        and fish.conflicts(closed)
    ):
        log.caution(
            f"""Estimates of abundance conflict: {closed.words()} from the tags, against
            {fish.words()} from `survey_series`."""
        )
    if fish and not (closed and (closed.year or np.inf) >= (fish.year or 0)):
        results = {"abundance": fish}
        if wild and tagged.has_origin and (wild.source, wild.year) == ("tag_events", fish.year):
            results["wild_abundance"] = wild
    if deaths:
        results["natural_mortality"] = deaths
    sources = {
        each.source
        for each in results.values()
        if each is not closed and "abundance" not in found.found
    }
    methods = found.methods * (results.get("abundance") is closed)
    methods += ["the tag census of the other chapters"] * ("tag_events" in sources)
    methods += ["the latest survey"] * (
        getattr(results.get("abundance"), "source", "") == "survey_series"
    )
    doubts = [
        *found.doubts,
        *(d for each in known.abundance.all_fish for d in each.doubts),
        *tagged.failures,
    ]
    yearly = [
        each
        for each in known.abundance.wild_by_year
        if each.source == "survey_series" and not each.doubts
    ]
    yearly = (
        yearly
        if len(yearly) >= 3
        else [each for each in tagged.all_fish if fish and fish.source == "tag_events"]
    )
    is_known = known.mortality.exploitation is not None
    return Simpler(results, methods, doubts, yearly, tagged.recruitment, is_known, log=log)


def _with_trend(found: Simpler, rates: pd.DataFrame | None) -> Simpler:
    """Over the last ten years, or over the last five estimates if those reach further back."""
    counts = pd.DataFrame(
        map(vars, found.by_year), columns=["year", "value", "low", "high", "source"]
    ).dropna()
    tables = [rows for rows in (counts, rates) if rows is not None and rows.year.nunique() >= 3]
    for rows in tables:
        since = min(rows.year.max() - TREND_YEARS, sorted(set(rows.year))[-5:][0])
        recent = rows[rows.year >= since]
        with found.log.attempt("The trend"):
            if rows is rates:
                line, source, what = (
                    trends.yearly_catch_rate_trend(recent),
                    "catch_rates",
                    "catch rates",
                )
            else:
                low = recent.low.where(recent.low > 0, recent.value**2 / recent.high)
                line = trends.log_trend(recent.year, recent.value, low, recent.high, wanders=None)
                source = recent.source.iloc[0]
                what = "the surveyed fish" if source == "survey_series" else "the fish counted"
            about = f"From {recent.year.min():.0f} to {recent.year.max():.0f} {what}"
            trend = Estimate(
                "Trend",
                np.expm1(line.rate),
                *np.expm1(line.limits),
                about,
                source,
                (),
                int(recent.year.min()),
            )  # type: ignore[call-arg]
            found.log.warnings += line.notes
            return replace(
                found,
                found=found.found | {"trend": trend},
                methods=[*found.methods, f"a line through {what}"],
            )
    return found
