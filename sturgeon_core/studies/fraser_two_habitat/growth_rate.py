"""The steps from the two-habitat model's rates to λ, and to what would raise it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sturgeon_core.estimate.habitat_lengths import HabitatFit, LengthModel, fit_lengths, sums_of
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models.two_habitat import TwoHabitats
from sturgeon_core.studies.evidence import habitats, life_history
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.sensitivity import Drivers

RATES = ("birth_rate", "slough_mortality", "river_mortality_base", "river_mortality_slope")


@dataclass(frozen=True)
class Population(Finding):
    """The model at the rates in use. `fit` is that to the user's lengths, if the rates are from it."""

    p: Parameters
    model: TwoHabitats
    fit: HabitatFit | None
    anchor: str | None
    is_bound: bool

    def ridge(self) -> list[TwoHabitats]:
        """Populations with the same lengths, from a lower λ up to the highest."""
        ends = 0.9 * self.model.growth_rate(), 0.999999 * self.model.highest_growth_rate()
        return [self.model.along_ridge(rate) for rate in np.linspace(*ends, 30)]

    def catch(self, model: TwoHabitats) -> pd.DataFrame:
        """The share of each length class in the slough's and the river's catch from a population."""
        p, lengths = self.p, self.p.make(LengthModel)
        gears = [p.slough_half_cm, p.slough_steepness, p.river_half_cm, p.river_steepness]
        return pd.DataFrame(
            lengths.shares(sums_of(model, gears)), habitats.HABITATS, lengths.lengths
        ).T


def population(
    p: Parameters, best: HabitatFit | None, rates: habitats.Rates, slope: str | None
) -> Population:
    """λ, its bound and its elasticities. `slope` is the origin of `river_mortality_slope`."""
    log, model = Log(), p.make(TwoHabitats)
    fit = best if rates.log.offers and slope in ("estimated", "given") else None
    is_bound = bool(fit) and rates.is_bound
    log.result(**{"lambda": model.growth_rate()}, lambda_is_bound=is_bound)
    log.result(lambda_upper_bound=model.highest_growth_rate())
    log.result(
        **{f"elasticity_{stage}": share for stage, share in model.stage_elasticities().items()}
    )
    return Population(p, model, fit, rates.anchor, is_bound, log=log)


def raise_each_rate(model: TwoHabitats) -> dict[str, pd.Series]:
    """The elasticity of juvenile survival by λ, as one mortality falls to 0 or births rise tenfold."""
    left, found = np.linspace(1, 0, 21), {}
    levers = {
        "Slough survival": [
            replace(model, slough_mortality=model.slough_mortality * x) for x in left
        ],
        "Juvenile river survival": [replace(model, juvenile_river_scale=x) for x in left],
        "Adult survival": [replace(model, adult_scale=x) for x in left],
        "Birth rate": [replace(model, birth_rate=model.birth_rate * (10 - 9 * x)) for x in left],
    }
    for name, models in levers.items():
        shares = [each.stage_elasticities()["juvenile"] for each in models]
        found[name] = pd.Series(shares, [each.growth_rate() for each in models])
    return found


@dataclass(frozen=True)
class Needs(Finding):
    """Juvenile survival in each habitat: at present, and for each target λ that it can reach."""

    present: dict[str, float]
    needed: dict[str, dict[float, float]]
    no_river_deaths: float


def _river_survival(model: TwoHabitats) -> float:
    juvenile = model.transitions()[2][: model.adult_age - 1]
    return np.exp(np.log(juvenile).mean()) if len(juvenile) else 1.0


def survival_needed(model: TwoHabitats, target_growth_rate: float) -> Needs:
    """The survival in one habitat at a time that gives a steady population, and the target."""
    log, slough, river = Log(), {}, {}
    most = replace(model, juvenile_river_scale=0).growth_rate()
    for target in sorted({1.0, target_growth_rate}):
        with log.attempt(f"Slough survival for λ = {target:g}"):
            slough[target] = model.slough_survival_for(target)
            if target < most:
                river[target] = _river_survival(
                    replace(model, juvenile_river_scale=model.river_scale_for(target))
                )
    log.result(lambda_no_river_juvenile_deaths=most)
    present = {"slough": np.exp(-model.slough_mortality), "river": _river_survival(model)}
    return Needs(present, {"slough": slough, "river": river}, most, log=log)


def growth_by_survival(model: TwoHabitats) -> dict[str, pd.Series]:
    """λ against juvenile survival in each habitat."""
    sloughs = np.linspace(0.6 * np.exp(-model.slough_mortality), 1, 40)
    rivers = [replace(model, juvenile_river_scale=scale) for scale in np.linspace(0, 1.5, 20)]
    slough = {s: replace(model, slough_mortality=-np.log(s)).growth_rate() for s in sloughs}
    river = {_river_survival(each): each.growth_rate() for each in rivers}
    return {"Slough": pd.Series(slough), "River, mean over juvenile ages": pd.Series(river)}


def best_case_by_migration(model: TwoHabitats) -> dict[float, float]:
    """λ with no slough deaths, at this migration rate and at a faster one with the same lengths."""
    losses = model.migration_rate + model.slough_mortality
    faster = min(5 * model.migration_rate, losses)
    leaky = replace(model, migration_rate=faster, slough_mortality=losses - faster)
    both = model, leaky.with_births_for(model.growth_rate())
    return {each.migration_rate: replace(each, slough_mortality=0).growth_rate() for each in both}


@dataclass(frozen=True)
class Doubts(Finding):
    """One variant's fit under each assumption."""

    refits: dict[str, HabitatFit]


def doubts(
    found: Population, samples: habitats.Samples | None, growth: life_history.Growth
) -> Doubts:
    """Refit the user's lengths, or the model's own, with slower growth or dome-shaped selectivity."""
    log, p, refits, lengths = Log(), found.p, {}, found.p.make(LengthModel)
    slough, river = (
        samples.pooled if samples and found.fit else 1e4 * found.catch(found.model).T.to_numpy()
    )
    slow = p.changed(growth_k=0.68 * p.growth_k, adult_age=min(round(1.5 * p.adult_age), p.max_age))
    name = f"Slower growth (k = {slow.growth_k:.2g}), maturity at age {slow.adult_age}"
    models = {"Base case": lengths, name: slow.make(LengthModel)}
    models |= {
        f"River selectivity of {x:.0%} at 200 cm": replace(lengths, dome=x)
        for x in (0.8, 0.6, 0.4, 0.2)
    }
    for name, curve in life_history.growth_limits(p, growth).items():
        models[name] = p.changed(**curve).make(LengthModel)
    for name, model in models.items():
        counts = [
            model.count(lengths.lengths, fish) for fish in (slough, river)
        ]  # L∞ sets the classes
        with log.attempt(name):
            refits[name] = fit_lengths(
                model, counts[0], counts[1], found.fit.variant if found.fit else "C"
            )
    return Doubts(refits, log=log)


def drivers(found: Population) -> Drivers | None:
    """The rates that λ depends on; none if they were fitted together."""
    names = [*RATES[:2], "migration_rate", *RATES[2:], "adult_age"]
    return (
        None
        if found.fit
        else Drivers("Growth rate λ", lambda q: q.make(TwoHabitats).growth_rate(), names, 0.003)
    )
