"""From a river file to the data of the assessment."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from sturgeon_core.errors import InputError, NotEstimableError
from sturgeon_core.inputs import account
from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.river_file import read_river_file
from sturgeon_core.studies.ledger import Ledger

if TYPE_CHECKING:
    from sturgeon_core.assessment import RiverData


def read_river(path: str | Path | None = None, /, **parameters: object) -> "RiverData":
    """Read a river's tables, check them, and lay them out for `assessment.fit`.

    Args:
        path: A river file. With neither it nor a table, the river is the book's simulated one.
        parameters: Any that a river file takes; they overrule the file's. A table may be a frame.

    Raises `InputError` for bad input, and `NotEstimableError` if the tags cannot feed the model.

    >>> read_river().years[[0, -1]].tolist()
    [2010, 2024]
    """
    from sturgeon_core.studies.river_assessment import records  # which other studies do not need

    notes: list[str] = []
    from_file = {} if path is None else read_river_file(path, notes)
    run = Ledger(resolve("river_assessment", from_file | parameters))
    if run.is_barred:
        raise InputError(account.bars(run.readings))
    gathered = records.gather(run.data, run.parameters, run.field, run.given)
    if gathered.data is None:
        raise NotEstimableError(gathered.why_not)
    run.record(gathered)
    return replace(gathered.data, notes=(*notes, *dict.fromkeys(run.warnings)))
