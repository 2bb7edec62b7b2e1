"""Show the projection of wild and hatchery fish."""

import pandas as pd

from sturgeon_core.models.stocking import STAGES, Projection
from sturgeon_core.report.chapters.evidence import show_abundance
from sturgeon_core.report.figures import BLUE, GREEN, GREY, LENGTH, ORANGE, band, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence.tags import Tags
from sturgeon_core.studies.headline import marked
from sturgeon_core.studies.kootenai_projection import projection as steps
from sturgeon_core.wording import limits, number, span


def _stamp(study: Study) -> str:
    if study.origin("annual_release") == "borrowed":
        return "A scenario, with the Kootenai's release"
    rebuilt = "rebuilt" in (study.origin("wild_ages"), study.origin("release_history"))
    return "Rebuilt starting ages and past releases" if rebuilt else ""


def show_projection(study: Study, outlook: steps.Outlook, tags: Tags) -> None:
    """Adults, under the answer; and here the stages, spawners and sizes. Else the tags' count."""
    if outlook.projection is None:
        show_abundance(study, tags, top=True)
        study.say("The wild fish are not projected; the notes at the top say why.")
        return
    wild, stocked, total = map(outlook.projection.totals, ("wild", "hatchery", "all"))
    both, years = pd.concat({"wild": wild, "hatchery": stocked}, names=["origin"]), total.index
    study.keep("projection", both.reset_index())
    ax = panels()
    has_plan = study.is_own("annual_release")
    if has_plan:
        ax.plot(total.adults, color=ORANGE, label="With the hatchery")
    ax.plot(wild.adults, color=BLUE, label="Wild fish alone")
    benchmark(ax, 500, "500 fish")
    benchmark(ax, 50, "50 fish")
    ax.set(xlabel="Year", ylabel="Adults", yscale="log")
    ax.legend()
    caption = f"Projected adults {'with and without the' if has_plan else 'with no'} hatchery, on a log scale."
    if not study.is_source:
        caption += (
            f" They hold only if wild recruits stay at {number(outlook.p.wild_recruitment)} a year."
        )
    study.figure("adults", ax, caption, _stamp(study) * has_plan, top=True)

    axes = panels(2, 2, height=5.4, sharex=True)
    fish, biomass, spawners, sizes = axes.flat
    fish.stackplot(years, total[list(STAGES)].T)
    biomass.stackplot(years, total[[f"{stage}_t" for stage in STAGES]].T, labels=STAGES)
    origins = {"labels": ["wild", "hatchery"], "colors": [GREY, "C4"]}
    spawners.stackplot(years, wild.spawners, stocked.spawners, **origins)
    shares = 100 * outlook.projection.size_structure([0, 50, 100, 150]).T / total.fish
    classes = ["under 50", "50-100", "100-150", "150 or more"]
    sizes.stackplot(
        years, shares, labels=classes, colors=["#deebf7", "#9ecae1", "#4292c6", "#08306b"]
    )
    fish.set(ylabel="Fish", xlim=(years[0], years[-1]))
    biomass.set(ylabel="Biomass (t)")
    spawners.set(xlabel="Year", ylabel="Female spawners")
    sizes.set(xlabel="Year", ylabel="Share of fish (%)")
    biomass.legend(loc="upper left")
    spawners.legend(loc="upper left")
    sizes.legend(title=LENGTH, loc="lower right", frameon=True, framealpha=0.9)
    caption = (
        "Numbers and biomass by stage, female spawners by origin, and the share of fish by length."
    )
    study.figure("population", axes, caption, _stamp(study))
    study.say(f"""The model starts with {wild.fish.iloc[0]:,.0f} wild fish in {years[0]}, weighing
        {number(wild.biomass_t.iloc[0])} t. By {years[-1]} it holds {wild.adults.iloc[-1]:,.0f} wild
        adults and {stocked.adults.iloc[-1]:,.0f} from the hatchery.""")


