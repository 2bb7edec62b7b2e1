"""One small file for each kind of fault that field records have."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sturgeon_core import studies
from sturgeon_core.errors import InputError
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.inputs import account
from sturgeon_core.inputs.river import read_tables, supported_studies
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.inputs.tables import ReadOptions, read_table

CASES = Path(__file__).with_name("cases")


def river(case, **more):
    return read_river_file(CASES / case / "river.yaml") | more


def only_table(case, **more):
    (table,) = read_tables(river(case, **more)).values()
    return table


def read(kind, file, **options):
    return read_table(kind, CASES / file, ReadOptions(**options))


def said(table):
    return " ".join(table.notes)


def test_untagged_rows_refused():
    frame = only_table("untagged_rows_refused").frame
    assert (frame.tag[frame.tagged].nunique(), (~frame.tagged).sum()) == (3, 2)
    tallies = Captures.from_table(frame).tallies
    assert tallies.caught.tolist() == [[3, 3, 1]]
    assert tallies.released.tolist() == [[2, 2, 1]]


def test_placeholder_tags():
    clean = CASES / "placeholder_tags" / "clean.csv"
    found, right = (
        studies.run("kootenai_projection", **river("placeholder_tags", **more))
        for more in ({}, {"tag_events": clean})
    )
    deaths = found.parameters["adult_mortality"]
    assert deaths == pytest.approx(right.parameters["adult_mortality"], abs=0.005)
    assert found.results["cjs_survival"] == pytest.approx(1 - 0.048, abs=0.03)
    assert "rows 20, 22, 25" in " ".join(found.warnings)


def test_tag_spelling():
    table = only_table("tag_spelling")
    assert table.frame.tag.nunique() == 3
    assert "are one tag" in said(table)


def test_id_column():
    table = only_table("id_column")
    assert table.frame.tag.iloc[0] == "T9"
    assert table.reading.unused == ["ID"]


def test_zone_case():
    table = read("tag_events", "zone_case/c_zone.csv")
    assert (table.frame.zone.nunique(), table.frame.group.nunique()) == (1, 1)
    assert "'upper' as 'Upper'" in said(table)


def test_count_column_ignored():
    assert len(only_table("count_column_ignored").frame) == 998
    found = studies.run("sacramento_harvest", **river("count_column_ignored", replicates=20))
    assert found.results["survival_catch_curve"] == pytest.approx(0.797, abs=0.001)


@pytest.mark.parametrize(
    ("file", "lengths", "note"),
    [
        ("c_count.csv", [80] * 120 + [150] * 3, "123 fish"),
        ("c_total.csv", [80, 150], "rows 4, 5 left out"),
        ("x_err.xlsx", [50, 70], "row 2: #DIV/0!"),
        ("x_formula.xlsx", [50, 60], "row 4 left out: #UNCALCULATED"),
        ("x_merged.xlsx", [50, 60, 70, 80], "merged cells"),
    ],
)
def test_fish_misreads(file, lengths, note):
    table = read("fish_table", f"fish_misreads/{file}")
    assert table.frame.length_cm.tolist() == lengths
    assert note in said(table)
    if "merged" in file:
        assert table.frame.year.tolist() == [2001, 2001, 2002, 2002]


def test_fish_misreads_of_grams():
    with pytest.raises(InputError, match="rows 2, 3, 4: the weights look like grams"):
        read("fish_table", "fish_misreads/c_g.csv")
    mapped = read("fish_table", "fish_misreads/c_g.csv", columns={"weight_kg": "Weight (g)"})
    assert mapped.frame.weight_kg.tolist() == [0.9, 1.5, 0.6]


def test_live_dead_histories():
    found = studies.run("kootenai_projection", **river("live_dead_histories"))
    assert found.results["cjs_survival"] == pytest.approx(0.80, abs=0.03)
    assert "live-dead pairs on 6 occasions" in " ".join(found.warnings)
    assert len(only_table("live_dead_histories", history_type="live").frame.ch.iloc[0]) == 12


def test_multistate_histories():
    table = only_table("multistate_histories")
    assert table.frame.ch.tolist() == ["1010", "1100", "0101", "0011"]
    assert "states A, B are pooled" in said(table)


def test_mark_forms():
    labelled, split, dotted = (
        read("tag_events", f"mark_forms/m_{name}.inp").frame
        for name in ("glabel", "twoline", "groupdots")
    )
    assert labelled.to_numpy().tolist() == [["1100", 2, "Males"], ["1010", 1, "Females"]]
    assert split[["ch", "count"]].to_numpy().tolist() == [["1100", 2], ["1010", 1]]
    captures = Captures.from_table(dotted)
    assert captures.times.tolist() == [1, 2, 4]  # a dot is no missed capture
    assert captures.count.sum() == 12


def test_r_files():
    def days(file, **options):
        table = read("tag_events", f"r_files/{file}.rds", **options)
        return table.frame.date.dt.strftime("%F").tolist(), said(table)

    printed = ["2001-06-01", "2001-12-31", "2002-06-01", "2003-01-01"]
    assert days("r_posixlt") == (printed, "")
    assert "no time zone" in days("r_posix_local")[1]
    assert days("r_posix_local", time_zone="America/Vancouver")[0][:2] == printed[:2]
    assert days("r_posix_europe")[0][::3] == printed[::3]
    with pytest.raises(InputError, match="row 3, column 'date'.*empty"):
        days("r_intdate_na")
    assert read("fish_table", "r_files/r_subset.txt").frame.age.tolist() == [3, 5, 6]
    assert len(read("fish_table", "r_files/r_workspace.RData").frame) == 4


def test_fractional_ages():
    assert only_table("fractional_ages").frame.age.tolist() == [2.5, 3.5, 4.5, 5.5]


def test_ages_without_lengths():
    frame = only_table("ages_without_lengths").frame
    assert dict(zip(frame.age, frame.number, strict=True)) == {
        7: 2,
        8: 1,
        9: 1,
        10: 0,
        11: 0,
        12: 1,
    }


def test_zero_length_and_repeated_header():
    table = only_table("zero_length_and_repeated_header")
    assert table.frame.length_cm.tolist() == [120, 131, 140]
    assert sorted(account.rows_to_check({"fish_table": table.reading}).row) == [3, 4]


def test_fleet_numbers():
    assert "`_recode`" in str(only_table("fleet_numbers"))
    assert "gear" not in only_table("fleet_numbers", catch_history_ignore="Fleet").frame
    recoded = only_table("fleet_numbers", catch_history_recode="Fleet=1 as gillnet")
    assert set(recoded.frame.gear) == {"gillnet"}


def test_one_fault_at_a_time(tool, tmp_path):
    file, listing = CASES / "one_fault_at_a_time" / "river.yaml", tmp_path / "rows.csv"
    done = tool("sturgeon", "check", file, "--doubtful", listing)
    assert done.returncode == 2
    for fault in ("could each be `length_cm`", "row 3 left out: 0 under", "'lost' is not a number"):
        assert fault in done.stderr
    assert set(pd.read_csv(listing).row) == {3, 4}


def test_windows_paths():
    local, network = (read_river_file(CASES / "windows_paths" / f"{n}.yaml") for n in "ab")
    assert len(read_tables(local)["fish_table"].frame) == 4
    assert Path(network["fish_table"]).as_posix() == "//server/share/fish.csv"


def test_the_saint_john_records_are_read_unedited(private, saint_john):
    frame = supported_studies(saint_john)["kootenai_projection"].tables["tag_events"].frame
    found = account.tags_by_year(frame).sum()
    theirs = pd.read_csv(private("data/saint_john/tag_table.csv")).to_numpy()[:, 2:]
    assert found["Repeats within the year"] == pytest.approx(np.trace(theirs), rel=0.1)
    assert found["Recaptures from earlier years"] == pytest.approx(
        np.triu(theirs, 1).sum(), rel=0.1
    )
    assert found["Untagged fish"] > 3000
