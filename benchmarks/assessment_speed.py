"""Time and memory of the assessment and of its options: `python -m benchmarks.assessment_speed`."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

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

_YEARS = 20


def captures(size: int) -> pd.DataFrame:
    """About 20,000 captures for each unit of size."""
    plan = pd.DataFrame(
        {"recruits": 2000 * size, "effort": [0] * 80 + [0.07] * _YEARS}, range(1925, 2025)
    )
    truth = FishByFish(VonBertalanffy(280, 0.045), 0.08).simulate(plan, np.random.default_rng(1))
    return truth.captures.drop(columns="age")


def timed(events: pd.DataFrame) -> dict[str, float]:
    """Seconds for each stage, and the process's peak memory."""
    times = [time.perf_counter()]
    run = Ledger(resolve("river_assessment", {"tag_events": events, "observed_exploitation": 0}))
    times.append(time.perf_counter())
    found = records.gather(run.data, run.parameters, run.field, run.given)
    fitted = model.fit(found, run.parameters)
    times.append(time.perf_counter())
    assert checks.check(found, fitted, model.leaning(found, fitted), None, run.field).checks
    times.append(time.perf_counter())
    seconds = dict(zip(("reading_s", "fit_s", "checks_s"), np.diff(times), strict=True))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    return {"years": _YEARS, "captures": len(events), **seconds, "memory_gb": peak}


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
    """Each job gets a fresh process, so that the simulation is not counted in its memory."""
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        rows = [
            pool.submit(timed, pool.submit(captures, size).result()).result() for size in (1, 10)
        ]
        options = pool.submit(timed_options, captures(1)).result()
    for name, found in {"assessment_speed": rows, "options_speed": [options]}.items():
        table = pd.DataFrame(found).assign(hardware=hardware())
        path = data_path("measured", f"{name}.csv")
        table.to_csv(path, index=False, float_format="%.2g", lineterminator="\n")
        print(table.to_string(index=False))


if __name__ == "__main__":
    main()
