"""`sturgeon sweep`: one study over many parameter sets or rivers, into one table."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from sturgeon_core.cli import output, workers
from sturgeon_core.cli.cases import Case
from sturgeon_core.report import markup

TABLE = "sweep.csv"


def run_sweep(
    study: str,
    cases: Sequence[Case],
    contents: dict[str, bytes],
    folder: Path,
    processes: int | None,
    scheduler: str | None,
) -> pd.DataFrame:
    """Run the cases that have no saved result, and write a row for every case.

    Each result is saved under `cases/` as it arrives, so an interrupted sweep loses none.
    """
    output.check_same_job(folder, TABLE)
    output.check_free(folder, {TABLE})
    saved = folder / "cases"
    runnable = {case.key: case for case in cases if not case.problem}
    done = {key: found for key in runnable if (found := _load(saved / f"{key}.json"))}
    waiting = [case for key, case in runnable.items() if key not in done]
    failures = {}
    if waiting:
        output.make_folder(saved)
        if scheduler:
            outcomes = workers.on_cluster(study, waiting, contents, scheduler)
        else:
            outcomes = workers.on_this_machine(study, waiting, contents, processes)
        for key, outcome in tqdm(outcomes, study, len(runnable), initial=len(done), unit="case"):
            if isinstance(outcome, BaseException):
                failures[key] = str(outcome).partition("\n")[0] or type(outcome).__name__
            else:
                partial = saved / f".{key}.partial"
                partial.write_text(json.dumps(outcome, indent=2), encoding="utf-8")
                partial.replace(saved / f"{key}.json")
                done[key] = outcome
    table = pd.DataFrame(
        _row(case, done.get(case.key), case.problem or failures.get(case.key, "")) for case in cases
    )
    table = table[[*table.columns.drop(["warnings", "error"]), "warnings", "error"]]
    with output.staging(folder) as scratch:
        (scratch / TABLE).write_text(markup.csv_text(table, digits=17), encoding="utf-8-sig")
    return table


def _load(path: Path) -> dict[str, Any] | None:
    try:
        return json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None


def _row(case: Case, document: dict[str, Any] | None, error: str) -> dict[str, Any]:
    row = {"case": case.key, **case.labels, "status": "failed" if document is None else "done"}
    if document is not None:
        row |= {name: document[name] for name in ("support", "answer")}
        # A few results share a name with the parameter that sets them.
        row |= {
            f"result_{name}" if name in row else name: value
            for name, value in document["results"].items()
        }
    return row | {"warnings": " | ".join(document["warnings"]) if document else "", "error": error}
