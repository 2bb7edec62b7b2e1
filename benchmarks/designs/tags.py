"""Tagging surveys simulated fish by fish: each gives a user's tag table and the truth.

>>> events, truth = steady(np.random.default_rng(1))
>>> list(events), truth.z
(['tag', 'date'], 0.06)
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.parameters import resolve

FIRST_YEAR = 2005


@dataclass(frozen=True)
class Truth:
    """`z` is the present rate, without removals. `fish` has a row for each fish and survey year."""

    z: float
    recruitment: str
    fish: pd.DataFrame

    def abundance(self, least_length_cm: float | None = None, wild: bool = False) -> pd.Series:
        """Fish alive at each year's survey, before its removals."""
        fish = self.fish[self.fish.wild] if wild else self.fish
        if least_length_cm is not None:
            fish = fish[fish.length_cm >= least_length_cm]
        return fish.groupby("year").number.sum()


Survey = tuple[pd.DataFrame, Truth]


def survey(
    rng: np.random.Generator,
    *,
    fish: int = 2000,
    years: int = 10,
    z: float = 0.06,
    later_z: float | None = None,
    capture: float = 0.05,
    effort_sd: float = 0.0,
    replacement: float = 1.0,
    stocked: int = 0,
    stocked_catchability: float = 1.0,
    half_caught_cm: float | None = None,
    unmeasured: float = 0.0,
    killed: float = 0.0,
    catchability_cv: float = 0.0,
    transients: float = 0.0,
    tag_loss: float = 0.0,
    spawns_every: tuple[int, int] = (1, 1),
    months: tuple[int, ...] = (6,),
    zone_effort: tuple[float, ...] = (1.0,),
) -> Survey:
    """A stock of `fish` whose wild recruits make up `replacement` of its first deaths.

    `capture` is the yearly chance for an ordinary fish that is present, spread over `months`.
    `stocked` fish join each year, and five years' worth are there at the start. `transients` are
    visitors for one year, as a share of `fish`, and are not in the truth. `later_z` holds in the
    second half. A fifth of the fish draw a new zone each year.
    """
    recruits = rng.poisson(replacement * fish * -np.expm1(-z), years - 1)
    wild_entries = np.repeat(np.arange(years), np.r_[fish, recruits])
    stocked_entries = np.repeat(np.arange(years), np.r_[5 * stocked, [stocked] * (years - 1)])
    visits = np.repeat(np.arange(years), round(transients * fish))
    entered = np.r_[wild_entries, stocked_entries, visits]
    kind = np.repeat([0, 1, 2], [len(wild_entries), len(stocked_entries), len(visits)])
    size = len(entered)

    # Without recruits, the youngest wild fish are already old.
    youngest = np.where((kind == 0) & (replacement == 0), 25.0, 3.0)
    age = youngest + (entered == 0) * np.floor(rng.exponential(np.where(kind == 1, 4, 1 / z)))
    longest = rng.normal(250, 20, size)
    readiness = np.where(kind == 1, stocked_catchability, 1.0)
    if catchability_cv:
        readiness *= rng.gamma(catchability_cv**-2, catchability_cv**2, size)
    gaps = np.arange(spawns_every[0], spawns_every[1] + 1)
    waits = (gaps[:, None] > np.arange(gaps.max())).sum(axis=0)
    next_run = entered + rng.choice(len(waits), size, p=waits / waits.sum())
    zone = rng.integers(len(zone_effort), size=size)
    tag, dead, rows, alive = np.arange(size), np.zeros(size, bool), [], []

    for year in range(years):
        length = longest * -np.expm1(-0.05 * (age + year - entered + 1))
        present = next_run == year
        next_run[present] += rng.choice(gaps, present.sum())
        rate = later_z if later_z and year >= years // 2 else z
        chance = capture / len(months) * readiness * np.array(zone_effort)[zone]
        chance *= rng.lognormal(-(effort_sd**2) / 2, effort_sd)
        if half_caught_cm:
            chance /= 1 + np.exp((half_caught_cm - length) / 8)
        for month, wait in zip(months, np.diff([*months, months[0] + 12]), strict=True):
            here = ~dead & (entered <= year) & ((kind != 2) | (entered == year))
            if month == months[len(months) // 2]:
                counted = here & (kind != 2)
                state = {"wild": kind[counted] == 0, "length_cm": length[counted], "number": 1}
                alive.append(pd.DataFrame({"year": FIRST_YEAR + year, **state}))
            caught = np.flatnonzero(here & present & (rng.random(size) < chance))
            removed = rng.random(len(caught)) < killed
            measured = (length[caught] + rng.normal(0, 2, len(caught))).round(1)
            record = {
                "tag": tag[caught],
                "date": pd.Timestamp(FIRST_YEAR + year, month, 15),
                "length_cm": np.where(rng.random(len(caught)) < unmeasured, np.nan, measured),
                "origin": np.where(kind[caught] == 1, "hatchery", "wild"),
                "removed": removed.astype(int),
                "zone": zone[caught],
            }
            rows.append(pd.DataFrame(record))
            dead[caught[removed]] = True
            dead |= here & (rng.random(size) > np.exp(-rate * wait / 12))
        tag = tag + size * (rng.random(size) < tag_loss)
        zone = np.where(rng.random(size) < 0.2, rng.integers(len(zone_effort), size=size), zone)

    events = pd.concat(rows, ignore_index=True)
    events = events.assign(tag="T" + events.tag.astype(str), zone="Z" + events.zone.astype(str))
    given = {
        "length_cm": half_caught_cm,
        "origin": stocked,
        "removed": killed,
        "zone": zone_effort[1:],
    }
    columns = ["tag", "date", *(name for name, used in given.items() if used)]
    recruitment = "continues" if replacement else "failed"
    return events[columns], Truth(later_z or z, recruitment, pd.concat(alive, ignore_index=True))


def monthly_zones(rng: np.random.Generator) -> Survey:
    """The Fraser's simulated programme. It needs `gain=0.063`, and its truth has no lengths."""
    p = resolve("fraser_assessment", {}).parameters
    events, fish = simulated.fraser_tags(p, rng)
    table = pd.DataFrame({"year": fish.index, "wild": True, "number": fish.to_numpy()})
    return events, Truth(p.natural_mortality, "continues", table)


_long = partial(survey, fish=5000, years=15, z=0.08, capture=0.07, effort_sd=0.3)

steady = partial(survey)
failed_recruitment = partial(_long, replacement=0)
size_selective = partial(_long, fish=9000, half_caught_cm=75)
hatchery_mix = partial(_long, fish=1500, replacement=0, stocked=600, half_caught_cm=75)
harvest_scanned = partial(survey, capture=0.1, killed=0.7, replacement=2.1)
spawning_run = partial(_long, z=0.06, capture=0.2, spawns_every=(2, 4), months=(5, 6, 7, 8))
unequal_catchability = partial(_long, catchability_cv=0.5)
zones = partial(_long, zone_effort=(2.0, 0.6, 0.4))


def unrecorded_zones(rng: np.random.Generator) -> Survey:
    """Effort is uneven among zones, and the table does not say where fish were caught."""
    events, truth = zones(rng)
    return events.drop(columns="zone"), truth


DESIGNS: dict[str, Callable[[np.random.Generator], Survey]] = {
    "steady": steady,
    "steady, long": _long,
    "failed recruitment": failed_recruitment,
    "size-selective": size_selective,
    "size-selective, gaps": partial(size_selective, unmeasured=0.25),
    "hatchery mix": hatchery_mix,
    "hatchery, bolder": partial(
        _long, fish=1500, replacement=0, stocked=300, stocked_catchability=2
    ),
    "harvest scanned": harvest_scanned,
    "spawning run": spawning_run,
    "spawning run, small": partial(spawning_run, fish=1000, years=10, capture=0.15),
    "year-round": partial(_long, years=8, capture=0.15, months=tuple(range(1, 13))),
    "unequal catchability": unequal_catchability,
    "unequal, slight": partial(_long, catchability_cv=0.25),
    "unequal, small": partial(survey, catchability_cv=0.5),
    "transients": partial(_long, transients=0.25),
    "tag loss": partial(_long, tag_loss=0.02),
    "mortality doubles": partial(_long, later_z=0.16),
    "sparse": partial(survey, capture=0.02),
    "zones": zones,
    "zones, small": partial(survey, capture=0.06, zone_effort=(2.0, 0.6, 0.4)),
    "zones, unrecorded": unrecorded_zones,
    "zones, harvest": partial(zones, killed=0.3, replacement=1.3),
    "monthly zones": monthly_zones,
}
