"""Check a whole river file, and find the studies that it supports."""

from collections.abc import Mapping
from typing import Any

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import Inputs, check_values, read_given, resolve
from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.vocabulary import TABLES


def read_tables(given: Mapping[str, object]) -> dict[str, Any]:
    """Each table that a river file names, or the `InputError` that it raised."""
    checked = check_values(given, [])
    tables: dict[str, Any] = {}
    for name in (name for name in checked if name in TABLES):
        try:
            tables[name] = read_given(name, checked[name], checked)
        except InputError as error:
            tables[name] = error
    return tables


def supported_studies(
    given: Mapping[str, object], tables: Mapping[str, Any] | None = None
) -> dict[str, Inputs]:
    """The checked inputs of each study that the river has data for.

    Raises `InputError` with every problem of every such study, each once. `tables` are
    those of `read_tables`, if it has been called.
    """
    problems: list[str] = []
    check_values(given, problems)
    tables = read_tables(given) if tables is None else tables
    problems += [
        p for each in tables.values() if isinstance(each, InputError) for p in each.problems
    ]
    studies: dict[str, Inputs] = {}
    for study in study_names():
        if any(given.get(name) is not None for name in source(study).unlocked_by):
            try:
                studies[study] = resolve(study, given, tables)
            except InputError as error:
                problems += error.problems
    if not studies and not problems:
        problems = [
            f"No study has enough to run on. {name} needs {needs(name)}." for name in study_names()
        ]
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return studies


def user_tables(studies: Mapping[str, Inputs]) -> dict[str, Any]:
    """The tables that the user gave, by name."""
    return {
        name: table
        for each in studies.values()
        for name, table in each.tables.items()
        if name in each.given
    }


def needs(study: str) -> str:
    """What would unlock a study, in words."""
    return "any of " + ", ".join(f"`{name}`" for name in source(study).unlocked_by)
