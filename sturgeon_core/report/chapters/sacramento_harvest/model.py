"""Show the Leslie model under each harvest rule."""

import numpy as np
import pandas as pd

from sturgeon_core.report import display
from sturgeon_core.report.figures import GREY, band, benchmark, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.headline import marked
from sturgeon_core.studies.sacramento_harvest import firmness
from sturgeon_core.studies.sacramento_harvest import harvest as steps
from sturgeon_core.wording import in_words, rough, span

_STAMPS = {
    "rebuilt": "Rebuilt growth and starting ages",
    "borrowed": "Starting ages borrowed from the Sacramento",
}
_LAMBDA = "Population growth rate λ"
_DRAWN = {"fixed": "Rates drawn once", "annual": "Rates drawn each year"}
_CHECKED_BY = {
    "growth_k": "growth curve",
    "oldest_age_seen": "maximum age",
    "water_temperature_c": "water temperature",
}
_QUANTITIES = {
    "exploitation": "Exploitation rate",
    "observed_survival": "Annual survival",
    "natural_mortality": "Natural mortality",
    "spr": "Spawning potential ratio",
    "lambda_g": _LAMBDA,
}


def _rule(study: Study) -> str:
    return "the baseline rule" if study.is_source else "the rule being tested"


def _interpretation(reading: str) -> str:
    """The label for one of the columns of `firmness.readings`."""
    environment, counted = reading.split(", ")
    return f"{_DRAWN[environment]}, {counted}"


def _stamp(study: Study) -> str:
    if study.origin("egg_survival") == "borrowed":
        return "A scenario, with borrowed egg survival"
    return _STAMPS.get(study.origin("start_abundance") or "", "")


def _named(slot: steps.Slot) -> str:
    return f"{slot[0]:g}-{slot[1]:g}"


def show_mortality(study: Study, found: steps.Mortality) -> None:
    """Natural mortality against the estimates from life history."""
    used = f"The projection uses a natural mortality M of **{found.natural:.3f}**"
    if study.was_given("natural_mortality"):
        study.say(f"{used}, as you gave it.")
    else:
        lent_split = " (borrowed)" * (not study.is_own("natural_mortality", "observed_survival"))
        study.say(f"""Total mortality Z is {found.total:.3f}{marked(study, "observed_survival")}, of
            which fishing mortality F is {found.fishing:.3f}. {used}{lent_split}.""")
    caption = "Natural mortality predicted from life history."
    if lent := [words for n, words in _CHECKED_BY.items() if study.origin(n) == "borrowed"]:
        caption += f" The {in_words(lent)} {'are' if lent[1:] else 'is'} borrowed."
    study.rows("natural_mortality", found.checks.items(), "Estimator | M:.3f", caption)
    study.say(f"""These four estimators average {found.checks.mean():.3f}. The two that rest on maximum
        age tend to be too high in a fished stock, because fishing removes the oldest fish.""")


def show_spawning(study: Study, model: steps.Stock, found: steps.Spawning) -> None:
    """The spawning potential ratio by exploitation and slot. For another river it is under the answer."""
    p, ax, ratios = (
        study.parameters,
        panels(),
        found.by_rule.set_axis(list(map(_named, model.slots)), axis=1),
    )
    ax.plot(100 * ratios.index, 100 * ratios, label=list(ratios))
    ax.plot(100 * p.exploitation, 100 * model.spr(), "ko", label=_rule(study).capitalize())
    ax.set(xlabel="Exploitation (%)", ylabel="Spawning potential ratio (%)", ylim=(0, 103))
    ax.legend(title="Slot (cm)", loc="lower left")
    caption = f"""The spawning potential ratio, or lifetime egg production as a percentage of its
        unfished level, against the exploitation rate. Each line is a harvest slot, and the point
        marks {_rule(study)}."""
    label = "Rebuilt growth" * (study.origin("growth_k") == "rebuilt")
    fig = study.figure("spr", ax, caption, label, top=not study.is_source)
    study.keep("spr", ratios.reset_index(names="exploitation"))
    others = (
        f"At {rate:.0%} exploitation it would be {model.spr(rate):.0%}."
        for rate in (0.05, 0.2)
        if rate != p.exploitation
    )
    study.say(f"""In the {_named(model.slot)} cm slot, {p.exploitation:.1%} exploitation gives an SPR
        of **{model.spr():.0%}**{study.if_source(f" ({fig})")}. {" ".join(others)}

        The model counts whole ages, so a slot can gain or lose an age class through rounding. Small
        differences in SPR between slots are therefore no basis for choosing one.""")


