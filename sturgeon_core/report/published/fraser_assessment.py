"""Walters et al. (2005): a stand-in for their tags, and their claims."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import optimize

from sturgeon_core.inputs import simulated
from sturgeon_core.models import recovery
from sturgeon_core.models.life_history import beverton_holt, logistic
from sturgeon_core.report.published import source_only
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import cohorts
from sturgeon_core.studies.fraser_assessment import chance
from sturgeon_core.studies.fraser_assessment.reduction import Reduction, Yield

_UNPUBLISHED = """z_catch_curve mean_vulnerability vulnerability_gain z_cjs abundance_tags
    abundance_growth_annual recaptured_twice_predicted z_spatial z_markov z_tag_decay"""
# Each dated target: the multiples of gill-net and angling bycatch, the measure and its level.
_GOALS = {
    "10000_adults": (0, 0, "adults", 10000),
    "quarter_eggs": (0, 0, "egg_depletion", 0.25),
    "half_eggs": (0, 0, "egg_depletion", 0.5),
    "quarter_eggs_current": (1, 1, "egg_depletion", 0.25),
    "quarter_eggs_no_gillnet": (0, 1, "egg_depletion", 0.25),
    "quarter_eggs_no_angling": (1, 0, "egg_depletion", 0.25),
    "quarter_eggs_double_angling": (1, 2, "egg_depletion", 0.25),
}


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
    """R0, the peak of exploitation and the unfished weight."""
    hardest, stock = model.by_year().exploitation, model.history.stock
    tenth = 21600 * beverton_holt(0.1, model.p.compensation_ratio)
    study.say(f"""Those tags were simulated from about 50,000 fish, so the agreement tests only the
        code. The paper's samples showed no hole among young adults, which made its authors suspect
        a larger stock. At its R0 of 21,600, a tenth of the unfished eggs gives {tenth:,.0f} yearlings.""")
    study.claim(
        "r0", model.history.r0, "The peak of the early fishery was tuned to give this.", True
    )
    study.claim("recruits_at_tenth_of_eggs", tenth)
    why = f"""Our gill-net catch is held level from 1970 to 1993, so exploitation creeps up to the
        end. It is {hardest[1980]:.0%} in 1980, against {hardest.loc[:1919].max():.0%} at most in
        the early fishery, which is the paper's point."""
    study.claim("peak_exploitation_year", hardest.idxmax(), why)
    weight = np.average(stock.weight_kg, weights=stock.per_recruit() * stock.survey_vulnerability)
    why = f"""The paper's length-weight curve is not printed; ours is the Kootenai's. Fish
        {1 - 35 / weight:.0%} lighter at each length would match."""
    study.claim("unfished_mean_weight", weight, why)


@source_only
def compare_r0(study: Study, model: Reduction, found: chance.Support) -> None:
    """The likeliest R0 under the paper's own anomalies."""
    why = f"""This is with anomalies of mean zero in the log, as the paper states them, which makes
        mean recruitment {np.expm1(model.p.recruitment_sd**2 / 2):.0%} more than R0. With factors of
        mean 1 it is {found.likeliest:,.0f}."""
    study.claim(
        "r0_stochastic",
        chance.judge(model, found.by_r0.index[::2], mean_of_one=False).likeliest,
        why,
    )


def _with_peak(model: Reduction, multiple: float) -> Reduction:
    scale = np.where(model.catches.segment == "early fishery", multiple, 1)
    return replace(model, catches=model.catches.assign(catch_kg=model.catches.catch_kg * scale))


