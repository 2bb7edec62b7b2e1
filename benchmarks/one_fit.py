"""Time one assessment of a table of captures, with whichever library is on `PYTHONPATH`.

It uses only released names, so that `assessment_speed` can run it on a release too.
"""

import json
import resource
import sys
import time

from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.river_assessment import checks, model, records


def timed(path: str) -> dict[str, float]:
    """Seconds for each stage, and the process's peak memory."""
    started = time.perf_counter()
    run = Ledger(resolve("river_assessment", {"tag_events": path, "observed_exploitation": 0}))
    gathered = records.gather(run.data, run.parameters, run.field, run.given)
    was_read = time.perf_counter()
    fitted = model.fit(gathered, run.parameters)
    was_fitted = time.perf_counter()
    assert checks.check(gathered, fitted, model.leaning(gathered, fitted), None, run.field).checks
    return {
        "reading_s": was_read - started,
        "fit_s": was_fitted - was_read,
        "checks_s": time.perf_counter() - was_fitted,
        "memory_gb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6,
    }


if __name__ == "__main__":
    print(json.dumps(timed(sys.argv[1])))
