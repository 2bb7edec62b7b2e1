"""The names by which a river file and a result speak of the model's parts."""

from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.availability import AlwaysPresent
from sturgeon_core.assessment._parts.domed_selectivity import DomedSelectivity
from sturgeon_core.assessment._parts.length_mortality import LengthMortality
from sturgeon_core.assessment._parts.mortality import HATCHERY_RATIO

# Those that the tables imply, each with what it needs of them.
OF_TABLES = {
    "gears": "a `gear` for the captures, and enough fish from two gears",
    "zones": "a `zone` for the captures, and enough fish and recaptures in two zones",
    "effort": "a `survey_effort` table that matches the captures",
    "releases": "rows of `tag_events` whose `event` is release",
    "detections": "rows of `tag_events` whose `event` is detection",
    "recoveries": "rows of `tag_events` whose `event` is dead",
}
TRIED = (
    "dome",
    "hatchery_mortality",
    "size_mortality",
    "yearly_mortality",
    "die_off",
    "unequal_catchability",
    "transients",
    "immigration",
    "selectivity_change",
    "growth_change",
    "size_movement",
    "zone_selectivity",
)


def parts_of(fit: Optimum) -> list[str]:
    """Those that a fit has."""
    model = fit.model
    has = {
        model.availability.name: model.availability != AlwaysPresent(),
        "dome": isinstance(model.selectivity, DomedSelectivity),
        "hatchery_mortality": fit.is_estimated(HATCHERY_RATIO),
        "size_mortality": isinstance(model.mortality, LengthMortality),
        "yearly_mortality": model.mortality_changes,
        "die_off": model.die_offs,
        "unequal_catchability": model.unequal_catchability,
        "transients": model.transients,
        "immigration": model.immigration,
        "selectivity_change": model.selectivity_changes,
        "growth_change": model.growth.period_starts,
        "size_movement": model.zones.size_movement,
        "zone_selectivity": model.zones.zone_selectivity,
    }
    return fit.data.implied_parts + [name for name, part in has.items() if part]
