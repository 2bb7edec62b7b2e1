import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.release_cohorts import Cohorts
from sturgeon_core.estimate.stock_reduction import fit_to_abundance, fit_to_tags, least_r0
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models.life_history import PowerLaw, VonBertalanffy, logistic
from sturgeon_core.models.mixed_fishery import MixedFishery
from sturgeon_core.models.stock_reduction import Fleet, Stock, project

STOCK = resolve("fraser_assessment", {}).parameters.make(MixedFishery).stock()
LINE = STOCK.survey_vulnerability


def test_recovers_a_simulated_r0(rng):
    for r0 in rng.uniform(15000, 60000, 4):
        fleets = [Fleet(rng.uniform(0, 60000, 50), LINE)]
        abundance = project(STOCK, r0, fleets).vulnerable[-1]
        assert fit_to_abundance(STOCK, fleets, abundance).r0 == pytest.approx(r0, rel=1e-6)


def test_with_no_catch_the_stock_is_unfished():
    fleets = [Fleet(np.zeros(10), LINE)]
    assert fit_to_abundance(STOCK, fleets, 5000).r0 == pytest.approx(
        5000 / (STOCK.per_recruit() @ LINE)
    )
    assert least_r0(STOCK, fleets) == 0


def test_the_least_r0_for_one_catch_is_the_one_that_it_empties():
    fleets = [Fleet([9000] + [0] * 30, LINE, "fish")]
    assert least_r0(STOCK, fleets) == pytest.approx(9000 / (STOCK.per_recruit() @ LINE), rel=1e-6)
    with pytest.raises(NotEstimableError, match="smallest stock that survives"):
        fit_to_abundance(STOCK, fleets, 10)


def test_the_tag_likelihood_recovers_r0():
    fleets = [Fleet(np.full(40, 30000.0), LINE)]
    fish = project(STOCK, 15000, fleets).vulnerable[-5:]
    tagged, recaptures = np.zeros(5), np.zeros((5, 5))
    for j in range(5):
        alive = tagged[:j] * np.exp(-0.08 * (j - np.arange(j)))
        recaptures[:j, j], tagged[j] = 0.1 * alive, 0.1 * (fish[j] - alive.sum())
    cohorts = Cohorts(
        np.arange(1995.0, 2000), ("all",), tagged[:, None], recaptures[..., None, None]
    )
    assert fit_to_tags(STOCK, fleets, cohorts, 1960).r0 == pytest.approx(15000, rel=1e-4)


def test_saint_john_atlantic_sturgeon(outside):
    """One sex with the females' life history, fitted to the assessment's spawners in 2020."""
    landings = pd.read_csv(outside("saint_john/landings_1880_2006.csv"), index_col="Year")
    recent = (
        pd.read_csv(outside("saint_john/catch_by_fleet.csv")).query("Fleet == 1").set_index("Year")
    )
    published = pd.read_csv(outside("saint_john/assessment_results.csv"))
    spawners = published.query("Model == 'Reference model'").set_index("Year").SSN
    years, length = range(1880, 2021), VonBertalanffy(264, 0.04).length(np.arange(1, 101))
    weight, mature = PowerLaw(2e-5, 2.72).at(length), logistic(length, 175, 5)
    stock = Stock(0.06, 4 * 0.6 / (1 - 0.6), weight, weight * mature, mature)
    caught = logistic(length, 130, 10)  # assumed: the nets also took large immature fish
    fleets = [
        Fleet(1000 * landings.SJR.reindex(years, fill_value=0), caught),
        Fleet(1000 * recent.Catch.reindex(years, fill_value=0), mature, "fish"),
    ]
    history = fit_to_abundance(stock, fleets, spawners[2020])
    assert history.vulnerable[-1] == pytest.approx(spawners[2020], rel=1e-4)
    removed = (history.numbers * history.exploitation)[:127] @ weight
    np.testing.assert_allclose(removed, 1000 * landings.SJR, atol=1e-6)
    # The fishery of the 1880s took most of the stock, as the assessment also finds.
    assert history.egg_depletion[1891 - 1880] < 0.5
