import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from sturgeon_core.cli.new import write_example
from sturgeon_core.inputs.river_file import read_river_file

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
GUIDE = "book/outside_data.md"


def pytest_addoption(parser):
    parser.addoption(
        "--outside-data",
        metavar="DIR",
        default=os.environ.get("STURGEON_OUTSIDE_DATA"),
        help=f"your copy of the public data sets, as in {GUIDE}; "
        "by default $STURGEON_OUTSIDE_DATA, or else ../shared/data",
    )


def pytest_configure(config):
    # The workers, and the commands that they start, would only slow each other with more.
    os.environ.update(dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"))
    threadpool_limits(1, "blas")
    outside_folder(config)  # a mistyped folder stops the run before any test can skip


def outside_folder(config):
    named = config.getoption("--outside-data")
    if not named:
        return SHARED / "data"
    folder = config.invocation_params.dir / Path(named).expanduser()
    if not folder.is_dir():
        raise pytest.UsageError(
            f"--outside-data or STURGEON_OUTSIDE_DATA names {folder}, which is not a folder"
        )
    return folder


def lacking(reason):
    stop = pytest.fail if os.environ.get("STURGEON_REQUIRE_SHARED") else pytest.skip
    stop(f"{reason}; see {GUIDE}")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def outside(pytestconfig):
    """Find one of other people's public data files, which may not be committed."""
    folder = outside_folder(pytestconfig)

    def find(name):
        if not (folder / name).is_file():
            lacking(f"{name} is not in {folder}")
        return folder / name

    return find


@pytest.fixture(scope="session")
def answers(outside):
    """Look up what an established tool gave on those data."""

    def find(*keys):
        found = json.loads(outside("answers.json").read_text(encoding="utf-8"))
        for key in keys:
            if key not in found:
                lacking(f"answers.json has no entry {' > '.join(keys)}")
            found = found[key]
        return found

    return find


@pytest.fixture(scope="session")
def private():
    """Find a file or folder that only the developers have. It is never in a reviewer's copy."""

    def find(name):
        if not (SHARED / name).exists():
            lacking(f"../shared/{name} is absent, and is not public")
        return SHARED / name

    return find


@pytest.fixture(scope="session")
def saint_john(private):
    """The river file that reads the Saint John River's capture records as they were typed."""
    return {
        "tag_events": str(private("data/saint_john/captures.csv")),
        "tag_events_columns": "tag=PIT; tag_2=Series + Number; length_cm=FL(in); "
        "total_length_cm=TL(in); removed=Harvested",
        "tag_events_ignore": "Date",
        "total_length": "fitted",
        "doubtful_rows": "leave_out",
    }


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The river that `sturgeon new` writes, with the values that the papers' methods also take."""
    folder = tmp_path_factory.mktemp("example")
    write_example(folder)
    return read_river_file(folder / "river.yaml") | {
        "adult_age": 18,
        "occasions_per_year": 1,
        "line_half_age": 8,
        "line_spread": 1.2,
        "reach_km": 120,
        "percent_small": 35,
        "observed_exploitation": 0,
        "annual_release": 2000,
    }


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
