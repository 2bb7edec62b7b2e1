"""Blocks of rows that stand twice in a table, as when exports overlap or a year is pasted twice.

Two like fish may well be caught on one day. Many rows that all repeat are beyond chance.
"""

import numpy as np
import pandas as pd

from sturgeon_core.inputs.reading import Reading

_WINDOW = 3  # rows that must match before a block is looked at
_MOST_BLOCKS = 200
_LOG_ODDS = 7.0  # against chance: about 1,000 to 1
_LOG_ODDS_OF_A_TAG = 8.0  # against one tag's row, or one past day, coming again
_LOG_ODDS_IF_SORTED = 0.5  # two sorted samples match for long stretches
_LEAST_DOUBLED = 20  # distinct rows, each of which has an even count with a chance under a half
_WEIGHT_OF_A_TAG = 4  # among those; its row stands twice only by mistake
_LEAST_REPEATED_TAGS = 10
_FEWEST_MORE = 3  # repeated tags that a looser match must explain


def doubt(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Doubt each later copy."""
    values = frame.drop(columns=["doubtful", "gear"], errors="ignore")
    has_tag = np.zeros(len(frame), bool)
    if "tag" in frame:
        has_tag = np.full(len(frame), frame.get("tagged", True), bool)
        values = values.assign(tag=np.where(has_tag, pd.factorize(frame.tag)[0], -1))
    rows = _codes(values)
    when = frame.get("date", frame.get("year", pd.Series(0, frame.index)))
    day = pd.factorize(when, sort=True, use_na_sentinel=False)[0]
    is_copy = np.zeros(len(rows), bool)
    if len(rows) - (rows.max() + 1) >= _WINDOW:
        is_copy = _in_sequence(rows, day, has_tag, values)
        is_copy |= _in_any_order(rows, day, np.where(has_tag, _WEIGHT_OF_A_TAG, 1))
    if has_tag.any() and not has_tag.all():
        # Another export may round the lengths, or hold one crew's rows. Its tags and days repeat.
        tag_days = _codes(pd.DataFrame({"tag": values.tag, "day": day}))
        guesses = [
            _among_repeated_tags(tag_days, day, has_tag),
            _in_any_order(tag_days, day, np.where(has_tag, _WEIGHT_OF_A_TAG, 0)),
            _scattered(rows, day, has_tag),
        ]
        for guess in guesses:
            # Only untagged copies matter: a tag that stands twice on one day is counted once.
            explains_more = guess[has_tag].sum() >= is_copy[has_tag].sum() + _FEWEST_MORE
            if explains_more and guess[~has_tag].any():
                is_copy = guess
                rows = tag_days
    if not is_copy.any():
        return frame
    copy = (is_copy & has_tag).argmax() or is_copy.argmax()
    original = (rows == rows[copy]).argmax()
    reason = (
        f"a block that repeats earlier rows, as row {frame.index[copy]} does row "
        f"{frame.index[original]}. Exports may overlap, or rows may be pasted twice."
    )
    return reading.doubt(frame, pd.Series(is_copy, frame.index), reason)


def _codes(values: pd.DataFrame) -> np.ndarray:
    """The same number for rows that are alike in every column."""
    codes = np.zeros(len(values), int)
    for name in values:
        cells, distinct = pd.factorize(values[name], use_na_sentinel=False)
        codes = pd.factorize(codes * len(distinct) + cells)[0]
    return codes


def _runs(is_in_run: np.ndarray) -> np.ndarray:
    """The start and stop of each run of True."""
    return np.flatnonzero(np.diff(np.r_[False, is_in_run, False])).reshape(-1, 2)


def _in_sequence(
    rows: np.ndarray, day: np.ndarray, has_tag: np.ndarray, values: pd.DataFrame
) -> np.ndarray:
    """The rows that repeat an earlier stretch, in the same order."""
    is_copy = np.zeros(len(rows), bool)
    lags = _likely_lags(rows)
    if not len(lags):
        return is_copy
    fish = _codes(values.drop(columns=["date", "year"], errors="ignore"))
    rarity = np.log(len(fish) / np.bincount(fish))[fish]
    if "length_cm" in values and _is_sorted(values.length_cm):
        rarity = np.minimum(rarity, _LOG_ODDS_IF_SORTED)
    rarity[has_tag] = _LOG_ODDS_OF_A_TAG
    needed = 2 * np.log(len(rows)) + _LOG_ODDS  # any two places could have matched
    for lag in lags:
        runs = _runs(rows[lag:] == rows[:-lag]) + lag
        for start, stop in runs[runs[:, 1] - runs[:, 0] >= _WINDOW]:
            distinct = start + np.unique(rows[start:stop], return_index=True)[1]
            log_odds = rarity[distinct].sum()
            if "date" in values:
                log_odds += _LOG_ODDS_OF_A_TAG * (len(np.unique(day[start:stop])) - 1)
            is_copy[start:stop] |= log_odds > needed
    return is_copy


def _is_sorted(length_cm: pd.Series) -> bool:
    """Whether the lengths mostly run one way, as when each sample is sorted."""
    steps = length_cm.diff()
    rising = (steps > 0).sum()
    falling = (steps < 0).sum()
    return bool(max(rising, falling) > 2 * min(rising, falling))


def _likely_lags(rows: np.ndarray) -> np.ndarray:
    """How far back the same few rows last stood, commonest first."""
    windows = np.lib.stride_tricks.sliding_window_view(rows, _WINDOW)
    places = pd.Series(np.arange(len(windows)))
    lags = places.groupby(_codes(pd.DataFrame(windows))).diff()
    return lags[lags >= _WINDOW].value_counts().index[:_MOST_BLOCKS].to_numpy(int)


def _in_any_order(rows: np.ndarray, day: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """The later copies on successive days that hold every row twice or more, as after sorting."""
    is_copy = np.zeros(len(rows), bool)
    copies = np.bincount(rows)[rows]
    turn = pd.Series(rows).groupby(rows).cumcount().to_numpy()
    evidence = np.bincount(day, np.where(turn == 0, weight, 0))
    for fold in (2, 3):
        is_folded = np.bincount(day, copies % fold) == 0
        for start, stop in _runs(is_folded):
            if evidence[start:stop].sum() >= _LEAST_DOUBLED:
                is_in_run = (day >= start) & (day < stop)
                is_copy |= is_in_run & (turn >= copies // np.gcd.reduce(copies[is_in_run]))
    return is_copy


def _among_repeated_tags(rows: np.ndarray, day: np.ndarray, has_tag: np.ndarray) -> np.ndarray:
    """The rows, tagged or not, in stretches where every tag has stood before on its day."""
    is_copy = np.zeros(len(rows), bool)
    tagged = np.flatnonzero(has_tag)
    is_repeat = pd.Series(rows[tagged]).duplicated().to_numpy()
    bounds = np.r_[-1, tagged, len(rows)]
    # An export starts where the dates go back.
    export = np.cumsum(np.diff(day, prepend=0) < 0)
    for start, stop in _runs(is_repeat):
        repeats = tagged[start:stop]
        if len(np.unique(rows[repeats])) < _LEAST_REPEATED_TAGS:
            continue
        stretch = np.arange(bounds[start] + 1, bounds[stop + 1])
        is_in_period = (day[stretch] >= day[repeats].min()) & (day[stretch] <= day[repeats].max())
        is_copy[stretch] = is_in_period & (export[stretch] >= export[repeats[0]])
    return is_copy


def _scattered(rows: np.ndarray, day: np.ndarray, has_tag: np.ndarray) -> np.ndarray:
    """One crew's rows may be sorted in twice. Then untagged rows repeat as often as tagged ones do."""
    is_repeat = pd.Series(rows).duplicated().to_numpy()
    nearby = np.arange(-2, 3)  # days of sampling; a small catch may have no tag to repeat
    on_such_days = np.isin(day, np.unique(day[is_repeat & has_tag])[:, None] + nearby)
    is_copy = is_repeat & on_such_days
    tagged = is_copy[on_such_days & has_tag]
    untagged = is_copy[on_such_days & ~has_tag]
    are_many = min(tagged.sum(), untagged.sum()) >= _LEAST_REPEATED_TAGS
    if are_many and untagged.mean() > tagged.mean() / 3:
        return is_copy
    return np.zeros(len(rows), bool)
