"""Gather a river's tables into the data of one model, or say why they cannot feed it."""

import calendar
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.assessment import DomedSelectivity, LogisticSelectivity, RiverData
from sturgeon_core.assessment._captures import CAPTURE, RELEASE, are, season_start, yearly_captures
from sturgeon_core.assessment._data import lengths_by_age
from sturgeon_core.assessment._length_classes import length_classes
from sturgeon_core.assessment._strata import Groups, typical_lengths
from sturgeon_core.assessment._tallies import tally
from sturgeon_core.estimate._unmeasured import Gap, gap
from sturgeon_core.estimate.tag_sample import _NO_ORIGIN, Remarks, since_tagging, with_origin
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.evidence import year_classes
from sturgeon_core.studies.evidence.life_history import sound
from sturgeon_core.studies.evidence.tags import loss_by_kind
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment import _effort, _programme, other_records
from sturgeon_core.studies.river_assessment.other_records import Tables

_LEAST = 20  # recaptures, and fish that show growth
_LEAST_MEASURED = 0.2  # of the captures
_MOST_YEARS = 60
_NO_GAP = Gap()
_MOST_UNKNOWN = 0.1  # the share of fish whose origin may be filled in


@dataclass(frozen=True)
class Records(Finding):
    """The model's `data` and the `captures` behind it; or `why_not`, if there are none.

    `doubtful` has the captures with the doubtful rows put back. `wild_is_known` and
    `harvest_is_known` say what the tables leave open, and `gap` which captures have no length.
    """

    why_not: str = ""
    data: RiverData | None = None
    captures: pd.DataFrame | None = None
    doubtful: pd.DataFrame | None = None
    wild_is_known: bool = False
    harvest_is_known: bool = False
    gap: Gap = _NO_GAP


def gather(table: Tables, p: Parameters, field: Parameters, given: Collection[str]) -> Records:
    """Tally the tags by year, origin and length, and lay each other table on the same years."""
    records = _gather(table, p, field, given)
    return replace(records, gap=gap(sound(table("tag_events"))))


def _gather(table: Tables, p: Parameters, field: Parameters, given: Collection[str]) -> Records:
    log = Log()
    everything = by_season(table("tag_events"), log)
    events = sound(everything)
    if events is None or everything is None:
        return Records("There are no tags.")
    if why := _unsuited(events):
        return Records(why)
    remarks = Remarks()
    events = with_origin(since_tagging(events, remarks), remarks)
    others = _in_the_seasons_of(table("tag_events"), sound(table("other_events")))
    history = table("release_history")

    def yearly(events: pd.DataFrame, log: Log) -> tuple[pd.DataFrame, Groups, Groups]:
        off = p.parts_off or ()
        events = _programme.with_other_events(events, others, history is not None, off, log)
        rows = yearly_captures(events)
        rows, gears = _programme.by_gear(rows, Log() if "gears" in off else log)
        if "zones" in off:
            return rows, gears, {}
        rows, zones = _programme.by_zone(rows, np.ptp(rows.year) + 1, log)
        return rows, gears, zones

    captures, gears, zones = yearly(events, log)
    caught = captures[are(captures, CAPTURE)]
    if (recaptures := (caught.earlier > 0).sum()) < _LEAST:
        return Records(
            f"The tags have {recaptures} recaptures in a later year, "
            f"and the length-structured model needs {_LEAST}."
        )
    if caught.year.nunique() < 3 or np.ptp(captures.year) >= _MOST_YEARS:
        return Records(
            f"The length-structured model needs three seasons of tags, within {_MOST_YEARS} years."
        )
    years = np.arange(captures.year.min(), captures.year.max() + 1)
    classes = length_classes(caught.length_cm, p.length_class_cm)
    has_tagged_releases = bool(are(captures, RELEASE).any())
    wild_is_known = _origins_are_known(caught, has_tagged_releases, log)
    is_stocked = has_tagged_releases or (wild_is_known and bool((captures.stocked == 1).any()))
    if has_tagged_releases and not wild_is_known:
        captures = captures.assign(stocked=captures.stocked.fillna(0))
    tags = tally(captures, years, classes, is_stocked)
    fish = year_classes.true_ages(sound(table("fish_table")), field)
    ages = None if fish is None else lengths_by_age(fish)
    if ages is not None and ages.empty:
        ages = None
    if tags.grown.sum() + (0 if ages is None else ages.fish.sum()) < _LEAST:
        return Records(
            f"The length-structured model needs {_LEAST} fish that were aged, or measured in two years."
        )
    log.warnings += [
        note for note in remarks.notes if not (has_tagged_releases and note == _NO_ORIGIN)
    ]
    unmeasured = (~caught.is_measured).sum()
    if unmeasured:
        log.warn(f"""{unmeasured:,} captures have no length. They count in their year's catch, but not
            in its lengths or in growth. A tagged one is followed from its last known length, or
            else as a fish of any size that was caught that year.""")
    harvest, is_known = other_records.harvest(
        table, captures=caught, years=years, classes=classes, p=p, field=field, given=given, log=log
    )
    releases = _programme.all_releases(history, captures, log)
    effort = _effort_by_season(table("tag_events"), table("survey_effort"), log)
    zone_names = tuple(sorted(set(zones.values())))
    data = RiverData(
        years=years,
        classes=classes,
        tags=tags,
        harvest=harvest,
        ages=ages,
        series=other_records.series(table, p, years, log),
        releases=other_records.releases(releases, years, is_stocked, log),
        release_age=p.release_age,
        tag_loss=_measured_loss(events, log) if p.tag_loss is None else p.tag_loss,
        period_starts=tuple(p.period_starts or ()),
        captures=captures,
        gears=typical_lengths(captures) if gears else {},
        zones=zone_names if len(zone_names) > 1 else (),
        effort=_effort.of_the_model(effort, captures, gears, zones, log),
        **model_settings(p),
    )
    doubtful = None
    if "doubtful" in everything:
        restored = with_origin(since_tagging(everything, Remarks()), Remarks())
        doubtful, _, _ = yearly(restored, Log())
    return Records("", data, captures, doubtful, wild_is_known, is_known, log=log)


