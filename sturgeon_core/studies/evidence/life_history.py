"""Growth, weight and condition from measured fish."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core._reuse import reused
from sturgeon_core.estimate import condition
from sturgeon_core.estimate import growth as fitting
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.studies.findings import Estimate, Finding, Log


def having(fish: pd.DataFrame | None, *columns: str) -> pd.DataFrame | None:
    """The fish that have all these values; None if there are none."""
    if fish is None or not set(columns) <= set(fish):
        return None
    rows = fish[(fish[list(columns)].notna() & (fish[list(columns)] != "")).all(axis=1)]
    return rows if len(rows) else None


def sound(rows: pd.DataFrame | None) -> pd.DataFrame | None:
    """Without the rows that the reader marked `doubtful`."""
    return rows[~rows.doubtful] if rows is not None and "doubtful" in rows else rows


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
        offer_growth(fit, log, given, "least squares")
    return Growth(fit, aged, log=log)


def offer_growth(
    fit: fitting.GrowthFit,
    log: Log,
    given: Collection[str],
    method: str,
    limits: Sequence[float] = (),
) -> None:
    """Offer a curve, unless the user gave one. `limits` are those of L∞, if they are not symmetric."""
    curve, table = fit.curve, log.tables[0]
    if fit.note:
        log.warn(fit.note)
    if not fit.is_linf_held:
        low, high = limits or curve.linf_cm + Z95 * np.sqrt(fit.covariance[0, 0]) * np.array(
            [-1, 1]
        )
        about = f"growth curve with k = {curve.k:.3g}; by {method}"
        log.estimates.append(Estimate("L∞ (cm)", curve.linf_cm, low, high, about, table))
    if "growth_k" in given or "growth_t0" in given:
        log.warn(f"The growth curve fitted to `{table}` is not used, since you gave your own.")
    else:
        free = {} if fit.is_linf_held else {"growth_linf_cm": curve.linf_cm}
        log.offer((), "", growth_k=curve.k, growth_t0=curve.t0, **free)


def growth_from_tags(
    events: pd.DataFrame | None, given: Collection[str] = (), after: Log | None = None
) -> Growth:
    """Offer Fabens's curve through the gains of fish measured twice, keeping the notes of `after`."""
    log = Log("tag_events")
    log.warnings += after.warnings if after else []
    if events is None or "length_cm" not in events:
        return Growth(log=log)
    gains, fit, line = fitting.tag_increments(sound(events)), None, None
    with log.attempt("Growth from tags"):
        fit = fitting.fit_fabens(*gains.T.values)
        # Tags say nothing of t0, so the user's may stand beside their curve; an L∞ may not.
        own = {"growth_k"} if {"growth_k", "growth_linf_cm"} & set(given) else set()
        offer_growth(fit, log, own, "Fabens's method")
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


@reused
def weight(fish: pd.DataFrame | None) -> Weight:
    """Offer a power law through weight at length."""
    log, fit = Log("fish_table"), None
    if (weighed := having(sound(fish), "weight_kg")) is not None:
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
    if (weighed := having(sound(fish), "weight_kg")) is not None:
        periods = by_period(weighed, period_starts, log)
        with log.attempt("Relative weight"):
            first = next(iter(periods.values()), weighed)
            standard = condition.fit_power_law(first.length_cm, first.weight_kg).curve
            for name, each in periods.items():
                found[name] = condition.relative_weight(each.length_cm, each.weight_kg, standard)
    ends = list(found.values())
    return Condition(found, condition.wilcoxon_p(ends[0], ends[-1]) if ends else 1, log=log)
