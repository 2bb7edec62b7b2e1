"""The yearly step, against plain loops and finite differences."""

import itertools

import autograd.numpy as anp
import numpy as np
import pytest
from autograd.test_util import check_grads

from sturgeon_core.assessment import _year
from sturgeon_core.assessment._year_backward import next_encounter

YEARS, SEXES, OUTCOMES, ZONES, STATES, LENGTHS = 4, 2, 2, 2, 3, 4
PERIODS = (0, 0, 1, 1)


@pytest.fixture
def changes(rng):
    transition = rng.dirichlet(np.ones(STATES), (SEXES, STATES, LENGTHS)).swapaxes(-1, -2)
    return {
        "growth": rng.dirichlet(np.ones(LENGTHS), (2, SEXES, LENGTHS)),
        "transition": transition,
        "movement": rng.dirichlet(np.ones(ZONES), ZONES),
    }


@pytest.fixture
def forward(rng, changes):
    shape = (SEXES, ZONES, STATES, LENGTHS)
    return {
        "start": rng.random(shape),
        "survival": rng.random((YEARS, 1, ZONES, 1, LENGTHS)),
        "added": rng.random((YEARS, *shape)),
    } | changes


@pytest.fixture
def backward(rng, changes):
    def uniform(outcomes):
        return rng.uniform(0.1, 0.9, (YEARS, SEXES, outcomes, ZONES, STATES, LENGTHS))

    outcomes = {"survival": 1, "met": OUTCOMES, "missed": 1, "found_dead": OUTCOMES}
    return {name: uniform(count) for name, count in outcomes.items()} | changes


def test_a_step_is_death_then_growth_then_a_change_of_state_and_zone(forward):
    start, survival, added, growth, transition, movement = forward.values()
    expected = np.zeros_like(start)
    for sex, zone, state, length in np.ndindex(start.shape):
        fish = start[sex, zone, state, length] * survival[0, 0, zone, 0, length]
        fish += added[0, sex, zone, state, length]
        for grown, changed, moved in itertools.product(*map(range, (LENGTHS, STATES, ZONES))):
            share = growth[0, sex, length, grown] * transition[sex, state, changed, grown]
            expected[sex, moved, changed, grown] += fish * share * movement[zone, moved]
    stepped = _year.step(start, survival[0], added[0], growth[0], transition, movement)
    assert stepped == pytest.approx(expected)


def test_the_year_run_backward_agrees_with_a_fish_followed_forward(backward):
    survival, met, missed, found_dead, growth, *moving = backward.values()
    table = next_encounter(*backward.values(), periods=PERIODS)
    fish = np.zeros((SEXES, 1, ZONES, STATES, LENGTHS))
    fish[1, 0, 1, 2, 0] = 1
    for year in range(1, YEARS):
        dead = (fish * found_dead[year - 1]).sum(axis=(0, 2, 3, 4))
        fish = _year.step(fish, survival[year - 1], None, growth[PERIODS[year - 1]], *moving)
        alive = (fish * met[year]).sum(axis=(0, 2, 3, 4))
        assert table[0, 1, year, :, 1, 2, 0] == pytest.approx(alive + dead)
        fish = fish * missed[year]


def has_its_gradient(function, arguments, name):
    def fish(argument):
        return anp.sin(function(*(arguments | {name: argument}).values(), periods=PERIODS))

    np.random.seed(1)  # noqa: NPY002, for autograd draws its test directions there
    check_grads(fish, modes=["rev"], order=1)(arguments[name])


@pytest.mark.parametrize("name", ["start", "survival", "added", "growth", "transition", "movement"])
def test_the_adjoint_gives_the_gradient_in_each_factor(forward, name):
    has_its_gradient(_year.advance, forward, name)


@pytest.mark.parametrize(
    "name", ["survival", "met", "missed", "found_dead", "growth", "transition", "movement"]
)
def test_so_does_that_of_the_year_run_backward(backward, name):
    has_its_gradient(next_encounter, backward, name)


def test_the_equilibrium_is_where_the_step_ends_up(rng):
    growth = rng.dirichlet(np.ones(LENGTHS), LENGTHS)
    survival = rng.uniform(0.5, 0.9, LENGTHS)
    entering = rng.random(LENGTHS)
    fish = np.zeros((1, LENGTHS))
    for _ in range(400):
        fish = _year.step(fish, survival, None, growth) + entering
    assert _year.equilibrium(entering, survival, growth) == pytest.approx(fish[0])
