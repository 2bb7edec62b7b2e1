"""Rival forms of a change in mortality."""

import numpy as np

from sturgeon_core.assessment import _departures
from sturgeon_core.assessment._candidates.candidate import (
    DATED,
    MOST_CHANGES,
    ONCE_IN_100,
    Candidate,
    once_in_1000,
    one_more,
)
from sturgeon_core.assessment._departures import LARGE_DEATHS
from sturgeon_core.assessment._observations import Effort, Recaptures
from sturgeon_core.assessment._observations.effort import effort_table
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.die_off import DieOff
from sturgeon_core.assessment._parts.mortality import EXTRA_MORTALITY
from sturgeon_core.assessment._parts.mortality_change import MortalityChange
from sturgeon_core.assessment._parts.yearly_mortality import YearlyMortality
from sturgeon_core.assessment._scores import Pull, at_least
from sturgeon_core.models._checks import Floats

_RECENT = 9.0  # once in 100, at the best of a few dates and in one direction
_LONGEST_DIE_OFF = 3  # surveys
DEATHS = "deaths"
_OF_TAGS = (Recaptures.name, Effort.name)


def _datable_years(fit: Optimum) -> np.ndarray:
    """The surveys between which deaths can be sized. Before the last, only effort can show them."""
    data = fit.data
    surveys = data.years[data.tags.is_sampled]
    has_last_effort = data.effort is not None and effort_table(data).is_used[-1].any()
    return surveys if has_last_effort else surveys[:-1]


def of_deaths(fit: Optimum, probe: Optimum) -> list[Candidate]:
    """The two likeliest die-offs, the likeliest lasting change, and mortality by year."""
    return [*_die_offs(fit, probe), *_lasting_change(fit, probe), *_by_year(fit, probe)]


def _die_offs(fit: Optimum, probe: Optimum) -> list[Candidate]:
    data = fit.data
    surveys = _datable_years(fit).tolist()
    taken = sum((die_off.is_under_way(data) for die_off in fit.model.die_offs), 0 * data.years)
    die_offs = [
        DieOff(before, after)
        for place, before in enumerate(surveys)
        for after in surveys[place + 1 : place + 1 + _LONGEST_DIE_OFF]
    ]
    die_offs = [die_off for die_off in die_offs if not taken @ die_off.is_under_way(data)]
    if not die_offs or len(fit.model.die_offs) >= MOST_CHANGES:
        return []
    pull = Pull(probe, EXTRA_MORTALITY, np.array([each.is_under_way(data) for each in die_offs]))
    margins = pull.scores - np.sqrt([_needed_by(die_off, fit) for die_off in die_offs])
    likeliest = np.argsort(-margins.round(2), kind="stable")[:2]
    return [_die_off(die_offs[which], pull.scores[which], fit) for which in likeliest]


def _scores(fit: Optimum, probe: Optimum, directions: Floats) -> Floats:
    """For a rise or a fall in mortality, in each row's years."""
    pull = Pull(probe, EXTRA_MORTALITY, directions)
    least_size = _departures.least_extra_mortality(fit)
    changes = [at_least(pull.departure(which), least_size) for which in range(len(directions))]
    return np.abs([change.score for change in changes])


def _lasting_change(fit: Optimum, probe: Optimum) -> list[Candidate]:
    """It must have lasted for longer than a die-off may."""
    data = fit.data
    surveys = data.years[data.tags.is_sampled].tolist()
    changes = [MortalityChange(year) for year in surveys[1 : -1 - _LONGEST_DIE_OFF]]
    changes = [change for change in changes if change not in fit.model.mortality_changes]
    if not changes or len(fit.model.mortality_changes) >= MOST_CHANGES:
        return []
    scores = _scores(fit, probe, np.array([data.years >= change.year for change in changes]))
    change = changes[scores.round(2).argmax()]
    return [
        Candidate(
            "yearly_mortality",
            f"a change of mortality in {change.year}",
            scores.max(),
            DATED,
            **one_more("mortality_changes", change),
            size=lambda fit: abs(np.log(fit.population.values[change.name])) / 0.2,
            witnesses=_OF_TAGS,
            family=DEATHS,
        )
    ]


def _by_year(fit: Optimum, probe: Optimum) -> list[Candidate]:
    surveys = len(_datable_years(fit))
    if YearlyMortality() in fit.model.mortality_changes or surveys <= 3:
        return []
    return [
        Candidate(
            "yearly_mortality",
            "mortality by year",
            _scores(fit, probe, _departures.changes_in_mortality(fit.data)).max(),
            once_in_1000(max(surveys / 6, 2)),
            **one_more("mortality_changes", YearlyMortality()),
            witnesses=_OF_TAGS,
            family=DEATHS,
        )
    ]


def _needed_by(die_off: DieOff, fit: Optimum) -> float:
    """A recent one has few dates to be chosen from and few surveys to show it, and matters most."""
    years_ago = fit.data.years[-1] - die_off.before
    if fit.model.mortality_changes:  # and then it may be only more of those
        return DATED
    if years_ago <= 3 and fit.data.effort is not None:
        return ONCE_IN_100
    return _RECENT if years_ago <= 5 else DATED


def _die_off(die_off: DieOff, score: float, fit: Optimum) -> Candidate:
    needed = _needed_by(die_off, fit)
    if needed == ONCE_IN_100:
        score += 0.5  # the error of the effort has grown to hide it

    def size(fit: Optimum) -> float:
        return -np.log1p(-fit.population.values[die_off.name]) / LARGE_DEATHS

    words = f"a die-off in {die_off.before}-{die_off.after}"
    changes = one_more("die_offs", die_off)
    return Candidate(
        "die_off",
        words,
        score,
        needed,
        **changes,
        size=size,
        sure=DATED,
        witnesses=_OF_TAGS,
        family=DEATHS,
    )
