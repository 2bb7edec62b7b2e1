"""The guide's own commands, on the example river."""

import json
import re
import shlex

import nbformat
import pandas as pd
import pytest

from sturgeon_core.report import record


@pytest.fixture(scope="module")
def followed(root, tool, tmp_path_factory):
    folder = tmp_path_factory.mktemp("guide")
    guide = (root / "book" / "your_river.md").read_text(encoding="utf-8")
    commands = "".join(re.findall(r"(?s)```bash\n(.*?)```", guide)).splitlines()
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
    studies = {
        "fraser_assessment",
        "kootenai_projection",
        "minimum_viable_population",
        "river_assessment",
        "sacramento_harvest",
    }
    assert set(pages) == {"index", "explorer", "data", "more_data", *studies}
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
    assert (found.parameters["adult_mortality"], found.parameters["annual_release"]) == (
        0.087,
        2000,
    )
    assert found.document["provenance"]["origins"]["adult_mortality"] == "given"
    assert found.document["provenance"]["origins"]["abundance_estimate"] == "estimated"
