"""The year, written once: for the fit, the tags, the equilibrium and the projection.

Recruits and releases enter, and the survey is made. Fish then die, with the catch taken midway.
The survivors grow, change their availability, and move among the zones:

    next = (now × survival + added) · growth · transition · movement

The first axis of `now` has a growth matrix for each of its entries: the sexes in a fit, and the
draws in a projection. Its last axes are zone, availability and length.
"""

from collections.abc import Callable, Sequence

import autograd.numpy as anp
import numpy as np
from autograd.extend import defvjp_argnums, primitive
from autograd.numpy.numpy_vjps import unbroadcast

from sturgeon_core.assessment._state import Array
from sturgeon_core.models._checks import Floats


def escaping_harvest(exploitation: Array, slot: Array) -> Array:
    """The share of fish that the fishery leaves, when it takes `exploitation` of the `slot`."""
    return 1 - exploitation * slot


def at_midyear(numbers: Array, natural_survival: Array) -> Array:
    """The fish that the fishery meets, half a year after the survey."""
    return numbers * anp.sqrt(natural_survival)


def step(
    numbers: Floats,
    survival: Floats,
    added: Floats | None,
    growth: Floats,
    transition: Floats | None = None,
    movement: Floats | None = None,
) -> Floats:
    """Numbers a year later.

    `growth` has the share of each length class (rows) that reaches each other (columns), and
    `movement` the same for zones, and by length if it has a third axis.
    `transition` runs by sex, availability now, availability next
    year, and length.
    """
    survivors = numbers * survival
    if added is not None:
        survivors = survivors + added
    return _move(_come_and_go(_grow(survivors, growth), transition), movement)


def step_back(
    values: Floats, growth: Floats, transition: Floats | None, movement: Floats | None
) -> Floats:
    """The transpose of `step`: what a survivor can expect, from what it can expect a year later."""
    values = _come_and_go_back(_move_back(values, movement), transition)
    return _grow(values, growth.swapaxes(-1, -2))


def _grow(numbers: Floats, growth: Floats) -> Floats:
    rows = numbers.reshape(*growth.shape[:-2], -1, numbers.shape[-1])
    return (rows @ growth).reshape(numbers.shape)


def _come_and_go(numbers: Floats, transition: Floats | None) -> Floats:
    if transition is None:
        return numbers
    if transition.shape[0] == transition.shape[-1] == 1:  # the same for every fish
        return transition[0, :, :, 0].T @ numbers
    return np.einsum("s...al,sabl->s...bl", numbers, transition)


def _come_and_go_back(values: Floats, transition: Floats | None) -> Floats:
    return values if transition is None else _come_and_go(values, transition.swapaxes(1, 2))


def _by_zone(numbers: Floats) -> Floats:
    return numbers.reshape(-1, numbers.shape[-3], numbers.shape[-2] * numbers.shape[-1])


def _move(numbers: Floats, movement: Floats | None) -> Floats:
    if movement is None:
        return numbers
    if movement.ndim == 3:
        return np.einsum("...yal,yzl->...zal", numbers, movement)
    return (movement.T @ _by_zone(numbers)).reshape(numbers.shape)


def _move_back(values: Floats, movement: Floats | None) -> Floats:
    return values if movement is None else _move(values, movement.swapaxes(0, 1))


def _movement_gradient(numbers: Floats, slopes: Floats, movement: Floats) -> Floats:
    if movement.ndim == 3:
        rows = (-1, *numbers.shape[-3:])
        return np.einsum("ryal,rzal->yzl", numbers.reshape(rows), slopes.reshape(rows))
    return np.sum(_by_zone(numbers) @ _by_zone(slopes).swapaxes(1, 2), axis=0)


def in_period(growth: Floats, periods: Sequence[int] | None, year: int) -> Floats:
    """One year's growth. With `periods`, which names each year's, `growth` runs by period."""
    return growth if periods is None else growth[periods[year]]


