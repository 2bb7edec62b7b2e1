from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.errors import InputError
from sturgeon_core.models.individuals import FishByFish, SurveyGear, Zones
from sturgeon_core.models.life_history import VonBertalanffy

GROWTH = VonBertalanffy(280, 0.05, -1)
# Identical fish, measured exactly, in a gear that catches all sizes alike.
ALIKE = FishByFish(GROWTH, 0.1, linf_cv=0, half_cm=-1000, measuring_cm=0)
TWO_ZONES = Zones(("up", "down"), (0.8, 0.2), ((0.7, 0.3), (0.1, 0.9)))
COHORT = 40_000
EVERY_FISH = 50  # an effort that none escapes


def one_cohort(years, **columns):
    """A plan from 2000 on, with recruits in that year only."""
    recruits = [COHORT] + [0] * (years - 1)
    return pd.DataFrame({"recruits": recruits, "recorded": 1} | columns, range(2000, 2000 + years))


def survival(truth):
    fish = truth.abundance(0).to_numpy()
    return fish[1:] / fish[:-1]


def in_year(rows, year):
    return rows[rows.date.dt.year == year]


def test_numbers_catches_and_harvest_match_closed_forms(rng):
    plan = pd.DataFrame(
        {"recruits": 5000, "effort": [0] * 59 + [0.1], "exploitation": 0.1}, range(60)
    )
    fish = FishByFish(VonBertalanffy(280, 0.05), 0.1, half_cm=-100, slot_cm=(0, np.inf))
    truth = fish.simulate(plan.set_axis(plan.index + 1960), rng)
    stock = 5000 / (1 - 0.9 * np.exp(-0.1))
    assert truth.abundance(0)[2019] == pytest.approx(stock, rel=0.02)
    assert len(truth.captures) == pytest.approx(stock * -np.expm1(-0.1), rel=0.06)
    assert (truth.harvested.year == 2019).sum() == pytest.approx(
        0.1 * stock * np.exp(-0.05), rel=0.06
    )


def test_the_earlier_settings_make_the_draws_that_they_always_made(rng):
    """The book's example rests on them."""
    fish = FishByFish(GROWTH, 0.1, hidden=0.2, tag_loss=0.02, spawning_interval=2, leaving=0.1)
    columns = {
        "recruits": 300,
        "effort": 0.3,
        "releases": 100,
        "exploitation": 0.1,
        "die_off": 0.02,
    }
    truth = fish.simulate(pd.DataFrame(columns, range(2000, 2020)), rng)
    assert list(truth.captures) == ["tag", "date", "length_cm", "origin", "age"]
    assert len(truth.captures) == 1490
    assert truth.captures.length_cm.sum() == pytest.approx(146807.8)
    assert rng.integers(10**9) == 307140997


def test_gears_share_the_catch_by_their_effort_and_selectivity(rng):
    length_cm = float(GROWTH.length(1))
    gears = (SurveyGear("line", length_cm, 5), SurveyGear("net", length_cm + 10, 10, "bell"))
    plan = one_cohort(2, effort=0.5, effort_net=[2, 0])
    truth = replace(ALIKE, gears=gears).simulate(plan, rng)
    rates = 0.5 * np.array([0.5, 2 * np.exp(-0.5)])
    expected = COHORT * -np.expm1(-rates.sum()) * rates / rates.sum()
    caught = in_year(truth.captures, 2000).gear.value_counts()
    assert caught[["line", "net"]].to_numpy() == pytest.approx(expected, rel=0.03)
    assert set(in_year(truth.captures, 2001).gear) == {"line"}


def test_a_shift_moves_the_length_at_half_selection(rng):
    plan = one_cohort(2, effort=1, selectivity_shift_cm=GROWTH.length([1, 2]) - 70)
    truth = replace(ALIKE, half_cm=70).simulate(plan, rng)
    share_caught = truth.captures.groupby(truth.captures.date.dt.year).size() / truth.abundance(0)
    assert share_caught.to_numpy() == pytest.approx(-np.expm1(-0.5), abs=0.01)
    assert "gear" not in truth.captures


def test_fish_move_among_zones_and_meet_the_effort_of_their_own(rng):
    plan = one_cohort(3, effort=[0, 0, 0.2], effort_up=3)
    truth = replace(ALIKE, zones=TWO_ZONES).simulate(plan, rng)
    by_zone = truth.abundance_by_zone(0)
    assert by_zone.sum(axis=1).equals(truth.abundance(0))
    share_up = by_zone.up / truth.abundance(0)
    assert share_up.to_numpy() == pytest.approx([0.8, 0.58, 0.448], abs=0.01)
    share_caught = truth.captures.zone.value_counts() / by_zone.loc[2002]
    expected = -np.expm1([-0.6, -0.2])
    assert share_caught[["up", "down"]].to_numpy() == pytest.approx(expected, abs=0.01)


def test_catchability_is_lognormal_and_lasts(rng):
    fish = replace(ALIKE, mortality=0, catchability_sd=0.8)
    truth = fish.simulate(one_cohort(2, effort=0.3), rng)
    nodes, weights = np.polynomial.hermite_e.hermegauss(30)
    capture_probability = -np.expm1(-0.3 * np.exp(0.8 * nodes - 0.8**2 / 2))
    caught_in_a_year = COHORT * np.average(capture_probability, weights=weights)
    caught_twice = COHORT * np.average(capture_probability**2, weights=weights)
    assert len(truth.captures) == pytest.approx(2 * caught_in_a_year, rel=0.03)
    assert truth.captures.tag.duplicated().sum() == pytest.approx(caught_twice, rel=0.05)


