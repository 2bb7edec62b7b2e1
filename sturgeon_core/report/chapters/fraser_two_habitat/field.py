"""Show the length samples, their fit, and the catch rates."""

import numpy as np
import pandas as pd

from sturgeon_core.estimate.length_converted import by_age_of_class
from sturgeon_core.inputs import account
from sturgeon_core.report.figures import LENGTH, PALE, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import habitats, series
from sturgeon_core.studies.fraser_two_habitat.growth_rate import RATES
from sturgeon_core.wording import limits, span

_TABLE = "length_frequencies"


def show_samples(study: Study, found: habitats.Samples | None) -> None:
    """Numbers by age in each sample, and the tests of their stability."""
    if found is None:
        return
    axes, model = panels(2, height=3), found.model
    for ax, (habitat, table) in zip(axes, found.counts.items(), strict=True):
        for name, sample in table[table.any(axis=1)].head(6).iterrows():
            ages = by_age_of_class(sample.index, model.growth, model.length_class_cm, sample)
            ages = ages.query("per_year > 0").loc[ages.per_year.idxmax() :]
            ax.plot(ages.age, ages.per_year, "o-", markersize=3, linewidth=1, label=f" {name[:16]}")
        ax.set(xlabel="Age from length (years)", yscale="log", title=habitat.capitalize())
        ax.legend(fontsize=8.5)
    axes[0].set_ylabel("Fish per year of age")
    caption = """Length-converted catch curves from the peak onward, on a log scale. Each line is
        one sample, and up to six are drawn for each habitat."""
    fig = study.figure("log_ages", axes, caption, study.label(_TABLE))
    study.say(f"""If the age distribution is stable, the catch curves of a habitat are parallel
        ({fig}). A straight descending limb means a constant rate of loss, and a downward bend means
        that loss rises with age.""")
    if found.tests:
        caption = f"{study.label(_TABLE) or 'Your samples'}: do the lengths differ among samples?"
        study.rows("stability", found.tests, "Habitat | Test for | χ²:.1f | df | P:.3f", caption)
        study.say(f"""{"Some" if any(test[-1] < 0.05 for test in found.tests) else "No"} samples
            differ significantly at the 5% level.""")
        study.admonish("""Passing this test does not show that recruitment has been constant.
            Recruitment that has risen or fallen steadily for decades also leaves length frequencies
            that look stable.""")


def show_variants(study: Study, samples: habitats.Samples | None, found: habitats.Variants) -> None:
    """The best fit to the pooled samples, and each variant's bound."""
    study.remark(found)
    if samples is None or (best := found.best) is None:
        return
    axes, model = panels(2, height=3), best.model
    parts = zip(
        axes, habitats.HABITATS, samples.pooled, model.shares(best.values.values), strict=True
    )
    for ax, name, fish, shares in parts:
        ax.bar(model.lengths, fish, model.length_class_cm, color=PALE)
        ax.plot(model.lengths, fish.sum() * shares)
        ax.set(
            xlabel=LENGTH,
            ylabel="Fish",
            title=name.capitalize(),
            xlim=(0, 1.1 * model.lengths[fish > 0].max()),
        )
    caption = f"""Length frequencies of the pooled samples (bars), and the fit of variant
        {best.variant} (lines)."""
    fig = study.figure("fit", axes, caption, study.label(_TABLE))
    study.say(f"""Variant {best.variant} has the lowest AIC, and puts the highest λ at
        **{best.bound.estimate:.3f}**. That value is credible only if the fitted lines follow the bars
        in both habitats ({fig}).""")
    rows = [
        (name, fit.deviance, fit.aic - best.aic, *fit.bound) for name, fit in found.fits.items()
    ]
    headers = "Variant | Deviance:.1f | AIC difference:.1f | Highest λ:.3f | Lower 95%:.3f | Upper 95%:.3f"
    caption = f"""{study.label(_TABLE) or "Your samples"}: the fit of each variant, and the highest λ
        that it allows, with 95% confidence limits."""
    study.rows("variants", rows, headers, caption)
    study.keep(
        "fitted_sums",
        pd.DataFrame({"estimate": best.values, "se": best.se}).reset_index(names="name"),
    )
    if len(bounds := [fit.bound.estimate for fit in found.fits.values()]) > 1:
        study.say(f"""Across the variants the highest λ runs from
            {span(min(bounds), max(bounds), ".2f")}. The wider that range, the more the result rests
            on how mortality is assumed to change with age.""")


