"""Checks that the count and the trend are firm enough to use."""

import numpy as np

from sturgeon_core.assessment._diagnostics.diagnostic import Diagnostic, Severity, fails_if
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.availability import IMMATURE
from sturgeon_core.assessment._sensitivity import ALTERNATIVES, NO_LOSS, SensitivityRuns
from sturgeon_core.assessment._status import Status

_OF_CHANGE = ("trend", "recruitment_ratio", "forecast")
_LARGE_REVISION = 0.25  # as a log ratio
_WIDEST = 5.0
_SAME_TREND = 0.015
_LATEST_FIRST_RUN = 60  # years of age


def of_the_answer(status: Status, runs: SensitivityRuns) -> list[Diagnostic]:
    fish = status.summary.loc["abundance", "all"]
    precision = Diagnostic(
        code="precision",
        assumption="Abundance is precise enough to use",
        finding=f"its interval spans {fish.high / fish.low:.1f}-fold",
        severity=fails_if(not fish.high < _WIDEST * fish.low),
        message=f"The 95% interval of abundance spans more than {_WIDEST:g}-fold.",
        remedy="More recaptures would settle it.",
    )
    if len(runs.earlier) < 3:
        return [precision]
    revision = abs(np.log1p(runs.rho))
    severity: Severity = "pass"
    if revision > _LARGE_REVISION:
        # A wide interval allows for large revisions.
        severity = "fail" if revision > 0.75 * np.log(fish.high / fish.low) else "caution"
    way = "down" if runs.rho > 0 else "up"
    retrospective = Diagnostic(
        code="retrospective",
        assumption="There is no retrospective pattern",
        finding=f"Mohn's ρ = {runs.rho:z.2f}",
        severity=severity,
        message=f"Later years of data have revised abundance {way}, by "
        f"{abs(1 / (1 + runs.rho) - 1):.0%} on average, as when mortality or the gear has changed.",
        remedy="Use `tag_events_keep` to fit the recent years alone.",
    )
    return [precision, retrospective]


def of_the_trend(fit: Optimum, status: Status, runs: SensitivityRuns) -> list[Diagnostic]:
    """Where fish come and go, the count can be firm and its trend not."""
    diagnostics = []
    if runs.plausible:
        trend = status.summary.loc["trend", "all"]
        others = runs.moves.trend[list(runs.plausible)]
        furthest = (others - trend.estimate).abs().idxmax()
        other = others[furthest]
        is_near = trend.low <= other <= trend.high or abs(other - trend.estimate) < _SAME_TREND
        diagnostics.append(
            Diagnostic(
                code="trend_alternatives",
                assumption="The trend survives the alternatives",
                finding=f"{trend.estimate:+z.1%} a year, or {other:+z.1%} if {ALTERNATIVES[furthest]}",
                severity=fails_if(not is_near),
                message="The trend turns on how many of the missing tagged fish died, "
                "which these data leave open.",
                remedy="More seasons of recaptures, or an index of the stock, would show the trend.",
                affects=_OF_CHANGE if furthest == NO_LOSS else (*_OF_CHANGE, "natural_mortality"),
            )
        )
    if IMMATURE in fit.model.availability.states:
        mean_cm = fit.population.year_class(_LATEST_FIRST_RUN) @ fit.data.classes.centres
        age = 1 + np.searchsorted(mean_cm, fit.data.small_cm)
        is_too_slow = age > _LATEST_FIRST_RUN
        years = f"more than {_LATEST_FIRST_RUN}" if is_too_slow else f"about {age}"
        diagnostics.append(
            Diagnostic(
                code="young_growth",
                assumption="The growth of young fish is known",
                finding=f"they would take {years} years to reach {fit.data.small_cm:.0f} cm",
                severity=fails_if(is_too_slow),
                message="The tags show only the slow growth of adults, "
                "so the model cannot tell how fast young fish join the stock.",
                remedy="Ages and lengths of young fish, in `fish_table`, would show their growth.",
                affects=_OF_CHANGE,
            )
        )
    return diagnostics
