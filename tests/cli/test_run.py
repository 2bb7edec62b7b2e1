import json
import re

import pytest

from sturgeon_core.cli import run
from sturgeon_core.cli.execute import RunError
from sturgeon_core.report import record

KOOTENAI = "notebooks/kootenai_projection.ipynb"


@pytest.fixture(scope="module")
def changed(run_study):
    return run_study("kootenai_projection", adult_mortality=0.06)


def test_a_changed_parameter_changes_the_result_and_the_text(changed):
    document, report, _ = changed
    adults = 12000 * 0.6 * 0.9**8 * 0.94**19 * (1 - 0.94**71) / 0.06
    assert document["results"]["equilibrium_adults"] == pytest.approx(adults)
    assert f"leads to about {round(adults, -3):,.0f} hatchery adults" in report
    assert "6,310" not in report
    assert "6,300" not in report
    assert "Published against computed" not in report
    assert "simulated" not in report.lower()


def test_the_folder_holds_everything_promised(changed):
    document, report, folder = changed
    assert list(document) == [
        "format",
        "study",
        "support",
        "answer",
        "parameters",
        "results",
        "warnings",
        "provenance",
    ]
    assert document["format"] == 1
    assert document["parameters"]["adult_mortality"] == 0.06
    assert document["provenance"]["origins"]["adult_mortality"] == "given"
    assert len(document["provenance"]["input_hashes"]["wild_ages"]) == 64
    assert (folder / "tables" / "projection.csv").stat().st_size
    assert (folder / "figures" / "adults.png").read_bytes().startswith(b"\x89PNG")
    assert "<math" in report
    assert not re.search(r'<script|<link|src="(?!data:)', report)


def test_plain_papermill_gives_the_same_result(changed, tool, tmp_path):
    output = tmp_path / "out.ipynb"
    assert tool("papermill", KOOTENAI, output, "-p", "adult_mortality", "0.06").returncode == 0
    found = record.read(output)
    assert found.results == pytest.approx(changed[0]["results"])
    assert f"about {round(found.results['equilibrium_adults'], -3):,.0f} hatchery" in found.answer


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("adult_mortalty", "0.06", "Did you mean `adult_mortality`?"),
        ("adult_mortality", "8.7", "below 1"),
    ],
)
def test_a_bad_parameter_stops_both_routes(tool, tmp_path, name, value, advice):
    done = tool("sturgeon", "run", "kootenai_projection", "-p", name, value, "-o", tmp_path / "out")
    assert done.returncode == 2
    assert advice in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()
    done = tool("papermill", KOOTENAI, tmp_path / "out.ipynb", "-p", name, value)
    assert done.returncode != 0
    assert advice in done.stderr


def test_a_misspelt_study_is_named(tool, tmp_path):
    done = tool("sturgeon", "run", "kootenay_projection", "-o", tmp_path)
    assert done.returncode == 2
    assert "Did you mean `kootenai_projection`?" in done.stderr


def test_another_study_does_not_replace_earlier_results(changed, tool):
    document, _, folder = changed
    done = tool("sturgeon", "run", "fraser_two_habitat", "-o", folder)
    assert done.returncode == 2
    assert json.loads((folder / "results.json").read_text()) == document


@pytest.mark.parametrize("failure", [RunError("broken"), KeyboardInterrupt()])
def test_a_failed_run_leaves_earlier_output_whole(changed, monkeypatch, failure):
    def fail(notebook, given, output, progress):
        output.write_text("half a notebook")
        raise failure

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in changed[2].rglob("*")}

    before = contents()
    monkeypatch.setattr(run, "execute", fail)
    with pytest.raises(type(failure)):
        run.run_study("kootenai_projection", {}, changed[2])
    assert contents() == before


def test_another_river_gets_none_of_the_source_history(run_study):
    name = "<b>Big</b> $River$ {x} [a](b)"
    document, report, _ = run_study("kootenai_projection", river=name, abundance_year=2024)
    assert document["parameters"]["river"] == name
    assert "&lt;b&gt;Big&lt;/b&gt; $River$ {x} [a](b)" in report
    assert "<b>Big" not in report
    assert document["provenance"]["input_hashes"] == {}
    assert document["provenance"]["origins"]["adult_mortality"] == "borrowed"
    assert any("Borrowed values drive the answer" in text for text in document["warnings"])
    assert "1980" not in re.sub(r'src="data:[^"]*"', "", report)
