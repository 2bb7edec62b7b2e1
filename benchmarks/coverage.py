"""Measure how often 95% intervals hold the truth: `python -m benchmarks.coverage [STUDY ...]`."""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
from tqdm import tqdm

from sturgeon_core.estimate import cjs, jolly_seber
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.models import surveys

# Method, quantity, truth, estimate, lower limit, upper limit
Trial = Iterator[tuple[str, str, float, float, float, float]]

DATA_SETS = 1000


def tag_survey(rng: np.random.Generator) -> Trial:
    """The Kootenai chapter's simulated survey."""
    truth = pd.read_csv(data_path("kootenai_projection", "simulated_survey.csv"))
    caught, alive = surveys.simulate_captures(
        truth.expected_fish[0], truth.survival[:-1], truth.detection, rng
    )
    sampled = caught.any(axis=0)
    captures = Captures.from_matrix(caught[:, sampled], truth.year[sampled])
    limits = ["estimate", "low", "high"]
    survival = cjs.fit_cjs(captures, "period", "time", [1989]).estimates[limits]
    yield "CJS", "survival before 1989", truth.survival.iloc[0], *survival.iloc[0]
    yield "CJS", "survival from 1989", truth.survival.iloc[-1], *survival.iloc[1]
    tables = {
        "POPAN, death only": jolly_seber.fit_popan(
            captures, "period", "time", False, [1989]
        ).abundance,
        "closed form": jolly_seber.closed_form(captures).rename(columns={"abundance": "estimate"}),
    }
    for method, table in tables.items():
        for year in (1980, 1995, 2000):
            row = table.set_index("time").loc[year, limits]
            yield method, f"abundance in {year}", alive[year - truth.year[0]], *row


TRIALS: dict[str, Callable[[np.random.Generator], Trial]] = {"kootenai_projection": tag_survey}


def _one(study: str, seed: int) -> list[tuple]:
    return list(TRIALS[study](np.random.default_rng(seed)))


def measure(study: str) -> pd.DataFrame:
    """Coverage and median bias over the data sets that gave an estimate."""
    with ProcessPoolExecutor() as pool:
        trials = tqdm(
            pool.map(partial(_one, study), range(DATA_SETS), chunksize=10), study, DATA_SETS
        )
        rows = [row for trial in trials for row in trial]
    found = pd.DataFrame(
        rows, columns=["method", "quantity", "truth", "estimate", "low", "high"]
    ).dropna()
    found = found.assign(
        held=found.truth.between(found.low, found.high), error=found.estimate / found.truth - 1
    )
    summary = found.groupby(["method", "quantity"], sort=False).agg(
        estimates=("held", "size"), coverage=("held", "mean"), bias=("error", "median")
    )
    return summary.round(4).reset_index().assign(study=study)


def main(studies: list[str]) -> None:
    """Measure the named studies, or all, and keep the other rows of the table."""
    path = data_path("measured", "coverage.csv")
    studies = studies or list(TRIALS)
    kept = [pd.read_csv(path).query("study not in @studies")] if path.exists() else []
    table = pd.concat([*kept, *map(measure, studies)]).sort_values("study", kind="stable")
    table.to_csv(path, index=False, lineterminator="\n")
    print(table.to_string(index=False))


if __name__ == "__main__":
    main(sys.argv[1:])
