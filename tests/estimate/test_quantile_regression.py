import itertools

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import InputError, NotEstimableError
from sturgeon_core.estimate.quantile_regression import check_loss, fit_quantile


@pytest.mark.parametrize("quantile", [0.5, 0.9])
def test_matches_quantreg_on_engel(outside, answers, quantile):
    engel = pd.read_csv(outside("methods/engel.csv"))
    expected = answers("quantile_regression", "engel.csv", str(quantile))
    line = fit_quantile(engel.income, engel.foodexp, quantile)
    for key in ("intercept", "slope", "loss"):
        assert getattr(line, key) == pytest.approx(expected[key], rel=1e-7)


def test_no_line_through_two_points_does_better(rng):
    for quantile in rng.uniform(0.02, 0.98, 15):
        x, y = rng.normal(size=(2, 12))
        slopes = {
            (i, (y[j] - y[i]) / (x[j] - x[i])) for i, j in itertools.combinations(range(12), 2)
        }
        best = min(check_loss(y - y[i] - slope * (x - x[i]), quantile) for i, slope in slopes)
        assert fit_quantile(x, y, quantile).loss == pytest.approx(best)


@pytest.mark.parametrize("quantile", [0, 1])
def test_the_extreme_quantiles_are_refused(quantile):
    with pytest.raises(InputError, match="above 0 and below 1"):
        fit_quantile(np.arange(9), np.arange(9), quantile)


def test_too_few_points():
    with pytest.raises(NotEstimableError, match="at least 5"):
        fit_quantile([1, 2, 3], [1, 2, 3], 0.9)
