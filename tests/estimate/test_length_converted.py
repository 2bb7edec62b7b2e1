import numpy as np
import pytest

from sturgeon_core.estimate.length_converted import convert_lengths
from sturgeon_core.models.life_history import VonBertalanffy, logistic


def test_recovers_mortality_and_vulnerability_and_counts_fish_beyond_linf(rng):
    growth, ages = VonBertalanffy(400, 0.025), rng.exponential(1 / 0.2, 2_000_000)
    ages = ages[rng.random(len(ages)) < logistic(ages, 9, 1.5)]
    found = convert_lengths(np.r_[growth.length(ages), 410, 450], growth, 5, 150)
    assert found.too_long == 2
    assert found.curve.z == pytest.approx(0.2, abs=0.01)
    fit = found.fit_vulnerability()
    assert [fit.half, fit.spread] == pytest.approx([9, 1.5], rel=0.08)
    assert fit.gain == pytest.approx(
        logistic(ages + 1, 9, 1.5).mean() / logistic(ages, 9, 1.5).mean() - 1, rel=0.1
    )
