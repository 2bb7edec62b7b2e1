"""Show the stock's history and its futures."""

import numpy as np
import pandas as pd

from sturgeon_core.report.figures import BLUE, GREY, ORANGE, band, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.fraser_assessment import chance
from sturgeon_core.studies.fraser_assessment.reduction import Reduction, Yield
from sturgeon_core.wording import limits, number


def _stamp(study: Study) -> str:
    return "" if study.was_given("catch_history") else "Rebuilt catch history"


def show_history(study: Study, model: Reduction | None, r0_from_tags: float) -> None:
    """Catches, exploitation, fish and ages through time."""
    if model is None:
        study.say(
            "There is no stock reduction, and so no forecast; the answer at the top says why."
        )
        return
    if _stamp(study):
        study.say("""The paper's catch series is not printed. This one is **rebuilt** from the
            figures in its text, with poaching at half the legal catch. Four inputs are **calibrated**,
            each to one published result: the early fishery's peak to R0, the gill-net catch of 1964-1980
            to the years of highest exploitation, weight at length to the unfished mean weight, and the
            abundance, within the paper's range, to the eggs left. Results that lie close to these
            four test little.""")
    p, past, left, last = model.p, model.by_year(), model.ages_left(), model.years[-1]
    study.keep("history", past.reset_index())
    (catch, taken), (fish, ages) = axes = panels(2, 2, height=5.2)
    band(catch, past.index, 0, past.catch_t, 1, color=GREY, step="mid")
    catch.set(xlabel="Year", ylabel="Catch (t)", ylim=0)
    taken.plot(100 * past.exploitation)
    taken.set(xlabel="Year", ylabel="Exploitation (%)", ylim=0)
    fish.plot(past[["vulnerable", "adults"]], label=["Vulnerable", "Adults"])
    sizes = f", {model.least_length_cm:g} cm and over" if model.least_length_cm else ""
    fish.plot(model.years[model.at], p.abundance_estimate, "ko", label=f"Estimate{sizes}")
    fish.set(xlabel="Year", ylabel="Fish", ylim=0)
    fish.legend()
    for year in sorted({max(last - 22, model.years[0]), last}):
        ages.plot(100 * left.loc[year], label=str(year))
    ages.set(xlabel="Age (years)", ylabel="Fish (% of unfished)", ylim=0)
    ages.legend()
    caption = """The catches, the exploitation of the hardest-fished age, the stock through time,
        and what is left of each age."""
    study.figure("history", axes, caption, _stamp(study))
    young = left.loc[last, p.adult_age : 2 * p.adult_age]
    study.say(f"""R0 is **{model.history.r0:,.0f}** yearlings, and egg production in {last} is
        **{past.egg_depletion[last]:.0%}** of unfished. Exploitation peaked in
        {past.exploitation.idxmax()}, at {past.exploitation.max():.0%} of the hardest-fished age.
        Yearlings are at {left[1][last]:.0%} of unfished, and the young adults of ages
        {young.index[0]}-{young.index[-1]} at {young.mean():.0%}. A sample of ages can test that
        prediction.""")
    if not np.isnan(r0_from_tags):
        study.say(f"""Fitting to the share of tagged fish in each
            {"**simulated**" * study.is_source} catch, instead of to one estimate, gives R0 =
            {r0_from_tags:,.0f}.""")


def show_r0(
    study: Study, found: chance.Support | None, other: tuple[chance.Support, list[float]] | None
) -> None:
    """Two measures of each R0."""
    if found is None or other is None:
        return
    (regimes, spreads), table, ax = other, found.by_r0, panels(height=3.2)
    ax.plot(table.extinction, color=ORANGE, label="P(extinct | R0)")
    ax.plot(table.likelihood / table.likelihood.max(), color=BLUE, label="P(estimate | R0), scaled")
    scaled = regimes.by_r0.likelihood / table.likelihood.max()
    ax.plot(scaled, "--", color=BLUE, linewidth=1.3, label="The same, autocorrelation 0.6")
    ax.set(xlabel="Unfished recruitment R0 (yearlings)", ylabel="Probability")
    ax.legend()
    caption = f"Two measures of each R0, from {study.parameters.replicates:,} histories apiece."
    study.figure("r0", ax, caption, _stamp(study))
    study.keep("r0", table.reset_index())
    study.say(f"""The likeliest R0 is {found.likeliest:,.0f} (95% from
        {limits(found.limits, ",.0f")}), at which
        {np.interp(found.likeliest, table.index, table.extinction):.0%} of histories go extinct.
        Runs of good and bad years (autocorrelation 0.6) give
        {limits(regimes.limits, ",.0f")}. Letting cohorts of under 1,000 fish
        survive one by one takes the standard deviation of today's stock from {spreads[0]:,.0f} to
        {spreads[1]:,.0f} fish.""")


