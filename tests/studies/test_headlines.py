"""A headline is true or it is withheld: rivers with a known truth, through `studies.run`."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import nets, tags
from sturgeon_core import studies
from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.example import example_truth
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.river_file import read_river_file

TAGS, HARVEST, REDUCTION = "kootenai_projection", "sacramento_harvest", "fraser_assessment"
RIVERS = [
    "steady",
    "recovering",
    "overfished",
    "failed_recruitment",
    "fading_recruitment",
    "hatchery",
    "sparse",
]
DIRECTION = re.compile("declining|growing|replace itself|λ")


def run(study, **given):
    return studies.run(
        study, **{"river": "Test", "replicates": 50, "bootstrap_samples": 20} | given
    )


def estimates(found, quantity):
    return [
        e for e in found.provenance["estimates"] if e["quantity"] == quantity and not e["doubts"]
    ]


def holds(found, quantity, truth):
    return (each := estimates(found, quantity)[0])["low"] < truth < each["high"]


def cautions(found):
    return " ".join(found.cautions)


@pytest.fixture(scope="module")
def steady_tags():
    """5,000 fish that die at 0.08 a year, from 2005 to 2019."""
    return tags.DESIGNS["steady, long"](np.random.default_rng(1))[0]


def test_the_example_is_one_river_in_every_chapter(example):
    """It has about 78% of its unfished eggs, and is not fished."""
    found = {
        s: run(s, **example | {"replicates": 1000 if s == REDUCTION else 50})
        for s in (TAGS, REDUCTION, HARVEST)
    }
    for each in found.values():
        assert each.provenance["estimates"] == found[TAGS].provenance["estimates"]
        assert not DIRECTION.search(each.answer)
    assert holds(found[TAGS], "Abundance", example_truth().abundance(100)[2024])
    assert holds(found[TAGS], "Total mortality", 0.09)
    assert holds(found[TAGS], "L∞ (cm)", 280)
    assert found[TAGS].results["year_below_50"] is None
    assert (
        found[REDUCTION].results["egg_depletion_low"]
        < 0.78
        < found[REDUCTION].results["egg_depletion_high"]
    )
    assert (
        found[REDUCTION].parameters["natural_mortality"]
        == found[HARVEST].results["natural_mortality"]
    )


@pytest.mark.parametrize("name", RIVERS)
def test_no_headline_on_a_simulated_river_is_false(private, name):
    folder = private(f"rivers/{name}")
    given, truth = (
        read_river_file(folder / "river.yaml"),
        json.loads((folder / "truth.json").read_text()),
    )
    counted, harvest = run(TAGS, **given), run(HARVEST, **given)
    if "catch_history" in given:  # they do not start from the unfished stock
        assert run(REDUCTION, **given).support == "withheld"
    assert harvest.support == "what_if"
    assert not DIRECTION.search(counted.answer + harvest.answer)
    assert harvest.results["natural_mortality"] == pytest.approx(
        truth["natural_mortality"], abs=0.02
    )
    assert ("released each year" in counted.answer) == (name == "hatchery")
    has_failed = name in ("failed_recruitment", "hatchery")
    assert (
        ("fall below 50" in counted.answer)
        == has_failed
        == (counted.results["year_below_50"] is not None)
    )
    if name == "sparse":
        assert counted.support == "withheld"
        return
    assert holds(counted, "Abundance", truth["abundance"])
    assert counted.parameters["abundance_estimate"] == pytest.approx(
        truth["wild_abundance"], rel=0.2
    )
    assert "fish of at least 100 cm in 2024" in counted.answer
    assert ("still enter" in counted.answer) == (name in ("steady", "recovering", "overfished"))


def test_the_spawning_potential_ratio_at_the_source():
    """Both values are from an independent calculation."""
    ratios = [
        studies.run(HARVEST, replicates=10, **rule).results["spr"]
        for rule in ({}, {"exploitation": 0.05})
    ]
    assert ratios == pytest.approx([0.41, 0.72], abs=0.005)


def test_the_spawning_potential_ratio_needs_no_egg_survival():
    low, high = (run(HARVEST, exploitation=0.1, egg_survival=eggs) for eggs in (1e-4, 1e-2))
    assert low.results["spr"] == pytest.approx(high.results["spr"])
    assert low.results["fish_left"] < high.results["fish_left"]
    assert f"{low.results['fish_left']:.0%} of today's fish" in low.answer


def test_a_net_catch_gives_no_trend_from_a_growth_rate_that_counts_eggs(rng):
    fish, _ = simulated.net_catch(0.813, rng)
    found = run(
        HARVEST, fish_table=fish, mesh_power=list(simulated.NET_POWER), observed_exploitation=0.136
    )
    assert found.support == "what_if"
    assert not DIRECTION.search(found.answer)
    assert "a scenario, with a borrowed rate and slot" in found.answer
    assert holds(found, "Total mortality", -np.log(0.813))


def test_a_borrowed_slot_does_not_veto_a_small_species_growth(rng):
    fish, truth = nets.NET_CATCHES["small species"](rng)
    found = run(HARVEST, fish_table=fish, length_class_cm=2, observed_exploitation=0)
    assert found.provenance["origins"]["growth_linf_cm"] == "estimated"
    assert found.parameters["growth_linf_cm"] == pytest.approx(truth.growth.linf_cm, rel=0.15)
    assert found.parameters["slot_min_cm"] < found.parameters["growth_linf_cm"]


def test_a_spawning_run_gives_no_count_and_no_mortality(rng):
    found = run(TAGS, tag_events=tags.spawning_run(rng)[0], occasions_per_year=12)
    assert found.support == "withheld"
    assert "spawning runs" in found.answer
    assert found.parameters["abundance_estimate"] is None


def test_a_release_plan_is_a_what_if_and_none_is_borrowed(steady_tags):
    without, planned = (
        run(TAGS, tag_events=steady_tags, **plan) for plan in ({}, {"annual_release": 300})
    )
    assert (without.support, planned.support) == ("assessed", "what_if")
    assert "hatchery" not in without.answer
    assert without.results["equilibrium_adults"] > 0  # still computed, as a scenario
    assert "If 300 fish are released each year" in planned.answer


def test_tags_that_show_recruits_overrule_a_claim_of_failure(steady_tags):
    found = run(TAGS, tag_events=steady_tags, recruitment_failed=True)
    assert found.results["year_below_50"] is None
    assert "`recruitment_failed` is true" in cautions(found)


def test_a_stocked_river_whose_tags_give_no_origin_has_no_count_of_wild_fish(steady_tags):
    releases = pd.DataFrame({"year": [2000, 2001], "number": 500})
    found = run(TAGS, tag_events=steady_tags, release_history=releases)
    assert "The wild fish are not counted" in found.answer
    assert found.parameters["abundance_estimate"] is None


@pytest.mark.parametrize("study", [TAGS, REDUCTION, HARVEST, "minimum_viable_population"])
def test_abundance_is_never_borrowed(study):
    assert run(study).provenance["origins"].get("abundance_estimate") != "borrowed"


@pytest.mark.parametrize("study", [TAGS, REDUCTION, HARVEST, "fraser_two_habitat"])
def test_a_name_alone_gets_no_verdict(study):
    assert run(study).support == "withheld"


def test_surveys_that_conflict_with_the_tags_are_named_and_neither_is_used(steady_tags):
    series = pd.DataFrame(
        {"year": [2015, 2017, 2019], "abundance": 900, "lower": 800, "upper": 1000}
    )
    found = run(TAGS, tag_events=steady_tags, survey_series=series)
    assert "Estimates of abundance conflict" in cautions(found)
    assert not estimates(found, "Abundance")
    assert "Mark-recapture gives" not in found.answer


def test_a_stock_too_small_for_its_catch_gives_no_depletion(steady_tags):
    catches = pd.DataFrame({"year": range(1990, 2020), "catch_number": 2500})
    found = run(REDUCTION, tag_events=steady_tags, catch_history=catches)
    assert found.support == "withheld"
    assert "could not have come from" in found.answer
    assert "could not have come from" in cautions(
        run(TAGS, tag_events=steady_tags, catch_history=catches)
    )


def test_too_few_histories_give_no_interval_and_no_advice():
    catches = pd.DataFrame({"year": range(1990, 2020), "catch_kg": 3000})
    found = run(REDUCTION, catch_history=catches, abundance_estimate=5000, replicates=20)
    assert found.support == "withheld"
    assert found.results["allowable_harm"] is None


def test_a_survey_trend_is_assessed_and_a_viable_size_is_a_what_if(rng):
    series = simulated.survey_series(-0.1, rng)
    trend, size = (
        run("minimum_viable_population", survey_series=series, **r) for r in ({}, {"reach_km": 80})
    )
    assert (trend.support, size.support) == ("assessed", "what_if")
    assert " fell by " in trend.answer
    assert "stand-in life history" in size.answer


def test_catch_rates_have_a_direction_only_if_their_interval_does():
    rng = resolve("fraser_two_habitat", {}).parameters.generator("rates")
    level, falling = (
        run("fraser_two_habitat", catch_rates=simulated.catch_rates(x, rng)) for x in (1, 0.8)
    )
    assert level.support == falling.support == "assessed"
    assert "no clear trend" in level.answer
    assert " fell by " in falling.answer


def test_a_typed_mortality_serves_under_either_name():
    counted = run(TAGS, natural_mortality=0.25, abundance_estimate=500, abundance_year=2020)
    assert counted.results["year_below_50"] == 2030  # ln(10) / 0.25 is 9.2 years
    assert run(HARVEST, adult_mortality=0.3).results["natural_mortality"] == pytest.approx(
        -np.log(0.7)
    )


def test_a_date_says_whether_fishing_goes_on():
    given = {"abundance_estimate": 500, "abundance_year": 2020, "adult_mortality": 0.05}
    found = run(TAGS, **given, observed_exploitation=0.1)
    assert re.search("fishing stops.* 2065.*harvest of 10.0% a year goes on.* 2035", found.answer)


@pytest.mark.parametrize(
    ("rate", "has_date"), [(-0.2, False), (0.08, False), (np.log(0.913), True)]
)
def test_a_date_must_agree_with_the_surveys(rate, has_date):
    fish = 9000 * np.exp(rate * np.arange(12))
    series = pd.DataFrame(
        {"year": range(2010, 2022), "abundance": fish, "lower": 0.8 * fish, "upper": 1.25 * fish}
    )
    found = run(TAGS, survey_series=series)
    assert found.answer.startswith("From 2010 to 2021 the surveyed fish")
    assert ("below 50" in found.answer) == has_date


def test_a_stock_without_recruits_gets_no_allowable_harm():
    catches = pd.DataFrame({"year": range(1990, 2020), "catch_kg": 3000})
    found = run(REDUCTION, catch_history=catches, abundance_estimate=5000, recruitment_failed=True)
    assert found.support == "withheld"
    assert "Recruitment has failed" in found.answer


@pytest.mark.parametrize("typed", [{"observed_exploitation": 0.2}, {"observed_survival": 0.95}])
def test_a_borrowed_rate_gives_way_to_a_typed_one(typed):
    found = run(HARVEST, **typed)
    assert found.parameters.items() >= typed.items()
    assert any(text.startswith("To suit your values") for text in found.warnings)


def test_a_short_lived_species_needs_its_own_adult_age():
    given = {"growth_linf_cm": 70, "growth_k": 0.3, "growth_t0": 0, "natural_mortality": 0.4}
    given |= {"slot_min_cm": 40, "slot_max_cm": 80, "exploitation": 0.2}
    assert "Give `adult_age`" in run(HARVEST, **given).answer
    found = run(HARVEST, **given, adult_age=4)
    assert "mature at age 4" in found.answer
    assert (
        0.8**7 < found.results["spr"] < 0.8**3
    )  # her eggs come after three to seven years of harvest


def test_a_catch_of_all_sizes_is_held_against_the_sizes_counted(rng):
    events, truth = tags.size_selective(rng)
    catches = (0.04 * truth.abundance(75)).rename("catch_number").reset_index()
    found = run(TAGS, tag_events=events, catch_history=catches)
    total, natural = (
        estimates(found, f"{kind} mortality")[0]["value"] for kind in ("Total", "Natural")
    )
    assert total - natural == pytest.approx(0.04, abs=0.01)
