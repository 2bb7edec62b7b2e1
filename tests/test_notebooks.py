"""What must hold of the stored notebooks. nbval checks that their outputs are current."""

import ast
import shutil
import statistics
import subprocess
import sys

import nbformat
import pytest

from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.vocabulary import TABLES, VOCABULARY
from sturgeon_core.report import record
from sturgeon_core.report.notebook_parameters import cell_defaults, given_in, overridden_in

each_study = pytest.mark.parametrize("study", study_names())


def code_cells(root, study):
    cells = nbformat.read(root / "notebooks" / f"{study}.ipynb", 4).cells
    return [cell for cell in cells if cell.cell_type == "code"]


@each_study
def test_outputs_are_stored(root, study):
    cells = code_cells(root, study)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert {output.output_type for cell in cells for output in cell.outputs} == {"display_data"}
    stored = record.read(root / "notebooks" / f"{study}.ipynb")
    assert stored.is_source
    assert stored.figures
    assert all(stored.captions.values())


@each_study
def test_parameters_cell_holds_the_published_defaults(root, study):
    (cell,) = [c for c in code_cells(root, study) if "parameters" in c.metadata.get("tags", [])]
    values = {}
    exec(cell.source, {}, values)
    assert values == cell_defaults(study)
    misspelt = {"In": [f"{cell.source}\nsead = 2"], "sead": 2} | values
    assert given_in(study, misspelt) == {"sead": 2}


def test_an_edit_that_the_injected_cell_undoes_is_named():
    first = "# Defaults\nadult_mortality = 0.06\nseed = 1\nadult_age = 25"
    cells = {"In": [first, "# Parameters\nadult_mortality = 0.05\nseed = 2\nadult_age = 25"]}
    (warning,) = overridden_in("kootenai_projection", cells)
    assert "`adult_mortality` is 0.06 in the first cell, but 0.05 is used" in warning


@each_study
def test_a_notebook_is_short_calls_with_no_logic(root, study):
    sources = [cell.source for cell in code_cells(root, study)]
    lengths = [len(code.splitlines()) for code in sources]
    assert sum(lengths) <= 300
    assert statistics.median(lengths) < 10
    logic = (ast.FunctionDef, ast.Lambda, ast.If, ast.IfExp, ast.For, ast.While, ast.Try)
    assert not [n for code in sources for n in ast.walk(ast.parse(code)) if isinstance(n, logic)]


@each_study
def test_defaults_pass_their_own_checks(study):
    for name, default in source(study).parameters.items():
        if default.value is not None and name not in TABLES:
            assert VOCABULARY[name].check(name, default.value) == default.value


@pytest.mark.parametrize(
    ("study", "result", "expected", "tolerance"),
    [
        ("fraser_two_habitat", "lambda", 0.927, 0.0005),
        ("fraser_two_habitat", "elasticity_juvenile", 0.826, 0.0005),
        ("fraser_two_habitat", "elasticity_adult", 0.146, 0.0005),
        ("fraser_assessment", "r0", 21600, 50),
        ("fraser_assessment", "msy_exploitation_60cm", 0.039, 0.0005),
        ("minimum_viable_population", "mvp", 35521, 0.5),
        ("minimum_viable_population", "recruitment_intercept", -2.7204, 5e-5),
        ("minimum_viable_population", "recruitment_slope", 0.2983, 5e-5),
        ("sacramento_harvest", "lambda_g", 0.978, 0.003),
        ("kootenai_projection", "equilibrium_adults", 6310, 0.5),
        ("kootenai_projection", "year_below_50", 2030, 0),
    ],
)
def test_results_agree_with_an_independent_calculation(root, study, result, expected, tolerance):
    stored = record.read(root / "notebooks" / f"{study}.ipynb")
    assert stored.results[result] == pytest.approx(expected, abs=tolerance)


@pytest.mark.end_to_end
def test_a_changed_library_result_fails_nbval(root, tmp_path):
    for folder in ("sturgeon_core", "data"):
        shutil.copytree(root / folder, tmp_path / folder)
    shutil.copy(root / "notebooks" / "kootenai_projection.ipynb", tmp_path)
    module = tmp_path / "sturgeon_core" / "models" / "stocking.py"
    original = module.read_text(encoding="utf-8")
    changed = original.replace("1 - self.release_mortality", "0.99 - self.release_mortality")
    assert changed != original
    module.write_text(changed, encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-x"]
    done = subprocess.run(
        [*command, "kootenai_projection.ipynb"], cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 1
    assert "Cell outputs differ" in done.stdout
