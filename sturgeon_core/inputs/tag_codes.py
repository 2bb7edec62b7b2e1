"""From the tag codes of each row to the fish that carried them."""

import itertools
import re
import unicodedata

import numpy as np
import pandas as pd

from sturgeon_core.inputs import cells, doubts
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.schemas import TAG_QUALIFIERS
from sturgeon_core.inputs.text import listed

_NO_TAG = re.compile(
    r"|N[TA]|NIL|NONE|NULL|NO(TAGS?|PIT|MARK)?|(UN|NOT)(TAGGED|MARKED)|UNK(NOWN)?|LT|LOST(TAG)?|MISSING|XX+"
)
_NOT_SCANNED = re.compile(r"(NOT?|UN)(SCAN(NED)?|READ|READER|CHECKED|READABLE)|ILLEGIBLE")
_FILLER = re.compile(r"0|9{3,}")
_UNIQUE_ANYWHERE = 8  # a code so long is one tag, in whichever column it stands


def identify(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Give each row's fish a `tag`: its first code, or a label of its own if it had none.

    If some had none, `tagged` says which. With several kinds of tag, their columns stay.
    """
    names = _holding_codes(frame, [name for name in frame if name.startswith("tag (")], reading)
    if not names:
        return frame
    keys, unread = {}, pd.Series(False, frame.index)
    for name in names:
        keys[name], not_scanned = _keys(frame[name], name[5:-1], reading)
        unread |= not_scanned
    codes = pd.DataFrame(keys)
    tagged = ~codes.apply(cells.blank).all(axis=1)
    first = frame[names[-1]]
    for name in names[-2::-1]:
        first = frame[name].where(codes[name] != "", first)
    fish = _linked(codes, reading) if len(names) > 1 else pd.factorize(codes[names[0]])[0]
    tag = _labels(first, fish, tagged.to_numpy())
    frame = frame.drop(columns=[name for name in frame if name.startswith("tag (")])
    frame.insert(0, "tag", pd.Series(tag, frame.index, dtype=object))
    if len(names) > 1:
        frame[names] = codes
    if not tagged.all():
        frame["tagged"] = tagged
        reason = "not scanned, so neither tagged nor untagged."
        frame = reading.leave_out(frame, unread & ~tagged, reason)
        reason = "no tag. Each counts as a fish that was examined, and not marked."
        reading.remark("read", frame.index[~frame.tagged], reason)
    return frame


def aligned(frames: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Stacked parts, with one name for each kind of tag. A plain `Tag` is of the only kind named."""
    kinds = [{name: _kind(name) for name in frame if name.startswith("tag (")} for frame in frames]
    named = {kind for each in kinds for kind in each.values()} - {""}
    first: dict[str, str] = {}
    for place, each in enumerate(kinds):
        if len(each) == 1 and len(named) == 1:
            each = kinds[place] = dict.fromkeys(each, *named)
        if len(set(each.values())) == len(each):
            kinds[place] = {name: first.setdefault(kind, name) for name, kind in each.items()}
        else:
            kinds[place] = {}
    return [frame.rename(columns=names) for frame, names in zip(frames, kinds, strict=True)]


def _kind(name: str) -> str:
    """What is left of a header without the words that any tag's may have."""
    return re.sub(rf"{TAG_QUALIFIERS}|tag|id|no|num(ber)?|code|\d", "", squeeze(name))


def _holding_codes(frame: pd.DataFrame, names: list[str], reading: Reading) -> list[str]:
    """Of several columns, those with codes in them and not a yes, a no or a colour."""
    if len(names) < 2:
        return names

    def holds_codes(name: str) -> bool:
        filled = frame[name][frame[name] != ""]
        codes = [code for code in filled.unique() if re.search(r"\d", code)]
        return bool(set(codes) - {"0", "1"}) and 50 * len(codes) >= filled.isin(codes).sum() - 50

    good = list(filter(holds_codes, names)) or names[:1]
    for name in (name for name in names if name not in good and (frame[name] != "").any()):
        reading.notes.append(f"{name[5:-1]!r} holds no tag codes, and is not used.")
        reading.feeds = [feed for feed in reading.feeds if feed.header != name[5:-1]]
        reading.unused.append(name[5:-1])
    return good


def _plain(spellings: list[str]) -> list[str]:
    """Codes without case, punctuation, spaces or leading zeros. One long text is quicker."""
    text = "\0".join(spellings).replace("\n", "").replace("\0", "\n")
    text = re.sub(r"(?m)^(\d+)\.0$", r"\1", unicodedata.normalize("NFKC", text).upper())
    text = text.translate(dict.fromkeys(ord(c) for c in set(text) if not c.isalnum() and c != "\n"))
    text = re.sub(r"\n0+(?=\w)", "\n", "\n" + text)
    return re.sub(r"(\n[A-Z]+)0+(?=\d+(?:\n|$))", r"\1", text)[1:].split("\n")


def _keys(text: pd.Series, header: str, reading: Reading) -> tuple[pd.Series, pd.Series]:
    """Each row's plain code, "" for no tag; and the rows that say that the fish was not scanned."""
    spelling, spellings = pd.factorize(text)
    code_of, codes = pd.factorize(np.array(_plain(list(spellings)), object))
    code = code_of[spelling]
    is_word = _placeholders(list(codes), np.bincount(code, minlength=len(codes)))
    words = text[is_word[code] & ~cells.blank(text).to_numpy()]
    reason = f"{listed(map(repr, words.unique()))} under {header!r} is no tag code."
    reading.remark("read", words.index, reason)
    respelt = (np.bincount(code_of) > 1) & ~is_word
    if respelt.any():
        example = " and ".join(map(repr, spellings[code_of == respelt.argmax()][:2]))
        reason = (
            f"codes under {header!r} that differ only by case, punctuation, spaces or leading "
            f"zeros are one tag, such as {example}."
        )
        reading.remark("read", text.index[respelt[code]], reason)
    unread = [i for i in np.flatnonzero(is_word) if _NOT_SCANNED.fullmatch(codes[i])]
    keys = pd.Series(np.where(is_word, "", codes)[code], text.index, dtype=object)
    return keys, pd.Series(np.isin(code, unread), text.index)


def _placeholders(codes: list[str], rows: np.ndarray) -> np.ndarray:
    """Which codes stand for no tag: the usual words, any word among numbers, and 0 or 999."""
    words = np.fromiter((not code or code.isalpha() for code in codes), bool, len(codes))
    found, among_numbers = np.zeros(len(codes), bool), rows[~words].size >= max(words.sum() / 4, 1)
    for i in np.flatnonzero(words):
        is_hex = re.fullmatch("[A-F]{6,}", codes[i]) and len(set(codes[i])) > 2
        is_known = _NO_TAG.fullmatch(codes[i]) or _NOT_SCANNED.fullmatch(codes[i])
        found[i] = bool(is_known or (among_numbers and not is_hex))
    fillers = [i for i, code in enumerate(codes) if code[:1] in "09" and _FILLER.fullmatch(code)]
    if fillers:
        known, limit = set(codes), doubts.too_many_captures(rows[~found])
        for j in fillers:  # unless it is one of a series, and caught as often as the rest
            found[j] = str(abs(int(codes[j]) - 1)) not in known or rows[j] >= limit
    return found


def _linked(codes: pd.DataFrame, reading: Reading) -> np.ndarray:
    """A number for each row's fish. Rows that share a tag share a fish."""
    from scipy.sparse import coo_array, csgraph

    series = {name: name for name in codes}
    for one, other in itertools.combinations(codes, 2):
        if _is_one_series(codes[one], codes[other]):
            series[other] = series[one]
    row, column = np.nonzero((codes != "").to_numpy())
    code, known = pd.factorize(codes.to_numpy()[row, column])
    is_long = np.fromiter(map(len, known), int, len(known)) >= _UNIQUE_ANYWHERE
    kind = np.where(is_long[code], 0, pd.factorize(np.array(list(series.values())))[0][column])
    tag = len(codes) + pd.factorize(code * len(series) + kind)[0]
    size = max(tag.max(initial=0) + 1, len(codes))
    links = coo_array((np.ones(len(row), bool), (row, tag)), (size, size))
    fish = csgraph.connected_components(links, directed=False)[1][: len(codes)]
    for place, name in enumerate(codes):
        pairs = pd.DataFrame({"fish": fish[row], "code": code})[column == place].drop_duplicates()
        again = np.isin(fish, pairs.fish[pairs.fish.duplicated()])
        reason = f"a fish has several codes under {name[5:-1]!r}: it was tagged again, or one is mistyped."
        reading.remark("read", codes.index[again & (codes[name] != "")], reason)
    return fish


def _is_one_series(one: pd.Series, other: pd.Series) -> bool:
    """Whether a code means the same tag in both, as under `Old PIT` and `New PIT`."""
    if _kind(str(one.name)) != _kind(str(other.name)):
        return False
    # Two series that both count from 1 would chain the double-tagged fish together.
    both = (one != "") & (other != "") & (one != other)
    pairs = {frozenset(pair) for pair in zip(one[both], other[both], strict=True)}
    return 2 * len(pairs) - len(set().union(*pairs)) <= max(2, len(pairs) / 5)


def _labels(first: pd.Series, fish: np.ndarray, tagged: np.ndarray) -> np.ndarray:
    """A fish goes by the first code typed for it."""
    fish, _ = pd.factorize(np.where(tagged, fish, -1 - np.arange(len(fish))))
    start = np.unique(fish, return_index=True)[1]
    names = cells.by_value(first.iloc[start].reset_index(drop=True), str.upper)
    names[~tagged[start]] = [f"untagged {n + 1}" for n in range((~tagged).sum())]
    shared = names.duplicated()  # the same number on two kinds of tag
    names[shared] = [f"{name} ({n})" for n, name in names[shared].items()]
    return names.to_numpy()[fish]
