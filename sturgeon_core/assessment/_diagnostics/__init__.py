"""Whether a fit's answer can be trusted. A check fails if a departure is both sure and large."""

from sturgeon_core.assessment import _departures
from sturgeon_core.assessment._diagnostics.answer import (
    of_the_answer,
    of_the_trend,
)
from sturgeon_core.assessment._diagnostics.constancy import (
    last_period,
    of_change,
    recent_die_off,
)
from sturgeon_core.assessment._diagnostics.diagnostic import (
    RESULTS,
    SOURCES,
    Diagnostic,
)
from sturgeon_core.assessment._diagnostics.reach import (
    equal_catchability,
    of_sizes,
    tag_loss,
    within_reach,
)
from sturgeon_core.assessment._diagnostics.sources import (
    of_ages,
    of_catch,
    of_overdispersion,
    of_series,
    standard_errors_moved,
)
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._sensitivity import SensitivityRuns
from sturgeon_core.assessment._status import Status

__all__ = ["RESULTS", "SOURCES", "Diagnostic", "diagnose", "standard_errors_moved"]


def diagnose(fit: Optimum, status: Status, runs: SensitivityRuns) -> list[Diagnostic]:
    """Every check that the data allow. The faults that set off other checks come first."""
    deaths = _departures.changed_deaths(fit)
    return [
        within_reach(fit),
        *of_sizes(fit, status),
        *of_change(fit, deaths),
        *equal_catchability(fit),
        *tag_loss(fit),
        of_overdispersion(fit),
        *of_series(fit),
        *of_catch(fit),
        *of_ages(fit, status, runs),
        *of_the_answer(status, runs),
        *of_the_trend(fit, status, runs),
        *last_period(fit),
        *recent_die_off(fit, deaths),
    ]
