"""Natural mortality: a curve in length, which may differ by origin and from year to year."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.die_off import DieOff
from sturgeon_core.assessment._parts.forms import Curve
from sturgeon_core.assessment._parts.mortality_change import MortalityChange
from sturgeon_core.assessment._parts.yearly_mortality import YearlyMortality
from sturgeon_core.assessment._state import Array, along

HATCHERY_RATIO = "hatchery_mortality_ratio"
EXTRA_MORTALITY = "extra_mortality"


@dataclass(frozen=True)
class Mortality:
    """M = curve(length) × the ratio of its origin × the ratio of its year + any extra deaths."""

    curve: Curve
    changes: tuple[YearlyMortality | MortalityChange, ...] = ()
    die_offs: tuple[DieOff, ...] = ()

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Hatchery fish die as wild ones do until a fit unfixes that. Only checks add deaths."""
        first_years = data.years[data.earlier_periods.argmax(axis=1)]
        parts = (self.curve, *self.changes, *self.die_offs)
        return [
            *(parameter for part in parts for parameter in part.parameters(data)),
            Parameter(
                "period_mortality_ratio",
                "",
                np.ones(len(first_years)),
                prior_sd=1.5,
                labels=[f"from {year}" for year in first_years],
            ),
            Parameter(HATCHERY_RATIO, "", 1.0, prior_sd=1.0, is_fixed=True),
            Parameter(
                EXTRA_MORTALITY,
                "per year",
                np.zeros(len(data.years)),
                prior_sd=3.0,
                link="identity",
                labels=list(data.years),
                is_fixed=True,
            ),
        ]

    def usual(self, values: Values, data: RiverData) -> Array:
        """The instantaneous yearly rate by origin and length, as it is in the last year."""
        return self._by_origin(values, data)[-1:]

    def ratio(self, values: Values, data: RiverData) -> Array:
        """By year: the effect of the `changes`."""
        ratio = np.ones(len(data.years))
        for change in self.changes:
            ratio = ratio * change.ratio(values, data)
        return ratio

    def survival(self, values: Values, data: RiverData) -> Array:
        """The share that survives natural deaths, by year, origin and length."""
        ratio = 1 + (values.period_mortality_ratio - 1) @ data.earlier_periods
        ratio = ratio * self.ratio(values, data)
        surviving_extra = anp.exp(-values[EXTRA_MORTALITY])
        for die_off in self.die_offs:
            surviving_extra = surviving_extra * die_off.survival(values, data)
        rate = self._by_origin(values, data) * along(ratio, "year")
        return anp.exp(-rate) * along(surviving_extra, "year")

    def _by_origin(self, values: Values, data: RiverData) -> Array:
        def compute() -> Array:
            rate = self.curve.at(data.classes.centres, values, data)
            rate = rate * np.ones((1, data.classes.count))
            ratio = values[HATCHERY_RATIO] ** np.arange(data.origins)
            return along(rate, "year", "length") * along(ratio, "origin")

        return values.remember("mortality by origin", compute)
