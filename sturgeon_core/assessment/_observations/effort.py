"""The survey's effort, as a guide to its catchability."""

from functools import partial
from typing import NamedTuple

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._captures import codes
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._observations.lognormal import Lognormal
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.gear import rough_catchability
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array
from sturgeon_core.models._checks import Floats

LEAST_EFFORT_CV = 0.1  # flow, bait and crews change the catch of a unit of effort by at least this


class EffortTable(NamedTuple):
    """`effort` by year, gear and zone; which are pooled where the table or the model pools them.

    It `is_used` where it is on record and fish were caught.
    """

    effort: Floats
    is_used: np.ndarray

    def total(self, by_year_gear_and_zone: Array) -> Array:
        """An array of the model's, pooled to match."""
        axes = tuple(axis for axis in (1, 2) if self.effort.shape[axis] == 1)
        return anp.sum(by_year_gear_and_zone, axis=axes, keepdims=True)


def effort_table(data: RiverData) -> EffortTable:
    """The rows of `data.effort`, summed."""
    assert data.effort is not None
    rows = data.effort[data.effort.year.isin(data.years)]
    gears = tuple(data.gears) if "gear" in rows else ()
    zones = data.zones if "zone" in rows else ()
    effort = np.zeros((len(data.years), max(len(gears), 1), max(len(zones), 1)))
    cells = (rows.year - data.years[0], codes(rows, "gear", gears), codes(rows, "zone", zones))
    np.add.at(effort, cells, rows.effort)
    table = EffortTable(effort, effort > 0)
    return table._replace(is_used=table.is_used & (table.total(data.counts.caught) > 0))


class Effort(Lognormal):
    """Catchability is effort times an efficiency, for each gear and zone, that may creep with time."""

    name = "effort"

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The efficiencies, their yearly creep, and the error beyond the least."""
        table = effort_table(data)
        catchability = np.sum(table.total(rough_catchability(data)) * table.is_used, axis=0)
        effort = np.sum(table.effort * table.is_used, axis=0)
        efficiency = (catchability + 1e-9) / (effort + 1e-9)
        gears = data.gears if efficiency.shape[0] > 1 else [""]
        zones = data.zones if efficiency.shape[1] > 1 else [""]
        labels = [f"{gear} {zone}".strip() for gear in gears for zone in zones]
        return [
            Parameter("efficiency", "per unit of effort", efficiency, prior_sd=10.0, labels=labels),
            Parameter("efficiency_creep", "per year", 0.0, prior_sd=0.02, link="identity"),
            Parameter("effort_extra_cv", "", 0.15, prior_sd=0.7),
        ]

    def table(self, population: Population) -> EffortTable:
        """The effort on this model's axes."""
        return population.values.remember("effort table", partial(effort_table, population.data))

    def observed(self, population: Population) -> Floats:
        """In the table's own units."""
        table = self.table(population)
        return table.effort[table.is_used]

    def expected(self, population: Population) -> Array:
        """The effort that would give the fitted catchability."""
        table = self.table(population)
        years = population.data.years
        creep = anp.exp(population.values.efficiency_creep * (years - years.mean()))
        efficiency = population.values.efficiency * creep[:, None, None]
        return (table.total(population.catchability) / efficiency)[table.is_used]

    def log_sd(self, population: Population) -> Array:
        """The least error and the further one together."""
        sd = anp.sqrt(LEAST_EFFORT_CV**2 + population.values.effort_extra_cv**2)
        return sd * np.ones(self.table(population).is_used.sum())
