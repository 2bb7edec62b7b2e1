import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from sturgeon_core.cli.new import write_example
from sturgeon_core.inputs.river_file import read_river_file

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """Other people's data sets, which may not be committed."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("STURGEON_REQUIRE_SHARED") else pytest.skip
        stop("the outside data sets in ../shared/data are absent")
    return folder


@pytest.fixture(scope="session")
def answers(shared):
    """What established tools gave on those data."""
    return json.loads((shared / "answers.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def saint_john(shared):
    """The river file that reads those capture records as they were typed."""
    return {
        "tag_events": str(shared / "saint_john" / "captures.csv"),
        "tag_events_columns": "tag=PIT; tag_2=Series + Number; length_cm=FL(in); "
        "total_length_cm=TL(in); removed=Harvested",
        "tag_events_ignore": "Date",
        "total_length": "fitted",
        "doubtful_rows": "leave_out",
    }


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The parameters of the river that `sturgeon new` writes."""
    folder = tmp_path_factory.mktemp("example")
    write_example(folder)
    return read_river_file(folder / "river.yaml")


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture(scope="session")
def tool():
    """Run an installed command, as a user would."""

    def run(name, *arguments, cwd=ROOT):
        command = [Path(sys.executable).with_name(name), *map(str, arguments)]
        return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")

    return run


@pytest.fixture(scope="session")
def run_study(tool, tmp_path_factory):
    """Run a study with `sturgeon run`; gives its results.json, report and folder."""

    def run(study, *arguments, **parameters):
        folder = tmp_path_factory.mktemp("run")
        pairs = [word for name, value in parameters.items() for word in ("-p", name, value)]
        done = tool("sturgeon", "run", study, *arguments, *pairs, "-o", folder)
        assert done.returncode == 0, done.stderr
        notebook = json.loads((folder / f"{study}.ipynb").read_text(encoding="utf-8"))
        outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
        assert not [output["text"] for output in outputs if output["output_type"] == "stream"]
        document = json.loads((folder / "results.json").read_text(encoding="utf-8"))
        return document, (folder / "report.html").read_text(encoding="utf-8"), folder

    return run
