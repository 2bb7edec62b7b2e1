"""Check a user's parameters, and complete them from the source study."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Collection, Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, TypeVar

from sturgeon_core import _reuse
from sturgeon_core.errors import InputError
from sturgeon_core.inputs import _leftovers, _model_parts, consistency
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.inputs.sources import Default, field_defaults, source
from sturgeon_core.inputs.text import suggestion
from sturgeon_core.inputs.vocabulary import READING, TABLE_SETTINGS, TABLES, VOCABULARY

if TYPE_CHECKING:
    from numpy.random import Generator

    from sturgeon_core.inputs.tables import ReadOptions, Table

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
    # Borrowed values that were changed to suit the given ones.
    moved: Mapping[str, float] = dataclasses.field(default_factory=dict)

    @property
    def is_source(self) -> bool:
        """Whether this is the published study: only its seed or replicates may differ."""
        defaults = source(self.study).parameters
        changed = {n for n in self.given.keys() & defaults if self.given[n] != defaults[n].value}
        changed |= self.given.keys() & field_defaults().keys() - defaults.keys()
        return self.is_source_river and changed <= {"seed", "replicates"}

    @property
    def defaults(self) -> dict[str, Default]:
        """The study's defaults, as they stand beside what was given."""
        return _defaults(self.study, self.given, self.is_source_river)

    @property
    def field(self) -> Parameters:
        """The settings for estimating from field data, which are the same in every study.

        Only the source river keeps its own, and growth falls back on the study's curve.
        """
        kept = {
            name: default.value
            for name, default in self.defaults.items()
            if self.is_source_river or name.startswith("growth_")
            if default.value is not None and not name.startswith("abundance_")
        }
        values = field_defaults() | kept | self.given
        return Parameters(**{name: values[name] for name in field_defaults()})


def _defaults(study: str, given: Collection[str], at_home: bool) -> dict[str, Default]:
    names = {*given, *["tables"] * bool(TABLES.keys() & given)} - {"river"}
    names |= set() if at_home else {"river"}
    return {name: default.given(names) for name, default in source(study).parameters.items()}


def origins(inputs: Inputs, estimated: Mapping[str, str]) -> dict[str, str]:
    """Each value in use: given, estimated, borrowed, or for the source river its basis."""
    found = {}
    for name, default in inputs.defaults.items():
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
    return found | {name: "given" for name in field_defaults() if name in inputs.given}


def check_values(given: Mapping[str, object], problems: list[str]) -> dict[str, Any]:
    """The values that pass, in their proper types. None stands for not given."""
    values = {}
    for name, value in given.items():
        if name not in VOCABULARY:
            near = suggestion(str(name), VOCABULARY)
            advice = near if near.startswith("Did") else "The book lists every parameter."
            problems.append(f"`{name}` is not a parameter. {advice}")
        elif value is not None and not _model_parts.names_none(name, value):
            try:
                values[name] = VOCABULARY[name].check(name, value)
            except InputError as error:
                problems += error.problems
    return values


def accepted_names(study: str) -> list[str]:
    """The names that have an effect on a study."""
    own = list(source(study).parameters | field_defaults())
    reading = [
        n for n in READING if n.rsplit("_", 1)[0] in own or n.rsplit("_", 1)[0] not in TABLES
    ]
    return ["river", *own, *reading]


