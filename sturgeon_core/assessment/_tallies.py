"""Captures counted by year and length, so that a fit's cost does not grow with the number of fish."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sturgeon_core.assessment._captures import CAPTURE, RELEASE, are
from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.assessment._state import along
from sturgeon_core.models._checks import Floats

LONGEST_LAG = 15  # years at large over which growth is compared
_PEER_CLASSES = 4  # length classes in which fish count as alike


@dataclass(frozen=True)
class TagTallies:
    """Fish by year, origin and length class. The origins are wild, and hatchery if they are apart.

    `first` were caught without a tag, and the share `leaving` of them were tagged or killed.
    The share `killed_share` of all captures were killed, and `released` fish went back with a tag.
    `returns` counts those by year of release, year of next capture, and class, with the hatchery's
    classes after the wild ones. `grown` counts fish by years at large, first class and second class.
    `unmeasured` are those of the `first`, and `unsized` those of the `released`, that have no length.
    `first_recaptures` are each year's hatchery fish that were tagged before release, and not caught before.
    """

    first: Floats
    leaving: Floats
    released: Floats
    killed_share: Floats
    returns: Floats
    grown: Floats
    unmeasured: Floats | float = 0.0
    unsized: Floats | float = 0.0
    first_recaptures: Floats | float = 0.0

    @cached_property
    def caught(self) -> Floats:
        """All the fish of each year's survey."""
        return self.first.sum(axis=(1, 2)) + self.recaptured

    @cached_property
    def recaptured(self) -> Floats:
        """Those that had a tag."""
        return self.returns.sum(axis=(0, 2)) + self.first_recaptures

    @cached_property
    def is_sampled(self) -> np.ndarray:
        """Which years had a survey."""
        return self.caught > 0

    @cached_property
    def return_cells(self) -> tuple[np.ndarray, ...]:
        """Where `returns` has any fish."""
        return np.nonzero(self.returns)

    @cached_property
    def grown_cells(self) -> tuple[np.ndarray, ...]:
        """Where `grown` has any fish."""
        return np.nonzero(self.grown)

    @cached_property
    def never_seen(self) -> Floats:
        """The released fish that were not caught again, by year and by the classes of `returns`."""
        released = self.released.reshape(len(self.released), -1)
        return np.maximum(released - self.returns.sum(axis=1), 0)


def tally(
    captures: pd.DataFrame,
    years: np.ndarray,
    classes: LengthClasses,
    by_origin: bool,
    weight: Floats | float = 1.0,
) -> TagTallies:
    """Count the rows of `yearly_captures`, each by its `weight`.

    Fish of unknown origin are shared out like others of their size.

    >>> from sturgeon_core.assessment._captures import yearly_captures
    >>> dates = pd.to_datetime(["2001-05-01", "2002-05-01"])
    >>> rows = yearly_captures(pd.DataFrame({"tag": "A", "date": dates, "length_cm": [4, 6]}))
    >>> tally(rows, np.array([2001, 2002]), LengthClasses(5, 2), False).grown[0].tolist()
    [[0.0, 1.0], [0.0, 0.0]]
    """
    weight = weight * np.ones(len(captures))
    grown = np.zeros((min(len(years) - 1, LONGEST_LAG), classes.count, classes.count))
    before, after = measured_twice(captures)
    lag = captures.year.to_numpy()[after] - captures.year.to_numpy()[before]
    size = classes.of(captures.length_cm)
    np.add.at(grown, (lag - 1, size[before], size[after]), weight[before])

    is_capture = are(captures, CAPTURE)
    captures = captures[is_capture]
    size = size[is_capture]
    year = (captures.year - years[0]).to_numpy()
    origin_shares = weight[is_capture] * shares_by_origin(captures, classes, by_origin)
    shape = (len(years), len(origin_shares), classes.count)

    def count(is_counted: pd.Series) -> Floats:
        fish = np.zeros(shape)
        for origin, of_origin in enumerate(origin_shares):
            np.add.at(fish, (year[is_counted], origin, size[is_counted]), of_origin[is_counted])
        return fish

    has_size = captures.length_cm.notna()

    def share(is_chosen: pd.Series, of: pd.Series, usual: Floats | None = None) -> Floats:
        """By class. The fish without a length may be of any, so their share counts in each."""
        chosen = count(of & is_chosen & has_size)
        sized = count(of & has_size)
        among_sized = chosen / np.maximum(sized, 1)
        if usual is not None:
            among_sized = (chosen + usual) / (sized + 1)
        everyone = np.maximum(count(of).sum(axis=2, keepdims=True), 1e-9)
        unsized = count(of & ~has_size).sum(axis=2, keepdims=True) / everyone
        unsized_chosen = count(of & is_chosen & ~has_size).sum(axis=2, keepdims=True) / everyone
        return (1 - unsized) * among_sized + unsized_chosen

    is_new = captures.earlier == 0
    first = count(is_new)
    has_left = captures.is_marked | captures.is_killed
    # One fish more, treated as that year's were, defines the share where none was caught.
    usual_share = count(is_new & has_left).sum(axis=(1, 2)) / np.maximum(first.sum(axis=(1, 2)), 1)
    leaving = share(has_left, of=is_new, usual=usual_share[:, None, None])

    was_caught = captures.fish.duplicated()
    recapture = np.flatnonzero(was_caught)
    release = recapture - 1
    returns = np.zeros((len(years), *shape))
    for origin, of_origin in enumerate(origin_shares):
        cells = (year[release], year[recapture], size[release])
        np.add.at(returns[:, :, origin], cells, of_origin[release])

    return TagTallies(
        first=first,
        leaving=leaving,
        released=count(captures.is_marked),
        killed_share=share(captures.is_killed, of=captures.fish >= 0),
        returns=returns.reshape(len(years), len(years), -1),
        grown=grown,
        unmeasured=count(is_new & ~captures.is_measured),
        unsized=count(captures.is_marked & ~has_size),
        first_recaptures=count(~is_new & ~was_caught).sum(axis=(1, 2)),
    )


