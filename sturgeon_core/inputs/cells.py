"""Turn columns of text into numbers and dates, refusing what is ambiguous.

Each column is a Series named for its header and indexed by row number in the file.
"""

import contextlib
import re
from collections.abc import Callable

import numpy as np
import pandas as pd
from dateutil import parser as date_parser

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.reading import ReadError, Remark
from sturgeon_core.inputs.text import listed, rows

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", ".", "-", "--", "–", "—", "<na>"}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_NUMERIC_DATE = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4}|\d{2})(?![\d:])")
_ISO_DATE = re.compile(r"(19|20)\d\d-\d\d-\d\d($|[T ])")
_CLOCK = re.compile(
    r"(?<=\d)[T, ]+\d{1,2}:\d\d(:[\d.]+)?\s*([AP]M)?\s*([A-Z]{1,4}|[+-][\d:]+)?$", re.IGNORECASE
)
_WITH_UNIT = re.compile(r"(.*\d)\s*([a-zA-Z]+|%|\"|″)\.?")
ROUNDED = re.compile(r"\d([.,]\d+)?[eE]\+\d+")
_FLAGS = dict.fromkeys(["1", "1.0", "true", "t", "yes", "y"], 1.0)
_FLAGS |= dict.fromkeys(["0", "0.0", "false", "f", "no", "n"], 0.0)


def by_value(column: pd.Series, convert: Callable[[str], object]) -> pd.Series:
    """Convert each distinct cell once."""
    codes, cells = pd.factorize(column.to_numpy(object))
    converted = np.fromiter(map(convert, cells), object, len(cells))
    return pd.Series(converted[codes], column.index, dtype=object, name=column.name)


def blank(column: pd.Series) -> pd.Series:
    """Which cells are empty. NumPy compares text several times as fast as pandas does."""
    return pd.Series(column.to_numpy(object) == "", column.index)


def tidy(cell: str) -> str:
    """Trim a cell and undo a spreadsheet's text guard; every spelling of missing becomes ""."""
    if cell[:1].isdigit() and cell[-1].isalnum():  # much the commonest
        return cell
    cell = cell.strip().strip("\u200b\ufeff")
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    return "" if cell.lower() in _MISSING else cell.removeprefix("'")


def refuse(column: pd.Series, wrong: pd.Series, reason: str) -> None:
    """Raise for the cells marked wrong, quoting the first few."""
    if wrong.any():
        found = column[np.asarray(wrong)]
        said = f"column {column.name!r}: {listed(map(repr, found.unique().tolist()), 3)} {reason}"
        raise ReadError(
            f"{rows(found.index)}, {said}", remarks=[Remark("fault", found.index, said)]
        )


def decimal_mark(columns: list[pd.Series], delimiter: str) -> str:
    """The decimal mark that the table's numbers show. `1,234` alone shows nothing."""
    shown, undecided = set(), []
    for column in columns:
        for cell in column.unique():
            cell = found[1] if (found := _WITH_UNIT.fullmatch(cell)) else cell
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
            refuse(column, column.str.startswith(cell), remedy)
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

    values = by_value(column, parse).astype(float)
    reason = f"is not a number with {decimal!r} as its decimal mark. Correct or recode it."
    refuse(column, ~np.isfinite(values) & ~blank(column), reason)
    return values


def typed_units(column: pd.Series, units: dict[str, float]) -> dict[str, str]:
    """The unit of each cell that ends in one, such as `120 cm`."""
    ends = (
        _WITH_UNIT.fullmatch(c) for c in (column.unique() if units else ()) if not c[-1:].isdigit()
    )
    found = {end.string: "in" if end[2] in '"″' else end[2].lower() for end in ends if end}
    return {cell: unit for cell, unit in found.items() if unit in units}


def without_units(
    column: pd.Series, units: dict[str, float], factor: float | None
) -> tuple[pd.Series, pd.Series | float]:
    """The bare numbers, and the factor for each: its own unit's, or else the header's."""
    if not (typed := typed_units(column, units)):
        return column, factor or 1
    factors = column.map({cell: units[unit] for cell, unit in typed.items()}).astype(float)
    if factor is None and "fraction" in units:  # so a bare number is one
        reason = "could be 1% or 100%, beside other cells in percent. Write one of those."
        refuse(column, column.isin(["1"]), reason)
    elif factor is None and (factors.dropna() != 1).any():
        reason = "has no unit, unlike other cells. Give one there or in the header."
        refuse(column, factors.isna() & column.str.contains(r"[1-9](?:.*\d)?$"), reason)
    if {"in", "mm"} <= units.keys() and units["in"] == units["mm"]:  # any one unit serves
        unit = column.map(typed)
        refuse(column, unit.notna() & (unit != unit.mode()[0]), "is in another unit than the rest.")
    bare = by_value(column, lambda cell: _WITH_UNIT.sub(r"\1", cell) if cell in typed else cell)
    return bare, factors.fillna(factor or 1)


