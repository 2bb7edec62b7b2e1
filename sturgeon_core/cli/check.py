"""`sturgeon check`: how each table is read, and every problem, with nothing executed."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import _effort, _leftovers, account, limits
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.river import needs, read_tables, supported_studies
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.report import markup

_BAR = 40  # characters


def check_river(
    file: Path, doubtful: Path | None, show: Callable[[str], None], note: Callable[[str], None]
) -> None:
    """Show what could be read, write any rows to check, and then raise any problems."""
    notes: list[str] = []
    given = read_river_file(file, notes)
    notes += _leftovers.value_notes(file, given)
    tables = _leftovers.with_notes(read_tables(given), given)
    tables = _effort.beside_the_tags(tables)
    readings = {name: r for name, each in tables.items() if (r := getattr(each, "reading", None))}
    for name, reading in readings.items():
        show("\n".join(_account(name, reading, getattr(tables[name], "frame", None))) + "\n")
    for text in notes + [text for each in readings.values() for text in each.named(each.notes)]:
        note(text)
    rows = account.rows_to_check(readings)
    if doubtful:
        _write(rows, doubtful)
        show(f"Wrote {len(rows):,} row{'s' * (len(rows) != 1)} to check to {doubtful}.")
    studies = supported_studies(given, tables)
    for study, inputs in studies.items():
        if table := inputs.tables.get("tag_events"):
            for why in limits.left_out(study, table.frame, vars(inputs.parameters)):
                note(f"{study}: {why}")
    for study in study_names():
        show(f"{study}: " + ("ready" if study in studies else f"not run; it needs {needs(study)}"))
    show(_verdict(readings, rows, doubtful is not None))


def _account(name: str, reading: Reading, frame: pd.DataFrame | None) -> Iterator[str]:
    if frame is None:
        yield f"{name}: refused"
    else:
        yield f"{name}: {len(frame):,} rows of {', '.join(frame.columns)}"
    if not reading.feeds:
        return
    yield f"  From {markup.in_words(reading.sources)}, with {reading.rows:,} rows."
    yield _plain(account.columns(reading))
    yield f"  Columns not used: {markup.in_words(map(repr, account.unused(reading)))}."
    for status, count, labels, why in account.fates(reading).itertuples(index=False):
        yield f"  {status.capitalize()}: {count:,} ({labels}): {why}"
    if frame is None:
        return
    if name == "tag_events":
        yield _plain(account.tags_by_year(frame))
    if len(classes := account.length_classes(frame)):
        yield "  Lengths (cm):"
        for least, fish in classes.items():
            bar = "#" * -(-_BAR * fish // classes.max())
            yield f"  {least:>5}-{least + classes.index.step:<4}{bar} {fish:,}"


def _plain(table: pd.DataFrame) -> str:
    return "\n".join(f"  {line}" for line in table.to_string(index=False).splitlines())


def _write(rows: pd.DataFrame, path: Path) -> None:
    """An earlier list may be replaced, but no other file."""
    header = ",".join(rows.columns).encode("utf-8-sig")
    if path.exists() and not (path.is_file() and path.read_bytes().startswith(header)):
        raise InputError(f"{path} exists, and is no list of rows to check. Choose another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(markup.csv_text(rows), encoding="utf-8-sig")


def _verdict(readings: Mapping[str, Reading], rows: pd.DataFrame, is_written: bool) -> str:
    if bars := account.bars(readings):
        return f"It can run, but gives no verdict. {bars}"
    if rows.empty:
        return "No problems found."
    listing = " List them with --doubtful FILE.csv." * (not is_written)
    return f"It can run. Rows left out, doubted or partly used: {len(rows):,}.{listing}"
