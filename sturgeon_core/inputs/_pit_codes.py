"""The forms in which readers show one passive integrated transponder (PIT).

An ISO 11784 code has 64 bits: 16 of flags, 10 for a country or maker, and 38 for the tag's number.

    decimal          989.111669150235
    hexadecimal      3DD.1A0000021B
    all the bits     8000F75A0000021B, also without the flags, in decimal, or with the bits or
                     bytes from last to first
    number alone     111669150235 or 1A0000021B

The codes here are in upper case, without punctuation, and with any leading zeros.
"""

import re

import numpy as np
import pandas as pd

_NUMBER_BITS, _COUNTRY_BITS = 38, 10
_SHORTEST, _LONGEST = 7, 16  # characters; a shorter code could equal a PIT's number by chance
_NO_DIGIT = 255
_DIGIT_OF_BYTE = np.full(256, _NO_DIGIT, np.uint8)
_DIGIT_OF_BYTE[list(b"0123456789ABCDEF")] = range(16)
_REVERSED_DIGIT = np.array([int(f"{digit:04b}"[::-1], 2) for digit in range(16)], np.uint8)
_ANIMAL_FLAGS = (0x8000, 0x8001)
# What some readers put first: 0x, the flags before fifteen digits, or the kind of tag.
_PREAMBLE = re.compile(
    r"\n(?:0X|[A1]?0+(?=\d{15}\n)|[A-F]*[G-Z][A-Z]*0*(?=\d{15}\n|[0-3][0-9A-F]{12}\n))"
)
# What a crew puts last, such as the side of the fish.
_SUFFIX = re.compile(r"\n(\d{15}|[0-3][0-9A-F]{12})[A-F]*[G-Z][A-Z]*(?=\n)")
_BITS_IN_DECIMAL = re.compile(r"\n(922\d{16})(?=\n)")


def fullest_forms(codes: list[str]) -> np.ndarray:
    """For each code, the place in the list of the fullest form of the same tag.

    >>> fullest_forms(["1A0000021B", "3DD1A0000021B", "3DD1A00000516"]).tolist()
    [1, 1, 2]
    """
    places = np.arange(len(codes))
    widths = {width for width in set(map(len, codes)) if width >= _SHORTEST}
    if len(widths) < 2 and _LONGEST not in widths:  # which has the bits in either order
        return places
    pits = _decoded(codes).query("number > 0")
    # A number without its prefix takes one only if a single prefix has that number.
    countries = pits.country.where(pits.country > 0).groupby(pits.number)
    only_country = countries.transform("max").where(countries.transform("nunique") == 1, 0)
    pits = pits.assign(
        place=pits.index, tag_country=pits.country.mask(pits.country == 0, only_country)
    )
    fullest_first = pits.sort_values("country", ascending=False, kind="stable")
    fullest = fullest_first.groupby(["number", "tag_country"], sort=False).place.transform("first")
    places[fullest.index] = fullest
    return places


def are_understood(codes: list[str]) -> bool:
    """Whether nearly all are in a known form, so that any two of one tag have been matched."""
    return bool((_decoded(codes).number > 0).mean() > 0.9)


def _decoded(codes: list[str]) -> pd.DataFrame:
    """Each code's `country` and `number`; 0 where it does not show one."""
    text = "\n" + "\n".join(codes) + "\n"
    text = _PREAMBLE.sub("\n", text)
    text = _SUFFIX.sub(r"\n\1", text)
    text = _BITS_IN_DECIMAL.sub(lambda bits: f"\n{int(bits[1]):X}", text)
    characters = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    breaks = np.flatnonzero(characters == ord("\n"))
    widths = np.diff(breaks) - 1
    pits = np.zeros((len(codes), 2), np.int64)
    in_either_base = []
    for width in range(_SHORTEST, _LONGEST + 1):
        places = np.flatnonzero(widths == width)
        digits = _DIGIT_OF_BYTE[characters[breaks[places, None] + 1 + np.arange(width)]]
        greatest = digits.max(axis=1)
        is_decimal = (greatest < 10) & (width not in (13, 16))
        is_hexadecimal = (greatest != _NO_DIGIT) & ~is_decimal
        pits[places[is_hexadecimal]] = _from_hexadecimal(digits[is_hexadecimal])
        if width > 10:
            pits[places[is_decimal]] = np.column_stack(
                divmod(_value(digits[is_decimal], 10), 10**12)
            )
        else:
            # Small numbers are those of other tags too, unless they are padded to a PIT's width.
            is_decimal &= (digits[:, 0] > 0) | (width == 10)
            in_either_base.append((places[is_decimal], digits[is_decimal]))
    numbers = pits[pits[:, 1] > 0, 1]
    for places, digits in in_either_base:
        matches = {base: np.isin(_value(digits, base), numbers).sum() for base in (10, 16)}
        pits[places, 1] = _value(digits, 10 if matches[10] > 2 * matches[16] else 16)
    return pd.DataFrame(pits, columns=["country", "number"])


def _value(digits: np.ndarray, base: int) -> np.ndarray:
    """The number that each row of digits spells."""
    return digits @ base ** np.arange(digits.shape[1] - 1, -1, -1, dtype=np.int64)


def _from_hexadecimal(digits: np.ndarray) -> np.ndarray:
    """A country and a number for each row."""
    width = digits.shape[1]
    if width <= 10:
        return _value(digits, 16)[:, None] * [0, 1]
    if width == 13:
        country = _value(digits[:, :3], 16)
        number = _value(digits[:, 3:], 16)
        is_pit = country < 2**_COUNTRY_BITS
    elif width in (12, 16):
        bits = _value(digits if width == 12 else _without_flags(digits), 16)
        country, number = divmod(bits, 2**_NUMBER_BITS)
        is_pit = country > 0
    else:
        return np.zeros((len(digits), 2), int)
    return np.column_stack([country, number]) * is_pit[:, None]


def _without_flags(digits: np.ndarray) -> np.ndarray:
    """The flags show which end comes first. Nearly every tag has only the one for an animal."""
    has_usual_flags = np.isin(_value(digits[:, :4], 16), (*_ANIMAL_FLAGS, 0))
    has_other_flags = (digits[:, 0] >= 8) & (digits.max(axis=1) >= 10)
    bits_backward = _REVERSED_DIGIT[digits[:, ::-1]]
    bytes_backward = digits.reshape(-1, 8, 2)[:, ::-1].reshape(-1, 16)
    for backward in (bits_backward, bytes_backward):
        is_backward = np.isin(_value(backward[:, :4], 16), _ANIMAL_FLAGS) & ~has_usual_flags
        digits = np.where(is_backward[:, None], backward, digits)
        has_usual_flags |= is_backward
    is_pit = has_usual_flags | has_other_flags
    return digits[:, 4:] * is_pit[:, None]
