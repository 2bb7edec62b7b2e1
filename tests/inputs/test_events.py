"""Which rows are captures, and which fish were killed, from whatever column says so."""

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import InputError

EVENT_HEADERS = ["event", "Event Type Name", "RecordType", "Activity", "Type"]
EVENT_WORDS = {
    "capture": ["capture", "Mark", "RECAPTURE", "Tagging", "caught"],
    "release": ["release", "Stocked", "Hatchery release", "stocking"],
    "detection": ["detection", "Observation", "Passive Recapture", "antenna", "Interrogation"],
    "dead": ["dead", "Mortality", "Found dead", "Recovery", "carcass"],
}
FATES = [
    ("Released", "TRUE", "FALSE"),
    ("Released?", "-1", "0"),
    ("Released alive", "Y", "N"),
    ("Mortality", "0", "-1"),
    ("Mort", "", "x"),
    ("killed", "0", "-1"),
    ("Harvested", "no", "yes"),
    ("Mortality", "alive", "dead"),
    ("Fate", "REL", "DIED"),
    ("Disposition", "Released alive", "Sacrificed"),
    ("Status", "Alive", "Dead"),
    ("Release condition", "good", "dead"),
    ("Event Type", "Capture", "Harvest"),
]


def with_other_rows(table, rng):
    """The captures, and rows of each other kind for some of their fish."""
    last = table.drop_duplicates("tag", keep="last")
    first = table.drop_duplicates("tag")
    day = pd.Timedelta(days=1)
    others = {
        "release": first.sample(60, random_state=rng).assign(date=pd.Timestamp(2009, 5, 1)),
        "detection": first.sample(200, random_state=rng).assign(date=lambda t: t.date + 40 * day),
        "dead": last.sample(20, random_state=rng).assign(date=lambda t: t.date + 90 * day),
    }
    rows = [t.assign(kind=kind, length_cm=np.nan) for kind, t in others.items()]
    rows = pd.concat([table.assign(kind="capture"), *rows], ignore_index=True)
    return rows.sort_values("date", kind="stable")


def bar(table):
    (text,) = table.reading.bars
    return text


@pytest.mark.parametrize("seed", range(20))
def test_any_words_for_events_leave_the_captures(seed, survey, read_frame):
    rng = np.random.default_rng(seed)
    table, _ = survey(rng)
    rows = with_other_rows(table, rng)
    rows[rng.choice(EVENT_HEADERS)] = [rng.choice(EVENT_WORDS[kind]) for kind in rows.pop("kind")]
    found = read_frame(rows)
    expected = read_frame(table).frame.reset_index(drop=True)
    pd.testing.assert_frame_equal(found.frame.reset_index(drop=True), expected)
    assert [len(remark.rows) for remark in found.reading.having("set aside")] == [60, 200, 20]
    assert not found.reading.bars


@pytest.mark.parametrize(("header", "lived", "died"), FATES)
def test_any_plain_fate_is_read(header, lived, died, survey, rng, read_frame):
    table, truth = survey(rng, killed_share=0.1)
    found = read_frame(table.assign(**{header: np.where(truth.is_killed, died, lived)}))
    assert (found.frame.removed == 1).tolist() == truth.is_killed.tolist()
    assert not found.reading.bars
    assert not found.reading.unused


def test_two_columns_of_deaths_add_up(survey, rng, read_frame):
    table, truth = survey(rng, killed_share=0.1)
    is_odd = truth.index % 2 == 1
    table = table.assign(Harvested=truth.is_killed & is_odd, Mortality=truth.is_killed & ~is_odd)
    assert (read_frame(table).frame.removed == 1).tolist() == truth.is_killed.tolist()


def test_codes_of_fate_are_a_question(survey, rng, read_frame):
    table, truth = survey(rng, killed_share=0.1)
    table["Fate"] = np.where(truth.is_killed, "P", "R")
    assert "what became of each fish" in bar(read_frame(table))
    recoded = read_frame(table, recode={"Fate": "R as released, P as killed"})
    assert recoded.frame.removed.sum() == truth.is_killed.sum()
    assert not read_frame(table, ignore=["Fate"]).reading.bars


def test_a_fate_under_any_header_shows_in_the_recaptures(survey, rng, read_frame, answered):
    table, truth = survey(rng, killed_share=0.1)
    table["Sort"] = np.where(truth.is_killed, "3", rng.choice(["1", "2"], len(table)))
    question = bar(read_frame(table))
    assert "have '3' under 'Sort', and none of those fish is caught in a later year" in question
    found = answered(table)
    assert (found.frame.removed == 1).tolist() == truth.is_killed.tolist()


