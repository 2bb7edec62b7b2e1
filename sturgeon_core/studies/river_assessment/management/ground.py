"""What every plan shares: the drawn futures, the years, and the target."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sturgeon_core.assessment import _projection
from sturgeon_core.assessment._draws import Recruitment
from sturgeon_core.assessment._projection import Futures, Option, Paths
from sturgeon_core.assessment._status import Status
from sturgeon_core.inputs._forecast_size import LONG_RUN
from sturgeon_core.models._checks import Floats
from sturgeon_core.studies.river_assessment.management.biology import Biology
from sturgeon_core.studies.river_assessment.management.plans import Plan, Practice


@dataclass(frozen=True)
class Target:
    """The `fish` and `adults` wanted in a `year`, with some `chance`. With neither, it is no decline."""

    year: int
    chance: float
    fish: float = 0.0
    adults: float = 0.0

    @property
    def is_given(self) -> bool:
        """Whether the user set it."""
        return bool(self.fish or self.adults)

    def met(self, paths: Paths) -> np.ndarray:
        """Whether each option, draw and year is at or above it."""
        if not self.is_given:
            return paths.fish >= paths.fish[..., :1]
        return (paths.fish >= self.fish) & (paths.adults >= self.adults)


@dataclass(frozen=True)
class Ground:
    """All that the plans share. Year 0 is `first_year`; they act from `from_year` to `end_year`.

    `conditions` bear on every plan, and `stocking` any supposed survival of released fish.
    """

    futures: Futures
    before: list[Option]
    chance: Floats
    recruitment: Recruitment
    biology: Biology
    practice: Practice
    status: Status
    plan: Plan
    target: Target
    first_year: int
    from_year: int
    end_year: int
    conditions: list[str]
    stocking: str
    is_wild_known: bool
    harvest_is_known: bool
    given_interval: float | None

    def paths(
        self, plans: Sequence[Plan], to_year: int, follows_spawners: bool = False, draws: int = 0
    ) -> Paths:
        """Each plan on all draws, or on the first few. Counts carry the chance in which fish survive."""
        some = slice(draws or None)
        options = [self.practice.option(plan, follows_spawners) for plan in plans]
        found = _projection.project(
            self.futures[some],
            self.biology.gauge,
            [each[some] for each in options],
            to_year - self.first_year,
            [each[some] for each in self.before],
        )
        for counts in (found.fish, found.wild, found.adults):
            later = counts[..., 1:]
            later += np.sqrt(np.maximum(later, 0)) * self.chance[some, None]
            np.maximum(counts, 0, out=counts)
        return found

    def at(self, year: int) -> int:
        """A year's place in the paths."""
        return year - self.first_year

    @property
    def fished(self) -> slice:
        """The years whose harvest comes before the target's count."""
        return slice(self.at(self.from_year), self.at(max(self.target.year, self.from_year + 1)))

    @property
    def last_year(self) -> int:
        """The end of the long run."""
        return max(self.end_year, self.target.year, self.from_year + LONG_RUN - 1)
