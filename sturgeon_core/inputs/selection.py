"""The user's own edits to a table: rows to keep or drop, cells to recode, columns to ignore."""

import re
from dataclasses import replace
from functools import partial

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import _date_ranges, cells, headers, labels, layout
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.schemas import SCHEMAS
from sturgeon_core.inputs.text import listed

_RANGE = re.compile(r"(-?[\d.]*?\d)?\s*\.\.\s*(-?[\d.]+)?")
_YEAR_OF_DATE = re.compile(r"^(\d{4})[-/]\d\d?[-/]\d|^\d\d?[-/. ]\w+[-/. ](\d{4})\b")
_RULE = r"((?:(?!\sas\s).)+)\sas\s((?:(?!\sas\s)[^,])+)(?:,|$)"  # OLD as NEW
_KINDS_OF_FISH = {"species", "spp", "sp", "speciescode", "speciesname", "commonname", "taxon"}


def apply(kind: str, parts: list[Part], reading: Reading) -> list[Part]:
    """Filter by the cells as typed, then recode. A name that no part has is a fault."""
    options = reading.options
    for setting in ("keep", "drop", "recode", "ignore"):
        for name in getattr(options, setting):
            having = [_position(kind, part, name, reading) is not None for part in parts]
            # A part that lacks the column could hold any rows at all.
            if not (all if setting == "keep" else any)(having):
                part = parts[having.index(False)]
                reading.problems.append(
                    f"`{kind}_{setting}` names {name!r}, which is no column of {part.name}. It has "
                    f"{listed(map(repr, filter(None, part.header)), 30)}."
                )
    for setting in ("keep", "drop"):
        for name, values in getattr(options, setting).items():
            with reading.carry_on():
                parts = _filtered(kind, parts, setting, name, values, reading)
    for name, rules in options.recode.items():
        with reading.carry_on():
            parts = [_recoded(kind, part, name, rules, reading) for part in parts]
    for part in parts:
        _note_species(kind, part, reading)
    return [part for part in parts if len(part.body)]


def _position(kind: str, part: Part, name: str, reading: Reading) -> int | None:
    """A column by its header, or else by the name that it is read as."""
    wanted = headers.squeeze(name)
    for position, text in sorted(
        enumerate(part.header), key=lambda p: headers.squeeze(p[1]) != wanted
    ):
        if wanted in layout.names(text):
            return position
    found = headers.match_columns(part.header, SCHEMAS[kind], reading.options.columns, [])
    match = found.get(name.casefold()) or (found.get("date") if wanted == "year" else None)
    return match.position if match else None


def _is(cell: str, value: str) -> bool:
    """Whether a cell is a value in any spelling, within a range such as `2010..2015`, or `blank`.

    A date stands for its year.
    """
    cell, value = (" ".join(each.split()).casefold() for each in (cell, value))
    if value == "blank":
        return not cells.tidy(cell)
    year = _YEAR_OF_DATE.search(cell)
    number = year[1] or year[2] if year else re.sub(r"^(\d+),(\d\d?)$", r"\1.\2", cell)
    try:
        if ends := _RANGE.fullmatch(value):
            return float(ends[1] or "-inf") <= float(number) <= float(ends[2] or "inf")
        return float(number) == float(value)
    except ValueError:
        return cell == value


def _is_meant(cell: str, value: str, header: str) -> bool:
    """As `_is`, but a sex or an origin may be any of the words for it."""
    return _is(cell, value) or labels.are_alike(headers.squeeze(header), cell, value)


