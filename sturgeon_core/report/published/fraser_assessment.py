"""Walters et al. (2005): a stand-in for their tags, and their claims."""

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import optimize

from sturgeon_core.estimate.stock_reduction import fit_to_abundance
from sturgeon_core.inputs import simulated
from sturgeon_core.models import recovery
from sturgeon_core.models.life_history import beverton_holt
from sturgeon_core.models.mixed_fishery import MixedFishery
from sturgeon_core.models.stock_reduction import Fleet, project
from sturgeon_core.report import claims
from sturgeon_core.report.published import SUMS, fraser_scenarios, source_only
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import cohorts
from sturgeon_core.studies.fraser_assessment import chance
from sturgeon_core.studies.fraser_assessment.reduction import Reduction, Yield
from sturgeon_core.wording import limits, rough, rounded

_UNPUBLISHED = """z_catch_curve mean_vulnerability vulnerability_gain z_cjs abundance_tags
    abundance_growth_annual recaptured_twice_predicted z_spatial z_markov z_tag_decay"""
_WITH_NO_DEATHS = {
    "year_10000_adults": ("adults", 10000),
    "year_quarter_eggs": ("egg_depletion", 0.25),
    "year_half_eggs": ("egg_depletion", 0.5),
}
# The multiples of gill-net and of angling bycatch.
_WITH_BYCATCH = {
    "year_quarter_eggs_current": (1, 1),
    "year_quarter_eggs_no_gillnet": (0, 1),
    "year_quarter_eggs_no_angling": (1, 0),
    "year_quarter_eggs_double_angling": (1, 2),
    "eggs_2085_double_gillnet": (2, 1),
    "eggs_2085_double_both": (2, 2),
}
_OUR_CATCHES = "These dates follow from our rebuilt ages of 2004. The paper's own are not printed."


@source_only
def simulate_tags(study: Study) -> None:
    """Stand in for the tag and length records."""
    p = study.parameters
    events, truth = simulated.fraser_tags(p, study.generator("tags"))
    study.stand_in("Simulated tags", truth, tag_events=events)
    study.say(f"""The Fraser tag records are unpublished. The sections on lengths and tags use
        {events.tag.nunique():,} **simulated** tags over 60 months. The fish grow toward
        {p.growth_linf_cm:.0f} cm with k of {p.growth_k:g}, move among five zones by the paper's
        matrix and die at {p.natural_mortality:g} a year. Effort starts in the middle zone and
        spreads over two years. This tests the methods, and cannot confirm the paper. No result of
        the stock reduction rests on them.""")
    why = "The tag and length records are unpublished. The methods are shown on simulated tags."
    study.not_checkable(why, *_UNPUBLISHED.split())


@source_only
def compare_lengths(study: Study) -> None:
    """The gain in vulnerability, and the paper's four growth curves."""
    study.say(f"""The simulated apparent mortality is {simulated.FRASER_APPARENT_Z}. The paper's
        rise of 0.063 on a mean of 0.57 is {0.063 / 0.57:.0%} of that mean, yet its tag models use
        6.3%. The larger figure would raise every Z below by about 0.04.""")
    rows = []
    for name, k, linf in study.published("growth_curves").values:
        p = study.parameters.changed(growth_k=k, growth_linf_cm=linf)
        if fit := cohorts.lengths(study.data("tag_events"), None, p).converted:
            rows.append((name, k, linf, fit.curve.z, fit.too_long))
    caption = """The same simulated lengths under the paper's four growth curves. The choice of
        curve alone can halve the apparent mortality."""
    study.rows(
        "growth_curves",
        rows,
        "Growth curve | k | L∞ (cm) | Apparent Z | Fish too long to age",
        caption,
    )


@source_only
def compare_abundance(study: Study) -> None:
    """The simulated trend."""
    study.say(f"""The true change is {cohorts.yearly_change(study.truth("tag_events")):+.1%} a year.
        As effort spreads, more of the river comes into view, and a pooled model takes that for growth.""")


