"""Show the surveys' trend, and the line through many populations."""

import numpy as np
import pandas as pd

from sturgeon_core.inputs.text import listed
from sturgeon_core.report.figures import BLUE, GREY, RED, band, benchmark, panels
from sturgeon_core.report.markup import escape
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence.series import Direct
from sturgeon_core.studies.minimum_viable_population import regression
from sturgeon_core.wording import limits


def show_trend(study: Study, found: Direct) -> None:
    """The estimates and their trend."""
    if (fit := found.trend) is None:
        return
    ax, fish = panels(height=2.8), found.table
    errors = [fish.abundance - fish.lower, fish.upper - fish.abundance]
    ax.errorbar(fish.year, fish.abundance, errors, fmt="o", color=GREY, linewidth=1)
    ax.plot(fish.year, fit.fitted)
    ax.set(xlabel="Year", ylabel="Fish", ylim=0)
    caption = "Abundance estimates with their 95% limits, and the fitted trend."
    study.figure("trend", ax, caption, study.label("survey_series"))
    study.say(f"""The rate is {fit.rate:.3f} ({limits(fit.limits, ".3f")}), with an
        autocorrelation of {fit.autocorrelation:.2f}. The trend is {"not" * (fit.p_value >= 0.05)}
        significant. {" ".join(fit.notes)}""")
    if classic := found.classic:
        study.say(
            f"The paper's Poisson regression gives {classic.rate:.3f} ({limits(classic.limits, '.3f')})."
        )


def show_recruitment(study: Study, found: regression.Recruitment) -> None:
    """The populations and their line, under the answer; and here what went into it."""
    p, points, line, mvp, ax = (
        study.parameters,
        found.points,
        found.line,
        found.mvp,
        panels(height=3.8),
    )
    ax.plot(points.abundance, points.percent_small, "o", color=GREY, label="Populations")
    if line:
        shown = [
            *points.abundance,
            *filter(None, [p.abundance_estimate, min(mvp or 0, 100 * points.abundance.max())]),
        ]
        middle, low, high = found.curve(
            line, sizes := np.geomspace(min(shown), 1.5 * max(shown), 100)
        )
        ax.plot(sizes, middle, color=BLUE, label=f"Quantile {p.quantile:g}")
        band(
            ax, sizes, low, high, 0.12, color=BLUE, label="Its 95% band" * (not np.isnan(low).all())
        )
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
    ax.set(xlabel="Abundance (fish)", ylabel="Small fish (%)", xscale="log", ylim=(-3, 100))
    ax.legend(loc="upper left", ncols=2)
    whose = (
        "your table" if study.was_given("population_table") else "Table 1 of Jager et al. (2010)"
    )
    caption = f"""The share of small fish against abundance in the populations of {whose}, with the
        line along their upper edge."""
    study.figure("recruitment", ax, caption, top=True)
    study.keep("populations", points)
    table = found.populations
    text = f"The regression has {len(points)} populations from the {len(table)} rows of {whose}."
    if len(lacking := table.population[table.abundance.isna() | table.percent_small.isna()]):
        text += f" Left out for lack of a value: {escape(listed(lacking))}."
    if p.added_percent:
        text += f" Every share is raised by {p.added_percent:g} points, so that 0% has a logit."
    elif extremes := points.percent_small.round(9).isin([0, 100]).sum():
        text += f" {extremes} shares of exactly 0 or 100% are moved inward by {p.zero_percent:g} points."
    if line:
        text += f"\n\nThe line has intercept {line.intercept:.5f} and slope {line.slope:.5f}. "
        text += "It gives no viable size." * (mvp is None)
    if mvp:
        text += f"""It reaches {p.healthy_percent_small:g}% at **{mvp:,.0f} fish**, and
            {(points.abundance > round(mvp, 3)).sum()} of these populations are larger."""
    study.say(text)


def show_slopes(study: Study, found: regression.Slopes) -> None:
    """The tests of each slope, and the line through the trends."""
    study.remark(found)
    if len(found.tests):
        headers = "Line | Sparsity | Wald χ²:.2f | Its P:.3f | Likelihood ratio:.2f | Its P :.3f"
        caption = """Tests of a zero slope, and the size at which the band's upper edge reaches
            health. A dash means that the method gives no value."""
        study.rows("slope_tests", found.tests, f"{headers} | Lower bound of MVP:,.0f", caption)
    if line := found.by_trend:
        zero = f"""It passes zero growth at {found.zero_growth:,.0f} fish, but Jager et al. judged
            ten trends too few to give an MVP."""
        study.say(f"""The line through {len(line.x)} trends has intercept {line.intercept:.5f} and
            slope {line.slope:.5f}.
            {"It gives no viable size." if np.isnan(found.zero_growth) else zero}""")


def show_firmness(
    study: Study, changes: pd.Series | None, found: regression.Resampled | None
) -> None:
    """The MVP by quantile, after small changes, and over the resamples."""
    if changes is None or found is None:
        return
    lines, quantile, axes = found.lines, study.parameters.quantile, panels(2, height=3)
    study.keep("quantile_process", lines)
    axes[0].stairs(lines.slope, [*lines["from"], lines.to.iloc[-1]], baseline=None, linewidth=2)
    axes[0].set(xlabel="Quantile", ylabel="Slope")
    upper = lines[lines.to > min(0.75, quantile - 0.1)]
    axes[1].hlines(upper.mvp, upper["from"], upper.to, linewidth=2.5)
    axes[1].plot(quantile, changes.iloc[0], "ko")
    axes[1].set(xlabel="Quantile", ylabel="MVP (fish)", yscale="log")
    caption = "The slope at every quantile, and the MVP at the upper ones. The dot is the estimate."
    study.figure("quantile_process", axes, caption)
    caption = """The MVP after one small change, with the three populations that matter most. A dash
        means no MVP."""
    study.rows("fragility", changes.items(), "Change | MVP:,.0f", caption)
    (low, high), sizes = found.limits, found.sizes
    study.say(f"""Of {len(sizes):,} resamples, {(sizes == 0).mean():.0%} give no MVP because the
        line is healthy at the smallest size, and {np.isinf(sizes).mean():.0%} because it never
        rises to health. The 95% interval runs from
        {f"{low:,.0f} fish" if low else "no lower limit"} to
        {f"{high:,.0f} fish" if np.isfinite(high) else "no upper limit"}.""")
