"""The earlier interface to stock status. New programs use `Fit.status`."""

import numpy as np

from sturgeon_core.assessment import _status
from sturgeon_core.assessment._status import (
    RECENT_YEARS,
    TREND_YEARS,
    Status,
    well_caught_cm,
)
from sturgeon_core.estimate._river_view import River
from sturgeon_core.estimate.river_fit import RiverFit
from sturgeon_core.models._checks import Floats

__all__ = [
    "RECENT_YEARS",
    "TREND_YEARS",
    "Status",
    "counted",
    "headline",
    "status",
    "well_caught_cm",
]


def counted(river: River, least_cm: float) -> Floats:
    """All fish and wild fish of at least a length, by year."""
    return _status.counted(river.population, least_cm)


def headline(river: River, least_cm: float) -> Floats:
    """The logs of the last abundance, of the yearly growth rate, and of natural mortality."""
    abundance, trend, mortality = _status.headline(river.population, least_cm)
    return np.log([abundance, 1 + trend, mortality])


def status(fit: RiverFit, least_cm: float) -> Status:
    """Status, with 95% limits that include parameter uncertainty and demographic stochasticity."""
    return _status.status(fit.current, least_cm)
