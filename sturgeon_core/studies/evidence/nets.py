"""Selectivity, growth, survival and exploitation from a net survey and its reward tags."""

import contextlib
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sturgeon_core._reuse import reused
from sturgeon_core.errors import InputError, NotEstimableError
from sturgeon_core.estimate import catch_curve
from sturgeon_core.estimate.age_length_key import AgeComposition
from sturgeon_core.estimate.catch_curve_checks import catch_curve_doubts
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.net_likelihood import NetFit, fit_net_catch
from sturgeon_core.estimate.net_survey import NetSurvey
from sturgeon_core.estimate.reward_tags import Exploitation
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.inputs.text import rows
from sturgeon_core.studies.evidence import life_history
from sturgeon_core.studies.evidence.year_classes import true_ages
from sturgeon_core.studies.findings import Estimate, Finding, Log
from sturgeon_core.wording import in_words

_USUAL_ADULT_AGE = 14  # half are mature, in Table 1 of Blackburn et al. (2019)
_STOCKED = (
    "Hatchery fish are among those aged, and their numbers follow the releases. Keep the wild fish "
    "with `fish_table_keep`."
)


@dataclass(frozen=True)
class Catch(Finding):
    """The survey, and its ages before and after correction for selectivity.

    `joint` fits selectivity, growth and mortality together to a multi-mesh catch. `adult_age` is the
    age that a catch curve must reach.
    """

    survey: NetSurvey
    adult_age: float
    caught_ages: AgeComposition | None = None
    true_ages: AgeComposition | None = None
    aged: int = 0
    joint: NetFit | None = None


@reused
def catch(
    fish: pd.DataFrame | None,
    rays: pd.DataFrame | None,
    tags: pd.DataFrame | None,
    p: Parameters,
    given: Collection[str],
    half_mature_age: int | None = None,
) -> Catch:
    """Correct the lengths for the nets' selectivity, and turn them into ages."""
    log, power = Log("fish_table"), p.mesh_power or getattr(fish, "attrs", {}).get("mesh_power")
    tables = {"fish": fish, "fin_rays": rays, "tags": tags}
    survey = p.make(NetSurvey, "", **tables, mesh_power=power, fix_linf="growth_linf_cm" in given)
    adult_age = p.adult_age or half_mature_age or _age_at_half_length(survey, given)
    if fish is None:
        return Catch(survey, adult_age)
    if survey.selectivity_fits:
        if power is None:
            log.warn("""All meshes are assumed to have equal fishing power. If some had more panels or hours,
                give `mesh_power`.""")
        if len(blank := fish.index[fish.mesh.isna()]):
            log.warn(f"`fish_table`, {rows(blank)}: no mesh, so left out of the selectivity fit.")
        if len(poor := survey.length_frequency.query("corrected.isna()")):
            log.warn(f"""The nets barely catch the length classes at {_cm(poor.index)} cm, so their
                {poor.caught.sum()} fish are left out of the corrected ages.""")
    elif life_history.having(fish, "age") is not None:
        log.warn("""Selectivity cannot be estimated without differing catches in two or more meshes,
            so the catch is assumed to be representative of the population.""")
    if life_history.having(fish, "age") is None:
        return Catch(survey, adult_age, log=log)
    ages = survey.ages("corrected")
    if ages.filled:
        log.warn(f"""No fish was aged in the length classes at {_cm(ages.filled)} cm. Each takes the
            ages of the nearest class with aged fish.""")
    log.offer(oldest_age_seen=max(fish.age.max(), 1))
    joint = None
    if survey.selectivity_fits and p.age_correction == 1:
        with log.attempt("The joint fit of selectivity, growth and mortality"):
            held = p.growth_linf_cm if survey.fix_linf else None
            linf = {"linf_cm": held, "fallback_linf_cm": p.growth_linf_cm}
            joint = fit_net_catch(fish, power, p.length_class_cm, **linf, adult_age=adult_age)
            log.warnings += [note for note in joint.notes if note != joint.growth.note]
    return Catch(survey, adult_age, survey.ages("caught"), ages, fish.age.count(), joint, log=log)


def _age_at_half_length(survey: NetSurvey, given: Collection[str]) -> float:
    """Sturgeon mature at about half of L∞. With no growth to go by, the Sacramento's age stands in."""
    with contextlib.suppress(NotEstimableError):
        if not (fit := survey.growth_fit).note:
            return round(float(fit.curve.age(fit.curve.linf_cm / 2)))
    return round(np.log(2) / survey.growth.k) if "growth_k" in given else _USUAL_ADULT_AGE


def _cm(lengths: Collection[float]) -> str:
    return in_words(f"{cm:g}" for cm in lengths)


def growth(found: Catch, p: Parameters, given: Collection[str]) -> life_history.Growth:
    """Offer a growth curve: from the joint fit, else from fin rays, else from length at age."""
    if joint := found.joint:
        log, limits = Log("fish_table"), joint.linf_limits_cm.tolist()
        life_history.offer_growth(joint.growth, log, given, "a joint fit with selectivity", limits)
        return life_history.Growth(
            joint.growth, life_history.having(found.survey.fish, "age"), log=log
        )
    return least_squares(found, p, given)


def least_squares(found: Catch, p: Parameters, given: Collection[str]) -> life_history.Growth:
    """The curve through fin rays or length at age, with no allowance for the nets."""
    survey = found.survey
    if survey.fin_rays is None:
        return life_history.growth(true_ages(survey.fish, p), p, given)
    return life_history.growth(true_ages(survey.lengths_at_age, p), p, given, "fin_rays")


