"""What a column seems to say is held against the fish, and so is a column that says nothing."""

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.tables import ReadOptions, read_table


def any_of(rng, cells, table):
    return rng.choice(cells, len(table))


# The header, then the cells of the live fish and of the dead.
MARKS_OF_DEATH = [
    ("Mort date", [""], [f"2015-06-{day:02}" for day in range(1, 29)]),
    ("Harvest tag", [""], [f"H{n}" for n in range(500)]),
    ("Time back", [f"10:{minute:02}" for minute in range(60)], [""]),
    ("Flags", ["RE", "AD", "AD RE", "", "RE FU"], ["M", "RE M", "AD M"]),
    ("Cause", ["0"], list("123456789")),
    ("End", ["A", "B"], ["X", "Y"]),
    ("Sort", ["back, fine"], ["on ice, to lab"]),
]


@pytest.mark.parametrize(("header", "alive", "dead"), MARKS_OF_DEATH)
def test_any_mark_of_death_is_a_question_whose_remedy_works(
    header, alive, dead, survey, rng, answered
):
    table, truth = survey(rng, killed_share=0.1)
    table[header] = np.where(truth.is_killed, any_of(rng, dead, table), any_of(rng, alive, table))
    removed = answered(table).frame.removed == 1
    assert removed.tolist() == truth.is_killed.tolist()


def test_one_slip_does_not_hide_the_dead(survey, rng, read_frame):
    table, truth = survey(rng, killed_share=0.1)
    table["Sort"] = np.where(truth.is_killed, "X", "A")
    table.loc[table.tag.duplicated(keep="last").idxmax(), "Sort"] = "X"
    assert "'X' under 'Sort'" in read_frame(table).reading.bars[0]


def test_a_blank_beside_a_tick_for_released_is_a_question(survey, rng, read_frame):
    table, truth = survey(rng, killed_share=0.1)
    table["Released"] = np.where(truth.is_killed, "", "Y")
    table.loc[truth.is_killed.idxmax(), "Released"] = "N"
    assert "'blank' is not clear" in read_frame(table).reading.bars[0]
    killed = read_frame(table, recode={"Released": "blank as killed"}).frame.removed == 1
    assert killed.tolist() == truth.is_killed.tolist()


INNOCENT_COLUMNS = [
    ("Scute", ["Removed", ""]),
    ("Scute", ["removed", "ok"]),
    ("Hook", ["Removed", "Released"]),
    ("DNA", ["Processed", ""]),
    ("Stomach", ["Retained", ""]),
    ("Transmitter", ["Acoustic", ""]),
    ("Study", ["Telemetry", "Tagging"]),
    ("Source", ["Stocked", ""]),
    ("Bait", ["dead shad", "carcass", "squid"]),
    ("Lure", ["dead", "live"]),
    ("Comments", ["old transmitter dead", "", "", "scar"]),
    ("Comments", ["caught below the antenna", "", "", "scar"]),
    ("Disposition", ["Released at capture site", "Taken upriver"]),
    ("Activity type", ["Netting", "Setline"]),
    ("Released", ["Above dam", "Below dam"]),
    ("Harvestable", ["Y", "N"]),
    ("Condition", ["A", "B", "C", "D"]),
    ("Date entered", ["2019-01-07", "2019-02-11"]),
    ("Date of lab report", ["2019-01-07", "2019-02-11"]),
]


@pytest.mark.parametrize(("header", "cells"), INNOCENT_COLUMNS)
def test_words_about_something_else_change_nothing(header, cells, survey, rng, read_frame):
    table, _ = survey(rng)
    found = read_frame(table.assign(**{header: any_of(rng, cells, table)}))
    pd.testing.assert_frame_equal(found.frame, read_frame(table).frame)
    assert not found.reading.bars


@pytest.mark.parametrize("word", ["Recovered", "Detected"])
@pytest.mark.parametrize("has_lengths", [True, False])
def test_a_word_for_recapture_sets_nothing_aside(
    word, has_lengths, survey, rng, read_frame, answered
):
    table, _ = survey(rng)
    table = table if has_lengths else table.drop(columns="length_cm")
    cells = np.where(table.tag.duplicated(), word, "New")
    unheaded = read_frame(table.assign(Scan=cells))
    assert (len(unheaded.frame), unheaded.reading.bars) == (len(table), [])
    headed = answered(table.assign(**{"Event type": cells}))
    assert len(headed.frame) == len(table)


