"""Other people's files, unedited, through `studies.run` and its steps."""

import pandas as pd
import pytest

from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.studies import run
from sturgeon_core.studies.evidence import nets
from sturgeon_core.studies.fraser_assessment.reduction import Reduction
from sturgeon_core.studies.sacramento_harvest import harvest


def warns(found, words):
    return any(words in text for text in found.warnings)


def test_dipper(outside, answers):
    found = run("kootenai_projection", tag_events=outside("methods/dipper.inp"))
    mark, results = answers("mark_recapture", "dipper.inp", "phi(.)p(.)"), found.results
    assert [results["cjs_survival"], results["cjs_detection"]] == pytest.approx(
        [mark["phi"], mark["p"]], abs=1e-6
    )
    # The mortality in use lets detection vary by year.
    assert found.parameters["adult_mortality"] == pytest.approx(1 - mark["phi"], abs=0.01)
    assert found.provenance["origins"]["adult_mortality"] == "estimated"


def test_cutthroat(outside):
    found = run("kootenai_projection", tag_events=outside("methods/CutthroatAL.csv"))
    assert 0.3 < found.results["cjs_survival"] < 0.45  # JOLLY's yearly values are 0.22 to 0.45
    assert found.parameters["abundance_year"] == 2006


def test_tags_without_recaptures_give_null_and_say_why():
    tags = pd.DataFrame({"PIT": [*"ABC"], "Date": ["2001-05-01", "2002-05-01", "2003-05-01"]})
    found = run("kootenai_projection", tag_events=tags)
    assert found.results["cjs_survival"] is None
    assert warns(found, "no tagged fish was caught again")
    assert found.provenance["origins"]["adult_mortality"] == "borrowed"


def test_the_whole_chain_on_the_trammel_catch(outside):
    given = {
        "fish_table": outside("california/trammel_catch.csv"),
        "start_abundance": outside("california/age_dist.csv"),
        "mesh_power": "1, 1, 2",
        "replicates": 500,
        "bootstrap_samples": 40,
    }
    found, inputs = run("sacramento_harvest", **given), resolve("sacramento_harvest", given)
    results = found.results
    assert results["growth_linf_cm"] is None
    assert warns(found, "L∞ is undetermined")
    # Ages were cut at 19, which pulls Chapman-Robson below the paper's 0.813 but not the Poisson fit.
    assert warns(found, "would be older than 19")
    catch = nets.catch(inputs.tables["fish_table"].frame, None, None, inputs.field, given)
    survival = {fit.method: fit.survival for fit in nets.survival(catch, None).fits}
    assert results["survival_catch_curve"] == pytest.approx(survival["Chapman-Robson"])
    assert survival["Chapman-Robson"] < 0.801 < survival["Poisson"] < 0.825  # the paper's interval
    assert found.provenance["origins"]["observed_survival"] == "estimated"
    assert results["lambda_sampling_low"] < results["lambda_g"] < results["lambda_sampling_high"]


def test_saint_john_landings(outside):
    landings = outside("saint_john/landings_1880_2006.csv")
    given = {
        "natural_mortality": 0.06,
        "growth_linf_cm": 264,
        "growth_k": 0.04,
        "weight_a": 2e-5,
        "weight_b": 2.72,
        "adult_age": 27,
        "compensation_ratio": 6,
        "catch_history": landings,
        "catch_history_columns": "catch_kg=SJR (t)",
        "abundance_estimate": 20000,
        "line_half_age": 17,
    }
    inputs = resolve("fraser_assessment", given)
    history = Reduction(inputs.parameters, inputs.tables["catch_history"].frame).by_year()
    assert history.catch_t.tolist() == pytest.approx(pd.read_csv(landings).SJR.tolist(), abs=1e-5)
    assert history.vulnerable.iloc[-1] == pytest.approx(20000, rel=1e-4)
    assert 0 < history.egg_depletion.iloc[-1] < 1


def test_saint_john_tags_from_a_spawning_run_give_no_depletion(outside, private):
    fish = pd.read_csv(private("data/saint_john/captures.csv"), dtype={"PIT": str}).dropna(
        subset="PIT"
    )
    dates = pd.to_datetime({"year": fish.YYYY, "month": fish.MM, "day": fish.DD})
    tags = pd.DataFrame({"tag": fish.PIT, "date": dates})[fish.PIT.str.contains(r"\d")]
    landings = pd.read_csv(outside("saint_john/landings_1880_2006.csv")).set_index("Year").SJR
    catches = (1000 * landings).reindex(range(1880, 2021), fill_value=10000).rename_axis("year")
    given = {"tag_events": tags, "catch_history": catches.rename("catch_kg").reset_index()}
    for study in ("fraser_assessment", "kootenai_projection"):
        found = run(study, **given)
        assert found.support == "withheld"
        assert "spawning runs" in found.answer


def test_another_river_without_catches_gets_no_borrowed_history():
    found = run("fraser_assessment", river="Nechako")
    assert found.results == {"r0": None, "egg_depletion": None}
    assert "needs a `catch_history`" in found.warnings[0]


def test_lengths_alone_give_a_bound_and_tags_give_a_value(rng):
    lengths = simulated.habitat_lengths(resolve("fraser_two_habitat", {}).parameters, rng)
    found = run("fraser_two_habitat", length_frequencies=lengths)
    bound = found.results["lambda"]
    assert found.results["lambda_is_bound"] is True
    assert f"at most {bound:.3f}" in found.answer
    known = {"tag_mortality": 0.054 + 0.0051 * 15, "tag_mortality_age": 15}
    results = run("fraser_two_habitat", length_frequencies=lengths, **known).results
    assert results["lambda_is_bound"] is False
    assert results["lambda"] == pytest.approx(0.927, abs=0.02)
    assert results["lambda_upper_bound"] == pytest.approx(bound)


@pytest.mark.parametrize(("rows", "why"), [(3, "at least 5 points"), (9, "never reaches")])
def test_populations_that_give_no_mvp(rows, why):
    table = pd.DataFrame(
        [(f"P{i}", 100 * 2**i, 5 + i / 100) for i in range(rows)],
        columns=["population", "abundance", "percent_small"],
    )
    found = run("minimum_viable_population", population_table=table, replicates=10)
    assert found.results["mvp"] is None
    assert warns(found, why)
    assert "give no minimum viable size" in found.answer


def test_a_short_lived_species_in_other_years():
    eggs = pd.DataFrame(
        [(age, min(max(age - 4, 0) / 3, 1), 20000 * age, 1000) for age in range(3, 13)],
        columns=["age", "maturity", "eggs", "eggs_se"],
    )
    given = {
        "growth_linf_cm": 90,
        "growth_k": 0.15,
        "growth_t0": 0,
        "slot_min_cm": 55,
        "slot_max_cm": 80,
        "reproduction": eggs,
        "catch_at_age": pd.DataFrame({"age": range(3, 8), "cpue": [8.4, 6.3, 4.7, 3.5, 2.7]}),
        "observed_exploitation": 0.05,
        "replicates": 200,
    }
    found = run("sacramento_harvest", **given)
    assert warns(found, "Use the regression")
    assert found.parameters["observed_survival"] == pytest.approx(0.75, abs=0.01)
    inputs = resolve("sacramento_harvest", given)
    start = inputs.tables["start_abundance"].frame
    stock = harvest.stock(inputs.parameters, eggs, start)
    assert stock.fishery.slot_ages(*stock.slot)[[0, -1]].tolist() == [6, 14]
