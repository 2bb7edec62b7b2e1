import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models.matrix import analyse


@pytest.mark.parametrize("name", ["whale", "teasel", "tortoise_med.high"])
def test_matches_popbio(outside, answers, name):
    expected = answers("matrices", f"matrix_{name}.csv")
    found = analyse(pd.read_csv(outside(f"methods/matrix_{name}.csv"), index_col=0))
    assert found.growth_rate == pytest.approx(expected["lambda"], abs=1e-7)
    for key in ("stable_distribution", "reproductive_value", "elasticities"):
        np.testing.assert_allclose(getattr(found, key), expected[key], atol=1e-7)
    # popbio's ratio is that of the two moduli rounded to five decimals.
    first, second = round(found.growth_rate, 5), round(found.growth_rate / found.damping_ratio, 5)
    assert first / second == pytest.approx(expected["damping_ratio"], abs=1e-7)


def test_an_imprimitive_matrix_with_a_post_reproductive_age():
    found = analyse([[0, 0, 32, 0], [0.5, 0, 0, 0], [0, 0.5, 0, 0], [0, 0, 0.5, 0.9]])
    assert found.growth_rate == pytest.approx(2)
    assert found.damping_ratio == pytest.approx(1)
    assert found.elasticities[[0, 1, 2], [2, 0, 1]] == pytest.approx([1 / 3] * 3)
    assert found.elasticities[3] == pytest.approx([0] * 4)


def test_sensitivities_are_derivatives(rng):
    matrix, step = rng.random((5, 5)), rng.random((5, 5)) * 1e-7
    found = analyse(matrix)
    change = np.abs(np.linalg.eigvals(matrix + step)).max() - found.growth_rate
    assert change == pytest.approx((found.sensitivities * step).sum(), rel=1e-5)


def test_a_matrix_without_a_cycle_is_refused():
    with pytest.raises(NotEstimableError):
        analyse([[0, 0], [0.5, 0]])
