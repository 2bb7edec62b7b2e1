"""Monitoring programmes as agencies run them, each of which needs some part of the assessment.

Every design passes its keywords on to `rivers.river`, where they overrule its own. So designs mix:
`zones(rng, catchability_sd=0.5, changes=[slow_growth])`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from benchmarks.designs.rivers import LAST, Design, River, river
from sturgeon_core.models.individuals import FishByFish, SurveyGear, Zones
from sturgeon_core.models.life_history import logistic

# Four zones in a line. As many fish swim up as down, so the shares hold.
_FOUR_ZONES = Zones(
    names=("A", "B", "C", "D"),
    shares=(0.4, 0.3, 0.2, 0.1),
    movement=(
        (0.925, 0.075, 0.0, 0.0),
        (0.1, 0.82, 0.08, 0.0),
        (0.0, 0.12, 0.805, 0.075),
        (0.0, 0.0, 0.15, 0.85),
    ),
)
_SETS_PER_UNIT_EFFORT = 4000


def _programme(rng: Generator, settings: dict[str, Any], **own: Any) -> River:
    """A river with a design's `own` settings, then the caller's. The changes of both are made."""
    changes = [*own.get("changes", ()), *settings.get("changes", ())]
    keywords: dict[str, Any] = own | settings | {"changes": changes}
    return river(rng, **keywords)


def _first_survey(plan: pd.DataFrame) -> int:
    return int(plan.index[plan.effort > 0][0])


def _midway(plan: pd.DataFrame, rng: Generator) -> int:
    """A year near the middle of the surveys."""
    first = _first_survey(plan)
    return first + round(rng.uniform(0.4, 0.65) * (LAST - first))


def _progress(plan: pd.DataFrame) -> np.ndarray:
    """For each year, from 0 until the first survey to 1 at the last."""
    return np.interp(plan.index, [_first_survey(plan), LAST], [0, 1])


# Changes to the simulator's plan.


def fish_both_gears(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """Each gear's effort varies on its own from year to year."""
    for gear in fish.gears:
        plan[f"effort_{gear.name}"] = 0.8 * rng.lognormal(0, 0.3, len(plan))


