"""The assessment under its earlier names."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.estimate import (
    river_checks,
    river_data,
    river_fit,
    river_futures,
    river_residuals,
    river_status,
)
from sturgeon_core.models.forecast import Gauge
from sturgeon_core.models.individuals import FishByFish
from sturgeon_core.models.life_history import VonBertalanffy


@pytest.fixture(scope="module")
def captures():
    """Six simulated surveys of fish that die at 0.2 a year."""
    plan = pd.DataFrame({"recruits": 2000, "effort": [0] * 30 + [0.3] * 6}, range(1985, 2021))
    truth = FishByFish(VonBertalanffy(200, 0.1), 0.2).simulate(plan, np.random.default_rng(1))
    return river_data.yearly_captures(truth.captures)


@pytest.fixture(scope="module")
def fit(captures):
    years = np.arange(2015, 2021)
    none = np.zeros(6)
    classes = river_data.length_classes(captures.length_cm, 10)
    tags = river_data.tally(captures, years, classes, False)
    unfished = river_data.Harvest(none, none, none, None, classes.centres)
    return river_fit.fit_river(river_data.RiverData(years, classes, tags, unfished))


def test_the_chance_of_return_is_that_of_following_each_fish_forward(fit):
    river, alive = fit.river, np.eye(fit.data.classes.count)
    for year in range(2, 6):
        alive = alive * river.survival[year - 1, 0] @ river.growth
        assert river.returns[1, year] == pytest.approx(alive @ river.chance[year], abs=1e-12)
        alive = alive * (1 - river.chance[year])
    assert not river.returns[1, :2].any()


def test_tagging_changes_no_total(fit):
    """Without new fish, tagged and untagged together die at M, but for the error in the catch."""
    numbers = fit.river.numbers.sum(axis=(1, 2))
    left = numbers[1:] - fit.river.recruits[1:, 0]
    assert left / numbers[:-1] == pytest.approx(np.exp(-fit.river.value("mortality")), rel=0.005)


def test_overdispersion_widens_the_intervals(fit):
    scattered = replace(fit, weights={name: weight / 4 for name, weight in fit.weights.items()})
    widths = [
        np.ptp(np.log(river_status.status(each, 100).summary.loc["natural_mortality", "all"]))
        for each in (fit, scattered.climbed().curved())
    ]
    assert 1.5 < widths[1] / widths[0] < 2.1  # twice, but for the priors


def test_a_peel_sees_nothing_of_the_later_years(fit, captures):
    peels = river_checks.retrospective(fit, captures)
    assert list(peels) == [2019, 2018, 2017]
    assert peels[2017].data.tags.is_sampled.tolist() == [True] * 3 + [False] * 3
    assert all(each.has_converged for each in peels.values())


def test_the_checks_find_nothing_in_a_sound_river(fit, captures):
    departures = [
        river_checks.next_survey(fit),
        river_checks.unexplained_fish(fit),
        river_checks.changed_deaths(fit),
        river_checks.changed_gear(fit),
        river_checks.last_effort(fit),
        river_checks.unequal_catchability(fit, captures),
    ]
    assert max(abs(departure.score) for departure in departures) < 3.3
    assert max(river_residuals.dispersions(fit.river).values()) < 2


def test_a_freed_parameter_fits_no_worse(fit):
    for name in ("loss", "dome"):
        assert fit.freeing(name).cost < fit.cost + 0.01


def test_derived_quantities_and_draws_agree(fit, rng):
    estimates, variances = fit.derive(lambda river: {"rate": river.mortality[:1]})
    gauge = Gauge(*np.ones((4, fit.data.classes.count)))
    survival = river_futures.draw_futures(fit, gauge, 200, 1, rng, 0.5).futures.survival[:, 0]
    assert -np.log(survival).mean() == pytest.approx(estimates["rate"][0], rel=0.01)
    assert np.log(survival).std() == pytest.approx(np.sqrt(variances["rate"][0]), rel=0.2)
