"""Whole monitoring programmes from another simulator, and the real turtles: no part is named."""

import json
import re

import pandas as pd
import pytest

from sturgeon_core import studies
from sturgeon_core.inputs.river_file import read_river_file

# The other two, with a run and a refuge, are in `test_availability`.
NEEDS = {
    "new_gear": {"gears"},
    "two_gears": {"gears"},
    "anglers": {"zones", "selectivity_change"},
    "reservoir": set(),
    "small_reach": set(),
    "die_off": {"effort", "die_off"},
    "open_reach": {"immigration"},
    "antennas": {"detections", "recoveries"},
    "tagged_releases": {"releases"},
    "old_fishery": set(),
}


@pytest.mark.parametrize("name", NEEDS)
def test_a_programme_is_assessed_from_its_river_file(private, name):
    folder = private(f"programmes/{name}")
    truth = json.loads((folder / "truth.json").read_text())
    given = read_river_file(folder / "river.yaml") | {"replicates": 200}
    outcome = studies.run("river_assessment", **given)
    results = outcome.results
    assert outcome.support == "assessed"
    assert NEEDS[name] <= set(outcome.fit.parts)
    for count in ("abundance", "wild_abundance"):
        assert results[count] == pytest.approx(truth[count], rel=0.15)
    assert results["trend"] == pytest.approx(truth["trend"], abs=0.015)
    assert results["forecast_abundance"] == pytest.approx(truth["forecast_abundance"], rel=0.3)
    if name == "open_reach":  # whose truth leaves out the 4% that emigrate
        assert results["natural_mortality"] is None
        assert results["immigration"] == pytest.approx(0.04, abs=0.01)
    else:
        assert results["natural_mortality"] == pytest.approx(truth["natural_mortality"], abs=0.015)
    if name == "die_off":
        assert results["die_off_year"] == truth["die_off_year"]
        assert results["die_off_low"] < truth["die_off"] < results["die_off_high"]


def test_the_turtles_have_their_published_count_and_die_off(private):
    published = pd.read_csv(private("data/turtles/published_abundance.csv"), index_col="year")
    captures = str(private("data/turtles/captures.csv"))
    outcome = studies.run("river_assessment", river="Turtles", tag_events=captures, replicates=200)
    assert outcome.support == "assessed"
    assert published.low[2012] < outcome.results["abundance"] < published.high[2012]
    assert re.search(r"die-off .* between the surveys of 1986 and 1989", outcome.answer)
    lost = 1 - published["mean"][1989] / published["mean"][1986]
    assert outcome.results["die_off_low"] < lost < outcome.results["die_off_high"]
