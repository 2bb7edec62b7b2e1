from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.baselines.viability import fish_by_fish
from sturgeon_core.errors import NotEstimableError
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models import viability

REACH = resolve("minimum_viable_population", {}).parameters.make(viability.Reach, reach_km=20)


@pytest.mark.parametrize(
    ("changes", "start", "years"),
    [
        ({"adult_age": 6, "natural_mortality": 0.2}, 60, 40),  # many die out
        ({"spawning_year_fraction": 1, "female_interval": 3}, 800, 45),  # at the ceiling
        (
            {"spawning_year_fraction": 1, "mate_clumping": 2, "yearlings_per_km": 500},
            40,
            3,
        ),  # ends mid-cycle
    ],
)
def test_grouped_draws_agree_with_fish_by_fish(rng, changes, start, years):
    reach = replace(REACH, **changes)
    slow = np.array([fish_by_fish(reach, start, years, rng) for _ in range(800)])
    fast = viability.simulate(reach, start, years, 20000, rng)
    assert stats.ks_2samp(slow, fast).pvalue > 0.01
    assert abs(slow.mean() - fast.mean()) < 3.5 * fast.std() / np.sqrt(len(slow))


def test_without_spawning_the_fish_only_die(rng):
    barren = replace(REACH, spawning_year_fraction=0, early_survival=[])
    left = viability.simulate(barren, 100, 30, 20000, rng)
    chance = np.exp(-0.08 * 30)
    assert [left.mean(), left.var()] == pytest.approx(
        [100 * chance, 100 * chance * (1 - chance)], rel=0.04
    )


def test_results_do_not_depend_on_threads(monkeypatch):
    runs = []
    for threads in ("1", "3"):
        monkeypatch.setenv("STURGEON_THREADS", threads)
        runs.append(viability.simulate(REACH, 500, 100, 110, np.random.default_rng(1)))
    assert np.array_equal(*runs)


def test_no_threshold_is_invented():
    with pytest.raises(NotEstimableError, match="at most 60%"):
        viability.least_that_persists([10, 100], [0.2, 0.6], 0.9)
