"""The columns of `tag_events` that fed nothing, and whether one of them could change the answer.

They travel with the table, named as `unused (HEADER)`, until the fish are known.
"""

import re

import numpy as np
import pandas as pd

from sturgeon_core.inputs import _event_words, labels
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed

_PREFIX = "unused ("
_MOST_LEVELS = 40  # beyond which a column holds measurements or comments, and not codes
_MATTERS = 0.01  # of the rows
_LEAST_EXPECTED = 10  # fish; none are seen by chance once in 20,000 times
_OF_PLACES = "site|loc|place|station|reach|river|stream|water|area|region|project|study|program"
_DETECTOR = r"(antenna|array|receiver)(id|no|num|number|name|code|sn|serial\w*)?"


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
    fates = _fates(captures)
    for column, header in headers.items():
        cells = frame[column]
        finding = (
            _mentions(cells, header, captures, reading)
            or _names_detectors(cells, header, captures)
            or _foretells(cells, header, fates)
        )
        if finding:
            reading.bar(
                f"{finding} If the column does not matter, set `tag_events_ignore: {header}`."
            )
        else:
            _note_if_pooled(cells, header, captures, reading)
    return captures


def _mentions(cells: pd.Series, header: str, captures: pd.DataFrame, reading: Reading) -> str:
    if re.search(_OF_PLACES, squeeze(header)):
        return ""
    telling = [cell for cell in cells.unique() if _event_words.mentions_an_event(cell)]
    is_named = cells.isin(telling) & (captures.get("removed", 0) != 1)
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


def _names_detectors(cells: pd.Series, header: str, captures: pd.DataFrame) -> str:
    if not re.fullmatch(_DETECTOR, squeeze(header)):
        return ""
    is_named = ~cells.isin(["", "0"])
    is_unmeasured = captures.get("length_cm", pd.Series(np.nan, cells.index)).isna()
    if not is_named.any() or is_unmeasured[is_named].mean() < 0.5:
        return ""
    return (
        f"{is_named.sum():,} rows have a value under {header!r} and seem to be detections, which see "
        f"only tagged fish. To set them aside, add `event={header}` to `tag_events_columns`, and set "
        f"`tag_events_recode: {header}=other as detection`."
    )


def _fates(captures: pd.DataFrame) -> pd.DataFrame:
    """What befell each capture, beside what is usual for that year."""
    fish = pd.factorize(captures.tag)[0]
    year = captures.date.dt.year
    dates = captures.date.groupby(fish)
    is_at_large = captures.get("tagged", True) & (captures.get("removed", 0) != 1)
    fates = pd.DataFrame(
        {
            "returned": year < dates.transform("max").dt.year,
            "new": captures.date == dates.transform("min"),
            "unmeasured": captures.get("length_cm", pd.Series(np.nan, captures.index)).isna(),
        }
    ).astype(float)
    fates["returned"] = fates.returned.where(pd.Series(is_at_large, captures.index))
    usual = fates.groupby(year).transform("mean").where(fates.notna())
    return fates.join(usual.add_prefix("expected_")).assign(rows=1)


def _foretells(cells: pd.Series, header: str, fates: pd.DataFrame) -> str:
    """A code in any language shows what it means by the fish that bear it."""
    distinct = levels(cells)
    if not distinct:
        return ""
    by_code = fates.groupby(cells.to_numpy()).sum()
    for code, of_code in by_code.iterrows():
        others = by_code.drop(code).sum()
        marked = f"{of_code.rows:,.0f} rows have {code or 'a blank'!r} under {header!r}"
        recode = f"`tag_events_recode: {header}={code or 'blank'} as"
        if of_code.expected_returned >= _LEAST_EXPECTED and not of_code.returned:
            return (
                f"{marked}, and none of those fish is ever caught again, where "
                f"{of_code.expected_returned:.0f} are expected. If they were killed, add "
                f"`removed={header}` to `tag_events_columns`, and set {recode} 1, other as 0`."
            )
        are_all_known = of_code.expected_new >= _LEAST_EXPECTED and of_code.new <= of_code.rows / 50
        are_unhandled = of_code.unmeasured > 0.9 * of_code.rows
        # A column that only says "recapture" leaves no recapture among the other rows.
        if are_all_known and are_unhandled and others.new < 0.95 * others.rows:
            return (
                f"{marked}. Those fish have tags already and no length, as in detections. If they "
                f"are that, add `event={header}` to `tag_events_columns`, and set {recode} detection, "
                "other as capture`."
            )
    return ""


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
    elif re.search("gear|method", squeeze(header)):
        reading.notes.append(f"{held}. Their catches are pooled, as if from one gear.")
    elif re.search("fate|disposition", squeeze(header)):
        reading.notes.append(f"{held}, and is not used: `removed` says which fish were killed.")
