import datetime

import pandas as pd
import pytest
import rdata

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import formats
from sturgeon_core.inputs.tables import ReadOptions, read_table

CLEAN = pd.DataFrame(
    {"length_cm": [73.5, 101.0, 152.0], "age": [6, None, 15], "weight_kg": [3.25, 7.5, 1026.0]}
)


def assert_clean(table):
    frame = table.frame.drop(columns="doubtful")  # the last fish is far too heavy
    pd.testing.assert_frame_equal(frame.reset_index(drop=True), CLEAN, check_dtype=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "length_cm,age,weight_kg\n73.5,6,3.25\n101,,7.5\n152,15,1026\n",
        "Pêche, août\r\n\r\n FL ; AGE ; Weight (kg)\r\n73,5;6;3,25\r\n;;\r\n101;NA;7,5\r\n152;15;1.026\r\n",
        'Fork Length (mm)\tAge\tweight_g\n735\t6\t"3,250"\n1010\t\t7500\n1,520.0\t15\t1,026,000\n',
        '"","FL","Age","Wt"\n"1",73.5,6,3.25\n"2",101,NA,7.5\n"3",152,15,"1,026"\n',
        '"FL"\t"Age"\t"Wt"\n"1"\t73.5\t6\t3.25\n"2"\t101\tNA\t7.5\n"3"\t152\t15\t1026\n',
        "sep=;\nfl;age;wt;notes\n73.5;6;3.25;a, b\n101;;7.5;\n152;15;1 026;\nTotal;21;;\n",
    ],
)
def test_files_as_people_save_them(read, text, encoding):
    assert_clean(read("fish_table", text, encoding=encoding))


def test_excel_with_a_title_and_a_named_sheet(tmp_path):
    path = tmp_path / "survey.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"PIT": [985121012345678, 41], "Date": datetime.date(2001, 5, 3)}).to_excel(
            book, sheet_name="Tags"
        )
        CLEAN.to_excel(book, sheet_name="Fish", startrow=3, index=False)
    assert_clean(read_table("fish_table", path, ReadOptions(sheet="fish")))
    tags = read_table("tag_events", path, ReadOptions(sheet="Tags")).frame
    assert tags.tag.tolist() == ["985121012345678", "41"]
    assert tags.date.iloc[0] == pd.Timestamp(2001, 5, 3)
    assert "passed over" in read_table("fish_table", path).notes[0]
    with pytest.raises(InputError, match="'Tags', 'Fish'.*_sheet"):
        read_table("fish_table", path, ReadOptions(sheet="Catch"))


def test_r_files(tmp_path):
    rdata.write_rds(tmp_path / "fish.rds", CLEAN)
    rdata.write_rda(tmp_path / "all.rda", {"fish": CLEAN, "other": CLEAN[["age"]]})
    assert_clean(read_table("fish_table", tmp_path / "fish.rds"))
    assert_clean(read_table("fish_table", tmp_path / "all.rda", ReadOptions(sheet="fish")))


@pytest.mark.parametrize("name", ["a.xlsx", "a.rds"])
def test_a_damaged_file_is_named(read, name):
    with pytest.raises(InputError, match=f"{name} cannot be opened"):
        read("fish_table", "FL\n80\n", name)


def test_a_mapping_names_any_column_and_unit(read):
    table = read(
        "catch_history", "Yr,SJR,Other\n1880,1.5,9\n1881,0,9\n", columns={"catch_kg": "SJR (t)"}
    )
    assert table.frame.catch_kg.tolist() == [1500, 0]
    assert (
        read(
            "fish_table", "Size,FL\n10,5\n", columns={"length_cm": "Size (in)"}
        ).frame.length_cm.item()
        == 25.4
    )


def test_one_column_with_decimal_commas(read):
    assert read("fish_table", "FL\n73,5\n101\n").frame.length_cm.tolist() == [73.5, 101]


@pytest.mark.parametrize(
    "date",
    [
        "2001-06-24",
        "24/06/2001",
        "6/24/2001",
        "24.6.01",
        "24-Jun-01",
        "June 24, 2001",
        "20010624",
        "2001-06-24T23:10:00-07:00",
        "37066",
    ],
)
def test_usual_dates(read, date):
    assert read("tag_events", f'PIT,Date\nA,"{date}"\n').frame.date.item() == pd.Timestamp(
        2001, 6, 24
    )


