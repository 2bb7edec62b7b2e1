"""Whole rivers, simulated fish by fish, with every table that a biologist might bring."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from sturgeon_core.models.individuals import FishByFish, Truth
from sturgeon_core.models.life_history import PowerLaw, VonBertalanffy, logistic

LAST = 2024
STORIES = ("steady", "recovering", "overfished", "failed", "fading", "hatchery")
_YEARS = np.arange(LAST - 110, LAST + 1)
_WEIGHT = PowerLaw(4e-6, 3.12)


@dataclass(frozen=True)
class River:
    """The parameters for `studies.run`, and the truth behind them.

    `recruits` gives the mean recruitment of any years, as the river's story has it.
    """

    given: dict
    truth: Truth
    fish: FishByFish
    recruits: Callable[[np.ndarray], np.ndarray]

    @property
    def mortality(self) -> float:
        """The true natural mortality."""
        return self.fish.mortality

    def future(self, rng: np.random.Generator, years: int = 10, **plan: object) -> Truth:
        """The same fish in the years after the last survey, under a plan of the simulator's."""
        later = LAST + 1 + np.arange(years)
        recruits = self.recruits(later) * _year_classes(years, rng)
        return self.fish.simulate(
            pd.DataFrame({"recruits": recruits} | plan, later), rng, self.truth
        )

    def spawning_potential(self, exploitation: float, mean_cm: float, sd_cm: float) -> float:
        """Lifetime eggs with and without fishing, summed over ages and over each fish's own size."""
        sizes = np.exp(
            self.fish.linf_cv * (ndtri((np.arange(200) + 0.5) / 200) - self.fish.linf_cv / 2)
        )
        ages = np.arange(1, 201)
        length = sizes[:, None] * self.fish.growth.length(ages)
        eggs = (
            np.exp(-self.mortality * ages) * ndtr((length - mean_cm) / sd_cm) * _WEIGHT.at(length)
        )
        in_slot = (length >= self.fish.slot_cm[0]) & (length < self.fish.slot_cm[1])
        return float(
            (eggs * (1 - exploitation) ** (in_slot.cumsum(axis=1) - in_slot)).sum() / eggs.sum()
        )

    def results(self, trend_from: int = LAST - 10) -> dict[str, float]:
        """What a right assessment would give."""
        found = self.truth.status(self.given["reference_length_cm"], trend_from)
        return found | {"natural_mortality": self.mortality}


def river(
    rng: np.random.Generator,
    story: str | None = None,
    seasons: int | None = None,
    scale: float = 1.0,
    effort: float = 1.0,
    die_off: float = 0.0,
    **faults: float,
) -> River:
    """A river with one story, by default any. `scale` shrinks the species, and `faults` are the simulator's."""
    story, seasons = story or str(rng.choice(STORIES)), seasons or int(rng.integers(12, 21))
    growth = VonBertalanffy(scale * rng.uniform(230, 310), rng.uniform(0.035, 0.06), -1)
    fish = FishByFish(
        growth,
        rng.uniform(0.05, 0.1),
        rng.uniform(0.06, 0.12),
        *(scale * rng.uniform([60, 6, 0.5], [80, 10, 2.5])),
        slot_cm=(scale * 100, scale * 150),
    )
    fish = replace(fish, **faults)
    plan, recruits = _plan(story, fish.mortality, rng)
    plan["effort"] = (
        effort
        * rng.uniform(0.05, 0.1)
        * rng.lognormal(0, 0.3, len(plan))
        * (LAST - seasons < _YEARS)
    )
    if seasons > 5:
        plan.loc[LAST - rng.integers(1, seasons - 1), "effort"] = 0
    if die_off:
        plan.loc[LAST - rng.integers(2, 8), "die_off"] = die_off
    truth = fish.simulate(plan.assign(recorded=_YEARS >= LAST - 10), rng)
    captures = truth.captures
    aged = captures[rng.random(len(captures)) < 0.05]
    # Fin rays are misread, and understate old fish.
    read = np.minimum(aged.age, 20 + 0.8 * (aged.age - 20)) * rng.lognormal(0, 0.08, len(aged))
    given = {
        "river": "Simulated",
        "tag_events": captures.drop(columns="age"),
        "fish_table": pd.DataFrame({"length_cm": aged.length_cm, "age": read.round()}),
        "reference_length_cm": scale * 100,
        "slot_min_cm": fish.slot_cm[0],
        "slot_max_cm": fish.slot_cm[1],
    }
    if story == "overfished":
        catch = truth.harvested.groupby("year").size().rename("catch_number")
        given |= {"catch_history": catch.reset_index(), "catch_from_unfished": True}
    else:
        given["observed_exploitation"] = 0
    if story == "hatchery":
        releases = plan.releases[plan.releases > 0].rename_axis("year").rename("number")
        given["release_history"] = releases.reset_index()
    return River(given, truth, fish, recruits)


def _year_classes(years: int, rng: np.random.Generator) -> np.ndarray:
    return rng.lognormal(-0.12, 0.5, years)


