"""What was read from a table, in the forms that `check` and the reports show."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed


def columns(reading: Reading) -> pd.DataFrame:
    """Which header fed which column, and in what unit."""
    feeds = pd.DataFrame(reading.feeds, columns=["Read as", "Header", "Unit", "Empty cells"])
    return feeds.groupby(["Header", "Read as", "Unit"], as_index=False, sort=False).sum()


def unused(reading: Reading) -> list[str]:
    """The headers that fed nothing."""
    return list(dict.fromkeys(reading.unused))


def fates(reading: Reading) -> pd.DataFrame:
    """The rows that were left out, doubted or found faulty, and why."""
    rows = [
        (each.status, len(each.rows), listed(each.rows, 5), each.reason)
        for each in (*reading.having("filtered", "set aside"), *reading.to_check)
    ]
    return pd.DataFrame(rows, columns=["Status", "Count", "Rows", "Why"])


def rows_to_check(readings: Mapping[str, Reading]) -> pd.DataFrame:
    """Every row that needs a look, with its cells as typed."""
    rows = [
        (table, reading.name, label, each.status, each.reason, reading.cells.get(label, ""))
        for table, reading in readings.items()
        for each in reading.to_check
        for label in each.rows
    ]
    return pd.DataFrame(rows, columns=["table", "file", "row", "status", "reason", "cells"])


def bars(readings: Mapping[str, Reading]) -> str:
    """Why these tables can have no verdict; empty if they can."""
    found = (f"In `{name}`, {bar}" for name, reading in readings.items() for bar in reading.bars)
    return " ".join(dict.fromkeys(found))


def tags_by_year(events: pd.DataFrame) -> pd.DataFrame:
    """Captures by year, or histories by occasion. The last four columns add up to the first."""
    if "ch" in events:
        return _by_occasion(events)
    events = events.sort_values("date", kind="stable")
    year, tagged = events.date.dt.year.rename("Year"), events.get("tagged", True)
    seen, again = events.tag.duplicated(), events.assign(year=year).duplicated(["tag", "year"])
    counts = {
        "Captures": True,
        "New tagged fish": ~seen & tagged,
        "Recaptures from earlier years": seen & ~again,
        "Repeats within the year": again,
        "Untagged fish": ~seen & np.logical_not(tagged),
    }
    return pd.DataFrame(counts).groupby(year.to_numpy()).sum().rename_axis("Year").reset_index()


def _by_occasion(histories: pd.DataFrame) -> pd.DataFrame:
    caught = np.frombuffer("".join(histories.ch).encode(), "S1").reshape(len(histories), -1) == b"1"
    fish, times = histories["count"].abs().to_numpy(), histories.attrs.get("times")
    new = np.bincount(caught.argmax(axis=1), fish, caught.shape[1]).astype(int)
    name = "Year" if times and times[0] > 1000 else "Occasion"
    counts = {"Captures": fish @ caught, "New tagged fish": new, "Recaptures": fish @ caught - new}
    return pd.DataFrame({name: times or range(1, len(new) + 1), **counts})


def length_classes(frame: pd.DataFrame, most: int = 20) -> pd.Series:
    """Fish in classes of a round width, by the least length of each; empty without lengths."""
    if "length_cm" not in frame or frame.length_cm.isna().all():
        return pd.Series(dtype=int)
    measured = frame[frame.length_cm.notna()]
    width = next(w for w in (1, 2, 5, 10, 20, 50, 100) if np.ptp(measured.length_cm) < most * w)
    place = (measured.length_cm // width).astype(int)
    fish = np.bincount(place - place.min(), measured.get("count")).astype(int)
    return pd.Series(fish, pd.RangeIndex(place.min() * width, (place.max() + 1) * width, width))


def brief(reading: Reading) -> dict[str, Any]:
    """The account as `results.json` keeps it."""
    return {
        "files": reading.sources,
        "rows": reading.rows,
        "columns": [feed._asdict() for feed in reading.feeds],
        "unused": unused(reading),
        "remarks": fates(reading).rename(columns=str.lower).to_dict("records"),
    }
