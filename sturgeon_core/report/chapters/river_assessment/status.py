"""What the assessment finds: its status, and what is left open."""

import pandas as pd

from sturgeon_core import plots
from sturgeon_core.assessment import Fit, SpawningRun
from sturgeon_core.assessment._parts.recruitment import RECRUITS
from sturgeon_core.assessment._status import TREND_YEARS
from sturgeon_core.plots._style import yearly_line
from sturgeon_core.report import markup
from sturgeon_core.report.display import markdown
from sturgeon_core.report.figures import BLUE, mosaic, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.findings import Estimate
from sturgeon_core.studies.river_assessment import _tables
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
    "apparent_mortality": ("Deaths and departures (instantaneous)", ".3f"),
    "immigration": ("Immigrants a year, as a share of the stock", ".1%"),
    "die_off": ("Share lost in the die-off", ".0%"),
    "catchability_sd": ("Standard deviation of log catchability among fish", ".2f"),
    "transients": ("Passing fish for each resident", ".2f"),
}
_COUNTS = ("abundance", "wild_abundance", "present_abundance")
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
    for name, estimate in stated.items():
        if name.startswith("wild_") and estimate.value == stated[name.removeprefix("wild_")].value:
            continue
        label, *cells = _row(name, estimate, (truth or {}).get(name))
        if "immigration" in stated and name.endswith("recruitment_ratio"):
            label = label.replace("eaths", "eaths and departures") + " and immigrants"
        rows.append((label, *cells))
    if not rows:
        return
    caption = "The status of the stock."
    if "abundance" in stated:
        caption += f" Abundance is that of {stated['abundance'].about}."
    study.rows("status", rows, "Result | Estimate | 95% interval | Simulated truth", caption)


def _row(name: str, estimate: Estimate, true_value: float | None) -> tuple[str, ...]:
    label, spec = _ROWS.get(name, (estimate.quantity, ".1f"))
    is_count = name in _COUNTS

    def shown(value: float) -> str:
        return rounded(value) if is_count else format(value, spec)

    if estimate.year:
        when = "after the survey of" if name == "die_off" else "in" if is_count else "since"
        label += f" {when} {estimate.year}"
    if estimate.low >= estimate.high:
        limits = "given"
    elif is_count:
        limits = rounded_limits(estimate.low, estimate.high)
    else:
        limits = markup.span(estimate.low, estimate.high, spec)
    return label, shown(estimate.value), limits, "" if true_value is None else shown(true_value)


def show_course(
    study: Study,
    records: Records,
    fitted: Fitted,
    checked: Checked,
    truth: dict[str, pd.Series] | None = None,
) -> None:
    """Abundance, recruitment and sizes, under the answer; and their tables."""
    if not fitted.fit or checked.failed:
        return
    fit = fitted.fit.current
    for name, table in _tables.of_status(records, fitted, checked).items():
        study.keep(name, table)
    if checked.against("trend"):
        ax = plots.sizes(fit, panels(height=3.2), last_year_only=True)
        caption = f"""The whole stock by length in {fit.data.years[-1]}. Error bars are 95% intervals.
            Earlier years are not shown, because the trend is withheld."""
        study.figure("status", ax, caption, top=True)
    else:
        _show_years(study, fit, truth or {})
    if fit.status.present is not None:
        _show_within_reach(study, fit, checked)


def _show_years(study: Study, fit: Fit, truth: dict[str, pd.Series]) -> None:
    axes = mosaic([["abundance", "abundance"], ["entries", "sizes"]], 5.4)
    plots.abundance(fit, axes["abundance"])
    plots.recruitment(fit, axes["entries"])
    plots.sizes(fit, axes["sizes"])
    for name, series in truth.items():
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
    caption = f"""Top: abundance of fish of at least {fit.status.least_cm:g} cm. Lower left: yearly
        recruitment to that size, and the deaths that it must replace. Lower right: abundance by length.
        Bands and error bars are 95% intervals."""
    if truth:
        caption += " Dotted lines are the simulated truth."
    study.figure("status", axes["abundance"], caption, top=True)


def _show_within_reach(study: Study, fit: Fit, checked: Checked) -> None:
    """Each year's run, or the fish outside the refuge."""
    is_run = fit.model.availability.name == SpawningRun.name
    where = (
        "on an average spawning run, by year" if is_run else "within the survey's reach each year"
    )
    caption = f"Fish of at least {fit.status.least_cm:g} cm {where}. The band is the 95% interval."
    if checked.against("trend"):
        caption += " Do not read a trend from its slope, which turns on the same open questions."
    fig = study.figure("within_reach", plots.within_reach(fit, panels(height=2.8)), caption)
    study.say(f"""The survey meets only a part of the stock in any year ({fig}). That part is worked
        out from the whole stock and the rates at which fish come and go, so it is an expected number.
        A year in which unusually many came cannot be told from one of unusual effort.""")


def show_recruits(study: Study, records: Records, fitted: Fitted, checked: Checked) -> None:
    """The year classes, and how much their smoothing matters."""
    if not fitted.fit or checked.against("recruitment_ratio"):
        return
    fit = fitted.fit.current
    who = "Wild fish" if records.wild_is_known else "Fish"
    ax = plots.year_classes(fit, panels(height=2.8))
    ax.set_ylabel(f"{who} of age 1 (log scale)")
    caption = f"Estimated age-1 recruitment of {who.lower()}. The band is the 95% interval."
    fig = study.figure("recruits", ax, caption)
    study.say(f"""From one year to the next, log recruitment changes with an estimated standard deviation
        of {fit.process_sd[RECRUITS]:.2f} ({fig}). The newest year classes have hardly been sampled,
        so the last few points say little.""")
    mortality = "the natural mortality of adults"
    if "size_mortality" in fit.parts:
        mortality = "a mortality that is extended from the sizes tagged"
    study.admonish(f"""Read {fig} for changes in recruitment, and not for its level. The model gives
        juveniles {mortality}, so the numbers at age 1 are only an index.""")


def show_simpler(study: Study, records: Records, found: Simpler) -> None:
    """Which estimators stood in for the model, how they work, and any counts by year."""
    if not (records.why_not and found.methods):
        return
    study.say(f"This report uses {found.described}.")
    for method in found.methods:
        study.say(next(text for name, text in _METHODS.items() if method.startswith(name)))
    counts = pd.DataFrame(map(vars, found.by_year)).rename(columns={"value": "estimate"})
    if len(counts) > 1 and counts.year.notna().all():
        ax = panels(height=3)
        yearly_line(ax, counts, BLUE, "")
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
