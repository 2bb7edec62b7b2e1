"""Project the draws of an assessment under several management options, by its own yearly step."""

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
