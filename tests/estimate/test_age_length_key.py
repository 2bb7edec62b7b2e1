import numpy as np
import pandas as pd
import pytest

from sturgeon_core.estimate.age_length_key import apply_key


def test_matches_quinn_and_deriso(outside):
    table = pd.read_csv(outside("methods/alkdata.csv"), index_col="len")
    expected = pd.read_csv(outside("methods/alkdata_answers.csv"))
    found = apply_key(table.drop(columns="nl"), table.nl)
    np.testing.assert_allclose(found.share, expected.prop, atol=5.1e-5)
    np.testing.assert_allclose(found.se, expected.se, atol=5.1e-5)


def test_a_class_with_no_aged_fish_takes_the_nearest_and_is_named():
    aged = pd.DataFrame({1: [2, 0, 0], 2: [0, 0, 2]}, index=[10, 20, 50])
    found = apply_key(aged, pd.Series([1, 2, 3, 4], index=[10, 20, 40, 50]))
    assert found.filled == {20: 10, 40: 50}
    assert found.share.tolist() == pytest.approx([0.3, 0.7])
