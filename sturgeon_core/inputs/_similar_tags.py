"""Two sets of tag codes that could be one set of tags, written in two ways."""

import itertools
from collections import defaultdict

import numpy as np
import pandas as pd

from sturgeon_core.inputs import _pit_codes, _tag_forms
from sturgeon_core.inputs.reading import Reading

_FEWEST_PAIRS = 5
_FEWEST_DAYS = 20
_SHORTEST_ENDING = 3  # characters
_SHORTEST_READER_CODE = 9
_SAMPLE = 1000  # codes
_MATTERS = 0.05  # of the recaptures
_LENGTH_ERROR, _FAST_GROWTH_CM = 0.08, 10  # a share of the length; a year's growth
_IF_SEPARATE = "If they are other tags, set `similar_tags: separate`."


def joined(text: pd.Series, frame: pd.DataFrame, header: str, reading: Reading) -> pd.Series:
    """A column of tags, with each short code in full if it proves to be the end of a long one.

    The fish's lengths are the proof. Where they cannot tell, the user is asked.
    """
    choice = reading.options.similar_tags
    if choice == "separate" or _are_of_one_width(text):
        return text
    spelling, spellings = pd.factorize(text)
    code_of, codes = pd.factorize(np.array(_tag_forms.bare(list(spellings)), object))
    code = code_of[spelling]
    ends = _endings(list(codes))
    pairs = np.array([(short, longs[0]) for short, longs in ends.items() if len(longs) == 1])
    if len(pairs) < (1 if choice == "same" else _FEWEST_PAIRS):
        _ask_if_never_together(text, code, codes, frame, header, reading)
        return text

    first_typed = text.to_numpy()[np.unique(code, return_index=True)[1]]
    short_code, long_code = first_typed[pairs[0]]
    finding = (
        f"{len(ends):,} codes under {header!r} are the ends of longer ones, as {short_code!r} is "
        f"of {long_code!r}"
    )
    are_same = True if choice == "same" else _are_same_fish(pairs, code, frame)
    if are_same is None:
        question = f"{finding}. If they are the same tags, set `similar_tags: same`. {_IF_SEPARATE}"
        recaptures = np.sum(np.bincount(code)[codes != ""] - 1)
        if len(pairs) >= _MATTERS * recaptures:
            reading.bar(question)
        else:
            reading.notes.append(question)
    if not are_same:
        return text

    full_code = np.arange(len(codes))
    full_code[pairs[:, 0]] = pairs[:, 1]
    is_short = full_code[code] != code
    reason = f"{finding}. They are one tag, as you chose."
    if choice is None:
        reason = f"{finding}. The fish's lengths agree, so they are one tag. {_IF_SEPARATE}"
    reading.remark("read", text.index[is_short], reason)
    is_ambiguous = np.isin(code, [short for short, longs in ends.items() if len(longs) > 1])
    reason = "the code is the end of several longer ones, so is taken for a tag of its own."
    reading.remark("cell not used", text.index[is_ambiguous], reason)
    return text.mask(is_short, first_typed[full_code[code]])


def _are_of_one_width(text: pd.Series) -> bool:
    """A quick way out for most large tables. `NT` and the like are too short to count."""
    return sum(width >= _SHORTEST_ENDING for width in set(map(len, text.to_numpy()))) < 2


def _endings(codes: list[str]) -> dict[int, list[int]]:
    """By their places in the list: each short code, and the long ones that end in it."""
    by_width: dict[int, dict[str, int]] = defaultdict(dict)
    for place, code in enumerate(codes):
        if len(code) >= _SHORTEST_ENDING and not code.isalpha() and code.strip("0"):
            by_width[len(code)][code] = place
    ends: dict[int, list[int]] = defaultdict(list)
    for width, full_width in itertools.combinations(sorted(by_width), 2):
        shorts = by_width[width]
        longs = by_width[full_width]
        matching = [code for code in longs if code[-width:] in shorts]
        if full_width < width + 3:  # in a series that counts from 1, 234 is the end of 1234
            matching = [code for code in matching if not code[-width - 1].isdigit()]
        # One place further from the end, the digits match only by chance.
        if matching and len(matching) > 2 * sum(code[-width - 1 : -1] in shorts for code in longs):
            for code in matching:
                ends[shorts[code[-width:]]].append(longs[code])
    return ends


def _are_same_fish(pairs: np.ndarray, code: np.ndarray, frame: pd.DataFrame) -> bool | None:
    """Whether the two codes of a pair agree in length, as mismatched pairs do not; None if unclear."""
    if not {"length_cm", "date"} <= set(frame):
        return None
    years = (frame.date - frame.date.min()).dt.days / 365.25
    measured = pd.DataFrame({"length_cm": frame.length_cm, "years": years}).set_axis(code).dropna()
    first = measured.groupby(level=0).first()
    pairs = pairs[np.isin(pairs, first.index).all(axis=1)]
    if len(pairs) < _FEWEST_PAIRS:
        return None
    short = first.loc[pairs[:, 0]].to_numpy()
    long = first.loc[pairs[:, 1]].to_numpy()
    agreeing = _share_agreeing(short, long)
    by_chance = _share_agreeing(short, np.roll(long, len(long) // 2, axis=0))
    if agreeing < (1 + by_chance) / 2 - 0.05:
        return False
    is_sure = agreeing >= 0.9 and (by_chance / agreeing) ** len(pairs) < 0.001
    return True if is_sure and by_chance < 0.8 else None


def _share_agreeing(one: np.ndarray, other: np.ndarray) -> float:
    """Of pairs of captures, each a length and a time: the share that could be of one fish."""
    gain_cm, years = (other - one).T
    gain_cm = np.where(years < 0, -gain_cm, gain_cm)
    error_cm = _LENGTH_ERROR * one[:, 0]
    is_possible = (gain_cm > -error_cm) & (gain_cm < error_cm + _FAST_GROWTH_CM * np.abs(years))
    return float(is_possible.mean())


def _ask_if_never_together(
    text: pd.Series,
    code: np.ndarray,
    codes: np.ndarray,
    frame: pd.DataFrame,
    header: str,
    reading: Reading,
) -> None:
    """Two kinds of tag in one river turn up in the same nets. Two readers' displays need not."""
    if "date" not in frame:
        return
    width = pd.Series(np.fromiter(map(len, codes), int)[code], text.index)
    shares = width[width >= _SHORTEST_READER_CODE].value_counts() / len(width)
    for one, other in itertools.combinations(shares.index[shares > 0.1], 2):
        days = frame.date[width == one]
        other_days = frame.date[width == other]
        shared_years = set(days.dt.year.unique()) & set(other_days.dt.year.unique())
        both = (
            f"codes under {header!r} like {text[width == one].iloc[0]!r} and codes like "
            f"{text[width == other].iloc[0]!r}"
        )
        remedy = f"If two readers show the same tags differently, export one form. {_IF_SEPARATE}"
        are_understood = _pit_codes.are_understood(
            list(codes[code[width.isin([one, other])]][:_SAMPLE])
        )
        may_be_chance = are_understood and min(days.nunique(), other_days.nunique()) < _FEWEST_DAYS
        if len(shared_years) >= 2 and not days.isin(other_days).any() and not may_be_chance:
            reading.bar(f"{both} are used in the same years, but never on the same day. {remedy}")
        elif not are_understood:
            reading.notes.append(f"{both} are read as different tags. {remedy}")
