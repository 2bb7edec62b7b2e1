"""Ages, survival and exploitation from a net survey and its reward tags."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.estimate import catch_curve
from sturgeon_core.estimate.age_length_key import AgeComposition
from sturgeon_core.estimate.net_survey import NetSurvey
from sturgeon_core.estimate.reward_tags import Exploitation
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.inputs.text import rows
from sturgeon_core.studies.evidence import life_history
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.wording import in_words


@dataclass(frozen=True)
class Catch(Finding):
    """The survey, and its ages before and after correction for selectivity."""

    survey: NetSurvey
    caught_ages: AgeComposition | None = None
    true_ages: AgeComposition | None = None
    aged: int = 0


def catch(
    fish: pd.DataFrame | None,
    rays: pd.DataFrame | None,
    tags: pd.DataFrame | None,
    p: Parameters,
    given: Collection[str],
) -> Catch:
    """Correct the lengths for the nets' selectivity, and turn them into ages."""
    log, power = Log("fish_table"), p.mesh_power or getattr(fish, "attrs", {}).get("mesh_power")
    tables = {"fish": fish, "fin_rays": rays, "tags": tags}
    survey = p.make(NetSurvey, "", **tables, mesh_power=power, fix_linf="growth_linf_cm" in given)
    if fish is None:
        return Catch(survey)
    if survey.selectivity_fits:
        if power is None:
            log.warn("""All meshes are taken to fish equally hard. If some had more panels or hours,
                give `mesh_power`.""")
        if len(blank := fish.index[fish.mesh.isna()]):
            log.warn(f"`fish_table`, {rows(blank)}: no mesh, so left out of the selectivity fit.")
        if len(poor := survey.length_frequency.query("corrected.isna()")):
            log.warn(f"""The nets barely catch the length classes at {_cm(poor.index)} cm, so their
                {poor.caught.sum()} fish are left out of the corrected ages.""")
    else:
        log.warn("""Selectivity cannot be estimated without differing catches in two or more meshes,
            so the catch is taken to mirror the population.""")
    if life_history.having(fish, "age") is None:
        return Catch(survey, log=log)
    ages = survey.ages("corrected")
    if ages.filled:
        log.warn(f"""No fish was aged in the length classes at {_cm(ages.filled)} cm. Each takes the
            ages of the nearest class with aged fish.""")
    log.offer(oldest_age_seen=fish.age.max())
    return Catch(survey, survey.ages("caught"), ages, fish.age.count(), log=log)


def _cm(lengths: Collection[float]) -> str:
    return in_words(f"{cm:g}" for cm in lengths)


def growth(found: Catch, p: Parameters, given: Collection[str]) -> life_history.Growth:
    """Offer a growth curve, back-calculated from fin rays if there are any."""
    if found.survey.fin_rays is None:
        return life_history.growth(found.survey.fish, p, given)
    return life_history.growth(found.survey.lengths_at_age, p, given, "fin_rays")


@dataclass(frozen=True)
class Survival(Finding):
    """Catch curves, the first of which is used; and the same without the nets' correction."""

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
        for note in fits[0].notes:
            log.warn(f"Survival ({fits[0].method}): {note}")
    if fits and aged and found.caught_ages:
        with log.attempt("Survival from the uncorrected ages"):
            share = found.caught_ages.share
            raw = catch_curve.chapman_robson(share.index, share, sample_size=aged)
    return Survival(fits, raw, log=log)


@dataclass(frozen=True)
class Rates(Finding):
    """Exploitation from the reward tags, and the estimates offered with it."""

    taken: Exploitation | None
    estimates: dict[str, float]


def observed_rates(found: Catch, curves: Survival) -> Rates:
    """Offer survival and exploitation together, since they must agree with each other."""
    has_tags, taken = found.survey.tags is not None, None
    log = Log(*curves.log.tables * bool(curves.fits), *["reward_tags"] * has_tags)
    estimates = {"observed_survival": curves.fits[0].survival} if curves.fits else {}
    if has_tags:
        with log.attempt("Exploitation"):
            taken = found.survey.exploitation
            estimates |= {"observed_exploitation": taken.mean, "exploitation": taken.mean}
            log.warnings += taken.notes
    if estimates:
        log.offer((), "", **estimates)
    return Rates(taken, estimates, log=log)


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


def resample(found: Catch, curves: Survival, p: Parameters) -> pd.DataFrame:
    """Bootstrap the whole chain. Survival from a `catch_at_age` table is drawn from its error."""
    count = p.bootstrap_samples
    if "catch_at_age" not in curves.log.tables:
        return found.survey.bootstrap(count, p.generator("bootstrap"))
    if not curves.fits:
        return pd.DataFrame()
    z = p.generator("bootstrap").normal(curves.fits[0].z, curves.fits[0].z_se, count)
    others = replace(found.survey, fish=None).bootstrap(count, p.generator("bootstrap"))
    return others.reindex(range(count)).assign(observed_survival=np.exp(-z))
