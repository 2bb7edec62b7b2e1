import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import nets
from sturgeon_core.errors import InputError
from sturgeon_core.estimate.catch_curve_checks import catch_curve_doubts

AGES = np.arange(3, 50)
STEADY = np.round(300 * 0.9**AGES)


def test_a_net_that_caught_only_juveniles_is_rejected():
    catch = [88, 93, 90, 80, 66, 50, 35, 23, 13, 7, 4, 2, 1]
    assert "0 of age 15 or more" in catch_curve_doubts(range(2, 15), catch, adult_age=15)[0]


@pytest.mark.parametrize(
    ("catch", "doubt"),
    [
        (STEADY * np.where(AGES > 15, 0.8 ** (AGES - 15), 1) * 10, "bends"),
        (STEADY * (AGES > 28) * 5, "outnumber the youngest adults"),
        (STEADY * np.where(AGES % 4, 0.02, 3), "too uneven"),
        (np.where(AGES == 3, 30, 20), "do not clearly fall"),
        (AGES < 9, "Too few fish"),
        (0 * AGES, "No fish"),
    ],
)
def test_each_fault_is_named(catch, doubt):
    assert doubt in " ".join(catch_curve_doubts(AGES, np.round(catch), adult_age=15))


def test_a_table_and_its_fish_pass_alike_and_a_plus_group_does_no_harm():
    assert catch_curve_doubts(AGES, STEADY, adult_age=15) == []
    assert catch_curve_doubts(AGES.repeat(STEADY.astype(int)), adult_age=15) == []
    assert catch_curve_doubts(np.minimum(AGES, 20), STEADY, adult_age=15) == []


def test_known_catchability_explains_a_bend():
    chance = pd.Series(np.exp(-(((AGES - 3) / 20) ** 2)), AGES)
    catch = np.round(10 * STEADY * chance)
    assert "bends" in catch_curve_doubts(AGES, catch)[0]
    assert catch_curve_doubts(AGES, catch, catchability=chance) == []


def test_steady_stocks_mostly_pass_and_failed_ones_drift(rng):
    def doubts(design):
        fish, truth = nets.AGED_SAMPLES[design](rng)
        return catch_curve_doubts(fish.age, years=fish.year, adult_age=truth.adult_age)

    assert sum(not doubts("steady") for _ in range(10)) >= 7
    assert "grew older" in " ".join(doubts("failed"))


@pytest.mark.parametrize(
    "river", ["failed_recruitment", "fading_recruitment", "hatchery", "steady"]
)
def test_independently_simulated_rivers(private, river):
    fish = pd.read_csv(private(f"rivers/{river}/aged.csv"))
    assert bool(catch_curve_doubts(fish.age, years=fish.year, adult_age=15)) == (river != "steady")


def test_an_impossible_age_is_refused():
    with pytest.raises(InputError, match="999"):
        catch_curve_doubts([4, 5, 999])
