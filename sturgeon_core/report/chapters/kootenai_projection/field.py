"""Show what the tags and the sampled fish estimate."""

import numpy as np
import pandas as pd

from sturgeon_core.estimate import cjs, cjs_fit_tests
from sturgeon_core.models.life_history import spawning_share
from sturgeon_core.report.chapters.evidence import draw_abundance
from sturgeon_core.report.figures import COLOURS, GREEN, GREY, LENGTH, ORANGE, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import breeding, histories, life_history, year_classes
from sturgeon_core.studies.evidence.estimates import Evidence
from sturgeon_core.studies.evidence.tags import Tags
from sturgeon_core.wording import in_words, rough


def show_survival(study: Study, found: histories.Survival | None, models: list[cjs.CjsFit]) -> None:
    """The ranking of the models, the tests of fit, and the chosen model's estimates."""
    if found is None:
        return
    captures, whose = found.captures, study.label("tag_events") or "Your tags"
    study.say(f"""The survey has {len(captures.times)} sampling occasions. It tagged
        {captures.count.sum():,.0f} fish and made {captures.tallies.marked.sum():,.0f} recaptures.""")
    if found.chosen is None:
        return
    score = "QAICc" if found.c_hat > 1 else "AICc"
    headers = f"Model | Parameters | -2 ln L:,.1f | {score}:,.1f | Difference:,.1f | Weight:,.2f"
    caption = f"""{whose}: Cormack-Jolly-Seber models, from best to worst. φ is apparent survival and p is
        capture probability. A dot means a constant rate, "time" a rate for each occasion, and
        "period" a rate for each span of years."""
    study.rows("cjs_models", cjs.rank_models(models), headers, caption)
    headers = "Test | χ²:.1f | df | P:.3f | Question"
    caption = f"{whose}: goodness-of-fit tests. A small P value suggests that an assumption fails."
    study.rows("cjs_fit", found.tests.reset_index(), headers, caption)
    if np.isnan(p_value := found.tests.p["Total"]):
        study.say("The data are too sparse to test the fit.")
    else:
        widened = "Standard errors are multiplied by its square root."
        study.say(f"""The tests find {"a" if p_value < 0.05 else "no"} significant lack of fit.
            Overdispersion, ĉ, is {cjs_fit_tests.c_hat(found.tests):.2f}.
            {widened if found.c_hat > 1 else "It is not above 1, so standard errors are not inflated."}""")
    every = pd.concat({fit.design.name: fit.estimates for fit in models}, names=["model", "row"])
    study.keep("cjs_estimates", every.reset_index("model"))
    fit = found.fits[found.chosen]
    rows = fit.estimates[(fit.estimates.parameter == "survival") | (found.chosen[1] == "constant")]
    headers = (
        "Parameter | Applies to | Estimate:.3f | SE:.3f | Lower 95%:.3f | Upper 95%:.3f | Flag"
    )
    caption = f"""{whose}: yearly estimates from {fit.design.name}, the best of the models that give a
        single current survival rate."""
    study.rows("cjs_survival", rows, headers, caption)
    now = fit.latest("survival")
    study.say(f"""This model puts current apparent survival at {now.estimate:.1%} a year (95% interval
        {now.low:.1%} to {now.high:.1%}). It is shown for comparison, and the projection does not use it.""")


def show_abundance(study: Study, found: histories.Abundance | None, tags: Tags) -> None:
    """Abundance through time by each method, against the truth if the survey was simulated."""
    if found is None:
        return
    closed, curve, axes = found.closed, found.popan, panels(2, width_ratios=[3, 2])
    truth, name = study.truth("tag_events"), "with entries" if found.entries else "deaths only"
    draw_abundance(axes[0], tags)
    label = f"POPAN, {name}" * bool(len(curve))
    axes[0].plot(curve.time, curve.estimate, "--", color=GREY, linewidth=1.3, label=label)
    axes[0].plot(closed.time, closed.abundance, "o", color=ORANGE, label="Jolly-Seber, closed form")
    if truth is not None:
        axes[0].plot(truth.alive, "k:", label="Truth")
    axis = "Year" if closed.time[0] > 1000 else "Occasion"
    axes[0].set(xlabel=axis, ylabel="Abundance (fish)", yscale="log")
    axes[0].legend()
    axes[1].plot(closed.time, 100 * closed.recaptured / closed.caught, "o-", color=GREEN)
    axes[1].set(xlabel=axis, ylabel="Recaptures in the catch (%)", ylim=0)
    caption = """Left: abundance by each method, on a log scale. POPAN and the closed form
        include all sizes and origins."""
    caption += " Solid lines are the main estimates, with 95% confidence bands." * bool(
        tags.all_fish
    )
    caption += " Right: the share of each catch that was already tagged."
    fig = study.figure("abundance", axes, caption, study.label("tag_events"))
    study.keep("jolly_seber", closed)
    study.keep("popan", curve)
    text = f"""{fig} sets the estimates beside the share of recaptures in the catch. The fewer the
        recaptures, the less an estimate for that occasion can be trusted."""
    if len(firm := curve.dropna()):
        last = firm.iloc[-1]
        text += f""" POPAN ({name}) gives {rough(last.estimate)} fish at the last occasion that it can
            estimate (95% interval {rough(last.low)} to {rough(last.high)})."""
    study.say(text)
    flagged = closed[closed.flag != ""].groupby("flag").time
    if flags := [f"- {', '.join(f'{t:g}' for t in times)}: {flag}." for flag, times in flagged]:
        study.say(
            "\n\n".join(["The closed form is missing or unreliable on these occasions:", *flags])
        )


