"""The guide's own commands, on the example river."""

import json
import re
import shlex

import nbformat
import pandas as pd
import pytest

from sturgeon_core import studies
from sturgeon_core.inputs._model_parts import PARTS
from sturgeon_core.inputs.example import example_files, example_truth
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.inputs.tables import read_table
from sturgeon_core.report import record

WORKED = re.compile(r"(?s)\n## A worked example.*?(?=\n## )")
NUMBER = re.compile(r"[-+]?\d+(?:,\d{3})*(?:\.\d+)?")


@pytest.fixture(scope="module")
def guide(root):
    return (root / "book" / "your_river.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def followed(guide, tool, tmp_path_factory):
    folder = tmp_path_factory.mktemp("guide")
    commands = "".join(re.findall(r"(?s)```bash\n(.*?)```", WORKED.sub("", guide))).splitlines()
    assert len(commands) == 5
    for command in commands:
        if "check" in command:  # an awkward name must stay text everywhere
            path = folder / "my_river" / "river.yaml"
            text = path.read_text(encoding="utf-8")
            assert "river: Example River (simulated)" in text
            path.write_text(
                text.replace("Example River", "=<i>Big</i> $x$ {ref}`a`"), encoding="utf-8"
            )
        done = tool(*shlex.split(command), cwd=folder)
        assert done.returncode == 0, done.stderr
    return folder / "my_river"


@pytest.mark.end_to_end
def test_the_rivers_book_has_a_summary_its_studies_and_what_is_missing(followed):
    pages = {
        path.stem: path.read_text(encoding="utf-8")
        for path in (followed / "report" / "html").glob("[bn]*/*.html")
    }
    chapters = {
        "fraser_assessment",
        "kootenai_projection",
        "minimum_viable_population",
        "river_assessment",
        "sacramento_harvest",
    }
    assert set(pages) == {"index", "explorer", "data", "more_data", *chapters}
    order = ("survey could reach", "seldom reaches", "A second tag", "Each of these applies")
    assert sorted(order, key=pages["index"].index) == list(order)
    assert "New tagged fish" in pages["data"]
    assert "Simulated example" in pages["index"]
    assert "What the tables estimate" in pages["index"]
    assert "Borrowed values drive" in pages["index"]
    assert "length_frequencies" in pages["more_data"]
    for page in pages.values():
        assert "<i>Big" not in page
        assert "Published against computed" not in page
        assert str(followed) not in page
    assert "=&lt;i&gt;Big&lt;/i&gt; $x$ {ref}`a`" in pages["index"]


@pytest.mark.end_to_end
def test_estimates_reach_the_projection_and_recover_the_examples_truth(followed):
    document = json.loads((followed / "more_fish" / "results.json").read_text(encoding="utf-8"))
    values, origins = document["parameters"], document["provenance"]["origins"]
    assert {
        origins[name] for name in ("adult_mortality", "abundance_estimate", "growth_k", "weight_b")
    } == {"estimated"}
    assert (origins["annual_release"], origins["release_mortality"]) == ("given", "borrowed")
    assert abs(values["adult_mortality"] - 0.086) < 3 * values["adult_mortality_se"]
    assert values["weight_b"] == pytest.approx(3.12, abs=0.03)
    assert values["abundance_year"] == 2024
    swept = pd.read_csv(followed / "releases" / "sweep.csv")
    per_fish = document["results"]["equilibrium_adults"] / 5000
    assert swept.equilibrium_adults.tolist() == pytest.approx([1000 * per_fish, 4000 * per_fish])


@pytest.mark.end_to_end
def test_new_replaces_nothing(followed, tool):
    done = tool("sturgeon", "new", followed)
    assert done.returncode == 2
    assert "<i>Big" in (followed / "river.yaml").read_text(encoding="utf-8")


def _numbers(text):
    return [float(each.replace(",", "")) for each in NUMBER.findall(text)]


def _assert_quotes(page, answer):
    (quoted,) = re.findall(r"(?m)^> (.*)", page)
    assert NUMBER.sub("#", quoted) == NUMBER.sub("#", answer)
    for text, ours in zip(NUMBER.findall(quoted), _numbers(answer), strict=True):
        step = 1000 if "," in text else 0.1 if "." in text else int(abs(ours) < 1000)
        assert abs(_numbers(text)[0] - ours) <= 1.01 * step  # it may round the other way


@pytest.mark.end_to_end
def test_the_readme_quotes_the_answer_of_a_river_with_gears_and_effort(followed, root):
    outcome = studies.run("river_assessment", **read_river_file(followed / "river.yaml"))
    assert outcome.results["parts"] == "gears, effort"
    _assert_quotes((root / "README.md").read_text(encoding="utf-8"), outcome.answer)


@pytest.mark.end_to_end
def test_the_worked_example_gives_what_the_guide_quotes(guide, tool, tmp_path):
    section, folder, codes = WORKED.search(guide)[0], tmp_path / "untidy", []
    for kind, block in re.findall(r"(?s)```(\w+)\n(.*?)```", section):
        if kind == "bash":
            for command in block.splitlines():
                done = tool(*shlex.split(command), cwd=tmp_path)
                codes.append(done.returncode)
        elif kind == "yaml":
            with (folder / "river.yaml").open("a", encoding="utf-8") as file:
                file.write(block)
        else:
            shown = done.stdout + done.stderr + (folder / "field_records.csv").read_text()
            lines = set(map(str.strip, shown.splitlines()))
            unwrapped = block.replace("\n    ", " ")
            assert set(map(str.strip, unwrapped.splitlines())) <= lines
    assert codes == [0, 2, 0, 0], done.stderr

    document = json.loads((folder / "assessment" / "results.json").read_text(encoding="utf-8"))
    assert document["support"] == "assessed"
    _assert_quotes(section, document["answer"])

    results = document["results"]
    truth = example_truth().status(100, results["trend_from"])
    names = "abundance", "trend", "recruitment_ratio"
    for name in names:
        assert results[f"{name}_low"] < truth[name] < results[f"{name}_high"]
    fish, trend, replaced = (truth[name] for name in names)
    said = _numbers(re.search(r"really held (.*?) of the deaths", section)[1])
    assert said == [round(fish, -2), round(100 * trend, 1), round(100 * replaced)]


@pytest.mark.parametrize("page", ["your_river", "tables"])
def test_the_options_shown_can_be_pasted_into_a_file(root, tmp_path, page):
    text = (root / "book" / f"{page}.md").read_text(encoding="utf-8")
    (block,) = re.findall(r"(?s)```text\noption,.*?```", text)
    (tmp_path / "options.csv").write_text(block, encoding="utf-8")
    found = read_table("options", tmp_path / "options.csv")
    assert (len(found.frame), found.notes) == (3, [])


def test_the_guide_shows_the_examples_effort_and_names_every_part(guide):
    (block,) = re.findall(r"(?s)```text\n(year,gear,effort.*?)```", guide)
    assert example_files()["effort.csv"].startswith(block)
    assert all(f"`{part}`" in guide for part in PARTS)


def test_check_gives_every_problem_at_once(tool, tmp_path):
    (tmp_path / "catch.csv").write_text("year,catch_kg\n1990,5\n1992,5\n")
    lines = [
        "catch_history: catch.csv",
        "fish_table: absent.csv",
        "observed_survival: 91.3",
        "adult_mortalty: 0.1",
    ]
    (tmp_path / "river.yaml").write_text("\n".join(lines))
    done = tool("sturgeon", "check", tmp_path / "river.yaml")
    assert done.returncode == 2
    assert done.stderr.count("Error:") == 4
    for words in ("1991 is missing", "absent.csv", "above 0 and below 1", "`adult_mortality`"):
        assert words in done.stderr


@pytest.mark.end_to_end
def test_new_writes_notebooks_that_read_the_river_file(followed, tool):
    assert tool("sturgeon", "new", followed, "--notebooks").returncode == 0
    path = followed / "kootenai_projection.ipynb"
    notebook = nbformat.read(path, 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    # Even the published value counts as the user's own once its # is removed.
    (cell,) = [c for c in notebook.cells if "parameters" in c.metadata.get("tags", [])]
    cell.source = cell.source.replace("# adult_mortality = 0.087", "adult_mortality = 0.087")
    nbformat.write(notebook, path)
    done = tool("papermill", path.name, "edited.ipynb", cwd=followed)
    assert done.returncode == 0, done.stderr
    found = record.read(followed / "edited.ipynb")
    assert found.parameters["adult_mortality"] == 0.087
    assert found.parameters["reference_length_cm"] == 100
    assert found.document["provenance"]["origins"]["adult_mortality"] == "given"
    assert found.document["provenance"]["origins"]["abundance_estimate"] == "estimated"
