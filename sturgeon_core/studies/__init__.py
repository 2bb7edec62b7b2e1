"""Each study as steps from checked inputs to frozen findings. Nothing here draws or needs Jupyter."""

import importlib

from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.studies._reading import read_river
from sturgeon_core.studies.ledger import Ledger, Outcome

__all__ = ["Ledger", "Outcome", "read_river", "run"]


def run(name: str, /, **parameters: object) -> Outcome:
    """Run a study as its notebook would, computing only what its results need.

    A table is a path, a data frame or what `read_table` gave. Bad input raises `InputError`.

    >>> outcome = run("kootenai_projection", annual_release=6000)
    >>> round(outcome.results["equilibrium_adults"])
    3155
    """
    ledger = Ledger(resolve(name, parameters))
    return ledger.outcome(importlib.import_module(f"{__name__}.{name}").analyse(ledger))