@source_only
def compare_recovery(study: Study, model: Reduction, best: Yield, refits: pd.DataFrame) -> None:
    """How the answers move with the rebuilt catches, and every claim that rests on them."""
    deeper = optimize.brentq(
        lambda x: _with_peak(model, x).history.egg_depletion[-1] - 0.1, 1, 4, xtol=1e-3
    )
    low, legal_peak = _with_peak(model, deeper), model.catches.catch_kg.max() / 1500
    gears = model.catches.segment.map({"early fishery": "line", "angling": "line"}).fillna(
        "gillnet"
    )
    variants = {
        f"Peak of {x * legal_peak:,.0f} t": _with_peak(model, x) for x in (0.5, 1, deeper, 2.5)
    }
    variants["Each gear with its own vulnerability"] = replace(
        model, catches=model.catches.assign(gear=gears)
    )
    rows = [
        (
            name,
            (run := each.history).r0,
            run.egg_depletion[-1],
            run.exploitation.max(),
            each.year_reached([], "egg_depletion", 0.25),
        )
        for name, each in variants.items()
    ]
    headers = "Catch history | R0 | Eggs left:.0% | Peak exploitation:.0% | Year of 25% eggs"
    caption = """How the answers move with the rebuilt catches. Peaks are legal landings; the second
        row is the calibrated one. The last column has no human mortality."""
    study.rows("catch_histories", rows, headers, caption)
    year = model.year_reached(model.bycatch(), "adults", 2500)
    study.say(
        f"The appendix's lower target, 2,500 adults, holds from {year:.0f} with present bycatch."
    )
    peak, r0 = f"{deeper * legal_peak:,.0f} t", f"{low.history.r0:,.0f}"
    study.say(f"""Twice the abundance, in the first table of this section, gives the top of the
        paper's range for eggs. No one peak gives both the paper's R0 and its 10% of eggs: the
        second needs {peak} and an R0 of {r0}. The shape of the catch series must differ from ours too.""")
    why = (
        f"It depends on the rebuilt catches. An early peak of {peak} gives 0.10, but an R0 of {r0}."
    )
    study.claim("egg_depletion", model.history.egg_depletion[-1], why)
    study.claim("r0_least_strong", refits.least_r0["K = 100"])
    study.claim("r0_least_weak", refits.least_r0["K = 2"])
    _claim_rates(study, model, best, refits)
    _claim_dates(study, model, low)


def _claim_rates(study: Study, model: Reduction, best: Yield, refits: pd.DataFrame) -> None:
    history, stock = model.history, model.history.stock
    late = logistic(np.arange(model.p.max_age) + 1, 10, model.p.line_spread)
    why = f"""It depends on which ages are fished. With half vulnerability at age 10, as Figure 12's
        legend suggests, it is {stock.msy_exploitation(late):.3f}; with equal eggs from all adults
        it is {refits.msy["Equal eggs from all adults"]:.3f}."""
    study.claim("u_msy", best.exploitation, why)
    why = f"""This rate holds eggs at our 2004 level. Holding them at the paper's 10% takes
        {recovery.mortality_that_holds(stock, 0.1):.3f}, and the stock cannot persist at all from
        {-np.log1p(-best.collapse):.3f}."""
    study.claim(
        "f_stops_growth", recovery.mortality_that_holds(stock, history.egg_depletion[-1]), why
    )
    fished = recovery.added_mortality(stock, 0.02)
    unfished, ours, later = (
        model.year_reached(future, "vulnerable", history.vulnerable[0] / 2) - 2005
        for future in ([], [fished], [replace(fished, vulnerability=late)])
    )
    study.claim("years_to_half_unfished", unfished)
    study.claim(
        "years_to_half_fished",
        ours,
        f"With fishing that starts two years later in life it is {later:.0f}.",
    )


def _claim_dates(study: Study, model: Reduction, low: Reduction) -> None:
    for name, (nets, lines, *goal) in _GOALS.items():
        ours, deep, apart = (
            each.year_reached(each.bycatch(nets, lines, own), *goal)  # type: ignore[arg-type]
            for each, own in ((model, False), (low, False), (low, True))
        )
        other = f", and {apart:.0f} with the gears apart" * bool(nets or lines)
        why = f"Our stock starts less depleted. From the history with 10% of eggs left it is {deep:.0f}{other}."
        study.claim(f"year_{name}", ours, why)
    for name, lines in {"gillnet": 1, "both": 2}.items():
        why = f"""From the history with 10% of eggs left, and with the gears apart, it is
            {low.by_year(low.bycatch(2, lines, True)).egg_depletion[2085]:.2f}. The paper does not
            say how it modelled this bycatch, and we cannot make it as harmful."""
        study.claim(
            f"eggs_2085_double_{name}",
            model.by_year(model.bycatch(2, lines)).egg_depletion[2085],
            why,
        )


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
    sums["abundance_from_mark_rate"] = now = 12600 / round(12600 * 0.2 / 10000, 2)
    sums["abundance_from_gillnet_era"] = then = 5300 / (0.2 * 0.25)
    sums["human_mortality"] = deaths = (1700 + 100) / 62000
    study.say(f"""The mean catch is {times:.0f} times the 1,237 fish that were monitored. In 2004 a
        fifth of the 12,600 fish netted bore tags, out of about 10,000 tags at large, which implies
        {now:,.0f} fish. But for 5,300 fish a year in 1970-1990 to have been under a fifth of the
        vulnerable quarter, there must have been {then:,.0f}. The two do not agree, and the paper
        says so. Today's 1,800 deaths a year are {deaths:.1%} of 62,000 fish.""")
    for name, value in sums.items():
        study.claim(name, value)
