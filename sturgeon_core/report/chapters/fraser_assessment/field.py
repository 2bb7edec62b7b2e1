"""Show what the tags and their lengths estimate."""

import numpy as np

from sturgeon_core.models.life_history import logistic
from sturgeon_core.report.figures import GREY, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import cohorts, life_history
from sturgeon_core.wording import in_words

_AGE = "Age from length (years)"


def show_growth(study: Study, found: life_history.Growth) -> None:
    """The curves from the gains of tagged fish."""
    if found.fit:
        curves = {"Fabens": found.fit.curve, "Regression": found.regression}
        words = in_words(
            f"L∞ {c.linf_cm:.0f} cm and k {c.k:.4f} ({n})" for n, c in curves.items() if c
        )
        study.say(f"The {len(found.points):,} fish at large for half a year or more give {words}.")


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
    axes[0].set(xlabel=_AGE, ylabel="Fish for each year of age", yscale="log")
    axes[0].set_ylim(classes.per_year.min() / 2)
    axes[1].plot(rising := converted.vulnerability.loc[: 1.3 * line.first_age], "o", color=GREY)
    axes[1].set(xlabel=_AGE, ylabel="Vulnerability")
    text = f"Apparent mortality is {line.z:.3f} (SE {line.z_se:.3f}). "
    if converted.too_long:
        text += f"{converted.too_long} fish are too long for the curve to age, and are not on it. "
    if curve is not None:
        axes[1].plot(rising.index, logistic(rising.index, curve.half, curve.spread))
        text += f"""Fish are half vulnerable at age {curve.half:.1f}. Mean vulnerability is
            {curve["mean"]:.2f}, and a year's growth raises it by {curve["mean"] * curve.gain:.3f},
            or {curve.gain:.1%} of itself."""
    caption = "The catch curve from lengths, and the vulnerability that it implies."
    study.figure("lengths", axes, caption, study.label("tag_events"))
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
    axes[0].set(xlabel="Total mortality Z", ylabel="Relative likelihood", ylim=(0, 1.3))
    axes[0].legend(ncols=2, loc="upper center")
    axes[0].locator_params(axis="x", nbins=4)
    axes[1].errorbar(yearly.index, yearly.estimate, 1.96 * yearly.se, fmt="o-", label="Estimate")
    if (truth := study.truth("tag_events")) is not None:
        axes[1].plot(truth, "k:", label="Truth")
        axes[1].legend(loc="lower right")
    axes[1].set(xlabel="Year" if yearly.index.min() > 1000 else "Occasion", ylabel="Fish", ylim=0)
    caption = (
        "The likelihood profile of Z with all zones pooled, and abundance with its 95% interval."
    )
    study.figure("tags", axes, caption, study.label("tag_events"))
    study.keep("tag_abundance", yearly.assign(recruits=numbers.recruits).reset_index(names="year"))
    study.say(f"""By this pooled model, which no result uses, abundance changes by
        {cohorts.yearly_change(yearly.estimate):+.1%} a year, and recruits average
        {numbers.recruits.mean():,.0f} a year.""")
    study.remark(found)


def show_handling(study: Study, found: cohorts.Handling | None) -> None:
    """Repeated recaptures against those predicted."""
    if found is None:
        return
    repeats, headers = found.repeats, "Recaptures, at least | Fish observed | Fish predicted"
    caption = f"{study.label('tag_events') or 'Your tags'}: repeated recaptures."
    study.rows("repeat_recaptures", repeats.round().astype(int).reset_index(), headers, caption)
    text = f"""There are {"more" if repeats.observed[2] >= repeats.predicted[2] else "fewer"} fish
        with two or more recaptures than predicted. Uneven effort also makes repeats more common,
        and could hide a loss."""
    if change := found.if_harsh:
        text += f""" If 30% died at tagging, the log-likelihood would change by {change[0]:+z.1f},
            and abundance by {change[1]:+.0%}. A change within 2 means that the tags cannot tell."""
    study.say(text)
    study.remark(found)


def show_movement(study: Study, moving: cohorts.Moving, every: cohorts.Mortalities) -> None:
    """Z by each model, and the matrix of movement."""
    whose = study.label("tag_events") or "Your tags"
    if rows := [(name, fit.z, fit.low, fit.high) for name, fit in every.fits.items()]:
        caption = f"{whose}: total mortality by each model. The decay check holds only if effort stayed level."
        study.rows("tag_mortality", rows, "Model | Z:.3f | Lower 95%:.3f | Upper 95%:.3f", caption)
    study.remark(moving)
    study.remark(every)
    if moving.markov:
        matrix = moving.markov.matrix.reset_index(names="To (rows), from (columns)")
        caption = f"{whose}: the chance of moving between zones in one occasion."
        study.table("movement", matrix, caption, dict.fromkeys(matrix, ".3f"))
