"""Gather parameters from a river file and from `-p NAME VALUE`."""

from collections.abc import Iterable
from pathlib import Path

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import accepted_names
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.inputs.table_paths import anchored
from sturgeon_core.inputs.text import suggestion
from sturgeon_core.inputs.vocabulary import TABLES, VOCABULARY


def gather(
    study: str, river_file: Path | None, pairs: Iterable[tuple[str, str]], notes: list[str]
) -> dict[str, object]:
    """The river file's values, overridden by the pairs, whose paths start from here."""
    accepted = accepted_names(study)
    overrides: dict[str, object] = {}
    problems = []
    for name, value in pairs:
        if name in overrides:
            problems.append(f"`{name}` is given twice. Keep one.")
        if name not in accepted:
            kind = f"a parameter of {study}" if name in VOCABULARY else "a parameter"
            problems.append(f"`{name}` is not {kind}. {suggestion(name, accepted)}")
        overrides[name] = anchored(value, Path.cwd()) if name in TABLES else value
    if problems:
        raise InputError(*problems)
    return (read_river_file(river_file, notes) if river_file else {}) | overrides
