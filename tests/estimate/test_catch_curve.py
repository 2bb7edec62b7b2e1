import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import InputError, NotEstimableError
from sturgeon_core.estimate import catch_curve


@pytest.mark.parametrize("name", ["miranda_bettoli_catch_at_age.csv", "rockbass.csv"])
def test_matches_fsa_and_glm(outside, answers, name):
    table, expected = pd.read_csv(outside(f"methods/{name}")), answers("catch_curves", name)
    counts = table.set_index("age").n if "n" in table else catch_curve.count_ages(table.age)
    data = counts.index, counts, expected["ages"][0]
    robson = catch_curve.chapman_robson(*data)
    found = {
        "z_regression": catch_curve.regression(*data).z,
        "z_weighted": catch_curve.regression(*data, weighted=True).z,
        "chapman_robson_s": robson.survival,
        "chapman_robson_s_se": robson.survival_se,
        "z_bias_corrected": robson.z,
        "z_poisson": catch_curve.poisson(*data).z,
    }
    assert found == pytest.approx({key: expected[key] for key in found}, abs=2e-8)


def test_chapman_robson_starts_one_year_after_the_peak():
    assert catch_curve.chapman_robson(range(1, 8), [5, 90, 60, 30, 14, 8, 3]).first_age == 3


def test_catch_rates_are_refused_by_chapman_robson_but_not_by_the_regression():
    ages, rates = [1, 2, 3, 4, 5], [8.4, 4.2, 2.1, 1.05, 0.525]
    with pytest.raises(InputError, match="catch rate. Use the regression"):
        catch_curve.chapman_robson(ages, rates)
    assert catch_curve.regression(ages, rates).survival == pytest.approx(0.5)


def test_zeros_gaps_and_a_plus_group_are_reported():
    ages, catch = np.array([1, 2, 3, 5, 6, 7, 8]), np.array([80, 40, 22, 5, 0, 2, 9])
    notes = " ".join(catch_curve.regression(ages, catch, plus_group=True).notes)
    assert all(
        text in notes
        for text in ("Ages 6 have no catch", "Ages 4 are not in", "plus group at age 8")
    )
    with_zero = catch_curve.poisson(ages, catch, plus_group=True)
    assert with_zero.z > catch_curve.poisson(ages[catch > 0], catch[catch > 0], plus_group=True).z
    assert "counted as no catch" in catch_curve.chapman_robson(ages, catch).notes[0]


def test_a_plus_group_does_not_bias_chapman_robson(rng):
    counts = catch_curve.count_ages(np.minimum(rng.geometric(0.2, 50000), 8))
    fit = catch_curve.chapman_robson(counts.index, counts, first_age=1, plus_group=True)
    assert abs(fit.survival - 0.8) < 3 * fit.survival_se < 0.004


def test_uneven_recruitment_widens_the_error(rng):
    ages = np.arange(20)
    even, uneven = (rng.poisson(2000 * 0.75**ages * rng.lognormal(0, sd, 20)) for sd in (0, 0.6))
    assert (
        catch_curve.chapman_robson(ages, uneven, 0).z_se
        > 3 * catch_curve.chapman_robson(ages, even, 0).z_se
    )


def test_failing_recruitment_hides_mortality():
    ages = np.arange(10, 40)
    assert catch_curve.regression(ages, np.exp(0.03 * ages - 0.09 * ages)).z == pytest.approx(0.06)


def test_too_few_ages():
    with pytest.raises(NotEstimableError, match="3 or more ages"):
        catch_curve.chapman_robson([1, 2, 3], [1, 9, 4])
