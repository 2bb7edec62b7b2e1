"""Observed and expected counts in the assessment, with residuals and overdispersion."""

import numpy as np

from sturgeon_core.estimate._river_model import River
from sturgeon_core.models._checks import Floats

_LEAST_EXPECTED = 2.0  # in a cell, for Pearson's residual to be near normal


def returns(river: River) -> tuple[Floats, Floats]:
    """Recaptures seen and expected, by year of release, year of recapture and class at release."""
    tags = river.data.tags
    return tags.returns, river.returns * tags.released.reshape(len(tags.released), 1, -1)


def second_lengths(river: River) -> tuple[Floats, Floats]:
    """Recaptured fish seen and expected, by years at large, first class and second class."""
    grown = river.data.tags.grown
    return grown, river.second_lengths(*np.indices(grown.shape)) * grown.sum(axis=2, keepdims=True)


def pearson(seen: Floats, expected: Floats) -> Floats:
    """Residuals in standard deviations; NaN where too few fish are expected to tell.

    >>> pearson(np.array([6.0, 1]), np.array([4.0, 0.5])).tolist()
    [1.0, nan]
    """
    return (seen - expected) / np.sqrt(np.where(expected >= _LEAST_EXPECTED, expected, np.nan))


def dispersions(river: River) -> dict[str, float]:
    """Each kind of count's variance over the Poisson's. Neighbouring classes err together, so are pooled."""
    tags = river.data.tags

    def pooled(counts: Floats, width: int = 3) -> Floats:
        return np.add.reduceat(counts, np.arange(0, counts.shape[-1], width), axis=-1)

    def gains(counts: Floats) -> Floats:
        lag, before, after = np.indices(counts.shape)
        sums = np.zeros((len(counts), counts.shape[1] // 6 + 1, 2 * counts.shape[1]))
        np.add.at(sums, (lag, before // 6, after - before), counts)
        return sums

    years = tags.is_sampled.sum()
    cells = {
        "untagged": (pearson(pooled(tags.first), pooled(river.first)), years + 10),
        "recaptures": (pearson(*(pooled(each, 12) for each in returns(river))), years),
        "growth": (pearson(*map(gains, second_lengths(river))), 5),
    }
    found = {}
    for name, (residuals, fitted) in cells.items():
        count = np.isfinite(residuals).sum()
        found[name] = (
            float(np.nansum(residuals**2) / max(count - fitted, count / 2)) if count >= 10 else 1.0
        )
    return found
