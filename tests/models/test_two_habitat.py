from dataclasses import replace

import numpy as np
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models.matrix import analyse
from sturgeon_core.models.two_habitat import TwoHabitats

PRINTED = TwoHabitats(51, 0.83, 0.0154, 0.054, 0.0051, 30, 25, 100)


@pytest.mark.parametrize("seed", range(8))
def test_the_closed_forms_agree_with_the_eigenvectors(seed):
    rng = np.random.default_rng(seed)
    rates = rng.uniform([5, 0.2, 0.01, 0, 0], [80, 0.9, 0.2, 0.1, 0.005])
    model = TwoHabitats(
        *rates, int(rng.integers(5, 30)), 12, 60, migration_slope=rng.uniform(0, 0.02)
    )
    dense = analyse(model.matrix())
    assert model.growth_rate() == pytest.approx(dense.growth_rate, rel=1e-9)
    stable = dense.stable_distribution / dense.stable_distribution[0]
    np.testing.assert_allclose(np.concatenate(model.stable_ages()), stable, atol=1e-9)
    by_age = model.elasticities()
    np.testing.assert_allclose(by_age.fertility, dense.elasticities[0, 12:], atol=1e-8)
    survival = dense.elasticities[1:].sum(axis=0)
    np.testing.assert_allclose(np.r_[by_age.slough[:12], by_age.river], survival, atol=1e-8)


def test_fertility_elasticity_is_the_response_to_the_birth_rate():
    more = replace(PRINTED, birth_rate=51 * (1 + 1e-6)).growth_rate()
    response = (more / PRINTED.growth_rate() - 1) / 1e-6
    assert PRINTED.stage_elasticities()["fertility"] == pytest.approx(response, rel=1e-4)


def test_the_ridge_changes_growth_but_not_the_ages():
    moved = PRINTED.along_ridge(0.96)
    assert analyse(moved.matrix()).growth_rate == pytest.approx(0.96)
    assert moved.birth_rate == pytest.approx(52.79, abs=0.005)
    assert [moved.slough_mortality, moved.river_mortality_base] == pytest.approx(
        [0.7954, 0.0194], abs=5e-5
    )
    for before, after in zip(PRINTED.stable_ages(), moved.stable_ages(), strict=True):
        np.testing.assert_allclose(after / after.sum(), before / before.sum(), rtol=1e-9)
    assert PRINTED.highest_growth_rate() == pytest.approx(0.979, abs=5e-4)


def test_survival_needed_for_a_target():
    survival = PRINTED.slough_survival_for(1)
    assert analyse(
        replace(PRINTED, slough_mortality=-np.log(survival)).matrix()
    ).growth_rate == pytest.approx(1)
    safer = replace(PRINTED, juvenile_river_scale=PRINTED.river_scale_for(1))
    assert analyse(safer.matrix()).growth_rate == pytest.approx(1)
    with pytest.raises(NotEstimableError):
        PRINTED.river_scale_for(1.05)
