"""What a cell under a tag's header means: a code however it is spelt, or a word for no tag."""

import re
import unicodedata

import numpy as np
import pandas as pd

from sturgeon_core.inputs import doubts
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed

NOT_SCANNED, UNCLEAR = "!", "?"
_NO_TAG = re.compile(
    r"|N[TADP]?|NIL|NULL|NONE\w*|NO(T?(TAG|PIT|MARK|FLOY|CHIP|DETECT|FOUND|APPL)\w*)?|UNK(NOWN)?"
    r"|UN(TAGGED|MARKED)|LT|\w*(LOST|MISSING|SHED|NOTAG|TOOSMALL)\w*|X+|\w*XXXX"
)
_UNREAD = re.compile(r"(NOT?|UN)(SCAN(NED|NER)?|READ|READER|CHECKED|READABLE)|ILLEGIBLE")
_FILLER = re.compile(r"0|9{3,}|3[D-F].0{10}|9\d\d0{12}")
_HEX_PIT = re.compile(r"(?m)^(3[89A-E][0-9A-F])([0-9A-F]{10})$")


def keys(text: pd.Series, header: str, reading: Reading) -> pd.Series:
    """Each row's plain code; or "" for no tag, `NOT_SCANNED`, or `UNCLEAR` for another word."""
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
    """Each spelling's place among the plain codes, and those codes. One long text is quicker."""
    text = "\0".join(spellings).replace("\n", "").replace("\0", "\n")
    text = unicodedata.normalize("NFKC", text).upper()
    is_varied = len(set(map(len, spellings)) - {0}) > 1
    if is_varied:
        text = re.sub(r"(?m)^(\d+)\.0$", r"\1", text)
        text = re.sub(r"(?m)^-\d{1,4}$|(?<=\w) *\([A-Z ]+\)$", "", text)  # as -99, or (RECAP)
        # A spreadsheet takes 985.120031113450 for a number, and drops its last zero.
        text = re.sub(r"(?m)^9\d\d\.\d{9,11}$", lambda code: code[0].ljust(16, "0"), text)
    marks = [ord(c) for c in set(text) if not c.isalnum() and c != "\n"]
    plain = re.sub(r"\n0+(?=\w)", "\n", "\n" + text.translate(dict.fromkeys(marks)))
    plain = re.sub(r"(\n[A-Z]+)0+(?=\d+(?:\n|$))", r"\1", plain)
    if "\n9" in plain and re.search(r"(?m)^9\d{14}$", plain):  # readers show either form of a PIT
        plain = _HEX_PIT.sub(lambda pit: f"{int(pit[1], 16)}{int(pit[2], 16):012}", plain)
    codes = pd.Series(plain[1:].split("\n"), dtype=object)
    if is_varied and marks:  # 12-001 is 12-1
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
