"""The earlier interface to the assessment's checks. New programs use `Fit.diagnostics`."""

from dataclasses import replace

import pandas as pd

from sturgeon_core.assessment import Fit, RiverData, _departures, _sensitivity
from sturgeon_core.assessment._departures import (
    last_effort,
    next_survey,
    series_conflict,
    unexplained_fish,
)
from sturgeon_core.assessment._scores import Departure
from sturgeon_core.estimate.river_fit import RiverFit

__all__ = [
    "Departure",
    "changed_deaths",
    "changed_gear",
    "last_effort",
    "next_survey",
    "refit",
    "retrospective",
    "series_conflict",
    "unequal_catchability",
    "unexplained_fish",
    "with_captures",
    "without_each_source",
]


def changed_deaths(fit: RiverFit) -> Departure:
    """The strongest change in M: in one year, or from one year on."""
    return _departures.changed_deaths(fit.current)


def changed_gear(fit: RiverFit) -> Departure:
    """The strongest lasting change in the length that is half caught, as a log ratio."""
    return _departures.changed_gear(fit.current)


def unequal_catchability(fit: RiverFit, captures: pd.DataFrame) -> Departure:
    """Whether fish that came back soon before do so again, among the rows of `yearly_captures`."""
    return _departures.unequal_catchability(_knowing(fit, captures))


def _knowing(fit: RiverFit, captures: pd.DataFrame) -> Fit:
    """Earlier programs keep the captures apart from the data."""
    return replace(fit.current, data=replace(fit.data, captures=captures))


def refit(fit: RiverFit, data: RiverData | None = None, **weights: float) -> RiverFit:
    """The same model on other data of the same shape, or with other weights for its sources."""
    return RiverFit.of(_sensitivity.reweigh(fit.current, data, **weights))


def with_captures(data: RiverData, captures: pd.DataFrame) -> RiverData:
    """The same records with other captures, on the same years and classes."""
    return data.with_captures(captures)


def retrospective(fit: RiverFit, captures: pd.DataFrame) -> dict[int, RiverFit]:
    """Refits to the data up to each of the five years before the last, by that year."""
    peels = _sensitivity.retrospective(_knowing(fit, captures))
    return {last: RiverFit.of(peel) for last, peel in peels.items()}


def without_each_source(fit: RiverFit) -> dict[str, RiverFit]:
    """Refits without one source at a time."""
    fits = _sensitivity.without_each_source(fit.current)
    return {name: RiverFit.of(refitted) for name, refitted in fits.items()}
