"""The growth of a population under a slot fishery."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sturgeon_core.estimate.likelihood import first_best
from sturgeon_core.estimate.natural_mortality import from_life_history
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models import leslie
from sturgeon_core.models.harvest_grid import break_even, harvest_grid
from sturgeon_core.models.leslie import Scenario
from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.models.slot_fishery import SlotFishery, fishing_mortality
from sturgeon_core.studies.evidence import life_history, nets
from sturgeon_core.studies.findings import Finding, Log, or_nan
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.sensitivity import Drivers
from sturgeon_core.wording import span, trend

ENVIRONMENTS = ("fixed", "annual")
Slot = tuple[float, float]


@dataclass(frozen=True)
class Mortality(Finding):
    """Instantaneous total, fishing and natural mortality, and four rough checks of the last."""

    total: float
    fishing: float
    natural: float
    checks: pd.Series


def mortality(p: Parameters, growth: life_history.Growth) -> Mortality:
    """Split the observed deaths between fishing and nature, and record the growth in use."""
    log, total = Log(), -np.log(p.observed_survival)
    fishing = fishing_mortality(p.observed_exploitation, p.observed_survival)
    natural = p.natural_mortality or total - fishing
    if growth.fit and growth.fit.note and any(getattr(p, name) for name in growth.log.tables):
        log.missing("The data cannot fix L∞.", "growth_linf_cm", prominent=False)
    else:
        log.result(growth_linf_cm=p.growth_linf_cm)
    log.result(growth_k=p.growth_k, natural_mortality=natural, fishing_mortality=fishing)
    curve = p.make(VonBertalanffy, "growth_")
    checks = from_life_history(curve, p.oldest_age_seen, p.water_temperature_c)
    return Mortality(total, fishing, natural, checks, log=log)


@dataclass(frozen=True)
class Stock(Finding):
    """The Leslie model at these values. Every projection of it meets the same random draws."""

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
        log.warn("A shifted slot holds no fish, and is not compared.")
    return Stock(p, reproduction, start.set_index("age").number, slots, log=log)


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
    with log.attempt("The exploitation at which λ is 1", "exploitation_at_replacement"):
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


def fish_by_year(model: Stock) -> dict[str, np.ndarray]:
    """The 2.5%, 50% and 97.5% points of fish over starting fish, by environment and year."""
    years = range(1, model.p.projection_years + 1)
    runs = {e: model.changed(environment=e).project(years=years).fish[0] for e in ENVIRONMENTS}
    return {e: np.quantile(fish / fish[0], [0.025, 0.5, 0.975], axis=1) for e, fish in runs.items()}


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


@dataclass(frozen=True)
class Readings(Finding):
    """λ by rule (rows) and by reading of the model (columns)."""

    rates: pd.DataFrame


def readings(model: Stock, rules: Sequence[Scenario] = ()) -> Readings:
    """λ with rates drawn once or yearly, with eggs counted or not, and in the long run."""
    log, rates = Log(), {}
    for name in ENVIRONMENTS:
        run = model.changed(environment=name).project(rules)
        for counted, eggs in {"counting eggs": True, "fish only": False}.items():
            rates[f"{name}, {counted}"] = leslie.geometric_mean(run.growth_rates(eggs))[:, -1]
    fish = model.changed(environment="annual", replicates=512).project(rules, (50, 150)).fish
    rates["annual, long run"] = leslie.geometric_mean((fish[:, 1] / fish[:, 0]) ** (1 / 100))
    if 0 in model.females:
        own_eggs = replace(model, females=model.females.loc[1:])
        rates[f"{model.p.environment}, female eggs at the start"] = own_eggs.growth_rates(rules)
    log.result(lambda_annual_long_run=rates["annual, long run"][0])
    return Readings(pd.DataFrame(rates), log=log)


@dataclass(frozen=True)
class Rankings(Finding):
    """Each reading's λ by exploitation in the present slot, and its verdicts on the rules."""

    curves: pd.DataFrame
    verdicts: pd.DataFrame


def rank_rules(model: Stock) -> Rankings:
    """Ask each reading for the egg survival that gives λ = 1, the best slot, and a ranking."""
    p, scales = model.p, np.geomspace(1e-3, 1 / model.p.egg_survival, 40)
    keys = pd.MultiIndex.from_product([range(len(model.slots)), model.harvests])
    rules = [model.fishery.scenario(u, *model.slots[slot]) for slot, u in keys]
    rates = readings(
        model, rules + [replace(model.rule, egg_survival_scale=s) for s in scales]
    ).rates
    by_rule, by_eggs = rates[: len(keys)].set_index(keys).round(12), rates[len(keys) :]
    curves, rows = by_rule.loc[model.slots.index(model.slot)], []
    for name, each in by_rule.items():
        needed = p.egg_survival * np.exp(or_nan(break_even, np.log(scales), by_eggs[name]))
        best = first_best((-1e4 * each[:, p.exploitation or model.harvests[-1]]).to_dict())
        agreement = each.corr(by_rule[f"{p.environment}, counting eggs"], method="spearman")
        rows.append((name, curves[name][p.exploitation], needed, model.slots[best], agreement))
    return Rankings(
        curves, pd.DataFrame(rows, columns=["name", "rate", "needed", "slot", "agreement"])
    )


