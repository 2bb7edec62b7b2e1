"""What the assessment finds: its status, and what is left open."""

import itertools
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.estimate.river_status import RECENT_YEARS, Status
from sturgeon_core.report import markup
from sturgeon_core.report.display import markdown
from sturgeon_core.report.figures import BLUE, GREEN, GREY, LENGTH, PALE, RED, band, mosaic, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.findings import Estimate
from sturgeon_core.studies.river_assessment.advice import Advice
from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.model import Fitted
from sturgeon_core.studies.river_assessment.records import Records
from sturgeon_core.studies.river_assessment.simpler import Simpler
from sturgeon_core.wording import in_words, rounded, rounded_limits

_ROWS = {
    "abundance": ("Fish", ""),
    "wild_abundance": ("Wild fish", ""),
    "trend": ("Change a year", "+z.1%"),
    "wild_trend": ("Change a year, wild fish", "+z.1%"),
    "recruitment_ratio": ("Deaths replaced by new fish", ".0%"),
    "wild_recruitment_ratio": ("Wild deaths replaced by wild fish", ".0%"),
    "natural_mortality": ("Natural mortality (instantaneous)", ".3f"),
}


def show_status(
    study: Study, stated: dict[str, Estimate], truth: dict[str, float] | None = None
) -> None:
    """The results with their intervals. Those of wild fish are shown where they differ."""
    rows = []
    for name, each in stated.items():
        if name.startswith("wild_") and each.value == stated[name.removeprefix("wild_")].value:
            continue
        label, spec = _ROWS[name]
        when = f" {'in' if each.is_count else 'since'} {each.year}" * bool(each.year)
        limits = (
            markup.span(each.low, each.high, spec) if spec else rounded_limits(each.low, each.high)
        )
        values = [
            format(v, spec) if spec else rounded(v)
            for v in (each.value, (truth or {}).get(name, 0))
        ]
        rows.append(
            (
                label + when,
                values[0],
                limits if each.low < each.high else "given",
                values[1] * bool(truth),
            )
        )
    if rows:
        about = f"Counts are of {stated['abundance'].about}." if "abundance" in stated else ""
        study.rows(
            "status",
            rows,
            "Result | Estimate | 95% interval | Simulated truth",
            f"The river's status. {about}",
        )


def show_course(
    study: Study,
    records: Records,
    fitted: Fitted,
    checked: Checked,
    truth: dict[str, pd.Series] | None = None,
) -> None:
    """Abundance, recruitment and sizes, under the answer; and their tables."""
    if not (status := fitted.status) or checked.failed:
        return
    is_mixed = records.wild_is_known and not np.allclose(
        *status.by_year.groupby("origin").estimate.sum()
    )
    axes = mosaic([["abundance", "abundance"], ["entries", "sizes"]], 5.4)
    _abundance(axes["abundance"], status, is_mixed)
    _entries(axes["entries"], status, is_mixed)
    _sizes(axes["sizes"], status)
    for name, series in (truth or {}).items():
        axes[name].plot(series, "k:", label="Truth")
    for name, ax in axes.items():
        ax.set_ylim(0, ax.get_ylim()[1] * (1.15 if name == "abundance" else 1.3))
        ax.legend(
            loc="upper right",
            ncols=3 if name == "abundance" else 2,
            columnspacing=0.8,
            handlelength=1.3,
            borderaxespad=0,
        )
    caption = f"""Top: fish of at least {status.least_cm:g} cm. Left: fish that reach that size each year,
        against the deaths that they must replace. Right: fish by size. Bands and bars are 95% intervals."""
    study.figure("status", axes["abundance"], caption, top=True)
    for name, table in {
        "abundance_by_year": status.by_year,
        "entries_by_year": status.entries,
    }.items():
        study.keep(name, table[(table.origin == "all") | records.wild_is_known])
    study.keep("size_structure", status.sizes)
    study.keep(
        "abundance_by_year_and_size",
        status.numbers if records.wild_is_known else status.numbers.drop(columns="wild"),
    )


def _line(ax: Any, table: pd.DataFrame, colour: str, label: str) -> None:
    band(ax, table.year, table.low, table.high, color=colour)
    ax.plot(table.year, table.estimate, color=colour, label=label)


