"""Show what the tags and their lengths estimate."""

import numpy as np

from sturgeon_core.models.life_history import logistic
from sturgeon_core.report.chapters.fraser_assessment._tables import show_rows
from sturgeon_core.report.figures import GREY, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import cohorts, life_history
from sturgeon_core.wording import number, rounded, span, trend

_AGE = "Age from length (years)"


def show_growth(study: Study, found: life_history.Growth) -> None:
    """The curves from the gains of tagged fish."""
    if not found.fit:
        return
    fabens = found.fit.curve
    text = f"""Of the tagged fish, {len(found.points):,} were measured again after half a year or more.
        Fabens's method gives L∞ = {fabens.linf_cm:.0f} cm and k = {number(fabens.k, 2)} a year."""
    if other := found.regression:
        text += f" The regression gives {other.linf_cm:.0f} cm and {number(other.k, 2)} a year."
    study.say(text)


def show_lengths(study: Study, found: cohorts.Lengths) -> None:
    """The catch curve from lengths, and the vulnerability."""
    if (converted := found.converted) is None:
        return
    classes, line, curve, axes = (
        converted.classes,
        converted.curve,
        found.vulnerability,
        panels(2, height=3),
    )
    axes[0].plot(classes.age, classes.per_year, "o", color=GREY)
    axes[0].plot(classes.age, line.expected(classes.age))
    axes[0].set(xlabel=_AGE, ylabel="Fish per year of age", yscale="log")
    axes[0].set_ylim(classes.per_year.min() / 2)
    axes[1].plot(rising := converted.vulnerability.loc[: 1.3 * line.first_age], "o", color=GREY)
    axes[1].set(xlabel=_AGE, ylabel="Vulnerability")
    caption = """Left: the catch curve from lengths converted to ages, with a line fitted to the fully
        vulnerable fish. Right: vulnerability, as the ratio of each point to that line"""
    if curve is not None:
        axes[1].plot(rising.index, logistic(rising.index, curve.half, curve.spread))
        caption += ", with a fitted logistic curve"
    fig = study.figure("lengths", axes, f"{caption}.", study.label("tag_events"))
    text = f"""The slope of the catch curve ({fig}, left) gives an apparent total mortality of
        {line.z:.3f} a year, with a standard error of {number(line.z_se, 1)}."""
    if converted.too_long:
        text += f""" It leaves out {converted.too_long:,} fish too long for the growth curve to
            give an age."""
    if curve is not None:
        text += f"""

            Vulnerability reaches 50% at age {curve.half:.1f} ({fig}, right), and averages
            {curve["mean"]:.2f} over the sample. A year's growth raises that average by
            {curve["mean"] * curve.gain:.3f}, a relative gain of {curve.gain:.1%}."""
    study.say(text)


def show_pooled(study: Study, found: cohorts.Pooled) -> None:
    """The profile of Z, and abundance by year."""
    if (numbers := found.numbers) is None:
        study.remark(found)
        return
    yearly, axes = numbers.by_year.dropna(), panels(2, height=3)
    for per_year, fit in found.fits.items():
        grid = np.linspace(
            max(1.5 * fit.low - fit.z / 2, 0), max(1.5 * fit.high - fit.z / 2, 0.01), 40
        )
        label = {1: "Yearly", 12: "Monthly"}.get(per_year, f"{per_year} a year")
        axes[0].plot(grid, [np.exp(fit.profile(z)) for z in grid if fit.profile], label=label)
    axes[0].set(xlabel="Total mortality Z (per year)", ylabel="Relative likelihood", ylim=(0, 1.3))
    axes[0].legend(ncols=2, loc="upper center")
    axes[0].locator_params(axis="x", nbins=4)
    axes[1].errorbar(yearly.index, yearly.estimate, 1.96 * yearly.se, fmt="o-", label="Estimate")
    if (truth := study.truth("tag_events")) is not None:
        axes[1].plot(truth, "k:", label="Truth")
        axes[1].legend(loc="lower right")
    axes[1].set(
        xlabel="Year" if yearly.index.min() > 1000 else "Occasion",
        ylabel="Abundance (fish)",
        ylim=0,
    )
    caption = """The pooled mark-recapture model. Left: the likelihood profile of total mortality for each
        grouping of the captures in time. Right: estimated abundance, with 95% confidence intervals."""
    caption += " The dotted line is the true abundance in the simulation." * (truth is not None)
    fig = study.figure("tags", axes, caption, study.label("tag_events"))
    study.keep("tag_abundance", yearly.assign(recruits=numbers.recruits).reset_index(names="year"))
    text = f"""The peak of a likelihood profile is the estimate of Z, and its width shows the
        uncertainty ({fig}, left)."""
    if np.isfinite(change := cohorts.yearly_change(yearly.estimate)):
        text += f" By this model, abundance is {trend(1 + change)} ({fig}, right)."
    if np.isfinite(recruits := numbers.recruits.mean()):
        text += f" About {rounded(recruits)} recruits enter the catchable stock each year."
    study.say(f"{text} These estimates are for comparison only, and no result uses them.")
    study.remark(found)


