"""Simulate one river, assess it through `studies.run`, and set the results beside the truth."""

import time
from typing import Any, NamedTuple

import numpy as np

from benchmarks.designs.programmes import PARTS
from benchmarks.designs.rivers import BROKEN, LAST, SIMPLER, SOMETIMES, SOUND, Design, River
from sturgeon_core import studies

GROUPS: dict[str, dict[str, Design]] = {
    "sound": SOUND,
    "sometimes": SOMETIMES,
    "broken": BROKEN,
    "simpler": SIMPLER,
    "parts": PARTS,
}
QUANTITIES = (
    "abundance",
    "wild_abundance",
    "trend",
    "natural_mortality",
    "recruitment_ratio",
    "forecast_abundance",
    "forecast_change",
    "spawning_potential_ratio",
)
_YEARS, _EXPLOITATION = 10, 0.08

Record = dict[str, Any]  # what is saved of one river


class Case(NamedTuple):
    """One river of a design."""

    group: str
    design: str
    seed: int


def with_a_future(river: River, rng: np.random.Generator) -> tuple[dict, dict[str, float]]:
    """A plan to forecast, and what truly follows from it. Any stocking goes on at its mean."""
    least_cm = river.given["reference_length_cm"]
    history = river.given.get("release_history")
    release = 0 if history is None else round(history.number.mean())
    maturity = {"maturity_length_cm": 1.4 * least_cm, "maturity_sd_cm": 0.2 * least_cm}
    plan = {"forecast_years": _YEARS, "exploitation": _EXPLOITATION, "annual_release": release}
    future = river.future(rng, _YEARS, exploitation=_EXPLOITATION, releases=release)
    fish = future.abundance(least_cm).iloc[-1]
    truth = {
        "forecast_abundance": fish,
        "forecast_change": fish / river.truth.abundance(least_cm).iloc[-1] - 1,
    }
    spawning_potential = river.spawning_potential(_EXPLOITATION, *maturity.values())
    if spawning_potential is not None:
        truth["spawning_potential_ratio"] = spawning_potential
    return plan | maturity, truth


def trial(case: Case) -> Record:
    """What the assessment said of one river, with a row for each quantity that it estimated."""
    rng = np.random.default_rng([case.seed, *case.design.encode()])
    river = GROUPS[case.group][case.design](rng)
    plan: dict = {}
    truth: dict[str, float] = {}
    if case.group != "simpler":
        plan, truth = with_a_future(river, rng)

    started = time.perf_counter()
    outcome = studies.run("river_assessment", **river.given | plan)
    seconds = time.perf_counter() - started

    results = outcome.results
    truth |= river.results(results["trend_from"] or LAST - 10)
    estimated = [name for name in QUANTITIES if name in truth and results[name] is not None]
    parts = (results.get("parts") or "").split(",")
    return {
        "support": outcome.support,
        "answer": outcome.answer,
        "parts": [part.strip() for part in parts if part.strip()],
        "needs": sorted(river.needs),
        "seconds": seconds,
        "rows": {name: _compared(name, results, float(truth[name])) for name in estimated},
        "warnings": outcome.warnings,
    }


def _compared(name: str, results: dict[str, Any], truth: float) -> dict[str, float]:
    """An estimate's error, which is relative for an abundance, and whether its interval held."""
    estimate = float(results[name])
    error = estimate / truth - 1 if "abundance" in name else estimate - truth
    row = {"estimate": estimate, "truth": truth, "error": error}
    low = results.get(f"{name}_low")
    high = results.get(f"{name}_high")
    if low is not None and high is not None:
        row |= {"low": float(low), "high": float(high), "held": float(low <= truth <= high)}
    return row
