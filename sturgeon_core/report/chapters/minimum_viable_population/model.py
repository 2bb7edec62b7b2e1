"""Show the viability model."""

from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.report.figures import COLOURS, ORANGE, RED, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.minimum_viable_population import persistence
from sturgeon_core.studies.minimum_viable_population.persistence import VIABLE, threshold
from sturgeon_core.wording import in_words


def show_scarcity(study: Study, found: persistence.Scarcity) -> None:
    """Mates, fertilisation and blank years."""
    (mates, eggs), (some, given) = axes = panels(2, 2, height=5.4)
    style = {
        "labels": [*"0123", "4 or more"],
        "colors": [RED, "#deebf7", "#9ecae1", "#6baed6", "#2171b5"],
    }
    mates.stackplot(found.mates.index, *found.mates.T.values, 1 - found.mates.sum(axis=1), **style)
    mates.set(
        xlabel="Spawners", ylabel="Share of females", xscale="log", xlim=(1, 1000), ylim=(0, 1)
    )
    mates.legend(title="Males met", loc="lower left", frameon=True, framealpha=0.9, fontsize=8.5)
    eggs.plot(found.fertilised)
    eggs.set(xlabel="Spawners", ylabel="Share of eggs fertilised", xscale="log", ylim=(0, 1))
    for cycle, colour in zip(found.some_year, COLOURS, strict=False):
        some.plot(found.some_year[cycle], label=f"{cycle} years")
        given.plot(found.given_year[cycle], color=colour)
        given.plot(found.some_year[cycle] ** (1 / cycle), "--", color=colour, linewidth=1.3)
    some.set(xlabel="Mature females", ylabel="Some year is blank")
    some.legend(title="Cycle")
    given.set(xlabel="Mature females", ylabel="A given year is blank")
    caption = """Top: mates and fertilisation as spawners grow scarce. Bottom: the chance of a year
        with no spawner. The dashed lines are the k-th root that Jager et al. use for the yearly
        risk; the solid ones are exact."""
    study.figure("allee", axes, caption)
    study.say(f"""Half the eggs are fertilised at about
        {np.interp(0.5, found.fertilised, found.fertilised.index):.0f} spawners. With 20 females on
        a five-year cycle, a given year is blank {found.given_year[5][20]:.1%} of the time; the k-th
        root gives {found.some_year[5][20] ** 0.2:.0%}.""")


def _show_maps(
    study: Study, name: str, maps: dict[str, pd.DataFrame], caption: str, **axis: Any
) -> None:
    axes = row(len(maps), 3.3, sharey=True)
    for ax, (title, chances) in zip(axes, maps.items(), strict=True):
        mesh = ax.contourf(
            chances.columns, chances.index, 100 * chances, np.linspace(0, 100.01, 11), cmap="Blues"
        )
        if chances.min(axis=None) < VIABLE < chances.max(axis=None):
            ax.contour(
                chances.columns, chances.index, chances, [VIABLE], colors=ORANGE, linewidths=2.5
            )
        ax.set(title=title, **axis)
    axes[0].set_ylabel("Length of the reach (km)")
    ax.figure.colorbar(mesh, ax=axes, label="Persistence (%)", ticks=range(0, 101, 20))
    stamp = (
        ""
        if study.was_given("yearlings_per_km")
        else "Life history from other studies; calibrated habitat"
    )
    study.figure(name, axes, f"{caption} The orange line is {VIABLE:.0%}.", stamp)


def show_persistence(study: Study, every_year: pd.DataFrame, wet_years: pd.DataFrame) -> None:
    """Persistence by starting size and length of reach."""
    p, maps = study.parameters, {"Spawning every year": every_year, "Wet years only": wet_years}
    caption = f"Persistence to {p.projection_years} years."
    _show_maps(study, "persistence", maps, caption, xlabel="Starting fish", xscale="log")
    cells = (
        pd.concat(maps)
        .stack()
        .rename_axis(["scenario", "reach_km", "start"])
        .reset_index(name="persistence")
    )
    study.keep(
        "persistence",
        cells.assign(se=np.sqrt(cells.persistence * (1 - cells.persistence) / p.replicates)),
    )
    study.say(f"""With spawning in {p.spawning_year_fraction:.0%} of years, the shortest viable
        reach is {threshold(wet_years.iloc[:, -1])} km even for {wet_years.columns[-1]:,} fish, and
        the viable size in the longest reach is {threshold(wet_years.iloc[-1])} fish. With spawning
        every year, the figures are {threshold(every_year.iloc[:, -1])} km and
        {threshold(every_year.iloc[-1])} fish. Each cell has {p.replicates} replicates, so a
        persistence near 90% has a standard error of {100 * np.sqrt(0.09 / p.replicates):.1f} points.""")


def show_own_reach(study: Study, found: persistence.OwnReach | None) -> None:
    """The viable size of the user's reach, and the outlook for its fish."""
    if found is None:
        return
    p, reach = study.parameters, f"your reach of {study.parameters.reach_km:g} km"
    text = (
        f"{reach.capitalize()} needs about {found.size:,.0f} fish."
        if found.size
        else f"No starting size makes {reach} viable."
    )
    if found.present:
        text += f""" From {p.abundance_estimate:,.0f} fish of age 1 and older, it persists in
            {found.present[0]:.0%} of replicates (standard error {100 * found.present[1]:.1f} points)."""
    study.say(text)


def show_frequency(study: Study, chances: pd.DataFrame) -> None:
    """Persistence by how often recruitment succeeds, and the least that each length needs."""
    caption = "Persistence by recruitment frequency and reach length."
    maps = {"": chances.set_axis(100 * chances.columns, axis=1)}
    _show_maps(
        study, "recruitment_frequency", maps, caption, xlabel="Share of years with recruitment (%)"
    )
    needed = chances.apply(persistence.least, axis=1)
    study.keep(
        "viable_recruitment", needed.rename_axis("reach_km").reset_index(name="share_of_years")
    )
    words = needed.map("{:.0%} of years".format, na_action="ignore").fillna("more than every year")
    study.say(
        f"Recruitment must succeed in {in_words(f'{words[km]} at {km} km' for km in (30, 90, 290))}."
    )
