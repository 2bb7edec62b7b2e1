"""Open a table in any supported format as rows of text cells."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import _books, _fixed_width
from sturgeon_core.inputs._books import HEAD_ROWS, MAX_ROWS, Book, Rows, frame_rows
from sturgeon_core.inputs.text import decode

__all__ = [
    "HEAD_ROWS",
    "MAX_BYTES",
    "MAX_ROWS",
    "Rows",
    "frame_rows",
    "has_sheets",
    "read_bytes",
    "readings",
    "sheets",
]

MAX_BYTES = 1_000_000_000
_NOT_READ = (".xls", ".xlsb", ".ods", ".numbers", ".mdb", ".accdb", ".dbf", ".sav", ".sas7bdat")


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
    return path.suffix.lower() in _books.EXCEL + _books.R


def readings(
    path: Path, content: bytes, sheet: str | None, notes: list[str]
) -> Iterator[tuple[Rows, str]]:
    """Each way to split the file into cells, with its delimiter ("" for Excel and R files)."""
    suffix = path.suffix.lower()
    if suffix in _NOT_READ:
        raise InputError(f"{path.name}: {suffix} files are not read. Save it as .xlsx or CSV.")
    if has_sheets(path):
        yield from ((grid, "") for grid in sheets(path, content, sheet, notes).values())
        return
    if sheet is not None:
        raise InputError(f"{path.name} is a text file, so it has no sheet {sheet!r}.")
    if content.startswith(b"PK\x03\x04"):
        if b"xl/workbook.xml" in content:
            raise InputError(f"{path.name} is an Excel workbook. Rename it to end in .xlsx.")
        raise InputError(f"{path.name} is no text file. Open it, and save it as .xlsx or CSV.")
    text = decode(content, path.name, notes)
    _books.check_length(path, max(text.count("\n"), text.count("\r")), MAX_ROWS)
    ruled = _fixed_width.ruled(text, HEAD_ROWS)
    if ruled:
        yield ruled, ""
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
        aligned = _fixed_width.aligned(text, HEAD_ROWS) if delimiter == "\x1f" else None
        if aligned:
            yield aligned, " "


def _open_quote(grid: Rows, delimiter: str) -> int:
    """The row with a cell that has swallowed whole rows, if there is one."""
    marks = max(map(len, grid[:HEAD_ROWS])) - 1
    for number, row in enumerate(grid, 1):
        for cell in row:
            lines = cell.splitlines()[1:] if "\n" in cell or "\r" in cell else []
            if marks and lines and all(line.count(delimiter) == marks for line in lines[:2]):
                return number
    return 0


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
    book = Book(path, content, time_zone, notes)
    suited = [name for name, head in book.heads.items() if suits(head)]
    return book.grids(book.choose(wanted, suited), percents)
