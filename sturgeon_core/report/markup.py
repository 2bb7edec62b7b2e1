"""Numbers, sentences and tables as Markdown, in which a user's text stays text."""

import re
from collections.abc import Mapping, Sequence
from numbers import Integral, Real

import pandas as pd

from sturgeon_core.wording import in_words, number, rough, span, trend  # noqa: F401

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


def caption(place: int, text: str) -> str:
    """The paragraph that follows a figure."""
    return f"**Fig. {place}.** *{message(text)}*"


def admonition(text: str, kind: str = "Warning") -> str:
    """Markdown as a block quote, which the book and a run's report show as a box."""
    gap = "\n\n" if text.startswith("- ") else " "
    return "\n".join(f"> {line}".rstrip() for line in f"**{kind}.**{gap}{text}".splitlines())


def boxed(messages: Sequence[str], kind: str = "Warning") -> str:
    """Plain messages in one such box; nothing if there are none."""
    bullet = "- " * (len(messages) > 1)
    text = "\n".join(bullet + message(each) for each in messages)
    return text and admonition(text, kind)


def data_label(label: str) -> str:
    """The words that mark a river's data, such as Simulated, as a line of their own."""
    return f"Data: **{escape(label)}**."


def table(frame: pd.DataFrame, formats: Mapping[str, str] | None = None) -> str:
    """A Markdown table. `formats` gives a format, or `rough`, for any column that needs its own."""

    def cell(value: object, column: str) -> str:
        if value is None or value is pd.NA or value != value:
            return "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not isinstance(value, Real):
            return message(value if isinstance(value, str) else str(value))
        if formats and formats.get(column) == "rough":
            return rough(float(value))
        if formats and formats.get(column):
            # Rounding alone decides the sign of a zero.
            return re.sub(r"^-(?=[0.]+%?$)", "", format(value, formats[column]))
        if re.search(r"(?i)^year\b|^(first|last|in) year$", column):
            return f"{float(value):.0f}"
        return f"{int(value):,}" if isinstance(value, Integral) else rough(float(value))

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