def show_rules(study: Study, model: steps.Stock, rules: steps.Rules) -> None:
    """λ against exploitation under each slot, and what the start contributes."""
    p, grid, axes = study.parameters, rules.grid, row(len(model.slots), 3.4, sharey=True)
    study.keep("grid", grid.round(5))
    for ax, slot in zip(axes, model.slots, strict=True):
        curve = rules.curve(model, slot)
        band(ax, 100 * curve.index, curve.low, curve.high, 0.12, color=GREY)
        for share in grid.spawning_fraction.unique():
            rates = rules.curve(model, slot, spawning_fraction=share).lambda_g
            ax.plot(100 * curve.index, rates, label=f"{share:.0%}")
        benchmark(ax, 1)
        ax.set(xlabel="Exploitation (%)", title=f"{_named(slot)} cm")
    axes[0].set_ylabel(_LAMBDA)
    axes[-1].legend(title="Spawning\nfraction", loc="center left", bbox_to_anchor=(1, 0.5))
    caption = f"""The population growth rate over {p.projection_years} years against the exploitation
        rate, with a panel for each slot. Each line is a spawning fraction, the share of mature
        females that spawn in a year. The band holds 95% of replicates at {p.spawning_fraction:.0%}
        spawning, and the dashed line marks replacement."""
    fig = study.figure("grid", axes, caption, _stamp(study))
    eggs = (
        "The first year's eggs are those that the starting females lay at each spawning fraction."
    )
    if 0 in model.females:
        eggs = """Every line starts from the same number of eggs, so a higher spawning fraction raises
            only the later egg counts. Most of the gap between the lines comes from that convention,
            and not from a difference in the number of fish."""
    study.say(
        f"""The population replaces itself where a line is at or above λ = 1 ({fig}). {eggs}"""
    )
    oldest = model.fishery.ages[-1]
    rows = [
        (
            _named(slot),
            f"{ages[0]}-{ages[-1]}{'+' * (oldest in ages)}" if len(ages) else "none",
            *rest,
        )
        for slot, ages, *rest in rules.by_slot
    ]
    risk, even = "Chance of decline", "Exploitation at λ = 1"
    study.keep("slots", slots := pd.DataFrame(rows, columns=["Slot (cm)", "Ages", "λ", risk, even]))
    caption = f"""Each slot at {p.exploitation:.1%} exploitation, and the exploitation rate at which
        the population would replace itself."""
    caption += " A dash means that λ does not cross 1 at any rate tried." * slots[even].hasnans
    headers = {"Ages": "Ages fished", risk: "Replicates that decline"}
    formats = {"λ": ".3f", headers[risk]: ".0%", even: ".1%"}
    display.table(slots.rename(columns=headers), caption, formats)
    horizons = pd.DataFrame(
        [
            (n, *rules.curve(model, years=n).lambda_g[[p.exploitation, 0]])
            for n in grid.years.unique()
        ],
        columns=["Years projected", f"λ under {_rule(study)}", "λ with no fishing"],
    )
    caption = "The population growth rate also depends on the length of the projection."
    display.table(horizons, caption, dict.fromkeys(horizons.columns[1:], ".3f"))


def show_fish(study: Study, found: steps.Fish) -> None:
    """Fish through the years under each environment."""
    paths, axes = found.paths, panels(2, sharey=True)
    years = np.arange(paths["annual"].shape[1]) + (study.parameters.forecast_years is None)
    for ax, (name, (low, middle, high)) in zip(axes, paths.items(), strict=True):
        band(ax, years, 100 * low, 100 * high, 0.2)
        ax.plot(years, 100 * middle)
        benchmark(ax, 100)
        ax.set(xlabel="Year of the projection", yscale="log", title=_DRAWN[name])
    axes[0].set_ylabel("Abundance (% of the start)")
    caption = f"""Projected abundance of fish aged 1 and older under {_rule(study)}, on a log scale.
        The line is the median, the band holds 95% of replicates, and the dashed line is the starting
        abundance."""
    fig = study.figure("abundance", axes, caption, _stamp(study))
    yearly, once = (rough(round(100 * paths[name][1, -1])) for name in ("annual", "fixed"))
    study.say(f"""With rates drawn each year, median abundance after {found.years} years is {yearly}% of
        its starting level ({fig}). With rates drawn once, it is {once}%.""")
    if study.origin("start_abundance") == "estimated":
        study.say("""The projection starts from the age composition of your catch, after any correction
            for selectivity. Ages too young to be caught are extrapolated along a straight line through
            the others, and never fall below zero.""")
    if not study.is_own("egg_survival"):
        study.admonish("""Egg survival is borrowed, so these projections and the growth rates below are
            scenarios. They are not this river's trend.""")


