"""The one reader for every table that a user gives."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import capture_files, cells, formats, headers, table_rules
from sturgeon_core.inputs.schemas import SCHEMAS, Column
from sturgeon_core.inputs.text import decode, listed, rows, suggestion

_HEADER_SEARCH_ROWS = 30
_NOT_DATA = re.compile(r"#(\s|$|#)|\s*(grand )?(totals?|sum|mean|average):?\s*$", re.IGNORECASE)
_LARGEST_USUAL_MEDIAN_CM = 300


@dataclass(frozen=True)
class ReadOptions:
    """What a file cannot say about itself."""

    sheet: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    decimal_mark: str | None = None
    date_order: str | None = None
    mark_groups: int | None = None


@dataclass(frozen=True)
class Table:
    """Checked values in the schema's names and units, indexed by row number in the file."""

    frame: pd.DataFrame
    notes: list[str]
    sha256: str


def read_table(
    kind: str, path: str | Path | pd.DataFrame, options: ReadOptions | None = None
) -> Table:
    """Read a CSV, TSV, Excel, R or MARK file, or a data frame, as a `kind` such as `fish_table`.

    Raises `InputError` with every problem found. What was left out or assumed is in `notes`.
    """
    options = options or ReadOptions()
    file_notes: list[str] = []
    notes: list[str] = []
    if isinstance(path, pd.DataFrame):
        grid = formats.frame_rows(path.reset_index() if any(path.index.names) else path)
        path, content, readings = Path(f"`{kind}`"), repr(grid).encode(), iter([(grid, "")])
    else:
        path, content = Path(path), formats.read_bytes(Path(path))
        readings = formats.readings(path, content, options.sheet, file_notes)
    is_mark = kind == "tag_events" and path.suffix.lower() == ".inp"
    text = decode(content, path.name, file_notes) if is_mark else ""
    try:
        if is_mark:
            frame = capture_files.from_mark(text, options.mark_groups, notes)
        else:
            frame = _read(kind, readings, options, notes)
        frame = table_rules.apply(kind, frame, notes)
    except InputError as error:
        named = (p if p.startswith(path.name) else f"{path.name}: {p}" for p in error.problems)
        raise InputError(*named) from None
    file_notes += [f"{path.name}: {note}" for note in notes]
    return Table(frame, file_notes, hashlib.sha256(content).hexdigest())


def _read(
    kind: str, readings: Iterator[tuple[formats.Rows, str]], options: ReadOptions, notes: list[str]
) -> pd.DataFrame:
    schema = SCHEMAS[kind]
    known = [column.name for column in schema] + ["ch", "count"] * (kind == "tag_events")
    for name in options.columns.keys() - known:
        raise InputError(
            f"the mapping names `{name}`, no column of {kind}. {suggestion(name, known)}"
        )
    wanted = [c.name for c in schema if c.required or c.name in options.columns]
    nearest: tuple[int, list[str], list[str]] = (-1, [], wanted)
    for grid, delimiter in readings:
        for number, header in enumerate(grid[:_HEADER_SEARCH_ROWS]):
            matches = headers.match_columns(header, schema, options.columns)
            missing = [name for name in wanted if name not in matches]
            if not missing and (len(header) > 1 or not _is_split(header, delimiter, grid, number)):
                body = _body(grid, number, notes)
                return _parse(kind, body, header, matches, delimiter, options, notes)
            if kind == "tag_events" and capture_files.is_header(header, options.columns):
                body = _body(grid, number, notes)
                return capture_files.from_columns(body, header, options.columns, notes)
            score = 100 * len(matches) + min(sum(bool(cell.strip()) for cell in header), 99)
            nearest = max(nearest, (score, header, missing), key=lambda item: item[0])
    _, header, missing = nearest
    if not any(header):
        raise InputError("the file is empty.")
    raise InputError(
        *(
            f"no column {options.columns.get(name, name)!r} among {listed(map(repr, header))}."
            f"{headers.hint(header, name)} Rename a column, or map it: "
            f"`{kind}_columns: {name}=YOUR HEADER`."
            for name in missing
        )
    )


def _is_split(header: list[str], delimiter: str, grid: formats.Rows, number: int) -> bool:
    """Whether a delimiter cuts the cells under a one-column header, as decimal commas would."""
    return delimiter == "," and any(len(row) > len(header) for row in grid[number + 1 :])


