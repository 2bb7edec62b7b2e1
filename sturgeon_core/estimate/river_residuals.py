"""The earlier interface to the assessment's residuals. New programs use `Fit.residuals`."""

from sturgeon_core.assessment import _observations as observations
from sturgeon_core.assessment._observations import pearson
from sturgeon_core.estimate._river_view import River
from sturgeon_core.models._checks import Floats

__all__ = ["dispersions", "pearson", "returns", "second_lengths"]


def returns(river: River) -> tuple[Floats, Floats]:
    """Recaptures seen and expected, by year of release, year of recapture and class at release."""
    seen = river.data.tags.returns
    expected = observations.Recaptures().expected(river.population)
    return seen, expected.sum(axis=1).reshape(seen.shape)


def second_lengths(river: River) -> tuple[Floats, Floats]:
    """Recaptured fish seen and expected, by years at large, first class and second class."""
    expected = observations.GrowthIncrements().expected(river.population)
    return river.data.tags.grown, expected.sum(axis=1)


def dispersions(river: River) -> dict[str, float]:
    """Each kind of count's variance over the Poisson's."""
    return observations.overdispersion(river.population)
