"""What is left of the simulated example in a river file that has been made somebody's own."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from sturgeon_core.inputs.text import decode
from sturgeon_core.wording import in_words

# Each table is known by its file, its rows and its first values, so that nothing need be simulated.
_TABLES: dict[tuple[object, ...], tuple[str, list[Any]]] = {
    ("tags.csv", 10_544): ("length_cm", [213.7, 210.5, 234.7]),
    ("field_records.csv", 10_694): ("length_cm", [213.7, 210.5, 234.7]),
    ("effort.csv", 30): ("effort", [882, 279, 655]),
    ("fish.csv", 1200): ("length_cm", [74.2, 165.4, 62.3]),
    ("catches.csv", 75): ("catch_kg", [4000, 4800, 5600]),
    ("surveys.csv", 10): ("abundance", [13616, 11850, 13346]),
    ("options.csv", 5): ("option", ["Catch and release only", "Quota of 300", "Narrow slot"]),
}
_VALUES = {
    "reference_length_cm": "100",
    "slot_min_cm": "100",
    "slot_max_cm": "140",
    "exploitation": "0.03",
    "target_abundance": "8000",
}
_REMEDY = "In the river file, name your own table or delete the line."


def with_notes(tables: Mapping[str, Any], given: Mapping[str, object]) -> dict[str, Any]:
    """The tables, with a note on each `given` one that is the example's where it should not be.

    Simulated data bar a verdict if they are mixed with other data, or pass for a named river's
    without their label. They bar nothing while the river's own name says that it is simulated.
    """
    own = {name: t for name, t in tables.items() if name in given and hasattr(t, "frame")}
    left = [name for name, table in own.items() if _is_the_examples(table)]
    is_mixed, is_named = bool(own.keys() - {*left, "options"}), _is_named(given)
    is_labelled = "simulated" in str(given.get("data_label")).casefold()
    is_barred = is_named or (is_mixed and not given.get("river"))
    found, data = dict(tables), [name for name in left if name != "options"]
    for name in data if is_mixed or not is_labelled else ():
        fact = f"{own[name].reading.sources[0]} still holds the example's simulated data."
        note = f"{fact} {_REMEDY}"
        bars = [note if name == data[-1] else fact] * is_barred
        found[name] = noted(own[name], note, bars)
    if is_named and "options" in left:
        note = "options.csv still lists the example's options. Edit it, or delete its line in the river file."
        found["options"] = noted(own["options"], note, [])
    return found


def value_notes(path: Path | None, given: Mapping[str, object]) -> list[str]:
    """A note on the lines of a named river's file that keep the example's value and its remark."""
    if path is None or not _is_named(given):
        return []
    text = decode(path.read_bytes(), path.name, [])
    marked = re.findall(r"(?m)^(\w+):[^#\n]*#.*\bexample\s*$", text)
    left = [f"`{n}: {value}`" for n, value in _VALUES.items() if n in marked and given[n] == value]
    if not left:
        return []
    return [
        f"{path.name} still has the example's {in_words(left)}. Replace or delete any value that is "
        'not true of your river, and remove the word "example" from the rest.'
    ]


def _is_named(given: Mapping[str, object]) -> bool:
    """Whether the river has a name that could be taken for a real one's."""
    name = str(given.get("river") or "")
    return bool(name) and not re.search("(?i)simulated|example", name)


def _is_the_examples(table: Any) -> bool:
    column, first = _TABLES.get((*table.reading.sources, table.reading.rows), ("", []))
    if column not in table.frame:
        return False
    found = table.frame[column].head(len(first))
    return [each if isinstance(each, str) else round(each, 1) for each in found] == first


def noted(table: Any, note: str, bars: list[str]) -> Any:
    """The table with a note. It is a copy, since one reading may serve several runs."""
    if note in table.notes:
        return table
    reading = table.reading
    reading = replace(reading, notes=[*reading.notes, note], bars=reading.bars + bars)
    return replace(table, notes=[*table.notes, note], reading=reading)
