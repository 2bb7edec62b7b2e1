"""Tag models that follow each release cohort's recaptures as Poisson counts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import optimize, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import likelihood
from sturgeon_core.estimate.captures import Captures, leaves_unmarked, occasion_of
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats

_Z_RANGE = (-0.5, 4.0)
_MOST_CELLS = 6_000_000


@dataclass(frozen=True)
class Cohorts:
    """Fish `tagged` by occasion and zone, and `recaptures` by tagging and recapture occasion and zone.

    A tagged fish is `1 + gain × years at large` times as catchable as when it was tagged.
    By occasion and zone, `killed_untagged` were examined but not released with a tag, and
    `killed_tagged` are the recaptures that were removed. Z excludes both.
    """

    times: Floats
    zones: tuple[str, ...]
    tagged: Floats
    recaptures: Floats
    gain: float = 0.0
    killed_untagged: Floats | None = None
    killed_tagged: Floats | None = None

    @classmethod
    def from_captures(cls, captures: Captures, gain: float = 0.0) -> "Cohorts":
        """From capture histories, as one zone."""
        fish, occasion = np.nonzero(captures.caught)
        weight, killed = captures.count[fish], captures.removed[fish]
        return cls._count(captures.times, ("all",), fish, occasion, 0 * fish, weight, killed, gain)

    @classmethod
    def from_events(cls, events: pd.DataFrame, per_year: int, gain: float = 0.0) -> "Cohorts":
        """From `tag`, `date` and `zone`. A fish counts once an occasion, where it was first caught."""
        events = events.sort_values("date", kind="stable")
        occasion, ticks = pd.factorize(occasion_of(events.date, per_year), sort=True)
        zone, zones = pd.factorize(events.zone, sort=True)
        fish = pd.factorize(events.tag)[0]
        once = np.unique(fish * len(ticks) + occasion, return_index=True)[1]
        removed = fish[leaves_unmarked(events)]
        return cls._count(
            ticks / per_year,
            tuple(map(str, zones)),
            fish[once],
            occasion[once],
            zone[once],
            np.ones(len(once)),
            np.isin(fish[once], removed),
            gain,
        )

    @classmethod
    def _count(
        cls,
        times: Floats,
        zones: tuple[str, ...],
        fish: np.ndarray,
        occasion: np.ndarray,
        zone: np.ndarray,
        weight: Floats,
        removed: np.ndarray,
        gain: float,
    ) -> "Cohorts":
        """The captures must be sorted by fish, then by occasion. `removed` fish die at their last."""
        checks.require(
            (len(times) * len(zones)) ** 2 <= _MOST_CELLS,
            f"{len(times)} occasions in {len(zones)} zones are too many: pool zones, or lower "
            "`occasions_per_year`.",
        )
        _, starts, which = np.unique(fish, return_index=True, return_inverse=True)
        first = starts[which]
        again = first != np.arange(len(fish))
        if not again.any():
            raise NotEstimableError("no tagged fish was caught again on a later occasion.")
        killed = removed & np.r_[fish[1:] != fish[:-1], True]

        def total(rows: np.ndarray) -> Floats:
            sums = np.zeros((len(times), len(zones)))
            np.add.at(sums, (occasion[rows], zone[rows]), weight[rows])
            return sums

        recaptures = np.zeros((len(times), len(times), len(zones), len(zones)))
        np.add.at(
            recaptures,
            (occasion[first][again], occasion[again], zone[first][again], zone[again]),
            weight[again],
        )
        losses = total(~again & killed), total(again & killed)
        return cls(times, zones, total(~again & ~killed), recaptures, gain, *losses)

    @cached_property
    def lag(self) -> Floats:
        """Years from each tagging occasion (rows) to each later occasion; 0 where it is not later."""
        return np.maximum(self.times - self.times[:, None], 0)

    @cached_property
    def pooled(self) -> tuple[Floats, Floats]:
        """The tagged fish and their recaptures, summed over zones."""
        return self.tagged.sum(axis=1), self.recaptures.sum(axis=(2, 3))

    @cached_property
    def untagged(self) -> Floats:
        """Fish that bore no tag when caught, by occasion and zone, whether released or killed."""
        return self.tagged if self.killed_untagged is None else self.tagged + self.killed_untagged

    def spared(self, z: float | np.ndarray) -> np.ndarray:
        """The share of tagged fish that escaped removal on all the occasions before each one.

        Removals fall on every cohort and zone alike.
        """
        rate = np.asarray(z)
        shares = np.ones((*rate.shape, len(self.times)), np.result_type(rate, float))
        if self.killed_tagged is None or not self.killed_tagged.any():
            return shares
        at_large = 0 * shares[..., 0]
        for k, gap in enumerate(np.diff(self.times)):
            killed = self.killed_tagged[k].sum()
            # A trial Z may leave fewer fish than were killed. Half a fish keeps the logs finite.
            left = np.where(at_large.real > killed + 0.5, at_large - killed, 0.5)
            shares[..., k + 1] = shares[..., k] * (left / (left + killed))
            at_large = ((left if killed else at_large) + self.pooled[0][k]) * np.exp(-rate * gap)
        return shares

    def unremoved(self, z: float | np.ndarray) -> np.ndarray:
        """The probability of escaping removal between each tagging occasion and each later one."""
        spared = self.spared(z)
        after_tagging = np.concatenate([spared[..., 1:], spared[..., -1:]], axis=-1)
        return spared[..., None, :] / after_tagging[..., None]

    def exposure(self, z: float | np.ndarray) -> np.ndarray:
        """Survival times vulnerability for one tagged fish, by tagging and recapture occasion."""
        return (
            np.exp(-np.asarray(z)[..., None, None] * self.lag)
            * (1 + self.gain * self.lag)
            * (self.lag > 0)
            * self.unremoved(z)
        )

    def capture_chances(self, z: float) -> Floats:
        """The capture probability at each occasion: recaptures over the tagged fish at risk."""
        tagged, recaptures = self.pooled
        return divide(recaptures.sum(axis=0), tagged @ self.exposure(z))


def divide(counts: Floats, at_risk: Floats) -> Floats:
    """A ratio that is 0 where nothing was at risk."""
    return np.divide(counts, at_risk, out=np.zeros_like(at_risk), where=at_risk > 0)


@dataclass(frozen=True)
class Mortality:
    """Apparent total mortality with 95% limits, and the profile likelihood where there is one."""

    z: float
    low: float
    high: float
    profile: Callable[[float], float] | None = None


def profile_mortality(log_likelihood: Callable[[float], float]) -> Mortality:
    """The peak of a likelihood in Z, and where it has fallen by 1.92 on each side."""
    best = optimize.minimize_scalar(
        lambda z: -log_likelihood(z), bounds=_Z_RANGE, options={"xatol": 1e-5}
    )

    def above_limit(z: float) -> float:
        return log_likelihood(z) + best.fun + likelihood.Z95**2 / 2

    def limit(end: float) -> float:
        inner, step = best.x, np.sign(end - best.x) * 0.05
        while abs(step) < 2 * abs(end - best.x):
            if above_limit(best.x + step) < 0:
                return optimize.brentq(above_limit, inner, best.x + step, xtol=1e-4)
            inner, step = best.x + step, 2 * step
        raise NotEstimableError(
            "the recaptures are too few, or too close in time, to bound mortality."
        )

    low, high = map(limit, _Z_RANGE)
    return Mortality(float(best.x), low, high, lambda z: log_likelihood(z) + best.fun)


def fit_pooled(cohorts: Cohorts) -> Mortality:
    """Z with all zones pooled and a free capture probability at each occasion.

    Equals a Poisson regression in statsmodels to 4 decimals.

    >>> histories = [[1, 1, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0], [0, 1, 1], [0, 1, 0]]
    >>> captures = Captures.from_matrix(histories, count=[16, 24, 16, 44, 24, 36])
    >>> round(fit_pooled(Cohorts.from_captures(captures)).z, 2)
    0.22
    """
    tagged, recaptures = cohorts.pooled

    def log_likelihood(z: float) -> float:
        expected = tagged[:, None] * cohorts.exposure(z) * cohorts.capture_chances(z)
        return float(np.sum(special.xlogy(recaptures, expected) - expected))

    return profile_mortality(log_likelihood)


@dataclass(frozen=True)
class Abundance:
    """`by_occasion` and `by_year` have `estimate` and `se`; `recruits` are by calendar year."""

    z: float
    by_occasion: pd.DataFrame
    by_year: pd.DataFrame
    recruits: pd.Series
    log_likelihood: float


def fit_abundance(
    cohorts: Cohorts, z: float | None = None, tagging_survival: float = 1.0
) -> Abundance:
    """Add the untagged fish: a starting number, and recruits at a steady rate within each year.

    Z is estimated with them unless it is given. A number that the tags cannot fix is NaN.

    >>> histories = [[1, 1, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0], [0, 1, 1], [0, 1, 0], [0, 0, 1]]
    >>> captures = Captures.from_matrix(histories, count=[80, 120, 80, 220, 80, 120, 80])
    >>> fit_abundance(Cohorts.from_captures(captures)).by_occasion.estimate.round().tolist()
    [nan, 800.0, 640.0]
    """
    tagged, recaptures = cohorts.pooled
    new = cohorts.untagged.sum(axis=1)
    caught, gaps = new + recaptures.sum(axis=0), np.diff(cohorts.times)
    years, year = np.unique(np.floor(cohorts.times + 1e-9).astype(int), return_inverse=True)
    entry_years, entry = np.unique(year[1:], return_inverse=True)
    start = fit_pooled(cohorts).z if z is None else z
    unit = caught.sum() * np.sum(tagged @ cohorts.exposure(start)) / recaptures.sum() / len(caught)
    released = tagging_survival * tagged
    by_lag = np.sum(recaptures * cohorts.lag)
    # Each recapture escaped the removals up to then, less those up to its tagging.
    by_spell = recaptures.sum(axis=0) - np.r_[0, recaptures.sum(axis=1)[:-1]]
    constant = special.xlogy(recaptures, released[:, None] * (1 + cohorts.gain * cohorts.lag)).sum()

    def fish(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        rate = x[..., 0] if z is None else 0 * x[..., 0] + z
        untagged = np.empty((*rate.shape, len(caught)), x.dtype)
        untagged[..., 0] = unit * np.exp(x[..., 1])
        for k, gap in enumerate(gaps):
            recruits = unit * x[..., 2 + entry[k]] ** 2 * gap
            untagged[..., k + 1] = np.exp(-rate * gap) * (untagged[..., k] - new[k]) + recruits
        return rate, untagged, untagged + released @ cohorts.exposure(rate)

    def log_likelihood(x: np.ndarray) -> np.ndarray:
        rate, untagged, total = fish(x)
        shares = (
            new * np.log(untagged)
            - caught * np.log(total)
            + by_spell * np.log(cohorts.spared(rate))
        )
        return np.where(
            (untagged.real > 0).all(axis=-1), shares.sum(axis=-1) - rate * by_lag + constant, np.nan
        )

    best = likelihood.maximise(log_likelihood, np.r_[start, 0.5, [0.5] * len(entry_years)])
    averaging = np.eye(len(years))[year] / np.bincount(year)

    def table(weights: Floats, index: np.ndarray) -> pd.DataFrame:
        estimate, se = best.derive(lambda x: fish(x)[2] @ weights)
        return pd.DataFrame({"estimate": estimate, "se": se}, index)

    recruits = pd.Series(best.derive(lambda x: unit * x[..., 2:] ** 2)[0], years[entry_years])
    by_occasion = table(np.eye(len(caught)), cohorts.times)
    return Abundance(
        float(fish(best.x)[0]), by_occasion, table(averaging, years), recruits, best.log_likelihood
    )


def repeat_recaptures(
    captures: Captures, cohorts: Cohorts, z: float, most: int = 3
) -> pd.DataFrame:
    """Fish recaptured at least once, twice and so on: observed, and predicted if capture is harmless."""
    times, chances = cohorts.times, cohorts.capture_chances(z)
    alive = np.zeros((most, len(times)))  # by recaptures so far, and cohort
    reached = np.zeros(most)
    returns = cohorts.pooled[1].sum(axis=0)
    killed = 0 * returns if cohorts.killed_tagged is None else cohorts.killed_tagged.sum(axis=1)
    released = 1 - divide(killed, returns)
    for k in range(1, len(times)):
        alive[0, k - 1] = cohorts.pooled[0][k - 1]
        alive *= np.exp(-z * (times[k] - times[k - 1]))
        caught = alive * chances[k] * (1 + cohorts.gain * cohorts.lag[:, k])
        reached += caught.sum(axis=1)
        alive -= caught
        alive[1:] += caught[:-1] * released[k]
    counts = captures.caught.sum(axis=1) - 1
    observed = [captures.count[counts >= least].sum() for least in range(1, most + 1)]
    return pd.DataFrame(
        {"observed": observed, "predicted": reached}, pd.RangeIndex(1, most + 1, name="at_least")
    )


def recapture_decay(cohorts: Cohorts) -> pd.Series:
    """Recaptures for each fish at risk, by years since tagging, corrected for vulnerability.

    Its log falls at the rate Z only if effort stayed level, and that rate includes removals.
    """
    tagged, recaptures = cohorts.pooled
    later = cohorts.lag > 0
    lag = cohorts.lag[later].round(6)
    at_risk = (tagged[:, None] * (1 + cohorts.gain * cohorts.lag))[later]
    sums = pd.DataFrame({"caught": recaptures[later], "at_risk": at_risk}).groupby(lag).sum()
    return (sums.caught / sums.at_risk).dropna()
