"""Whole rivers, simulated fish by fish, with every table that a biologist might bring."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from sturgeon_core.models.individuals import FishByFish, Truth
from sturgeon_core.models.life_history import PowerLaw, VonBertalanffy, logistic, survivorship

LAST = 2024
STORIES = ("steady", "recovering", "overfished", "failed", "fading", "hatchery")
_YEARS = np.arange(LAST - 110, LAST + 1)
_WEIGHT = PowerLaw(4e-6, 3.12)

# Edits the simulator's plan, once the story and the survey's effort are in it.
Change = Callable[[pd.DataFrame, FishByFish, np.random.Generator], None]


@dataclass(frozen=True)
class River:
    """The parameters for `studies.run`, and the truth behind them.

    `recruits` gives the mean recruitment of any years, as the river's story has it. `needs` names
    the parts that a right model of it has, and `plan` is what the simulator ran.
    """

    given: dict
    truth: Truth
    fish: FishByFish
    recruits: Callable[[np.ndarray], np.ndarray]
    needs: frozenset[str] = frozenset()
    plan: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)

    @property
    def mortality(self) -> float:
        """The true natural mortality: the mean of the fish last counted, in an ordinary year."""
        if not self.fish.mortality_exponent:
            return self.fish.mortality
        length_cm = self.truth.alive[LAST].length_cm.to_numpy()
        counted_cm = length_cm[length_cm >= self.given["reference_length_cm"]]
        return float(self.fish.mortality_at(counted_cm).mean())

    @property
    def growth_factor(self) -> float:
        """Von Bertalanffy's k in the last period, over the k that the river began with."""
        if "growth_factor" not in self.plan:
            return 1.0
        return float(self.plan.growth_factor[LAST])

    def future(self, rng: np.random.Generator, years: int = 10, **plan: object) -> Truth:
        """The same fish in the years after the last survey, under a plan of the simulator's.

        Growth stays as it last was, and mortality varies as it did. A die-off does not recur.
        """
        later = LAST + 1 + np.arange(years)
        recruits = self.recruits(later) * _year_classes(years, rng)
        ordinary = {"recruits": recruits, "growth_factor": self.growth_factor}
        if "mortality_factor" in self.plan:
            ordinary["mortality_factor"] = rng.choice(self.plan.mortality_factor, years)
        return self.fish.simulate(pd.DataFrame(ordinary | plan, later), rng, self.truth)

    def spawning_potential(self, exploitation: float, mean_cm: float, sd_cm: float) -> float | None:
        """Lifetime eggs with and without fishing, summed over ages and over each fish's own size.

        It is None in an open reach, whose fish spend part of their lives under another fishery.
        """
        if self.fish.emigration or self.fish.immigration:
            return None
        sizes = np.exp(
            self.fish.linf_cv * (ndtri((np.arange(200) + 0.5) / 200) - self.fish.linf_cv / 2)
        )
        growth_ages = 1 + self.growth_factor * np.arange(200)
        length = sizes[:, None] * self.fish.growth.length(growth_ages)
        survival = np.exp(-self.fish.mortality_at(length))
        eggs = survivorship(survival) * ndtr((length - mean_cm) / sd_cm) * _WEIGHT.at(length)
        in_slot = (length >= self.fish.slot_cm[0]) & (length < self.fish.slot_cm[1])
        escapement = survivorship(1 - exploitation * in_slot)
        return float((eggs * escapement).sum() / eggs.sum())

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
    stock: float = 1.0,
    changes: Sequence[Change] = (),
    **faults: Any,
) -> River:
    """A river with one story, by default any.

    `scale` shrinks the species, and `stock` multiplies its numbers. `changes` edit the simulator's
    plan, and `faults` are its fields.
    """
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
    plan, recruits = _plan(story, fish.mortality, stock, rng)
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
    for change in changes:
        change(plan, fish, rng)
    truth = fish.simulate(plan.assign(recorded=_YEARS >= LAST - 10), rng)
    captures = truth.captures
    if "event" in captures:
        captures = captures[captures.event == "capture"]
    aged = captures[rng.random(len(captures)) < 0.05]
    # Fin rays are misread, and understate old fish.
    read = np.minimum(aged.age, 20 + 0.8 * (aged.age - 20)) * rng.lognormal(0, 0.08, len(aged))
    given = {
        "river": "Simulated",
        "tag_events": truth.captures.drop(columns="age"),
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
    if "releases" in plan:
        releases = plan.releases[plan.releases > 0].rename_axis("year").rename("number")
        given["release_history"] = releases.reset_index()
    return River(given, truth, fish, recruits, needs=_needs(fish, plan), plan=plan)


def _needs(fish: FishByFish, plan: pd.DataFrame) -> frozenset[str]:
    """The parts of a model that this river calls for."""
    # A model gives every gear but the main one a curve that can fall.
    has_bell = bool(fish.gears) and all(gear.shape == "bell" for gear in fish.gears)
    is_needed = {
        "gears": len(fish.gears) > 1,
        "zones": fish.zones is not None,
        "releases": fish.tagged_releases and "releases" in plan,
        "detections": "detection" in plan,
        "recoveries": fish.dead_found > 0,
        "dome": has_bell or np.isfinite(fish.dome_cm),
        "size_mortality": fish.mortality_exponent != 0,
        "yearly_mortality": "mortality_factor" in plan,
        "die_off": "die_off" in plan,
        "unequal_catchability": fish.catchability_sd > 0 or fish.hidden > 0,
        "transients": fish.transients > 0,
        # A fish that has lost its tag looks like an immigrant.
        "immigration": fish.immigration > 0 or fish.tag_loss > 0,
        "selectivity_change": "selectivity_shift_cm" in plan,
        "growth_change": "growth_factor" in plan,
        "refuge": fish.leaving > 0,
        "spawning_run": fish.spawning_interval > 1,
    }
    return frozenset(part for part in is_needed if is_needed[part])


def _year_classes(years: int, rng: np.random.Generator) -> np.ndarray:
    return rng.lognormal(-0.12, 0.5, years)


def _plan(
    story: str, mortality: float, stock: float, rng: np.random.Generator
) -> tuple[pd.DataFrame, Callable]:
    level = stock * rng.uniform(5000, 12000) * mortality * np.exp(9 * mortality)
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
        needs=found.needs | {"selectivity_change"},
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
}
SIMPLER: dict[str, Design] = {
    "one season": one_season,
    "two seasons": partial(river, seasons=2, effort=1.5),
    "no lengths": unmeasured,
}
