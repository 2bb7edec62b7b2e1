"""Differences by size, and changes in the sizes that are caught or in growth."""

from dataclasses import replace
from functools import partial

import numpy as np

from sturgeon_core.assessment import _departures
from sturgeon_core.assessment._candidates.candidate import (
    DATED,
    MOST_CHANGES,
    ONE_MORE,
    TWO_MORE,
    Candidate,
    one_more,
    switch,
    with_parts,
)
from sturgeon_core.assessment._departures import LARGE_SHIFT
from sturgeon_core.assessment._observations import Recaptures
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.constant_mortality import ConstantMortality
from sturgeon_core.assessment._parts.domed_selectivity import DomedSelectivity
from sturgeon_core.assessment._parts.gear import SELECTIVITY_SHIFT, SELECTIVITY_TILT
from sturgeon_core.assessment._parts.growth import GROWTH_RATIO
from sturgeon_core.assessment._parts.length_mortality import MORTALITY_EXPONENT
from sturgeon_core.assessment._parts.levelling_mortality import LevellingMortality
from sturgeon_core.assessment._parts.logistic_selectivity import LogisticSelectivity
from sturgeon_core.assessment._parts.mortality import HATCHERY_RATIO
from sturgeon_core.assessment._parts.selectivity_change import SelectivityChange
from sturgeon_core.assessment._scores import Pull

OF_SELECTIVITY = 20.3  # for three more, at the best of many dates
_SELECTIVITY = "selectivity"


def of_sizes(fit: Optimum, probe: Optimum) -> list[Candidate]:
    """Differences in mortality by size and origin, and a dome. These trade against each other."""

    def score(name: str, *directions: list[float]) -> float:
        return float(np.abs(Pull(probe, name, np.array(directions)).scores).max())

    lacking = []
    if fit.model.selectivity == LogisticSelectivity():
        lacking.append(
            Candidate(
                "dome",
                "domed selectivity",
                score("dome", [1, 0], [0, 1], [1, -1], [1, -2]),
                TWO_MORE,
                **switch("selectivity", DomedSelectivity()),
                is_routine=True,
            )
        )
    if fit.model.mortality == ConstantMortality():
        lacking.append(
            Candidate(
                "size_mortality",
                "mortality by size",
                score(MORTALITY_EXPONENT, [1]),
                ONE_MORE,
                **switch("mortality", LevellingMortality()),
                starts=({MORTALITY_EXPONENT: 0.4},),
                size=_size_of_mortality,
                witnesses=(Recaptures.name,),
                is_routine=True,
            )
        )
    if fit.data.origins > 1 and not fit.is_estimated(HATCHERY_RATIO):
        lacking.append(
            Candidate(
                "hatchery_mortality",
                "hatchery fish with their own mortality",
                score(HATCHERY_RATIO, [1]),
                ONE_MORE,
                added=lambda fit: fit.unfix(HATCHERY_RATIO),
                removed=lambda fit: fit.with_values({HATCHERY_RATIO: 1.0}).fix(HATCHERY_RATIO),
                size=lambda fit: abs(np.log(fit.population.values[HATCHERY_RATIO])) / 0.1,
                is_routine=True,
            )
        )
    return lacking


def _size_of_mortality(fit: Optimum) -> float:
    ends_cm = np.array([fit.data.small_cm, fit.data.large_cm])
    small, large = fit.model.mortality.at(ends_cm, fit.population.values, fit.data)
    return abs(np.log(small / large)) / 0.25


def of_selectivity(fit: Optimum, probe: Optimum) -> list[Candidate]:
    """The likeliest sudden change, and the likeliest drift."""
    data = fit.data
    if len(fit.model.selectivity_changes) >= MOST_CHANGES:
        return []
    surveys = data.years[data.tags.is_sampled].tolist()
    pairs = [(before, after) for before in surveys for after in surveys if before < after]
    sudden = [pair for pair in pairs if surveys.index(pair[1]) == surveys.index(pair[0]) + 1]
    gradual = [pair for pair in pairs if pair[1] - pair[0] >= 4 and pair not in sudden]
    lacking = []
    for words, spans in (("a change of selectivity", sudden), ("a drift in selectivity", gradual)):
        changes = [SelectivityChange(*span) for span in spans]
        changes = [change for change in changes if change not in fit.model.selectivity_changes]
        if not changes:
            continue
        directions = np.array([change.still_to_come(data) for change in changes])
        shift = Pull(probe, SELECTIVITY_SHIFT, directions)
        tilt = Pull(probe, SELECTIVITY_TILT, directions)
        scores = np.maximum(
            np.abs(shift.scores) * (np.abs(shift.sizes) > LARGE_SHIFT / 2),
            np.abs(tilt.scores) * (np.abs(tilt.sizes) > LARGE_SHIFT),
        )
        change = changes[scores.round(2).argmax()]
        lacking.append(
            Candidate(
                "selectivity_change",
                f"{words} in {change.before}-{change.after}",
                scores.max() - 0.5,  # for it is the best of many
                OF_SELECTIVITY,
                **one_more("selectivity_changes", change),
                size=partial(_size_of_change, change),
                family=_SELECTIVITY,
            )
        )
    return lacking


def _size_of_change(change: SelectivityChange, fit: Optimum) -> float:
    """The SD, over the fish caught, of the log of the change in selectivity."""
    data = fit.data
    by_year = fit.population.selectivity_by_year[:, 0] + 1e-9
    before, after = by_year[np.searchsorted(data.years, [change.before, change.after])]
    fish = (data.tags.first - data.tags.unmeasured).sum(axis=(0, 1))
    variance = np.cov(np.log(after / before), aweights=fish, ddof=0)
    return float(np.sqrt(variance) / 0.1)


def of_growth(fit: Optimum) -> list[Candidate]:
    growth = fit.model.growth
    change = _departures.changed_growth(fit)
    if not change.years or len(growth.period_starts) >= MOST_CHANGES - 1:
        return []
    year = change.years[0]

    def with_starts(fit: Optimum, starts: set[int]) -> Optimum:
        return with_parts(
            fit, growth=replace(fit.model.growth, period_starts=tuple(sorted(starts)))
        )

    def size(fit: Optimum) -> float:
        steps = np.diff(np.log(np.r_[fit.population.values[GROWTH_RATIO], 1]))
        return abs(steps[fit.model.growth.period_starts.index(year)]) / 0.18

    return [
        Candidate(
            "growth_change",
            f"a change of growth in {year}",
            abs(change.score) - 0.5 if abs(change.size) > 0.14 else 0.0,
            DATED,
            added=lambda fit: with_starts(fit, {*fit.model.growth.period_starts, year}),
            removed=lambda fit: with_starts(fit, {*fit.model.growth.period_starts} - {year}),
            size=size,
            witnesses=("growth",),
        )
    ]
