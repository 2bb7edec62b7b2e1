"""The library's reference, a page for each topic, as entries of Sphinx's Python domain.

It reads the source, and not the objects: that keeps types as written, and compiled functions whole.
"""

import ast
import copy
import importlib
import inspect
import operator
import re
import sys
from collections.abc import Callable, Iterator
from functools import cache
from types import ModuleType, UnionType
from typing import Any, Literal, get_origin

from numpy.typing import ArrayLike

from sturgeon_core.report.pages.site import Site
from sturgeon_core.report.source_links import parsed

# The modules on each page of book/library, in the order shown.
TOPICS = {
    "life_history": "models.life_history estimate.growth estimate.condition estimate.maturity "
    "estimate.natural_mortality",
    "mark_recapture": "estimate.captures estimate.closed_counts estimate.cjs "
    "estimate.cjs_fit_tests estimate.jolly_seber estimate.tag_loss estimate.reward_tags",
    "tag_census": "estimate.tag_census estimate.tag_sample estimate.tag_rates estimate.tag_counts "
    "estimate.tag_checks estimate.release_cohorts estimate.tag_movement",
    "ages_and_lengths": "estimate.age_length_key estimate.catch_curve estimate.catch_curve_checks "
    "estimate.length_converted estimate.selectivity estimate.net_survey estimate.net_likelihood "
    "estimate.year_classes",
    "trends": "estimate.trends estimate.recruitment",
    "stock_reduction": "models.stock_reduction estimate.stock_reduction models.mixed_fishery "
    "models.stochastic_reduction models.refuge models.recovery",
    "matrix_models": "models.matrix models.leslie models.slot_fishery models.harvest_grid "
    "models.stocking models.two_habitat estimate.habitat_lengths",
    "viability": "models.viability models.allee estimate.viable_size "
    "estimate.quantile_regression estimate.quantile_errors",
    "assessment": "assessment plots estimate.river_data estimate.river_fit estimate.river_status "
    "estimate.river_residuals estimate.river_checks estimate.river_futures models.forecast "
    "models.length_structured",
    "simulation": "models.surveys models.individuals models.draws estimate.likelihood",
}

_Definition = ast.FunctionDef | ast.ClassDef


def topic(site: Site, name: str) -> str:
    """A table of a topic's modules, then their public functions and classes."""
    modules = {
        each: importlib.import_module(f"sturgeon_core.{each}") for each in TOPICS[name].split()
    }
    rows, sections = ["| Module | What it is for |", "|:--|:--|"], []
    for title, module in modules.items():
        about = _documentation(module.__doc__)
        rows.append(f"| {{py:mod}}`{title} <{module.__name__}>` | {about.splitlines()[0]} |")
        sections += [f"## {title}", f"```{{py:module}} {module.__name__}\n```", about]
        for item in _offered(module):
            if _addresses()[item] == f"{module.__name__}.{item.__name__}":
                sections.append(_entry(_definition(item), sys.modules[item.__module__]))
    return "\n\n".join(["## Modules", "\n".join(rows), *sections])


def _offered(module: ModuleType) -> list[Any]:
    """The functions and classes that a module defines, and any others in its `__all__`."""
    own = [node.name for node in _public(parsed(module.__name__))]
    functions_first = sorted(getattr(module, "__all__", ()), key=lambda name: not name.islower())
    names = dict.fromkeys([*own, *functions_first])
    items = [getattr(module, name) for name in names]
    return [item for name, item in zip(names, items, strict=True) if _name(item) == name]


def _name(item: object) -> str | None:
    return getattr(item, "__name__", None)


@cache
def _addresses() -> dict[Any, str]:
    """The full name of each entry, which stands under the first module that offers it."""
    addresses: dict[Any, str] = {}
    for title in " ".join(TOPICS.values()).split():
        module = importlib.import_module(f"sturgeon_core.{title}")
        for item in _offered(module):
            addresses.setdefault(item, f"{module.__name__}.{item.__name__}")
    return addresses


def _definition(item: Any) -> _Definition:
    return next(node for node in _public(parsed(item.__module__)) if node.name == item.__name__)


def _public(parent: ast.Module | ast.ClassDef) -> Iterator[_Definition]:
    for node in parent.body:
        if isinstance(node, _Definition) and not node.name.startswith("_"):
            yield node


