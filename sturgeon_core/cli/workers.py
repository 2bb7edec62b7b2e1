"""Run a sweep's cases in local processes or on a Dask cluster.

Each function yields a case's key with its result, or with the exception that it raised.
"""

import contextlib
import queue
import sys
from collections.abc import Generator, Mapping, Sequence
from typing import Any

from tqdm import tqdm

from sturgeon_core.cli import _pool
from sturgeon_core.cli.cases import Case, fingerprint, run_case
from sturgeon_core.cli.execute import RunError
from sturgeon_core.errors import InputError

Outcomes = Generator[tuple[str, Any], None, None]
_PATIENCE = 2  # seconds without a result, before looking whether the cluster has workers


def on_this_machine(
    study: str, cases: Sequence[Case], contents: Mapping[str, bytes], workers: int | None
) -> Outcomes:
    """Run the cases in a pool of processes, by default one for each core."""
    tasks = {c.key: (study, fingerprint(study), c.given, _tables(c, contents)) for c in cases}
    yield from _pool.outcomes(run_case, tasks, workers)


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
        for future in _finished(client, list(keys), address):
            if future.cancelled():
                raise RunError("The cluster was lost. Run the sweep again to resume it.")
            yield keys[future], future.exception() or future.result()


def _finished(client: Any, futures: list[Any], address: str) -> Generator[Any, None, None]:
    """Each future as it ends. A cluster without workers is waited for, since a queue may add some."""
    ended: queue.SimpleQueue = queue.SimpleQueue()
    for future in futures:
        future.add_done_callback(ended.put)
    left, was_empty = len(futures), False
    while left:
        try:
            future = ended.get(timeout=_PATIENCE)
        except queue.Empty:
            with contextlib.suppress(OSError):  # a lost scheduler cancels the futures
                if (is_empty := not client.nthreads()) and not was_empty:
                    tqdm.write(
                        f"The Dask cluster at {address} has no workers. Waiting for one; start some "
                        "with `dask worker`, or stop with Ctrl-C.",
                        sys.stderr,
                    )
                was_empty = is_empty
        else:
            left -= 1
            yield future


def _tables(case: Case, contents: Mapping[str, Any]) -> dict[str, Any]:
    return {name: contents[digest] for name, digest in case.tables.items()}
