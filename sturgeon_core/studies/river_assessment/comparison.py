"""Each kind of data beside what the fitted model expects of it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.estimate import river_residuals
from sturgeon_core.estimate.river_fit import RiverFit
from sturgeon_core.estimate.river_residuals import pearson
from sturgeon_core.models._checks import Floats
from sturgeon_core.studies.findings import Finding
from sturgeon_core.studies.river_assessment.model import Fitted

_POOLED = 2  # length classes to a residual


@dataclass(frozen=True)
class Comparison(Finding):
    """Tables of `seen` and `expected`, and two of Pearson's residuals.

    `lengths` has the untagged fish of each half of the survey. `gains` is by length at release.
    `others` has the ages, the catch and each series, where there are any.
    """

    lengths: dict[str, pd.DataFrame]
    lags: pd.DataFrame
    gains: pd.DataFrame
    selectivity: pd.Series
    others: dict[str, pd.DataFrame]
    by_length: pd.DataFrame
    by_cohort: pd.DataFrame
    dispersions: dict[str, float]

    @property
    def half_selected_cm(self) -> float:
        """The length at which selectivity first reaches half of its maximum."""
        rising = self.selectivity.iloc[: np.argmax(self.selectivity >= 0.5) + 1]
        return float(np.interp(0.5, rising, rising.index))

    @property
    def large_residuals(self) -> float:
        """The share of the residuals that lie beyond ±2."""
        sizes = np.abs(np.r_[self.by_length.to_numpy().ravel(), self.by_cohort.to_numpy().ravel()])
        return float(np.sum(sizes > 2) / max(np.isfinite(sizes).sum(), 1))


def compare(fitted: Fitted) -> Comparison | None:
    """Nothing is refitted here."""
    if (fit := fitted.fit) is None:
        return None
    river, data = fit.river, fit.data
    years, lengths, sampled = data.years, data.classes.centres, np.flatnonzero(data.tags.is_sampled)
    first = data.tags.first.sum(axis=1), river.first.sum(axis=1)
    halves = {
        f"{years[half[0]]}-{years[half[-1]]}": _table(
            lengths, *(each[half].sum(axis=0) for each in first)
        )
        for half in np.array_split(sampled, 2)
    }
    cohorts = [each.sum(axis=2) for each in river_residuals.returns(river)]
    lags = np.arange(1, len(years))
    starts = np.arange(0, len(lengths), _POOLED)
    return Comparison(
        halves,
        _table(lags, *([np.trace(each, lag) for lag in lags] for each in cohorts)),
        _gains(fit),
        pd.Series(river.selectivity / river.selectivity.max(), lengths),
        _others(fit),
        pd.DataFrame(
            pearson(*(np.add.reduceat(each, starts, axis=1) for each in first)),
            years,
            (starts + _POOLED / 2) * data.classes.width_cm,
        ),
        pd.DataFrame(pearson(*cohorts), years, years),
        {name: 1 / fit.weights[name] for name in ("untagged", "recaptures", "growth")},
    )


def _table(index: np.ndarray, seen: Floats | list, expected: Floats | list) -> pd.DataFrame:
    return pd.DataFrame({"seen": seen, "expected": expected}, index)


def _gains(fit: RiverFit) -> pd.DataFrame:
    """The mean gain a year of the fish released in each class, where there were five or more."""
    seen, expected = river_residuals.second_lengths(fit.river)
    lag, before, after = np.indices(seen.shape)
    years, enough = np.sum(seen * (lag + 1), axis=(0, 2)), seen.sum(axis=(0, 2)) >= 5
    gains = (
        np.sum(each * (after - before), axis=(0, 2))[enough] / years[enough]
        for each in (seen, expected)
    )
    return fit.data.classes.width_cm * _table(fit.data.classes.centres[enough], *gains)


def _others(fit: RiverFit) -> dict[str, pd.DataFrame]:
    river, data, found = fit.river, fit.data, {}
    if (ages := data.ages) is not None:
        found["ages"] = _table(
            ages.age.to_numpy(), ages.mean_cm.to_numpy(), river.length_at_age[ages.age - 1]
        )
    if (counted := data.harvest.is_counted).any():
        catch = (data.harvest.number if data.harvest.number.any() else data.harvest.kg)[counted]
        found["harvest"] = _table(data.years[counted], catch, catch / np.exp(river.catch_errors))
    for name, series in data.series.items():
        expected = series.value / np.exp(river.series_errors(name)[0])
        found[name] = _table(series.year, series.value, expected).sort_index()
    return found
