"""Join the book's pages to its executed notebooks.

`{generated} module.function` puts in a page the Markdown that a function of `report.pages`
returns; any further words are its arguments. The same extension serves `sturgeon build` and plain
`jupyter-book build`.
"""

import importlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from sturgeon_core.report import markup, record, source_links, wide_tables
from sturgeon_core.report.conventions import in_book
from sturgeon_core.report.pages import scorecard
from sturgeon_core.report.pages.site import Site

_STUDIES = "notebooks/"


class OutputRenderer(NbElementRenderer):
    """Carry a figure's alt text from the notebook's output to the page."""

    def render_image(self, data: MimeData) -> list[nodes.Element]:
        """The image, with its alt text."""
        images = super().render_image(data)
        images[0]["alt"] = data.output_metadata.get(data.mime_type, {}).get("alt", "")
        return images


class Generated(SphinxDirective):
    """Markdown from a function of `report.pages`."""

    required_arguments = 1
    optional_arguments = 9

    def run(self) -> list[nodes.Node]:
        """Parse the function's Markdown in place."""
        module, function = self.arguments[0].split(".")
        write = getattr(importlib.import_module(f"sturgeon_core.report.pages.{module}"), function)
        images = Path(self.env.doctreedir) / "generated"
        page = Path(self.env.doc2path(self.env.docname))
        site = Site(
            _records(self.env), images, Path(os.path.relpath(images, page.parent)).as_posix()
        )
        self.env.note_reread()
        return self.parse_text_to_nodes(
            write(site, *self.arguments[1:]), allow_section_headings=True
        )


def _records(env: Any) -> dict[str, record.Record]:
    executed = Path(env.mystnb_config.output_folder)
    chapters = [name for name in env.app.config.external_site_map if name.startswith(_STUDIES)]
    paths = [executed / Path(name).with_suffix(".ipynb") for name in chapters]
    return {path.stem: record.read(path) for path in paths}


def _studies_first(app: Sphinx, env: Any, docnames: list[str]) -> None:
    """Pages quote the studies, so those run first; and always, since the library may differ."""
    studies = sorted(name for name in env.found_docs if name.startswith(_STUDIES))
    docnames[:] = studies + [name for name in docnames if name not in studies]


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The book has no live kernels, and Thebe's script throws on every page."""

    def is_thebe(script: Any) -> bool:
        return "thebe" in f"{script.filename}{script.attributes.get('body', '')}".lower()

    scripts = context.get("script_files", [])
    scripts[:] = [script for script in scripts if not is_thebe(script)]


def _link_calls(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Make each call in a notebook's cells a link to its source."""
    if tree and Path(app.env.doc2path(page)).suffix == ".ipynb":
        names = source_links.names_in(node.astext() for node in tree.findall(nodes.literal_block))
        context["body"] = source_links.link_calls(context["body"], names, "../_code")


def _mark_tables(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if tree:
        context["body"] = wide_tables.mark(context["body"])


def _source_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    for module, body in source_links.pages():
        yield f"_code/{module}", {"title": module, "body": body}, "page.html"


def _write_claims(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        text = markup.csv_text(scorecard.scores(_records(app.env)))
        (Path(app.outdir) / "claims.csv").write_text(text, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the directive and the hooks."""
    app.setup_extension("sturgeon_core.report.library_extension")
    app.add_directive("generated", Generated)
    app.add_transform(in_book.Conventions)
    app.connect("missing-reference", in_book.cite)
    app.connect("env-before-read-docs", _studies_first)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("html-page-context", _link_calls)
    app.connect("html-page-context", _mark_tables)
    app.connect("html-collect-pages", _source_pages)
    app.connect("build-finished", _write_claims)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
