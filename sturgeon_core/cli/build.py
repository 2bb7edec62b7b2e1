"""`sturgeon build`: execute the studies afresh and write the web book."""

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import yaml

from sturgeon_core.cli import _janitor, _pool, output
from sturgeon_core.cli.execute import RunError, execute

Progress = Callable[[str], None]
_SLOWEST = "river_assessment"


def build_book(root: Path, folder: Path, progress: Progress) -> Path:
    """Build the published book from the sources in `root`. Returns its front page."""
    with output.claim(folder / "html"), _janitor.temporary_folder() as sources:
        output.copy_files(root / "book", sources / "book")
        (sources / "_toc.yml").write_bytes((root / "_toc.yml").read_bytes())
        studies: dict[str, Mapping[str, object]] = {
            path.stem: {} for path in sorted((root / "notebooks").glob("*.ipynb"))
        }
        check_destination(folder)
        execute_studies(root, studies, sources, progress)
        return write_html(root, sources, folder, progress)


def check_destination(folder: Path) -> None:
    """Refuse at once, not after the studies have run, to replace somebody else's site."""
    if not _is_plain_build(folder / "html"):
        output.check_free(folder / "html", {"index.html", "claims.csv"})


def execute_studies(
    root: Path, studies: Mapping[str, Mapping[str, object]], sources: Path, progress: Progress
) -> None:
    """Execute each study with its parameters, side by side, into `sources/notebooks`."""
    (sources / "notebooks").mkdir()
    progress(f"Executing {', '.join(studies)}")
    started = time.monotonic()
    tasks = {}
    for study in sorted(studies, key=lambda name: name != _SLOWEST):
        notebook = Path("notebooks", f"{study}.ipynb")
        tasks[study] = root / notebook, studies[study], sources / notebook
    with contextlib.closing(_pool.outcomes(execute, tasks)) as outcomes:
        for count, (study, failure) in enumerate(outcomes, 1):
            if failure:
                raise failure
            elapsed = time.monotonic() - started
            progress(f"[{count}/{len(studies)}] {study} finished at {elapsed:.0f} s")


def write_html(
    root: Path, sources: Path, folder: Path, progress: Progress, **settings: object
) -> Path:
    """Run Jupyter Book on `sources`, whose studies have been executed. Any warning fails it."""
    config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8")) | settings
    config["execute"]["exclude_patterns"] = ["notebooks/*"]
    (sources / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    progress("Writing the pages")
    _jupyter_book(sources)
    html = folder / "html"
    with output.staging(html, replace_any=_is_plain_build(html)) as scratch:
        output.copy_files(sources / "_build" / "html", scratch)
    return html / "index.html"


def _jupyter_book(sources: Path) -> None:
    program = "from jupyter_book.cli.main import main; main()"
    (scratch := sources / ".scratch").mkdir(exist_ok=True)
    with (
        subprocess.Popen(
            [sys.executable, "-c", program, "build", ".", "-W", "-n", "--keep-going", "-q"],
            cwd=sources,
            env=os.environ | {"PYTHONUTF8": "1", "TMPDIR": str(scratch)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process,
        _janitor.if_killed(_janitor.kill_family, process.pid),
    ):
        try:
            complaints = process.communicate()[1]
        finally:
            process.kill()
    if process.returncode:
        raise RunError(f"Jupyter Book failed:\n{complaints.strip()[-6000:]}")


def _is_plain_build(html: Path) -> bool:
    """Whether `jupyter-book build` wrote this book here."""
    return (html / ".buildinfo").exists() and (html / "claims.csv").exists()