def replace_gear(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """The second gear replaces the first, with no year of overlap."""
    old, new = fish.gears
    is_later = plan.index >= _midway(plan, rng)
    plan[f"effort_{old.name}"] = np.where(is_later, 0, 1.5)
    plan[f"effort_{new.name}"] = np.where(is_later, 1.2, 0)


def shift_selectivity(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """From one year on, the length at half selection is 40% greater."""
    is_later = plan.index >= _midway(plan, rng)
    plan["selectivity_shift_cm"] = np.where(is_later, 0.4 * fish.half_cm, 0)


def drift_selectivity(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """The length at half selection rises by 40% over the surveys."""
    plan["selectivity_shift_cm"] = 0.4 * fish.half_cm * _progress(plan)


def fish_zones_unevenly(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """Effort differs sixfold among zones, and goes over to a new pattern during the surveys."""
    names = fish.zones.names if fish.zones else ()
    levels = np.geomspace(0.35, 2.1, len(names))
    at_first = rng.permutation(levels)
    at_last = rng.permutation(levels)
    for name, first, last in zip(names, at_first, at_last, strict=True):
        mean_effort = first * (last / first) ** _progress(plan)
        plan[f"effort_{name}"] = mean_effort * rng.lognormal(0, 0.25, len(plan))


def vary_mortality(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """Log mortality varies by year with an SD of 0.6."""
    factor = pd.Series(rng.lognormal(-(0.6**2) / 2, 0.6, len(plan)), plan.index)
    # The years between surveys average the stated rate, so that it is the truth for them too.
    observed = slice(_first_survey(plan), LAST - 1)
    factor.loc[observed] /= factor.loc[observed].mean()
    plan["mortality_factor"] = factor


def double_mortality(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """From one year on, mortality has the stated rate. Until then it had half of that."""
    plan["mortality_factor"] = np.where(plan.index >= _midway(plan, rng), 1, 0.5)


def kill_a_third(
    plan: pd.DataFrame, fish: FishByFish, rng: Generator, years_ago: tuple[int, int] = (3, 8)
) -> None:
    """30-40% die after one survey. Unless the programme is very short, two surveys come before."""
    latest = LAST - years_ago[0]
    earliest = max(LAST - years_ago[1], _first_survey(plan) + 2)
    year = rng.integers(min(earliest, latest), latest + 1)
    plan.loc[year, "die_off"] = rng.uniform(0.3, 0.4)


def slow_growth(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """From one year on, growth is 30% slower."""
    is_later = plan.index >= _midway(plan, rng)
    plan["growth_factor"] = np.where(is_later, 0.7, 1)


def stock_before_surveys(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """Yearly releases begin 4-8 years before the first survey, about as many as wild fish once were."""
    first_release = _first_survey(plan) - rng.integers(4, 9)
    early_recruits = plan.recruits.iloc[:50].mean()
    number = (0.7 * early_recruits * rng.uniform(0.5, 1.5, len(plan))).round()
    plan["releases"] = np.where(plan.index >= first_release, number, 0)


def install_antennas(plan: pd.DataFrame, fish: FishByFish, rng: Generator) -> None:
    """In the later years antennas see 20-40% of the tagged fish."""
    is_later = plan.index >= _midway(plan, rng)
    plan["detection"] = np.where(is_later, rng.uniform(0.2, 0.4, len(plan)), 0)


# The designs.


def two_gears(rng: Generator, **settings: Any) -> River:
    """Setlines for the old, and gill nets for the young."""
    scale = settings.get("scale", 1.0)
    gears = (
        SurveyGear("setline", scale * rng.uniform(85, 105), scale * 10),
        SurveyGear("gill net", scale * rng.uniform(55, 70), scale * 18, "bell"),
    )
    return _programme(rng, settings, gears=gears, changes=[fish_both_gears])


def new_gear(rng: Generator, **settings: Any) -> River:
    """Setlines replace trammel nets, which missed large fish."""
    scale = settings.get("scale", 1.0)
    gears = (
        SurveyGear("trammel net", scale * rng.uniform(90, 110), scale * 35, "bell"),
        SurveyGear("setline", scale * rng.uniform(75, 95), scale * 10),
    )
    return _programme(rng, settings, gears=gears, changes=[replace_gear])


def unrecorded_change_of_gear(rng: Generator, **settings: Any) -> River:
    """The gear begins to miss small fish, and the table does not say so."""
    return _programme(rng, settings, changes=[shift_selectivity])


def drifting_selectivity(rng: Generator, **settings: Any) -> River:
    """The crews learn to seek large fish."""
    return _programme(rng, settings, changes=[drift_selectivity])


def zones(rng: Generator, **settings: Any) -> River:
    """Four zones are fished unevenly, and 8-20% of a zone's fish move next door each year."""
    return _programme(rng, settings, zones=_FOUR_ZONES, changes=[fish_zones_unevenly])


def nursery(rng: Generator, **settings: Any) -> River:
    """Nine in ten young fish start in one of two zones, and none moves until it is 110 cm long."""
    movement = ((0.85, 0.15), (0.05, 0.95))
    two_zones = Zones(("A", "B"), (0.9, 0.1), movement, 110 * settings.get("scale", 1))
    reach = _programme(rng, settings, zones=two_zones, changes=[fish_zones_unevenly])
    return replace(reach, needs=reach.needs | {"size_movement"})


def nets_by_zone(rng: Generator, **settings: Any) -> River:
    """The nets of the first zone let most fish under 120 cm through, and no gear is recorded."""
    reach = zones(rng, **settings)
    scale = settings.get("scale", 1)
    events = reach.given["tag_events"]
    is_held = rng.random(len(events)) < logistic(events.length_cm, 120 * scale, 10 * scale)
    given = reach.given | {"tag_events": events[is_held | (events.zone != "A")]}
    return replace(reach, given=given, needs=reach.needs | {"zone_selectivity"})


def unequal_catchability(rng: Generator, **settings: Any) -> River:
    """Fish differ for life in catchability."""
    return _programme(rng, settings, catchability_sd=0.5)


def transients(rng: Generator, **settings: Any) -> River:
    """A fifth of the wild fish at each survey are only passing through."""
    return _programme(rng, settings, transients=0.25)


def _lorenzen(settings: dict[str, Any]) -> dict[str, Any]:
    """The settings, with mortality inverse to length and more recruits to make up for it."""
    length_cm = 150 * settings.get("scale", 1.0)
    mortality = {"mortality_exponent": 1.0, "mortality_length_cm": length_cm}
    return mortality | settings | {"stock": 2.5 * settings.get("stock", 1.0)}


def mortality_by_size(rng: Generator, **settings: Any) -> River:
    """A fish of half the length dies twice as fast."""
    return _programme(rng, _lorenzen(settings))


def mortality_by_year(rng: Generator, **settings: Any) -> River:
    """There are good years and bad."""
    return _programme(rng, settings, changes=[vary_mortality])


def rising_mortality(rng: Generator, **settings: Any) -> River:
    """Mortality doubles for good, near the middle of the surveys."""
    return _programme(rng, settings, stock=0.5, changes=[double_mortality])


def die_off(rng: Generator, **settings: Any) -> River:
    """A die-off 3-8 years before the end, and no record of effort."""
    return _programme(rng, settings, changes=[kill_a_third])


def late_die_off(rng: Generator, **settings: Any) -> River:
    """A die-off 1-2 years before the end. Recorded effort is right to about 12%."""
    late = _programme(rng, settings, changes=[partial(kill_a_third, years_ago=(1, 2))])
    effort = late.plan.effort[late.plan.effort > 0]
    sets = _SETS_PER_UNIT_EFFORT * effort * rng.lognormal(0, 0.12, len(effort))
    survey_effort = sets.round().rename_axis("year").reset_index(name="effort")
    given = late.given | {"survey_effort": survey_effort}
    return replace(late, given=given, needs=late.needs | {"effort"})


def immigrants(rng: Generator, **settings: Any) -> River:
    """4% leave for good each year, and as many wild fish arrive."""
    return _programme(rng, settings, emigration=0.04, immigration=0.04 / (1 - 0.04))


def immigrants_and_tag_loss(rng: Generator, **settings: Any) -> River:
    """The same, and 2% of tags are lost each year, at a rate that the biologist knows."""
    reach = immigrants(rng, **{"tag_loss": 0.02} | settings)
    instantaneous_loss = float(-np.log1p(-reach.fish.tag_loss))
    return replace(reach, given=reach.given | {"tag_loss": instantaneous_loss})


def slowing_growth(rng: Generator, **settings: Any) -> River:
    """Growth slows by 30% during the surveys."""
    return _programme(rng, settings, changes=[slow_growth])


def tagged_releases(rng: Generator, **settings: Any) -> River:
    """Every hatchery fish is tagged before its release."""
    return _programme(
        rng,
        settings,
        story="hatchery",
        tagged_releases=True,
        release_survival=0.6,
        changes=[stock_before_surveys],
    )


def antennas(rng: Generator, **settings: Any) -> River:
    """Antennas in the later years; and throughout, a tenth of the tagged dead are found."""
    return _programme(rng, settings, dead_found=0.1, changes=[install_antennas])


def refuge_and_new_gear(rng: Generator, **settings: Any) -> River:
    """The gear changes, and nearly a third of the fish are out of reach for years at a time."""
    return new_gear(rng, **{"leaving": 0.1, "years_away": 4, "effort": 1.5} | settings)


def zones_and_mortality_by_size(rng: Generator, **settings: Any) -> River:
    """Zones are fished unevenly, and small fish die faster."""
    return zones(rng, **_lorenzen(settings))


def antennas_and_unequal_catchability(rng: Generator, **settings: Any) -> River:
    """Fish differ in how readily they are caught, but the antennas see all alike."""
    return antennas(rng, **{"catchability_sd": 0.5, "dead_found": 0.0} | settings)


def _of_usual_size(design: Callable[..., River], rng: Generator, **settings: Any) -> River:
    """A river of the design with 5,000-25,000 captures; or, given any `settings`, of any size."""
    while True:
        drawn = design(rng, **settings)
        if settings or 5_000 <= count_captures(drawn.truth.captures) <= 25_000:
            return drawn


def count_captures(events: pd.DataFrame) -> int:
    """The rows of a tag table, apart from releases, detections and dead fish."""
    if "event" in events:
        return int((events.event == "capture").sum())
    return len(events)


_DESIGNS: dict[str, Callable[..., River]] = {
    "two gears": two_gears,
    "a new gear": new_gear,
    "an unrecorded change of gear": unrecorded_change_of_gear,
    "drifting selectivity": drifting_selectivity,
    "zones": zones,
    "a nursery zone": nursery,
    "other nets in one zone": nets_by_zone,
    "unequal catchability": unequal_catchability,
    "transients": transients,
    "mortality by size": mortality_by_size,
    "mortality by year": mortality_by_year,
    "a lasting rise in mortality": rising_mortality,
    "a die-off": die_off,
    "a late die-off, with effort": late_die_off,
    "immigrants": immigrants,
    "immigrants and known tag loss": immigrants_and_tag_loss,
    "slowing growth": slowing_growth,
    "tagged releases": tagged_releases,
    "antennas and recoveries": antennas,
    "a refuge and a new gear": refuge_and_new_gear,
    "zones and mortality by size": zones_and_mortality_by_size,
    "antennas and unequal catchability": antennas_and_unequal_catchability,
}
PARTS: dict[str, Design] = {
    name: partial(_of_usual_size, design) for name, design in _DESIGNS.items()
}
