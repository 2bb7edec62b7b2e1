from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from sturgeon_core.estimate import river_checks, river_fit, river_status


@pytest.fixture(scope="module")
def fit():
    return river_fit._small_fit()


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


def test_the_gradient_is_exact(fit, rng):
    x = fit.x + 0.02 * rng.standard_normal(len(fit.x))
    differences = optimize.approx_fprime(x, lambda x: fit.at(x).misfit(fit.weights), 1e-6)
    assert fit._misfit(x)[1] == pytest.approx(differences, rel=1e-3, abs=0.05)


def test_overdispersion_widens_the_intervals(fit):
    scattered = replace(fit, weights={name: weight / 4 for name, weight in fit.weights.items()})
    widths = [
        np.ptp(np.log(river_status.status(each, 100).summary.loc["natural_mortality", "all"]))
        for each in (fit, scattered.climbed().curved())
    ]
    assert 1.5 < widths[1] / widths[0] < 2.1  # twice, but for the priors


def test_a_peel_sees_nothing_of_the_later_years(fit):
    peels = river_checks.retrospective(fit, river_fit._small_captures())
    assert list(peels) == [2019, 2018, 2017]
    assert peels[2017].data.tags.is_sampled.tolist() == [True] * 3 + [False] * 3
    assert all(each.has_converged for each in peels.values())
