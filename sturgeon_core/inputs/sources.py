"""Each study's published inputs, from `data/STUDY/study.yaml`."""

from collections.abc import Collection
from functools import cache
from typing import Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.resources import data_path, study_names
from sturgeon_core.inputs.text import suggestion


class Default(BaseModel):
    """A default and where it came from.

    A value that is the source river's own history has `elsewhere`: what other rivers get.
    One that suits only the paper's own data gives way to `otherwise` if the user gives any name in
    `unless`. There "river" stands for another river, and "tables" for any table.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)

    value: Any = None
    basis: Literal["printed", "rebuilt", "calibrated", "assumed", "setting"] = "setting"
    source: str = ""
    elsewhere: Any = None
    unless: list[str] = []
    otherwise: "Default | None" = None

    def given(self, names: Collection[str]) -> "Default":
        """The default that holds beside these names."""
        return (self.otherwise or Default()) if set(self.unless) & set(names) else self

    @property
    def is_history(self) -> bool:
        """Whether the value belongs to the source river alone."""
        return "elsewhere" in self.model_fields_set


class Source(BaseModel):
    """A study. A river's own book includes it when any parameter in `unlocked_by` is given.

    `decided_by` lists the inputs that matter most; `paper_says` words the paper's own results.
    A study with no paper `is_example`: its default tables are those of the simulated example.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)

    title: str
    citation: str
    river: str
    is_example: bool = False
    unlocked_by: list[str]
    parameters: dict[str, Default]
    decided_by: list[str] = []
    paper_says: dict[str, str] = {}


@cache
def field_defaults() -> dict[str, Any]:
    """The tables and settings that every study takes for estimating from field data."""
    return yaml.safe_load(data_path("field.yaml").read_text(encoding="utf-8"))


@cache
def source(study: str) -> Source:
    """The published inputs of one study."""
    if study not in study_names():
        raise InputError(f"There is no study {study!r}. {suggestion(study, study_names())}")
    text = data_path(study, "study.yaml").read_text(encoding="utf-8")
    return Source(**yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
