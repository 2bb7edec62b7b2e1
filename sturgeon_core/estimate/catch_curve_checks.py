"""Whether a catch curve's survival may stand for that of the adults.

A catch curve needs adult ages and roughly steady recruitment. Passing is no proof of either:
recruitment that has always changed at one rate, or gear that loses fish steadily with age, leaves
a straight line with the wrong slope in every year's sample.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.year_classes import OLDEST_AGE, CountFit, fit_counts
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats

_FEWEST_FISH = 16  # n fish give Z to 1/√n at best, so fewer leave it open by more than half
_FEWEST_AGES = 4  # a bent line has three parameters
_LEVEL = 0.05 / 2  # shared between the tests for a bend and for a drift
_MOST_SD = 1.0  # of log strength: beyond it, a good year class is over 50 times a poor one
_RUN_YEARS, _DEEPEST_GAP = 5, 0.25  # ordinary year classes seldom average so low for so long


def catch_curve_doubts(
    ages: ArrayLike,
    catch: ArrayLike | None = None,
    *,
    years: ArrayLike | None = None,
    adult_age: float | None = None,
    first_age: float | None = None,
    catchability: pd.Series | None = None,
) -> list[str]:
    """Why the curve's survival must not be used for adults; empty if the ages show no reason.

    A row is one fish, or `catch` fish (counts, not rates). `years` says when each was sampled.
    The curve starts a year after the peak unless `first_age` is given. `catchability` is the
    relative chance, by age, of being caught and aged. Without `adult_age`, nothing checks that
    adults were caught.

    >>> ages, catch = np.arange(2, 12), [200, 140, 98, 69, 48, 34, 24, 16, 12, 8]
    >>> catch_curve_doubts(ages, catch, adult_age=6)
    []
    >>> print(*catch_curve_doubts(ages, catch, adult_age=15))
    The aged fish include 0 of age 15 or more, too few to show how adults survive.
    """
    ones = np.ones(np.shape(ages))
    age, number, year = checks.columns(
        ages=ages, catch=ones if catch is None else catch, years=ones if years is None else years
    )
    checks.within(0, OLDEST_AGE, ages=age)
    checks.not_negative(catch=number)
    if not number.any():
        return ["No fish was aged."]
    fish = pd.DataFrame({"age": age.astype(int), "year": year.astype(int), "number": number})
    table = fish[number > 0].pivot_table("number", "age", "year", "sum", fill_value=0)
    table = table.reindex(range(table.index[0], table.index[-1] + 1), fill_value=0)
    total = table.sum(axis=1)
    chance = pd.Series(1.0, table.index) if catchability is None else catchability[table.index]
    checks.positive(catchability=chance)
    # The oldest age may be a plus group, and is in any case there because it is not empty.
    peak = total.iloc[:-1].idxmax() if len(total) > 1 else total.index[0]
    limb = table.loc[peak + 1 if first_age is None else np.ceil(first_age) :].iloc[:-1]
    doubts = [] if adult_age is None else _adults(total, chance, int(np.ceil(adult_age)))
    if limb.any(axis=1).sum() < _FEWEST_AGES or limb.to_numpy().sum() < _FEWEST_FISH:
        return [*doubts, "Too few fish and ages lie beyond the peak to check the catch curve."]
    try:
        return doubts + _shape(limb, chance) + _drift(table, chance)
    except NotEstimableError:
        return [*doubts, "The ages are too irregular for a catch curve to be fitted."]


def _adults(total: pd.Series, chance: pd.Series, adult_age: int) -> list[str]:
    adults = total.loc[adult_age:].sum()
    if adults < _FEWEST_FISH:
        return [
            f"The aged fish include {adults:.0f} of age {adult_age} or more, too few to show how "
            "adults survive."
        ]
    ages = range(adult_age, total.index[-1])  # without any plus group
    if len(ages) <= _RUN_YEARS:
        return []
    by_age = pd.DataFrame({"fish": total, "chance": chance}).reindex(ages)
    runs = by_age.fillna({"fish": 0}).bfill().rolling(_RUN_YEARS).sum().dropna()
    # One fish more or less must not decide it, where few could have been caught.
    peak = ((runs.fish - np.sqrt(runs.fish)) / runs.chance).idxmax()
    density = runs.fish / runs.chance
    if density.iloc[0] < _DEEPEST_GAP * density[peak]:
        return [
            f"Fish near age {peak - _RUN_YEARS // 2} far outnumber the youngest adults: recruitment "
            "has fallen, or the gear takes only old fish."
        ]
    return []


def _shape(limb: pd.DataFrame, chance: pd.Series) -> list[str]:
    age, total = limb.index.to_numpy(float), limb.sum(axis=1)
    # Old ages hold few fish but span many years, so this knot fixes both slopes about equally.
    knot = np.clip(np.quantile(age, 0.75, weights=total, method="inverted_cdf"), age[1], age[-2])
    since = (age - knot)[:, None]
    line, (z,) = _regress(limb, chance, [-since])
    bent, (before, change) = _regress(limb, chance, [-since, -np.maximum(since, 0)])
    doubts = []
    if z <= 0 or _p_value(line, 0) > 0.05:
        doubts.append(f"Numbers do not clearly fall with age from age {age[0]:g} on.")
    if _p_value(bent, 1) < _LEVEL:
        doubts.append(
            f"The catch curve bends: Z is {before:.2f} up to age {knot:g} and {before + change:.2f} "
            "after it, so recruitment, mortality or catchability has not been steady."
        )
    if line.sd > _MOST_SD:
        doubts.append(
            f"Year classes are too uneven for a catch curve: their log strengths have an sd of {line.sd:.1f}."
        )
    return doubts


def _drift(table: pd.DataFrame, chance: pd.Series) -> list[str]:
    if table.shape[1] < 2:
        return []
    # On a log scale the young ages, where a change in recruitment shows first, count for most.
    log_age = np.log1p(table.index.to_numpy(float))[:, None]
    scaled = 2 * (log_age - log_age.min()) / np.ptp(log_age) - 1
    year = table.columns.to_numpy(float)
    usual_shape = [special.eval_legendre(degree, scaled) for degree in range(1, 5)]
    fit, (drift, *_) = _regress(table, chance, [scaled * (year - year.mean()), *usual_shape])
    if _p_value(fit, 0) >= _LEVEL:
        return []
    return [
        f"The catch grew {'older' if drift > 0 else 'younger'} from {year[0]:g} to {year[-1]:g}, by "
        "more than uneven year classes explain, so the age structure is not steady."
    ]


def _regress(
    table: pd.DataFrame, chance: pd.Series, terms: list[Floats]
) -> tuple[CountFit, Floats]:
    """Log-linear counts by age and year, with a level for each year and random year classes."""
    age, year = (grid.ravel() for grid in np.meshgrid(table.index, table.columns, indexing="ij"))
    slopes = [np.broadcast_to(term, table.shape).ravel() for term in terms]
    born = np.arange(min(year - age), max(year - age) + 1)
    design = np.column_stack(
        [*slopes, year[:, None] == np.unique(year), (year - age)[:, None] == born]
    )
    exposure = (chance[age] / chance[table.index].mean()).to_numpy()

    def expected(x: Floats) -> Floats:
        return exposure * np.exp(design @ x)

    prior = [(0, 10)] * len(terms) + [(level, 10) for level in np.log(table.mean() + 0.01)]
    counts = table.to_numpy().ravel()
    fit = fit_counts(counts, expected, lambda x: design * expected(x)[:, None], prior, len(born))
    return fit, fit.x[: len(terms)]


def _p_value(fit: CountFit, term: int) -> float:
    t = fit.x[term] / np.sqrt(fit.covariance[term, term])
    return float(2 * special.stdtr(fit.df, -abs(t)))
