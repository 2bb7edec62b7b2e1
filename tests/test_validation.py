"""`make validate` saves, resumes and sums up, tried with a stub in place of the assessment."""

import os
from types import SimpleNamespace

import pandas as pd
import pytest

from benchmarks import assessment, assessment_speed, one_river
from benchmarks.designs import programmes
from benchmarks.one_river import Case
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.river_file import read_river_file

PARTS_BY_SEED = [["zones"], ["zones", "dome", "refuge"], ["refuge"]]
TWO_DESIGNS = ("--designs", "steady", "zones", "--rivers", "2")


def stub(case):
    return {
        "support": "assessed" if case.seed < 2 else "provisional",
        "parts": PARTS_BY_SEED[case.seed % 3],
        "needs": ["zones"],
        "seconds": 1 + case.seed**2,
        "rows": {"abundance": {"error": 0.1 + 0.2 * case.seed, "held": float(case.seed == 0)}},
    }


@pytest.fixture
def validate(tmp_path):
    """Run the validation in an empty project, and give the designs and seeds that it tried."""

    def run(*arguments, trial=stub):
        tried = []

        def counted(case):
            tried.append((case.design, case.seed))
            return trial(case)

        assessment.main([*arguments, "--workers", "1"], tmp_path, tmp_path, counted)
        return tried

    return run


def change_the_library(root):
    (root / "sturgeon_core").mkdir()
    (root / "sturgeon_core" / "growth.py").write_text("k = 0.05")


def test_an_interrupted_run_has_tried_every_design_and_resumes(validate, tmp_path):
    def interrupted(case):
        if case.seed == 1:
            raise KeyboardInterrupt
        return stub(case)

    with pytest.raises(KeyboardInterrupt):
        validate(*TWO_DESIGNS, trial=interrupted)
    assert validate("--summarize") == []
    assert pd.read_csv(tmp_path / "assessment_parts.csv").rivers.tolist() == [1, 1]
    assert validate(*TWO_DESIGNS) == [("steady", 1), ("zones", 1)]
    assert validate(*TWO_DESIGNS) == []


def test_a_changed_library_starts_afresh_but_can_be_summed_up(validate, tmp_path, capsys):
    with pytest.raises(SystemExit, match="No such rivers are saved"):
        validate("--summarize")
    validate(*TWO_DESIGNS)
    change_the_library(tmp_path)
    validate("--summarize")
    assert "The source has changed" in capsys.readouterr().out
    assert len(validate(*TWO_DESIGNS)) == 4


def test_the_tables_count_what_the_rivers_gave(tmp_path):
    arguments = ["--designs", "zones", "--rivers", "3", "--workers", "1"]
    assessment.main(arguments, tmp_path, tmp_path, stub)
    assert (tmp_path / "assessment.csv").read_text().splitlines()[:3] == [
        "group,design,quantity,rivers,stated,true,bias,rmse",
        "parts,zones,abundance,3,2,1,0.2,0.224",
        "parts,zones,wild_abundance,3,0,,,",
    ]
    assert (tmp_path / "assessment_parts.csv").read_text().splitlines() == [
        "group,design,rivers,found,extra,extra_parts,seconds",
        'parts,zones,3,2,2,"refuge, dome",2',
    ]


def test_a_run_of_one_group_replaces_only_its_rows(validate, tmp_path, root):
    earlier = (root / "data" / "measured" / "assessment.csv").read_text().splitlines()
    retired = "broken,a retired design,abundance,20,0,,,"
    (tmp_path / "assessment.csv").write_text("\n".join([*earlier, retired]))
    validate("--groups", "broken", "--rivers", "1")
    later = (tmp_path / "assessment.csv").read_text().splitlines()
    others = [row for row in earlier if not row.startswith("broken")]
    assert [row for row in later if not row.startswith("broken")] == others
    broken = pd.read_csv(tmp_path / "assessment.csv").query("group == 'broken'")
    assert list(broken.design.unique()) == list(one_river.GROUPS["broken"])
    assert (broken.rivers == 1).all()


def test_a_river_that_raises_is_recorded_and_reported(validate, tmp_path, capsys):
    def failing(case):
        if case.design == "steady":
            raise ValueError("a singular matrix")
        return stub(case)

    assert len(validate(*TWO_DESIGNS, trial=failing)) == 4
    assert "FAILED: steady, seed 1: ValueError: a singular matrix" in capsys.readouterr().out
    parts = pd.read_csv(tmp_path / "assessment_parts.csv")
    assert parts.rivers.tolist() == [2, 2]
    assert parts.found.tolist() == [0, 2]


def test_workers_save_their_own_rivers(tmp_path):
    cases = assessment.list_cases([("parts", "no such design")], 3)
    assessment.run(cases, tmp_path, 2, one_river.trial)
    assert [record["seed"] for record in assessment.saved(tmp_path)] == [0, 1, 2]
    assert all("KeyError" in record["failure"] for record in assessment.saved(tmp_path))


def test_a_trial_keeps_the_parts_and_the_answer_and_sets_results_beside_the_truth(monkeypatch):
    results = dict.fromkeys(["trend_from", *one_river.QUANTITIES])
    results |= {"abundance": 5000, "abundance_low": 0, "abundance_high": 1e6}
    results |= {"spawning_potential_ratio": 0.5, "parts": "dome, immigration"}
    outcome = SimpleNamespace(results=results, support="assessed", answer="Stable.", warnings=[])
    monkeypatch.setattr(one_river.studies, "run", lambda study, **given: outcome)
    record = one_river.trial(Case("parts", "immigrants", 0))
    assert record["answer"] == "Stable."
    assert record["parts"] == ["dome", "immigration"]
    assert record["needs"] == ["immigration"]
    assert list(record["rows"]) == ["abundance"]  # an open reach has no true spawning potential
    abundance = record["rows"]["abundance"]
    assert abundance["error"] == pytest.approx(5000 / abundance["truth"] - 1)
    assert abundance["held"] == 1


def test_a_river_that_is_saved_for_timing_can_be_read(rng, tmp_path):
    river = programmes.zones(rng, story="overfished", seasons=6, stock=0.1)
    river_file = assessment_speed.write_river(river, tmp_path / "river")
    inputs = resolve("river_assessment", read_river_file(river_file))
    assert {"tag_events", "fish_table", "catch_history"} <= set(inputs.tables)


def test_outside_rivers_are_sought_beside_the_outside_data(tmp_path, monkeypatch):
    river_file = tmp_path / "rivers" / "steady" / "river.yaml"
    river_file.parent.mkdir(parents=True)
    river_file.touch()
    (tmp_path / "data").mkdir()
    monkeypatch.setenv("STURGEON_OUTSIDE_DATA", os.fspath(tmp_path / "data"))
    assert assessment_speed.outside_river("rivers/steady") == river_file.resolve()
    assert assessment_speed.outside_river("programmes/anglers") is None
