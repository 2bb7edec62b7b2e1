import pandas as pd
import pytest

from sturgeon_core.estimate.net_survey import NetSurvey
from sturgeon_core.estimate.reward_tags import estimate_exploitation, is_available
from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.tables import read_table
from sturgeon_core.models.life_history import VonBertalanffy

P = resolve("sacramento_harvest", {}).parameters


def test_the_chain_recovers_a_large_simulated_survey(rng):
    fish, _ = simulated.net_catch(0.75, rng, size=60000)
    tags = simulated.reward_tags(P, rng, size=200000)
    survey = P.make(NetSurvey, fish=fish, tags=tags, mesh_power=simulated.NET_POWER)
    best = survey.selectivity_fits[0]
    assert best.curve == "normal location"
    assert best.parameters == pytest.approx([100, 32], rel=0.02)
    assert survey.survival.survival == pytest.approx(0.75, abs=0.015)
    assert survey.exploitation.mean == pytest.approx(0.136, abs=0.006)
    assert survey.exploitation.reporting.tolist() == pytest.approx([0.4, 0.6, 0.8, 1], abs=0.05)


def test_the_bootstrap_scatters_about_the_estimate(rng):
    fish, rays = simulated.net_catch(0.8, rng)
    survey = P.make(NetSurvey, fish=fish, fin_rays=rays, mesh_power=simulated.NET_POWER)
    resamples = survey.bootstrap(30, rng)
    for name, estimate in survey.estimates().items():
        assert resamples[name].min() < estimate < resamples[name].max()


def test_back_calculation_on_real_fin_rays(outside):
    rays = read_table("fin_rays", outside("california/fin_ray_aging.csv")).frame
    points = P.make(NetSurvey, fin_rays=rays).lengths_at_age
    assert points.length_cm[0] == pytest.approx(77 * 1.5 / 3.69)
    assert len(points) == rays.filter(like="annulus").count().sum()


def test_a_fish_is_available_if_it_grows_into_the_slot_within_a_year():
    growth = VonBertalanffy(308.5, 0.0533, 2.67)
    lengths = pd.Series(growth.length([9.1, 9.3, 15.3, 15.5]))
    assert is_available(lengths, growth, 102, 152).tolist() == [False, True, True, False]


def test_a_reward_that_never_came_back_is_reported():
    tags = pd.DataFrame({"year": 2001, "reward": [20, 20, 150, 150], "returned": [0, 0, 1, 0]})
    found = estimate_exploitation(tags)
    assert found.mean == 0.5
    assert "reward 20" in found.notes[0]
