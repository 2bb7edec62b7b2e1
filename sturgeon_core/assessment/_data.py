"""All of a river's records, laid on the same years and length classes."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.assessment._captures import DEAD, DETECTION, RELEASE, are, in_sequence
from sturgeon_core.assessment._counts import Counts
from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.assessment._tallies import TagTallies, tally
from sturgeon_core.errors import InputError
from sturgeon_core.models._checks import Floats

OLDEST_READ = 30  # fin rays understate greater ages
_ROUGH_SURVIVAL = 0.9
_LEAST_SEXED = 0.5  # the share of fish that must be sexed, for the rest to be shared out
_FEWEST_OF_A_SEX = 20  # fish
TYPICAL = (0.1, 0.5, 0.99)  # the shares of a catch that are shorter than its typical lengths
EVENT_OF_PART = {"releases": RELEASE, "detections": DETECTION, "recoveries": DEAD}


def lengths_by_age(fish: pd.DataFrame) -> pd.DataFrame:
    """`mean_cm` at each `age` from 1 to 30, and the `cv` of that mean.

    Ages are misread, so no number of fish makes a mean surer than 5%.

    >>> lengths_by_age(pd.DataFrame({"age": [3, 3.5], "length_cm": [50, 60]})).mean_cm.tolist()
    [55.0]
    """
    young = fish[(fish.age >= 1) & (fish.age < OLDEST_READ + 1)]
    table = young.length_cm.groupby(young.age.astype(int)).agg(mean_cm="mean", fish="size")
    return table.assign(cv=np.sqrt(0.05**2 + 0.15**2 / table.fish)).reset_index()


@dataclass(frozen=True)
class Series:
    """Observations in proportion to the fish that the survey can catch, each with its `cv`.

    `scale_sd` says how far the log of the proportion may be from 0, and `extra_cv` is a first guess
    at the error beyond `cv`.
    """

    year: np.ndarray
    value: Floats
    cv: Floats
    scale_sd: float
    extra_cv: float


@dataclass(frozen=True)
class Harvest:
    """Each year's catch, in fish and in kg; or the `rate` at which the `slot` was fished.

    Without a slot, the catch has the sizes that the survey catches. Each of the `spells` is a run of
    years with no record, whose one rate is estimated.
    """

    number: Floats
    kg: Floats
    rate: Floats
    slot: Floats | None
    weight_kg: Floats
    spells: tuple[np.ndarray, ...] = ()

    @property
    def gaps(self) -> Floats:
        """A row for each spell, which is 1 in its years."""
        return np.reshape(self.spells, (-1, len(self.rate))).astype(float)

    @property
    def is_counted(self) -> np.ndarray:
        """The years with a catch, from which the rate must be found."""
        return self.number + self.kg > 0

    @property
    def is_fished(self) -> bool:
        """Whether any year may have had a harvest."""
        return bool(self.is_counted.any() or self.rate.any() or self.spells)


@dataclass(frozen=True)
class RiverData:
    """All that the model is fitted to. `releases` has hatchery fish by year, at `release_age`.

    `tag_loss` is a known instantaneous rate. Below `typical_cm` lie a tenth, half and nearly all of
    the fish first caught; these lengths anchor the parameters, and so outlast a change of data.
    `captures` are the rows behind `tags`. Abundance is counted from any `reference_length_cm`.
    `parts`, `parts_on`, `parts_off` and `fixed` are what the river's file says of the model, and
    are `fit`'s defaults.
    `notes` say what was left out, filled in or assumed as the tables were read.

    `gears` has the typical lengths of each gear's catch, and `zones` the zones' names; each is empty
    if they are pooled. `effort` has rows of `year` and `effort`, and any `gear` and `zone`.
    """

    years: np.ndarray
    classes: LengthClasses
    tags: TagTallies
    harvest: Harvest
    ages: pd.DataFrame | None = None
    series: dict[str, Series] = field(default_factory=dict)
    releases: pd.Series | None = None
    release_age: int = 1
    tag_loss: float = 0.0
    period_starts: tuple[int, ...] = ()
    typical_cm: tuple[float, ...] = ()
    captures: pd.DataFrame | None = None
    reference_length_cm: float | None = None
    parts: dict[str, Any] = field(default_factory=dict)
    fixed: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    gears: dict[str, tuple[float, ...]] = field(default_factory=dict)
    zones: tuple[str, ...] = ()
    effort: pd.DataFrame | None = None
    parts_on: tuple[str, ...] = ()
    parts_off: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.typical_cm:
            fish_below = (self.tags.first - self.tags.unmeasured).sum(axis=(0, 1)).cumsum()
            upper_cm = self.classes.centres + self.classes.width_cm / 2
            typical_cm = np.interp(TYPICAL, fish_below / fish_below[-1], upper_cm)
            object.__setattr__(self, "typical_cm", tuple(typical_cm))

    def __repr__(self) -> str:
        notes = "; read its notes" if self.notes else ""
        return (
            f"RiverData({self.years[0]}-{self.years[-1]}: {self.tags.caught.sum():,.0f} captures, "
            f"of which {self.tags.recaptured.sum():,.0f} are recaptures{notes})"
        )

    @property
    def small_cm(self) -> float:
        """A tenth of the fish first caught are shorter."""
        return self.typical_cm[0]

    @property
    def median_cm(self) -> float:
        """Half of them are shorter."""
        return self.typical_cm[1]

    @property
    def large_cm(self) -> float:
        """All but one in a hundred are shorter."""
        return self.typical_cm[2]

    def relative_length(self, length_cm: Floats) -> Floats:
        """0 at the median length and 1 at the large one. It levels off where few fish are caught."""
        return np.clip((length_cm - self.median_cm) / (self.large_cm - self.median_cm), -0.75, 1.25)

    @cached_property
    def by_gear(self) -> list["RiverData"]:
        """The same records, with each gear's own typical lengths."""
        return [replace(self, typical_cm=lengths) for lengths in self.gears.values()] or [self]

    @cached_property
    def survey_years(self) -> np.ndarray:
        """From the first survey on. Hatchery fish may have been tagged and released before it."""
        return self.years[self.tags.is_sampled.argmax() :]

    @cached_property
    def median_class(self) -> Floats:
        """Weights by length class that interpolate to the median length."""
        distance = np.abs(self.classes.centres - self.median_cm) / self.classes.width_cm
        weights = np.maximum(1 - distance, 0)
        return weights / weights.sum()

    @property
    def origins(self) -> int:
        """2 if hatchery fish are kept apart from wild ones, and otherwise 1."""
        return self.tags.first.shape[1]

    @property
    def recruited_origins(self) -> int:
        """The origins whose young must be estimated, for want of a record of releases."""
        return self.origins if self.releases is None else 1

    @property
    def origin_shares(self) -> Floats:
        """Each origin's share of the fish first caught."""
        return self.tags.first.sum(axis=(0, 2)) / self.tags.first.sum()

    @cached_property
    def rough_abundance(self) -> float:
        """A Petersen estimate over all years, from which the search starts."""
        tags = self.tags
        still_alive = np.r_[0, _ROUGH_SURVIVAL ** np.arange(1, len(self.years))]
        at_large = np.convolve(tags.released.sum(axis=(1, 2)), still_alive)[: len(self.years)]
        capture_probability = (tags.returns.sum() + 1) / (at_large[tags.is_sampled].sum() + 1)
        return float(tags.caught[tags.is_sampled].mean() / capture_probability)

    @cached_property
    def earlier_periods(self) -> Floats:
        """A row for each period of mortality but the last, which is 1 in its years."""
        starts = {year for year in self.period_starts if self.years[0] < year < self.years[-1]}
        period = np.searchsorted(sorted(starts), self.years, "right")
        return np.eye(len(starts) + 1)[:-1, period]

    @cached_property
    def is_sexed(self) -> bool:
        """Whether enough fish of both sexes are known for the sexes to be kept apart."""
        if self.captures is None or "female" not in self.captures:
            return False
        female = self.captures.female[self.captures.earlier == 0]
        rarer_sex = min(female.sum(), (1 - female).sum())
        return bool(female.notna().mean() >= _LEAST_SEXED and rarer_sex >= _FEWEST_OF_A_SEX)

    @cached_property
    def counts(self) -> Counts:
        """The captures on the model's axes."""
        return Counts(
            self.years, self.classes, self.tags, self.captures, tuple(self.gears), self.zones
        )

    @property
    def implied_parts(self) -> list[str]:
        """The parts that these tables call for, whatever the model."""
        has = {
            "gears": bool(self.gears),
            "zones": bool(self.zones),
            "effort": self.effort is not None,
        }
        if self.captures is not None:
            has |= {
                part: bool(are(self.captures, event).any()) for part, event in EVENT_OF_PART.items()
            }
        return [part for part, is_there in has.items() if is_there]

    def without(self, parts: Collection[str]) -> "RiverData":
        """With some of the `implied_parts` pooled or left out."""
        data = self
        if "gears" in parts:
            # The efforts of different gears are in different units, and cannot be added.
            is_by_gear = self.effort is not None and "gear" in self.effort
            data = replace(data, gears={}, effort=None if is_by_gear else self.effort)
        if "zones" in parts:
            data = replace(data, zones=())
        if "effort" in parts:
            data = replace(data, effort=None)
        events = [event for part, event in EVENT_OF_PART.items() if part in parts]
        if self.captures is not None and are(self.captures, *events).any():
            data = data.with_captures(in_sequence(self.captures[~are(self.captures, *events)]))
        return data

    def with_captures(self, captures: pd.DataFrame) -> "RiverData":
        """The same records with other captures, on the same years and classes."""
        tags = tally(captures, self.years, self.classes, self.origins > 1)
        return replace(self, tags=tags, captures=captures)

    def until(self, last_year: int) -> "RiverData":
        """The records as they stood at the end of a year."""
        surveys = self.years[self.tags.is_sampled]
        if last_year not in surveys[2:]:
            raise InputError(
                f"The records cannot end in {last_year}. Give a year with a survey, "
                f"from {surveys[2]} to {surveys[-1]}."
            )
        is_kept = self.years <= last_year
        harvest = replace(
            self.harvest,
            number=self.harvest.number[is_kept],
            kg=self.harvest.kg[is_kept],
            rate=self.harvest.rate[is_kept],
            spells=tuple(spell[is_kept] for spell in self.harvest.spells if spell[is_kept].any()),
        )
        releases = None if self.releases is None else self.releases.loc[:last_year]
        shorter = replace(self, years=self.years[is_kept], harvest=harvest, releases=releases)
        return shorter.unobserved_after(last_year)

    def unobserved_after(self, last_year: int) -> "RiverData":
        """The same years, without later surveys and counts. The catches and releases still happen."""
        if self.captures is None:
            raise InputError("These records have no `captures`, so they cannot be cut off.")
        series = {}
        for name, whole in self.series.items():
            is_kept = whole.year <= last_year
            if is_kept.any():
                series[name] = replace(
                    whole,
                    year=whole.year[is_kept],
                    value=whole.value[is_kept],
                    cv=whole.cv[is_kept],
                )
        is_kept = self.captures.year <= last_year
        is_kept |= are(self.captures, RELEASE) & (self.captures.year <= self.years[-1])
        earlier = self.with_captures(self.captures[is_kept])
        return replace(earlier, series=series)
