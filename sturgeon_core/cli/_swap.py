"""Replace several files so that, whatever happens, all are old or all are new."""

import filecmp
import json
import os
import shutil
from pathlib import Path

from sturgeon_core.cli import _disk
from sturgeon_core.cli._signals import uninterrupted

_UNDO = ".sturgeon-undo"
_ADDED = "added.json"  # while it exists, the swap is not complete


class MixedOutputError(RuntimeError):
    """A failed swap could not be undone."""


def swap(folder: Path, scratch: Path, names: set[str], stale: set[str]) -> None:
    """Move the files `names` from `scratch` into `folder`, and remove those that are `stale`."""
    saved, present = folder / _UNDO, {name for name in names | stale if (folder / name).is_file()}
    name = _ADDED
    with uninterrupted():
        try:
            saved.mkdir()
            for name in present:
                _keep(folder / name, saved / "files" / name)
            # Each step is on the disk before the next begins.
            _disk.sync_folders(folder, (f"{_UNDO}/files/{name}" for name in present))
            _disk.sync([*(scratch / name for name in names), folder])
            _disk.write_whole(saved / _ADDED, json.dumps(sorted(names - present)))
            for name in sorted(names):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (scratch / name).replace(folder / name)
            for name in stale & present:
                (folder / name).unlink()
            _disk.sync_folders(folder, names | stale)
            _finish(saved)
        except OSError as error:
            raise OSError(
                f"{folder / name} cannot be replaced ({error.strerror or error}). If it is open in "
                "another program, such as Excel, close it and run again. If it is read-only, allow "
                "writing to it."
            ) from None
        finally:
            undo(folder)


def _keep(path: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(path, copy)
    _disk.sync([copy])  # while it can still be written to
    shutil.copystat(path, copy)


def _finish(saved: Path) -> None:
    """From here on the saved files are not wanted, even if the machine stops."""
    (saved / _ADDED).unlink()
    _disk.sync([saved])


def undo(folder: Path) -> None:
    """Put back the old files, if a swap was left incomplete."""
    saved = folder / _UNDO
    if (saved / _ADDED).exists():
        try:
            _restore(folder, saved)
        except OSError as error:
            raise MixedOutputError(
                f"{folder} is partly replaced, and cannot be put back yet ({error}). The old files "
                f"are safe in {saved}. Close any that are open, and run again."
            ) from None
        _finish(saved)
    _disk.remove_folder(saved)


def _restore(folder: Path, saved: Path) -> None:
    added = json.loads((saved / _ADDED).read_text(encoding="utf-8"))
    for name in added:
        if is_inside(folder, name) and (path := folder / name).is_file():
            path.unlink()
            if not any(path.parent.iterdir()):
                os.removedirs(path.parent)  # it stops at `folder`, which holds the saved files
    kept = filter(Path.is_file, sorted((saved / "files").rglob("*")))
    names = [str(old.relative_to(saved / "files")) for old in kept]
    for name in names:
        old = saved / "files" / name
        path = folder / name
        if not (path.is_file() and filecmp.cmp(old, path, shallow=False)):
            old.replace(path)
    _disk.sync_folders(folder, [*added, *names])


def is_inside(folder: Path, name: str) -> bool:
    """Whether a name from a list on disk stays within the folder."""
    return folder.resolve() in (folder / name).resolve().parents