def _plan(story: str, mortality: float, rng: np.random.Generator) -> tuple[pd.DataFrame, Callable]:
    level = rng.uniform(5000, 12000) * mortality * np.exp(9 * mortality)
    luck, turn = _year_classes(len(_YEARS), rng), LAST - rng.integers(15, 25)
    fading = rng.uniform(0.08, 0.15) if story == "fading" else 0.0

    def recruits(years: np.ndarray) -> np.ndarray:
        if story in ("failed", "hatchery"):
            return level * np.where(years - turn > -13, 0.02, 1.5)
        return level * np.exp(-fading * np.maximum(years - turn, 0))

    plan, since = pd.DataFrame({"recruits": recruits(_YEARS) * luck}, _YEARS), _YEARS - turn
    if story == "recovering":
        plan["exploitation"] = rng.uniform(0.08, 0.15) * (since < -3)
    elif story == "overfished":
        plan["exploitation"] = rng.uniform(0.08, 0.18) * (since >= 0)
    elif story == "hatchery":
        plan["releases"] = (3 * level * rng.uniform(0.5, 1.5, len(_YEARS))).round() * (since > -5)
    return plan, recruits


def untidy(rng: np.random.Generator) -> River:
    """Some fish go untagged or unmeasured, the catch is in kg, and there are two more series."""
    found = river(rng, "overfished", effort=1.3)
    events, truth = found.given["tag_events"], found.truth
    is_tagged = pd.Series(rng.random(len(events)) < 0.7).groupby(events.tag).cummax()
    events = events.assign(
        tag=events.tag.where(is_tagged, "NT"),
        length_cm=events.length_cm.mask(rng.random(len(events)) < 0.1),
    )
    kg = (
        pd.Series(_WEIGHT.at(truth.harvested.length_cm))
        .groupby(truth.harvested.year.to_numpy())
        .sum()
    )
    fish = truth.abundance(70)
    surveys = (
        (fish * rng.lognormal(0, 0.15, len(fish)))[::3].rename_axis("year").rename("abundance")
    )
    rates = (
        (fish / 1000 * rng.lognormal(0, 0.25, len(fish))).rename_axis("year").rename("catch_rate")
    )
    more = {
        "tag_events": events,
        "catch_history": kg.rename_axis("year").reset_index(name="catch_kg"),
        "weight_a": _WEIGHT.a,
        "weight_b": _WEIGHT.b,
        "survey_series": surveys.reset_index().assign(cv=0.15),
        "catch_rates": rates.reset_index().assign(month="June"),
    }
    return replace(found, given=found.given | more)


def changed_gear(rng: np.random.Generator, scale: float = 1.0) -> River:
    """For the last seven years the gear lets most fish under 100 cm through."""
    found = river(rng, "steady", scale=scale)
    events = found.given["tag_events"]
    is_held = rng.random(len(events)) < logistic(events.length_cm, scale * 100, scale * 8)
    return replace(
        found,
        given=found.given | {"tag_events": events[is_held | (events.date.dt.year <= LAST - 7)]},
    )


def spawning_run(rng: np.random.Generator, scale: float = 1.0, **changes: Any) -> River:
    """Fish first come at about 110 cm, and then every two to four years. Any size could be caught."""
    run = {"effort": 4, "spawning_interval": 3, "first_run_cm": scale * 110}
    return river(rng, scale=scale, **run | changes)


def unmeasured(rng: np.random.Generator) -> River:
    """No lengths, from gear that catches all sizes alike."""
    found = river(rng, effort=0.6, half_cm=0, rise_cm=1)
    events = found.given["tag_events"].drop(columns="length_cm")
    return replace(found, given=found.given | {"tag_events": events, "reference_length_cm": 1})


def one_season(rng: np.random.Generator) -> River:
    """Ten days of fishing in one year."""
    found = river(rng, "steady", seasons=1)
    fish = found.truth.alive[LAST]
    day, tag = np.nonzero(rng.random((10, len(fish))) < 0.015)
    dates = pd.Timestamp(LAST, 6, 1) + pd.to_timedelta(day, "D")
    events = pd.DataFrame(
        {"tag": tag + 1, "date": dates, "length_cm": fish.length_cm.to_numpy()[tag]}
    )
    return replace(found, given=found.given | {"tag_events": events})


Design = Callable[[np.random.Generator], River]

SOUND: dict[str, Design] = {story: partial(river, story=story) for story in STORIES} | {
    "untidy records": untidy,
    "small species": partial(river, scale=0.25),
    "six seasons": partial(river, seasons=6),
    "light effort": partial(river, effort=0.3),
}
SOMETIMES: dict[str, Design] = {
    "a spawning run": spawning_run,
    "skipped spawning at all sizes": partial(river, spawning_interval=3, effort=3),
    "a refuge": partial(river, leaving=0.1, years_away=4, effort=2),
}
BROKEN: dict[str, Design] = {
    "dome selectivity": partial(river, dome_cm=120),
    "a third seldom within reach": partial(river, hidden=1 / 3),
    "2% tag loss": partial(river, tag_loss=0.02),
    "a die-off of 30%": partial(river, die_off=0.3),
    "a change of gear": changed_gear,
}
SIMPLER: dict[str, Design] = {
    "one season": one_season,
    "two seasons": partial(river, seasons=2, effort=1.5),
    "no lengths": unmeasured,
}
