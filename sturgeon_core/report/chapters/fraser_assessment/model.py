"""Show the stock's history and its futures."""

import numpy as np
import pandas as pd

from sturgeon_core.report.chapters.fraser_assessment._tables import show_rows
from sturgeon_core.report.figures import BLUE, GREY, ORANGE, band, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.fraser_assessment import chance
from sturgeon_core.studies.fraser_assessment.reduction import Reduction, Yield
from sturgeon_core.studies.sensitivity import Drivers
from sturgeon_core.wording import limits, number, rough, rounded, rounded_limits

_SPAWNING = "Spawning output (% of unfished)"
_PLANS = {
    "Plan": "Scenario",
    "No human mortality": "No human-caused mortality",
    "Both, as now": "Current bycatch, both gears",
    "Angling doubled": "Both, angling doubled",
    "Gill nets doubled": "Both, gill nets doubled",
}


def _stamp(study: Study) -> str:
    return "" if study.was_given("catch_history") else "Rebuilt catch history"


def show_history(study: Study, model: Reduction | None, r0_from_tags: float) -> None:
    """Catches, exploitation, fish and ages through time."""
    if model is None:
        return
    if _stamp(study):
        study.admonish("""The catch history is **rebuilt** from numbers in the text of Walters et al.
            (2005), who plot their series but do not tabulate it. As they did, we add poaching at half
            the legal catch.

            Four inputs are **calibrated**, each to one published result. The peak of the early fishery
            was tuned to the paper's R0, and the gill-net catch of 1964-1980 to its period of highest
            exploitation. Weight at length was tuned to its unfished mean weight, and abundance (within
            its range) to its depletion. Agreement with those results, or with others that follow
            closely from them, is no test of the paper.""")
    p, past, left, last = model.p, model.by_year(), model.ages_left(), model.years[-1]
    study.keep("history", past.reset_index())
    (catch, taken), (fish, ages) = axes = panels(2, 2, height=5.2)
    band(catch, past.index, 0, past.catch_t, 1, color=GREY, step="mid")
    catch.set(xlabel="Year", ylabel="Catch (t)", ylim=0)
    taken.plot(100 * past.exploitation)
    taken.set(xlabel="Year", ylabel="Exploitation rate (%)", ylim=0)
    fish.plot(past[["vulnerable", "adults"]], label=["Vulnerable", "Adults"])
    sizes = f", {model.least_length_cm:g} cm and over" if model.least_length_cm else ""
    fish.plot(model.years[model.at], p.abundance_estimate, "ko", label=f"Estimate{sizes}")
    fish.set(xlabel="Year", ylabel="Abundance (fish)", ylim=0)
    fish.legend()
    for year in sorted({max(last - 22, model.years[0]), last}):
        ages.plot(100 * left.loc[year], label=str(year))
    ages.set(xlabel="Age (years)", ylabel="Numbers (% of unfished)", ylim=0)
    ages.legend()
    for ax, letter in zip(axes.flat, "abcd", strict=True):
        ax.set_title(f"({letter})")
    caption = """The fitted stock reduction analysis. (a) Annual catch. (b) Exploitation rate of the most
        heavily fished age. (c) Numbers of adults and of fish vulnerable to the survey; the point is the
        abundance estimate to which the model is fitted. (d) Numbers at age, relative to the unfished stock."""
    fig = study.figure("history", axes, caption, _stamp(study))
    young = left.loc[last, p.adult_age : 2 * p.adult_age]
    study.say(f"""The catches and the abundance estimate imply an unfished recruitment of about
        **{rough(model.history.r0)}** age-1 fish a year. Spawning output in {last} is
        **{past.egg_depletion[last]:.0%}** of unfished. The exploitation rate of the most heavily fished
        age peaked in {past.exploitation.idxmax()}, at {past.exploitation.max():.0%} ({fig}, panel b).

        The model also predicts an age structure, which a sample of aged fish could test (panel d).
        Recruitment in {last} is {left[1][last]:.0%} of unfished. Young adults, aged
        {young.index[0]}-{young.index[-1]}, are at {young.mean():.0%} of their unfished numbers.""")
    if not np.isnan(r0_from_tags):
        study.say(f"""R0 can also be fitted to the proportion of tagged fish in each sample, in place of
            a single abundance estimate. The {"**simulated**" * study.is_source} tags give about
            {rough(r0_from_tags)}.""")


