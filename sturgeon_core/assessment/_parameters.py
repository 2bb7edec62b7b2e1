"""How a part declares its parameters, and how all of them are laid in one vector."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import autograd.numpy as anp
import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sturgeon_core.assessment._state import Array
from sturgeon_core.errors import InputError
from sturgeon_core.models._checks import Floats

LOOSE = 30.0  # the prior SD of values that only their process holds

_ALLOWED = {"log": "above 0", "logit": "between 0 and {:g}", "identity": "finite"}
_TO_LINK = {"log": np.log, "logit": special.logit, "identity": np.asarray}
_FROM_LINK = {
    "log": anp.exp,
    "logit": lambda x: 1 / (1 + anp.exp(-x)),
    "identity": lambda x: x,
}


@dataclass(frozen=True, eq=False)
class Parameter:
    """One value, or an array of them, with a prior that is normal on the scale of its `link`.

    Args:
        name: How its part reads it, as in `values.l50_cm`.
        unit: Such as "cm" or "per year". A ratio has none.
        prior_median: On the natural scale. The search starts here, and it sets the shape.
        prior_sd: On the scale of the link.
        link: "log" for a positive value, "logit" for a share, or "identity".
        labels: A name for each element, such as its year.
        is_fixed: Whether it stays at its prior median until it is unfixed; or which elements do.
        steps: For a random effect, a matrix that gives the quantities, such as differences
            between years, that are normal about 0 with an estimated process SD.
        ceiling: With the logit link, the most that it can be.

    >>> Parameter("l50_cm", "cm", prior_median=60, prior_sd=0.7).natural(np.log(75)).round()
    np.float64(75.0)
    """

    name: str
    unit: str
    prior_median: ArrayLike
    prior_sd: ArrayLike
    link: Literal["log", "logit", "identity"] = "log"
    labels: Sequence[object] = ()
    is_fixed: bool | np.ndarray = False
    steps: np.ndarray | None = None
    ceiling: float = 1.0

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """Empty for a single value."""
        return np.shape(self.prior_median)

    def linked(self, value: ArrayLike) -> Floats:
        """From the natural scale to that of the link."""
        return _TO_LINK[self.link](np.asarray(value, float) / self.ceiling)

    def checked(self, value: ArrayLike) -> Floats:
        """A value that a user gave, in this parameter's shape and on the scale of its link."""
        try:
            with np.errstate(all="ignore"):
                linked = np.broadcast_to(self.linked(value), self.shape)
        except ValueError:
            wanted = (
                f"one number, or an array of shape {self.shape}" if self.shape else "one number"
            )
            raise InputError(f"`{self.name}` cannot be {value!r}. Give {wanted}.") from None
        if not np.isfinite(linked).all():
            allowed = _ALLOWED[self.link].format(self.ceiling)
            raise InputError(f"`{self.name}` cannot be {value!r}. It must be {allowed}.")
        return linked

    def natural(self, x: Array) -> Array:
        """From the scale of the link to the natural one."""
        value = _FROM_LINK[self.link](x)
        return value if self.ceiling == 1 else self.ceiling * value


class ParameterSet:
    """A model's parameters, end to end in one vector `x`, on the scales of their links."""

    def __init__(self, parameters: Iterable[Parameter]) -> None:
        self.declared: dict[str, Parameter] = {}
        self.places: dict[str, slice] = {}
        self.owners: list[str] = []  # the name of each element's parameter
        self.size = 0
        for parameter in parameters:
            if parameter.name in self.declared:
                raise InputError(f"Two parts declare `{parameter.name}`. Rename one of them.")
            end = self.size + np.size(parameter.prior_median)
            self.declared[parameter.name] = parameter
            self.places[parameter.name] = slice(self.size, end)
            self.owners += [parameter.name] * (end - self.size)
            self.size = end
        self.prior_mean = np.zeros(self.size)
        self.prior_sd = np.zeros(self.size)
        self.is_fixed = np.zeros(self.size, bool)
        for name, parameter in self.declared.items():
            self.prior_mean[self.places[name]] = parameter.linked(parameter.prior_median).ravel()
            sd = np.broadcast_to(parameter.prior_sd, parameter.shape)
            self.prior_sd[self.places[name]] = sd.ravel()
            self.is_fixed[self.places[name]] = np.ravel(parameter.is_fixed)

    def __getitem__(self, name: str) -> Parameter:
        if name not in self.declared:
            raise InputError(
                f"This model has no parameter `{name}`. It has {', '.join(self.declared)}."
            )
        return self.declared[name]

    def value(self, name: str, x: Array) -> Array:
        """One parameter, in its shape and on its natural scale."""
        parameter = self[name]
        place = self.places[name]
        if not parameter.shape:
            return parameter.natural(x[place.start])
        if len(parameter.shape) == 1:
            return parameter.natural(x[place])
        return parameter.natural(anp.reshape(x[place], parameter.shape))

    def mask(self, *names: str) -> np.ndarray:
        """Which elements of `x` belong to these parameters."""
        is_named = np.zeros(self.size, bool)
        for name in names:
            is_named[self.places[self[name].name]] = True
        return is_named

    @cached_property
    def steps(self) -> dict[str, Floats]:
        """For each random effect, the matrix that turns `x` into its steps."""
        return {
            name: parameter.steps @ np.eye(self.size)[self.places[name]]
            for name, parameter in self.declared.items()
            if parameter.steps is not None
        }

    @cached_property
    def _penalties(self) -> dict[str, Floats]:
        return {name: steps.T @ steps for name, steps in self.steps.items()}

    def precision(self, process_sd: Mapping[str, float]) -> Floats:
        """The inverse covariance of the priors, given the SD of each random effect."""
        precision = np.diag(self.prior_sd**-2.0)
        for name, penalty in self._penalties.items():
            precision += penalty / process_sd[name] ** 2
        return precision
