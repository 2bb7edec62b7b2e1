"""Earlier names for the projection, which is now part of `sturgeon_core.assessment`."""

from sturgeon_core.assessment._projection import (
    MOST_EXPLOITATION,
    Futures,
    Gauge,
    Option,
    Paths,
    per_recruit,
    project,
    spawning_potential,
)

__all__ = [
    "MOST_EXPLOITATION",
    "Futures",
    "Gauge",
    "Option",
    "Paths",
    "per_recruit",
    "project",
    "spawning_potential",
]
