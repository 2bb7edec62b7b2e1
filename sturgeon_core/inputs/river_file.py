"""Read a river file: flat YAML, one parameter a line."""

import contextlib
import re
from pathlib import Path

import yaml

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.table_paths import anchored
from sturgeon_core.inputs.text import decode
from sturgeon_core.inputs.vocabulary import TABLES

_MAX_BYTES = 1_000_000
_NULLS = ("", "~", "null", "Null", "NULL")


def read_river_file(path: str | Path, notes: list[str] | None = None) -> dict[str, object]:
    """The file's parameters as text, with each table's path resolved against the file's folder.

    Values stay text until their parameter's type is known, so YAML never guesses: `1e-3` is a
    number, `010` is ten, and a river called No is not false. No YAML tag is ever constructed.
    """
    path = Path(path)
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if len(content) > _MAX_BYTES:
        raise InputError(f"{path.name} is too large to be a river file. Check the path.")
    text = decode(content, path.name, [] if notes is None else notes).replace("\xa0", " ")
    try:
        root = yaml.compose(_plain_paths(text, path.parent).replace("\t", " "), yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{path.name}{f', line {mark.line + 1}' if mark else ''}: "
            f"{getattr(error, 'problem', 'this is not YAML')}. Write each line as `name: value`, "
            "unindented, with quotes around any text that holds a colon."
        ) from None
    if root is None:
        return {}
    if not isinstance(root, yaml.MappingNode):
        raise InputError(
            f"{path.name} must hold `name: value` lines, with a space after the colon."
        )
    values = _mapping(root, path.name, depth=0)
    for name in TABLES:
        if isinstance(table := values.get(name), str | list):
            values[name] = anchored(table, path.resolve().parent)
    return values


def _plain_paths(text: str, folder: Path) -> str:
    r"""Read a double-quoted Windows path as typed: YAML would take its `\t` for a tab."""

    def as_typed(quoted: re.Match[str]) -> str:
        # A program that writes YAML escapes accents, as in "Qu\xE9bec.csv".
        with contextlib.suppress(yaml.YAMLError, OSError, ValueError):
            if (folder / yaml.safe_load(quoted[0]).replace("\\", "/")).exists():
                return quoted[0]
        return re.sub(r"\\+", "/", re.sub(r'^"\\{2,}', '"//', quoted[0]))

    entry = re.compile(rf'(?m)^\s*"?(?:{"|".join(TABLES)})"?\s*:.*(\r?\n\s*- .*)*')
    return entry.sub(lambda lines: re.sub(r'"[^"\n]*"', as_typed, lines[0]), text)


def _mapping(node: yaml.MappingNode, file: str, depth: int) -> dict[str, object]:
    values: dict[str, object] = {}
    for key, value in node.value:
        place = f"{file}, line {key.start_mark.line + 1}"
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{place}: a parameter's name must be one word.")
        if key.value in values:
            raise InputError(f"{place}: `{key.value}` is given twice. Keep one.")
        values[key.value] = _value(value, file, depth)
    return values


def _value(node: yaml.Node, file: str, depth: int) -> object:
    place = f"{file}, line {node.start_mark.line + 1}"
    if not re.fullmatch(r"tag:yaml.org,2002:\w+", node.tag):
        raise InputError(f"{place}: YAML tags are not allowed. Write a plain value.")
    if isinstance(node, yaml.ScalarNode):
        return None if node.style is None and node.value in _NULLS else node.value
    if depth:
        raise InputError(f"{place}: values cannot be nested. A river file is flat.")
    if isinstance(node, yaml.MappingNode):
        return _mapping(node, file, depth + 1)
    return [_value(item, file, depth + 1) for item in node.value]
