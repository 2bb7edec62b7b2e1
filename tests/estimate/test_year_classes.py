import numpy as np
import pytest
import statsmodels.api as sm

from sturgeon_core.estimate.year_classes import fit_counts


def fit_line(counts):
    ages = np.arange(len(counts))
    design = np.c_[np.ones_like(ages), -ages, np.eye(len(ages))]
    return fit_counts(
        counts,
        lambda x: np.exp(design @ x),
        lambda x: design * np.exp(design @ x)[:, None],
        [(np.log(counts.mean()), 100), (0, 100)],
        len(ages),
    )


def test_with_huge_counts_it_is_least_squares_with_correlated_errors(rng):
    ages = np.arange(60)
    counts = rng.poisson(1e7 * np.exp(-0.05 * ages + rng.normal(0, 0.5, 60)))
    correlation = 0.4 ** np.abs(ages - ages[:, None])
    gls = sm.GLS(np.log(counts), sm.add_constant(-ages), correlation).fit()
    fit = fit_line(counts)
    assert fit.x[1] == pytest.approx(gls.params[1], rel=0.01)
    assert [fit.sd, fit.covariance[1, 1] ** 0.5] == pytest.approx(
        [gls.scale**0.5, gls.bse[1]], rel=0.05
    )