@source_only
def compare_movement(study: Study, moving: cohorts.Moving) -> None:
    """The simulated matrix, and the bias of each model."""
    gap = (
        np.abs(moving.markov.matrix - simulated.fraser_movement()).max(axis=None)
        if moving.markov
        else np.nan
    )
    study.say(f"""No entry is further than {gap:.3f} from the true matrix. In the table of Z, the
        last two rows ask the same question of the same data. The model by fish starts each fish
        afresh at every recapture, so where effort is uneven the two need not agree. One simulated
        programme cannot show a bias in Z, so the next table repeats it many times.""")
    bias = study.coverage().Bias
    study.say(f"""The paper suspected that pooling zones biases Z upward. Here the pooled estimate
        is off by {bias["pooled", "Z"]:+.0%} under uneven effort, and by
        {bias["pooled", "Z, even effort"]:+.0%} under even effort. The Markov model, which is the
        true one, is off by {bias["Markov movement", "Z"]:+.0%}. The relaxation leaves
        {bias["spatial, seasonal", "Z"]:+.0%} in its seasonal form and
        {bias["spatial, free shares", "Z"]:+.0%} with free shares. That is a hard test of it: four
        zones go unfished each winter, and the authors warn that it needs effort in every zone at
        every time. It was their reason for the Markov model.""")


@source_only
def compare_history(study: Study, model: Reduction) -> None:
    """The four calibrated results."""
    hardest, history = model.by_year().exploitation, model.history
    tenth = 21600 * beverton_holt(0.1, model.p.compensation_ratio)
    study.say(f"""Those tags were simulated from about 50,000 fish, so the agreement tests only the
        code. The paper's samples showed no hole among young adults, which made its authors suspect
        a larger stock. At its R0 of 21,600, a tenth of the unfished eggs gives {tenth:,.0f} yearlings.""")
    study.claim("r0", history.r0, "The peak of the early fishery was tuned to give this.", True)
    study.claim("recruits_at_tenth_of_eggs", tenth)
    why = f"""The gill-net catch of 1964-1980 was raised until exploitation peaked then, as section 4.3.1
        says. It is {hardest.max():.0%}, against {hardest.loc[:1919].max():.0%} at most in the early fishery."""
    study.claim("peak_exploitation_year", hardest.idxmax(), why, True)
    stock = history.stock
    weight = np.average(stock.weight_kg, weights=stock.per_recruit() * stock.survey_vulnerability)
    why = "The paper's length-weight curve is not printed. The Kootenai's was scaled by 0.9 to give this."
    study.claim("unfished_mean_weight", weight, why, True)
    why = f"""We fit to {rounded(history.numbers[-1] @ model.is_long)} fish of 60 cm and over, the end of the
        paper's range that gives this. With 50,000 it is
        {_counting(model, 50000).history.egg_depletion[-1]:.2f}."""
    study.claim("egg_depletion", history.egg_depletion[-1], why, True)


def _counting(model: Reduction, long_fish: float) -> Reduction:
    """The same catches, fitted to a number of fish of 60 cm and over."""
    counted = replace(model.history.stock, survey_vulnerability=model.is_long)
    fish = fit_to_abundance(counted, model.fleets, long_fish).numbers[-1]
    vulnerable = fish @ model.history.stock.survey_vulnerability
    return replace(model, p=model.p.changed(abundance_estimate=vulnerable))


@source_only
def compare_r0(study: Study, model: Reduction, found: chance.Support) -> None:
    """The likeliest R0 under the paper's own anomalies and abundance."""
    as_printed = replace(model, p=model.p.changed(abundance_estimate=50000))
    least, middle = (
        chance.judge(
            as_printed, found.by_r0.index[::2], mean_of_one=False, recruitment_sd=sd
        ).likeliest
        for sd in (0.3, model.p.recruitment_sd)
    )
    why = f"""This is for Figure 20's 50,000 vulnerable fish, and anomalies of mean zero in the log. The paper
        gives their spread only as 0.3-0.6. We score 0.3; {model.p.recruitment_sd:g} gives {rough(middle)}."""
    study.claim("r0_stochastic", least, why)


