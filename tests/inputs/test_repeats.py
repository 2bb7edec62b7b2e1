"""A block that stands twice is found, and like fish are not."""

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.inputs.tables import read_table


def untagged(table, rng, share):
    return table.assign(tag=table.tag.mask(rng.random(len(table)) < share, "NT"))


def tally(frame):
    return frame.groupby(["date", "length_cm"]).size().to_dict()


@pytest.mark.parametrize("order", ["pasted", "sorted", "shuffled"])
@pytest.mark.parametrize("untagged_share", [0, 0.7, 1])
def test_a_year_twice_in_any_order(order, untagged_share, survey, rng, read_frame):
    table = untagged(survey(rng)[0], rng, untagged_share)
    table = pd.concat([table, table.iloc[[300]].assign(tag="NT").iloc[[0, 0]]])  # two like fish
    twice = pd.concat([table, table[table.date.dt.year == table.date.iloc[300].year]])
    if order == "sorted":
        twice = twice.sort_values(["date", "length_cm"])
    if order == "shuffled":
        twice = twice.sample(frac=1, random_state=rng)
    assert tally(read_frame(twice, doubtful_rows="leave_out").frame) == tally(table)


def test_exports_that_overlap_within_a_day(survey, rng, tmp_path):
    table = untagged(survey(rng)[0], rng, 1)
    table[:500].to_csv(tmp_path / "a.csv", index=False)
    table[490:].assign(Exported="later").to_csv(tmp_path / "b.csv", index=False)
    frame = read_table("tag_events", tmp_path / "*.csv").frame
    assert frame.index[frame.doubtful].tolist() == [f"{row} of b.csv" for row in range(2, 12)]


def test_a_fish_table_pasted_twice(rng, read_frame):
    fish = pd.DataFrame({"length_cm": rng.integers(50, 200, 300)})
    frame = read_frame(pd.concat([fish, fish[100:160]]), "fish_table").frame
    assert frame.doubtful.tolist() == [False] * 300 + [True] * 60


@pytest.mark.parametrize("seed", range(12))
def test_like_fish_are_no_block(seed, read_frame):
    """Coarse lengths, no tags and sorted rows make many rows alike."""
    rng = np.random.default_rng(seed)
    size = int(rng.choice([60, 600, 6000]))
    rows = pd.DataFrame(
        {
            "tag": "NT",
            "date": pd.Timestamp(2010, 6, 1) + pd.to_timedelta(rng.integers(0, 20, size), "D"),
            "length_cm": (rng.normal(120, 20, size) // 5) * 5,
            "sex": rng.choice(["F", "M"], size),
        }
    ).sort_values(["date", "length_cm"] if seed % 2 else "date")
    assert "doubtful" not in read_frame(rows).frame
    assert "doubtful" not in read_frame(rows[["length_cm"]], "fish_table").frame


@pytest.mark.parametrize("order", ["pasted", "sorted"])
@pytest.mark.parametrize("change", ["rounded", "unmeasured", "one crew"])
def test_a_second_export_that_differs(order, change, survey, rng, read_frame):
    table = untagged(survey(rng)[0], rng, 0.5)
    table["length_cm"] += rng.random(len(table)).round(1)
    again = table[table.date.dt.year == 2013]
    if change == "one crew":
        again = again.sample(frac=0.6, random_state=rng).sort_index()
    else:
        again = again.assign(length_cm=again.length_cm.round() if change == "rounded" else np.nan)
    twice = pd.concat([table, again])
    if order == "sorted":
        twice = twice.sort_values("date", kind="stable")
    left = read_frame(twice, doubtful_rows="leave_out").frame
    assert len(left) == pytest.approx(len(table), abs=3)


def test_fish_caught_twice_in_a_day_are_no_block(survey, rng, read_frame):
    table = untagged(survey(rng)[0], rng, 0.5)
    again = table[table.tag != "NT"].sample(frac=0.1, random_state=rng)
    assert "doubtful" not in read_frame(pd.concat([table, again]).sort_values("date")).frame