def show_elasticities(study: Study, found: steps.Elasticities) -> None:
    """Elasticities by stage."""
    study.keep("elasticities_by_age", found.by_age.reset_index())
    caption = "Elasticities of the long-run λ, summed by life stage."
    study.rows("elasticities", found.summed.items(), "Rate | Summed elasticity:.2f", caption)
    most = max(found.summed, key=lambda rate: round(found.summed[rate], 6))
    rate = most.lower().replace(", ages", " at ages").replace(",", "")
    study.say(f"The long-run growth rate is most sensitive to {rate}.")


def show_readings(study: Study, model: steps.Stock, found: firmness.Rankings) -> None:
    """Each reading's curve and its verdicts. For the published study the curves are under the answer."""
    p, ax, verdicts = study.parameters, panels(height=4.2), found.verdicts
    for name, rates in found.curves.items():
        is_used = name == f"{p.environment}, counting eggs"
        line, width = "-." if str(name).startswith("annual") else "-", 3.5 if is_used else 1.6
        ax.plot(100 * rates.index, rates, line, label=_interpretation(str(name)), linewidth=width)
    benchmark(ax, 1)
    ax.axvline(100 * p.exploitation, color=GREY, linewidth=0.8)
    ax.set(xlabel="Exploitation (%)", ylabel=_LAMBDA)
    ax.figure.legend(loc="outside lower center", ncols=2)
    caption = f"""The population growth rate against the exploitation rate in the
        {_named(model.slot)} cm slot, under several interpretations of the same model. They differ in
        how often the vital rates are drawn at random, and in how eggs are counted. The thick line
        is the one that we report. The vertical line marks {_rule(study)}, and the horizontal line
        marks replacement."""
    fig = study.figure("readings", ax, caption, _stamp(study), top=study.is_source)
    best, low, high = verdicts.slot.map(_named), verdicts.rate.min(), verdicts.rate.max()
    study.say(f"""Under {_rule(study)}, these interpretations give λ from {span(low, high, ".2f")}
        ({fig}). Whether the modelled population rises or falls therefore
        {"**depends**" if low < 1 < high else "does not depend"} on the interpretation.""")
    formats = {"Reading": "", "λ": ".3f", "Egg survival at λ = 1": ".2g"}
    formats |= {"Best slot (cm)": "", "Rank correlation": ".2f"}
    study.keep("readings", table := verdicts.assign(slot=best).set_axis(list(formats), axis=1))
    caption = f"""Each interpretation under {_rule(study)}. The last column compares its ranking of
        {len(model.slots) * len(model.harvests)} harvest rules with the ranking that we report."""
    caption += " A dash means that λ does not cross 1 at any egg survival tried." * (
        verdicts.needed.hasnans
    )
    table = table.assign(Reading=table.Reading.map(_interpretation))
    display.table(table.rename(columns={"Reading": "Interpretation"}), caption, formats)
    always = f"The {best[0]} cm slot gives the highest λ in all of them."
    whence = "" if study.was_given("egg_survival") else ", a value measured in lake sturgeon"
    study.say(f"""The third column is the egg survival that the population would need to replace itself.
        The model uses {p.egg_survival:g}{whence}.

        A lower exploitation rate raises λ under every interpretation. Their rankings of the harvest
        rules have correlations of {verdicts.agreement.min():.2f} or more with ours.
        {always if best.nunique() == 1 else "But the best slot changes with the interpretation."}""")


def show_sampling_error(study: Study, found: firmness.SamplingError | None) -> None:
    """The limits that the estimates' errors give."""
    if found is None:
        return
    study.keep("bootstrap_samples", found.samples)
    if len(found.limits):
        table = found.limits.set_axis(["Estimate", "Lower 95%", "Upper 95%"], axis=1)
        saved = table.rename(index="`{}`".format).reset_index(names="Quantity")
        study.keep("bootstrap", saved)
        caption = f"""{study.label("fish_table") or "Your data"}: estimates and 95% confidence limits
            from {len(found.samples)} bootstrap draws."""
        display.table(table.rename(index=_QUANTITIES).reset_index(names="Quantity"), caption)
    study.remark(found)
