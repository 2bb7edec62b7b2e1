"""Every estimate of a river's abundance, held against the others and against the catch."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models.life_history import PowerLaw
from sturgeon_core.studies.evidence.life_history import Weight, having
from sturgeon_core.studies.evidence.tags import Tags
from sturgeon_core.studies.findings import Estimate, Finding, Log
from sturgeon_core.wording import rough

TYPED = "abundance_estimate"
_NEAR_YEARS = 2  # long-lived fish change little in this time


@dataclass(frozen=True)
class Abundance(Finding):
    """The latest estimates of `all_fish` and of `wild` fish from each source, the best first.

    `wild_by_year` holds the earlier ones too. `harvested` is the share of the stock that the catch
    history takes in a year of tagging, beyond the removals that the tags record.
    """

    all_fish: list[Estimate]
    wild: list[Estimate]
    wild_by_year: list[Estimate]
    harvested: float | None

    def best(self, wild: bool = False, until: float = np.inf) -> Estimate | None:
        """The user's own figure, or else the latest sound estimate up to a year."""
        found = (self.wild + self.wild_by_year) if wild else self.all_fish
        if found and found[0].source == TYPED:
            return None if found[0].doubts else found[0]
        sound = [each for each in found if not each.doubts and (each.year or 0) <= until]
        return max(sound, key=lambda each: each.year or 0, default=None)

    @property
    def doubts(self) -> list[str]:
        """Why the estimates of wild fish cannot be used."""
        return [doubt for each in self.wild for doubt in each.doubts]


def offer(found: Estimate | None) -> Finding:
    """Offer an abundance, with its error and year, to a study."""
    if found is None or found.source == TYPED:
        return Finding()
    log, low = Log(found.source), found.low or found.value**2 / found.high
    values = {"abundance_estimate": found.value, "abundance_cv": np.log(found.high / low) / 2 / Z95}
    log.offer([TYPED], "", **values, **({"abundance_year": found.year} if found.year else {}))
    return Finding(log=log)


def offer_best(found: Abundance) -> Finding:
    """Offer the best count of all fish, wild or not."""
    return offer(found.best())


def fish_caught(
    catches: pd.DataFrame | None,
    fish: pd.DataFrame | None,
    events: pd.DataFrame | None,
    weight: Weight,
    field: Parameters,
    given: Collection[str],
) -> pd.Series:
    """The user's catch in fish, by year. Weight is divided by that of a sampled fish, if any was."""
    if catches is None or "catch_history" not in given:
        return pd.Series(dtype=float)
    curve = weight.fit.curve if weight.fit else field.make(PowerLaw, "weight_")
    measured = (having(each, "length_cm") for each in (events, fish))
    kg = next((curve.at(rows.length_cm).mean() for rows in measured if rows is not None), np.nan)
    amounts = catches.reindex(columns=["catch_number", "catch_kg"]).fillna(0)
    numbers = amounts.catch_number + (amounts.catch_kg / kg).where(amounts.catch_kg > 0, 0)
    return numbers.groupby(catches.year).agg(lambda year: year.sum(skipna=False)).dropna()


def of_sizes_counted(
    caught: pd.Series, tagged: Tags, field: Parameters, given: Collection[str]
) -> pd.Series:
    """The catch beyond the tags' own removals. Without a slot, it is taken to have the tagged fish's sizes."""
    beyond = (caught - tagged.removed.reindex(caught.index, fill_value=0)).clip(lower=0)
    is_in_slot = "slot_min_cm" in given and field.slot_min_cm >= (tagged.least_length_cm or 0)
    return beyond * (1 if is_in_slot else tagged.share_counted)


