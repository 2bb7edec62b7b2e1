"""Show the growth rate, and what would raise it."""

import pandas as pd

from sturgeon_core.estimate.likelihood import first_best
from sturgeon_core.inputs import account
from sturgeon_core.models.two_habitat import TwoHabitats
from sturgeon_core.report.chapters._unreached import shown_if
from sturgeon_core.report.figures import LENGTH, ORANGE, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.findings import Verdict
from sturgeon_core.studies.fraser_two_habitat import growth_rate as steps
from sturgeon_core.studies.sensitivity import Drivers
from sturgeon_core.wording import span

_RATE = "Population growth rate λ"


def _has_own_rate(study: Study) -> bool:
    """Whether the model holds any vital rate of this river. If not, it has nothing to show."""
    return study.is_own(*steps.RATES)


def show_growth_rate(study: Study, found: steps.Population, verdict: Verdict) -> None:
    """The line of populations with the same lengths, under the answer; and here the verdict."""
    if not _has_own_rate(study):
        return
    (line, catch), ridge, model = (axes := panels(2)), found.ridge(), found.model
    points = pd.Series({each.river_mortality_base: each.growth_rate() for each in ridge})
    line.plot(points)
    line.plot(model.river_mortality_base, model.growth_rate(), "ko")
    line.annotate(
        "highest λ", (points.index[-1], points.iloc[-1]), (8, 0), textcoords="offset points"
    )
    benchmark(line, 1, "stable")
    line.set(xlabel="Base river mortality (per year)", ylabel=_RATE)
    for each, colour, width, dashes in ((ridge[0], ORANGE, 4, "-"), (ridge[-1], "k", 1, "--")):
        label = [f"λ = {each.growth_rate():.2f}", ""]
        catch.plot(100 * found.catch(each), dashes, color=colour, linewidth=width, label=label)
    catch.set(
        xlabel=LENGTH, ylabel="Share of the catch (%)", xlim=(0, 0.7 * found.p.growth_linf_cm)
    )
    for habitat, shares in (100 * found.catch(model)).items():
        peak = (shares.idxmax(), shares.max())
        catch.annotate(str(habitat), peak, (4, 4), textcoords="offset points")
    catch.margins(y=0.1)
    catch.legend()
    caption = """Length frequencies cannot separate population growth from mortality. Left: every
        point on the line gives the same length frequencies, and the dot marks the rates used here.
        Right: the catches predicted at the two ends of that line are identical."""
    is_withheld = verdict.support == "withheld" or bool(account.bars(study.readings))
    fig = study.figure(
        "ridge",
        axes,
        caption,
        "The method only: no finding about this river" * is_withheld,
        top=not is_withheld,
    )
    if not study.is_source:  # its headline says just this
        study.say(verdict.answer)
    study.say(f"""River mortality trades off against λ, and a whole range of combinations gives the
        same length frequencies ({fig}).""")


@shown_if(_has_own_rate)
def show_elasticities(study: Study, model: TwoHabitats) -> None:
    """Elasticities by age and by stage."""
    ax, p = panels(), study.parameters
    by_age, by_stage = model.elasticities(), model.stage_elasticities()
    ax.stackplot(
        by_age.index,
        by_age.T,
        labels=["Survival in the slough", "Survival in the river", "Fertility"],
    )
    ax.set(
        xlabel="Age (years)", ylabel="Elasticity of λ", xlim=(1, min(p.max_age, 2 * p.adult_age))
    )
    ax.legend()
    caption = """Elasticity of λ to survival in each habitat and to fertility, stacked at each age.
        The area of a colour is its share of the total."""
    fig = study.figure("elasticities", ax, caption)
    study.keep("elasticities", by_age.reset_index())
    study.say(f"""Juvenile survival accounts for {by_stage["juvenile"]:.0%} of the total elasticity
        ({fig}). The slough supplies {100 * by_stage["slough"]:.0f} of those percentage points, and the
        river the rest. Adult survival accounts for {by_stage["adult"]:.0%}, and fertility for
        {by_stage["fertility"]:.0%}. Every year before maturity counts equally, because every future
        spawner must survive it.""")


