"""Acoustic and radio telemetry, which must not pass for a PIT antenna.

An antenna can read any tagged fish, so a fish that it never reads may be dead. A receiver hears
only the few that carry a transmitter, and says nothing of the rest.
"""

import re
from enum import IntEnum

import numpy as np
import pandas as pd

from sturgeon_core.inputs import _events, _unused, tag_codes
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Reading

_TRANSMITTER = r"(?i)[AR]\d{2,3}[-_ ]\d{4}[-_ ]\d{1,6}"  # as A69-1601-12345
_PIT = r"\b(pit|rfid|hdx|fdx|biomark)"
_SURELY_TELEMETRY = r"acoustic|hydrophone|sonic|vemco|innovasea|\bradio(\b|t)|\bvr ?\d"
_LIKELY_TELEMETRY = r"telemetry|receiver|transmitter|tracking"

_FEWEST_UNDETECTED = 30  # fish that were surely alive
_FEWEST_DETECTED = 10  # fish
_MOST_CARRIERS = 0.25  # of the fish that were surely alive, beyond chance
_MOST_CARRIERS_IN_A_ZONE = 0.5
_LEAST_HEARD_AGAIN = 0.3  # of the fish detected in the year before
_CONTRAST = 40  # of that share with the share of long-missed fish that turn up


class _Says(IntEnum):
    """What some words say of a detector. Where a row's words differ, the highest holds."""

    NOTHING = 0
    LIKELY_TELEMETRY = 1
    ANTENNA = 2
    TELEMETRY = 3


def is_named_in(name: str) -> bool:
    """Whether the name of a file or sheet speaks of telemetry.

    >>> is_named_in("VR2W_2019.csv"), is_named_in("PIT receivers")
    (True, False)
    """
    return _says(name) in (_Says.TELEMETRY, _Says.LIKELY_TELEMETRY)


def set_aside(
    others: pd.DataFrame,
    captures: pd.DataFrame,
    as_typed: pd.DataFrame,
    parts: list[Part],
    reading: Reading,
) -> pd.DataFrame:
    """The rows that are no captures, without those of telemetry. `as_typed` has all their cells."""
    is_detection = others.event == "detection"
    cells = as_typed.loc[others.index]
    by_cells = _said_by_cells(cells, reading)
    said = by_cells.where(by_cells != _Says.NOTHING, _said_by_names(others.index, parts))
    by_words = [_Says.TELEMETRY, _Says.LIKELY_TELEMETRY]

    is_named = is_detection & said.isin(by_words)
    is_named |= (others.event == "dead") & by_cells.isin(by_words)  # found by its transmitter
    is_unnamed = is_detection & (said == _Says.NOTHING)
    has_code = is_unnamed & _has_transmitter_code(cells)
    is_shown = is_unnamed & ~has_code
    handled = pd.concat([captures, others[others.event == "release"]], join="inner")
    shown_by = _shown_by_the_records(others[is_shown], handled)
    if not shown_by:
        is_shown[:] = False

    for is_telemetry, evidence in (
        (is_named, "by their event, gear or file name"),
        (has_code, "by their transmitter codes"),
        (is_shown, shown_by),
    ):
        reason = (
            f"acoustic or radio telemetry, {evidence}. Only some fish carry a transmitter, so no "
            "study uses these rows. If they are from an antenna that reads any PIT tag, write "
            "their event as `PIT antenna`; `tag_events_recode` can do that."
        )
        reading.remark("set aside", others.index[is_telemetry], reason)
    return others[~(is_named | has_code | is_shown)]


def _says(text: str) -> _Says:
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    is_pit = re.search(_PIT, words)
    if re.search(_SURELY_TELEMETRY, words):
        return _Says.NOTHING if is_pit else _Says.TELEMETRY
    if is_pit or "antenna" in words:
        return _Says.ANTENNA
    return _Says.LIKELY_TELEMETRY if re.search(_LIKELY_TELEMETRY, words) else _Says.NOTHING


def _said_by_cells(cells: pd.DataFrame, reading: Reading) -> pd.Series:
    """What each row's event and gear say."""
    columns = ["event"] if "event" in cells else []
    for column, header in _unused.columns(cells).items():
        if header in reading.headers_of("event") or _events.heads_gears(header, reading):
            columns.append(column)
    said = pd.Series(int(_Says.NOTHING), cells.index)
    for column in columns:
        by_cell = {cell: int(_says(cell)) for cell in cells[column].unique()}
        said = np.maximum(said, cells[column].map(by_cell))
    return said


