"""Each kind of data: what the model expects of it, its likelihood term and its residuals."""

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._observations.base import (
    Counts,
    Observation,
    pearson,
    pool_lengths,
)
from sturgeon_core.assessment._observations.effort import Effort
from sturgeon_core.assessment._observations.first_captures import FirstCaptures
from sturgeon_core.assessment._observations.gear_shares import GearShares
from sturgeon_core.assessment._observations.growth_increments import GrowthIncrements
from sturgeon_core.assessment._observations.lognormal import (
    Catches,
    Index,
    MeanLengthAtAge,
)
from sturgeon_core.assessment._observations.recaptures import Recaptures
from sturgeon_core.assessment._population import Population

__all__ = [
    "Catches",
    "Effort",
    "FirstCaptures",
    "GearShares",
    "GrowthIncrements",
    "Index",
    "MeanLengthAtAge",
    "Observation",
    "Recaptures",
    "counts",
    "observations",
    "overdispersion",
    "pearson",
    "pool_lengths",
]


def counts(data: RiverData) -> list[Counts]:
    """The sources that are numbers of fish."""
    sources = [FirstCaptures(), Recaptures(), GrowthIncrements()]
    return [*sources, GearShares()] if data.gears else sources


def observations(data: RiverData) -> list[Observation]:
    """The sources that a river has."""
    sources: list[Observation] = [*counts(data)]
    if data.effort is not None:
        sources.append(Effort())
    if data.ages is not None:
        sources.append(MeanLengthAtAge())
    if data.harvest.is_counted.any():
        sources.append(Catches())
    return sources + [Index(name) for name in data.series]


def overdispersion(population: Population) -> dict[str, float]:
    """Each kind of count's variance over that of sampling alone."""
    return {fish.name: fish.overdispersion(population) for fish in counts(population.data)}