def test_transients_are_caught_but_never_counted_or_seen_again(rng):
    fish = replace(ALIKE, mortality=0, transients=0.25)
    truth = fish.simulate(one_cohort(2, effort=EVERY_FISH), rng)
    residents = truth.abundance(0)[2000]
    assert truth.abundance(0)[2001] == residents
    assert truth.captures.tag.duplicated().sum() == residents
    assert len(truth.captures) == pytest.approx(2 * 1.25 * residents, rel=0.01)


def test_mortality_by_size_by_year_and_in_a_die_off_multiply(rng):
    fish = replace(ALIKE, mortality_exponent=1, mortality_length_cm=80)
    plan = one_cohort(4, mortality_factor=[1, 2, 1, 1], die_off=[0, 0, 0.3, 0])
    mortality = 0.1 * 80 / GROWTH.length([1, 2, 3]) * [1, 2, 1]
    expected = np.exp(-mortality) * [1, 1, 0.7]
    assert survival(fish.simulate(plan, rng)) == pytest.approx(expected, abs=0.01)


def test_emigrants_take_their_tags_and_immigrants_bring_none(rng):
    fish = replace(ALIKE, emigration=0.2, immigration=0.5)
    truth = fish.simulate(one_cohort(2, effort=EVERY_FISH), rng)
    stayed = COHORT * np.exp(-0.1) * 0.8
    assert truth.captures.tag.duplicated().sum() == pytest.approx(stayed, rel=0.02)
    assert truth.abundance(0)[2001] == pytest.approx(1.5 * stayed, rel=0.02)
    assert truth.alive[2001].length_cm.to_numpy() == pytest.approx(GROWTH.length(2))


def test_fish_keep_their_length_when_growth_slows(rng):
    truth = ALIKE.simulate(one_cohort(3, growth_factor=[1, 0.7, 0.7]), rng)
    before_cm = GROWTH.length(2)
    increment_cm = (280 - before_cm) * -np.expm1(-0.7 * 0.05)
    fish = truth.alive[2002].iloc[0]
    assert fish.before_cm == pytest.approx(before_cm)
    assert fish.length_cm == pytest.approx(before_cm + increment_cm)


def test_every_tagged_release_has_a_row_and_keeps_its_tag(rng):
    plan = one_cohort(3, releases=[10_000, 0, 0], effort=[0, EVERY_FISH, 0])
    rows = replace(ALIKE, tagged_releases=True).simulate(plan, rng).captures
    released = rows[rows.event == "release"]
    assert released.tag.nunique() == len(in_year(rows, 2000)) == 10_000
    assert released.length_cm.to_numpy() == pytest.approx(GROWTH.length(1), abs=0.05)
    caught = rows[rows.event == "capture"]
    assert caught.tag.isin(released.tag).equals(caught.origin == "hatchery")
    assert (caught.origin == "hatchery").sum() == pytest.approx(0.3 * 10_000, rel=0.05)


def test_antennas_see_only_tagged_fish_that_live_until_october(rng):
    plan = one_cohort(2, effort=[0.5, 0], detection=[0, 0.4])
    rows = replace(ALIKE, mortality=0.3).simulate(plan, rng).captures
    tagged = rows.tag[rows.event == "capture"]
    seen = rows[rows.event == "detection"]
    assert len(seen) == pytest.approx(0.4 * len(tagged) * np.exp(-0.3 * 4 / 3), rel=0.04)
    assert seen.tag.isin(tagged).all()
    assert seen.length_cm.isna().all()
    assert set(seen.date.dt.strftime("%Y-%m")) == {"2001-10"}


def test_the_dead_are_found_until_the_records_end_and_are_not_seen_again(rng):
    plan = one_cohort(2, effort=EVERY_FISH, detection=1)
    rows = replace(ALIKE, mortality=0.3, dead_found=0.5).simulate(plan, rng).captures
    dead = rows[rows.event == "dead"]
    between_surveys = (dead.date < "2001-06-01").sum()
    assert between_surveys == pytest.approx(0.5 * COHORT * -np.expm1(-0.3), rel=0.04)
    assert dead.date.max().year == 2001
    last_rows = rows.drop_duplicates("tag", keep="last")
    assert dead.index.isin(last_rows.index).all()


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (lambda: SurveyGear("net", 60, 10, "dome"), "'logistic' or 'bell'"),
        (lambda: replace(TWO_ZONES, shares=(1,)), "There are 2 zones"),
        (lambda: replace(TWO_ZONES, shares=(0.5, 0.4)), "add up to 1"),
        (lambda: replace(ALIKE, emigration=4), "`emigration` is 4"),
        (lambda: replace(ALIKE, zones=TWO_ZONES, gears=(SurveyGear("up", 1, 1),)), "of its own"),
    ],
)
def test_impossible_settings_are_refused(make, problem):
    with pytest.raises(InputError, match=problem):
        make()