def _abundance(ax: Any, status: Status, is_mixed: bool) -> None:
    for origin, colour in list({"all": BLUE, "wild": GREEN}.items())[: 1 + is_mixed]:
        _line(
            ax,
            status.by_year[status.by_year.origin == origin],
            colour,
            f"{origin.capitalize()} fish",
        )
    ax.set(xlabel="Year", ylabel="Fish", title="Abundance")


def _entries(ax: Any, status: Status, is_mixed: bool) -> None:
    everyone, wild = (status.entries[status.entries.origin == origin] for origin in ("all", "wild"))
    _line(ax, everyone, BLUE, "New fish")
    if is_mixed:
        _line(ax, wild, GREEN, "Wild")
    ax.plot(everyone.year, everyone.deaths, "--", color=RED, linewidth=1.5, label="Deaths")
    ax.set(xlabel="Year", ylabel="Fish a year", title="Recruitment")


def _sizes(ax: Any, status: Status) -> None:
    for side, colour, (year, rows) in zip(
        (-0.2, 0.2), (PALE, BLUE), status.sizes.groupby("year"), strict=True
    ):
        errors = [rows.estimate - rows.low, rows.high - rows.estimate]
        ax.bar(
            np.arange(len(rows)) + side,
            rows.estimate,
            0.4,
            yerr=errors,
            color=colour,
            ecolor=GREY,
            label=year,
        )
    edges = [f"{cm:g}" for cm in status.sizes.from_cm.unique()]
    names = [f"{low}-\n{high}" for low, high in itertools.pairwise(edges)] + [f"{edges[-1]}+"]
    ax.set(xticks=range(len(names)), xticklabels=names, xlabel=LENGTH, ylabel="Fish", title="Sizes")


def show_recruits(study: Study, records: Records, fitted: Fitted, checked: Checked) -> None:
    """The year classes, and how much their smoothing matters."""
    if not (fitted.status and fitted.fit) or checked.failed:
        return
    recruits, who = fitted.status.recruits, "Wild fish" if records.wild_is_known else "Fish"
    _line(ax := panels(height=2.8), recruits, BLUE, who)
    ax.set(xlabel="Year", ylabel=f"{who} of age 1", yscale="log")
    study.figure(
        "recruits",
        ax,
        """Recruits by year, with 95% intervals. They suppose that young fish die at the adult rate, so
        read their changes and not their level. The newest have hardly been seen.""",
    )
    study.keep("recruits_by_year", recruits)
    study.say(f"""From one year to the next, log recruitment changes with a standard deviation estimated
        at {fitted.fit.spreads["recruits"]:.2f}. The headline compares the last {RECENT_YEARS} years' new
        fish of {fitted.status.least_cm:g} cm with the deaths, because those fish have been counted.""")


def show_simpler(study: Study, records: Records, found: Simpler) -> None:
    """Which estimators stood in for the model, and any counts by year."""
    if not records.why_not:
        return
    used = (
        f"This report uses {in_words(found.methods)}."
        if found.methods
        else "No simpler estimator succeeds."
    )
    study.say(markup.message(f"{records.why_not} {used}"))
    counts = pd.DataFrame(map(vars, found.by_year)).rename(columns={"value": "estimate"})
    if len(counts) > 1 and counts.year.notna().all():
        _line(ax := panels(height=3), counts, BLUE, "")
        ax.plot(counts.year, counts.estimate, "o", color=BLUE)
        ax.set(xlabel="Year", ylabel="Fish", ylim=0)
        study.figure(
            "status", ax, f"Abundance of {counts.about.iloc[-1]}, with its 95% interval.", top=True
        )
        study.keep("abundance_by_year", counts[["year", "estimate", "low", "high"]])


def show_advice(study: Study, found: Advice) -> None:
    """Two lists, which a river's summary page repeats."""
    for name, title, texts in (
        ("uncertain", "What is uncertain", found.uncertain),
        ("data_wanted", "Which data would help most", found.wanted),
    ):
        study.keep(name, pd.DataFrame({title: texts}, dtype=object))
        if texts:
            markdown(f"**{title}**\n\n" + "\n".join(f"- {markup.message(text)}" for text in texts))
