"""From the tag codes of each row to the fish that carried them."""

import itertools
import re

import numpy as np
import pandas as pd

from sturgeon_core.inputs import _similar_tags, _tag_forms, _unused, cells, tag_spelling
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.schemas import TAG_QUALIFIERS
from sturgeon_core.inputs.tag_spelling import NOT_SCANNED, UNCLEAR
from sturgeon_core.inputs.text import listed

_MOST_PARTNERS = 4  # tags of another kind on one fish, in its whole life
_UNIQUE_ANYWHERE = 8  # a code so long is one tag, in whichever column it stands


def code_columns(frame: pd.DataFrame) -> list[str]:
    """The columns that hold one kind of tag each, named as `tag (HEADER)`."""
    return [name for name in frame if name.startswith("tag (")]


def identify(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Give each row's fish a `tag`: its first code, or a label of its own if it had none.

    If some had none, `tagged` says which. With several kinds of tag, their columns stay, with
    NaN where it is not known whether the fish had that kind.
    """
    names = _holding_codes(frame, code_columns(frame), reading)
    if not names:
        return frame
    typed = _without_copies(_tag_forms.in_one_form(frame[names], reading), reading)
    names = list(typed)
    cells_read = pd.DataFrame(index=frame.index)
    for name in names:
        text = _similar_tags.joined(typed[name], frame, name[5:-1], reading)
        cells_read[name] = tag_spelling.keys(text, name[5:-1], reading, in_one_form=True)
    unread, unclear = cells_read.isin([NOT_SCANNED]), cells_read.isin([UNCLEAR])
    unclear |= _shared_by_many(cells_read.mask(unread | unclear, ""), frame, reading)
    codes = cells_read.mask(unread | unclear, "")
    tagged = ~codes.apply(cells.blank).all(axis=1)
    first = typed[names[-1]]
    for name in names[-2::-1]:
        first = typed[name].where(codes[name] != "", first)
    fish = _linked(codes, reading) if len(names) > 1 else pd.factorize(codes[names[0]])[0]
    _unused.ask_about_tags(frame, names, fish, reading)
    tag = _labels(first, fish, tagged.to_numpy())
    frame = frame.drop(columns=code_columns(frame))
    frame.insert(0, "tag", tag)
    if len(names) > 1:
        frame[names] = codes.mask(unread | unclear)
    if not tagged.all():
        frame["tagged"] = tagged
        reason = "not scanned, so neither tagged nor untagged."
        frame = reading.leave_out(frame, unread.any(axis=1) & ~tagged, reason)
        reason = "the tag is a word that may not mean no tag. If it does, recode it as blank."
        frame = reading.doubt(frame, (unclear.any(axis=1) & ~tagged)[frame.index], reason)
    return frame


def note_untagged(captures: pd.DataFrame, reading: Reading) -> None:
    """Say what becomes of the fish without a tag."""
    if "tagged" in captures:
        reason = "no tag. Each counts as a fish that was examined, and not marked."
        reading.remark("read", captures.index[~captures.tagged], reason)


def aligned(frames: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Stacked parts, with one name for each kind of tag. Lone tag columns are of one kind."""
    kinds = [{name: _kind(name) for name in code_columns(frame)} for frame in frames]
    if all(len(each) == 1 for each in kinds):
        kinds = [dict.fromkeys(each, "") for each in kinds]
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
    return re.sub(
        rf"{TAG_QUALIFIERS}|hex|dec(imal)?|tag|id|no|num(ber)?|code|\d", "", squeeze(name)
    )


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


def _without_copies(typed: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A reader's export may show each code twice. That is one tag, and tells nothing of tag loss."""
    for one, other in itertools.combinations(list(typed), 2):
        if {one, other} <= set(typed) and typed[one].equals(typed[other]):
            reading.notes.append(f"{other[5:-1]!r} holds the same tags as {one[5:-1]!r}.")
            typed = typed.drop(columns=other)
    return typed


def _shared_by_many(codes: pd.DataFrame, frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The cells whose code stands beside too many others to be one fish's, and would chain them."""
    found = pd.DataFrame(False, codes.index, codes.columns)
    for one, other in itertools.permutations(codes, 2):
        pairs = codes.loc[(codes[one] != "") & (codes[other] != ""), [one, other]].drop_duplicates()
        partners = pairs[one].value_counts()
        found[one] |= (wrong := codes[one].isin(partners.index[partners > _MOST_PARTNERS]))
        typed = listed(map(repr, frame[one][wrong].unique()))
        reason = f"{typed} under {one[5:-1]!r} stands beside many other tags, so is no tag code."
        reading.remark("cell not used", codes.index[wrong], reason)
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


def _labels(first: pd.Series, fish: np.ndarray, tagged: np.ndarray) -> pd.Categorical:
    """A fish goes by the first code typed for it. Later stages group categories much faster."""
    fish, _ = pd.factorize(np.where(tagged, fish, -1 - np.arange(len(fish))))
    start = np.unique(fish, return_index=True)[1]
    names = pd.Series([code.upper() for code in first.to_numpy()[start]], dtype=object)
    names[~tagged[start]] = [f"untagged {n + 1}" for n in range((~tagged).sum())]
    shared = names.duplicated()  # the same number on two kinds of tag
    names[shared] = [f"{name} ({n})" for n, name in names[shared].items()]
    return pd.Categorical.from_codes(fish, pd.Index(names, dtype=object))
