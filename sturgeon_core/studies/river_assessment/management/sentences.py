"""The words of a forecast, which always starts from what it supposes."""

from collections.abc import Sequence

import pandas as pd

from sturgeon_core.models._checks import Floats
from sturgeon_core.studies.river_assessment.management.ground import Ground
from sturgeon_core.studies.river_assessment.management.plans import Plan
from sturgeon_core.wording import rounded, rounded_limits


def count(ends: Floats, opening: str = "", noun: str = "") -> str:
    """A number of fish, then any `noun`, then its limits."""
    return f"about {rounded(ends[0])} {noun}".rstrip() + f" ({opening}{rounded_limits(*ends[1:])})"


def share(ends: Floats, sign: str = "", noun: str = "") -> str:
    """A share, then any `noun`, then its limits."""
    value, low, high = (format(end, f"{sign}z.0%").replace("+0%", "0%") for end in ends)
    return f"{value} {noun}".rstrip() + f" ({low} to {high})"


def chance(value: float) -> str:
    """Draws never show that anything is certain."""
    return "under 1%" if value < 0.01 else "over 99%" if value > 0.99 else f"{value:.0%}"


def all_of(clauses: Sequence[str]) -> str:
    """Clauses as "a, b, and c", each once."""
    *most, last = dict.fromkeys(clauses)
    return f"{', '.join(most)}, and {last}" if most else last


def years(run: pd.Index) -> str:
    """A run of years."""
    return f"{run[0]}-{run[-1]}"


def level(ground: Ground) -> str:
    """What is supposed of recruitment."""
    whose = "wild recruitment" if ground.is_wild_known else "recruitment"
    return f"{whose} stays at the level of the {years(ground.recruitment.recent)} year classes"


def harvest(ground: Ground, plan: Plan, when: str = "") -> str:
    """Where no harvest is on record, natural mortality holds any that there was."""
    words = ground.practice.harvest_words(plan) + when
    if ground.harvest_is_known:
        return words
    if ground.practice.is_fished(plan):
        return f"{words}, on top of any unrecorded fishing"
    return f"any unrecorded fishing continues unchanged{when}"


def releases(ground: Ground, plan: Plan) -> list[str]:
    """The plan's release, and any survival that is supposed for it."""
    is_new = ground.practice.released(plan) and not ground.practice.is_implied(plan)
    return list(filter(None, [ground.practice.release_words(plan), ground.stocking * bool(is_new)]))


def supposing(ground: Ground, plan: Plan) -> str:
    """ "If ...": the plan, and all that the forecast takes to stay as it is."""
    clauses = [
        harvest(ground, plan, f" from {ground.from_year}"),
        *releases(ground, plan),
        level(ground),
    ]
    return (
        f"If {all_of([*ground.conditions, *clauses, 'growth and natural mortality do not change'])}"
    )


def following(ground: Ground) -> str:
    """ "If ...", for the other kind of recruitment."""
    supposed = ground.biology.supposed
    return f"If {all_of(['recruitment is instead proportional to spawning output', *supposed])}"


def target(ground: Ground) -> str:
    """What is wanted, and when."""
    wanted, fish = ground.target, f"fish of at least {ground.status.least_cm:g} cm"
    if not wanted.is_given:
        return f"as many {fish} in {wanted.year} as in {ground.first_year}"
    parts = [f"{wanted.fish:,.0f} {fish}"] * bool(wanted.fish)
    parts += [f"{wanted.adults:,.0f} adults"] * bool(wanted.adults)
    return f"{' and '.join(parts)} in {wanted.year}"
