"""Show the surveys' trend, and the line through many populations."""

import math

import numpy as np
import pandas as pd

from sturgeon_core.inputs.text import listed
from sturgeon_core.report import display
from sturgeon_core.report.chapters._unreached import shown_if
from sturgeon_core.report.chapters.minimum_viable_population import _sections
from sturgeon_core.report.figures import BLUE, GREY, RED, band, benchmark, panels
from sturgeon_core.report.markup import escape
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence.series import Direct
from sturgeon_core.studies.minimum_viable_population import regression
from sturgeon_core.wording import limits, rough, rounded


def show_trend(study: Study, found: Direct) -> None:
    """The estimates and their trend."""
    if (fit := found.trend) is None:
        return
    ax, fish = panels(height=2.8), found.table
    errors = [fish.abundance - fish.lower, fish.upper - fish.abundance]
    ax.errorbar(fish.year, fish.abundance, errors, fmt="o", color=GREY, linewidth=1)
    ax.plot(fish.year, fit.fitted)
    ax.set(xlabel="Year", ylabel="Abundance (fish)", ylim=0)
    caption = """Abundance estimates (dots) with their 95% confidence intervals, and the fitted
        exponential trend (line)."""
    top = _sections.opens_with(study, "trend")
    fig = study.figure("trend", ax, caption, study.label("survey_series"), top=top)
    study.say(f"""The fitted line ({fig}) has an instantaneous rate of change of {fit.rate:.3f} a year
        (95% confidence interval {limits(fit.limits, ".3f")}). The trend is
        {"not" * (fit.p_value >= 0.05)} significant at the 5% level. The errors have an
        autocorrelation of {fit.autocorrelation:.2f}. {" ".join(fit.notes)}""")
    if classic := found.classic:
        study.say(f"""For comparison, the Poisson regression of Jager et al. (2010) gives
            {classic.rate:.3f} ({limits(classic.limits, ".3f")}).""")


def show_recruitment(study: Study, found: regression.Recruitment) -> None:
    """The populations and their line, under the answer; and here what went into it."""
    study.keep("populations", found.points)
    if not _sections.shows_regression(study):
        return
    p, points, line, mvp = study.parameters, found.points, found.line, found.mvp
    ax = panels(height=3.8)
    ax.plot(points.abundance, points.percent_small, "o", color=GREY, label="Populations")
    if line:
        shown = [
            *points.abundance,
            *filter(None, [p.abundance_estimate, min(mvp or 0, 100 * points.abundance.max())]),
        ]
        middle, low, high = found.curve(
            line, sizes := np.geomspace(min(shown), 1.5 * max(shown), 100)
        )
        ax.plot(sizes, middle, color=BLUE, label=f"{p.quantile:g} quantile regression")
        band(
            ax,
            sizes,
            low,
            high,
            0.12,
            color=BLUE,
            label="95% confidence band" * (not np.isnan(low).all()),
        )
        if mvp and sizes[0] <= mvp <= sizes[-1]:
            ax.plot([mvp] * 2, [-3, p.healthy_percent_small], ":", color=BLUE, label="MVP")
    if p.abundance_estimate and p.percent_small is not None:
        ax.plot(
            p.abundance_estimate,
            p.percent_small,
            "*",
            color=RED,
            markersize=15,
            label=f" {p.river[:30]}",
        )
    elif p.abundance_estimate:
        ax.axvline(p.abundance_estimate, color=RED, label=f" {p.river[:30]}")
    benchmark(ax, p.healthy_percent_small, "healthy")
    ax.set(
        xlabel="Abundance (fish)",
        ylabel="Small fish (% of the population)",
        xscale="log",
        ylim=(-3, 100),
    )
    ax.legend(loc="upper left", ncols=2)
    whose = (
        "your table" if study.was_given("population_table") else "Table 1 of Jager et al. (2010)"
    )
    caption = f"""The percentage of small fish, an index of recruitment, against abundance for the
        populations in {whose}. The minimum viable population (MVP) is the abundance at which a
        quantile regression along their upper edge reaches the healthy level (dashed)."""
    top = bool(mvp) and _sections.opens_with(study, "recruitment")
    fig = study.figure("recruitment", ax, caption, top=top)
    table = found.populations
    text = f"The regression uses {len(points)} populations from the {len(table)} rows of {whose}."
    if len(lacking := table.population[table.abundance.isna() | table.percent_small.isna()]):
        text += f""" These lack an abundance or a percentage of small fish, and are left out:
            {escape(listed(lacking))}."""
    if p.added_percent:
        text += f""" The logit of 0% is infinite, so {p.added_percent:g} percentage points are added
            to every value."""
    elif extremes := points.percent_small.round(9).isin([0, 100]).sum():
        text += f""" Values of exactly 0% or 100% have an infinite logit. The {extremes} found here are
            moved inward by {p.zero_percent:g} percentage points."""
    if line:
        text += f"""\n\nThe fitted line ({fig}) has an intercept of {line.intercept:.3g} and a slope
            of {line.slope:.3g}. {"It gives no MVP." * (mvp is None)}"""
    else:
        text += f"\n\nNo line can be fitted to these populations ({fig})."
    if mvp:
        text += f"""It reaches the healthy level of {p.healthy_percent_small:g}% at about
            **{rough(mvp)} fish**, which is the MVP. Of these populations,
            {(points.abundance > round(mvp, 3)).sum()} are larger than that."""
    study.say(text)