def test_an_option_settles_what_is_ambiguous(read):
    dates = read("tag_events", "tag,date\nA,01/02/2003\n", date_order="day_first").frame.date
    assert dates.item() == pd.Timestamp(2003, 2, 1)
    assert (
        read("catch_history", "year;catch_kg\n1990;1.234\n", decimal_mark=",").frame.catch_kg.item()
        == 1234
    )


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("tag_events", "tag,date\nA,01/02/2003\n", "row 2.*day first or month first"),
        ("tag_events", "tag,date\nA,24/06/2001\nB,06/25/2001\n", "row 3.*not a date"),
        (
            "fish_table",
            "Total Length (cm),age\n80,5\n",
            "total length, but the models use fork length",
        ),
        ("fish_table", "FL,age\n735,5\n1010,9\n", "looks like millimetres"),
        ("fish_table", "FL (ft),age\n3,5\n", "unknown unit"),
        ("fish_table", "FL,Length,age\n80,90,5\n", "could each be `length_cm`"),
        ("fish_table", "FL,age\n80,5\n90,6,7\n", "row 3: more cells"),
        (
            "fish_table",
            "FL,year\n80,2005.5\n-3,2006\n",
            r"(?s)row 3.*out of range.*row 2.*not a whole number",
        ),
        ("catch_history", "year;catch_kg\n1990;1.234\n", "decimal mark or a thousands separator"),
        ("catch_history", "year,catch\n1990,5\n", "whether it is fish or weight"),
        (
            "catch_history",
            "year,catch_kg\n1990,5\n1992,5\n",
            "year 1991 is missing. It is not read as zero",
        ),
        ("catch_history", "year,catch_kg\n1990,5\n1991,\n", "row 3 .year 1991.: no catch"),
        ("catch_history", "year,catch_kg\n1990,5\n1990,6\n", "rows 2, 3: year 1990 is repeated"),
        (
            "tag_events",
            "ch\n1010\n110\n11\n",
            "rows 3, 4.*spreadsheet has probably cut its leading zeros",
        ),
        ("tag_events", "ch\n1.01E+11\n", "spreadsheet turned into a number"),
        ("tag_events", "PIT,date\n9.85E+14,2001-05-01\n", "row 2.*spreadsheet rounded"),
        (
            "tag_events",
            "tag,date,removed\nA,2001-05-01,1\nA,2002-05-01,0\n",
            "row 3.*after it was removed",
        ),
        ("length_frequencies", "habitat,sample,FL\nriver,1,80\n", "no slough sample"),
    ],
)
def test_refusals_name_the_file_place_and_cause(read, kind, text, message):
    with pytest.raises(
        InputError,
        match=f"table.csv: .*{message.removeprefix('(?s)')}" if "(?s)" not in message else message,
    ):
        read(kind, text)


def test_a_missing_length_is_left_out_and_its_row_named(read):
    table = read("fish_table", "FL,age\n80,5\n,6\n\nNA,7\n95,8\n")
    assert table.frame.age.to_dict() == {2: 5, 6: 8}
    assert table.notes == ["table.csv: rows 3, 5 left out: no value under 'FL'."]


def test_a_plus_group_is_marked(read):
    table = read("catch_at_age", "Age,N\n3,50\n4,20\n5+,15\n").frame
    assert table.plus_group.tolist() == [False, False, True]


def test_mark_files_with_comments_groups_losses_and_covariates(read):
    text = "/* two\ngroups */\n11.1 2 0 1.5; /* a */ 01.0 -1 3 0.2;\n"
    table = read("tag_events", text, "fish.inp")
    assert table.frame.to_numpy().tolist() == [
        ["11.1", 2, "group 1"],
        ["01.0", -1, "group 1"],
        ["01.0", 3, "group 2"],
    ]
    assert any("covariates" in note and "not used" in note for note in table.notes)
    assert set(read("tag_events", text, "fish.inp", mark_groups=1).frame.group) == {"all"}
    with pytest.raises(InputError, match="row 2.*semicolon"):
        read("tag_events", "11 1;\n10 1\n", "fish.inp")


def test_a_column_for_each_occasion_keeps_its_years_and_counts_a_fish_once(read):
    table = read("tag_events", "id,y2004,y2001,y2002\nA,1,2,0\n")
    assert table.frame.ch.item() == "101"
    assert table.frame.attrs["times"] == [2001, 2002, 2004]
    assert "counted once" in table.notes[0]


def test_too_many_rows_are_refused_before_parsing(read, monkeypatch):
    assert formats.MAX_ROWS >= 1_000_000
    monkeypatch.setattr(formats, "MAX_ROWS", 5)
    with pytest.raises(InputError, match="the limit is 5"):
        read("fish_table", "FL\n" + "not a number\n" * 9)


def test_origins_are_read_however_they_are_spelt_and_others_are_named(tmp_path):
    rows = [
        f"T{n},2020-05-01,{origin}"
        for n, origin in enumerate(["Wild", "H", "stocked.", "", "upper"])
    ]
    (path := tmp_path / "tags.csv").write_text("\n".join(["tag,date,origin", *rows]))
    found = read_table("tag_events", path)
    assert found.frame.origin.tolist() == ["wild", "hatchery", "hatchery", "", ""]
    assert "'upper' is neither wild nor hatchery" in found.notes[0]
