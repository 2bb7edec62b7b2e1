"""The survey's effort: one row for each year, gear and zone, spelt as in the tags."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import pandas as pd

from sturgeon_core import _reuse
from sturgeon_core.inputs import _leftovers, labels
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed
from sturgeon_core.wording import in_words

_LABELS = ["gear", "zone"]
_TOTAL = r"(?i)(grand |sub-? ?)?totals?"


def with_years(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Give each row a `year`, and keep `date` only if every row has one."""
    for name in frame.columns.intersection(_LABELS):
        frame = reading.leave_out(frame, frame[name].str.fullmatch(_TOTAL), "a total.")
    if not {"year", "date"} & set(frame):
        return frame
    year = frame.get("year", pd.Series(float("nan"), frame.index))
    if "date" in frame and frame.date.notna().all():
        differs = year.notna() & (year != frame.date.dt.year)
        reading.remark(
            "read", frame.index[differs], "the year is not the date's. The date is used."
        )
        year = frame.date.dt.year
    elif "date" in frame:
        undated = frame.index[frame.date.isna() & year.notna()]
        reading.remark("read", undated, "no date, so the whole table is read by its years.")
        year = year.fillna(frame.date.dt.year)
        frame = frame.drop(columns="date")
    if not reading.problems:  # a cell that could not be read has been named already
        reading.remark("fault", frame.index[year.isna()], "no year or date. Fill it in.")
    return frame.assign(year=year)


def summed(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Rows for single sets or trips, added up. Dated rows stay apart: a season may span New Year."""
    frame = frame.filter(["year", "date", *_LABELS, "effort"])
    frame = frame.astype({"year": int, "effort": float})
    if "gear" in frame and (frame.gear != "").any():
        reading.remark("read", frame.index[frame.gear == ""], "no gear.")
    keys = in_words(frame.columns.intersection(["year", *_LABELS]))
    if "date" in frame:
        reading.notes.append(
            f"the assessment sums the effort of the {len(frame):,} dates by {keys}."
        )
        return frame
    totals = _totals(frame)
    if len(totals) < len(frame):
        reading.notes.append(
            f"the effort of {len(frame):,} rows is summed by {keys}, which gives {len(totals):,}."
        )
    return totals


def _totals(frame: pd.DataFrame) -> pd.DataFrame:
    """Each total stands in the first of its rows."""
    keys = list(frame.columns.drop("effort"))
    total = frame.groupby(keys, dropna=False).effort.transform("sum")
    return frame.assign(effort=total).drop_duplicates(keys)


def beside_the_tags(tables: Mapping[str, Any]) -> dict[str, Any]:
    """The tables, with the effort's labels spelt as in the tags, and a note wherever they disagree."""
    effort = tables.get("survey_effort")
    captures = getattr(tables.get("tag_events"), "frame", None)
    if effort is None or not hasattr(effort, "frame"):
        return dict(tables)
    if captures is None or "date" not in captures:
        return dict(tables)
    frame, notes = _compared(effort.frame, captures)
    effort = replace(effort, frame=frame)
    for note in effort.reading.named(notes):
        effort = _leftovers.noted(effort, note, [])
    return {**tables, "survey_effort": effort}


@_reuse.shared
def _compared(effort: pd.DataFrame, captures: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    notes: list[str] = []
    for name in effort.columns.intersection(_LABELS):
        effort = _respelt(effort, name, _held(captures, name), notes)
        notes += _unmatched(name, _held(effort, name), _held(captures, name))
    gears = _held(captures, "gear")
    if "gear" not in effort and len(gears) > 1:
        notes.append(
            f"the effort has no `gear`, but `tag_events` has {_quoted(gears)}. Give each gear's "
            "effort in rows of its own, with a `gear` column."
        )
    if not set(effort.year) & set(captures.date.dt.year):
        notes.append(
            f"the effort is for {effort.year.min()} to {effort.year.max()}, when `tag_events` has "
            "no captures. Give the effort of the survey that caught those fish."
        )
    return effort, notes


def _held(frame: pd.DataFrame, name: str) -> list[str]:
    """The distinct labels of a column, if it is there."""
    return [label for label in frame[name].dropna().unique() if label] if name in frame else []


def _quoted(held: list[str]) -> str:
    return listed(map(repr, held))


def _respelt(effort: pd.DataFrame, name: str, of_tags: list[str], notes: list[str]) -> pd.DataFrame:
    spellings = {labels.run_together(label): label for label in of_tags}
    changes = {
        label: spellings[labels.run_together(label)]
        for label in _held(effort, name)
        if label not in of_tags and labels.run_together(label) in spellings
    }
    if not changes:
        return effort
    pairs = listed(f"{old!r} as {new!r}" for old, new in changes.items())
    notes.append(f"`{name}` reads {pairs}, which is the spelling in `tag_events`.")
    effort = effort.replace({name: changes})
    return effort if "date" in effort else _totals(effort)


def _unmatched(name: str, of_effort: list[str], of_tags: list[str]) -> Iterator[str]:
    if not of_tags:
        if len(of_effort) > 1:
            yield (
                f"the effort is by {name} ({_quoted(of_effort)}), but `tag_events` has no `{name}`. "
                f"Add that column, or map it: `tag_events_columns: {name}=YOUR HEADER`."
            )
        return
    without_captures = [label for label in of_effort if label not in of_tags]
    without_effort = [label for label in of_tags if label not in of_effort]
    if without_captures:
        stray = without_captures[0]
        # A code, such as GN, is like no name, and a wrong guess would swap two gears.
        near = [
            label for label in without_effort or of_tags if stray.casefold() in label.casefold()
        ]
        near += get_close_matches(stray, without_effort or of_tags, n=1)
        likeliest = near[0] if near else f"THAT {name.upper()}"
        yield (
            f"the {name} {_quoted(without_captures)} is not in `tag_events`, which has "
            f"{_quoted(of_tags)}. If it is one of those, translate it, as in "
            f"`survey_effort_recode: {name}={stray} as {likeliest}`."
        )
    if without_effort:
        yield (
            f"there is no effort for the {name} {_quoted(without_effort)} of `tag_events`. Add its "
            "rows if you have them, with the same spelling."
        )
