"""Time and memory of the assessment, at two sizes: `python -m benchmarks.assessment_speed`."""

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


def main() -> None:
    """Each job gets a fresh process, so that the simulation is not counted in its memory."""
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        rows = [
            pool.submit(timed, pool.submit(captures, size).result()).result() for size in (1, 10)
        ]
    table = pd.DataFrame(rows).assign(hardware=hardware())
    table.to_csv(
        data_path("measured", "assessment_speed.csv"),
        index=False,
        float_format="%.2g",
        lineterminator="\n",
    )
    print(table.to_string(index=False))


if __name__ == "__main__":
    main()
