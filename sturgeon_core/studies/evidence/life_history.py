"""Growth, weight, condition and maturity from measured fish."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core.estimate import condition, maturity
from sturgeon_core.estimate import growth as fitting
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models.life_history import VonBertalanffy, logistic
from sturgeon_core.studies.findings import Finding, Log


def having(fish: pd.DataFrame | None, *columns: str) -> pd.DataFrame | None:
    """The fish that have all these values; None if there are none."""
    if fish is None or not set(columns) <= set(fish):
        return None
    rows = fish[(fish[list(columns)].notna() & (fish[list(columns)] != "")).all(axis=1)]
    return rows if len(rows) else None


def by_period(
    fish: pd.DataFrame, starts: Sequence[int] | None, log: Log
) -> dict[str, pd.DataFrame]:
    """The fish of each period, under the span of their years."""
    if "year" not in fish or not starts:
        return {"all years": fish}
    if undated := fish.year.isna().sum():
        log.warn(
            f"{undated} fish have no year, and are left out of the comparisons between periods."
        )
    dated = fish.dropna(subset="year")
    periods = dated.groupby(np.searchsorted(sorted(starts), dated.year, side="right"))
    return {
        "-".join(f"{y:.0f}" for y in sorted({g.year.min(), g.year.max()})): g for _, g in periods
    }


@dataclass(frozen=True)
class Growth(Finding):
    """A fitted curve, the `points` behind it, and any other method's curve."""

    fit: fitting.GrowthFit | None = None
    points: pd.DataFrame = field(default_factory=pd.DataFrame)
    regression: VonBertalanffy | None = None


def growth(
    fish: pd.DataFrame | None, p: Parameters, given: Collection[str], table: str = "fish_table"
) -> Growth:
    """Offer a curve through length at age. L∞ is held if it was given or is undetermined."""
    log, fit = Log(table), None
    if (aged := having(fish, "age", "length_cm")) is None:
        return Growth()
    with log.attempt("Growth"):
        fit = fitting.fit_or_hold(
            aged.age, aged.length_cm, p.growth_linf_cm, "growth_linf_cm" in given
        )
        if fit.note:
            log.warn(fit.note)
        if "growth_k" in given or "growth_t0" in given:
            log.warn(f"The growth curve fitted to `{table}` is not used, since you gave your own.")
        else:
            free = {} if fit.is_linf_held else {"growth_linf_cm": fit.curve.linf_cm}
            log.offer((), "", growth_k=fit.curve.k, growth_t0=fit.curve.t0, **free)
    return Growth(fit, aged, log=log)


def growth_from_tags(events: pd.DataFrame | None) -> Growth:
    """Offer Fabens's curve through the gains of fish that were measured twice."""
    if events is None or "length_cm" not in events:
        return Growth()
    log, gains, fit, line = Log("tag_events"), fitting.tag_increments(events), None, None
    with log.attempt("Growth from tags"):
        fit = fitting.fit_fabens(*gains.T.values)
        log.offer(
            ["growth_k", "growth_linf_cm"], growth_linf_cm=fit.curve.linf_cm, growth_k=fit.curve.k
        )
        line = fitting.fit_growth_rates(*gains.T.values)
    return Growth(fit, gains, line, log=log)


def growth_limits(p: Parameters, *found: Growth) -> dict[str, dict[str, float]]:
    """Growth parameters at the 95% limits of length at maturity, for the fit that is in use."""
    for fit in (each.fit for each in found if each.fit and each.fit.curve.k == p.growth_k):
        curves = replace(fit, curve=replace(fit.curve, t0=p.growth_t0)).limits(p.adult_age)
        return {
            f"Growth at its {side} limit": {f"growth_{n}": v for n, v in vars(curve).items()}
            for side, curve in zip(("lower", "upper"), curves, strict=True)
        }
    return {}


@dataclass(frozen=True)
class Weight(Finding):
    """Weight at length."""

    fit: condition.PowerFit | None = None


