"""A filter's dates, as in `Date=2001-01-01..2009-12-31`, held against a column of dates."""

import re

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import _day_numbers, cells
from sturgeon_core.inputs.reading import Reading

_END = r"\d{4}(?:[-/]\d\d?){0,2}"  # a year, a month or a day
_PERIOD = re.compile(rf"({_END})?\s*\.\.\s*({_END})?|({_END})")


def is_period(value: str, of_dates: bool) -> bool:
    """Whether a value is a date or a range of them. Years alone count only if the column is `of_dates`.

    >>> is_period("2001-06..2002", False), is_period("2001..2002", False)
    (True, False)
    """
    value = value.strip()
    return bool(_PERIOD.fullmatch(value)) and (of_dates or bool(re.search("[-/]", value)))


def dates_in(text: pd.Series, epoch: str, years_suffice: bool, reading: Reading) -> pd.Series:
    """The day of each cell, whatever its time or spelling; NaT where it is no date."""
    text = _day_numbers.as_dates(text, epoch, None, reading)
    try:
        return _readable(text, reading.options.date_order)
    except InputError:
        if reading.options.date_order or not years_suffice:
            raise
    return _readable(text, "month_first")  # either order gives the year


def _readable(text: pd.Series, order: str | None) -> pd.Series:
    try:
        return cells.dates(text, order)
    except InputError as error:
        unreadable = [row for remark in getattr(error, "remarks", []) for row in remark.rows]
        if not unreadable:
            raise
        return cells.dates(text.mask(text.index.isin(unreadable), ""), order)


def within(dates: pd.Series, value: str) -> pd.Series:
    """Both ends are included: the whole of their day, month or year."""
    period = _PERIOD.fullmatch(value.strip())
    assert period
    first = period[1] or period[3]
    last = period[2] or period[3]
    is_within = dates.notna()
    try:
        if first:
            is_within &= dates >= pd.Period(first).start_time
        if last:
            is_within &= dates <= pd.Period(last).end_time
    except ValueError:
        raise InputError(
            f"{value.strip()!r} has an end that is no date. Write it as 2001-01-01..2009-12-31."
        ) from None
    return is_within
