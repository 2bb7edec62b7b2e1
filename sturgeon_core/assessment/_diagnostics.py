"""Whether a fit's answer can be trusted. A check fails if a departure is both sure and large."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sturgeon_core.assessment import _departures, _status
from sturgeon_core.assessment._choice import SOMETIMES, is_out_of_step, most_immature
from sturgeon_core.assessment._departures import STRONG, Departure
from sturgeon_core.assessment._observations import COUNTS, Catches, MeanLengthAtAge
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.availability import IMMATURE
from sturgeon_core.assessment._parts.constant_mortality import NATURAL_MORTALITY
from sturgeon_core.assessment._sensitivity import ALTERNATIVES, NO_LOSS, SensitivityRuns
from sturgeon_core.assessment._state import total_by
from sturgeon_core.assessment._status import Status
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.tag_checks import ALARM

RESULTS = ("abundance", "trend", "recruitment_ratio", "natural_mortality", "forecast")
SOURCES = {
    "untagged": "untagged fish",
    "recaptures": "recaptures",
    "growth": "growth of tagged fish",
    "ages": "aged fish",
    "harvest": "harvest",
    "releases": "yearly numbers released",
    "survey_series": "`survey_series`",
    "catch_rates": "`catch_rates`",
    "abundance_estimate": "`abundance_estimate`",
}
_OF_CHANGE = ("trend", "recruitment_ratio", "forecast")
_BEST_OF_MANY = 3.6  # which the strongest of 40 scores exceeds once in 100
_LEAST_CAUGHT = 0.1
_MOST_OVERDISPERSION = 4.0
_LARGE_REVISION = 0.25  # as a log ratio
_WIDEST = 5.0
_SAME_TREND = 0.015
_LATEST_FIRST_RUN = 60  # years of age

Severity = Literal["pass", "caution", "condition", "fail"]


@dataclass(frozen=True)
class Diagnostic:
    """One check of a fit.

    Args:
        code: A name for programs, such as "tag_loss".
        assumption: What it checks.
        finding: What it measured.
        severity: "fail" withholds the results that it `affects`. With a "condition", they hold
            only if its `message` is true. A "caution" is only worth knowing.
        message: What is wrong, if it does not pass.
        remedy: What would put that right.
        affects: The results that it bears on.
    """

    code: str
    assumption: str
    finding: str
    severity: Severity
    message: str
    remedy: str = ""
    affects: tuple[str, ...] = RESULTS

    def __str__(self) -> str:
        line = f"{self.severity}: {self.assumption}: {self.finding}."
        return line if self.severity == "pass" else f"{line} {self.message} {self.remedy}".strip()


def _fails_if(has_failed: object) -> Severity:
    return "fail" if has_failed else "pass"


def diagnose(fit: Optimum, status: Status, runs: SensitivityRuns) -> list[Diagnostic]:
    """Every check that the data allow. The faults that set off other checks come first."""
    deaths = _departures.changed_deaths(fit)
    return [
        _within_reach(fit),
        *_of_sizes(fit, status),
        *_of_change(fit, deaths),
        *_equal_catchability(fit),
        _tag_loss(fit),
        _overdispersion(fit),
        *_of_series(fit),
        *_of_catch(fit),
        *_of_ages(fit, status, runs),
        *_of_the_answer(status, runs),
        *_of_the_trend(fit, status, runs),
        *_last_period(fit),
        *_recent_die_off(fit, deaths),
    ]


def _within_reach(fit: Optimum) -> Diagnostic:
    soon = _departures.next_survey(fit)
    assumption = "Fish are available to the survey every year"
    if len(fit.model.availability.states) > 1:
        assumption = "Fish come and go as the model has it"
    if fit.data.parts.get("availability", SOMETIMES) != SOMETIMES:
        remedy = "Leave `availability` out, so that the data can choose its form."
    elif len(fit.model.availability.states) > 1 or soon.size < 0:
        remedy = "Tags from a place and season where the whole stock is present would settle it."
    else:
        remedy = (
            "Double tags would tell lost tags from absent fish. Give `tag_loss` if you know it, or "
            "`availability: refuge` if you know that fish leave and come back."
        )
    if fit.data.origins > 1:
        remedy += " Check too that no release is listed as a capture."
    message = (
        "Fish are caught in runs of years, as when some stay out of reach or only pass through."
    )
    if soon.size < 0:
        message = (
            "Fish are seldom caught in consecutive years, as when they skip spawning runs, so the "
            "tags do not mix with the whole stock."
        )
    excess = f"relative excess of {soon.size:+z.2f} in recaptures at the next survey"
    return Diagnostic(
        code="availability",
        assumption=assumption,
        finding=f"{excess} (z = {soon.score:z.1f})",
        severity=_fails_if(is_out_of_step(soon)),
        message=message,
        remedy=remedy,
    )


def _of_sizes(fit: Optimum, status: Status) -> list[Diagnostic]:
    data = fit.data
    least_cm = status.least_cm
    length_cm = data.classes.centres
    is_counted = data.classes.within(least_cm)
    selectivity = fit.population.selectivity
    best = selectivity[: data.classes.of(data.large_cm)].max()
    at_reference = np.interp(least_cm, length_cm, selectivity) / best
    fish_seen = data.tags.first.sum(axis=(0, 1)) @ is_counted
    is_missed = (length_cm > data.median_cm) & (selectivity < 0.2 * selectivity.max())
    is_missed[-1] = True  # the last class may hold fish of any size
    fish = total_by(fit.population.numbers[-1:], "length") * is_counted
    missed = fish[is_missed].sum() / max(fish.sum(), 1)
    outgrown_cm = length_cm[is_missed.argmax()]
    return [
        Diagnostic(
            code="reference_length",
            assumption="The gear catches fish of the reference length",
            finding=f"selectivity of {at_reference:.0%} at {least_cm:g} cm",
            severity=_fails_if(at_reference < _LEAST_CAUGHT or fish_seen < 20),
            message=f"The survey hardly catches fish of {least_cm:g} cm.",
            remedy=f"Try a `reference_length_cm` of {_status.well_caught_cm(fit):g}.",
        ),
        *_of_immature_fish(fit, least_cm),
        Diagnostic(
            code="large_fish",
            assumption="The gear catches the large fish",
            finding=f"{missed:.0%} of the estimate is of sizes seldom caught",
            severity=_fails_if(missed > 0.15),
            message=f"Many fish grow past {outgrown_cm:.0f} cm, where the survey seldom catches them.",
            remedy="Gear that catches large fish would settle it.",
        ),
    ]


def _of_immature_fish(fit: Optimum, least_cm: float) -> list[Diagnostic]:
    if IMMATURE not in fit.model.availability.states:
        return []
    immature = _status.immature_share(fit.population, least_cm)
    round_cm = 2 * fit.data.classes.width_cm
    lengths_cm = np.arange(round_cm * np.ceil(least_cm / round_cm), fit.data.large_cm, round_cm)
    safe_cm = [
        length_cm
        for length_cm in lengths_cm
        if _status.immature_share(fit.population, length_cm) < 0.8 * most_immature(fit)
    ]
    remedy = "A survey of the young fish would settle it."
    if safe_cm:
        remedy = f"Try a `reference_length_cm` of {safe_cm[0]:g}."
    return [
        Diagnostic(
            code="immature_fish",
            assumption="Enough of the counted fish have joined a run",
            finding=f"{immature:.0%} of the estimate is of fish yet to make their first",
            severity=_fails_if(immature > most_immature(fit)),
            message=f"Most fish of {least_cm:g} cm and over are immature, and no survey sees them.",
            remedy=remedy,
        )
    ]


def _of_change(fit: Optimum, deaths: Departure) -> list[Diagnostic]:
    first = deaths.years[0]
    when = f"from about {first} on"
    starts = {*fit.data.period_starts, first}
    if len(deaths.years) == 1:
        when = f"between the surveys of {first} and {first + 1}"
        starts.add(first + 1)
    more = "more" if deaths.size > 0 else "fewer"
    total_change = abs(deaths.size) * len(deaths.years)
    of_deaths = Diagnostic(
        code="mortality_change",
        assumption="Natural mortality is constant",
        finding=f"clearest change {deaths.size:+z.2f}, {when} (z = {deaths.score:z.1f})",
        severity=_fails_if(abs(deaths.score) > _BEST_OF_MANY and total_change > 0.1),
        message=f"Mortality was not constant: {more} tagged fish died or left {when}.",
        remedy=f"Set `period_starts: {', '.join(map(str, sorted(starts)))}` to allow for that.",
    )
    gear = _departures.changed_gear(fit)
    larger = "larger" if gear.size > 0 else "smaller"
    of_gear = Diagnostic(
        code="selectivity_change",
        assumption="Selectivity is constant",
        finding=f"clearest change {np.expm1(gear.size):+z.0%} in the length at 50% selectivity, "
        f"from {gear.years[0]} (z = {gear.score:z.1f})",
        severity=_fails_if(abs(gear.score) > _BEST_OF_MANY and abs(gear.size) > 0.1),
        message=f"From about {gear.years[0]} the survey favoured {larger} fish, "
        "as when the gear changes.",
        remedy="Use `tag_events_keep` to select the years of one gear.",
    )
    if of_gear.severity == "fail" and abs(gear.score) > abs(deaths.score):
        return [of_gear, of_deaths]
    return [of_deaths, of_gear]


def _equal_catchability(fit: Optimum) -> list[Diagnostic]:
    if fit.data.captures is None:
        return []
    uneven = _departures.unequal_catchability(fit, fit.data.captures)
    cv = np.sqrt(max(uneven.size, 0))
    remedy = "Effort spread over the whole river would settle it."
    if IMMATURE in fit.model.availability.states and not fit.model.sexes.are_tallied:
        remedy = "Males may return more often than females, so a `sex` for most fish may settle it."
    return [
        Diagnostic(
            code="catchability",
            assumption="Fish of one size are equally catchable",
            finding=f"catchability has a CV of {cv:.2f} (z = {uneven.score:z.1f})",
            severity=_fails_if(uneven.score > ALARM and uneven.size > 0.03),
            message="Some fish are caught more readily than others of their size, "
            "which biases abundance low.",
            remedy=remedy,
        )
    ]


def _tag_loss(fit: Optimum) -> Diagnostic:
    extra = _departures.unexplained_fish(fit)
    too_many_untagged = extra.score > ALARM and extra.size > 0.008
    too_few_untagged = extra.score < -STRONG and extra.size < -0.015
    message = "Tagged fish outlive untagged ones, which one population cannot explain."
    if extra.size > 0:
        message = (
            "More large fish are untagged than growth and recruitment can explain, as if "
            f"{extra.size:.1%} of tags were lost each year, or fish came from beyond the survey."
        )
    remedy = "Double tags would settle it; or give `tag_loss`, if you know it."
    if fit.data.tag_loss:
        remedy = "The known tag loss is allowed for, so tags from the neighbouring waters would settle it."
    if len(fit.model.availability.states) == 1:
        remedy += (
            " If you know that fish leave for years and come back, set `availability: refuge`."
        )
    is_declared = NATURAL_MORTALITY in fit.parameter_set.declared
    if is_declared and not fit.is_estimated(NATURAL_MORTALITY):
        remedy = "Your `natural_mortality` may be the cause: leave it out."
    elif extra.size < 0 or fit.data.releases is not None:
        remedy = (
            "Check `tag_loss` and `release_history`, and that no release is listed as a capture."
        )
    return Diagnostic(
        code="tag_loss",
        assumption="No tag loss or immigration is unaccounted for",
        finding=f"apparent extra tag loss of {extra.size:z.1%} a year (z = {extra.score:z.1f})",
        severity=_fails_if(too_many_untagged or too_few_untagged),
        message=message,
        remedy=remedy,
    )


def _overdispersion(fit: Optimum) -> Diagnostic:
    worst = min((counts.name for counts in COUNTS), key=lambda name: round(fit.weights[name], 4))
    variance_ratio = 1 / fit.weights[worst]
    return Diagnostic(
        code="overdispersion",
        assumption="Overdispersion is moderate",
        finding=f"variance up to {variance_ratio:.1f} times that of sampling alone",
        severity=_fails_if(variance_ratio > _MOST_OVERDISPERSION),
        message=f"The model does not fit the {SOURCES[worst]}, "
        "as when the gear or the places fished change.",
        remedy="Use `tag_events_keep` to select years and gear that are comparable.",
    )


def _of_series(fit: Optimum) -> list[Diagnostic]:
    diagnostics = []
    for name in fit.data.series:
        gap = _departures.series_conflict(fit, name)
        departure = np.expm1(gap.size)
        severity = _fails_if(abs(gap.score) > STRONG and abs(gap.size) > 0.2)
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


def _of_catch(fit: Optimum) -> list[Diagnostic]:
    if not fit.data.harvest.is_counted.any():
        return []
    highest = fit.population.exploitation.max()
    worst_error = np.abs(Catches().log_errors(fit.population)).max()
    return [
        Diagnostic(
            code="catch",
            assumption="The stock could have supplied the catch",
            finding=f"exploitation rate of up to {highest:.0%}",
            severity=_fails_if(highest > 0.8 or worst_error > 0.15),
            message="The recorded catch is too large for the stock that the tags indicate.",
            remedy="Check the catch, its unit and the slot.",
        )
    ]


def _of_ages(fit: Optimum, status: Status, runs: SensitivityRuns) -> list[Diagnostic]:
    if MeanLengthAtAge.name not in runs.moves.index:
        return []
    moved = standard_errors_moved(status, runs, MeanLengthAtAge.name)
    return [
        Diagnostic(
            code="ages",
            assumption="The answer does not depend on the ages",
            finding=f"estimates move by up to {moved:.1f} standard errors",
            severity=_fails_if(moved > Z95 and fit.data.tags.grown.sum() >= 20),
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


def _of_the_answer(status: Status, runs: SensitivityRuns) -> list[Diagnostic]:
    fish = status.summary.loc["abundance", "all"]
    precision = Diagnostic(
        code="precision",
        assumption="Abundance is precise enough to use",
        finding=f"its interval spans {fish.high / fish.low:.1f}-fold",
        severity=_fails_if(not fish.high < _WIDEST * fish.low),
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


def _of_the_trend(fit: Optimum, status: Status, runs: SensitivityRuns) -> list[Diagnostic]:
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
                severity=_fails_if(not is_near),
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
                severity=_fails_if(is_too_slow),
                message="The tags show only the slow growth of adults, "
                "so the model cannot tell how fast young fish join the stock.",
                remedy="Ages and lengths of young fish, in `fish_table`, would show their growth.",
                affects=_OF_CHANGE,
            )
        )
    return diagnostics


def _last_period(fit: Optimum) -> list[Diagnostic]:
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


def _recent_die_off(fit: Optimum, deaths: Departure) -> list[Diagnostic]:
    """A recent die-off has few later surveys to show it, so weaker signs of one count."""
    effort = _departures.last_effort(fit)
    last = fit.data.years[-1]
    conditions = []
    if effort.score < -STRONG and effort.size < -0.3:
        conditions.append(
            Diagnostic(
                code="last_catch",
                assumption="The last survey's catch is as usual",
                finding=f"catchability departs by {np.expm1(effort.size):+.0%}",
                severity="condition",
                message=f"the low survey catch of {last} was due to less effort and not to a die-off",
            )
        )
    if deaths.score > 2.9 and deaths.size > 0.15 and deaths.years[0] >= last - 5:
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
