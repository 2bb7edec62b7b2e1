import inspect
import re
import shutil
import subprocess
import sys
import textwrap

import nbformat
import pytest

from sturgeon_core.estimate import river_fit
from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.sources import field_defaults, source
from sturgeon_core.inputs.vocabulary import READING, VOCABULARY
from sturgeon_core.report import record
from sturgeon_core.report.pages.reference import library_modules
from sturgeon_core.wording import rough, rounded

# The assessment's example is a page of the book, and the modules of its earlier names need none.
METHODS = [module for module in library_modules() if not hasattr(module, "__all__")]
METHODS.remove(river_fit)


@pytest.mark.parametrize("module", METHODS, ids=lambda module: module.__name__)
def test_each_method_has_a_runnable_example(module):
    assert ">>>" in inspect.getsource(module)


def test_every_parameter_belongs_to_a_study():
    used = {name for study in study_names() for name in source(study).parameters}
    assert used | field_defaults().keys() == VOCABULARY.keys() - READING.keys() - {"river"}


def test_the_readmes_headlines_are_the_stored_results(root):
    readme = (root / "README.md").read_text(encoding="utf-8")
    headlines = {
        "kootenai_projection": "{year_below_50}.*{equilibrium_adults}",
        "sacramento_harvest": "{lambda_g:.3f}",
        "fraser_assessment": "{egg_depletion:.0%}",
        "fraser_two_habitat": "{lambda:.3f}.*{lambda_upper_bound:.3f}",
        "minimum_viable_population": "{mvp}",
    }
    for study, pattern in headlines.items():
        results = record.read(root / "notebooks" / f"{study}.ipynb").results
        results |= {"equilibrium_adults": rounded(results.get("equilibrium_adults", 0))}
        results |= {"mvp": rough(results.get("mvp", 0))}
        assert re.search(f"`{study}`.*{pattern.format(**results)}", readme), study


def test_the_contributors_new_study_runs(root, tmp_path):
    guide = (root / "book" / "contributing.md").read_text(encoding="utf-8")
    defaults, steps, chapter, *cells = (
        textwrap.dedent(block) for block in re.findall(r"(?s)```(?:yaml|python)\n(.*?) *```", guide)
    )
    for folder in ("sturgeon_core", "book"):
        shutil.copytree(root / folder, tmp_path / folder)
    for folder in ("data/my_study", "notebooks"):
        (tmp_path / folder).mkdir(parents=True)
    shutil.copy(root / "data" / "field.yaml", tmp_path / "data")
    (tmp_path / "data" / "my_study" / "study.yaml").write_text(defaults)
    (tmp_path / "sturgeon_core" / "studies" / "my_study.py").write_text(steps)
    (tmp_path / "sturgeon_core" / "report" / "chapters" / "my_study.py").write_text(chapter)
    program = "from sturgeon_core import studies; print(studies.run('my_study').answer)"
    assert b"7.3 years" in subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)
    notebook = nbformat.read(root / "notebooks" / "kootenai_projection.ipynb", 4)
    notebook.cells = [nbformat.v4.new_code_cell(cell) for cell in cells]
    notebook.cells[0].metadata["tags"] = ["parameters"]
    nbformat.write(notebook, tmp_path / "notebooks" / "my_study.ipynb")
    command = [
        sys.executable,
        "-m",
        "sturgeon_core.cli",
        "run",
        "my_study",
        "-p",
        "adult_mortality",
        "0.5",
        "-o",
        "out",
    ]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert "halves every 1.0 years" in (tmp_path / "out" / "report.html").read_text(
        encoding="utf-8"
    )
