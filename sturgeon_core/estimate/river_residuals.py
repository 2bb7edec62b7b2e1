"""The earlier interface to the assessment's residuals. New programs use `Fit.residuals`."""

import numpy as np

from sturgeon_core.assessment import _observations as observations
from sturgeon_core.assessment._observations import pearson
from sturgeon_core.estimate._river_view import River, as_next_captures
from sturgeon_core.models._checks import Floats

__all__ = ["dispersions", "pearson", "returns", "second_lengths"]


def returns(river: River) -> tuple[Floats, Floats]:
    """Recaptures seen and expected, by year of release, year of recapture and class at release."""
    recaptures = observations.Recaptures()
    seen, expected = (
        as_next_captures(fish, river.data).sum(axis=(1, 4)).reshape(river.data.tags.returns.shape)
        for fish in (recaptures.observed(river.population), recaptures.expected(river.population))
    )
    return seen, expected


def second_lengths(river: River) -> tuple[Floats, Floats]:
    """Recaptured fish seen and expected, by years at large, first class and second class."""
    increments = observations.GrowthIncrements()
    lags = increments.spans(river.population).years_at_large - 1
    expected = np.zeros_like(river.data.tags.grown)
    np.add.at(expected, lags, increments.expected(river.population).sum(axis=1))
    return river.data.tags.grown, expected


def dispersions(river: River) -> dict[str, float]:
    """Each kind of count's variance over the Poisson's."""
    return observations.overdispersion(river.population)
