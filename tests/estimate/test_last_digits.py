"""No count, flag or choice may turn on rounding, on the start, or on the order of the data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import cjs, likelihood, quantile_errors
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.jolly_seber import fit_popan
from sturgeon_core.estimate.quantile_regression import fit_quantile
from sturgeon_core.models.matrix import analyse
from sturgeon_core.models.stocking import bottleneck

HISTORIES = np.array([[1, 1, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0]])
UNKNOWN, ONE = "not identifiable", "at the boundary 1"


@pytest.fixture
def jitter(monkeypatch, rng):
    """Every search starts somewhere new."""
    maximise = likelihood.maximise
    monkeypatch.setattr(
        likelihood, "maximise", lambda f, start: maximise(f, start + rng.normal(0, 0.1, len(start)))
    )


@pytest.mark.usefixtures("jitter")
def test_a_bent_ridge_is_found_though_the_search_stops_short():
    def log_likelihood(x):  # the constant blunts the search, as a large data set does
        mean = x[..., 0] * x[..., 1] + x[..., 2] ** 2
        return 5 * np.log(mean) - mean - (x[..., 2] - 1) ** 2 - 1e6

    assert {likelihood.maximise(log_likelihood, np.ones(3)).rank for _ in range(20)} == {2}


@pytest.mark.parametrize("start", [[0.8, 1, 0.5, 0.4], [0.8, 0.4, 0.5, 1], [0.8, 0.8, 0.5, 0.5]])
def test_a_ridge_is_the_same_from_either_end(monkeypatch, start):
    monkeypatch.setattr(cjs.Design, "start", lambda _: likelihood.from_probability(start))
    fit = cjs.fit_cjs(Captures.from_matrix(HISTORIES, count=[16, 24, 16, 44]), "time", "time")
    assert fit.parameter_count == 3
    assert fit.estimates.flag.tolist() == ["", UNKNOWN, "", UNKNOWN]


@pytest.mark.usefixtures("jitter")
def test_a_peak_exactly_on_a_boundary_is_no_ridge_in_any_order(rng):
    # In the sparse group, two survivals would come to exactly 1 even if they could go higher.
    texts = ["0101", "0011", "0010", "1000", "1001", "1100", "1111", "1010", "0110", "1000"]
    histories = np.array([list(text) for text in texts], int)
    count = np.array([1, 2, 2, 1, 1, 1, 5, 6, 7, 20])
    found = set()
    for names in ["ab", "ba"] * 2:
        rows = rng.permutation(len(count))
        group = np.repeat(list(names), [6, 4])[rows]
        captures = Captures.from_matrix(histories[rows], count=count[rows], group=group)
        fit = cjs.fit_cjs(captures, "group*time", "group*time")
        table = fit.estimates
        found.add((fit.parameter_count, *table.flag[table.applies_to.str.startswith(names[0])]))
    assert found == {(10, ONE, ONE, UNKNOWN, "", "at the boundary 0", UNKNOWN)}


@pytest.mark.usefixtures("jitter")
def test_popan_agrees_with_itself_on_sparse_data():
    captures = Captures.from_matrix(np.r_[HISTORIES, [[0, 1, 1], [0, 1, 0], [0, 0, 1]]])
    for _ in range(4):
        fit = fit_popan(captures, "time")
        assert fit.parameter_count == 6
        assert fit.abundance.estimate.isna().tolist() == [True, False, True]


def test_near_ties_go_to_the_first_listed():
    assert likelihood.first_best({"a": np.nan, "b": 1 + 1e-9, "c": 1.0}) == "b"
    assert likelihood.first_best({"a": 1.01, "b": 1.0}) == "b"
    assert likelihood.first_best({"a": np.inf, "b": np.inf}) == "a"


@pytest.mark.parametrize("noise", [-1e-9, 1e-9])
def test_equal_models_and_peaks_keep_their_order(noise):
    fit = cjs.fit_cjs(Captures.from_matrix(HISTORIES, count=[16, 24, 16, 44]))
    top = replace(fit.maximum, log_likelihood=fit.maximum.log_likelihood + noise)
    assert cjs.rank_models([fit, replace(fit, maximum=top)]).index.tolist() == [0, 1]
    best = likelihood.maximise_from(
        lambda x: noise * x[..., 0] - (x[..., 0] ** 2 - 1) ** 2, [[-1.2], [1.2]]
    )
    assert best.x[0] < 0


def test_tied_quantile_lines_and_their_errors_ignore_the_order_of_rows(rng):
    for _ in range(8):
        x, y = rng.integers(6, size=(2, 20)) / 10
        found = []
        for rows in (rng.permutation(20) for _ in range(4)):
            line = fit_quantile(x[rows], y[rows], 0.5)
            found.append([line.intercept, line.slope, quantile_errors.densities(line, "iid")[0]])
        assert np.ptp(found, axis=0) == pytest.approx(0, abs=1e-6)


def test_a_double_root_is_refused_in_any_order_of_stages(rng):
    block = np.array([[0.3, 2.1], [0.4, 0.7]])
    matrix = np.block([[block, np.zeros((2, 2))], [np.full((2, 2), 0.1), block]])
    for order in (rng.permutation(4) for _ in range(10)):
        with pytest.raises(NotEstimableError, match="no single dominant"):
            analyse(matrix[np.ix_(order, order)])


def test_the_bottleneck_of_a_level_run_is_its_first_year():
    spawners = pd.Series([9, 5, 5 - 1e-13, 5], range(2000, 2004))
    assert bottleneck(spawners, 6).year == 2001
