"""The simulated programmes of `make validate` hold what their names say."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import programmes, rivers
from benchmarks.designs.programmes import PARTS
from benchmarks.designs.rivers import LAST

SMALL = {"scale": 0.25, "seasons": 8, "stock": 0.1, "effort": 2}
NEEDS = {
    "two gears": "gears",
    "a new gear": "gears",
    "an unrecorded change of gear": "selectivity_change",
    "drifting selectivity": "selectivity_change",
    "zones": "zones",
    "a nursery zone": "zones size_movement",
    "other nets in one zone": "zones zone_selectivity",
    "a lasting rise in mortality": "yearly_mortality",
    "unequal catchability": "unequal_catchability",
    "transients": "transients",
    "mortality by size": "size_mortality",
    "mortality by year": "yearly_mortality",
    "a die-off": "die_off",
    "a late die-off, with effort": "die_off effort",
    "immigrants": "immigration",
    "immigrants and known tag loss": "immigration",
    "slowing growth": "growth_change",
    "tagged releases": "releases",
    "antennas and recoveries": "detections recoveries",
    "a refuge and a new gear": "refuge gears",
    "zones and mortality by size": "zones size_mortality",
    "antennas and unequal catchability": "detections unequal_catchability",
}


@pytest.mark.parametrize("name", PARTS)
def test_each_design_shrinks_and_says_what_it_needs(name, rng):
    river = PARTS[name](rng, **SMALL)
    events = river.given["tag_events"]
    assert river.needs == set(NEEDS[name].split())
    assert ("gear" in events) == ("gears" in river.needs)
    assert ("zone" in events) == ("zones" in river.needs)
    assert events.length_cm.max() < 120
    assert events.date.max().year == LAST
    assert river.future(rng, 2).abundance(25)[LAST + 2] > 0


def test_designs_mix(rng):
    river = programmes.zones(rng, **SMALL, tag_loss=0.02, changes=[programmes.slow_growth])
    assert river.needs == {"zones", "immigration", "growth_change"}
    assert rivers.river(rng, **SMALL).needs == set()


def test_the_release_history_counts_the_fish_with_release_rows(rng):
    given = programmes.tagged_releases(rng, **SMALL).given
    years = given["tag_events"].date.dt.year.groupby(given["tag_events"].event)
    released = years.get_group("release").value_counts().to_dict()
    assert released == given["release_history"].set_index("year").number.to_dict()
    assert min(released) <= years.get_group("capture").min() - 4


def test_a_late_die_off_has_a_record_of_effort_and_does_not_recur(rng):
    river = programmes.late_die_off(rng, story="steady", stock=0.3)
    assert river.plan.die_off.idxmax() in (LAST - 2, LAST - 1)
    recorded = river.given["survey_effort"].set_index("year").effort
    assert 0.05 < np.log(recorded / river.plan.effort[recorded.index]).std() < 0.2
    fish = river.future(rng, 10, recruits=0).abundance(0)
    assert np.log(fish.iloc[0] / fish.iloc[-1]) / 9 == pytest.approx(river.mortality, abs=0.005)


def test_growth_stays_slow_and_immigration_goes_on(rng):
    river = programmes.immigrants(rng, story="steady", changes=[programmes.slow_growth])
    future = river.future(rng, 10, recruits=0)
    fish = future.abundance(0)
    assert np.log(fish.iloc[0] / fish.iloc[-1]) / 9 == pytest.approx(river.mortality, abs=0.005)
    last_increment, later_increment = (
        (alive.length_cm - alive.before_cm)[alive.before_cm.between(100, 110)].mean()
        for alive in (river.truth.alive[LAST], future.alive[LAST + 3])
    )
    assert later_increment == pytest.approx(last_increment, rel=0.1)
    assert river.spawning_potential(0.1, 140, 20) is None


def test_the_true_mortality_is_that_of_the_counted_fish(rng):
    river = programmes.mortality_by_size(rng, story="steady")
    future = river.future(rng, 1, recruits=0)
    survivors = (future.alive[LAST + 1].before_cm >= 100).sum()
    survival = survivors / river.truth.abundance(100)[LAST]
    assert -np.log(survival) == pytest.approx(river.mortality, abs=0.006)


def test_the_spawning_potential_is_that_of_a_simulated_cohort(rng):
    river = programmes.mortality_by_size(rng, **SMALL, changes=[programmes.slow_growth])
    plan = pd.DataFrame({"recruits": [60_000] + [0] * 149, "growth_factor": 0.7, "recorded": 1})

    def eggs(exploitation):
        truth = river.fish.simulate(plan.assign(exploitation=exploitation), rng)
        length_cm = pd.concat(truth.alive).length_cm
        return (length_cm[length_cm > 35] ** 3.12).sum()

    expected = river.spawning_potential(0.05, 35, 1e-6)
    assert eggs(0.05) / eggs(0) == pytest.approx(expected, rel=0.08)
