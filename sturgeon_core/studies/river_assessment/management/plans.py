"""An option in a manager's terms: its words, and the rule that the forecast applies."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sturgeon_core.assessment._projection import Option
from sturgeon_core.estimate.river_fit import RiverFit
from sturgeon_core.models._checks import Floats
from sturgeon_core.wording import rounded

_SLIGHT = 0.002  # an exploitation that is no fishery, such as deaths in handling


def percent(share: float) -> str:
    """A share as a percentage of two significant digits."""
    return f"{float(f'{100 * share:.2g}'):g}%"


@dataclass(frozen=True)
class Plan:
    """The columns of the `options` table. None is as lately; a slot of None has the survey's sizes."""

    name: str
    slot_min_cm: float | None = None
    slot_max_cm: float | None = None
    exploitation: float | None = None
    quota: float = 0.0
    quota_kg: float = 0.0
    catch_release_rate: float | None = None
    hooking_mortality: float = 0.0
    annual_release: float | None = None
    recruitment_frequency: float | None = None
    die_off: float = 0.0
    die_off_year: int = 0

    @property
    def has_slot(self) -> bool:
        """Whether either limit is set."""
        return self.slot_min_cm is not None or self.slot_max_cm is not None

    @property
    def sizes(self) -> str:
        """The fish that are open to harvest."""
        least, most = self.slot_min_cm, self.slot_max_cm if (self.slot_max_cm or 0) < 1000 else None
        if not self.has_slot:
            return "fish of the sizes that the survey catches"
        if least and most:
            return f"fish of {least:g}-{most:g} cm"
        return f"fish under {most:g} cm" if most else f"fish of at least {least or 0:g} cm"


@dataclass(frozen=True)
class Practice:
    """What a plan starts from: the `fit`, and by draw the `exploitation` and `release` of late.

    Survival was measured at a yearly release of `measured_at`. With `half_survival`, it is lower in
    a larger one. `doubt` and `hidden` are as in `history.Past`.
    """

    fit: RiverFit
    exploitation: Floats
    release: Floats
    measured_at: float = 0.0
    half_survival: float | None = None
    doubt: str = ""
    hidden: bool = False

    def refuses(self, plan: Plan) -> bool:
        """Whether the plan's release cannot be forecast."""
        return bool(
            self.doubt and (plan.annual_release or (self.hidden and plan.annual_release == 0))
        )

    def is_implied(self, plan: Plan) -> bool:
        """Whether its release is the one that the tags imply, for want of a record."""
        return plan.annual_release is None and bool(np.ptp(self.release))

    def crowding(self, release: Floats | float) -> Floats:
        """The share of their usual survival that so many fish have."""
        half = self.half_survival or np.inf
        return np.minimum((1 + self.measured_at / half) / (1 + release / half), 1)

    def rate(self, plan: Plan) -> float:
        """The plan's exploitation, or the median of that of late."""
        return (
            float(np.median(self.exploitation)) if plan.exploitation is None else plan.exploitation
        )

    def released(self, plan: Plan) -> float:
        """The same, for its release."""
        return (
            float(np.median(self.release)) if plan.annual_release is None else plan.annual_release
        )

    def is_fished(self, plan: Plan) -> bool:
        """Whether it has a fishery."""
        return bool(plan.quota or plan.quota_kg or plan.exploitation or self.rate(plan) > _SLIGHT)

    def option(self, plan: Plan, follows_spawners: bool = False) -> Option:
        """Anglers hook the sizes that the survey catches."""
        data = self.fit.data
        caught = self.fit.population.vulnerability
        slot = data.classes.within(plan.slot_min_cm or 0, plan.slot_max_cm or np.inf)
        slot, hooked = slot if plan.has_slot else caught, plan.hooking_mortality * caught
        release = self.release if plan.annual_release is None else plan.annual_release
        return Option(
            slot,
            self.exploitation if plan.exploitation is None else plan.exploitation,
            plan.quota,
            plan.quota_kg,
            hooked * (1 - slot) * (plan.has_slot and plan.catch_release_rate is None),
            hooked * (plan.catch_release_rate or 0),
            release * self.crowding(release),
            np.nan if plan.recruitment_frequency is None else plan.recruitment_frequency,
            plan.die_off,
            plan.die_off_year - data.years[-1],
            follows_spawners,
        )

    def harvest_words(self, plan: Plan) -> str:
        """A clause such as "no fish are harvested"."""
        if plan.quota or plan.quota_kg:
            amount = f"{plan.quota:,.0f}" if plan.quota else f"{plan.quota_kg:,.0f} kg of"
            return f"up to {amount} {plan.sizes} are harvested each year"
        if not self.is_fished(plan):
            return "no fish are harvested"
        if plan.exploitation is None:
            return f"harvest continues at about {percent(self.rate(plan))} of the {plan.sizes} each year"
        return f"{100 * plan.exploitation:g}% of the {plan.sizes} are harvested each year"

    def release_words(self, plan: Plan) -> str:
        """The same for its release; nothing if the river is not stocked and will not be."""
        if self.is_implied(plan):
            return "stocking stays as it was for the recent year classes"
        if fish := self.released(plan):
            count = f"about {rounded(fish)}" if plan.annual_release is None else f"{fish:,.0f}"
            loss = 1 - float(self.crowding(fish))
            crowded = f" (density dependence cuts their survival by {loss:.0%})" * (loss >= 0.005)
            return f"{count} hatchery fish are released each year{crowded}"
        return "no hatchery fish are released" * bool(
            self.release.any() or self.fit.data.releases is not None
        )

    def hooks(self, plan: Plan) -> bool:
        """Whether any fish die after being put back."""
        is_discarded = plan.catch_release_rate is None and plan.has_slot and self.is_fished(plan)
        return bool(plan.hooking_mortality and (plan.catch_release_rate or is_discarded))

    def words(self, plan: Plan) -> list[str]:
        """All that the plan does, as clauses."""
        clauses = [self.harvest_words(plan), self.release_words(plan)]
        if self.hooks(plan):
            which = "fish outside the slot are hooked at the same rate and released"
            if plan.catch_release_rate:
                which = (
                    f"{percent(plan.catch_release_rate)} of fish are caught and released each year"
                )
            clauses.append(f"{which}, of which {percent(plan.hooking_mortality)} die")
        if (share := plan.recruitment_frequency) is not None:
            how = {0.0: "always fails", 1.0: "succeeds every year"}.get(share)
            clauses.append(f"recruitment {how or f'succeeds in {percent(share)} of years'}")
        if plan.die_off:
            clauses.append(f"{percent(plan.die_off)} of all fish die in {plan.die_off_year}")
        return list(filter(None, clauses))


