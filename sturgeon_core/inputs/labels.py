"""Give each label one spelling."""

import re
import unicodedata

import pandas as pd

from sturgeon_core.inputs import cells
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.text import listed

_FREE = ("zone", "gear", "group", "sample", "month", "population", "merge_into", "segment")
_STANDARD = {
    "origin": {
        "wild": "w natural nor wildorigin naturalorigin",
        "hatchery": "h stocked hor hatcheryorigin hatcheryreared cultured",
    },
    "sex": {"female": "f fem females", "male": "m males"},
}
_UNKNOWN = {"", "u", "unk", "unknown", "undetermined"}


def unify(frame: pd.DataFrame, notes: list[str]) -> None:
    """Labels that differ by case or spacing take their commonest spelling; known ones, ours."""
    for name in (name for name in _FREE if name in frame):
        plain = run_together if name == "gear" else _plain
        chosen: dict[str, str] = {}
        spellings = frame[name].value_counts(sort=False).sort_values(ascending=False, kind="stable")
        for spelling in spellings.index:
            chosen.setdefault(plain(spelling), spelling)
        if others := [each for each in spellings.index if each != chosen[plain(each)]]:
            pairs = listed(f"{each!r} as {chosen[plain(each)]!r}" for each in others)
            notes.append(f"`{name}` reads {pairs}.")
            frame[name] = frame[name].replace({each: chosen[plain(each)] for each in others})
    for name in _STANDARD.keys() & set(frame):
        _standardise(frame, name, notes)


def are_alike(name: str, one: str, other: str) -> bool:
    """Whether two cells are words for the same sex, or the same origin."""
    words = {squeeze(one), squeeze(other)}
    meanings = _STANDARD.get(name.replace("gender", "sex"), {})
    return any(words <= {label, *others.split()} for label, others in meanings.items())


def run_together(label: str) -> str:
    """A label without its case, the breaks beside its words, or a full stop.

    >>> run_together("Gill-net 2"), run_together("Reach 1-2")
    ('gillnet2', 'reach1-2')
    """
    return re.sub(r"(?<=[^\W\d])[ _-]+|[ _-]+(?=[^\W\d])", "", _plain(label).removesuffix("."))


def _plain(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split())


def _standardise(frame: pd.DataFrame, name: str, notes: list[str]) -> None:
    meanings = _STANDARD[name]
    known = {word: label for label, words in meanings.items() for word in [label, *words.split()]}
    spelt = {cell: squeeze(_plain(cell)) for cell in frame[name].unique()}
    if odd := [cell for cell, word in spelt.items() if word not in known.keys() | _UNKNOWN]:
        notes.append(
            f"the {name} {listed(map(repr, odd))} is neither {' nor '.join(meanings)}, and is taken "
            "as unknown. The table's `_recode` parameter can say what it is."
        )
    frame[name] = cells.by_value(frame[name], lambda cell: known.get(spelt[cell], ""))
