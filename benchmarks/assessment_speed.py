"""Time and memory of the assessment and of its options: `python -m benchmarks.assessment_speed`."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.releases import RELEASES
from benchmarks.speed import hardware
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.models.individuals import FishByFish
from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.river_assessment import checks, model, records
from sturgeon_core.studies.river_assessment.management import outlook
from sturgeon_core.studies.river_assessment.management.plans import Plan
from sturgeon_core.studies.river_assessment.simpler import Simpler

RELEASE = RELEASES[1]  # the first with an assessment
_HERE = Path(__file__).resolve().parent
_YEARS = 20
_TURNS = 5


def captures(size: int) -> pd.DataFrame:
    """About 20,000 captures for each unit of size."""
    plan = pd.DataFrame(
        {"recruits": 2000 * size, "effort": [0] * 80 + [0.07] * _YEARS}, range(1925, 2025)
    )
    truth = FishByFish(VonBertalanffy(280, 0.045), 0.08).simulate(plan, np.random.default_rng(1))
    return truth.captures.drop(columns="age")


def timed(code: Path, tags: Path) -> pd.Series:
    """One assessment with the library in the folder `code`, in a fresh process on one thread."""
    settings = os.environ | {"PYTHONPATH": str(code), "OPENBLAS_NUM_THREADS": "1"}
    # -P keeps this folder off the path, where its `coverage` would hide the one that numba wants.
    command = [sys.executable, "-P", _HERE / "one_fit.py", tags]
    output = subprocess.check_output(command, env=settings)
    return pd.Series(json.loads(output))


def side_by_side(events: pd.DataFrame, release: Path, folder: Path) -> dict[str, float]:
    """The median times of this code and of the release, which take turns."""
    tags = folder / "tags.csv"
    events.to_csv(tags, index=False)
    then = []
    now = []
    for _ in range(_TURNS):
        then.append(timed(release, tags))
        now.append(timed(_HERE.parent, tags))
    times = pd.DataFrame(now).median().to_dict()
    release_fit_s = pd.DataFrame(then).fit_s.median()
    return {"years": _YEARS, "captures": len(events), **times, "release_fit_s": release_fit_s}


def timed_options(events: pd.DataFrame, options: int = 100, years: int = 50) -> dict[str, float]:
    """Seconds for options of every kind on a fitted river: to draw its futures, and to run them."""
    run = Ledger(resolve("river_assessment", {"tag_events": events, "observed_exploitation": 0}))
    found = records.gather(run.data, run.parameters, run.field, run.given)
    fitted, times = model.fit(found, run.parameters), [time.perf_counter()]
    ground = outlook.draw(run, found, fitted, checks.Checked(), Simpler()).ground
    times.append(time.perf_counter())
    plans = [
        Plan(
            str(n),
            90 + n % 20,
            130 + n % 50,
            exploitation=n % 2 * n / 1000,
            quota=(1 - n % 2) * 5 * n,
            hooking_mortality=0.05,
            annual_release=30 * n,
            recruitment_frequency=0.5 if n % 3 else None,
            die_off=0.1 * (n % 4),
            die_off_year=2025 + n % 30,
        )
        for n in range(options)
    ]
    ground.paths(plans, ground.first_year + years)
    times.append(time.perf_counter())
    seconds = dict(zip(("drawing_s", "running_s"), np.diff(times), strict=True))
    sizes = {"options": options, "draws": len(ground.futures), "years": years}
    return sizes | {"classes": found.data.classes.count} | seconds


def main() -> None:
    """Save the tables for the book."""
    with tempfile.TemporaryDirectory() as folder:
        release = RELEASE.unpack(Path(folder, "release"))
        rows = [side_by_side(captures(size), release, Path(folder)) for size in (1, 10)]
    rows = [row | {"release": RELEASE.commit} for row in rows]
    options = timed_options(captures(1))
    for name, found in {"assessment_speed": rows, "options_speed": [options]}.items():
        table = pd.DataFrame(found).assign(hardware=hardware())
        path = data_path("measured", f"{name}.csv")
        table.to_csv(path, index=False, float_format="%.3g", lineterminator="\n")
        print(table.to_string(index=False))


if __name__ == "__main__":
    main()
