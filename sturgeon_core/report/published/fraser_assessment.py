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
from sturgeon_core.report.chapters.fraser_assessment._tables import show_rows
from sturgeon_core.report.published import SUMS, fraser_scenarios, source_only
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import cohorts
from sturgeon_core.studies.fraser_assessment import chance
from sturgeon_core.studies.fraser_assessment.reduction import Reduction, Yield
from sturgeon_core.wording import limits, rough, rounded, span, trend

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
_OUR_CATCHES = """These dates depend on the age structure in 2004, and ours comes from rebuilt catches. The
    paper does not tabulate its own."""


@source_only
def simulate_tags(study: Study) -> None:
    """Stand in for the tag and length records."""
    p = study.parameters
    events, truth = simulated.fraser_tags(p, study.generator("tags"))
    study.stand_in("Simulated tags", truth, tag_events=events)
    study.admonish(
        f"""The tag and length data in this chapter are **simulated**. They test the methods, and cannot
        confirm the paper. None of the results of the stock assessment rests on them.

        The simulation tags {events.tag.nunique():,} fish over 60 months. They grow towards
        {p.growth_linf_cm:.0f} cm with k = {p.growth_k:g} a year, and move among five zones by the paper's
        movement matrix. Their true mortality is {p.natural_mortality:g} a year. Sampling effort starts in
        the middle zone and spreads over two years.""",
        "Note",
    )
    why = "The tag and length records are unpublished. The methods are shown on simulated tags."
    study.not_checkable(why, *_UNPUBLISHED.split())


@source_only
def compare_lengths(study: Study) -> None:
    """The simulated truth, and the paper's gain in vulnerability."""
    study.say(f"""The simulated lengths have a true apparent mortality of {simulated.FRASER_APPARENT_Z}, close
        to what the paper found in the real ones.

        The paper reports a gain of 0.063 a year on a mean vulnerability of 0.57. That is a relative gain of
        {0.063 / 0.57:.0%}, yet its tag models use 6.3%. The larger figure would raise their estimates of
        total mortality by about 0.04 a year.""")


@source_only
def compare_growth_curves(study: Study) -> None:
    """The catch curve under each of the paper's four growth curves."""
    rows = []
    for name, k, linf in study.published("growth_curves").values:
        p = study.parameters.changed(growth_k=k, growth_linf_cm=linf)
        if fit := cohorts.lengths(study.data("tag_events"), None, p).converted:
            rows.append((name, k, linf, fit.curve.z, fit.too_long))
    caption = (
        "Apparent total mortality (Z) from the same simulated lengths, under four growth curves."
    )
    headers = "Growth curve | k | L∞ (cm) | Apparent Z:.3f | Fish too long to age"
    study.rows("growth_curves", rows, headers, caption)
    rates = [row[3] for row in rows]
    study.say(f"""The choice of curve alone moves apparent mortality from
        {span(min(rates), max(rates), ".2f")} a year. A curve with a low L∞ assigns large fish to much older
        ages, which flattens the catch curve. The authors found the same with their real lengths.""")


@source_only
def compare_abundance(study: Study) -> None:
    """The simulated trend."""
    study.say(f"""The simulated stock is really {trend(1 + cohorts.yearly_change(study.truth("tag_events")))}.
        As sampling spreads, more of the river's fish become available for capture, and a pooled model
        mistakes that for population growth.""")


@source_only
def compare_movement(study: Study, moving: cohorts.Moving) -> None:
    """The estimated matrix against the simulated one."""
    if moving.markov:
        gap = np.abs(moving.markov.matrix - simulated.fraser_movement()).max(axis=None)
        study.say(
            f"No estimate is more than {gap:.3f} from the true probability in the simulation."
        )


@source_only
def compare_bias(study: Study) -> None:
    """The bias of each model of the tags."""
    bias = study.coverage().Bias
    study.say(f"""The pooled estimate of Z has a bias
        of {bias["pooled", "Z"]:+.0%} when effort is uneven, against
        {bias["pooled", "Z, even effort"]:+.1%} when it is even. The Markov model, which is the one that
        generated the data, has a bias of {bias["Markov movement", "Z"]:+.0%}.

        The other two spatial models have biases of {bias["spatial, seasonal", "Z"]:+.0%} (seasonal) and
        {bias["spatial, free shares", "Z"]:+.0%} (free shares). This is a hard test for them, because four
        of the simulated zones go unsampled each winter. The authors warn that the method needs effort in
        every zone at every time, which is why they added the Markov model.""")


