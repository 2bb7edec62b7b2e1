"""Which models were tried, and what the chosen one finds in gears and zones."""

import pandas as pd

from sturgeon_core import plots
from sturgeon_core.assessment import Fit
from sturgeon_core.assessment._status import share_staying
from sturgeon_core.report.figures import panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.model import Fitted
from sturgeon_core.wording import in_words, rounded, rounded_limits

_OF_TABLES = {
    "effort": "the effort",
    "releases": "hatchery fish that were tagged before release",
    "detections": "the antennas' detections",
    "recoveries": "tagged fish found dead",
}
_RESULTS = {"abundance": "Abundance", "trend": "Trend:+z.1%", "natural_mortality": "M:.3f"}


def show_models(study: Study, fitted: Fitted, checked: Checked) -> None:
    """Each model that was fitted, in a table and a figure. A result that is withheld is in neither."""
    if not (fitted.fit and fitted.fit.current.trials):
        return
    fit = fitted.fit.current
    study.say(f"{_from_the_tables(fit)} {_kept(fit)}")
    results = [name for name in _RESULTS if not checked.against(name)]
    tried = fit.parts_tried
    table = pd.DataFrame(
        {
            "Model": [f"{n}. {part[0].upper()}{part[1:]}" for n, part in enumerate(tried.part, 1)],
            "Fall in deviance": [_fall(trial.fall, trial.needed) for trial in fit.trials],
            "Outcome": [_outcome(trial.is_kept, trial.reason) for trial in fit.trials],
        }
    )
    table.loc[0, "Outcome"] = "The start"
    for name in results:
        table[name] = tried[name].map(rounded) if name == "abundance" else tried[name]
    headers = " | ".join([*table.columns[:3], *(_RESULTS[name] for name in results)])
    caption = """The models that were fitted, in order. Each adds one part to those kept before it. Deviance
        is twice the negative log-likelihood over its overdispersion, and in brackets is the fall that the
        part needed."""
    if "natural_mortality" in results:
        caption += " M is natural mortality, and includes fish that leave for good."
    study.rows("parts_tried", table, headers, caption)
    if not results or len(tried) < 2:
        return
    axes = row(len(results), 1.3 + 0.22 * len(tried), sharey=True)
    for name, ax in zip(results, axes, strict=True):
        plots.models(fit, ax, result=name)
    caption = """What each model says. Filled points are models whose part was kept, and open ones those
        whose part was left out. The line and its band are the chosen model's estimate and 95% interval."""
    fig = study.figure("models", axes, caption)
    study.say(f"""In {fig}, a filled point far from the one above it marks a part that decides the answer.
        An open point outside the band is an answer that the data did not support well enough.""")


def _from_the_tables(fit: Fit) -> str:
    data = fit.data
    used = [words for part, words in _OF_TABLES.items() if part in data.implied_parts]
    if data.zones:
        used.insert(0, f"{len(data.zones)} zones")
    if data.gears:
        used.insert(0, f"{len(data.gears)} gears")
    return f"Every model has {in_words(used)}, as the tables imply." if used else ""


def _kept(fit: Fit) -> str:
    kept = [trial.part for trial in fit.trials[1:] if trial.is_kept and not trial.is_removal]
    if kept:
        return f"The chosen model adds {in_words(kept)}."
    return "No further part earned its place, so the simplest model is the chosen one."


def _fall(fall: float, needed: float) -> str:
    if pd.isna(fall):
        return ""
    return f"{fall:z.0f} ({needed:.0f})" if needed > 0 else f"{fall:z.0f}"


def _outcome(is_kept: bool, reason: str) -> str:
    return f"{'Kept' if is_kept else 'Left out'}: {reason}"


def show_zones(study: Study, fitted: Fitted, checked: Checked) -> None:
    """Each zone's fish, and how many of them stay."""
    if not (fitted.fit and fitted.status) or fitted.status.by_zone is None or checked.failed:
        return
    fit = fitted.fit.current
    by_zone = fitted.status.by_zone
    last_year = fit.data.years[-1]
    last = by_zone[by_zone.year == last_year]
    staying = share_staying(fit.population, fit.status.least_cm)
    rows = [
        (zone.zone, rounded(zone.estimate), rounded_limits(zone.low, zone.high), share)
        for zone, share in zip(last.itertuples(), staying, strict=True)
    ]
    headers = "Zone | Abundance | 95% interval | Still there a year later:.0%"
    caption = f"""Fish of at least {fit.status.least_cm:g} cm in each zone in {last_year}, and the share of
        a zone's survivors that have not moved to another."""
    study.rows("zones", rows, headers, caption)
    if not checked.against("trend"):
        caption = "Abundance by zone. Bands are 95% intervals."
        fig = study.figure("zones", plots.zones(fit, panels(height=3)), caption)
        study.say(f"""The zones share their year classes and their mortality, so their lines in {fig} can part
            only by movement. A decline that began in one zone would be spread over all of them.""")
