"""Gears, and the rows that are no captures: what the assessment gets, and what it must not."""

import numpy as np
import pandas as pd
import pytest

from sturgeon_core import _reuse
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.tables import read_table
from sturgeon_core.studies.ledger import Ledger

CAPTURES = "A1,2010-06-01,capture\nB1,2010-06-01,capture\nB1,2012-06-01,capture\n"


def said(table):
    return " ".join(table.notes)


def listed(table):
    rows = table.other_events
    return list(zip(rows.tag, rows.date.dt.year, rows.event, strict=True))


def programme(rng, chance, fish=1500, starts="at once"):
    """Twelve years of captures, and detections in the last eight. `chance` is each fish's, a year.

    With `starts="at capture"` a fish is detected for four years from a capture, as a battery allows.
    """
    years = np.arange(2008, 2020)
    is_alive = np.cumprod(rng.random((fish, len(years))) < 0.94, axis=1).astype(bool)
    is_caught = is_alive & (rng.random(is_alive.shape) < 0.15)
    is_audible = (is_caught.cumsum(axis=1) > 0) & (years >= 2012)
    if starts == "at capture":
        since_implant = (is_caught & (years >= 2012)).cumsum(axis=1).astype(bool).cumsum(axis=1)
        is_audible = (since_implant > 0) & (since_implant <= 4)
    is_detected = is_alive & is_audible & (rng.random(is_alive.shape) < chance[:, None])
    length_cm = rng.uniform(60, 200, fish)
    frames = []
    for event, month, happened in (("capture", 6, is_caught), ("detection", 9, is_detected)):
        which, year = np.nonzero(happened)
        rows = {
            "tag": [f"T{n:05}" for n in which],
            "date": pd.to_datetime({"year": years[year], "month": month, "day": 1 + which % 20}),
            "length_cm": (length_cm[which] + 2 * year).round(1) if event == "capture" else np.nan,
            "event": event,
        }
        frames.append(pd.DataFrame(rows))
    return pd.concat(frames).sort_values("date", kind="stable").reset_index(drop=True)


@pytest.mark.parametrize("header", ["gear", "Gear Type", "GearCode", "Capture Method", "Method"])
def test_gears_are_read_and_spelt_one_way(header, read):
    rows = "A1,2010,Gill net\nB1,2010,Gill net\nC1,2011,gillnet \nD1,2011,\nE1,2011,setline\n"
    table = read("tag_events", f"tag,year,{header}\n{rows}")
    assert table.frame.gear.tolist() == ["Gill net"] * 3 + ["", "setline"]
    assert ("is taken for `gear`" in said(table)) == (header == "Method")
    assert "pooled" not in said(table)
    assert not table.reading.unused


def test_gears_under_other_headers(read):
    rows = "A1,2010,GN,net\nB1,2010,SL,line\n"
    both = read("tag_events", f"tag,year,GearCode,GearName\n{rows}")
    assert both.frame.gear.tolist() == ["GN", "SL"]
    assert "add `gear=GearName`" in said(both)
    strange = read("tag_events", f"tag,year,x,Field gear\n{rows}")
    assert "add `gear=Field gear`" in said(strange)


@pytest.mark.parametrize("columns", [{}, {"gear": "Engin"}])
def test_a_gear_still_tells_the_event(columns, read):
    rows = "A1,2009,stocking\nA1,2010,net\nA1,2011,PIT antenna\nA1,2012,carcass\nB1,2012,line\n"
    table = read("tag_events", f"tag,year,{columns.get('gear', 'Gear')}\n{rows}", columns=columns)
    assert table.frame.gear.tolist() == ["net", "line"]
    assert table.other_events.event.tolist() == ["release", "detection", "dead"]


def test_a_gear_whose_fish_vanish_is_a_question(survey, rng, read_frame):
    table, truth = survey(rng, killed_share=0.15)
    table["Gear"] = np.where(truth.is_killed, "trawl", "line")
    (question,) = read_frame(table).reading.bars
    assert "`tag_events_columns: gear=Gear`" in question
    assert not read_frame(table, columns={"gear": "Gear"}).reading.bars


def test_other_events_share_the_captures_tags(read):
    rows = (
        "a-1,2009-05-01,release,25,,\nA1,2010-06-01,capture,40,N,F\na 1,2011-01-01,detection,,n,\n"
    )
    table = read("tag_events", f"tag,date,event,length_cm,zone,sex\n{rows}")
    others = table.other_events
    assert list(others) == ["tag", "date", "event", "length_cm", "zone", "sex"]
    assert list(table.frame) == ["tag", "date", "zone", "length_cm", "sex"]
    assert set(others.tag) == set(table.frame.tag)
    assert others.tag.dtype == table.frame.tag.dtype
    assert others.sex.tolist() == ["female", "female"]
    assert others.zone.isna().tolist() == [True, False]
    assert "only the river assessment can use them" in said(table)