def drivers(model: Stock) -> Drivers:
    """The inputs that λ depends on."""
    names = ["observed_exploitation", "exploitation", "spawning_fraction", "egg_survival"]
    names += ["recruitment_interval", "growth_k"]
    names += ["natural_mortality" if model.p.natural_mortality else "observed_survival"]
    return Drivers("Growth rate λ", lambda q: replace(model, p=q).growth_rates()[0], names, 0.003)


@dataclass(frozen=True)
class SamplingError(Finding):
    """Each resample's estimates and λ; and the estimate and 95% limits of those that vary."""

    samples: pd.DataFrame
    limits: pd.DataFrame


def sampling_error(
    model: Stock,
    catch: nets.Catch,
    curves: nets.Survival,
    rates: nets.Rates,
    given: Collection[str],
) -> SamplingError | None:
    """Project each resample of the field data. Only the estimates in use move λ."""
    if (samples := nets.resample(catch, curves, model.p)).empty:
        return None
    log = Log("fish_table", "fin_rays", "reward_tags", "catch_at_age")
    point = catch.survey.estimates() | rates.estimates
    # A simulated survey's estimates are never adopted, so here they are put in by hand.
    is_own = any(name in given for name in log.tables)
    used = [
        n for n in samples if not is_own or (n not in given and point[n] == getattr(model.p, n))
    ]

    def rate(values: pd.Series | dict[str, float], replicates: int = 128) -> float:
        """On few replicates, whose Monte Carlo error is common to all resamples and cancels."""
        changes = {name: values[name] for name in used}
        if "observed_exploitation" in used and "exploitation" not in given:
            changes["exploitation"] = values["observed_exploitation"]
        try:
            is_whole = not pd.isna(list(changes.values())).any()
            return (
                model.changed(**changes, replicates=replicates).growth_rates()[0]
                if is_whole
                else np.nan
            )
        except ValueError:  # such as more harvest than there are deaths
            return np.nan

    point["lambda_g"] = rate(point, model.p.replicates)
    samples["lambda_g"] = point["lambda_g"] + samples.apply(rate, axis=1) - rate(point)
    limits = samples.quantile([0.025, 0.975]).set_axis(["low", "high"]).T
    limits.insert(0, "estimate", pd.Series(point))
    limits = limits[limits.high - limits.low > 1e-9]
    if failed := int(samples.lambda_g.isna().sum()):
        log.warn(f"""{failed} of the {len(samples)} resamples gave no λ, as when harvest exceeds all
            deaths and leaves no natural mortality. The interval leaves them out, so it errs low and
            narrow.""")
    if "lambda_g" in limits.index:
        log.result(
            lambda_sampling_low=limits.low.lambda_g, lambda_sampling_high=limits.high.lambda_g
        )
    return SamplingError(samples, limits, log=log)


def conclude(run: Ledger, found: GrowthRate, others: Readings) -> str:
    """The headline, and the notes on what it borrows."""
    p, rate, rates = run.parameters, found.now.lambda_g, others.rates.iloc[0]
    is_split = "survival_catch_curve" in run.results and not p.natural_mortality
    if is_split and run.origin("observed_exploitation") == "borrowed":
        run.warn(f"""Borrowed values drive natural mortality: the Sacramento's harvest of
            {p.observed_exploitation:.1%} is set against your fish's deaths. Give your own
            `observed_exploitation`.""")
    if run.origin("start_abundance") == "borrowed":
        run.warn("""Borrowed values drive the answer: λ is measured from the Sacramento's
            `start_abundance`, eggs included. Give your own, or a `fish_table` with ages.""")
    if run.origin("egg_survival") == "borrowed":
        run.warn("""Borrowed values drive the answer: `egg_survival` is from lake sturgeon, and is
            enough to decide whether λ is above 1. Trust the ranking of rules more than the trend.""")
    low, high = (run.results.get(f"lambda_sampling_{end}") for end in ("low", "high"))
    interval = f" (sampling error: {span(low, high, '.3f')})" if low and high else ""
    if found.replacement is not None:
        paper = run.against_paper("exploitation_at_replacement")
        limit = f"It would replace itself at {found.replacement:.1%}{paper}."
    elif found.curve.lambda_g[0] < 1:
        limit = "λ is below 1 even with no fishing."
    else:
        limit = "λ is above 1 at every exploitation tried."
    moral = "the direction of the trend holds under all of them"
    if rates.min() < 1 < rates.max():
        moral = "it ranks harvest rules better than it tells whether the stock is falling"
    return f"""At {p.exploitation:.1%} exploitation λ is {rate:.3f}{interval}: the population is
        {trend(rate)}. {limit} Other fair readings of the same model give
        {span(rates.min(), rates.max(), ".2f")}, so {moral}."""


def analyse(run: Ledger) -> str:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    fish, p = run.data("fish_table"), run.parameters
    catch = nets.catch(fish, run.data("fin_rays"), run.data("reward_tags"), p, run.given)
    run.use(catch, growth := nets.growth(catch, p, run.given))
    run.use(life_history.reproduction(fish, run.data("reproduction"), p))
    curves = nets.survival(catch, run.data("catch_at_age"))
    run.use(curves, rates := nets.observed_rates(catch, curves))
    run.use(mortality(p, growth), nets.starting_ages(catch, p))
    model = stock(p, run.data("reproduction"), run.data("start_abundance"))
    run.record(model, found := growth_rate(model), others := readings(model))
    run.warn_of_borrowed(drivers(model))
    run.record(sampling_error(model, catch, curves, rates, run.given))
    return conclude(run, found, others)