def model_settings(p: Parameters) -> dict[str, Any]:
    """What a river file says of the model, as fields of `RiverData`."""
    parts: dict[str, Any] = {}
    if p.dome_selectivity is not None:
        parts["selectivity"] = DomedSelectivity() if p.dome_selectivity else LogisticSelectivity()
    if p.availability is not None:
        parts["availability"] = p.availability
    fixed = {"natural_mortality": p.natural_mortality} if p.natural_mortality else {}
    return {
        "parts": parts,
        "parts_on": tuple(p.parts_on or ()),
        "parts_off": tuple(p.parts_off or ()),
        "fixed": fixed,
        "reference_length_cm": p.reference_length_cm,
    }


def by_season(events: pd.DataFrame | None, log: Log) -> pd.DataFrame | None:
    """The captures, dated so that a season which spans New Year falls in the year of its start."""
    if events is None or "date" not in events:
        return events
    month = season_start(events.date)
    if month == 1:
        return events
    log.warn(f"""The seasons span New Year, so the assessment's years start in
        {calendar.month_name[month]}, and are named for the year of that month.""")
    return _in_the_seasons_of(events, events)


def _in_the_seasons_of(captures: pd.DataFrame, rows: pd.DataFrame | None) -> pd.DataFrame | None:
    """Any dated rows, moved as `by_season` moves the captures."""
    if rows is None or "date" not in rows:
        return rows
    start = pd.Timestamp(2001, season_start(captures.date), 1)
    return rows.assign(date=rows.date - (start - pd.Timestamp(2001, 1, 1)))


def _effort_by_season(
    captures: pd.DataFrame, effort: pd.DataFrame | None, log: Log
) -> pd.DataFrame | None:
    if effort is not None and "date" not in effort and season_start(captures.date) > 1:
        log.caution("""Each `year` of `survey_effort` is taken as the season that starts in it. If they
            are calendar years, or those in which the seasons end, give each row a `date`.""")
    return _in_the_seasons_of(captures, effort)


def _origins_are_known(caught: pd.DataFrame, has_tagged_releases: bool, log: Log) -> bool:
    unknown = caught.stocked[caught.earlier == 0].isna().mean()
    if has_tagged_releases and unknown > _MOST_UNKNOWN:
        log.caution(f"""{unknown:.0%} of the untagged fish have no `origin`. The model follows them apart
            from the released fish, but gives no count of wild ones. Give their `origin` for that.""")
        return False
    if 0 < unknown <= _MOST_UNKNOWN:
        log.warn(
            f"{unknown:.1%} of the fish have no origin, "
            "and are divided between wild and hatchery like others of their size."
        )
    elif _MOST_UNKNOWN < unknown < 1:
        log.caution(f"""{unknown:.0%} of the fish have no `origin`, so wild and hatchery fish are counted
            together. If a blank means wild, set `tag_events_recode: origin=blank as wild`.""")
    return bool(unknown <= _MOST_UNKNOWN)


def _unsuited(events: pd.DataFrame) -> str:
    if "tagged" in events and not events.tagged.any():
        return "No fish has a tag."
    if "date" in events and events.date.dt.year.nunique() < 3:
        return "The length-structured model needs three seasons of tags."
    if "length_cm" not in events or events.length_cm.notna().mean() < _LEAST_MEASURED:
        return "The length-structured model needs lengths for a fifth of the captures, or more."
    return ""


def _measured_loss(events: pd.DataFrame, log: Log) -> float:
    """The rate at which fish lose all their tags over five years, where two kinds show it."""
    lost = pd.DataFrame(index=events.index)
    for kind, loss in loss_by_kind(events, log).items():
        lost[kind] = np.where(events[kind].fillna("") != "", -np.expm1(-5 * loss.value), np.nan)
    if not len(carried := lost.dropna(how="all")):
        return 0.0
    rate = float(-np.log1p(-carried.prod(axis=1).mean()) / 5)
    log.warn(
        f"The model allows for fish losing all their tags at {rate:.1%} a year, as double tags show."
    )
    return rate
