"""The steps that project a population under a slot fishery."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sturgeon_core.estimate.natural_mortality import from_life_history
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models import leslie
from sturgeon_core.models.harvest_grid import break_even, harvest_grid
from sturgeon_core.models.leslie import Scenario
from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.models.slot_fishery import SlotFishery, fishing_mortality
from sturgeon_core.studies.evidence import life_history
from sturgeon_core.studies.findings import Finding, Log, or_nan

ENVIRONMENTS = ("fixed", "annual")
Slot = tuple[float, float]


@dataclass(frozen=True)
class Mortality(Finding):
    """Instantaneous total, fishing and natural mortality, and four rough checks of the last."""

    total: float
    fishing: float
    natural: float
    checks: pd.Series


def mortality(p: Parameters, growth: life_history.Growth, given: Collection[str]) -> Mortality:
    """Split the observed deaths between fishing and nature, and record the growth in use."""
    log, total = Log(), -np.log(p.observed_survival)
    fishing = fishing_mortality(p.observed_exploitation, p.observed_survival)
    natural = p.natural_mortality or total - fishing
    if p.natural_mortality and "natural_mortality" not in given:
        fishing = max(total - natural, 0)  # as the estimate split it, whatever harvest is borrowed
    if growth.fit and growth.fit.note and growth.log.tables[0] in given:
        log.missing("L∞ cannot be estimated from these data.", "growth_linf_cm", prominent=False)
    else:
        log.result(growth_linf_cm=p.growth_linf_cm)
    log.result(growth_k=p.growth_k, natural_mortality=natural, fishing_mortality=fishing)
    curve = p.make(VonBertalanffy, "growth_")
    checks = from_life_history(curve, p.oldest_age_seen, p.water_temperature_c)
    return Mortality(total, fishing, natural, checks, log=log)


@dataclass(frozen=True)
class Stock(Finding):
    """The Leslie model at these values. Every projection of it uses the same random draws."""

    p: Parameters
    reproduction: pd.DataFrame
    females: pd.Series
    slots: list[Slot]

    @cached_property
    def fishery(self) -> SlotFishery:
        """The vital rates, with enough single ages for every slot."""
        tables = {
            "reproduction": self.reproduction,
            "first_eggs_follow_spawning": 0 not in self.females,
        }
        return self.p.make(SlotFishery, "", **tables).covering(np.ravel(self.slots).tolist())

    @property
    def slot(self) -> Slot:
        """The present slot."""
        return self.p.slot_min_cm, self.p.slot_max_cm

    @property
    def rule(self) -> Scenario:
        """The present harvest."""
        return self.fishery.scenario(self.p.exploitation, *self.slot)

    @property
    def start(self) -> np.ndarray:
        """Females at each age in the first year."""
        return self.fishery.start(self.females)

    @property
    def harvests(self) -> list[float]:
        """The exploitations compared."""
        return sorted({*np.round(np.arange(0, 0.305, 0.01), 2), self.p.exploitation})

    def changed(self, **values: object) -> "Stock":
        """The same stock under other values."""
        return replace(self, p=self.p.changed(**values))

    def spr(self, exploitation: float | None = None, slot: Slot | None = None) -> float:
        """The spawning potential ratio under a rule; by default the present one."""
        rate = self.p.exploitation if exploitation is None else exploitation
        return self.fishery.rates().spawning_potential(
            self.fishery.escapement(rate, *slot or self.slot)
        )

    def project(
        self, rules: Sequence[Scenario] = (), years: Sequence[int] = ()
    ) -> leslie.Trajectories:
        """Project these rules to these horizons; by default the present ones."""
        p, rules, years = self.p, rules or [self.rule], years or [self.p.projection_years]
        rng = p.generator("projection")
        return leslie.simulate(
            self.fishery.rates(), self.start, rules, years, p.replicates, rng, p.environment
        )

    def growth_rates(self, rules: Sequence[Scenario] = (), count_eggs: bool = True) -> np.ndarray:
        """λ under each rule."""
        return leslie.geometric_mean(self.project(rules).growth_rates(count_eggs))[:, -1]

    def grid(self, slots: list[Slot], spawning: list[float], years: list[int]) -> pd.DataFrame:
        """λ at every exploitation, for each slot, spawning fraction and horizon."""
        rules = slots, spawning, self.harvests, years
        draws = self.p.replicates, self.p.generator("projection"), self.p.environment
        return harvest_grid(self.fishery, self.start, *rules, *draws)


def stock(p: Parameters, reproduction: pd.DataFrame, start: pd.DataFrame) -> Stock:
    """Set up the model, with a smaller and a larger slot to compare."""
    log, shifts = Log(), (-p.slot_shift_cm, 0, p.slot_shift_cm)
    shifted = [(max(p.slot_min_cm + by, 0), p.slot_max_cm + by) for by in shifts]
    slots = [(low, high) for low, high in shifted if low < min(high, p.growth_linf_cm)]
    if len(slots) < 3:
        log.warn("One of the alternative slots holds no fish, so it is left out of the comparison.")
    return Stock(p, reproduction, start.set_index("age").number, slots, log=log)


@dataclass(frozen=True)
class Spawning(Finding):
    """The spawning potential ratio by exploitation (rows) and slot (columns)."""

    by_rule: pd.DataFrame


def spawning_potential(model: Stock) -> Spawning:
    """What each rule leaves of a female's lifetime eggs."""
    log = Log()
    log.result(spr=model.spr())
    rows = [[model.spr(u, slot) for slot in model.slots] for u in model.harvests]
    return Spawning(pd.DataFrame(rows, model.harvests), log=log)