def show_decline(study: Study, fall: steps.Decline) -> None:
    """When the wild fish pass each benchmark."""
    p, text = (
        study.parameters,
        f"With no recruits the wild fish would halve every {fall.halving_years:.1f} years.",
    )
    if not fall.years_to:
        study.say(f"{text} A date needs their own abundance, and recruitment that has failed.")
        return
    study.say(f"""{text} From {p.abundance_estimate:,.0f} they {fall.passes(500)}, and
        {fall.passes(50)}. That leaves out later recruits: {number(p.wild_recruitment)} yearlings a
        year{marked(study, "wild_recruitment")} would sustain {fall.sustained.fish:,.0f} wild fish,
        of which {fall.sustained.adults:,.0f} would be adults.""")


def show_hatchery(study: Study, found: steps.Hatchery) -> None:
    """The equilibrium, and the release that the target needs."""
    p = study.parameters
    rows = found.composition.reset_index(name=f"Adult mortality {p.adult_mortality:.3g}")
    study.table("equilibrium", rows, "The hatchery population at equilibrium.")
    scenario = "No release was given, so the Kootenai's serves as a scenario." * (
        not study.is_own("annual_release")
    )
    study.say(f"""{scenario} Releasing {p.annual_release:,.0f} fish a year would hold
        **{found.steady.adults:,.0f} adults**. A target of {p.target_adults:,.0f}
        adults{marked(study, "target_adults")} needs {found.release_needed:,.0f} fish a year.""")


def show_bottleneck(study: Study, found: steps.Bottleneck | None) -> None:
    """The years of scarce spawners."""
    if found is None:
        return
    gap, level = found.years, study.parameters.spawner_benchmark
    scarce = f"""They are below {level:g} in {gap.years_under:.0f} of the years from
        {gap.first_under:.0f} to {gap.last_under:.0f}."""
    study.say(
        f"{found.low_point} {scarce if gap.years_under else f'They never fall below {level:g}.'}"
    )


def show_uncertainty(
    study: Study, outlook: steps.Outlook, found: steps.Uncertainty | None, by_growth: list[float]
) -> None:
    """Bands through time, and an interval for each outcome."""
    if found is None or outlook.projection is None:
        return
    axes, years, p = panels(2), outlook.projection.years, study.parameters
    paths = {"Adults": found.adults, "Female spawners": found.spawners}
    for ax, (label, (low, middle, high)) in zip(axes, paths.items(), strict=True):
        band(ax, years, low, high, color=GREEN)
        ax.plot(years, middle, color=GREEN)
        ax.set(xlabel="Year", ylabel=label, yscale="log")
    benchmark(axes[1], p.spawner_benchmark, f"{p.spawner_benchmark:g}")
    caption = """Wild and hatchery fish together: the median and 95% interval from error in adult
        mortality and abundance."""
    study.figure("uncertainty", axes, caption, _stamp(study))
    rows = []
    for name, (low, middle, high) in found.outcomes.items():
        spec = ".0f" if name.startswith("Year") else ",.0f"
        rows.append((name, format(middle, spec), span(low, high, spec)))
    caption = f"Outcomes over {p.replicates:,} draws."
    study.rows("uncertainty", rows, "Outcome | Median | 95% interval", caption)
    if by_growth:
        study.say(f"""With growth at the two ends of its own 95% interval, the fewest spawners are
            {limits(by_growth)}.""")


def show_mortalities(study: Study, runs: list[Projection]) -> None:
    """Adults under each mortality."""
    if not runs:
        return
    ax = panels()
    for run, colour in zip(runs, (GREEN, BLUE, ORANGE), strict=False):
        rate, adults = run.river.adult_mortality, run.river.equilibrium().adults
        ax.plot(
            run.totals().adults,
            color=colour,
            label=f"mortality {rate:.3g}: {adults:,.0f} at equilibrium",
        )
    ax.set(xlabel="Year", ylabel="Adults", yscale="log")
    ax.legend(loc="lower right")
    caption = """Adults with mortality three points lower and higher. Each line passes through the
        abundance estimate."""
    study.figure("mortality", ax, caption, _stamp(study))
