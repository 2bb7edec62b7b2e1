"""Each part is found where a simulated river needs it, and can be forced on and off."""

import logging
import re

import numpy as np
import pytest
from matplotlib.figure import Figure

from benchmarks.designs import programmes, rivers
from sturgeon_core import assessment, plots, studies
from sturgeon_core.errors import InputError

SMALL = {"story": "steady", "seasons": 10, "scale": 0.25, "effort": 3}


def simulate(design, **changes):
    return design(np.random.default_rng(1), **SMALL | changes)


def assess(river, **changes):
    quick = {"length_class_cm": 2, "replicates": 200, "forecast_years": 5}
    return studies.run("river_assessment", **river.given | quick | changes)


def is_right(outcome, river):
    truth = river.results(outcome.results["trend_from"])
    has_count = outcome.results["abundance"] == pytest.approx(truth["abundance"], rel=0.15)
    return has_count and outcome.results["trend"] == pytest.approx(truth["trend"], abs=0.015)


@pytest.mark.parametrize(
    "name",
    [
        "an unrecorded change of gear",
        "unequal catchability",
        "transients",
        "mortality by size",
        "a nursery zone",
        "slowing growth",
        "a refuge and a new gear",
    ],
)
def test_a_part_is_found_unasked(name):
    river = simulate(programmes.PARTS[name])
    outcome = assess(river)
    assert river.needs <= set(outcome.fit.parts)
    assert is_right(outcome, river)


def test_zones_have_their_own_counts():
    river = simulate(programmes.zones)
    outcome = assess(river)
    by_zone = outcome.tables["abundance_by_zone"].query("year == 2024").set_index("zone").estimate
    assert by_zone.sum() == pytest.approx(outcome.results["abundance"])
    truth = river.truth.abundance_by_zone(river.given["reference_length_cm"]).loc[2024]
    assert by_zone.to_numpy() == pytest.approx(truth[by_zone.index].to_numpy(), rel=0.2)
    assert len(plots.zones(outcome.fit, Figure().subplots()).lines) == len(truth)
    assert "zones" not in assess(river, parts_off="zones").fit.parts


def test_only_effort_shows_a_die_off_before_the_last_survey():
    river = simulate(rivers.river, changes=[last_year_die_off])
    effort = river.plan.effort[river.plan.effort > 0].rename_axis("year").reset_index()
    with_effort = assess(river, survey_effort=effort)
    assert with_effort.results["die_off_year"] == 2023
    assert with_effort.results["die_off"] == pytest.approx(0.5, abs=0.1)
    assert is_right(with_effort, river)
    assert with_effort.results["forecast_change"] > 0  # so it is not projected to recur
    assert "die_off" not in assess(river).fit.parts


def last_year_die_off(plan, fish, rng):
    plan.loc[2023, "die_off"] = 0.5


def test_a_lasting_rise_in_mortality_is_followed():
    def doubled(plan, fish, rng):
        plan["mortality_factor"] = np.where(plan.index >= 2017, 2.5, 1.0)

    river = simulate(rivers.river, seasons=15, changes=[doubled])
    outcome = assess(river)
    assert "yearly_mortality" in outcome.fit.parts
    assert outcome.results["natural_mortality"] == pytest.approx(
        2.5 * river.fish.mortality, rel=0.25
    )
    assert is_right(outcome, river)


def test_a_tie_between_rivals_with_different_counts_is_a_condition():
    """In this river, passing fish and unequal catchability fit alike."""
    river = programmes.PARTS["transients"](np.random.default_rng([3, *b"transients"]))
    outcome = studies.run("river_assessment", **river.given, replicates=200, forecast_years=5)
    assert outcome.support == "what_if"
    other = re.search(
        r"pass through \(with which the count would be about ([\d,]+)", outcome.answer
    )
    counts = np.array([outcome.results["abundance"], float(other[1].replace(",", ""))])
    assert np.abs(counts / river.results()["abundance"] - 1).min() < 0.15


def test_a_part_that_is_forced_on_unearned_is_a_condition_and_no_biology():
    outcome = assess(simulate(rivers.river), parts_on="transients, zones")
    assert outcome.answer.startswith("If the river has fish that only pass through, as you gave")
    assert any(
        "`parts_on` has `zones`, but the model does not" in text for text in outcome.cautions
    )
    assert outcome.results["parts"] == "transients"


def test_a_part_that_is_forced_off_against_the_data_is_a_condition():
    outcome = assess(simulate(programmes.slowing_growth), parts_off="growth_change")
    assert outcome.support == "what_if"
    assert "the signs of a change of growth" in outcome.answer


def test_a_parameter_that_no_data_bear_on_is_not_determined():
    river = simulate(rivers.river)
    fit = assessment.fit(studies.read_river(**river.given, length_class_cm=2))
    unfished = fit.data.years[~fit.data.tags.is_sampled][0]
    assert fit.parameters.is_determined["natural_mortality", ""]
    assert not fit.parameters.is_determined["catchability", str(unfished)]


def test_each_model_tried_is_listed_plotted_and_logged(simple_fit, caplog):
    with caplog.at_level(logging.INFO, "sturgeon_core.assessment"):
        fit = assessment.fit(simple_fit.data, parts_on=["die_off"], parts_off=["dome"])
    tried = fit.parts_tried
    assert fit.parts == ["die_off"]
    assert not tried.part.str.contains("dome").any()
    assert {f"Trying {part}" for part in tried.part[1:]} <= set(caplog.messages)
    points = plots.models(fit, Figure().subplots()).collections[0].get_offsets()
    assert points[:, 0].tolist() == pytest.approx(tried.abundance.tolist())
    with pytest.raises(InputError, match="no part 'dieoff'"):
        assessment.fit(simple_fit.data, parts_on=["dieoff"])
