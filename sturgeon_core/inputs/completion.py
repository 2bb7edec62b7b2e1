"""Columns that follow from others: fork length, a survey's limits, and rows from their counts."""

import numpy as np
import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import _effort, formats
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed

_LEAST_MEASURED_TWICE = 10
_Z95 = 1.959964


def derive(kind: str, frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Fill in the standard columns from what the table has in their place."""
    if "total_length_cm" in frame:
        frame = _from_total_length(kind, frame, reading)
    if kind == "catch_rates" and "month" not in frame:
        return frame.assign(month="all")
    if kind == "survey_effort":
        return _effort.with_years(frame, reading)
    if kind == "survey_series" and "abundance" in frame:
        return _limits(frame, reading)
    return _tallied(frame, reading) if kind == "catch_at_age" and "age" in frame else frame


def _from_total_length(kind: str, frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    total, frame = frame.total_length_cm, frame.drop(columns="total_length_cm")
    fork = frame.get("length_cm", total * np.nan)
    gaps = fork.isna() & total.notna()
    if reading.options.total_length == "throughout":
        frame["length_cm"] = fork.fillna(total)
    elif gaps.any():
        stated = reading.options.fork_from_total
        slope, intercept = [*stated, 0][:2] if stated else _conversion(fork, total)
        frame["length_cm"] = fork.fillna((slope * total + intercept).round(10))
        how = "as you stated" if stated else f"fitted to {(fork * total).count():,} fish with both"
        reason = f"fork length is {slope:.4g} × total length {intercept:+.3g} cm, {how}."
        reading.remark("read", frame.index[gaps], reason)
        frame = reading.doubt(
            frame, frame.length_cm < 1, "the converted length is under 1 cm.", True
        )
    if "length_cm" in frame and (fork > 1.05 * total).any():
        wrong = (fork > 1.05 * total).reindex(frame.index)
        frame = reading.doubt(frame, wrong, "the fork length is above the total length.")
    if kind == "tag_events" or "length_cm" not in frame:
        return frame
    return reading.leave_out(frame, frame.length_cm.isna(), "no length of either kind.")


def _conversion(fork: pd.Series, total: pd.Series) -> tuple[float, float]:
    """Least squares, without the pairs whose ratio shows a slip of the pen."""
    ratio = fork / total
    sound = (ratio - ratio.dropna().median()).abs() < 0.1 if ratio.notna().any() else ratio.notna()
    if total[sound].nunique() < 3 or sound.sum() < _LEAST_MEASURED_TWICE:
        raise InputError(
            f"`total_length: fitted` needs {_LEAST_MEASURED_TWICE} fish with both lengths in this "
            f"table, which has {sound.sum()}. Give `fork_from_total`."
        )
    slope, intercept = np.polyfit(total[sound], fork[sound], 1)
    return slope, intercept


def _limits(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    known = frame.reindex(columns=["lower", "upper", "se", "cv"])
    cv = (known.se / frame.abundance).fillna(known.cv)
    factor, gaps = np.exp(_Z95 * np.sqrt(np.log1p(cv**2))), known.lower.isna() & known.upper.isna()
    reason = "the error is under a thousandth of the estimate. Give it in fish, or name it `cv`."
    reading.remark("fault", frame.index[gaps & (cv < 0.001)], reason)
    if (gaps & cv.notna()).any():
        reading.notes.append("the 95% limits are log-normal, from the standard error.")
    lower = known.lower.mask(gaps, frame.abundance / factor)
    upper = known.upper.mask(gaps, frame.abundance * factor)
    if not reading.problems:
        reason = "no limits, and none are assumed. Give `lower` and `upper`, or `se`."
        reading.remark("fault", frame.index[lower.isna() | upper.isna()], reason)
    return frame.drop(columns=["se", "cv"], errors="ignore").assign(lower=lower, upper=upper)


def _tallied(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """One row for each whole age, from single fish, fractions of a year, or several years."""
    frame = frame.dropna(subset="age")
    keys = frame.filter(["year", "age"])
    is_single, is_split = "number" not in frame, bool((frame.age % 1).any())
    if is_single and (not keys.duplicated().any() or keys.value_counts().nunique() == 1):
        raise InputError(
            f"no column 'number' among {listed(map(repr, reading.unused)) or 'the others'}, and "
            "the rows do not look like single fish. Map it: `catch_at_age_columns: number=YOUR HEADER`."
        )
    is_pooled = frame.age.duplicated().any() and not keys.duplicated().any()
    if not (is_single or is_split or is_pooled):
        return frame.drop(columns="year", errors="ignore")
    reading.notes += ["each row is one fish, and they are tallied by age."] * is_single
    reading.notes += ["ages are rounded down to whole years."] * is_split
    reading.notes += ["the years are pooled."] * bool("year" in frame and frame.year.nunique() > 1)
    by_age = frame.assign(number=frame.get("number", 1)).groupby(frame.age.astype(int))
    tally = by_age.agg(plus_group=("plus_group", "any"), number=("number", "sum"))
    tally = tally.astype(float).reindex(
        range(tally.index.min(), tally.index.max() + 1), fill_value=0
    )
    return tally.astype({"plus_group": bool, "number": float}).rename_axis("age").reset_index()


def expand(kind: str, frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Repeat each row by its `count`, in the tables whose rows are single fish."""
    if "count" not in frame or "ch" in frame or kind == "length_frequencies":
        return frame
    count = frame["count"]
    reading.remark("read", frame.index[count.isna()], "no count, so each is one fish.")
    if "tag" in frame:
        several = (count > 1) & frame.get("tagged", True)
        reading.remark("read", frame.index[several], "one tag is one fish, whatever its count.")
        count = count.mask(several, 1)
        is_contradicted = several.sum() > np.sum(frame.get("tagged", True)) / 4
        if is_contradicted and (count > 1).any() and "count" not in reading.options.columns:
            header = next(feed.header for feed in reading.feeds if feed.column == "count")
            reading.bar(
                f"{header!r} is above 1 for {several.sum():,} single tagged fish, so it may not count "
                f"the untagged fish of a row either. If it does, add `count={header}` to "
                f"`tag_events_columns`. If not, set `tag_events_ignore: {header}`."
            )
    if (total := count.fillna(1).sum()) > formats.MAX_ROWS:
        raise InputError(
            f"the counts add up to {total:,.0f} fish; the limit is {formats.MAX_ROWS:,}."
        )
    reading.notes += [f"rows are weighted by their counts: {total:,.0f} fish."] * bool(
        (count > 1).any()
    )
    frame = frame.take(np.repeat(np.arange(len(frame)), count.fillna(1).astype(int)))
    if "tagged" in frame:
        labels = [f"untagged {n + 1}" for n in range((~frame.tagged).sum())]
        frame.loc[~frame.tagged.to_numpy(), "tag"] = labels
    return frame.drop(columns="count")
