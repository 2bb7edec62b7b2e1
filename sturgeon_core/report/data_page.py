"""Show how each of a user's tables was read."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from sturgeon_core.inputs import account
from sturgeon_core.inputs.tables import Table
from sturgeon_core.report import markup
from sturgeon_core.report.figures import BLUE, GREY, LENGTH, ORANGE, row

LOOK_FOR = "A wrong unit or a change of gear would show in {}."


class Picture(NamedTuple):
    """A figure that is yet to be shown."""

    name: str
    axes: Any
    caption: str


def parts(tables: Mapping[str, Table], level: int) -> Iterator[str | Picture]:
    """Markdown and figures, under a heading of that level for each table."""
    for name, table in tables.items():
        reading, frame = table.reading, table.frame
        unused = markup.in_words(map(repr, account.unused(reading)))
        yield f"{'#' * level} `{name}`"
        yield markup.message(
            f"From {markup.in_words(reading.sources)}: {reading.rows:,} rows, which give "
            f"{len(frame):,} records. Columns not used: {unused}."
        )
        yield markup.table(account.columns(reading))
        fates = account.fates(reading)
        yield markup.table(fates) if len(fates) else "No row was left out or doubted."
        told = tuple(fates.Why)
        if notes := [note for note in dict.fromkeys(reading.notes) if not note.endswith(told)]:
            yield "\n".join(f"- {markup.message(note[0].upper() + note[1:])}" for note in notes)
        if name == "tag_events":
            yield markup.table(account.tags_by_year(frame))
        if len(classes := account.length_classes(frame, 40)):
            yield _lengths(name, frame, classes)


def _lengths(name: str, frame: pd.DataFrame, classes: pd.Series) -> Picture:
    """The lengths in all, and through time, where a change of unit or of gear shows."""
    years = frame.date.dt.year if "date" in frame else frame.get("year", pd.Series(dtype=float))
    axes, caption = row(1 + (years.nunique() > 1)), f"The lengths in `{name}`, as they were read."
    axes[0].bar(classes.index, classes, classes.index.step, align="edge", color=BLUE)
    axes[0].set(xlabel=LENGTH, ylabel="Fish")
    if len(axes) > 1:
        sizes = frame.length_cm.groupby(years.to_numpy()).describe()
        axes[1].vlines(sizes.index, sizes["min"], sizes["max"], GREY, linewidth=1)
        axes[1].vlines(sizes.index, sizes["25%"], sizes["75%"], BLUE, linewidth=5)
        axes[1].plot(sizes.index, sizes["50%"], "_", color=ORANGE, markersize=8, markeredgewidth=2)
        axes[1].set(xlabel="Year", ylabel=LENGTH, ylim=0)
        caption += " Right: each year's range, middle half and median."
    return Picture(f"read_{name}", axes, caption)
