"""Long-lived worker processes that stop at once, and whose deaths cost nothing but time."""

import contextlib
import gc
import multiprocessing
import os
import pickle
import signal
import tempfile
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Mapping
from multiprocessing import connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from sturgeon_core.cli import _janitor
from sturgeon_core.cli._signals import uninterrupted
from sturgeon_core.cli.execute import RunError

_TRIES = 2
_KILLED = "Its process was killed twice, perhaps for want of memory."


def outcomes(
    work: Callable, tasks: Mapping[str, tuple], processes: int | None = None
) -> Generator[tuple[str, Any], None, None]:
    """Each task's key with the result of `work`, or the exception raised. Close it to stop.

    A task whose process dies is tried once more in a new one.
    """
    waiting, tries = deque(tasks), Counter[str]()
    workers: dict[Any, BaseProcess] = {}
    busy: dict[Any, str] = {}
    with _janitor.temporary_folder() as scratch:
        try:
            while waiting or busy:
                while len(workers) < min(processes or cores(), len(waiting) + len(busy)):
                    with uninterrupted():
                        workers |= _start(work, scratch)
                for pipe in [each for each in workers if each not in busy][: len(waiting)]:
                    busy[pipe] = waiting.popleft()
                    with contextlib.suppress(OSError):  # a death shows when the pipe is read
                        pipe.send(tasks[busy[pipe]])
                ready = connection.wait(busy)
                pipe = next(each for each in busy if each in ready)
                key = busy.pop(pipe)
                try:
                    outcome = pipe.recv()
                except (EOFError, OSError):
                    _stop(pipe, workers.pop(pipe))
                    tries[key] += 1
                    if tries[key] < _TRIES:
                        waiting.appendleft(key)
                        continue
                    outcome = RunError(_KILLED)
                yield key, outcome
        finally:
            with uninterrupted():
                for pipe, process in workers.items():
                    _stop(pipe, process)


def cores() -> int:
    """The cores that this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else min(os.cpu_count() or 1, 61)  # Windows waits on no more


def _start(work: Callable, scratch: Path) -> dict[Any, BaseProcess]:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(work, theirs, scratch), daemon=True)
    process.start()
    theirs.close()
    return {ours: process}


def _stop(pipe: Any, process: BaseProcess) -> None:
    if process.pid and process.is_alive():
        _janitor.kill_family(process.pid)
    process.join()
    pipe.close()


def _serve(work: Callable, pipe: Any, scratch: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C for all
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in a notebook's kernel
    gc.set_threshold(100_000)
    tempfile.tempdir = str(scratch)
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(_attempt(work, pipe.recv()))


def _attempt(work: Callable, arguments: tuple) -> Any:
    try:
        return work(*arguments)
    except Exception as error:
        with contextlib.suppress(Exception):
            return pickle.loads(pickle.dumps(error))
        return RunError(f"{type(error).__name__}: {error}")


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
