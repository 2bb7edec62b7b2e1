"""Make the system write to the disk now, so that a power cut cannot reorder what was done."""

import contextlib
import os
import shutil
import stat
from collections.abc import Iterable
from pathlib import Path


def sync(paths: Iterable[Path]) -> None:
    """Flush files, or the lists of names in folders.

    Windows cannot open a folder, and journals its names anyway. Some network drives cannot flush.
    """
    for path in paths:
        with contextlib.suppress(OSError):
            # Windows flushes only what is open for writing.
            handle = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)


def sync_folders(top: Path, names: Iterable[str]) -> None:
    """Flush every folder on the way from `top` to each of the files."""
    sync(sorted({top / parent for name in names for parent in Path(name).parents}))


def write_whole(path: Path, text: str) -> None:
    """Write a file that is complete if it is there at all."""
    partial = path.with_name(".partial")
    try:
        partial.write_text(text, encoding="utf-8")
        sync([partial])
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    sync([path.parent])


def remove_folder(folder: Path) -> None:
    """Remove all that can be removed. Windows deletes no file while it is read-only."""
    for path in folder.rglob("*"):
        with contextlib.suppress(OSError):
            if not path.is_symlink():
                path.chmod(path.stat().st_mode | stat.S_IWUSR)
    shutil.rmtree(folder, ignore_errors=True)
