"""Time the whole assessment of a river file, with whichever library is on `PYTHONPATH`.

It uses only released names, so that `assessment_speed` can run it on a release too.
"""

import json
import re
import resource
import sys
import time
from pathlib import Path

from sturgeon_core import studies
from sturgeon_core.inputs.river_file import read_river_file


def peak_memory_gb() -> float:
    """The most that this process has held."""
    # On Linux, `ru_maxrss` starts from the peak of the process that launched this one.
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    if peak:
        return int(peak[1]) / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9  # macOS counts bytes


def timed(river_file: str) -> dict[str, float]:
    """Seconds from reading the tables to the results, and the process's peak memory."""
    started = time.perf_counter()
    studies.run("river_assessment", **read_river_file(river_file))
    return {"seconds": time.perf_counter() - started, "memory_gb": peak_memory_gb()}


if __name__ == "__main__":
    print(json.dumps(timed(sys.argv[1])))
