"""Lay a river's surveys, catches and releases on the years of its tags."""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from sturgeon_core.assessment._data import Harvest, Series
from sturgeon_core.assessment._length_classes import LengthClasses
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.inputs.text import listed
from sturgeon_core.models.life_history import PowerLaw
from sturgeon_core.studies.evidence import life_history
from sturgeon_core.studies.findings import Log

Tables = Callable[[str], pd.DataFrame | None]
_OTHER_SIZES_SD = 0.4  # a survey's estimates may count other sizes than the tags do


def yearly_rates(rates: pd.DataFrame, log: Log) -> pd.Series:
    """Each year's catch rate over the usual one for its months."""
    by_month = rates.catch_rate.groupby(rates.month).transform("mean")
    yearly = (
        rates.catch_rate.groupby(rates.year).sum() / by_month.groupby(rates.year).sum()
    ).dropna()
    if len(empty := yearly.index[yearly == 0]):
        log.warn(
            f"`catch_rates` is 0 throughout {listed(empty)}, so half of the lowest other yearly rate is used."
        )
    return yearly.mask(yearly == 0, yearly[yearly > 0].min() / 2)


def series(table: Tables, p: Parameters, years: np.ndarray, log: Log) -> dict[str, Series]:
    """Whatever counts or indexes the fish in those years."""
    found = {}
    if (surveys := table("survey_series")) is not None:
        cv = np.log(surveys.upper / surveys.abundance) / Z95
        found["survey_series"] = surveys.year, surveys.abundance, cv, _OTHER_SIZES_SD, 0.1
    if (rates := table("catch_rates")) is not None:
        yearly = yearly_rates(rates, log)
        found["catch_rates"] = yearly.index, yearly, 0.1 + 0 * yearly, 10, 0.25
    if p.abundance_estimate:
        if not p.abundance_cv:
            log.warn("`abundance_estimate` has no `abundance_cv`, so one of 0.25 is used.")
        year, cv = p.abundance_year or years[-1], p.abundance_cv or 0.25
        found["abundance_estimate"] = (
            [year],
            [p.abundance_estimate],
            [cv],
            _OTHER_SIZES_SD / 2,
            0.05,
        )
    used = {}
    for name, (*columns, scale_sd, extra_cv) in found.items():
        year, value, cv = map(np.asarray, columns)
        if not (kept := np.isin(year, years)).all():
            log.warn(
                f"The model covers only the years of tagging, "
                f"so it leaves out `{name}` for {listed(year[~kept])}."
            )
        if kept.any():
            used[name] = Series(year[kept], value[kept], cv[kept], scale_sd, extra_cv)
    return used


def harvest(
    table: Tables,
    captures: pd.DataFrame,
    years: np.ndarray,
    classes: LengthClasses,
    p: Parameters,
    field: Parameters,
    given: Collection[str],
    log: Log,
) -> tuple[Harvest, bool]:
    """Each year's catch beyond the removals in the tags; or else `observed_exploitation`."""
    has_slot = p.slot_min_cm is not None or p.slot_max_cm is not None
    slot = classes.within(p.slot_min_cm or 0, p.slot_max_cm or np.inf) if has_slot else None
    catches, weight = table("catch_history"), field.make(PowerLaw, "weight_")
    amounts = pd.DataFrame(np.nan, years, ["catch_number", "catch_kg"])
    if catches is not None:
        by_year = catches.reindex(columns=amounts.columns).groupby(catches.year).sum()
        amounts = _filled(by_year, years, p)
    if amounts.catch_kg.any() and not {"weight_a", "weight_b"} & set(given):
        if fitted := life_history.weight(table("fish_table")).fit:
            weight = fitted.curve
        else:
            log.caution("""The catch in kg is converted to numbers with a borrowed length-weight curve. Give
                `weight_a` and `weight_b`, or weights in `fish_table`.""")
    rate = np.where(amounts.catch_kg.isna(), p.observed_exploitation or 0.0, 0.0)
    is_blank, spells = amounts.catch_kg.isna().to_numpy() & (years < years[-1]), []
    if p.observed_exploitation is None and is_blank.any() and amounts.any(axis=None):
        is_before = years < amounts.catch_kg.first_valid_index()
        spells = [spell for spell in (is_blank & is_before, is_blank & ~is_before) if spell.any()]
        log.caution(f"""`catch_history` has nothing for {listed(years[is_blank])}, so the harvest then is
            estimated from the tags. Extend it, or give `observed_exploitation` or `catch_from_unfished`.""")
    is_known = p.observed_exploitation is not None or bool(spells) or not is_blank.any()
    killed = captures[captures.is_killed]
    removed = killed.groupby("year").size().reindex(years, fill_value=0).to_numpy()
    length_cm = captures.length_cm.dropna()
    caught_kg = pd.Series(weight.at(length_cm), length_cm.index)
    killed_kg = caught_kg.reindex(killed.index)
    mean_kg = killed_kg.mean() if killed_kg.count() else caught_kg.mean()  # for the unmeasured
    removed_kg = killed_kg.fillna(mean_kg).groupby(killed.year).sum().reindex(years, fill_value=0)
    number, kg = amounts.fillna(0).to_numpy(float).T
    in_kg = np.clip(1 - number / np.maximum(removed, 1), 0, 1)  # the removed that `number` lacks
    number, kg = np.maximum(number - removed, 0), np.maximum(kg - in_kg * removed_kg.to_numpy(), 0)
    if (number.any() or kg.any() or rate.any()) and not has_slot:
        log.caution("""With no `slot_min_cm` or `slot_max_cm`, the harvest is assumed to have the
            survey's selectivity. Other sizes would change `natural_mortality`.""")
    if len(killed) and amounts.any(axis=None):
        log.warn(
            f"The {len(killed):,} fish removed in `tag_events` are taken to be part of `catch_history`."
        )
    return Harvest(number, kg, rate, slot, weight.at(classes.centres), tuple(spells)), is_known


def _filled(catches: pd.DataFrame, years: np.ndarray, p: Parameters) -> pd.DataFrame:
    """The catches of the years modelled. A year outside the history is NaN unless something speaks for it."""
    amounts = catches.reindex(years)
    if p.catch_from_unfished:
        amounts[years < catches.index.min()] = 0
    if p.observed_exploitation is None and not catches.iloc[-1].any():
        amounts[years > catches.index.max()] = 0
    return amounts


def releases(
    history: pd.DataFrame | None, years: np.ndarray, is_stocked: bool, log: Log
) -> pd.Series | None:
    """The releases up to the last year, if the tags tell hatchery fish apart."""
    if history is None:
        log.warnings += [
            "With no `release_history`, hatchery recruitment is estimated as a separate random walk."
        ] * is_stocked
        return None
    fish = (
        history.set_index("year").number.sort_index().loc[years[-1] - 100 : years[-1]].astype(float)
    )
    if not (is_stocked and fish.any()):
        log.warn(
            "`release_history` is not fitted. That needs hatchery fish in the tags' `origin`, "
            "and releases by the last year of tagging."
        )
        return None
    return fish
