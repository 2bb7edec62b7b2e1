"""Gather a river's tables into the data of one model, or say why they cannot feed it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.estimate import river_data, tag_loss
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.river_data import Harvest, RiverData, Series
from sturgeon_core.estimate.river_status import TREND_YEARS
from sturgeon_core.estimate.tag_sample import Remarks, since_tagging, with_origin
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.inputs.text import listed
from sturgeon_core.models.length_structured import LengthClasses
from sturgeon_core.models.life_history import PowerLaw
from sturgeon_core.studies.evidence import life_history, year_classes
from sturgeon_core.studies.evidence.life_history import sound
from sturgeon_core.studies.findings import Finding, Log

Tables = Callable[[str], pd.DataFrame | None]
_LEAST = 20  # recaptures, and fish that show growth
_MOST_YEARS = 60
_OTHER_SIZES_SD = 0.4  # a survey's estimates may count other sizes than the tags do


@dataclass(frozen=True)
class Records(Finding):
    """The model's `data` and the `captures` behind it; or `why_not`, if there are none.

    `doubtful` has the captures with the doubtful rows put back. `wild_is_known` and
    `harvest_is_known` say what the tables leave open.
    """

    why_not: str = ""
    data: RiverData | None = None
    captures: pd.DataFrame | None = None
    doubtful: pd.DataFrame | None = None
    wild_is_known: bool = False
    harvest_is_known: bool = False


def gather(table: Tables, p: Parameters, field: Parameters, given: Collection[str]) -> Records:
    """Tally the tags by year, origin and length, and lay each other table on the same years."""
    log, everything = Log(), table("tag_events")
    events, fish = sound(everything), year_classes.true_ages(sound(table("fish_table")), field)
    if events is None or everything is None:
        return Records("There are no tags.")
    if why := _unsuited(events):
        return Records(why)
    remarks = Remarks()
    events = with_origin(since_tagging(events, remarks), remarks)
    captures = river_data.yearly_captures(events)
    if (recaptures := (captures.earlier > 0).sum()) < _LEAST:
        return Records(
            f"The tags have {recaptures} recaptures in a later year, and the model needs {_LEAST}."
        )
    if captures.year.nunique() < 3 or np.ptp(captures.year) >= _MOST_YEARS:
        return Records(f"The model needs three seasons of tags, within {_MOST_YEARS} years.")
    series = _series(table, p, captures.year.max(), log)
    years = _years(captures, series, log)
    series = {
        name: each for name, rows in series.items() if len((each := _within(rows, years)).year)
    }
    classes = river_data.length_classes(captures.length_cm, p.length_class_cm)
    is_stocked = bool((captures.stocked == 1).any())
    tags = river_data.tally(captures, years, classes, is_stocked)
    ages = None if fish is None else river_data.lengths_by_age(fish)
    if ages is not None and ages.empty:
        ages = None
    if tags.grown.sum() + (0 if ages is None else ages.fish.sum()) < _LEAST:
        return Records(f"The model needs {_LEAST} fish that were aged, or measured in two years.")
    log.warnings += remarks.notes
    if unmeasured := (~captures.is_measured).sum():
        log.warn(f"""{unmeasured:,} captures have no length. Each takes one from the same fish or from
            others caught that year, and says nothing of growth.""")
    harvest, is_known = _harvest(table, captures, years, classes, p, field, given, log)
    releases = _releases(table("release_history"), years, is_stocked, log)
    loss = _measured_loss(events, log) if p.tag_loss is None else p.tag_loss
    data = RiverData(years, classes, tags, harvest, ages, series, releases, p.release_age, loss)
    doubtful = None
    if "doubtful" in everything:
        doubtful = river_data.yearly_captures(
            with_origin(since_tagging(everything, Remarks()), Remarks())
        )
    wild_is_known = "origin" in events and not remarks.doubts
    log.warnings += list(remarks.doubts)
    return Records("", data, captures, doubtful, wild_is_known, is_known, log=log)


def _unsuited(events: pd.DataFrame) -> str:
    if "tagged" in events and not events.tagged.any():
        return "No fish has a tag."
    if "date" in events and events.date.dt.year.nunique() < 3:
        return "The model needs three seasons of tags."
    if "length_cm" not in events or events.length_cm.groupby(events.tag).count().gt(0).mean() < 0.5:
        return "The model needs lengths for most of the tagged fish."
    return ""


def _series(table: Tables, p: Parameters, last: int, log: Log) -> dict[str, Series]:
    found = {}
    if (surveys := table("survey_series")) is not None:
        cv = np.log(surveys.upper / surveys.abundance) / Z95
        year, fish, cv = (each.to_numpy() for each in (surveys.year, surveys.abundance, cv))
        found["survey_series"] = Series(year, fish, cv, _OTHER_SIZES_SD, 0.1)
    if (rates := table("catch_rates")) is not None and (rates.catch_rate > 0).any():
        by_month = rates.catch_rate.groupby(rates.month).transform("mean")
        yearly = (
            rates.catch_rate.groupby(rates.year).sum() / by_month.groupby(rates.year).sum()
        ).dropna()
        if len(empty := yearly.index[yearly == 0]):
            log.warn(f"`catch_rates` is 0 throughout {listed(empty)}, which the model cannot use.")
        yearly = yearly[yearly > 0]
        found["catch_rates"] = Series(
            yearly.index.to_numpy(), yearly.to_numpy(), 0.1 + 0 * yearly.to_numpy(), 10, 0.25
        )
    if p.abundance_estimate:
        if not p.abundance_cv:
            log.warn("`abundance_estimate` has no `abundance_cv`, so one of 0.25 is used.")
        typed = p.abundance_year or last, p.abundance_estimate, p.abundance_cv or 0.25
        year, fish, cv = (np.array([each]) for each in typed)
        found["abundance_estimate"] = Series(year, fish, cv, _OTHER_SIZES_SD / 2, 0.05)
    return found


def _years(captures: pd.DataFrame, series: dict[str, Series], log: Log) -> np.ndarray:
    """Those of the tags, and up to ten before the last if a series reaches back, or five after."""
    first, last = captures.year.min(), captures.year.max()
    others = np.concatenate([[first, last], *(each.year for each in series.values())])
    last = others[others <= last + 5].max()
    first = others[others >= min(first, last - TREND_YEARS)].min()
    for name, each in series.items():
        if len(outside := each.year[(each.year < first) | (each.year > last)]):
            log.warn(
                f"The model runs from {first} to {last}, and does not use `{name}` for {listed(outside)}."
            )
    return np.arange(first, last + 1)


def _within(series: Series, years: np.ndarray) -> Series:
    kept = np.isin(series.year, years)
    return Series(
        series.year[kept], series.value[kept], series.cv[kept], series.scale_sd, series.extra_cv
    )


def _harvest(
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
        amounts = _filled(by_year, years, p, log)
    if amounts.catch_kg.any() and not {"weight_a", "weight_b"} & set(given):
        if fitted := life_history.weight(table("fish_table")).fit:
            weight = fitted.curve
        else:
            log.caution("""The catch in kg is turned into fish by a borrowed weight at length. Give
                `weight_a` and `weight_b`, or weights in `fish_table`.""")
    rate = np.where(amounts.catch_kg.isna(), p.observed_exploitation or 0.0, 0.0)
    is_known = p.observed_exploitation is not None or bool(amounts.catch_kg[:-1].notna().all())
    killed = captures[captures.is_killed]
    removed = killed.groupby("year").size().reindex(years, fill_value=0).to_numpy()
    removed_kg = (
        pd.Series(weight.at(killed.length_cm))
        .groupby(killed.year.to_numpy())
        .sum()
        .reindex(years, fill_value=0)
    )
    number, kg = amounts.fillna(0).to_numpy(float).T
    unlisted = np.clip(
        1 - number / np.maximum(removed, 1), 0, 1
    )  # of the removed, beyond the catch in fish
    number, kg = (
        np.maximum(number - removed, 0),
        np.maximum(kg - unlisted * removed_kg.to_numpy(), 0),
    )
    if (number.any() or kg.any() or rate.any()) and not has_slot:
        log.warn(
            "With no `slot_min_cm` or `slot_max_cm`, the harvest is given the sizes that the survey catches."
        )
    if len(killed) and amounts.any(axis=None):
        log.warn(
            f"The {len(killed):,} fish removed in `tag_events` are taken to be part of `catch_history`."
        )
    return Harvest(number, kg, rate, slot, weight.at(classes.centres)), is_known


def _filled(catches: pd.DataFrame, years: np.ndarray, p: Parameters, log: Log) -> pd.DataFrame:
    """The catches of the years modelled. A year outside the history is NaN unless something speaks for it."""
    amounts = catches.reindex(years)
    if p.catch_from_unfished:
        amounts[years < catches.index.min()] = 0
    if p.observed_exploitation is not None:
        return amounts
    if not catches.iloc[-1].any():
        amounts[years > catches.index.max()] = 0
    gaps = years[:-1][amounts.catch_kg.isna()[:-1]]
    if len(gaps) and catches.index.isin(years).any():
        log.caution(f"""`catch_history` has nothing for {listed(gaps)}, so the nearest year's catch is
            used. Extend it, or give `observed_exploitation` or `catch_from_unfished`.""")
        return amounts.ffill().bfill()
    return amounts


def _releases(
    history: pd.DataFrame | None, years: np.ndarray, is_stocked: bool, log: Log
) -> pd.Series | None:
    if history is None:
        log.warnings += [
            "With no `release_history`, hatchery fish enter as a random walk of their own."
        ] * is_stocked
        return None
    fish = (
        history.set_index("year").number.sort_index().loc[years[-1] - 100 : years[-1]].astype(float)
    )
    if not (is_stocked and fish.any()):
        log.warn(
            "`release_history` is not used: that takes hatchery fish in the tags' `origin`, released by then."
        )
        return None
    return fish


def _measured_loss(events: pd.DataFrame, log: Log) -> float:
    """The rate at which fish lose all their tags over five years, where two kinds show it."""
    kinds = [name for name in events if name.startswith("tag (")]
    lost = pd.DataFrame(index=events.index)
    for kind in kinds:
        with log.attempt(f"The loss of {kind}"):
            rate = tag_loss.fit_loss(events, kind, [each for each in kinds if each != kind]).rate
            lost[kind] = np.where(events[kind].fillna("") != "", -np.expm1(-5 * rate), np.nan)
    if not len(carried := lost.dropna(how="all")):
        return 0.0
    rate = float(-np.log1p(-carried.prod(axis=1).mean()) / 5)
    log.warn(
        f"The model allows for fish losing all their tags at {rate:.1%} a year, as double tags show."
    )
    return rate
