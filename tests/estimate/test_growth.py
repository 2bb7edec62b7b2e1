import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import growth
from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.models.surveys import simulate_fish

TRUTH = VonBertalanffy(280, 0.04, -1)


def test_matches_nls(outside, answers):
    spot, expected = (
        pd.read_csv(outside("methods/SpotVA1.csv")),
        answers("growth", "SpotVA1.csv"),
    )
    fit = growth.fit_length_at_age(spot.age, spot.tl)
    assert fit.estimates.estimate.tolist() == pytest.approx(
        [expected[k] for k in ("linf", "k", "t0")], rel=1e-4
    )
    assert fit.estimates.se.tolist() == pytest.approx(expected["se"], rel=1e-3)
    assert fit.rss == pytest.approx(expected["rss"], rel=1e-8)


def test_the_trammel_catch_has_no_asymptote(outside):
    fish = pd.read_csv(outside("california/trammel_catch.csv")).dropna()
    with pytest.raises(NotEstimableError, match="L∞ is undetermined"):
        growth.fit_length_at_age(fish.Age, fish.FL)


def test_narrow_ages_leave_the_asymptote_undetermined_but_it_can_be_fixed(rng):
    fish = simulate_fish(pd.Series(1, range(4, 9)), 150, TRUTH, 0.1, rng)
    with pytest.raises(NotEstimableError, match="undetermined.*`growth_linf_cm`"):
        growth.fit_length_at_age(fish.age, fish.length_cm)
    fit = growth.fit_length_at_age(fish.age, fish.length_cm, linf_cm=280)
    best, covariance = optimize.curve_fit(
        lambda a, k, t0: VonBertalanffy(280, k, t0).length(a), fish.age, fish.length_cm, [0.04, -1]
    )
    assert [fit.curve.k, fit.curve.t0] == pytest.approx(best, rel=1e-4)
    np.testing.assert_allclose(fit.covariance[1:, 1:], covariance, rtol=1e-3)


def test_tag_increments_recover_growth_with_fish_beyond_linf(rng):
    length, years = rng.uniform(60, 300, 3000), rng.uniform(0.5, 4, 3000)
    gain = (280 - length) * (1 - np.exp(-0.04 * years)) + rng.normal(0, 2, 3000)
    fit = growth.fit_fabens(length, gain, years)
    assert (abs(fit.estimates.estimate[:2] - [280, 0.04]) < 3.5 * fit.estimates.se[:2]).all()
    line = growth.fit_growth_rates(length, gain, years)
    assert [line.linf_cm, line.k] == pytest.approx([280, 0.04], rel=0.03)


def test_the_limiting_curves_hold_the_true_length_95_times_in_100(rng):
    held = 0
    for _ in range(200):
        ages = rng.integers(2, 60, 150)
        low, high = growth.fit_length_at_age(
            ages, TRUTH.length(ages) + rng.normal(0, 10, 150)
        ).limits(20)
        held += low.length(20) < TRUTH.length(20) < high.length(20)
    assert 182 <= held <= 197