def show_pairs(study: Study, found: habitats.Pairs | None) -> None:
    """The bound from each pair of samples, and at each birth rate."""
    if found is None:
        return
    bounds, profile, axes = (
        found.bounds.reset_index(),
        found.profile,
        panels(2, height=3.2, width_ratios=[3, 2]),
    )
    study.keep("pairs", bounds)
    study.keep("birth_rate_profile", profile)
    for name, rows in bounds.groupby("river"):
        errors = [rows.estimate - rows.low, rows.high - rows.estimate]
        axes[0].errorbar(rows.index, rows.estimate, errors, fmt="o", label=f" {name[:16]}")
    axes[0].set_xticks(bounds.index, bounds.slough.str[:10], rotation=90)
    axes[0].set(xlabel="Slough sample", ylabel="Highest λ")
    axes[0].legend(title="River sample", ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1))
    axes[1].plot(profile.birth_rate, profile.highest_lambda)
    axes[1].set(xlabel="Birth rate (recruits per adult)", ylabel="Highest λ", xscale="log")
    for ax in axes:
        benchmark(ax, 1)
    caption = """Left: the highest λ from each pair of samples, with its 95% confidence interval.
        Right: the highest λ at each fixed birth rate, when migration is free to vary. The dashed
        lines mark a stable population."""
    fig = study.figure("pairs", axes, caption, study.label(_TABLE))
    study.say(f"""A single pair of samples gives the highest λ to within about
        ±{np.median(bounds.high - bounds.low) / 2:.2g} ({fig}, left).""")
    if len(profile):
        change = np.ptp(profile.deviance)
        study.say(f"""The lengths say nothing about the birth rate, because a change in migration can
            make up for it. We tried birth rates from
            {span(profile.birth_rate.min(), profile.birth_rate.max())} ({fig}, right). The deviance
            changed by {"less than 0.01" if change < 0.01 else f"{change:.2f}"}.""")
    if len(found.means):
        _show_means(study, found.means)
    study.remark(found)


def _show_means(study: Study, means: pd.DataFrame) -> None:
    low, high, margin = means["mean"].min(), means["mean"].max(), means.margin.max()
    level = (
        f"runs from {span(low, high, '.3f')}, depending on the river sample"
        if len(means) > 1
        else f"is {low:.3f}"
    )
    study.say(f"""Averaged over the slough samples, the highest λ {level}. The 95% margin of such an
        average is {"less than 0.001" if margin < 0.001 else f"at most {margin:.2g}"}. That
        overstates its precision: all the pairs in it share one river sample, whose sampling error
        is left out.""")


def show_catch_rates(study: Study, found: series.Direct) -> None:
    """Catch per effort by month, with one slope."""
    if (fit := found.trend) is None or (classic := found.classic) is None:
        return
    ax, rates = panels(height=3), found.table.assign(fitted=classic.fitted).query("catch_rate > 0")
    for month, rows in rates.sort_values("year", kind="stable").groupby("month", sort=False):
        (dots,) = ax.plot(rows.year, rows.catch_rate, "o", label=f" {month[:16]}")
        ax.plot(rows.year, rows.fitted, color=dots.get_color(), linewidth=1.3)
    ax.set(xlabel="Year", ylabel="CPUE", yscale="log")
    ax.legend(title="Month", loc="center left", bbox_to_anchor=(1, 0.5))
    caption = """Catch per unit effort (CPUE) by month, on a log scale. The lines are a regression
        with one level for each month and a common slope."""
    is_only_finding = study.data(_TABLE) is None and not study.is_own(*RATES)
    top = is_only_finding and not account.bars(study.readings)
    fig = study.figure("catch_rates", ax, caption, study.label("catch_rates"), top=top)
    study.say(f"""The common slope ({fig}) gives λ = {np.exp(fit.rate):.3f} (95% confidence interval
        {limits(np.exp(fit.limits), ".3f")}). An ordinary regression like that of Nelson et al.
        (2005) treats every month as independent, and gives {np.exp(classic.rate):.3f}
        ({limits(np.exp(classic.limits), ".3f")}). Both describe only the ages that the gear
        catches.""")
