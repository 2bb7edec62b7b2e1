"""`sturgeon build -f`: one river's own book."""

import itertools
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from sturgeon_core.cli import _janitor, build, output
from sturgeon_core.inputs.river import supported_studies, user_tables
from sturgeon_core.inputs.sources import source
from sturgeon_core.report import markup, record

# The theme does not escape page titles, so the river's name stays out of them.
_SUMMARY = "# Summary\n\n**{river}**\n\n```{{generated}} river.summary\n```\n"
_EXPLORER = "# Explorer\n\n```{generated} explorers.assessed_river\n```\n"
_MORE_DATA = "# What more data would add\n\n```{generated} river.more_data\n```\n"
# Someone who installed with pip has no other copy of these pages.
_REFERENCE = ("headlines", "parameters", "tables", "glossary", "bibliography")


def build_river_book(
    root: Path, given: Mapping[str, object], folder: Path, progress: build.Progress
) -> Path:
    """A summary, each study that the river supports, its data, and what would unlock the rest."""
    studies = supported_studies(given)
    river = str(given.get("river") or "Unnamed river")
    with output.claim(folder / "html"), _janitor.temporary_folder() as sources:
        build.check_destination(folder)
        output.copy_files(root / "book" / "_static", sources / "book" / "_static")
        (sources / "book" / "index.md").write_text(
            _SUMMARY.format(river=markup.escape(river)), encoding="utf-8"
        )
        (sources / "book" / "more_data.md").write_text(_MORE_DATA, encoding="utf-8")
        has_data = _write_data_page(user_tables(studies), given, sources / "book")
        pages = [
            f"notebooks/{study}"
            for study in sorted(studies, key=lambda s: not source(s).is_example)
        ]
        runs = {study: inputs.given | {"river": river} for study, inputs in studies.items()}
        build.execute_studies(root, runs, sources, progress)
        if _has_explorer(sources / "notebooks" / "river_assessment.ipynb"):
            (sources / "book" / "explorer.md").write_text(_EXPLORER, encoding="utf-8")
            pages.insert(1, "book/explorer")
        pages += ["book/data"] * has_data + ["book/more_data"]
        parts = {"This river": pages, "Reference": _copy_reference(root, sources)}
        contents = {
            "format": "jb-book",
            "root": "book/index",
            "parts": [
                {"caption": caption, "chapters": [{"file": page} for page in part]}
                for caption, part in parts.items()
            ],
        }
        (sources / "_toc.yml").write_text(yaml.safe_dump(contents), encoding="utf-8")
        for path in (sources / "notebooks").iterdir():
            _hide_what_does_not_apply(path)
        return build.write_html(root, sources, folder, progress, title="Sturgeon report")


def _copy_reference(root: Path, sources: Path) -> list[str]:
    """The look-up pages, with plain words for their links to pages that this book lacks."""
    (folder := sources / "reference").mkdir()
    copied = [f"{name}.md" for name in _REFERENCE]

    def if_present(link: re.Match[str]) -> str:
        return link[0] if link[2] in copied or (folder / link[2]).exists() else link[1]

    for name in copied:
        text = (root / "book" / name).read_text(encoding="utf-8")
        text = re.sub(r"\[([^]]+)\]\(([\w./]+\.(?:md|ipynb))(?:#[\w-]+)?\)", if_present, text)
        (folder / name).write_text(text, encoding="utf-8")
    (sources / "book" / "references.bib").write_bytes(
        (root / "book" / "references.bib").read_bytes()
    )
    return [f"reference/{name}" for name in _REFERENCE]


def _has_explorer(assessment: Path) -> bool:
    return assessment.exists() and "explorer" in record.read(assessment).tables


def _write_data_page(tables: Mapping[str, Any], given: Mapping[str, object], folder: Path) -> bool:
    from sturgeon_core.report import data_page, figures
    from sturgeon_core.report.pages.site import Site

    site, parts = Site({}, folder / "read", "read"), ["# How the tables were read"]
    numbers = itertools.count(1)
    for part in data_page.parts(tables, level=2):
        if not isinstance(part, str):
            if any(each.reading.options.total_length == "throughout" for each in tables.values()):
                figures.in_total_length(part.axes)
            png = figures.png(part.axes, str(given.get("data_label") or ""))
            parts.append(site.figure(part.name, png, part.caption, number := next(numbers)))
            part = data_page.LOOK_FOR.format(f"Fig. {number}")
        parts.append(part)
    if tables:
        (folder / "data.md").write_text("\n\n".join(parts), encoding="utf-8")
    return bool(tables)


def _hide_what_does_not_apply(path: Path) -> None:
    """The cells stay in the notebook, so that a download of it still runs."""
    import nbformat

    from sturgeon_core.report.standalone import active_cells

    notebook = nbformat.read(path, 4)
    shown = {cell.id for cell in active_cells(notebook)}
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.id not in shown or {"parameters", "injected-parameters"} & set(tags):
            cell.metadata["tags"] = [
                *(tag for tag in tags if not tag.startswith("hide-")),
                "remove-cell",
            ]
    nbformat.write(notebook, path)
