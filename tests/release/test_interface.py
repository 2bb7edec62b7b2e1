"""Programs written against any release keep working. Run with `make release-test`."""

import json
import re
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
    ("9648824", "fraser_assessment"): (
        "r0 r0_stochastic egg_depletion egg_depletion_low egg_depletion_high allowable_harm"
    ),
    ("9648824", "kootenai_projection"): (
        "equilibrium_spawners fewest_spawners bottleneck_year bottleneck_years"
    ),
    ("9648824", "minimum_viable_population"): (
        "mvp mvp_lower recruitment_intercept recruitment_slope"
    ),
}
# Studies with defaults that did so too. Their released notebooks still set the old values.
MISREAD = {("9648824", "fraser_assessment"), ("9648824", "minimum_viable_population")}
# Studies whose model has been rebuilt since, so that its results are close but not the same.
REBUILT = {("792fcd2", "river_assessment")}
# The results of a rebuilt model that are limits of an interval, or come from random draws.
LIMITS_AND_DRAWS = re.compile(
    r".*_(low|high)|forecast_.*|least_recruitment_frequency|spawning_potential_ratio"
)
# A rebuilt model meets other draws, and these results move by more than 5% from seed to seed.
# Each is held to the range that 792fcd2 itself gives for the example, over seeds 1 to 24.
OVER_SEEDS = {
    "highest_exploitation": (0.003, 0.018),
    "smallest_release": (150, 340),
    "smallest_crowded_release": (160, 360),
    "forecast_change_high": (0.44, 0.56),
}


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


def unchanged(results):
    """What each result must equal, where the method is the same. Last digits may differ."""
    return {
        name: pytest.approx(value, rel=1e-3) if isinstance(value, float) else value
        for name, value in results.items()
    }


def nearly_unchanged(results):
    """What each result of a rebuilt model must equal. Sentences may change, and are left out."""
    expected = {}
    for name, value in results.items():
        if name.endswith("_answer"):
            continue
        if name in OVER_SEEDS:
            least, most = OVER_SEEDS[name]
            expected[name] = pytest.approx((least + most) / 2, abs=(most - least) / 2)
            continue
        is_year = name.endswith(("_year", "_from"))
        if is_year or not isinstance(value, int | float):
            expected[name] = value
            continue
        tolerance = 0.05 if LIMITS_AND_DRAWS.fullmatch(name) else 0.005
        scale = abs(value)
        quantity = name.removesuffix("_low").removesuffix("_high")
        if quantity.endswith(("trend", "change")):
            # These lie about zero, so their scale is the width of their interval.
            scale = results[f"{quantity}_high"] - results[f"{quantity}_low"]
        expected[name] = pytest.approx(value, abs=tolerance * scale)
    return expected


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
def test_a_released_notebook_still_gives_its_results_and_claims(release, released, tmp_path, study):
    notebook = released / "notebooks" / f"{study}.ipynb"
    if not notebook.exists():
        pytest.skip("the study is newer than the release")
    execute(notebook, {}, tmp_path / "out.ipynb")
    before, after = record.read(notebook), record.read(tmp_path / "out.ipynb")
    case = release.commit, study

    assert before.results.keys() <= after.results.keys()
    corrected = CORRECTED.get(case, "").split()
    kept = {name: value for name, value in before.results.items() if name not in corrected}
    expected = nearly_unchanged(kept) if case in REBUILT else unchanged(kept)
    assert {name: after.results[name] for name in expected} == expected
    for sentence in kept.keys() - expected.keys():
        assert after.results[sentence]

    if case in MISREAD:
        assert (after.support, after.claims) == ("what_if", {})
        after = with_corrected_defaults(notebook, tmp_path)
    assert after.support == before.support
    assert before.claims.keys() == after.claims.keys()
    old, new = (claims.scorecard({study: each.claims}).verdict for each in (before, after))
    assert not ((old != "differs") & (new == "differs")).any()


def with_corrected_defaults(notebook, folder):
    """The record of a misread study, at the defaults that its claims are now scored on."""
    study = notebook.stem
    if study == "fraser_assessment":
        # The released notebook cannot take today's defaults: it seeks a higher catch that
        # leaves 10% of the eggs, and they leave that already.
        return record.read(book_root() / "notebooks" / notebook.name)
    corrected = {"sparsity_method": source(study).parameters["sparsity_method"].value}
    execute(notebook, corrected, folder / "corrected.ipynb")
    return record.read(folder / "corrected.ipynb")
