"""Turn a part's cells into the table's columns, in their units."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import _day_numbers, _event_words, _units, _unused, cells, headers, layout
from sturgeon_core.inputs.headers import Match
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Feed, ReadError, Reading, Remark
from sturgeon_core.inputs.schemas import ROWS_ARE_FISH, SCHEMAS, Column, missing
from sturgeon_core.inputs.text import listed, rows
from sturgeon_core.inputs.workbooks import UNCALCULATED

_SPREADSHEET_ERRORS = [
    UNCALCULATED,
    "#DIV/0!",
    "#NAME?",
    "#NULL!",
    "#NUM!",
    "#REF!",
    "#VALUE!",
    "#SPILL!",
    "#CALC!",
]
_USUAL_MEDIAN_CM = (5, 300)
DATE_PARTS = ("year", "month", "day")


def parse(kind: str, part: Part, reading: Reading, place: str = "") -> pd.DataFrame:
    """One column for each match. A faulty cell is left empty, and the fault recorded.

    `place` names the part in messages, where there are several.
    """
    options = reading.options
    faults: list[str] = []
    header = layout.in_use(kind, part.header, options)
    matches = headers.match_columns(header, SCHEMAS[kind], options.columns, faults)
    _choose_length(kind, matches, header, reading, faults)
    _choose_error(matches, part)
    _choose_gear(kind, matches, header, reading)
    faults += _absent(kind, matches, header, reading)
    reading.problems += [place + fault for fault in faults]
    columns = _columns(kind, matches, header)
    texts = {name: _text(part, match, column) for name, (column, match) in columns.items()}
    frame, used = pd.DataFrame(index=part.body.index), _units_from_column(part, columns, texts)
    if "age" in texts and kind in ("catch_at_age", "fish_table"):
        plus = cells.by_value(texts["age"], lambda cell: cell.endswith("+")).astype(bool)
        texts["age"] = texts["age"].where(~plus, texts["age"][plus].str.removesuffix("+"))
        if kind == "catch_at_age":
            frame["plus_group"] = plus
        else:
            reading.remark(
                "read", frame.index[plus], "an age such as 7+ is read as 7, not as a plus group."
            )
    _write_out_day_numbers(columns, texts, part, reading)
    if kind == "tag_events":
        _join_date(columns, texts, reading)
    numeric = [texts[n] for n, (c, _) in columns.items() if c.kind in ("number", "whole")]
    decimal = options.decimal_mark or "."
    with reading.carry_on():
        decimal = options.decimal_mark or cells.decimal_mark(numeric, part.delimiter)
    gone = pd.Series(False, frame.index)
    for name, (column, match) in columns.items():
        text = texts[name]
        if match.is_loose and not _suits(text, column, match, decimal, reading):
            continue
        if column.required or not cells.blank(text).all():
            frame[name], lost = _column(kind, text, column, match, decimal, reading)
            gone |= lost
            used |= {match.position, *match.joined}
    frame = frame.drop(columns=[name for name in frame if name.startswith("rival ")])
    without_unit = {
        name: str(texts[name].name)
        for name, (column, match) in columns.items()
        if name in frame and not _unit_is_given(texts[name], column, match)
    }
    _units.examine(frame, without_unit, reading, place)
    reading.unused += [t for i, t in enumerate(part.header) if i not in used and t.strip()]
    for position, text in enumerate(header if kind == "tag_events" else ()):
        if position not in used and text.strip():
            frame[_unused.name(text)] = part.text(position)
    if kind == "tag_events" and "gear" in frame:
        # An antenna or a hatchery truck may stand among the gears, so they are searched for events too.
        frame[_unused.name(str(texts["gear"].name))] = frame.gear
    return frame[~gone] if gone.any() else frame


def _choose_length(
    kind: str, matches: dict[str, Match], header: list[str], reading: Reading, faults: list[str]
) -> None:
    """Total length is read only as the user says."""
    options = reading.options
    total, length = matches.get("total_length_cm"), matches.get("length_cm")
    if options.total_length == "throughout":
        if total and "length_cm" not in options.columns:
            faults[:] = [fault for fault in faults if "`length_cm`" not in fault]
            matches.pop("length_cm", None)
        elif length and re.match("fl|fork", headers.squeeze(header[length.position])):
            faults.append(
                f"{header[length.position]!r} is fork length, but `total_length` is throughout. "
                "Use one kind of length, or convert with `fork_from_total`."
            )
    elif options.fork_from_total and length and not total:
        if headers.hint([header[length.position]], "length_cm"):  # mapped, but a total length
            matches["total_length_cm"] = matches.pop("length_cm")
        elif not re.match("fl|fork", headers.squeeze(header[length.position])):
            reading.notes.append(
                f"{header[length.position]!r} is read as fork length. To convert it, map it to "
                "`total_length_cm`."
            )
    elif total and not (options.total_length or options.fork_from_total):
        faults[:] = [fault for fault in faults if "total_length_cm" not in fault]
        faults[:] = [fault for fault in faults if repr(header[total.position]) not in fault]
        del matches["total_length_cm"]
        if not length and "length_cm" not in missing(kind, matches):
            reading.notes.append(f"no lengths are read.{headers.hint(header, 'length_cm')}")


def _choose_gear(kind: str, matches: dict[str, Match], header: list[str], reading: Reading) -> None:
    """A database may give each gear both a code and a name."""
    gear = matches.get("gear")
    if gear is None or not gear.rivals or kind == "catch_history":
        return
    matches["gear"] = replace(gear, rivals=())
    rival = header[gear.rivals[0].position]
    reading.notes.append(
        f"{header[gear.position]!r} is read as `gear`, and {rival!r} is not. To change that, add "
        f"`gear={rival}` to `{kind}_columns`."
    )


def _choose_error(matches: dict[str, Match], part: Part) -> None:
    """A survey's full limits need no error beside them. An error is in its estimate's unit."""
    limits = [matches.get(name) for name in ("lower", "upper")]
    if all(match and (part.text(match.position) != "").all() for match in limits):
        for name in matches.keys() & {"se", "cv"}:
            del matches[name]
    if {"se", "abundance"} <= matches.keys() and matches["se"].factor is None:
        estimate = matches["abundance"]
        matches["se"] = replace(matches["se"], factor=estimate.factor, unit=estimate.unit)


def _units_from_column(
    part: Part, columns: dict[str, tuple[Column, Match]], texts: dict[str, pd.Series]
) -> set[int]:
    """Add to each bare number the unit that a `Units` column gives it. Returns those columns."""
    used = set()
    for position, header in enumerate(part.header):
        if re.fullmatch(r"(length|len|[ft]l|weight|wt|catch)?units?", headers.squeeze(header)):
            unit = part.text(position).str.casefold()
            for name, (column, match) in columns.items():
                if match.factor is None and name.endswith(("_cm", "_kg")):
                    suits = unit.isin(column.units) & texts[name].str.contains(r"\d$")
                    texts[name] = texts[name].mask(suits, texts[name] + " " + unit)
                    used |= {position} if suits.any() else set()
    return used


def _absent(kind: str, matches: dict[str, Match], header: list[str], reading: Reading) -> list[str]:
    mapping, among = reading.options.columns, listed(map(repr, filter(None, header)), 20)
    needed = dict.fromkeys([*missing(kind, matches), *(n for n in mapping if n not in matches)])
    if "total_length_cm" in matches and reading.options.fork_from_total:
        needed.pop("length_cm", None)
    # Of stacked parts, only some may have an optional column.
    faults = [
        f"no column {mapping.get(name, name)!r} among {among}.{headers.hint(header, name)} "
        f"Rename a column, or map it: `{kind}_columns: {name}=YOUR HEADER`."
        for name in needed
        if name in missing(kind, matches) or not (reading.is_stack or name == "total_length_cm")
    ]
    if kind == "catch_history" and not {"catch_kg", "catch_number"} & (matches.keys() | needed):
        faults.append(
            f"no catch column among {among}.{headers.hint(header, 'catch_kg')} Name it `catch_kg` "
            "or `catch_number`, or map it: `catch_history_columns: catch_kg=YOUR HEADER (t)`."
        )
    return faults


def _columns(
    kind: str, matches: dict[str, Match], header: list[str]
) -> dict[str, tuple[Column, Match]]:
    """What to read, by its name in the frame. Rivals are read too, so that their faults show."""
    found = {}
    for column in SCHEMAS[kind]:
        if column.name == "length_cm" and "total_length_cm" in matches:
            column = replace(column, empty="allowed")
        if match := matches.get(column.name):
            for number, each in enumerate([match, *match.rivals]):
                name = f"rival {each.position}" if number else column.name
                if column.may_repeat:
                    name = f"tag ({' + '.join(header[i].strip() for i in (each.position, *each.joined))})"
                    name += f" {each.position + 1}" * (name in found)
                if column.required or column.may_repeat or not (match.is_loose and match.rivals):
                    found[name] = column, each
    for position, text in enumerate(header if kind == "fin_rays" else ()):
        if ring := re.fullmatch(r"(?:anu|annulus|rad)(\d+)", headers.squeeze(text)):
            name = f"annulus_{int(ring[1])}"
            found[name] = Column(name, empty="allowed", zero_is_empty=True), Match(position, None)
    return found


def _text(part: Part, match: Match, column: Column) -> pd.Series:
    text = part.text(match.position)
    if column.name == "note":
        for more in (part.text(rival.position) for rival in match.rivals):
            text = (text + "; " + more).str.strip("; ").astype(object).rename(text.name)
    if column.name == "count" and match.joined:
        return _summed([text, *map(part.text, match.joined)])
    mark = "-" if column.kind == "date" and len(match.joined) > 1 else " "
    for more in map(part.text, match.joined):
        text = (
            (text + mark + more).str.strip(mark).astype(object).rename(f"{text.name} + {more.name}")
        )
    return text


def _summed(counts: list[pd.Series]) -> pd.Series:
    """Counts by sex or site as one. A row with anything but whole numbers is left to be refused."""
    totals = []
    for row in zip(*counts, strict=True):
        filled = [cell for cell in row if cell]
        is_whole = all(cell.isdecimal() for cell in filled)
        totals.append(str(sum(map(int, filled))) if is_whole else " + ".join(filled))
    return pd.Series(totals, counts[0].index, object, " + ".join(str(each.name) for each in counts))


def _write_out_day_numbers(
    columns: dict[str, tuple[Column, Match]],
    texts: dict[str, pd.Series],
    part: Part,
    reading: Reading,
) -> None:
    if "date" in texts:
        texts["date"] = _day_numbers.as_dates(texts["date"], part.epoch, texts.get("year"), reading)
    elif "year" in texts and columns["year"][1].is_loose:  # a date, of which the year is wanted
        texts["year"] = _day_numbers.as_dates(texts["year"], part.epoch, None, reading)


def _join_date(
    columns: dict[str, tuple[Column, Match]], texts: dict[str, pd.Series], reading: Reading
) -> None:
    """Year, month and day make the date where there is no other, and are held against one."""
    found = {name: columns.pop(name)[1] for name in DATE_PARTS if name in columns}
    is_chosen = "year" in reading.options.columns and "date" not in reading.options.columns
    if "year" not in found or not (is_chosen or "date" not in columns or len(found) == 3):
        return
    if "date" in reading.options.columns:
        return
    names = [name for name in DATE_PARTS[: 3 if "month" in found else 1] if name in found]
    joined = cells.by_value(texts["year"], cells.full_year)
    for name in names[1:]:
        joined = joined.where(texts[name] == "", joined + "-" + texts[name])
    joined = joined.where(texts["year"] != "", "").rename(
        " + ".join(str(texts[n].name) for n in names)
    )
    first, *others = (found[name].position for name in names)
    date = next(column for column in SCHEMAS["tag_events"] if column.name == "date")
    match = Match(first, None, joined=tuple(others))
    if is_chosen or "date" not in columns:
        columns["date"], texts["date"] = (date, match), joined
        if len(names) == 1:
            reading.notes.append(f"{joined.name!r} gives only the year, so each date is 1 July.")
    else:
        gaps = (texts["date"] == "") & (joined != "")
        reading.remark(
            "read", joined.index[gaps], f"no {texts['date'].name!r}, so {joined.name!r} is used."
        )
        texts["date"] = texts["date"].mask(gaps, joined)
        other = replace(date, name="other_date", required=False, empty="allowed")
        columns["other_date"], texts["other_date"] = (other, replace(match, is_loose=True)), joined


def _suits(text: pd.Series, column: Column, match: Match, decimal: str, reading: Reading) -> bool:
    """Whether to take a loosely named column. Either way, a note says so."""
    filled, why = text[text != ""], ""
    if filled.empty or column.required:
        pass
    elif column.name == "count" and _numbers_rows(filled):
        why = "it seems to number the fish"
    else:
        try:
            _values(text, column, match, decimal, reading)
        except InputError:
            why = "its cells do not suit"
    is_read_later = why and column.name == "removed"  # as words, with the unused columns
    if column.name != "other_date" and not is_read_later and (len(filled) or column.required):
        reading.notes.append(
            f"{text.name!r} is not read as `{column.name}`, since {why}. If it is that, map it."
            if why
            else f"{text.name!r} is taken for `{column.name}`. If it is not that, map or ignore it."
        )
    return not why


def _numbers_rows(filled: pd.Series) -> bool:
    numbers = pd.to_numeric(filled, errors="coerce")
    is_serial = len(numbers) > 2 and (numbers.diff() == 1).mean() >= 0.5
    return bool(is_serial or (len(numbers) > 20 and (numbers.is_unique or numbers.min() > 100)))


def _column(
    kind: str, text: pd.Series, column: Column, match: Match, decimal: str, reading: Reading
) -> tuple[pd.Series, pd.Series]:
    """The values, and which rows go for lack of one."""
    empty, broken = cells.blank(text), text.isin(_SPREADSHEET_ERRORS)
    values, faulty = _despite_faults(
        kind,
        text.mask(broken, "") if broken.any() else text,
        lambda t: _values(t, column, match, decimal, reading),
        column,
        reading,
    )
    zero = (values == 0) if column.zero_is_empty else pd.Series(False, text.index)
    is_needed = column.empty != "allowed"
    unsaved = " Open the workbook in Excel and save it." * bool(
        (text[broken] == UNCALCULATED).any()
    )
    gaps = [
        (
            broken,
            f"{listed(text[broken].unique())} under {text.name!r}: a formula gave no value.{unsaved}",
        ),
        (zero, f"0 under {text.name!r} is no measurement."),
    ]
    gone = (
        faulty & (is_needed or column.may_repeat) & (reading.options.doubtful_rows == "leave_out")
    )
    for wrong, reason in gaps:
        if column.empty == "error" and not _may_leave_out(kind, reading):
            reading.remark("fault", text.index[wrong], reason + " Fill it in.")
        else:
            goes = is_needed or column.may_repeat
            reading.remark("left out" if goes else "cell not used", text.index[wrong], reason)
            gone |= wrong & goes
    if column.empty == "error" and not _may_leave_out(kind, reading):
        with reading.carry_on():
            cells.refuse(
                text, empty, f"is empty, and no value is assumed. Fill it in{_or_leave_out(kind)}."
            )
    elif is_needed:
        reading.remark("left out", text.index[empty & ~gone], f"no value under {text.name!r}.")
        gone |= empty
    if column.name != "other_date":
        name = "tag" if column.may_repeat else column.name
        reading.feeds.append(
            Feed(name, str(text.name), _unit(text, column, match), int(empty.sum()))
        )
    return values.mask(zero) if zero.any() else values, gone


def _may_leave_out(kind: str, reading: Reading) -> bool:
    return kind in ROWS_ARE_FISH and reading.options.doubtful_rows == "leave_out"


def _or_leave_out(kind: str) -> str:
    return ", or set `doubtful_rows: leave_out`" * (kind in ROWS_ARE_FISH)


def _despite_faults(
    kind: str,
    text: pd.Series,
    convert: Callable[[pd.Series], pd.Series],
    column: Column,
    reading: Reading,
) -> tuple[pd.Series, pd.Series]:
    """Convert, emptying the cells of each fault in turn until none is left."""
    faulty, filled = pd.Series(False, text.index), int((~cells.blank(text)).sum())
    while True:
        try:
            return convert(text), faulty
        except ReadError as error:
            ((_, labels, reason),) = error.remarks
            is_stray = kind in ROWS_ARE_FISH and 2 * len(labels) <= filled
            # A unit among the numbers may change the meaning of all below it.
            is_stray &= not text[labels].str.strip("()").str.casefold().isin(column.units).any()
            if is_stray and _may_leave_out(kind, reading):
                goes = column.empty != "allowed" or column.may_repeat
                reading.remark(
                    "left out" if goes else "cell not used",
                    labels,
                    reason.split(". ")[0].rstrip(".") + ".",
                )
            else:
                remedy = " Or set `doubtful_rows: leave_out`." * is_stray
                reading.problems.append(f"{rows(labels)}, {reason}{remedy}")
                reading.remarks.append(Remark("fault", labels, reason))
            faulty |= text.index.isin(labels)
            text = text.mask(faulty, "")
        except InputError as error:  # the whole column is in doubt
            reading.problems += error.problems
            text = text.mask(text != "", "")


def _values(
    text: pd.Series, column: Column, match: Match, decimal: str, reading: Reading
) -> pd.Series:
    if column.may_repeat:
        rounded = [cell for cell in text.unique() if "+" in cell and cells.ROUNDED.fullmatch(cell)]
        reason = (
            "is a tag number that a spreadsheet rounded, so different fish now share it. "
            "Export the tags again with that column formatted as text."
        )
        cells.refuse(text, text.isin(rounded), reason)
    if column.kind == "text":
        return text
    if column.kind == "date":
        return cells.dates(text, reading.options.date_order)
    if column.name == "removed":
        text = cells.by_value(text, _event_words.as_removed)
    if column.kind == "flag":
        return cells.flags(text)
    if column.name == "year" and match.is_loose:
        return _whole(cells.years(text))
    bare, factors = cells.without_units(text, column.units, match.factor)
    values = cells.numbers(bare, decimal) * factors
    low, high = _USUAL_MEDIAN_CM
    if column.name.endswith("length_cm") and not _unit_is_given(text, column, match):
        median = values[values > 0].median()
        if median > high or median < low:
            unit = "millimetres" if median > high else "metres"
            raise InputError(
                f"column {text.name!r} looks like {unit}: its median is {median:g}. Give the unit "
                f"in the header or mapping, as `FL ({'mm' if median > high else 'm'})`."
            )
    allowed = (
        f"{column.low:g} or more" if column.high == np.inf else f"{column.low:g} to {column.high:g}"
    )
    outside = (values < column.low) | (values > column.high)
    outside &= ~((values == 0) & column.zero_is_empty)
    remedy = "Correct it" + ", or give its unit" * (
        bool(set(column.units.values()) - {1}) and not match.unit
    )
    cells.refuse(text, outside, f"is out of range: `{column.name}` is {allowed}. {remedy}.")
    if column.kind == "whole":
        cells.refuse(text, values % 1 > 0, "is not a whole number.")
    is_whole = column.kind == "whole" or (column.name == "age" and not (values % 1 > 0).any())
    # 1015 mm is 101.5 cm exactly, which matters at a class boundary.
    return _whole(values) if is_whole else values.round(10)


def _whole(values: pd.Series) -> pd.Series:
    return values if values.isna().any() else values.astype(int)


def _unit_is_given(text: pd.Series, column: Column, match: Match) -> bool:
    return match.factor is not None or bool(cells.typed_units(text, column.units))


def _unit(text: pd.Series, column: Column, match: Match) -> str:
    if typed := sorted(set(cells.typed_units(text, column.units).values())):
        return f"{', '.join(typed)} (in the cells)"
    if column.name.endswith(("_cm", "_kg")):
        return match.unit or f"{column.name[-2:]} (assumed)"
    return match.unit
