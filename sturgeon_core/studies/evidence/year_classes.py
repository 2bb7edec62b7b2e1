"""Mortality and recruitment from ages, and from catches of young fish."""

from dataclasses import dataclass

import pandas as pd

from sturgeon_core.estimate import catch_curve, recruitment
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models.life_history import survivorship
from sturgeon_core.models.stocking import StockedRiver
from sturgeon_core.studies.evidence.life_history import by_period, having
from sturgeon_core.studies.findings import Finding, Log


def true_ages(fish: pd.DataFrame | None, p: Parameters) -> pd.DataFrame | None:
    """The aged fish, with the ages read from their fin rays stretched by `age_correction`."""
    if (aged := having(fish, "age")) is None:
        return None
    return aged.assign(
        age=recruitment.corrected_age(aged.age, p.age_correction, p.age_correction_age)
    )


@dataclass(frozen=True)
class CatchCurves(Finding):
    """Fish at each true age with their line, by period; and the first period's year classes."""

    curves: dict[str, tuple[pd.Series, catch_curve.CatchCurve]]
    strength: pd.Series | None


def catch_curves(fish: pd.DataFrame | None, p: Parameters) -> CatchCurves:
    """Fit each period's wild ages, and back-calculate year classes at the adult mortality."""
    log, curves, strength = Log("fish_table"), {}, None
    if fish is not None and "origin" in fish and (stocked := fish.origin == "hatchery").any():
        fish = fish[~stocked]
        log.warn(f"The catch curves and year classes leave out {stocked.sum():,} hatchery fish.")
    if (aged := having(fish, "age")) is not None:
        fish = aged = aged.assign(age=aged.age // 1)
        for period, rows in by_period(aged, p.age_period_starts, log).items():
            counts = catch_curve.count_ages(rows.age)
            numbers = recruitment.corrected_frequency(
                counts, p.age_correction, p.age_correction_age
            )
            with log.attempt(f"The catch curve for {period}"):
                curves[period] = numbers, catch_curve.regression(numbers.index, numbers)
    if (dated := having(true_ages(fish, p), "year")) is not None:
        first = next(iter(by_period(dated, p.age_period_starts, log).values()))
        strength = recruitment.year_class_strength(first.age, first.year, 1 - p.adult_mortality, 5)
    return CatchCurves(curves, strength, log=log)


@dataclass(frozen=True)
class Recruits(Finding):
    """Wild yearlings a year: `estimate`, `low` and `high`."""

    yearlings: pd.Series | None


def juveniles_per_recruit(p: Parameters) -> float:
    """The juveniles of the ages surveyed that one recruit a year keeps up."""
    return survivorship(p.make(StockedRiver).survival())[
        p.release_age - 1 : p.subadult_age - 1
    ].sum()


def wild_recruits(juveniles: pd.DataFrame | None, p: Parameters) -> Recruits:
    """Offer the wild recruitment, taking wild juveniles to be as catchable as hatchery ones."""
    log, found = Log("juvenile_catches"), None
    if juveniles is not None:
        with log.attempt("Wild recruitment"):
            counts = juveniles.wild_caught, juveniles.hatchery_caught, juveniles.hatchery_at_large
            found = recruitment.wild_recruits(*counts, juveniles_per_recruit(p))
            log.offer(wild_recruitment=found.estimate)
    return Recruits(found, log=log)
