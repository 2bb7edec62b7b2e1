"""How often the assessment is right in simulated rivers."""

import numpy as np
import pandas as pd

from sturgeon_core.inputs.resources import data_path
from sturgeon_core.report.study import Study
from sturgeon_core.wording import in_words

_NAMES = {
    "abundance": "Abundance",
    "wild_abundance": "Wild abundance",
    "trend": "Trend",
    "natural_mortality": "Natural mortality",
    "recruitment_ratio": "Deaths replaced",
    "forecast_abundance": "Abundance ten years on",
    "forecast_change": "Its change",
    "spawning_potential_ratio": "Spawning potential ratio",
}


def show_validation(study: Study) -> None:
    """Bias and coverage in simulated rivers, as `make validate` measured them."""
    measured = pd.read_csv(data_path("measured", "assessment.csv"))
    sound = measured[measured.group == "sound"]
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
    caption = f"""Simulated rivers that meet the assumptions: {stated} of {rivers} were assessed, and the rest
        withheld or conditional. They are of these kinds: {in_words(sound.design.unique())}."""
    study.rows("validation", rows, "Result | Bias | Root mean square error | Coverage:.0%", caption)
    for group, caption in {
        "broken": "Simulated rivers that break one assumption.",
        "simpler": "Simulated rivers that need a simpler estimator.",
    }.items():
        cells = [
            _design(name, each.set_index("quantity"))
            for name, each in measured[measured.group == group].groupby("design", sort=False)
        ]
        caption += " Each cell gives the bias, and the intervals that held the truth, among those assessed."
        study.rows(
            f"validation_{group}",
            cells,
            "River | Not assessed | Abundance | Trend | Natural mortality | Forecast",
            caption,
        )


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
