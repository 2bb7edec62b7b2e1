"""Turn columns of text into numbers and dates, refusing what is ambiguous.

Each column is a Series named for its header and indexed by row number in the file.
"""

import contextlib
import re

import numpy as np
import pandas as pd
from dateutil import parser as date_parser

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.text import rows

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", ".", "-", "--", "–", "—", "<na>"}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_NUMERIC_DATE = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4}|\d{2})(?![\d:])")
_ISO_DATE = re.compile(r"(19|20)\d\d-\d\d-\d\d($|[T ])")
_FLAGS = dict.fromkeys(["1", "1.0", "true", "t", "yes", "y"], 1.0)
_FLAGS |= dict.fromkeys(["0", "0.0", "false", "f", "no", "n"], 0.0)


def tidy(cell: str) -> str:
    """Trim a cell and undo a spreadsheet's text guard; every spelling of missing becomes ""."""
    cell = cell.strip().strip("\u200b\ufeff")
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    return "" if cell.lower() in _MISSING else cell.removeprefix("'")


def refuse(column: pd.Series, wrong: pd.Series, reason: str) -> None:
    """Raise for the cells marked wrong, quoting the first."""
    if wrong.any():
        found = column[wrong]
        raise InputError(f"{rows(found.index)}, column {column.name!r}: {found.iloc[0]!r} {reason}")


def decimal_mark(columns: list[pd.Series], delimiter: str) -> str:
    """The decimal mark that the table's numbers show. `1,234` alone shows nothing."""
    shown, undecided = set(), []
    for column in columns:
        for cell in column.unique():
            marks = re.findall(r"[.,]", cell)
            if _EITHER.fullmatch(cell):
                undecided.append((column, cell))
            elif marks and re.fullmatch(r"[-+\d.,\s'eE]+", cell):
                repeated = marks.count(marks[-1]) > 1
                shown.add({".": ",", ",": "."}[marks[-1]] if repeated else marks[-1])
    if len(shown) == 1:
        return shown.pop()
    for column, cell in undecided:
        if delimiter == ";" or (delimiter not in (",", "") and "," in cell):
            remedy = "may hold a decimal mark or a thousands separator. Set `decimal_mark`."
            refuse(column, column == cell, remedy)
    return "."


def numbers(column: pd.Series, decimal: str) -> pd.Series:
    """Floats, with NaN where the cell is empty."""
    grouping = "," if decimal == "." else "."
    grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([{decimal}]\d*)?")
    plain = re.compile(rf"[+-]?(\d+[{decimal}]?\d*|[{decimal}]\d+)([eE][+-]?\d+)?")

    def parse(cell: str) -> float:
        cell = _SPACED.sub("", cell).replace("−", "-")
        if grouped.fullmatch(cell):
            cell = cell.replace(grouping, "")
        return float(cell.replace(decimal, ".")) if plain.fullmatch(cell) else np.nan

    values = column.map({cell: parse(cell) for cell in column.unique()}).astype(float)
    reason = f"is not a number with {decimal!r} as its decimal mark. Correct it."
    refuse(column, ~np.isfinite(values) & (column != ""), reason)
    return values


def flags(column: pd.Series) -> pd.Series:
    """1 for yes, 0 for no, NaN where the cell is empty."""
    values = column.str.lower().map(_FLAGS).astype(float)
    refuse(column, values.isna() & (column != ""), "is not yes or no. Use 1 or 0.")
    return values


def dates(column: pd.Series, order: str | None) -> pd.Series:
    """Dates in any usual spelling. A bare year stands for the middle of that year."""
    cells = [cell for cell in column.unique() if cell]
    day_first = _day_first(column, cells, order)

    def parse(cell: str) -> pd.Timestamp:
        if _ISO_DATE.match(cell):  # much the commonest, and much the quickest
            with contextlib.suppress(ValueError):
                return pd.Timestamp(cell[:10])
        if re.fullmatch(r"\d{4}(\.0)?", cell):
            cell = f"{cell[:4]}-07-01"
        elif re.fullmatch(r"\d{5}(\.\d+)?", cell):  # a spreadsheet's count of days
            return pd.Timestamp("1899-12-30") + pd.Timedelta(days=int(float(cell)))
        numeric = _NUMERIC_DATE.match(cell)
        if numeric and int(numeric[2 if day_first else 1]) > 12:
            return pd.NaT  # dateutil would swap day and month for this cell alone
        swap = bool(numeric) and day_first
        try:
            # Two defaults agree only when the cell itself gives year and month.
            one, other = (
                date_parser.parse(cell, default=default, dayfirst=swap, ignoretz=True)
                for default in (pd.Timestamp(2000, 1, 1), pd.Timestamp(2004, 3, 1))
            )
        except (ValueError, OverflowError):
            return pd.NaT
        if one != other or not 1700 <= one.year <= 2200:
            return pd.NaT
        # A survey cannot be in the future, so a two-digit year that seems to be is last century's.
        future = one.year > pd.Timestamp.now().year and str(one.year) not in cell
        return pd.Timestamp(one.year - 100 * future, one.month, one.day)

    values = pd.to_datetime(column.map({"": pd.NaT} | {cell: parse(cell) for cell in cells}))
    refuse(column, values.isna() & (column != ""), "is not a date. Write it as 2001-06-30.")
    return values


def _day_first(column: pd.Series, cells: list[str], order: str | None) -> bool:
    if order is not None:
        return order == "day_first"
    found = [match for cell in cells if (match := _NUMERIC_DATE.match(cell))]
    if any(int(match[1]) > 12 for match in found):
        return True
    unclear = [match.string for match in found if int(match[1]) != int(match[2])]
    if unclear and not any(int(match[2]) > 12 for match in found):
        remedy = "could be day first or month first. Set `date_order` to day_first or month_first."
        refuse(column, column == unclear[0], remedy)
    return False
