"""Show sentences, tables and figures in a notebook, in forms that every viewer renders."""

import base64
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd
from IPython.display import display

from sturgeon_core.report import figures, markup
from sturgeon_core.report.record import KEY


def paragraphs(text: str) -> str:
    """Markdown without the indentation and line breaks of a string in code."""
    return "\n\n".join(" ".join(part.split()) for part in re.split(r"\n\s*\n", text.strip()))


def markdown(text: str, place: Any = None) -> None:
    """Show Markdown here, or in a place held earlier."""
    (place.update if place else display)({"text/markdown": text}, raw=True)


def say(text: str) -> None:
    """Show computed prose."""
    markdown(paragraphs(text))


def table(frame: pd.DataFrame, caption: str, formats: Mapping[str, str] | None = None) -> None:
    """Show a table under its caption."""
    markdown(f"*{paragraphs(caption)}*\n\n{markup.table(frame, formats)}")


def figure(
    name: str,
    axes: Any,
    caption: str,
    label: str = "",
    places: tuple[Any, Any] = (None, None),
    number: int = 1,
) -> None:
    """Show a figure and its caption, which is also its alt text. `label` marks simulated data."""
    caption = paragraphs(caption)
    image = {"image/png": base64.b64encode(figures.png(axes, label)).decode()}
    about = {"image/png": {"alt": caption, "width": figures.WIDTH_PIXELS}, KEY: {"figure": name}}
    (places[0].update if places[0] else display)(image, raw=True, metadata=about)
    markdown(markup.caption(number, caption), places[1])
