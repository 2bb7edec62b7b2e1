"""What the records themselves show of a set of rows, whatever words stand in them.

Dead fish do not come back. An antenna sees no new fish, and measures none. A hatchery releases each
fish once, and on days of its own.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import pdtr

_BY_CHANCE = 5e-5  # as when no fish is seen where ten are expected
_FEWEST = 3  # rows; fewer may be slips of the pen
_LEAST_EXPECTED = 10


class Counts(NamedTuple):
    """Numbers of rows. `expected` ones are what is usual for the same years."""

    rows: float
    returned: float  # the fish is seen in a later year
    expected_returned: float
    new: float  # the fish's first row
    expected_new: float
    seen_once: float
    measured: float  # with a length that is not a copy of the fish's earlier one
    remeasured: float

    @property
    def recaptures(self) -> float:
        return self.rows - self.new

    @property
    def come_back(self) -> bool:
        """Whether these fish are seen again much as others are, and so were alive."""
        return self.returned >= max(_FEWEST, self.expected_returned / 3)

    @property
    def hardly_return(self) -> bool:
        """Whether hardly any is seen again, if only by chance."""
        return bool(self.returned <= self.expected_returned / 10)

    @property
    def vanish(self) -> bool:
        """Whether hardly any is seen again, beyond chance."""
        return self.hardly_return and bool(pdtr(self.returned, self.expected_returned) < _BY_CHANCE)

    @property
    def were_handled(self) -> bool:
        return self.measured > self.rows / 2

    @property
    def are_like_a_catch(self) -> bool:
        """Whether they are live fish, both new and known, as in any net."""
        return self.come_back and self.were_handled and min(self.new, self.recaptures) >= _FEWEST

    @property
    def are_like_detections(self) -> bool:
        are_all_known = self.expected_new >= _LEAST_EXPECTED and self.new <= self.expected_new / 5
        return are_all_known and self.measured < self.rows / 10


class Evidence:
    """The `Counts` for any rows of one table. Capture histories have no dates, so show nothing."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame

    def of(self, is_chosen: pd.Series) -> Counts:
        """For the chosen rows."""
        return Counts(*np.asarray(is_chosen, float) @ self._by_row)

    def by_cell(self, cells: pd.Series) -> pd.DataFrame:
        """For the rows that have each distinct cell, commonest first."""
        cell, distinct = pd.factorize(cells)
        counts = np.column_stack([np.bincount(cell, column) for column in self._by_row.T])
        table = pd.DataFrame(counts, distinct, list(Counts._fields))
        return table.sort_values("rows", ascending=False, kind="stable")

    def have_days_of_their_own(self, is_chosen: pd.Series) -> bool:
        """Whether most of the chosen rows are on days with few others."""
        if "date" not in self._frame:
            return False
        share_of_day = is_chosen.groupby(self._frame.date.to_numpy()).transform("mean")
        return bool(share_of_day[is_chosen].median() > 0.8)

    @cached_property
    def _by_row(self) -> np.ndarray:
        frame = self._frame
        if not {"tag", "date"} <= set(frame):
            return np.outer(np.ones(len(frame)), [name == "rows" for name in Counts._fields])
        fish = pd.factorize(frame.tag)[0]
        year = frame.date.dt.year
        last_year = year.groupby(fish).transform("max")
        is_at_large = frame.get("tagged", True) & (frame.get("removed", 0) != 1)

        returned = (year < last_year).astype(float).where(pd.Series(is_at_large, frame.index))
        is_new = frame.date == first_date(frame)
        is_measured = has_own_length(frame, fish)
        by_row = Counts(
            rows=pd.Series(1, frame.index),
            returned=returned,
            expected_returned=returned.groupby(year).transform("mean").where(returned.notna()),
            new=is_new,
            expected_new=is_new.groupby(year).transform("mean"),
            seen_once=np.bincount(fish)[fish] == 1,
            measured=is_measured,
            remeasured=is_measured & ~is_new,
        )
        return np.nan_to_num(np.array(by_row, float).T)


def first_date(frame: pd.DataFrame, among: pd.Series | None = None) -> pd.Series:
    """For each row, the earliest date of its fish; or of the fish's rows that are `among` these."""
    dates = frame.date if among is None else frame.date.where(among)
    return dates.groupby(pd.factorize(frame.tag)[0]).transform("min")


def has_own_length(frame: pd.DataFrame, fish: np.ndarray) -> pd.Series:
    """A database may show the length at tagging beside each later row of the fish."""
    if "length_cm" not in frame:
        return pd.Series(False, frame.index)
    length, lengths = pd.factorize(frame.length_cm, use_na_sentinel=False)
    first_measured = frame.date.groupby(fish * len(lengths) + length).transform("min")
    return frame.length_cm.notna() & (frame.date == first_measured)
