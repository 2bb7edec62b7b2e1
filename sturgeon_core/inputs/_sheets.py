"""Which sheets of a workbook, or objects of an R file, hold a table."""

import re
from dataclasses import replace
from pathlib import Path

from sturgeon_core.inputs import layout
from sturgeon_core.inputs._books import Book, Rows
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Reading, ReadOptions
from sturgeon_core.inputs.schemas import ROWS_ARE_FISH

_OF_EQUIPMENT = re.compile(r"receiver|antenna|deploy|logger|equipment|detection", re.IGNORECASE)
_OF_FISH = {"length_cm", "total_length_cm", "sex", "origin", "removed"}


def parts(kind: str, path: Path, name: str, content: bytes, reading: Reading) -> list[Part]:
    """The header and rows of each that is wanted."""
    options = reading.options
    book = Book(path, content, options.time_zone, reading.notes)
    suited = [sheet for sheet, head in book.heads.items() if layout.has_header(kind, head, options)]
    if kind in ROWS_ARE_FISH:
        suited = [sheet for sheet in suited if not _OF_EQUIPMENT.search(sheet)]
    chosen = book.choose(options.sheet, suited)
    grids = book.grids(chosen, percents=kind == "options")
    reading.is_stack |= len(grids) > 1
    found = {}
    for sheet, grid in grids.items():
        title = name if path.suffix.lower() == ".rds" else f"{name} [{sheet}]"
        label = f" of {title}" if reading.is_stack else ""
        with reading.carry_on(f"{title}: " if reading.is_stack else ""):
            part = layout.find(kind, title, [(grid, "")], reading, label)
            found[sheet] = replace(part, epoch=book.epoch)
    if kind == "tag_events" and not book.named(options.sheet):
        _ask_if_not_fish(list(found), book, reading)
    return list(found.values())


def _ask_if_not_fish(found: list[str], book: Book, reading: Reading) -> None:
    """Any list of things with an `ID` and a date suits. Another sheet may be the likelier one."""
    options = reading.options
    vague = [sheet for sheet in found if not _shows_fish(book.heads[sheet], options)]
    likelier = [sheet for sheet, head in book.heads.items() if _shows_fish(head, options)]
    if vague and likelier:
        reading.bar(
            f"nothing shows that the sheet {vague[0]!r} lists fish, as {likelier[0]!r} seems to. "
            "Name the sheets to read with `tag_events_sheet`."
        )


def _shows_fish(rows: Rows, options: ReadOptions) -> bool:
    for row in rows:
        if layout.holds_histories("tag_events", row, options):
            return True
        named = layout.matches("tag_events", row, options)
        if named.keys() & _OF_FISH or ("tag" in named and not named["tag"].is_loose):
            return True
    return False
