"""How often the intervals in a river's report hold the truth: `python -m benchmarks.headlines [KIND ...]`.

Each data set goes through `studies.run`, so the choice of model and every check are included.
"""

import re
import sys
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
from tqdm import tqdm

from benchmarks.designs import nets, tags
from sturgeon_core import studies
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.studies.ledger import Outcome

# The quantity, and whether what the report states of it is true; None where it is withheld.
Trial = Iterator[tuple[str, bool | None]]

_run = partial(studies.run, river="Simulated")
_SETTINGS = {"monthly zones": {"vulnerability_gain": 0.063}}
_TAGS_LOST = {"tag loss": -np.log(0.98)}  # the headline counts lost tags with the deaths


def _stated(outcome: Outcome, quantity: str) -> dict | None:
    sound = (
        e for e in outcome.provenance["estimates"] if e["quantity"] == quantity and not e["doubts"]
    )
    return next(sound, None)


def _holds(found: dict | None, truth: float) -> bool | None:
    return None if found is None else bool(found["low"] <= truth <= found["high"])


def _covers(results: dict, name: str, truth: float) -> bool | None:
    return (
        None
        if results[name] is None
        else bool(results[f"{name}_low"] <= truth <= results[f"{name}_high"])
    )


def tag_survey(design: str, rng: np.random.Generator) -> Trial:
    """The count of wild fish, mortality, and the verdict on recruitment."""
    events, truth = tags.DESIGNS[design](rng)
    outcome = _run(
        "kootenai_projection", tag_events=events, replicates=16, **_SETTINGS.get(design, {})
    )
    is_stocked = not truth.fish.wild.all()
    for quantity in ["Abundance"] + ["Wild abundance"] * is_stocked:
        fish = np.nan
        if found := _stated(outcome, quantity):
            least_cm = next(map(float, re.findall(r"([\d.]+) cm", found["about"])), None)
            fish = truth.abundance(least_cm, wild=quantity != "Abundance")[found["year"]]
        yield quantity.lower(), _holds(found, fish)
    yield (
        "mortality",
        _holds(_stated(outcome, "Total mortality"), truth.z + _TAGS_LOST.get(design, 0)),
    )
    said = {
        "failed": "show that wild recruitment has failed",
        "continues": "fish still enter",
    }
    verdict = next((state for state, words in said.items() if words in outcome.answer), None)
    yield "recruitment", None if verdict is None else verdict == truth.recruitment


def net_catch(design: str, rng: np.random.Generator) -> Trial:
    """L∞ and survival from a catch in several meshes."""
    fish, truth = nets.NET_CATCHES[design](rng)
    settings = {name: getattr(truth, name) for name in ("adult_age", "length_class_cm")}
    outcome = _run(
        "fraser_two_habitat", fish_table=fish, mesh_power=list(truth.mesh_power), **settings
    )
    yield "L∞", _holds(_stated(outcome, "L∞ (cm)"), truth.growth.linf_cm)
    yield "survival", _holds(_stated(outcome, "Total mortality"), -np.log(truth.survival))


def survey_series(design: str, rng: np.random.Generator) -> Trial:
    """The trend of a series of abundance estimates."""
    series, rate = nets.SURVEY_SERIES[design](rng)
    found = _run("minimum_viable_population", survey_series=series).results
    yield "trend", _covers(found, "trend", rate)


def catch_rates(design: str, rng: np.random.Generator) -> Trial:
    """The trend in catch per effort."""
    rates, rate = nets.CATCH_RATES[design](rng)
    found = _run("fraser_two_habitat", catch_rates=rates).results
    yield "trend", _covers(found, "lambda_catch_rate", np.exp(rate))


# Each kind of table: its trial, its designs, and how many data sets each design gets.
KINDS: dict[str, tuple[Callable[[str, np.random.Generator], Trial], Mapping[str, object], int]] = {
    "tag_events": (tag_survey, tags.DESIGNS, 60),
    "fish_table": (net_catch, nets.NET_CATCHES, 30),
    "survey_series": (survey_series, nets.SURVEY_SERIES, 100),
    "catch_rates": (catch_rates, nets.CATCH_RATES, 200),
}


def _one(kind: str, case: tuple[str, int]) -> list[tuple]:
    design, seed = case
    rng = np.random.default_rng([seed, *design.encode()])
    return [(design, *row) for row in KINDS[kind][0](design, rng)]


def measure(kind: str) -> pd.DataFrame:
    """For each design and quantity: the data sets, those with a statement, and the true statements."""
    _, designs, count = KINDS[kind]
    cases = [(design, seed) for design in designs for seed in range(count)]
    with ProcessPoolExecutor() as pool:
        trials = tqdm(pool.map(partial(_one, kind), cases, chunksize=5), kind, len(cases))
        found = pd.DataFrame(
            [row for trial in trials for row in trial], columns=["design", "quantity", "held"]
        )
    held = found.held.astype(float).groupby([found.design, found.quantity], sort=False)
    return (
        held.agg(runs="size", stated="count", true="sum")
        .astype(int)
        .reset_index()
        .assign(table=kind)
    )


def main(kinds: list[str]) -> None:
    """Measure the named kinds of table, or all, and keep the other rows."""
    path = data_path("measured", "headlines.csv")
    for kind in kinds or list(KINDS):
        fresh, kept = measure(kind), pd.read_csv(path)
        table = pd.concat([kept[kept.table != kind], fresh]).sort_values("table", kind="stable")
        table.to_csv(path, index=False, lineterminator="\n")
        print(fresh.to_string(index=False))


if __name__ == "__main__":
    main(sys.argv[1:])
