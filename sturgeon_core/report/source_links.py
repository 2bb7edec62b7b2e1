"""Lead a reader from a call in a notebook, or an entry of the reference, to its source."""

import ast
import importlib
import inspect
import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

_IMPORT = re.compile(r"(?m)^from (sturgeon_core[\w.]*) import (\([^)]*\)|.*)")
_HIGHLIGHTED_CALL = re.compile(
    r'(?:<span class="n">\w+</span>(?:<span class="o">\.</span>)?)+(?=<span class="p">\()'
)
STEPS = "sturgeon_core.studies"
_linked: set[str] = set()  # the modules that need a page


def names_in(cells: Iterable[str], within: str = "sturgeon_core") -> dict[str, Any]:
    """What a notebook imports from the library, or a part of it, by the name that it goes under."""
    names = {}
    for package, items in _IMPORT.findall("\n".join(cells)):
        if not package.startswith(within):
            continue
        for name, alias in re.findall(r"(\w+)(?: as (\w+))?", items):
            names[alias or name] = getattr(importlib.__import__(package, fromlist=[name]), name)
    return names | {"study": names.get("Study")}


def calls_in(code: str, names: dict[str, Any]) -> dict[str, Any]:
    """The library's functions and classes that some code calls, by the words of each call."""
    found = {}
    for owner, member in re.findall(r"(?<![\w.])(\w+)(\.\w+)?\(", code):
        item = getattr(names.get(owner), member[1:], None) if member else names.get(owner)
        if inspect.isfunction(item) or inspect.isclass(item):
            found[owner + member] = inspect.unwrap(item)
    return found


def link_calls(page: str, names: dict[str, Any], folder: str) -> str:
    """Highlighted code, with each such call linked to its line in a page of `pages`."""

    def linked(match: re.Match[str]) -> str:
        for item in calls_in(re.sub("<[^>]*>", "", match[0]) + "(", names).values():
            _linked.add(item.__module__)
            address = f"{folder}/{item.__module__}.html#line-{inspect.getsourcelines(item)[1]}"
            return f'<a class="source" href="{address}">{match[0]}</a>'
        return match[0]

    return _HIGHLIGHTED_CALL.sub(linked, page)


@cache
def parsed(module: str) -> ast.Module:
    """A module's syntax tree. Its callers share it, so none may change it."""
    return ast.parse(inspect.getsource(importlib.import_module(module)))


def definition(module: str, name: str) -> tuple[str, str]:
    """The page and anchor of the line that defines a function, a class or `Class.member`."""
    # A package may offer what a private module defines.
    module = getattr(importlib.import_module(module), name.split(".")[0]).__module__
    node: Any = parsed(module)
    for part in name.split("."):
        node = next(each for each in node.body if getattr(each, "name", None) == part)
    _linked.add(module)
    return f"_code/{module}", f"line-{node.lineno}"


def pages() -> Iterator[tuple[str, str]]:
    """The name and highlighted source of each module that has been linked to."""
    for name in sorted(_linked):
        code = highlight(
            inspect.getsource(sys.modules[name]), PythonLexer(), HtmlFormatter(linespans="line")
        )
        yield (
            name,
            f'<h1>{name.removeprefix("sturgeon_core.")}</h1><div class="module">{code}</div>',
        )
