"""Time and memory of the assessment and of its options: `python -m benchmarks.assessment_speed`.

Name a table, such as `programme_speed`, to renew it alone.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from benchmarks.designs import programmes, rivers
from benchmarks.releases import RELEASES
from benchmarks.speed import hardware
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.inputs.river_file import read_river_file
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
_PROGRAMME_TURNS = 3
_OUTSIDE_STEADY = "rivers/steady"
_OUTSIDE_HARDEST = ("programmes/anglers", "programmes/antennas", "programmes/spawning_run")


def captures(size: int) -> pd.DataFrame:
    """About 20,000 captures for each unit of size."""
    plan = pd.DataFrame(
        {"recruits": 2000 * size, "effort": [0] * 80 + [0.07] * _YEARS}, range(1925, 2025)
    )
    truth = FishByFish(VonBertalanffy(280, 0.045), 0.08).simulate(plan, np.random.default_rng(1))
    return truth.captures.drop(columns="age")


def timed(code: Path, path: Path, script: str = "one_fit.py") -> pd.Series:
    """One assessment with the library in the folder `code`, in a fresh process on one thread."""
    settings = os.environ | {"PYTHONPATH": str(code), "OPENBLAS_NUM_THREADS": "1"}
    # -P keeps this folder off the path, where its `coverage` would hide the one that numba wants.
    command = [sys.executable, "-P", _HERE / script, path]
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


def steady_river() -> rivers.River:
    """A river that needs no part, with about 17,000 captures."""
    return rivers.river(np.random.default_rng(1), "steady", seasons=16, stock=1.3)


def hardest_rivers() -> dict[str, rivers.River]:
    """The designs with most states, at about 80,000 captures; and with most rows, at 40,000."""
    long_and_steady = {"story": "steady", "seasons": _YEARS}
    zones = programmes.zones_and_mortality_by_size(
        np.random.default_rng(1), **long_and_steady, catchability_sd=0.5, effort=1.5, stock=1.9
    )
    antennas = programmes.antennas(
        np.random.default_rng(1), **long_and_steady, effort=1.5, stock=1.65
    )
    return {"zones, unequal catchability and mortality by size": zones, "antennas": antennas}


def write_river(river: rivers.River, folder: Path) -> Path:
    """Save a simulated river as a biologist would hold it, and give its river file."""
    folder.mkdir()
    parameters = {}
    for name, value in river.given.items():
        if isinstance(value, pd.DataFrame):
            value.to_csv(folder / f"{name}.csv", index=False)
            parameters[name] = f"{name}.csv"
        else:
            parameters[name] = value
    river_file = folder / "river.yaml"
    river_file.write_text(yaml.safe_dump(parameters), encoding="utf-8")
    return river_file


def outside_river(name: str) -> Path | None:
    """The file of a river that another program simulated, in or beside the folder of outside data."""
    named = os.environ.get("STURGEON_OUTSIDE_DATA")
    folder = Path(named).expanduser().resolve() if named else _HERE.parents[1] / "shared" / "data"
    if named and not folder.is_dir():
        raise SystemExit(f"STURGEON_OUTSIDE_DATA names {folder}, which is not a folder.")
    for place in (folder, folder.parent):
        river_file = place / name / "river.yaml"
        if river_file.is_file():
            return river_file
    print(f"{name} is not in or beside {folder}, and is left out.")
    return None


def timed_river(name: str, river_file: Path, release: Path | None = None) -> dict[str, object]:
    """A row for one river: a single run, or the median of turns taken with a `release`."""
    events = pd.read_csv(str(read_river_file(river_file)["tag_events"]))
    row: dict[str, object] = {"river": name, "captures": programmes.count_captures(events)}
    print(f"Timing {name}, with {row['captures']:,} captures.", flush=True)
    if release is None:
        return row | timed(_HERE.parent, river_file, "one_run.py").to_dict()
    then = []
    now = []
    for _ in range(_PROGRAMME_TURNS):
        then.append(timed(release, river_file, "one_run.py"))
        now.append(timed(_HERE.parent, river_file, "one_run.py"))
    row |= pd.DataFrame(now).median().to_dict()
    return row | {"release_seconds": pd.DataFrame(then).seconds.median(), "release": RELEASE.commit}


def assessment_speed(folder: Path) -> pd.DataFrame:
    """The stages of one fit, at two sizes. `folder` is for working files."""
    release = RELEASE.unpack(folder / "release")
    rows = [side_by_side(captures(size), release, folder) for size in (1, 10)]
    return pd.DataFrame(rows).assign(release=RELEASE.commit)


def options_speed(folder: Path) -> pd.DataFrame:
    """A hundred options on one fitted river."""
    return pd.DataFrame([timed_options(captures(1))])


def programme_speed(folder: Path) -> pd.DataFrame:
    """Whole runs, with every model that is tried: steady rivers, then the hardest programmes."""
    steady = {"steady": write_river(steady_river(), folder / "steady")}
    if river_file := outside_river(_OUTSIDE_STEADY):
        steady["steady, simulated independently"] = river_file
    hardest = {name: write_river(river, folder / name) for name, river in hardest_rivers().items()}
    for name in _OUTSIDE_HARDEST:
        if river_file := outside_river(name):
            programme = Path(name).name.replace("_", " ")
            hardest[f"{programme}, simulated independently"] = river_file

    release = RELEASE.unpack(folder / "release")
    rows = [timed_river(name, river_file, release) for name, river_file in steady.items()]
    rows += [timed_river(name, river_file) for name, river_file in hardest.items()]
    return pd.DataFrame(rows)


_TABLES = {
    "assessment_speed": assessment_speed,
    "options_speed": options_speed,
    "programme_speed": programme_speed,
}


def main() -> None:
    """Save the tables for the book."""
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.assessment_speed", description=__doc__
    )
    parser.add_argument("table", nargs="?", choices=list(_TABLES), help="by default, all")
    chosen = parser.parse_args().table
    for name in [chosen] if chosen else _TABLES:
        with tempfile.TemporaryDirectory() as folder:
            table = _TABLES[name](Path(folder)).assign(hardware=hardware())
        path = data_path("measured", f"{name}.csv")
        table.to_csv(path, index=False, float_format="%.3g", lineterminator="\n")
        print(table.to_string(index=False))


if __name__ == "__main__":
    main()
