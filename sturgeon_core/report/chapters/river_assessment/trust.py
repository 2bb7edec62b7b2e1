"""Whether the assessment can be trusted: its fit, its refits and its checks."""

from typing import Any

import pandas as pd

from sturgeon_core.assessment._diagnostics import RESULTS
from sturgeon_core.assessment._sensitivity import ALTERNATIVES, MORE_LOSS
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
    "ages": ("Aged fish", "Age (years)", LENGTH, "mean length at age"),
    "harvest": ("Catch", "Year", "Catch", "the catch"),
    "effort": ("Effort", "Year", "Relative effort", "the effort"),
    "survey_series": ("Surveys", "Year", "Fish", "the survey estimates"),
    "catch_rates": ("Catch rates", "Year", "Relative catch rate", "the catch rates"),
    "abundance_estimate": ("Your estimate", "Year", "Fish", "your estimate of abundance"),
}
_REFITS = (
    {name: f"Without the {words}".replace("the `", "`") for name, words in SOURCES.items()}
    | {
        "all": "All the data",
        MORE_LOSS: f"With {SUPPOSED_LOSS:.0%} more tag loss a year",
        "smoother": "With recruitment half as variable",
        "rougher": "With recruitment twice as variable",
        "doubtful": "With the doubtful rows",
    }
    | {name: f"If {words}" for name, words in ALTERNATIVES.items()}
)


