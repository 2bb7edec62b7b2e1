"""Each job, in its fast form and its baseline, on the same inputs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.baselines import cjs as plain_cjs
from benchmarks.baselines import leslie as plain_leslie
from benchmarks.baselines.stock_reduction import last_vulnerable
from benchmarks.baselines.two_habitat import dense_deviance
from benchmarks.baselines.viability import fish_by_fish
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.cjs import fit_cjs
from sturgeon_core.estimate.habitat_lengths import LengthModel, sums_of
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models import draws, leslie, stochastic_reduction, surveys, viability
from sturgeon_core.models.mixed_fishery import MixedFishery
from sturgeon_core.models.slot_fishery import SlotFishery
from sturgeon_core.models.two_habitat import TwoHabitats


@dataclass(frozen=True)
class Job:
    """`check` raises unless the two answers agree. `with_draws` is the public call, draws included."""

    fast: Callable[[], np.ndarray]
    baseline: Callable[[], np.ndarray]
    check: Callable[[np.ndarray, np.ndarray], None]
    with_draws: Callable[[], object] | None = None


def _close(tolerance: float) -> Callable[[np.ndarray, np.ndarray], None]:
    return lambda fast, plain: np.testing.assert_allclose(fast, plain, rtol=tolerance)


def stock_reduction(size: float) -> Job:
    """10,000 trajectories of 125 years and 100 ages."""
    inputs = resolve("fraser_assessment", {})
    rng = np.random.default_rng(1)
    count = round(10000 * size)
    fishery = inputs.parameters.make(MixedFishery)
    variation = stochastic_reduction.Variation(0.45)
    r0 = 22000.0
    stock, fleets = fishery.stock(), fishery.fleets(inputs.tables["catch_history"].frame)
    multipliers = variation.multipliers(225, count, rng)
    parts = draws.blocks(count, stochastic_reduction.BLOCK)
    by_block = [multipliers[:, part].copy() for part in parts]

    def fast() -> np.ndarray:
        arrays = stochastic_reduction.schedules(stock, fleets)
        found = np.empty(count)
        last = np.array([124])

        def work(i: int) -> None:
            r0s = np.full(by_block[i].shape[1], r0)
            found[parts[i]] = stochastic_reduction.project_block(by_block[i], r0s, last, *arrays)[
                0
            ][0]

        draws.in_parallel(work, len(parts))
        return found

    return Job(
        fast,
        lambda: last_vulnerable(stock, r0, fleets[0], multipliers),
        _close(1e-6),
        lambda: stochastic_reduction.simulate(stock, [(r0, fleets)], variation, count, rng),
    )


def harvest_grid(size: float) -> Job:
    """279 scenarios, 5,000 replicates and 50 years, in both environments."""
    inputs = resolve("sacramento_harvest", {})
    rng = np.random.default_rng(1)
    count = round(5000 * size)
    fishery = inputs.parameters.make(SlotFishery, reproduction=inputs.tables["reproduction"].frame)
    start = fishery.start(inputs.tables["start_abundance"].frame.set_index("age").number)
    rules = [
        fishery.scenario(percent / 100, low, low + 50, share)
        for low in (77, 102, 127)
        for share in (0.1, 0.15, 0.25)
        for percent in range(31)
    ]
    escapement = np.array([rule.escapement for rule in rules])
    scale = np.array([rule.spawning_scale for rule in rules], float)
    starts = np.tile(start, (len(rules), 1))
    horizons = np.array([10, 20, 50])
    parts = draws.blocks(count, leslie.BLOCK)
    whole = [fishery.rates().draw(years, count, rng) for years in (1, 49)]
    by_block = [[[array[..., part].copy() for array in drawn] for drawn in whole] for part in parts]

    def fast() -> np.ndarray:
        found = np.empty((2, len(rules), len(horizons), count))

        def work(i: int) -> None:
            for environment, drawn in enumerate(by_block[i]):
                np.add(
                    *leslie.project_block(*drawn, starts, escapement, scale, horizons),
                    out=found[environment, ..., parts[i]],
                )

        draws.in_parallel(work, len(parts))
        return found

    def baseline() -> np.ndarray:
        return np.array(
            [
                [
                    plain_leslie.totals(*drawn, start, *rule, horizons)
                    for rule in zip(escapement, scale, strict=True)
                ]
                for drawn in whole
            ]
        )

    def with_draws() -> object:
        return [
            leslie.simulate(fishery.rates(), start, rules, [10, 20, 50], count, rng, name)
            for name in ("fixed", "annual")
        ]

    return Job(fast, baseline, _close(1e-10), with_draws)


def viability_model(size: float) -> Job:
    """A stock that holds near 10,000 fish, for 500 years and 200 replicates."""
    reach = resolve("minimum_viable_population", {}).parameters.make(viability.Reach, reach_km=100)
    fish = round(10000 * size)
    reach = replace(
        reach, spawning_year_fraction=1, yearlings_per_km=fish * reach.steady_ages[0] / 100
    )

    def same_mean(fast: np.ndarray, plain: np.ndarray) -> None:
        error = np.sqrt((fast.var() + plain.var()) / len(fast))
        np.testing.assert_allclose(fast.mean(), plain.mean(), rtol=0, atol=4 * error)

    def baseline() -> np.ndarray:
        rng = np.random.default_rng(2)
        return np.array([fish_by_fish(reach, fish, 500, rng) for _ in range(200)])

    return Job(
        lambda: viability.simulate(reach, fish, 500, 200, np.random.default_rng(1)),
        baseline,
        same_mean,
    )


def mark_recapture(size: float) -> Job:
    """100,000 fish and 25 occasions, with detection by time."""
    rng, count = np.random.default_rng(1), round(100000 * size)
    caught = surveys.simulate_captures([count // 10] * 25, 0.9, rng.uniform(0.1, 0.3, 25), rng)[0]
    caught = caught[rng.permutation(len(caught))[:count]]
    return Job(
        lambda: fit_cjs(
            Captures.from_matrix(caught), "constant", "time"
        ).estimates.estimate.to_numpy(),
        lambda: plain_cjs.fit_by_fish(caught),
        _close(1e-3),
    )


def two_habitat_deviance(size: float) -> Job:
    """The deviance at 100 parameter sets, one call each."""
    p, rng = resolve("fraser_two_habitat", {}).parameters, np.random.default_rng(1)
    lengths, printed, gears = p.make(LengthModel), p.make(TwoHabitats), [48.51, 7.8, 65.26, 8.9]
    counts = rng.multinomial(1500, lengths.shares(sums_of(printed, gears))).astype(float)
    models = [
        replace(printed, slough_mortality=rate) for rate in rng.uniform(0.6, 1, round(100 * size))
    ]
    # Each search moves in its own parameters: the fit in the sums, the baseline in the rates.
    sums = [sums_of(model, gears) for model in models]
    return Job(
        lambda: np.array([lengths.deviance(values, *counts) for values in sums]),
        lambda: np.array([dense_deviance(lengths, model, gears, counts) for model in models]),
        _close(1e-6),
    )


# Each job, and the speed-up that it aims for, if any.
JOBS: dict[str, tuple[Callable[[float], Job], int | None]] = {
    "Stochastic stock reduction": (stock_reduction, None),
    "Sacramento grid": (harvest_grid, 15),
    "Viability model": (viability_model, 20),
    "Cormack-Jolly-Seber": (mark_recapture, 50),
    "Two-habitat deviance": (two_habitat_deviance, 50),
}