@source_only
def compare_recovery(study: Study, model: Reduction, best: Yield, refits: pd.DataFrame) -> None:
    """How the answers move with the rebuilt catches, and every claim that rests on them."""
    fraser_scenarios.show_histories(study, model, _counting(model, 50000))
    fraser_scenarios.show_papers_doubts(study, model)
    study.claim("r0_least_strong", refits.least_r0["K = 100"])
    study.claim("r0_least_weak", refits.least_r0["K = 2"])
    _claim_rates(study, model, best)
    _claim_dates(study, model)


def _claim_rates(study: Study, model: Reduction, best: Yield) -> None:
    history, stock = model.history, model.history.stock
    gear = model.p.make(MixedFishery).vulnerability("mixed", model.years[-1])

    def holding(measure: Callable[[float], float], level: float) -> float:
        return model.share_of_long_fish(optimize.brentq(lambda u: measure(u) - level, 0, 1), gear)

    def long_fish(u: float) -> float:
        return (
            history.r0
            * stock.equilibrium(u, gear).recruits
            * stock.per_recruit(u * gear)
            @ model.is_long
        )

    fish = holding(long_fish, history.numbers[-1] @ model.is_long)
    eggs = holding(lambda u: stock.equilibrium(u, gear).eggs, history.egg_depletion[-1])
    why = f"""Section 5.0 gives exploitation as a share of fish of 60 cm and over, so we do too, with the gear
        of the years after 1920. Growth in their number stops at {fish:.1%}, and growth in eggs at {eggs:.1%}.
        Lines alone take larger fish, and give their greatest yield at {best.exploitation:.1%}."""
    study.say(why)
    study.claim("u_msy", study.results["msy_exploitation_60cm"], why)
    study.claim("f_stops_growth", fish, why)
    runs = [_taking(model, gear, share) for share in (0, 0.02)]
    every, long = (
        [
            np.argmax(fish[len(model.years) :] >= fish[0] / 2)
            for fish in (run @ counted for run in runs)
        ]
        for counted in (np.ones_like(gear), model.is_long)
    )
    why = f"""This counts fish of every age. Those of 60 cm and over take {long[0]} years unfished and
        {long[1]} fished."""
    study.claim("years_to_half_unfished", every[0], why)
    study.claim("years_to_half_fished", every[1], why)


def _taking(model: Reduction, gear: np.ndarray, share: float, years: int = 150) -> np.ndarray:
    """Numbers by year and age, when each future catch is a share of the fish of 60 cm and over."""
    past, rates = len(model.years), np.zeros(years)
    for _ in range(6):  # each year's rate depends a little on the ages that the earlier ones leave
        fleets = [
            *recovery.extend(model.fleets, years),
            Fleet(np.r_[np.zeros(past), rates], gear, "rate"),
        ]
        numbers = project(model.history.stock, model.history.r0, fleets).numbers
        rates = share * (numbers[past:] @ model.is_long) / (numbers[past:] @ gear)
    return numbers