def show_catch_curves(study: Study, found: year_classes.CatchCurves) -> None:
    """Each period's ages and line, and the year classes."""
    study.remark(found)
    if not found.curves:
        return
    axes, label, rows = row(1 + (found.strength is not None), 3.4), study.label("fish_table"), []
    for (period, (numbers, fit)), colour in zip(found.curves.items(), COLOURS * 200, strict=False):
        seen = numbers[numbers > 0]
        limb = seen.index[seen.index >= fit.first_age]
        axes[0].plot(seen, "o", color=colour, markersize=3, alpha=0.6)
        axes[0].plot(limb, fit.expected(limb), color=colour, label=period)
        rows.append((period, fit.first_age, 1 - fit.survival, fit.survival_se, " ".join(fit.notes)))
    axes[0].set(xlabel="Age (years)", ylabel="Catch per year of age", yscale="log")
    axes[0].legend()
    caption = """Catch curves: the catch at age on a log scale, with a line fitted to each period from its
        most common age onward."""
    if (strength := found.strength) is not None:
        axes[1].bar(strength.index, strength, width=4.5, align="edge", color=GREY)
        axes[1].set(xlabel="Year class", ylabel="Relative year-class strength")
        study.keep("year_classes", strength.rename_axis("first_year").reset_index(name="strength"))
        caption += """ The right panel shows year-class strength in five-year groups, back-calculated from
            the first period at the adult mortality rate. The oldest groups rest on a few fish."""
    fig = study.figure("catch_curves", axes, caption, label)
    headers = "Period | From age:.0f | Yearly mortality:.3f | SE:.3f | Notes"
    caption = f"{label or 'Your fish'}: mortality from the catch curves."
    study.rows("catch_curves", rows, headers, caption)
    low, high = (f"{end(each[2] for each in rows):.1%}" for end in (min, max))
    rates = low if low == high else f"{low} to {high}"
    study.say(f"""The regression on the descending limb gives a total mortality of {rates} a year
        ({fig}). For comparison, the adult mortality in use is {study.parameters.adult_mortality:.1%}. Ages
        supply that rate only if the tags give none and the ages pass their checks, and then by the method
        named in the table of estimates.""")


def show_recruits(study: Study, found: year_classes.Recruits) -> None:
    """The wild age-1 recruits a year."""
    if (recruits := found.yearlings) is not None:
        recruits = recruits.round(1)
        study.say(f"""The juvenile surveys give {rough(recruits.estimate)} wild age-1 recruits a year
            (95% interval {rough(recruits.low)} to {rough(recruits.high)}).""")


def show_life_history(
    study: Study,
    known: Evidence,
    condition: life_history.Condition,
    maturation: breeding.Maturation,
) -> None:
    """A panel and some rows for each curve that could be fitted."""
    weight, growth = (
        known.weight,
        known.growth if "age" in known.growth.points else life_history.Growth(),
    )
    if not (count := sum(each.fit is not None for each in (growth, weight, maturation))):
        return
    axes, rows, label = row(count), [], study.label("fish_table")
    free, parts = iter(axes), {}
    if growth.fit:
        ax, fish = next(free), growth.points
        grid = np.linspace(fish.age.min(), fish.age.max())
        ax.plot(fish.age[:3000], fish.length_cm[:3000], ".", color=GREY, alpha=0.25)
        ax.plot(grid, growth.fit.curve.length(grid))
        ax.set(xlabel="Age (years)", ylabel=LENGTH)
        parts["growth"] = "Length at age, with the fitted von Bertalanffy curve."
        rows += growth.fit.estimates.values.tolist()
    if weight.fit:
        ax = next(free)
        rows += [
            ["Weight a", weight.fit.curve.a, np.nan],
            ["Weight b", weight.fit.curve.b, weight.fit.b_se],
        ]
        if periods := condition.by_period:
            ax.boxplot(
                list(periods.values()), tick_labels=list(periods), showfliers=False, widths=0.5
            )
        ax.set(ylabel="Relative weight (%)")
        parts["condition"] = "Relative weight by period: boxes show the median and quartiles."
    if maturation.fit is not None:
        ax, seen = next(free), maturation.observed
        grid = np.linspace(seen.index[0], seen.index[-1])
        ax.scatter(seen.index, seen.share, 8 + 100 * seen.females / seen.females.max(), GREY)
        ax.plot(grid, spawning_share(grid, *maturation.fit.estimate))
        ax.set(xlabel=LENGTH, ylabel="Share of females spawning")
        parts["maturation"] = """The share of females that spawn in a year, with the fitted curve;
            larger points stand for more females."""
        names = ["Length at maturity (cm)", "SD of length at maturity (cm)", "Odds of spawning"]
        rows += maturation.fit.set_axis(names).reset_index().values.tolist()
    fig = study.figure("life_history", axes, " ".join(parts.values()), label)
    study.say(f"{fig} shows the fits for {in_words(parts)}, and the table gives their parameters.")
    if (truth := study.truth("fish_table")) is not None:
        rows = [[*each, true] for each, true in zip(rows, truth, strict=False)]
    headers = "Parameter | Estimate | SE" + " | Truth" * (truth is not None)
    caption = f"{label or 'Your fish'}: life-history parameters and their standard errors (SE)."
    study.rows("life_history", rows, headers, caption)
    if truth is not None:
        missed = in_words(name for name, value, se, true in rows if abs(value - true) > 2 * se)
        study.say(f"Estimates more than two standard errors from their true value: {missed}.")
    study.remark(condition)
    if len(condition.by_period) > 1:
        before, *_, after = condition.by_period.values()
        p_value = "< 0.001" if condition.p_value < 0.001 else f"= {condition.p_value:.2g}"
        study.say(f"""Mean relative weight was {before.mean():.0f}% in the first period and
            {after.mean():.0f}% in the last (Wilcoxon test, P {p_value}).""")
