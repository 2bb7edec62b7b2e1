from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models import stocking

RIVER = resolve("kootenai_projection", {}).parameters.make(stocking.StockedRiver)
SHAPE = 0.9**RIVER.ages * (RIVER.ages > 20)


def test_equilibrium_is_a_geometric_series():
    assert RIVER.equilibrium().adults == pytest.approx(
        7200 * 0.9**8 * 0.913**19 * (1 - 0.913**71) / 0.087
    )
    lower = replace(RIVER, adult_mortality=0.11).equilibrium()
    assert lower.adults == pytest.approx(3077, abs=0.5)
    assert (lower[list(stocking.STAGES)] / lower.fish).round(2).tolist() == [0.65, 0.31, 0.04]


def test_a_long_projection_reaches_the_equilibrium_of_the_solved_release():
    river = replace(RIVER, annual_release=RIVER.release_for(2500))
    last = river.project(SHAPE, 1980, 120).totals("hatchery").iloc[-1]
    assert last.adults == pytest.approx(2500)
    assert last.to_numpy() == pytest.approx(river.equilibrium().to_numpy())


def test_harvest_takes_only_the_slot_and_stops_at_the_closure():
    start = 1000.0 * np.isin(RIVER.ages, [12, 40])
    wild = RIVER.project(start, 1980, 6).wild
    assert wild[6, 45] == pytest.approx(1000 * 0.913**6 * 0.895**4)
    assert wild[6, 17] == pytest.approx(1000 * 0.913**6)


def test_releases_before_the_first_year_are_carried_in():
    river = replace(RIVER, past_releases={1990: 1000, 1991: 0, 1992: 0}, annual_release=7)
    fish = river.project(0 * SHAPE, 1992, 1).totals("hatchery").fish
    assert fish.tolist() == pytest.approx([540, 486 + 7])


def test_calibration_passes_through_the_estimate():
    run = RIVER.project(RIVER.calibrated_start(SHAPE, 1980, 760, 2000), 1980, 30)
    assert run.wild[20, 20:].sum() == pytest.approx(760)
    assert run.size_structure([0, 100]).sum(axis=1).to_numpy() == pytest.approx(
        run.totals().fish.to_numpy()
    )
    with pytest.raises(NotEstimableError, match="lives to 2090"):
        RIVER.calibrated_start(SHAPE, 1980, 20, 2090)


def test_varied_draws_agree_with_separate_projections(rng):
    mortalities, abundances = rng.uniform(0.04, 0.16, 5), rng.uniform(300, 1500, 5)
    spread = stocking.vary(RIVER.project(SHAPE, 1980, 100), 2000, mortalities, abundances)
    for draw in range(5):
        river = replace(RIVER, adult_mortality=mortalities[draw])
        start = river.calibrated_start(SHAPE, 1980, abundances[draw], 2000)
        totals = river.project(start, 1980, 100).totals()
        np.testing.assert_allclose(spread.adults[draw], totals.adults, rtol=1e-3)
        np.testing.assert_allclose(spread.spawners[draw], totals.spawners, rtol=1e-3)


def test_bottleneck():
    gap = stocking.bottleneck(pd.Series([50, 20, 10, 25, 40], range(2000, 2005)), 30)
    assert gap.tolist() == [10, 2002, 3, 2001, 2003]
