"""What the release wrote still opens.

`format_1` holds a river file with simulated tables, and the run and sweep folders that commit
9648824 wrote from it. Only the folder names in their paths were taken out.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from sturgeon_core.inputs.river import supported_studies
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.report import record

HERE = Path(__file__).parent


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(HERE / "format_1", tmp_path / "river")


def test_the_river_file_opens(stored):
    found = supported_studies(read_river_file(stored / "river.yaml"))
    assert {"fraser_assessment", "kootenai_projection"} <= found.keys()
    assert found["kootenai_projection"].parameters.adult_mortality == 0.1


def test_the_run_folder_opens_and_takes_a_new_run(stored, tool):
    before = json.loads((stored / "run" / "results.json").read_text(encoding="utf-8"))
    found = record.read(stored / "run" / "fraser_assessment.ipynb")
    assert found.document == before
    assert found.figures
    assert len(found.table("tag_mortality"))
    done = tool("sturgeon", "run", "fraser_assessment", "-f", "river.yaml", "-o", "run", cwd=stored)
    assert done.returncode == 0, done.stderr
    after = json.loads((stored / "run" / "results.json").read_text(encoding="utf-8"))
    assert after["format"] == 1
    assert after.keys() >= before.keys()
    for part in ("parameters", "results", "provenance"):
        assert after[part].keys() >= before[part].keys()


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
