"""The year run backward, for a tagged fish's probability of being next met in each later year."""

from collections.abc import Callable, Sequence

import numpy as np
from autograd.extend import defvjp_argnums, primitive

from sturgeon_core.assessment._year import FactorGradients, step_back
from sturgeon_core.models._checks import Floats


@primitive
def next_encounter(
    survival: Floats,
    met: Floats,
    missed: Floats,
    found_dead: Floats,
    growth: Floats,
    transition: Floats | None,
    movement: Floats | None,
    *,
    periods: Sequence[int],
) -> Floats:
    """By year of release, sex, year of the next encounter, its outcome, and state at release.

    The first four arguments run by year, sex, outcome and state. The state ends in zone,
    availability and length. `survival` and `missed` have one entry for all outcomes.

    Args:
        survival: From each survey to the next, with a tag.
        met: The probability of each outcome, for a fish that is alive at a survey.
        missed: The probability of none.
        found_dead: The probability of each outcome, by way of death before the next survey.
        growth: By period, sex, length now and length a year later.
        transition: Among the states of availability, as in `step`.
        movement: Among the zones.
        periods: Each year's period of growth.
    """
    years, sexes = met.shape[:2]
    table = np.zeros((years, sexes, years, *met.shape[2:]))
    for year in reversed(range(years - 1)):
        a_year_later = _before_the_survey(table, met, missed, year + 1)
        if_alive = step_back(a_year_later, growth[periods[year]], transition, movement)
        np.multiply(if_alive, survival[year, :, None], out=table[year, :, year + 1 :])
        table[year, :, year + 1] += found_dead[year]
    return table


def _before_the_survey(table: Floats, met: Floats, missed: Floats, year: int) -> Floats:
    """A fish is met in this year; or it is missed, and then has the prospects of one released."""
    prospects = table[year, :, year:] * missed[year, :, None]
    prospects[:, 0] = met[year]
    return prospects


def _adjoint(wanted: tuple, table: Floats, arguments: tuple, options: dict) -> Callable:
    survival, met, missed, found_dead, *factors = arguments
    periods = options["periods"]

    def gradients(slopes: Floats) -> list[Floats]:
        by_survival, by_met, by_missed, by_dead = (np.zeros_like(each) for each in arguments[:4])
        by_factor = FactorGradients(*factors)
        from_earlier: Floats | float = 0.0
        for year in range(len(table) - 1):
            later = year + 1
            by_row = slopes[year, :, later:] + from_earlier
            by_dead[year] = by_row[:, 0]
            through_death = np.sum(by_row[:, 0] * found_dead[year], axis=1, keepdims=True)
            through_life = _summed_product(by_row, table[year, :, later:]) - through_death
            by_survival[year] = through_life / survival[year]
            prospects = _before_the_survey(table, met, missed, later)
            by_prospects = by_factor.add(by_row * survival[year, :, None], prospects, periods[year])
            by_met[later] = by_prospects[:, 0]
            by_missed[later] = _summed_product(by_prospects[:, 1:], table[later, :, later + 1 :])
            from_earlier = by_prospects[:, 1:] * missed[later, :, None]
        by_argument = [by_survival, by_met, by_missed, by_dead]
        by_argument += [by_factor.growth, by_factor.transition, by_factor.movement]
        return [by_argument[position] for position in wanted]

    return gradients


def _summed_product(one: Floats, other: Floats) -> Floats:
    """Over the later years and their outcomes."""
    return np.einsum("syk...,syk...->s...", one, other)[:, None]


defvjp_argnums(next_encounter, _adjoint)
