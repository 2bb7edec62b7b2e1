"""Open a table in any supported format as rows of text cells."""

import contextlib
import csv
import io
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import r_files
from sturgeon_core.inputs.text import decode
from sturgeon_core.inputs.workbooks import Workbook

MAX_ROWS = 5_000_000
MAX_BYTES = 1_000_000_000
HEAD_ROWS = 30  # within which a header must lie
_EXCEL = (".xlsx", ".xlsm")
_R = (".rda", ".rdata", ".rds")

Rows = list[list[str]]


def read_bytes(path: Path) -> bytes:
    """The file's content, or a message that says why it cannot be had."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path.name} is larger than the limit of {MAX_BYTES:,} bytes.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


def has_sheets(path: Path) -> bool:
    """Whether this is an Excel or R file, which may hold several tables."""
    return path.suffix.lower() in _EXCEL + _R


def readings(
    path: Path, content: bytes, sheet: str | None, notes: list[str]
) -> Iterator[tuple[Rows, str]]:
    """Each way to split the file into cells, with its delimiter ("" for Excel and R files)."""
    suffix = path.suffix.lower()
    if suffix in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path.name}: {suffix} files are not read. Save it as .xlsx or CSV.")
    if has_sheets(path):
        yield from ((grid, "") for grid in sheets(path, content, sheet, notes).values())
        return
    if sheet is not None:
        raise InputError(f"{path.name} is a text file, so it has no sheet {sheet!r}.")
    if content.startswith(b"PK\x03\x04"):
        raise InputError(f"{path.name} looks like an Excel workbook. Rename it to end in .xlsx.")
    text = decode(content, path.name, notes)
    _check_length(path, max(text.count("\n"), text.count("\r")))
    lines = text[: 2**16].splitlines()[:200]
    splits = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    # A true delimiter splits every line. A one-column file has none, and keeps its decimal commas.
    marks = [*sorted(filter(splits.get, splits), key=lambda mark: -splits[mark]), "\x1f"]
    for delimiter in marks + [" "] * all(" " in line for line in lines[:-1] if line):
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            grid = list(reader)
        except csv.Error as error:
            raise InputError(
                f"{path.name}, row {reader.line_num}: {error}. Look for an unclosed quote."
            ) from None
        if reader.line_num > len(grid) and (line := _open_quote(grid, delimiter)):
            raise InputError(f"{path.name}, row {line}: a quote is not closed. Remove or close it.")
        # R's write.table quotes the row names, and gives them no header.
        is_quoted = len(lines) > 1 and all(line.startswith('"') for line in lines[:-1] + lines[:2])
        if is_quoted and all(len(row) == len(grid[0]) + 1 for row in grid[1:] if row):
            grid[0].insert(0, "")
        yield grid, delimiter


def _open_quote(grid: Rows, delimiter: str) -> int:
    """The row with a cell that has swallowed whole rows, if there is one."""
    marks = max(map(len, grid[:HEAD_ROWS])) - 1
    for number, row in enumerate(grid, 1):
        for cell in row:
            lines = cell.splitlines()[1:] if "\n" in cell or "\r" in cell else []
            if marks and lines and all(line.count(delimiter) == marks for line in lines[:2]):
                return number
    return 0


def _check_length(path: Path, rows: int) -> None:
    if rows > MAX_ROWS + 1:
        raise InputError(f"{path.name} has {rows:,} rows; the limit is {MAX_ROWS:,}. Split it.")


def sheets(
    path: Path,
    content: bytes,
    wanted: str | Sequence[str] | None,
    notes: list[str],
    suits: Callable[[Rows], bool] = bool,
    time_zone: str | None = None,
    percents: bool = False,
) -> dict[str, Rows]:
    """The sheets or R objects `wanted`. By default that is the only one whose first rows suit."""
    with _as_damage(path):
        if path.suffix.lower() in _EXCEL:
            book = Workbook(content)
            heads = {name: _texts(book.head(name, HEAD_ROWS + 1)) for name in book.names}
        else:
            frames = r_files.frames(path, content, time_zone, notes)
            heads = {name: frame_rows(frame.head(1)) for name, frame in frames.items()}
    names = _choose(path, {name: suits(head) for name, head in heads.items()}, wanted, notes)
    with _as_damage(path):
        is_excel = path.suffix.lower() in _EXCEL
        grids = {
            n: _texts(book.rows(n, notes, percents)) if is_excel else frame_rows(frames[n])
            for n in names
        }
    _check_length(path, sum(map(len, grids.values())))
    return grids


@contextlib.contextmanager
def _as_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each library has its own exceptions for a damaged file
        raise InputError(
            f"{path.name} cannot be opened as a {path.suffix} file ({error}). Save it as CSV."
        ) from None


def _choose(
    path: Path, suited: dict[str, bool], wanted: str | Sequence[str] | None, notes: list[str]
) -> list[str]:
    known = {name.strip().casefold(): name for name in suited}
    asked = [wanted] if isinstance(wanted, str) else list(wanted or [])
    if len(asked) == 1 and asked[0].strip().casefold() not in known:
        asked = asked[0].replace(";", ",").split(",")
    asked = [name.strip().casefold() for name in asked]
    if asked and set(asked) <= known.keys():
        return [known[name] for name in dict.fromkeys(asked)]
    names = [name for name in suited if suited[name] or len(suited) == 1]
    if names and (asked == ["all"] or (not asked and len(names) == 1)):
        if others := [repr(name) for name in suited if name not in names]:
            notes.append(f"passed over, for lack of this table's columns: {', '.join(others)}.")
        return names
    raise InputError(
        f"{path.name} holds {', '.join(map(repr, suited)) or 'no table'}. Name the one to read "
        "with the table's `_sheet` parameter, as `fish_table_sheet` or `options_sheet`. To stack several, list "
        "them or write `all`."
    )


def frame_rows(frame: pd.DataFrame) -> Rows:
    """A data frame as a spreadsheet would hold it, with its header in the first row."""
    return [list(map(str, frame.columns)), *_texts(frame.astype(object).to_numpy())]


def _texts(grid: Sequence[Sequence[object]]) -> Rows:
    return [[cell if type(cell) is str else _text(cell) for cell in row] for row in grid]


def _text(cell: object) -> str:
    if pd.isna(cell) is True:
        return ""
    # Above 1e15 a number has lost digits; it keeps its exponent so that tag checks see that.
    if isinstance(cell, float | int) and abs(cell) >= 1e15:
        return f"{cell:E}"
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
