"""Undo the ways in which readers, typists and spreadsheets vary the form of a tag's code."""

import re
import unicodedata

import numpy as np
import pandas as pd

from sturgeon_core.inputs import _pit_codes
from sturgeon_core.inputs.reading import Reading


def in_one_form(typed: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Columns of tags, with each PIT in the fullest of the forms that any of them has for it."""
    cell, spellings = pd.factorize(typed.to_numpy(object).ravel())
    codes = np.array(bare(list(spellings)), object)
    fullest = _pit_codes.fullest_forms(list(codes))
    is_other_form = codes != codes[fullest]
    if not is_other_form.any():
        return typed
    respelt = np.where(is_other_form, spellings[fullest], spellings)
    example = is_other_form.argmax()
    reason = (
        f"the forms of one PIT code are one tag, such as {spellings[example]!r} and "
        f"{respelt[example]!r}."
    )
    is_respelt = is_other_form[cell].reshape(typed.shape).any(axis=1)
    reading.remark("read", typed.index[is_respelt], reason)
    return pd.DataFrame(respelt[cell].reshape(typed.shape), typed.index, typed.columns, object)


def bare(spellings: list[str]) -> list[str]:
    """Each in upper case and without punctuation, but with its leading zeros.

    >>> bare(["3dd.00a1", "B 511 (recap)"])
    ['3DD00A1', 'B511']
    """
    text = mended(spellings)
    return text.translate(dict.fromkeys(marks(text))).split("\n")


def is_varied(spellings: list[str]) -> bool:
    """Whether they differ in width."""
    return len(set(map(len, spellings)) - {0}) > 1


def marks(text: str) -> list[int]:
    """The code points of its punctuation and spaces."""
    return [ord(letter) for letter in set(text) if not letter.isalnum() and letter != "\n"]


def mended(spellings: list[str]) -> str:
    """The spellings, one a line, without what typists and spreadsheets do. One long text is quicker."""
    text = "\0".join(spellings).replace("\n", "").replace("\0", "\n")
    text = unicodedata.normalize("NFKC", text).upper()
    if not is_varied(spellings):
        return text
    text = f"\n{text}\n"
    if ".0" in text:  # a number's decimals; but 12.000 may be a series and its first tag
        text = re.sub(r"\n(\d+(?=\.0\n)|\d{9,})\.0+(?=\n)", r"\n\1", text)
    text = re.sub(r"\n-\d{1,4}(?=\n)", "\n", text)  # as -99
    if "(" in text:
        text = re.sub(r"(?<=\w) *\([A-Z ]+\)(?=\n)", "", text)  # as (RECAP)
    # A spreadsheet takes 985.120031113450 for a number, and drops its last zero. Ten digits after
    # a prefix below 400 are hexadecimal, and whole.
    cut_short = r"\n(?:[4-9]\d\d\.\d{9,11}|\d{3}\.\d{11})(?=\n)"
    text = re.sub(cut_short, lambda code: code[0].ljust(17, "0"), text)
    text = re.sub(r"\n(?=[0-9A-F]{2}\.[0-9A-F]{10}\n)", "\n0", text)  # 7C. is the prefix 07C.
    return text[1:-1]
