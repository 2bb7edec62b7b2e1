"""Dates that are written as a count of days, which Excel and R start from different days."""

import re

import pandas as pd

from sturgeon_core.inputs import cells
from sturgeon_core.inputs.reading import Reading

_DAY_ZERO = {
    "excel_1900": pd.Timestamp("1899-12-30"),
    "excel_1904": pd.Timestamp("1904-01-01"),
    "r": pd.Timestamp("1970-01-01"),
}
_NUMBER = re.compile(r"(\d{4,5})([.,]\d+)?")
_LAST_YEAR = 2200  # a greater number of four digits is no year
# No survey that is being assessed ended before this, and R's days, if read as Excel's, all do.
_PLAUSIBLE_FROM = pd.Timestamp("1966-01-01")
_LATE = 0.98  # the quantile that dates a survey's end, despite a slip


def as_dates(
    text: pd.Series, own_epoch: str, years: pd.Series | None, reading: Reading
) -> pd.Series:
    """The cells, with each day number written as a date.

    Args:
        text: A column of dates in any spelling.
        own_epoch: That of the workbook or R file; "" for text.
        years: The table's column of years, if it has one, which may settle the epoch.
        reading: It gets a note of the epoch, or the question.
    """
    days = _day_numbers(text)
    if not days:
        return text
    numbers = text.map(days).dropna().astype(int)
    dates = {epoch: zero + pd.to_timedelta(numbers, "D") for epoch, zero in _DAY_ZERO.items()}
    chosen = reading.options.date_epoch
    epochs = [chosen] if chosen else _plausible(dates, own_epoch, years)

    def span(epoch: str) -> str:
        return f"{dates[epoch].min():%Y-%m-%d} to {dates[epoch].max():%Y-%m-%d} (`{epoch}`)"

    if len(epochs) == 1:
        reading.notes.append(f"the day numbers under {text.name!r} are read as {span(epochs[0])}.")
    else:
        reading.bar(
            f"the day numbers under {text.name!r} could be {', or '.join(map(span, epochs))}. Set "
            "`date_epoch` to the one that is right. If none is, write them as dates."
        )
    day_zero = _DAY_ZERO[epochs[0]]
    written = {cell: f"{day_zero + pd.Timedelta(days=day):%Y-%m-%d}" for cell, day in days.items()}
    return cells.by_value(text, lambda cell: written.get(cell, cell))


def _day_numbers(text: pd.Series) -> dict[str, int]:
    """By cell. R's days before 1997 have four digits, as years have."""
    matches = filter(None, map(_NUMBER.fullmatch, text.unique()))
    numbers = {match.string: int(match[1]) for match in matches}
    are_mostly_years = 2 * sum(number <= _LAST_YEAR for number in numbers.values()) >= len(numbers)
    least = 10_000 if are_mostly_years else _LAST_YEAR + 1
    return {cell: number for cell, number in numbers.items() if number >= least}


def _plausible(dates: dict[str, pd.Series], own_epoch: str, years: pd.Series | None) -> list[str]:
    typed = pd.to_numeric(years, errors="coerce") if years is not None else pd.Series()
    typed = typed[typed > 1000]
    years_apart = {epoch: (dated.dt.year - typed).abs().dropna() for epoch, dated in dates.items()}
    for epoch, apart in years_apart.items():
        if len(apart) and (apart <= 1).mean() > 0.9:  # a season may span the new year
            return [epoch]
    tomorrow = pd.Timestamp.now() + pd.Timedelta(days=1)
    ends = {epoch: dated.quantile(_LATE, interpolation="lower") for epoch, dated in dates.items()}
    plausible = [epoch for epoch, end in ends.items() if _PLAUSIBLE_FROM <= end <= tomorrow]
    if own_epoch and (own_epoch in plausible or not plausible):
        return [own_epoch]
    are_contradicted = any(map(len, years_apart.values()))
    # Other programs count from other days, as SAS does from 1960.
    return list(dates) if are_contradicted or not plausible else plausible