def _claim_dates(study: Study, model: Reduction) -> None:
    for name, goal in _WITH_NO_DEATHS.items():
        study.claim(
            name, model.year_reached([], *goal), _OUR_CATCHES, finding="Our rebuilt catches"
        )
    year = model.year_reached(model.bycatch(), "adults", 2500)
    study.say(
        f"The appendix's lower target, 2,500 adults, holds from {year:.0f} with present bycatch."
    )
    printed = claims.published().query("study == 'fraser_assessment'").set_index("id")

    def outcome(future: list[Fleet], name: str) -> float:
        if name.startswith("year"):
            return model.year_reached(future, "egg_depletion", 0.25)
        return model.by_year(future).egg_depletion[2085]

    readings = {}
    for kg, apart in itertools.product((5610, 7500), (False, True)):
        each = replace(model, p=model.p.changed(bycatch_gillnet_kg=kg))
        name = (
            f"{kg + model.p.bycatch_angling_kg:,.0f} kg, {'gears apart' if apart else 'one gear'}"
        )
        readings[name] = {
            n: outcome(each.bycatch(*times, apart), n) for n, times in _WITH_BYCATCH.items()
        }
    table = pd.DataFrame(readings).T
    met = pd.DataFrame(
        {
            n: [claims.is_met(v, *printed.loc[n, ["published", "tolerance"]]) for v in table[n]]
            for n in table
        }
    )
    dates = table.filter(like="year")
    misses = (dates - printed.published[dates.columns].astype(float)).abs().sum(axis=1)
    chosen = table.index[np.lexsort((misses, -met.sum(axis=1)))[0]]
    rows = [
        *table.itertuples(),
        ("The paper", *printed.published[dates.columns].astype(float), np.nan, np.nan),
    ]
    headers = """Bycatch | Both gears:.0f | Angling only:.0f | Gill nets only:.0f | Angling doubled:.0f
        | Eggs in 2085, nets doubled:.0%  | Both doubled:.0%"""
    caption = """The year of a quarter of the unfished eggs, on each reading of the present bycatch: that of
        section 4.3.5, or of Figure 19. The paper says that doubled gill nets miss it in 2085."""
    study.rows("bycatch_readings", rows, " ".join(headers.split()), caption)
    why = f"""The appendix does not say how it modelled bycatch. We score the closest of four readings
        ({chosen}). For both gears they give {limits(dates.iloc[:, 0].agg(["min", "max"]), ".0f")},
        around the paper's 2062."""
    doubled = f"""Our stock collapses on this reading. With only the gill nets doubled, the paper speaks of low
        egg production; the four readings give
        {limits(table.eggs_2085_double_gillnet.agg(["min", "max"]), ".0%")}."""
    for name, value in table.loc[chosen].items():
        note = why if name.startswith("year") else doubled
        study.claim(name, value, note, finding="How the appendix modelled bycatch")


@source_only
def compare_bycatch(study: Study) -> None:
    """The arithmetic that needs no model."""
    caught = study.published("bycatch").set_index("month").sum().astype(float)
    caught["Mean"] = mean = caught.mean()
    rows = [(season, fish, 0.07 * fish, 0.13 * fish) for season, fish in caught.items()]
    caption = (
        "Sturgeon in First Nations gill nets above Mission, summed from the months of Table 1."
    )
    study.rows(
        "bycatch", rows, "Season | Caught:,.0f | Killed at 7%:,.0f | Killed at 13%:,.0f", caption
    )
    sums = dict(
        zip(["bycatch_mean", "bycatch_kill_low", "bycatch_kill_high"], rows[-1][1:], strict=True)
    )
    sums["monitoring_undercount"] = times = mean / 1237
    sums["abundance_from_mark_rate"] = now = 12600 / (12600 * 0.2 / 10000)
    sums["abundance_from_gillnet_era"] = then = 5300 / (0.2 * 0.25)
    sums["human_mortality"] = deaths = (1700 + 100) / 62000
    study.say(f"""The mean catch is {times:.0f} times the 1,237 fish that were monitored. In 2004 a
        fifth of the 12,600 fish netted bore tags, out of about 10,000 tags at large, which implies
        {now:,.0f} fish. But for 5,300 fish a year in 1970-1990 to have been under a fifth of the
        vulnerable quarter, there must have been {then:,.0f}. The two do not agree, and the paper
        says so. Today's 1,800 deaths a year are {deaths:.1%} of 62,000 fish.""")
    study.no_test(SUMS, **sums)
