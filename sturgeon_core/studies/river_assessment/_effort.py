"""Match a table of effort to the model's years, gears and zones."""

import numpy as np
import pandas as pd

from sturgeon_core.assessment._captures import CAPTURE, are
from sturgeon_core.assessment._strata import Groups
from sturgeon_core.inputs.text import listed
from sturgeon_core.studies.findings import Log

_MOST_MISFILED = 0.05  # of a year's captures
_FEWEST_SURVEYS = 3


def of_the_model(
    table: pd.DataFrame | None, captures: pd.DataFrame, gears: Groups, zones: Groups, log: Log
) -> pd.DataFrame | None:
    """The effort of the model's gears and zones, in the years in which it accounts for their catch."""
    if table is None:
        return None
    if "date" in table:
        table = table.assign(year=table.date.dt.year)
    table = table.filter(["year", "gear", "zone", "effort"]).replace("", np.nan)
    table = table.dropna(axis=1, how="all")
    caught = captures[are(captures, CAPTURE)]
    keys = ["year"]
    if "gear" in table and gears:
        table = _of_gears(table, caught, gears, log)
        if len(set(gears.values())) > 1:
            keys.append("gear")
    elif "gear" in table and table.gear.nunique() > 1:
        log.caution("""`survey_effort` is not used. It has several gears, whose units may differ, and the
            captures have no `gear`. Give them one, or give one effort for each year.""")
        return None
    elif len(set(gears.values())) > 1:
        log.warn("`survey_effort` has no `gear`, so it is taken as that of all the gears together.")
    if "zone" in table and len(set(zones.values())) > 1:
        table = _only(table, table.zone.isin(zones), "zone", "has no captures", log)
        table = table.assign(zone=table.zone.map(zones))
        keys.append("zone")

    total = table.groupby(keys).effort.sum()
    surveys = caught.groupby(keys).size().index
    recorded = total.index[total > 0]
    if len(surveys.intersection(recorded)) < _FEWEST_SURVEYS:
        log.caution(
            "`survey_effort` is not used, since it matches fewer than three of the surveys."
        )
        return None
    impossible = surveys.intersection(total.index[total == 0])
    if len(impossible):
        log.caution(
            f"`survey_effort` is 0 for {_cells(impossible)}, though fish were caught. It is not used."
        )
    lacking = surveys.difference(total.index)
    if len(lacking):
        log.warn(
            f"No effort is used for {_cells(lacking)}, so the tags alone give the catchability."
        )
    idle = recorded.difference(surveys)
    if len(idle):
        log.warn(
            f"`survey_effort` is not used for {_cells(idle)}, for which there are no captures."
        )
    return total.reset_index().astype({"year": int})


def _of_gears(table: pd.DataFrame, caught: pd.DataFrame, gears: Groups, log: Log) -> pd.DataFrame:
    """A gear's effort against a part of its catch would look like a die-off."""
    is_apart = table.gear.isin(set(gears.values()))
    table = _only(table, is_apart, "gear", "has no captures, or is merged with another", log)
    misfiled = caught.is_misfiled.groupby(caught.year).mean()
    years = misfiled.index[misfiled > _MOST_MISFILED].intersection(table.year.unique())
    if len(years):
        log.caution(f"""`survey_effort` is not used for {listed(years)}, when over {_MOST_MISFILED:.0%} of the
            captures have no `gear`, or one that is merged. Give each capture one of the main gears.""")
    return table[~table.year.isin(years)]


def _only(table: pd.DataFrame, is_kept: pd.Series, column: str, why: str, log: Log) -> pd.DataFrame:
    if not is_kept.all():
        labels = listed(map(repr, table[column][~is_kept].fillna("blank").unique()))
        log.warn(f"`survey_effort` is not used for the {column} {labels}, which {why}.")
    return table[is_kept]


def _cells(index: pd.Index) -> str:
    return listed((" ".join(map(str, np.atleast_1d(cell))) for cell in index), 6)
