"""Decode text files, and word the messages about them."""

import codecs
import difflib
from collections.abc import Iterable

from sturgeon_core.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode(content: bytes, name: str, notes: list[str]) -> str:
    """Decode by the byte-order mark, else as UTF-8, else as Windows-1252 with a note."""
    encoding = next((code for mark, code in _MARKS.items() if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
        notes.append(
            f"{name} is not UTF-8 and was read as Windows-1252. Numbers are unaffected; "
            "if names look wrong, save the file as UTF-8."
        )
    if "\0" in text:
        raise InputError(f"{name} is not a text file, or is damaged. Save it again as UTF-8 text.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def listed(items: Iterable[object], most: int = 10) -> str:
    """The first few items, and how many more there are."""
    items = list(items)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def rows(numbers: Iterable[object]) -> str:
    """Name one row or several."""
    numbers = list(dict.fromkeys(numbers))
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers)}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or all of them if none is near."""
    choices = list(choices)
    near = difflib.get_close_matches(word.lower(), choices, n=1)
    return f"Did you mean `{near[0]}`?" if near else f"Choose from: {', '.join(choices)}."
