"""Tags, doubts, and the river file's ways to choose and stack rows."""

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import account
from sturgeon_core.inputs.river import read_tables
from sturgeon_core.inputs.river_file import read_river_file

SOUND = "tag,date,FL,removed\n" + "".join(
    f"A{n},{year}-06-01,{80 + n + 3 * (year - 2010)},0\n"
    for year in range(2010, 2020)
    for n in range(year % 5, 100, 5)
)


@pytest.fixture
def river(tmp_path):
    def write_and_read(settings, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        (tmp_path / "river.yaml").write_text(settings)
        (table,) = read_tables(read_river_file(tmp_path / "river.yaml")).values()
        return table

    return write_and_read


@pytest.mark.parametrize("word", ["", "NT", "none", "-", "n/a", "No tag", "XXXXXXXX", "0", "?"])
def test_a_fish_without_a_tag_is_a_fish_of_its_own(read, word):
    frame = read("tag_events", f"{SOUND}{word},2012-06-01,90,0\n{word},2013-06-01,93,0\n").frame
    assert frame.tag[~frame.tagged].nunique() == 2
    assert account.tags_by_year(frame)["Untagged fish"].sum() == 2


def test_rows_that_share_any_tag_are_one_fish(read):
    rows = ["985001,F1,2010", ",F1,2011", "985001,F9,2012", ",f-9,2013", "985002,,2013", ",,2013"]
    frame = read("tag_events", "PIT,Floy tag,Year\n" + "\n".join(rows)).frame
    assert pd.factorize(frame.tag)[0].tolist() == [0, 0, 0, 0, 1, 2]


def test_sound_records_raise_no_doubt(read):
    assert read("tag_events", SOUND).notes == []


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        (["B1,1918-06-01,90,0"], "1918 stands alone"),
        (["A0,2019-06-01,50,0"], "shrinks or leaps"),
        (["A0,2016-06-01,190,0"], "shrinks or leaps"),
        ([f"Z7,{year}-0{m}-01,90,0" for year in range(2010, 2020) for m in (5, 7)], "more often"),
    ],
)
def test_what_cannot_be_true_is_named_and_can_be_left_out(read, rows, why):
    text = SOUND + "\n".join(rows)
    kept = read("tag_events", text)
    assert kept.frame.doubtful.tolist() == [False] * 200 + [True] * len(rows)
    assert why in kept.notes[0]
    assert len(read("tag_events", text, doubtful_rows="leave_out").frame) == 200
    assert "doubtful" not in read("tag_events", text, doubtful_rows="keep").frame


def test_a_future_date_is_refused_unless_left_out(read):
    with pytest.raises(InputError, match="row 202: 2108-06-01 is in the future"):
        read("tag_events", text := SOUND + "B1,2108-06-01,90,0")
    assert len(read("tag_events", text, doubtful_rows="leave_out").frame) == 200


def test_a_loose_header_is_never_taken_in_silence(read):
    assert "'ID' is taken for `tag`" in read("tag_events", "ID,date\nA1,2001-06-01\n").notes[0]
    assert len(read("fish_table", "N,FL\n1,80\n2,90\n3,95\n").frame) == 3


def test_rows_are_filtered_recoded_and_stacked(river):
    table = river(
        "fish_table: fish_*.csv\nfish_table_keep: Species=WST\nfish_table_drop: FL=..50\n"
        "fish_table_recode: Sex=1 as M, 2 as F\n",
        fish_2019="Species,FL,Sex\nWST,80,1\nGST,90,1\nwst,45,2\n",
        fish_2020="Sex,Species,Fork length (mm)\n2,WST,1000\n",
    )
    assert table.frame[["length_cm", "sex", "year"]].to_numpy().tolist() == [
        [80, "male", 2019],
        [100, "female", 2020],
    ]
    assert account.fates(table.reading).Count.sum() == 2


def test_releases_and_recaptures_are_stacked(river):
    table = river(
        "tag_events: [out.csv, back.csv]",
        out="Tag,Release date\n0041,2010-06-01\n0042,2010-06-01\n",
        back="Tag no,Recapture date\n42,2012-06-01\n",
    )
    assert table.frame.tag.tolist() == ["0041", "0042", "0042"]