@source_only
def compare_history(study: Study, model: Reduction) -> None:
    """The four calibrated results."""
    hardest, history = model.by_year().exploitation, model.history
    tenth = 21600 * float(beverton_holt(0.1, model.p.compensation_ratio))
    study.say(f"""Those tags were simulated from a stock of about 50,000 fish, so this agreement
        tests only the code.

        The paper's model also predicted a shortage of young adults: the year classes that passed through
        the gill nets at their peak. The real age samples showed no such gap, which led the authors to
        suspect a larger stock.

        One check needs no catches. With the paper's R0, Eq. 6 gives about {rounded(tenth)} recruits at a
        tenth of unfished spawning output, where the paper reports about 7,500.""")
    study.claim(
        "r0", history.r0, "The peak of the early fishery was calibrated to give this value.", True
    )
    study.claim("recruits_at_tenth_of_eggs", tenth)
    why = f"""The gill-net catch of 1964-1980 was raised until exploitation peaked then, as the paper's
        section 4.3.1 reports. The peak rate is {hardest.max():.0%}, against
        {hardest.loc[:1919].max():.0%} at most in the early fishery."""
    study.claim("peak_exploitation_year", hardest.idxmax(), why, True)
    stock = history.stock
    weight = np.average(stock.weight_kg, weights=stock.per_recruit() * stock.survey_vulnerability)
    why = "The paper's length-weight curve is not printed. We scaled the Kootenai's by 0.9 to give this value."
    study.claim("unfished_mean_weight", weight, why, True)
    why = f"""We fit to {rounded(history.numbers[-1] @ model.is_long)} fish of 60 cm and over, the low end of
        the paper's range, because it gives this value. With 50,000 fish, relative spawning output is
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
    why = f"""To compare with the paper's Figure 20, we use its 50,000 vulnerable fish and its recruitment
        deviations, whose logarithms average zero. It gives their standard deviation only as 0.3-0.6. We score
        the low end, for which the most likely R0 is {rough(least)}. A standard deviation of
        {model.p.recruitment_sd:g} gives {rough(middle)}."""
    study.say(why)
    study.claim("r0_stochastic", least, why)


@source_only
def compare_assumptions(study: Study, refits: pd.DataFrame) -> None:
    """The smallest R0 that survives the catches, and what fixes R0."""
    base, doubled = refits.loc["As above"], refits.loc["Twice the abundance"]
    study.claim("r0_least_strong", refits.least_r0["K = 100"])
    study.claim("r0_least_weak", refits.least_r0["K = 2"])
    study.say(f"""In the base case, R0 is only {base.r0 / base.least_r0 - 1:.0%} above the minimum that could
        have survived the catches. So for a given life history the catches largely fix R0, while the
        abundance estimate sets the depletion.
        Doubling the abundance raises R0 by {doubled.r0 / base.r0 - 1:.0%}, but takes spawning
        output to {doubled.eggs:.0%} of unfished. The sustainable exploitation rate depends most on K, which
        the authors took from other species.""")


@source_only
def compare_catches(study: Study, model: Reduction) -> None:
    """How the answers move with the rebuilt catches."""
    fraser_scenarios.show_histories(study, model, _counting(model, 50000))


@source_only
def compare_scenarios(study: Study, model: Reduction) -> None:
    """The two scenarios that the paper discusses."""
    fraser_scenarios.show_papers_doubts(study, model)


@source_only
def compare_rates(study: Study, model: Reduction, best: Yield) -> None:
    """The paper's exploitation rates, which are shares of the fish of 60 cm and over."""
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
    msy = study.results["msy_exploitation_60cm"]
    basis = """The paper's section 5.0 expresses exploitation as a share of all fish of 60 cm and over. To
        compare with it we do the same, with the blended gear of the years after 1920."""
    stops = f"""The number of those fish stops growing at an exploitation rate of {fish:.1%}, and
        spawning output stops at {eggs:.1%}."""
    why = f"""{basis} {stops} Hook-and-line alone takes larger fish, and reaches MSY at
        {best.exploitation:.1%}."""
    study.claim("u_msy", msy, why)
    study.claim("f_stops_growth", fish, why)
    runs = [_taking(model, gear, share) for share in (0, 0.02)]
    every, long = (
        [
            np.argmax(fish[len(model.years) :] >= fish[0] / 2)
            for fish in (run @ counted for run in runs)
        ]
        for counted in (np.ones_like(gear), model.is_long)
    )
    why = f"""We count fish of every age. Those of 60 cm and over take {long[0]} years with no fishing, and
        {long[1]} years with it."""
    study.claim("years_to_half_unfished", every[0], why)
    study.claim("years_to_half_fished", every[1], why)
    study.say(f"""{basis} MSY then comes at **{msy:.1%}**, where the paper gives 3-4%. {stops} The paper
        puts the end of population growth at 5-8%.

        Even a sustainable harvest slows rebuilding. With no fishing, the stock takes {every[0]} years to
        regain half its unfished numbers. Harvesting 2% a year lengthens that to {every[1]} years. The paper's
        figures are 20 and 40 years. {why}""")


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


