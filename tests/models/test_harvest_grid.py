import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models import harvest_grid, leslie
from sturgeon_core.models.slot_fishery import SlotFishery

INPUTS = resolve("sacramento_harvest", {})
FISHERY = INPUTS.parameters.make(SlotFishery, reproduction=INPUTS.tables["reproduction"].frame)
FEMALES = INPUTS.tables["start_abundance"].frame.set_index("age").number


def grid():
    rng, start = np.random.default_rng(1), FISHERY.start(FEMALES)
    return harvest_grid.harvest_grid(
        FISHERY, start, [(77, 127), (102, 152)], [0.1, 0.15], [0, 0.2], [10, 20], 300, rng, "annual"
    )


def test_a_row_is_that_rule_run_alone_and_batches_change_nothing(monkeypatch, rng):
    whole = grid()
    row = whole.query(
        "slot_min_cm == 77 and spawning_fraction == 0.1 and exploitation == 0.2 and years == 10"
    )
    alone = leslie.simulate(
        FISHERY.rates(),
        FISHERY.start(FEMALES),
        [FISHERY.scenario(0.2, 77, 127, 0.1)],
        [10],
        300,
        rng,
        "annual",
    )
    assert row.lambda_g.item() == pytest.approx(
        leslie.geometric_mean(alone.growth_rates()).item(), rel=1e-12
    )
    monkeypatch.setattr(harvest_grid, "_MOST_VALUES", 2000)
    pd.testing.assert_frame_equal(grid(), whole)


def test_the_first_eggs_are_the_female_half_of_the_papers():
    assert FISHERY.start(FEMALES.loc[1:])[0] == pytest.approx(172e6 / 2, rel=0.005)


def test_single_ages_extend_to_cover_a_slot():
    wider = FISHERY.covering([200, 250])
    assert wider.slot_ages(200, 250).tolist() == list(range(22, 34))
    assert wider.rates().eggs[-1] == FISHERY.rates().eggs[-1]


def test_no_break_even_is_invented():
    with pytest.raises(NotEstimableError, match="stays below 1"):
        harvest_grid.break_even([0, 0.1], [0.99, 0.95])
