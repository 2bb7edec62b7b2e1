"""The parts that a fit lacks, and how loudly the data call for each."""

from sturgeon_core.assessment import _departures
from sturgeon_core.assessment._candidates.candidate import (
    TWO_MORE,
    Candidate,
    with_parts,
)
from sturgeon_core.assessment._candidates.deaths import DEATHS, of_deaths
from sturgeon_core.assessment._candidates.reach import (
    of_availability,
    of_immigration,
    of_single_fish,
)
from sturgeon_core.assessment._candidates.sizes import (
    OF_SELECTIVITY,
    of_growth,
    of_selectivity,
    of_sizes,
)
from sturgeon_core.assessment._candidates.zones import of_zones
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.constant_mortality import ConstantMortality
from sturgeon_core.assessment._parts.domed_selectivity import DomedSelectivity
from sturgeon_core.assessment._parts.length_mortality import MORTALITY_EXPONENT, LengthMortality
from sturgeon_core.assessment._parts.logistic_selectivity import LogisticSelectivity
from sturgeon_core.assessment._parts.mortality import HATCHERY_RATIO

__all__ = ["DEATHS", "OF_SELECTIVITY", "TWO_MORE", "Candidate", "candidates", "probed"]


def probed(fit: Optimum) -> Optimum:
    """The same fit, with the information on everything that is screened. Those are held at no effect."""
    held = []
    if fit.model.selectivity == LogisticSelectivity():
        fit = with_parts(fit, selectivity=DomedSelectivity())
        held.append("dome")
    if fit.model.mortality == ConstantMortality():
        fit = with_parts(fit, mortality=LengthMortality()).with_values({MORTALITY_EXPONENT: 0.0})
        held.append(MORTALITY_EXPONENT)
    return fit.fix(*held).with_information(*held, HATCHERY_RATIO, *_departures.CHECKED)


def candidates(fit: Optimum, probe: Optimum) -> list[Candidate]:
    """Each part that `fit` lacks, at its likeliest date. The `probe` is from `probed`."""
    of_any_records = [
        *of_availability(fit),
        *of_immigration(fit, probe),
        *of_sizes(fit, probe),
        *of_deaths(fit, probe),
        *of_selectivity(fit, probe),
    ]
    if fit.data.captures is None:
        return of_any_records
    return [*of_any_records, *of_single_fish(fit), *of_growth(fit), *of_zones(fit)]