@shown_if(lambda study: study.is_source_river or study.was_given("population_table"))
def show_slopes(study: Study, found: regression.Slopes) -> None:
    """The tests of each slope, and the line through the trends."""
    study.remark(found)
    if len(found.tests):
        _show_tests(study, found.tests)
    if line := found.by_trend:
        crossing = (
            "It gives no MVP."
            if np.isnan(found.zero_growth)
            else f"""It crosses zero growth at about {rounded(found.zero_growth)} fish, but Jager et
                al. (2010) judged ten trends too few to give an MVP."""
        )
        study.say(f"""A second regression uses the trends of {len(line.x)} populations as the index of
            health. It has an intercept of {line.intercept:.3g} and a slope of {line.slope:.3g}.
            {crossing}""")


def _show_tests(study: Study, tests: pd.DataFrame) -> None:
    saved = "Line|Sparsity|Wald χ²|Its P|Likelihood ratio|Its P |Lower bound of MVP"
    study.keep("slope_tests", tests.set_axis(saved.split("|"), axis=1))
    p_values = {
        name: tests[name].map(lambda p: "< 0.001" if p < 0.001 else f"{p:.3f}", na_action="ignore")
        for name in ("wald_p", "ratio_p")
    }
    headers = "Index|Sparsity|Wald χ²|Wald P|LR χ²|LR P|Lower bound of MVP"
    caption = """Wald and likelihood-ratio (LR) tests of a zero slope, for each index of health. The
        lower bound is the abundance at which the upper 95% confidence limit reaches the healthy level.
        A dash means that the method gives no value."""
    shown = tests.assign(**p_values, lower=tests.lower.round()).set_axis(headers.split("|"), axis=1)
    display.table(shown, caption, {"Wald χ²": ".2f", "LR χ²": ".2f", "Lower bound of MVP": "rough"})
    recruitment = tests[tests.line == "Recruitment"][["wald_p", "ratio_p"]]
    if total := recruitment.count().sum():
        passed = (recruitment < 0.05).sum().sum()
        doubt = "The evidence therefore depends on the method chosen." * int(0 < passed < total)
        study.say(f"""For recruitment, the slope differs significantly from zero (P < 0.05) in {passed}
            of the {total} tests. {doubt}""")


@shown_if(_sections.shows_regression)
def show_firmness(
    study: Study, changes: pd.Series | None, found: regression.Resampled | None
) -> None:
    """The MVP by quantile, after small changes, and over the resamples."""
    if changes is None or found is None:
        return
    lines, quantile, axes = found.lines, study.parameters.quantile, panels(2, height=3)
    study.keep("quantile_process", lines)
    axes[0].stairs(lines.slope, [*lines["from"], lines.to.iloc[-1]], baseline=None, linewidth=2)
    axes[0].set(xlabel="Quantile", ylabel="Slope of the regression")
    upper = lines[lines.to > min(0.75, quantile - 0.1)]
    axes[1].hlines(upper.mvp, upper["from"], upper.to, linewidth=2.5)
    axes[1].plot(quantile, changes.iloc[0], "ko")
    axes[1].set(xlabel="Quantile", ylabel="MVP (fish)", yscale="log")
    caption = """How the choice of quantile affects the regression. Left: its slope at each quantile.
        Right: the MVP at the upper quantiles, on a log scale, with a dot for the quantile used."""
    fig = study.figure("quantile_process", axes, caption)
    study.say(f"""The MVP changes in steps as the quantile moves, because the line jumps from one pair
        of populations to another ({fig}).""")
    caption = """The MVP after one small change to the analysis, including the removal of each of the
        three most influential populations. A dash means that there is no MVP."""
    study.rows("fragility", changes.items(), "Change | MVP:rough", caption)
    (low, high), sizes = found.limits, found.sizes
    lower = f"a lower limit of {rounded(low, math.floor)} fish" if low else "no lower limit"
    upper_limit = (
        f"an upper limit of {rounded(high, math.ceil)} fish"
        if np.isfinite(high)
        else "no upper limit"
    )
    study.say(f"""We drew {len(sizes):,} bootstrap samples. In {(sizes == 0).mean():.0%} of them there
        is no MVP, because the line is already healthy at the smallest abundance. In
        {np.isinf(sizes).mean():.0%} there is none because the line never rises to the healthy level.
        The 95% confidence interval has {lower} and {upper_limit}.""")