def test_a_column_that_counts_the_captures_is_no_mark_of_death(survey, rng, read_frame):
    table, _ = survey(rng)
    table["Times"] = table.groupby("tag").tag.transform("size")
    assert not read_frame(table).reading.bars


def test_removed_fish_that_come_back_put_the_column_in_question(survey, rng, read_frame):
    table, _ = survey(rng)
    table["Removed"] = any_of(rng, ["Y", "N", "N"], table)
    with pytest.raises(InputError, match="tag_events_ignore: Removed"):
        read_frame(table)
    assert "as often as the rest" in read_frame(table, doubtful_rows="leave_out").reading.bars[0]


def test_the_fate_in_a_row_of_two_captures_is_that_of_the_second(read):
    header = "tag,Release date,Recapture date,Fate\n"
    rows = "A1,2010-06-01,2012-06-01,harvested\nB1,2010-06-01,,died\nC1,2010-06-01,,released\n"
    assert read("tag_events", header + rows).frame.removed.tolist() == [0, 1, 0, 1]


@pytest.fixture
def captures_and_detections(survey, rng):
    """Each detection has the length at tagging, as a database would join it."""
    table, _ = survey(rng)
    detections = table.drop_duplicates("tag").sample(250, random_state=rng)
    detections["date"] += pd.to_timedelta(rng.integers(30, 300, 250), "D")
    return table, detections


@pytest.mark.parametrize("gear", ["PIT reader", "VR2W", "Remote PIT scanner"])
def test_a_detector_under_gear(gear, captures_and_detections, read_frame):
    table, detections = captures_and_detections
    found = read_frame(pd.concat([table.assign(Gear="net"), detections.assign(Gear=gear)]))
    assert (len(found.frame), found.reading.bars) == (len(table), [])


@pytest.mark.parametrize(
    ("header", "of_captures", "of_detections"),
    [("Antenna", ["0"], ["1"]), ("Site", ["N1", "N2"], [f"A{n}" for n in range(60)])],
)
def test_detections_with_a_copied_length_are_a_question(
    header, of_captures, of_detections, captures_and_detections, rng, answered
):
    table, detections = captures_and_detections
    table[header] = any_of(rng, of_captures, table)
    detections[header] = any_of(rng, of_detections, detections)
    assert len(answered(pd.concat([table, detections])).frame) == len(table)


def test_detections_that_no_column_marks_are_doubtful(captures_and_detections, read_frame):
    table, _ = captures_and_detections
    rows = pd.concat(captures_and_detections)
    is_doubtful = read_frame(rows).frame.doubtful
    assert is_doubtful[len(table) :].mean() > 0.95
    assert is_doubtful[: len(table)].mean() < 0.01


@pytest.mark.parametrize("seed", range(10))
def test_unmeasured_recaptures_in_small_catches_are_no_detections(seed, survey, read_frame):
    rng = np.random.default_rng(seed)
    table, _ = survey(rng)
    table["date"] += pd.to_timedelta(rng.integers(0, 180, len(table)), "D")
    is_unmeasured = table.tag.duplicated() & (rng.random(len(table)) < rng.choice([0.5, 1]))
    table["length_cm"] = table.length_cm.mask(is_unmeasured)
    assert "doubtful" not in read_frame(table).frame


@pytest.mark.parametrize(
    ("name", "is_set_aside"),
    [("antenna_detections", True), ("Stocking2012", True), ("stocking recaptures", False)],
)
def test_a_stacked_files_name_tells_its_event(
    name, is_set_aside, captures_and_detections, tmp_path
):
    table, others = captures_and_detections
    table.to_csv(tmp_path / "releases.csv", index=False)
    others.to_csv(tmp_path / f"{name}.csv", index=False)
    found = read_table("tag_events", tmp_path / "*.csv", ReadOptions(doubtful_rows="keep"))
    assert len(found.frame) == len(table) + (0 if is_set_aside else len(others))
    assert not found.reading.bars