def flags(column: pd.Series) -> pd.Series:
    """1 for yes, 0 for no, NaN where the cell is empty."""
    # Access writes Yes as -1. Beside 1, that may mean unknown.
    known = _FLAGS if "1" in set(column.unique()) else _FLAGS | {"-1": 1.0}
    values = by_value(column, lambda cell: known.get(cell.lower(), np.nan)).astype(float)
    reason = "is not yes or no. Use 1 or 0, or recode it with the table's `_recode` parameter."
    refuse(column, values.isna() & ~blank(column), reason)
    return values


def dates(column: pd.Series, order: str | None) -> pd.Series:
    """Dates in any usual spelling. A bare year stands for the middle of that year."""
    days = by_value(column, lambda cell: _CLOCK.sub("", cell) if ":" in cell else cell)
    days = _six_digits(days, order)
    cells = [cell for cell in days.unique() if cell]
    day_first = _day_first(days, cells, order)

    def parse(cell: str) -> pd.Timestamp:
        if _ISO_DATE.match(cell):  # much the commonest, and much the quickest
            with contextlib.suppress(ValueError):
                return pd.Timestamp(cell[:10])
        if not cell:
            return pd.NaT
        if re.fullmatch(r"\d{4}(\.0)?", cell):
            cell = f"{cell[:4]}-07-01"
        elif re.fullmatch(r"\d{5}(\.\d+)?", cell):  # a spreadsheet's count of days
            return pd.Timestamp("1899-12-30") + pd.Timedelta(days=int(float(cell)))
        elif order == "year_first" and re.match(r"\d\d[-/.]\d", cell):
            cell = full_year(cell[:2]) + cell[2:]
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

    codes, distinct = pd.factorize(days)
    parsed = pd.to_datetime([parse(cell) for cell in distinct]).as_unit("us")
    values = pd.Series(parsed[codes], column.index, name=column.name)
    refuse(column, values.isna() & ~blank(column), "is not a date. Write it as 2001-06-30.")
    return values


def _six_digits(days: pd.Series, order: str | None) -> pd.Series:
    """Spell out dates such as 190615, if only one order suits them all."""
    if not (packed := [cell for cell in days.unique() if len(cell) == 6 and cell.isdigit()]):
        return days
    forms = {"day_first": "%d%m%y", "month_first": "%m%d%y", "year_first": "%y%m%d"}
    read = [
        pd.to_datetime(packed, format=forms[n], errors="coerce")
        for n in forms
        if order in (None, n)
    ]
    if len(suited := [each for each in read if each.notna().all()]) != 1:
        raise InputError(
            f"column {days.name!r}: {packed[0]!r} does not show the order of day, month and year. "
            "Set `date_order`, or write it as 2001-06-30."
        )
    last_century = suited[0] - pd.DateOffset(years=100)
    dated = suited[0].where(suited[0].year <= pd.Timestamp.now().year, last_century)
    return days.replace(dict(zip(packed, dated.strftime("%Y-%m-%d"), strict=True)))


def years(column: pd.Series) -> pd.Series:
    """The years of dates, for which the order of day and month does not matter."""
    if column.str.fullmatch(r"\d{6}").any():
        return dates(column, None).dt.year
    try:
        return dates(column, "month_first").dt.year
    except InputError:
        return dates(column, "day_first").dt.year


def full_year(cell: str) -> str:
    """A year of two digits is the latest such year that has begun."""
    if not re.fullmatch(r"\d\d?", cell):
        return cell
    now = pd.Timestamp.now().year
    return str(now - (now - int(cell)) % 100)


def _day_first(column: pd.Series, cells: list[str], order: str | None) -> bool:
    if order is not None:
        return order == "day_first"
    found = [match for cell in cells if (match := _NUMERIC_DATE.match(cell))]
    if any(int(match[1]) > 12 for match in found):
        return True
    unclear = [match.string for match in found if int(match[1]) != int(match[2])]
    if unclear and not any(int(match[2]) > 12 for match in found):
        remedy = "could be day first or month first. Set `date_order` to day_first or month_first."
        place = f"{rows(column.index[column == unclear[0]])}, column {column.name!r}"
        raise InputError(f"{place}: {unclear[0]!r} {remedy}")
    return False