def measured_twice(captures: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The rows that show growth: a measured fish in hand, and the next time that it was."""
    in_hand = np.flatnonzero(are(captures, CAPTURE, RELEASE))
    before = in_hand[:-1]
    after = in_hand[1:]
    fish, year, is_measured = (
        captures[name].to_numpy() for name in ("fish", "year", "is_measured")
    )
    shows_growth = (fish[before] == fish[after]) & is_measured[before] & is_measured[after]
    shows_growth &= year[after] - year[before] <= LONGEST_LAG
    return before[shows_growth], after[shows_growth]


def shares_by_origin(captures: pd.DataFrame, classes: LengthClasses, by_origin: bool) -> Floats:
    """By origin and row: 1 for the fish's own origin, or a share of each if it is unknown."""
    if not by_origin:
        return np.ones((1, len(captures)))
    stocked = filled_like_peers(captures, "stocked", classes)
    return np.array([1 - stocked, stocked])


def filled_like_peers(
    captures: pd.DataFrame, column: str, classes: LengthClasses, *kinds: np.ndarray
) -> Floats:
    """A column of 0 and 1, with each gap given the mean of that size and of any other `kinds`.

    The mean is of that year's fish, if there are any.
    """
    size = np.where(captures.length_cm.isna(), -1, classes.of(captures.length_cm) // _PEER_CLASSES)
    values = captures[column].reset_index(drop=True)
    for peers in ([captures.year.to_numpy(), size, *kinds], [size, *kinds], [0 * size]):
        values = values.fillna(values.groupby(peers).transform("mean"))
    return values.to_numpy()


class StateTallies:
    """The tallies of each sex and zone, laid on the model's axes."""

    def __init__(self, by_sex_and_zone: Sequence[Sequence[TagTallies]]) -> None:
        shape = by_sex_and_zone[0][0].first.shape

        def on_axes(name: str) -> Floats:
            fish = [
                [np.broadcast_to(getattr(zone, name), shape) for zone in zones]
                for zones in by_sex_and_zone
            ]
            in_order = np.transpose(fish, (2, 0, 3, 1, 4))
            return along(in_order, "year", "sex", "origin", "zone", "length")

        self.first = on_axes("first")
        self.unmeasured = on_axes("unmeasured")
        self.leaving = on_axes("leaving")
        self.released = on_axes("released")
        self.unsized = on_axes("unsized")
        self.killed_share = on_axes("killed_share")

        first = self.first.sum(axis=-1, keepdims=True)
        unmeasured = self.unmeasured.sum(axis=-1, keepdims=True)
        self.measured_share = 1 - unmeasured / np.where(first > 0, first, 1)
