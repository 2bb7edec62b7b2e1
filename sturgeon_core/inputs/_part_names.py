"""What the name of a stacked file or sheet says of its rows: their year, or their event."""

import re
from dataclasses import replace

import pandas as pd

from sturgeon_core.inputs import _event_words, _events, _telemetry, layout
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.schemas import SCHEMAS

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_PLAIN_WORDS = {"release": "stocking", "detection": "detection", "dead": "found dead"}


def as_columns(kind: str, part: Part, reading: Reading) -> Part:
    """The part, with a column for whatever only its name tells."""
    if not reading.is_stack:
        return part
    part = _with_year(kind, part, reading)
    return _with_event(part, reading) if kind == "tag_events" else part


def _with_year(kind: str, part: Part, reading: Reading) -> Part:
    """As in `fish_2019.csv`."""
    years = _YEAR.findall(_own_name(part)) or _YEAR.findall(part.name)
    takes_year = any(column.name == "year" for column in SCHEMAS[kind])
    if not takes_year or len(years) != 1:
        return part
    if {"year", "date"} & layout.matches(kind, part.header, reading.options).keys():
        return part
    reading.notes.append(f"{part.name} has no year in it, so that of its name is used.")
    return _with_column(part, "year", years[0])


def _with_event(part: Part, reading: Reading) -> Part:
    """As in `antenna_detections.csv`, or a sheet `Morts`."""
    event = _event_words.of_file(_own_name(part)).event
    if not event and _telemetry.is_named_in(_own_name(part)):
        # With more than a tag, a day and a place, it may list the captures of those fish.
        columns = layout.matches("tag_events", part.header, reading.options)
        if not columns.keys() & {"length_cm", "total_length_cm", "gear", "removed"}:
            event = "detection"
    if not event or any(_events.may_head_events(text, reading) for text in part.header):
        return part
    reading.notes.append(
        f"by its name, each `event` in {part.name} is {event!r}. If not, give it that column."
    )
    return _with_column(part, "name of file or sheet", _PLAIN_WORDS[event])


def _own_name(part: Part) -> str:
    """A sheet's name, without its workbook's."""
    return part.name.rpartition(" [")[2]


def _with_column(part: Part, header: str, cell: str) -> Part:
    body = part.body.copy()
    body[len(part.header)] = pd.Series(cell, body.index, dtype=object)
    return replace(part, header=[*part.header, header], body=body)
