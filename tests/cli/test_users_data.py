"""Other people's files, unedited, through `sturgeon run`."""

import pytest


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