def _said_by_names(rows: pd.Index, parts: list[Part]) -> pd.Series:
    """What each row's sheet says, or else its file."""
    said = pd.Series(int(_Says.NOTHING), rows)
    for part in parts:
        for name in part.name.split(" ["):
            # `pit_tags.csv` and `tracking.csv` may hold anything that is known of the fish.
            if re.search("(?i)antenna", name) or is_named_in(re.sub("(?i)tracking", "", name)):
                said[rows.isin(part.body.index)] = int(_says(name))
    return said


def _has_transmitter_code(cells: pd.DataFrame) -> pd.Series:
    has_code = pd.Series(False, cells.index)
    for column in [*tag_codes.code_columns(cells), *_unused.columns(cells)]:
        codes = filter(re.compile(_TRANSMITTER).fullmatch, cells[column].unique())
        has_code |= cells[column].isin(list(codes))
    return has_code


def _shown_by_the_records(detections: pd.DataFrame, handled: pd.DataFrame) -> str:
    """Why the detections look like those of transmitters; "" if they do not.

    They fall on a few fish, year after year, and other fish that were surely alive hardly ever
    turn up. A poor antenna also reads few fish, but each year it reads new ones.
    """
    detections = detections.dropna(subset="date")
    handled = handled.dropna(subset="date")
    years = np.unique(detections.date.dt.year)
    if len(years) < 2 or detections.tag.nunique() < _FEWEST_DETECTED:
        return ""
    by_fish = handled.date.dt.year.groupby(handled.tag.to_numpy()).agg(["min", "max"])
    fish = by_fish.index
    is_detected = _by_fish_and_year(detections, fish, years)
    is_alive = (by_fish[["min"]].to_numpy() < years) & (years < by_fish[["max"]].to_numpy())

    is_witness = is_alive.any(axis=1)
    is_carrier = is_detected.sum(axis=1) > 0
    undetected = (is_witness & ~is_carrier).sum()
    if undetected < _FEWEST_UNDETECTED:
        return ""
    share = is_carrier[is_witness].mean()
    share_se = np.sqrt(share * (1 - share) / is_witness.sum())
    if share + 2 * share_se > _MOST_CARRIERS:
        return ""
    if "zone" in handled and _fill_a_zone(pd.Series(is_carrier, fish)[is_witness], handled):
        return ""

    detected_next_year = is_detected[:, 1:][is_detected[:, :-1]]
    # A fish may be given a transmitter whenever it is handled, so those years prove nothing.
    is_handled = _by_fish_and_year(handled, fish, years)
    is_missed = is_alive & ~is_handled & (is_detected.cumsum(axis=1) == 0)
    is_long_missed = is_missed[:, :-1] & is_alive[:, 1:] & ~is_handled[:, 1:]
    turns_up = is_detected[:, 1:][is_long_missed]
    if len(turns_up) < _FEWEST_UNDETECTED or not len(detected_next_year):
        return ""
    if detected_next_year.mean() < max(_LEAST_HEARD_AGAIN, _CONTRAST * turns_up.mean()):
        return ""
    return (
        f"it seems: they fall on the same {is_carrier.sum():,} fish year after year, and never on "
        f"{undetected:,} of the {is_witness.sum():,} that were handled before and caught again later"
    )


def _by_fish_and_year(rows: pd.DataFrame, fish: pd.Index, years: np.ndarray) -> np.ndarray:
    """Whether each fish has one of these rows in each year."""
    row_fish = fish.get_indexer(rows.tag.to_numpy())
    row_year = pd.Index(years).get_indexer(rows.date.dt.year)
    is_inside = (row_fish >= 0) & (row_year >= 0)
    has_row = np.zeros((len(fish), len(years)), bool)
    has_row[row_fish[is_inside], row_year[is_inside]] = True
    return has_row


def _fill_a_zone(is_detected: pd.Series, handled: pd.DataFrame) -> bool:
    """Whether most fish of some zone are detected, as by an antenna among fish that stay put."""
    home = handled.zone.groupby(handled.tag.to_numpy()).last()
    by_zone = is_detected.groupby(home[is_detected.index]).agg(["mean", "sum"])
    is_filled = (by_zone["mean"] > _MOST_CARRIERS_IN_A_ZONE) & (by_zone["sum"] >= _FEWEST_DETECTED)
    return bool(is_filled.any())
