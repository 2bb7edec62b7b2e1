"""Show what a river's tables estimate, in the same way in every chapter."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from sturgeon_core.report.figures import BLUE, GREEN, band, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence.abundance import TYPED
from sturgeon_core.studies.evidence.estimates import Evidence
from sturgeon_core.studies.evidence.tags import Tags
from sturgeon_core.studies.findings import Estimate
from sturgeon_core.wording import rounded, rounded_limits


def estimates_table(estimates: Iterable[Estimate]) -> pd.DataFrame:
    """One row for each estimate, with what it is of and whether it passed its checks."""
    rows = [
        (
            each.quantity + f" {'in' if each.is_count else 'since'} {each.year}" * bool(each.year),
            each.shown(each.value),
            f"{each.shown(each.low)} to {each.shown(each.high)}"
            if each.low < each.high
            else "not given",
            each.about,
            f"`{each.source}`",
            "none" if not each.doubts else f"Not used. {' '.join(dict.fromkeys(each.doubts))}",
        )
        for each in estimates
    ]
    return pd.DataFrame(
        rows, columns=["Quantity", "Estimate", "95% interval", "Of", "From", "Doubts"]
    )


def show_estimates(study: Study, known: Evidence) -> None:
    """Growth, abundance and mortality from every table that gives them; nothing if none does."""
    found = [each for finding in known.findings for each in finding.log.estimates]
    if not (found := [each for each in found if not study.is_source or study.label(each.source)]):
        return
    if all(each.source == TYPED for each in found):  # the inputs table has shown it already
        study.keep("estimates", estimates_table(found))
        return
    caption = "Estimates from " + (
        "simulated data." if study.label(found[0].source) else "your data."
    )
    if any("mortality" in each.quantity.lower() for each in found):
        caption += " Mortality is an instantaneous yearly rate."
    if any(each.doubts for each in found):
        caption += " The last column says why an estimate was not used."
    study.table("estimates", estimates_table(found), caption)
    if known.tags.method:
        study.say(known.tags.method)


def draw_abundance(ax: Any, tags: Tags) -> None:
    """All fish, and wild fish if they differ, with their intervals."""
    lines = {
        "Mark-recapture": (tags.all_fish, BLUE),
        "Wild fish": (tags.wild * tags.has_hatchery_fish, GREEN),
    }
    for name, (estimates, colour) in lines.items():
        if estimates:
            fish = pd.DataFrame(map(vars, estimates))
            years = fish.year.astype(float).fillna(pd.Series(fish.index + 2))
            band(ax, years, fish.low, fish.high, color=colour)
            ax.plot(
                years,
                fish.value,
                "o-",
                color=colour,
                markersize=3,
                label=name + " (not used)" * any(fish.doubts),
            )


def show_abundance(study: Study, tags: Tags, top: bool = False) -> None:
    """The tags' abundance by year, against the truth if they were simulated."""
    if not tags.all_fish or (top and tags.all_fish[-1].doubts):
        return
    draw_abundance(ax := panels(height=3), tags)
    if (truth := study.truth("tag_events")) is not None:
        ax.plot(truth, "k:", label="Truth")
    ax.set(
        xlabel="Year" if tags.all_fish[-1].year else "Occasion", ylabel="Abundance (fish)", ylim=0
    )
    ax.legend()
    last = tags.all_fish[-1]
    caption = (
        f"Mark-recapture estimates of the abundance of {last.about}, with a 95% confidence band."
    )
    caption += " The dotted line is the true abundance in the simulation." * (truth is not None)
    fig = study.figure("tag_census", ax, caption, study.label("tag_events"), top=top)
    if top:
        return
    if last.doubts:
        study.say(f"The mark-recapture estimates ({fig}) fail a check, so they are not used.")
    else:
        when = f" in {last.year}" if last.year else ""
        study.say(f"""The latest mark-recapture estimate is about {rounded(last.value)} fish{when}, with
            a 95% interval of {rounded_limits(last.low, last.high)} ({fig}).""")
