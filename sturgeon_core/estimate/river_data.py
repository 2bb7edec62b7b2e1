"""A river's captures and other records, tallied by year and length for the assessment.

Nothing here grows with the number of fish.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from sturgeon_core.estimate.captures import leaves_unmarked
from sturgeon_core.estimate.tag_sample import filled_lengths
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.length_structured import LengthClasses

_WIDTHS_CM = (0.1, 0.2, 0.5, 1, 2, 2.5, 5, 10)
_USUAL_CLASSES, _CLASSES_ALLOWED = 75, (12, 200)
_LONGEST_LAG = 15  # years at large over which growth is compared
OLDEST_READ = 30  # fin rays understate greater ages


def length_classes(length_cm: pd.Series, width_cm: float | None = None) -> LengthClasses:
    """Classes that reach all but the longest few fish. By default they have a round width.

    >>> length_classes(pd.Series([60, 280])), length_classes(pd.Series([20, 65]))
    (LengthClasses(width_cm=5, count=58), LengthClasses(width_cm=1, count=67))
    """
    longest = 1.02 * length_cm.quantile(0.998)
    usual = next((w for w in _WIDTHS_CM if longest <= _USUAL_CLASSES * w), _WIDTHS_CM[-1])
    count, (fewest, most) = int(np.ceil(longest / (width_cm or usual))), _CLASSES_ALLOWED
    checks.require(
        fewest <= count <= most,
        f"`length_class_cm` gives {count} classes, and {fewest} to {most} are allowed. Try {usual:g}.",
    )
    return LengthClasses(width_cm or usual, count)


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

    `is_marked` fish were at large with a tag afterwards. Lengths not `is_measured` are filled in.
    `stocked` is 1 for a hatchery fish, 0 for a wild one, and NaN if that is unknown.

    >>> dates = pd.to_datetime(["2001-05-01", "2001-06-01", "2003-05-01"])
    >>> yearly_captures(pd.DataFrame({"tag": "A", "date": dates, "length_cm": 90})).earlier.tolist()
    [0, 1]
    """
    events = events.sort_values("date", kind="stable").reset_index(drop=True)
    events["tag"] = pd.factorize(events.tag)[0]
    known = events.reindex(columns=["origin", "removed"])
    rows = pd.DataFrame(
        {
            "fish": events.tag,
            "year": events.date.dt.year,
            "length_cm": events.length_cm,
            "filled": filled_lengths(events) if events.length_cm.isna().any() else events.length_cm,
            "stocked": known.origin.map({"wild": 0.0, "hatchery": 1.0}).astype(float),
            "is_killed": known.removed.eq(1),
            "is_lost": leaves_unmarked(events),
        }
    )
    ways = dict.fromkeys(["length_cm", "filled", "stocked"], "first")
    rows = rows.groupby(["fish", "year"], as_index=False).agg(
        ways | {"is_killed": "max", "is_lost": "max"}
    )
    return rows.assign(
        is_measured=rows.length_cm.notna(),
        length_cm=rows.length_cm.fillna(rows.pop("filled")),
        is_marked=~rows.pop("is_lost"),
        earlier=rows.groupby("fish").cumcount(),
    )


@dataclass(frozen=True)
class TagTallies:
    """Fish by year, origin and length class. The origins are wild, and hatchery if they are apart.

    `first` were caught without a tag, and the share `leaving` of them were tagged or killed.
    The share `killed_share` of all captures were killed, and `released` fish went back with a tag.
    `returns` counts those by year of release, year of next capture, and class, with the hatchery's
    classes after the wild ones. `grown` counts fish by years at large, first class and second class.
    """

    first: Floats
    leaving: Floats
    released: Floats
    killed_share: Floats
    returns: Floats
    grown: Floats

    @cached_property
    def is_sampled(self) -> np.ndarray:
        """Which years had a survey."""
        return self.first.sum(axis=(1, 2)) + self.returns.sum(axis=(0, 2)) > 0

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
        return np.maximum(
            self.released.reshape(len(self.released), -1) - self.returns.sum(axis=1), 0
        )


