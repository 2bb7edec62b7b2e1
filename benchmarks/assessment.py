"""Bias and coverage of `river_assessment` on simulated rivers: `python -m benchmarks.assessment`.

Each river goes through `studies.run`, so every choice of model and every check is included.
Each is saved under `_build/validation` as it finishes. An interrupted run resumes, unless the library
or the designs have changed.
"""

import argparse
import hashlib
import json
import os
import re
import traceback
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

import numpy as np
import pandas as pd
from tqdm import tqdm

from benchmarks.one_river import GROUPS, QUANTITIES, Case, Record, trial
from sturgeon_core.inputs.resources import data_path

_ROOT = Path(__file__).resolve().parents[1]
# Whatever can change a river's result.
_SOURCES = (
    "sturgeon_core/**/*.py",
    "data/river_assessment/study.yaml",
    "benchmarks/designs/*.py",
    "benchmarks/one_river.py",
)
_RIVERS = {"sound": 12, "sometimes": 12, "broken": 12, "simpler": 40, "parts": 5}  # of each design
_DESIGNS = [(group, design) for group in GROUPS for design in GROUPS[group]]

Trial = Callable[[Case], Record]


def source_hash(root: Path) -> str:
    """A short name for the present state of the library and the designs."""
    digest = hashlib.sha256()
    for pattern in _SOURCES:
        for path in sorted(root.glob(pattern)):
            digest.update(path.relative_to(root).as_posix().encode())
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def list_cases(designs: list[tuple[str, str]], rivers: int | None) -> list[Case]:
    """Every design's first river, then every design's second, so that a partial run covers all."""
    counts = {group: rivers or _RIVERS[group] for group, _ in designs}
    return [
        Case(group, design, seed)
        for seed in range(max(counts.values()))
        for group, design in designs
        if seed < counts[group]
    ]


def _path(folder: Path, case: Case) -> Path:
    design = re.sub(r"\W+", "_", case.design)
    return folder / f"{case.group}-{design}-{case.seed}.json"


def _run_and_save(case: Case, folder: Path, trial: Trial) -> None:
    try:
        record = trial(case)
    except Exception:  # one river's failure is a finding, and the others are still wanted
        record = {"failure": traceback.format_exc()}
    path = _path(folder, case)
    # A run that is interrupted here must not leave half a record.
    unfinished = path.with_suffix(f".{os.getpid()}.tmp")
    unfinished.write_text(json.dumps(case._asdict() | record, indent=1), encoding="utf-8")
    unfinished.replace(path)


def run(cases: list[Case], folder: Path, workers: int | None, trial: Trial) -> None:
    """Run and save each case that is not yet in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    remaining = [case for case in cases if not _path(folder, case).exists()]
    counts = {"total": len(cases), "initial": len(cases) - len(remaining)}
    if workers == 1:
        for case in tqdm(remaining, **counts):
            _run_and_save(case, folder, trial)
        return
    pool = ProcessPoolExecutor(workers)
    try:
        jobs = [pool.submit(_run_and_save, case, folder, trial) for case in remaining]
        for job in tqdm(as_completed(jobs), **counts):
            job.result()
    finally:
        pool.shutdown(cancel_futures=True)


def saved(folder: Path) -> list[Record]:
    """Every river's record in `folder`."""
    paths = sorted(folder.glob("*.json"))
    return [json.loads(path.read_text(encoding="utf-8")) for path in paths]


def accuracy_table(records: list[Record]) -> pd.DataFrame:
    """A row for each design and quantity. Only the rivers that were assessed state a value."""
    rows = []
    for record in records:
        stated = record["rows"] if record.get("support") == "assessed" else {}
        for quantity in QUANTITIES:
            names = {"group": record["group"], "design": record["design"], "quantity": quantity}
            rows.append(names | {"error": np.nan, "held": np.nan} | stated.get(quantity, {}))
    trials = pd.DataFrame(rows)
    table = trials.groupby(["group", "design", "quantity"], sort=False).agg(
        rivers=("held", "size"),
        stated=("error", "count"),
        true=("held", lambda held: held.sum(min_count=1)),
        bias=("error", "mean"),
        rmse=("error", lambda errors: np.sqrt((errors**2).mean())),
    )
    return table.reset_index()