def _entry(node: _Definition, module: ModuleType, is_member: bool = False) -> str:
    body = [_documentation(ast.get_docstring(node))]
    if isinstance(node, ast.ClassDef):
        kind, signature = _class(getattr(module, node.name))
        bases = [_typed(base, module) for base in node.bases]
        body += [
            f"It extends {{py:class}}`~{base}`." for base in bases if base.startswith("sturgeon_")
        ]
        body += [_entry(member, module, is_member=True) for member in _public(node)]
    else:
        kind, signature = _function(node, module, is_member)
    fence = "::::" if is_member else ":::::"
    return "\n\n".join([f"{fence}{{py:{kind}}} {signature}", *body, fence])


def _function(node: ast.FunctionDef, module: ModuleType, is_member: bool) -> tuple[str, str]:
    """The kind of entry, and its signature with any options of the directive."""
    decorators = {ast.unparse(each) for each in node.decorator_list}
    returns = _typed(node.returns, module) if node.returns else "None"
    if decorators & {"property", "cached_property", "remembered"}:
        return "property", f"{node.name}\n:type: {returns}"
    arguments = copy.copy(node.args)
    if is_member and "staticmethod" not in decorators:
        arguments.args = arguments.args[1:]
    arguments.defaults = [_shown(default) for default in arguments.defaults]
    signature = f"{node.name}({_typed(arguments, module)}) -> {returns}"
    flags = "".join(f"\n:{flag}:" for flag in ("classmethod", "staticmethod") if flag in decorators)
    return "method" if is_member else "function", signature + flags


def _class(item: type) -> tuple[str, str]:
    """The kind of entry, and a signature of the public fields, inherited ones first."""
    if issubclass(item, Exception):
        return "exception", item.__name__
    fields = {}
    for owner in filter(_is_documented, reversed(item.__mro__)):
        module = sys.modules[owner.__module__]
        for field in _definition(owner).body:
            if not isinstance(field, ast.AnnAssign) or "ClassVar" in ast.unparse(field.annotation):
                continue
            name = ast.unparse(field.target)
            if not name.startswith("_"):
                default = f" = {ast.unparse(_shown(field.value))}" if field.value else ""
                fields[name] = f"{name}: {_typed(field.annotation, module)}{default}"
    return "class", f"{item.__name__}({', '.join(fields.values())})"


def _shown(default: ast.expr) -> ast.expr:
    """A default as written, or `...` if it comes from a factory or a private constant."""
    is_hidden = re.search(r"^field\(|\b_", ast.unparse(default))
    return ast.Constant(...) if is_hidden else default


def _is_documented(item: object) -> bool:
    return inspect.isclass(item) and item in _addresses()


def _typed(node: ast.AST, module: ModuleType) -> str:
    """Source text in which our classes have their full names, and our aliases are spelt out."""

    def spelt_out(match: re.Match[str]) -> str:
        try:
            item = operator.attrgetter(match["name"])(module)
        except AttributeError:
            return match[0]
        if _is_documented(item):
            return _addresses()[item]
        if item is not ArrayLike and get_origin(item) in (UnionType, Callable, Literal):
            return re.sub(r"collections\.abc\.|typing\.", "", str(item)).replace("numpy.", "np.")
        return match[0]

    # A type's last name has a capital, and a forward reference is in quotes.
    return re.sub(r"(?<![\w.'])('?)(?P<name>(\w+\.)*[A-Z]\w*)\1", spelt_out, ast.unparse(node))


def _documentation(docstring: str | None) -> str:
    prose, prompt, example = inspect.cleandoc(docstring or "").partition(">>>")
    prose = "\n\n".join(map(_paragraph, prose.strip().split("\n\n")))
    return f"{prose}\n\n```pycon\n{prompt}{example}\n```" if example else prose


def _paragraph(text: str) -> str:
    """Prose; or a list, for the section on arguments."""
    if not text.startswith("Args:"):
        return _inline(text)
    arguments = re.findall(r"(?ms)^    (\w+): (.*?)(?=^    \w|\Z)", text)
    return "\n".join(f"- `{name}`: {_inline(meaning)}" for name, meaning in arguments)


def _inline(text: str) -> str:
    """Escape all but the code spans."""
    parts = re.split(r"(`[^`]+`)", " ".join(text.split()))
    return "".join(
        part if i % 2 else re.sub(r"([*_\[\]<>|$])", r"\\\1", part) for i, part in enumerate(parts)
    )
