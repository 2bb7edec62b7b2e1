import numpy as np
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.stock_reduction import fit_to_abundance, least_r0
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models.mixed_fishery import MixedFishery
from sturgeon_core.models.stock_reduction import Fleet, project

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
