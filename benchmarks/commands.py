"""Time whole commands beside the first release: `python -m benchmarks.commands`."""

import contextlib
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil

from benchmarks.releases import RELEASES
from benchmarks.speed import hardware
from sturgeon_core.inputs.resources import data_path

RELEASE = RELEASES[0]  # the targets are speed-ups over this one
_ROOT = Path(__file__).resolve().parents[1]
_STUDIES = (
    "kootenai_projection",
    "sacramento_harvest",
    "fraser_assessment",
    "fraser_two_habitat",
    "minimum_viable_population",
)


def measure(code: Path, *arguments: object, **options: Any) -> tuple[float, float]:
    """Seconds that `sturgeon` from the folder `code` takes, and the peak GB of all its processes."""
    try:
        found = _once(code, arguments, **options)
    except RuntimeError:
        if code == _ROOT:
            raise
        found = _once(code, arguments, **options)  # the release's kernels may pick the same port
    print(f"{code.name}: {' '.join(map(str, arguments[:2]))}, {found[0]:.1f} s", flush=True)
    return found


def _once(code: Path, arguments: tuple, memory: bool = False, **env: str) -> tuple[float, float]:
    command = [sys.executable, "-m", "sturgeon_core.cli", *map(str, arguments), "-o", "out"]
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w+") as log:
        settings, peak = os.environ | {"PYTHONPATH": str(code), **env}, 0
        started = time.perf_counter()
        process = psutil.Popen(command, cwd=folder, env=settings, stdout=log, stderr=log)
        while memory and process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.25)
        if process.wait():
            log.seek(0)
            raise RuntimeError(log.read())
        return time.perf_counter() - started, peak / 1e9 or np.nan


def sweep(code: Path, mortalities: int) -> float:
    """Seconds for each case of a Kootenai sweep with ten releases for each mortality."""
    values = ",".join(f"{value:.4f}" for value in np.linspace(0.03, 0.125, mortalities))
    grid = "-g", "adult_mortality", values, "-g", "annual_release", "2000:20000:2000"
    return measure(code, "sweep", "kootenai_projection", *grid)[0] / (10 * mortalities)


def runs(release: Path, study: str) -> np.ndarray:
    """The median seconds then and now. The two take turns, after a round that compiles."""
    rounds = [[measure(code, "run", study)[0] for code in (release, _ROOT)] for _ in range(4)]
    return np.median(rounds[1:], axis=0)


def main() -> None:
    """Save the table for the book."""
    with tempfile.TemporaryDirectory() as folder:
        release = RELEASE.unpack(Path(folder, "release"))
        times = {f"`run {study}`": runs(release, study) for study in _STUDIES}
        rows = [(job, *pair, np.nan, np.nan) for job, pair in times.items()]
        rows.append(("`run`, the five together", *sum(times.values()), 1.5, np.nan))
        rows.append(("`sweep`, each of 200 cases", sweep(release, 2), sweep(_ROOT, 20), 30, np.nan))
        _save(rows)  # the book shows the table, and cannot be built without one
        (then, _), (now, peak) = (
            measure(
                code, "build", memory=True, NUMBA_CACHE_DIR=str(Path(folder, "numba", code.name))
            )
            for code in (release, _ROOT)
        )
        _save([*rows, ("`build`, with nothing compiled", then, now, np.nan, peak)])


def _save(rows: list[tuple]) -> None:
    table = pd.DataFrame(rows, columns=["job", "release_s", "now_s", "target", "memory_gb"])
    table.assign(release=RELEASE.commit, hardware=hardware()).to_csv(
        data_path("measured", "commands.csv"), index=False, float_format="%.3g", lineterminator="\n"
    )


if __name__ == "__main__":
    main()
