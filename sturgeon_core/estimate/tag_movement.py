"""Mortality from release cohorts, allowing for fish that move among unevenly fished zones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import likelihood
from sturgeon_core.estimate.release_cohorts import Cohorts, Mortality, divide, profile_mortality
from sturgeon_core.models._checks import Floats

_MOST_ROUNDS = 3000
_SETTLED = 1e-4  # change in log-likelihood


def fit_relaxation(cohorts: Cohorts, per_year: int, seasonal: bool) -> Mortality:
    """Z with free shares of each cohort in each zone, solved in turn with the capture chances.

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
    seen_by_season, caught = by_season(seen), seen.sum(axis=(0, 2))
    cells = np.nonzero(seen_by_season)
    was_seen = seen_by_season.any(axis=-1, keepdims=True)

    def log_likelihood(z: float) -> float:
        each = cohorts.tagged[tagging] * cohorts.exposure(z)[tagging, recapture, None]
        at_risk, fixed = by_class(each), special.xlogy(counts.sum(axis=-1), each).sum()
        shares = np.broadcast_to(np.eye(zones), seen_by_season.shape)
        shares = np.where(
            was_seen,
            divide(seen_by_season, seen_by_season.sum(axis=-1, keepdims=True) + 0 * shares),
            shares,
        )
        previous = -np.inf
        for _ in range(_MOST_ROUNDS):
            chance = divide(
                caught,
                np.einsum("cti,ctij->tj", at_risk, shares[:, season] if seasonal else shares),
            )
            value = (
                fixed
                + special.xlogy(caught, chance).sum()
                + seen_by_season[cells] @ np.log(shares[cells])
                - caught.sum()
            )
            if abs(value - previous) < _SETTLED:
                return float(value)
            previous = value
            raw = np.zeros_like(shares)
            raw[cells] = (
                seen_by_season[cells] / by_season(at_risk[..., None] * chance[:, None])[cells]
            )
            shares = np.divide(raw, raw.sum(axis=-1, keepdims=True), out=shares, where=was_seen)
        raise NotEstimableError("the relaxation did not settle. Pool zones or occasions.")

    return profile_mortality(log_likelihood)


@dataclass(frozen=True)
class Movement:
    """Mortality, and the chance of moving in one occasion from each zone (columns) to each (rows)."""

    mortality: Mortality
    matrix: pd.DataFrame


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
    released[recapture, steps - 1] = cohorts.tagged[tagging]
    seen = np.zeros((len(years), zones, zones))
    np.add.at(seen, steps - 1, cohorts.recaptures[tagging, recapture])
    caught = cohorts.recaptures.sum(axis=(0, 2))
    away = ~np.eye(zones, dtype=bool)

    def moves(x: np.ndarray) -> np.ndarray:
        """From each zone (rows) to each (columns). A square lets a chance rest on zero."""
        odds = np.ones((*x.shape[:-1], zones, zones), x.dtype)
        odds[..., away] = x[..., 1:] ** 2 + 1e-12
        return odds / odds.sum(axis=-1, keepdims=True)

    def log_likelihood(x: np.ndarray) -> np.ndarray:
        powers = [moves(x)]
        for _ in years[1:]:
            powers.append(powers[-1] @ powers[0])
        alive = np.exp(-x[..., :1] * years) * (1 + cohorts.gain * years)
        where = np.stack(powers, axis=-3) * alive[..., None, None]
        at_risk = released.reshape(len(caught), -1) @ where.reshape(*x.shape[:-1], -1, zones)
        return (seen * np.log(where)).sum(axis=(-3, -2, -1)) - (
            caught * np.log(at_risk + 1e-300)
        ).sum(axis=(-2, -1))

    best = likelihood.maximise(log_likelihood, np.r_[0.1, [0.15] * away.sum()])
    (z,), (se,) = best.derive(lambda x: x[..., :1])
    if np.isnan(z):
        raise NotEstimableError("movement and mortality cannot be told apart in these data.")
    matrix = pd.DataFrame(moves(best.x).T, cohorts.zones, cohorts.zones)
    return Movement(Mortality(z, z - likelihood.Z95 * se, z + likelihood.Z95 * se), matrix)