class FactorGradients:
    """The slopes of a cost in growth, transition and movement, summed over steps."""

    def __init__(self, growth: Floats, transition: Array, movement: Array) -> None:
        self._factors = growth, transition, movement
        self.growth = np.zeros_like(growth)
        self.transition: Array = None if transition is None else np.zeros_like(transition)
        self.movement: Array = None if movement is None else np.zeros_like(movement)

    def add(self, survivors: Floats, slopes: Floats, period: int | None) -> Floats:
        """Count a step of `survivors`, given the `slopes` in its result. Returns that result."""
        growth, transition, movement = self._factors
        which = ... if period is None else period
        grown = _grow(survivors, growth[which])
        changed = _come_and_go(grown, transition)
        if movement is not None:
            self.movement += _movement_gradient(changed, slopes, movement)
            slopes = _move_back(slopes, movement)
        if transition is not None:
            rows = (len(grown), -1, *grown.shape[-2:])
            gradient = np.einsum("sral,srbl->sabl", grown.reshape(rows), slopes.reshape(rows))
            self.transition += unbroadcast(gradient, anp.metadata(transition))
            slopes = _come_and_go_back(slopes, transition)
        rows = (*growth[which].shape[:-2], -1, growth.shape[-1])
        self.growth[which] += survivors.reshape(rows).swapaxes(-1, -2) @ slopes.reshape(rows)
        return _move(changed, movement)


@primitive
def advance(
    start: Floats,
    survival: Floats,
    added: Floats,
    growth: Floats,
    transition: Floats | None = None,
    movement: Floats | None = None,
    *,
    periods: Sequence[int] | None = None,
) -> Floats:
    """Numbers in each year, the first included. `survival` and `added` run by year.

    >>> growth = np.array([[0.5, 0.5], [0, 1]])
    >>> advance(np.array([[100.0, 0]]), np.full((2, 1, 2), 0.8), np.zeros((2, 1, 2)), growth)[-1]
    array([[16., 48.]])
    """
    numbers = np.empty((len(survival) + 1, *start.shape))
    numbers[0] = start
    for year in range(len(survival)):
        factors = in_period(growth, periods, year), transition, movement
        numbers[year + 1] = step(numbers[year], survival[year], added[year], *factors)
    return numbers


def _adjoint(wanted: tuple, numbers: Floats, arguments: tuple, options: dict) -> Callable:
    """The gradient of `advance`, in one pass. Tracing each year would cost ten times as much."""
    survival, added, growth = arguments[1:4]
    transition, movement = (*arguments, None, None)[4:6]
    periods = options.get("periods")

    def gradients(slopes: Floats) -> list[Floats]:
        by_numbers = np.array(slopes)
        by_survivors = np.empty_like(numbers[1:])
        for year in reversed(range(len(survival))):
            factors = in_period(growth, periods, year), transition, movement
            by_survivors[year] = step_back(by_numbers[year + 1], *factors)
            by_numbers[year] += by_survivors[year] * survival[year]
        by_factor = FactorGradients(growth, transition, movement)
        survivors = numbers[:-1] * survival + added
        # The years of a period meet the same factors, so they can be taken together.
        period_by_year = np.array(periods or [None] * len(survival))
        for period in set(period_by_year.tolist()):
            years = period_by_year == period
            later = by_numbers[1:][years]
            by_factor.add(survivors[years].swapaxes(0, 1), later.swapaxes(0, 1), period)
        by_argument = (
            lambda: by_numbers[0],
            lambda: unbroadcast(by_survivors * numbers[:-1], anp.metadata(survival)),
            lambda: unbroadcast(by_survivors, anp.metadata(added)),
            lambda: by_factor.growth,
            lambda: by_factor.transition,
            lambda: by_factor.movement,
        )
        return [by_argument[position]() for position in wanted]

    return gradients


defvjp_argnums(advance, _adjoint)


def follow(
    cohort: Array,
    years: int,
    survival: Array,
    growth: Array,
    transition: Array = None,
    movement: Array = None,
) -> Array:
    """One cohort in each of so many years, from now, at a constant `survival`."""
    every_year = np.ones((years - 1, *[1] * anp.ndim(cohort)))
    return advance(cohort, survival * every_year, 0 * every_year, growth, transition, movement)


def equilibrium(entering: Array, survival: Array, growth: Array) -> Array:
    """The numbers by length that `step` leaves unchanged, if the same fish enter every year.

    It solves N = (N × survival) · growth + entering. Any leading axes are solved apart.

    >>> equilibrium(np.array([10.0, 0]), np.array([0.9, 0.9]), np.array([[0.0, 1], [0, 1]])).round()
    array([10., 90.])
    """
    count = anp.shape(growth)[-1]
    yearly = anp.swapaxes(growth * (survival * np.ones(count))[..., None], -1, -2)
    entering = entering * np.ones(anp.shape(yearly)[:-1])
    return anp.linalg.solve(np.eye(count) - yearly, entering[..., None])[..., 0]
