"""A choice of parts."""

from dataclasses import dataclass, field, replace
from typing import Any

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.antennas import Antennas
from sturgeon_core.assessment._parts.availability import AlwaysPresent, Availability
from sturgeon_core.assessment._parts.constant_mortality import ConstantMortality
from sturgeon_core.assessment._parts.die_off import DieOff
from sturgeon_core.assessment._parts.fishery import Fishery
from sturgeon_core.assessment._parts.forms import Curve
from sturgeon_core.assessment._parts.gear import Gear
from sturgeon_core.assessment._parts.growth import Growth
from sturgeon_core.assessment._parts.immigration import Immigration
from sturgeon_core.assessment._parts.initial_stock import InitialStock
from sturgeon_core.assessment._parts.logistic_selectivity import LogisticSelectivity
from sturgeon_core.assessment._parts.mortality import Mortality
from sturgeon_core.assessment._parts.mortality_change import MortalityChange
from sturgeon_core.assessment._parts.recoveries import Recoveries
from sturgeon_core.assessment._parts.recruitment import Recruitment
from sturgeon_core.assessment._parts.selectivity_change import SelectivityChange
from sturgeon_core.assessment._parts.sexes import Sexes
from sturgeon_core.assessment._parts.stocking import Stocking
from sturgeon_core.assessment._parts.transients import Transients
from sturgeon_core.assessment._parts.unequal_catchability import UnequalCatchability
from sturgeon_core.assessment._parts.yearly_mortality import YearlyMortality
from sturgeon_core.assessment._parts.zones import Zones
from sturgeon_core.errors import InputError


@dataclass(frozen=True)
class Model:
    """The form of each process. The defaults are the simplest."""

    selectivity: Curve = field(default_factory=LogisticSelectivity)
    mortality: Curve = field(default_factory=ConstantMortality)
    availability: Availability = field(default_factory=AlwaysPresent)
    growth: Growth = field(default_factory=Growth)
    recruitment: Recruitment = field(default_factory=Recruitment)
    stocking: Stocking = field(default_factory=Stocking)
    initial_stock: InitialStock = field(default_factory=InitialStock)
    fishery: Fishery = field(default_factory=Fishery)
    zones: Zones = field(default_factory=Zones)
    selectivity_changes: tuple[SelectivityChange, ...] = ()
    unequal_catchability: UnequalCatchability | None = None
    transients: Transients | None = None
    immigration: Immigration | None = None
    mortality_changes: tuple[YearlyMortality | MortalityChange, ...] = ()
    die_offs: tuple[DieOff, ...] = ()

    def with_parts(self, **parts: Any) -> "Model":
        """With other forms for some processes."""
        for name, part in parts.items():
            if name not in vars(self):
                raise InputError(f"The model has no part `{name}`. It has {', '.join(vars(self))}.")
            if not _is_like(part, vars(Model())[name]):
                raise InputError(f"`{name}` is {part!r}. Give a part, such as {vars(self)[name]}.")
        return replace(self, **parts)

    @property
    def gear(self) -> Gear:
        """The survey, with this selectivity."""
        return Gear(self.selectivity, self.selectivity_changes)

    @property
    def antennas(self) -> Antennas:
        """They matter only where the records have detections."""
        return Antennas(has_classes=self.unequal_catchability is not None)

    @property
    def deaths(self) -> Mortality:
        """This curve of mortality, with its differences by origin and year."""
        return Mortality(self.mortality, self.mortality_changes, self.die_offs)

    @property
    def sexes(self) -> Sexes:
        """They are kept apart where their availability differs."""
        return Sexes(self.availability.by_sex, self.availability.infers_sex)

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Those of every process."""
        parts = (
            self.deaths,
            self.growth,
            self.sexes,
            self.availability,
            self.gear,
            self.recruitment,
            self.stocking,
            self.initial_stock,
            self.fishery,
            self.zones,
            self.antennas,
            Recoveries(),
            self.unequal_catchability,
            self.transients,
            self.immigration,
        )
        return [parameter for part in parts if part for parameter in part.parameters(data)]


def _is_like(part: Any, simplest: Any) -> bool:
    """Whether a part can take the place of the simplest form, which may be none."""
    if isinstance(simplest, tuple):
        return isinstance(part, tuple) and all(hasattr(each, "parameters") for each in part)
    if part is None:
        return simplest is None
    is_same_kind = hasattr(part, "at") == hasattr(simplest, "at")
    return is_same_kind and hasattr(part, "parameters") and not isinstance(part, type)