@pytest.mark.parametrize(("header", "codes"), [("Src", ("a", "b")), ("Antenna", ("", "A1"))])
def test_detections_under_any_header_are_a_question(header, codes, survey, rng, answered):
    table, _ = survey(rng)
    rows = with_other_rows(table, rng).query("kind in ('capture', 'detection')")
    rows[header] = np.where(rows.pop("kind") == "capture", *codes)
    found = answered(rows)
    assert len(found.frame) == len(table)
    assert not found.reading.bars


def test_deaths_in_comments_are_named_and_if_many_are_a_question(survey, rng, read_frame):
    table, truth = survey(rng, killed_share=0.1)
    notes = [f"note {n}, no morts" for n in range(len(table))]
    many = read_frame(table.assign(Comments=np.where(truth.is_killed, "died in the net", notes)))
    assert "'died in the net' under 'Comments'" in bar(many)
    lately = truth.index >= len(truth) - 20  # which no recapture could show
    late = read_frame(table.assign(Comments=np.where(lately, "kept by the angler", notes)))
    assert "speaks of a death" in bar(late)
    one = read_frame(table.assign(Comments=[*notes[1:], "Found dead"]))
    assert not one.reading.bars
    assert one.reading.to_check[0].rows.tolist() == [len(table) + 1]


@pytest.mark.parametrize("seed", range(8))
def test_ordinary_columns_change_nothing(seed, survey, read_frame):
    rng = np.random.default_rng(seed)
    table, _ = survey(rng)
    is_recapture = table.tag.duplicated()
    table["length_cm"] = table.length_cm.mask(is_recapture & bool(seed % 2))
    extras = {
        "Event": table.date.dt.strftime("Trip %Y"),
        "Recap": np.where(is_recapture, "Y", "N"),
        "Site": rng.choice(["Dead Horse Bend", "Antenna Road", "Mill"], len(table)),
        "Tag status": rng.choice(["Retained", "Removed"], len(table)),
        "Condition": rng.choice(["good", "fair", "poor"], len(table)),
        "Released": table.date.dt.strftime("%H:%M"),
    }
    found = read_frame(table.assign(**extras))
    pd.testing.assert_frame_equal(found.frame, read_frame(table).frame)
    assert found.notes == []


def test_a_dead_fish_stays_dead(read):
    rows = "tag,date,event\nA1,2010-06-01,capture\nA1,2011-01-01,dead\nB1,2011-06-01,capture\n"
    with pytest.raises(InputError, match="row 5: 'A1' was caught after it was found dead"):
        read("tag_events", rows + "A1,2012-06-01,capture\n")
    assert read("tag_events", rows + "B1,2011-06-01,dead\n").frame.removed.tolist() == [0, 1]


def test_a_released_fish_is_of_hatchery_origin(read):
    rows = "A1,2009-05-01,release,\nA1,2010-06-01,capture,\nB1,2010-06-01,capture,wild\n"
    frame = read("tag_events", f"tag,date,event,origin\n{rows}").frame
    assert frame.origin.tolist() == ["hatchery", "wild"]


def test_release_beside_only_recapture_may_be_a_capture(survey, rng, read_frame, answered):
    table, _ = survey(rng)
    table["Event"] = np.where(table.tag.duplicated(), "Recapture", "Release")
    found = answered(table)
    assert (len(found.frame), found.reading.bars) == (len(table), [])
    wild = read_frame(table.assign(origin="wild"))
    assert (len(wild.frame), wild.reading.bars) == (len(table), [])


def test_an_unknown_event_is_a_question_and_no_capture_an_error(read):
    assert "'XQ'" in bar(read("tag_events", "tag,year,event\nA1,2010,mark\nA1,2011,XQ\n"))
    with pytest.raises(InputError, match="no row is a capture"):
        read("tag_events", "tag,year,event\nA1,2010,detection\n")


def test_a_history_of_a_dead_fish_has_a_negative_count(read):
    assert read("tag_events", "ch,Dead\n101,no\n110,yes\n").frame["count"].tolist() == [1, -1]


@pytest.mark.parametrize("length_cm", [np.nan, 25])
@pytest.mark.parametrize("origin", [None, "hatchery"])
def test_a_days_crowd_is_doubtful(length_cm, origin, survey, rng, read_frame):
    table, _ = survey(rng)
    crowd = {"tag": [f"H{n}" for n in range(200)], "date": pd.Timestamp(2014, 6, 5)}
    rows = pd.concat([table, pd.DataFrame(crowd).assign(length_cm=length_cm)])
    if origin:
        rows["origin"] = ["wild"] * len(table) + [origin] * 200
    assert read_frame(rows).frame.doubtful.tolist() == [False] * len(table) + [True] * 200
