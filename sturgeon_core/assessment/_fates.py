"""What next became of each tagged fish: where and how it was met again, if it ever was.

Each record of a fish has a start, which is how the fish was left at large: after an encounter in
some zone; after its first capture there, if some fish only pass through; or from a hatchery.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sturgeon_core.assessment._captures import CAPTURE, DEAD, DETECTION, RELEASE, are, codes
from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.assessment._tallies import TagTallies
from sturgeon_core.models._checks import Floats

Outcome = tuple[str, int]  # an event, and the zone of it


class Records:
    """The rows of `yearly_captures`, as places on the axes of `Fates`.

    A fish that was not met again has a `next_year` beyond the last.
    """

    def __init__(
        self,
        rows: pd.DataFrame,
        years: np.ndarray,
        classes: LengthClasses,
        zones: tuple[str, ...],
        new_fish_apart: bool,
    ) -> None:
        zone_count = max(len(zones), 1)
        zone = codes(rows, "zone", zones) * ~are(rows, DEAD)
        self.years = len(years)
        self.lengths = classes.count
        self.year = (rows.year - years[0]).to_numpy()
        self.size = classes.of(rows.length_cm)
        self.has_size = rows.length_cm.notna().to_numpy()
        self.is_first = rows.earlier.to_numpy() == 0
        self.is_stocked = are(rows, RELEASE)
        self.came_back = np.r_[~self.is_first[1:], False]
        self.is_released = rows.is_marked.to_numpy() | self.came_back
        self.next_year = np.where(self.came_back, np.roll(self.year, -1), len(years))

        self.outcomes: list[Outcome] = [(CAPTURE, place) for place in range(zone_count)]
        outcome = zone.copy()
        for event in (DETECTION, DEAD):
            for place in np.unique(zone[are(rows, event)]).tolist():
                outcome[are(rows, event) & (zone == place)] = len(self.outcomes)
                self.outcomes.append((event, place))
        self.next_outcome = np.where(self.came_back, np.roll(outcome, -1), 0)

        self.start = zone
        self.starts = zone_count
        if new_fish_apart:
            self.start = zone + zone_count * self.is_first
            self.starts += zone_count
        if self.is_stocked.any():
            self.start = np.where(self.is_stocked, self.starts, self.start)
            self.starts += 1


@dataclass(frozen=True)
class Fates:
    """Tagged fish, counted by their records and what followed.

    `released` runs by year, sex, origin, start and length, and the `unsized` are among them.
    `returns` runs by year, sex, year of the next encounter, its outcome, origin, start and length.
    With `has_stocked`, the last start is a hatchery's release.
    """

    released: Floats
    unsized: Floats
    returns: Floats
    outcomes: tuple[Outcome, ...] = ((CAPTURE, 0),)
    has_stocked: bool = False

    @classmethod
    def of_tallies(cls, tags: TagTallies) -> "Fates":
        """For captures alone, in one zone."""
        years, origins, lengths = tags.released.shape
        return cls(
            released=tags.released[:, None, :, None],
            unsized=np.broadcast_to(tags.unsized, tags.released.shape)[:, None, :, None],
            returns=tags.returns.reshape(years, 1, years, 1, origins, 1, lengths),
        )

    @classmethod
    def of_records(cls, records: Records, sex_shares: Floats, origin_shares: Floats) -> "Fates":
        """Each record counts by its share of each sex and origin."""
        by_state = (len(origin_shares), records.starts, records.lengths)
        released = np.zeros((records.years, len(sex_shares), *by_state))
        unsized = np.zeros_like(released)
        later = (records.years + 1, len(records.outcomes))
        returns = np.zeros((records.years, len(sex_shares), *later, *by_state))
        for sex, origin in np.ndindex(len(sex_shares), len(origin_shares)):
            fish = sex_shares[sex] * origin_shares[origin] * records.is_released
            state = (origin, records.start, records.size)
            fate = (records.next_year, records.next_outcome)
            np.add.at(released, (records.year, sex, *state), fish)
            np.add.at(unsized, (records.year, sex, *state), fish * ~records.has_size)
            np.add.at(returns, (records.year, sex, *fate, *state), fish)
        has_stocked = bool(records.is_stocked.any())
        return cls(released, unsized, returns[:, :, :-1], tuple(records.outcomes), has_stocked)

    @cached_property
    def never_seen(self) -> Floats:
        """The released fish that were not met again."""
        return np.maximum(self.released - self.returns.sum(axis=(2, 3)), 0)

    @cached_property
    def return_cells(self) -> tuple[np.ndarray, ...]:
        """Where `returns` has any fish."""
        return np.nonzero(self.returns)

    @cached_property
    def possible_returns(self) -> tuple[np.ndarray, Floats]:
        """Where it could have any, as places in the flattened array; and the fish released for each."""
        years = len(self.released)
        is_later = np.triu(np.ones((years, years), bool), k=1).reshape(years, 1, years, 1, 1, 1, 1)
        released = np.broadcast_to(is_later * self.released[:, :, None, None], self.returns.shape)
        cells = np.flatnonzero(released)
        return cells, released.ravel()[cells]

    def of_live_fish(self, returns: Floats) -> Floats:
        """From the shape of `returns` to year, sex and next year, for fish met alive both times."""
        is_alive = [event != DEAD for event, _ in self.outcomes]
        by_start = returns[:, :, :, is_alive].sum(axis=(3, 4, 6))
        return (by_start[..., :-1] if self.has_stocked else by_start).sum(axis=-1)
