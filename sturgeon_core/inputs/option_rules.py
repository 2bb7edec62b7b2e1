"""Checks on the `options` table, in which a misread cell would be another option."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.estimate.river_data import season_start
from sturgeon_core.inputs import layout
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.schemas import SCHEMAS
from sturgeon_core.inputs.text import rows, suggestion

MOST_OPTIONS = 200
_SETTINGS = [column.name for column in SCHEMAS["options"] if column.kind != "text"]


def examine(frame: pd.DataFrame, parts: list[Part], reading: Reading) -> None:
    """Record each column that would be passed over, and each row that contradicts itself."""
    for part in parts:
        _cells(part, reading)
    if len(frame) > MOST_OPTIONS:
        reading.problems.append(f"there are {len(frame):,} options; the limit is {MOST_OPTIONS}.")
    if "option" not in frame or reading.problems:
        return
    table = frame.reindex(columns=_SETTINGS).astype(float)
    has = table.notna()
    is_fished = (table[["exploitation", "quota", "quota_kg"]] != 0).all(axis=1)
    faults = {
        "the name is repeated. Give each option its own.": frame.option.str.casefold().duplicated(
            keep=False
        ),
        "give only one of `exploitation`, `quota` and `quota_kg`.": (
            table[["exploitation", "quota", "quota_kg"]] > 0
        ).sum(axis=1)
        > 1,
        "give `recruitment_frequency` or `recruitment_interval`, not both.": has.recruitment_frequency
        & has.recruitment_interval,
        "a `die_off` needs its `die_off_year`.": (table.die_off > 0) & ~has.die_off_year,
        "a `die_off_year` needs a `die_off`, the share of fish that die.": has.die_off_year
        & ~has.die_off,
        "a `catch_release_rate` needs a `hooking_mortality`, the share of those fish that die.": (
            table.catch_release_rate > 0
        )
        & ~has.hooking_mortality,
        "with no harvest, `hooking_mortality` needs a `catch_release_rate`, the share of fish caught "
        "and released each year.": (table.hooking_mortality > 0)
        & ~has.catch_release_rate
        & ~is_fished
        & ~(table[["exploitation", "quota", "quota_kg"]] > 0).any(axis=1),
    }
    for reason, wrong in faults.items():
        reading.remark("fault", frame.index[wrong], reason)


def _cells(part: Part, reading: Reading) -> None:
    header = layout.in_use("options", part.header, reading.options)
    found = {
        m.position: (n, m) for n, m in layout.matches("options", header, reading.options).items()
    }
    for position, text in enumerate(part.header):
        cells = part.body[position].str.strip()
        if position not in found:
            if (
                (header[position] or not text.strip())
                and (cells != "").any()
                and (position or text)
            ):
                reading.problems.append(
                    f"column {text!r} is no setting, so the options would run without it. "
                    f"{suggestion(squeeze(text), _SETTINGS)} Map it with `options_columns`, or pass "
                    "over it with `options_ignore`."
                )
        elif found[position][0] in _SETTINGS:
            reason = f"'none' under {text!r} could mean 0 or no change. Write 0, or leave it blank."
            reading.remark("fault", cells.index[cells.str.casefold() == "none"], reason)
            largest = pd.to_numeric(cells.str.replace(",", "."), errors="coerce").max()
            if found[position][1].factor == 0.01 and 0 < largest < 1:
                reading.problems.append(
                    f"column {text!r} is in percent, but its values are under 1. Write fractions under "
                    "a header without %, or put % in each cell as text."
                )


def against_river(
    options: pd.DataFrame, values: Mapping[str, Any], events: pd.DataFrame | None
) -> Iterator[str]:
    """What contradicts the river file or the tags, once each blank has its value."""
    table = options.reindex(columns=_SETTINGS).astype(float)
    least = table.slot_min_cm.fillna(values.get("slot_min_cm", 0))
    if len(
        wrong := table.index[least >= table.slot_max_cm.fillna(values.get("slot_max_cm", np.inf))]
    ):
        yield (
            f"`options`, {rows(wrong)}: `slot_min_cm` must be below `slot_max_cm`. A blank takes the "
            "river file's; for no upper limit, write 1000."
        )
    if events is not None and "date" in events:
        last = (events.date.max() - pd.DateOffset(months=season_start(events.date) - 1)).year
        if len(wrong := table.index[(table.die_off > 0) & (table.die_off_year < last)]):
            yield (
                f"`options`, {rows(wrong)}: `die_off_year` is before the last tags, of {last}, so the "
                "count already follows it. Give a later year; for a past die-off, set `period_starts`."
            )
