"""Bias and coverage of `river_assessment` on simulated rivers: `python -m benchmarks.assessment`.

Each river goes through `studies.run`, so every choice of model and every check is included.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from tqdm import tqdm

from benchmarks.designs.rivers import BROKEN, SIMPLER, SOMETIMES, SOUND, River
from sturgeon_core import studies
from sturgeon_core.inputs.resources import data_path

# Each group's designs, and the rivers of each.
_GROUPS = {
    "sound": (SOUND, 12),
    "sometimes": (SOMETIMES, 20),
    "broken": (BROKEN, 20),
    "simpler": (SIMPLER, 40),
}
_QUANTITIES = (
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


def with_a_future(river: River, rng: np.random.Generator) -> tuple[dict, dict[str, float]]:
    """A plan to forecast, and what truly follows from it. Any stocking goes on at its mean."""
    least_cm, history = river.given["reference_length_cm"], river.given.get("release_history")
    release = 0 if history is None else round(history.number.mean())
    maturity = {"maturity_length_cm": 1.4 * least_cm, "maturity_sd_cm": 0.2 * least_cm}
    plan = {"forecast_years": _YEARS, "exploitation": _EXPLOITATION, "annual_release": release}
    fish = (
        river.future(rng, _YEARS, exploitation=_EXPLOITATION, releases=release)
        .abundance(least_cm)
        .iloc[-1]
    )
    return plan | maturity, {
        "forecast_abundance": fish,
        "forecast_change": fish / river.truth.abundance(least_cm).iloc[-1] - 1,
        "spawning_potential_ratio": river.spawning_potential(_EXPLOITATION, *maturity.values()),
    }


def trial(case: tuple[str, str, int]) -> list[dict]:
    """For each quantity, its error and whether its interval held the truth; NaN unless it is assessed."""
    group, design, seed = case
    river = _GROUPS[group][0][design](rng := np.random.default_rng([seed, *design.encode()]))
    plan, true = with_a_future(river, rng) if group != "simpler" else ({}, {})
    outcome = studies.run("river_assessment", **river.given | plan)
    found, rows = outcome.results, []
    true |= river.results(found["trend_from"] or 2014)
    for name in _QUANTITIES:
        row = {"group": group, "design": design, "quantity": name}
        if name in true and (value := found[name]) is not None and outcome.support == "assessed":
            row["error"] = value / true[name] - 1 if "abundance" in name else value - true[name]
            if f"{name}_low" in found:
                row["held"] = float(found[f"{name}_low"] <= true[name] <= found[f"{name}_high"])
        rows.append(row)
    return rows


def main() -> None:
    """Save a row for each design and quantity."""
    cases = [
        (group, design, seed)
        for group, (designs, count) in _GROUPS.items()
        for design in designs
        for seed in range(count)
    ]
    with ProcessPoolExecutor() as pool:
        trials = pd.DataFrame(
            row for rows in tqdm(pool.map(trial, cases), total=len(cases)) for row in rows
        )
    table = trials.groupby(["group", "design", "quantity"], sort=False).agg(
        rivers=("held", "size"),
        stated=("error", "count"),
        true=("held", lambda held: held.sum(min_count=1)),
        bias=("error", "mean"),
        rmse=("error", lambda errors: np.sqrt((errors**2).mean())),
    )
    table.to_csv(data_path("measured", "assessment.csv"), float_format="%.3g", lineterminator="\n")
    print(table.to_string())


if __name__ == "__main__":
    main()
