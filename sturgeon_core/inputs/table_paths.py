"""The files that a table's parameter names: one, a list, or a pattern such as `tags_*.csv`."""

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path

from sturgeon_core.errors import InputError


def anchored(value: str | list[str], folder: Path) -> str | list[str]:
    """The same files, with relative paths starting from `folder`."""
    if isinstance(value, str) and not _whole(value, folder).exists():
        names = re.split(r"(?<=\w)\s*[;,]\s*", value)
        value = names if len(names) > 1 and all(Path(name).suffix for name in names) else value
    if isinstance(value, str):
        return str(_whole(value, folder))
    return [str(_whole(str(name), folder)) for name in value]


def _whole(name: str, folder: Path) -> Path:
    return folder / Path(os.path.expanduser(name.replace("\\", "/")))  # noqa: PTH111 (never raises)


def files_of(value: str | Path | Sequence[str | Path]) -> list[Path]:
    """Each file in order. Those that match a pattern are sorted by name."""
    paths = []
    for path in map(Path, [value] if isinstance(value, str | os.PathLike) else value):
        if "*" not in str(path) or path.exists():
            paths.append(path)
            continue
        pattern = glob.escape(str(path)).replace("[*]", "*")
        # Excel keeps a lock file beside each workbook that is open.
        found = [Path(name) for name in sorted(glob.glob(pattern))]  # noqa: PTH207 (absolute)
        if not (found := [each for each in found if not each.name.startswith("~$")]):
            raise InputError(f"No file matches {path}. Check the path.")
        paths += found
    return paths
