import autograd.numpy as anp
import numpy as np
import pytest
from autograd.test_util import check_grads

from sturgeon_core.models.length_structured import LengthClasses, advance, unchanging

CLASSES = LengthClasses(5, 40)


@pytest.mark.parametrize("seed", range(10))
def test_growth_loses_no_fish_and_keeps_the_mean_gain(seed):
    rng = np.random.default_rng(seed)
    gain, sd = rng.uniform(0, 12, 40), rng.uniform(0.1, 4, 40)
    growth = CLASSES.growth(gain, sd)
    assert growth.sum(axis=1) == pytest.approx(1)
    assert growth.min() > -1e-9
    inner = slice(6, 30)
    assert (growth @ CLASSES.centres)[inner] == pytest.approx((CLASSES.centres + gain)[inner])


def test_a_steady_stock_is_recruits_over_deaths():
    growth, entering = CLASSES.growth(np.full(40, 4.0), np.ones(40)), 100 * np.eye(40)[3]
    steady = unchanging(entering, np.full(40, 0.9), growth)
    assert steady.sum() == pytest.approx(100 / 0.1)
    kept = np.full((300, 1, 40), 0.9)
    assert advance(np.zeros((1, 40)), kept, kept * entering, growth)[
        -1, 0
    ] + entering == pytest.approx(steady)


def test_the_backward_pass_matches_finite_differences(rng):
    start, kept, added = rng.random((2, 6)), rng.random((4, 1, 6)), rng.random((4, 2, 6))

    def through(parts):
        growth = LengthClasses(5, 6).growth(parts[3], parts[4])
        return anp.sum(anp.sin(advance(*parts[:3], growth)))

    check_grads(through, modes=["rev"], order=1)(
        (start, kept, added, 4 * rng.random(6), 1 + rng.random(6))
    )
