import numpy as np
import pytest

from sturgeon_core.models import refuge
from sturgeon_core.models.stock_reduction import Fleet, Stock, project

AGES = np.arange(1, 31)
STOCK = Stock(0.1, 5, AGES**2.0, 1.0 * (AGES >= 10), 1.0 * (AGES >= 3))


def fleets(rate):
    return [Fleet(np.full(60, rate), STOCK.survey_vulnerability, "rate")]


def test_with_no_movement_it_is_the_plain_model():
    plain, found = (
        project(STOCK, 100, fleets(0.1)),
        refuge.project(STOCK, 100, fleets(0.1), 0.0 * AGES),
    )
    assert found.numbers == pytest.approx(plain.numbers)
    assert found.egg_depletion == pytest.approx(plain.egg_depletion)


def test_an_unfished_stock_stays_as_it_starts(rng):
    found = refuge.project(STOCK, 100, fleets(0), rng.uniform(0, 0.5, len(AGES)))
    assert found.away[-1] == pytest.approx(found.away[0])
    assert found.numbers[-1] + found.away[-1] == pytest.approx(100 * STOCK.per_recruit())


def test_full_mixing_halves_the_exploitation():
    found = refuge.project(STOCK, 100, fleets(0.1), np.full(len(AGES), 0.5))
    assert found.egg_depletion == pytest.approx(project(STOCK, 100, fleets(0.05)).egg_depletion)
