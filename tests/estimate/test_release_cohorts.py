import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from benchmarks.designs import tags
from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import release_cohorts, tag_movement
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.release_cohorts import Cohorts
from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models.surveys import simulate_captures

MOVEMENT = np.array([[0.8, 0.1, 0.0], [0.15, 0.8, 0.05], [0.05, 0.1, 0.95]])


def expected_cohorts(effort, tagged, z=0.1, gain=0.06):
    """Noise-free quarterly recaptures, written out fish by fish."""
    quarters = len(effort)
    recaptures = np.zeros((quarters, quarters, 3, 3))
    for i, j in zip(*np.triu_indices(quarters, 1), strict=True):
        years, where = (j - i) / 4, np.linalg.matrix_power(MOVEMENT, j - i).T
        recaptures[i, j] = (
            tagged[i][:, None] * np.exp(-z * years) * (1 + gain * years) * where * effort[j]
        )
    return Cohorts(2000 + np.arange(quarters) / 4, ("a", "b", "c"), tagged, recaptures, gain)


@pytest.fixture
def uneven(rng):
    effort = rng.uniform(0.5, 1, (16, 3)) * [0.1, 0.02, 0.005]
    return expected_cohorts(effort, 20000 * effort)


def test_the_pooled_fit_is_a_poisson_regression(rng):
    caught, _ = simulate_captures([3000] * 7, 0.8, rng.uniform(0.05, 0.2, 7), rng)
    cohorts = Cohorts.from_captures(Captures.from_matrix(caught), gain=0.05)
    (tagged, recaptures), (i, j) = cohorts.pooled, np.triu_indices(7, 1)
    design, offset = np.c_[i - j, np.eye(7)[j, 1:]], np.log(tagged[i] * (1 + 0.05 * (j - i)))
    glm = sm.GLM(recaptures[i, j], design, sm.families.Poisson(), offset=offset).fit()
    fit = release_cohorts.fit_pooled(cohorts)
    assert fit.z == pytest.approx(glm.params[0], abs=1e-4)
    assert [fit.low, fit.high] == pytest.approx(glm.conf_int()[0], abs=2e-3)


def test_markov_recovers_what_pooling_gets_wrong(uneven):
    fit = tag_movement.fit_markov(uneven, 4)
    assert fit.mortality.z == pytest.approx(0.1, abs=1e-4)
    np.testing.assert_allclose(fit.matrix, MOVEMENT, atol=1e-4)
    assert release_cohorts.fit_pooled(uneven).z > 0.2


@pytest.mark.parametrize("seasonal", [False, True])
def test_relaxation_is_right_under_even_effort(seasonal):
    even = expected_cohorts(np.full((16, 3), 0.05), np.full((16, 3), 1000.0))
    assert tag_movement.fit_relaxation(even, 4, seasonal).z == pytest.approx(0.1, abs=0.005)


def test_recaptures_decay_at_z_under_level_effort():
    decay = release_cohorts.recapture_decay(
        expected_cohorts(np.full((12, 3), 0.05), np.full((12, 3), 100.0))
    )
    np.testing.assert_allclose(decay, 0.05 * np.exp(-0.1 * decay.index))


def test_abundance_recruits_and_repeats_are_recovered(rng):
    caught, alive = simulate_captures([50000] + [12000] * 7, 0.85, rng.uniform(0.05, 0.2, 8), rng)
    captures = Captures.from_matrix(caught)
    cohorts = Cohorts.from_captures(captures)
    fit = release_cohorts.fit_abundance(cohorts)
    assert fit.z == pytest.approx(-np.log(0.85), abs=0.02)
    assert (abs(fit.by_year.estimate - alive) < 3.5 * fit.by_year.se)[1:].all()
    assert fit.recruits[2:].mean() == pytest.approx(12000, rel=0.12)
    repeats = release_cohorts.repeat_recaptures(captures, cohorts, fit.z)
    assert (abs(repeats.observed - repeats.predicted) < 3.5 * np.sqrt(repeats.predicted)).all()


def test_the_simulated_programme_gives_back_its_truth(rng):
    p = resolve("fraser_assessment", {}).parameters
    events, _ = simulated.fraser_tags(p, rng)
    fit = tag_movement.fit_markov(Cohorts.from_events(events, 12, p.vulnerability_gain), 12)
    assert fit.mortality.low < 0.08 < fit.mortality.high
    np.testing.assert_allclose(fit.matrix, simulated.fraser_movement(), atol=0.03)


def test_one_recapture_cannot_bound_mortality():
    events = pd.DataFrame(
        {"tag": "A", "date": pd.to_datetime(["2001-05-01", "2002-05-01"]), "zone": "a"}
    )
    with pytest.raises(NotEstimableError, match="too few"):
        release_cohorts.fit_pooled(Cohorts.from_events(events, 1))


def test_killed_fish_count_as_examined_and_not_as_deaths(rng):
    events, truth = tags.survey(rng, fish=40000, capture=0.2, killed=0.6, replacement=3)
    cohorts = Cohorts.from_captures(Captures.from_table(events))
    dated = Cohorts.from_events(events.assign(zone="all"), 1)
    np.testing.assert_array_equal(dated.killed_tagged, cohorts.killed_tagged)
    assert cohorts.untagged.sum() == events.tag.nunique()
    assert cohorts.killed_tagged.sum() + cohorts.killed_untagged.sum() == events.removed.sum()
    z = release_cohorts.fit_pooled(cohorts).z
    assert z == pytest.approx(truth.z, abs=0.015)
    assert tag_movement.fit_markov(dated, 1).mortality.z == pytest.approx(z, abs=0.002)
    fit = release_cohorts.fit_abundance(cohorts)
    assert (abs(fit.by_year.estimate - truth.abundance()) < 3.5 * fit.by_year.se).iloc[1:].all()


def test_abundance_by_zone_recovers_what_pooling_gets_wrong(rng):
    events, truth = tags.survey(rng, fish=30000, years=6, capture=0.1, zone_effort=(3, 0.4, 0.4))
    cohorts, fish = Cohorts.from_events(events, 1), truth.abundance().iloc[-1]
    last = tag_movement.fit_markov(cohorts, 1).abundance.iloc[-1]
    assert abs(last.estimate - fish) < 3.5 * last.se
    assert release_cohorts.fit_abundance(cohorts).by_year.estimate.iloc[-1] < 0.7 * fish
