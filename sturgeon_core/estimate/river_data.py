"""Earlier names for a river's records, which are now part of `sturgeon_core.assessment`."""

from sturgeon_core.assessment._captures import season_start, yearly_captures
from sturgeon_core.assessment._data import OLDEST_READ, Harvest, RiverData, Series, lengths_by_age
from sturgeon_core.assessment._length_classes import length_classes
from sturgeon_core.assessment._tallies import TagTallies, tally

__all__ = [
    "OLDEST_READ",
    "Harvest",
    "RiverData",
    "Series",
    "TagTallies",
    "length_classes",
    "lengths_by_age",
    "season_start",
    "tally",
    "yearly_captures",
]
