import numpy as np
import pandas as pd
import pytest
from scipy.special import logit

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import quantile_errors, viable_size
from sturgeon_core.estimate.quantile_regression import fit_quantile, quantile_process
from sturgeon_core.inputs.parameters import resolve

TABLE = resolve("minimum_viable_population", {}).tables["population_table"].frame
POINTS = viable_size.recruitment_points(TABLE)
LINE, HEALTHY = viable_size.fit_recruitment(POINTS, 0.9, 0.1), logit(0.6)


@pytest.mark.parametrize("quantile", [0.5, 0.9])
@pytest.mark.parametrize("method", ["iid", "nid"])
def test_errors_match_quantreg_on_engel(outside, answers, quantile, method):
    engel = pd.read_csv(outside("methods/engel.csv"))
    covariance = quantile_errors.covariance(
        fit_quantile(engel.income, engel.foodexp, quantile), method
    )
    expected = answers("quantile_regression", "engel.csv", str(quantile))[f"se_{method}"]
    assert np.sqrt(np.diag(covariance)) == pytest.approx(expected, rel=1e-6)


def test_table_1_matches_quantreg():
    bounds = [viable_size.lower_bound(LINE, HEALTHY, method) for method in ("iid", "kernel")]
    assert bounds == pytest.approx([8797, 2105], abs=1)
    breaks = [round(low, 3) for low, _, _ in quantile_process(LINE.x, LINE.y) if 0.8 < low < 0.92]
    assert breaks == [0.828, 0.851, 0.909]


@pytest.mark.parametrize(
    ("points", "quantile", "expected"),
    [
        (POINTS, 0.91, pytest.approx(4076, abs=0.5)),
        (viable_size.recruitment_points(TABLE, merge=False), 0.9, pytest.approx(2632, abs=0.5)),
        (POINTS[POINTS.population != "Bonneville Reservoir"], 0.9, pytest.approx(8e5, rel=0.05)),
    ],
)
def test_the_estimate_is_fragile(points, quantile, expected):
    assert (
        viable_size.viable_size(viable_size.fit_recruitment(points, quantile, 0.1), HEALTHY)
        == expected
    )


def test_each_line_of_the_process_is_best_across_its_range(rng):
    x, y = rng.normal(size=(2, 20))
    for low, high, line in quantile_process(x, y):
        for quantile in (0.99 * low + 0.01 * high, 0.01 * low + 0.99 * high):
            assert fit_quantile(x, y, quantile).slope == pytest.approx(line.slope)


def test_the_likelihood_ratio_is_chi_square_when_there_is_no_slope(rng):
    ratios = [
        quantile_errors.slope_tests(fit_quantile(*rng.normal(size=(2, 300)), 0.7), "iid").ratio
        for _ in range(150)
    ]
    assert np.mean(ratios) == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize(
    ("slope", "why"), [(-0.2, "does not rise"), (0, "does not rise"), (0.01, "never reaches")]
)
def test_no_size_is_invented(slope, why):
    x = np.arange(3.0, 10)
    with pytest.raises(NotEstimableError, match=why):
        viable_size.viable_size(fit_quantile(x, slope * x - 3, 0.9), HEALTHY)