def resolve(
    study: str, given: Mapping[str, object], known: Mapping[str, Table | InputError] | None = None
) -> Inputs:
    """Check `given`, read its tables and fill the rest from the source study.

    Parameters of other studies are checked and then passed over, so one river file serves all.
    A table is a path, a data frame or what `read_table` gave. `known` holds any given tables that
    were read or refused already. Raises `InputError` with every problem found.
    """
    published = source(study)
    problems: list[str] = []
    in_memory = {n: v for n, v in given.items() if n in TABLES and hasattr(v, "columns")}
    others = (name for name in given if name in TABLES and name not in in_memory)
    read: dict[str, Any] = {name: given[name] for name in others if hasattr(given[name], "sha256")}
    in_memory |= read
    known = {**read, **(known or {})}
    paths = {name: _as_text(value) for name, value in given.items() if name in TABLES}
    checked = check_values({**given, **paths, **dict.fromkeys(in_memory, "data frame")}, problems)
    own = {name: checked[name] for name in accepted_names(study) if name in checked}
    own |= _mortality_by_its_other_name(own, published.parameters)
    # Somebody's own tables are not the source river's unless they say so.
    river = own.get("river", _UNNAMED if own.keys() & TABLES else published.river)
    at_home = river.casefold() == published.river.casefold()
    at_home &= not (published.is_example and own.keys() & TABLES)
    values: dict[str, Any] = {"river": river}
    files: dict[str, Any] = {}
    for name, default in _defaults(study, own, at_home).items():
        fallback = default.elsewhere if default.is_history and not at_home else default.value
        if name in TABLES:
            values[name] = own.get(name)
            if name in own or fallback:
                files[name] = own[name] if name in own else _default_table(study, fallback)
        else:
            values[name] = own.get(name, fallback)
    files |= {name: own[name] for name in own if name in TABLES}
    tables = {}
    for name, path in files.items():
        try:
            found = known.get(name) if name in own else None
            if isinstance(found, InputError):
                raise found
            tables[name] = found or read_given(
                name, in_memory.get(name, path), own if name in own else {}
            )
        except InputError as error:
            problems += error.problems
    tables = _leftovers.with_notes(tables, own)
    if "survey_effort" in tables:
        from sturgeon_core.inputs import _effort  # which needs pandas

        tables = _effort.beside_the_tags(tables)
    moved = consistency.give_way(values, [] if at_home else values.keys() - own.keys())
    if "tag_events" in tables:
        from sturgeon_core.inputs import limits  # which needs pandas

        moved |= limits.give_way(values, own, events := tables["tag_events"].frame)
        problems += limits.problems(values | moved, events)
    parameters = Parameters(**(values := values | moved))
    frames = {name: table.frame for name, table in tables.items()}
    problems += consistency.problems(values, own, frames)
    problems += consistency.field_problems(own, frames)
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return Inputs(study, parameters, own, tables, at_home, moved)


@_reuse.shared
def _default_table(study: str, file: str) -> Any:
    if not source(study).is_example:
        return data_path(study, file)
    from sturgeon_core.inputs.example import example_tables  # which needs pandas

    return example_tables()[file]


def _mortality_by_its_other_name(
    own: Mapping[str, Any], wanted: Collection[str]
) -> dict[str, float]:
    """`adult_mortality` is `natural_mortality` as a fraction, so either serves every study."""
    rate, share = own.get("natural_mortality"), own.get("adult_mortality")
    if rate and not share and "adult_mortality" in wanted:
        return {"adult_mortality": -math.expm1(-rate)}
    if share and not rate and "natural_mortality" in wanted and "observed_survival" not in own:
        return {"natural_mortality": -math.log1p(-share)}
    return {}


def _as_text(value: object) -> object:
    if isinstance(value, list | tuple):
        return list(map(_as_text, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def read_options(name: str, given: Mapping[str, Any]) -> ReadOptions:
    """How the checked parameters say that a table is to be read."""
    from sturgeon_core.inputs.tables import ReadOptions  # pandas is slow to import

    keys = (field.name for field in dataclasses.fields(ReadOptions))
    settings = {key: f"{name}_{key}" if key in TABLE_SETTINGS else key for key in keys}
    return ReadOptions(**{key: given[n] for key, n in settings.items() if n in given})


def read_given(name: str, path: Any, given: Mapping[str, Any]) -> Table:
    """Read a table as the checked parameters say."""
    return _read(name, path, read_options(name, given))


@_reuse.shared
def _read(name: str, path: Any, options: ReadOptions) -> Table:
    from sturgeon_core.inputs.tables import read_table

    return read_table(name, path, options)
