"""Capture histories, and the counts that mark-recapture models need from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats

MAX_OCCASIONS = 240


@dataclass(frozen=True)
class Tallies:
    """Counts by group (rows) and occasion (columns), with Jolly's letters."""

    caught: Floats  # n
    marked: Floats  # m: caught, and already tagged
    released: Floats  # R
    seen_again: Floats  # r: released, and caught later
    missed: Floats  # z: caught before and after, but not now


@dataclass(frozen=True)
class Captures:
    """One row for each history, one column for each sampled occasion; `times` are in years.

    `removed` fish were not released with a tag after their last capture. `repeats` counts the captures
    that were a fish's second or later in one occasion, and so count once.
    """

    caught: np.ndarray
    times: Floats
    count: Floats
    group: np.ndarray
    group_names: tuple[str, ...]
    removed: np.ndarray
    repeats: int = 0

    @classmethod
    def from_matrix(
        cls,
        caught: ArrayLike,
        times: ArrayLike | None = None,
        count: ArrayLike = 1,
        group: ArrayLike = "all",
    ) -> "Captures":
        """From a fish-by-occasion matrix of 0 and 1. A negative count marks removed fish.

        >>> Captures.from_matrix([[1, 0, 1], [0, 1, 1]], count=[5, 2]).tallies.marked
        array([[0., 0., 7.]])
        """
        matrix = np.asarray(caught)
        checks.require(
            matrix.ndim == 2 and matrix.size, "`caught` must be a matrix of fish by occasion."
        )
        checks.require(
            matrix.dtype == bool or np.isin(matrix, (0, 1)).all(), "`caught` must be 0 or 1."
        )
        matrix = matrix.astype(bool)
        checks.require(
            matrix.any(axis=1).all(), "Every history needs a capture. Remove empty ones."
        )
        _check_occasions(matrix.shape[1])
        when = np.arange(1.0, matrix.shape[1] + 1) if times is None else np.asarray(times, float)
        checks.require(
            when.shape == matrix.shape[1:] and np.all(np.diff(when) > 0),
            f"The histories have {matrix.shape[1]} occasions, and need that many rising times.",
        )
        counts = np.broadcast_to(np.asarray(count, float), len(matrix))
        codes, names = pd.factorize(np.atleast_1d(group), sort=True)
        codes = np.broadcast_to(codes, len(matrix))
        return cls(matrix, when, np.abs(counts), codes, tuple(map(str, names)), counts < 0)

    @classmethod
    def from_table(
        cls, table: pd.DataFrame, times: Sequence[float] | None = None, per_year: int = 1
    ) -> "Captures":
        """From `ch`, `count` and `group`; or from `tag` and `date`, in `per_year` occasions a year.

        An occasion is left out if nobody sampled, or if a dot shows that some tagged fish could not
        be caught. Its neighbours are then further apart.
        """
        if "ch" not in table:
            checks.require(
                times is None, "`occasion_times` is for capture histories; dates need none."
            )
            return cls._from_events(table, per_year)
        letters = np.frombuffer("".join(table.ch).encode(), "S1").reshape(len(table), -1)
        when = np.array(times or table.attrs.get("times") or range(1, letters.shape[1] + 1), float)
        checks.require(
            len(when) == letters.shape[1],
            f"`occasion_times` has {len(when)} values, but the histories have {letters.shape[1]} occasions.",
        )
        caught = letters == b"1"
        out_of_reach = (letters == b".") & np.maximum.accumulate(caught, axis=1)
        caught &= ~out_of_reach.any(axis=0)
        fish, sampled = caught.any(axis=1), caught.any(axis=0)
        if not fish.any() and out_of_reach.any():
            raise NotEstimableError("no occasion was sampled for every group.")
        fish |= ~(letters == b"1").any(axis=1)  # an empty history is refused, not dropped
        kept = table[fish]
        count, group = kept.get("count", 1), kept.get("group", "all")
        return cls.from_matrix(caught[fish][:, sampled], when[sampled], count, group)

    @classmethod
    def _from_events(cls, events: pd.DataFrame, per_year: int) -> "Captures":
        occasion, ticks = pd.factorize(occasion_of(events.date, per_year), sort=True)
        _check_occasions(len(ticks))
        fish, tags = pd.factorize(events.tag)
        caught = np.zeros((len(tags), len(ticks)), bool)
        caught[fish, occasion] = True
        removed = pd.Series(leaves_unmarked(events)).groupby(fish).any()
        group = events.group.groupby(fish).first() if "group" in events else "all"
        captures = cls.from_matrix(caught, ticks / per_year, np.where(removed, -1, 1), group)
        return replace(captures, repeats=len(events) - int(caught.sum()))

    def pooled(self) -> "Captures":
        """The same fish as one group."""
        return replace(self, group=np.zeros(len(self.count), int), group_names=("all",))

    @cached_property
    def first(self) -> np.ndarray:
        """The occasion of each history's first capture."""
        return self.caught.argmax(axis=1)

    @cached_property
    def last(self) -> np.ndarray:
        """The occasion of each history's last capture."""
        return len(self.times) - 1 - self.caught[:, ::-1].argmax(axis=1)

    @cached_property
    def released(self) -> np.ndarray:
        """Like `caught`, without the captures at which a fish was removed."""
        is_last = np.arange(len(self.times)) == self.last[:, None]
        return self.caught & ~(is_last & self.removed[:, None])

    @cached_property
    def tallies(self) -> Tallies:
        """Everything that the likelihoods depend on, whatever the number of fish."""
        groups, occasions = len(self.group_names), len(self.times)

        def total(rows: np.ndarray | slice, occasion: np.ndarray) -> Floats:
            cells = self.group[rows] * occasions + occasion
            sums = np.bincount(cells, self.count[rows], groups * occasions)
            return sums.reshape(groups, occasions).astype(float)

        members = (self.group == np.arange(groups)[:, None]) * self.count
        caught = np.einsum("gf,fo->go", members, self.caught)
        first, last = total(slice(None), self.first), total(slice(None), self.last)
        released = caught - total(self.removed, self.last[self.removed])
        known_alive = np.cumsum(first - last, axis=1)  # at the start of the next interval
        seen_again = caught - last
        return Tallies(caught, caught - first, released, seen_again, known_alive - seen_again)


def leaves_unmarked(events: pd.DataFrame) -> np.ndarray:
    """The captures after which no tagged fish is at large: it was `removed`, or not `tagged`."""
    known = events.reindex(columns=["removed", "tagged"])
    return (known.removed.eq(1) | known.tagged.eq(0)).to_numpy(bool)


def occasion_of(dates: pd.Series, per_year: int) -> np.ndarray:
    """Each date's occasion, counted from the start of year 0."""
    checks.require(per_year in (1, 2, 3, 4, 6, 12), "Occasions a year must be 1, 2, 3, 4, 6 or 12.")
    return (dates.dt.year * per_year + (dates.dt.month - 1) * per_year // 12).to_numpy()


def _check_occasions(count: int) -> None:
    checks.require(
        count <= MAX_OCCASIONS,
        f"There are {count} occasions; pool them to {MAX_OCCASIONS} or fewer.",
    )
