import itertools
from fractions import Fraction

import pytest

from sturgeon_core.models import allee


@pytest.mark.parametrize(("females", "interval"), [(1, 1), (2, 3), (5, 3), (6, 4), (8, 2)])
def test_the_risks_equal_a_count_of_every_arrangement(females, interval):
    every = [set(years) for years in itertools.product(range(interval), repeat=females)]
    assert allee.risk_of_a_blank_year(females, interval) == Fraction(
        sum(len(used) < interval for used in every), len(every)
    )
    assert allee.yearly_risk(females, interval) == Fraction(
        sum(0 not in used for used in every), len(every)
    )


def test_the_printed_factor_keeps_the_risk_high_for_any_number():
    assert all(
        float(allee.risk_of_a_blank_year(n, 3, as_printed=True)) ** (1 / 3) > 0.94
        for n in (3, 30, 3000)
    )


def test_fertilisation_equals_a_simulation_of_the_gamma_poisson(rng):
    males = rng.poisson(rng.gamma(40 / 100, 100, 400000) / 2)
    assert allee.mean_fertilised(40, 100, 0.7) == pytest.approx(
        (males / (males + 0.7)).mean(), abs=0.003
    )