def parts_table(records: list[Record]) -> pd.DataFrame:
    """For each design, the rivers whose model has every part they need, and those with any other."""
    rows = []
    for group, design in _DESIGNS:
        rivers = [
            river for river in records if (river["group"], river["design"]) == (group, design)
        ]
        if not rivers:
            continue
        finished = [river for river in rivers if "failure" not in river]
        extras = [sorted(set(river["parts"]) - set(river["needs"])) for river in finished]
        times_extra = Counter(part for parts in extras for part in parts)
        rows.append(
            {
                "group": group,
                "design": design,
                "rivers": len(rivers),
                "found": sum(set(river["needs"]) <= set(river["parts"]) for river in finished),
                "extra": sum(len(parts) > 0 for parts in extras),
                "extra_parts": ", ".join(part for part, _ in times_extra.most_common()),
                "seconds": pd.Series(
                    [river["seconds"] for river in finished], dtype=float
                ).median(),
            }
        )
    return pd.DataFrame(rows)


def replace_rows(path: Path, table: pd.DataFrame) -> None:
    """Put the table's designs in place of theirs in a saved table, and keep the other rows."""
    if path.exists():
        earlier = pd.read_csv(path)
        renewed = set(_designs_of(table))
        # A design that no longer exists goes when its group is next run.
        retired = set(_designs_of(earlier[earlier.group.isin(table.group)])) - set(_DESIGNS)
        is_kept = [design not in renewed | retired for design in _designs_of(earlier)]
        table = pd.concat([earlier[is_kept], table], ignore_index=True)
    order = list(dict.fromkeys([*_DESIGNS, *_designs_of(table)]))
    places = [order.index(design) for design in _designs_of(table)]
    table = table.iloc[np.argsort(places, kind="stable")]
    table.to_csv(path, index=False, float_format="%.3g", lineterminator="\n")


def _designs_of(table: pd.DataFrame) -> list[tuple[str, str]]:
    return list(zip(table.group, table.design, strict=True))


def summarize(records: list[Record], measured: Path) -> None:
    """Save and print both tables, then name each river that failed."""
    tables = {"assessment": accuracy_table(records), "assessment_parts": parts_table(records)}
    for name, table in tables.items():
        replace_rows(measured / f"{name}.csv", table)
        print(table.to_string(index=False, float_format="{:.3g}".format), end="\n\n")
    for record in records:
        if "failure" in record:
            error = record["failure"].strip().splitlines()[-1]
            print(f"FAILED: {record['design']}, seed {record['seed']}: {error}")


def _last_saved(validation: Path) -> Path | None:
    """The folder that a river was last saved in."""
    paths = list(validation.glob("*/*.json"))
    if not paths:
        return None
    return max(paths, key=lambda path: path.stat().st_mtime).parent


def _count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not 1 or more")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.assessment", description=__doc__)
    parser.add_argument("--groups", nargs="+", default=[], choices=list(GROUPS))
    parser.add_argument(
        "--designs",
        nargs="+",
        default=[],
        choices=[design for _, design in _DESIGNS],
        metavar="DESIGN",
        help='such as "two gears"; they are run as well as any --groups',
    )
    parser.add_argument("--rivers", type=_count, help=f"of each design; by default {_RIVERS}")
    parser.add_argument("--workers", type=_count, help="by default, one for each core")
    parser.add_argument(
        "--summarize",
        action="store_true",
        help="run nothing, and write the tables from what is saved",
    )
    return parser


def _chosen(groups: list[str], designs: list[str]) -> list[tuple[str, str]]:
    if not groups and not designs:
        return _DESIGNS
    return [(group, design) for group, design in _DESIGNS if group in groups or design in designs]


def main(
    arguments: Sequence[str] | None = None,
    root: Path = _ROOT,
    measured: Path | None = None,
    trial: Trial = trial,
) -> None:
    """Run the chosen designs, and renew their rows in the tables of the folder `measured`."""
    options = _parser().parse_args(arguments)
    designs = _chosen(options.groups, options.designs)
    validation = root / "_build" / "validation"
    folder = validation / source_hash(root)

    if options.summarize:
        last_saved = _last_saved(validation)
        if last_saved and not saved(folder):
            print("The source has changed since the last run, whose rivers are used.")
            folder = last_saved
        records = [river for river in saved(folder) if (river["group"], river["design"]) in designs]
        if options.rivers:
            records = [river for river in records if river["seed"] < options.rivers]
        if not records:
            raise SystemExit(f"No such rivers are saved in {folder}. Run without --summarize.")
    else:
        cases = list_cases(designs, options.rivers)
        run(cases, folder, options.workers, trial)
        records = [json.loads(_path(folder, case).read_text(encoding="utf-8")) for case in cases]

    records.sort(key=lambda river: _DESIGNS.index((river["group"], river["design"])))
    summarize(records, measured or data_path("measured", "assessment.csv").parent)
    print(f"Each river's record is in {folder}.")


if __name__ == "__main__":
    main()
