"""What the lengths in two habitats say of a population's growth."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.estimate import trends
from sturgeon_core.estimate.habitat_lengths import (
    VARIANTS,
    HabitatFit,
    LengthModel,
    fit_lengths,
    sums_of,
)
from sturgeon_core.estimate.likelihood import first_best
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.wording import in_words

HABITATS = ("slough", "river")
FITTED = (
    "birth_rate",
    "slough_mortality",
    "migration_slope",
    "river_mortality_base",
    "river_mortality_slope",
)


@dataclass(frozen=True)
class Samples(Finding):
    """Each habitat's fish by sample and length class, and tests of whether its samples differ."""

    model: LengthModel
    counts: dict[str, pd.DataFrame]
    tests: list[tuple[str, str, float, int, float]]

    @property
    def doubts(self) -> list[str]:
        """Why the lengths are not stable. The level is shared among the tests."""
        unstable = dict.fromkeys(
            test[0] for test in self.tests if test[-1] < 0.05 / len(self.tests)
        )
        why = f"Lengths differ among the {in_words(unstable)} samples, "
        why += "but the model needs a stable age distribution."
        return [why] * bool(unstable)

    @property
    def pooled(self) -> list[np.ndarray]:
        """The slough's fish and the river's, by length class."""
        return [self.counts[habitat].sum().to_numpy() for habitat in HABITATS]


def samples(table: pd.DataFrame | None, p: Parameters) -> Samples | None:
    """Count the lengths, and test whether they are stable."""
    if table is None:
        return None
    log, model, counts, tests = Log("length_frequencies"), p.make(LengthModel), {}, []
    for habitat in HABITATS:
        groups = table[table.habitat == habitat].groupby("sample")
        each = {name: model.count(rows.length_cm, rows.get("count")) for name, rows in groups}
        counts[habitat] = pd.DataFrame(each, model.lengths).T
        if len(each) > 1:
            years = pd.to_numeric(counts[habitat].index, errors="coerce")
            with log.attempt(f"The test of stable lengths in the {habitat}"):
                found = trends.length_stability(
                    counts[habitat], None if years.isna().any() else years
                )
                tests += [
                    (habitat, name, x, int(df), chance)
                    for name, (x, df, chance) in found.iterrows()
                ]
    if unstable := dict.fromkeys(test[0] for test in tests if test[-1] < 0.05):
        log.caution(f"""Lengths differ among the {in_words(unstable)} samples (P < 0.05). If that is
            a change through time, the age distribution is not stable and the upper bound on λ does
            not hold.""")
    return Samples(model, counts, tests, log=log)


@dataclass(frozen=True)
class Variants(Finding):
    """The variants that could be fitted, and the one with the lowest AIC."""

    fits: dict[str, HabitatFit] = field(default_factory=dict)
    best: HabitatFit | None = None


def fit_variants(found: Samples | None) -> Variants:
    """Fit each variant to the pooled samples."""
    if found is None:
        return Variants()
    log, fits, (slough, river) = Log("length_frequencies"), {}, found.pooled
    for variant in VARIANTS:
        with log.attempt(f"Variant {variant} gives no estimate"):
            fits[variant] = fit_lengths(found.model, slough, river, variant)
    return Variants(
        fits, fits[first_best({v: f.aic for v, f in fits.items()})] if fits else None, log=log
    )


@dataclass(frozen=True)
class Pairs(Finding):
    """The bound from each pair of samples, its mean by river sample, and its profile over birth rate."""

    bounds: pd.DataFrame
    means: pd.DataFrame
    profile: pd.DataFrame


def fit_pairs(found: Samples | None, best: HabitatFit | None) -> Pairs | None:
    """Refit the best variant to every pair of one slough and one river sample."""
    if found is None or best is None:
        return None
    log, pairs, profile = Log("length_frequencies"), {}, []
    for one, slough in found.counts["slough"].iterrows():
        for other, river in found.counts["river"].iterrows():
            with log.attempt(f"The fit to samples {one} and {other}"):
                pairs[other, one] = fit_lengths(
                    best.model, slough.values, river.values, best.variant, best.values
                ).bound
    if not pairs:
        return None
    with log.attempt("The profile over birth rate"):
        for each in map(best.at_birth_rate, np.geomspace(0.1, 300, 30)):
            model, sums = (
                replace(best.model, migration_rate=each.migration_rate),
                sums_of(each, best.values.iloc[4:]),
            )
            profile.append(
                (
                    each.birth_rate,
                    each.growth_rate(),
                    each.migration_rate,
                    float(model.deviance(sums, *found.pooled)),
                )
            )
    bounds = pd.DataFrame(pairs).T.rename_axis(["river", "slough"]).sort_index()
    means = bounds.groupby("river").estimate.agg(["mean", "sem", "size"]).query("size > 1")
    means["margin"] = means["sem"] * special.stdtrit(means["size"] - 1, 0.975)
    columns = ["birth_rate", "highest_lambda", "migration_rate", "deviance"]
    return Pairs(bounds, means, pd.DataFrame(profile, columns=columns), log=log)


@dataclass(frozen=True)
class Rates(Finding):
    """The outside rate that fixed λ, if one did; otherwise the rates offered are those at the bound."""

    anchor: str | None = None
    is_bound: bool = False


def vital_rates(best: HabitatFit | None, p: Parameters, given: Collection[str]) -> Rates:
    """Offer the rates at the λ that one given mortality implies, or else at the bound."""
    if best is None or "length_frequencies" not in given:
        found = Rates()
        if "tag_mortality" in given:
            found.log.warn(
                "`tag_mortality` is used only with `length_frequencies` that can be fitted."
            )
        return found
    log, sums, chosen, is_bound = Log("length_frequencies"), best.values, best.population(), True
    at_tagged_age = sums.river_decay + sums.river_mortality_slope * (p.tag_mortality_age or 0)
    decays = {"tag_mortality": at_tagged_age, "river_mortality_base": sums.river_decay}
    decays["slough_mortality"] = sums.slough_decay - p.migration_rate
    if anchor := next((name for name in decays if name in given), None):
        with log.attempt(f"`{anchor}` does not agree with the lengths"):
            chosen, is_bound = best.population(np.exp(decays[anchor] - getattr(p, anchor))), False
    log.offer(**{name: getattr(chosen, name) for name in FITTED})
    log.offer(**sums.iloc[4:])
    if overridden := [f"`{n}`" for n in FITTED if n in given and (n != anchor or is_bound)]:
        log.caution(f"""Your {in_words(overridden)} replaces the fitted value, so the rates below no
            longer fit the lengths.""")
    return Rates(anchor, is_bound and not overridden, log=log)
