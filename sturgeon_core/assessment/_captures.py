"""From dated captures to one row for each fish and year."""

import numpy as np
import pandas as pd

from sturgeon_core.estimate._unmeasured import carried_forward
from sturgeon_core.estimate.captures import leaves_unmarked

CAPTURE = "capture"
RELEASE = "release"  # of a hatchery fish, which was tagged first
DETECTION = "detection"
DEAD = "dead"
_PRECEDENCE = {RELEASE: 0, CAPTURE: 1, DETECTION: 2, DEAD: 3}  # within a year


def season_start(dates: pd.Series) -> int:
    """The month in which a year of fishing starts: January, unless the season spans New Year.

    >>> season_start(pd.Series(pd.to_datetime(["2001-11-20", "2001-12-20", "2002-01-20"])))
    11
    """
    is_fished = np.bincount(dates.dt.month - 1, minlength=12) > len(dates) / 100
    fished = np.flatnonzero(is_fished)
    pauses = (fished - np.roll(fished, 1) - 1) % 12
    return int(fished[pauses.argmax()]) + 1 if pauses[0] < 2 and pauses.max() >= 3 else 1


def yearly_captures(events: pd.DataFrame) -> pd.DataFrame:
    """One row for each fish and year in which it was caught, in order of fish and then of year.

    `is_marked` fish were at large with a tag afterwards. A length that is not `is_measured` is
    carried forward from the fish's last one, and is NaN if it has had none.
    `stocked` is 1 for a hatchery fish, 0 for a wild one, and NaN if that is unknown. `female` is the
    share of a fish's sexed captures that call it female. Any `gear` and `zone` are those of the year's
    first capture.

    If the events have an `event` column, so do the rows. A year's release then stands for any
    capture in that year, and its capture for any detection. A dead fish has the year of the first
    survey that it did not live to.

    >>> dates = pd.to_datetime(["2001-05-01", "2001-06-01", "2003-05-01"])
    >>> yearly_captures(pd.DataFrame({"tag": "A", "date": dates, "length_cm": 90})).earlier.tolist()
    [0, 1]
    """
    events = events.sort_values("date", kind="stable").reset_index(drop=True)
    events["tag"] = pd.factorize(events.tag)[0]
    optional = events.reindex(columns=["origin", "removed", "sex"])
    is_female = optional.sex.map({"male": 0.0, "female": 1.0}).astype(float)
    rows = pd.DataFrame(
        {
            "fish": events.tag,
            "year": events.date.dt.year,
            "length_cm": events.length_cm,
            "filled": carried_forward(events),
            "stocked": optional.origin.map({"wild": 0.0, "hatchery": 1.0}).astype(float),
            "is_killed": optional.removed.eq(1),
            "is_lost": leaves_unmarked(events),
            "female": is_female.groupby(events.tag).transform("mean"),
        }
    )
    labels = [name for name in ("gear", "zone", "event") if name in events]
    rows[labels] = events[labels].mask(events[labels] == "")
    if "event" in events:
        rows = _with_other_events(rows, events.date)
    firsts = dict.fromkeys(["length_cm", "filled", "stocked", "female", *labels], "first")
    rows = rows.groupby(["fish", "year"], as_index=False).agg(
        firsts | {"is_killed": "max", "is_lost": "max"}
    )
    rows["is_measured"] = rows.length_cm.notna()
    rows["length_cm"] = rows.length_cm.fillna(rows.pop("filled"))
    rows["is_marked"] = ~rows.pop("is_lost")
    rows["earlier"] = rows.groupby("fish").cumcount()
    for name in ("female", *labels):  # last, so that the other columns keep their places
        rows[name] = rows.pop(name)
    return in_sequence(rows) if "event" in rows else rows


def _with_other_events(rows: pd.DataFrame, date: pd.Series) -> pd.DataFrame:
    is_capture = rows.event == CAPTURE
    is_dead = rows.event == DEAD
    is_after_survey = date.dt.day_of_year >= date[is_capture].dt.day_of_year.median()
    last_alive = rows.year.mask(is_dead).groupby(rows.fish).transform("max")
    first_missed = np.fmax(rows.year + is_after_survey, last_alive + 1).astype(int)
    rows = rows.assign(year=rows.year.mask(is_dead, first_missed), is_lost=rows.is_lost | is_dead)
    rows = rows[rows.year <= rows.year[is_capture].max()]
    return rows.sort_values("event", key=lambda event: event.map(_PRECEDENCE), kind="stable")


def in_sequence(rows: pd.DataFrame) -> pd.DataFrame:
    """Without what cannot be followed: a fish's rows before it was tagged, and any second death."""
    starts_a_history = rows.event.isin([CAPTURE, RELEASE])
    is_tagged = starts_a_history.groupby(rows.fish).cummax()
    is_dead = rows.event == DEAD
    was_dead = is_dead.groupby(rows.fish).cumsum() > is_dead
    rows = rows[is_tagged & ~was_dead].reset_index(drop=True)
    return rows.assign(earlier=rows.groupby("fish").cumcount())


def are(rows: pd.DataFrame, *events: str) -> np.ndarray:
    """Which rows are of these kinds. Without an `event` column, all are captures."""
    if "event" not in rows:
        return np.full(len(rows), CAPTURE in events)
    return rows.event.isin(events).to_numpy()


def codes(rows: pd.DataFrame, column: str, names: tuple[str, ...]) -> np.ndarray:
    """Each row's place among the gears or zones; 0 if they are pooled, or the row has none."""
    if not names:
        return np.zeros(len(rows), int)
    return np.maximum(pd.Index(names).get_indexer(rows[column]), 0)
