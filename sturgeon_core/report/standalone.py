"""An executed notebook as one HTML file that needs no script and no network."""

import html
import inspect
import itertools
import re
from functools import cache
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from sturgeon_core.inputs.resources import book_root
from sturgeon_core.report import source_links, wide_tables
from sturgeon_core.report.conventions import in_report
from sturgeon_core.report.record import KEY

_STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 46rem; margin: 2rem auto; padding: 0 1rem; }
img { max-width: 100%; height: auto; }
table { border-collapse: collapse; display: block; overflow-x: auto; font-size: 0.9rem; }
th, td { border-bottom: 1px solid #ddd; padding: 0.25rem 0.6rem; vertical-align: top; }
pre, .math.block { overflow: auto hidden; }
pre { background: #f5f5f5; padding: 0.7rem; font-size: 0.85rem; }
summary { color: #666; cursor: pointer; font-size: 0.85rem; }
code { overflow-wrap: break-word; }
figure { margin: 1rem 0; break-inside: avoid; }
figcaption { font-size: 0.9rem; }
blockquote { margin: 1rem 0; padding: 0.1rem 0.8rem; border-left: 4px solid #0072b2; background: #eef6fb; }
blockquote.warning { border-color: #d55e00; background: #fdf3ea; }
a.term { color: inherit; text-decoration: underline dotted; }
dt { font-weight: 600; }
.math.block { display: flex; align-items: center; gap: 0.5rem; padding: 0.5rem 0; }
.math.block math { flex: 1; }
@media (max-width: 540px) {
  table { font-size: 0.72rem; }
  th, td { padding: 0.2rem 0.25rem; }
  code { overflow-wrap: anywhere; }
  .math.block { font-size: 0.8rem; }
}
"""


def active_cells(notebook: Any) -> list[Any]:
    """The cells, less the sections whose code showed nothing, as when their table was not given.

    Any run but the published study also loses the cells tagged `published`.
    """
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    is_source = any(
        o.get("metadata", {}).get(KEY, {}).get("record", {}).get("is_source") for o in outputs
    )

    def heading_level(cell: Any) -> int:
        found = re.match(r"(#+) ", cell.source) if cell.cell_type == "markdown" else None
        return len(found[1]) if found else 0

    def is_idle(start: int) -> bool:
        level = heading_level(cells[start])
        section = itertools.takewhile(
            lambda c: not 0 < heading_level(c) <= level, cells[start + 1 :]
        )
        code = [cell for cell in section if cell.cell_type == "code"]
        return bool(code) and not any(cell.outputs for cell in code)

    cells, kept, idle = notebook.cells, [], False
    for index, cell in enumerate(cells):
        idle = is_idle(index) if heading_level(cell) else idle
        if not idle and (is_source or "published" not in cell.metadata.get("tags", [])):
            kept.append(cell)
    return kept


def render(notebook: Any, title: str) -> str:
    """The page. Code is folded away, and maths is MathML."""
    names = source_links.names_in((cell.source for cell in notebook.cells), source_links.STEPS)
    parts = []
    for cell in active_cells(notebook):
        if cell.cell_type == "markdown":
            parts.append(to_html(cell.source))
            continue
        tags = set(cell.metadata.get("tags", []))
        if not {"hide-input", "remove-input", "hide-cell", "injected-parameters"} & tags:
            code = "".join(
                _folded(call, f"<pre>{html.escape(inspect.getsource(step))}</pre>")
                for call, step in source_links.calls_in(cell.source, names).items()
                if ".studies." in step.__module__
            )
            parts.append(_folded("Code", f"<pre>{html.escape(cell.source)}</pre>{code}"))
        shown = "\n".join(_output(output) for output in cell.outputs)
        is_folded = "hide-output" in tags
        parts.append(_folded(cell.metadata.mystnb.code_prompt_show, shown) if is_folded else shown)
    return page(title, [in_report.finished("\n".join(parts))])


def page(title: str, parts: list[str]) -> str:
    """Pieces of HTML as a whole page, in the report's style."""
    tables = (book_root() / "book" / "_static" / "tables.css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(title)}</title><style>{_STYLE}{tables}</style></head>\n<body>\n"
        + wide_tables.mark("\n".join(parts))
        + "\n</body></html>\n"
    )


def to_html(markdown: str) -> str:
    """Markdown with tables and maths as HTML. Any HTML within it stays text."""
    return _parser().render(markdown)


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.use(dollarmath_plugin, renderer=_mathml)


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{summary}</summary>{content}</details>"


def _mathml(latex: str, options: dict[str, Any]) -> str:
    latex, number = in_report.untagged(latex)
    return convert(latex, display="block" if options["display_mode"] else "inline") + number


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        alt = html.escape(output.metadata.get("image/png", {}).get("alt", ""))
        return f'<img alt="{alt}" src="data:image/png;base64,{data["image/png"]}">'
    if "text/markdown" in data:
        return to_html(data["text/markdown"])
    return f"<pre>{html.escape(data.get('text/plain') or output.get('text', ''))}</pre>"