def weight(fish: pd.DataFrame | None) -> Weight:
    """Offer a power law through weight at length."""
    log, fit = Log("fish_table"), None
    if (weighed := having(fish, "weight_kg")) is not None:
        with log.attempt("Weight at length"):
            fit = condition.fit_power_law(weighed.length_cm, weighed.weight_kg)
            log.offer(["weight_a", "weight_b"], weight_a=fit.curve.a, weight_b=fit.curve.b)
    return Weight(fit, log=log)


@dataclass(frozen=True)
class Condition(Finding):
    """Relative weights by period, and the P value of no change from the first to the last."""

    by_period: dict[str, np.ndarray]
    p_value: float


def relative_weight(fish: pd.DataFrame | None, period_starts: Sequence[int] | None) -> Condition:
    """Each fish's weight against the first period's curve."""
    log, found = Log("fish_table"), {}
    if (weighed := having(fish, "weight_kg")) is not None:
        periods = by_period(weighed, period_starts, log)
        with log.attempt("Relative weight"):
            first = next(iter(periods.values()), weighed)
            standard = condition.fit_power_law(first.length_cm, first.weight_kg).curve
            for name, each in periods.items():
                found[name] = condition.relative_weight(each.length_cm, each.weight_kg, standard)
    ends = list(found.values())
    return Condition(found, condition.wilcoxon_p(ends[0], ends[-1]) if ends else 1, log=log)


@dataclass(frozen=True)
class Maturation(Finding):
    """The curve's parameters, and the `females` and the `share` that spawn in each 20 cm."""

    fit: pd.DataFrame | None = None
    observed: pd.DataFrame = field(default_factory=pd.DataFrame)


def maturation(fish: pd.DataFrame | None) -> Maturation:
    """Offer the curve of spawning at length, from the females that are not ripe."""
    if (staged := having(fish, "stage")) is None:
        return Maturation()
    log, fit, females = Log("fish_table"), None, staged[staged.stage != "ripe"]
    maturing = females.stage == "maturing"
    with log.attempt("The maturation curve"):
        fit = maturity.fit_maturation(females.length_cm, maturing)
        mean, sd, odds = fit.estimate
        log.offer(maturity_length_cm=mean, maturity_sd_cm=sd, spawning_odds=odds)
    seen = maturing.groupby(females.length_cm // 20 * 20 + 10).agg(maturing="sum", females="size")
    share = maturity.spawning_proportion(seen.maturing, seen.females - seen.maturing)
    return Maturation(fit, seen.assign(share=share), log=log)


@dataclass(frozen=True)
class Reproduction(Finding):
    """Maturity at age and fecundity at length."""

    ogive: pd.DataFrame | None
    fecundity: condition.PowerFit | None


def reproduction(fish: pd.DataFrame | None, table: pd.DataFrame, p: Parameters) -> Reproduction:
    """Offer a `reproduction` table: `table`, with whatever the fish can estimate put in."""
    log, ogive, fecundity = Log("fish_table"), None, None
    if (staged := having(fish, "age", "mature")) is not None:
        with log.attempt("Maturity"):
            ogive = maturity.fit_logistic(staged.age, staged.mature)
    last = max(table.age.max(), 0 if ogive is None else min(int(ogive.estimate @ [1, 5]), 200))
    by_age = (
        table.set_index("age").reindex(range(len(p.early_survival) + 1, last + 1)).ffill().bfill()
    )
    if ogive is None:
        by_age.loc[: table.age.min() - 1, "maturity"] = 0
    else:
        by_age["maturity"] = logistic(by_age.index, *ogive.estimate)
    if (gravid := having(fish, "eggs")) is not None:
        with log.attempt("Fecundity"):
            fecundity = condition.fit_power_law(gravid.length_cm, gravid.eggs)
            median = fecundity.curve.at(p.make(VonBertalanffy, "growth_").length(by_age.index))
            by_age["eggs"] = median * np.exp(fecundity.log_sd**2 / 2)
            by_age["eggs_se"] = by_age.eggs * fecundity.log_sd / np.sqrt(len(gravid))
    lacking = ["maturity"] * (ogive is None) + ["fecundity"] * (fecundity is None)
    if len(lacking) < 2:
        note = "In `reproduction`, {} at age is still borrowed from the source study."
        log.offer(note=note.format(*lacking) if lacking else "", reproduction=by_age.reset_index())
    return Reproduction(ogive, fecundity, log=log)
