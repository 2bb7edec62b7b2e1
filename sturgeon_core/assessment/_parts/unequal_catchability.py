"""Fish of one size that differ for life in how readily they are caught."""

from dataclasses import dataclass
from typing import ClassVar

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array

CATCHABILITY_SD = "catchability_sd"
# Beyond this there is a second optimum, with a great many fish that are almost never caught.
MOST_SD = 0.8


@dataclass(frozen=True)
class UnequalCatchability:
    """The log of a fish's catchability is normal. Three classes stand for that, at Gauss's points."""

    shares: ClassVar[tuple[float, ...]] = (1 / 6, 2 / 3, 1 / 6)
    _scores: ClassVar[tuple[float, ...]] = (-(3**0.5), 0.0, 3**0.5)

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The SD of log catchability, which has a ceiling."""
        return [Parameter(CATCHABILITY_SD, "", 0.35, prior_sd=1.5, link="logit", ceiling=MOST_SD)]

    def relative(self, values: Values) -> Array:
        """Each class's catchability. It averages 1 over the fish that are caught, if few are."""
        relative = anp.exp(values[CATCHABILITY_SD] * np.array(self._scores))
        shares = np.array(self.shares)
        return relative * (shares @ relative) / (shares @ relative**2)
