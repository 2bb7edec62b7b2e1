import numpy as np
import pytest

from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models import recovery
from sturgeon_core.models.mixed_fishery import MixedFishery
from sturgeon_core.models.stochastic_reduction import Variation, simulate
from sturgeon_core.models.stock_reduction import Fleet, Stock, project

INPUTS = resolve("fraser_assessment", {})
FISHERY = INPUTS.parameters.make(MixedFishery)
STOCK, PAST = FISHERY.stock(), FISHERY.fleets(INPUTS.tables["catch_history"].frame)
NOTHING = [Fleet(np.zeros(30), STOCK.survey_vulnerability)]


@pytest.mark.parametrize("r0", [12000, 19500, 25000])
def test_without_variation_it_is_the_deterministic_model(rng, r0):
    future = [
        Fleet([900], FISHERY.vulnerability("gillnet"), "fish"),
        recovery.added_mortality(STOCK, 0.02),
        Fleet([2000], FISHERY.vulnerability("line")),
    ]
    fleets = recovery.extend(recovery.extend(PAST, 5), 40, future)
    exact = project(STOCK, r0, fleets)
    runs = simulate(STOCK, [(r0, fleets)], Variation(0), 3, rng, np.arange(170))
    np.testing.assert_allclose(runs.vulnerable[0, :, 2], exact.vulnerable, rtol=1e-10)
    np.testing.assert_allclose(runs.egg_depletion[0, :, 2], exact.egg_depletion, rtol=1e-10)
    assert runs.extinct_at.tolist() == [[-1 if exact.extinct_at is None else exact.extinct_at] * 3]
    assert (exact.extinct_at is None) == (r0 == 25000)


def test_the_starting_ages_vary_as_lognormal_cohorts(rng):
    first = simulate(STOCK, [(1000, NOTHING)], Variation(0.5), 20000, rng, 0)
    fish = 1000 * STOCK.per_recruit() * STOCK.survey_vulnerability
    assert first.vulnerable.mean() == pytest.approx(fish.sum(), rel=0.003)
    assert first.vulnerable.var() == pytest.approx(fish @ fish * np.expm1(0.25), rel=0.05)
    assert first.extinction.tolist() == [0]


def test_autocorrelation_keeps_the_variance(rng):
    w = np.log(Variation(0.4, 0.7).multipliers(50, 4000, rng))
    assert w[[0, -1]].std(axis=1) == pytest.approx([0.4, 0.4], rel=0.05)
    assert np.corrcoef(w[20], w[21])[0, 1] == pytest.approx(0.7, abs=0.03)


def test_small_cohorts_survive_binomially(rng):
    stock = Stock(-np.log(0.6), 5, [1, 1], [1, 1], survey_vulnerability=[0, 1])
    left = simulate(
        stock, [(50, [Fleet([0, 0], [1, 1])])], Variation(0, 0, 100), 20000, rng
    ).vulnerable
    assert [left.mean(), left.var()] == pytest.approx([30, 12], rel=0.04)


def test_results_do_not_depend_on_threads(monkeypatch):
    runs = []
    for threads in ("1", "3"):
        monkeypatch.setenv("STURGEON_THREADS", threads)
        runs.append(
            simulate(STOCK, [(20000, PAST)], Variation(0.5, 0.3, 20), 700, np.random.default_rng(1))
        )
    assert np.array_equal(runs[0].vulnerable, runs[1].vulnerable)
    assert 0 < runs[0].extinction[0] < 1


def test_the_mortality_that_holds_a_level_holds_it():
    rate = recovery.mortality_that_holds(STOCK, 0.3)
    fleets = recovery.extend(NOTHING, 1500, [recovery.added_mortality(STOCK, rate)])
    assert project(STOCK, 1, fleets).egg_depletion[-1] == pytest.approx(0.3)
