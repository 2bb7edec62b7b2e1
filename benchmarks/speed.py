"""Time each job beside its baseline: `python -m benchmarks.speed`."""

import os
import platform
import re
import time
import timeit
from collections.abc import Callable
from pathlib import Path

import numba
import numpy as np
import pandas as pd

from benchmarks.jobs import JOBS
from sturgeon_core.inputs.resources import data_path

_SECONDS = 12.0


def median_times(*works: Callable[[], object]) -> list[float]:
    """Each one's median time. They take turns, so that a busy spell slows them all alike."""
    rounds: list[list[float]] = []
    while len(rounds) < 3 or (len(rounds) < 7 and np.sum(rounds) < _SECONDS):
        rounds.append([_turn(work) for work in works])
    return np.median(rounds, axis=0).tolist()


def _turn(work: Callable[[], object]) -> float:
    time.sleep(0.3)  # BLAS threads spin for a moment after their last job
    first = timeit.timeit(work, number=1)
    return min([first, *timeit.repeat(work, number=1, repeat=2 * (first < 1))])


def hardware() -> str:
    """The processor, its cores and the versions that matter."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    versions = (
        f"Python {platform.python_version()}, NumPy {np.__version__} and numba {numba.__version__}"
    )
    return f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, with {versions}"


def main() -> None:
    """Check, then time, and save the table for the book."""
    rows = []
    for name, (make, target) in JOBS.items():
        job = make(1)
        job.check(job.fast(), job.baseline())  # also compiles
        baseline, fast, larger, with_draws = median_times(
            job.baseline, job.fast, make(10).fast, job.with_draws or job.fast
        )
        rows.append(
            (name, make.__doc__, baseline, fast, baseline / fast, target, with_draws, larger / fast)
        )
        print(f"{name}: {baseline:.3g} s against {fast:.3g} s", flush=True)
    columns = [
        "job",
        "size",
        "baseline_s",
        "fast_s",
        "ratio",
        "target",
        "with_draws_s",
        "cost_at_ten_times",
    ]
    table = pd.DataFrame(rows, columns=columns).assign(hardware=hardware())
    table.to_csv(
        data_path("measured", "speed.csv"), index=False, float_format="%.3g", lineterminator="\n"
    )


if __name__ == "__main__":
    main()