def _filtered(
    kind: str, parts: list[Part], setting: str, name: str, values: str, reading: Reading
) -> list[Part]:
    choices = list(dict.fromkeys([values, *values.split(",")]))  # a value may hold a comma
    kept = []
    seen: set[str] = set()
    met: set[str] = set()
    for part in parts:
        position = _position(kind, part, name, reading)
        if position is not None:
            column = part.body[position]
            seen |= set(column.unique())
            is_chosen = _chosen(kind, part, position, name, choices, reading)
            met |= set(is_chosen.columns[is_chosen.any()])
            gone = is_chosen.any(axis=1) != (setting == "keep")
            held = listed(map(repr, column[gone].unique()), 5)
            reason = f"{part.header[position]!r} is {held} (`{kind}_{setting}`)."
            reading.remark("filtered", column.index[gone], reason)
            part = replace(part, body=part.body[~gone])
        kept.append(part)
    absent = [] if values in met else [v.strip() for v in values.split(",") if v not in met]
    said = f"`{kind}_{setting}`: {name!r} is never {listed(map(repr, absent or [values]))}."
    said += f" It holds {listed(map(repr, sorted(seen)))}."
    if re.search(r"\d[-/.]\w+[-/.]\d+\s*\.\.", values) and not _date_ranges.is_period(values, True):
        said += " Write a range of dates as 2001-01-01..2009-12-31, whatever the file's style."
    if not any(len(part.body) for part in kept):
        raise InputError(said if absent else f"`{kind}_{setting}` leaves no rows. Widen it.")
    if absent and seen:
        reading.notes.append(said)
    return kept


def _chosen(
    kind: str, part: Part, position: int, name: str, choices: list[str], reading: Reading
) -> pd.DataFrame:
    """For each choice, the rows that it names. Dates are compared as dates."""
    column = part.body[position]
    date = layout.matches(kind, part.header, reading.options).get("date")
    of_dates = date is not None and date.position == position
    # Under another header, 2010-11 may be the name of a season, and 2010-1 that of a trip.
    is_dated = of_dates or re.search("date|time|day", part.header[position], re.IGNORECASE)
    periods = [value for value in choices if is_dated and _date_ranges.is_period(value, of_dates)]
    is_chosen = pd.DataFrame(index=column.index)
    for value in choices:
        is_meant = partial(_is_meant, value=value, header=name)
        is_chosen[value] = cells.by_value(column, is_meant).astype(bool)
    if periods:
        years_suffice = not any(_date_ranges.is_period(value, False) for value in periods)
        dates = _date_ranges.dates_in(part.text(position), part.epoch, years_suffice, reading)
        for value in periods:
            is_chosen[value] |= _date_ranges.within(dates, value)
    return is_chosen


def _recoded(kind: str, part: Part, name: str, rules: str, reading: Reading) -> Part:
    if not re.fullmatch(f"(?:{_RULE})+", rules):
        raise InputError(
            f"`{kind}_recode` has {rules!r} for {name!r}. Write it as `{name}=OLD as NEW, OLD as NEW`."
        )
    pairs = [(old.strip(), new.strip()) for old, new in re.findall(_RULE, rules)]
    if (position := _position(kind, part, name, reading)) is None:
        return part

    def recode(cell: str) -> str:
        for old, new in pairs:
            if _is(cell, old) or (old == "other" and cells.tidy(cell)):
                return "" if new == "blank" else new
        return cell

    # `A, B as 1` lists two cells, unless one cell holds the comma.
    held = part.body[position].unique()
    for old, new in list(pairs):
        if "," in old and not any(_is(cell, old) for cell in held):
            pairs += [(each, new) for each in old.split(",")]
    pairs.sort(key=lambda pair: pair[0] == "other")
    body = part.body.copy()
    body[position] = cells.by_value(body[position], recode)
    changed = (body[position] != part.body[position]).sum()
    reading.notes.append(f"{changed:,} cells under {part.header[position]!r} are recoded: {rules}.")
    return replace(part, body=body)


def _note_species(kind: str, part: Part, reading: Reading) -> None:
    chosen = set(map(headers.squeeze, [*reading.options.keep, *reading.options.ignore]))
    for position, text in enumerate(part.header):
        if headers.squeeze(text) in _KINDS_OF_FISH - chosen:
            found: pd.Series = (
                part.text(position).str.casefold().value_counts().drop("", errors="ignore")
            )
            if len(found) > 1:
                reading.bar(
                    f"{text!r} holds {listed(map(repr, found.index), 5)}, and all are read as one "
                    f"stock. Choose with `{kind}_keep: {text}={found.index[0]}`, or ignore the column."
                )
