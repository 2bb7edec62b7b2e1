"""Show the projection of wild and hatchery fish."""

import pandas as pd

from sturgeon_core.models.stocking import STAGES, Projection
from sturgeon_core.report.chapters._unreached import shown_if
from sturgeon_core.report.chapters.evidence import show_abundance
from sturgeon_core.report.figures import BLUE, GREEN, GREY, LENGTH, ORANGE, band, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence.tags import Tags
from sturgeon_core.studies.headline import marked
from sturgeon_core.studies.kootenai_projection import projection as steps
from sturgeon_core.studies.sensitivity import Drivers
from sturgeon_core.wording import in_words, rough, rounded, rounded_limits, span


def _stamp(study: Study) -> str:
    if study.origin("annual_release") == "borrowed":
        return "A scenario, with the Kootenai's release"
    rebuilt = "rebuilt" in (study.origin("wild_ages"), study.origin("release_history"))
    return "Rebuilt starting ages and past releases" if rebuilt else ""


def show_projection(study: Study, outlook: steps.Outlook, tags: Tags) -> None:
    """Adults, under the answer; and here the stages, spawners and sizes. Else the tags' count."""
    if outlook.projection is None:
        show_abundance(study, tags, top=True)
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
    caption = f"""Projected number of adults {"with and without the" if has_plan else "with no"} hatchery, on
        a log scale. Dashed lines mark the conservation benchmarks of 500 and 50 fish."""
    if not study.is_source:
        recruits = rough(outlook.p.wild_recruitment)
        caption += (
            f" The projection holds only if wild recruitment stays at {recruits} fish a year."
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
    caption = """The projected population. Top: numbers and biomass by life stage. Bottom: females
        spawning each year by origin, and the length composition of all fish."""
    fig = study.figure("population", axes, caption, _stamp(study))
    tonnes = rough(float(f"{wild.biomass_t.iloc[0]:.2g}"))
    study.say(f"""The projection starts in {years[0]} with about {rounded(wild.fish.iloc[0])} wild fish,
        which weigh {tonnes} t ({fig}). By {years[-1]} it has about
        {rounded(wild.adults.iloc[-1])} wild adults and {rounded(stocked.adults.iloc[-1])} hatchery
        adults.""")
    if study.origin("annual_release") == "borrowed":
        study.admonish(
            f"""No `annual_release` was given, so the hatchery fish in {fig} and below are
            only a scenario that uses the Kootenai's release.""",
            "Note",
        )


def show_decline(study: Study, fall: steps.Decline) -> None:
    """When the wild fish pass each benchmark. Nothing, if the river gave nothing to go on."""
    p = study.parameters
    text = f"""With no recruitment and an adult mortality of {p.adult_mortality:.1%} a
        year{marked(study, "adult_mortality")}, the wild fish would halve every
        {fall.halving_years:.1f} years."""
    if fall.years_to:
        fish = p.abundance_estimate
        start = (
            rounded(fish) if study.origin("abundance_estimate") == "estimated" else f"{fish:,.0f}"
        )
        study.say(f"""{text} Starting from {start} fish, they {fall.passes(500)}.
            They {fall.passes(50)}.

            These dates leave out any later recruits. A steady {rough(p.wild_recruitment)} age-1 recruits
            a year{marked(study, "wild_recruitment")} would sustain about {rounded(fall.sustained.fish)}
            wild fish. About {rounded(fall.sustained.adults)} of them would be adults.""")
    elif study.is_own("adult_mortality"):
        study.say(f"""{text} No date is given, since that needs both an estimate of wild abundance and
            recruitment that has failed.""")


def _asks_about_stocking(study: Study) -> bool:
    return study.is_own("annual_release", "target_adults")


@shown_if(_asks_about_stocking)
def show_hatchery(study: Study, found: steps.Hatchery) -> None:
    """The equilibrium, and the release that the target needs."""
    p = study.parameters
    rows = found.composition.reset_index(name=f"Adult mortality {p.adult_mortality:.3g}")
    study.table("equilibrium", rows, "The hatchery population at equilibrium.")
    scenario = "No release was given, so the Kootenai's serves as a scenario." * (
        not study.is_own("annual_release")
    )
    study.say(f"""{scenario} Releasing {p.annual_release:,.0f} fish a year would maintain about
        **{rounded(found.steady.adults)} adults**. A target of {p.target_adults:,.0f}
        adults{marked(study, "target_adults")} would need about {rounded(found.release_needed)} fish a
        year.""")


def show_bottleneck(study: Study, found: steps.Bottleneck | None) -> None:
    """The years of scarce spawners."""
    if found is None:
        return
    gap, level = found.years, study.parameters.spawner_benchmark
    scarce = f"""They number fewer than {level:g} in {gap.years_under:.0f} years of the projection. The
        first such year is {gap.first_under:.0f} and the last is {gap.last_under:.0f}."""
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
    benchmark(axes[1], p.spawner_benchmark, f"{p.spawner_benchmark:g} females")
    caption = """Projected adults (left) and females spawning each year (right), wild and hatchery
        together, on log scales. Lines are medians. Bands are 95% intervals from the sampling error in
        adult mortality and abundance. The dashed line is the benchmark for spawners."""
    fig = study.figure("uncertainty", axes, caption, _stamp(study))
    lent = [
        f"`{n}`" for n in ("adult_mortality_se", "abundance_cv") if study.origin(n) == "borrowed"
    ]
    borrowed = f"They rest on the Kootenai's {in_words(lent)}, so give your own." * bool(lent)
    study.say(f"""The bands show how far these two errors alone could move the projection ({fig}). The
        table gives the same intervals for the main outcomes. {borrowed}""")
    shown, saved = [], []
    for name, (low, middle, high) in found.outcomes.items():
        spec = ".0f" if (is_time := name.startswith("Year")) else ",.0f"
        saved.append((name, format(middle, spec), span(low, high, spec)))
        shown.append(saved[-1] if is_time else (name, rounded(middle), rounded_limits(low, high)))
    headers = ["Outcome", "Median", "95% interval"]
    caption = f"Outcomes of {p.replicates:,} random draws."
    study.table("uncertainty", pd.DataFrame(shown, columns=headers), caption)
    study.keep("uncertainty", pd.DataFrame(saved, columns=headers))
    if by_growth:
        study.say(f"""Growth is uncertain too. At the two limits of its own 95% interval, the fewest female
            spawners in any year are {rough(min(by_growth))} and {rough(max(by_growth))}.""")


def show_mortalities(study: Study, runs: list[Projection]) -> None:
    """Adults under each mortality."""
    if not runs:
        return
    ax = panels(height=3.9)
    for run, colour in zip(runs, (GREEN, BLUE, ORANGE), strict=False):
        rate, adults = run.river.adult_mortality, run.river.equilibrium().adults
        ax.plot(
            run.totals().adults,
            color=colour,
            label=f"Mortality {rate:.1%}: {rounded(adults)} hatchery adults",
        )
    ax.set(xlabel="Year", ylabel="Adults", yscale="log")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2)
    caption = """Projected adults, wild and hatchery together, with yearly adult mortality three
        percentage points lower and higher. The wild fish are scaled to the same abundance estimate in
        each. The legend gives the hatchery adults at equilibrium."""
    fig = study.figure("mortality", ax, caption, _stamp(study))
    steady = [run.river.equilibrium().adults for run in runs]
    study.say(f"""Over this range of mortality, the equilibrium runs from about {rounded(min(steady))} to
        {rounded(max(steady))} hatchery adults ({fig}).""")


@shown_if(_asks_about_stocking)
def show_sensitivity(study: Study, drivers: Drivers) -> None:
    """How the hatchery's adults move with each input."""
    study.show_drivers(drivers)
