"""Run a page's own code, so that what the page shows is what that code gives."""

import contextlib
import io
import re
from functools import cache
from typing import Any

from sturgeon_core.inputs.resources import book_root
from sturgeon_core.report import figures
from sturgeon_core.report.pages.site import Site


@cache
def run_page(page: str) -> tuple[list[str], dict[str, Any]]:
    """What each block of Python on a page prints, when they run in turn; and the names they leave."""
    text = (book_root() / "book" / f"{page}.md").read_text(encoding="utf-8")
    figures.panels()  # which sets the book's style
    names: dict[str, Any] = {"__name__": "__main__"}
    outputs = []
    for code in re.findall(r"(?s)```python\n(.*?)```", text):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        outputs.append(printed.getvalue())
    return outputs, names


def printed(site: Site, page: str, block: str) -> str:
    """The output of one block, counted from 1."""
    outputs, _ = run_page(page)
    return f"```text\n{outputs[int(block) - 1]}```"


def plotted(site: Site, page: str) -> str:
    """The figure on the page's `ax`."""
    _, names = run_page(page)
    names["ax"].figure.set_size_inches(7.2, 3.2)
    caption = "Abundance of the simulated river. The band is the 95% interval."
    return site.figure(page, figures.png(names["ax"], "Simulated"), caption)
