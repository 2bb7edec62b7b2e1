"""Checks on the `options` table, in which a misread cell would be another option."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.inputs import layout
from sturgeon_core.inputs.cells import tidy
from sturgeon_core.inputs.headers import Match, squeeze
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.schemas import SCHEMAS
from sturgeon_core.inputs.text import listed, rows, suggestion

MOST_OPTIONS = 200
_SETTINGS = [column.name for column in SCHEMAS["options"] if column.kind != "text"]
_HARVESTS = ["exploitation", "quota", "quota_kg"]
# A blank in these takes another value, so a dash must not pass for one.
_INHERITED = (
    "slot_min_cm",
    "slot_max_cm",
    "exploitation",
    "annual_release",
    "recruitment_frequency",
)
_ONE_NUMBER = (
    "a setting is one number, as 5% or 0.05. Write 0 for a closure, and 1000 for no upper limit."
)


def examine(frame: pd.DataFrame, parts: list[Part], reading: Reading) -> None:
    """Record each column that would be passed over, and each row that contradicts itself."""
    if any("not a number" in text or "out of range" in text for text in reading.problems):
        reading.problems.append(_ONE_NUMBER)
    table = frame.reindex(columns=_SETTINGS).astype(float)
    for part in parts:
        _cells(part, table.index[(table[_HARVESTS[1:]] > 0).any(axis=1)], reading)
    if len(frame) > MOST_OPTIONS:
        reading.problems.append(f"there are {len(frame):,} options; the limit is {MOST_OPTIONS}.")
    if "option" not in frame or reading.problems:
        return

    def refuse(wrong: pd.Series, reason: str) -> None:
        reading.remark("fault", frame.index[wrong], reason)

    has, harvests = table.notna(), (table[_HARVESTS] > 0).sum(axis=1)
    is_closed = has[_HARVESTS].any(axis=1) & (harvests == 0)
    refuse(
        frame.option.str.casefold().duplicated(keep=False),
        "the name is repeated. Give each its own.",
    )
    refuse(harvests > 1, "give only one of `exploitation`, `quota` and `quota_kg`.")
    refuse(
        table.quota.between(0, 1, "neither"),
        "a `quota` is a number of fish. A share is `exploitation`.",
    )
    refuse(
        has.recruitment_frequency & has.recruitment_interval,
        "give `recruitment_frequency` or `recruitment_interval`, not both.",
    )
    refuse((table.die_off > 0) & ~has.die_off_year, "a `die_off` needs its `die_off_year`.")
    refuse(
        has.die_off_year & ~has.die_off, "a `die_off_year` needs a `die_off`, the share that die."
    )
    refuse(
        (table.catch_release_rate > 0) & ~has.hooking_mortality,
        "a `catch_release_rate` needs a `hooking_mortality`, the share of those fish that die.",
    )
    refuse(
        (table.hooking_mortality > 0) & ~has.catch_release_rate & is_closed,
        "with no harvest, `hooking_mortality` needs a `catch_release_rate`, the share of fish caught "
        "and released each year.",
    )
    reading.remark(
        "read", frame.index[~has.any(axis=1)], "nothing is set, so this is the river file's plan."
    )


def _cells(part: Part, with_quota: pd.Index, reading: Reading) -> None:
    header = layout.in_use("options", part.header, reading.options)
    found = {
        each.position: (name, each)
        for name, match in layout.matches("options", header, reading.options).items()
        for each in (match, *match.rivals)
    }
    for position, text in enumerate(part.header):
        cells = part.body[position].str.strip()
        is_ignored = (text.strip() and not header[position]) or not (position or text)
        if position in found:
            _column(cells, *found[position], text, with_quota, reading)
        elif (cells != "").any() and not is_ignored:
            remedy = suggestion(squeeze(text), _SETTINGS)
            if "slot" in squeeze(text) and cells.str.contains(r"\d\s*(?:[-–]|to)\s*\d").any():
                remedy = "Split it into `slot_min_cm` and `slot_max_cm`."
            reading.problems.append(
                f"column {text!r} is no setting, so the options would run without it. {remedy} "
                "`options_columns` can map a header, and `options_ignore` pass over one."
            )


def _column(
    cells: pd.Series, name: str, match: Match, text: str, with_quota: pd.Index, reading: Reading
) -> None:
    # R writes NA for a blank.
    is_vague = ~cells.isin(["", "NA"]) & (cells.map(tidy) == "")
    if name == "option":
        reading.remark(
            "fault", cells.index[is_vague], "that name reads as an empty cell. Choose another."
        )
    elif name in _SETTINGS:
        is_vague &= (name in _INHERITED) & ~(
            cells.index.isin(with_quota) & (name == "exploitation")
        )
        wrong = cells[is_vague | cells.str.startswith("#")]
        reason = f"{listed(map(repr, wrong.unique()))} under {text!r} could mean 0 or no change."
        reading.remark("fault", wrong.index, f"{reason} Write 0, or leave it blank.")
        largest = pd.to_numeric(cells.str.replace(",", "."), errors="coerce").max()
        if match.factor == 0.01 and 0 < largest <= 1:
            reading.problems.append(
                f"column {text!r} is in percent, but no value is above 1. Write fractions under a "
                "header without %, or put % in each cell."
            )


def against_river(
    options: pd.DataFrame, values: Mapping[str, Any], events: pd.DataFrame | None
) -> Iterator[str]:
    """What contradicts the river file or the tags, once each blank has its value."""
    table = options.reindex(columns=_SETTINGS).astype(float)
    least = table.slot_min_cm.fillna(values.get("slot_min_cm", 0))
    most = table.slot_max_cm.fillna(values.get("slot_max_cm", np.inf))
    faults = {
        "`slot_min_cm` must be below `slot_max_cm`. A blank takes the river file's; for no upper limit, "
        "write 1000.": least >= most
    }
    if events is not None and "length_cm" in events:
        small, large = events.length_cm.quantile([0.02, 1])
        has_slot = table[["slot_min_cm", "slot_max_cm"]].notna().any(axis=1) & (least < most)
        reason = (
            f"the slot holds next to none of the fish, which are of {small:.0f}-{large:.0f} cm."
        )
        faults[f"{reason} Give its unit in the header, as in `slot_min (in)`."] = has_slot & (
            (most < small) | (least > large)
        )
    if events is not None and "date" in events:
        from sturgeon_core.assessment._captures import season_start  # which needs autograd

        last = (events.date.max() - pd.DateOffset(months=season_start(events.date) - 1)).year
        reason = (
            f"`die_off_year` is before the last tags, of {last}, so the count already follows it."
        )
        faults[f"{reason} Give a later year; for a past die-off, set `period_starts`."] = (
            table.die_off > 0
        ) & (table.die_off_year < last)
    for reason, wrong in faults.items():
        if wrong.any():
            yield f"`options`, {rows(table.index[wrong])}: {reason}"
