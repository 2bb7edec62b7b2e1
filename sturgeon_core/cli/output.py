"""Put finished output in place without harming anything else in the folder."""

import contextlib
import json
import shutil
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from sturgeon_core.cli import _janitor, _lock, _swap
from sturgeon_core.errors import InputError
from sturgeon_core.inputs.text import listed

_MANIFEST = ".sturgeon-files.json"
_SCRATCH = ".sturgeon-new"
_claimed: ContextVar[Path | None] = ContextVar("claimed", default=None)


def written(folder: Path) -> set[str]:
    """The files in `folder` that an earlier command wrote."""
    try:
        names = json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))
        return {name for name in names if _swap.is_inside(folder, name)}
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
    with _writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)


@contextlib.contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. Choose another folder."
        ) from None


@contextlib.contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Keep other commands out of a folder. If it is made here and stays empty, it is removed."""
    if _claimed.get() == (whole := folder.resolve()):
        yield
        return
    made = [each for each in (whole, *whole.parents) if not each.exists()]
    make_folder(folder)
    folders = json.dumps([whole, *made], default=str)
    with contextlib.ExitStack() as stack:
        stack.callback(_remove_if_empty, made)
        with _writing_to(folder):
            stack.enter_context(_lock.locked(folder))
        stack.enter_context(_janitor.if_killed(_after_a_kill, folders, pause=0.3))
        stack.callback(_claimed.reset, _claimed.set(whole))
        _tidy(folder)
        yield


def _tidy(folder: Path) -> None:
    _swap.undo(folder)
    shutil.rmtree(folder / _SCRATCH, ignore_errors=True)


def _after_a_kill(folders: str) -> None:
    folder, *made = map(Path, json.loads(folders))
    with _lock.locked(folder):
        _tidy(folder)
    _remove_if_empty(made)


def _remove_if_empty(folders: list[Path]) -> None:
    with contextlib.suppress(OSError):
        for folder in folders:
            folder.rmdir()


@contextlib.contextmanager
def staging(folder: Path, replace_any: bool = False) -> Iterator[Path]:
    """A scratch folder whose files replace the earlier output only if all goes well."""
    with claim(folder):
        # Not `mkdtemp`, whose files on Windows stay private wherever they are moved.
        (scratch := folder / _SCRATCH).mkdir()
        try:
            yield scratch
            names = set(_files_in(scratch))
            if not replace_any:
                check_free(folder, names)
            (scratch / _MANIFEST).write_text(json.dumps(sorted(names)), encoding="utf-8")
            _swap.swap(folder, scratch, names | {_MANIFEST}, written(folder) - names)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _files_in(folder: Path) -> list[str]:
    return [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]


def copy_files(source: Path, target: Path) -> None:
    """Copy a folder's files. They take the permissions of their new place, not of their old."""
    for name in _files_in(source):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, target / name)
