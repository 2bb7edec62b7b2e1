"""The yearly step, against plain loops and finite differences."""

import itertools

import autograd.numpy as anp
import numpy as np
import pytest
from autograd.test_util import check_grads

from sturgeon_core.assessment import _year

YEARS, SEXES, ORIGINS, STATES, LENGTHS = 3, 2, 2, 3, 4


@pytest.fixture
def factors(rng):
    shape = (SEXES, ORIGINS, STATES, LENGTHS)
    transition = rng.dirichlet(np.ones(STATES), (SEXES, STATES, LENGTHS)).swapaxes(-1, -2)
    return {
        "start": rng.random(shape),
        "survival": rng.random((YEARS, 1, ORIGINS, 1, LENGTHS)),
        "added": rng.random((YEARS, *shape)),
        "growth": rng.dirichlet(np.ones(LENGTHS), (SEXES, LENGTHS)),
        "transition": transition,
    }


def test_a_step_is_death_then_growth_then_a_change_of_state(factors):
    start, survival, added, growth, transition = factors.values()
    expected = np.zeros_like(start)
    for sex, origin, state, length in np.ndindex(start.shape):
        fish = start[sex, origin, state, length] * survival[0, 0, origin, 0, length]
        fish += added[0, sex, origin, state, length]
        for grown, moved in itertools.product(range(LENGTHS), range(STATES)):
            share = growth[sex, length, grown] * transition[sex, state, moved, grown]
            expected[sex, origin, moved, grown] += fish * share
    assert _year.step(start, survival[0], added[0], growth, transition) == pytest.approx(expected)


@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize("name", ["start", "survival", "added", "growth", "transition"])
def test_the_adjoint_gives_the_gradient_in_each_factor(factors, name, backward):
    def fish(factor):
        return anp.sin(_year.advance(*(factors | {name: factor}).values(), backward=backward))

    np.random.seed(1)  # noqa: NPY002, for autograd draws its test directions there
    check_grads(fish, modes=["rev"], order=1)(factors[name])


def test_the_equilibrium_is_where_the_step_ends_up(rng):
    growth = rng.dirichlet(np.ones(LENGTHS), LENGTHS)
    survival = rng.uniform(0.5, 0.9, LENGTHS)
    entering = rng.random(LENGTHS)
    fish = np.zeros((1, LENGTHS))
    for _ in range(400):
        fish = _year.step(fish, survival, None, growth) + entering
    assert _year.equilibrium(entering, survival, growth) == pytest.approx(fish[0])
