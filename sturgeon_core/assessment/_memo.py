"""Remember each array of the model, and which parameters went into it.

The information matrix moves one parameter at a time. Most arrays then stay as they were: a year
class has no effect on growth or on the tags.
"""

import copy
import functools
from collections.abc import Callable, Collection, Hashable
from typing import Any

from autograd.tracer import getval

from sturgeon_core.assessment._parameters import ParameterSet
from sturgeon_core.assessment._state import Array


class Values:
    """Parameters by name, on their natural scale: `values.l50_cm`, or `values["l50_cm"]`.

    No gradient is taken in those that are `constant`, which spares the tracing of their arrays.
    """

    def __init__(self, parameters: ParameterSet, x: Array, constant: Collection[str] = ()) -> None:
        self._parameters = parameters
        self.x = x
        self._constant = constant
        self._memo: dict[Hashable, tuple[Any, set[str]]] = {}
        self._being_read: list[set[str]] = [set()]
        self._prefix = ""

    def __getitem__(self, name: str) -> Array:
        name = self._prefix + name

        def read() -> Array:
            self._being_read[-1].add(name)
            x = getval(self.x) if name in self._constant else self.x
            return self._parameters.value(name, x)

        return self.remember(name, read)

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def starting(self, prefix: str) -> "Values":
        """Those whose names have a prefix, such as a gear's, by the rest of their names."""
        view = copy.copy(self)
        view._prefix = prefix
        return view

    def remember(self, key: Hashable, compute: Callable[[], Array]) -> Array:
        """Compute something once, and note the parameters that it reads."""
        if key not in self._memo:
            self._being_read.append(set())
            try:
                self._memo[key] = compute(), self._being_read[-1]
            finally:
                self._being_read.pop()
        result, parameters = self._memo[key]
        self._being_read[-1] |= parameters
        return result

    def moved(self, x: Array, name: str) -> "Values":
        """The values at an `x` that differs in one parameter, keeping all that it does not affect."""
        moved = Values(self._parameters, x)
        moved._memo = {key: entry for key, entry in self._memo.items() if name not in entry[1]}
        return moved


def remembered(method: Callable[[Any], Array]) -> Any:
    """A property that is kept in its object's `values`."""

    @functools.wraps(method)
    def get(self: Any) -> Array:
        return self.values.remember(method.__qualname__, lambda: method(self))

    return property(get)
