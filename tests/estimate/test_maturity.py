import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import maturity
from sturgeon_core.models.life_history import spawning_share


def test_maturation_recovers_the_truth(rng):
    length = rng.uniform(80, 240, 20000).round()
    maturing = rng.random(20000) < stats.norm.cdf(length, 140, 20) / 3
    fit = maturity.fit_maturation(length, maturing)
    assert (abs(fit.estimate - [140, 20, 1 / 3]) < 3.5 * fit.se).all()
    large = maturing[length > 200]
    direct = maturity.spawning_proportion(large.sum(), (~large).sum())
    assert spawning_share(220, *fit.estimate) == pytest.approx(direct, abs=0.01)


def test_a_sample_without_overlap_fixes_no_curve():
    with pytest.raises(NotEstimableError, match="overlap"):
        maturity.fit_maturation(np.arange(10), np.arange(10) > 4)


def test_the_logistic_fit_matches_statsmodels(rng):
    age = rng.integers(5, 25, 400)
    mature = rng.random(400) < stats.logistic.cdf(age, 14, 2)
    intercept, slope = sm.Logit(mature, sm.add_constant(age)).fit(disp=False).params
    assert maturity.fit_logistic(age, mature).estimate.tolist() == pytest.approx(
        [-intercept / slope, 1 / slope], rel=1e-6
    )
