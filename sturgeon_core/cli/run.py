"""`sturgeon run`: one study, written to a folder."""

import json
from collections.abc import Mapping
from pathlib import Path

from sturgeon_core.cli import _kernel, output
from sturgeon_core.cli.execute import execute
from sturgeon_core.inputs.parameters import Inputs, resolve
from sturgeon_core.inputs.resources import book_root
from sturgeon_core.inputs.sources import source


def run_study(
    study: str, given: Mapping[str, object], folder: Path, progress: bool = False
) -> dict:
    """Check, execute and report one study. Returns the content of `results.json`."""
    source(study)  # a wrong name is refused before anything starts
    notebook = book_root() / "notebooks" / f"{study}.ipynb"
    with _kernel.started(notebook):
        inputs = resolve(study, given)
        with output.claim(folder):
            output.check_same_job(folder, notebook.name)
            output.check_free(folder, {notebook.name, "results.json", "report.html"})
            return _write(notebook, inputs, folder, progress)


def _write(notebook: Path, inputs: Inputs, folder: Path, progress: bool) -> dict:
    import nbformat

    from sturgeon_core.report import record, source_links, standalone

    _kernel.load_library(notebook, source_links.STEPS)  # for the report, while the kernel loads
    with output.staging(folder) as scratch:
        execute(notebook, inputs.given, executed := scratch / notebook.name, progress)
        found = record.read(executed)
        title = f"{inputs.parameters.river}: {source(inputs.study).title}"
        files = {
            "results.json": json.dumps(found.document, indent=2, allow_nan=False).encode() + b"\n",
            "report.html": standalone.render(nbformat.read(executed, 4), title).encode(),
            **{
                f"tables/{name}.csv": text.encode("utf-8-sig")
                for name, text in found.tables.items()
            },
            **{f"figures/{name}.png": image for name, image in found.figures.items()},
        }
        for name, content in files.items():
            (scratch / name).parent.mkdir(exist_ok=True)
            (scratch / name).write_bytes(content)
    return found.document
