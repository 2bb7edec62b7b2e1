"""The one history that explains the catches and the abundance, and its futures."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import stock_reduction as fitting
from sturgeon_core.estimate.release_cohorts import Cohorts
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models import recovery
from sturgeon_core.models.mixed_fishery import MixedFishery
from sturgeon_core.models.stock_reduction import Fleet, History, project
from sturgeon_core.studies.evidence.estimates import Evidence
from sturgeon_core.studies.evidence.life_history import growth_limits
from sturgeon_core.studies.findings import Estimate, Finding, Log, or_nan
from sturgeon_core.studies.sensitivity import Drivers

_LENGTH_CV = 0.1  # of fish of one age
_MOST_TAKEN = 0.5  # a year: beyond it a long-lived stock would not last the years of a survey


@dataclass(frozen=True)
class Reduction:
    """A stock under its catches. `history` raises `NotEstimableError` if no R0 fits.

    The abundance is of fish of `least_length_cm` and over, or else of those vulnerable to lines.
    """

    p: Parameters
    catches: pd.DataFrame
    least_length_cm: float | None = None

    @property
    def years(self) -> np.ndarray:
        """The years of the catches."""
        return np.arange(self.catches.year.min(), self.catches.year.max() + 1)

    @property
    def at(self) -> int:
        """The index of the abundance estimate's year."""
        return int((self.p.abundance_year or self.years[-1]) - self.years[0])

    @cached_property
    def fleets(self) -> list[Fleet]:
        """The past fleets."""
        return self.p.make(MixedFishery).fleets(self.catches)

    @cached_property
    def history(self) -> History:
        """The history that passes through the abundance estimate."""
        fishery = self.p.make(MixedFishery)
        stock = counted = fishery.stock()
        if self.least_length_cm:
            lengths = np.maximum(fishery.growth.length(fishery.ages), 1e-9)
            long_enough = special.ndtr(np.log(lengths / self.least_length_cm) / _LENGTH_CV)
            counted = replace(stock, survey_vulnerability=long_enough)
        fitted = fitting.fit_to_abundance(counted, self.fleets, self.p.abundance_estimate, self.at)
        return replace(fitted, stock=stock)

    def likelihood(self, vulnerable: np.ndarray) -> np.ndarray:
        """How likely the abundance estimate is, given the vulnerable fish in its year."""
        expected = (
            self.history.vulnerable[self.at] if self.least_length_cm else self.p.abundance_estimate
        )
        return fitting.estimate_likelihood(vulnerable, expected, self.p.abundance_cv)

    def bycatch(self, gillnet: float = 1, angling: float = 1, apart: bool = False) -> list[Fleet]:
        """Future fleets, at multiples of the bycatch. A mixed gear keeps its last blend unless `apart`."""
        p = self.p
        kills = {"gillnet": gillnet * p.bycatch_gillnet_kg, "line": angling * p.bycatch_angling_kg}
        if "gear" in self.catches and self.catches.gear.iloc[-1] == "mixed" and not apart:
            kills = {"mixed": sum(kills.values())}
        gear = p.make(MixedFishery).vulnerability
        return [Fleet(np.array([kg]), gear(name, self.years[-1])) for name, kg in kills.items()]

    def by_year(self, future: list[Fleet] | None = None, ahead: int = 300) -> pd.DataFrame:
        """The past by year; or with `future` fleets, the past and the years `ahead`."""
        run = self.history
        if future is not None:
            run = project(run.stock, run.r0, recovery.extend(self.fleets, ahead, future))
        columns = {
            "catch_t": (run.numbers * run.exploitation) @ run.stock.weight_kg / 1000,
            "exploitation": run.exploitation.max(axis=1),
            "vulnerable": run.vulnerable,
            "adults": run.numbers[:, self.p.adult_age - 1 :].sum(axis=1),
            "yearlings": run.numbers[:, 0],
            "egg_depletion": run.egg_depletion,
        }
        return pd.DataFrame(
            columns, pd.Index(self.years[0] + np.arange(len(run.numbers)), name="year")
        )

    def year_reached(self, future: list[Fleet], measure: str, level: float) -> float:
        """The year from which a column of `by_year` stays at a level; infinite if there is none."""
        return recovery.year_reached(self.by_year(future)[measure].loc[self.years[-1] :], level)

    @property
    def is_long(self) -> np.ndarray:
        """1 at each age whose mean length is 60 cm or more: the fish that Walters et al. count."""
        fishery = self.p.make(MixedFishery)
        return 1.0 * (fishery.growth.length(fishery.ages) >= 60)

    def share_of_long_fish(self, exploitation: float, gear: np.ndarray) -> float:
        """The steady catch in fish, as a share of those."""
        fish = self.history.stock.per_recruit(exploitation * gear)
        return float(fish @ (exploitation * gear) / (fish @ self.is_long))

    def ages_left(self) -> pd.DataFrame:
        """Fish over unfished fish, by year and age."""
        unfished = self.history.r0 * self.history.stock.per_recruit()
        return pd.DataFrame(
            self.history.numbers / unfished, self.years, range(1, len(unfished) + 1)
        )


