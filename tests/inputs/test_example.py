"""What `sturgeon new` writes, and what a newcomer is told who leaves some of it in place."""

import shutil

import numpy as np
import pandas as pd
import pytest

from sturgeon_core import studies
from sturgeon_core.cli.check import check_river
from sturgeon_core.cli.new import write_example
from sturgeon_core.errors import InputError
from sturgeon_core.inputs.example import example_files, example_tables, example_truth
from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.inputs.tables import read_table

NAMED = ("Example River (simulated)", "Nechako")
UNLABELLED = ("data_label:", "# data_label:")
OWN_SURVEYS = ("surveys.csv", "mine.csv")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    write_example(folder := tmp_path_factory.mktemp("new"))
    rows = [f"{2000 + 2 * i},{5000 + 40 * (i % 3)},4000,6200" for i in range(8)]
    (folder / "mine.csv").write_text("\n".join(["year,abundance,lower,upper", *rows]))
    return folder


@pytest.fixture
def edited(written, tmp_path):
    def edit(*changes):
        path = shutil.copytree(written, tmp_path, dirs_exist_ok=True) / "river.yaml"
        text = path.read_text(encoding="utf-8")
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        path.write_text(text, encoding="utf-8")
        return path

    return edit


def checked(path):
    """The verdict, and the notes."""
    shown, notes = [], []
    check_river(path, None, shown.append, notes.append)
    return shown[-1], "\n".join(notes)


def test_the_river_file_is_short_and_every_typed_value_is_marked(written):
    lines = (written / "river.yaml").read_text(encoding="utf-8").splitlines()
    assert len(lines) <= 35
    assert checked(written / "river.yaml") == ("No problems found.", "")
    given = read_river_file(written / "river.yaml")
    numbers = {name for name, value in given.items() if value and value[0].isdigit()}
    numbers -= {name for name in numbers if given[name].endswith(".csv")}
    marked = {line.split(":")[0] for line in lines if line.endswith("example")}
    assert numbers == marked
    assert given["observed_exploitation"] is None


def test_a_renamed_river_is_told_of_everything_left_over(edited):
    verdict, notes = checked(edited(NAMED, UNLABELLED))
    assert "gives no verdict" in verdict
    for name in ("tags.csv", "effort.csv", "fish.csv", "catches.csv", "surveys.csv"):
        assert f"{name} still holds the example's simulated data" in verdict
    assert "options.csv still lists" in notes
    for name in ("reference_length_cm", "slot_min_cm", "slot_max_cm", "exploitation", "target_a"):
        assert f"`{name}" in notes


def test_the_gears_only_share_out_the_books_captures(written):
    tags = pd.read_csv(written / "tags.csv")
    assert tags.drop(columns="gear").to_csv(index=False) == example_tables()["tags.csv"].to_csv(
        index=False
    )
    is_netted = tags.gear == "gill net"
    assert is_netted[tags.length_cm < 100].mean() > 0.85
    assert is_netted[tags.length_cm > 160].mean() < 0.01


def test_the_effort_follows_the_share_of_fish_caught(written):
    tags = pd.read_csv(written / "tags.csv", parse_dates=["date"]).query("length_cm >= 120")
    share_caught = tags.groupby(tags.date.dt.year).size() / example_truth().abundance(120)
    effort = pd.read_csv(written / "effort.csv")
    error = np.log(effort.effort / effort.year.map(share_caught))
    assert error.groupby(effort.gear).std().between(0.05, 0.16).all()


@pytest.mark.parametrize("untidy", [False, True])
def test_the_examples_effort_beside_a_users_tags_gives_no_verdict(untidy, tmp_path):
    write_example(tmp_path, untidy=untidy)
    (tmp_path / "mine.csv").write_text("tag,date\nA1,2012-06-01\nA1,2013-06-01\n")
    path = tmp_path / "river.yaml"
    path.write_text("river: Nechako\ntag_events: mine.csv\nsurvey_effort: effort.csv\n")
    assert "no verdict. In `survey_effort`, effort.csv still holds" in checked(path)[0]


@pytest.mark.parametrize("study", sorted(set(study_names()) - {"river_assessment"}))
@pytest.mark.end_to_end
def test_gears_and_effort_change_no_other_study(study, example):
    pooled = {"tag_events_ignore": "gear", "survey_effort": None}
    with_gears, without = (studies.run(study, **example | more) for more in ({}, pooled))
    assert with_gears.results == without.results
    assert (with_gears.answer, with_gears.warnings) == (without.answer, without.warnings)


def test_a_value_that_is_changed_or_vouched_for_is_not_queried(edited):
    changes = ("140  # example", "150  # example"), ("8000  # example", "8000")
    verdict, notes = checked(edited(NAMED, *changes))
    assert verdict == "No problems found."  # its data are all simulated, and labelled so
    assert "`slot_min_cm: 100`" in notes
    assert "slot_max_cm" not in notes
    assert "target_abundance" not in notes


def test_a_users_table_of_the_same_name_is_their_own(edited, written):
    path = edited(NAMED, UNLABELLED)
    rows = [f"{1995 + 3 * i},{900 + i},700,1200" for i in range(10)]
    path.with_name("surveys.csv").write_text("\n".join(["year,abundance,lower,upper", *rows]))
    assert "surveys.csv" not in "".join(checked(path))


@pytest.mark.parametrize(
    ("changes", "support"),
    [
        ([OWN_SURVEYS, NAMED], "withheld"),
        ([OWN_SURVEYS, ("river: Ex", "# river: Ex")], "withheld"),
        ([NAMED, UNLABELLED], "withheld"),
        ([OWN_SURVEYS], "assessed"),
    ],
)
def test_simulated_tables_give_no_headline_for_a_real_river(edited, changes, support):
    given = read_river_file(edited(*changes, ("tag_events:", "#"), ("fish_table:", "#")))
    found = studies.run("minimum_viable_population", **given)
    assert found.support == support
    assert "catches.csv still holds" in " ".join(found.warnings)
    assert ("catches.csv still holds" in found.answer) == (support == "withheld")


def test_the_untidy_records_are_known_as_the_examples_too(tmp_path):
    write_example(tmp_path, untidy=True)
    path = tmp_path / "river.yaml"
    text = path.read_text(encoding="utf-8").replace(*NAMED).replace(*UNLABELLED)
    path.write_text(f"{text}tag_events_columns: tag=Mark; length_cm=Size (mm)", encoding="utf-8")
    assert "field_records.csv still holds" in checked(path)[0]
    with pytest.raises(InputError, match="already holds river.yaml"):
        write_example(tmp_path, notebooks=True, untidy=True)


@pytest.mark.parametrize(("above", "below"), [("```text", "```"), ("~~~", "~~~"), ("", "```,,,")])
def test_options_pasted_with_their_markdown_fence(tmp_path, above, below):
    options = example_files()["options.csv"]
    (tmp_path / "pasted.csv").write_text(f"{above}\n{options}{below}\n", encoding="utf-8")
    found = read_table("options", tmp_path / "pasted.csv")
    assert found.frame.option.tolist() == [row.split(",")[0] for row in options.splitlines()[1:]]
    assert not found.notes
