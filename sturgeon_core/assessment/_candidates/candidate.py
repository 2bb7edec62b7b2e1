"""What a part must show to earn its place, and how it is put in and taken out."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from sturgeon_core.assessment._model import Model
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._scores import BEST_OF_MANY

# The fall in deviance that chance gives once in 1,000, with one more parameter and with two.
ONE_MORE = 10.8
TWO_MORE = 13.8
ONCE_IN_100 = 6.6  # for a fault so common that a smaller sign of it is believed
DATED = BEST_OF_MANY**2  # for one more, at the best of many dates
MOST_CHANGES = 3  # of one kind


def once_in_1000(parameters: float) -> float:
    """The fall in deviance that chance gives so seldom, with so many more parameters."""
    return float(special.chdtri(parameters, 0.001))


def _any_size(fit: Optimum) -> float:
    return np.inf


@dataclass(frozen=True)
class Candidate:
    """A part to try.

    Args:
        part: Its name in `parts_on` and `parts_off`, or in `availability`.
        words: Its name in a sentence.
        score: The evidence for it, about as a standard normal.
        needed: The fall in deviance that earns its place.
        added: A fit with the part added, to start from.
        removed: A fit with the part taken away.
        starts: Values to search from, where there may be several optima.
        size: Its effect in a fit, as a multiple of the least that matters.
        witnesses: The sources that must bear it out themselves. It could also mend other misfits.
        sure: The fall below which it is kept only as a condition of the answer.
        family: Its rivals have the same.
        is_routine: Whether it is tried even if the data do not call for it.
    """

    part: str
    words: str
    score: float
    needed: float
    added: Callable[[Optimum], Optimum]
    removed: Callable[[Optimum], Optimum]
    starts: tuple[dict, ...] = ({},)
    size: Callable[[Optimum], float] = _any_size
    witnesses: tuple[str, ...] = ()
    sure: float = 0.0
    family: str = ""
    is_routine: bool = False


def with_parts(fit: Optimum, **parts: object) -> Optimum:
    return fit.with_model(fit.model.with_parts(**parts))


def switch(field: str, part: Any) -> dict:
    """How to put a part in one field of the model, and how to put the simplest form back."""
    simplest = getattr(Model(), field)
    return {
        "added": partial(with_parts, **{field: part}),
        "removed": partial(with_parts, **{field: simplest}),
    }


def one_more(field: str, part: object) -> dict:
    """The same for a field that holds several."""

    def added(fit: Optimum) -> Optimum:
        return with_parts(fit, **{field: (*getattr(fit.model, field), part)})

    def removed(fit: Optimum) -> Optimum:
        others = tuple(other for other in getattr(fit.model, field) if other != part)
        return with_parts(fit, **{field: others})

    return {"added": added, "removed": removed}
