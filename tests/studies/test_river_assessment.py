"""The assessment against known truths: it is right, or it is withheld."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import rivers
from sturgeon_core import studies
from sturgeon_core.assessment import _optimum
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.inputs.river_file import read_river_file

STORIES = {
    "steady": "unclear",
    "recovering": "rising",
    "overfished": "falling",
    "failed_recruitment": "falling",
    "fading_recruitment": "falling",
    "hatchery": "rising",
}

# Abundance, natural mortality and trend, as commit 792fcd2 gives them.
AS_RELEASED = {
    "steady": (14535, 0.0549, -0.0041),
    "recovering": (5063, 0.0790, 0.0187),
    "overfished": (4844, 0.0586, -0.0306),
    "failed_recruitment": (3112, 0.0713, -0.0671),
    "fading_recruitment": (4583, 0.0967, -0.0557),
    "hatchery": (8618, 0.0889, 0.0320),
}


def assess(**given):
    return studies.run(
        "river_assessment", **{"river": "Test", "replicates": 200, "forecast_years": 5} | given
    )


def holds(found, name, truth):
    return found.results[f"{name}_low"] <= truth <= found.results[f"{name}_high"]


def is_withheld(found):
    return (
        found.support == found.results["forecast_support"] == "withheld"
        and found.results["abundance"]
        is found.results["trend"]
        is found.results["forecast_abundance"]
        is None
    )


@pytest.mark.parametrize("name", STORIES)
def test_rivers_from_another_simulator(private, name):
    folder = private(f"rivers/{name}")
    found, truth = (
        assess(**read_river_file(folder / "river.yaml")),
        json.loads((folder / "truth.json").read_text()),
    )
    assert (found.support, found.results["trend_direction"]) == ("assessed", STORIES[name])
    assert found.results["parts"] == ""
    for result in ("abundance", "wild_abundance"):
        assert found.results[result] == pytest.approx(truth[result], rel=0.15)
    for result in ("trend", "natural_mortality"):
        assert found.results[result] == pytest.approx(truth[result], abs=0.015)
    for result, value in zip(("abundance", "natural_mortality"), AS_RELEASED[name], strict=False):
        assert found.results[result] == pytest.approx(value, rel=0.005)
    assert found.results["trend"] == pytest.approx(AS_RELEASED[name][2], abs=2e-4)
    assert found.tables["abundance_by_year"].estimate.iloc[-2] == found.results["abundance"]
    assert found.fit.abundance.estimate.iloc[-1] == found.results["abundance"]
    assert found.results["forecast_year"] == 2034
    assert found.results["forecast_abundance"] == pytest.approx(
        truth["forecast_abundance"], rel=0.3
    )
    assert found.results["forecast_abundance_high"] < 3 * found.results["forecast_abundance_low"]
    assert ("too few to keep up" in found.answer) == ("recruitment" in name or name == "hatchery")


def test_a_sparse_river_gets_no_trend(private):
    found = assess(**read_river_file(private("rivers/sparse/river.yaml")))
    assert is_withheld(found)
    assert found.results["trend_direction"] is None


def test_untidy_records_with_every_source(rng):
    river = rivers.untidy(rng)
    found, truth = assess(**river.given), river.results()
    assert found.results["abundance"] == pytest.approx(truth["abundance"], rel=0.15)
    for name in ("trend", "natural_mortality"):
        assert found.results[name] == pytest.approx(truth[name], abs=0.015)


def small(rng, **changes):
    """A small species in few classes, which is quick to fit."""
    river = rivers.river(
        rng, **{"story": "steady", "seasons": 12, "scale": 0.25, "effort": 2} | changes
    )
    return river, river.given | {"length_class_cm": 2}


def test_hatchery_fish_are_never_called_wild(rng):
    river, given = small(rng, story="hatchery")
    found, truth = assess(**given), river.results()
    assert found.results["wild_abundance"] == pytest.approx(truth["wild_abundance"], rel=0.2)
    assert found.results["release_survival"] == pytest.approx(0.3, rel=0.3)
    blind = assess(**given, tag_events_ignore="origin")
    assert blind.results["wild_abundance"] is None
    assert "wild" not in blind.answer


def test_lost_tags_are_caught_and_can_be_allowed_for(rng):
    river, given = small(rng, tag_loss=0.05)
    assert assess(**given).results["natural_mortality"] is None
    assert is_withheld(assess(**given, parts_off="immigration"))
    assert holds(assess(**given, tag_loss=-np.log(0.95)), "natural_mortality", river.mortality)


def test_fish_that_are_caught_very_unequally_are_never_counted_outright(rng):
    given = small(rng, hidden=0.7, effort=8)[1]
    found = assess(**given)
    assert found.support == "what_if"
    assert "hard to catch (the count would then be about" in found.answer
    forced_off = assess(**given, parts_off="unequal_catchability, transients", availability="off")
    assert is_withheld(forced_off)
    assert "more readily" in forced_off.answer


def test_a_die_off_that_may_not_be_fitted_is_caught_and_can_be_dated_by_hand(rng):
    river, given = small(rng, die_off=0.4)
    given["parts_off"] = "die_off, yearly_mortality"
    found = assess(**given)
    assert is_withheld(found)
    assert "Take `die_off` out of `parts_off`" in found.answer
    year = int(river.plan.die_off.idxmax())
    dated = assess(**given, period_starts=[year, year + 1])
    assert holds(dated, "abundance", river.results()["abundance"])


def test_a_die_off_just_before_the_last_survey_cannot_be_measured(rng):
    found = assess(**small(rng)[1], period_starts=[2023, 2024])
    assert is_withheld(found)
    assert "changes mortality in 2023" in found.answer


def test_a_change_of_gear_that_may_not_be_fitted_is_caught(rng):
    given = rivers.changed_gear(rng, 0.25).given
    found = assess(**given, length_class_cm=2, parts_off="selectivity_change")
    assert "gear changes" in found.answer


def test_years_without_a_catch_record_are_estimated(rng):
    river, given = small(rng, story="overfished")
    found = assess(**given | {"catch_history": given["catch_history"].query("year < 2019")})
    assert holds(found, "abundance", river.results()["abundance"])
    assert "nothing for 2019" in found.cautions[0]


def test_winter_seasons_and_a_survey_that_outlasts_the_tags(rng):
    river, given = small(rng)
    events = given["tag_events"]
    winter = events.assign(
        date=events.date + pd.to_timedelta(rng.integers(-200, -130, len(events)), "D")
    )
    later = pd.DataFrame({"year": [2023, 2024, 2025], "abundance": [8000, 4000, 2000], "cv": 0.1})
    found = assess(**given | {"tag_events": winter, "survey_series": later})
    assert found.results["abundance_year"] == 2023
    assert holds(found, "abundance", river.results()["abundance"])
    assert "From 2023 to 2025 the survey estimates" in found.answer
    assert found.results["forecast_abundance"] is None
    assert "the model of the tags expects" in found.results["forecast_answer"]


def test_a_dome_is_found(rng):
    river, given = small(rng, dome_cm=28)
    assert holds(assess(**given), "abundance", river.results()["abundance"])
    flat = assess(**given, dome_selectivity=False)
    assert is_withheld(flat) or not holds(flat, "abundance", river.results()["abundance"])


def test_a_conflicting_count_withholds_and_a_given_mortality_is_a_what_if(rng):
    river, given = small(rng)
    typed = {"abundance_estimate": 10 * river.results()["abundance"], "abundance_cv": 0.1}
    assert "conflict" in assess(**given, **typed).answer
    assert assess(**given, natural_mortality=river.mortality).support == "what_if"


def test_a_fit_that_does_not_converge_is_withheld(rng, monkeypatch):
    optimize = _optimum.Optimum.optimize
    monkeypatch.setattr(_optimum, "FLAT", 0)  # which no search can reach
    monkeypatch.setattr(_optimum.Optimum, "optimize", lambda fit, *_: optimize(fit, 1e-12, 1))
    found = assess(**small(rng)[1])
    assert is_withheld(found)
    assert "did not converge" in found.answer


def test_two_seasons_give_chapmans_estimate():
    dated = pd.DataFrame({"tag": 1 + np.r_[:948, 781:1202], "year": [2020] * 948 + [2021] * 421})
    histories = pd.DataFrame({"ch": ["11", "10", "01"], "count": [167, 781, 254]})
    for events in (dated, histories):
        found = assess(tag_events=events)
        assert found.results["abundance"] == pytest.approx(2383, abs=0.5)
        assert (found.results["method"], found.results["trend"]) == ("Chapman's estimator", None)
    assert is_withheld(assess(tag_events=dated.replace({"year": {2020: 2011}})))


def test_one_season_gives_schnabels(rng):
    river = rivers.one_season(rng)
    found = assess(**river.given)
    assert found.results["method"] == "Schnabel's estimator"
    assert holds(found, "abundance", river.results()["abundance"])


def test_tags_without_lengths_use_the_census(rng):
    river = rivers.unmeasured(rng)
    found = assess(**river.given)
    assert "tag census" in found.results["method"]
    assert holds(found, "abundance", river.results()["abundance"])


def test_a_survey_series_alone_gives_a_count_and_a_trend():
    years = np.arange(2000, 2021)
    series = pd.DataFrame({"year": years, "abundance": 5000 * 0.9 ** (years - 2000), "cv": 0.1})
    found = assess(survey_series=series)
    assert found.results["trend"] == pytest.approx(-0.1)
    assert (found.results["trend_direction"], found.results["trend_from"]) == ("falling", 2010)
    assert found.results["abundance"] == pytest.approx(608, abs=1)
    assert re.search(r"about 610 fish [a-z ]+ \(95% interval 490 to 740\)", found.answer)
    assert found.results["natural_mortality"] is None


def test_yearly_catch_rates_alone_give_only_a_trend():
    rates = pd.DataFrame({"year": range(2010, 2020), "cpue": 0.8 ** np.arange(10)})
    found = assess(catch_rates=rates)
    assert (found.results["trend"], found.results["abundance"]) == (pytest.approx(-0.2), None)


def test_another_river_never_gets_the_examples_tables():
    assert is_withheld(assess())


def test_the_saved_validation_meets_its_target():
    sound = pd.read_csv(data_path("measured", "assessment.csv")).query("group == 'sound'")
    sums = sound.groupby("quantity")[["stated", "true"]].sum()
    assert (sums.stated >= 100).all()
    assert (sums.true / sums.stated).drop("spawning_potential_ratio").min() >= 0.9
    assert "forecast_abundance" in sums.index
