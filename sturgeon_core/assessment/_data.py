"""All of a river's records, laid on the same years and length classes."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.assessment._histories import Histories
from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.assessment._tallies import StateTallies, TagTallies, filled_like_peers, tally
from sturgeon_core.errors import InputError
from sturgeon_core.models._checks import Floats

OLDEST_READ = 30  # fin rays understate greater ages
_ROUGH_SURVIVAL = 0.9
_LEAST_SEXED = 0.5  # the share of fish that must be sexed, for the rest to be shared out
_FEWEST_OF_A_SEX = 20  # fish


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
    `parts` and `fixed` are what the river's file says of the model, and are `fit`'s defaults.
    `notes` say what was left out, filled in or assumed as the tables were read.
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

    def __post_init__(self) -> None:
        if not self.typical_cm:
            fish_below = (self.tags.first - self.tags.unmeasured).sum(axis=(0, 1)).cumsum()
            upper_cm = self.classes.centres + self.classes.width_cm / 2
            typical_cm = np.interp([0.1, 0.5, 0.99], fish_below / fish_below[-1], upper_cm)
            object.__setattr__(self, "typical_cm", tuple(typical_cm))

    def __repr__(self) -> str:
        notes = "; read its notes" if self.notes else ""
        return (
            f"RiverData({self.years[0]}-{self.years[-1]}: {self.tags.caught.sum():,.0f} captures, "
            f"of which {self.tags.returns.sum():,.0f} are recaptures{notes})"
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

    def tallies(self, by_sex: bool) -> StateTallies:
        """The captures on the model's axes."""
        return self._tallies_by_sex if by_sex else self._pooled_tallies

    @cached_property
    def _pooled_tallies(self) -> StateTallies:
        return StateTallies([self.tags])

    @cached_property
    def _tallies_by_sex(self) -> StateTallies:
        if self.captures is None or not self.captures.get("female", pd.Series()).count():
            raise InputError(
                "No capture has a `sex`, so the sexes cannot be kept apart. Pool them, or infer them."
            )
        # Males come more often, so they are commoner among recaptures than among new fish.
        is_recapture = (self.captures.earlier > 0).to_numpy()
        female = filled_like_peers(self.captures, "female", self.classes, is_recapture)
        sexes = [
            tally(self.captures, self.years, self.classes, self.origins > 1, weight)
            for weight in (female, 1 - female)
        ]
        return StateTallies(sexes)

    def histories(self, by_sex: bool) -> Histories:
        """The captures, fish by fish."""
        if self.captures is None:
            raise InputError("These records have no `captures`, so no fish can be followed.")
        if by_sex not in self._histories:
            self._histories[by_sex] = Histories(
                self.captures, self.years, self.classes, self.origins, by_sex
            )
        return self._histories[by_sex]

    @cached_property
    def _histories(self) -> dict[bool, Histories]:
        return {}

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
        earlier = self.with_captures(self.captures[self.captures.year <= last_year])
        return replace(earlier, series=series)
