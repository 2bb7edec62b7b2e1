"""Selectivity for a gear that may catch only a band of sizes, as a net does."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.logistic_selectivity import LogisticSelectivity
from sturgeon_core.assessment._state import Array

_KNOTS = (-0.25, 0.1, 0.45, 0.8, 1.25, 2.5)


@dataclass(frozen=True)
class FlexibleSelectivity(LogisticSelectivity):
    """A logistic curve, times one whose log is a broken line in u.

    u is 0 at the median length that this gear caught, and 1 at the length of its largest fish.
    """

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Those of the logistic curve, and the ratio of selectivity over each piece of the line."""
        labels = [f"to {knot:g}" for knot in _KNOTS[1:]]
        prior_sd = 3 * np.diff(_KNOTS)
        ratios = Parameter("selectivity_ratio", "", np.ones(len(labels)), prior_sd, labels=labels)
        return [*super().parameters(data), ratios]

    def at(self, length_cm: Array, values: Values, data: RiverData) -> Array:
        """The relative share caught at each length."""
        u = (length_cm - data.median_cm) / (data.large_cm - data.median_cm)
        along_each_piece = anp.clip((u[..., None] - np.array(_KNOTS[:-1])) / np.diff(_KNOTS), 0, 1)
        bend = anp.exp(anp.dot(along_each_piece, anp.log(values.selectivity_ratio)))
        return super().at(length_cm, values, data) * bend
