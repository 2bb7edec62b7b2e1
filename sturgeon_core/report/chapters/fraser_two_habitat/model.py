"""Show the growth rate, and what would raise it."""

import pandas as pd

from sturgeon_core.estimate.likelihood import first_best
from sturgeon_core.models.two_habitat import TwoHabitats
from sturgeon_core.report.figures import LENGTH, ORANGE, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.findings import Verdict
from sturgeon_core.studies.fraser_two_habitat import growth_rate as steps
from sturgeon_core.wording import span

_RATE = "Growth rate λ"


def show_growth_rate(study: Study, found: steps.Population, verdict: Verdict) -> None:
    """The line of populations with the same lengths, under the answer; and here the verdict."""
    (line, catch), ridge, model = (axes := panels(2)), found.ridge(), found.model
    points = pd.Series({each.river_mortality_base: each.growth_rate() for each in ridge})
    line.plot(points)
    line.plot(model.river_mortality_base, model.growth_rate(), "ko")
    line.annotate(
        "the bound", (points.index[-1], points.iloc[-1]), (8, 0), textcoords="offset points"
    )
    benchmark(line, 1, "steady")
    line.set(xlabel="River mortality at age 0", ylabel=_RATE)
    for each, colour, width, dashes in ((ridge[0], ORANGE, 4, "-"), (ridge[-1], "k", 1, "--")):
        label = [f"λ = {each.growth_rate():.2f}", ""]
        catch.plot(100 * found.catch(each), dashes, color=colour, linewidth=width, label=label)
    catch.set(
        xlabel=LENGTH, ylabel="Share of the catch (%)", xlim=(0, 0.7 * found.p.growth_linf_cm)
    )
    catch.legend()
    caption = """Every point on the left-hand line gives the same lengths; the dot marks the rates
        used. Right: the slough (tall) and river catches at the line's two ends."""
    is_withheld = verdict.support == "withheld"
    study.figure(
        "ridge",
        axes,
        caption,
        "The method only: no finding about this river" * is_withheld,
        top=not is_withheld,
    )
    study.say(verdict.answer)


def show_elasticities(study: Study, model: TwoHabitats) -> None:
    """Elasticities by age and by stage."""
    ax, p, by_age, by_stage = (
        panels(),
        study.parameters,
        model.elasticities(),
        model.stage_elasticities(),
    )
    ax.stackplot(
        by_age.index,
        by_age.T,
        labels=["Survival in the slough", "Survival in the river", "Fertility"],
    )
    ax.set(
        xlabel="Age (years)", ylabel="Elasticity of λ", xlim=(1, min(p.max_age, 2 * p.adult_age))
    )
    ax.legend()
    study.figure("elasticities", ax, "Elasticity of the growth rate at each age.")
    study.keep("elasticities", by_age.reset_index())
    study.say(f"""Juvenile survival accounts for {by_stage["juvenile"]:.1%} of the total
        ({by_stage["slough"]:.1%} in the slough and {by_stage["river_juvenile"]:.1%} in the river),
        adult survival for {by_stage["adult"]:.1%} and fertility for {by_stage["fertility"]:.1%}.
        Each year before maturity counts equally, because every future parent must pass through it.""")


def show_raised_rates(study: Study, shares: dict[str, pd.Series]) -> None:
    """The share of juvenile survival as each rate is raised."""
    ax, weakest = panels(), first_best({name: each.min() for name, each in shares.items()})
    for name, each in shares.items():
        ax.plot(each, label=name)
    ax.set(xlabel=_RATE, ylabel="Elasticity of juvenile survival")
    ax.legend(title="Rate raised")
    caption = """The share of juvenile survival as one mortality falls to zero, or the birth rate
        rises tenfold. Three of the lines lie on one another."""
    study.figure("robustness", ax, caption)
    study.say(f"""The share of juvenile survival never falls below {shares[weakest].min():.0%}. It
        is lowest when {weakest.lower()} is raised.""")


def show_needs(
    study: Study, found: steps.Population, needs: steps.Needs, curves: dict[str, pd.Series]
) -> None:
    """λ against survival in each habitat, and the survival that each target needs."""
    ax, (slough, river) = panels(), needs.present.values()
    for name, curve in curves.items():
        ax.plot(curve, label=name)
    ax.plot([slough, river], [found.model.growth_rate()] * 2, "ko", label="Present rates")
    benchmark(ax, 1, "steady")
    ax.set(xlabel="Yearly juvenile survival", ylabel=_RATE)
    ax.legend()
    study.figure(
        "survival_needed", ax, "Growth rate as juvenile survival changes in one habitat at a time."
    )
    text = f"Slough survival is {slough:.3f} a year. "
    for target, need in needs.needed["slough"].items():
        text += f"For λ = {target:g} it must be {need:.3f}, a change of {need / slough - 1:+.0%}. "
    text += f"Juveniles in the river survive at {river:.3f}. "
    for target, need in needs.needed["river"].items():
        text += f"For λ = {target:g} that must be {need:.3f}. "
    study.say(
        f"{text}With no juvenile deaths at all there, λ would be {needs.no_river_deaths:.3f}."
    )
    if found.is_bound:
        study.say(
            "These figures are for the rates at the bound. If λ is lower, there are more deaths to remove."
        )


def show_migration(study: Study, best_case: dict[float, float]) -> None:
    """How the best case in the slough depends on migration."""
    study.say(f"""The slough results also rest on the migration rate, which lengths cannot fix
        either: a fish that leaves looks like one that dies. With no slough deaths at all λ would be
        {best_case[min(best_case)]:.3f}; with migration of {max(best_case):.3g} and the same lengths
        it would be {best_case[max(best_case)]:.3f}.""")


def show_doubts(study: Study, found: steps.Population, doubts: steps.Doubts) -> None:
    """The bound and the elasticity under each assumption."""
    study.remark(doubts)
    if not doubts.refits:
        return
    table = pd.DataFrame(
        (
            name,
            f.bound.estimate,
            f.values.river_mortality_slope,
            f.deviance,
            f.population().stage_elasticities()["juvenile"],
        )
        for name, f in doubts.refits.items()
    )
    data = (
        "your samples"
        if found.fit
        else "the exact lengths of 10,000 fish in each habitat at the rates used"
    )
    caption = f"""Variant {found.fit.variant if found.fit else "C"} fitted to {data}. A falling gear
        curve starts at 100 cm."""
    headers = "Assumption | Highest λ:.3f | Rise in river mortality:.4f | Deviance:.1f"
    study.rows("doubts", table, f"{headers} | Juvenile elasticity:.2f", caption)
    low, high = table[1].min(), table[1].max()
    effect = (
        "are enough to allow a growing population"
        if low < 1 < high
        else "do not change which side of 1 it lies on"
    )
    study.say(f"""The bound runs from {span(low, high, ".3f")}, so these doubts {effect}. The
        juvenile elasticity does not depend on the unknown λ, but it does depend on these
        assumptions: it runs from {span(table[4].min(), table[4].max(), ".2f")}.""")