def test_total_length_is_used_only_as_the_user_says(river):
    total = np.arange(100, 220, 10)
    fish = "FL,TL\n" + "".join(f"{0.9 * cm - 2:g},{cm}\n" for cm in total) + ",150\n"
    for setting, last in {
        "total_length: fitted": 133,
        "fork_from_total: 0.8, 1": 121,
        "total_length: throughout": 150,
        "": 187,
    }.items():
        table = river(f"fish_table: fish.csv\n{setting}", fish=fish)
        assert table.frame.length_cm.iloc[-1] == pytest.approx(last)


def test_a_standard_error_gives_log_normal_limits(read):
    row = read("survey_series", "year,estimate,SE\n2010,1000,200\n").frame.iloc[0]
    assert (row.lower, row.upper) == pytest.approx((678.3, 1474.3), abs=0.1)


@pytest.mark.parametrize(
    "pair",
    [
        ("12-001", "12-1"),
        ("12-001", "12001"),
        ("3D9.1BF1234567", "985.120009737575"),
        ("985.120031113450", "985.12003111345"),
        ("b0511", "B 511 (recap)"),
    ],
)
def test_spellings_of_one_tag(read, pair):
    frame = read("tag_events", "tag,year\n{},2010\n{},2011\nC77,2011\n".format(*pair)).frame
    assert pd.factorize(frame.tag)[0].tolist() == [0, 0, 1]


def test_an_unfamiliar_word_is_doubted(read):
    assert read("tag_events", SOUND + "recap,2012-06-01,90,0").frame.doubtful.sum() == 1


@pytest.mark.parametrize("word", ["-1", "LOST 2019", "see 4"])
def test_a_stand_in_does_not_chain_fish(read, word):
    rows = [f"98512100000{n:04},F{n},2010\n98512100000{n:04},{word},2012\n" for n in range(1, 30)]
    assert read("tag_events", "PIT,Floy,Year\n" + "".join(rows)).frame.tag.nunique() == 29


def test_a_change_of_codes_bars_a_verdict(read):
    rows = [f"{'AB'[year > 2012]}{n},{year}\n" for year in range(2010, 2015) for n in range(40)]
    assert "caught in 2013" in read("tag_events", "tag,year\n" + "".join(rows)).reading.bars[0]


def test_a_recapture_beside_its_release(read):
    text = "Tag,Release date,FL,Recap date,Recap FL\nA1,2010-06-01,90,2013-06-01,99\nA2,2010-06-01,80,,\n"
    frame = read("tag_events", text).frame
    assert frame.tag.tolist() == ["A1", "A2", "A1"]
    assert (frame.length_cm.tolist(), frame.date.iloc[-1].year) == ([90, 80, 99], 2013)


@pytest.mark.parametrize(
    "text",
    [
        "FL,Age\ninch (nearest),rings\n40,10\n",
        "FL,Sex\nin,1=M 2=F\n40,1\n",
        "FL,Units\n40,in\n",
        "ID,FL\nID,in\n1,40\n",
        "Site,FL (in)\nA,40\nB,40\nC,40\nSD,3\nMax,40\n",
    ],
)
def test_units_and_summaries_wherever_they_stand(read, text):
    assert set(read("fish_table", text).frame.length_cm) == {101.6}


def test_an_error_is_in_the_unit_of_its_estimate(read):
    for text in ("Estimate (thousands),SE\n2010,1,0.2", "Estimate,CV%\n2010,1000,20"):
        assert read("survey_series", f"Year,{text}").frame.lower.item() == pytest.approx(
            678.3, abs=0.1
        )


def test_dates_of_six_digits_need_their_order(read):
    with pytest.raises(InputError, match="Set `date_order`"):
        read("tag_events", text := "tag,date\nA1,190615\n")
    assert read("tag_events", text, date_order="year_first").frame.date.item() == pd.Timestamp(
        2019, 6, 15
    )


def test_filters_know_synonyms_and_the_years_of_dates(read):
    text = "tag,date,sex\nA1,2018-06-01,F\nA2,2019-06-01,Female\nA3,2019-06-01,M\n"
    assert read("tag_events", text, keep={"sex": "F", "Year": "2019.."}).frame.tag.tolist() == [
        "A2"
    ]


def test_histories_keep_their_origin(read):
    assert read("tag_events", "ch,origin\n101,W\n011,H\n").frame.origin.tolist() == [
        "wild",
        "hatchery",
    ]