def show_raised_rates(study: Study, shares: dict[str, pd.Series]) -> None:
    """The share of juvenile survival as each rate is raised."""
    if not _has_own_rate(study):
        return
    ax, weakest = panels(), first_best({name: each.min() for name, each in shares.items()})
    widths = {"Slough survival": 7, "Juvenile river survival": 4}  # so that overlaps show
    for name, each in shares.items():
        ax.plot(each, label=name, linewidth=widths.get(name, 1.7))
    ax.set(xlabel=_RATE, ylabel="Elasticity of juvenile survival")
    ax.legend(title="Rate raised")
    caption = """Elasticity of λ to juvenile survival as each vital rate is raised in turn. Along a
        line, one mortality rate falls to zero or the birth rate rises tenfold. Three of the lines
        overlap."""
    fig = study.figure("robustness", ax, caption)
    study.say(f"""Juvenile survival never accounts for less than {shares[weakest].min():.0%} of the
        elasticity ({fig}). Its share is lowest when {weakest.lower()} is raised.""")


def show_needs(
    study: Study, found: steps.Population, needs: steps.Needs, curves: dict[str, pd.Series]
) -> None:
    """λ against survival in each habitat, and the survival that each target needs."""
    if not _has_own_rate(study):
        return
    ax, (slough, river) = panels(), needs.present.values()
    for name, curve in curves.items():
        ax.plot(curve, label=name)
    ax.plot([slough, river], [found.model.growth_rate()] * 2, "ko", label="Rates used here")
    benchmark(ax, 1, "stable")
    ax.set(xlabel="Annual survival of juveniles", ylabel=_RATE)
    ax.legend()
    caption = """Population growth rate as juvenile survival changes in one habitat, with all other
        rates held fixed. The dashed line marks a stable population."""
    fig = study.figure("survival_needed", ax, caption)
    text = f"Annual survival in the slough is {slough:.0%} ({fig}). "
    for target, need in needs.needed["slough"].items():
        change = f"{abs(need / slough - 1):.0%} {'higher' if need > slough else 'lower'}"
        text += f"{_goal(target)} needs {need:.0%}, which is {change} in relative terms. "
    text += f"\n\nIn the river, annual survival of juveniles averages {river:.0%}. "
    for target, need in needs.needed["river"].items():
        text += f"{_goal(target)} needs {need:.0%}. "
    study.say(f"{text}If no juveniles died in the river, λ would be {needs.no_river_deaths:.2f}.")
    if found.is_bound:
        study.say("""These figures use the rates at the highest λ. If the true λ is lower, mortality
            is higher and there is more of it to remove.""")


def _goal(growth_rate: float) -> str:
    if growth_rate == 1:
        return "A stable population"
    return f"{'Growth' if growth_rate > 1 else 'A decline'} of {100 * abs(growth_rate - 1):.3g}% a year"


def show_migration(study: Study, best_case: dict[float, float]) -> None:
    """How the best case in the slough depends on migration."""
    if not _has_own_rate(study):
        return
    study.say(f"""The results for the slough also depend on the migration rate. Lengths cannot
        estimate it, because a fish that leaves the slough looks the same as one that dies. If no
        fish died in the slough, λ would be {best_case[min(best_case)]:.2f}. A migration rate of
        {max(best_case):.2g} a year fits the same lengths, and would make that best case
        {best_case[max(best_case)]:.2f}.""")


@shown_if(_has_own_rate)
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
        else "the length frequencies that the model predicts for 10,000 fish in each habitat"
    )
    caption = f"""Variant {found.fit.variant if found.fit else "C"} refitted to {data}. Where
        selectivity is dome-shaped, it starts to fall at 100 cm."""
    headers = "Assumption | Highest λ:.3f | Rise in river mortality:.4f | Deviance:.1f"
    study.rows("doubts", table, f"{headers} | Juvenile elasticity:.2f", caption)
    low, high = table[1].min(), table[1].max()
    effect = (
        "Some of them therefore allow a growing population, and others do not"
        if low < 1 < high
        else f"{'All' if low >= 1 else 'None'} of them allow a growing population"
    )
    study.say(f"""Under these assumptions the highest λ runs from {span(low, high, ".2f")}. {effect}.
        The elasticity of juvenile survival is the same at every λ that fits the lengths, but it does
        depend on these assumptions. It runs from {span(table[4].min(), table[4].max(), ".2f")}.""")


@shown_if(_has_own_rate)
def show_sensitivity(study: Study, drivers: Drivers | None) -> None:
    """How λ moves with each rate, unless every rate is borrowed."""
    study.show_drivers(drivers)
