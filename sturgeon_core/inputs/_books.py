"""An Excel workbook or an R file, as named tables of text cells."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import r_files
from sturgeon_core.inputs.workbooks import Workbook

MAX_ROWS = 5_000_000
HEAD_ROWS = 30  # within which a header must lie
EXCEL = (".xlsx", ".xlsm")
R = (".rda", ".rdata", ".rds")

Rows = list[list[str]]


class Book:
    """`heads` has the first rows of each sheet or data frame. `epoch` is that of its day numbers."""

    def __init__(self, path: Path, content: bytes, time_zone: str | None, notes: list[str]) -> None:
        self._path = path
        self._notes = notes
        self._is_excel = path.suffix.lower() in EXCEL
        self._hidden: list[str] = []
        self.epoch = "r"
        with self._as_damage():
            if self._is_excel:
                self._workbook = book = Workbook(content)
                self.heads = {name: _texts(book.head(name, HEAD_ROWS + 1)) for name in book.names}
                self._hidden = book.hidden
                self.epoch = book.epoch
            else:
                self._frames = frames = r_files.frames(path, content, time_zone, notes)
                self.heads = {name: frame_rows(frame.head(1)) for name, frame in frames.items()}

    def named(self, wanted: str | Sequence[str] | None) -> list[str]:
        """The tables that the user names; none if they name none, or any that is not here."""
        known = {name.strip().casefold(): name for name in self.heads}
        asked = _plain_names(wanted)
        if len(asked) == 1 and asked[0] not in known:
            asked = _plain_names(re.split("[;,]", asked[0]))
        return [known[name] for name in dict.fromkeys(asked)] if set(asked) <= known.keys() else []

    def choose(self, wanted: str | Sequence[str] | None, suited: list[str]) -> list[str]:
        """Those that are `wanted`; or the `suited` ones, if that is "all" or there is only one."""
        named = self.named(wanted)
        if named:
            return named
        if len(self.heads) == 1:
            suited = list(self.heads)
        names = [name for name in suited if name not in self._hidden] or suited
        asked = _plain_names(wanted)
        if not names or not (asked == ["all"] or (not asked and len(names) == 1)):
            raise InputError(
                f"{self._path.name} holds {', '.join(map(repr, self.heads)) or 'no table'}. Name the "
                "one to read with the table's `_sheet` parameter, as `fish_table_sheet` or "
                "`options_sheet`. To stack several, list them or write `all`."
            )
        self._note("passed over, as not holding this table", self.heads.keys() - suited)
        self._note("passed over, as hidden; to read one, name it", set(suited) - set(names))
        self._note("read, though hidden", set(names) & set(self._hidden))
        return names

    def _note(self, what: str, names: set[str]) -> None:
        if names:
            in_order = (repr(name) for name in self.heads if name in names)
            self._notes.append(f"{what}: {', '.join(in_order)}.")

    def grids(self, names: list[str], percents: bool = False) -> dict[str, Rows]:
        """All the rows of each. `percents` are read as they are shown."""
        with self._as_damage():
            if self._is_excel:
                grids = {n: _texts(self._workbook.rows(n, self._notes, percents)) for n in names}
            else:
                grids = {name: frame_rows(self._frames[name]) for name in names}
        check_length(self._path, sum(map(len, grids.values())))
        return grids

    @contextlib.contextmanager
    def _as_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # each library has its own exceptions for a damaged file
            raise InputError(
                f"{self._path.name} cannot be opened as a {self._path.suffix} file ({error}). "
                "Save it as CSV."
            ) from None


def _plain_names(wanted: str | Sequence[str] | None) -> list[str]:
    names = [wanted] if isinstance(wanted, str) else wanted or []
    return [name.strip().casefold() for name in names]


def check_length(path: Path, rows: int, most: int = MAX_ROWS) -> None:
    """Refuse a file that has too many."""
    if rows > most + 1:
        raise InputError(f"{path.name} has {rows:,} rows; the limit is {most:,}. Split it.")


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
