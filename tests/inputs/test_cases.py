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


def assessed(case, **more):
    return studies.run("river_assessment", **river(case, replicates=200, **more))


def histories(case):
    """Each fish's captures, whatever it is called."""
    by_fish = only_table(case).frame.groupby("tag")
    return sorted(fish.drop(columns="tag").to_numpy().tolist() for _, fish in by_fish)


@pytest.mark.parametrize(("case", "fish"), [("clean", 829), ("removed", 832)])
def test_the_controls_raise_no_note_and_find_the_thousand_fish(case, fish):
    table = only_table(case)
    assert (table.frame.tag.nunique(), table.notes) == (fish, [])
    outcome = assessed(case)
    assert outcome.support == "assessed"
    assert outcome.results["abundance"] == pytest.approx(1000, rel=0.1)


@pytest.mark.parametrize(
    ("case", "control", "note"),
    [
        ("pit_without_prefix", "clean", "forms of one PIT code"),
        ("pit_64bit_hex", "clean", "forms of one PIT code"),
        ("antenna_rows", "clean", "515 more set aside: detections"),
        ("data_row_as_header", "clean", "'Set date' is taken for `date`"),
        ("dates_r_days", "clean", "read as 2014-06-01 to 2021-06-28"),
        ("fate_column_ignored", "removed", "'FALSE' under 'Released'"),
    ],
)
def test_another_form_of_a_control_reads_as_it_does(case, control, note):
    assert histories(case) == histories(control)
    assert note in said(only_table(case))
    assert not only_table(case).reading.bars


@pytest.mark.parametrize(
    ("case", "rows", "why"),
    [("releases_as_captures", 1000, "hatchery's release"), ("pasted_twice", 1053, "pasted twice")],
)
def test_rows_that_are_no_catch_are_doubtful(case, rows, why):
    table = only_table(case)
    assert table.frame.doubtful.sum() == rows
    assert why in said(table)
    assert assessed(case).results["abundance"] in (None, pytest.approx(11_007, rel=0.05))
    without = assessed(case, doubtful_rows="leave_out")
    assert without.results["abundance"] == pytest.approx(11_007, rel=0.05)


def test_early_years_unmeasured():
    outcome = assessed("early_years_unmeasured")
    assert outcome.support == "assessed"
    assert "no length, including nearly all from 2017 to 2020" in outcome.answer
    used = outcome.fit.data.captures
    assert used.length_cm[used.year < 2021].isna().all()


def test_length_frequency_by_year():
    frame = only_table("length_frequency_by_year").frame
    typed = pd.read_csv(CASES / "length_frequency_by_year" / "fish.csv", index_col="Length")
    assert len(frame) == 1625
    assert frame.year.value_counts(sort=False).tolist() == typed.sum().tolist()
    assert frame.length_cm.mean() == pytest.approx(
        np.average(typed.index, weights=typed.sum(axis=1))
    )


def test_juveniles_mm_grams():
    remedy = "length_cm=Length (mm); weight_kg=Weight (g)"
    assert f"`{remedy}`" in str(only_table("juveniles_mm_grams"))
    frame = only_table("juveniles_mm_grams", fish_table_columns=remedy).frame
    assert frame.length_cm.median() == pytest.approx(21.85)


def test_xlsx_hidden_sheet():
    table = only_table("xlsx_hidden_sheet")
    assert len(table.frame) == 60
    assert "passed over, as hidden" in said(table)
    assert len(only_table("xlsx_hidden_sheet", fish_table_sheet="Backup").frame) == 60


@pytest.mark.parametrize(
    ("case", "fish"), [("inp_binary_covariate", 60), ("inp_nested_comment", 4)]
)
def test_mark_comments_and_covariates(case, fish):
    frame = only_table(case).frame
    assert (frame["count"].sum(), frame.group.nunique()) == (fish, 1)


def test_annuli_falling():
    assert "from the edge inwards" in str(only_table("annuli_falling"))


def test_reader_text_export():
    frame = only_table("reader_text_export").frame
    assert len(frame) == 40
    assert (frame.tag.iloc[0], frame.date.iloc[0]) == ("3DD.1A0000021B", pd.Timestamp(2014, 6, 1))
    assert len(read("tag_events", "reader_text_export/tags.txt").frame) == 40  # with no mapping
