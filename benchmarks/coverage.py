"""How often the papers' methods' intervals hold the truth: `python -m benchmarks.coverage [STUDY ...]`."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
from scipy import special, stats
from tqdm import tqdm

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import cjs, jolly_seber, quantile_errors, tag_movement, viable_size
from sturgeon_core.estimate.habitat_lengths import LengthModel, fit_lengths
from sturgeon_core.estimate.net_survey import NetSurvey
from sturgeon_core.estimate.quantile_regression import fit_quantile
from sturgeon_core.estimate.release_cohorts import Cohorts, fit_pooled
from sturgeon_core.estimate.trends import abundance_trend
from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.models.two_habitat import TwoHabitats

# Method, quantity, truth, estimate, lower limit, upper limit
Trial = Iterator[tuple[str, str, float, float, float, float]]


def tag_survey(rng: np.random.Generator) -> Trial:
    """The Kootenai chapter's simulated survey."""
    captures, truth = simulated.kootenai_tags(rng)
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
            yield method, f"abundance in {year}", truth.alive[year], *row


def net_survey(rng: np.random.Generator) -> Trial:
    """The Sacramento chapter's simulated catch and reward tags."""
    p = resolve("sacramento_harvest", {}).parameters
    fish, rays = simulated.net_catch(p.observed_survival, rng)
    tags = simulated.reward_tags(p, rng)
    survey = p.make(NetSurvey, fish=fish, fin_rays=rays, tags=tags, mesh_power=simulated.NET_POWER)
    point = survey.estimates()
    limits = survey.bootstrap(p.bootstrap_samples, rng).quantile([0.025, 0.975])
    truths = {
        "observed_survival": p.observed_survival,
        "observed_exploitation": p.observed_exploitation,
        "growth_linf_cm": simulated.NET_GROWTH.linf_cm,
    }
    for quantity, name in zip(["survival", "exploitation", "L∞"], truths, strict=True):
        yield "bootstrap", quantity, truths[name], point[name], *limits[name]


def moving_tags(rng: np.random.Generator) -> Trial:
    """The Fraser chapter's simulated tags, and the same programme with even effort."""
    p = resolve("fraser_assessment", {}).parameters
    uneven, even = (
        Cohorts.from_events(simulated.fraser_tags(p, rng, level)[0], 12, p.vulnerability_gain)
        for level in (False, True)
    )
    fits = {
        ("pooled", "Z, even effort"): fit_pooled(even),
        ("pooled", "Z"): fit_pooled(uneven),
        ("spatial, free shares", "Z"): tag_movement.fit_relaxation(uneven, 12, seasonal=False),
        ("spatial, seasonal", "Z"): tag_movement.fit_relaxation(uneven, 12, seasonal=True),
        ("Markov movement", "Z"): tag_movement.fit_markov(uneven, 12).mortality,
    }
    for (method, quantity), fit in fits.items():
        yield method, quantity, p.natural_mortality, fit.z, fit.low, fit.high


def habitat_lengths(rng: np.random.Generator) -> Trial:
    """The two-habitat chapter's simulated samples, pooled."""
    p = resolve("fraser_two_habitat", {}).parameters
    model, samples = p.make(LengthModel), simulated.habitat_lengths(p, rng).groupby("habitat")
    river, slough = (model.count(rows.length_cm, rows["count"]) for _, rows in samples)
    yield (
        "variant C",
        "highest λ",
        p.make(TwoHabitats).highest_growth_rate(),
        *fit_lengths(model, slough, river, "C").bound,
    )


def viable_sizes(rng: np.random.Generator) -> Trial:
    """Table 1's abundances, with shares drawn so that the fitted line is the true quantile."""
    inputs = resolve("minimum_viable_population", {})
    p = inputs.parameters
    points = viable_size.recruitment_points(inputs.tables["population_table"].frame, weighted=False)
    true_line = viable_size.fit_recruitment(points, p.quantile, p.zero_percent, p.added_percent)
    healthy = special.logit(0.6)
    errors = stats.gumbel_l(
        scale=true_line.residuals.std() * np.sqrt(6) / np.pi
    )  # skewed down, like the data
    y = (
        true_line.predict(true_line.x)
        + errors.rvs(len(points), random_state=rng)
        - errors.ppf(p.quantile)
    )
    line = fit_quantile(true_line.x, y, p.quantile)
    truth = viable_size.viable_size(true_line, healthy)
    estimate = viable_size.size_or_limit(line, healthy)
    sizes = viable_size.bootstrap_sizes(line, healthy, 200, rng)
    yield (
        "bootstrap",
        "MVP",
        truth,
        estimate,
        *np.quantile(sizes, [0.025, 0.975], method="inverted_cdf"),
    )
    for method in quantile_errors.METHODS:
        with contextlib.suppress(NotEstimableError):
            # The band holds the line at the true size just when its crossings enclose that size.
            (low,), (high,) = quantile_errors.band(line, [np.log(truth)], method)
            yield (
                f"{method} band",
                "MVP",
                truth,
                estimate,
                *((0, np.inf) if low <= healthy <= high else (0, 0)),
            )
    trend = abundance_trend(*simulated.survey_series(-0.04, rng).T.to_numpy())
    yield "weighted Poisson", "trend", -0.04, trend.rate, *trend.limits


# Each study's trial, and how many data sets it is run on.
TRIALS: dict[str, tuple[Callable[[np.random.Generator], Trial], int]] = {
    "kootenai_projection": (tag_survey, 1000),
    "fraser_assessment": (moving_tags, 200),
    "fraser_two_habitat": (habitat_lengths, 500),
    "minimum_viable_population": (viable_sizes, 500),
    "sacramento_harvest": (net_survey, 200),
}


def _one(study: str, seed: int) -> list[tuple]:
    return list(TRIALS[study][0](np.random.default_rng(seed)))


def measure(study: str) -> pd.DataFrame:
    """Coverage and median bias over the data sets that gave an estimate."""
    count = TRIALS[study][1]
    with ProcessPoolExecutor() as pool:
        trials = tqdm(pool.map(partial(_one, study), range(count), chunksize=5), study, count)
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
    fresh = [measure(study) for study in studies]
    kept = pd.read_csv(path)
    table = pd.concat([kept[~kept.study.isin(studies)], *fresh]).sort_values("study", kind="stable")
    table.to_csv(path, index=False, lineterminator="\n")
    print(table.to_string(index=False))


if __name__ == "__main__":
    main(sys.argv[1:])
