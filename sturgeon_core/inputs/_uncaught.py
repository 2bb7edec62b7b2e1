"""Rows that no column marks, but that look like a hatchery's release or an antenna's detections."""

import numpy as np
import pandas as pd

from sturgeon_core.inputs._evidence import first_date, has_own_length
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed

_LEAST_CROWD = 25  # fish
_LEAST_BATCH = 10  # hatchery fish, on a day of their own
_CROWDING = 5  # times a usual day's
_NEARLY_ALL = 0.95


def releases(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Doubt a crowd of new tags, on fish that are unmeasured or too small to catch."""
    day = pd.factorize(frame.date, use_na_sentinel=False)[0]
    catch = np.bincount(day)
    is_new = frame.date == first_date(frame)
    length_cm = frame.get("length_cm", pd.Series(np.nan, frame.index))
    origin = frame.get("origin", pd.Series("", frame.index))
    is_unlike_the_catch = length_cm.isna() | (length_cm < length_cm[~is_new].quantile(0.01))
    may_be_stocked = is_new & is_unlike_the_catch & (origin != "wild")

    # A day on which the crew measured nothing shows in its recaptures, kills and sexed fish.
    was_caught = ~is_new | (frame.get("removed", 0) == 1) | (frame.get("sex", "") != "")
    suspects = np.bincount(day, may_be_stocked)
    is_no_catch = np.bincount(day, was_caught & is_unlike_the_catch) <= suspects / 20
    is_crowd = suspects >= max(_LEAST_CROWD, _CROWDING * np.median(catch))

    # A release may take many days, which then hold hardly anything else.
    stocked = np.bincount(day, may_be_stocked & (origin == "hatchery"))
    is_their_day = (stocked >= _NEARLY_ALL * catch) & (stocked >= _LEAST_BATCH)
    if length_cm.notna().any():
        is_unlike_other_days = is_unlike_the_catch[~is_their_day[day]].mean() < 0.5
    else:
        is_unlike_other_days = stocked >= max(_LEAST_CROWD, _CROWDING * np.median(stocked))
    is_crowd |= is_their_day & is_unlike_other_days

    wrong = may_be_stocked & (is_crowd & is_no_catch)[day]
    reason = (
        f"{wrong.sum():,} new fish, unmeasured or very small, crowd into "
        f"{listed(frame.date[wrong].dt.date.unique(), 3)}. That looks like a hatchery's release, "
        "which is no catch; an `event` column can say so."
    )
    return reading.doubt(frame, wrong, reason)


def detections(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Doubt known tags without a length of their own, if they fill days on which no fish was handled."""
    is_new = frame.date == first_date(frame)
    if (~frame.date.isin(frame.date[is_new].unique())).sum() < _LEAST_CROWD:
        return frame
    is_measured = has_own_length(frame, pd.factorize(frame.tag)[0])
    is_unhandled = ~is_new & ~is_measured & (frame.get("removed", 0) != 1)
    days = is_unhandled.groupby(frame.date).agg(unhandled="sum", rows="size")
    handled = days.rows - days.unhandled

    # How often a handled fish's companion on its day is such a row gives the chance of a whole day.
    year = days.index.year
    such_companions = (handled * days.unhandled).groupby(year).transform("sum")
    companions = (handled * (days.rows - 1)).groupby(year).transform("sum")
    share = (such_companions / companions).fillna(1)
    expected_rows = (days.rows * share**days.rows).sum()
    if days.rows[handled == 0].sum() < 2 * expected_rows + _LEAST_CROWD:
        return frame

    wrong = is_unhandled
    if (is_measured & ~is_new).sum() < _LEAST_CROWD:  # so a recapture in a net looks the same
        wrong = frame.date.isin(days.index[handled == 0])
    reason = (
        f"{wrong.sum():,} known tags have no length of their own, many on days when no fish was "
        "tagged or measured. They look like detections, which are no catch; an `event` column can "
        "say so."
    )
    return reading.doubt(frame, wrong, reason)
