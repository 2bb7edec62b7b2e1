"""Programs written against the release keep working. Run with `make release-test`."""

import json
import shutil
import subprocess
import sys

import griffe
import pytest

from sturgeon_core.cli.execute import execute
from sturgeon_core.inputs.resources import book_root, study_names
from sturgeon_core.inputs.sources import source
from sturgeon_core.report import claims, record

pytestmark = pytest.mark.release

# Run in a copy of the project, this lists every name that a user can type.
TYPED_NAMES = """
import json
from sturgeon_core.cli.app import app
from sturgeon_core.inputs.parameters import accepted_names
from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.schemas import SCHEMAS
flags = [f"{name} {o}" for name, c in app.commands.items() for p in c.params for o in p.opts]
parameters = [f"{study} {name}" for study in study_names() for name in accepted_names(study)]
columns = [f"{table} {column.name}" for table in SCHEMAS for column in SCHEMAS[table]]
print(json.dumps(flags + parameters + columns))
"""

# Results that rested on our misreading of a paper, and so have new values.
CORRECTED = {
    "fraser_assessment": "r0 r0_stochastic egg_depletion egg_depletion_low egg_depletion_high allowable_harm",
    "kootenai_projection": "equilibrium_spawners fewest_spawners bottleneck_year bottleneck_years",
    "minimum_viable_population": "mvp mvp_lower recruitment_intercept recruitment_slope",
}
# Studies with defaults that did so too. Their released notebooks still set the old values.
MISREAD = ("fraser_assessment", "minimum_viable_population")


def lost(old, new):
    """What the project in `new` breaks of that in `old`."""
    before, after = (
        griffe.load("sturgeon_core", search_paths=[each], try_relative_path=False)
        for each in (old, new)
    )
    broken = [
        f"{change.obj.path}: {change.kind.value}"
        for change in griffe.find_breaking_changes(before, after)
        # Tables such as the vocabulary may grow; their entries are compared below.
        if change.kind is not griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE
    ]
    before, after = (
        json.loads(subprocess.check_output([sys.executable, "-c", TYPED_NAMES], cwd=each))
        for each in (old, new)
    )
    return broken + sorted(set(before) - set(after))


def test_no_name_argument_flag_or_parameter_is_lost(released, root):
    assert lost(released, root) == []


def test_a_loss_of_each_kind_is_noticed(released, tmp_path):
    shutil.copytree(released, tmp_path, dirs_exist_ok=True)
    for name, (old, new) in {
        "sturgeon_core/estimate/condition.py": ("def wilcoxon_p", "def _wilcoxon_p"),
        "sturgeon_core/models/allee.py": ("as_printed", "printed"),
        "sturgeon_core/cli/app.py": ('"--workers"', '"--jobs"'),
        "data/kootenai_projection/study.yaml": ("  female_fraction:", "  quantile:"),
    }.items():
        path = tmp_path / name
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    found = "\n".join(lost(released, tmp_path))
    for name in ("wilcoxon_p", "risk_of_a_blank_year", "--workers", "female_fraction"):
        assert name in found


@pytest.mark.parametrize("study", study_names())
def test_a_released_notebook_still_gives_its_results_and_claims(released, tmp_path, study):
    notebook = released / "notebooks" / f"{study}.ipynb"
    if not notebook.exists():
        pytest.skip("the study is newer than the release")
    execute(notebook, {}, tmp_path / "out.ipynb")
    before, after = record.read(notebook), record.read(tmp_path / "out.ipynb")
    assert before.results.keys() <= after.results.keys()
    kept = {
        name: value
        for name, value in before.results.items()
        if name not in CORRECTED.get(study, "").split()
    }
    assert {name: after.results[name] for name in kept} == {
        name: value and pytest.approx(value, rel=1e-3) for name, value in kept.items()
    }
    if study in MISREAD:
        assert (after.support, after.claims) == ("what_if", {})
    if study == "minimum_viable_population":
        corrected = {"sparsity_method": source(study).parameters["sparsity_method"].value}
        execute(notebook, corrected, tmp_path / "corrected.ipynb")
        after = record.read(tmp_path / "corrected.ipynb")
    elif study == "fraser_assessment":
        # The released notebook cannot take today's defaults: it seeks a higher catch that
        # leaves 10% of the eggs, and they leave that already.
        after = record.read(book_root() / "notebooks" / notebook.name)
    assert before.claims.keys() == after.claims.keys()
    old, new = (claims.scorecard({study: each.claims}).verdict for each in (before, after))
    assert not ((old != "differs") & (new == "differs")).any()
