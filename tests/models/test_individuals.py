import numpy as np
import pandas as pd
import pytest

from sturgeon_core.models.individuals import FishByFish
from sturgeon_core.models.life_history import VonBertalanffy


def test_numbers_catches_and_harvest_match_closed_forms(rng):
    plan = pd.DataFrame(
        {"recruits": 5000, "effort": [0] * 59 + [0.1], "exploitation": 0.1}, range(60)
    )
    fish = FishByFish(VonBertalanffy(280, 0.05), 0.1, half_cm=-100, slot_cm=(0, np.inf))
    truth = fish.simulate(plan.set_axis(plan.index + 1960), rng)
    stock = 5000 / (1 - 0.9 * np.exp(-0.1))
    assert truth.abundance(0)[2019] == pytest.approx(stock, rel=0.02)
    assert len(truth.captures) == pytest.approx(stock * -np.expm1(-0.1), rel=0.06)
    assert (truth.harvested.year == 2019).sum() == pytest.approx(
        0.1 * stock * np.exp(-0.05), rel=0.06
    )
