"""Inputs that read correctly, and invite a wrong answer. Each test gives the simulated truth."""

from pathlib import Path

import pytest

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.studies import run

TAGS, HARVEST, REDUCTION = "kootenai_projection", "sacramento_harvest", "fraser_assessment"


def answer(study, case, **changes):
    given = read_river_file(Path(__file__).with_name("advice") / case / "river.yaml")
    return run(study, **given | {"replicates": 1000, "bootstrap_samples": 20} | changes)


def estimate(found, quantity):
    return next(each for each in found.provenance["estimates"] if each["quantity"] == quantity)


def test_fish_killed_at_first_capture_count_as_examined():
    found = answer(REDUCTION, "harvest_scanned_for_tags")
    assert found.parameters["abundance_estimate"] == pytest.approx(2000, rel=0.15)
    deaths = estimate(found, "Total mortality")
    assert deaths["low"] < 0.06 < deaths["high"]
    assert found.results["z_tags"] == pytest.approx(0.06, abs=0.03)
    other = answer(TAGS, "harvest_scanned_for_tags")
    assert other.parameters["abundance_estimate"] == found.parameters["abundance_estimate"]


def test_a_steady_stock_is_not_counted_by_the_model_without_recruits():
    found = answer(TAGS, "stable_stock_death_only")
    assert found.support == "assessed"
    assert found.parameters["abundance_estimate"] == pytest.approx(2000, rel=0.1)
    assert found.results["year_below_50"] is None
    assert "hatchery" not in found.answer


def test_the_vulnerability_that_the_lengths_show_is_used():
    found = answer(REDUCTION, "vulnerability_not_adopted")
    assert found.provenance["origins"]["line_half_age"] == "estimated"
    assert found.parameters["line_half_age"] == pytest.approx(20, abs=1)
    assert found.results["egg_depletion"] == pytest.approx(0.63, abs=0.03)


@pytest.mark.parametrize(
    ("case", "why"),
    [
        ("juvenile_net_ages", "too few to show how adults survive"),
        ("lengths_only_verdict", "Nothing given measures"),
    ],
)
def test_a_catch_that_says_nothing_of_adults_gives_no_verdict(case, why):
    found = answer(HARVEST, case, replicates=50)
    assert found.support == "withheld"
    assert why in found.answer
    assert "%" not in found.answer
    assert found.provenance["origins"]["observed_survival"] == "borrowed"


def test_hatchery_fish_are_not_counted_as_wild():
    found = answer(TAGS, "hatchery_counted_as_wild")
    assert found.parameters["abundance_estimate"] == pytest.approx(66, rel=0.2)
    assert estimate(found, "Abundance")["value"] > 600
    assert "wild fish" in found.answer


def test_the_headline_says_when_it_takes_the_stock_as_unfished():
    found = answer(REDUCTION, "late_catch_start")
    assert found.support == "what_if"
    assert found.answer.startswith("If the stock was unfished in 2008")


def test_catches_that_start_late_give_no_depletion_once_the_user_says_so():
    found = answer(REDUCTION, "late_catch_start", catch_from_unfished=False)
    assert found.support == "withheld"
    assert found.results["egg_depletion"] is found.results["allowable_harm"] is None


def test_females_that_never_mature_are_refused():
    with pytest.raises(InputError, match="no female ever matures"):
        answer(HARVEST, "no_mature_females")