def show_recovery(
    study: Study, found: chance.Recovery | None, prospects: chance.Prospects | None
) -> None:
    """Egg production, under the answer; and here the histories and the allowable harm."""
    if found is None or prospects is None or found.doubts:
        return
    p, eggs, last, ax = (
        study.parameters,
        100 * found.eggs,
        found.histories.model.years[-1],
        panels(),
    )
    band(ax, eggs.index, eggs[0.025], eggs[0.975], 0.15, color=BLUE, label="95% of histories")
    band(ax, eggs.index, eggs[0.25], eggs[0.75], 0.3, color=BLUE, label="Half of them")
    ax.plot(eggs[0.5], color=BLUE)
    ax.axvline(last, color=GREY, linewidth=0.8)
    benchmark(ax, 100 * p.target_depletion, "target")
    ax.set(xlabel="Year", ylabel="Eggs (% of unfished)", ylim=0)
    ax.legend()
    tonnes = (p.bycatch_gillnet_kg + p.bycatch_angling_kg) / 1000
    caption = f"""Egg production through the fishery's history, and after {last} with
        {number(tonnes)} t of bycatch a year."""
    study.figure("eggs", ax, caption, _stamp(study), top=True)

    axes, density = panels(2, width_ratios=[3, 2]), prospects.density
    axes[0].pcolormesh(
        density.columns, density.index, density / density.max().clip(1), cmap="Blues"
    )
    axes[0].set(xlabel="Year", ylabel="Vulnerable fish")
    axes[1].plot(100 * found.chances.iloc[:25])
    benchmark(axes[1], 100 * p.target_probability, "wanted")
    axes[1].set(xlabel="Added mortality (a year)", ylabel="Chance of the target (%)", ylim=(0, 103))
    caption = f"""Left: where the surviving histories lie each year at the likeliest R0, before any
        weighting; darker is likelier. Right: the chance that eggs reach {p.target_depletion:.0%} of
        unfished in {found.histories.target_year}."""
    study.figure("harm", axes, caption, _stamp(study))
    study.keep("harm", found.chances.rename_axis("added_mortality").reset_index(name="chance"))
    if found.allowed is not None:
        study.say(f"""The allowable harm is **{found.allowed:.3f}** a year, or today about
            {prospects.fish:,.0f} fish of the sizes that lines catch, weighing
            {number(prospects.tonnes, 2)} t.""")
    if tonnes:
        study.say(f"""The present bycatch cannot be compared with that by head count, since gill
            nets take young fish and their kill does not grow with the stock. Held at its present
            weight, each gear taking its own sizes, it meets the target with a chance of
            {prospects.with_bycatch:.0%}.""")


def show_targets(
    study: Study, model: Reduction | None, years: pd.DataFrame | None, best: Yield | None
) -> None:
    """The year of each target under each plan, and the greatest yield."""
    if model is None or years is None or best is None:
        return
    words = {np.inf: "never", model.years[-1]: "met"}
    shown = years.map(lambda year: words.get(year, f"{year:.0f}"), na_action="ignore")
    caption = """The year from which each target is met. Never means not within 300 years. Half the fish
        counts those vulnerable to lines."""
    study.table("targets", shown.reset_index(names="Plan"), caption)
    if years.columns[-1].endswith("apart"):
        study.say("""The blended gear turns much of the gill nets' weight into a few large fish. The
            last column takes that weight as the many small fish that gill nets really kill.""")
    collapse = f"From {best.collapse:.1%} the stock cannot replace itself at any size."
    study.say(f"""With the survey's vulnerability, the maximum sustainable yield is
        {number(best.tonnes)} t a year, at an exploitation of {best.exploitation:.1%}.
        {collapse * (best.collapse < 1)}""")


def show_assumptions(study: Study, refits: pd.DataFrame | None) -> None:
    """The fit under each other assumption."""
    if refits is not None:
        headers = "Assumption | R0 | Eggs left:.0% | Least R0 | Exploitation at MSY:.1%"
        caption = """The stock reduction under other assumptions. A dash means that any stock that
            survives the catches ends above the abundance estimate."""
        study.rows(
            "assumptions",
            refits.reset_index(),
            f"{headers} | Mortality that holds the target:.3f",
            caption,
        )
