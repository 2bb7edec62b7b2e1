"""The survey's effort, and the parts of the assessment that a river file forces on or off."""

import pytest

from sturgeon_core import _reuse
from sturgeon_core.cli.check import check_river
from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import resolve

TAGS = "tag,date,gear,zone\nA1,2010-06-01,Gill net,Zone 1\nB1,2011-06-01,setline,Zone 2\n"


@pytest.fixture
def river(tmp_path):
    def write(effort, tags=TAGS):
        (tmp_path / "tags.csv").write_text(tags)
        (tmp_path / "effort.csv").write_text(effort)
        return {"tag_events": tmp_path / "tags.csv", "survey_effort": tmp_path / "effort.csv"}

    return write


@pytest.mark.parametrize(
    "header",
    [
        "effort",
        "Net hours",
        "HookHours",
        "Sets",
        "rod_hrs",
        "Angler days",
        "Effort (net-h)",
        "Hours",
    ],
)
def test_the_usual_headers(header, read):
    frame = read("survey_effort", f"Year,{header}\n2010,5\n2011,0\n").frame
    assert frame.to_dict("list") == {"year": [2010, 2011], "effort": [5, 0]}


def test_sets_are_summed(read):
    rows = "2010,net,A,2\n2010,Net,A,3\n2010,net,,1\n2010,line,A,4\n2010,Total,,10\n2011,net,A,6\n"
    table = read("survey_effort", f"year,gear,zone,effort\n{rows}")
    assert table.frame.effort.to_dict() == {2: 5, 4: 1, 5: 4, 7: 6}
    assert "5 rows is summed by year, gear and zone" in " ".join(table.notes)


def test_dated_rows_stay_apart(read):
    frame = read("survey_effort", "date,effort\n2010-12-30,2\n2010-12-30,2\n2011-01-02,3\n").frame
    assert list(frame) == ["year", "date", "effort"]
    assert frame.year.tolist() == [2010, 2010, 2011]
    partly = read("survey_effort", "year,date,effort\n2010,,2\n,2010-12-30,2\n")
    assert partly.frame.to_dict("list") == {"year": [2010], "effort": [4]}
    assert "row 2: no date" in " ".join(partly.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,effort\n2010,5\n2011,-1\n", "row 3.*0 or more"),
        ("year,effort\n2010,5\n2011,\n", "row 3.*empty"),
        ("year,effort\n2010,5\n,2\n", "row 3: no year or date"),
        ("year,effort\n2010,5\n2211,2\n", "row 3.*future"),
        ("year,effort\n2010,0\n", "every effort is zero"),
        ("year,Sets,Net hours\n2010,5,40\n", "could each be `effort`"),
        ("year,fish\n2010,5\n", "survey_effort_columns: effort="),
        ("gear,effort\nnet,5\n", "no column 'year'"),
        ("year,effort,unit\n2010,5,hours\n2011,2,sets\n", "row 3.*one unit for each gear"),
    ],
)
def test_faults_are_refused(text, message, read):
    with pytest.raises(InputError, match=message):
        read("survey_effort", text)


def test_the_effort_takes_the_tags_spelling(river):
    given = river("year,gear,zone,effort\n2010,GILLNET,zone1,5\n2011,Set line,zone 2.,3\n")
    with _reuse.keeping({}):
        one, other = (resolve("river_assessment", given).tables["survey_effort"] for _ in range(2))
    assert one.frame.gear.tolist() == ["Gill net", "setline"]
    assert one.frame.zone.tolist() == ["Zone 1", "Zone 2"]
    assert one.frame is other.frame


@pytest.mark.parametrize(
    ("effort", "note"),
    [
        ("year,gear,effort\n2010,gill,5\n2010,setline,3\n", "recode: gear=gill as Gill net`"),
        ("year,gear,effort\n2010,setline,3\n", "no effort for the gear 'Gill net'"),
        ("year,zone,effort\n2010,1,3\n", "recode: zone=1 as Zone 1`"),
        ("year,effort\n2010,3\n", "the effort has no `gear`"),
        ("year,effort\n1990,3\n", "when `tag_events` has no captures"),
    ],
)
def test_check_says_where_effort_and_tags_disagree(effort, note, river, tmp_path):
    given = river(effort)
    file = tmp_path / "river.yaml"
    file.write_text("tag_events: tags.csv\nsurvey_effort: effort.csv\n")
    notes = []
    check_river(file, None, lambda _: None, notes.append)
    assert sum(note in text and text.startswith("effort.csv: ") for text in notes) == 1
    assert note in " ".join(resolve("river_assessment", given).tables["survey_effort"].notes)


def test_one_gear_needs_no_column_in_the_tags(river):
    given = river("year,gear,effort\n2010,setline,3\n", "tag,date\nA1,2010-06-01\n")
    assert resolve("river_assessment", given).tables["survey_effort"].notes == []


@pytest.mark.parametrize(
    ("value", "parts"),
    [
        ("Die-off, size mortality,", ["die_off", "size_mortality"]),
        (["gears", "Gears"], ["gears"]),
        ("dome", ["dome"]),
        ([], None),
        ("", None),
    ],
)
def test_lists_of_parts(value, parts):
    values = resolve("river_assessment", {"parts_on": value}).parameters
    assert (values.parts_on, values.parts_off) == (parts, None)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"parts_on": "dieoff"}, "Did you mean `die_off`"),
        ({"parts_off": "antenna"}, "Did you mean `detections`"),
        ({"parts_on": "spawning run"}, "`availability: spawning_run`"),
        ({"parts_off": "refuge"}, "`availability: always`"),
        ({"parts_on": True}, "must be a list of any of gears"),
        ({"parts_on": "zones", "parts_off": "zones, dome"}, "`zones` is in both"),
        ({"parts_on": "dome", "dome_selectivity": False}, "`dome_selectivity` is false"),
        ({"parts_off": "dome", "dome_selectivity": True}, "`dome_selectivity` is true"),
    ],
)
def test_wrong_parts_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        resolve("river_assessment", given)