def _body(grid: formats.Rows, header_row: int, notes: list[str]) -> pd.DataFrame:
    """The tidied cells under the header, without blank rows."""
    header = grid[header_row]
    width = len(header)
    numbered = [
        (number, row)
        for number, row in enumerate(grid[header_row + 1 :], header_row + 2)
        if "".join(row).strip()
    ]
    skipped = {n for n, row in numbered if row == header or _NOT_DATA.match(row[0])}
    if skipped:
        notes.append(
            f"{rows(sorted(skipped))} left out: a comment, a total or a repeat of the header."
        )
        numbered = [(number, row) for number, row in numbered if number not in skipped]
    if not numbered:
        raise InputError("there are no rows under the header.")
    # R's write.table gives row names no header, so every row has one cell more, all different.
    if all(len(row) == width + 1 for _, row in numbered) and any(row[-1] for _, row in numbered):
        names = [row[0] for _, row in numbered]
        if names == [str(i + 1) for i in range(len(names))]:
            numbered = [(number, row[1:]) for number, row in numbered]
    if long := [number for number, row in numbered if "".join(row[width:]).strip()]:
        raise InputError(
            f"{rows(long)}: more cells than the header has. Put quotes around any value "
            "that holds the delimiter."
        )
    body = pd.DataFrame(
        [row for _, row in numbered], [number for number, _ in numbered], dtype=object
    )
    body = body.reindex(columns=range(width)).fillna("")
    return body.apply(lambda c: c.map({cell: cells.tidy(cell) for cell in c.unique()}))


def _parse(
    kind: str,
    body: pd.DataFrame,
    header: list[str],
    matches: dict[str, headers.Match],
    delimiter: str,
    options: ReadOptions,
    notes: list[str],
) -> pd.DataFrame:
    columns = [column for column in SCHEMAS[kind] if column.name in matches]
    if kind == "fin_rays":
        for position, text in enumerate(header):
            if ring := re.fullmatch(r"(?:anu|annulus|rad)(\d+)", headers.squeeze(text)):
                columns.append(Column(f"annulus_{int(ring[1])}", empty="allowed"))
                matches[columns[-1].name] = headers.Match(position, None)
    text_of = {name: body[m.position].rename(header[m.position]) for name, m in matches.items()}
    frame = pd.DataFrame(index=body.index)
    if kind == "catch_at_age":
        frame["plus_group"] = text_of["age"].str.endswith("+")
        text_of["age"] = text_of["age"].str.removesuffix("+")
    numeric = [text_of[c.name] for c in columns if c.kind in ("number", "whole")]
    decimal = options.decimal_mark or cells.decimal_mark(numeric, delimiter)
    problems, left_out = [], pd.Series(False, body.index)
    for column in columns:
        text = text_of[column.name]
        empty = text == ""
        if empty.all() and not column.required:
            continue
        try:
            frame[column.name] = _values(text, column, matches[column.name], decimal, options)
            if column.empty == "error":
                cells.refuse(text, empty, "is empty, and no value is assumed. Fill it in.")
        except InputError as error:
            problems += error.problems
        if column.empty == "leave out" and empty.any():
            notes.append(f"{rows(text.index[empty])} left out: no value under {text.name!r}.")
            left_out |= empty
    if problems or left_out.all():
        raise InputError(*problems or ["no row is complete."])
    if kind == "catch_history" and not {"catch_kg", "catch_number"} & set(frame):
        raise InputError(
            f"no catch column among {listed(map(repr, header))}.{headers.hint(header, 'catch_kg')} "
            "Name it `catch_kg` or `catch_number`, or map it: "
            "`catch_history_columns: catch_kg=YOUR HEADER (t)`."
        )
    return frame[~left_out]


def _values(
    text: pd.Series, column: Column, match: headers.Match, decimal: str, options: ReadOptions
) -> pd.Series:
    if column.kind == "text":
        return text.astype(object)
    if column.kind == "date":
        return cells.dates(text, options.date_order)
    if column.kind == "flag":
        return cells.flags(text)
    if "%" in column.units:
        text = text.str.removesuffix("%").str.strip()
    values = cells.numbers(text, decimal) * (match.factor or 1)
    if column.name == "length_cm" and match.factor is None:
        unlikely = values.notna().any() and values.median() > _LARGEST_USUAL_MEDIAN_CM
        reason = "looks like millimetres. Give the unit in the header or mapping, as `FL (mm)`."
        cells.refuse(text, unlikely & (values > _LARGEST_USUAL_MEDIAN_CM), reason)
    allowed = (
        f"{column.low:g} or more" if column.high == np.inf else f"{column.low:g} to {column.high:g}"
    )
    outside = (values < column.low) | (values > column.high)
    cells.refuse(text, outside, f"is out of range: `{column.name}` is {allowed}.")
    if column.kind == "whole":
        cells.refuse(text, values % 1 > 0, "is not a whole number.")
        return values if values.isna().any() else values.astype(int)
    return values.round(10)  # 1015 mm is 101.5 cm exactly, which matters at a class boundary
