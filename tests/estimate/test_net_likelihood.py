import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from benchmarks.designs import nets
from sturgeon_core.errors import InputError, NotEstimableError
from sturgeon_core.estimate._net_model import NetModel
from sturgeon_core.estimate.growth import UndeterminedAsymptoteError
from sturgeon_core.estimate.net_likelihood import fit_net_catch


@pytest.fixture(scope="module")
def small():
    return nets.net_catch(np.random.default_rng(1), nets.SMALL)[0]


@pytest.fixture(scope="module")
def small_fit(small):
    return fit_net_catch(small, length_class_cm=2)


@pytest.mark.parametrize("design", ["example river", "small species", "all at once"])
def test_it_recovers_simulated_growth_and_survival(design, rng):
    fish, truth = nets.NET_CATCHES[design](rng)
    fit = fit_net_catch(fish, truth.mesh_power, truth.length_class_cm)
    found, growth = fit.growth.estimates, truth.growth
    assert (abs(found.estimate - [growth.linf_cm, growth.k, growth.t0]) < 3 * found.se).all()
    assert abs(fit.survival - truth.survival) < 3 * fit.survival_se
    assert found.se[0] < 0.15 * growth.linf_cm
    assert fit.survival_se < 0.07


def test_it_recovers_the_nets_and_the_spread_of_length(small_fit):
    assert small_fit.selectivity.curve == "normal scale"
    assert small_fit.selectivity.parameters == pytest.approx([30.4, 9.1], rel=0.15)
    assert small_fit.length_cv == pytest.approx(0.1, rel=0.2)


def test_draws_agree_with_the_limits(small_fit, rng):
    draws = small_fit.draw(20_000, rng)
    limits = draws.quantile([0.025, 0.975])
    assert limits.linf_cm.to_numpy() == pytest.approx(small_fit.linf_limits_cm, rel=0.02)
    assert limits.z.to_numpy() == pytest.approx(small_fit.z_limits, abs=0.01)
    assert draws.std()[:3].to_numpy() == pytest.approx(small_fit.growth.estimates.se, rel=0.1)
    assert draws.linf_cm.corr(draws.k) < -0.8


def test_a_held_asymptote_has_no_error_and_a_wrong_one_is_doubted(small, rng):
    fit = fit_net_catch(small, length_class_cm=2, linf_cm=200)
    assert fit.growth.is_linf_held
    assert np.isnan(fit.growth.estimates.se[0])
    assert fit.draw(5, rng).linf_cm.to_numpy() == pytest.approx(200)
    assert "contradict an L∞ of 200" in fit.doubts[0]


def test_a_fallback_is_ignored_when_the_data_fix_the_asymptote(small, small_fit):
    fit = fit_net_catch(small, length_class_cm=2, fallback_linf_cm=380)
    assert fit.growth.curve == small_fit.growth.curve


def test_fish_caught_in_schools_widen_the_limits_and_raise_a_doubt(small, small_fit):
    fit = fit_net_catch(pd.concat([small.head(200)] * 6), length_class_cm=2, fallback_linf_cm=90)
    assert fit.dispersion > 3
    assert fit.z_se > small_fit.z_se
    assert "varies" in " ".join(fit.doubts)


def test_the_california_catch_leaves_the_asymptote_undetermined(outside):
    fish = pd.read_csv(outside("california/trammel_catch.csv"))
    fish.columns = ["mesh", "length_cm", "age"]
    with pytest.raises(UndeterminedAsymptoteError):
        fit_net_catch(fish, [1, 1, 2])
    fit = fit_net_catch(fish, [1, 1, 2], fallback_linf_cm=380)
    assert fit.growth.is_linf_held
    assert "undetermined" in fit.notes[0]


def test_exact_derivatives_match_numerical_ones(small):
    model = NetModel(small, None, 2, None)
    curve, fit, *_ = model.best_fit()
    numerical = optimize.approx_fprime(fit.x, model._expected, 1e-7, curve)
    assert np.allclose(model._jacobian(fit.x, curve), numerical, rtol=1e-3, atol=1e-3)


def test_unusable_tables_say_why(small):
    for fish in (small.drop(columns="mesh"), small.assign(mesh=15), small.head(30)):
        with pytest.raises(NotEstimableError, match="two or more meshes"):
            fit_net_catch(fish)
    with pytest.raises(InputError, match="each of the 3 meshes"):
        fit_net_catch(small, [1, 2])


def test_the_order_of_the_rows_does_not_move_the_fit(small, small_fit):
    backwards = fit_net_catch(small[::-1], length_class_cm=2)
    assert [backwards.z, backwards.z_se] == pytest.approx([small_fit.z, small_fit.z_se], rel=1e-6)
