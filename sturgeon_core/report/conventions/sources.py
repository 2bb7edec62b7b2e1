"""The glossary and the bibliography, read from the book's own files."""

import re
from functools import cache
from typing import Any, NamedTuple

from pybtex.database.input.bibtex import Parser

from sturgeon_core.inputs.resources import book_root
from sturgeon_core.wording import in_words


class Term(NamedTuple):
    """An entry of the glossary, which may go by several names."""

    names: tuple[str, ...]
    definition: str


class Work(NamedTuple):
    """An entry of the bibliography, and the ways in which a text names it."""

    names: tuple[str, ...]
    reference: str
    address: str


@cache
def terms() -> dict[str, Term]:
    """The glossary, by each entry's first name."""
    page = (book_root() / "book" / "glossary.md").read_text(encoding="utf-8")
    body = page.partition("```{glossary}\n")[2].partition("```")[0]
    entries = re.findall(r"(?m)((?:^\S.*\n)+) +(.+)", body)
    found = (Term(tuple(names.splitlines()), definition) for names, definition in entries)
    return {term.names[0]: term for term in found}


@cache
def works() -> dict[str, Work]:
    """The bibliography, by key."""
    text = (book_root() / "book" / "references.bib").read_text(encoding="utf-8")
    return {key: _work(entry) for key, entry in Parser().parse_string(text).entries.items()}


def _work(entry: Any) -> Work:
    fields = {name: _plain(value) for name, value in entry.fields.items()}
    people = entry.persons.get("author", [])
    if "shorthand" in fields:
        names: tuple[str, ...] = (fields["shorthand"],)
    else:
        surnames = [_plain(" ".join(person.last_names)) for person in people]
        authors = f"{surnames[0]} et al." if len(people) > 2 else " and ".join(surnames)
        names = (f"{authors} ({fields['year']})", f"{authors} {fields['year']}")
    parts = [
        _plain(in_words(people)) if people else "",
        *map(fields.get, ("year", "title", "journal", "booktitle", "publisher", "howpublished")),
        ":".join(fields[name] for name in ("volume", "pages") if name in fields),
    ]
    address = f"https://doi.org/{fields['doi']}" if "doi" in fields else fields.get("url", "")
    return Work(names, " ".join(f"{part.rstrip('.')}." for part in parts if part), address)


def _plain(latex: str) -> str:
    return re.sub(r"[{}\\]", "", latex).replace("--", "-")
