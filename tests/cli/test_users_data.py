"""Other people's files, unedited, through `sturgeon run`."""

import pandas as pd
import pytest

from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.parameters import resolve


def test_dipper(run_study, shared, answers):
    document, report, _ = run_study(
        "kootenai_projection", tag_events=shared / "methods" / "dipper.inp"
    )
    mark, results = answers["mark_recapture"]["dipper.inp"]["phi(.)p(.)"], document["results"]
    assert [results["cjs_survival"], results["cjs_detection"]] == pytest.approx(
        [mark["phi"], mark["p"]], abs=1e-6
    )
    assert document["parameters"]["adult_mortality"] == pytest.approx(1 - mark["phi"], abs=1e-6)
    assert document["provenance"]["origins"]["adult_mortality"] == "estimated"
    assert "Simulated" not in report


def test_cutthroat(run_study, shared):
    document, _, _ = run_study(
        "kootenai_projection", tag_events=shared / "methods" / "CutthroatAL.csv"
    )
    assert (
        0.3 < document["results"]["cjs_survival"] < 0.45
    )  # JOLLY's yearly values are 0.22 to 0.45
    assert document["parameters"]["abundance_year"] == 2006


def test_tags_without_recaptures_give_null_and_say_why(run_study, tmp_path):
    (tmp_path / "tags.csv").write_text("PIT,Date\nA,2001-05-01\nB,2002-05-01\nC,2003-05-01\n")
    document, _, _ = run_study("kootenai_projection", tag_events=tmp_path / "tags.csv")
    assert document["results"]["cjs_survival"] is None
    assert any("no tagged fish was caught again" in text for text in document["warnings"])
    assert document["provenance"]["origins"]["adult_mortality"] == "borrowed"


def test_the_whole_chain_on_the_trammel_catch(run_study, shared):
    document, report, folder = run_study(
        "sacramento_harvest",
        fish_table=shared / "california" / "trammel_catch.csv",
        start_abundance=shared / "california" / "age_dist.csv",
        mesh_power="1, 1, 2",
    )
    results = document["results"]
    assert results["growth_linf_cm"] is None
    assert any("L∞ is undetermined" in text for text in document["warnings"])
    # Ages were cut at 19, which pulls Chapman-Robson below the paper's 0.813 but not the Poisson fit.
    assert any("would be older than 19" in text for text in document["warnings"])
    survival = pd.read_csv(folder / "tables" / "catch_curves.csv", index_col="Method").Survival
    assert results["survival_catch_curve"] == pytest.approx(survival["Chapman-Robson"])
    assert survival["Chapman-Robson"] < 0.801 < survival["Poisson"] < 0.825  # the paper's interval
    assert document["provenance"]["origins"]["observed_survival"] == "estimated"
    assert results["lambda_sampling_low"] < results["lambda_g"] < results["lambda_sampling_high"]
    assert "Simulated" not in report


def test_saint_john_landings(run_study, shared):
    life_history = {
        "natural_mortality": 0.06,
        "growth_linf_cm": 264,
        "growth_k": 0.04,
        "weight_a": 2e-5,
        "weight_b": 2.72,
        "adult_age": 27,
        "compensation_ratio": 6,
    }
    landings = shared / "saint_john" / "landings_1880_2006.csv"
    document, report, folder = run_study(
        "fraser_assessment",
        catch_history=landings,
        catch_history_columns="catch_kg=SJR (t)",
        abundance_estimate=20000,
        line_half_age=17,
        replicates=2000,
        **life_history,
    )
    history = pd.read_csv(folder / "tables" / "history.csv")
    assert history.catch_t.tolist() == pytest.approx(pd.read_csv(landings).SJR.tolist(), abs=1e-5)
    assert history.vulnerable.iloc[-1] == pytest.approx(20000, rel=1e-4)
    assert 0 < document["results"]["egg_depletion"] < 1
    assert "Rebuilt" not in report


def test_another_river_without_catches_gets_no_borrowed_history(run_study):
    document, _, _ = run_study("fraser_assessment", river="Nechako")
    assert document["results"] == {"r0": None, "egg_depletion": None}
    assert "needs a `catch_history`" in document["warnings"][0]


@pytest.fixture
def lengths_file(tmp_path, rng):
    p = resolve("fraser_two_habitat", {}).parameters
    samples = simulated.habitat_lengths(p, rng)
    samples.to_csv(tmp_path / "lengths.csv", index=False)
    return tmp_path / "lengths.csv"


def test_lengths_alone_give_a_bound_and_tags_give_a_value(run_study, lengths_file):
    document, report, _ = run_study("fraser_two_habitat", length_frequencies=lengths_file)
    bound = document["results"]["lambda"]
    assert document["results"]["lambda_is_bound"] is True
    assert f"at most {bound:.3f}" in report
    assert "Simulated" not in report
    known = {"tag_mortality": 0.054 + 0.0051 * 15, "tag_mortality_age": 15}
    document, report, _ = run_study("fraser_two_habitat", length_frequencies=lengths_file, **known)
    assert document["results"]["lambda_is_bound"] is False
    assert document["results"]["lambda"] == pytest.approx(0.927, abs=0.02)
    assert document["results"]["lambda_upper_bound"] == pytest.approx(bound)


@pytest.mark.parametrize(("rows", "why"), [(3, "at least 5 points"), (9, "never reaches")])
def test_populations_that_give_no_mvp(run_study, tmp_path, rows, why):
    lines = "".join(f"P{i},{100 * 2**i},{5 + i / 100}\n" for i in range(rows))
    (tmp_path / "table.csv").write_text(f"population,abundance,percent_small\n{lines}")
    document, report, _ = run_study(
        "minimum_viable_population", population_table=tmp_path / "table.csv", replicates=10
    )
    assert document["results"]["mvp"] is None
    assert any(why in text for text in document["warnings"])
    assert "give no minimum viable size" in report