@source_only
def compare_dates(study: Study, model: Reduction) -> None:
    """The appendix's years of recovery, without bycatch and under four interpretations of it."""
    reached = {name: model.year_reached([], *goal) for name, goal in _WITH_NO_DEATHS.items()}
    for name, year in reached.items():
        study.claim(name, year, _OUR_CATCHES, finding="The date of recovery with no fishing")
    study.say(f"""With no human-caused mortality, our stock reaches a quarter of its unfished spawning output
        in {reached["year_quarter_eggs"]:.0f}, against the paper's 2032. It reaches half in
        {reached["year_half_eggs"]:.0f}, against 2066. {_OUR_CATCHES}

        The appendix's lower target of 2,500 adults is met from
        {model.year_reached(model.bycatch(), "adults", 2500):.0f} even with the current bycatch.

        The dates with bycatch are harder to match, because the appendix does not say how it was modelled.
        The paper implies two annual totals: about 8.1 t in its section 4.3.5, and 10 t in its Figure 19.
        Either could be taken by one blended gear or by separate gears, so we try all four
        interpretations.""")
    printed = claims.published().query("study == 'fraser_assessment'").set_index("id")

    def outcome(future: list[Fleet], name: str) -> float:
        if name.startswith("year"):
            return model.year_reached(future, "egg_depletion", 0.25)
        return model.by_year(future).egg_depletion[2085]

    readings = {}
    for kg, apart in itertools.product((5610, 7500), (False, True)):
        each = replace(model, p=model.p.changed(bycatch_gillnet_kg=kg))
        name = (
            f"{(kg + model.p.bycatch_angling_kg) / 1000:.2g} t, "
            f"{'separate gears' if apart else 'blended gear'}"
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
    labels = {
        "Angling doubled": "Both, angling doubled",
        "Eggs in 2085, nets doubled": "Output in 2085, gill nets doubled",
        "Both doubled": "Output in 2085, both doubled",
    }
    caption = """The year in which spawning output reaches 25% of unfished, under four interpretations of the
        current bycatch. The last two columns give spawning output in 2085, relative to unfished; the paper
        gives no figure for these, but reports that both miss the target."""
    show_rows(study, "bycatch_readings", rows, " ".join(headers.split()), caption, labels)
    both = limits(dates.iloc[:, 0].agg(["min", "max"]), ".0f")
    study.say(f"""With both gears at their current bycatch, our dates run from {both}, around the paper's
        2062. No interpretation matches all its dates, and we score the closest ({chosen}). The projection in
        Fig. 1 uses 10 t and the blended gear, which is more optimistic than separate gears.""")
    why = f"""The paper's appendix does not say how it modelled bycatch, so we score the closest of four
        interpretations ({chosen}). With both gears, the four give dates from {both}, around the
        paper's 2062."""
    doubled = f"""Our stock collapses under the interpretation that we score. With only the gill-net bycatch
        doubled, the paper reports low spawning output, and our four interpretations give
        {limits(table.eggs_2085_double_gillnet.agg(["min", "max"]), ".0%")} of unfished."""
    for name, value in table.loc[chosen].items():
        note = why if name.startswith("year") else doubled
        study.claim(name, value, note, finding="The dates of recovery with bycatch")


@source_only
def compare_bycatch(study: Study) -> None:
    """The arithmetic that needs no model."""
    caught = study.published("bycatch").set_index("month").sum().astype(float)
    caught["Mean"] = mean = caught.mean()
    rows = [(season, fish, 0.07 * fish, 0.13 * fish) for season, fish in caught.items()]
    caption = """Estimated numbers of sturgeon caught and killed in First Nations gill nets above Mission,
        summed from the months of the paper's Table 1."""
    headers = "Season | Caught:rough | Killed at 7%:rough | Killed at 13%:rough"
    study.rows("bycatch", rows, headers, caption)
    sums = dict(
        zip(["bycatch_mean", "bycatch_kill_low", "bycatch_kill_high"], rows[-1][1:], strict=True)
    )
    sums["monitoring_undercount"] = times = mean / 1237
    sums["abundance_from_mark_rate"] = now = 12600 / (12600 * 0.2 / 10000)
    sums["abundance_from_gillnet_era"] = then = 5300 / (0.2 * 0.25)
    sums["human_mortality"] = deaths = (1700 + 100) / 62000
    study.say(f"""On average the nets caught about {rounded(mean)} sturgeon a year, and killed
        {rounded(sums["bycatch_kill_low"])} to {rounded(sums["bycatch_kill_high"])}. That catch is
        {times:.0f} times what official catch monitoring recorded. With angling, the paper counts about 1,800
        deaths a year. That is {deaths:.1%} of a stock of 62,000.

        The gill nets also give two rough estimates of abundance. In 2004, a fifth of the netted fish carried
        tags. With about 10,000 tagged fish at large, that implies a stock of **{rough(now)}**.

        In 1970-1990, gill nets took about 5,300 fish a year. Only about a quarter of the fish of 60 cm
        and over are vulnerable to them. An exploitation rate above 20% would have left a gap in the age
        samples. As there is no gap, the stock should have numbered at least **{rough(then)}**. The authors
        point out this conflict, and leave it unresolved.""")
    study.no_test(SUMS, **sums)
