"""Tidy up even after a process that is killed outright."""

import contextlib
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

# The pipe closes when its writer dies. The pause lets the writer's children follow.
_WAIT_THEN_ACT = """
import importlib, sys, time
module, name, argument, pause = sys.argv[1:]
sys.stdin.read()
time.sleep(float(pause))
getattr(importlib.import_module(module), name)(argument)
"""


@contextlib.contextmanager
def if_killed(action: Callable[[str], None], argument: object, pause: float = 0) -> Iterator[None]:
    """Have another process call `action` with `argument` as text, should this one die meanwhile."""
    words = action.__module__, action.__name__, str(argument), str(pause)
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _WAIT_THEN_ACT, *words],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as janitor:
        try:
            yield
        finally:
            janitor.kill()


@contextlib.contextmanager
def temporary_folder() -> Iterator[Path]:
    """A folder that is removed however this process ends."""
    with (
        tempfile.TemporaryDirectory(prefix="sturgeon-", ignore_cleanup_errors=True) as folder,
        if_killed(_remove, folder, pause=1.5),
    ):
        yield Path(folder)


def _remove(folder: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)


def kill_family(pid: int | str) -> None:
    """Kill a process and all that it started."""
    import psutil

    with contextlib.suppress(psutil.NoSuchProcess):
        parent = psutil.Process(int(pid))
        parent.suspend()  # so that it starts no more
        for process in [*parent.children(recursive=True), parent]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
