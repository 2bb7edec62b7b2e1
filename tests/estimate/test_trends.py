import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from benchmarks.designs import nets
from sturgeon_core.errors import InputError, NotEstimableError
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


def test_a_class_for_each_year_in_turn_is_all_trend():
    counts = pd.DataFrame(5 * np.eye(4))
    tests = trends.length_stability(counts, [2001, 2002, 2005, 2009])
    assert tests.chi_square.tolist() == pytest.approx([2 * 20 * np.log(4)] * 2, rel=1e-4)


def test_a_precisely_surveyed_random_walk_gives_its_mean_step_and_t_interval(rng):
    steps = rng.normal(-0.04, 0.1, 60)
    fish = 2000 * np.exp(np.r_[0, steps.cumsum()])
    fit = trends.log_trend(np.arange(61), fish, 0.999 * fish, 1.001 * fish)
    low, high = stats.ttest_1samp(steps, 0).confidence_interval()
    assert fit.rate == pytest.approx(steps.mean(), abs=0.3 * stats.sem(steps))
    assert np.ptp(fit.limits) == pytest.approx(high - low, rel=0.25)


def test_distant_and_rough_surveys_give_weighted_least_squares(rng):
    years, cv = np.arange(0, 200, 10), rng.uniform(0.5, 1, 20)
    logs = 8 - 0.01 * years + rng.normal(0, cv)
    limits = np.exp([logs - 1.96 * cv, logs + 1.96 * cv])
    fit = trends.log_trend(years, np.exp(logs), *limits, wanders=False)
    wls = sm.WLS(logs, sm.add_constant(years), cv**-2).fit(cov_type="fixed scale")
    assert fit.rate == pytest.approx(wls.params[1], abs=0.2 * wls.bse[1])
    assert np.ptp(fit.limits) == pytest.approx(np.ptp(wls.conf_int()[1]), rel=0.15)


@pytest.mark.parametrize("design", ["4 surveys", "limits half as wide", "wandering, sd 0.05"])
def test_log_trend_holds_the_true_rate(design, rng):
    series = [nets.SURVEY_SERIES[design](rng) for _ in range(60)]
    limits = [trends.log_trend(*table.T.to_numpy()).limits - rate for table, rate in series]
    assert np.mean([low < 0 < high for low, high in limits]) >= 0.85


def test_log_trend_takes_a_zero_limit_and_a_repeated_year_but_not_impossible_limits():
    assert trends.log_trend([1, 1, 2, 3], [8, 8, 4, 2], [0, 4, 2, 1], [16, 16, 8, 4]).rate < 0
    with pytest.raises(InputError, match="outside its limits"):
        trends.log_trend([1, 2, 3], [8, 4, 2], [9, 2, 1], [16, 8, 4])
    with pytest.raises(NotEstimableError, match="at least 3"):
        trends.log_trend([1, 2], [5, 4], [3, 2], [7, 6])


def test_with_every_month_fished_the_yearly_trend_is_a_line_through_yearly_means(rng):
    rates, _ = nets.catch_rates(rng)
    means = np.log(rates.catch_rate).groupby(rates.year).mean()
    line, fit = stats.linregress(means.index, means), trends.yearly_catch_rate_trend(rates)
    assert [fit.rate, fit.se, fit.p_value] == pytest.approx([line.slope, line.stderr, line.pvalue])
    with pytest.raises(NotEstimableError, match="3 or more years"):
        trends.yearly_catch_rate_trend(rates[rates.year < 1987])
