"""Open a table in any supported format as rows of text cells."""

import csv
import io
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.text import decode

MAX_ROWS = 5_000_000
MAX_BYTES = 1_000_000_000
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


def readings(
    path: Path, content: bytes, sheet: str | None, notes: list[str]
) -> Iterator[tuple[Rows, str]]:
    """Each way to split the file into cells, with its delimiter ("" for Excel and R files)."""
    suffix = path.suffix.lower()
    if suffix in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path.name}: {suffix} files are not read. Save it as .xlsx or CSV.")
    if suffix in _EXCEL or suffix in _R:
        yield _stored_rows(path, content, sheet), ""
        return
    if sheet is not None:
        raise InputError(f"{path.name} is a text file, so it has no sheet {sheet!r}.")
    if content.startswith(b"PK\x03\x04"):
        raise InputError(f"{path.name} looks like an Excel workbook. Rename it to end in .xlsx.")
    text = decode(content, path.name, notes)
    _check_length(path, max(text.count("\n"), text.count("\r")))
    head = text[: 2**16]
    # A one-column file has no delimiter; the last reading keeps its decimal commas whole.
    present = [mark for mark in "\t;,|" if mark in head]
    for delimiter in [*sorted(present, key=lambda mark: -_fields(head, mark)), "\x1f"]:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            yield list(reader), delimiter
        except csv.Error as error:
            raise InputError(
                f"{path.name}, row {reader.line_num}: {error}. Look for an unclosed quote."
            ) from None


def _fields(head: str, mark: str) -> int:
    """How many of the first lines a delimiter splits: a true one splits them all."""
    return sum(mark in line for line in head.splitlines()[:200])


def _check_length(path: Path, rows: int) -> None:
    if rows > MAX_ROWS + 1:
        raise InputError(f"{path.name} has {rows:,} rows; the limit is {MAX_ROWS:,}. Split it.")


def _stored_rows(path: Path, content: bytes, sheet: str | None) -> Rows:
    try:
        if path.suffix.lower() in _EXCEL:
            return _excel_rows(path, content, sheet)
        return _r_rows(path, sheet)
    except InputError:
        raise
    except Exception as error:  # each library has its own exceptions for a damaged file
        raise InputError(
            f"{path.name} cannot be opened as a {path.suffix} file ({error}). Save it as CSV."
        ) from None


def _choose(path: Path, names: list[str], sheet: str | None) -> str:
    if sheet is None and len(names) == 1:
        return names[0]
    for name in names:
        if sheet is not None and name.strip().casefold() == sheet.strip().casefold():
            return name
    raise InputError(
        f"{path.name} holds {', '.join(map(repr, names)) or 'no table'}. Name the one to read "
        "with the table's `_sheet` parameter, such as `fish_table_sheet`."
    )


def _excel_rows(path: Path, content: bytes, sheet: str | None) -> Rows:
    with pd.ExcelFile(io.BytesIO(content), engine="openpyxl") as book:
        filled = [
            name for name in book.sheet_names if not pd.read_excel(book, name, nrows=50).empty
        ]
        frame = pd.read_excel(
            book, _choose(path, filled, sheet), header=None, dtype=object, na_filter=False
        )
    return [[_text(cell) for cell in row] for row in frame.to_numpy()]


def _r_rows(path: Path, sheet: str | None) -> Rows:
    import rdata  # slow to import, and rarely needed

    def dates(days: object, _: object) -> object:
        return pd.to_datetime(days, unit="D")

    def instants(seconds: object, attributes: Mapping) -> object:
        zone = str(next(iter(attributes.get("tzone", [""])))) or "UTC"
        return pd.to_datetime(seconds, unit="s", utc=True).tz_convert(zone).tz_localize(None)

    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": dates, "POSIXct": instants}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # tibbles fall back to data frames, as wanted
        if path.suffix.lower() == ".rds":
            objects = {path.stem: rdata.read_rds(path, constructor_dict=classes)}
        else:
            objects = rdata.read_rda(path, constructor_dict=classes)
    frames = {str(name): item for name, item in objects.items() if isinstance(item, pd.DataFrame)}
    frame = frames[_choose(path, list(frames), sheet)]
    _check_length(path, len(frame))
    return frame_rows(frame)


def frame_rows(frame: pd.DataFrame) -> Rows:
    """A data frame as a spreadsheet would hold it, with its header in the first row."""
    cells = frame.astype(object).to_numpy()
    return [list(map(str, frame.columns)), *([_text(cell) for cell in row] for row in cells)]


def _text(cell: object) -> str:
    if pd.isna(cell):
        return ""
    # Above 1e15 a number has lost digits; it keeps its exponent so that tag checks see that.
    if isinstance(cell, float | int) and abs(cell) >= 1e15:
        return f"{cell:E}"
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
