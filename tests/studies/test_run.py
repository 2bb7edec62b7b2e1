"""`studies.run`, against the notebooks and against the releases."""

import dataclasses
import subprocess
import sys

import pandas as pd
import pytest

from benchmarks.releases import RELEASES
from sturgeon_core import studies
from sturgeon_core.cli.execute import execute
from sturgeon_core.errors import InputError
from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.sources import source
from sturgeon_core.report import record
from sturgeon_core.studies.kootenai_projection import projection

each_study = pytest.mark.parametrize("study", study_names())


def about(results):
    return {
        k: pytest.approx(v, rel=1e-4) if isinstance(v, float) else v for k, v in results.items()
    }


@pytest.fixture(scope="module")
def full_river(example, tmp_path_factory):
    """The example river, with the tables that it lacks, at small sizes."""
    folder, p = tmp_path_factory.mktemp("full"), resolve("fraser_two_habitat", {}).parameters
    tables = {
        "length_frequencies": simulated.habitat_lengths(p, p.generator("lengths")),
        "catch_rates": simulated.catch_rates(0.93, p.generator("rates")),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    paths = {name: str(folder / f"{name}.csv") for name in tables}
    return example | paths | {"replicates": 100, "bootstrap_samples": 20, "projection_years": 50}


@each_study
def test_the_published_study_gives_the_stored_notebooks_results(root, study):
    stored, found = record.read(root / "notebooks" / f"{study}.ipynb"), studies.run(study)
    assert found.results == about(stored.results)
    assert found.parameters == stored.parameters
    assert found.warnings == stored.document["warnings"]
    support = "assessed" if source(study).is_example else "published"
    assert (found.support, found.answer) == (support, stored.answer)


@each_study
def test_another_river_gives_what_papermill_does_and_every_released_key(
    root, full_river, tmp_path, study
):
    given = resolve(study, full_river).given
    execute(root / "notebooks" / f"{study}.ipynb", given, tmp_path / "out.ipynb")
    executed, found = record.read(tmp_path / "out.ipynb"), studies.run(study, **full_river)
    assert found.results == about(executed.results)
    assert found.warnings == executed.document["warnings"]
    assert (found.support, found.answer) == (executed.support, executed.document["answer"])
    assert found.cautions == executed.cautions
    assert found.provenance["origins"] == executed.document["provenance"]["origins"]
    for release in RELEASES:
        assert found.results.keys() >= set(release.result_keys.get(study, [])), release.commit


def test_a_run_loads_neither_jupyter_nor_matplotlib():
    program = """
import sys
from sturgeon_core import studies
from sturgeon_core.inputs.resources import study_names
for study in study_names():
    studies.run(study, replicates=20)
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "sturgeon_core.studies.fraser_assessment.chance" in loaded
    banned = {"matplotlib", "IPython", "ipykernel", "papermill", "nbformat", "sturgeon_core.report"}
    assert not banned & set(loaded)


def test_data_frames_give_what_their_files_do_and_are_left_unchanged(example):
    tags = pd.read_csv(example["tag_events"], parse_dates=["date"])
    fish = pd.read_csv(example["fish_table"])
    fish = fish.assign(**{"FL (mm)": 10 * fish.pop("length_cm")})
    copies = tags.copy(), fish.copy()
    found = studies.run("kootenai_projection", **example | {"tag_events": tags, "fish_table": fish})
    assert found.results == about(studies.run("kootenai_projection", **example).results)
    assert tags.equals(copies[0])
    assert fish.equals(copies[1])


def test_a_bad_data_frame_is_named_by_table_row_and_column():
    releases = pd.DataFrame({"number": [500, -3]}, pd.Index([2020, 2021], name="year"))
    with pytest.raises(InputError, match="`release_history`: row 3, column 'number'"):
        studies.run("kootenai_projection", release_history=releases)


def test_a_path_object_is_a_path(root):
    path = root / "tests" / "release" / "format_1" / "releases.csv"
    found = studies.run("kootenai_projection", release_history=path, abundance_year=2024)
    assert found.provenance["origins"]["release_history"] == "given"


def test_a_step_changes_nothing_and_its_finding_is_frozen():
    p = resolve("kootenai_projection", {}).parameters
    before, found = dict(vars(p)), projection.hatchery(p)
    assert vars(p) == before
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.release_needed = 1
