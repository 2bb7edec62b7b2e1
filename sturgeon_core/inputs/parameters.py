"""Check a user's parameters, and complete them from the source study."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, TypeVar

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import consistency
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.text import suggestion
from sturgeon_core.inputs.vocabulary import READING, TABLES, VOCABULARY

if TYPE_CHECKING:
    from numpy.random import Generator

    from sturgeon_core.inputs.tables import Table

_Model = TypeVar("_Model")
_UNNAMED = "Unnamed river"


class Parameters(SimpleNamespace):
    """A study's values, as attributes."""

    def changed(self, **values: object) -> Parameters:
        """A copy with some values replaced."""
        return Parameters(**vars(self) | values)

    def generator(self, purpose: str) -> Generator:
        """Random draws from `seed`, independent of those for any other purpose."""
        from numpy.random import default_rng

        return default_rng([self.seed, *purpose.encode()])

    def make(self, model: type[_Model], prefix: str = "", **others: object) -> _Model:
        """Build a model from the parameters named as its fields.

        A field that is itself a model takes those that start with its name, so `growth` is
        built from `growth_linf_cm`, `growth_k` and `growth_t0`.
        """
        values = {}
        for field in dataclasses.fields(model):  # type: ignore[arg-type]
            name = prefix + field.name
            if field.name in others:
                continue
            if isinstance(field.type, type) and dataclasses.is_dataclass(field.type):
                values[field.name] = self.make(field.type, f"{name}_")
            elif getattr(self, name, None) is not None:
                values[field.name] = getattr(self, name)
        return model(**values, **others)


@dataclasses.dataclass(frozen=True)
class Inputs:
    """Everything that one run of a study starts from."""

    study: str
    parameters: Parameters
    given: dict[str, Any]
    tables: dict[str, Table]
    is_source_river: bool

    @property
    def is_source(self) -> bool:
        """Whether this is the published study: only its seed or replicates may differ."""
        defaults = source(self.study).parameters
        changed = {n for n in self.given.keys() & defaults if self.given[n] != defaults[n].value}
        return self.is_source_river and changed <= {"seed", "replicates"}


def origins(inputs: Inputs, estimated: Mapping[str, str]) -> dict[str, str]:
    """Each value in use: given, estimated, borrowed, or for the source river its basis."""
    found = {}
    for name, default in source(inputs.study).parameters.items():
        if name in inputs.given:
            found[name] = "given"
        elif name in estimated:
            found[name] = "estimated"
        elif getattr(inputs.parameters, name) is None and name not in inputs.tables:
            continue
        elif inputs.is_source_river or default.basis == "setting":
            found[name] = default.basis
        else:
            found[name] = "setting" if default.is_history else "borrowed"
    return found


def check_values(given: Mapping[str, object], problems: list[str]) -> dict[str, Any]:
    """The values that pass, in their proper types. None stands for not given."""
    values = {}
    for name, value in given.items():
        if name not in VOCABULARY:
            near = suggestion(str(name), VOCABULARY)
            advice = near if near.startswith("Did") else "The book lists every parameter."
            problems.append(f"`{name}` is not a parameter. {advice}")
        elif value is not None:
            try:
                values[name] = VOCABULARY[name].check(name, value)
            except InputError as error:
                problems += error.problems
    return values


def accepted_names(study: str) -> list[str]:
    """The names that have an effect on a study."""
    own = list(source(study).parameters)
    reading = [
        n for n in READING if n.rsplit("_", 1)[0] in own or n.rsplit("_", 1)[0] not in TABLES
    ]
    return ["river", *own, *reading]


def resolve(
    study: str, given: Mapping[str, object], known: Mapping[str, Table] | None = None
) -> Inputs:
    """Check `given`, read its tables and fill the rest from the source study.

    Parameters of other studies are checked and then passed over, so one river file serves all.
    A table is a path or a data frame. `known` holds any given tables that were read already.
    Raises `InputError` with every problem found.
    """
    published = source(study)
    problems: list[str] = []
    in_memory = {n: v for n, v in given.items() if n in TABLES and hasattr(v, "columns")}
    paths = {name: os.fspath(v) for name, v in given.items() if isinstance(v, os.PathLike)}
    checked = check_values({**given, **paths, **dict.fromkeys(in_memory, "data frame")}, problems)
    own = {name: checked[name] for name in accepted_names(study) if name in checked}
    # Somebody's own tables are not the source river's unless they say so.
    river = own.get("river", _UNNAMED if own.keys() & TABLES else published.river)
    at_home = river.casefold() == published.river.casefold()
    values: dict[str, Any] = {"river": river}
    files = {}
    for name, default in published.parameters.items():
        fallback = default.elsewhere if default.is_history and not at_home else default.value
        if name in TABLES:
            values[name] = own.get(name)
            if name in own or fallback:
                files[name] = Path(own[name]) if name in own else data_path(study, fallback)
        else:
            values[name] = own.get(name, fallback)
    tables = {}
    for name, path in files.items():
        try:
            found = (known or {}).get(name) if name in own else None
            tables[name] = found or _read(
                name, in_memory.get(name, path), own if name in own else {}
            )
        except InputError as error:
            problems += error.problems
    parameters = Parameters(**values)
    frames = {name: table.frame for name, table in tables.items()}
    problems += consistency.problems(values, own, frames)
    if problems:
        raise InputError(*problems)
    return Inputs(study, parameters, own, tables, at_home)


def _read(name: str, path: Any, given: Mapping[str, Any]) -> Table:
    from sturgeon_core.inputs.tables import ReadOptions, read_table  # pandas is slow to import

    options = ReadOptions(
        sheet=given.get(f"{name}_sheet"),
        columns=given.get(f"{name}_columns", {}),
        decimal_mark=given.get("decimal_mark"),
        date_order=given.get("date_order"),
        mark_groups=given.get("mark_groups"),
    )
    return read_table(name, path, options)