def tally(
    captures: pd.DataFrame, years: np.ndarray, classes: LengthClasses, by_origin: bool
) -> TagTallies:
    """Count the rows of `yearly_captures`. Fish of unknown origin are shared out by their size.

    >>> dates = pd.to_datetime(["2001-05-01", "2002-05-01"])
    >>> rows = yearly_captures(pd.DataFrame({"tag": "A", "date": dates, "length_cm": [4, 6]}))
    >>> tally(rows, np.array([2001, 2002]), LengthClasses(5, 2), False).grown[0].tolist()
    [[0.0, 1.0], [0.0, 0.0]]
    """
    year, size = (captures.year - years[0]).to_numpy(), classes.of(captures.length_cm)
    span, count = len(years), classes.count
    shares = np.ones((len(captures), 1))
    if by_origin:
        stocked = captures.stocked.reset_index(drop=True)
        for peers in ([year, size // 4], [size // 4], [0 * size]):
            stocked = stocked.fillna(stocked.groupby(peers).transform("mean"))
        shares = np.c_[1 - stocked, stocked]

    def total(rows: pd.Series) -> Floats:
        cells = (year * count + size)[rows]
        sums = [np.bincount(cells, share[rows], span * count) for share in shares.T]
        return np.reshape(sums, (-1, span, count)).swapaxes(0, 1).astype(float)

    is_new = captures.earlier == 0
    first, left = total(is_new), total(is_new & (captures.is_marked | captures.is_killed))
    usual = left.sum(axis=(1, 2), keepdims=True) / np.maximum(
        first.sum(axis=(1, 2), keepdims=True), 1
    )
    later = np.flatnonzero(~is_new)
    returns = np.zeros((span, span, shares.shape[1] * count))
    for origin, share in enumerate(shares[later - 1].T):
        np.add.at(returns, (year[later - 1], year[later], origin * count + size[later - 1]), share)
    grown = np.zeros((min(span - 1, _LONGEST_LAG), count, count))
    lag, measured = year[later] - year[later - 1], captures.is_measured.to_numpy()
    pairs = later[measured[later] & measured[later - 1] & (lag <= len(grown))]
    np.add.at(grown, (year[pairs] - year[pairs - 1] - 1, size[pairs - 1], size[pairs]), 1)
    leaving = (left + usual) / (first + 1)
    return TagTallies(
        first,
        leaving,
        total(captures.is_marked),
        total(captures.is_killed) / np.maximum(total(captures.fish >= 0), 1),
        returns,
        grown,
    )


def lengths_by_age(fish: pd.DataFrame) -> pd.DataFrame:
    """`mean_cm` at each `age` from 1 to 30, and the `cv` of that mean.

    Ages are misread, so no number of fish makes a mean surer than 5%.

    >>> lengths_by_age(pd.DataFrame({"age": [3, 3.5], "length_cm": [50, 60]})).mean_cm.tolist()
    [55.0]
    """
    young = fish[(fish.age >= 1) & (fish.age < OLDEST_READ + 1)]
    table = young.length_cm.groupby(young.age.astype(int)).agg(mean_cm="mean", fish="size")
    return table.assign(cv=np.sqrt(0.05**2 + 0.15**2 / table.fish)).reset_index()


@dataclass(frozen=True)
class Series:
    """Observations in proportion to the fish that the survey can catch, each with its `cv`.

    `scale_sd` says how far the log of the proportion may be from 0, and `extra_cv` is a first guess
    at the error beyond `cv`.
    """

    year: np.ndarray
    value: Floats
    cv: Floats
    scale_sd: float
    extra_cv: float


@dataclass(frozen=True)
class Harvest:
    """Each year's catch, in fish and in kg; or the `rate` at which the `slot` was fished.

    Without a slot, the catch has the sizes that the survey catches. Each of the `spells` is a run of
    years with no record, whose one rate is estimated.
    """

    number: Floats
    kg: Floats
    rate: Floats
    slot: Floats | None
    weight_kg: Floats
    spells: tuple[np.ndarray, ...] = ()

    @property
    def gaps(self) -> Floats:
        """A row for each spell, which is 1 in its years."""
        return np.reshape(self.spells, (-1, len(self.rate))).astype(float)

    @property
    def is_counted(self) -> np.ndarray:
        """The years with a catch, from which the rate must be found."""
        return self.number + self.kg > 0


@dataclass(frozen=True)
class RiverData:
    """All that the model is fitted to. `releases` has hatchery fish by year, at `release_age`.

    `tag_loss` is a known instantaneous rate. Below `typical_cm` lie a tenth, half and nearly all of
    the fish first caught; these lengths anchor the parameters, and so outlast a change of data.
    """

    years: np.ndarray
    classes: LengthClasses
    tags: TagTallies
    harvest: Harvest
    ages: pd.DataFrame | None = None
    series: dict[str, Series] = field(default_factory=dict)
    releases: pd.Series | None = None
    release_age: int = 1
    tag_loss: float = 0.0
    period_starts: tuple[int, ...] = ()
    typical_cm: tuple[float, ...] = ()

    @cached_property
    def earlier_periods(self) -> Floats:
        """A row for each period of mortality but the last, which is 1 in its years."""
        starts = sorted(
            {year for year in self.period_starts if self.years[0] < year < self.years[-1]}
        )
        return 1.0 * (
            np.searchsorted(starts, self.years, "right") == np.arange(len(starts))[:, None]
        )

    def __post_init__(self) -> None:
        if not self.typical_cm:
            below = self.tags.first.sum(axis=(0, 1)).cumsum()
            edges = self.classes.centres + self.classes.width_cm / 2
            object.__setattr__(
                self, "typical_cm", tuple(np.interp([0.1, 0.5, 0.99], below / below[-1], edges))
            )
