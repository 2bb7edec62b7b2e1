"""Growth in length, from ages, from fin rays and from tagged fish."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import VonBertalanffy


class UndeterminedAsymptoteError(NotEstimableError):
    """Growth does not slow within the sample, so the data cannot fix L∞."""


@dataclass(frozen=True)
class GrowthFit:
    """A curve, with the covariance of L∞, k and t0. A fixed parameter has no variance."""

    curve: VonBertalanffy
    covariance: Floats
    rss: float
    sample_size: int
    is_linf_held: bool = False
    note: str = ""

    @property
    def estimates(self) -> pd.DataFrame:
        """Each parameter and its standard error."""
        values = [self.curve.linf_cm, self.curve.k, self.curve.t0]
        errors = np.sqrt(np.diag(self.covariance))
        return pd.DataFrame(
            {
                "parameter": ["L∞ (cm)", "k", "t0"],
                "estimate": values,
                "se": np.where(errors > 0, errors, np.nan),
            }
        )

    def limits(self, age: float) -> list[VonBertalanffy]:
        """The likeliest curves whose length at an age is at its lower and upper 95% limit."""
        linf, k, t0 = self.curve.linf_cm, self.curve.k, self.curve.t0
        left = np.exp(-k * (age - t0))
        gradient = np.array([1 - left, linf * (age - t0) * left, -linf * k * left])
        step = (
            Z95
            * self.covariance
            @ gradient
            / np.sqrt(gradient @ self.covariance @ gradient + 1e-300)
        )
        # L∞ and k move in their logs, so that both stay positive.
        return [
            VonBertalanffy(linf * np.exp(move[0] / linf), k * np.exp(move[1] / k), t0 + move[2])
            for move in (-step, step)
        ]


def fit_length_at_age(
    ages: ArrayLike, lengths_cm: ArrayLike, linf_cm: float | None = None
) -> GrowthFit:
    """Least-squares von Bertalanffy curve, with L∞ fixed if given. Matches R's nls to 4 digits.

    L∞ is undetermined, and an error raised, unless the data bend downward significantly.

    >>> ages = np.arange(1, 40)
    >>> round(fit_length_at_age(ages, VonBertalanffy(250, 0.05, -1).length(ages)).curve.linf_cm)
    250
    """
    age, length = checks.columns(ages=ages, lengths_cm=lengths_cm)
    if len(age) < 5 or len(np.unique(age)) < 3:
        raise NotEstimableError("growth needs at least 5 aged fish, of at least 3 ages.")
    # Means by age carry all the information, so the search costs the same for any sample.
    classes, index, counts = np.unique(age, return_inverse=True, return_counts=True)
    means, root = np.bincount(index, length) / counts, np.sqrt(counts)
    within = float(np.sum((length - means[index]) ** 2))
    since = classes - classes[0]

    def solve(k: float) -> tuple[Floats, float]:
        """Given k the curve is linear in its other parameters."""
        if linf_cm is None:
            x = since * special.exprel(-k * since)
            centred = x - counts @ x / len(age)
            slope = counts @ (centred * means) / (counts @ centred**2)
            terms = np.array([counts @ (means - slope * x) / len(age), slope])
            fitted = terms[0] + slope * x
        else:
            x = np.exp(-k * since)
            terms = np.array([counts @ (x * (linf_cm - means)) / (counts @ x**2)])
            fitted = linf_cm - terms[0] * x
        return terms, within + float(counts @ (means - fitted) ** 2)

    k = _best_k(lambda k: solve(k)[1])
    terms, rss = solve(k)
    if linf_cm is None:
        _require_bend(
            solve(0)[1], rss, len(age) - 3, f"length over ages {classes[0]:g} to {classes[-1]:g}"
        )
    linf, gap = (terms[0] + terms[1] / k, terms[1] / k) if linf_cm is None else (linf_cm, terms[0])
    if gap <= 0 or k < 1e-4:
        raise NotEstimableError(f"length does not rise with age toward an L∞ of {linf:.0f} cm.")
    t0 = classes[0] + np.log(gap / linf) / k
    left = np.exp(-k * (classes - t0))
    jacobian = np.c_[1 - left, linf * (classes - t0) * left, -linf * k * left] * root[:, None]
    return _fit(VonBertalanffy(linf, k, t0), jacobian, [linf_cm is None, True, True], rss, len(age))


def fit_or_hold(
    ages: ArrayLike, lengths_cm: ArrayLike, linf_cm: float, hold: bool = False
) -> GrowthFit:
    """Fit all three parameters; but hold L∞ at `linf_cm` if asked to, or if it is undetermined."""
    try:
        return fit_length_at_age(ages, lengths_cm, linf_cm if hold else None)
    except UndeterminedAsymptoteError as error:
        note = f"{error} Here it is held at {linf_cm:g} cm, and k and t0 depend on that."
        return replace(fit_length_at_age(ages, lengths_cm, linf_cm), note=note)


def dahl_lea(lengths_cm: ArrayLike, radii: ArrayLike, annuli: pd.DataFrame) -> pd.DataFrame:
    """Each fish's length at each past age, in proportion to the radius of that age's annulus.

    `annuli` has a row for each fish and a column for each age, and NaN past a fish's age.

    >>> dahl_lea([100], [4], pd.DataFrame({1: [1.0], 2: [3.0]})).length_cm.tolist()
    [25.0, 75.0]
    """
    length, radius = checks.columns(lengths_cm=lengths_cm, radii=radii)
    checks.positive(radii=radius)
    past = annuli.to_numpy(float) * (length / radius)[:, None]
    fish, ring = np.nonzero(~np.isnan(past))
    return pd.DataFrame({"fish": fish, "age": annuli.columns[ring], "length_cm": past[fish, ring]})


def tag_increments(events: pd.DataFrame, least_years: float = 0.5) -> pd.DataFrame:
    """`length_cm` at first measurement, `gain_cm` and `years` to the last, for each fish.

    Fish at large for less than `least_years` are left out: their gain is mostly measuring error.
    """
    measured = (
        events.dropna(subset="length_cm")
        .sort_values("date", kind="stable")
        .groupby("tag")[["date", "length_cm"]]
    )
    first, last = measured.first(), measured.last()
    pairs = first[["length_cm"]].assign(
        gain_cm=last.length_cm - first.length_cm, years=(last.date - first.date).dt.days / 365.25
    )
    return pairs[pairs.years >= least_years]


def fit_fabens(lengths_cm: ArrayLike, gains_cm: ArrayLike, years: ArrayLike) -> GrowthFit:
    """Fit gain = (L∞ - L)(1 - exp(-k years)). Tags say nothing of age, so t0 is 0.

    A fish longer than L∞ is ordinary data, and is expected to shrink a little.

    >>> lengths = np.array([60.0, 90, 120, 150, 320])
    >>> round(fit_fabens(lengths, (300 - lengths) * 0.1, [1.0] * 5).curve.linf_cm)
    300
    """
    length, gain, time = _increments(lengths_cm, gains_cm, years)

    def solve(k: float) -> tuple[float, float]:
        share = -np.expm1(-k * time)
        linf = share @ (gain + length * share) / (share @ share)
        return linf, float(np.sum((gain - (linf - length) * share) ** 2))

    k = _best_k(lambda k: solve(k)[1])
    linf, rss = solve(k)
    _require_bend(solve(1e-9)[1], rss, len(length) - 2, "growth")
    left = np.exp(-k * time)
    jacobian = np.c_[1 - left, (linf - length) * time * left, 0 * left]
    return _fit(VonBertalanffy(linf, k), jacobian, [True, True, False], rss, len(length))


def fit_growth_rates(
    lengths_cm: ArrayLike, gains_cm: ArrayLike, years: ArrayLike
) -> VonBertalanffy:
    """Regress yearly gain on length midway through it: the slope is -k, and gain is 0 at L∞."""
    length, gain, time = _increments(lengths_cm, gains_cm, years)
    slope, intercept = np.polyfit(length + gain / 2, gain / time, 1)
    if slope >= 0 or intercept <= 0:
        raise UndeterminedAsymptoteError("L∞ is undetermined: growth does not slow with length.")
    return VonBertalanffy(-intercept / slope, -slope)


def _increments(lengths_cm: ArrayLike, gains_cm: ArrayLike, years: ArrayLike) -> list[Floats]:
    arrays = checks.columns(lengths_cm=lengths_cm, gains_cm=gains_cm, years=years)
    checks.positive(years=years)
    if len(np.unique(arrays[0])) < 5:
        raise NotEstimableError(
            "growth from tags needs at least 5 fish of differing length, measured twice."
        )
    return arrays


def _best_k(rss: Callable[[float], float]) -> float:
    grid = np.geomspace(1e-5, 3, 25)
    best = int(np.argmin([rss(k) for k in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return float(optimize.minimize_scalar(rss, bounds=bounds, options={"xatol": 1e-10}).x)


def _require_bend(straight_rss: float, rss: float, df: int, what: str) -> None:
    if straight_rss - rss <= special.fdtri(1, df, 0.95) * rss / df + 1e-9:
        raise UndeterminedAsymptoteError(
            f"L∞ is undetermined: {what} does not level off. Fix it with `growth_linf_cm`."
        )


def _fit(
    curve: VonBertalanffy, jacobian: Floats, free: list[bool], rss: float, n: int
) -> GrowthFit:
    used = jacobian[:, free]
    scale = np.linalg.norm(used, axis=0)
    inverse = np.linalg.pinv((used / scale).T @ (used / scale)) / np.outer(scale, scale)
    covariance = np.zeros((3, 3))
    covariance[np.ix_(free, free)] = rss / (n - sum(free)) * inverse
    return GrowthFit(curve, covariance, rss, n, is_linf_held=not free[0])
