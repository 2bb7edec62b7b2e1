"""Length frequencies with the classes down the page, and a column of counts for each sample."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from sturgeon_core.inputs import layout
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed

_YEAR = re.compile(r"(?:y|yr|year|x|n|count|catch|freq)?((?:19|20)\d\d)(?:n|count|catch|freq)?")
_COUNT = re.compile(
    r"(no|num|number|n|total)(of)?(caught|captured|measured|fish|individuals|sturgeon|catch)"
    r"|catch|caught|tally|total|countof\w+|fishcount"
)
_FEWEST_CLASSES = 6


def by_year(kind: str, part: Part, reading: Reading) -> Part:
    """A row for each length and year, with its `count`, if years head the counts.

    Counts under other headers become a question, since a row would pass for one fish.
    """
    named = layout.matches(kind, part.header, reading.options)
    length = named.get("length_cm") or named.get("total_length_cm")
    if length is None or named.keys() & {"count", "age"}:
        return part
    header = layout.in_use(kind, part.header, reading.options)
    taken = {match.position for match in named.values()}
    others = [place for place, text in enumerate(header) if text.strip() and place not in taken]
    if not others:
        return part
    steps = np.diff(_lengths(part.text(length.position))).round(6)
    in_order = len(steps) > 0 and max(np.mean(steps > 0), np.mean(steps < 0)) >= 0.8
    years = {place: _YEAR.fullmatch(squeeze(header[place])) for place in others}
    years_at = {place: year[1] for place, year in years.items() if year}
    if in_order and years_at and "year" not in named:
        return _stacked(part, years_at, reading)

    are_classes = in_order and _are_class_widths(steps)
    suspects = [place for place in others if are_classes or _heads_counts(header[place])]
    counts = [header[place] for place in suspects if _are_counts(part.text(place))]
    if counts:
        reading.bar(
            f"the lengths may be classes, and {listed(map(repr, counts), 5)} could hold their "
            f"counts, yet each row is read as one fish. Map them, as `{kind}_columns: "
            f"count={' + '.join(counts)}`, or head each with its year. If a row is one fish, ignore them."
        )
    return part


def _lengths(text: pd.Series) -> pd.Series:
    """The number in each cell, without any unit."""
    return _numbers(text.str.extract(r"(\d+[.,]?\d*)", expand=False)).dropna()


def _numbers(text: pd.Series) -> pd.Series:
    return pd.to_numeric(text.str.replace(",", "."), errors="coerce")


def _are_class_widths(steps: np.ndarray) -> bool:
    """Even steps, but for the empty classes that are left out."""
    if len(steps) + 1 < _FEWEST_CLASSES:
        return False
    if np.mean(steps == np.median(steps)) >= 0.7:
        return True
    width = np.abs(steps).min()
    return bool(width >= 2 and (steps % width == 0).all())


def _heads_counts(header: str) -> bool:
    name = squeeze(re.sub(r"^\s*#", "no", header))
    return bool(_COUNT.fullmatch(name) or _YEAR.fullmatch(name))


def _are_counts(text: pd.Series) -> bool:
    """Numbers, but not those that number the rows or rise with length, as weights do."""
    numbers = _numbers(text[text != ""])
    return bool(len(numbers) and (numbers >= 0).all() and not numbers.is_monotonic_increasing)


def _stacked(part: Part, years_at: dict[int, str], reading: Reading) -> Part:
    kept = [place for place in range(len(part.header)) if place not in years_at]
    blocks = []
    for place, year in years_at.items():
        count = part.text(place)
        block = part.body[kept].assign(year=year, count=count)[~count.isin(["", "0"])]
        blocks.append(block.set_axis([f"{row} ({year})" for row in block.index]))
    body = pd.concat(blocks).astype(object)
    reading.notes.append(
        f"each row is a length class, with its counts for {listed(years_at.values())}. A blank is none."
    )
    header = [*(part.header[place] for place in kept), "year", "count"]
    return replace(part, header=header, body=body.set_axis(range(len(header)), axis=1))
