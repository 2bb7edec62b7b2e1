"""Fish that are only sometimes within reach, against known truths."""

import json
import re

import pytest

from benchmarks.designs import rivers
from sturgeon_core import assessment, studies
from sturgeon_core.errors import InputError
from sturgeon_core.inputs.river_file import read_river_file

SMALL = {"story": "steady", "seasons": 12, "scale": 0.25}


def assess(**given):
    return studies.run("river_assessment", **{"replicates": 200, "forecast_years": 5} | given)


def assess_small(river, **changes):
    return assess(**river.given | {"length_class_cm": 2} | changes)


@pytest.mark.parametrize("name", ["spawning_run", "refuge"])
def test_programmes_from_another_simulator(private, name):
    folder = private(f"programmes/{name}")
    truth = json.loads((folder / "truth.json").read_text())
    outcome = assess(**read_river_file(folder / "river.yaml"))
    results = outcome.results
    assert (outcome.support, results["availability"]) == ("assessed", name)
    assert results["abundance"] == pytest.approx(truth["abundance"], rel=0.15)
    assert results["trend"] == pytest.approx(truth["trend"], abs=0.015)
    assert outcome.answer.startswith("In 2024 the whole stock had")
    assert "supposes that no tags are lost" in outcome.answer
    present = outcome.tables["present_by_year"].estimate.iloc[-1]
    assert present == pytest.approx(results["present_abundance"])
    if name == "refuge":
        assert present / results["abundance"] == pytest.approx(2 / 3, abs=0.07)
    else:
        assert 3 < results["female_return_interval"] < 5
        assert not [text for text in outcome.warnings if "sexes are pooled" in text]
        assert 1 < results["male_return_interval"] < 3


def test_without_sexes_the_recaptures_show_who_comes_more_often(private):
    folder = private("programmes/spawning_run")
    truth = json.loads((folder / "truth.json").read_text())
    river = studies.read_river(folder / "river.yaml", tag_events_ignore="sex", length_class_cm=10)
    fit = assessment.fit(river)
    assert fit.model.availability.infers_sex
    assert fit.abundance.estimate[2024] == pytest.approx(truth["abundance"], rel=0.08)
    # In that river no female is back within two years, and a third of the males within one.
    seldom, often = fit.population.values.return_probability
    assert seldom[:2].sum() < 0.1
    assert often[0] == pytest.approx(1 / 3, abs=0.06)


def test_the_saint_john_gets_a_count_and_no_trend(saint_john):
    outcome = assess(**saint_john, reference_length_cm=130)
    results = outcome.results
    assert (outcome.support, results["availability"]) == ("assessed", "spawning_run")
    assert 3000 < results["abundance"] < 10400  # an independent trial's interval
    assert results["abundance_without_tag_loss"] > 1.2 * results["abundance"]
    assert re.search(r"tag loss of \d\.\d% a year; with none it would be about", outcome.answer)
    assert results["trend"] is results["forecast_abundance"] is None
    assert "No trend is stated" in outcome.answer
    assert outcome.tables["abundance_by_year"].year.tolist() == [2020]
    # No fish of 2009 has a length, and they are followed all the same.
    tags = outcome.fit.data.tags
    assert outcome.fit.data.years[0] == 2009
    assert tags.unmeasured[0].sum() == tags.first[0].sum()
    assert tags.released[0].sum() > 200


def test_a_spawning_run_is_found_and_can_be_forced_off(rng):
    river = rivers.spawning_run(rng, **SMALL)
    outcome = assess_small(river)
    assert outcome.results["abundance"] == pytest.approx(river.results()["abundance"], rel=0.15)
    assert outcome.results["return_interval"] == pytest.approx(3, abs=0.3)
    forced_off = assess_small(river, availability="off")
    assert forced_off.support == "withheld"
    assert "skip spawning runs" in forced_off.answer
    assert "Leave `availability` out" in forced_off.answer


def test_a_refuge_is_found_with_the_length_of_its_spells(rng):
    river = rivers.river(rng, **SMALL, effort=4, leaving=0.1, years_away=4)
    results = assess_small(river).results
    assert results["abundance"] == pytest.approx(river.results()["abundance"], rel=0.15)
    assert results["years_away"] == pytest.approx(4, rel=0.4)


def test_lost_tags_are_not_taken_for_a_refuge(rng):
    river = rivers.river(rng, **SMALL, effort=3, tag_loss=0.05)
    outcome = assess_small(river)
    assert outcome.results["abundance"] == pytest.approx(river.results()["abundance"], rel=0.15)
    assert outcome.results["parts"] == "immigration"
    assert "lost their tags" in outcome.cautions[0]


def test_an_ordinary_river_gets_the_part_only_when_it_is_forced_on(rng):
    river = rivers.river(rng, **SMALL, effort=2)
    assert assess_small(river).results["availability"] == "always"
    forced = assess_small(river, availability="refuge")
    assert (forced.support, forced.results["availability"]) == ("what_if", "refuge")
    assert forced.answer.startswith("If the river has a refuge, as you gave")
    assert forced.results["abundance"] == pytest.approx(river.results()["abundance"], rel=0.15)
    with pytest.raises(InputError, match="availability"):
        assess_small(river, availability="seldom")
