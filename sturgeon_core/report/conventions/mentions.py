"""Find what a text refers to: figures, equations, cited works and glossary terms."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from sturgeon_core.report.conventions import sources

CAPTION = re.compile(r"Fig\. (\d+)\.")
EQUATION_TAG = re.compile(r"\s*\\tag\{(\d+)\}")
ADMONITION = re.compile(r"(Warning|Note)\.")


class Mention(NamedTuple):
    """Words that name a `figure`, `equation`, `work` or `term`, and which one."""

    kind: str
    target: str
    words: str


def split(text: str, explained: set[str] | None) -> Iterator[str | Mention]:
    """The text in pieces. A term counts once, and joins `explained`; with None, no term counts."""
    pattern, named = _names()
    done = 0
    for match in pattern.finditer(text):
        if match["number"]:
            kind, target = "figure" if match[0][0] == "F" else "equation", match["number"]
        else:
            kind, target = named[match.lastgroup or ""]
        if kind == "term":
            if explained is None or target in explained:
                continue
            explained.add(target)
        yield text[done : match.start()]
        yield Mention(kind, target, match[0])
        done = match.end()
    yield text[done:]


@cache
def _names() -> tuple[re.Pattern[str], dict[str, tuple[str, str]]]:
    found = [(name, "work", key) for key, work in sources.works().items() for name in work.names]
    found += [(name, "term", key) for key, term in sources.terms().items() for name in term.names]
    # The longest first, so that "unfished recruitment" is not taken for "recruitment".
    found.sort(key=lambda each: -len(each[0]))
    # An empty group after each name says which it was. One around it makes the search slow.
    names = "|".join(f"{_spellings(*each[:2])}(?P<n{i}>)" for i, each in enumerate(found))
    pattern = re.compile(rf"(?<![\w-])(?:(?:Fig|Eq)\. (?P<number>\d+)|{names})(?![\w-])")
    return pattern, {f"n{i}": each[1:] for i, each in enumerate(found)}


def _spellings(name: str, kind: str) -> str:
    """A term that is no abbreviation may also be in lower case, or plural."""
    if kind == "work" or not name[1:2].islower():
        return re.escape(name).replace("'", "['’]")
    rest = re.escape(name[1:]).replace("'", "['’]")
    plural = f"{rest[:-1]}(?:y|ies)" if name.endswith("y") else f"{rest}(?:e?s)?"
    return f"[{name[0]}{name[0].lower()}]{plural}"
