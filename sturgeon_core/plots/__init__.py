"""Figures of a fitted assessment. Each draws on the axes that it is given, and returns them.

Without axes it opens a new pyplot figure. Bands and error bars are 95% intervals.
"""

from sturgeon_core.plots._assessment import (
    abundance,
    models,
    recruitment,
    selectivity,
    sizes,
    within_reach,
    year_classes,
    zones,
)

__all__ = [
    "abundance",
    "models",
    "recruitment",
    "selectivity",
    "sizes",
    "within_reach",
    "year_classes",
    "zones",
]