@dataclass(frozen=True)
class Survival(Finding):
    """Three catch curves; and the first without the nets' correction."""

    fits: list[catch_curve.CatchCurve]
    uncorrected: catch_curve.CatchCurve | None = None


def survival(found: Catch, table: pd.DataFrame | None) -> Survival:
    """Three catch curves through a `catch_at_age` table, or else through the corrected ages."""
    if table is not None:
        log, aged = Log("catch_at_age"), None
        data = table.age, table.number, None, table.plus_group.any()
    elif found.aged:
        log, aged = Log("fish_table"), found.aged
        data = found.survey.catch_at_age.index, found.survey.catch_at_age, None, False
    else:
        return Survival([])
    fits, raw = [], None
    with log.attempt("Survival from the ages"):
        try:
            fits.append(catch_curve.chapman_robson(*data, sample_size=aged))
            fits.append(catch_curve.poisson(*data))
        except InputError as refusal:  # catch rates, not counts
            log.warn(str(refusal))
        fits.append(catch_curve.regression(*data))
    if fits:
        log.result(survival_catch_curve=fits[0].survival)
    if fits and aged and found.caught_ages:
        with log.attempt("Survival from the uncorrected ages"):
            share = found.caught_ages.share
            raw = catch_curve.chapman_robson(share.index, share, sample_size=aged)
    return Survival(fits, raw, log=log)


def mortality(found: Catch, table: pd.DataFrame | None, p: Parameters) -> Finding:
    """Total mortality from the ages, as an estimate whose doubts say why it is not the adults'."""
    curves = survival(found, table)
    log = Log(*curves.log.tables)
    log.warnings += curves.log.warnings
    if table is None and (joint := found.joint):
        z, se, age, method = (
            joint.z,
            joint.z_se,
            float(joint.first_age),
            "a joint fit with selectivity",
        )
        doubts = joint.doubts
    elif curves.fits:
        fit = curves.fits[0]
        z, se, age, method = fit.z, fit.z_se, fit.first_age, fit.method
        doubts = _doubts(found, table) if z > 0 else fit.notes[-1:]
    else:
        log.cautions += log.warnings
        return Finding(log=log)
    if not doubts:
        log.warnings += [
            f"Survival ({f.method}): {note}" for f in curves.fits[:1] for note in f.notes
        ]
    aged = life_history.having(found.survey.fish, "age", "origin")
    if table is None and aged is not None and 20 * aged.origin.eq("hatchery").sum() > found.aged:
        doubts = [*doubts, _STOCKED]
    if p.age_correction != 1:
        doubts = [
            *doubts,
            "The ages are rescaled by `age_correction`, so the age classes are not one year wide.",
        ]
    value, low, high = (max(float(z + side * Z95 * se), 0) for side in (0, -1, 1))
    about = f"fish from age {age:g}; by {method}"
    log.estimates.append(
        Estimate("Total mortality", value, low, high, about, log.tables[0], tuple(doubts))
    )
    return Finding(log=log)


def _doubts(found: Catch, table: pd.DataFrame | None) -> list[str]:
    fish, adult_age = found.survey.fish, found.adult_age
    if table is not None and (table.number % 1).any():  # rates have no known error to test against
        has_adults = (table.number[table.age >= adult_age] > 0).sum() >= 2
        return [] if has_adults else [f"The catch hardly reaches the adult age of {adult_age:g}."]
    if table is not None:
        return catch_curve_doubts(table.age, table.number, adult_age=adult_age)
    if fish is not None and found.aged == len(fish) and not found.survey.selectivity_fits:
        years = fish.year if "year" in fish and fish.year.notna().all() else None
        return catch_curve_doubts(fish.age, years=years, adult_age=adult_age)
    expanded = found.survey.catch_at_age
    return catch_curve_doubts(expanded.index, expanded, adult_age=adult_age)


@dataclass(frozen=True)
class Rewards(Finding):
    """The survey's reward tags, and the exploitation that they give."""

    survey: NetSurvey | None = None
    taken: Exploitation | None = None


def exploitation(found: Catch, grown: life_history.Growth) -> Rewards:
    """Exploitation of the tagged fish that were in the slot, or grew into it."""
    if found.survey.tags is None:
        return Rewards()
    log, taken, curve = (
        Log("reward_tags"),
        None,
        grown.fit.curve if grown.fit else found.survey.growth,
    )
    survey = replace(found.survey, fish=None, fin_rays=None, growth=curve)
    with log.attempt("Exploitation"):
        taken = survey.exploitation
        log.warnings += taken.notes
    return Rewards(survey, taken, log=log)


def starting_ages(found: Catch, p: Parameters) -> Finding:
    """Offer the corrected ages as females. Ages too young for the nets continue their line."""
    log = Log("fish_table")
    if found.true_ages:
        shares = found.true_ages.share.loc[1:]
        if len(shares) > 1:
            young, line = np.arange(1, shares.index[0]), np.polyfit(shares.index, shares, 1)
            shares = pd.concat([pd.Series(np.maximum(np.polyval(line, young), 0), young), shares])
        fish = p.abundance_estimate or found.survey.length_frequency.caught.sum()
        females = (shares * fish * p.female_fraction).rename_axis("age")
        log.offer(start_abundance=females.reset_index(name="number"))
    return Finding(log=log)
