"""Mortality, abundance and entries from tags, with a capture probability for each occasion.

A rate here may come out below zero: holding it at zero would hide its error.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import cjs, likelihood, tag_movement
from sturgeon_core.estimate.captures import Captures, Tallies
from sturgeon_core.estimate.release_cohorts import Cohorts, divide, profile_mortality
from sturgeon_core.models._checks import Floats


@dataclass(frozen=True)
class Rates:
    """Yearly Z in each period; and `estimate`, `se`, `recaptures` and `expected` by year.

    `expected` is the recaptures that the average stock would give.
    `misfit` is a standard normal score for the one fault that the fit can see in itself.
    """

    z: Floats
    z_se: Floats
    abundance: pd.DataFrame
    misfit: float = 0.0

    def widened(self, c_hat: float) -> "Rates":
        """With variances multiplied by `c_hat`, where that is above 1."""
        factor = np.sqrt(np.fmax(c_hat, 1))
        abundance = self.abundance.assign(se=self.abundance.se * factor)
        return replace(self, z_se=self.z_se * factor, abundance=abundance)


def by_fish(
    captures: Captures, period_starts: Sequence[float] = (), among: np.ndarray | bool = True
) -> tuple[Rates, Rates]:
    """Cormack-Jolly-Seber survival, and abundance as the catch over its capture probability.

    Each group has its own Z, and its own multiple of each occasion's effort. Gives the rates of
    all fish, and of the histories `among`. `misfit` is the change in Z into the last period.

    >>> histories = [[1, 1, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0], [0, 1, 1], [0, 1, 0], [0, 0, 1]]
    >>> rates, _ = by_fish(Captures.from_matrix(histories, count=[80, 120, 80, 220, 80, 120, 80]))
    >>> np.exp(-rates.z).round(3).tolist(), rates.abundance.estimate.round(-1).tolist()
    ([0.8], [nan, 800.0, 640.0])
    """
    exposure = cjs.design(captures, "group*period", "time", period_starts).exposure
    tallies, groups, rates = captures.tallies, len(captures.group_names), len(exposure)
    m, at_large = tallies.marked.sum(axis=0)[1:], tallies.released.sum(axis=0).cumsum()[:-1] + 1
    start = likelihood.from_probability(np.clip(m / at_large, 0.01, 0.5))

    # A unit of x is roughly a standard error, so the search does not leap to impossible rates.
    def mortality(x: np.ndarray) -> np.ndarray:
        return 0.15 + x[..., :rates] / np.sqrt(10 * m.sum() + 100)

    def detection(x: np.ndarray) -> np.ndarray:
        chance = likelihood.probability(start + x[..., None, -len(m) :] / np.sqrt(at_large))
        power = np.exp(x[..., rates : -len(m)] @ np.eye(groups)[1:] / np.sqrt(m.sum()))
        return 1 - (1 - 1e-13) * np.exp(np.log(1 - chance) * power[..., None]) - 1e-14

    def log_likelihood(x: np.ndarray) -> np.ndarray:
        survival = np.exp(-np.tensordot(mortality(x), exposure, 1))
        value = cjs.recapture_log_likelihood(tallies, survival, detection(x))
        # A negative chance has no real log. A finite penalty lets the search step back from it.
        possible = np.isfinite(value) & (np.abs(np.imag(value)) < 1e-9)
        return np.where(possible, value, -10 * tallies.caught.sum())

    best = likelihood.maximise(log_likelihood, np.zeros(rates + groups - 1 + len(m)))

    stock = (tallies.caught[:, 1:] / detection(best.x)).sum(axis=0) * (m > 0)
    expected = m * stock * m.sum() / (m @ stock)

    def of(part: Tallies) -> Rates:
        def mean_z(x: np.ndarray) -> np.ndarray:
            weights = part.marked.sum(axis=1) + 1e-12
            return weights / weights.sum() @ mortality(x).reshape(*x.shape[:-1], groups, -1)

        change = np.divide(*best.derive(lambda x: np.diff(mean_z(x))))
        fish, se = best.derive(lambda x: (part.caught[:, 1:] / detection(x)).sum(axis=-2))
        n = part.caught.sum(axis=0)[1:]
        with np.errstate(all="ignore"):
            # The recaptures are part of the catch, so the two errors partly cancel.
            own = part.marked.sum(axis=0)[1:] / m
            variance = (se / fish) ** 2 + (1 / n - 1 / fish) * (1 - 2 * own)
            cv = np.sqrt(np.maximum(variance, 1 / m**2))  # a perfect record may yet miss one fish
            chapman = m / (m + 1) * (1 + 1 / tallies.caught.sum(axis=0)[1:])
            fish = np.where(m * n > 0, np.maximum(fish * chapman, n), np.nan)
        table = pd.DataFrame({"estimate": fish, "se": fish * cv}, captures.times[1:])
        table = table.assign(recaptures=m, expected=expected)
        misfit = float(np.nan_to_num(change[-1])) if len(change) else 0.0
        return Rates(*best.derive(mean_z), table.reindex(captures.times), misfit)

    return of(tallies), of(replace(captures, count=captures.count * among).tallies)


def by_cohort(events: pd.DataFrame, per_year: int, gain: float = 0.0) -> Rates:
    """The Markov movement model, from `tag`, `date` and any `zone`.

    `misfit` is the excess of recaptures in the year of tagging, which mixed fish do not show.
    """
    if not events.tag.duplicated().any():
        raise NotEstimableError("no tagged fish was caught again on a later occasion.")
    cohorts = Cohorts.from_events(events.assign(zone=events.get("zone", "all")), per_year, gain)
    fit = tag_movement.fit_markov(cohorts, per_year)
    if fit.expected is None or fit.abundance is None:
        raise NotEstimableError("the movement model gave no abundance.")
    year, seen = np.floor(cohorts.times + 1e-9), cohorts.pooled[1]
    same = year == year[:, None]
    # Z takes up part of any excess, so only the part that it cannot explain is tested.
    lag, excess = _centred(cohorts.lag, fit.expected), _centred(same, fit.expected)
    information = np.sum(fit.expected * lag**2)
    excess = excess - lag * np.sum(fit.expected * excess * lag) / information
    misfit = np.sum((seen - fit.expected) * excess) / np.sqrt(
        max(np.sum(fit.expected * excess**2), 1)
    )

    # A fish that lives long is recaptured often, so its recaptures are not independent.
    captures = Captures.from_table(events, per_year=per_year)
    again = captures.caught & (np.arange(len(year)) > captures.first[:, None])
    scores = pd.Series((again * lag[captures.first]).sum(axis=1))
    c_hat = np.sum((scores - scores.groupby(captures.first).transform("mean")) ** 2) / information
    z, se = fit.mortality.z, (fit.mortality.high - fit.mortality.z) / likelihood.Z95
    return Rates(np.array([z]), np.array([se]), fit.abundance, float(misfit)).widened(c_hat)


def by_pairs(captures: Captures, least_years: float = 0.0) -> tuple[float, float]:
    """Z and its error from every pair of captures of one fish, `least_years` or more apart.

    Unequal catchability and transients scale the pairs at every lag alike, and so leave Z alone.
    """
    caught, weight = captures.caught.astype(float), captures.count
    released = captures.released.astype(float)
    pairs = np.triu((released.T * weight) @ caught, 1)
    killed = (weight * released.sum(axis=1)) @ (caught - released)
    cohorts = Cohorts(
        captures.times,
        ("all",),
        (weight @ released)[:, None],
        pairs[..., None, None],
        killed_tagged=killed[:, None],
    )
    counted = cohorts.lag >= max(least_years - 1e-6, 1e-6)
    seen = pairs * counted

    def chances(z: float) -> Floats:
        exposure = cohorts.exposure(z) * counted
        return exposure * divide(seen.sum(axis=0), cohorts.pooled[0] @ exposure)

    z = profile_mortality(lambda z: special.xlogy(seen, chances(z)).sum()).z
    each = chances(z)
    expected = cohorts.tagged * each
    lag = _centred(cohorts.lag, expected) * counted
    # One fish gives many pairs, so the error is summed by fish.
    scores = np.sum((released @ lag) * caught, axis=1) - released @ np.sum(each * lag, axis=1)
    return z, float(np.sqrt(weight @ scores**2) / np.sum(expected * lag**2))


def _centred(values: np.ndarray, expected: Floats) -> Floats:
    """Less their mean over the recaptures expected on each occasion."""
    return values - divide((expected * values).sum(axis=0), expected.sum(axis=0))


def backwards(captures: Captures) -> Captures:
    """The histories in reverse, where deaths are entries."""
    caught, times = captures.caught[:, ::-1], -captures.times[::-1]
    return replace(captures, caught=caught, times=times, removed=np.zeros(len(caught), bool))


def mirrored(events: pd.DataFrame) -> pd.DataFrame:
    """Dated captures in reverse, to the month."""
    year, month = events.date.dt.year, events.date.dt.month
    dates = pd.DataFrame({"year": year.min() + year.max() - year, "month": 13 - month, "day": 1})
    return events.assign(date=pd.to_datetime(dates), removed=0, tagged=True)


def select(captures: Captures, kept: np.ndarray) -> Captures:
    """Only the captures that are `kept`, by fish and occasion, with empty occasions left out."""
    caught = captures.caught & kept
    fish, occasions = caught.any(axis=1), caught.any(axis=0)
    if caught.sum() == fish.sum():
        raise NotEstimableError("no tagged fish was caught again on a later occasion.")
    removed = (caught & ~captures.released).any(axis=1)
    count = np.where(removed, -captures.count, captures.count)[fish]
    return Captures.from_matrix(caught[fish][:, occasions], captures.times[occasions], count)
