"""Rival reasons why some fish are caught more than others."""

import numpy as np

from sturgeon_core.assessment import _departures
from sturgeon_core.assessment._candidates.candidate import ONCE_IN_100, TWO_MORE, Candidate, switch
from sturgeon_core.assessment._departures import LARGE_TAG_LOSS
from sturgeon_core.assessment._observations import Recaptures
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.availability import AlwaysPresent, Availability
from sturgeon_core.assessment._parts.gear import EXTRA_TAG_LOSS
from sturgeon_core.assessment._parts.immigration import IMMIGRATION, Immigration
from sturgeon_core.assessment._parts.refuge import Refuge
from sturgeon_core.assessment._parts.spawning_run import SpawningRun
from sturgeon_core.assessment._parts.transients import TRANSIENTS, Transients
from sturgeon_core.assessment._parts.unequal_catchability import (
    CATCHABILITY_SD,
    UnequalCatchability,
)
from sturgeon_core.assessment._scores import WORTH_A_FIT, Pull

_OF_IMMIGRANTS = 9.2  # about once in 100, for a rate and its two loose slopes
_REACH = "reach"


def of_availability(fit: Optimum) -> list[Candidate]:
    """A spawning run if too few fish come back at the next survey, and a refuge if too many do."""
    if fit.model.availability != AlwaysPresent():
        return []
    soon = _departures.next_survey(fit)
    by_sex = _departures.next_survey_by_sex(fit) if fit.data.is_sexed else []
    resting = [each for each in (soon, *by_sex) if each.is_out_of_step and each.size < 0]
    run_score = max(-each.score for each in (soon, *resting))

    def candidate(form: Availability, words: str, score: float, needed: float) -> Candidate:
        return Candidate(
            form.name,
            words,
            score,
            needed,
            **switch("availability", form),
            starts=tuple(form.starts(fit.data)),
            witnesses=(Recaptures.name,),
            family=_REACH,
        )

    return [
        candidate(SpawningRun(), "a spawning run", run_score, 0.0 if resting else TWO_MORE),
        candidate(Refuge(), "a refuge", 0.0 if resting else soon.score, TWO_MORE),
    ]


def of_single_fish(fit: Optimum) -> list[Candidate]:
    lacking = []
    if not fit.model.unequal_catchability:
        lacking.append(
            Candidate(
                "unequal_catchability",
                "lasting differences in catchability",
                _departures.unequal_catchability(fit).score,
                ONCE_IN_100,
                **switch("unequal_catchability", UnequalCatchability()),
                size=lambda fit: fit.population.values[CATCHABILITY_SD] / 0.15,
                witnesses=(Recaptures.name,),
                family=_REACH,
            )
        )
    if not fit.model.transients:
        lacking.append(
            Candidate(
                "transients",
                "fish that only pass through",
                _departures.passing_through(fit).score,
                TWO_MORE,
                **switch("transients", Transients()),
                size=lambda fit: fit.population.values[TRANSIENTS] / 0.04,
                witnesses=(Recaptures.name,),
                family=_REACH,
            )
        )
    return lacking


def of_immigration(fit: Optimum, probe: Optimum) -> list[Candidate]:
    if fit.model.immigration:
        return []
    untagged = Pull(probe, EXTRA_TAG_LOSS, np.ones((1, 1))).departure(0)
    score = untagged.score if untagged.size > LARGE_TAG_LOSS else 0.0
    start = {IMMIGRATION: np.clip(untagged.size, LARGE_TAG_LOSS, 0.1)}
    if isinstance(fit.model.availability, Refuge):
        # A vast refuge can stand in for immigrants, at an optimum where no slope shows that.
        score = max(score, WORTH_A_FIT + 0.1)
        away = fit.population.values.share_away
        if away > 0.5 and fit.is_estimated("share_away"):
            start = {IMMIGRATION: 0.03, "share_away": 0.2, "refuge_mixing": 0.3}
    return [
        Candidate(
            "immigration",
            "immigrants",
            score,
            _OF_IMMIGRANTS,
            **switch("immigration", Immigration()),
            starts=(start,),
            size=lambda fit: _departures.immigration_rate(fit) / LARGE_TAG_LOSS,
            family=_REACH,
        )
    ]
