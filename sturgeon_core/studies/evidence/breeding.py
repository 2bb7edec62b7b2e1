"""Maturity, spawning and fecundity from measured fish."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sturgeon_core._reuse import reused
from sturgeon_core.estimate import condition, maturity
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models.life_history import VonBertalanffy, logistic
from sturgeon_core.studies.evidence.life_history import having
from sturgeon_core.studies.evidence.sexes import females
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.wording import in_words


@dataclass(frozen=True)
class Maturity(Finding):
    """The logistic curve of maturity at age, and the `age` by which half are mature."""

    ogive: pd.DataFrame | None
    age: int | None


@reused
def maturity_at_age(fish: pd.DataFrame | None) -> Maturity:
    """Offer the age by which half the females are mature as the adult age."""
    log, ogive, age = Log("fish_table"), None, None
    if (staged := females(fish, log, "age", "mature")) is not None:
        with log.attempt("Maturity"):
            ogive = maturity.fit_logistic(staged.age, staged.mature)
            log.offer(adult_age=(age := round(ogive.estimate["half"])))
    return Maturity(ogive, age, log=log)


@dataclass(frozen=True)
class Maturation(Finding):
    """The curve's parameters, and the `females` and the `share` that spawn in each 20 cm."""

    fit: pd.DataFrame | None = None
    observed: pd.DataFrame = field(default_factory=pd.DataFrame)


@reused
def maturation(fish: pd.DataFrame | None) -> Maturation:
    """Offer the curve of spawning at length, from the females that are not ripe."""
    if (staged := having(fish, "stage")) is None:
        return Maturation()
    log, fit, unripe = Log("fish_table"), None, staged[staged.stage != "ripe"]
    maturing = unripe.stage == "maturing"
    with log.attempt("The maturation curve"):
        fit = maturity.fit_maturation(unripe.length_cm, maturing)
        mean, sd, odds = fit.estimate
        log.offer(maturity_length_cm=mean, maturity_sd_cm=sd, spawning_odds=odds)
    seen = maturing.groupby(unripe.length_cm // 20 * 20 + 10).agg(maturing="sum", females="size")
    share = maturity.spawning_proportion(seen.maturing, seen.females - seen.maturing)
    return Maturation(fit, seen.assign(share=share), log=log)


@dataclass(frozen=True)
class Reproduction(Finding):
    """Maturity at age and fecundity at length; and in `terms`, what an offered table supposes."""

    ogive: pd.DataFrame | None
    fecundity: condition.PowerFit | None
    terms: str = ""


def half_mature_age(table: pd.DataFrame) -> int:
    """The first age in a `reproduction` table at which maturity is half of its greatest."""
    return int(table.age[table.maturity >= table.maturity.max() / 2].min())


def _stretched(table: pd.DataFrame, adult_age: int, p: Parameters) -> pd.DataFrame:
    """Maturity keeps its course in proportion to the adult age, and eggs follow the cube of length."""
    by_age, half, first = (
        table.set_index("age").sort_index(),
        half_mature_age(table),
        len(p.early_survival) + 1,
    )
    ages = np.arange(first, np.clip(round(table.age.max() * adult_age / half), first + 2, 200) + 1)
    length = p.make(VonBertalanffy, "growth_").length
    size = (np.maximum(length(ages), 1) / np.maximum(length(adult_age), 1)) ** 3
    mature = np.interp(ages * half / adult_age, by_age.index, by_age.maturity, left=0)
    eggs = {name: by_age[name][half] * size for name in ("eggs", "eggs_se")}
    return pd.DataFrame({"age": ages, "maturity": mature, **eggs})


def reproduction(
    fish: pd.DataFrame | None,
    mature: Maturity,
    table: pd.DataFrame,
    p: Parameters,
    adult_age: int | None = None,
) -> Reproduction:
    """Offer a `reproduction` table: `table` stretched to any typed `adult_age`, with what the fish estimate."""
    ogive, fecundity = mature.ogive, None
    is_stretched = ogive is None and adult_age not in (None, half_mature_age(table))
    log = Log("adult_age", "fish_table") if is_stretched else Log("fish_table")
    table = _stretched(table, adult_age, p) if is_stretched and adult_age else table
    last = max(table.age.max(), 0 if ogive is None else min(int(ogive.estimate @ [1, 5]), 200))
    by_age = (
        table.set_index("age").reindex(range(len(p.early_survival) + 1, last + 1)).ffill().bfill()
    )
    if ogive is None:
        by_age.loc[: table.age.min() - 1, "maturity"] = 0
    else:
        by_age["maturity"] = logistic(by_age.index, *ogive.estimate)
    if (gravid := females(fish, log, "eggs", or_unsexed=True)) is not None:
        with log.attempt("Fecundity"):
            fecundity = condition.fit_power_law(gravid.length_cm, gravid.eggs)
            median = fecundity.curve.at(p.make(VonBertalanffy, "growth_").length(by_age.index))
            by_age["eggs"] = median * np.exp(fecundity.log_sd**2 / 2)
            by_age["eggs_se"] = by_age.eggs * fecundity.log_sd / np.sqrt(len(gravid))
    lacking = ["maturity"] * (ogive is None) + ["fecundity"] * (fecundity is None)
    terms = f"the borrowed values for {in_words(lacking)} at age apply" * bool(lacking)
    terms = f"half the females are mature at age {adult_age}" if is_stretched else terms
    if len(lacking) < 2 or is_stretched:
        log.offer(reproduction=by_age.reset_index())
    return Reproduction(ogive, fecundity, terms, log=log)
