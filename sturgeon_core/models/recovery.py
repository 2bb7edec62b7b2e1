"""Project a stock forward, and find the allowable harm under a recovery target."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.stock_reduction import Fleet, Stock


def extend(past: Sequence[Fleet], years: int, future: Sequence[Fleet] = ()) -> list[Fleet]:
    """The past fleets followed by `years` in which each future fleet takes its one catch a year.

    >>> past, future = Fleet([5, 7], [1.0]), Fleet([0.1], [1.0], "rate")
    >>> [fleet.catch.tolist() for fleet in extend([past], 2, [future])]
    [[5.0, 7.0, 0.0, 0.0], [0.0, 0.0, 0.1, 0.1]]
    """
    before = len(past[0].catch)
    checks.require(
        all(len(fleet.catch) == 1 for fleet in future), "A future fleet needs one yearly catch."
    )
    return [
        replace(
            fleet,
            catch=np.pad(fleet.catch, (0, years)),
            vulnerability=np.pad(fleet.vulnerability, ((0, years), (0, 0))),
        )
        for fleet in past
    ] + [
        replace(
            fleet,
            catch=np.r_[np.zeros(before), fleet.catch.repeat(years)],
            vulnerability=fleet.vulnerability[0],
        )
        for fleet in future
    ]


def added_mortality(stock: Stock, rate: float) -> Fleet:
    """A future fleet that kills fish vulnerable to the survey at an instantaneous rate."""
    return Fleet(-np.expm1([-rate]), stock.survey_vulnerability, "rate")


def year_reached(series: pd.Series, target: float) -> float:
    """The first year from which a series stays at or above a target; infinite if there is none.

    >>> year_reached(pd.Series([3, 1, 2, 3], [2001, 2002, 2003, 2004]), 2)
    2003.0
    """
    stays = (series >= target)[::-1].cummin()
    return float(stays.index[stays].min()) if stays.any() else np.inf


def mortality_that_holds(stock: Stock, egg_depletion: float) -> float:
    """The added mortality whose equilibrium has this share of unfished spawning output."""

    def excess(rate: float) -> float:
        return stock.equilibrium(-np.expm1(-rate), stock.survey_vulnerability).eggs - egg_depletion

    if excess(0) <= 0 or excess(10) >= 0:
        raise NotEstimableError(
            f"no added mortality holds eggs at {egg_depletion:.0%} of unfished."
        )
    return optimize.brentq(excess, 0, 10)


def allowable_harm(mortalities: ArrayLike, chances: ArrayLike, wanted: float) -> float:
    """The largest added mortality that meets a target with the probability `wanted`.

    >>> round(allowable_harm([0, 0.01, 0.02], [1.0, 0.9, 0.5], wanted=0.8), 4)
    0.0125
    """
    rates, chance = checks.columns(mortalities=mortalities, chances=chances)
    if chance[0] < wanted:
        raise NotEstimableError(
            f"even with no added mortality, the chance of meeting the target is {chance[0]:.0%}."
        )
    if chance[-1] >= wanted:
        raise NotEstimableError(f"the target is still met at an added mortality of {rates[-1]:g}.")
    fails = int(np.argmax(chance < wanted))
    return float(np.interp(wanted, chance[[fails, fails - 1]], rates[[fails, fails - 1]]))


def weighted_quantiles(values: Floats, weights: Floats, levels: ArrayLike) -> Floats:
    """Quantiles over the last axis, of replicates that count by their weight."""
    return np.quantile(
        values, np.asarray(levels, float), axis=-1, weights=weights, method="inverted_cdf"
    )
