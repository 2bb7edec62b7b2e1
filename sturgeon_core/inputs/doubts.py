"""Rows that can be read, but cannot be true."""

import itertools

import numpy as np
import pandas as pd

from sturgeon_core.inputs import _repeats, _uncaught
from sturgeon_core.inputs._evidence import Evidence, first_date
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.schemas import ROWS_ARE_FISH
from sturgeon_core.inputs.text import listed

_OBSERVED = {*ROWS_ARE_FISH, "survey_series", "survey_effort", "catch_rates", "juvenile_catches"}
_LONE_GAP_YEARS = 3
_MANY_RETURNS = 10  # captures of removed fish
# Generous limits on a year's growth, at 40 cm and from 120 cm.
_FASTEST_GROWTH_CM = ([40, 120], [40, 15])
# Fulton's condition, 100 g per cm³: a sturgeon's is near 0.7, and no fish's is outside these.
_USUAL_CONDITION, _POSSIBLE_CONDITION, _STOUT = 0.7, (0.05, 5), 1.3


def examine(kind: str, frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Name each kind of row in turn; they are refused, kept or left out as `Reading.doubt` says."""
    checks = []
    if kind in _OBSERVED:
        checks.append(_future)
    if kind in ROWS_ARE_FISH:
        checks += [_lone_year, _repeats.doubt]
    if {"tag", "date"} <= set(frame):
        checks += [_two_dates, _empty_sets, _uncaught.releases, _uncaught.detections]
        checks += [_caught_too_often, _after_removal, _impossible_growth, _broken_series]
    if kind == "fin_rays":
        checks.append(_falling_annuli)
    for check in [*checks, _weights]:
        frame = check(frame, reading) if len(frame) else frame
    return frame


def _years(frame: pd.DataFrame) -> pd.Series:
    return (
        frame.date.dt.year if "date" in frame else frame.get("year", pd.Series(np.nan, frame.index))
    )


def is_in_the_future(frame: pd.DataFrame) -> pd.Series:
    """For each row, by its date or else its year."""
    tomorrow = pd.Timestamp.now() + pd.Timedelta(days=1)
    wrong = _years(frame) > tomorrow.year
    if "date" in frame:  # a bare year is read as 1 July
        wrong |= (frame.date > tomorrow) & (frame.date != pd.Timestamp(tomorrow.year, 7, 1))
    return wrong


def _future(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    wrong = is_in_the_future(frame)
    when = frame.date[wrong].dt.date if "date" in frame else _years(frame)[wrong].astype(int)
    return reading.doubt(frame, wrong, f"{listed(when.unique(), 3)} is in the future.", refuse=True)


def _lone_year(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    years = _years(frame)
    rows = years.value_counts()
    usual = years.map(rows).median() if len(rows) else 0
    if not usual >= 10:
        return frame
    sampled = rows.index[rows > max(2, usual / 10)].to_numpy(float)
    lone = [int(y) for y in sorted(rows.index) if np.abs(sampled - y).min() >= _LONE_GAP_YEARS]
    reason = f"the year {listed(lone, 5)} stands alone, far from the years that were sampled."
    return reading.doubt(frame, years.isin(lone), reason)


def _two_dates(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    if "other_date" not in frame:
        return frame
    differ = (frame.date != frame.other_date) & frame.date.notna() & frame.other_date.notna()
    reason = "the date differs from its year, month and day columns, which ignoring it would use."
    return reading.doubt(frame.drop(columns="other_date"), differ, reason)


def _empty_sets(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Databases keep a row for a net that caught nothing."""
    if (
        not {"tagged", "length_cm"} <= set(frame)
        or not frame.length_cm[frame.tagged].notna().mean() > 0.9
    ):
        return frame
    wrong = ~frame.tagged & frame.length_cm.isna()
    for name, nothing in {"removed": 0, "sex": "", "origin": "", "count": 1}.items():
        wrong &= frame[name].fillna(nothing) == nothing if name in frame else True
    return reading.doubt(
        frame, wrong, "no tag and no length, so perhaps a set that caught no fish."
    )


def too_many_captures(captures: np.ndarray) -> float:
    """The least number of captures of one fish that stands apart from the rest beyond chance.

    Fish differ, so the rest are given a geometric tail, which is longer than a Poisson's.

    >>> too_many_captures(np.repeat([1, 2, 3, 12], [200, 30, 4, 1]))
    12.0
    """
    counts = np.unique(captures[captures > 0])
    for below, count in itertools.pairwise(counts):
        rest = captures[(captures > 0) & (captures < count)]
        if count >= 5 and count > 1.5 * below and len(rest) >= 10:
            again = max(1 - 1 / (rest[rest > n] - n).mean() for n in range(min(below, 2)))
            if len(rest) * max(again, 0.05) ** (count - 1) < 0.01:
                return float(count)
    return np.inf


def _caught_too_often(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    fish = pd.factorize(frame.tag)[0]
    captures = np.bincount(fish)
    wrong = pd.Series(captures[fish] >= too_many_captures(captures), frame.index)
    reason = (
        f"the tag {listed(map(repr, frame.tag[wrong].unique()), 5)} is caught far more often than "
        "chance allows. If it means no tag, recode it as blank."
    )
    return reading.doubt(frame, wrong, reason)


def _broken_series(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A change in how codes are written shows as a year in which no old tag comes back."""
    year, fish = frame.date.dt.year, pd.factorize(frame.tag)[0]
    by_year = (
        (year > year.groupby(fish).transform("min")).groupby(year).agg(["sum", "size", "mean"])
    )
    expected = by_year["mean"].shift() * by_year["size"]
    broken = by_year.index[(expected >= 20) & (by_year["sum"] <= expected / 20)]
    if len(broken) and reading.options.doubtful_rows != "keep":
        reading.bar(
            f"hardly any earlier tag is caught in {broken[0]:.0f}, where {expected[broken[0]]:.0f} "
            "are expected. If the codes changed form, mend them; if not, set `doubtful_rows: keep`."
        )
    return frame


def _after_removal(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    if "removed" not in frame:
        return frame
    wrong = frame.date > first_date(frame, among=frame.removed == 1)
    if wrong.sum() >= _MANY_RETURNS:
        _ask_if_alive(frame, reading)
    reason = f"{listed(map(repr, frame.tag[wrong].unique()), 5)} was caught after it was removed."
    return reading.doubt(frame, wrong, reason, refuse=True)


def _ask_if_alive(frame: pd.DataFrame, reading: Reading) -> None:
    """What was removed may be a scute or a hook. Leaving out the recaptures would hide that."""
    removed = Evidence(frame.drop(columns="removed")).of(frame.removed == 1)
    if removed.returned < 0.7 * removed.expected_returned:
        return
    header = next(feed.header for feed in reading.feeds if feed.column == "removed")
    question = (
        f"the fish that {header!r} marks as killed or kept are caught again as often as the rest. "
        f"If it means something else, set `tag_events_ignore: {header}`."
    )
    if reading.options.doubtful_rows == "leave_out":
        reading.bar(question)
    else:
        reading.problems.append(question)


def _impossible_growth(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    if "length_cm" not in frame:
        return frame
    known = np.flatnonzero(frame.length_cm.notna() & frame.date.notna())
    fish, days = (
        pd.factorize(frame.tag)[0][known],
        frame.date.to_numpy("datetime64[D]")[known].astype(float),
    )
    order = np.lexsort((days, fish))
    row, length, same = (
        known[order],
        frame.length_cm.to_numpy(float)[known][order],
        np.diff(fish[order]) == 0,
    )
    if not same.any():
        return frame
    gain, years, before = np.diff(length), np.diff(days[order]) / 365.25, length[:-1]
    soon = (gain / before)[same & (years < 1.5)]
    scatter = 1.48 * np.median(np.abs(soon - np.median(soon))) if len(soon) >= 20 else 0
    error = np.maximum(np.clip(5 * scatter, 0.1, 0.25) * before, 8)
    steps = same & (
        (gain < -error) | (gain > error + years * np.interp(before, *_FASTEST_GROWTH_CM))
    )
    into, out_of, has_earlier, has_later = (
        np.pad(each, sides) for each in (steps, same) for sides in ((1, 0), (0, 1))
    )
    # The odd one out is between two bad steps, or first of three; otherwise it is the later.
    odd = out_of & (into | (~has_earlier & np.r_[(has_later & ~out_of)[1:], False]))
    odd |= into & ~np.r_[False, odd[:-1]]
    wrong = pd.Series(np.isin(np.arange(len(frame)), row[odd]), frame.index)
    step = steps.argmax()
    reason = (
        f"the fish shrinks or leaps in length, as {frame.tag.iloc[row[step]]!r} does from "
        f"{length[step]:.0f} to {length[step + 1]:.0f} cm in {years[step]:.1f} years."
    )
    return reading.doubt(frame, wrong, reason)


def _falling_annuli(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Each annulus is measured from the ray's centre, so lies further out than the one before."""
    names = [name for name in frame if name.startswith("annulus_")]
    radii = frame[sorted(names, key=lambda name: int(name.removeprefix("annulus_")))]
    is_falling = (radii < radii.cummax(axis=1)).any(axis=1)
    if 2 * is_falling.sum() <= (radii.count(axis=1) > 1).sum():
        return reading.doubt(frame, is_falling, "an annulus lies inside the one before it.")
    reason = (
        "the annuli fall, as if measured from the edge inwards, or as yearly increments. Give each "
        "as its distance from the centre, with the innermost as `annulus_1`."
    )
    reading.remark("fault", frame.index[is_falling], reason)
    return frame


def _weights(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    if not {"weight_kg", "length_cm"} <= set(frame):
        return frame
    condition = (1e5 * frame.weight_kg / frame.length_cm**3).dropna()
    if condition.empty:
        return frame
    usual, (least, most) = condition.median(), _POSSIBLE_CONDITION
    fish = frame.loc[(condition - usual).abs().idxmin()]
    example = f"a fish of {fish.length_cm:.3g} cm would weigh {fish.weight_kg:.4g} kg"
    is_assumed = any(f.column == "weight_kg" and "assumed" in f.unit for f in reading.feeds)
    if not least < usual < most:
        likely = "look like grams" if usual > 100 and is_assumed else "do not suit the lengths"
        reason = (
            f"the weights {likely}: {example}. Give both units in the headers or mapping, as "
            "`FL (mm)` and `Weight (g)`."
        )
        reading.remark("fault", condition.index, reason)
        return frame
    if usual > _STOUT and is_assumed:
        reading.notes.append(
            f"{example}, which is heavy for a sturgeon. If it is pounds, map the unit."
        )
    ratio = condition / (usual if len(condition) >= 5 else _USUAL_CONDITION)
    wrong = ((ratio > 2.5) | (ratio < 0.4)).reindex(frame.index, fill_value=False)
    return reading.doubt(frame, wrong, "the weight is far from what the length allows.")
