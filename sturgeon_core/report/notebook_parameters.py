"""Find the parameters that a running notebook was given."""

import ast
from collections.abc import Mapping
from typing import Any

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import accepted_names
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.vocabulary import TABLES

_INJECTED = "# Parameters\n"
_DECLARED = "# Defaults"
_OWN = "# Your values"


def cell_defaults(study: str) -> dict[str, Any]:
    """What a study's `parameters` cell must hold: its defaults, and None for each table."""
    published = source(study)
    values = {name: None if name in TABLES else d.value for name, d in published.parameters.items()}
    return {"river": published.river} | values


def own_values_cell(declared: str) -> str:
    """A `parameters` cell that reads a river file, with the published defaults as comments."""
    lines = [f"{_OWN}. Remove a # to override the river file, then run all cells."]
    lines += ['river_file = "river.yaml"', *(f"# {line}" for line in declared.splitlines()[1:])]
    return "\n".join(lines)


def given_in(study: str, namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Whatever papermill injected, and whatever was edited in the `parameters` cell.

    papermill only warns of a name that it does not know, so the names are read from the cells
    themselves, in the kernel's history.
    """
    defaults, (first, injected) = cell_defaults(study), _cells(namespace)
    names = _assigned(first).keys() | _assigned(injected).keys()
    if not first.startswith(_OWN):
        names -= defaults.keys() - _assigned(injected).keys()
        for name in namespace.keys() & accepted_names(study):
            if hasattr(namespace[name], "columns") or namespace[name] != defaults.get(name):
                names.add(name)
    given = {name: namespace[name] for name in sorted(names)}
    file = given.pop("river_file", None)
    return (read_river_file(file) if file else {}) | given


def overridden_in(study: str, namespace: Mapping[str, Any]) -> list[str]:
    """A warning for each edit of the `parameters` cell that the injected cell undoes."""
    defaults, (first, injected) = cell_defaults(study), map(_assigned, _cells(namespace))
    return [
        f"`{name}` is {first[name]} in the first cell, but {injected[name]} is used: the cell "
        "that papermill added below it comes later. Edit that cell, or delete it."
        for name in first
        if name in injected and first[name] not in (injected[name], repr(defaults.get(name)))
    ]


def _cells(namespace: Mapping[str, Any]) -> tuple[str, str]:
    """The `parameters` cell that ran last, and what was injected after it."""
    injected = ""
    for cell in reversed(namespace.get("In", [])):
        if cell.startswith((_DECLARED, _OWN)):
            return cell, injected
        if cell.startswith(_INJECTED):
            injected = f"{cell}\n{injected}"
    return "", injected


def _assigned(cell: str) -> dict[str, str]:
    """The code for each value that a cell assigns."""
    nodes = [node for node in ast.parse(cell).body if isinstance(node, ast.Assign)]
    values = {ast.unparse(t): ast.unparse(node.value) for node in nodes for t in node.targets}
    if not all(map(str.isidentifier, values)):
        raise InputError("A parameter's name must be one word, such as `adult_mortality`.")
    return values
