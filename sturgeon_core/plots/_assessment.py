"""Figures of a `Fit`."""

import itertools
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from sturgeon_core.errors import InputError
from sturgeon_core.plots._style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    LENGTH,
    ORANGE,
    PALE,
    RED,
    whole_years,
    yearly_line,
)

if TYPE_CHECKING:
    from sturgeon_core.assessment import Fit

_RESULTS = {
    "abundance": ("Abundance (fish)", 1),
    "trend": ("Trend (% a year)", 100),
    "natural_mortality": ("M (a year)", 1),
}


def _or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # which a caller with axes does not need

    return plt.subplots(layout="constrained")[1]


def _by_year(ax: Axes, ylabel: str, title: str) -> Axes:
    ax.set(xlabel="Year", ylabel=ylabel, title=title)
    whole_years(ax.xaxis)
    return ax


def _present_label(fit: "Fit") -> str:
    return "Average run" if fit.model.availability.name == "spawning_run" else "Within reach"


def abundance(fit: "Fit", ax: Axes | None = None) -> Axes:
    """Fish of the reference length and over, by year; and those that are wild, or within reach."""
    ax = _or_new(ax)
    by_year = fit.status.by_year
    yearly_line(ax, by_year[by_year.origin == "all"], BLUE, "All fish")
    if fit.data.origins > 1:
        yearly_line(ax, by_year[by_year.origin == "wild"], GREEN, "Wild fish")
    if fit.status.present is not None:
        yearly_line(ax, fit.status.present, ORANGE, _present_label(fit))
    ax.set_ylim(bottom=0, auto=None)
    ax.legend()
    return _by_year(ax, "Fish", "Abundance")


def within_reach(fit: "Fit", ax: Axes | None = None) -> Axes:
    """The average spawning run from each year's stock, or the fish outside a refuge."""
    if fit.status.present is None:
        raise InputError("In this fit every fish is always within reach. Plot `abundance` instead.")
    ax = _or_new(ax)
    yearly_line(ax, fit.status.present, ORANGE, _present_label(fit))
    ax.set_ylim(bottom=0)
    return _by_year(ax, "Fish", _present_label(fit))


def recruitment(fit: "Fit", ax: Axes | None = None) -> Axes:
    """The fish that reach the reference length each year, and the deaths that they must replace."""
    ax = _or_new(ax)
    entries = fit.status.entries
    everyone = entries[entries.origin == "all"]
    yearly_line(ax, everyone, BLUE, "Recruits")
    if fit.data.origins > 1:
        yearly_line(ax, entries[entries.origin == "wild"], GREEN, "Wild")
    ax.plot(everyone.year, everyone.deaths, "--", color=RED, linewidth=1.5, label="Deaths")
    ax.set_ylim(bottom=0, auto=None)
    ax.legend()
    return _by_year(ax, "Fish a year", "Recruitment")


def year_classes(fit: "Fit", ax: Axes | None = None) -> Axes:
    """Wild fish of age 1, by year. No survey shows their mortality, so they are only an index."""
    ax = _or_new(ax)
    yearly_line(ax, fit.status.recruits, BLUE, "Age 1")
    ax.set_yscale("log")
    return _by_year(ax, "Fish of age 1 (log scale)", "Year classes")


def sizes(fit: "Fit", ax: Axes | None = None, *, last_year_only: bool = False) -> Axes:
    """Abundance in groups of lengths, in the last year and in the first year of the trend."""
    ax = _or_new(ax)
    table = fit.status.sizes
    bars = [(table.year.min(), -0.2, PALE), (table.year.max(), 0.2, BLUE)]
    if last_year_only:
        bars = [(table.year.max(), 0.0, BLUE)]
    for year, offset, colour in bars:
        rows = table[table.year == year]
        errors = [rows.estimate - rows.low, rows.high - rows.estimate]
        places = np.arange(len(rows)) + offset
        ax.bar(places, rows.estimate, 0.4, yerr=errors, color=colour, ecolor=GREY, label=year)
    edges = [f"{cm:g}" for cm in table.from_cm.unique()]
    groups = [f"{low}-\n{high}" for low, high in itertools.pairwise(edges)] + [f"{edges[-1]}+"]
    ax.set_xticks(range(len(groups)), groups)
    ax.set(xlabel=LENGTH, ylabel="Fish", title="Size structure")
    ax.legend()
    return ax


def selectivity(fit: "Fit", ax: Axes | None = None) -> Axes:
    """A fish's relative chance of capture by length, which includes its being within reach.

    With several gears, or a change of selectivity, it has the curve of each.
    """
    ax = _or_new(ax)
    if fit.selectivity.shape[1] > 1:
        ax.plot(fit.selectivity, label=list(fit.selectivity))
        ax.legend()
    else:
        ax.plot(fit.data.classes.centres, fit.population.vulnerability)
    ax.set(xlabel=LENGTH, ylabel="Relative vulnerability", title="Selectivity", ylim=(0, 1.05))
    return ax


def zones(fit: "Fit", ax: Axes | None = None) -> Axes:
    """Each zone's fish of the reference length and over, by year."""
    if fit.status.by_zone is None:
        raise InputError("This fit has no zones. Plot `abundance` instead.")
    ax = _or_new(ax)
    for colour, (zone, rows) in zip(itertools.cycle(COLOURS), fit.status.by_zone.groupby("zone")):
        yearly_line(ax, rows, colour, zone)
    ax.set_ylim(bottom=0)
    ax.legend(title="Zone", ncols=len(fit.data.zones), loc="lower left")
    return _by_year(ax, "Fish", "Abundance by zone")


def models(fit: "Fit", ax: Axes | None = None, *, result: str = "abundance") -> Axes:
    """One `result` of each model that was tried, beside the interval of the chosen one.

    It is "abundance", "trend" or "natural_mortality". A point is filled if its part was kept.
    """
    if result not in _RESULTS:
        raise InputError(f"`result` is {result!r}. Use one of {', '.join(_RESULTS)}.")
    ax = _or_new(ax)
    label, scale = _RESULTS[result]
    tried = fit.parts_tried
    chosen = scale * fit.status.summary.loc[result, "all"]
    ax.axvspan(chosen.low, chosen.high, color=BLUE, alpha=0.15, linewidth=0)
    ax.axvline(chosen.estimate, color=BLUE, linewidth=1)
    faces = np.where(tried.is_kept, BLUE, "white")
    ax.scatter(scale * tried[result], tried.index, c=faces, edgecolors=BLUE, zorder=3)
    names = [f"{n}. {part[0].upper()}{part[1:]}" for n, part in enumerate(tried.part, 1)]
    ax.set_yticks(tried.index, names)
    ax.set(xlabel=label, ylim=(len(tried) - 0.5, -0.5))
    ax.locator_params(axis="x", nbins=2)
    return ax
