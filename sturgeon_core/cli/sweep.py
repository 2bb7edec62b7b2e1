"""`sturgeon sweep`: one study over many parameter sets or rivers, into one table."""

import contextlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from sturgeon_core.cli import _disk, output, workers
from sturgeon_core.cli.cases import Case
from sturgeon_core.errors import InputError
from sturgeon_core.inputs.sources import source
from sturgeon_core.report import markup

TABLE = "sweep.csv"
PAGE = "sweep.html"


def run_sweep(
    study: str,
    cases: Sequence[Case],
    contents: dict[str, bytes],
    folder: Path,
    processes: int | None,
    scheduler: str | None,
) -> pd.DataFrame:
    """Run the cases that have no saved result, and write a row for every case and a page of plots.

    Each result is saved under `cases/` as it arrives, so an interrupted sweep loses none.
    """
    with output.claim(folder):
        output.check_same_job(folder, TABLE)
        output.check_free(folder, {TABLE, PAGE})
        _check_same_study(study, folder)
        saved = folder / "cases"
        runnable = {case.key: case for case in cases if not case.problem}
        done = {key: found for key in runnable if (found := _load(saved / f"{key}.json"))}
        waiting = [case for key, case in runnable.items() if key not in done]
        failures = {}
        if waiting:
            if scheduler:
                outcomes = workers.on_cluster(study, waiting, contents, scheduler)
            else:
                outcomes = workers.on_this_machine(study, waiting, contents, processes)
            bar = tqdm(outcomes, study, len(runnable), initial=len(done), unit="case")
            with contextlib.closing(outcomes), bar:
                for key, outcome in bar:
                    if isinstance(outcome, BaseException):
                        failures[key] = str(outcome).partition("\n")[0] or type(outcome).__name__
                    else:
                        _save(outcome, saved / f"{key}.json")
                        done[key] = outcome
        return _write(study, cases, done, failures, folder)


def _check_same_study(study: str, folder: Path) -> None:
    """The table's own cases say whose it is; before there is a table, any saved case does."""
    paths = sorted(folder.glob("cases/*.json"))
    with contextlib.suppress(OSError):
        listed = set(re.findall(rb"\b[0-9a-f]{24}\b", (folder / TABLE).read_bytes()))
        paths = [path for path in paths if path.stem.encode() in listed] or paths
    earlier = next(filter(None, map(_load, paths)), {}).get("study", study)
    if earlier != study:
        raise InputError(
            f"{folder} holds a sweep of {earlier}, which this would replace. Choose another folder "
            "with -o."
        )


def _save(document: dict[str, Any], path: Path) -> None:
    output.make_folder(path.parent)
    _disk.write_whole(path, json.dumps(document, indent=2))


def _write(
    study: str, cases: Sequence[Case], done: dict[str, Any], failures: dict[str, str], folder: Path
) -> pd.DataFrame:
    from sturgeon_core.report import sweep_page  # which needs matplotlib

    table = pd.DataFrame(
        _row(case, done.get(case.key), case.problem or failures.get(case.key, "")) for case in cases
    )
    table = table[[*table.columns.drop(["warnings", "error"]), "warnings", "error"]]
    values = [each["parameters"] for each in done.values()]
    rivers = {each["river"] for each in values}
    is_example = source(study).is_example and source(study).river in rivers
    labels = {each.get("data_label") or "Simulated" * is_example for each in values} - {""}
    title = f"{rivers.pop()}: " if len(rivers) == 1 else ""
    page = sweep_page.render(
        f"{title}{source(study).title}", table, list(cases[0].labels), ". ".join(sorted(labels))
    )
    with output.staging(folder) as scratch:
        (scratch / TABLE).write_text(markup.csv_text(table, digits=17), encoding="utf-8-sig")
        (scratch / PAGE).write_text(page, encoding="utf-8")
    return table


def _load(path: Path) -> dict[str, Any] | None:
    try:
        found = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return found if isinstance(found, dict) else None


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
