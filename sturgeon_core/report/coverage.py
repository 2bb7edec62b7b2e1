"""The interval coverage that `make validate` measured, as the chapters and pages show it."""

import pandas as pd

from sturgeon_core.inputs.resources import data_path

_LOW, _HIGH = 0.92, 0.98
BAND = f"{100 * _LOW:.0f}-{_HIGH:.0%}"
FORMATS = {"Coverage": ".1%", "Bias": "+.1%"}


def read() -> pd.DataFrame:
    """Every interval tested, indexed by study."""
    measured = pd.read_csv(data_path("measured", "coverage.csv"), index_col="study")
    return measured.rename(columns=str.capitalize)


def outside_band(rows: pd.DataFrame) -> pd.DataFrame:
    """The intervals that held the truth too seldom, or too often."""
    return rows[~rows.Coverage.between(_LOW, _HIGH)]
