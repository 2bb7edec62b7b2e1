"""A lock on a folder that the system itself releases when its holder dies."""

import contextlib
import errno
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from sturgeon_core.errors import InputError

_NAME = ".sturgeon-lock"
# Any other error is that of a drive without locks, as some network drives are.
_HELD = (errno.EAGAIN, errno.EACCES, errno.EDEADLK)
_TRIES, _PAUSE = 5, 0.05  # enough to outlast the tidying up after a command that was killed


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder, or raise `InputError` if another process does."""
    path = folder / _NAME
    for _ in range(_TRIES):
        if (handle := _take(path)) is not None:
            break
        time.sleep(_PAUSE)
    else:
        raise InputError(
            f"Another `sturgeon` command is writing to {folder}. Wait for it, or choose another "
            "folder with -o."
        )
    try:
        yield
    finally:
        if sys.platform != "win32":
            path.unlink(missing_ok=True)
        os.close(handle)


if sys.platform == "win32":

    def _take(path: Path) -> int | None:
        import msvcrt

        handle = os.open(path, os.O_RDWR | os.O_CREAT | os.O_TEMPORARY)
        try:
            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        except OSError as error:
            if error.errno in _HELD:
                os.close(handle)
                return None
        return handle

else:

    def _take(path: Path) -> int | None:
        import fcntl

        handle = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The last holder may have removed this file after we opened it.
            is_ours = os.path.samestat(os.fstat(handle), path.stat())
        except FileNotFoundError:
            is_ours = False
        except OSError as error:
            is_ours = error.errno not in _HELD
        if not is_ours:
            os.close(handle)
        return handle if is_ours else None
