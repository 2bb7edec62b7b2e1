"""The cases of a sweep: what each runs on, and how one is run on any machine."""

import hashlib
import io
import itertools
import json
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import cache
from math import prod
from pathlib import Path
from typing import Any

from tqdm import tqdm

from sturgeon_core import _reuse
from sturgeon_core.cli.arguments import gather
from sturgeon_core.cli.execute import RunError
from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import Inputs, read_options, resolve
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.inputs.table_paths import files_of
from sturgeon_core.inputs.tables import ReadOptions, Table, read_table
from sturgeon_core.inputs.vocabulary import TABLES

MAX_CASES = 100_000
_KEPT: _reuse.Store = {}


@dataclass(frozen=True)
class Case:
    """One row of a sweep. `key` changes whenever anything that the result depends on does.

    In `given`, a table is its files' names; `tables` maps it to the SHA-256 of its content.
    A case whose input is bad has only its `labels` and the `problem`.
    """

    labels: dict[str, str]
    given: dict[str, Any]
    tables: dict[str, str]
    key: str = ""
    problem: str = ""


def plan(
    study: str,
    files: Sequence[Path],
    pairs: Sequence[tuple[str, str]],
    grid: Sequence[tuple[str, str]],
) -> tuple[list[Case], dict[str, bytes]]:
    """Every river file crossed with every grid point, and the tables' content by SHA-256."""
    axes = [[(name, value) for value in _values(name, text)] for name, text in grid]
    if (count := max(len(files), 1) * prod(map(len, axes))) > MAX_CASES:
        raise InputError(
            f"The sweep has {count:,} cases; the limit is {MAX_CASES:,}. Thin the grid."
        )
    # A wrong name is no one case's fault.
    gather(study, None, [*pairs, *(axis[0] for axis in axes)], [])
    cases: list[Case] = []
    contents: dict[str, bytes] = {}
    rivers: list[Any] = list(files) or [None]
    points = tqdm(itertools.product(rivers, *axes), "Checking", count, False, unit="case", delay=1)
    with _reuse.keeping({}):
        for file, *point in points:
            labels = ({"river_file": str(file)} if file else {}) | dict(point)
            try:
                given = gather(study, None, [*pairs, *point], [])
                inputs = resolve(study, (_river(file) if file else {}) | given)
                cases.append(_case(labels, inputs, contents))
            except InputError as error:
                cases.append(Case(labels, {}, {}, problem=" ".join(error.problems)))
    return cases, contents


@_reuse.shared
def _river(file: Path) -> dict[str, Any]:
    return read_river_file(file, [])


def _case(labels: dict[str, str], inputs: Inputs, contents: dict[str, bytes]) -> Case:
    """One case. The content of any table that is new goes into `contents`."""
    paths = {name: files_of(value) for name, value in inputs.given.items() if name in TABLES}
    tables = {name: inputs.tables[name].sha256 for name in paths}
    contents |= {tables[n]: _packed(each) for n, each in paths.items() if tables[n] not in contents}
    given = inputs.given | {name: _names(each) for name, each in paths.items()}
    identity = json.dumps([inputs.study, fingerprint(inputs.study), given, tables], sort_keys=True)
    return Case(labels, given, tables, hashlib.sha256(identity.encode()).hexdigest()[:24])


def _names(paths: list[Path]) -> str | list[str]:
    """Stacked files keep their folder's name, which may be all that tells them apart."""
    return paths[0].name if len(paths) == 1 else [f"{p.parent.name}/{p.name}" for p in paths]


def _packed(paths: list[Path]) -> bytes:
    """One file's content, or an archive of several."""
    if len(paths) == 1:
        return paths[0].read_bytes()
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for number, path in enumerate(paths):
            archive.writestr(str(number), path.read_bytes())
    return buffer.getvalue()


def _unpacked(folder: Path, names: str | list[str], content: bytes) -> list[Path]:
    if isinstance(names, str):
        files = {folder / names: content}
    else:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            files = {folder / f"{n}/{name}": archive.read(str(n)) for n, name in enumerate(names)}
    for path, each in files.items():
        path.parent.mkdir(parents=True)
        path.write_bytes(each)
    return list(files)


def _values(name: str, text: str) -> list[str]:
    """`a,b,c`, or `a;b` where the values are lists, or `first:last:step`."""
    if text.count(":") != 2 or name in TABLES:
        return [value.strip() for value in text.split(";" if ";" in text else ",")]
    try:
        first, last, step = map(Decimal, text.split(":"))
        count = int((last - first) / step) + 1
    except (InvalidOperation, ArithmeticError, ValueError):
        count = 0
    if not 0 < count <= MAX_CASES:
        raise InputError(
            f"The range {text!r} of `{name}` must be first:last:step, with 1 to {MAX_CASES:,} values."
        )
    return [str(first + i * step) for i in range(count)]


@cache
def fingerprint(study: str) -> str:
    """A digest of the library and the study's defaults."""
    digest, package = hashlib.sha256(), Path(__file__).resolve().parents[1]
    code = sorted(package.rglob("*.py"), key=Path.as_posix)
    for path in [*code, *sorted(data_path(study).iterdir()), data_path("field.yaml")]:
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def run_case(
    study: str, expected_code: str, given: Mapping[str, Any], tables: Mapping[str, bytes]
) -> dict[str, Any]:
    """Run one case from its tables' content, so that a worker needs none of the user's files.

    The process keeps the tables that it has read, and the fits that it has made, for later cases.
    """
    from sturgeon_core import studies
    from sturgeon_core.report import record

    if fingerprint(study) != expected_code:
        raise RunError("This worker has another version of sturgeon_core. Install the same on all.")
    with _reuse.keeping(_KEPT):
        read = {n: _read(n, given[n], tables[n], read_options(n, given)) for n in tables}
        document = record.document(studies.run(study, **{**given, **read}))
    document["parameters"] |= {name: given[name] for name in tables}
    return document


@_reuse.shared
def _read(kind: str, names: str | list[str], content: bytes, options: ReadOptions) -> Table:
    with tempfile.TemporaryDirectory() as temporary:
        return read_table(kind, _unpacked(Path(temporary, kind), names, content), options)
