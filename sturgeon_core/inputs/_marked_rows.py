"""A code in any language shows what it means by the fish that bear it.

Each function takes a column's `Evidence.by_cell`, and returns a question or "".
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from sturgeon_core.inputs._evidence import Counts
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.text import listed

_MOST_TRIED = 40  # cells, or words; the commonest
_MOST_USUAL = 4  # cells that may stand for the ordinary capture
_MOST_PHRASES = 5000  # beyond which a column is not searched for words
_MOST_RULES = 12  # in one recoding
_FEWEST_REMEASURED = 5
_DETECTOR = r"(antenna|array|receiver)(id|no|num|number|name|code|sn|serial\w*)?"
# Headers, and the cells under each that may tell of a death. They need no recaptures to show it.
_SEEM_FATAL = {
    r"\w*(harvest|mort|death|died|dead|kill|sacrific|euthan)\w*": r"(?!(0|no?|f|false)$).+",
    r"\w*(status|cond|kept|keep)\w*": "[dk]",
    r"conditionalcomments?": r".*\bm[bks]?\b.*",  # PTAGIS's flags
}


def as_deaths(by_cell: pd.DataFrame, header: str) -> str:
    """Ask about the cells whose fish do not come back."""
    everyone = Counts(*by_cell.sum())
    is_fatal = _seem_fatal(by_cell, header)
    for is_marked in _markings(by_cell):
        marked = _total(by_cell, is_marked)
        # Such a column only counts each fish's captures, or marks its last.
        sums_up_the_history = marked.seen_once > 0.95 * everyone.seen_once
        if marked.vanish and not sums_up_the_history:
            is_fatal |= is_marked
    if len(by_cell) <= _MOST_TRIED:  # a rare code for a live fish may be among them
        is_fatal &= np.array([Counts(*row).hardly_return for row in by_cell.to_numpy()], bool)
    if not is_fatal.any():
        return ""
    fatal = _total(by_cell, is_fatal)
    seen = f"only {fatal.returned:.0f}" if fatal.returned else "none"
    expected = f", where {fatal.expected_returned:.0f} are expected" if fatal.vanish else ""
    remedy = _remedy(by_cell.index, is_fatal, header, "removed", yes="1", no="0")
    return (
        f"{_rows_having(by_cell, is_fatal, header)}, and {seen} of those fish is caught in a later "
        f"year{expected}. If they were killed, {remedy}."
    )


def _seem_fatal(by_cell: pd.DataFrame, header: str) -> np.ndarray:
    for headed, written in _SEEM_FATAL.items():
        if re.fullmatch(headed, squeeze(header)):
            is_marked = np.array(by_cell.index.str.fullmatch(written, case=False), bool)
            if 0 < is_marked.mean() < 1 and _total(by_cell, is_marked).hardly_return:
                return is_marked
    return np.zeros(len(by_cell), bool)


def as_detections(by_cell: pd.DataFrame, header: str) -> str:
    """Ask about the cells whose fish were not handled."""
    is_detection = np.zeros(len(by_cell), bool)
    if re.fullmatch(_DETECTOR, squeeze(header)):
        is_named = ~by_cell.index.isin(["", "0"])
        if not _total(by_cell, is_named).were_handled:
            is_detection |= is_named
    for is_marked in _markings(by_cell):
        others = _total(by_cell, ~is_marked)
        # Where the other recaptures are not measured either, the code may only say "recapture".
        stand_apart = others.remeasured >= max(others.recaptures / 2, _FEWEST_REMEASURED)
        if stand_apart and _total(by_cell, is_marked).are_like_detections:
            is_detection |= is_marked
    if not is_detection.any():
        return ""
    remedy = _remedy(by_cell.index, is_detection, header, "event", yes="detection", no="capture")
    return (
        f"{_rows_having(by_cell, is_detection, header)}. Those fish have no length of their own, "
        f"and may be detections, which see only tagged fish. If they are that, {remedy}."
    )


def _markings(by_cell: pd.DataFrame) -> Iterator[np.ndarray]:
    """The ways in which a column may mark rows: by a cell, by any but the usual, or by a word."""
    place = np.arange(len(by_cell))
    if len(place) < 2:
        return
    for usual in place[1 : _MOST_USUAL + 1]:
        yield place >= usual
    if len(place) > _MOST_PHRASES:
        return
    for cell in place[:_MOST_TRIED]:
        yield place == cell
    words = pd.Series(by_cell.index, dtype=object).str.findall(r"[^\W\d]+").explode()
    for word in words.value_counts().index[:_MOST_TRIED]:
        yield np.isin(place, words.index[words == word])


def _total(by_cell: pd.DataFrame, is_marked: np.ndarray) -> Counts:
    return Counts(*is_marked.astype(float) @ by_cell.to_numpy())


def _rows_having(by_cell: pd.DataFrame, is_marked: np.ndarray, header: str) -> str:
    cells = listed((repr(cell) if cell else "a blank" for cell in by_cell.index[is_marked]), 4)
    return f"{by_cell.rows[is_marked].sum():,.0f} rows have {cells} under {header!r}"


def _remedy(
    cells: pd.Index, is_marked: np.ndarray, header: str, column: str, yes: str, no: str
) -> str:
    """The settings that read the marked cells as `yes`."""
    if min(is_marked.sum(), (~is_marked).sum()) > _MOST_RULES:
        return f"say so in a column `{column}`"
    if is_marked.sum() > _MOST_RULES:  # so name the others
        return _remedy(cells, ~is_marked, header, column, yes=no, no=yes)
    rules = [f"{cell or 'blank'} as {yes}" for cell in cells[is_marked]]
    if "" in cells[~is_marked]:
        rules.append(f"blank as {no}")
    rules.append(f"other as {no}")
    return (
        f"add `{column}={header}` to `tag_events_columns`, and set "
        f"`tag_events_recode: {header}={', '.join(rules)}`"
    )
