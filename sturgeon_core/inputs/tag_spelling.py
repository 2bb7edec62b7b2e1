"""What a cell under a tag's header means: a code however it is spelt, or a word for no tag."""

import re

import numpy as np
import pandas as pd

from sturgeon_core.inputs import _tag_forms, doubts
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed

NOT_SCANNED, UNCLEAR = "!", "?"
_NO_TAG = re.compile(
    r"|N[TADP]?|NIL|NULL|NONE\w*|NO(T?(TAG|PIT|MARK|FLOY|CHIP|DETECT|FOUND|APPL)\w*)?|UNK(NOWN)?"
    r"|UN(TAGGED|MARKED)|LT|\w*(LOST|MISSING|SHED|NOTAG|TOOSMALL)\w*|X+|\w*XXXX"
)
_UNREAD = re.compile(r"(NOT?|UN)(SCAN(NED|NER)?|READ|READER|CHECKED|READABLE)|ILLEGIBLE")
_FILLER = re.compile(r"0|9{3,}|3[D-F].0{10}|9\d\d0{12}")


def keys(text: pd.Series, header: str, reading: Reading, in_one_form: bool = False) -> pd.Series:
    """Each row's plain code; or "" for no tag, `NOT_SCANNED`, or `UNCLEAR` for another word."""
    if not in_one_form:
        text = _tag_forms.in_one_form(text.to_frame(), reading).iloc[:, 0]
    spelling, spellings = pd.factorize(text)
    code_of, codes = _codes(list(spellings))
    code = code_of[spelling]
    is_word = _placeholders(list(codes), np.bincount(code, minlength=len(codes)))
    words = text[is_word[code]].loc[lambda cells: cells != ""]
    reason = f"{listed(map(repr, words.unique()))} under {header!r} is no tag code."
    reading.remark("read", words.index, reason)
    respelt = (np.bincount(code_of, minlength=len(codes)) > 1) & ~is_word
    if respelt.any():
        example = " and ".join(map(repr, spellings[code_of == respelt.argmax()][:2]))
        reason = (
            f"codes under {header!r} that differ only by case, punctuation, spaces or leading "
            f"zeros are one tag, such as {example}."
        )
        reading.remark("read", text.index[respelt[code]], reason)
    codes[is_word] = [_meaning(word) for word in codes[is_word]]
    return pd.Series(codes[code], text.index, dtype=object)


def _meaning(word: str) -> str:
    if _UNREAD.fullmatch(word):
        return NOT_SCANNED
    return "" if _NO_TAG.fullmatch(word) or _FILLER.fullmatch(word) else UNCLEAR


def _codes(spellings: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Each spelling's place among the plain codes, and those codes."""
    text = _tag_forms.mended(spellings)
    marks = _tag_forms.marks(text)
    plain = re.sub(r"\n0+(?=\w)", "\n", "\n" + text.translate(dict.fromkeys(marks)))
    plain = re.sub(r"(\n[A-Z]+)0+(?=\d+(?:\n|$))", r"\1", plain)
    codes = pd.Series(plain[1:].split("\n"), dtype=object)
    if marks and _tag_forms.is_varied(spellings):  # 12-001 is 12-1
        parts = re.sub(r"\b0+\B", "", text.translate(dict.fromkeys(marks, "-"))).split("\n")
        codes = codes.groupby(pd.factorize(np.array(parts, object))[0]).transform("first")
    return pd.factorize(codes.to_numpy(object))


def _placeholders(codes: list[str], rows: np.ndarray) -> np.ndarray:
    """Which codes are no tag: the usual words, any word among numbers, and 0 or 999."""
    words = np.fromiter((not code or code.isalpha() for code in codes), bool, len(codes))
    fillers = [i for i, code in enumerate(codes) if code[-1:] in "09" and _FILLER.fullmatch(code)]
    among_numbers = (~words).sum() - len(fillers) >= max(words.sum() / 4, 1)
    found = np.zeros(len(codes), bool)
    for i in np.flatnonzero(words):
        is_hex = re.fullmatch("[A-F]{6,}", codes[i]) and len(set(codes[i])) > 2
        found[i] = _meaning(codes[i]) != UNCLEAR or (among_numbers and not is_hex)
    if re.search("LOST|MISSING|SHED|NOTAG|XXXX", " ".join(codes)):
        found |= [bool(_NO_TAG.fullmatch(code)) for code in codes]
    if fillers:
        known, limit = set(codes), doubts.too_many_captures(rows[~found])
        for j in fillers:  # unless it is one of a series, and caught as often as the rest
            beside = codes[j][:-1] + {"0": "1", "9": "8"}[codes[j][-1]]
            found[j] = beside not in known or rows[j] >= limit
    return found
