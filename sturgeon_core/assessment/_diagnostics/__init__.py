"""Whether a fit's answer can be trusted. A check fails if a departure is both sure and large."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sturgeon_core.assessment import _departures, _status
from sturgeon_core.assessment._choice import SOMETIMES, is_out_of_step, most_immature
from sturgeon_core.assessment._departures import STRONG, Departure
from sturgeon_core.assessment._diagnostics.answer import (
    _LARGE_REVISION,
    _LATEST_FIRST_RUN,
    _OF_CHANGE,
    _SAME_TREND,
    _WIDEST,
    of_the_answer,
    of_the_trend,
)
from sturgeon_core.assessment._diagnostics.constancy import (
    _BEST_OF_MANY,
    last_period,
    of_change,
    recent_die_off,
)
from sturgeon_core.assessment._diagnostics.diagnostic import (
    RESULTS,
    SOURCES,
    Diagnostic,
    Severity,
    fails_if,
)
from sturgeon_core.assessment._diagnostics.reach import (
    _LEAST_CAUGHT,
    _of_immature_fish,
    equal_catchability,
    of_sizes,
    tag_loss,
    within_reach,
)
from sturgeon_core.assessment._diagnostics.sources import (
    _MOST_OVERDISPERSION,
    of_ages,
    of_catch,
    of_overdispersion,
    of_series,
    standard_errors_moved,
)
from sturgeon_core.assessment._observations import COUNTS, Catches, MeanLengthAtAge
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.availability import IMMATURE
from sturgeon_core.assessment._parts.constant_mortality import NATURAL_MORTALITY
from sturgeon_core.assessment._sensitivity import ALTERNATIVES, NO_LOSS, SensitivityRuns
from sturgeon_core.assessment._state import total_by
from sturgeon_core.assessment._status import Status
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.tag_checks import ALARM

__all__ = ["RESULTS", "SOURCES", "Diagnostic", "diagnose", "standard_errors_moved"]


def diagnose(fit: Optimum, status: Status, runs: SensitivityRuns) -> list[Diagnostic]:
    """Every check that the data allow. The faults that set off other checks come first."""
    deaths = _departures.changed_deaths(fit)
    return [
        within_reach(fit),
        *of_sizes(fit, status),
        *of_change(fit, deaths),
        *equal_catchability(fit),
        tag_loss(fit),
        of_overdispersion(fit),
        *of_series(fit),
        *of_catch(fit),
        *of_ages(fit, status, runs),
        *of_the_answer(status, runs),
        *of_the_trend(fit, status, runs),
        *last_period(fit),
        *recent_die_off(fit, deaths),
    ]
