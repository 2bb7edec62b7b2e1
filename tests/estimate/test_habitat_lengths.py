from dataclasses import replace

import numpy as np
import pytest

from benchmarks.baselines.two_habitat import dense_shares
from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.habitat_lengths import VARIANTS, LengthModel, fit_lengths, sums_of
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models.two_habitat import TwoHabitats

P = resolve("fraser_two_habitat", {}).parameters
LENGTHS, PRINTED, GEARS = P.make(LengthModel), P.make(TwoHabitats), [48.51, 7.8, 65.26, 8.9]


def population(variant):
    migrates, ages = VARIANTS[variant]
    return replace(
        PRINTED,
        slough_mortality=0.5,
        migration_slope=0.03 * migrates,
        river_mortality_slope=0.0051 * ages,
        river_mortality_base=0.054 if ages else 0.17,
    )


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_shares_are_those_of_the_dominant_eigenvector(variant):
    truth = population(variant)
    np.testing.assert_allclose(
        LENGTHS.shares(sums_of(truth, GEARS)), dense_shares(LENGTHS, truth, GEARS), atol=1e-9
    )


def test_another_point_on_the_ridge_has_the_same_lengths():
    moved = PRINTED.along_ridge(0.96)
    np.testing.assert_allclose(
        dense_shares(LENGTHS, moved, GEARS), dense_shares(LENGTHS, PRINTED, GEARS), atol=1e-11
    )


@pytest.mark.parametrize("variant", VARIANTS)
def test_large_samples_give_the_true_variant_and_sums_from_any_start(rng, variant):
    truth = population(variant)
    samples = [
        rng.multinomial(200000, shares).astype(float)
        for shares in np.maximum(dense_shares(LENGTHS, truth, GEARS), 0)
    ]
    fits = {name: fit_lengths(LENGTHS, *samples, name) for name in VARIANTS}
    assert min(fits, key=lambda name: fits[name].aic) == variant
    fit = fits[variant]
    assert (abs(fit.values - sums_of(truth, GEARS)) <= 4 * fit.se).all()
    assert fit.bound.estimate == pytest.approx(truth.highest_growth_rate(), abs=0.006)
    for start in rng.uniform(
        [0.2, -0.05, 0, 0, 35, 4, 50, 4], [1, 0.15, 0.02, 0.01, 65, 12, 90, 12], (4, 8)
    ):
        assert fit_lengths(LENGTHS, *samples, variant, start).deviance == pytest.approx(
            fit.deviance, abs=1e-3
        )


@pytest.fixture(scope="module")
def exact():
    return fit_lengths(LENGTHS, *1e4 * np.array(LENGTHS.shares(sums_of(PRINTED, GEARS))), "C")


def test_a_known_growth_rate_gives_back_the_printed_rates(exact):
    found = exact.population(PRINTED.growth_rate())
    assert [found.birth_rate, found.slough_mortality, found.river_mortality_base] == pytest.approx(
        [51, 0.83, 0.054], rel=1e-4
    )
    assert exact.bound.estimate == pytest.approx(0.979, abs=5e-4)
    with pytest.raises(NotEstimableError, match="above the 0.979"):
        exact.population(1.0)


@pytest.mark.parametrize("birth_rate", [0.05, 10, 500])
def test_every_birth_rate_has_a_population_with_the_same_lengths(exact, birth_rate):
    found = exact.at_birth_rate(birth_rate)
    assert found.birth_rate == pytest.approx(birth_rate)
    np.testing.assert_allclose(
        dense_shares(LENGTHS, found, GEARS), dense_shares(LENGTHS, PRINTED, GEARS), atol=1e-5
    )


def test_an_ignored_dome_lowers_the_bound():
    domed = replace(LENGTHS, dome=0.5)
    samples = 1e4 * np.array(domed.shares(sums_of(PRINTED, GEARS)))
    assert fit_lengths(LENGTHS, *samples, "C").bound.estimate < 0.96
    assert fit_lengths(domed, *samples, "C").bound.estimate == pytest.approx(0.979, abs=5e-4)