def show_records(study: Study, records: Records) -> None:
    """What the model is fitted to."""
    if (data := records.data) is None:
        return
    tags, others = data.tags, [SOURCES[name] for name in data.series]
    others += [] if data.ages is None else [f"{data.ages.fish.sum():,} aged fish"]
    others += ["the catch"] * bool(data.harvest.is_counted.any()) + ["the releases"] * (
        data.releases is not None
    )
    also = f"The fit also uses {in_words(others)}." if others else ""
    study.say(f"""The model is fitted to {tags.is_sampled.sum()} seasons of tagging, from
        {data.survey_years[0]} to {data.years[-1]}. They gave {tags.first.sum():,.0f} captures of
        untagged fish and {tags.recaptured.sum():,.0f} recaptures. Lengths are grouped in
        {data.classes.count} classes of {data.classes.width_cm:g} cm.
        {also}""")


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
    gains.set(xlabel=LENGTH, ylabel="Growth (cm a year)", title="Growth of tagged fish", xlim=0)
    if found.by_gear is None:
        gear.plot(found.selectivity)
    else:
        gear.plot(found.by_gear, label=list(found.by_gear))
        gear.legend()
    gear.set(xlabel=LENGTH, ylabel="Relative vulnerability", title="Selectivity", ylim=(0, 1.05))
    caption = """Observed (points) and fitted (lines) values for the tagging data: the length composition
        of untagged fish in each half of the survey, recaptures by time at large, and yearly growth by length
        at release. The last panel is the estimated selectivity."""
    fig = study.figure("fit_to_tags", axes, caption)
    selectivity = (
        f"Selectivity reaches half of its maximum at about {found.half_selected_cm:.0f} cm."
    )
    if found.by_gear is not None:
        selectivity = "Each curve of selectivity is relative to its own maximum."
    study.say(f"""In {fig}, the lengths of untagged fish reflect past recruitment, and the fall in recaptures
        with time at large reflects mortality. {selectivity}""")
    if others := found.others:
        columns = min(len(others), 2 + (len(others) != 4))
        axes = panels(
            columns, -(-len(others) // columns), 2.7 * -(-len(others) // columns), squeeze=False
        )
        for ax, (name, table) in zip(axes.flat, others.items(), strict=False):
            _against(ax, table)
            title, xlabel, ylabel, _ = _OTHERS[name]
            ax.set(title=title, xlabel=xlabel, ylabel=ylabel)
            ax.set_ylim(0, 1.15 * table.max(axis=None))
        for ax in axes.flat[len(others) :]:
            ax.set_visible(False)
        shown = in_words(_OTHERS[name][3] for name in others)
        caption = f"Observed (points) and fitted (lines) values for {shown}."
        fig = study.figure("fit_to_others", axes, caption)
        study.say(f"""The same model must also fit the other data ({fig}). Points that stay well to one side
            of a line would mean that those data disagree with the tags.""")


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
    axes[1].figure.colorbar(cells, ax=axes, label="Pearson residual")
    caption = """Pearson residuals for the catch of untagged fish and for recaptures. Orange cells have more
        fish than the model expects, and purple cells fewer. Grey cells expect fewer than two fish."""
    fig = study.figure("residuals", axes, caption)
    study.say(f"""Of the residuals in {fig}, {found.large_residuals:.0%} lie beyond ±2; sampling error alone
        would put about 5% there. Patches or stripes of one colour would point to a process that the model
        lacks.""")
    factors = [
        f"{value:.1f} for the {SOURCES[name]}"
        for name, value in found.dispersions.items()
        if round(value, 1) > 1
    ]
    study.say(
        f"The intervals allow for overdispersion, with a variance inflation factor of {in_words(factors)}."
        if factors
        else "The tagging data show next to no overdispersion."
    )


def show_leaning(study: Study, fitted: Fitted, found: Leaning, checked: Checked) -> None:
    """The retrospective, and the refits. A fit that failed shows only how its count moves."""
    if not fitted.status:
        return
    whole = fitted.status.by_year.query("origin == 'all'")
    is_sound = not checked.against("trend")
    unit = 1 if is_sound else whole.estimate.iloc[-1]
    if found.earlier:
        band(ax := panels(height=3), whole.year, whole.low / unit, whole.high / unit, color=GREY)
        ax.plot(whole.year, whole.estimate / unit, color="k", label="All years")
        for colour, (last, fish) in zip(COLOURS, found.earlier.items(), strict=False):
            ax.plot(fish / unit, "o-", color=colour, linewidth=1, markevery=[-1], label=last)
        ax.set(xlabel="Year", ylabel="Fish" if is_sound else "Relative abundance", ylim=0)
        ax.legend(ncols=6, loc="best", columnspacing=1)
        caption = """Retrospective analysis. Each coloured line is abundance estimated from the data up to
            the year of its point. The black line uses all years, and the band is its 95% interval."""
        caption += " Abundance is relative to the latest estimate." * (not is_sound)
        fig = study.figure("retrospective", ax, caption)
        gap = f"{abs(found.rho):.0%} {'above' if found.rho > 0 else 'below'}"
        study.say(f"""On average, the last estimate of a shortened fit is
            {"within 1% of" if abs(found.rho) < 0.01 else gap} the full fit's for the same year ({fig}).""")
    if not checked.failed:
        rows = [
            (_REFITS[m.Index], rough(m.abundance), m.trend, m.natural_mortality)
            for m in found.moves.itertuples()
        ]
        headers = "Fit | Abundance | Trend:+.1% | Natural mortality:.3f"
        caption = """Sensitivity of the estimates to dropping one source of data or changing one
            assumption."""
        if not is_sound:
            caption += " The trend is withheld, and is listed only to show how far it moves."
        study.rows("refits", rows, headers, caption)
        move = "less than 1%" if found.largest_move < 0.01 else f"{found.largest_move:.0%}"
        study.say(f"The largest change in abundance among these refits is {move}.")


def show_checks(study: Study, found: Checked) -> None:
    """Each check and its outcome."""
    if found.checks:
        rows = [
            (each.name, each.found, "FAILS" if each.has_failed else "passes")
            for each in found.checks
        ]
        caption = "Checks of the model's assumptions. CV is the coefficient of variation."
        study.rows("checks", rows, "Assumption | Found | Outcome", caption)
        failures = sum(check.has_failed for check in found.checks)
        fails = f"The fit fails {failures} of the {len(rows)} checks"
        if found.failed:
            study.say(f"{fails}, so every result is withheld.")
        elif failures:
            withheld = in_words(name.replace("_", " ") for name in RESULTS if found.against(name))
            study.say(f"{fails}. The count stands, but the {withheld} are withheld.")
        else:
            study.say(f"The fit passes all {len(rows)} checks.")
