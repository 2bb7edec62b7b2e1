"""The one reader for every table that a user gives: a pipeline of named stages."""

import contextlib
import gc
import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import (
    _captures,
    _effort,
    _events,
    _history_columns,
    _other_events,
    _part_names,
    _sheets,
    _telemetry,
    _unused,
    _wide_lengths,
    completion,
    doubts,
    formats,
    labels,
    layout,
    mark_files,
    option_rules,
    recapture_columns,
    selection,
    table_rules,
    tag_codes,
    values,
)
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import ReadError, Reading, ReadOptions
from sturgeon_core.inputs.schemas import SCHEMAS, missing
from sturgeon_core.inputs.table_paths import files_of
from sturgeon_core.inputs.text import decode, suggestion

__all__ = ["ReadOptions", "Table", "read_table"]

_IMPERIAL = {"in", "inch", "inches", "lb", "lbs", "pounds"}
_Source: TypeAlias = str | Path | Sequence[str | Path] | pd.DataFrame


@dataclass(frozen=True)
class Table:
    """Checked values in the schema's names and units, indexed by row number in the file.

    Of `tag_events`, `frame` has the captures, and `other_events` any releases, detections and fish
    found dead.
    """

    frame: pd.DataFrame
    notes: list[str]
    sha256: str
    reading: Reading = field(default_factory=Reading, repr=False, compare=False)
    other_events: pd.DataFrame | None = field(default=None, repr=False, compare=False)


def read_table(kind: str, path: _Source, options: ReadOptions | None = None) -> Table:
    """Read CSV, TSV, Excel, R or MARK files, or a data frame, as a `kind` such as `fish_table`.

    Several files are stacked. Raises `InputError` with every problem found. What was left out or
    assumed is in `notes`, and the whole account in `reading`.
    """
    reading = Reading(f"`{kind}`", options or ReadOptions())
    digests: list[str] = []
    parts, frame = [], pd.DataFrame()
    other_events = None
    with reading.carry_on(), _without_garbage_collection():
        _check_mapping(kind, reading.options)
        parts = _open(kind, path, reading, digests)
        chosen = selection.apply(kind, parts, reading)
        if kind == "tag_events":
            chosen = [each for part in chosen for each in recapture_columns.split(part, reading)]
        if kind in ("fish_table", "length_frequencies"):
            chosen = [_wide_lengths.by_year(kind, part, reading) for part in chosen]
        frame = _stack(kind, chosen, reading)
        if kind == "options":
            option_rules.examine(frame, chosen, reading)
        frame, other_events = _checked(kind, frame, chosen, reading)
    for remark in reading.to_check:
        for part in parts:
            reading.cells |= layout.quoted(part, remark.rows)
    if reading.problems:
        raise ReadError(*reading.named(reading.problems), reading=reading)
    digest = digests[0] if len(digests) == 1 else _sha256(" ".join(digests).encode())
    return Table(frame, reading.named(reading.notes), digest, reading, other_events)


