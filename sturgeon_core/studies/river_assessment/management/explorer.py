"""A grid of plans, computed beforehand for the explorer of a river's own book."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd

from sturgeon_core.studies.river_assessment.management.forecast import LIMITS, Forecast, limits
from sturgeon_core.studies.river_assessment.management.ground import Ground
from sturgeon_core.studies.river_assessment.management.outlook import Outlook
from sturgeon_core.studies.river_assessment.management.plans import percent
from sturgeon_core.wording import rounded

_WORK = 1_500_000  # plans × draws × years, which take a second or two
_LEAST_DRAWS, _POINTS = 200, 10
_LONG_RUN = {"level": "constant recruitment", "follows spawners": "proportional recruitment"}
_Lever = dict[str, dict]  # the changes to the plan, by their label; the plan's own is empty


def _levers(ground: Ground) -> dict[str, _Lever]:
    plan, practice = ground.plan, ground.practice
    rate = practice.rate(plan) * practice.is_fished(plan)
    rates: dict[str, tuple[float, dict]] = {
        percent(u): (u, {"exploitation": u}) for u in (0.0, 0.02, 0.05, 0.1, 0.2)
    } | {percent(rate): (rate, {})}
    least = plan.slot_min_cm or ground.status.least_cm
    most = min(plan.slot_max_cm or 1.5 * least, 3 * least)
    slots: _Lever = {
        plan.sizes.removeprefix("fish ").removeprefix("of ") if plan.has_slot else "as surveyed": {}
    }
    for low, high in ((least, round((least + most) / 2)), (least, None)):
        label = f"{low:g}-{high:g} cm" if high else f"at least {low:g} cm"
        slots.setdefault(label, {"slot_min_cm": low, "slot_max_cm": high})
    fish = practice.released(plan)
    usual = float(f"{fish or ground.status.summary.loc['abundance', 'all'].estimate / 10:.1g}")
    counts = {
        rounded(n): (n, {"annual_release": n}) for n in (0.0, 0 if fish else usual, 2 * usual)
    }
    counts["recent level" if practice.is_implied(plan) else rounded(fish)] = fish, {}
    recruits: _Lever = {
        "none": {"recruitment_frequency": 0.0},
        "recent level": {},
        "always good": {"recruitment_frequency": 1.0},
    }

    def rising(found: dict[str, tuple[float, dict]]) -> _Lever:
        return {
            label: change
            for label, (_, change) in sorted(found.items(), key=lambda pair: pair[1][0])
        }

    releases = {} if practice.doubt else {"Fish released a year": rising(counts)}
    return {"Exploitation": rising(rates), "Slot": slots, **releases, "Recruitment": recruits}


def grid(outlook: Outlook, forecast: Forecast) -> pd.DataFrame:
    """A row for each setting of the levers, with the last varying fastest, and a column for each year shown.

    `is_start` marks the river file's plan. A long forecast uses fewer `draws`.
    """
    if not (ground := outlook.ground):
        return pd.DataFrame()
    levers, year = _levers(ground), ground.target.year
    settings = list(itertools.product(*(lever.items() for lever in levers.values())))
    changes = [{n: v for _, change in each for n, v in change.items()} for each in settings]
    chosen = [replace(ground.plan, **change) for change in changes]
    kinds = ["level", "follows spawners"][: 1 + forecast.shows_both]
    draws = int(
        np.clip(
            _WORK / len(chosen) / len(kinds) / ground.at(year) // 100 * 100,
            _LEAST_DRAWS,
            len(ground.futures),
        )
    )
    parts, end = [], ground.at(year)
    shown = np.unique(np.linspace(0, end, _POINTS + 1).round()).astype(int)
    for kind in kinds:
        paths = ground.paths(chosen, year, kind != "level", draws)
        table = pd.DataFrame(
            [[label for label, _ in each] for each in settings], columns=list(levers)
        )
        table = table.assign(
            **{"In the long run": _LONG_RUN[kind]} if len(kinds) > 1 else {},
            is_start=[not change and kind == "level" for change in changes],
            draws=draws,
            decline_chance=(paths.fish[..., end] < paths.fish[..., 0]).mean(axis=1),
            target_chance=ground.target.met(paths)[..., end].mean(axis=1),
            yield_fish=np.median(paths.catch[..., ground.fished].mean(axis=-1), axis=1).round(),
        )
        counts = limits(paths.fish[..., shown], axis=1).round().astype(int)
        names = [f"{end} {ground.first_year + place}" for end in LIMITS for place in shown]
        parts.append(table.join(pd.DataFrame(np.hstack([*counts]), columns=names)))
    return pd.concat(parts).sort_index(kind="stable")
