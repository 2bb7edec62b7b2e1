"""Captures counted by year and length, so that a fit's cost does not grow with the number of fish."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.models._checks import Floats

_LONGEST_LAG = 15  # years at large over which growth is compared
_PEER_CLASSES = 4  # length classes in which fish count as alike


@dataclass(frozen=True)
class TagTallies:
    """Fish by year, origin and length class. The origins are wild, and hatchery if they are apart.

    `first` were caught without a tag, and the share `leaving` of them were tagged or killed.
    The share `killed_share` of all captures were killed, and `released` fish went back with a tag.
    `returns` counts those by year of release, year of next capture, and class, with the hatchery's
    classes after the wild ones. `grown` counts fish by years at large, first class and second class.
    `unmeasured` are those of the `first`, and `unsized` those of the `released`, that have no length.
    """

    first: Floats
    leaving: Floats
    released: Floats
    killed_share: Floats
    returns: Floats
    grown: Floats
    unmeasured: Floats | float = 0.0
    unsized: Floats | float = 0.0

    @cached_property
    def caught(self) -> Floats:
        """All the fish of each year's survey."""
        return self.first.sum(axis=(1, 2)) + self.returns.sum(axis=(0, 2))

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
    year = (captures.year - years[0]).to_numpy()
    size = classes.of(captures.length_cm)
    weight = weight * np.ones(len(captures))
    origin_shares = [weight]
    if by_origin:
        stocked = filled_like_peers(captures, "stocked", classes)
        origin_shares = [weight * (1 - stocked), weight * stocked]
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

    recapture = np.flatnonzero(~is_new)
    release = recapture - 1
    returns = np.zeros((len(years), *shape))
    for origin, of_origin in enumerate(origin_shares):
        cells = (year[release], year[recapture], size[release])
        np.add.at(returns[:, :, origin], cells, of_origin[release])

    grown = np.zeros((min(len(years) - 1, _LONGEST_LAG), classes.count, classes.count))
    lag = year[recapture] - year[release]
    is_measured = captures.is_measured.to_numpy()
    shows_growth = is_measured[release] & is_measured[recapture] & (lag <= len(grown))
    cells = (lag[shows_growth] - 1, size[release][shows_growth], size[recapture][shows_growth])
    np.add.at(grown, cells, weight[release][shows_growth])

    return TagTallies(
        first=first,
        leaving=leaving,
        released=count(captures.is_marked),
        killed_share=share(captures.is_killed, of=captures.fish >= 0),
        returns=returns.reshape(len(years), len(years), -1),
        grown=grown,
        unmeasured=count(is_new & ~captures.is_measured),
        unsized=count(captures.is_marked & ~has_size),
    )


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
    """The tallies of each sex, laid on the model's axes: year, sex, origin, availability, length.

    `returns` runs by year of release, sex, year of recapture, origin and length at release, and
    `grown` by years at large, sex, first length and second length.
    """

    def __init__(self, sexes: Sequence[TagTallies]) -> None:
        years, origins, lengths = sexes[0].first.shape

        def on_axes(tallies: list) -> Floats:
            by_sex = [np.broadcast_to(fish, (years, origins, lengths)) for fish in tallies]
            return np.stack(by_sex, axis=1)[:, :, :, None]

        self.first = on_axes([sex.first for sex in sexes])
        self.unmeasured = on_axes([sex.unmeasured for sex in sexes])
        self.leaving = on_axes([sex.leaving for sex in sexes])
        self.released = on_axes([sex.released for sex in sexes])
        self.unsized = on_axes([sex.unsized for sex in sexes])
        self.killed_share = on_axes([sex.killed_share for sex in sexes])
        self.never_seen = np.stack([sex.never_seen for sex in sexes], axis=1)
        self.never_seen = self.never_seen.reshape(years, -1, origins, lengths)
        self.returns = np.stack([sex.returns for sex in sexes], axis=1)
        self.returns = self.returns.reshape(years, -1, years, origins, lengths)
        self.grown = np.stack([sex.grown for sex in sexes], axis=1)
        self.return_cells = np.nonzero(self.returns)
        self.grown_cells = np.nonzero(self.grown)

        first = self.first.sum(axis=-1, keepdims=True)
        unmeasured = self.unmeasured.sum(axis=-1, keepdims=True)
        self.measured_share = 1 - unmeasured / np.where(first > 0, first, 1)

        is_later = np.triu(np.ones((years, years), bool), k=1)[:, None, :, None, None]
        self.possible_returns = np.flatnonzero(is_later & (self.released[:, :, None, :, 0] > 0))
