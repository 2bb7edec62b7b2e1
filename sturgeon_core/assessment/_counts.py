"""The captures, counted in each of the ways that a model may need. Each count is made once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from sturgeon_core.assessment._captures import CAPTURE, RELEASE, are, codes
from sturgeon_core.assessment._fates import Fates, Records
from sturgeon_core.assessment._growth_spans import GrowthSpans
from sturgeon_core.assessment._histories import Histories
from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.assessment._tallies import (
    StateTallies,
    TagTallies,
    filled_like_peers,
    shares_by_origin,
    tally,
)
from sturgeon_core.errors import InputError
from sturgeon_core.models._checks import Floats

_Method = TypeVar("_Method", bound=Callable)


def _once(method: _Method) -> _Method:
    @wraps(method)
    def remembering(self: "Counts", *arguments: Any) -> Any:
        key = (method.__name__, *arguments)
        if key not in self.made:
            self.made[key] = method(self, *arguments)
        return self.made[key]

    return cast(_Method, remembering)


@dataclass(frozen=True, eq=False)
class Counts:
    """`tags` are the pooled tallies of the `captures`, and serve alone for the simplest models."""

    years: np.ndarray
    classes: LengthClasses
    tags: TagTallies
    captures: pd.DataFrame | None
    gears: tuple[str, ...]
    zones: tuple[str, ...]
    made: dict[tuple, Any] = field(default_factory=dict, repr=False)

    @property
    def rows(self) -> pd.DataFrame:
        """The captures, for a count that cannot do without them."""
        if self.captures is None:
            raise InputError("These records have no `captures`, so no fish can be followed.")
        return self.captures

    @property
    def _by_origin(self) -> bool:
        return self.tags.first.shape[1] > 1

    @_once
    def _sex_shares(self, by_sex: bool) -> Floats:
        """By sex and row."""
        if not by_sex:
            return np.ones((1, len(self.rows)))
        if self.captures is None or not self.captures.get("female", pd.Series()).count():
            raise InputError(
                "No capture has a `sex`, so the sexes cannot be kept apart. Pool them, or infer them."
            )
        # Males come more often, so they are commoner among recaptures than among new fish.
        is_recapture = (self.rows.earlier > 0).to_numpy()
        female = filled_like_peers(self.rows, "female", self.classes, is_recapture)
        return np.array([female, 1 - female])

    def _tally(self, weight: Floats) -> TagTallies:
        return tally(self.rows, self.years, self.classes, self._by_origin, weight)

    @_once
    def catch(self, by_sex: bool) -> StateTallies:
        """The fish that each survey caught, tagged and killed."""
        if not (by_sex or self.zones):
            return StateTallies([[self.tags]])
        sexes = self._sex_shares(by_sex)
        zone = codes(self.rows, "zone", self.zones)
        places = range(max(len(self.zones), 1))
        return StateTallies([[self._tally(sex * (zone == z)) for z in places] for sex in sexes])

    @_once
    def _records(self, new_fish_apart: bool) -> Records:
        return Records(self.rows, self.years, self.classes, self.zones, new_fish_apart)

    @_once
    def fates(self, by_sex: bool, new_fish_apart: bool) -> Fates:
        """What next became of the tagged fish."""
        has_other_events = self.captures is not None and not are(self.rows, CAPTURE).all()
        if not (by_sex or new_fish_apart or self.zones or has_other_events):
            return Fates.of_tallies(self.tags)
        sexes = self._sex_shares(by_sex)
        origins = shares_by_origin(self.rows, self.classes, self._by_origin)
        return Fates.of_records(self._records(new_fish_apart), sexes, origins)

    @_once
    def histories(self, by_sex: bool, new_fish_apart: bool) -> Histories:
        """The same, fish by fish."""
        origin = shares_by_origin(self.rows, self.classes, self._by_origin).argmax(axis=0)
        female = self.rows.female.to_numpy() if by_sex else np.full(len(self.rows), np.nan)
        return Histories(self._records(new_fish_apart), origin, female)

    @_once
    def growth(self, by_sex: bool, periods: tuple[int, ...]) -> GrowthSpans:
        """The fish that were measured twice. `periods` has each year's period of growth."""
        if any(periods) or self.events(RELEASE).any():
            by_year = pd.Series(periods, self.years)
            return GrowthSpans.of_captures(
                self.rows, by_year, self.classes, self._sex_shares(by_sex)
            )
        sexes = [self._tally(sex) for sex in self._sex_shares(by_sex)] if by_sex else [self.tags]
        return GrowthSpans.in_one_period(np.stack([sex.grown for sex in sexes], axis=1))

    def _by_gear(self, rows: pd.DataFrame) -> Floats:
        shape = (len(self.years), max(len(self.gears), 1), max(len(self.zones), 1))
        fish = np.zeros((*shape, self.classes.count))
        strata = (codes(rows, "gear", self.gears), codes(rows, "zone", self.zones))
        np.add.at(fish, (rows.year - self.years[0], *strata, self.classes.of(rows.length_cm)), 1)
        return fish

    @cached_property
    def caught(self) -> Floats:
        """All captures, by year, gear and zone."""
        if not (self.gears or self.zones):
            return self.tags.caught[:, None, None]
        return self._by_gear(self.rows[are(self.rows, CAPTURE)]).sum(axis=-1)

    @cached_property
    def measured_by_gear(self) -> Floats:
        """The measured ones, by year, gear, zone and length."""
        return self._by_gear(self.rows[are(self.rows, CAPTURE) & self.rows.is_measured])

    @_once
    def events(self, event: str) -> Floats:
        """The records of one kind, by year and zone."""
        if self.captures is None:
            return np.zeros((len(self.years), 1))
        return self._by_gear(self.rows[are(self.rows, event)]).sum(axis=(1, 3))
