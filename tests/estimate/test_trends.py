import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import trends
from sturgeon_core.inputs import simulated


def test_without_autocorrelation_it_is_a_weighted_quasi_poisson_regression(rng):
    s = simulated.survey_series(-0.05, rng)
    weights = s.abundance / ((s.upper - s.lower) ** 2 / 4)
    glm = sm.GLM(
        s.abundance, sm.add_constant(s.year - 2000), sm.families.Poisson(), var_weights=weights
    ).fit(scale="X2")
    fit = trends.abundance_trend(*s.T.to_numpy(), autocorrelation=0)
    assert [fit.rate, fit.se] == pytest.approx([glm.params.year, glm.bse.year], rel=1e-6)


def test_a_long_series_gives_back_its_rate_and_autocorrelation(rng):
    series = simulated.survey_series(-0.01, rng, years=400)
    errors = (np.log(series.abundance / 2000) + 0.01 * series.index) / np.log(
        series.upper / series.abundance
    )
    fit = trends.abundance_trend(*series.T.to_numpy())
    assert abs(fit.rate + 0.01) < 3 * fit.se
    assert fit.autocorrelation == pytest.approx(errors.autocorr(), abs=0.03)


def test_two_surveys_give_no_trend():
    with pytest.raises(NotEstimableError, match="at least 3"):
        trends.abundance_trend([1, 2], [5, 4], [3, 2], [7, 6])


def test_month_effects_keep_a_shifting_season_out_of_the_trend():
    rates = pd.DataFrame({"year": [1, 2, 3, 3, 4, 5, 6], "month": ["May"] * 3 + ["July"] * 4})
    rates["catch_rate"] = (
        0.9**rates.year * rates.month.map({"May": 10, "July": 1}) * (rates.year < 6)
    )
    fit = trends.catch_rate_trend(rates)
    assert np.exp(fit.rate) == pytest.approx(0.9)
    assert "zero" in fit.notes[0]


def test_stability_tests_match_scipy_and_a_multinomial_logit(rng):
    years = np.array([0, 1, 2, 7, 8])
    counts = pd.DataFrame(
        [rng.multinomial(300, [0.3 + 0.01 * y, 0.35, 0.35 - 0.01 * y]) for y in years]
    )
    tests = trends.length_stability(counts, years)
    assert tests.chi_square["any difference"] == pytest.approx(
        stats.chi2_contingency(counts, lambda_="log-likelihood").statistic
    )
    fish = np.repeat(np.tile(range(3), 5), counts.to_numpy().ravel())
    logit = sm.MNLogit(fish, sm.add_constant(years.repeat(300))).fit(disp=False)
    assert tests.p["steady trend"] == pytest.approx(logit.llr_pvalue, rel=1e-3)
