import numpy as np
import pandas as pd
import pytest

from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.jolly_seber import closed_form, fit_popan
from sturgeon_core.inputs.tables import read_table
from sturgeon_core.models.surveys import simulate_captures


@pytest.fixture
def cutthroat(outside):
    return Captures.from_table(read_table("tag_events", outside("methods/CutthroatAL.csv")).frame)


@pytest.mark.parametrize(
    ("ours", "theirs", "tolerance"),
    [
        ("marked", "M", 0.006),
        ("abundance", "N", 0.006),
        ("survival", "phi", 6e-5),
        ("entries", "B", 0.006),
    ],
)
def test_the_closed_form_matches_program_jolly(outside, cutthroat, ours, theirs, tolerance):
    jolly = pd.read_csv(outside("methods/CutthroatAL_JOLLY_answers.csv"))
    table = closed_form(cutthroat)
    np.testing.assert_allclose(table[ours], jolly[theirs], atol=tolerance)
    if ours != "entries":  # JOLLY's error of entries is not reproduced; see the next test
        np.testing.assert_allclose(table[f"{ours}_se"], jolly[f"{theirs}_se"], atol=tolerance)


def test_the_error_of_entries_is_their_scatter_in_simulation(rng):
    surveys = (
        simulate_captures([800, 400, 400, 400, 400], 0.6, [0.4] * 5, rng)[0] for _ in range(300)
    )
    second = pd.DataFrame(closed_form(Captures.from_matrix(caught)).loc[1] for caught in surveys)
    assert second.entries.mean() == pytest.approx(400, abs=15)
    assert second.entries_se.mean() == pytest.approx(second.entries.std(), rel=0.12)


def test_the_full_popan_model_is_the_uncorrected_closed_form(cutthroat):
    t = cutthroat.tallies
    n, m, released, r, z = (
        a[0, 1:-1] for a in (t.caught, t.marked, t.released, t.seen_again, t.missed)
    )
    found = fit_popan(cutthroat, "time", "time").abundance.estimate
    np.testing.assert_allclose(found[1:-1], n * (m + released * z / r) / m, rtol=1e-5)
    assert found.iloc[[0, -1]].isna().all()


@pytest.mark.parametrize("entries", [False, True])
def test_popan_recovers_a_simulated_population(rng, entries):
    caught, truth = simulate_captures(
        [20000] + [2000] * 7 * entries, 0.85, rng.uniform(0.1, 0.3, 8), rng
    )
    fit = fit_popan(Captures.from_matrix(caught), entries=entries)
    known = fit.abundance.assign(truth=truth).dropna()
    assert len(known) == 8 - entries
    assert (abs(known.estimate - known.truth) < 3.5 * known.se).all()
    assert (known.se < 0.06 * known.estimate).all()


def test_a_release_never_seen_again_is_not_estimable():
    table = closed_form(
        Captures.from_matrix([[1, 1, 0, 0], [1, 0, 1, 1], [0, 0, 1, 1]], count=[5, 5, 5])
    )
    assert np.isnan(table.abundance[1])
    assert "no fish of this release was seen again" in table.flag[1]


def test_survival_above_one_is_shown_and_flagged():
    table = closed_form(
        Captures.from_matrix([[1, 0, 1], [1, 1, 0], [0, 1, 1], [0, 1, 0]], count=[10, 2, 2, 30])
    )
    assert table.survival[0] > 1
    assert "use the likelihood fit" in table.flag[0]
