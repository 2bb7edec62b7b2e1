"""What the model is given of untidy gears, zones, effort and events, and what the notes say."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import programmes
from sturgeon_core import studies
from sturgeon_core.assessment._captures import RELEASE


def simulate(design):
    return design(np.random.default_rng(1), story="steady", seasons=8, scale=0.25).given


def read(given, **changes):
    data = studies.read_river(**given | changes)
    return data, " ".join(data.notes)


@pytest.fixture(scope="module")
def two_gears():
    given = simulate(programmes.two_gears)
    events = given["tag_events"]
    sets = events.groupby([events.date.dt.year.rename("year"), "gear"]).size()
    return given | {"survey_effort": sets.reset_index(name="effort")}


@pytest.fixture(scope="module")
def zones():
    return simulate(programmes.zones)


@pytest.fixture(scope="module")
def releases():
    return programmes.tagged_releases(np.random.default_rng(1), seasons=8, scale=0.25).given


def test_effort_is_not_held_against_a_catch_whose_gear_is_blank(two_gears, rng):
    events = two_gears["tag_events"]
    is_blank = (events.date.dt.year == 2024) & (rng.random(len(events)) < 0.6)
    data, notes = read(two_gears, tag_events=events.assign(gear=events.gear.mask(is_blank)))
    assert "unrecorded" in data.gears
    assert data.effort.year.max() == 2023
    assert f"{is_blank.sum()} captures have no `gear`" in notes
    assert "`survey_effort` is not used for 2024" in notes


def test_the_efforts_of_different_gears_are_never_added(two_gears):
    data, notes = read(two_gears, tag_events_ignore="gear")
    assert data.effort is None
    assert "whose units may differ" in notes
    assert read(two_gears)[0].without(["gears"]).effort is None


def test_no_effort_in_a_year_with_a_catch_is_a_contradiction(two_gears):
    effort = two_gears["survey_effort"]
    idle = effort.assign(effort=effort.effort.mask(effort.year == 2024, 0))
    assert "though fish were caught" in read(two_gears, survey_effort=idle)[1]


def test_dated_effort_follows_a_season_that_spans_new_year(two_gears):
    events = two_gears["tag_events"]
    winter = events.assign(date=events.date + pd.Timedelta(days=198))
    trips = winter.groupby(["date", "gear"]).size().reset_index(name="effort")
    data, _ = read(two_gears, tag_events=winter, survey_effort=trips)
    assert data.effort.effort.tolist() == two_gears["survey_effort"].effort.tolist()
    assert "season that starts in it" in read(two_gears, tag_events=winter)[1]


def test_a_few_blank_zones_are_filled_and_a_blank_year_pools_them(zones, rng):
    events = zones["tag_events"]
    few = events.assign(zone=events.zone.mask(rng.random(len(events)) < 0.03))
    data, notes = read(zones, tag_events=few)
    assert len(data.zones) > 1
    assert "Each is put where the fish was last met" in notes
    thinnest = events.date.dt.year.value_counts().idxmin()
    a_year = events.assign(zone=events.zone.mask(events.date.dt.year == thinnest))
    data, notes = read(zones, tag_events=a_year)
    assert not data.zones
    assert f"100% of those of {thinnest}" in notes


def test_river_kilometres_become_stretches(zones, rng):
    events = zones["tag_events"]
    km = 20 * pd.factorize(events.zone, sort=True)[0] + rng.integers(0, 20, len(events))
    data, notes = read(zones, tag_events=events.assign(zone=km))
    assert 1 < len(data.zones) <= 5
    assert data.zones[0].startswith("0 to ")
    assert "places along the river" in notes


@pytest.mark.parametrize("years_off", [-1, 0, 1])
def test_released_fish_count_once_even_if_the_history_is_a_year_off(releases, years_off):
    history = releases["release_history"]
    data, notes = read(releases, release_history=history.assign(year=history.year + years_off))
    assert data.releases.sum() == data.counts.events(RELEASE).sum() == history.number.sum()
    assert ("are moved by" in notes) == bool(years_off)


def test_releases_that_leave_hatchery_fish_unexplained_need_a_history(releases):
    events = releases["tag_events"]
    some = events[(events.event != "release") | (events.date.dt.year % 2 == 0)]
    assert "releases" in read(releases, tag_events=some)[0].implied_parts
    data, notes = read(releases, tag_events=some, release_history=None)
    assert "releases" not in data.implied_parts
    assert "Give a `release_history`" in notes


def test_events_that_cannot_be_followed_are_counted_in_a_note():
    given = simulate(programmes.antennas)
    events = given["tag_events"]
    seen = events[events.event == "detection"].drop_duplicates("tag").head(30)
    strangers = seen.assign(tag="OTHER" + seen.tag)
    data, notes = read(given, tag_events=pd.concat([events, strangers], ignore_index=True))
    assert "30 detections, which are of tags with no earlier capture" in notes
    assert data.implied_parts == ["detections", "recoveries"]
    assert read(given, parts_off="detections")[0].implied_parts == ["recoveries"]
