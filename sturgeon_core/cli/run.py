"""`sturgeon run`: one study, written to a folder."""

import json
from collections.abc import Mapping
from pathlib import Path

from sturgeon_core.cli import output
from sturgeon_core.cli.execute import execute
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.resources import book_root
from sturgeon_core.inputs.sources import source


def run_study(
    study: str, given: Mapping[str, object], folder: Path, progress: bool = False
) -> dict:
    """Check, execute and report one study. Returns the content of `results.json`."""
    inputs = resolve(study, given)
    notebook = f"{study}.ipynb"
    output.check_same_job(folder, notebook)
    output.check_free(folder, {notebook, "results.json", "report.html"})

    import nbformat

    from sturgeon_core.report import record, standalone

    with output.staging(folder) as scratch:
        execute(book_root() / "notebooks" / notebook, inputs.given, scratch / notebook, progress)
        found = record.read(scratch / notebook)
        title = f"{inputs.parameters.river}: {source(study).title}"
        files = {
            "results.json": json.dumps(found.document, indent=2, allow_nan=False).encode() + b"\n",
            "report.html": standalone.render(nbformat.read(scratch / notebook, 4), title).encode(),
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
