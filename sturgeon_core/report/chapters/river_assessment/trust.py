"""Whether the assessment can be trusted: its fit, its refits and its checks."""

from typing import Any

import pandas as pd

from sturgeon_core.report.figures import BLUE, COLOURS, GREY, LENGTH, ORANGE, band, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.comparison import Comparison
from sturgeon_core.studies.river_assessment.model import (
    SOURCES,
    SUPPOSED_LOSS,
    Fitted,
    Leaning,
)
from sturgeon_core.studies.river_assessment.records import Records
from sturgeon_core.wording import in_words, rough

_OTHERS = {
    "ages": ("Aged fish", "Age (years)", LENGTH),
    "harvest": ("Catch", "Year", "Catch"),
    "survey_series": ("Surveys", "Year", "Fish"),
    "catch_rates": ("Catch rates", "Year", "Relative catch rate"),
    "abundance_estimate": ("Your estimate", "Year", "Fish"),
}
_REFITS = {
    name: f"Without the {words}".replace("the `", "`") for name, words in SOURCES.items()
} | {
    "all": "All the data",
    "loss": f"With {SUPPOSED_LOSS:.0%} more tags lost a year",
    "smoother": "Recruits half as variable",
    "rougher": "Recruits twice as variable",
    "doubtful": "With the doubtful rows",
}


def show_records(study: Study, records: Records) -> None:
    """What the model is fitted to."""
    if (data := records.data) is None:
        return
    tags, others = data.tags, [SOURCES[name] for name in data.series]
    others += [] if data.ages is None else [f"{data.ages.fish.sum():,} aged fish"]
    others += ["the catch"] * bool(data.harvest.is_counted.any()) + ["the releases"] * (
        data.releases is not None
    )
    study.say(f"""From {data.years[0]} to {data.years[-1]}, {tags.is_sampled.sum()} surveys caught
        {tags.first.sum():,.0f} untagged fish and made {tags.returns.sum():,.0f} recaptures. They are
        tallied in {data.classes.count} classes of {data.classes.width_cm:g} cm.
        {f"The model also takes {in_words(others)}." * bool(others)}""")


def _against(ax: Any, table: pd.DataFrame, colour: str = BLUE, label: str | None = None) -> None:
    ax.plot(table.seen, "o", color=colour, markersize=3.5, alpha=0.7)
    ax.plot(
        table.expected,
        "-" if len(table) > 1 else "_",
        color=colour,
        linewidth=1.5,
        markersize=25,
        label=label,
    )


def show_fit(study: Study, found: Comparison | None) -> None:
    """Each kind of data as points, and the model as lines."""
    if found is None:
        return
    (sizes, lags), (gains, gear) = axes = panels(2, 2, height=5.2)
    for colour, (years, table) in zip((ORANGE, BLUE), found.lengths.items(), strict=True):
        _against(sizes, table, colour, years)
    sizes.set(xlabel=LENGTH, ylabel="Fish", title="Untagged fish")
    sizes.legend()
    _against(lags, found.lags)
    lags.set(xlabel="Years since the last capture", ylabel="Fish", title="Recaptures")
    _against(gains, found.gains)
    gains.set(xlabel=LENGTH, ylabel="Gain (cm a year)", title="Growth of tagged fish", xlim=0)
    gear.plot(found.selectivity)
    gear.set(
        xlabel=LENGTH, ylabel="Relative chance of capture", title="Selectivity", ylim=(0, 1.05)
    )
    study.figure(
        "fit_to_tags",
        axes,
        "The tags (points) and the model (lines), with the selectivity that it finds.",
    )
    if others := found.others:
        columns = min(len(others), 2 + (len(others) != 4))
        axes = panels(
            columns, -(-len(others) // columns), 2.7 * -(-len(others) // columns), squeeze=False
        )
        for ax, (name, table) in zip(axes.flat, others.items(), strict=False):
            _against(ax, table)
            ax.set(**dict(zip(("title", "xlabel", "ylabel"), _OTHERS[name], strict=True)))
            ax.set_ylim(0, 1.15 * table.max(axis=None))
        for ax in axes.flat[len(others) :]:
            ax.set_visible(False)
        study.figure("fit_to_others", axes, "The other tables (points) and the model (lines).")


def show_residuals(study: Study, found: Comparison | None) -> None:
    """Two maps of residuals, and the overdispersion that the intervals allow for."""
    if found is None:
        return
    axes = row(2, 3.2)
    for ax, table in zip(
        axes, (found.by_length.dropna(axis=1, how="all"), found.by_cohort), strict=True
    ):
        cells = ax.pcolormesh(table.index, table.columns, table.T, cmap="PuOr_r", vmin=-4, vmax=4)
        ax.set_facecolor("#dddddd")
    axes[0].set(xlabel="Year", ylabel=LENGTH, title="Untagged fish")
    axes[1].set(xlabel="Year of release", ylabel="Year of recapture", title="Recaptures")
    axes[1].figure.colorbar(cells, ax=axes, label="Seen less expected (SD)")
    caption = """Pearson residuals. Patches or stripes of one colour would show something that the model
        lacks. Grey cells expect under two fish."""
    study.figure("residuals", axes, caption)
    factors = in_words(
        f"{value:.1f} for the {SOURCES[name]}" for name, value in found.dispersions.items()
    )
    study.say(f"The intervals allow for variances of these multiples of the Poisson's: {factors}.")


def show_leaning(study: Study, fitted: Fitted, found: Leaning, checked: Checked) -> None:
    """The retrospective, and the refits. A fit that failed shows only how its count moves."""
    if not fitted.status:
        return
    whole, is_sound = fitted.status.by_year.query("origin == 'all'"), not checked.failed
    unit = 1 if is_sound else whole.estimate.iloc[-1]
    if found.earlier:
        band(ax := panels(height=3), whole.year, whole.low / unit, whole.high / unit, color=GREY)
        ax.plot(whole.year, whole.estimate / unit, color="k", label="All years")
        for colour, (last, fish) in zip(COLOURS, found.earlier.items(), strict=False):
            ax.plot(fish / unit, "o-", color=colour, linewidth=1, markevery=[-1], label=last)
        ax.set(xlabel="Year", ylabel="Fish" if is_sound else "Relative abundance", ylim=0)
        ax.legend(ncols=6, loc="lower center", columnspacing=1)
        caption = f"""Abundance as it would have been estimated in each earlier year. On average each last
            point is {found.rho:+z.0%} from today's estimate (Mohn's ρ)."""
        study.figure("retrospective", ax, caption)
    if is_sound:
        rows = [
            (_REFITS[m.Index], rough(m.abundance), m.trend, m.natural_mortality)
            for m in found.moves.itertuples()
        ]
        headers = "Fit | Abundance | Trend:+.1% | Natural mortality:.3f"
        study.rows(
            "refits",
            rows,
            headers,
            "What moves when a source is dropped, or an assumption changed.",
        )


def show_checks(study: Study, found: Checked) -> None:
    """Each check and its outcome."""
    if found.checks:
        rows = [
            (each.name, each.found, "FAILS" if each.has_failed else "passes")
            for each in found.checks
        ]
        caption = "The checks. A score is standard normal if the assumption holds."
        study.rows("checks", rows, "Assumption | Found | Outcome", caption)
