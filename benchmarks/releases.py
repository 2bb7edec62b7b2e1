"""The released commits, which the tests guard and the benchmarks time."""

import io
import json
import subprocess
import tarfile
from dataclasses import dataclass
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Release:
    """A released commit, and the folder under `tests/release` that holds what it wrote."""

    commit: str
    folder: str

    def __str__(self) -> str:
        return self.commit

    @property
    def stored(self) -> Path:
        """A river file with its tables, the `run` and `sweep` made from it, and the result keys."""
        return _ROOT / "tests" / "release" / self.folder

    @property
    def result_keys(self) -> dict[str, list[str]]:
        """The names of each study's results on a river that has data for all of them."""
        return json.loads((self.stored / "result_keys.json").read_text(encoding="utf-8"))

    def unpack(self, folder: Path) -> Path:
        """Write the commit's files into `folder`, from the repository's history."""
        archive = subprocess.check_output(["git", "archive", self.commit], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        return folder


# Oldest first.
RELEASES = (
    Release("9648824", "format_1"),
    Release("792fcd2", "format_1_792fcd2"),
)
