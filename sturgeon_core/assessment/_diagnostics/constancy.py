"""Checks that mortality and the gear stayed the same."""

import numpy as np

from sturgeon_core.assessment import _departures
from sturgeon_core.assessment._candidates import OF_SELECTIVITY
from sturgeon_core.assessment._departures import LARGE_DEATHS, LARGE_SHIFT
from sturgeon_core.assessment._diagnostics.diagnostic import Diagnostic, fails_if, unless_forced_off
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._scores import BEST_OF_MANY, STRONG, Departure

_BEYOND_DOUBT = np.sqrt(OF_SELECTIVITY)


def of_change(fit: Optimum, deaths: Departure) -> list[Diagnostic]:
    first = deaths.years[0]
    when = f"from about {first} on"
    starts = {*fit.data.period_starts, first}
    if len(deaths.years) == 1:
        when = f"between the surveys of {first} and {first + 1}"
        starts.add(first + 1)
    more = "more" if deaths.size > 0 else "fewer"
    total_change = abs(deaths.size) * len(deaths.years)
    set_periods = f"Set `period_starts: {', '.join(map(str, sorted(starts)))}` to allow for that."
    assumption = "Natural mortality is constant"
    is_modelled = fit.model.die_offs or fit.model.mortality_changes
    if is_modelled:
        assumption = "Natural mortality changed only as the model has it"
    severity = fails_if(abs(deaths.score) > BEST_OF_MANY and total_change > LARGE_DEATHS)
    if severity == "fail" and is_modelled and abs(deaths.score) < _BEYOND_DOUBT:
        severity = "caution"  # the parts have taken up most of the change
    of_deaths = Diagnostic(
        code="mortality_change",
        assumption=assumption,
        finding=f"clearest change {deaths.size:+z.2f}, {when} (z = {deaths.score:z.1f})",
        severity=severity,
        message=f"Mortality was not constant: {more} tagged fish died or left {when}.",
        remedy=unless_forced_off(fit, set_periods, "die_off", "yearly_mortality"),
    )
    gear = _departures.changed_gear(fit)
    larger = "larger" if gear.size > 0 else "smaller"
    assumption = "Selectivity is constant"
    if fit.model.selectivity_changes or fit.data.gears:
        assumption = "Selectivity changed only as the model has it"
    record_gears = "Record each capture's `gear`, with a new name for a gear that was changed."
    severity = fails_if(abs(gear.score) > BEST_OF_MANY and abs(gear.size) > LARGE_SHIFT)
    if severity == "fail" and abs(gear.score) < _BEYOND_DOUBT:
        severity = "caution"  # too weak to have earned the part that would allow for it
    of_gear = Diagnostic(
        code="selectivity_change",
        assumption=assumption,
        finding=f"clearest change {np.expm1(gear.size):+z.0%} in the length at 50% selectivity, "
        f"from {gear.years[0]} (z = {gear.score:z.1f})",
        severity=severity,
        message=f"From about {gear.years[0]} the survey favoured {larger} fish, "
        "as when the gear changes.",
        remedy=unless_forced_off(fit, record_gears, "gears", "selectivity_change"),
    )
    if of_gear.severity == "fail" and abs(gear.score) > abs(deaths.score):
        return [of_gear, of_deaths]
    return [of_deaths, of_gear]


def last_period(fit: Optimum) -> list[Diagnostic]:
    last = int(fit.data.years[-1])
    if last - 1 not in fit.data.period_starts or last - 2 in fit.data.period_starts:
        return []
    return [
        Diagnostic(
            code="last_period",
            assumption="Mortality in the last period can be estimated",
            finding="one survey",
            severity="fail",
            message=f"`period_starts` changes mortality in {last - 1}, but a single later survey "
            "cannot separate deaths from low sampling effort.",
            remedy="Another season would settle it.",
        )
    ]


def recent_die_off(fit: Optimum, deaths: Departure) -> list[Diagnostic]:
    """A recent die-off has few later surveys to show it, so weaker signs of one count."""
    effort = _departures.last_effort(fit)
    last = fit.data.years[-1]
    cause = "less effort" if fit.data.effort is None else "poor fishing"
    conditions = []
    # With effort on record, a low catch has fewer innocent causes.
    least_score = -STRONG if fit.data.effort is None else -2.0
    if effort.score < least_score and effort.size < -0.3:
        conditions.append(
            Diagnostic(
                code="last_catch",
                assumption="The last survey's catch is as usual",
                finding=f"catchability departs by {np.expm1(effort.size):+.0%}",
                severity="condition",
                message=f"the low survey catch of {last} was due to {cause} and not to a die-off",
            )
        )
    is_a_hint = deaths.score > 2.9 and deaths.years[0] >= last - 5
    if fit.data.effort is not None and not is_a_hint:
        deaths = _departures.latest_deaths(fit)
        is_a_hint = deaths.score > 2
    if is_a_hint and deaths.size > 0.15:
        conditions.append(
            Diagnostic(
                code="recent_mortality",
                assumption="Mortality has not risen lately",
                finding=f"apparent rise of {deaths.size:.2f} (z = {deaths.score:.1f})",
                severity="condition",
                message=f"the apparent rise in mortality after {deaths.years[0]} "
                "is only sampling error",
            )
        )
    return conditions