@dataclass(frozen=True)
class Needs(Finding):
    """The abundance to fit and its least length; or the `reasons` against a stock reduction."""

    count: Estimate | None
    least_length_cm: float | None
    reasons: list[str]
    remedy: str


def needs(
    known: Evidence, catches: pd.DataFrame | None, p: Parameters, given: Collection[str]
) -> Needs:
    """Check for catches from the unfished stock, the river's own abundance, and recruits."""
    log, (tags, counted), lacks = Log(), known.counts(given), {}
    count = counted.best(wild=True, until=np.inf if catches is None else catches.year.max())
    if catches is None:
        lacks["Stock reduction needs a `catch_history`."] = (
            "Give the yearly catches since the fishery began."
        )
    elif p.catch_from_unfished is False:
        lacks[
            "The catches do not go back to the unfished stock, so depletion cannot be estimated."
        ] = "The earlier catches would settle it."
    elif count and (count.year or np.inf) < catches.year.min():
        count = None
    if (
        catches is not None
        and count is None
        and (p.abundance_estimate is None or "abundance_estimate" in given)
    ):
        why = (
            counted.doubts
            or tags.failures
            or ["None lies within the years of the catches."] * bool(counted.wild)
        )
        reason = " ".join(["Stock reduction needs the river's own abundance.", *dict.fromkeys(why)])
        lacks[reason] = "Give a reliable `abundance_estimate`, `survey_series` or `tag_events`."
        if counted.wild and not (counted.doubts or tags.failures):
            lacks[reason] = "Extend the catches to its year, with zeros if there was no fishery."
    is_ruled_out = p.recruitment_failed and tags.recruitment != "continues"
    if catches is not None and (tags.recruitment == "failed" or is_ruled_out):
        lacks["Recruitment has failed, but the model assumes that it follows spawning output."] = (
            "Monitor the wild fish by mark-recapture instead."
        )
    if lacks:
        log.missing(" ".join(lacks), "r0", "egg_depletion")
    if "tag_events" in given and tags.mortality and not tags.mortality.doubts:
        log.result(z_tags=tags.mortality.value)
    elif "tag_events" in given:
        log.missing("The tags give no reliable estimate of mortality.", "z_tags", prominent=False)
    least_cm = tags.least_length_cm if count and count.source == "tag_events" else None
    return Needs(count, least_cm, list(lacks), " ".join(lacks.values()), log=log)


@dataclass(frozen=True)
class Fitted(Finding):
    """The reduction, or the `doubts` that leave none."""

    model: Reduction | None = None
    doubts: Sequence[str] = ()


def reduce(p: Parameters, catches: pd.DataFrame | None, checked: Needs) -> Fitted:
    """Fit R0, if the stock's needs are met and the fit is credible."""
    if catches is None or checked.reasons:
        return Fitted()
    log, model = Log(), Reduction(p, catches, checked.least_length_cm)
    with log.attempt("Stock reduction", "r0", "egg_depletion"):
        history = model.history
        if (
            taken := history.exploitation[max(model.at - 4, 0) : model.at + 1].max(axis=1).mean()
        ) > _MOST_TAKEN:
            raise NotEstimableError(
                f"the catch could not have come from this stock: it takes {taken:.0%} of some ages a year."
            )
        log.result(r0=history.r0, egg_depletion=history.egg_depletion[-1])
        if "gear" not in catches:
            log.warn("""The catches name no `gear`, so all are given the selectivity of hook-and-line
                (`line_half_age`).""")
        return Fitted(model, log=log)
    return Fitted(None, [log.warnings[0].partition(" (`r0`")[0]], log=log)


def r0_from_tags(model: Reduction | None, cohorts: Cohorts | None) -> float:
    """R0 from the share of tagged fish in each catch; NaN if the tags cannot give it."""
    if model is None or cohorts is None:
        return np.nan
    return or_nan(
        lambda: fitting.fit_to_tags(model.history.stock, model.fleets, cohorts, model.years[0]).r0
    )


