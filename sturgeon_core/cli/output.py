"""Put finished output in place without harming anything else in the folder."""

import contextlib
import json
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.text import listed

_MANIFEST = ".sturgeon-files.json"


def written(folder: Path) -> set[str]:
    """The files in `folder` that an earlier command wrote."""
    try:
        names = json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))
        return {name for name in names if folder.resolve() in (folder / name).resolve().parents}
    except (OSError, ValueError, TypeError):
        return set()


def check_free(folder: Path, names: set[str]) -> None:
    """Refuse if writing these files would replace any that `sturgeon` did not write."""
    foreign = {name for name in names - written(folder) if (folder / name).exists()}
    parents = {parent for name in names for parent in (folder / name).parents}
    foreign |= {str(parent) for parent in parents if parent.is_file()}
    if foreign:
        raise InputError(
            f"{folder}: {listed(sorted(foreign))} is in the way, and `sturgeon` did not write it. "
            "Move it, or choose another folder with -o."
        )


def check_same_job(folder: Path, name: str) -> None:
    """Refuse to replace earlier output that does not include the file `name`: it is another job's."""
    earlier = {file for file in written(folder) if (folder / file).exists()}
    if earlier and name not in written(folder):
        raise InputError(
            f"{folder} holds other results, which this would replace. Choose another folder with -o."
        )


def make_folder(folder: Path) -> None:
    """Make a folder, or say why that cannot be done."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. Choose another folder."
        ) from None


@contextlib.contextmanager
def staging(folder: Path, replace_any: bool = False) -> Iterator[Path]:
    """A scratch folder whose files replace the earlier output only if all goes well."""
    is_new = not folder.exists()
    make_folder(folder)
    scratch = Path(tempfile.mkdtemp(prefix=".sturgeon-", dir=folder))
    try:
        yield scratch
        _move(scratch, folder, replace_any)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if is_new and not any(folder.iterdir()):
            folder.rmdir()


def _move(scratch: Path, folder: Path, replace_any: bool) -> None:
    names = {path.relative_to(scratch).as_posix() for path in scratch.rglob("*") if path.is_file()}
    if not replace_any:
        check_free(folder, names)
    stale = written(folder) - names
    with _uninterrupted():
        # Listed first, so that even a power cut leaves no file of ours unaccounted for.
        (folder / _MANIFEST).write_text(json.dumps(sorted(names | stale)), encoding="utf-8")
        for name in names:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).replace(folder / name)
        for name in stale:
            (folder / name).unlink(missing_ok=True)
        (folder / _MANIFEST).write_text(json.dumps(sorted(names)), encoding="utf-8")


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Finish the moment's work, so that old and new files are never left mixed."""
    is_main = threading.current_thread() is threading.main_thread()
    stops = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {stop: signal.signal(stop, signal.SIG_IGN) for stop in stops}
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
