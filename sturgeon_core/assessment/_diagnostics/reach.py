"""Checks that the survey reaches the fish that are counted, and reaches them alike."""

import numpy as np

from sturgeon_core.assessment import _departures, _status
from sturgeon_core.assessment._choice import SOMETIMES, most_immature
from sturgeon_core.assessment._departures import LARGE_TAG_LOSS
from sturgeon_core.assessment._diagnostics.diagnostic import Diagnostic, fails_if, unless_forced_off
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.availability import IMMATURE
from sturgeon_core.assessment._parts.constant_mortality import NATURAL_MORTALITY
from sturgeon_core.assessment._parts.unequal_catchability import CATCHABILITY_SD, MOST_SD
from sturgeon_core.assessment._scores import STRONG
from sturgeon_core.assessment._state import total_by
from sturgeon_core.assessment._status import Status
from sturgeon_core.estimate.tag_checks import ALARM

_LEAST_CAUGHT = 0.1


def within_reach(fit: Optimum) -> Diagnostic:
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
    severity = fails_if(soon.is_out_of_step)
    if soon.is_out_of_step and len(fit.model.availability.states) > 1:
        # The part has taken up the fish that are away. A little of the pattern may remain.
        severity = "fail" if abs(soon.size) > 0.3 else "caution"
    excess = f"relative excess of {soon.size:+z.2f} in recaptures at the next survey"
    return Diagnostic(
        code="availability",
        assumption=assumption,
        finding=f"{excess} (z = {soon.score:z.1f})",
        severity=severity,
        message=message,
        remedy=remedy,
    )


def of_sizes(fit: Optimum, status: Status) -> list[Diagnostic]:
    data = fit.data
    least_cm = status.least_cm
    length_cm = data.classes.centres
    is_counted = data.classes.within(least_cm)
    # A size is judged by the gear, zone and year that caught it best.
    is_fished = data.counts.caught > 0
    curves = (fit.population.selectivity_by_zone * is_fished[..., None])[is_fished]
    best = curves[:, : data.classes.of(data.large_cm)].max(axis=1, keepdims=True)
    at_reference = np.interp(least_cm, length_cm, (curves / best).max(axis=0))
    fish_seen = data.tags.first.sum(axis=(0, 1)) @ is_counted
    selectivity = (curves / curves.max(axis=1, keepdims=True)).max(axis=0)
    is_missed = (length_cm > data.median_cm) & (selectivity < 0.2)
    is_missed[-1] = True  # the last class may hold fish of any size
    fish = total_by(fit.population.numbers[-1:], "length") * is_counted
    missed = fish[is_missed].sum() / max(fish.sum(), 1)
    outgrown_cm = length_cm[is_missed.argmax()]
    return [
        Diagnostic(
            code="reference_length",
            assumption="The gear catches fish of the reference length",
            finding=f"selectivity of {at_reference:.0%} at {least_cm:g} cm",
            severity=fails_if(at_reference < _LEAST_CAUGHT or fish_seen < 20),
            message=f"The survey hardly catches fish of {least_cm:g} cm.",
            remedy=f"Try a `reference_length_cm` of {_status.well_caught_cm(fit):g}.",
        ),
        *_of_immature_fish(fit, least_cm),
        Diagnostic(
            code="large_fish",
            assumption="The gear catches the large fish",
            finding=f"{missed:.0%} of the estimate is of sizes seldom caught",
            severity=fails_if(missed > 0.15),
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
            severity=fails_if(immature > most_immature(fit)),
            message=f"Most fish of {least_cm:g} cm and over are immature, and no survey sees them.",
            remedy=remedy,
        )
    ]


def equal_catchability(fit: Optimum) -> list[Diagnostic]:
    if fit.data.captures is None:
        return []
    uneven = _departures.unequal_catchability(fit)
    cv = np.sqrt(max(uneven.size, 0))
    remedy = "Effort spread over the whole river would settle it."
    if IMMATURE in fit.model.availability.states and not fit.model.sexes.are_tallied:
        remedy = "Males may return more often than females, so a `sex` for most fish may settle it."
    assumption = "Fish of one size are equally catchable"
    finding = f"catchability has a CV of {cv:.2f} (z = {uneven.score:z.1f})"
    severity = fails_if(uneven.score > STRONG and uneven.size > 0.03)
    message = (
        "Some fish are caught more readily than others of their size, which biases abundance low."
    )
    # The count is low by up to about the square of the CV.
    is_slight = uneven.size < 0.1 and "unequal_catchability" not in fit.data.parts_off
    if severity == "fail" and is_slight:
        severity = "caution"
    if fit.model.unequal_catchability:
        assumption = "Fish differ in catchability only as the model has it"
        finding = f"what remains has a CV of {cv:.2f} (z = {uneven.score:z.1f})"
        is_at_its_limit = fit.population.values[CATCHABILITY_SD] > 0.9 * MOST_SD
        if is_at_its_limit or severity == "fail":
            severity = "condition"
            message = (
                "fish differ in catchability no more than the model allows "
                "(they may well, and there would then be more of them)"
            )
    return [
        Diagnostic(
            code="catchability",
            assumption=assumption,
            finding=finding,
            severity=severity,
            message=message,
            remedy=unless_forced_off(fit, remedy, "unequal_catchability", "zones", "gears"),
        )
    ]


def tag_loss(fit: Optimum) -> list[Diagnostic]:
    if fit.model.immigration:  # which has taken up any
        return []
    extra = _departures.unexplained_fish(fit)
    severity = fails_if(abs(extra.score) > STRONG and abs(extra.size) > 2 * LARGE_TAG_LOSS)
    if severity == "pass" and extra.score > ALARM and extra.size > LARGE_TAG_LOSS:
        severity = "caution"
    message = "Tagged fish outlive untagged ones, which one population cannot explain."
    if extra.size > 0:
        message = (
            "More large fish are untagged than growth and recruitment can explain, as if "
            f"{extra.size:.1%} of tags were lost each year, or fish came from beyond the survey."
        )
    if severity == "fail" and extra.size > 0 and "immigration" not in fit.data.parts_off:
        # Immigrants were tried, and did not earn their place.
        severity = "condition"
        message = f"the signs that {extra.size:.1%} more tags are lost each year are misleading"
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
    return [
        Diagnostic(
            code="tag_loss",
            assumption="No tag loss or immigration is unaccounted for",
            finding=f"apparent extra tag loss of {extra.size:z.1%} a year (z = {extra.score:z.1f})",
            severity=severity,
            message=message,
            remedy=unless_forced_off(fit, remedy, "immigration"),
        )
    ]
