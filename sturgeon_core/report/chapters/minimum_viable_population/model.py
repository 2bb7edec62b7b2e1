"""Show the viability model."""

from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.report.chapters.minimum_viable_population import _sections
from sturgeon_core.report.figures import COLOURS, ORANGE, RED, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.minimum_viable_population import persistence
from sturgeon_core.studies.minimum_viable_population.persistence import VIABLE, threshold
from sturgeon_core.wording import rounded


def show_scarcity(study: Study, found: persistence.Scarcity) -> None:
    """Mates, fertilisation and blank years."""
    if not _sections.shows_viability(study):
        return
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
    some.set(xlabel="Mature females", ylabel="Risk in at least one year")
    some.legend(title="Spawning interval")
    given.set(xlabel="Mature females", ylabel="Risk in a given year")
    caption = """Reproduction at low abundance. Top: the number of males that a spawning female meets, and
        the share of eggs fertilised. Bottom: the risk that no female spawns, in at least one year of
        a cycle (left) and in a given year (right). Solid lines are exact; dashed lines are the k-th
        root that Jager et al. (2010) use for the annual risk."""
    fig = study.figure("allee", axes, caption)
    study.say(f"""Fertilisation falls to half when there are about
        {np.interp(0.5, found.fertilised, found.fertilised.index):.0f} spawners ({fig}, top).

        The risk of a year without spawners falls quickly as females are added ({fig}, bottom).
        Take 20 females that spawn every five years. The risk that none spawns in a given year is
        {found.given_year[5][20]:.1%}. Jager et al. (2010) instead take the $k$-th root of the risk
        for the whole cycle, which gives {found.some_year[5][20] ** 0.2:.0%}.""")


def _show_maps(
    study: Study, name: str, maps: dict[str, pd.DataFrame], caption: str, **axis: Any
) -> str:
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
    axes[0].set_ylabel("Reach length (km)")
    ax.figure.colorbar(mesh, ax=axes, label="Persistence (%)", ticks=range(0, 101, 20))
    stamp = (
        ""
        if study.was_given("yearlings_per_km")
        else "Life history from other studies; calibrated habitat"
    )
    caption += f" Darker is safer, and the orange contour marks {VIABLE:.0%} persistence."
    return study.figure(name, axes, caption, stamp, top=_sections.opens_with(study, name))


def show_persistence(study: Study, every_year: pd.DataFrame, wet_years: pd.DataFrame) -> None:
    """Persistence by starting size and length of reach."""
    p, maps = study.parameters, {"Spawning every year": every_year, "Wet years only": wet_years}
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
    if not _sections.shows_viability(study):
        return
    caption = f"""The probability that a simulated population persists for {p.projection_years} years,
        by initial abundance and reach length."""
    fig = _show_maps(study, "persistence", maps, caption, xlabel="Initial abundance", xscale="log")
    study.say(f"""Suppose that spawning succeeds in {p.spawning_year_fraction:.0%} of years ({fig},
        right). The shortest viable reach is then {threshold(wet_years.iloc[:, -1])} km, even if it
        starts with {wet_years.columns[-1]:,} fish. In the longest reach, the MVP is
        {threshold(wet_years.iloc[-1])} fish.

        With spawning every year ({fig}, left), the shortest viable reach for the same start is
        {threshold(every_year.iloc[:, -1])} km. The MVP in the longest reach is
        {threshold(every_year.iloc[-1])} fish.

        Each combination was simulated {p.replicates} times. A persistence probability near 90%
        therefore has a standard error of {100 * np.sqrt(0.09 / p.replicates):.1f} percentage points.""")


def show_own_reach(study: Study, found: persistence.OwnReach | None) -> None:
    """The viable size of the user's reach, and the outlook for its fish."""
    if found is None:
        return
    p, reach = study.parameters, f"your reach of {study.parameters.reach_km:g} km"
    text = (
        f"Under this model, the MVP for {reach} is about {rounded(found.size)} fish."
        if found.size
        else f"Under this model, no initial abundance makes {reach} viable."
    )
    if found.present:
        fish = p.abundance_estimate
        start = (
            f"{fish:,.0f}" if study.was_given("abundance_estimate") else f"about {rounded(fish)}"
        )
        text += f""" We also start it from the current abundance, taken as {start} fish of age 1 and
            older. It then persists in {found.present[0]:.0%} of replicates (standard error
            {100 * found.present[1]:.1f} percentage points)."""
    study.say(text)


def show_frequency(study: Study, chances: pd.DataFrame) -> None:
    """Persistence by how often recruitment succeeds, and the least that each length needs."""
    needed = chances.apply(persistence.least, axis=1)
    study.keep(
        "viable_recruitment", needed.rename_axis("reach_km").reset_index(name="share_of_years")
    )
    if not _sections.shows_viability(study):
        return
    caption = "The probability of persistence, by frequency of recruitment and reach length."
    maps, label = (
        {"": chances.set_axis(100 * chances.columns, axis=1)},
        "Years with recruitment (%)",
    )
    fig = _show_maps(study, "recruitment_frequency", maps, caption, xlabel=label)
    needs = [
        f"A {km} km reach is not viable even with recruitment every year."
        if np.isnan(needed[km])
        else f"A {km} km reach needs recruitment in {needed[km]:.0%} of years."
        for km in (30, 90, 290)
    ]
    study.say(f"""The {VIABLE:.0%} contour gives the minimum viable recruitment for each length of reach
        ({fig}). {" ".join(needs)}""")
