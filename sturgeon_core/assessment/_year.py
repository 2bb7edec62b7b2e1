"""The year, written once: for the fit, the tags, the equilibrium and the projection.

Recruits and releases enter, and the survey is made. Fish then die, with the catch taken midway.
The survivors grow, and last they change their availability:

    next = (now × survival + added) · growth · transition

The first axis of `now` has a growth matrix for each of its entries: the sexes in a fit, and the
draws in a projection. Its last axes are availability and length.
"""

from collections.abc import Callable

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
) -> Floats:
    """Numbers a year later.

    `growth` has the share of each length class (rows) that reaches each other (columns).
    `transition` runs by sex, availability now, availability next year, and length.
    """
    survivors = numbers * survival
    if added is not None:
        survivors = survivors + added
    return _move(_grow(survivors, growth), transition)


def _step_back(
    values: Floats, survival: Floats, added: Floats, growth: Floats, transition: Floats | None
) -> Floats:
    """The transpose of `step`: what a fish can expect, from what it can expect a year later."""
    return _grow_back(_move_back(values * survival + added, transition), growth)


def _grow(numbers: Floats, growth: Floats) -> Floats:
    rows = numbers.reshape(*growth.shape[:-2], -1, numbers.shape[-1])
    return (rows @ growth).reshape(numbers.shape)


def _grow_back(values: Floats, growth: Floats) -> Floats:
    return _grow(values, growth.swapaxes(-1, -2))


def _move(numbers: Floats, transition: Floats | None) -> Floats:
    if transition is None:
        return numbers
    return np.einsum("s...al,sabl->s...bl", numbers, transition)


def _move_back(values: Floats, transition: Floats | None) -> Floats:
    return values if transition is None else _move(values, transition.swapaxes(1, 2))


@primitive
def advance(
    start: Floats,
    survival: Floats,
    added: Floats,
    growth: Floats,
    transition: Floats | None = None,
    *,
    backward: bool = False,
) -> Floats:
    """Numbers in each year, the first included. `survival` and `added` run by year.

    Run `backward`, from the last year to the first, it gives each fish's chance of a later event.

    >>> growth = np.array([[0.5, 0.5], [0, 1]])
    >>> advance(np.array([[100.0, 0]]), np.full((2, 1, 2), 0.8), np.zeros((2, 1, 2)), growth)[-1]
    array([[16., 48.]])
    """
    one_year = _step_back if backward else step
    numbers = np.empty((len(survival) + 1, *start.shape))
    numbers[0] = start
    for year in range(len(survival)):
        numbers[year + 1] = one_year(numbers[year], survival[year], added[year], growth, transition)
    return numbers


def _adjoint(wanted: tuple, numbers: Floats, arguments: tuple, options: dict) -> Callable:
    """The gradient of `advance`, in one pass. Tracing each year would cost ten times as much."""
    survival, added, growth = arguments[1:4]
    transition: Array = arguments[4] if len(arguments) > 4 else None
    backward = options.get("backward", False)

    def gradients(slopes: Floats) -> list[Floats]:
        by_numbers = np.array(slopes)
        by_survivors = np.empty_like(numbers[1:])
        for year in reversed(range(len(survival))):
            later = by_numbers[year + 1]
            if backward:
                by_survivors[year] = _move(_grow(later, growth), transition)
            else:
                by_survivors[year] = _grow_back(_move_back(later, transition), growth)
            by_numbers[year] += by_survivors[year] * survival[year]
        # Every year meets the same two factors, so the years can be taken together.
        before = (numbers[:-1] * survival + added).swapaxes(0, 1)
        after = by_numbers[1:].swapaxes(0, 1)
        if backward:
            before, after = after, before
        by_argument = (
            lambda: by_numbers[0],
            lambda: unbroadcast(by_survivors * numbers[:-1], anp.metadata(survival)),
            lambda: unbroadcast(by_survivors, anp.metadata(added)),
            lambda: _growth_gradient(before, _move_back(after, transition), growth),
            lambda: _transition_gradient(_grow(before, growth), after, transition),
        )
        return [by_argument[position]() for position in wanted]

    return gradients


def _growth_gradient(before: Floats, after: Floats, growth: Floats) -> Floats:
    rows = (*growth.shape[:-2], -1, growth.shape[-1])
    return before.reshape(rows).swapaxes(-1, -2) @ after.reshape(rows)


def _transition_gradient(before: Floats, after: Floats, transition: Floats) -> Floats:
    rows = (len(before), -1, *before.shape[-2:])
    gradient = np.einsum("sral,srbl->sabl", before.reshape(rows), after.reshape(rows))
    return unbroadcast(gradient, anp.metadata(transition))


defvjp_argnums(advance, _adjoint)


def follow(
    cohort: Array, years: int, survival: Array, growth: Array, transition: Array = None
) -> Array:
    """One cohort in each of so many years, from now, at a constant `survival`."""
    every_year = np.ones((years - 1, *[1] * anp.ndim(cohort)))
    return advance(cohort, survival * every_year, 0 * every_year, growth, transition)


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