def _checked(
    kind: str, frame: pd.DataFrame, parts: list[Part], reading: Reading
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The stages that see the whole table. Returns it, and any events that are no captures."""
    if "count" in frame and kind != "length_frequencies":
        frame = reading.leave_out(frame, frame["count"] == 0, "a count of 0.")
    frame = frame.copy()
    labels.unify(frame, reading.notes)
    as_typed = frame
    others = frame.iloc[:0]
    if "ch" in frame:
        frame = _events.read(frame, reading)
        frame = _captures.in_histories(frame, reading)
        frame = _unused.examine(frame, reading)
    elif len(frame):
        frame = completion.derive(kind, frame, reading)
        frame = tag_codes.identify(frame, reading)
        frame = _events.read(frame, reading)
        frame, others = _captures.split(frame, reading)
        tag_codes.note_untagged(frame, reading)
        frame = _unused.examine(frame, reading)
        frame = doubts.examine(kind, frame, reading)
    if frame.empty and not reading.problems:
        raise InputError("no row is complete.")
    if len(frame) and ("ch" in frame or not missing(kind, frame)):
        faulty = {label for remark in reading.having("fault") for label in remark.rows}
        frame = table_rules.apply(kind, frame, reading.notes, faulty)
    if "tag" in frame:
        frame["tag"] = frame.tag.astype(object)
    if kind == "survey_effort" and not reading.problems:
        frame = _effort.summed(frame, reading)
    other_events = None
    if len(others):
        others = _telemetry.set_aside(others, frame, as_typed, parts, reading)
        other_events = _other_events.usable(others, frame, reading)
    return completion.expand(kind, frame, reading), other_events


def _check_mapping(kind: str, options: ReadOptions) -> None:
    known = [column.name for column in SCHEMAS[kind]] + ["ch"] * (kind == "tag_events")
    if unknown := sorted(options.columns.keys() - known):
        raise InputError(
            *(
                f"the mapping names `{n}`, no column of {kind}. {suggestion(n, known)}"
                for n in unknown
            )
        )


@contextlib.contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Sweeping a million rows again and again, as they are made, doubles the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _open(kind: str, source: _Source, reading: Reading, digests: list[str]) -> list[Part]:
    """The header and rows of each file, or of each sheet that is wanted."""
    if isinstance(source, pd.DataFrame):
        grid = formats.frame_rows(source.reset_index() if any(source.index.names) else source)
        digests.append(_sha256(repr(grid).encode()))
        reading.sources = ["a data frame"]
        return [layout.find(kind, reading.name, [(grid, "")], reading)]
    paths, options, parts = files_of(source), reading.options, []
    reading.is_stack = len(paths) > 1
    if len(paths) == 1:
        reading.name = paths[0].name
    for path in paths:
        with reading.carry_on(f"{path.name}: " * (len(paths) > 1)):
            content = formats.read_bytes(path)
            if _sha256(content) in digests:
                raise InputError("the same file is listed twice, perhaps under another name.")
            digests.append(_sha256(content))
            is_twin = sum(other.name == path.name for other in paths) > 1
            name = f"{path.parent.name}/{path.name}" if is_twin else path.name
            if kind == "tag_events" and path.suffix.lower() == ".inp":
                if reading.is_stack:
                    raise InputError(
                        "MARK files cannot be stacked. Join them as groups of one file."
                    )
                parts.append(_mark(name, decode(content, name, reading.notes), reading))
            elif formats.has_sheets(path):
                parts += _sheets.parts(kind, path, name, content, reading)
            else:
                sheet = str(options.sheet) if options.sheet and not reading.is_stack else None
                ways = formats.readings(path, content, sheet, reading.notes)
                parts.append(
                    layout.find(kind, name, ways, reading, f" of {name}" * reading.is_stack)
                )
    reading.sources = [part.name for part in parts]
    return parts


def _mark(name: str, text: str, reading: Reading) -> Part:
    found = mark_files.records(text, reading.options.mark_groups, reading.notes)
    reading.rows += len(found)
    return Part(name, list(found), found.set_axis(range(3), axis=1))


def _stack(kind: str, parts: list[Part], reading: Reading) -> pd.DataFrame:
    """Each part's values, one under another."""
    frames = []
    for part in parts:
        place = f"{part.name}: " * reading.is_stack
        with reading.carry_on(place):
            if layout.holds_histories(kind, part.header, reading.options):
                frames.append(_history_columns.parse(part, reading))
            else:
                part = _part_names.as_columns(kind, part, reading)
                frames.append(values.parse(kind, part, reading, place))
    if len(frames) < 2:
        return frames[0] if frames else pd.DataFrame()
    if any("ch" in frame for frame in frames):
        raise InputError("capture histories cannot be stacked. Join them as groups of one file.")
    stacked, mapping = pd.concat(tag_codes.aligned(frames)), reading.options.columns
    for column in SCHEMAS[kind]:
        name, pairs = column.name, zip(parts, frames, strict=False)
        lacking = ", ".join(part.name for part, frame in pairs if name not in frame)
        is_merged = column.may_repeat or (kind == "tag_events" and name in values.DATE_PARTS)
        if name in stacked and lacking and name != "total_length_cm":
            say = reading.problems if column.empty == "error" else reading.notes
            say.append(f"no `{name}` is read from {lacking}, unlike the rest.")
        elif name in mapping and name not in stacked and not is_merged:
            reading.problems.append(f"no part has the column {mapping[name]!r}.")
        units = {feed.unit for feed in reading.feeds if feed.column == name}
        if units & _IMPERIAL and any("assumed" in unit for unit in units):
            reading.problems.append(
                f"`{name}` is in {min(units & _IMPERIAL)} in one part, and has no unit in another. "
                "Give it in each header."
            )
    texts = {name for frame in frames for name in frame if frame[name].dtype == object}
    return stacked.fillna(dict.fromkeys(texts, ""))
