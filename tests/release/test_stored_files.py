"""What each release wrote still opens, whole.

Each `format_*` folder holds a river file with simulated tables, and the run and sweep folders that
the release wrote from it. Only the folder names in their paths were taken out.
"""

import json
import shutil

import pandas as pd
import pytest
import yaml

from benchmarks.releases import RELEASES
from sturgeon_core import __version__
from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.river import supported_studies
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.inputs.vocabulary import TABLES
from sturgeon_core.report import record


@pytest.fixture
def stored(release, tmp_path):
    return shutil.copytree(release.stored, tmp_path / "river")


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def read_tables(run_folder):
    return {path.stem: pd.read_csv(path) for path in run_folder.glob("tables/*.csv")}


def test_provenance_tells_this_version_from_the_release(release):
    versions = read_json(release.stored / "run" / "results.json")["provenance"]["versions"]
    assert versions["sturgeon_core"] != __version__


def test_the_citation_and_the_command_give_this_version(root, tool):
    citation = yaml.safe_load((root / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == __version__
    assert tool("sturgeon", "--version").stdout.split()[-1] == __version__


def test_no_released_study_is_lost(release):
    assert release.result_keys.keys() <= set(study_names())


def test_the_river_file_opens(stored):
    run = read_json(stored / "run" / "results.json")
    found = supported_studies(read_river_file(stored / "river.yaml"))
    assert {run["study"], "fraser_assessment", "kootenai_projection"} <= found.keys()
    for name, value in yaml.safe_load((stored / "river.yaml").read_text(encoding="utf-8")).items():
        users = [inputs for inputs in found.values() if name in inputs.given]
        assert users, name
        for inputs in users:
            if name in TABLES:
                assert len(inputs.tables[name].frame) == len(pd.read_csv(stored / value)), name
            else:
                assert inputs.given[name] == value, name
    assert found["kootenai_projection"].parameters.adult_mortality == 0.1


def test_the_run_folder_opens(release):
    folder = release.stored / "run"
    document, tables = read_json(folder / "results.json"), read_tables(folder)
    found = record.read(folder / f"{document['study']}.ipynb")
    assert found.document == document
    assert found.figures
    assert found.figures == {path.stem: path.read_bytes() for path in folder.glob("figures/*")}
    assert found.tables
    assert found.tables.keys() == tables.keys()
    for name, table in tables.items():
        pd.testing.assert_frame_equal(found.table(name), table)


# Later releases stored a whole river assessment, which is slow to run again.
@pytest.mark.parametrize(
    "release",
    [RELEASES[0], *(pytest.param(each, marks=pytest.mark.release) for each in RELEASES[1:])],
    ids=str,
)
def test_the_run_folder_takes_a_new_run(stored, tool):
    before = read_json(stored / "run" / "results.json")
    done = tool("sturgeon", "run", before["study"], "-f", "river.yaml", "-o", "run", cwd=stored)
    assert done.returncode == 0, done.stderr
    after = read_json(stored / "run" / "results.json")
    assert after["format"] == 1
    assert after.keys() >= before.keys()
    for part in ("parameters", "results", "provenance"):
        assert after[part].keys() >= before[part].keys()
    assert after["provenance"]["versions"]["sturgeon_core"] == __version__


def test_the_sweep_resumes_and_loses_no_case(stored, tool):
    before = pd.read_csv(stored / "sweep" / "sweep.csv")
    cases = {path: path.read_bytes() for path in stored.glob("sweep/cases/*")}
    grid = ["-f", "river.yaml", "-g", "annual_release", "1000,2000", "-o", "sweep"]
    done = tool("sturgeon", "sweep", "kootenai_projection", *grid, cwd=stored)
    assert done.returncode == 0, done.stderr
    after = pd.read_csv(stored / "sweep" / "sweep.csv")
    assert set(after) >= set(before)
    assert after.equilibrium_adults.tolist() == pytest.approx(before.equilibrium_adults.tolist())
    assert len(cases) == 2
    assert cases == {path: path.read_bytes() for path in cases}
