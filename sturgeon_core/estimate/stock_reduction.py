"""Find the unfished recruitment (R0) that explains a stock's catches and its present size."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import optimize

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.release_cohorts import Cohorts
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import bell
from sturgeon_core.models.stock_reduction import Fleet, History, Stock, project

_PRECISION = 1e-7


def least_r0(stock: Stock, fleets: Sequence[Fleet]) -> float:
    """The smallest R0 at which no catch exceeds the stock; 0 if nothing was caught."""
    if not any(fleet.catch.any() for fleet in fleets if fleet.unit != "rate"):
        return 0.0
    return _threshold(lambda r0: project(stock, r0, fleets).extinct_at is None)


def fit_to_abundance(
    stock: Stock,
    fleets: Sequence[Fleet],
    abundance: float,
    at: int = -1,
    model: Callable[[Stock, float, Sequence[Fleet]], History] = project,
) -> History:
    """The trajectory that has `abundance` vulnerable fish in the year of index `at`.

    Recovers the R0 of a simulated trajectory to 6 digits.

    >>> stock = Stock(0.1, 5, weight_kg=[1, 2, 3], fecundity=[0, 0, 1], survey_vulnerability=[1, 1, 1])
    >>> round(fit_to_abundance(stock, [Fleet([50, 0], [0, 1, 1], "fish")], 248.6).r0)
    100
    """
    checks.positive(abundance=abundance)

    def is_enough(r0: float) -> bool:
        history = model(stock, r0, fleets)
        return history.extinct_at is None and bool(history.vulnerable[at] >= abundance)

    history = model(stock, _threshold(is_enough), fleets)
    if not np.isclose(history.vulnerable[at], abundance, rtol=1e-3):
        raise NotEstimableError(
            f"the smallest stock that survives these catches (R0 {history.r0:,.0f}) ends with "
            f"{history.vulnerable[at]:,.0f} vulnerable fish, more than the estimate of "
            f"{abundance:,.0f}. Check the catches, the estimate and `compensation_ratio`."
        )
    return history


def fit_to_tags(
    stock: Stock, fleets: Sequence[Fleet], cohorts: Cohorts, first_year: int
) -> History:
    """The trajectory most likely to give the share of tagged fish in each occasion's catch.

    Tagged fish die at the stock's natural mortality. `first_year` is that of the catches.
    """
    (tagged, recaptures), untagged = cohorts.pooled, cohorts.untagged.sum(axis=1)
    at = np.floor(cohorts.times + 1e-9).astype(int) - first_year
    if at.min() < 0 or at.max() >= len(fleets[0].catch):
        raise NotEstimableError("the tagging years must lie within the catch history.")
    at_risk, recaptured = tagged @ cohorts.exposure(stock.natural_mortality), recaptures.sum(axis=0)

    def is_past_the_peak(r0: float) -> bool:
        history = project(stock, r0, fleets)
        fish = history.vulnerable[at]
        if history.extinct_at is not None or np.any(fish <= at_risk):
            return False
        more = project(stock, r0 * (1 + 1e-6), fleets).vulnerable[at]
        change = untagged * np.log((more - at_risk) / (fish - at_risk)) - (
            untagged + recaptured
        ) * np.log(more / fish)
        return bool(change.sum() < 0)

    return project(stock, _threshold(is_past_the_peak), fleets)


def estimate_likelihood(vulnerable: Floats, estimate: float, cv: float) -> Floats:
    """The normal density of an abundance estimate given each trajectory; 0 for an extinct one."""
    checks.positive(estimate=estimate, cv=cv)
    return (
        bell(vulnerable, estimate, cv * estimate)
        / (cv * estimate * np.sqrt(2 * np.pi))
        * (vulnerable > 0)
    )


def _threshold(passes: Callable[[float], bool]) -> float:
    """The least R0 that passes a test which every larger R0 passes too."""
    low, high = np.log(1e-6), np.log(1e11)
    if not passes(np.exp(high)) or passes(np.exp(low)):
        raise NotEstimableError("no R0 fits. Check that the gears can catch fish of these sizes.")
    edge = optimize.bisect(lambda x: passes(np.exp(x)) - 0.5, low, high, xtol=_PRECISION)
    return float(np.exp(edge + 2 * _PRECISION))
