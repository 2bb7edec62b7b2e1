"""Each kind of data: what the model expects of it, its likelihood term and its residuals."""

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._observations.base import (
    Observation,
    pearson,
    pool_lengths,
)
from sturgeon_core.assessment._observations.first_captures import FirstCaptures
from sturgeon_core.assessment._observations.growth_increments import GrowthIncrements
from sturgeon_core.assessment._observations.lognormal import (
    Catches,
    Index,
    MeanLengthAtAge,
)
from sturgeon_core.assessment._observations.recaptures import Recaptures
from sturgeon_core.assessment._population import Population

__all__ = [
    "COUNTS",
    "Catches",
    "FirstCaptures",
    "GrowthIncrements",
    "Index",
    "MeanLengthAtAge",
    "Observation",
    "Recaptures",
    "observations",
    "overdispersion",
    "pearson",
    "pool_lengths",
]

COUNTS = (FirstCaptures(), Recaptures(), GrowthIncrements())


def observations(data: RiverData) -> list[Observation]:
    """The sources that a river has."""
    sources: list[Observation] = [*COUNTS]
    if data.ages is not None:
        sources.append(MeanLengthAtAge())
    if data.harvest.is_counted.any():
        sources.append(Catches())
    return sources + [Index(name) for name in data.series]


def overdispersion(population: Population) -> dict[str, float]:
    """Each kind of count's variance over that of sampling alone."""
    return {counts.name: counts.overdispersion(population) for counts in COUNTS}
