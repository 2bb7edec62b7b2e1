"""Match a file's header row to a table's columns."""

import re
from dataclasses import dataclass, replace

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.schemas import LENGTH_UNITS, WEIGHT_UNITS, Column
from sturgeon_core.wording import in_words


@dataclass(frozen=True)
class Match:
    """Where a column stands in the file, and the factor to its unit (None if none was given).

    `joined` are further cells that complete each value. `rivals` have as good a claim.
    """

    position: int
    factor: float | None
    unit: str = ""
    is_loose: bool = False
    joined: tuple[int, ...] = ()
    rivals: tuple["Match", ...] = ()


def squeeze(header: str) -> str:
    """A header without case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", header.casefold())


def match_columns(
    header: list[str],
    schema: tuple[Column, ...],
    mapping: dict[str, str],
    problems: list[str] | None = None,
) -> dict[str, Match]:
    """The schema's columns that this row names: by mapping, else by a usual name, else loosely.

    Problems are raised, unless there is a list to add them to.
    """
    faults: list[str] = []
    found: dict[str, list[Match]] = {}
    taken: set[int] = set()
    for tier in ("mapped", "usual", "loose"):
        for column in schema:
            if found.get(column.name) or (column.name in mapping) != (tier == "mapped"):
                continue
            if tier == "mapped":
                found[column.name] = _mapped(header, column, mapping[column.name], faults)
            else:
                free = {i: text for i, text in enumerate(header) if i not in taken}
                found[column.name] = _recognised(free, column, tier == "loose", faults)
        taken |= {i for each in found.values() for m in each for i in (m.position, *m.joined)}
    for column in schema:
        stand_ins = [column.name, *column.instead.split()]
        if column.last_resort and column.name not in mapping and not any(map(found.get, stand_ins)):
            found[column.name] = [
                Match(position, None, is_loose=True)
                for position, text in enumerate(header)
                if position not in taken and re.fullmatch(column.last_resort, squeeze(text))
            ]
    matches = {}
    for column in (column for column in schema if found.get(column.name)):
        first, *rivals = found[column.name]
        matches[column.name] = replace(first, rivals=tuple(rivals))
        is_one_of_many = column.may_repeat or column.name == "note" or column.prefers_first
        if rivals and not is_one_of_many and (column.required or not first.is_loose):
            names = in_words(repr(header[match.position]) for match in found[column.name])
            faults.append(
                f"columns {names} could each be `{column.name}`. Choose with the table's "
                f"`_columns` parameter, as `{column.name}={header[first.position]}`."
            )
    if faults and problems is None:
        raise InputError(*faults)
    (problems if problems is not None else []).extend(faults)
    return matches


def hint(header: list[str], name: str) -> str:
    """Why a column that looks like the missing one was not taken for it."""
    for text in header:
        stem, unit = split_unit(text, LENGTH_UNITS | WEIGHT_UNITS)
        if name == "length_cm" and stem in ("tl", "totallength", "totallen"):
            return (
                f" {text!r} is total length, but the models use fork length. Set "
                "`total_length: throughout`, or give `fork_from_total`."
            )
        if name == "catch_kg" and stem in ("catch", "landings", "harvest") and not unit:
            return f" {text!r} does not say whether it is fish or weight, or in what unit."
    if name == "length_cm" and "age" in map(squeeze, header):
        return " Give ages without lengths as `catch_at_age`."
    return ""


def split_unit(text: str, units: dict[str, float]) -> tuple[str, str]:
    """A header's squeezed name, and its unit: in brackets, or a last word among `units`."""
    text = text.casefold().strip()
    if bracket := re.fullmatch(r"(.+?)[(\[]\s*(.*?)\.?\s*[)\]]", text, re.DOTALL):
        return (bracket[2], "") if bracket[2] in ("fl", "tl") else (squeeze(bracket[1]), bracket[2])
    if text.endswith("%") and "%" in units:
        return squeeze(text), "%"
    words = re.findall(r"[^\W_]+", text)
    if len(words) > 1 and words[-1] in units:
        return "".join(words[:-1]), words[-1]
    return "".join(words), ""


def _recognised(
    header: dict[int, str], column: Column, is_loose: bool, faults: list[str]
) -> list[Match]:
    usual = {squeeze(column.name), *column.aliases.split()}
    names = set(column.loose.split()) if is_loose else usual
    with_unit = names | set(column.needs_unit.split())
    found = []
    for position, text in header.items():
        stem, unit = split_unit(text, column.units)
        if unit not in column.units:
            unit = next((u for u in column.units if stem in {n + u for n in with_unit}), unit)
            stem = stem.removesuffix(unit) if unit in column.units else stem
        if unit in column.units and stem in with_unit:
            found.append(Match(position, column.units[unit], unit, is_loose))
        elif stem in names or (column.pattern and re.fullmatch(column.pattern, stem)):
            if (unit and column.units and is_loose) or (stem == "quota" and unit in WEIGHT_UNITS):
                continue
            if unit and column.units and (column.name != "age" or unit.startswith(("mo", "d"))):
                faults.append(
                    f"column {text!r} has the unknown unit {unit!r}. Use {', '.join(column.units)}."
                )
            found.append(Match(position, None, "", is_loose))
    return found


def _mapped(header: list[str], column: Column, wanted: str, faults: list[str]) -> list[Match]:
    """Find `NAME`, `NAME (unit)`, the first that is there of `ONE | OTHER`, or `ONE + OTHER`."""
    for choice in [wanted, *wanted.split("|")]:
        if found := _find(header, column, choice, faults):
            return found
        parts = [_find(header, column, part, faults) for part in choice.split("+")]
        can_be_joined = column.kind in ("text", "date") or column.name == "count"
        if len(parts) > 1 and all(parts) and can_be_joined:
            return [replace(parts[0][0], joined=tuple(part[0].position for part in parts[1:]))]
    return []


def _find(header: list[str], column: Column, wanted: str, faults: list[str]) -> list[Match]:
    stem, unit = split_unit(wanted, column.units)
    split = [split_unit(text, column.units) for text in header]
    for positions in (
        [i for i, text in enumerate(header) if text.strip() == wanted.strip()],
        [i for i, text in enumerate(header) if squeeze(text) == squeeze(wanted)],
        [i for i, (name, own) in enumerate(split) if name == stem and not (unit and own)],
    ):
        if positions and wanted.strip():
            units = [unit or split[i][1] for i in positions]
            if units[0] and column.units and units[0] not in column.units:
                faults.append(
                    f"the unit {units[0]!r} in the mapping {wanted!r} is unknown. "
                    f"Use {', '.join(column.units)}."
                )
            return [
                Match(i, column.units.get(u), u if u in column.units else "")
                for i, u in zip(positions, units, strict=True)
            ]
    return []
