"""The integrated assessment: one population in length classes, fitted to all of a river's records.

A `Model` is a choice of parts. Each part declares its `Parameter`s and returns an array, and the
one yearly step turns those into a `Population`. Each source of data compares itself with that.
`fit` finds the best parameters, tries the parts that the data call for, and gives a `Fit`.
"""

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._diagnostics import Diagnostic
from sturgeon_core.assessment._fit import Fit, fit
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._model import Model
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.availability import AlwaysPresent, Availability
from sturgeon_core.assessment._parts.constant_mortality import ConstantMortality
from sturgeon_core.assessment._parts.domed_selectivity import DomedSelectivity
from sturgeon_core.assessment._parts.forms import Curve
from sturgeon_core.assessment._parts.length_mortality import LengthMortality
from sturgeon_core.assessment._parts.logistic_selectivity import LogisticSelectivity
from sturgeon_core.assessment._parts.refuge import Refuge
from sturgeon_core.assessment._parts.spawning_run import SpawningRun
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._status import Status

__all__ = [
    "AlwaysPresent",
    "Availability",
    "ConstantMortality",
    "Curve",
    "Diagnostic",
    "DomedSelectivity",
    "Fit",
    "LengthMortality",
    "LogisticSelectivity",
    "Model",
    "Parameter",
    "Population",
    "Refuge",
    "RiverData",
    "SpawningRun",
    "Status",
    "Values",
    "fit",
]
