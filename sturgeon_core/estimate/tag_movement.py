"""Mortality from release cohorts, allowing for fish that move among unevenly fished zones."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import likelihood
from sturgeon_core.estimate.release_cohorts import Cohorts, Mortality, divide, profile_mortality
from sturgeon_core.models._checks import Floats

_MOST_ROUNDS = 3000
_REMOVAL_ROUNDS = 6
_SETTLED = 1e-4  # change in log-likelihood


def fit_relaxation(cohorts: Cohorts, per_year: int, seasonal: bool) -> Mortality:
    """Z with free shares of each cohort in each zone, solved in turn with capture probability.

    If `seasonal`, the shares depend only on the zone of tagging, the time of year, and the time
    since tagging up to a year. A cohort that is not seen stays in its own zone, as it starts.
    """
    ticks = np.round(cohorts.times * per_year).astype(int)
    tagging, recapture = np.nonzero(cohorts.lag)
    steps = ticks[recapture] - ticks[tagging]
    _, since = np.unique(np.minimum(steps, per_year) if seasonal else tagging, return_inverse=True)
    _, season = np.unique(ticks % per_year if seasonal else ticks, return_inverse=True)
    zones, shape = len(cohorts.zones), (since.max() + 1, len(ticks))

    def by_class(values: Floats) -> Floats:
        sums = np.zeros(shape + values.shape[1:])
        np.add.at(sums, (since, recapture), values)
        return sums

    def by_season(values: Floats) -> Floats:
        if not seasonal:
            return values
        return np.einsum("ctij,ts->csij", values, np.eye(season.max() + 1)[season], optimize=True)

    counts = cohorts.recaptures[tagging, recapture]
    seen = by_class(counts)
    seen_by_season, caught = by_season(seen), seen.sum(axis=(0, 2)).ravel()
    # A cohort that is seen has shares only in the zones where it is seen: these cells.
    kind, when, source, zone = cells = np.nonzero(seen_by_season)
    recaptures = seen_by_season[cells]
    cohort = np.unique(
        np.ravel_multi_index(cells[:3], seen_by_season.shape[:3]), return_inverse=True
    )[1]
    is_unseen = seen_by_season.sum(axis=-1)[:, season] == 0
    cell, occasion = np.nonzero(
        when[:, None] == season
    )  # each cell, at each occasion of its season
    place = occasion * zones + zone[cell]

    def log_likelihood(z: float) -> float:
        each = cohorts.tagged[tagging] * cohorts.exposure(z)[tagging, recapture, None]
        at_risk, fixed = by_class(each), special.xlogy(counts.sum(axis=-1), each).sum()
        at_home = (at_risk * is_unseen).sum(axis=0).ravel()
        tags = at_risk[kind[cell], occasion, source[cell]]
        raw, previous = recaptures, -np.inf
        for _ in range(_MOST_ROUNDS):
            shares = raw / np.bincount(cohort, raw)[cohort]
            chance = divide(caught, at_home + np.bincount(place, tags * shares[cell], len(caught)))
            value = fixed + special.xlogy(caught, chance).sum() + recaptures @ np.log(shares)
            if abs(value - previous) < _SETTLED:
                return float(value - caught.sum())
            previous = value
            raw = recaptures / np.bincount(cell, tags * chance[place])
        raise NotEstimableError("the relaxation did not settle. Pool zones or occasions.")

    return profile_mortality(log_likelihood)


@dataclass(frozen=True)
class Movement:
    """Mortality, and the share that moves in one occasion from each zone (columns) to each (rows).

    `abundance` has, by calendar year, the `estimate` and `se` of the sum of each zone's Schnabel
    estimate, NaN if a zone had no recaptures; and for the poorest zone, the `recaptures` seen and
    those `expected` at its average stock.
    `expected` holds the fitted recaptures by tagging and recapture occasion.
    """

    mortality: Mortality
    matrix: pd.DataFrame
    abundance: pd.DataFrame | None = None
    expected: Floats | None = None


def fit_markov(cohorts: Cohorts, per_year: int) -> Movement:
    """Z and one movement matrix for every occasion, by maximum likelihood.

    Recovers both from expected counts to 4 decimals.

    >>> moves = np.array([[0.9, 0.1], [0.2, 0.8]])
    >>> seen = np.zeros((4, 4, 2, 2))
    >>> for i, j in zip(*np.triu_indices(4, 1)):
    ...     seen[i, j] = 100 * np.exp(-0.1 * (j - i)) * np.linalg.matrix_power(moves, j - i)
    >>> cohorts = Cohorts(np.arange(4.0), ("up", "down"), np.full((4, 2), 1000.0), seen)
    >>> round(float(fit_markov(cohorts, per_year=1).mortality.z), 3)
    0.1
    """
    zones = len(cohorts.zones)
    tagging, recapture = np.nonzero(cohorts.lag)
    steps = np.round(cohorts.lag[tagging, recapture] * per_year).astype(int)
    years = np.arange(1, steps.max() + 1) / per_year
    released = np.zeros((len(cohorts.times), len(years), zones))  # by recapture occasion and lag
    seen = np.zeros((len(years), zones, zones))
    np.add.at(seen, steps - 1, cohorts.recaptures[tagging, recapture])
    caught = cohorts.recaptures.sum(axis=(0, 2))
    away = ~np.eye(zones, dtype=bool)

    def moves(x: np.ndarray) -> np.ndarray:
        """From each zone (rows) to each (columns). A square lets a chance rest on zero."""
        odds = np.ones((*x.shape[:-1], zones, zones), x.dtype)
        odds[..., away] = x[..., 1:] ** 2 + 1e-12
        return odds / odds.sum(axis=-1, keepdims=True)

    def whereabouts(x: np.ndarray, gain: float) -> np.ndarray:
        powers = [moves(x)]
        for _ in years[1:]:
            powers.append(powers[-1] @ powers[0])
        alive = np.exp(-x[..., :1] * years) * (1 + gain * years)
        return np.stack(powers, axis=-3) * alive[..., None, None]

    def at_risk(where: np.ndarray) -> np.ndarray:
        by_release = np.moveaxis(where.reshape(*where.shape[:-3], -1, zones), -2, 0)
        # As pairs of reals, since a complex product would cost twice as much.
        columns = np.ascontiguousarray(by_release).reshape(len(by_release), -1).view(float)
        tags = (at_large @ columns).view(where.dtype)
        return np.moveaxis(tags.reshape(-1, *by_release.shape[1:]), 0, -2)

    def log_likelihood(x: np.ndarray) -> np.ndarray:
        where = whereabouts(x, cohorts.gain)
        return (seen[seen > 0] * np.log(where[..., seen > 0])).sum(axis=-1) - (
            caught * np.log(at_risk(where) + 1e-300)
        ).sum(axis=(-2, -1))

    # The share of tags removed depends a little on Z, so with removals the two are found in turn.
    x = np.r_[0.1, [0.15] * away.sum()]
    for _ in range(_REMOVAL_ROUNDS if np.any(cohorts.spared(0.0) < 1) else 1):
        kept = cohorts.tagged[tagging] * cohorts.unremoved(x[0])[tagging, recapture, None]
        released[recapture, steps - 1] = kept
        # A dense product calls BLAS, whose threads stall on small ones when the cores are busy.
        flat = released.reshape(len(caught), -1)
        at_large = flat if released.size * zones**3 > 5e6 else sparse.csr_array(flat)
        best = likelihood.maximise(log_likelihood, x)
        if abs(best.x[0] - x[0]) < 1e-5:
            break
        x = np.r_[best.x[0], np.maximum(np.abs(best.x[1:]), 0.01)]
    (z,), (se,) = best.derive(lambda x: x[..., :1])
    if np.isnan(z):
        raise NotEstimableError("movement and mortality cannot be told apart in these data.")
    matrix = pd.DataFrame(moves(best.x).T, cohorts.zones, cohorts.zones)
    where = whereabouts(best.x, cohorts.gain)
    expected = np.zeros_like(cohorts.lag)
    chances = divide(caught, at_risk(where))[recapture]
    expected[tagging, recapture] = np.einsum("pi,pij,pj->p", kept, where[steps - 1], chances)
    abundance = _abundance(cohorts, best, lambda x, gain: at_risk(whereabouts(x, gain)))
    mortality = Mortality(z, z - likelihood.Z95 * se, z + likelihood.Z95 * se)
    return Movement(mortality, matrix, abundance, expected)


def _abundance(
    cohorts: Cohorts, best: likelihood.Maximum, tags: Callable[[np.ndarray, float], np.ndarray]
) -> pd.DataFrame:
    """`tags` gives the tagged fish by occasion and zone, weighted by a gain in catchability."""
    years, year = np.unique(np.floor(cohorts.times + 1e-9).astype(int), return_inverse=True)
    by_year = np.eye(len(years))[year].T
    marked = cohorts.recaptures.sum(axis=(0, 2))
    m, n = by_year @ marked, by_year @ (marked + cohorts.untagged)

    def by_zone(x: np.ndarray) -> np.ndarray:
        products = cohorts.untagged * tags(x, cohorts.gain) + marked * tags(x, 0.0)
        return (by_year @ products) * divide(n + 1, n) / (m + 1)

    estimate, se = best.derive(lambda x: by_zone(x).sum(axis=-1))
    sampling = np.sum(by_zone(best.x) ** 2 * divide(n - m, n * m), axis=1)
    table = pd.DataFrame({"estimate": estimate, "se": np.sqrt(se**2 + sampling)}, years)
    table[~m.all(axis=1)] = np.nan
    products = by_zone(best.x) * (m + 1)
    expected = products * divide(m.sum(axis=0), products.sum(axis=0))
    return table.assign(recaptures=m.min(axis=1), expected=expected.min(axis=1))