def years_to_targets(model: Reduction | None) -> pd.DataFrame | None:
    """The year from which each plan (rows) meets each target (columns)."""
    if model is None:
        return None
    p, history, multiples = model.p, model.history, {"No human mortality": (0, 0)}
    if p.bycatch_gillnet_kg or p.bycatch_angling_kg:
        multiples |= {"Angling only": (0, 1), "Gill nets only": (1, 0), "Both, as now": (1, 1)}
        multiples |= {
            "Angling doubled": (1, 2),
            "Gill nets doubled": (2, 1),
            "Both doubled": (2, 2),
        }
    plans = {name: model.bycatch(*times) for name, times in multiples.items()}
    plans["Added mortality 0.02"] = [recovery.added_mortality(history.stock, 0.02)]
    eggs = f"{p.target_depletion:.0%} of eggs"
    targets = {eggs: ("egg_depletion", p.target_depletion), "Half the eggs": ("egg_depletion", 0.5)}
    targets["Half the fish"] = "vulnerable", history.vulnerable[0] / 2
    if p.target_adults:
        targets[f"{p.target_adults:,.0f} adults"] = "adults", p.target_adults
    years = {t: {n: model.year_reached(plans[n], *targets[t]) for n in plans} for t in targets}
    if len(multiples) > 1 and len(model.bycatch()) == 1:
        apart = {name: model.bycatch(*times, apart=True) for name, times in multiples.items()}
        years[f"{eggs}, gears apart"] = {
            n: model.year_reached(apart[n], *targets[eggs]) for n in apart
        }
    return pd.DataFrame(years)


@dataclass(frozen=True)
class Yield(Finding):
    """The maximum sustainable yield, its exploitation, and that at which the stock collapses."""

    tonnes: float
    exploitation: float
    collapse: float


def greatest_yield(model: Reduction | None) -> Yield | None:
    """The equilibrium under a gear with the survey's vulnerability; and under any mixed gear."""
    if model is None:
        return None
    log, stock, lines = Log(), model.history.stock, model.history.stock.survey_vulnerability
    msy, collapse = stock.msy_exploitation(lines), stock.collapse_exploitation(lines)
    log.result(msy_exploitation=msy, collapse_exploitation=collapse)
    if "gear" in model.catches and model.catches.gear.iloc[-1] == "mixed" and model.is_long.any():
        gear = model.p.make(MixedFishery).vulnerability("mixed", model.years[-1])
        log.result(
            msy_exploitation_60cm=model.share_of_long_fish(stock.msy_exploitation(gear), gear)
        )
    return Yield(
        model.history.r0 * stock.equilibrium(msy, lines).yield_kg / 1000, msy, collapse, log=log
    )


def assumptions(model: Reduction | None, known: Evidence) -> pd.DataFrame | None:
    """Refit R0 with other compensation, mortality, fecundity, abundance and growth."""
    if model is None:
        return None
    p, rows, deaths = model.p, {}, known.mortality.natural
    rates = [0.75 * p.natural_mortality, 1.25 * p.natural_mortality]
    if deaths and deaths.value == p.natural_mortality:
        rates = [deaths.low, deaths.high]
    changes: dict[str, dict] = {"As above": {}}
    changes |= {f"K = {k:g}": {"compensation_ratio": k} for k in (2.0, 100, 1000)}
    changes |= {f"M = {m:.3g}": {"natural_mortality": m} for m in rates if m > 0}
    changes["Equal eggs from all adults"] = {"fecundity_power": 0}
    changes["Twice the abundance"] = {"abundance_estimate": 2 * p.abundance_estimate}
    for name, change in (changes | growth_limits(p, known.growth)).items():
        other, stock = (
            replace(model, p=p.changed(**change)),
            p.changed(**change).make(MixedFishery).stock(),
        )
        try:
            fitted = other.history.r0, other.history.egg_depletion[-1]
        except NotEstimableError:
            fitted = np.nan, np.nan
        least, holds = (
            or_nan(fitting.least_r0, stock, model.fleets),
            or_nan(recovery.mortality_that_holds, stock, p.target_depletion),
        )
        rows[name] = *fitted, least, stock.msy_exploitation(stock.survey_vulnerability), holds
    return pd.DataFrame(rows, ["r0", "eggs", "least_r0", "msy", "holds"]).T


def drivers(model: Reduction | None) -> Drivers | None:
    """The inputs that the depletion depends on."""
    if model is None:
        return None

    def eggs(q: Parameters) -> float:
        return replace(model, p=q).history.egg_depletion[-1]

    names = ["natural_mortality", "compensation_ratio", "abundance_estimate", "growth_k"]
    names += ["growth_linf_cm", "weight_a", "line_half_age", "adult_age"]
    return Drivers(
        "Spawning output relative to unfished", eggs, names, 0.05 * model.history.egg_depletion[-1]
    )
