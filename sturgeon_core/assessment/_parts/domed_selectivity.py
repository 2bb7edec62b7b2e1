"""Selectivity that may fall again among the large fish."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.logistic_selectivity import LogisticSelectivity
from sturgeon_core.assessment._state import Array

_FURTHEST = 1.25  # beyond this, too few fish are caught to bend the curve any more


@dataclass(frozen=True)
class DomedSelectivity(LogisticSelectivity):
    """A logistic curve times exp(d₁u + d₂u²).

    u runs from 0 at the median length caught to 1 at the length of the largest fish.
    """

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Those of the logistic curve, and the two of the dome."""
        labels = ("linear", "quadratic")
        dome = Parameter("dome", "", np.zeros(2), prior_sd=3.0, link="identity", labels=labels)
        return [*super().parameters(data), dome]

    def at(self, length_cm: Array, values: Values, data: RiverData) -> Array:
        """The relative share caught at each length."""
        beyond_median = (length_cm - data.median_cm) / (data.large_cm - data.median_cm)
        u = anp.clip(beyond_median, 0, _FURTHEST)
        bend = anp.exp(values.dome[0] * u + values.dome[1] * u**2)
        return super().at(length_cm, values, data) * bend
