"""Show on the terminal what a fit says that it is doing, from inside a notebook's long cell.

The kernel writes each line to a file, and the command reads it. So no line enters the notebook.
"""

import contextlib
import logging
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

_LOGGER = "sturgeon_core.assessment"
_POLL_SECONDS = 0.2


def file_beside(connection_file: str) -> Path:
    """Where the kernel with this connection file writes its lines."""
    return Path(connection_file).with_name("progress.txt")


def write_to(path: Path) -> None:
    """In the kernel: send the assessment's log to a file, and nowhere else."""
    logger = logging.getLogger(_LOGGER)
    logger.addHandler(logging.FileHandler(path, encoding="utf-8", delay=True))
    logger.setLevel(logging.INFO)
    logger.propagate = False


@contextlib.contextmanager
def shown(path: Path, study: str, has_bar: bool) -> Iterator[None]:
    """Within this block, show the file's latest line whenever it changes.

    Under a bar of cells on a terminal, each line replaces the last.
    """
    is_done = threading.Event()
    with _display(study, has_bar) as show:
        watcher = threading.Thread(target=_watch, args=(path, show, is_done), daemon=True)
        watcher.start()
        try:
            yield
        finally:
            is_done.set()
            watcher.join()


@contextlib.contextmanager
def _display(study: str, has_bar: bool) -> Iterator[Callable[[str], None]]:
    from tqdm import tqdm

    if not has_bar:
        # A build's worker is killed when it is done, and would leak the lock that tqdm makes.
        yield lambda line: print(f"{study}: {line}", file=sys.stderr, flush=True)
    elif not sys.stderr.isatty():
        yield lambda line: tqdm.write(f"{study}: {line}", sys.stderr)
    else:
        with tqdm(bar_format="{desc}", position=1, leave=False, dynamic_ncols=True) as status:
            yield status.set_description_str


def _watch(path: Path, show: Callable[[str], None], is_done: threading.Event) -> None:
    last_shown = ""
    is_last_look = False
    while not is_last_look:
        is_last_look = is_done.wait(_POLL_SECONDS)
        with contextlib.suppress(OSError):  # no line yet, or nobody is reading ours
            text = path.read_text(encoding="utf-8", errors="replace")
            whole_lines = text.split("\n")[:-1]
            if whole_lines and whole_lines[-1] != last_shown:
                last_shown = whole_lines[-1]
                show(last_shown)
