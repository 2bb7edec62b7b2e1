"""From dated captures to one row for each fish and year."""

import numpy as np
import pandas as pd

from sturgeon_core.estimate._unmeasured import carried_forward
from sturgeon_core.estimate.captures import leaves_unmarked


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
    share of a fish's sexed captures that call it female.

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
    firsts = dict.fromkeys(["length_cm", "filled", "stocked", "female"], "first")
    rows = rows.groupby(["fish", "year"], as_index=False).agg(
        firsts | {"is_killed": "max", "is_lost": "max"}
    )
    rows["is_measured"] = rows.length_cm.notna()
    rows["length_cm"] = rows.length_cm.fillna(rows.pop("filled"))
    rows["is_marked"] = ~rows.pop("is_lost")
    rows["earlier"] = rows.groupby("fish").cumcount()
    rows["female"] = rows.pop("female")  # last, so that the other columns keep their places
    return rows
