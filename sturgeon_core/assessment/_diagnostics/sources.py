"""Checks that each source of data agrees with the others."""

import numpy as np

from sturgeon_core.assessment import _departures
from sturgeon_core.assessment._diagnostics.diagnostic import (
    SOURCES,
    Diagnostic,
    fails_if,
    unless_forced_off,
)
from sturgeon_core.assessment._observations import Catches, MeanLengthAtAge, counts
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._scores import STRONG
from sturgeon_core.assessment._sensitivity import SensitivityRuns
from sturgeon_core.assessment._status import Status
from sturgeon_core.estimate.likelihood import Z95

_MOST_OVERDISPERSION = 4.0


def of_overdispersion(fit: Optimum) -> Diagnostic:
    names = [source.name for source in counts(fit.data)]
    lacking = [
        f"a `{name}`" for name in ("gear", "zone") if f"{name}s" not in fit.data.implied_parts
    ]
    remedy = "Look in the residuals for the years that differ, and give their gear its own name."
    if lacking:
        remedy = f"Give each capture {' and '.join(lacking)}, so that the model can allow for that."
    worst = min(names, key=lambda name: round(fit.weights[name], 4))
    variance_ratio = 1 / fit.weights[worst]
    return Diagnostic(
        code="overdispersion",
        assumption="Overdispersion is moderate",
        finding=f"variance up to {variance_ratio:.1f} times that of sampling alone",
        severity=fails_if(variance_ratio > _MOST_OVERDISPERSION),
        message=f"The model does not fit the {SOURCES[worst]}, "
        "as when the gear or the places fished change.",
        remedy=unless_forced_off(fit, remedy, *fit.data.parts_off),
    )


def of_series(fit: Optimum) -> list[Diagnostic]:
    diagnostics = []
    for name in fit.data.series:
        gap = _departures.series_conflict(fit, name)
        departure = np.expm1(gap.size)
        severity = fails_if(abs(gap.score) > STRONG and abs(gap.size) > 0.2)
        message = f"`{name}` and the tags conflict."
        if Z95 < abs(gap.score) <= STRONG and abs(gap.size) > 0.4:
            severity = "caution"
            message = f"`{name}` departs from the model by {departure:+.0%}. The tags outweigh it."
        diagnostics.append(
            Diagnostic(
                code=f"{name}_conflict",
                assumption=f"`{name}` agrees with the tags",
                finding=f"departs by {departure:+z.0%} (z = {gap.score:z.1f})",
                severity=severity,
                message=message,
                remedy="Find which is at fault, and leave it out.",
            )
        )
    return diagnostics


def of_catch(fit: Optimum) -> list[Diagnostic]:
    if not fit.data.harvest.is_counted.any():
        return []
    highest = fit.population.exploitation.max()
    worst_error = np.abs(Catches().log_errors(fit.population)).max()
    return [
        Diagnostic(
            code="catch",
            assumption="The stock could have supplied the catch",
            finding=f"exploitation rate of up to {highest:.0%}",
            severity=fails_if(highest > 0.8 or worst_error > 0.15),
            message="The recorded catch is too large for the stock that the tags indicate.",
            remedy="Check the catch, its unit and the slot.",
        )
    ]


def of_ages(fit: Optimum, status: Status, runs: SensitivityRuns) -> list[Diagnostic]:
    if MeanLengthAtAge.name not in runs.moves.index:
        return []
    moved = standard_errors_moved(status, runs, MeanLengthAtAge.name)
    return [
        Diagnostic(
            code="ages",
            assumption="The answer does not depend on the ages",
            finding=f"estimates move by up to {moved:.1f} standard errors",
            severity=fails_if(moved > Z95 and fit.data.tags.grown.sum() >= 20),
            message="The ages and the growth of tagged fish conflict.",
            remedy="Leave the ages out with `fish_table_ignore: age`.",
        )
    ]


def standard_errors_moved(status: Status, runs: SensitivityRuns, refit: str) -> float:
    """The most that a refit moves abundance, trend or mortality."""
    if refit not in runs.moves.index:
        return np.inf
    limits = status.summary.xs("all", level=1)
    standard_errors = (limits.high - limits.low) / 2 / Z95
    moves = (runs.moves.loc[refit] - runs.moves.loc["all"]).abs()
    return float((moves / standard_errors[standard_errors > 1e-9]).max())
