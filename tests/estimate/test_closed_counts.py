import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.closed_counts import chapman, schnabel


def test_chapman_gives_the_check_value():
    assert chapman(948, 421, 167).value == pytest.approx(2383, abs=0.5)
    with pytest.raises(NotEstimableError):
        chapman(50, 50, 0)


def test_chapman_is_unbiased_and_its_limits_hold(rng):
    counts = [chapman(200, 150, again) for again in rng.hypergeometric(200, 1300, 150, 400)]
    assert np.mean([each.value for each in counts]) == pytest.approx(1500, rel=0.03)
    assert np.mean([each.low < 1500 < each.high for each in counts]) > 0.93


def occasions(caught):
    again = caught & (caught.cumsum(axis=0) > 1)
    new = (caught & ~again).sum(axis=1)
    return pd.DataFrame(
        {
            "at_large": new.cumsum() - new,
            "caught": caught.sum(axis=1),
            "recaptured": again.sum(axis=1),
        }
    )


def test_schnabel_is_unbiased_and_its_limits_hold(rng):
    counts = [schnabel(occasions(rng.random((8, 2000)) < 0.03)) for _ in range(300)]
    assert np.mean([each.value for each in counts]) == pytest.approx(2000, rel=0.03)
    assert np.mean([each.low < 2000 < each.high for each in counts]) > 0.93
    assert np.std([each.drift for each in counts]) == pytest.approx(1, abs=0.2)


def test_fish_that_arrive_midway_show_as_drift(rng):
    caught = rng.random((8, 4000)) < 0.1
    caught[:5, 1000:] = False
    assert schnabel(occasions(caught)).drift > 2.6
