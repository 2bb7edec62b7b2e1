import numpy as np
import pandas as pd
import pytest

from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models.mixed_fishery import MixedFishery
from sturgeon_core.models.stock_reduction import Fleet, project

FISHERY = resolve("fraser_assessment", {}).parameters.make(MixedFishery)
STOCK = FISHERY.stock()
LINE, GILLNET = FISHERY.vulnerability("line"), FISHERY.vulnerability("gillnet")


def test_an_unfished_stock_stays_put():
    history = project(STOCK, 17600, [Fleet(np.zeros(200), LINE)])
    np.testing.assert_allclose(history.egg_depletion, 1, rtol=1e-12)
    assert history.vulnerable == pytest.approx([127000] * 200, rel=1e-3)
    assert not history.exploitation.any()


@pytest.mark.parametrize("unit", ["kg", "fish"])
def test_catches_are_removed_exactly(rng, unit):
    catches = rng.uniform(0, 1500, (2, 40))
    history = project(
        STOCK, 20000, [Fleet(catches[0], LINE, unit), Fleet(catches[1], GILLNET, unit)]
    )
    caught = history.numbers * history.exploitation
    assert caught @ (STOCK.weight_kg if unit == "kg" else np.ones(100)) == pytest.approx(
        catches.sum(axis=0)
    )
    np.testing.assert_allclose(
        history.numbers[1:, 1:], (history.numbers - caught)[:-1, :-1] * np.exp(-0.08)
    )


def test_a_catch_beyond_the_stock_is_extinction_not_a_smaller_catch():
    history = project(STOCK, 100, [Fleet([0, 0, 1e6, 0], LINE)])
    assert history.extinct_at == 2
    assert history.vulnerable[3] == 0


def test_steady_fishing_reaches_the_equilibrium_formula_and_msy_is_its_peak():
    msy = STOCK.msy_exploitation(LINE)
    history = project(STOCK, 1, [Fleet(np.full(2000, msy), LINE, "rate")])
    steady = STOCK.equilibrium(msy, LINE)
    assert history.egg_depletion[-1] == pytest.approx(steady.eggs)
    assert (history.numbers * history.exploitation)[-1] @ STOCK.weight_kg == pytest.approx(
        steady.yield_kg
    )
    assert all(
        STOCK.equilibrium(u, LINE).yield_kg < steady.yield_kg for u in (0.99 * msy, 1.01 * msy)
    )
    collapse = STOCK.collapse_exploitation(LINE)
    assert (
        STOCK.equilibrium(0.99 * collapse, LINE).eggs
        > 0
        == STOCK.equilibrium(1.01 * collapse, LINE).eggs
    )


def test_the_mixed_gear_shifts_from_lines_to_gill_nets():
    (fleet,) = FISHERY.fleets(
        pd.DataFrame({"year": range(1890, 1931), "gear": "mixed", "catch_kg": 1.0})
    )
    for row, share in {0: 0, 10: 0, 20: 0.45, 40: 0.9}.items():
        assert fleet.vulnerability[row] == pytest.approx((1 - share) * LINE + share * GILLNET)