def test_a_release_over_many_days_is_doubtful(survey, rng, read_frame):
    table, _ = survey(rng)
    days = pd.Timestamp(2014, 3, 1) + pd.to_timedelta(np.arange(500) // 20, "D")
    stocked = pd.DataFrame({"tag": [f"H{n}" for n in range(500)], "date": days})
    rows = pd.concat([table.assign(origin="wild"), stocked.assign(origin="hatchery")])
    assert read_frame(rows).frame.doubtful.tolist() == [False] * len(table) + [True] * 500


def test_a_busy_day_without_a_measuring_board_is_no_release(survey, rng, read_frame):
    table, _ = survey(rng)
    is_busy = table.date.dt.year == 2013
    table.loc[is_busy, ["date", "length_cm"]] = pd.Timestamp(2013, 6, 1), np.nan
    assert "doubtful" not in read_frame(table).frame


SMALL = pd.DataFrame(
    {
        "tag": ["A1", "A2", "A3", "A4", "A1", "A5"],
        "date": ["2010-06-01"] * 3 + ["2011-06-01"] * 3,
        "length_cm": [100, 110, 120, 130, 104, 90],
    }
)


@pytest.mark.parametrize(
    ("header", "alive", "dead"),
    [
        ("Harvest Date", "", "2010-06-01"),
        ("Status", "A", "D"),
        ("Rel_Kept", "R", "K"),
        ("Conditional Comments", "RE", "RE M"),
    ],
)
def test_a_likely_mark_of_death_needs_no_recaptures(header, alive, dead, answered):
    rows = SMALL.assign(**{header: [alive, dead, alive, alive, alive, alive]})
    assert answered(rows).frame.removed.tolist() == [0, 1, 0, 0, 0, 0]


def test_a_date_of_harvest_beside_removed_is_no_question(read_frame):
    rows = SMALL.assign(removed=[0, 1, 0, 0, 0, 0], HarvestDate=["", "2010-06-01", "", "", "", ""])
    assert not read_frame(rows).reading.bars


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Comments", "reader battery dead"),
        ("Comments", "PIT detected on left side"),
        ("Tag Fate", "removed"),
    ],
)
def test_words_about_the_gear_are_no_question_in_a_small_table(header, cell, read_frame):
    found = read_frame(SMALL.assign(**{header: ["", cell, "", "", "", ""]}))
    assert not found.reading.bars
    assert "removed" not in found.frame


def test_translating_one_code_leaves_the_others_to_the_fish(survey, rng, answered):
    table, truth = survey(rng, killed_share=0.1)
    table["Fate"] = np.where(truth.is_killed, "Z", any_of(rng, ["P", "Q"], table))
    removed = answered(table, meaning="killed").frame.removed == 1
    assert removed.tolist() == truth.is_killed.tolist()


@pytest.mark.parametrize("header", ["Replaced Tag", "Formerly known as"])
def test_a_column_of_replaced_tags_keeps_each_fish_whole(header, survey, rng, read_frame, answered):
    table, truth = survey(rng)
    visit = table.groupby("tag").cumcount()
    is_retagged = (truth.fish % 5 == 0) & (visit >= 1)
    table[header] = table.tag.where(is_retagged & (visit == 1), "")
    table["tag"] = table.tag.mask(is_retagged, "900" + table.tag.str[3:])
    found = read_frame(table) if "Tag" in header else answered(table)
    assert found.frame.tag.nunique() == truth.fish.nunique()


@pytest.mark.parametrize("header", ["EncounterDate", "Date of work"])
def test_the_date_of_tagging_does_not_pass_for_that_of_each_row(header, survey, rng, answered):
    table, truth = survey(rng)
    table[header] = table.date
    table["date"] = table.groupby("tag").date.transform("min")
    assert answered(table).frame.date.tolist() == truth.date.tolist()


def test_the_date_of_each_fishs_last_row_is_no_question(survey, rng, read_frame):
    table, _ = survey(rng)
    table["Last capture date"] = table.groupby("tag").date.transform("max")
    assert not read_frame(table).reading.bars


def test_the_days_catch_is_not_taken_for_a_rows_count(survey, rng, read_frame):
    table, _ = survey(rng)
    table["N"] = table.groupby("date").tag.transform("size")
    table.loc[::10, "tag"] = ""
    assert "`tag_events_ignore: N`" in read_frame(table).reading.bars[0]
    assert len(read_frame(table, ignore=["N"]).frame) == len(table)
