"""Tables whose headings on the page differ from their saved column names."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sturgeon_core.report.study import Study

_LABELS = {"Eggs left": "Spawning output"}


def show_rows(
    study: Study, name: str, rows: Any, headers: str, caption: str, labels: Mapping[str, str]
) -> None:
    """As `Study.rows`, but `labels` rewords the headers and cells that are shown."""
    labels = _LABELS | dict(labels)
    formats = dict(each.partition(":")[::2] for each in headers.split(" | "))
    saved = pd.DataFrame(rows).set_axis(list(formats), axis=1)
    shown = saved.rename(columns=labels).map(lambda cell: labels.get(cell, cell))
    study.table(name, shown, caption, {labels.get(n, n): spec for n, spec in formats.items()})
    study.keep(name, saved)
