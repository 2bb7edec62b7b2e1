"""The gears and zones of a simulated programme, and the records that its crews keep."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from sturgeon_core.models import _checks as checks
from sturgeon_core.models.life_history import bell, logistic

Fish = dict[str, np.ndarray]  # an array for each trait, with an element for each fish


@dataclass(frozen=True)
class SurveyGear:
    """One gear of a simulated survey.

    Args:
        name: As it is written in the `gear` column.
        middle_cm: The length that a logistic gear half selects, or that a bell catches best.
        width_cm: The logistic curve's spread, or the bell's standard deviation.
        shape: `logistic` or `bell`.

    >>> float(SurveyGear("gill net", 60, 15, "bell").selectivity(np.array(60)))
    1.0
    """

    name: str
    middle_cm: float
    width_cm: float
    shape: Literal["logistic", "bell"] = "logistic"

    def __post_init__(self) -> None:
        checks.positive(width_cm=self.width_cm)
        checks.require(
            self.shape in ("logistic", "bell"),
            f"`shape` is {self.shape!r}, but must be 'logistic' or 'bell'.",
        )

    def selectivity(self, length_cm: np.ndarray) -> np.ndarray:
        """The gear's relative catch of each length."""
        curve = bell if self.shape == "bell" else logistic
        return curve(length_cm, self.middle_cm, self.width_cm)


@dataclass(frozen=True)
class Zones:
    """The zones of a simulated river. Fish move once a year, between surveys.

    Args:
        names: As they are written in the `zone` column.
        shares: The share of young fish that start in each zone.
        movement: A row for each zone, with the shares of its fish that are in each a year later.
        moving_from_cm: Shorter fish stay where they are.
    """

    names: tuple[str, ...]
    shares: tuple[float, ...]
    movement: tuple[tuple[float, ...], ...]
    moving_from_cm: float = 0.0

    def __post_init__(self) -> None:
        count = len(self.names)
        rows = [self.shares, *self.movement]
        checks.require(
            len(self.movement) == count and all(len(row) == count for row in rows),
            f"There are {count} zones, so give {count} `shares` and {count} by {count} `movement`.",
        )
        checks.fractions(shares=self.shares, movement=self.movement)
        for row in rows:
            checks.require(np.isclose(sum(row), 1), f"The shares {row} must add up to 1.")

    def settle(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """The zones of `count` young fish, as positions in `names`."""
        return rng.choice(len(self.names), count, p=self.shares)

    def move(self, zone: np.ndarray, length_cm: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Each fish's zone a year later."""
        moved = draw_columns(np.array(self.movement)[zone], rng)
        return np.where(length_cm < self.moving_from_cm, zone, moved)


def draw_columns(weights: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One column for each row, drawn in proportion to the row's weights."""
    cumulative = weights.cumsum(axis=1)
    threshold = rng.random(len(weights)) * cumulative[:, -1]
    return (cumulative < threshold[:, None]).sum(axis=1)


class Logbook:
    """Hands out tags, and keeps a row for each time that a fish is seen."""

    def __init__(self, last_tag: int, zones: Zones | None) -> None:
        self._last_tag = last_tag
        self._zones = zones
        self._captures: list[pd.DataFrame] = []
        self._other_events: list[pd.DataFrame] = []

    def tag(self, fish: Fish, handled: np.ndarray) -> None:
        """Tag those of the `handled` fish that carry no tag."""
        untagged = handled[fish["tag"][handled] == 0]
        fish["tag"][untagged] = self._last_tag + 1 + np.arange(len(untagged))
        self._last_tag += len(untagged)

    def add_captures(
        self, year: int, fish: Fish, caught: np.ndarray, gear: np.ndarray | None
    ) -> None:
        """Record the fish that a year's survey caught."""
        rows = self._rows(year, fish, caught)
        if gear is not None:
            rows["gear"] = gear
        self._captures.append(rows.assign(year=year))

    def add_events(
        self, event: str, year: int, fish: Fish, seen: np.ndarray, dates: np.ndarray
    ) -> None:
        """Record fish that were seen outside the survey. Only a `release` is measured."""
        rows = self._rows(year, fish, seen).assign(date=dates, event=event)
        if event != "release":
            rows["length_cm"] = np.nan
        self._other_events.append(rows)

    def table(self, measuring_cm: float, last_year: int, rng: np.random.Generator) -> pd.DataFrame:
        """The records as a biologist would hold them at the end of `last_year`, with true ages."""
        if not self._captures and not self._other_events:
            return pd.DataFrame()
        tables = []
        if self._captures:
            captures = _measured(self._captures, measuring_cm, rng)
            day = rng.integers(1, 31, len(captures))
            days = pd.DataFrame({"year": captures.year, "month": 6, "day": day})
            tables.append(captures.assign(date=pd.to_datetime(days)))
        if self._other_events:
            events = _measured(self._other_events, measuring_cm, rng)
            tables.append(events[events.date.dt.year <= last_year])
        rows = pd.concat(tables, ignore_index=True)
        if self._other_events:
            rows["event"] = rows.event.fillna("capture")
            rows = rows.sort_values("date", kind="stable", ignore_index=True)
        rows["tag"] = rows.tag.map("SIM{:05}".format)
        rows["origin"] = np.where(rows.stocked, "hatchery", "wild")
        optional = [name for name in ("gear", "zone", "event") if name in rows]
        return rows[["tag", "date", "length_cm", "origin", "age", *optional]].copy()

    def _rows(self, year: int, fish: Fish, seen: np.ndarray) -> pd.DataFrame:
        rows = pd.DataFrame({name: fish[name][seen] for name in ("tag", "length_cm", "stocked")})
        rows["age"] = year - fish["born"][seen]
        if self._zones:
            rows["zone"] = np.array(self._zones.names)[fish["zone"][seen]]
        return rows


def _measured(
    tables: list[pd.DataFrame], measuring_cm: float, rng: np.random.Generator
) -> pd.DataFrame:
    rows = pd.concat(tables, ignore_index=True)
    error_cm = rng.normal(0, measuring_cm, len(rows))
    return rows.assign(length_cm=(rows.length_cm + error_cm).clip(lower=1).round(1))
