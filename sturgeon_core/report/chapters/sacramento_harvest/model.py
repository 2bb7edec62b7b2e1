"""Show the Leslie model under each harvest rule."""

import numpy as np

from sturgeon_core.report.figures import GREY, band, benchmark, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.sacramento_harvest import firmness
from sturgeon_core.studies.sacramento_harvest import harvest as steps
from sturgeon_core.wording import in_words, span

_STAMPS = {
    "rebuilt": "Rebuilt growth and starting ages",
    "borrowed": "Starting ages borrowed from the Sacramento",
}


def _rule(study: Study) -> str:
    return "the present rule" if study.is_source else "the rule tried"


def _stamp(study: Study) -> str:
    if study.origin("egg_survival") == "borrowed":
        return "A scenario, with borrowed egg survival"
    return _STAMPS.get(study.origin("start_abundance") or "", "")


def _named(slot: steps.Slot) -> str:
    return f"{slot[0]:g}-{slot[1]:g}"


def show_mortality(study: Study, found: steps.Mortality) -> None:
    """Natural mortality against the estimates from life history."""
    caption, mean = "Natural mortality from life history.", found.checks.mean()
    study.rows("natural_mortality", found.checks.items(), "Estimator | M:.3f", caption)
    study.say(f"""Z is {found.total:.3f} and F is {found.fishing:.3f}. The projection uses M =
        **{found.natural:.3f}**{", as given" * study.was_given("natural_mortality")}, against a mean
        of {mean:.3f} for these four. Fishing cuts off the oldest ages, which pushes up the two
        estimates based on age.""")


def show_spawning(study: Study, model: steps.Stock, found: steps.Spawning) -> None:
    """The spawning potential ratio by exploitation and slot. For another river it is under the answer."""
    p, ax, ratios = (
        study.parameters,
        panels(),
        found.by_rule.set_axis(list(map(_named, model.slots)), axis=1),
    )
    ax.plot(100 * ratios.index, 100 * ratios, label=list(ratios))
    ax.plot(100 * p.exploitation, 100 * model.spr(), "ko", label=_rule(study).capitalize())
    ax.set(xlabel="Exploitation (%)", ylabel="Lifetime eggs (% of unfished)", ylim=(0, 103))
    ax.legend(title="Slot (cm)", loc="lower left")
    caption = "The spawning potential ratio: what each slot and exploitation leave of a female's lifetime eggs."
    label = "Rebuilt growth" * (study.origin("growth_k") == "rebuilt")
    study.figure("spr", ax, caption, label, top=not study.is_source)
    study.keep("spr", ratios.reset_index(names="exploitation"))
    study.say(f"""With a slot of {_named(model.slot)} cm the ratio is **{model.spr():.2f}** at
        {p.exploitation:.1%} exploitation, against {model.spr(0.05):.2f} at 5% and
        {model.spr(0.2):.2f} at 20%. The model counts whole ages, so a slot may gain or lose one by
        rounding: small gaps between the lines do not rank the slots.""")


def show_rules(study: Study, model: steps.Stock, rules: steps.Rules) -> None:
    """λ against exploitation under each slot, and what the start contributes."""
    p, grid, axes = study.parameters, rules.grid, row(len(model.slots), 3.4, sharey=True)
    if study.origin("start_abundance") == "estimated":
        study.say("""The starting ages are the corrected ages of the catch. Any too young to be
            caught continue a straight line through the rest, never below zero.""")
    study.keep("grid", grid.round(5))
    for ax, slot in zip(axes, model.slots, strict=True):
        curve = rules.curve(model, slot)
        band(ax, 100 * curve.index, curve.low, curve.high, 0.12, color=GREY)
        for share in grid.spawning_fraction.unique():
            rates = rules.curve(model, slot, spawning_fraction=share).lambda_g
            ax.plot(100 * curve.index, rates, label=f"{share:.0%}")
        benchmark(ax, 1)
        ax.set(xlabel="Exploitation (%)", title=f"{_named(slot)} cm")
    axes[0].set_ylabel("Growth rate λ")
    axes[-1].legend(title="Spawning", loc="center left", bbox_to_anchor=(1, 0.5))
    caption = f"""Growth over {p.projection_years} years under each slot. The band holds 95% of
        replicates at {p.spawning_fraction:.0%} spawning."""
    study.figure("grid", axes, caption, _stamp(study))
    oldest = model.fishery.ages[-1]
    rows = [
        (
            _named(slot),
            f"{ages[0]}-{ages[-1]}{'+' * (oldest in ages)}" if len(ages) else "none",
            *rest,
        )
        for slot, ages, *rest in rules.by_slot
    ]
    headers = "Slot (cm) | Ages | λ:.3f | Chance of decline:.0% | Exploitation at λ = 1:.1%"
    caption = f"""Each slot at {p.exploitation:.1%} exploitation. A dash means that λ does not pass
        1 in the range tried."""
    study.rows("slots", rows, headers, caption)
    by_horizon = {
        n: rules.curve(model, years=n).lambda_g[p.exploitation] for n in grid.years.unique()
    }
    eggs = (
        "The starting ages have no eggs, so the first year's eggs are those that the females lay."
    )
    if 0 in model.females:
        eggs = """The first year's eggs are the same on every line. More spawning raises only the
            later eggs, so most of the gap between the lines comes from that choice and not from the
            fish."""
    study.say(f"""Under {_rule(study)} λ is
        {in_words(f"{v:.3f} over {n} years" for n, v in by_horizon.items())}. With no fishing it is
        {rules.curve(model).lambda_g[0]:.3f} over {p.projection_years} years.

        {eggs}""")


