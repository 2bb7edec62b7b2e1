"""Lay a programme's gears, zones, effort and other events beside its captures."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from sturgeon_core.assessment import _strata
from sturgeon_core.assessment._captures import CAPTURE, DEAD, DETECTION, RELEASE, are, in_sequence
from sturgeon_core.assessment._data import EVENT_OF_PART
from sturgeon_core.assessment._strata import Groups
from sturgeon_core.inputs.text import listed
from sturgeon_core.studies.findings import Log

_UNRECORDED = "unrecorded"
_NO_GEAR = ("unknown", "unk", "none", "not recorded", "?")
_MANY_ZONES = 20  # beyond which numbers are distances along the river
_MOST_UNPLACED_IN_A_YEAR = 0.3
_MOST_UNPLACED = 0.1  # the share of rows whose zone may be filled in
_MOST_UNEXPLAINED = 0.2  # the share of the hatchery fish caught that may have no release on record
_FEWEST_EVENTS = 20  # of a kind, below which they would cost more parameters than they inform
_WORDS = {RELEASE: "releases", DETECTION: "detections", DEAD: "fish found dead"}


def with_other_events(
    captures: pd.DataFrame,
    others: pd.DataFrame | None,
    has_history: bool,
    parts_off: Collection[str],
    log: Log,
) -> pd.DataFrame:
    """The captures, and those of the releases, detections and dead fish that the model can use."""
    if others is None:
        return captures
    others = others[~others.event.isin([EVENT_OF_PART.get(part) for part in parts_off])]
    is_late = others.date.dt.year > captures.date.dt.year.max()
    others = _left_out(others, is_late, "come after the year of the last survey", log)
    others = _usable_releases(others, captures, has_history, log)
    first_seen = pd.concat([captures, others[others.event == RELEASE]]).groupby("tag").date.min()
    is_unknown = ~(others.date >= first_seen.reindex(others.tag).to_numpy())
    others = _left_out(others, is_unknown, "are of tags with no earlier capture or release", log)
    is_few = others.groupby("event").event.transform("size") < _FEWEST_EVENTS
    others = _left_out(others, is_few & (others.event != RELEASE), "are too few to fit", log)
    if others.empty:
        return captures

    is_release = others.event == RELEASE
    others = others.assign(length_cm=_lengths_at_release(others, log))
    events = pd.concat([captures.assign(event=CAPTURE), others], ignore_index=True)
    if is_release.any():
        is_stocked = events.tag.isin(others.tag[is_release])
        origin = events.get("origin", pd.Series(np.nan, events.index, object))
        events["origin"] = origin.mask(is_stocked, "hatchery")
    if "origin" in events:
        of_fish = events.origin.mask(events.origin == "").groupby(events.tag).transform("first")
        events["origin"] = of_fish
    return events


def _left_out(others: pd.DataFrame, is_left: pd.Series, why: str, log: Log) -> pd.DataFrame:
    for event, rows in others.event[is_left].value_counts(sort=False).items():
        log.warn(f"The model leaves out {rows:,} {_WORDS[event]}, which {why}.")
    return others[~is_left]


def _usable_releases(
    others: pd.DataFrame, captures: pd.DataFrame, has_history: bool, log: Log
) -> pd.DataFrame:
    """A release must be a hatchery fish's first record, and the hatchery's fish must be accounted for."""
    is_release = others.event == RELEASE
    first_seen = pd.concat([captures, others[is_release]]).groupby("tag").date.min()
    is_first = others.date <= first_seen.reindex(others.tag).to_numpy()
    is_wild = others.get("origin", pd.Series("", others.index)) == "wild"
    why = "are of wild fish, or of fish with an earlier record"
    others = _left_out(others, is_release & (is_wild | ~is_first), why, log)

    is_release = others.event == RELEASE
    released = others.tag[is_release]
    fish = captures.drop_duplicates("tag")
    was_released = fish.tag.isin(released)
    is_unexplained = (fish.get("origin", "") == "hatchery") & ~was_released
    if was_released.sum() < _FEWEST_EVENTS:
        return _left_out(
            others, is_release, "have not yet been caught often enough to show their survival", log
        )
    if not has_history and is_unexplained.sum() > _MOST_UNEXPLAINED * was_released.sum():
        why = """do not account for the hatchery fish that were caught. Give a `release_history` with
            every fish, tagged or not, to use them"""
        return _left_out(others, is_release, why, log)
    return others


def _lengths_at_release(others: pd.DataFrame, log: Log) -> pd.Series:
    """A hatchery measures a sample of each release. Any length at a detection is an old one."""
    length_cm = others.get("length_cm", pd.Series(np.nan, others.index))
    is_release = others.event == RELEASE
    length_cm = length_cm.where(is_release)
    unmeasured = (is_release & length_cm.isna()).sum()
    if unmeasured:
        log.warn(f"""{unmeasured:,} released fish have no length, and are followed as hatchery fish of
            `release_age`.""")
    return length_cm


def by_gear(captures: pd.DataFrame, log: Log) -> tuple[pd.DataFrame, Groups]:
    """With each capture's gear as the model has it. One that `is_misfiled` was not of that gear."""
    is_capture = are(captures, CAPTURE)
    if "gear" not in captures or captures.gear[is_capture].isna().all():
        return captures, {}
    is_blank = is_capture & (captures.gear.isna() | captures.gear.str.casefold().isin(_NO_GEAR))
    gear = captures.gear.mask(is_blank, _UNRECORDED).where(is_capture)
    groups = _strata.gear_groups(captures.assign(gear=gear))
    if is_blank.any():
        log.warn(
            f"{is_blank.sum():,} captures have no `gear`, and count as the gear {_UNRECORDED!r}."
        )
    _note_merged(groups, "gear", "caught too few measured fish, or was one too many", log)
    is_misfiled = is_blank | (is_capture & (gear.map(groups) != gear))
    return captures.assign(gear=gear.map(groups), is_misfiled=is_misfiled), groups


