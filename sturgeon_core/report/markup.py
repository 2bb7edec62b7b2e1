"""Numbers, sentences and tables as Markdown, in which a user's text stays text."""

import math
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real

import pandas as pd

_SPECIAL = re.compile(r"[\\`*_{}\[\]<>#|$~&!@]|:(?=//)|(?<=www)\.|^[-+=:%(]|(?<=^\d)\.(?= )")
_PARAMETER = re.compile(r"(`[a-z_0-9]+`)")
_FORMULA = re.compile(r"^(?=\s*[=+\-@]|[\t\r])")


class Markdown(str):
    """A table cell that the book wrote itself, and that must not be escaped."""


def escape(text: object) -> str:
    """Text that no Markdown reader will take for markup, maths or a link."""
    return _SPECIAL.sub(lambda match: "\\" + match[0], " ".join(str(text).split()))


def message(text: str) -> str:
    """Escaped text, in which parameter names still show as code."""
    if isinstance(text, Markdown):
        return text
    parts = _PARAMETER.split(" ".join(text.split()))
    return "".join(
        part if i % 2 else _SPECIAL.sub(lambda match: "\\" + match[0], part)
        for i, part in enumerate(parts)
    )


def number(value: float, digits: int = 3) -> str:
    """A number to a few significant digits; large ones keep every digit before the point."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "-∞"
    return f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value + 0.0:,.{digits}g}"


def span(low: float, high: float, spec: str = "") -> str:
    """An interval in words."""
    return " to ".join(format(end, spec) if spec else number(end) for end in (low, high))


def trend(growth_rate: float) -> str:
    """A yearly growth rate in words, such as "declining by 2.1% a year"."""
    change = f"{abs(growth_rate - 1):.1%}"
    if change == "0.0%":
        return "steady"
    return f"{'growing' if growth_rate > 1 else 'declining'} by {change} a year"


def in_words(items: Iterable[object]) -> str:
    """A list as "a, b and c"."""
    *most, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(most)} and {last}" if most else last


def table(frame: pd.DataFrame, formats: Mapping[str, str] | None = None) -> str:
    """A Markdown table. `formats` gives a format for any column that needs its own."""

    def cell(value: object, column: str) -> str:
        if value is None or value is pd.NA or value != value:
            return "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not isinstance(value, Real):
            return message(value if isinstance(value, str) else str(value))
        if formats and column in formats:
            return format(value, formats[column])
        if re.search(r"(?i)^year\b|^(first|last|in) year$", column):
            return f"{float(value):.0f}"
        return f"{int(value):,}" if isinstance(value, Integral) else number(float(value))

    names = [str(name) for name in frame.columns]
    rule = ["--:" if frame[name].dtype.kind in "iuf" else ":--" for name in frame.columns]
    body = (map(cell, row, names) for row in frame.astype(object).itertuples(index=False))
    return "\n".join(f"| {' | '.join(row)} |" for row in [map(message, names), rule, *body])


def csv_text(frame: pd.DataFrame, digits: int = 8) -> str:
    """CSV in which no text can run as a spreadsheet formula."""

    def inert(value: object) -> object:
        if isinstance(value, str) and not re.fullmatch(r"[-+\d.e]+", value):
            return _FORMULA.sub("'", value)
        return value

    text = {name: frame[name].map(inert) for name in frame if frame[name].dtype.kind not in "iufb"}
    safe = frame.assign(**text).rename(columns=inert)
    return safe.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