def show_fish(study: Study, found: steps.Fish) -> None:
    """Fish through the years under each environment."""
    paths, axes = found.paths, panels(2, sharey=True)
    years = np.arange(paths["annual"].shape[1]) + (study.parameters.forecast_years is None)
    for ax, (low, middle, high), when in zip(
        axes, paths.values(), ("each year", "once"), strict=True
    ):
        band(ax, years, 100 * low, 100 * high, 0.2)
        ax.plot(years, 100 * middle)
        benchmark(ax, 100)
        ax.set(xlabel="Year of the projection", yscale="log", title=f"Rates drawn {when}")
    axes[0].set_ylabel("Fish (% of the start)")
    caption = f"Fish of age 1 and older under {_rule(study)}: the median and 95% of replicates."
    study.figure("abundance", axes, caption, _stamp(study))
    warning = "Egg survival is borrowed, so this is not the river's trend." * (
        not study.is_own("egg_survival")
    )
    study.say(f"""After {found.years} years the median replicate has {paths["annual"][1, -1]:.0%} of
        the starting fish if rates are drawn each year, as in a river. If each replicate draws them
        once, as in CDFW's port of the paper's model, it has {paths["fixed"][1, -1]:.0%}. {warning}""")


def show_elasticities(study: Study, found: steps.Elasticities) -> None:
    """Elasticities by stage."""
    study.keep("elasticities_by_age", found.by_age.reset_index())
    caption = "Elasticities summed by stage."
    study.rows("elasticities", found.summed.items(), "Rate | Summed elasticity:.2f", caption)


def show_readings(study: Study, model: steps.Stock, found: firmness.Rankings) -> None:
    """Each reading's curve and its verdicts. For the published study the curves are under the answer."""
    p, ax, verdicts = study.parameters, panels(height=4.2), found.verdicts
    for name, rates in found.curves.items():
        is_used = name == f"{p.environment}, counting eggs"
        ax.plot(100 * rates.index, rates, label=name, linewidth=3 if is_used else 1.6)
    benchmark(ax, 1)
    ax.axvline(100 * p.exploitation, color=GREY, linewidth=0.8)
    ax.set(xlabel="Exploitation (%)", ylabel="Growth rate λ")
    ax.figure.legend(loc="outside lower center", ncols=2)
    caption = f"""Growth against exploitation in the {_named(model.slot)} cm slot, under several
        readings of one model. The thick line is the reading used, and the upright line is
        {_rule(study)}."""
    study.figure("readings", ax, caption, _stamp(study), top=study.is_source)
    headers = "Reading | λ:.3f | Egg survival at λ = 1:.2g | Best slot (cm) | Rank correlation:.2f"
    caption = f"""Each reading under {_rule(study)}. The last column compares its ranking of
        {len(model.slots) * len(model.harvests)} harvest rules with that of the reading used."""
    best, low, high = verdicts.slot.map(_named), verdicts.rate.min(), verdicts.rate.max()
    study.rows("readings", verdicts.assign(slot=best), headers, caption)
    always = f"The {best[0]} cm slot is always the best."
    study.say(f"""The readings give λ from {span(low, high, ".3f")}, so the sign of the trend
        {"**depends**" if low < 1 < high else "does not depend"} on the reading.
        Compare the egg survivals in the table with the {p.egg_survival:g}
        used{"" if study.was_given("egg_survival") else ", which was measured in lake sturgeon"}.
        Less harvest is better under every reading, and the rank correlations are
        {verdicts.agreement.min():.2f} or more.
        {always if best.nunique() == 1 else "But the best slot changes with the reading."}""")


def show_sampling_error(study: Study, found: firmness.SamplingError | None) -> None:
    """The limits that the estimates' errors give."""
    if found is None:
        return
    study.keep("bootstrap_samples", found.samples)
    if rows := [(f"`{name}`", *limits) for name, limits in found.limits.iterrows()]:
        whose = study.label("fish_table") or "Your data"
        caption = f"{whose}: {len(found.samples)} draws from the errors of the estimates."
        study.rows("bootstrap", rows, "Quantity | Estimate | Lower 95% | Upper 95%", caption)
    study.remark(found)