@pytest.mark.parametrize(
    ("rows", "kept", "note"),
    [
        (",2011-01-01,dead\n", [], "no tag"),
        ("A1,2011-01-01,detection\n" * 2, [("A1", 2011, "detection")], "same as an earlier row"),
        ("A1,2091-01-01,detection\n", [], "in the future"),
        ("A1,2011-01-01,dead\nA1,2012-01-01,detection\n", [("A1", 2011, "dead")], "shed tag"),
        ("A1,2013-01-01,dead\nA1,2011-01-01,dead\n", [("A1", 2011, "dead")], "found dead before"),
        ("A1,2011-01-01,harvest\nA1,2012-01-01,detection\n", [], "shed tag"),
        ("A1,2010-06-01,dead\n", [], "already counts as removed"),
    ],
)
def test_rows_that_cannot_be_used_are_named(rows, kept, note, read):
    table = read("tag_events", f"tag,date,event\n{CAPTURES}{rows}")
    assert note in said(table)
    assert listed(table) == kept if kept else table.other_events is None


def test_the_ledger_hands_out_one_frame_in_a_sweep(tmp_path):
    path = tmp_path / "tags.csv"
    path.write_text(f"tag,date,event\n{CAPTURES}A1,2011-01-01,detection\n")
    with _reuse.keeping({}):
        one, other = (
            Ledger(resolve("river_assessment", {"tag_events": path, "seed": n})) for n in (1, 2)
        )
    assert len(one.data("other_events")) == 1
    assert one.data("other_events") is other.data("other_events")
    assert Ledger(resolve("fraser_two_habitat", {})).data("other_events") is None


@pytest.mark.parametrize("header", ["event", "Gear"])
@pytest.mark.parametrize(
    "word", ["acoustic", "Telemetry", "receiver", "Hydrophone", "VR2W", "radio", "Radio tracking"]
)
def test_telemetry_by_its_words(header, word, read):
    rows = f"A1,2011-01-01,{word}\nB1,2011-01-01,PIT antenna\n"
    table = read("tag_events", f"tag,date,{header}\n{CAPTURES}{rows}")
    assert len(table.frame) == 3
    assert listed(table) == [("B1", 2011, "detection")]
    assert "row 5 set aside: acoustic or radio telemetry" in said(table)


@pytest.mark.parametrize(
    ("name", "is_telemetry"),
    [("acoustic_detections", True), ("VR2W_2011", True), ("receivers", True), ("antenna", False)],
)
def test_telemetry_by_its_file(name, is_telemetry, tmp_path):
    paths = [tmp_path / "nets.csv", tmp_path / f"{name}.csv"]
    paths[0].write_text("tag,date\nA1,2010-06-01\n")
    paths[1].write_text("tag,date\nA1,2011-06-01\n")
    table = read_table("tag_events", paths)
    assert len(table.frame) == 1
    assert (table.other_events is None) == is_telemetry


def test_telemetry_by_its_codes(read):
    rows = "A1,2010-06-01,capture,A69-1601-12345\nA1,2011-06-01,detection,A69-1601-12345\n"
    rows += "A69-1601-777,2011-06-01,detection,\nB1,2011-06-01,detection,\n"
    table = read("tag_events", f"tag,date,event,Transmitter\n{rows}")
    assert listed(table) == [("B1", 2011, "detection")]
    assert "by their transmitter codes" in said(table)


@pytest.mark.parametrize("starts", ["at once", "at capture"])
def test_telemetry_by_the_records(starts, rng, read_frame):
    rows = programme(rng, 0.85 * (rng.random(1500) < 0.12), starts=starts)
    table = read_frame(rows)
    assert table.other_events is None
    assert "year after year" in said(table)
    vouched = read_frame(rows, recode={"event": "detection as PIT antenna"})
    assert len(vouched.other_events) == (rows.event == "detection").sum()


@pytest.mark.parametrize("antenna", ["good", "poor", "a third", "a third, unevenly", "one zone"])
def test_an_antenna_is_no_telemetry(antenna, rng, read_frame):
    place = rng.random(1500)
    chance = {
        "good": np.full(1500, 0.5),
        "poor": np.full(1500, 0.03),
        "a third": 0.9 * (place < 1 / 3),
        "a third, unevenly": rng.beta(1, 1.5, 1500) * (place < 1 / 3),
        "one zone": 0.9 * (place < 0.15),
    }[antenna]
    rows = programme(rng, chance)
    if antenna == "one zone":
        rows["zone"] = np.where(place[rows.tag.str[1:].astype(int)] < 0.15, "dam", "river")
    assert len(read_frame(rows).other_events) == (rows.event == "detection").sum()