def show_handling(study: Study, found: cohorts.Handling | None) -> None:
    """Repeated recaptures against those predicted."""
    if found is None:
        return
    repeats = found.repeats
    headers = "Recaptures, at least | Fish observed:,.0f | Fish predicted:,.0f"
    caption = f"""{study.label("tag_events") or "Your tags"}: fish recaptured repeatedly, against the
        number predicted if capture is harmless."""
    labels = {"Recaptures, at least": "Times recaptured, at least"}
    show_rows(study, "repeat_recaptures", repeats.reset_index(), headers, caption, labels)
    text = f"""{"More" if repeats.observed[2] >= repeats.predicted[2] else "Fewer"} fish were recaptured
        at least twice than the model predicts. The test is weak, because uneven effort makes repeat
        captures more common and could hide a loss."""
    if found.if_harsh:
        fit, fish = found.if_harsh
        text += f"""

            If 30% of fish died at tagging, estimated abundance would be {abs(fish):.0%}
            {"lower" if fish < 0 else "higher"}. """
        if abs(fit) < 2:
            text += """The log-likelihood would change by less than 2, so these data cannot detect
                such a loss."""
        else:
            text += f"""The model would fit {"better" if fit > 0 else "worse"}, by
                {number(abs(fit), 2)} log-likelihood units."""
    study.say(text)
    study.remark(found)


def show_movement(study: Study, moving: cohorts.Moving) -> None:
    """The matrix of movement."""
    if moving.markov:
        matrix = moving.markov.matrix.reset_index(names="To (rows), from (columns)")
        caption = f"""{study.label("tag_events") or "Your tags"}: the probability of moving between zones
            from one sampling occasion to the next, by the Markov model."""
        study.table("movement", matrix, caption, dict.fromkeys(matrix, ".3f"))
        staying = np.diag(moving.markov.matrix)
        study.say(f"""The diagonal gives the share of fish that stay where they are:
            {span(staying.min(), staying.max(), ".0%")}, depending on the zone. The more that stay,
            the longer tagged fish take to mix through the river.""")
    study.remark(moving)


def show_mortalities(study: Study, every: cohorts.Mortalities) -> None:
    """Z by each model."""
    if rows := [(name, fit.z, fit.low, fit.high) for name, fit in every.fits.items()]:
        caption = f"""{study.label("tag_events") or "Your tags"}: total mortality Z (per year) by each
            model, with 95% confidence limits."""
        study.rows("tag_mortality", rows, "Model | Z:.3f | Lower 95%:.3f | Upper 95%:.3f", caption)
        if len(rates := [fit.z for fit in every.fits.values()]) > 1:
            study.say(f"""The choice of model alone moves Z from {span(min(rates), max(rates), ".3f")} a
                year. A confidence interval from any one model leaves that uncertainty out.""")
    study.remark(every)
