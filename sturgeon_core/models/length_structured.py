"""Earlier names for the yearly step, which is now part of `sturgeon_core.assessment`."""

from typing import Any

from sturgeon_core.assessment import _year
from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.models._checks import Floats

__all__ = ["LengthClasses", "advance", "step", "unchanging"]


def step(numbers: Floats, kept: Floats, added: Floats | None, growth: Floats) -> Floats:
    """One year: next = (now × kept + added) @ growth."""
    return _year.step(numbers, kept, added, growth)


def advance(start: Floats, kept: Floats, added: Floats, growth: Floats) -> Floats:
    """Numbers by class in each year, the first included. `kept` and `added` run by year."""
    return _year.advance(start, kept, added, growth)


def unchanging(entering: Any, kept: Any, growth: Any) -> Any:
    """Numbers by class when the same fish enter each year, and the same share is kept."""
    return _year.equilibrium(entering, kept, growth)
