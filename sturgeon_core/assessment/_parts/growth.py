"""Growth from one length class to another, which tagged and untagged fish share."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array

GROWTH_RATIO = "period_growth_ratio"
_LEAST_SD = 0.1  # in class widths, which keeps the matrix smooth where growth stops


@dataclass(frozen=True)
class Growth:
    """Von Bertalanffy's line of increment against length, bent so that the longest fish just stop.

    increment(L) = g × bend × log(1 + exp((1 - slowing × (L / median - 1)) / bend))

    g is about the yearly increment, in cm, at the median length caught. Fish vary about the mean
    increment normally, with a constant CV. Each of the `period_starts` is the year of a survey
    after which growth changed, and each earlier period's increments have a ratio to the last's.
    """

    period_starts: tuple[int, ...] = ()

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The prior for the increment is the mean of the recaptured fish."""
        lag, before, after = data.tags.grown_cells
        fish = data.tags.grown[lag, before, after]
        grown_cm = data.classes.width_cm * (fish @ (after - before))
        years_at_large = max(fish @ (lag + 1), 1)
        increment_cm = max(grown_cm / years_at_large, 0.01 * data.median_cm)
        parameters = [
            Parameter("growth_increment_cm", "cm a year", increment_cm, prior_sd=1.5),
            Parameter("growth_slowing", "", 1.0, prior_sd=1.0),
            Parameter("growth_bend", "", 0.3, prior_sd=1.0),
            Parameter("growth_cv", "", 0.3, prior_sd=1.0),
        ]
        if self.period_starts:
            labels = [f"until {year}" for year in self.period_starts]
            parameters.append(Parameter(GROWTH_RATIO, "", np.ones(len(labels)), 0.7, labels=labels))
        return parameters

    def periods(self, data: RiverData) -> tuple[int, ...]:
        """The period of the growth that follows each year's survey."""
        return tuple(np.searchsorted(self.period_starts, data.years, "right").tolist())

    def increment_cm(self, length_cm: Array, values: Values, data: RiverData) -> Array:
        """A year's mean growth from each length, in the last period."""
        line = 1 - values.growth_slowing * (length_cm / data.median_cm - 1)
        bent = values.growth_bend * anp.logaddexp(0, line / values.growth_bend)
        return values.growth_increment_cm * bent

    def matrix(self, relative_size: Array, values: Values, data: RiverData) -> Array:
        """By period and sex, the share of each class (rows) in each class a year later (columns).

        A sex with a `relative_size` of 1.1 follows the same curve, with all lengths 10% greater.
        """
        classes = data.classes
        size = relative_size[:, None]
        increment_cm = size * self.increment_cm(classes.centres / size, values, data)
        if self.period_starts:
            ratio = anp.concatenate([values[GROWTH_RATIO], np.ones(1)])
            increment_cm = ratio[:, None, None] * increment_cm
        sd_cm = values.growth_cv * increment_cm + _LEAST_SD * classes.width_cm
        shares = classes.spread(anp.ravel(classes.centres + increment_cm), anp.ravel(sd_cm))
        return anp.reshape(shares, (-1, len(size), classes.count, classes.count))
