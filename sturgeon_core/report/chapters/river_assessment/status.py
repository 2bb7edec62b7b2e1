"""What the assessment finds: its status, and what is left open."""

import itertools
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.estimate.river_status import TREND_YEARS, Status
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
from sturgeon_core.wording import rounded, rounded_limits

_ROWS = {
    "abundance": ("Abundance", ""),
    "wild_abundance": ("Wild abundance", ""),
    "trend": ("Yearly trend", "+z.1%"),
    "wild_trend": ("Yearly trend of wild fish", "+z.1%"),
    "recruitment_ratio": ("Deaths replaced by recruits", ".0%"),
    "wild_recruitment_ratio": ("Wild deaths replaced by wild recruits", ".0%"),
    "natural_mortality": ("Natural mortality (instantaneous)", ".3f"),
}
_METHODS = {  # by the start of the name that the study gives
    "Schnabel": """**Schnabel's estimator** treats each day of a single season as a sampling occasion, and
        estimates abundance from the rising share of marked fish in the catch. It assumes a closed
        population in which marked and unmarked fish mix.""",
    "Chapman": """**Chapman's estimator** takes the first sample as the marking and the second as the
        recapture, and estimates abundance from the share of marked fish in the second. It assumes a
        closed population, so its estimate includes any fish that arrive or leave between the samples.""",
    "the tag census": """**The tag census** is the open-population mark-recapture model of the other
        chapters. It estimates survival, capture probability and yearly abundance from the capture
        histories, and needs no lengths.""",
    "the latest survey": """**The latest survey** is the most recent estimate in `survey_series`, with its
        95% limits.""",
    "a line through": f"""**The trend** is a log-linear regression on year. It covers the last {TREND_YEARS}
        years, or the last five values if those reach further back.""",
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
        about = (
            f"Abundance is that of {stated['abundance'].about}." if "abundance" in stated else ""
        )
        study.rows(
            "status",
            rows,
            "Result | Estimate | 95% interval | Simulated truth",
            f"The status of the stock. {about}".strip(),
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
    caption = f"""Top: abundance of fish of at least {status.least_cm:g} cm. Lower left: yearly recruitment
        to that size, and the deaths that it must replace. Lower right: abundance by length. Bands and error
        bars are 95% intervals."""
    caption += " Dotted lines are the simulated truth." * bool(truth)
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
    _line(ax, everyone, BLUE, "Recruits")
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
    ax.set(
        xticks=range(len(names)),
        xticklabels=names,
        xlabel=LENGTH,
        ylabel="Fish",
        title="Size structure",
    )


def show_recruits(study: Study, records: Records, fitted: Fitted, checked: Checked) -> None:
    """The year classes, and how much their smoothing matters."""
    if not (fitted.status and fitted.fit) or checked.failed:
        return
    recruits, who = fitted.status.recruits, "Wild fish" if records.wild_is_known else "Fish"
    _line(ax := panels(height=2.8), recruits, BLUE, who)
    ax.set(xlabel="Year", ylabel=f"{who} of age 1 (log scale)", yscale="log")
    fig = study.figure(
        "recruits",
        ax,
        f"Estimated age-1 recruitment of {who.lower()}. The band is the 95% interval.",
    )
    study.keep("recruits_by_year", recruits)
    study.say(f"""From one year to the next, log recruitment changes with an estimated standard deviation
        of {fitted.fit.spreads["recruits"]:.2f} ({fig}). The newest year classes have hardly been sampled,
        so the last few points say little.""")
    study.admonish(f"""Read {fig} for changes in recruitment, and not for its level. The model gives
        juveniles the natural mortality of adults, so the numbers at age 1 are only an index.""")


def show_simpler(study: Study, records: Records, found: Simpler) -> None:
    """Which estimators stood in for the model, how they work, and any counts by year."""
    if not (records.why_not and found.methods):
        return
    study.say(f"This report uses {found.described}.")
    for method in found.methods:
        study.say(next(text for name, text in _METHODS.items() if method.startswith(name)))
    counts = pd.DataFrame(map(vars, found.by_year)).rename(columns={"value": "estimate"})
    if len(counts) > 1 and counts.year.notna().all():
        _line(ax := panels(height=3), counts, BLUE, "")
        ax.plot(counts.year, counts.estimate, "o", color=BLUE)
        ax.set(xlabel="Year", ylabel="Fish", ylim=0)
        study.figure(
            "status",
            ax,
            f"Estimated abundance of {counts.about.iloc[-1]}. The band is the 95% interval.",
            top=True,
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
