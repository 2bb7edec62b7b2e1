from dataclasses import replace

import numpy as np
import pytest

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models import leslie
from sturgeon_core.models.slot_fishery import SlotFishery

INPUTS = resolve("sacramento_harvest", {})
FISHERY = INPUTS.parameters.make(SlotFishery, reproduction=INPUTS.tables["reproduction"].frame)
RATES = FISHERY.rates()
START = np.r_[INPUTS.tables["start_abundance"].frame.number, 0]


def test_without_variance_it_is_a_power_of_the_matrix(rng):
    zero = 0 * RATES.survival
    steady = replace(RATES, survival_se=zero, eggs_se=zero, spawning_cv=0, recruitment_interval=1)
    rule = FISHERY.scenario(0.2, 102, 152, spawning_fraction=0.3)
    matrix = replace(steady, spawning_fraction=0.3).matrix(rule.escapement)
    for environment in ("fixed", "annual"):
        run = leslie.simulate(steady, START, [rule], [1, 7, 30], 3, rng, environment)
        for i, years in enumerate(run.horizons):
            expected = np.linalg.matrix_power(matrix, years - 1) @ START
            assert run.eggs[0, i] == pytest.approx(expected[0], rel=1e-12)
            assert run.fish[0, i] == pytest.approx(expected[1:].sum(), rel=1e-12)


def test_annual_draws_average_to_the_mean_matrix(rng):
    fish = leslie.simulate(RATES, START, [leslie.Scenario()], [10], 20000, rng, "annual").fish[0, 0]
    expected = (np.linalg.matrix_power(RATES.matrix(), 9) @ START)[1:].sum()
    assert abs(fish.mean() - expected) < 4 * fish.std() / len(fish) ** 0.5


def test_growth_rates_agree_with_an_independent_calculation(rng):
    rules = [
        FISHERY.scenario(u, 102, 152, share) for u in (0.136, 0) for share in (0.1, 0.15, 0.25)
    ]
    rates = leslie.geometric_mean(
        leslie.simulate(RATES, START, rules, [20], 20000, rng).growth_rates()
    )
    assert rates[:, 0] == pytest.approx([0.958, 0.979, 1.007, 0.991, 1.013, 1.042], abs=0.002)


@pytest.mark.parametrize("environment", ["fixed", "annual"])
def test_on_common_draws_more_harvest_never_helps_any_replicate(rng, environment):
    rules = [FISHERY.scenario(u, 102, 152) for u in (0, 0.01, 0.1, 0.3)]
    rates = leslie.simulate(RATES, START, rules, [20], 300, rng, environment).growth_rates()
    assert (np.diff(rates, axis=0) < 0).all()


def test_results_do_not_depend_on_threads(monkeypatch):
    runs = []
    for threads in ("1", "3"):
        monkeypatch.setenv("STURGEON_THREADS", threads)
        rng = np.random.default_rng(1)
        runs.append(
            leslie.simulate(RATES, START, [leslie.Scenario()], [9], 700, rng, "annual").fish
        )
    assert np.array_equal(*runs)


def test_slot_ages_and_survival():
    assert FISHERY.slot_ages(102, 152).tolist() == [10, 11, 12, 13, 14, 15]
    assert FISHERY.slot_ages(250, 400).tolist() == [20]
    fished = RATES.survival * FISHERY.escapement(0.136, 102, 152)
    assert fished[[9, 10, 15, 16]] == pytest.approx([0.945, 0.813, 0.813, 0.945], abs=5e-4)
    with pytest.raises(InputError, match="below L∞"):
        FISHERY.slot_ages(320, 400)


def test_an_error_too_large_for_a_beta_is_refused(rng):
    with pytest.raises(InputError, match="too large for a beta"):
        replace(FISHERY, survival_se=0.4).rates().draw(1, 1, rng)
