"""The columns of `tag_events` that fed nothing, and whether one of them could change the answer.

They travel with the table, named as `unused (HEADER)`, until the fish are known. So does a copy of
the gears, which may tell of more than the gear.
"""

import re

import numpy as np
import pandas as pd

from sturgeon_core.inputs import _event_words, _marked_rows, _other_dates, labels
from sturgeon_core.inputs._evidence import Evidence
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed

_PREFIX = "unused ("
_MOST_LEVELS = 40  # beyond which a column holds measurements or comments, and not codes
_MATTERS = 0.01  # of the rows
_SAMPLE = 2000  # cells
_LONG_CODE = r"(?=.*\d{3})[\w. -]{8,}"  # which no count or sample's number matches by chance
_OF_PLACES = "site|loc|place|station|reach|river|stream|water|area|region|project|study|program"


def name(header: str) -> str:
    """What the column with this header is called in the frame."""
    return f"{_PREFIX}{header})"


def columns(frame: pd.DataFrame) -> dict[str, str]:
    """Each such column's header, by its name in the frame."""
    return {column: column[len(_PREFIX) : -1] for column in frame if column.startswith(_PREFIX)}


def levels(cells: pd.Series) -> list[str]:
    """The distinct cells of a column of codes, without the blank; none for any other column."""
    distinct = [cell for cell in cells.unique() if cell]
    return distinct if len(distinct) <= _MOST_LEVELS else []


def examine(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The frame without them. Each that bears on the answer gets a question, or else a note."""
    headers = columns(frame)
    captures = frame.drop(columns=list(headers))
    if not headers or not {"tag", "date"} <= set(frame):
        return captures
    evidence = Evidence(captures)
    for column, header in headers.items():
        is_gear = header in reading.headers_of("gear")
        if is_gear and "gear" in reading.options.columns:
            continue  # the user has said what it is
        cells = frame[column]
        of_live_fish = cells.mask(captures.removed == 1, "") if "removed" in frame else cells
        by_cell = evidence.by_cell(of_live_fish)
        finding = _marked_rows.as_detections(by_cell, header)
        if not finding and not re.search(_OF_PLACES, squeeze(header)):
            phrases = [cell for cell in by_cell.index if not cell.isdecimal()]
            mentioned = _mentions(of_live_fish, phrases, header, evidence, reading)
            finding = _marked_rows.as_deaths(by_cell, header) or mentioned
        finding = finding or _other_dates.as_captures(of_live_fish, header, captures)
        if finding and is_gear:
            reading.bar(
                f"{finding} If it tells only the gear, set `tag_events_columns: gear={header}`."
            )
        elif finding:
            _ask(finding, header, reading)
        elif not is_gear:
            _note_if_pooled(cells, header, captures, reading)
    return captures


def ask_about_tags(
    frame: pd.DataFrame, tag_columns: list[str], fish: np.ndarray, reading: Reading
) -> None:
    """Ask about a column that holds the tags of other rows, as one of replaced tags does.

    `fish` has a number for each row's fish.
    """
    for column, header in columns(frame).items():
        cells = frame[column].to_numpy()
        filled = np.flatnonzero(cells != "")[:_SAMPLE]
        sample = pd.Series(cells[filled], filled, object)
        sample = sample[sample.str.fullmatch(_LONG_CODE)]
        if sample.empty:
            continue
        codes = frame[tag_columns]
        row, place = np.nonzero(codes.isin(set(sample)).to_numpy())
        owner = dict(zip(codes.to_numpy()[row, place], fish[row], strict=True))
        owners = sample.map(owner).dropna()
        is_another = owners != fish[owners.index]
        if is_another.any():
            free = next((n for n in (2, 3) if f"tag_{n}" not in reading.options.columns), 4)
            finding = (
                f"{header!r} holds the tags of other rows, such as {sample[is_another.idxmax()]!r}. "
                f"If those are the same fish, add `tag_{free}={header}` to `tag_events_columns`."
            )
            _ask(finding, header, reading)


def _ask(finding: str, header: str, reading: Reading) -> None:
    reading.bar(f"{finding} If the column does not matter, set `tag_events_ignore: {header}`.")


def _mentions(
    cells: pd.Series, phrases: list[str], header: str, evidence: Evidence, reading: Reading
) -> str:
    """A death in a comment may be that of the bait, or of a tag: those fish come back."""
    deaths = list(filter(_event_words.mentions_a_death, phrases))
    if deaths and evidence.of(cells.isin(deaths)).come_back:
        deaths = []
    other_events = list(filter(_event_words.mentions_no_capture, phrases))
    if other_events and evidence.of(cells.isin(other_events)).are_like_a_catch:
        other_events = []
    is_named = cells.isin(deaths + other_events)
    if not is_named.any():
        return ""
    quoted = listed(map(repr, cells[is_named].unique()), 3)
    reason = f"{header!r} says {quoted}, but each is read as a fish that was caught and released."
    reading.remark("cell not used", cells.index[is_named], reason)
    if is_named.mean() < _MATTERS:
        return ""
    return (
        f"in {is_named.sum():,} rows {header!r} speaks of a death, or of something other than a "
        "capture. Say which they are in a `removed` or an `event` column."
    )


def _note_if_pooled(
    cells: pd.Series, header: str, captures: pd.DataFrame, reading: Reading
) -> None:
    distinct = levels(cells)
    if len(distinct) < 2:
        return
    held = f"{header!r} holds {listed(map(repr, distinct), 5)}"
    has_origins = all(
        any(labels.are_alike("origin", cell, origin) for cell in distinct)
        for origin in ("wild", "hatchery")
    )
    if has_origins and "origin" not in captures:
        reading.notes.append(
            f"{held}. If those are wild and hatchery fish, add `origin={header}` to `tag_events_columns`."
        )
    elif re.search("gear|method", squeeze(header)) and "gear" not in captures:
        reading.notes.append(
            f"{held}. If those are the gears, add `gear={header}` to `tag_events_columns`."
        )
    elif re.search("fate|disposition", squeeze(header)):
        reading.notes.append(f"{held}, and is not used: `removed` says which fish were killed.")
