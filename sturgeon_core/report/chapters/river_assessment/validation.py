"""How often the assessment is right in simulated rivers."""

import numpy as np
import pandas as pd

from sturgeon_core.inputs.resources import data_path
from sturgeon_core.report.study import Study
from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.model import Fitted
from sturgeon_core.studies.river_assessment.simpler import Simpler
from sturgeon_core.wording import in_words

_NAMES = {
    "abundance": "Abundance",
    "wild_abundance": "Wild abundance",
    "trend": "Trend",
    "natural_mortality": "Natural mortality",
    "recruitment_ratio": "Deaths replaced",
    "forecast_abundance": "Ten-year forecast of abundance",
    "forecast_change": "Ten-year forecast of change",
    "spawning_potential_ratio": "Spawning potential ratio",
}


_SCENARIOS = {"failed": "failed recruitment", "fading": "fading recruitment"}
_DESIGNS = {
    "Schnabel's estimator": "one season",
    "Chapman's estimator": "two seasons",
    "the tag census of the other chapters": "no lengths",
}


def _measured(group: str) -> pd.DataFrame:
    measured = pd.read_csv(data_path("measured", "assessment.csv"))
    return measured[measured.group == group]


def show_validation(study: Study, fitted: Fitted, checked: Checked) -> None:
    """The model's bias and coverage as `make validate` measured them, if it gave this run's answer."""
    if not fitted.status or checked.failed:
        return
    sound = _measured("sound")
    sums = sound.assign(total=sound.bias * sound.stated, squares=sound.rmse**2 * sound.stated)
    sums = sums.groupby("quantity", sort=False).sum(numeric_only=True, min_count=1)
    rows = [
        (
            _NAMES[q.Index],
            _error(q.Index, q.total / q.stated),
            _error(q.Index, np.sqrt(q.squares / q.stated))[1:],
            q.true / q.stated,
        )
        for q in sums.itertuples()
    ]
    rivers, stated = sums.loc["abundance", ["rivers", "stated"]].astype(int)
    scenarios = in_words(_SCENARIOS.get(name, name) for name in sound.design.unique())
    study.say(f"""Of {rivers} simulated rivers, {stated} were assessed, and the rest were withheld or given as a
        what-if. The scenarios were: {scenarios}.""")
    caption = """Accuracy in the simulated rivers that were assessed. Points are percentage points, and the
        spawning potential ratio has no interval."""
    study.rows("validation", rows, "Result | Bias | Root mean square error | Coverage:.0%", caption)


def show_broken(study: Study, fitted: Fitted, checked: Checked) -> None:
    """The same, in rivers that break one assumption."""
    if fitted.status and not checked.failed:
        caption = "Simulated rivers that break one assumption."
        _show_designs(study, "validation_broken", _measured("broken"), caption)


def show_sometimes(study: Study, fitted: Fitted, checked: Checked) -> None:
    """The same for spawning runs and refuges, in a run that has one and in the book's example."""
    if not fitted.status or checked.failed:
        return
    if study.is_source or fitted.status.present is not None:
        caption = "Simulated rivers whose fish are only sometimes within reach."
        _show_designs(study, "validation_sometimes", _measured("sometimes"), caption)


def show_programmes(study: Study, fitted: Fitted, checked: Checked) -> None:
    """The same for rivers that need further parts, and how often the right parts were chosen."""
    if not fitted.fit or checked.failed:
        return
    if study.is_source or fitted.fit.current.parts:
        caption = "Simulated rivers that need further parts."
        _show_designs(study, "validation_parts", _measured("parts"), caption)
    chosen = pd.read_csv(data_path("measured", "assessment_parts.csv"))
    needy, simple = (
        chosen[chosen.group == group].sum(numeric_only=True) for group in ("parts", "sound")
    )
    study.say(f"""Of {needy.rivers:.0f} simulated rivers that needed further parts, {needy.found:.0f} got every
        one, and {needy.extra:.0f} got one that they did not need. Of the {simple.rivers:.0f} simple rivers
        above, {simple.extra:.0f} got any part.""")


def show_simpler(study: Study, fallback: Simpler) -> None:
    """The same, for any simpler estimator that this run used; the book's example shows them all."""
    measured, used = _measured("simpler"), [_DESIGNS.get(name) for name in fallback.methods]
    if len(rows := measured[measured.design.isin(used) | study.is_source]):
        caption = "Simulated rivers that need a simpler estimator."
        _show_designs(study, "validation_simpler", rows, caption)


def _show_designs(study: Study, name: str, rows: pd.DataFrame, caption: str) -> None:
    cells = [
        _design(design, each.set_index("quantity"))
        for design, each in rows.groupby("design", sort=False)
    ]
    caption += (
        " Each cell gives the bias among those assessed, then how many intervals held the truth."
    )
    headers = "River | Not assessed | Abundance | Trend | Natural mortality | Forecast"
    study.rows(name, cells, headers, caption)


def _error(quantity: str, size: float) -> str:
    if quantity == "natural_mortality":
        return f"{size:+z.3f}"
    return f"{size:+z.1%}" if "abundance" in quantity else f"{100 * size:+z.1f} points"


def _design(name: str, rows: pd.DataFrame) -> tuple[str, ...]:
    def cell(quantity: str) -> str:
        each = rows.loc[quantity]
        if quantity == "forecast_abundance" and each.group == "simpler":
            return ""
        return (
            f"{_error(quantity, each.bias)}; {each.true:.0f} of {each.stated}"
            if each.stated
            else "–"
        )

    fish = rows.loc["abundance"]
    return (
        name.capitalize(),
        f"{fish.rivers - fish.stated} of {fish.rivers}",
        *map(cell, ("abundance", "trend", "natural_mortality", "forecast_abundance")),
    )
