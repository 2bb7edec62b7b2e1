import numpy as np
import pytest

from sturgeon_core.errors import InputError
from sturgeon_core.models.life_history import VonBertalanffy, beverton_holt, hill


def test_age_inverts_length(rng):
    for _ in range(20):
        curve = VonBertalanffy(rng.uniform(50, 500), rng.uniform(0.01, 0.2), rng.uniform(-4, 1))
        ages = rng.uniform(1, 60, 10)
        assert curve.age(curve.length(ages)) == pytest.approx(ages)


def test_a_fish_beyond_the_asymptote_has_no_finite_age():
    assert np.isinf(VonBertalanffy(200, 0.05).age([200, 250])).all()


def test_hill_is_the_printed_formula():
    assert hill(70, 48.5, 7.8) == pytest.approx(70**7.8 / (48.5**7.8 + 70**7.8))


def test_beverton_holt():
    assert 21600 * beverton_holt(0.1, 5) == pytest.approx(7714, abs=0.5)
    assert beverton_holt(1, 5) == 1
    assert beverton_holt(1e-9, 5) / 1e-9 == pytest.approx(5)


def test_a_bad_value_is_quoted():
    with pytest.raises(InputError, match=r"`k` is -0\.1"):
        VonBertalanffy(200, -0.1)
