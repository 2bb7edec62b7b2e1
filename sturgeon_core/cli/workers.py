"""Run a sweep's cases in local processes or on a Dask cluster.

Each function yields a case's key with its result, or with the exception that it raised.
"""

import multiprocessing
import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from typing import Any

from sturgeon_core.cli.cases import Case, fingerprint, run_case
from sturgeon_core.cli.execute import RunError
from sturgeon_core.errors import InputError

Outcomes = Iterator[tuple[str, Any]]


def on_this_machine(
    study: str, cases: Sequence[Case], contents: Mapping[str, bytes], workers: int | None
) -> Outcomes:
    """Run the cases in a pool of processes, by default one for each core."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in a notebook's kernel
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
    try:
        keys = {
            pool.submit(
                run_case, study, fingerprint(study), case.given, _tables(case, contents)
            ): case.key
            for case in cases
        }
        for future in as_completed(keys):
            yield keys[future], future.exception() or future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def on_cluster(
    study: str, cases: Sequence[Case], contents: Mapping[str, bytes], address: str
) -> Outcomes:
    """Run the cases on an existing cluster. Dask runs a lost worker's cases again."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install the `dask` extra: pip install -e .[dask]"
        ) from None
    try:
        client = distributed.Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Check the address."
        ) from None
    with client:
        # As tasks, not scattered data: each table is sent once, and survives the loss of a worker.
        sent = {
            digest: client.submit(bytes, content, key=f"table-{digest}")
            for digest, content in contents.items()
        }
        keys = {
            client.submit(
                run_case, study, fingerprint(study), case.given, _tables(case, sent), pure=False
            ): case.key
            for case in cases
        }
        for future in distributed.as_completed(keys):
            if future.cancelled():
                raise RunError("The cluster was lost. Run the sweep again to resume it.")
            yield keys[future], future.exception() or future.result()


def _tables(case: Case, contents: Mapping[str, Any]) -> dict[str, Any]:
    return {name: contents[digest] for name, digest in case.tables.items()}
