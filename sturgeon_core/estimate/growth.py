"""Growth in length, from ages, from fin rays and from tagged fish."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special, stats

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.models import checks
from sturgeon_core.models.checks import Floats
from sturgeon_core.models.life_history import VonBertalanffy


@dataclass(frozen=True)
class GrowthFit:
    """A curve, with the covariance of L∞, k and t0. A fixed parameter has no variance."""

    curve: VonBertalanffy
    covariance: Floats
    rss: float
    sample_size: int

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
            columns, target = np.c_[np.ones_like(since), since * special.exprel(-k * since)], means
        else:
            columns, target = np.exp(-k * since)[:, None], linf_cm - means
        terms = np.linalg.lstsq(columns * root[:, None], target * root)[0]
        return terms, within + float(counts @ (target - columns @ terms) ** 2)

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


def _best_k(rss: Callable[[float], float]) -> float:
    grid = np.geomspace(1e-5, 3, 25)
    best = int(np.argmin([rss(k) for k in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return float(optimize.minimize_scalar(rss, bounds=bounds, options={"xatol": 1e-10}).x)


def _require_bend(straight_rss: float, rss: float, df: int, what: str) -> None:
    if straight_rss - rss <= stats.f.ppf(0.95, 1, df) * rss / df + 1e-9:
        raise NotEstimableError(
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
    return GrowthFit(curve, covariance, rss, n)
