import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.cjs import fit_cjs, rank_models
from sturgeon_core.estimate.cjs_fit_tests import c_hat, goodness_of_fit
from sturgeon_core.inputs.tables import read_table
from sturgeon_core.models.surveys import simulate_captures


@pytest.fixture
def dipper_table(outside):
    return read_table("tag_events", outside("methods/dipper.inp")).frame


@pytest.fixture
def dipper(dipper_table):
    return Captures.from_table(dipper_table)


@pytest.fixture
def mark(answers):
    return lambda model: answers("mark_recapture", "dipper.inp", model)


def test_the_constant_model_matches_mark(dipper, mark):
    fit, expected = fit_cjs(dipper), mark("phi(.)p(.)")
    assert -2 * fit.maximum.log_likelihood == pytest.approx(expected["minus_2_log_l"], abs=1e-4)
    assert fit.aicc == pytest.approx(expected["aicc"], abs=1e-3)
    assert fit.estimates.estimate.tolist() == pytest.approx(
        [expected["phi"], expected["p"]], abs=1e-6
    )
    assert fit.estimates.se.tolist() == pytest.approx(
        [expected["phi_se"], expected["p_se"]], abs=1e-6
    )


def test_time_models_match_mark(dipper, mark):
    fits = {
        "phi(t)p(.)": fit_cjs(dipper, survival="time"),
        "phi(.)p(t)": fit_cjs(dipper, detection="time"),
    }
    for name, fit in fits.items():
        assert -2 * fit.maximum.log_likelihood == pytest.approx(
            mark(name)["minus_2_log_l"], abs=1e-4
        )
    table = rank_models([*fits.values(), fit_cjs(dipper)])
    assert table.index.tolist() == [2, 0, 1]
    assert table.weight.sum() == pytest.approx(1)


def test_the_flood_model_matches_mark(dipper, mark):
    expected = mark("phi(flood: intervals 2 and 3)p(.)")
    fit = fit_cjs(dipper, survival=["normal", "flood", "flood", "normal", "normal", "normal"])
    assert -2 * fit.maximum.log_likelihood == pytest.approx(expected["minus_2_log_l"], abs=1e-4)
    assert fit.estimates.estimate.tolist() == pytest.approx(
        [expected[k] for k in ("phi_normal", "phi_flood", "p")], abs=1e-6
    )


def test_the_last_survival_and_detection_are_flagged_as_confounded(dipper):
    fit = fit_cjs(dipper, "time", "time")
    flagged = fit.estimates[fit.estimates.flag != ""]
    assert flagged.applies_to.tolist() == ["6 to 7", "7"]
    assert flagged[["estimate", "se", "low", "high"]].isna().all(axis=None)
    assert fit.parameter_count == 11


def test_a_model_by_group_is_the_groups_fitted_apart(dipper, dipper_table):
    apart = [fit_cjs(Captures.from_table(rows)) for _, rows in dipper_table.groupby("group")]
    together = fit_cjs(dipper, "group", "group")
    assert together.maximum.log_likelihood == pytest.approx(
        sum(f.maximum.log_likelihood for f in apart)
    )
    assert together.estimates.estimate[:2].tolist() == pytest.approx(
        [f.latest("survival").estimate for f in apart]
    )


def test_goodness_of_fit_matches_r2ucare(dipper_table, mark):
    total = goodness_of_fit(Captures.from_table(dipper_table.query("group == 'group 2'"))).loc[
        "Total"
    ]
    assert total.df == mark("goodness of fit, females")["df"]
    assert total.chi_square == pytest.approx(
        mark("goodness of fit, females")["chi_square"], abs=0.005
    )


def test_goodness_of_fit_finds_transients_and_passes_a_true_model(rng):
    caught, _ = simulate_captures([1500] * 8, 0.8, [0.4] * 8, rng)
    assert goodness_of_fit(Captures.from_matrix(caught)).p.min() > 0.01
    transients = np.eye(8, dtype=bool).repeat(200, axis=0)
    tests = goodness_of_fit(Captures.from_matrix(np.r_[caught, transients]))
    assert tests.p["3.SR"] < 1e-6 < tests.p["2.CT"]
    assert c_hat(tests) > 2


def test_recovers_periods_across_unsampled_years_with_losses_on_capture(rng):
    years = np.arange(2000, 2012)
    detection = np.where(np.isin(years, [2004, 2005, 2009]), 0, 0.3)
    caught, _ = simulate_captures(
        [20000] * 12, np.where(years[:-1] < 2005, 0.7, 0.9), detection, rng
    )
    killed = caught & (rng.random(caught.shape) < 0.2)
    caught[np.cumsum(killed, axis=1) - killed > 0] = False
    fish, year = np.nonzero(caught)
    dates = pd.to_datetime({"year": years[year], "month": 6, "day": 1})
    events = pd.DataFrame({"tag": fish, "date": dates, "removed": killed[fish, year]})
    found = fit_cjs(Captures.from_table(events), "period", period_starts=[2005]).estimates
    assert (abs(found.estimate - [0.7, 0.9, 0.3]) < 3.5 * found.se).all()
    assert found.se.max() < 0.005


def test_survival_is_yearly_whatever_the_interval():
    histories, count = [[1, 1, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0]], [16, 24, 16, 44]
    fit = fit_cjs(Captures.from_matrix(histories, [0, 0.5, 1], count))
    assert fit.latest("survival").estimate == pytest.approx(0.8**2)


def test_c_hat_widens_the_errors(dipper):
    assert fit_cjs(dipper, c_hat=4).estimates.se.tolist() == pytest.approx(
        2 * fit_cjs(dipper).estimates.se
    )


def test_an_estimate_on_the_boundary_is_flagged():
    fit = fit_cjs(Captures.from_matrix([[1, 1, 1], [1, 0, 1]], count=[20, 20]))
    assert fit.estimates.flag.tolist() == ["at the boundary 1", ""]
    with pytest.raises(NotEstimableError, match="boundary"):
        fit.latest("survival")


def test_no_recaptures():
    with pytest.raises(NotEstimableError, match="no tagged fish was caught again"):
        fit_cjs(Captures.from_matrix(np.eye(3)))


def test_a_fish_caught_twice_in_an_occasion_counts_once():
    dates = pd.to_datetime(["2001-05-01", "2001-09-01", "2002-05-01"])
    captures = Captures.from_table(pd.DataFrame({"tag": "A", "date": dates}))
    assert captures.tallies.caught.tolist() == [[1, 1]]
    assert captures.repeats == 1
