"""Project wild and hatchery fish apart, with recruitment and releases set from outside."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import (
    PowerLaw,
    VonBertalanffy,
    mature_share,
    spawning_share,
    survivorship,
)

STAGES = ("juveniles", "subadults", "adults")
_GRID_POINTS = 25


@dataclass(frozen=True)
class StockedRiver:
    """A river's life history, hatchery and past fishery. Mortalities are fractions a year.

    Fish are counted at the start of the year, new recruits and releases included. Releases
    follow `past_releases` and are `annual_release` in every later year.

    >>> river = StockedRiver(
    ...     VonBertalanffy(276, 0.0145, -3.12), PowerLaw(4.16e-6, 3.12), annual_release=12000,
    ...     adult_mortality=0.087, juvenile_mortality=0.1, release_mortality=0.4,
    ...     release_age=2, subadult_age=11, adult_age=30, max_age=100,
    ...     maturity_length_cm=140, maturity_sd_cm=20, spawning_odds=0.333)
    >>> round(river.equilibrium().adults)
    6310
    """

    growth: VonBertalanffy
    weight: PowerLaw
    annual_release: float
    adult_mortality: float
    juvenile_mortality: float
    release_mortality: float
    release_age: int
    subadult_age: int
    adult_age: int
    max_age: int
    maturity_length_cm: float
    maturity_sd_cm: float
    spawning_odds: float
    female_fraction: float = 0.5
    wild_recruitment: float = 0.0
    past_releases: Mapping[int, float] = field(default_factory=dict)
    past_exploitation: float = 0.0
    past_slot_min_cm: float = 0.0
    past_slot_max_cm: float = np.inf
    closure_year: int = 0
    spawning_ceiling: float | None = None

    def __post_init__(self) -> None:
        checks.fractions(
            adult_mortality=self.adult_mortality,
            juvenile_mortality=self.juvenile_mortality,
            release_mortality=self.release_mortality,
            past_exploitation=self.past_exploitation,
        )
        checks.not_negative(
            annual_release=self.annual_release, wild_recruitment=self.wild_recruitment
        )
        checks.require(
            1 <= self.release_age < self.adult_age <= self.max_age
            and self.subadult_age <= self.adult_age,
            "Ages must rise from `release_age` and `subadult_age` to `adult_age` and `max_age`.",
        )

    @property
    def ages(self) -> Floats:
        """Ages from 1 to the oldest."""
        return np.arange(1.0, self.max_age + 1)

    def survival(self, year: int | None = None, hatchery: bool = False) -> Floats:
        """Survival at each age, with harvest if the year is before the closure."""
        young = self.ages < self.subadult_age
        survival = 1 - np.where(young, self.juvenile_mortality, self.adult_mortality)
        if hatchery:
            survival[self.release_age - 1] = 1 - self.release_mortality
        if year is not None and year < self.closure_year:
            length = self.growth.length(self.ages)
            legal = (length >= self.past_slot_min_cm) & (length <= self.past_slot_max_cm)
            survival *= 1 - self.past_exploitation * legal
        return survival

    def release(self, year: int) -> float:
        """Fish released in a year."""
        if self.past_releases and year <= max(self.past_releases):
            return self.past_releases.get(year, 0.0)
        return self.annual_release

    def spawning(self) -> Floats:
        """The share of females that spawn at each age. A `spawning_ceiling` replaces the odds."""
        curve = self.growth.length(self.ages), self.maturity_length_cm, self.maturity_sd_cm
        if self.spawning_ceiling is None:
            return spawning_share(*curve, self.spawning_odds)
        return self.spawning_ceiling * mature_share(*curve)

    def measures(self) -> pd.DataFrame:
        """What one fish of each age adds to each measure of the population."""
        length = self.growth.length(self.ages)
        stage = np.searchsorted([self.subadult_age, self.adult_age], self.ages, side="right")
        tonnes = self.weight.at(length) / 1000
        return pd.DataFrame(
            {"fish": 1.0}
            | {name: 1.0 * (stage == i) for i, name in enumerate(STAGES)}
            | {"spawners": self.female_fraction * self.spawning(), "biomass_t": tonnes}
            | {f"{name}_t": tonnes * (stage == i) for i, name in enumerate(STAGES)}
        )

    def equilibrium(self) -> pd.Series:
        """The hatchery population after releases have been steady for a whole life span."""
        start = self.release_age - 1
        fish = self.annual_release * survivorship(self.survival(hatchery=True)[start:])
        return self.measures().iloc[start:].T @ fish

    def release_for(self, adults: float) -> float:
        """The yearly release that holds this many hatchery adults at equilibrium."""
        per_fish = replace(self, annual_release=1).equilibrium().adults
        if per_fish == 0:
            raise NotEstimableError("no released fish lives to the adult age.")
        return adults / per_fish

    def project(self, start: ArrayLike, first_year: int, years: int) -> "Projection":
        """Project from the wild fish at each age in the first year."""
        start = np.asarray(start, float)
        checks.not_negative(start=start)
        checks.require(start.shape == self.ages.shape, f"`start` needs {self.max_age} ages.")
        # Fish released before the first year are followed from their release.
        lead = max(first_year - min(self.past_releases, default=first_year), 0)
        wild, hatchery = np.zeros((2, lead + years + 1, self.max_age))
        calendar = np.arange(first_year - lead, first_year + years + 1)
        rates = {
            (fished, stocked): self.survival(self.closure_year - fished, stocked)[:-1]
            for fished in (False, True)
            for stocked in (False, True)
        }
        wild[lead] = start
        for row, year in enumerate(calendar.tolist()):
            fished = year - 1 < self.closure_year
            if row > 0:
                hatchery[row, 1:] = hatchery[row - 1, :-1] * rates[fished, True]
            if row > lead:
                wild[row, 1:] = wild[row - 1, :-1] * rates[fished, False]
                wild[row, 0] = self.wild_recruitment
            hatchery[row, self.release_age - 1] = self.release(year)
        return Projection(self, calendar[lead:], wild[lead:], hatchery[lead:])

    def calibrated_start(
        self, shape: ArrayLike, first_year: int, abundance: float, year: int
    ) -> Floats:
        """Scale the first year's ages so that `abundance` of those fish are alive in `year`.

        Later recruits do not count: they are too few and too young for the survey to see.
        """
        checks.require(year >= first_year, "The abundance must be from the first year or later.")
        survivors = (
            replace(self, wild_recruitment=0)
            .project(shape, first_year, year - first_year)
            .wild[-1]
            .sum()
        )
        if survivors <= 0:
            raise NotEstimableError(
                f"no fish of {first_year} lives to {year}. Change `first_year` or `max_age`."
            )
        return np.asarray(shape, float) * abundance / survivors


@dataclass(frozen=True)
class Projection:
    """Wild and hatchery fish by year (rows) and age (columns)."""

    river: StockedRiver
    years: np.ndarray
    wild: Floats
    hatchery: Floats

    def totals(self, origin: str = "all") -> pd.DataFrame:
        """Numbers, stages, female spawners and biomass by year, for wild, hatchery or all fish."""
        fish = {"wild": self.wild, "hatchery": self.hatchery, "all": self.wild + self.hatchery}[
            origin
        ]
        measures = self.river.measures()
        return pd.DataFrame(
            fish @ measures.to_numpy(), pd.Index(self.years, name="year"), measures.columns
        )

    def size_structure(self, edges_cm: ArrayLike) -> pd.DataFrame:
        """All fish by year and length class; each column is named for its lower edge."""
        edges = np.asarray(edges_cm)
        classes = (
            np.searchsorted(edges, self.river.growth.length(self.river.ages), side="right") - 1
        )
        checks.require(classes.min() >= 0, "The first edge must be below the smallest fish.")
        fish = (self.wild + self.hatchery) @ np.eye(len(edges))[classes]
        return pd.DataFrame(fish, pd.Index(self.years, name="year"), edges)


@dataclass(frozen=True)
class Spread:
    """Outcomes by draw and year."""

    adults: Floats
    spawners: Floats
    equilibrium_adults: Floats


def vary(projection: Projection, year: int, mortalities: Floats, abundances: Floats) -> Spread:
    """Repeat a projection for draws of adult mortality and of the wild abundance in `year`.

    The model is linear in abundance and smooth in mortality, so it is run on a grid of
    mortalities and interpolated in logs, which agrees with separate runs to 3 digits.
    """
    first, years = int(projection.years[0]), len(projection.years) - 1
    weights = projection.river.measures()[["adults", "spawners"]].to_numpy()
    grid = np.linspace(mortalities.min() * 0.999, mortalities.max(), _GRID_POINTS)
    runs = []
    for mortality in grid:
        river = replace(projection.river, adult_mortality=mortality)
        start = river.calibrated_start(projection.wild[0], first, 1, year)
        remnant = replace(river, wild_recruitment=0).project(start, first, years).wild
        others = river.project(0 * start, first, years)
        runs.append(
            (
                remnant @ weights,
                (others.wild + others.hatchery) @ weights,
                river.equilibrium().adults,
            )
        )
    remnants, newcomers, steady = (
        np.exp(CubicSpline(grid, np.log(np.maximum(part, 1e-300)))(mortalities))
        for part in zip(*runs, strict=True)
    )
    paths = abundances[:, None, None] * remnants + newcomers
    return Spread(paths[..., 0], paths[..., 1], steady)


def years_until(abundance: float, benchmark: float, mortality: float) -> float:
    """Years for a population without recruits to fall to a benchmark.

    >>> round(years_until(100, 50, mortality=0.09), 2)
    7.35
    """
    checks.positive(abundance=abundance, benchmark=benchmark, mortality=mortality)
    checks.fractions(mortality=mortality)
    return float(np.log(benchmark / abundance) / np.log1p(-mortality))


def first_year_below(series: pd.Series, benchmark: float) -> int | None:
    """The first year in which a series is under a benchmark, or None."""
    years = series.index[series < benchmark]
    return int(years[0]) if len(years) else None


def bottleneck(spawners: pd.Series, benchmark: float) -> pd.Series:
    """The fewest spawners, their year, and the first and last years under a benchmark."""
    under = spawners.index[spawners < benchmark]
    return pd.Series(
        {
            "fewest": spawners.min(),
            "year": (spawners <= spawners.min() * (1 + 1e-9)).idxmax(),  # the first of a level run
            "years_under": len(under),
            "first_under": under.min(),
            "last_under": under.max(),
        },
        dtype=float,
    )
