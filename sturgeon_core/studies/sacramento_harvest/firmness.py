"""How the harvest model's answers move with its reading, its inputs and sampling error."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sturgeon_core.estimate.likelihood import Z95, first_best
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models import leslie
from sturgeon_core.models.harvest_grid import break_even
from sturgeon_core.models.leslie import Scenario
from sturgeon_core.studies.evidence.estimates import Evidence
from sturgeon_core.studies.findings import Finding, Log, or_nan
from sturgeon_core.studies.sacramento_harvest.harvest import ENVIRONMENTS, Stock
from sturgeon_core.studies.sensitivity import Drivers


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
    agreement = by_rule.corr(method="spearman")[f"{p.environment}, counting eggs"]
    for name, each in by_rule.items():
        needed = p.egg_survival * np.exp(or_nan(break_even, np.log(scales), by_eggs[name]))
        best = first_best((-1e4 * each[:, p.exploitation or model.harvests[-1]]).to_dict())
        rows.append(
            (name, curves[name][p.exploitation], needed, model.slots[best], agreement[name])
        )
    return Rankings(
        curves, pd.DataFrame(rows, columns=["name", "rate", "needed", "slot", "agreement"])
    )


def drivers(model: Stock) -> Drivers:
    """The inputs that the spawning potential ratio depends on."""
    deaths = (
        ["natural_mortality"]
        if model.p.natural_mortality
        else ["observed_survival", "observed_exploitation"]
    )
    names = ["exploitation", "slot_min_cm", "slot_max_cm", "growth_k", *deaths]
    return Drivers("Spawning potential ratio", lambda q: replace(model, p=q).spr(), names, 0.02)


@dataclass(frozen=True)
class SamplingError(Finding):
    """Each draw's estimates, SPR and λ; and the estimate and 95% limits of the rates that vary."""

    samples: pd.DataFrame
    limits: pd.DataFrame


def sampling_error(model: Stock, known: Evidence, given: Collection[str]) -> SamplingError | None:
    """Draw growth, mortality and exploitation from their errors, and project each draw."""
    p, log = model.p, Log("tag_events", "fish_table", "fin_rays", "catch_at_age", "reward_tags")
    point, samples = _draws(known, p, given)
    if not point:
        return None

    def answers(values: pd.Series | dict[str, float], replicates: int = 128) -> pd.Series:
        """On few replicates, whose Monte Carlo error is common to all draws and cancels."""
        try:
            other = model.changed(**values, replicates=replicates)
            return pd.Series({"spr": other.spr(), "lambda_g": other.growth_rates()[0]})
        except ValueError:  # such as more harvest than there are deaths
            return pd.Series({"spr": np.nan, "lambda_g": np.nan})

    centre = answers(point, p.replicates)
    samples = samples.join(centre + samples.apply(answers, axis=1) - answers(point))
    limits = samples.quantile([0.025, 0.975]).set_axis(["low", "high"]).T
    limits.insert(0, "estimate", pd.Series(point | centre.to_dict()))
    if failed := int(samples.spr.isna().sum()):
        log.warn(f"""{failed} of the {len(samples)} bootstrap draws could not be projected, as happens
            when fishing mortality exceeds total mortality. The intervals leave them out, and so are
            too narrow.""")
    if failed < len(samples):
        log.result(spr_low=limits.low.spr, spr_high=limits.high.spr)
        log.result(
            lambda_sampling_low=limits.low.lambda_g, lambda_sampling_high=limits.high.lambda_g
        )
    varies = (limits.high - limits.low > 1e-9) & ~limits.index.str.startswith("growth_")
    return SamplingError(samples, limits[varies], log=log)


def _draws(
    known: Evidence, p: Parameters, given: Collection[str]
) -> tuple[dict[str, float], pd.DataFrame]:
    """The estimates that the user's own values leave in use, and draws of them."""
    rng, count, deaths = p.generator("bootstrap"), p.bootstrap_samples, known.mortality
    draws = pd.DataFrame(index=range(count + 1))  # the first row holds the estimates

    def normal(value: float, high: float) -> np.ndarray:
        return np.r_[value, rng.normal(value, (high - value) / Z95, count)]

    if (fit := known.growth.fit) and not {"growth_k", "growth_t0"} & set(given):
        # Length at maturity is what counts, and curves along its limits stay plausible.
        ends = [
            list(vars(curve).values())
            for curve in (fit.curve, fit.limits(known.catch.adult_age)[1])
        ]
        middle, upper = np.array([[np.log(linf), np.log(k), t0] for linf, k, t0 in ends])
        linf, k, t0 = (middle + normal(0, 1)[:, None] * (upper - middle)).T
        t0[1:] += rng.uniform(
            -0.5, 0.5, count
        )  # ages are whole, so the slot holds one more or one fewer
        draws = draws.assign(growth_linf_cm=np.exp(linf), growth_k=np.exp(k), growth_t0=t0)
    taken = np.full(count + 1, deaths.exploitation or 0)
    if (survey := deaths.rewards.survey) and deaths.rewards.taken:
        rates = np.r_[deaths.rewards.taken.mean, survey.bootstrap(count, rng).observed_exploitation]
        taken = taken if "observed_exploitation" in given else rates
        draws = draws if "exploitation" in given else draws.assign(exploitation=rates)
    if (
        deaths.total
        and deaths.natural
        and not {"natural_mortality", "observed_survival"} & set(given)
    ):
        z = normal(deaths.total.value, deaths.total.high)
        draws = draws.assign(
            observed_survival=np.exp(-z), natural_mortality=z * (1 + taken / np.expm1(-z))
        )
    return draws.iloc[0].to_dict(), draws[1:].reset_index(drop=True)
