"""Each kind of data beside what the fitted model expects of it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.assessment import Fit
from sturgeon_core.assessment._observations import (
    Catches,
    Effort,
    FirstCaptures,
    GrowthIncrements,
    Index,
    MeanLengthAtAge,
    Recaptures,
    counts,
    pearson,
    pool_lengths,
)
from sturgeon_core.assessment._state import total_by
from sturgeon_core.models._checks import Floats
from sturgeon_core.studies.findings import Finding
from sturgeon_core.studies.river_assessment.model import Fitted

_POOLED = 2  # length classes to a residual


@dataclass(frozen=True)
class Comparison(Finding):
    """Tables of `seen` and `expected`, and two of Pearson's residuals.

    `lengths` has the untagged fish of each half of the survey. `gains` is by length at release.
    `others` has the ages, the catch and each series, where there are any. `by_gear` has the
    selectivity of each gear, before and after any change, if there is more than one curve.
    """

    lengths: dict[str, pd.DataFrame]
    lags: pd.DataFrame
    gains: pd.DataFrame
    selectivity: pd.Series
    others: dict[str, pd.DataFrame]
    by_length: pd.DataFrame
    by_cohort: pd.DataFrame
    dispersions: dict[str, float]
    by_gear: pd.DataFrame | None = None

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
    if fitted.fit is None:
        return None
    fit = fitted.fit.current
    population = fit.population
    data = fit.data
    years = data.years
    length_cm = data.classes.centres

    first_seen = total_by(FirstCaptures().observed(population), "year", "length")
    first_expected = total_by(FirstCaptures().expected(population), "year", "length")
    halves = {
        f"{years[half[0]]}-{years[half[-1]]}": _table(
            length_cm, first_seen[half].sum(axis=0), first_expected[half].sum(axis=0)
        )
        for half in np.array_split(np.flatnonzero(data.tags.is_sampled), 2)
    }
    by_length = pearson(pool_lengths(first_seen, _POOLED), pool_lengths(first_expected, _POOLED))
    pooled_cm = (np.arange(by_length.shape[1]) + 0.5) * _POOLED * data.classes.width_cm

    # Recaptures, by year of release and year of recapture.
    returns_seen = Recaptures().observed(population).sum(axis=(1, 3, 4, 5, 6))
    returns_expected = Recaptures().expected(population).sum(axis=(1, 3, 4, 5, 6))
    lags = np.arange(1, len(years))
    seen_by_lag = [np.trace(returns_seen, lag) for lag in lags]
    expected_by_lag = [np.trace(returns_expected, lag) for lag in lags]
    return Comparison(
        lengths=halves,
        lags=_table(lags, seen_by_lag, expected_by_lag),
        gains=_gains(fit),
        selectivity=pd.Series(population.vulnerability, length_cm),
        others=_others(fit),
        by_length=pd.DataFrame(by_length, years, pooled_cm),
        by_cohort=pd.DataFrame(pearson(returns_seen, returns_expected), years, years),
        dispersions={source.name: 1 / fit.weights[source.name] for source in counts(data)},
        by_gear=fit.selectivity if fit.selectivity.shape[1] > 1 else None,
    )


def _table(index: np.ndarray, seen: Floats | list, expected: Floats | list) -> pd.DataFrame:
    return pd.DataFrame({"seen": seen, "expected": expected}, index)


def _gains(fit: Fit) -> pd.DataFrame:
    """The mean gain a year of the fish released in each class, where there were five or more."""
    classes = fit.data.classes
    seen = GrowthIncrements().observed(fit.population).sum(axis=1)
    expected = GrowthIncrements().expected(fit.population).sum(axis=1)
    span, before, after = np.indices(seen.shape)
    years = GrowthIncrements().spans(fit.population).years_at_large[span]
    has_enough = seen.sum(axis=(0, 2)) >= 5
    years_at_large = np.sum(seen * years, axis=(0, 2))[has_enough]

    def gain_cm(fish: Floats) -> Floats:
        classes_gained = np.sum(fish * (after - before), axis=(0, 2))[has_enough]
        return classes.width_cm * classes_gained / years_at_large

    return _table(classes.centres[has_enough], gain_cm(seen), gain_cm(expected))


def _others(fit: Fit) -> dict[str, pd.DataFrame]:
    population = fit.population
    data = fit.data
    tables = {}
    if data.ages is not None:
        ages = MeanLengthAtAge()
        tables[ages.name] = _table(
            data.ages.age.to_numpy(), ages.observed(population), ages.expected(population)
        )
    harvest = data.harvest
    if harvest.is_counted.any():
        catch = (harvest.number if harvest.number.any() else harvest.kg)[harvest.is_counted]
        expected = catch / np.exp(Catches().log_errors(population))
        tables[Catches.name] = _table(data.years[harvest.is_counted], catch, expected)
    if data.effort is not None:
        # Gears have their own units, so each gear and zone counts by its share of its usual effort.
        table = Effort().table(population)
        year, *stratum = np.nonzero(table.is_used)
        effort = _table(
            data.years[year], Effort().observed(population), Effort().expected(population)
        )
        usual = effort.seen.groupby(stratum).transform("mean")
        tables[Effort.name] = effort.div(usual, axis=0).groupby(level=0).mean()
    for name, series in data.series.items():
        expected = Index(name).expected(population)
        tables[name] = _table(series.year, series.value, expected).sort_index()
    return tables