def show_r0(
    study: Study, found: chance.Support | None, other: tuple[chance.Support, list[float]] | None
) -> None:
    """The probability of extinction, and the likelihood, at each R0."""
    if found is None or other is None:
        return
    (regimes, spreads), table, ax = other, found.by_r0, panels(height=3.2)
    ax.plot(table.extinction, color=ORANGE, label="Probability of extinction")
    ax.plot(table.likelihood / table.likelihood.max(), color=BLUE, label="Relative likelihood")
    scaled = regimes.by_r0.likelihood / table.likelihood.max()
    ax.plot(scaled, "--", color=BLUE, linewidth=1.3, label="With autocorrelation 0.6")
    ax.set(
        xlabel="Unfished recruitment R0 (age-1 fish)", ylabel="Probability or relative likelihood"
    )
    ax.legend()
    caption = f"""Support for each value of unfished recruitment, from {study.parameters.replicates:,}
        simulated trajectories at each. Orange: the probability that the catches drive the stock extinct.
        Blue: the likelihood of the abundance estimate, scaled to a peak of 1. Dashed: that likelihood with
        autocorrelated recruitment, on the same scale."""
    fig = study.figure("r0", ax, caption, _stamp(study))
    study.keep("r0", table.reset_index())
    change = abs(spreads[1] / spreads[0] - 1) if spreads[0] else np.inf
    effect = "by less than 1%" if change < 0.01 else f"from {' to '.join(map(rough, spreads))} fish"
    study.say(f"""The most likely R0 is about {rough(found.likeliest)} ({fig}), and 95% of the likelihood
        lies from {rounded_limits(*found.limits)}. At the most likely value, the catches drive
        {np.interp(found.likeliest, table.index, table.extinction):.0%} of the trajectories extinct.

        Two other kinds of variation could matter. If good and bad year classes come in runs (an
        autocorrelation of 0.6), the interval becomes {rounded_limits(*regimes.limits)}. Demographic
        stochasticity is the random survival of individual fish, which we add for cohorts of under 1,000.
        It changes the standard deviation of current abundance {effect}.""")


def show_recovery(
    study: Study, found: chance.Recovery | None, prospects: chance.Prospects | None
) -> None:
    """Spawning output, under the answer; and here the trajectories and the allowable harm."""
    if found is None or prospects is None or found.doubts:
        return
    p, eggs, last, ax = (
        study.parameters,
        100 * found.eggs,
        found.histories.model.years[-1],
        panels(),
    )
    band(ax, eggs.index, eggs[0.025], eggs[0.975], 0.15, color=BLUE, label="95% interval")
    band(ax, eggs.index, eggs[0.25], eggs[0.75], 0.3, color=BLUE, label="50% interval")
    ax.plot(eggs[0.5], color=BLUE, label="Median")
    ax.axvline(last, color=GREY, linewidth=0.8)
    benchmark(ax, 100 * p.target_depletion, "target")
    ax.set(xlabel="Year", ylabel=_SPAWNING, ylim=0)
    ax.legend()
    tonnes = (p.bycatch_gillnet_kg + p.bycatch_angling_kg) / 1000
    is_blended = len(found.histories.model.bycatch()) == 1
    future = f"{number(tonnes)} t of bycatch a year" if tonnes else "no catch or bycatch"
    future += ", treating gill nets and angling as one gear" * bool(tonnes and is_blended)
    caption = f"""Spawning output (egg production) as a percentage of unfished: the median of the simulated
        trajectories, with 50% and 95% intervals. After {last} (vertical line) the stock is projected with
        {future}. The dashed line is the recovery target."""
    study.figure("eggs", ax, caption, _stamp(study), top=True)

    axes, density = panels(2, width_ratios=[3, 2]), prospects.density
    axes[0].pcolormesh(
        density.columns, density.index, density / density.max().clip(1), cmap="Blues"
    )
    axes[0].set(xlabel="Year", ylabel="Vulnerable fish")
    axes[1].plot(100 * found.chances.iloc[:25])
    benchmark(axes[1], 100 * p.target_probability, "required")
    axes[1].set(
        xlabel="Added mortality (per year)", ylabel="Probability of recovery (%)", ylim=(0, 103)
    )
    caption = f"""Left: vulnerable abundance in the surviving trajectories at the most likely R0, before
        weighting, and projected with {future}; darker is more probable. Right: the probability that spawning
        output is at least {p.target_depletion:.0%} of unfished in {found.histories.target_year}, against
        added mortality. The dashed line is the probability required."""
    fig = study.figure("harm", axes, caption, _stamp(study))
    study.keep("harm", found.chances.rename_axis("added_mortality").reset_index(name="chance"))
    text = f"""The left panel of {fig} shows how far recruitment variation alone spreads the trajectories.
        In the right panel, the allowable harm lies where the curve crosses the required probability of
        {p.target_probability:.0%}. """
    if found.allowed is None:
        text += "Here it could not be set; the notes at the top say why."
    elif found.allowed < 0.0005:
        text += "It is an added mortality of **less than 0.001** a year."
    else:
        text += f"""It is an added mortality of **{found.allowed:.3f}** a year. At current abundance that is
            about {rounded(prospects.fish)} fish a year of the sizes caught by hook-and-line, weighing
            {number(prospects.tonnes, 2)} t."""
    study.say(text)
    if tonnes:
        study.admonish(f"""Do not compare the allowable harm with the current bycatch by numbers or by
            weight. Gill nets kill young fish, and we hold their kill at a fixed weight while the stock
            changes. Projected that way, with each gear taking its own sizes, the current bycatch leaves a
            probability of {prospects.with_bycatch:.0%} of meeting the target.""")


