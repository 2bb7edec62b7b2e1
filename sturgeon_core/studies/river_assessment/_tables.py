"""The yearly tables that a run gives, by the names under which they are saved."""

import pandas as pd

from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.model import Fitted
from sturgeon_core.studies.river_assessment.records import Records


def of_status(records: Records, fitted: Fitted, checked: Checked) -> dict[str, pd.DataFrame]:
    """Those that the checks allow. Where the trend is withheld, only the last year is given."""
    status = fitted.status
    if status is None or checked.failed:
        return {}
    tables = {
        "abundance_by_year": status.by_year,
        "entries_by_year": status.entries,
        "recruits_by_year": status.recruits,
        "size_structure": status.sizes,
        "abundance_by_year_and_size": status.numbers,
    }
    if status.by_zone is not None:
        tables["abundance_by_zone"] = status.by_zone
    if not records.wild_is_known:
        tables = {name: _without_wild(table) for name, table in tables.items()}
    if checked.against("trend"):
        del tables["entries_by_year"], tables["recruits_by_year"]
        tables = {name: table[table.year == table.year.max()] for name, table in tables.items()}
    if status.present is not None:
        tables["present_by_year"] = status.present
    return tables


def _without_wild(table: pd.DataFrame) -> pd.DataFrame:
    if "origin" in table:
        return table[table.origin == "all"]
    return table.drop(columns="wild", errors="ignore")
