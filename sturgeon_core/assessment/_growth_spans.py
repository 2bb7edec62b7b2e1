"""The fish that were measured twice, by the periods of growth that they lived through between."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sturgeon_core.assessment._captures import RELEASE, are
from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.assessment._tallies import measured_twice
from sturgeon_core.models._checks import Floats

AT_RELEASE = -1


@dataclass(frozen=True)
class GrowthSpans:
    """`fish` by span, sex, first length and second length. A span has the period of each year.

    That of a fish first measured at a hatchery starts with `AT_RELEASE`.
    """

    spans: tuple[tuple[int, ...], ...]
    fish: Floats

    @classmethod
    def in_one_period(cls, by_years_at_large: Floats) -> "GrowthSpans":
        """From fish by years at large, sex and the two lengths."""
        spans = tuple((0,) * (lag + 1) for lag in range(len(by_years_at_large)))
        return cls(spans, by_years_at_large)

    @classmethod
    def of_captures(
        cls,
        captures: pd.DataFrame,
        period_by_year: pd.Series,
        classes: LengthClasses,
        sex_shares: Floats,
    ) -> "GrowthSpans":
        """From the rows of `yearly_captures`, each with its share of each sex."""
        before, after = measured_twice(captures)
        year = captures.year.to_numpy()
        ends = np.c_[are(captures, RELEASE)[before], year[before], year[after]]
        intervals, interval = np.unique(ends, axis=0, return_inverse=True)
        by_interval = []
        for is_release, start, end in intervals:
            periods = tuple(period_by_year.loc[start : end - 1])
            by_interval.append((AT_RELEASE, *periods) if is_release else periods)
        spans = tuple(sorted(set(by_interval)))
        span = np.array([spans.index(periods) for periods in by_interval], int)[interval.ravel()]
        size = classes.of(captures.length_cm)
        fish = np.zeros((len(spans), len(sex_shares), classes.count, classes.count))
        for sex, shares in enumerate(sex_shares):
            np.add.at(fish[:, sex], (span, size[before], size[after]), shares[before])
        return cls(spans, fish)

    @cached_property
    def years_at_large(self) -> np.ndarray:
        """Of each span."""
        return np.array([len(span) - span.count(AT_RELEASE) for span in self.spans])

    @cached_property
    def cells(self) -> tuple[np.ndarray, ...]:
        """Where there are any fish."""
        return np.nonzero(self.fish)