def show_targets(study: Study, model: Reduction | None, years: pd.DataFrame | None) -> None:
    """The year of each target under each scenario."""
    if model is None or years is None:
        return
    last, first = model.years[-1], years.iloc[:, 0]
    target = f"Spawning output at {model.p.target_depletion:.0%}"
    labels = _PLANS | {
        str(first.name): target,
        f"{first.name}, gears apart": f"{target}, separate gears",
        "Half the eggs": "Spawning output at half",
        "Half the fish": "Abundance at half",
    }
    words = {np.inf: "never", last: "met"}
    shown = years.map(lambda year: words.get(year, f"{year:.0f}"), na_action="ignore")
    caption = """The year from which each target is met. Spawning output and abundance are relative to
        unfished, and abundance counts fish vulnerable to hook-and-line. "Met" means already met, and "never"
        means not within 300 years."""
    show_rows(study, "targets", shown.reset_index(), " | ".join(["Plan", *years]), caption, labels)

    def when(year: float) -> str:
        phrases = {np.inf: "is not met within 300 years", last: "is already met"}
        return phrases.get(year, f"is met from {year:.0f}")

    text = f"""With no human-caused mortality, the target of {model.p.target_depletion:.0%} of unfished
        spawning output {when(first["No human mortality"])}."""
    if (now := "Both, as now") in first:
        text += f" With the current bycatch it {when(first[now])}."
    if years.columns[-1].endswith("apart"):
        text += f"""

            These projections continue the catch history's blended (`mixed`) gear, which turns much of
            the gill-net bycatch into a few large fish. The last column separates the gears, so that the same
            weight is made up of the many small fish that gill nets really kill. On that basis, with the
            current bycatch, the target {when(years.iloc[:, -1][now])}."""
    study.say(text)


def show_yield(study: Study, best: Yield | None) -> None:
    """The maximum sustainable yield, and the exploitation rate at which the stock collapses."""
    if best is None:
        return
    collapse = f"""At a sustained rate of {best.collapse:.1%} or more, the stock cannot replace itself at
        any abundance."""
    study.say(f"""With the selectivity of hook-and-line, MSY is about {number(best.tonnes, 2)} t a year, at
        an exploitation rate of **{best.exploitation:.1%}**. {collapse * (best.collapse < 1)}""")


def show_assumptions(study: Study, refits: pd.DataFrame | None) -> None:
    """The fit under each other assumption."""
    if refits is None:
        return
    headers = "Assumption | R0:rough | Eggs left:.0% | Least R0:rough | Exploitation at MSY:.1%"
    headers += " | Mortality that holds the target:.3f"
    labels = {
        "As above": "Base case",
        "Equal eggs from all adults": "Equal fecundity for all adults",
        "Least R0": "Minimum R0",
        "Exploitation at MSY": "Exploitation rate at MSY",
        "Mortality that holds the target": "Added mortality at the target",
    }
    caption = """The stock reduction analysis refitted under other assumptions. Spawning output is that of
        the last year, relative to unfished."""
    if refits.r0.isna().any():
        caption += """ A dash for R0 means that any stock large enough to survive the catches would end
            above the abundance estimate."""
    show_rows(study, "assumptions", refits.reset_index(), headers, caption, labels)
    eggs, msy = (refits[column].agg(["min", "max"]) for column in ("eggs", "msy"))
    study.say(f"""Across these assumptions, spawning output ranges from {limits(eggs, ".0%")} of unfished.
        The exploitation rate at MSY ranges from {limits(msy, ".1%")}.""")


def show_sensitivity(study: Study, drivers: Drivers | None) -> None:
    """The depletion with one input changed at a time."""
    if drivers is None:
        return
    moves = study.sensitivity(drivers.what, drivers.answer, drivers.names, drivers.matters)
    if len(complete := moves.dropna()):
        top = complete.iloc[0]
        among = " among the inputs that can be changed both ways" * (len(complete) < len(moves))
        study.say(f"""Depletion is most sensitive to `{top.input}`{among}.
            Changing it by 10% either way puts spawning output at
            {limits(sorted([top.lower, top.higher]), ".0%")} of unfished.""")
