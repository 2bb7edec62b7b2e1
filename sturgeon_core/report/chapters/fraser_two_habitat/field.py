"""Show the length samples, their fit, and the catch rates."""

import numpy as np
import pandas as pd

from sturgeon_core.estimate.length_converted import by_age_of_class
from sturgeon_core.report.figures import LENGTH, PALE, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import habitats, series
from sturgeon_core.wording import in_words, limits, span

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
    axes[0].set_ylabel("Fish for each year of age")
    caption = "Numbers by age from the peak on, for up to six samples of each habitat."
    study.figure("log_ages", axes, caption, study.label(_TABLE))
    if found.tests:
        caption = f"{study.label(_TABLE) or 'Your samples'}: do the lengths differ among samples?"
        study.rows("stability", found.tests, "Habitat | Test for | χ²:.1f | df | P:.3f", caption)
        study.say(f"""{"Some" if any(test[-1] < 0.05 for test in found.tests) else "No"} samples
            differ significantly. Passing is weak comfort: recruitment that changed steadily for
            decades also leaves lengths that look stable.""")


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
    study.figure(
        "fit",
        axes,
        f"The pooled samples, and the fit of variant {best.variant}.",
        study.label(_TABLE),
    )
    rows = [
        (name, fit.deviance, fit.aic - best.aic, *fit.bound) for name, fit in found.fits.items()
    ]
    headers = "Variant | Deviance:.1f | AIC difference:.1f | Highest λ:.3f | Lower 95%:.3f | Upper 95%:.3f"
    caption = f"{study.label(_TABLE) or 'Your samples'}: each variant, and the bound that it gives."
    study.rows("variants", rows, headers, caption)
    study.keep(
        "fitted_sums",
        pd.DataFrame({"estimate": best.values, "se": best.se}).reset_index(names="name"),
    )
    study.say(f"""Variant {best.variant} fits best, and bounds λ at **{best.bound.estimate:.3f}**.
        The highest bound of any variant is
        {max(f.bound.estimate for f in found.fits.values()):.2f}; how far the two differ shows how
        much rests on the shape assumed for mortality.""")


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
    axes[1].set(xlabel="Birth rate", ylabel="Highest λ", xscale="log")
    for ax in axes:
        benchmark(ax, 1)
    caption = """Left: the bound from each pair of samples, with its 95% interval. Right: the
        highest λ at each birth rate, with migration free."""
    study.figure("pairs", axes, caption, study.label(_TABLE))
    if means := [
        f"{mean:.3f} ± {margin:.2g}" for mean, margin in found.means[["mean", "margin"]].values
    ]:
        study.say(f"""Averaged over slough samples, the bound is {in_words(means)} for the river
            samples in turn. Such intervals leave out the river sample's own error, since every pair
            shares it. A single pair's interval is about ±
            {np.median(bounds.high - bounds.low) / 2:.3f}.""")
    if len(profile):
        study.say(f"""Over birth rates from
            {span(profile.birth_rate.min(), profile.birth_rate.max())} the deviance changes by
            {np.ptp(profile.deviance):.2f}, because migration can make up the difference. The
            lengths say nothing of the birth rate.""")
    study.remark(found)


def show_catch_rates(study: Study, found: series.Direct) -> None:
    """Catch per effort by month, with one slope."""
    if (fit := found.trend) is None or (classic := found.classic) is None:
        return
    ax, rates = panels(height=3), found.table.assign(fitted=classic.fitted).query("catch_rate > 0")
    for month, rows in rates.sort_values("year", kind="stable").groupby("month", sort=False):
        (dots,) = ax.plot(rows.year, rows.catch_rate, "o", label=f" {month[:16]}")
        ax.plot(rows.year, rows.fitted, color=dots.get_color(), linewidth=1.3)
    ax.set(xlabel="Year", ylabel="Catch per effort", yscale="log")
    ax.legend(title="Month", loc="center left", bbox_to_anchor=(1, 0.5))
    study.figure(
        "catch_rates",
        ax,
        "Catch per effort, with one slope for all months.",
        study.label("catch_rates"),
    )
    study.say(f"""The catch rates give λ = {np.exp(fit.rate):.3f}
        ({limits(np.exp(fit.limits), ".3f")}). The paper's regression, which takes each month as
        independent, gives {np.exp(classic.rate):.3f} ({limits(np.exp(classic.limits), ".3f")}).
        Both follow only the ages that the gear catches.""")
