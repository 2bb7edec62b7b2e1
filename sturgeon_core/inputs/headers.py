"""Match a file's header row to a table's columns."""

import re
from dataclasses import dataclass

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.schemas import LENGTH_UNITS, WEIGHT_UNITS, Column


@dataclass(frozen=True)
class Match:
    """Where a column stands in the file, and the factor to its unit (None if none was given)."""

    position: int
    factor: float | None


def squeeze(header: str) -> str:
    """A header without case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", header.casefold())


def match_columns(
    header: list[str], schema: tuple[Column, ...], mapping: dict[str, str]
) -> dict[str, Match]:
    """The schema's columns that this row names. A mapping wins over the usual names."""
    matches = {}
    for column in schema:
        if column.name in mapping:
            found = _mapped(header, column, mapping[column.name])
        else:
            found = [
                Match(position, factor)
                for position, text in enumerate(header)
                for factor in _recognised(text, column)
                if not any(_mapped([text], column, value, False) for value in mapping.values())
            ]
        if len(found) > 1:
            names = " and ".join(repr(header[match.position]) for match in found)
            raise InputError(
                f"columns {names} could each be `{column.name}`. Remove one, or choose with "
                "the table's `_columns` parameter."
            )
        if found:
            matches[column.name] = found[0]
    return matches


def hint(header: list[str], name: str) -> str:
    """Why a column that looks like the missing one was not taken for it."""
    for text in header:
        stem, unit = _split_unit(text, LENGTH_UNITS | WEIGHT_UNITS)
        if name == "length_cm" and stem in ("tl", "totallength", "totallen"):
            return f" {text!r} is total length, but the models use fork length: convert it."
        if name == "catch_kg" and stem in ("catch", "landings", "harvest") and not unit:
            return f" {text!r} does not say whether it is fish or weight, or in what unit."
    return ""


def _split_unit(text: str, units: dict[str, float]) -> tuple[str, str]:
    text = text.casefold().strip()
    if bracket := re.fullmatch(r"(.+?)[(\[]\s*(.*?)\.?\s*[)\]]", text):
        return squeeze(bracket[1]), bracket[2]
    words = re.findall(r"[^\W_]+", text)
    if len(words) > 1 and words[-1] in units:
        return "".join(words[:-1]), words[-1]
    return "".join(words), ""


def _recognised(text: str, column: Column) -> list[float | None]:
    """The unit factor, in a list of one, if this header is a usual name of the column."""
    stem, unit = _split_unit(text, column.units)
    names = {squeeze(column.name), *column.aliases.split()}
    with_unit = names | set(column.needs_unit.split())
    if unit in column.units and stem in with_unit:
        return [column.units[unit]]
    if joined := [size for u, size in column.units.items() if stem in {n + u for n in with_unit}]:
        return [joined[0]]
    if stem in names and unit and column.units:
        raise InputError(
            f"column {text!r} has the unknown unit {unit!r}. Use {', '.join(column.units)}."
        )
    return [None] if stem in names else []


def _mapped(header: list[str], column: Column, wanted: str, strict: bool = True) -> list[Match]:
    """Find `NAME` or `NAME (unit)` in the header."""
    stem, unit = _split_unit(wanted, column.units)
    for target in (squeeze(wanted), stem):
        positions = [i for i, text in enumerate(header) if squeeze(text) == target]
        if positions and strict and unit and column.units and unit not in column.units:
            raise InputError(
                f"the unit {unit!r} in the mapping {wanted!r} is unknown. "
                f"Use {', '.join(column.units)}."
            )
        if positions:
            return [Match(position, column.units.get(unit)) for position in positions]
    return []
