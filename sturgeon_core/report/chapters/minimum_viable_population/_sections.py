"""Which of the chapter's analyses a run's inputs reach, and so which figure opens it."""

from sturgeon_core.inputs import account
from sturgeon_core.report.study import Study

_REGRESSION = ("population_table", "percent_small", "quantile", "healthy_percent_small")
_VIABILITY = (
    "reach_km",
    "yearlings_per_km",
    "spawning_year_fraction",
    "mate_clumping",
    "half_males",
    "most_fertilised",
)


def _has_trend(study: Study) -> bool:
    return study.results.get("trend") is not None


def shows_regression(study: Study) -> bool:
    """Whether the regression was asked for, or is all that the headline has to go on."""
    is_asked = study.is_source_river or any(map(study.was_given, _REGRESSION))
    return is_asked or not (_has_trend(study) or study.parameters.reach_km)


def shows_viability(study: Study) -> bool:
    """Whether the viability model was asked for."""
    return study.is_source_river or any(map(study.was_given, _VIABILITY))


def opens_with(study: Study, figure: str) -> bool:
    """Whether this figure goes under the answer. None does if a table bars a verdict."""
    if account.bars(study.readings):
        return False
    if shows_regression(study):
        return figure == "recruitment"
    return figure == ("persistence" if study.parameters.reach_km else "trend")
