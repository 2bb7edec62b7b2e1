"""Reference pages, written from the code so that they cannot go stale."""

import importlib
import pkgutil
import re
from collections.abc import Iterator
from types import ModuleType

import pandas as pd

from sturgeon_core import estimate, models
from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.schemas import SCHEMAS, Column
from sturgeon_core.inputs.sources import field_defaults, source
from sturgeon_core.inputs.vocabulary import READING, TABLES, VOCABULARY
from sturgeon_core.report import markup
from sturgeon_core.report.pages.library import TOPICS, topic
from sturgeon_core.report.pages.site import Site


def parameters(site: Site) -> str:
    """Each study's parameters, with unit, range, default and source."""
    parts = []
    for study in _studies(site):
        published, rows = source(study), []
        for name, default in published.parameters.items():
            origin = f"{default.basis}: {default.source}" if default.source else ""
            if default.is_history:
                origin += f". Other rivers: {_typed(default.elsewhere)}"
            if default.unless:
                words = {"river": "another river", "tables": "any table"}
                whose = " or ".join(words.get(each, f"`{each}`") for each in default.unless)
                origin += f". With {whose}: {_typed(default.given(default.unless).value)}"
            rows.append((_described(name), _typed(default.value), origin))
        table = markup.table(pd.DataFrame(rows, columns=["Parameter", "Default", "Source"]))
        whose = "the simulated example" if published.is_example else published.citation
        parts += [f"## {study}", f"Defaults are those of {whose}.", table]
    return "\n\n".join(parts)


def _studies(site: Site) -> list[str]:
    """In the book's order; a river's own book lists those that it did not run too."""
    return list(dict.fromkeys([*site.records, *study_names()]))


def _typed(value: object) -> str:
    return "none" if value is None else re.sub(r"\.0\b", "", str(value))


def common_parameters(site: Site) -> str:
    """The parameters that every study takes."""
    names = ["river", *(name for name in READING if name.rsplit("_", 1)[0] not in TABLES)]
    return "\n".join(f"- {_described(name)}" for name in names)


def field_parameters(site: Site) -> str:
    """The tables and settings of the estimates that every study shares."""
    rows = [(_described(name), _typed(value)) for name, value in field_defaults().items()]
    return markup.table(pd.DataFrame(rows, columns=["Parameter", "Default"]))


def _described(name: str) -> markup.Markdown:
    about = VOCABULARY[name]
    unit = f" ({about.unit})" if about.unit else ""
    allowed = "a file, or several" if name in TABLES else about.allowed
    return markup.Markdown(
        f"`{name}`: {markup.escape(about.meaning + unit)}. *{markup.escape(allowed[0].upper() + allowed[1:])}.*"
    )


def tables(site: Site) -> str:
    """Each table's columns."""
    parts = []
    for name, columns in SCHEMAS.items():
        users = markup.in_words(
            f"`{study}`" for study in _studies(site) if name in source(study).parameters
        )
        users = "every study" if name in field_defaults() else users
        frame = pd.DataFrame(
            map(_column, columns),
            columns=["Column", "Needed", "Also known as", "Units in the header"],
        )
        about = f"{TABLES[name].capitalize()}. Used by {users}."
        parts += [f"### {name}", about, markup.table(frame.loc[:, (frame != "").any()])]
    return "\n\n".join(parts)


def _column(column: Column) -> tuple[str, str, str, str]:
    aliases = [
        *column.aliases.split(),
        *(f"{alias} (with a unit)" for alias in column.needs_unit.split()),
        *(f"{alias} (loosely)" for alias in column.loose.split()),
    ]
    units = ", ".join(column.units) if len(set(column.units.values())) > 1 else ""
    instead = markup.in_words(f"`{name}`" for name in column.instead.split()).replace("and", "or")
    needed = "no" if not column.required else f"yes, or {instead}" if column.instead else "yes"
    return f"`{column.name}`", needed, ", ".join(aliases), units


def library_modules() -> Iterator[ModuleType]:
    """The modules of the kernel library, and the packages that list what they offer."""
    yield from (
        importlib.import_module(f"sturgeon_core.{name}") for name in ("assessment", "plots")
    )
    for package in (models, estimate):
        for found in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            if not found.name.rsplit(".", 1)[1].startswith("_"):
                yield importlib.import_module(found.name)


def library(site: Site) -> str:
    """Every topic of the library's reference, on one page."""
    return "\n\n".join(topic(site, name) for name in TOPICS)
