"""A simulated river: a river file and tables that run as they are."""

import io
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from sturgeon_core.inputs import _two_gears
from sturgeon_core.inputs._untidy import field_records
from sturgeon_core.models import surveys
from sturgeon_core.models.individuals import FishByFish, Truth
from sturgeon_core.models.life_history import PowerLaw, VonBertalanffy, bell
from sturgeon_core.models.mixed_fishery import MixedFishery
from sturgeon_core.models.stock_reduction import project

_TRUTH = MixedFishery(
    VonBertalanffy(280, 0.045), PowerLaw(4e-6, 3.12), 0.09, 5, 18, 100, 8, 1.2, 78, 12.5
)
_R0 = 3000
_SURVEY_YEARS = 15
_FISH = FishByFish(_TRUTH.growth, _TRUTH.natural_mortality, linf_cv=0.08, half_cm=85, rise_cm=9)

_RIVER_FILE = """\
# A SIMULATED river that runs as it is. Make it yours from the top down, then run
#   sturgeon check river.yaml
# A blank is a value not given. Lines that end in "example" are made up: replace or delete them.

# 1. What is the river called?
river: Example River (simulated)
data_label: Simulated example  # stamped on every figure: delete this line for real data

# 2. What data do you have? Name your CSV or Excel files, and delete the lines for any you lack.
tag_events: {tags}  # a row for each capture: tag, date, fork length, and any gear
survey_effort: effort.csv  # how much each gear was fished in each year of tagging
fish_table: fish.csv  # lengths, with any ages and weights
catch_history: catches.csv  # the harvest in each year
survey_series: surveys.csv  # earlier estimates of abundance
release_history:  # hatchery fish released in each year

# 3. From what fork length should fish be counted? If blank, the data decide.
reference_length_cm: 100  # example

# 4. What share of the slot was harvested each year while you tagged? Write 0 for no fishery.
observed_exploitation:  # needed only for years that catch_history does not cover

# 5. What plan should be forecast? Any past harvest is taken to have had the same slot.
slot_min_cm: 100  # example
slot_max_cm: 140  # example
exploitation: 0.03  # share of the slot harvested each year; example
annual_release:  # hatchery fish a year

# 6. What other options should be compared, and how many fish of the size counted do you want?
options: options.csv  # one option a row
target_abundance: 8000  # example

# For all other settings, see the Parameters and Tables pages of the report that this writes:
#   sturgeon build -f river.yaml -o report
"""
_OPTIONS = """\
option,slot_min_cm,slot_max_cm,exploitation,quota,catch_release_rate,hooking_mortality,annual_release,recruitment_frequency,die_off,die_off_year
Catch and release only,,,0,,0.3,0.03,0,,,
Quota of 300,,,,300,,,0,,,
Narrow slot,100,120,0.06,,,,0,,,
Poor spawning years,,,0,,,,0,0.25,,
Die-off in 2030,,,0,,,,0,,0.3,2030
"""


class _Simulation(NamedTuple):
    tables: dict[str, pd.DataFrame]
    truth: Truth
    intensity: pd.Series  # of the tagging survey, in each of its years


def example_files(untidy: bool = False) -> dict[str, str]:
    """The text of each file, by name. With `untidy`, the tags are as a field crew might keep them.

    These are the `example_tables`, with a gear for each capture and a table of effort.
    """
    tables = example_tables()
    tables["tags.csv"] = _two_gears.with_gears(tables["tags.csv"])
    tables["effort.csv"] = _two_gears.recorded_effort(_simulate().intensity)
    tags = "field_records.csv" if untidy else "tags.csv"
    files = {tags: field_records(tables.pop("tags.csv"))} if untidy else {}
    files |= {name: each.to_csv(index=False, lineterminator="\n") for name, each in tables.items()}
    return {"river.yaml": _RIVER_FILE.format(tags=tags)} | files


def example_tables() -> dict[str, pd.DataFrame]:
    """The tables, by the name of their file."""
    return {name: table.copy() for name, table in _simulate().tables.items()}


def example_truth() -> Truth:
    """The fish behind the tags and the surveys."""
    return _simulate().truth


def example_future(years: int, exploitation: float, slot_cm: tuple[float, float]) -> Truth:
    """The same fish after the last survey, with recruitment as in the last ten years."""
    rng, truth = np.random.default_rng(2), example_truth()
    recent = np.mean([(fish.before_cm == 0).sum() for fish in list(truth.alive.values())[-10:]])
    plan = {"recruits": recent * rng.lognormal(-0.08, 0.4, years), "exploitation": exploitation}
    later = max(truth.alive) + 1 + np.arange(years)
    return replace(_FISH, slot_cm=slot_cm).simulate(pd.DataFrame(plan, later), rng, truth)


def example_mortality() -> float:
    """Their natural mortality."""
    return _TRUTH.natural_mortality


@cache
def _simulate() -> _Simulation:
    rng = np.random.default_rng(1)
    years = np.arange(1950, 2025)
    catches = pd.DataFrame(
        {
            "year": years,
            "catch_kg": np.interp(years, [1950, 1965, 1994, 1995], [4000, 16000, 6000, 0]).round(),
            "gear": "line",
        }
    )
    history = project(_TRUTH.stock(), _R0, _TRUTH.fleets(catches))

    meshes = np.array([15.0, 20.0, 25.0])
    stock = surveys.simulate_fish(
        pd.Series(history.numbers[-1], _TRUTH.ages), 8000, _TRUTH.growth, 0.08, rng
    )
    retention = bell(stock.length_cm.to_numpy()[:, None], 7 * meshes, 42)
    fish = surveys.simulate_netting(stock, pd.DataFrame(retention, columns=meshes), rng).head(1200)
    fish["weight_kg"] = (_TRUTH.weight.at(fish.length_cm) * rng.lognormal(0, 0.1, len(fish))).round(
        3
    )
    fish["age"] = fish.age.where(fish.index % 2 == 0).astype("Int64")

    plan = _plan(years, history.numbers, rng)
    truth = _FISH.simulate(plan, rng)
    tags = truth.captures.drop(columns="age").sort_values("date", kind="stable")
    catchable = np.array([_FISH.selectivity(truth.alive[y].length_cm).sum() for y in years[-30::3]])
    estimates = catchable * rng.lognormal(0, 0.1, 10)
    series = pd.DataFrame(
        {
            "year": years[-30::3],
            "abundance": estimates,
            "lower": 0.82 * estimates,
            "upper": 1.22 * estimates,
        }
    )

    tables = {
        "fish.csv": fish[["length_cm", "age", "mesh", "weight_kg"]],
        "tags.csv": tags,
        "catches.csv": catches,
        "surveys.csv": series.round().astype(int),
        "options.csv": pd.read_csv(io.StringIO(_OPTIONS), dtype=str).fillna(""),
    }
    return _Simulation(tables, truth, plan.effort[plan.effort > 0])


def _plan(years: np.ndarray, numbers: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """The stock since the fishery closed. Each older year class starts at the size that leaves as many."""
    closed, since = numbers[-30], np.exp(_TRUTH.natural_mortality * np.arange(len(numbers[0])))
    recruits = np.r_[(closed * since)[-2:0:-1], numbers[-30:, 0]]
    plan = pd.DataFrame(index=np.arange(years[-1] + 1 - len(recruits), years[-1] + 1))
    plan["recruits"] = recruits * rng.lognormal(-0.08, 0.4, len(recruits))
    plan["effort"] = rng.uniform(0.03, 0.06, len(plan)) * (plan.index > years[-1] - _SURVEY_YEARS)
    return plan.assign(recorded=plan.index > years[-1] - 30)