def by_zone(captures: pd.DataFrame, years: int, log: Log) -> tuple[pd.DataFrame, Groups]:
    """With each row's zone as the model has it. A release starts where the hatchery's young do."""
    is_capture = are(captures, CAPTURE)
    if "zone" not in captures or captures.zone[is_capture].nunique() < 2:
        return captures, {}
    unplaced = captures.zone[is_capture].isna()
    by_year = unplaced.groupby(captures.year).mean()
    if unplaced.mean() > _MOST_UNPLACED or by_year.max() > _MOST_UNPLACED_IN_A_YEAR:
        log.caution(f"""The zones are pooled, since {unplaced.mean():.0%} of the captures have no `zone`,
            and {by_year.max():.0%} of those of {by_year.idxmax()}. Give nine in ten a zone in every year, to
            allow for uneven effort among them.""")
        return captures, {}
    stretches = _stretches(captures.zone[is_capture].dropna(), log)
    merged = _strata.zone_groups(captures.assign(zone=captures.zone.map(stretches)), years)
    _note_merged(merged, "zone", "has too few fish or recaptures, or was one too many", log)
    groups = {zone: merged[stretch] for zone, stretch in stretches.items()}
    if len(set(groups.values())) < 2:
        return captures, groups

    zone = captures.zone.map(groups)
    is_lost = are(captures, DETECTION) & zone.isna()
    if is_lost.any():
        log.warn(f"""The model leaves out {is_lost.sum():,} yearly detections, whose `zone` is blank
            or is none of those of the captures. Give each antenna the zone that it lies in.""")
    if unplaced.any():
        log.warn(f"""{unplaced.sum():,} captures have no `zone`. Each is put where the fish was last
            met, or else where most fish were caught that year.""")
        commonest = zone.groupby(captures.year).transform(lambda zones: zones.mode().get(0))
        zone = zone.groupby(captures.fish).ffill().fillna(commonest).fillna(zone.mode()[0])
    captures = captures.assign(zone=zone)
    return (in_sequence(captures[~is_lost]) if is_lost.any() else captures), groups


def _stretches(zones: pd.Series, log: Log) -> Groups:
    """Each zone as itself. But many numbers, such as river kilometres, are grouped in their order."""
    distance = pd.to_numeric(zones, errors="coerce")
    if zones.nunique() <= _MANY_ZONES or distance.isna().any():
        return {zone: zone for zone in zones.unique()}
    by_stretch = distance.groupby(pd.qcut(distance, _strata.MOST_ZONES, False, duplicates="drop"))
    names = by_stretch.transform(lambda ends: f"{ends.min():g} to {ends.max():g}")
    log.warn(f"""`zone` has {zones.nunique():,} numbers, so they are taken as places along the river, and
        grouped in stretches with equal catches: {listed(sorted(names.unique()))}.""")
    return dict(zip(zones, names, strict=True))


def _note_merged(groups: Groups, kind: str, why: str, log: Log) -> None:
    merged = [f"{label!r} with {group!r}" for label, group in groups.items() if label != group]
    if merged:
        log.warn(f"The model merges the {kind} {listed(sorted(merged), 12)}. Each {why}.")


def all_releases(
    history: pd.DataFrame | None, captures: pd.DataFrame, log: Log
) -> pd.DataFrame | None:
    """The `release_history`, with any tagged fish that it lacks. It counts the others already."""
    tagged = captures.year[are(captures, RELEASE)].value_counts()
    if tagged.empty:
        return history
    number = pd.Series(dtype=float) if history is None else history.set_index("year").number
    number = _in_step_with(number, tagged, log)
    every_year = pd.concat([number, tagged]).index
    years = pd.RangeIndex(every_year.min(), every_year.max() + 1, name="year")
    number = number.reindex(years, fill_value=0)
    tagged = tagged.reindex(years, fill_value=0)
    if history is not None and (tagged > number).any():
        log.warn(f"""In {listed(years[tagged > number])} `tag_events` has more released fish than
            `release_history`, and so its count is used.""")
    return np.maximum(number, tagged).rename("number").reset_index()


def _in_step_with(number: pd.Series, tagged: pd.Series, log: Log) -> pd.Series:
    """A history may go by brood year or calendar year. It is moved if it then holds the tagged fish."""

    def excess(shift: int) -> float:
        return (
            (tagged - number.reindex(tagged.index - shift, fill_value=0).to_numpy()).clip(0).sum()
        )

    shift = min((0, 1, -1, 2), key=excess)
    if number.empty or not shift or excess(shift) > 0.1 * excess(0):
        return number
    log.warn(f"""The years of `release_history` are moved by {shift:+d}, which makes them agree with the
        released fish in `tag_events`.""")
    return number.set_axis(number.index + shift)
