"""`sturgeon build`: execute the studies afresh and write the web book."""

import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

import yaml

from sturgeon_core.cli import output
from sturgeon_core.cli.execute import RunError, execute

Progress = Callable[[str], None]


def build_book(root: Path, folder: Path, progress: Progress) -> Path:
    """Build the published book from the sources in `root`. Returns its front page."""
    with tempfile.TemporaryDirectory() as temporary:
        sources = Path(temporary)
        shutil.copytree(root / "book", sources / "book")
        shutil.copy(root / "_toc.yml", sources)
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
    workers = min(len(studies), os.cpu_count() or 1)
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        running = {}
        for study, given in studies.items():
            notebook = Path("notebooks", f"{study}.ipynb")
            running[pool.submit(execute, root / notebook, given, sources / notebook)] = study
        try:
            for count, done in enumerate(as_completed(running), 1):
                done.result()
                elapsed = time.monotonic() - started
                progress(f"[{count}/{len(studies)}] {running[done]} finished at {elapsed:.0f} s")
        finally:
            pool.shutdown(cancel_futures=True)


def write_html(
    root: Path, sources: Path, folder: Path, progress: Progress, **settings: object
) -> Path:
    """Run Jupyter Book on `sources`, whose studies have been executed. Any warning fails it."""
    config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8")) | settings
    config["execute"]["exclude_patterns"] = ["notebooks/*"]
    (sources / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    progress("Writing the pages")
    jupyter_book = "from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-c", jupyter_book, "build", ".", "-W", "-n", "--keep-going", "-q"]
    done = subprocess.run(
        command,
        cwd=sources,
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        raise RunError(f"Jupyter Book failed:\n{done.stderr.strip()[-6000:]}")
    html = folder / "html"
    with output.staging(html, replace_any=_is_plain_build(html)) as scratch:
        shutil.copytree(sources / "_build" / "html", scratch, dirs_exist_ok=True)
    return html / "index.html"


def _is_plain_build(html: Path) -> bool:
    """Whether `jupyter-book build` wrote this book here."""
    return (html / ".buildinfo").exists() and (html / "claims.csv").exists()