@dataclass(frozen=True)
class GrowthRate(Finding):
    """λ by exploitation in the present slot, its present row, and where it passes 1."""

    curve: pd.DataFrame
    now: pd.Series
    replacement: float | None


def growth_rate(model: Stock) -> GrowthRate:
    """λ under the present rule, and the exploitation at which the stock replaces itself."""
    log, p, replacement = Log(), model.p, None
    curve = model.grid([model.slot], [p.spawning_fraction], [p.projection_years]).set_index(
        "exploitation"
    )
    now = curve.loc[p.exploitation]
    log.result(lambda_g=now.lambda_g, lambda_low=now.low, lambda_high=now.high)
    log.result(chance_of_decline=now.decline)
    with log.attempt("The exploitation rate at which λ is 1", "exploitation_at_replacement"):
        log.result(
            exploitation_at_replacement=(replacement := break_even(curve.index, curve.lambda_g))
        )
    return GrowthRate(curve, now, replacement, log=log)


@dataclass(frozen=True)
class Rules(Finding):
    """λ for every rule under both environments; and a summary of each slot."""

    grid: pd.DataFrame
    by_slot: list[tuple]

    def curve(self, model: Stock, slot: Slot | None = None, **others: float) -> pd.DataFrame:
        """The rows by exploitation for one slot, `spawning_fraction` and horizon in `years`."""
        p = model.p
        wanted = {"environment": p.environment, "slot_max_cm": (slot or model.slot)[1]}
        wanted |= {"spawning_fraction": p.spawning_fraction, "years": p.projection_years} | others
        return self.grid[(self.grid[list(wanted)] == pd.Series(wanted)).all(axis=1)].set_index(
            "exploitation"
        )


def compare_rules(model: Stock) -> Rules:
    """Cross the slots, spawning fractions, exploitations and horizons."""
    p = model.p
    spawning = sorted({*p.compared_spawning, p.spawning_fraction})
    years = sorted({10, 20, 50, p.projection_years})
    grids = {
        e: model.changed(environment=e).grid(model.slots, spawning, years) for e in ENVIRONMENTS
    }
    rules = Rules(pd.concat(grids, names=["environment", "row"]).reset_index("environment"), [])
    for slot in model.slots:
        curve = rules.curve(model, slot)
        now, even = curve.loc[p.exploitation], or_nan(break_even, curve.index, curve.lambda_g)
        rules.by_slot.append(
            (slot, model.fishery.slot_ages(*slot), now.lambda_g, now.decline, even)
        )
    return rules


@dataclass(frozen=True)
class Fish(Finding):
    """The 2.5%, 50% and 97.5% points of fish over starting fish, by environment and year."""

    paths: dict[str, np.ndarray]
    years: int


def fish_by_year(model: Stock) -> Fish:
    """Follow the fish of age 1 and older, with rates drawn each year and drawn once."""
    log, paths, p = Log(), {}, model.p
    last = p.forecast_years + 1 if p.forecast_years else p.projection_years
    for name in ("annual", "fixed"):
        fish = model.changed(environment=name).project(years=range(1, last + 1)).fish[0]
        paths[name] = np.quantile(fish / fish[0], [0.025, 0.5, 0.975], axis=1)
    low, middle, high = paths["annual"][:, -1]
    log.result(fish_left=middle, fish_left_low=low, fish_left_high=high)
    return Fish(paths, p.forecast_years or last, log=log)


@dataclass(frozen=True)
class Elasticities(Finding):
    """Those of the mean matrix, by age and summed by stage."""

    by_age: pd.DataFrame
    summed: dict[str, float]


def elasticities(model: Stock) -> Elasticities:
    """The elasticities of the long-run λ under the present rule."""
    rates, older = model.fishery.rates(), len(model.p.early_survival) + 1
    by_age, adult = (
        rates.elasticities(model.rule.escapement),
        int(np.argmax(rates.maturity >= 0.01)),
    )
    summed = {
        f"Survival, ages 0-{older - 1}": by_age.survival[:older].sum(),
        f"Survival, ages {older}-{adult - 1}": by_age.survival[older:adult].sum(),
        f"Survival, from age {max(adult, older)}": by_age.survival[max(adult, older) :].sum(),
        "Fertility": by_age.fertility.sum(),
    }
    return Elasticities(by_age, summed)
