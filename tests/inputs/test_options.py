import openpyxl
import pandas as pd
import pytest

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.tables import read_table


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "options.csv").write_text(text, encoding="utf-8")
        return path

    return write


def test_a_managers_headers_and_units(file):
    text = "Scenario,Min length (in),Harvest rate (%),Quota (t),Die-off,Die-off year,Notes\n"
    frame = read_table(
        "options", file(f"{text}A,40,8,,,,from the meeting\nB,,,2,30%,2030,\n")
    ).frame
    assert frame.iloc[0].dropna().to_dict() == {
        "option": "A",
        "slot_min_cm": pytest.approx(101.6),
        "exploitation": pytest.approx(0.08),
        "note": "from the meeting",
    }
    assert frame.iloc[1][["quota_kg", "die_off", "die_off_year"]].tolist() == [2000, 0.3, 2030]


def test_cells_that_excel_shows_as_percentages(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Option", "Recruitment success (%)", "Exploitation"],
        ["A", 0.2, 0.05],
        ["B", 1, 0],
    ):
        book.active.append(row)
    for place in ("B2", "B3", "C2"):
        book.active[place].number_format = "0%"
    book.save(tmp_path / "options.xlsx")
    frame = read_table("options", tmp_path / "options.xlsx").frame
    assert frame.recruitment_frequency.tolist() == [0.2, 1]
    assert frame.exploitation.tolist() == [0.05, 0]


def test_no_option_is_taken_for_a_total_or_a_row_of_units(file):
    names = ["Fish as now", "Total closure", "Mean", "Max harvest"]
    text = "option,exploitation\nFish as now,\n# a comment\nTotal closure,0\nMean,0.05\nMax harvest,0.2\n"
    assert read_table("options", file(text)).frame.option.tolist() == names


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("option,exploitaton\nA,0.1", "Did you mean `exploitation`"),
        ("option,exploitation\nA,8", "row 2.*out of range"),
        ("option,exploitation (%)\nA,0.08", "in percent"),
        ("option,exploitation\nA,none", "Write 0"),
        ("option,exploitation\nA,-", "Write 0"),
        ("option,quota\nA,#DIV/0!", "Write 0"),
        ("option,recruitment_frequency (%)\nA,0.2\nB,1", "in percent"),
        ("option,quota\nA,0.05", "number of fish"),
        ("option,Slot limit (cm)\nA,100-120", "Split it"),
        ("option,slot_max_cm\nA,no limit", "1000 for no upper limit"),
        ("option,Min size,Max size\nA,38,54", "next to none of the fish"),
        ("option,exploitation\nA,0.1\na,0.2", "rows 2.*repeated"),
        ("option,exploitation,quota\nA,0.1,300", "only one of"),
        ("option,die_off\nA,0.3", "needs its `die_off_year`"),
        ("option,die_off,die_off_year\nA,,2030", "needs a `die_off`"),
        ("option,catch_release_rate\nA,0.3", "needs a `hooking_mortality`"),
        ("option,exploitation,hooking_mortality\nA,0,0.1", "needs a `catch_release_rate`"),
        ("option,recruitment_frequency,recruitment_interval\nA,0.5,2", "not both"),
        ("option,slot_min_cm\nA,160", "row 2: `slot_min_cm` must be below"),
        ("option,die_off,die_off_year\nA,0.3,2022", "before the last tags, of 2024"),
        ("option\n" + "\n".join(f"A{n}" for n in range(201)), "limit is 200"),
    ],
    ids=lambda text: text[:40],
)
def test_what_could_run_as_another_option_is_refused(file, text, words):
    tags = pd.DataFrame(
        {"tag": ["A1", "A1"], "date": ["2023-06-01", "2024-06-01"], "length_cm": [90, 95]}
    )
    with pytest.raises(InputError, match=words):
        resolve("river_assessment", {"options": file(text), "tag_events": tags, "slot_max_cm": 150})


def test_percentages_beside_fractions_and_remarks_beside_a_note(file):
    text = "option,exploitation,note,Remarks\nA,0.06,ours,\nB,5%,ours,theirs\nC,0,,theirs\n"
    frame = read_table("options", file(text)).frame
    assert frame.exploitation.tolist() == [0.06, 0.05, 0]
    assert frame.note.tolist() == ["ours", "ours; theirs", "theirs"]
    with pytest.raises(InputError, match="could be 1% or 100%"):
        read_table("options", file("option,die_off\nA,5%\nB,1\n"))


def test_options_times_draws_times_years_is_limited(example):
    given = example | {"options": pd.DataFrame({"option": range(200), "exploitation": 0.01})}
    with pytest.raises(InputError, match="Set `replicates` to 1,250 or fewer"):
        resolve("river_assessment", given | {"replicates": 5000, "forecast_years": 200})
    resolve("river_assessment", given | {"replicates": 1250, "forecast_years": 200})
