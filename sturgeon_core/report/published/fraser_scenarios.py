"""Other scenarios for the lower Fraser: our own doubts about the catches, and the paper's."""

from dataclasses import replace
from functools import partial

import numpy as np

from sturgeon_core.estimate.stock_reduction import fit_to_abundance
from sturgeon_core.models import refuge
from sturgeon_core.models.stock_reduction import History
from sturgeon_core.report.chapters.fraser_assessment._tables import show_rows
from sturgeon_core.report.study import Study
from sturgeon_core.studies.fraser_assessment.reduction import Reduction
from sturgeon_core.wording import limits, span

_GILLNET_FISH_KG, _FIRST_AGE_AT_SEA = 3.3, 5  # sections 4.2 and 4.3.5


def show_histories(study: Study, model: Reduction, more_fish: Reduction) -> None:
    """The fit on other versions of the catches and of the abundance."""
    catches, kg = model.catches, model.catches.catch_kg
    is_early, is_netted = (catches.segment == name for name in ("early fishery", "commercial"))

    def taking(catch_kg: object, basis: Reduction = model) -> Reduction:
        return replace(basis, catches=catches.assign(catch_kg=catch_kg))

    level = kg.mask(is_netted & (catches.year > 1963), kg[is_netted].iloc[-1])
    variants = {
        "As calibrated": model,
        "50,000 fish of 60 cm and over": more_fish,
        "The same, with no catch after 1993": taking(kg.mask(catches.year > 1993, 0), more_fish),
        "Half the early fishery": taking(kg.mask(is_early, kg / 2)),
        "Twice the early fishery": taking(kg.mask(is_early, 2 * kg)),
        "100,000 fish, and a level gill-net catch": taking(
            level,
            replace(
                more_fish,
                p=more_fish.p.changed(abundance_estimate=2 * more_fish.p.abundance_estimate),
            ),
        ),
    }
    rows = [
        (
            name,
            (run := each.history).r0,
            run.egg_depletion[-1],
            run.exploitation.max(),
            each.year_reached([], "egg_depletion", 0.25),
        )
        for name, each in variants.items()
    ]
    headers = "History | R0:rough | Eggs left:.0% | Peak exploitation:.0% | Year of 25% eggs"
    labels = {
        "History": "Catches and abundance",
        "Peak exploitation": "Peak exploitation rate",
        "Year of 25% eggs": "Year of recovery",
    }
    caption = """The stock reduction analysis refitted to other catches and abundances. Spawning output is
        that of 2004, relative to unfished. The year of recovery is when it reaches 25% with no further
        human-caused mortality."""
    show_rows(study, "catch_histories", rows, headers, caption, labels)
    *ours, larger = (each.history.egg_depletion[-1] for each in variants.values())
    study.say(f"""Leaving aside the last row, spawning output stays within {span(min(ours), max(ours), ".0%")}
        of unfished, even if the early fishery is halved or doubled. The authors' alternative of a larger,
        stable stock matters more. It puts spawning output at {larger:.0%}, where they suggest about 40%.""")


def show_papers_doubts(study: Study, model: Reduction) -> None:
    """Small fish throughout the catch, and a refuge at sea."""
    stock, p, kg = model.history.stock, model.p, model.catches.catch_kg
    numbered = model.catches.drop(columns="catch_kg").assign(catch_number=kg / _GILLNET_FISH_KG)
    small = replace(model, catches=numbered).history
    at_sea = {}
    for share in (0.05, 0.1):
        moving = np.where(np.arange(1, p.max_age + 1) >= _FIRST_AGE_AT_SEA, share, 0.0)
        run = partial(refuge.project, moving=moving)
        at_sea[f"{share:.0%} a year move to sea and back"] = fit_to_abundance(
            stock, model.fleets, p.abundance_estimate, model=run
        )

    def fish(run: History) -> np.ndarray:
        return (run.numbers + getattr(run, "away", 0)) @ stock.survey_vulnerability

    def fall(run: History, until: int = model.years[-1]) -> float:
        return 1 - fish(run)[model.years <= until].min() / fish(run)[0]

    runs = {
        "As calibrated": model.history,
        f"Every fish caught weighs {_GILLNET_FISH_KG} kg": small,
    } | at_sea
    rows = [(name, r.r0, fall(r), r.egg_depletion[-1], fish(r)[-1]) for name, r in runs.items()]
    headers = "Scenario | R0:rough | Greatest fall in fish:.0% | Eggs left:.1%"
    headers += " | Vulnerable fish, river and sea:rough"
    labels = {"Greatest fall in fish": "Largest decline in abundance"}
    caption = """Two possibilities that the paper discusses, each fitted to the same abundance in the river.
        Spawning output is that of 2004, relative to unfished."""
    show_rows(study, "papers_scenarios", rows, headers, caption, labels)
    eggs = [run.egg_depletion[-1] for run in at_sea.values()]
    unseen = (1 - run.vulnerable[-1] / fish(run)[-1] for run in at_sea.values())
    study.say(f"""If every fish caught was small, spawning output is only {small.egg_depletion[-1]:.1%} of
        unfished. The authors find that the early fishery would then have cut the stock by 95-99%. Our stock
        declines by {fall(small, 1920):.0%} up to 1920, and by {fall(small):.0%} at its lowest.

        With a refuge at sea, the tagging programme misses {limits(unseen, ".0%")} of the vulnerable fish.
        Spawning output is then {span(min(eggs), max(eggs), ".0%")} of unfished. For comparison, the paper
        puts the refuge at about half of the juveniles that gill nets can catch.""")
