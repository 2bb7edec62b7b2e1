"""Find the parameters that a running notebook was given."""

import ast
from collections.abc import Mapping
from typing import Any

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import accepted_names
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.vocabulary import TABLES

_INJECTED = "# Parameters\n"
_DECLARED = "# Defaults"


def cell_defaults(study: str) -> dict[str, Any]:
    """What a study's `parameters` cell must hold: its defaults, and None for each table."""
    published = source(study)
    values = {name: None if name in TABLES else d.value for name, d in published.parameters.items()}
    return {"river": published.river} | values


def given_in(study: str, namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Whatever papermill injected, and whatever was edited in the `parameters` cell.

    papermill only warns of a name that it does not know, so the names are read from the cells
    themselves, in the kernel's history.
    """
    defaults = cell_defaults(study)
    names: set[str] = set()
    for cell in reversed(namespace.get("In", [])):
        if cell.startswith(_DECLARED):
            names |= _assigned(cell) - defaults.keys()
            break
        if cell.startswith(_INJECTED):
            names |= _assigned(cell)
    names |= {
        n for n in accepted_names(study) if n in namespace and namespace[n] != defaults.get(n)
    }
    return {name: namespace[name] for name in sorted(names)}


def _assigned(cell: str) -> set[str]:
    targets = [
        t for node in ast.parse(cell).body if isinstance(node, ast.Assign) for t in node.targets
    ]
    if not all(isinstance(target, ast.Name) for target in targets):
        raise InputError("A parameter's name must be one word, such as `adult_mortality`.")
    return {target.id for target in targets if isinstance(target, ast.Name)}
