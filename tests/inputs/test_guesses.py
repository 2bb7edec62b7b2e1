"""A guess at a layout, an epoch or a unit makes sense of the whole table, or becomes a question."""

import datetime
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.tables import ReadOptions, read_table


@pytest.fixture
def workbook(tmp_path):
    def save(change=lambda book: None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        change(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def first_day(table):
    return str(table.frame.date.iloc[0].date())


def test_a_row_of_data_is_no_header_of_years(read):
    rows = "A1,2014-06-01,1950,2010\nA2,2014-06-02,1350,1722\nA3,2015-06-02,1280,1468\n"
    with pytest.raises(InputError, match="no column 'date' among 'PIT', 'When'"):
        read("tag_events", f"PIT,When,FL (mm),Weight (g)\n{rows}")


@pytest.mark.parametrize(
    ("column", "fish"), [([2, 1, 3, 1, 2], 5), ([1, 2, 3, 4, 5], 5), ([7, 1, 3, 9, 2], 22)]
)
@pytest.mark.parametrize("is_wide", [False, True])
def test_n_is_a_count_only_if_it_is_nothing_else(column, fish, is_wide, read):
    histories = ["101", "100", "111", "010", "011"]
    header = "2001,2002,2003" if is_wide else "ch"
    rows = [
        f"{','.join(ch) if is_wide else ch},{n}" for ch, n in zip(histories, column, strict=True)
    ]
    text = "\n".join([f"{header},N", *rows])
    assert read("tag_events", text).frame["count"].sum() == fish
    assert read("tag_events", text, columns={"count": "N"}).frame["count"].sum() == sum(column)


def test_counts_under_other_headers_are_a_question(read):
    text = "FL,Upper,Lower\n" + "".join(f"{50 + 5 * n},{n * 7 % 5},{n % 3}\n" for n in range(12))
    assert "count=Upper + Lower" in read("fish_table", text).reading.bars[0]
    answered = read("fish_table", text, columns={"count": "Upper + Lower"})
    assert (len(answered.frame), answered.reading.bars) == (22 + 12, [])


def test_a_sheet_of_equipment_is_not_fish(workbook):
    things = [["ID", "Date", "Depth"], ["VR2-1", "2014-06-01", 4], ["VR2-2", "2014-06-02", 6]]
    fish = [["PIT", "When", "FL"], ["A1", "2014-06-01", 120]]
    with pytest.raises(InputError, match="Name the one to read"):
        read_table("tag_events", workbook(Receivers=things, Fish=fish))
    assert (
        "'Fish' seems to"
        in read_table("tag_events", workbook(Gear=things, Fish=fish)).reading.bars[0]
    )
    fish[0][1] = "Date"
    path = workbook(Receivers=things, Fish=fish)
    assert read_table("tag_events", path, ReadOptions(sheet="all")).frame.tag.tolist() == ["A1"]


def test_hidden_rows_are_read_with_a_note(workbook):
    def hide(book):
        book["Fish"].row_dimensions[3].hidden = True

    table = read_table("fish_table", workbook(hide, Fish=[["FL"], [80], [90], [100]]))
    assert len(table.frame) == 3
    assert "hidden or filtered rows of 'Fish' are read like the others: 3." in table.notes[0]


def test_a_workbook_gives_its_epoch(workbook):
    def from_a_mac(book):
        book.epoch = CALENDAR_MAC_1904

    rows = [["tag", "date"], ["A1", 41791]]
    assert first_day(read_table("tag_events", workbook(Tags=rows))) == "2014-06-01"
    assert first_day(read_table("tag_events", workbook(from_a_mac, Tags=rows))) == "2018-06-02"


def test_day_numbers_in_text_are_a_question_unless_one_epoch_suits(read):
    text = "tag,date\nA1,41791\n"
    assert "Set `date_epoch`" in read("tag_events", text).reading.bars[0]
    assert first_day(read("tag_events", text, date_epoch="excel_1904")) == "2018-06-02"
    last_week = datetime.date.today() - datetime.timedelta(days=7)
    number = (last_week - datetime.date(1899, 12, 30)).days
    for rows, day in [
        (f"tag,date\nA1,{number}\n", str(last_week)),
        ("tag,date,Year\nA1,41791,2018\n", "2018-06-02"),
        ("tag,date\nA1,9282\nA1,10378\n", "1995-06-01"),
    ]:
        table = read("tag_events", rows)
        assert (first_day(table), table.reading.bars) == (day, [])
    assert read("fish_table", "FL,Date\n90,16222\n").frame.year.tolist() == [2014]


def test_large_fish_without_units_get_a_note_and_giants_a_question(read):
    assert "small fish in mm" in read("fish_table", "Length,Weight\n186,45\n210,66\n").notes[0]
    with pytest.raises(InputError, match="would be over 400 cm"):
        read("fish_table", "Length\n" + "\n".join(map(str, range(100, 500, 10))))


def test_one_fallen_annulus_is_doubtful(read):
    text = "FL,radius,annulus_1,annulus_2\n90,4,1,2\n95,4,2,1\n99,4,1,3\n"
    assert read("fin_rays", text).frame.doubtful.tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("records", "groups", "fish"),
    [
        ("110 1 1; 110 1 0; 011 1 1; 101 1 0;", 1, 4),
        ("110 1 0 1; 110 0 1 1; 011 1 0 0; 110 1 0 0;", 2, 4),
        ("".join(f"{n:04b} 1 {n % 2};" for n in range(1, 11)), 1, 10),
        ("110 4 1; 110 3 0; 011 2 1;", 1, 9),
        ("110 4 1; 101 3 0; 011 2 5;", 2, 15),
        ("110 1 0; /* a // b */ 110 0 1; // c /* d\n011 1 0;", 2, 3),
    ],
)
def test_mark_groups_are_told_from_covariates(records, groups, fish, read):
    frame = read("tag_events", records, name="fish.inp").frame
    assert (frame.group.nunique(), frame["count"].sum()) == (groups, fish)


def test_columns_kept_apart_by_spaces(read):
    text = "Tag ID      Scan Date    FL (cm)\nA 1         2014-06-01       120\nA 2         2014-06-02\n"
    frame = read("tag_events", text + "A 3         2014-06-03        99\n", name="tags.txt").frame
    np.testing.assert_array_equal(frame.length_cm, [120, np.nan, 99])


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S", "%m/%d/%Y %I:%M %p", "%d-%b-%y"])
@pytest.mark.parametrize(
    ("period", "rows"),
    [("2001-01-01..2009-12-31", 2), ("2009-12..", 2), ("..2001", 2), ("2009-12-31", 1)],
)
def test_a_filter_compares_dates_as_dates(form, period, rows, read):
    times = pd.to_datetime(
        ["2000-12-31 23:00", "2001-01-01 08:00", "2009-12-31 17:30", "2010-01-01 00:00"]
    )
    text = "tag,Date\n" + "".join(f"A{n},{time.strftime(form)}\n" for n, time in enumerate(times))
    assert len(read("tag_events", text, keep={"Date": period}).frame) == rows


def test_a_range_in_the_files_own_style_is_shown_how(read):
    with pytest.raises(InputError, match=r"Write a range of dates as 2001-01-01\.\."):
        read("tag_events", "tag,Date\nA1,6/15/2005\n", keep={"Date": "1/1/2001..12/31/2009"})


@pytest.mark.parametrize("rules", ["a, b as 1, other as 0", "a, b as 1, c as 0"])
@pytest.mark.parametrize("cell", ["a", '"a, b"'])
def test_a_recoding_may_list_cells_or_hold_a_comma(rules, cell, read):
    text = f"tag,year,removed\nA1,2010,{cell}\nA2,2010,c\n"
    assert read("tag_events", text, recode={"removed": rules}).frame.removed.tolist() == [1, 0]


@pytest.mark.parametrize("name", ["fish.xlsb", "fish.csv"])
def test_a_binary_workbook_must_be_saved_and_not_renamed(name, tmp_path):
    with zipfile.ZipFile(tmp_path / name, "w") as archive:
        archive.writestr("xl/workbook.bin", "")
    with pytest.raises(InputError, match="(?i)save it as .xlsx or CSV"):
        read_table("fish_table", tmp_path / name)


def test_lengths_by_year_may_have_their_unit_in_the_cells(read):
    fish = read("fish_table", "FL,2001,2002\n40 cm,3,1\n50 cm,2,\n60 cm,1,4\n").frame
    assert fish.groupby("year").length_cm.sum().to_dict() == {2001: 280, 2002: 280}


@pytest.mark.parametrize(
    ("header", "lengths"),
    [
        ("No. caught", [71, 43, 99]),
        ("# Fish", [71, 43, 99]),
        ("Setline", [40, 50, 70, 80, 110, 150]),
    ],
)
def test_counts_of_uneven_classes_are_a_question(header, lengths, read_frame):
    rows = pd.DataFrame({"FL (cm)": lengths, header: np.resize([5, 9, 2], len(lengths))})
    assert f"count={header}`" in read_frame(rows, "fish_table").reading.bars[0]
    counted = read_frame(rows, "fish_table", columns={"count": header})
    assert len(counted.frame) == rows[header].sum()


def test_a_median_over_two_metres_needs_its_unit(read):
    text = "FL\n" + "\n".join(map(str, range(180, 300, 7)))
    assert "`length_cm=FL (cm)`" in read("fish_table", text).reading.bars[0]
    assert not read("fish_table", text, columns={"length_cm": "FL (cm)"}).reading.bars


@pytest.mark.parametrize("years", [None, [2003, 2004]])
def test_day_numbers_from_an_unknown_epoch_are_a_question(years, read_frame):
    days_since_1960 = [16000, 16300] if years else [21500, 21900]
    rows = pd.DataFrame({"tag": ["A1", "A2"], "date": days_since_1960, "year": years})
    assert "write them as dates" in read_frame(rows).reading.bars[0]


def test_annuli_padded_with_zeros_do_not_fall(read):
    text = "length_cm,radius,annulus_1,annulus_2,annulus_3\n60,3,1,2,0\n70,4,1,2,3.5\n"
    rays = read("fin_rays", text)
    assert rays.frame.annulus_3.isna().tolist() == [True, False]
    assert not rays.reading.having("doubtful")


def test_annuli_in_another_unit_than_the_radius_get_a_note(read):
    rays = read("fin_rays", "length_cm,radius,annulus_1,annulus_2\n60,3000,1,2\n70,4000,1,2\n")
    assert "both are in one unit" in rays.notes[0]


@pytest.mark.parametrize(
    "headers",
    [
        "Recap 1 Date,Recap 1 FL,Recap 2 Date,Recap 2 FL",
        "Recapture_Date1,Recapture_FL1,Recapture_Date2,Recapture_FL2",
        "Recap Date,Recap FL,2nd Recap Date,2nd Recap FL",
    ],
)
def test_numbered_recaptures_are_all_read_and_the_fate_is_the_last_ones(headers, read):
    text = (
        f"Tag,Date,FL,Fate,{headers}\n"
        "A1,2010-06-01,100,harvested,2011-06-01,104,2012-06-01,108\n"
        "A2,2010-06-01,120,harvested,2011-06-01,123,,\n"
        "A3,2010-06-01,130,released,,,,\n"
    )
    captures = read("tag_events", text).frame.sort_values(["tag", "date"])
    assert captures.length_cm.tolist() == [100, 104, 108, 120, 123, 130]
    assert captures.removed.tolist() == [0, 0, 1, 0, 1, 0]


def test_a_second_date_that_is_not_headed_as_a_recapture_is_a_question(read):
    text = "Tag,Date,Date.1\nA1,2010-06-01,2012-06-05\nA2,2010-06-01,\n"
    assert "'Date.1' has later dates" in read("tag_events", text).reading.bars[0]


def test_the_spaces_in_a_csvs_headers_do_not_split_it(read):
    text = (
        "Tag Code,Mark Date MMDDYYYY,Event Type Name,Event Date Time Value,Event Length mm\n"
        "3DD.003BC00001,6/21/2010,Mark,6/21/2010 9:00:00 AM,1000\n"
        "3DD.003BC00001,6/21/2010,Recapture,6/25/2012 9:00:00 AM,1080\n"
    )
    with pytest.raises(InputError, match="could each be `date`"):
        read("tag_events", text)
    captures = read("tag_events", text, columns={"date": "Event Date Time Value"}).frame
    assert captures.date.dt.year.tolist() == [2010, 2012]
    assert captures.length_cm.tolist() == [100, 108]