def compare(
    tagged: Tags, series: pd.DataFrame | None, caught: pd.Series, field: Parameters
) -> Abundance:
    """Gather the estimates, and doubt those that conflict or could not have given the fish `caught`."""
    log, surveys, typed = Log("tag_events", "survey_series", TYPED), _surveys(series), _typed(field)
    latest = [*typed, *tagged.all_fish[-1:], *surveys[-1:]]
    doubts: dict[str, list[str]] = {each.source: [] for each in latest}
    for each in (each for each in latest if not each.doubts):
        if why := _too_few_for_the_catch(each, caught, tagged):
            log.caution(why)
            doubts[each.source].append(why)
    counted = [each for each in tagged.all_fish if not each.doubts]
    for one, other in filter(
        None, [_pair(counted, surveys), *(_pair(typed, s) for s in (counted, surveys))]
    ):
        if one.conflicts(other):
            why = f"Estimates of abundance conflict: {described(one)}, against {described(other)}."
            is_alike = one.source != TYPED and not tagged.least_length_cm
            log.caution(why + " They may cover different sizes of fish." * (not is_alike))
            for each in (one, other) * is_alike:
                doubts[each.source].append(why)

    def judged(estimates: list[Estimate]) -> list[Estimate]:
        return [replace(e, doubts=(*e.doubts, *doubts.get(e.source, ()))) for e in estimates]

    # A survey series counts every fish, so it is no count of wild ones where the tags show others.
    others = [] if tagged.has_hatchery_fish else surveys
    wild = judged([*typed, *tagged.wild[-1:], *others[-1:]])
    log.estimates += judged(latest) + judged(tagged.wild[-1:]) * tagged.has_hatchery_fish
    stock = pd.Series({each.year: each.value for each in counted[-10:]}, dtype=float)
    years = stock.index.intersection(caught.index)
    harvested = caught[years].sum() / stock[years].sum() if len(years) else None
    return Abundance(judged(latest), wild, judged(tagged.wild + others), harvested, log=log)


def described(fish: Estimate) -> str:
    """An abundance with its sizes, origin, year and source."""
    year = f"in {fish.year}" if fish.year else "in a year not stated"
    value, space, interval = fish.words().partition(" ")
    return f"{value} {fish.about} {year}{space}{interval}, from `{fish.source}`"


def _typed(field: Parameters) -> list[Estimate]:
    if not (fish := field.abundance_estimate):
        return []
    factor, about = float(np.exp(Z95 * (field.abundance_cv or 0))), "fish vulnerable to the survey"
    return [
        Estimate(
            "Abundance", fish, fish / factor, fish * factor, about, TYPED, (), field.abundance_year
        )
    ]


def _surveys(series: pd.DataFrame | None) -> list[Estimate]:
    about = "fish of the sizes and origins surveyed"
    return [
        Estimate(
            "Abundance", row.abundance, row.lower, row.upper, about, "survey_series", (), row.year
        )
        for row in (
            [] if series is None else series.sort_values("year", kind="stable").itertuples()
        )
    ]


def _pair(ones: list[Estimate], others: list[Estimate]) -> tuple[Estimate, Estimate] | None:
    """The latest two estimates that are close enough in time to compare. No year is taken as now."""
    pairs = [
        (a, b, abs((a.year or b.year or 0) - (b.year or a.year or 0))) for a in ones for b in others
    ]
    near = [pair for pair in reversed(pairs) if pair[2] <= _NEAR_YEARS]
    return min(near, key=lambda pair: pair[2])[:2] if near else None


def _too_few_for_the_catch(fish: Estimate, caught: pd.Series, tagged: Tags) -> str:
    if caught.empty:
        return ""
    year = fish.year or caught.index.max()
    recent = caught.loc[year - 4 : year]
    died = tagged.mortality
    if caught.get(year, 0) >= fish.high:
        limit, taken = "the whole stock", caught[year]
    elif died and not died.doubts and recent.mean() > -np.expm1(-died.high) * fish.high:
        limit, taken = (
            f"all of its deaths, which the tags put at {-np.expm1(-died.value):.0%} a year",
            recent.mean(),
        )
    else:
        return ""
    return f"""The catch could not have come from a stock of {described(fish)}. A catch of about
        {rough(taken)} fish a year is more than {limit}."""