def from_table(table: pd.DataFrame, base: Plan) -> list[Plan]:
    """A blank cell takes the river file's value."""
    found = []
    for _, row in table.iterrows():
        values = row.drop(["option", "note"], errors="ignore").dropna().to_dict()
        if interval := values.pop("recruitment_interval", None):
            values["recruitment_frequency"] = 1 / interval
        if "quota" in values or "quota_kg" in values:
            values.setdefault("exploitation", 0.0)
        values["die_off_year"] = int(values.get("die_off_year", 0))
        found.append(replace(base, name=row.option, **values))
    return found


def usual(base: Plan, practice: Practice, first_year: int) -> list[Plan]:
    """A few that suit most rivers, each the river file's plan with one change."""
    changes: dict[str, dict] = {}
    if practice.is_fished(base):
        changes["No harvest"] = {"exploitation": 0.0}
        changes["Half the harvest"] = {"exploitation": float(f"{practice.rate(base) / 2:.2g}")}
        if base.slot_min_cm and base.slot_max_cm:
            middle = round((base.slot_min_cm + base.slot_max_cm) / 2)
            changes["Half the slot"] = {"slot_max_cm": middle}
    else:
        changes |= {f"Harvest {rate:.0%}": {"exploitation": rate} for rate in (0.02, 0.05)}
    if fish := practice.released(base):
        changes["No releases"] = {"annual_release": 0.0}
        if not practice.is_implied(base):
            changes["Double the releases"] = {"annual_release": float(f"{2 * fish:.2g}")}
    changes["Good recruitment every year"] = {"recruitment_frequency": 1.0}
    changes["A die-off"] = {"die_off": 0.3, "die_off_year": first_year}
    return [replace(base, name=name, **values) for name, values in changes.items()]
