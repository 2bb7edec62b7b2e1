"""Several plans on the same draws: what each gives, and which cannot be told apart."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core.models._checks import Floats
from sturgeon_core.models.forecast import MOST_EXPLOITATION, Paths
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment.management import forecast, plans, sentences
from sturgeon_core.studies.river_assessment.management.forecast import limits
from sturgeon_core.studies.river_assessment.management.outlook import Ground, Outlook
from sturgeon_core.studies.river_assessment.management.plans import Plan
from sturgeon_core.wording import in_words, rounded

NO_CHANGE = "No change"
MATTERS, _AGREE = 0.05, 0.95  # a difference, and the share of draws that must agree on its sign
_AT_ONCE, _MOST_NAMED = 25, 5  # options


@dataclass(frozen=True)
class Compared(Finding):
    """`table` has a row for each plan and each recruitment that is shown; `course` is by year.

    `notes` are about single options.
    """

    plans: list[Plan] = field(default_factory=list)
    table: pd.DataFrame = field(default_factory=pd.DataFrame)
    course: pd.DataFrame = field(default_factory=pd.DataFrame)
    answer: str = ""
    notes: list[str] = field(default_factory=list)


def choose(ground: Ground, table: pd.DataFrame | None) -> list[Plan]:
    """No change, the river file's plan if that differs, and then the user's options or the usual ones."""
    practice, base = ground.practice, ground.plan
    fixed = [replace(base, name=NO_CHANGE, exploitation=None, annual_release=None), base]
    usual = [] if table is not None else plans.usual(base, practice, ground.from_year)
    own = [] if table is None else plans.from_table(table, base)
    distinct: dict[tuple[str, ...], Plan] = {}
    for plan in [*fixed, *usual]:
        distinct.setdefault(tuple(practice.words(plan)), plan)
    for plan in own:  # the user's name for the same thing is kept
        distinct.pop(tuple(practice.words(plan)), None)
    taken = {plan.name.casefold() for plan in own}
    renamed = {NO_CHANGE: "As lately (added)", base.name: "The river file (added)"}
    added = [
        replace(p, name=renamed[p.name]) if p.name.casefold() in taken else p
        for p in distinct.values()
    ]
    return [*added, *own]


def compare(outlook: Outlook, table: pd.DataFrame | None) -> Compared:
    """Run each through the long run, with level recruitment and with one that follows the spawners."""
    log = Log()
    if not (ground := outlook.ground):
        return Compared()
    chosen, rows, courses, ends, is_long = choose(ground, table), [], [], [], False
    for start in range(0, len(chosen), _AT_ONCE):  # so that memory does not grow with the options
        some = chosen[start : start + _AT_ONCE]
        runs = {"level": ground.paths(some, ground.last_year)}
        if not ground.biology.unsuited:
            runs["follows spawners"] = ground.paths(some, ground.last_year, True)
        is_long |= forecast.shows_both(ground, runs["level"], runs.get("follows spawners"))
        for name, paths in runs.items():
            rows.append(_rows(ground, some, paths).assign(recruitment=name))
            courses.append(forecast.by_year(ground, paths, name, [plan.name for plan in some]))
        ends.append(_ends(ground, runs["level"]))
    found = pd.concat(rows, ignore_index=True)
    found = found if is_long else found[found.recruitment == "level"].copy()
    names, same = np.array([plan.name for plan in chosen]), alike(np.concatenate(ends))
    peers = {
        name: tuple(names[row & (names != name)].tolist())
        for name, row in zip(names, same, strict=True)
    }
    found["cannot_be_told_from"] = [
        peers[row.option] * (row.recruitment == "level") for row in found.itertuples()
    ]
    level = found[found.recruitment == "level"].set_index("option")
    answer = " ".join(_answer(ground, chosen, level, same).split())
    log.result(options_answer=answer)
    notes = [
        " ".join(text.split())
        for plan in chosen
        for text in _notes(ground, plan, level.loc[plan.name])
    ]
    return Compared(chosen, found, pd.concat(courses, ignore_index=True), answer, notes, log=log)


def _ends(ground: Ground, paths: Paths) -> Floats:
    """The measures on which options are told apart, by option, measure and draw."""
    measures = [paths.fish] + [paths.eggs] * (not ground.biology.unsuited)
    return np.stack([each[..., ground.at(ground.end_year)] for each in measures], axis=1)


def alike(ends: Floats) -> np.ndarray:
    """Which pairs of options differ on no measure, both clearly and by enough to matter.

    >>> alike(np.array([[[100.0, 200]], [[101, 202]], [[120, 240]]]))[0].tolist()
    [True, True, False]
    """
    found = []
    for one in ends:
        gaps = (ends - one) / (np.maximum(ends, one) + 1e-9)
        is_clear = np.maximum((gaps > 0).mean(axis=-1), (gaps < 0).mean(axis=-1)) >= _AGREE
        found.append(~(is_clear & (np.abs(np.median(gaps, axis=-1)) >= MATTERS)).any(axis=-1))
    return np.array(found)


def _rows(ground: Ground, some: list[Plan], paths: Paths) -> pd.DataFrame:
    end, target = ground.at(ground.end_year), ground.target
    acting = slice(ground.at(ground.from_year), end + 1)
    draws = {"fish": paths.fish[..., end]} | (
        {"wild_fish": paths.wild[..., end]} if ground.is_wild_known else {}
    )
    if not ground.biology.unsuited:
        draws |= {
            "adults": paths.adults[..., end],
            "spawning_output": paths.eggs[..., end] / paths.eggs[..., 0],
        }
    draws |= {
        "yield_fish": paths.catch[..., acting].mean(axis=-1),
        "yield_kg": paths.catch_kg[..., acting].mean(axis=-1),
    }
    columns: dict = {"option": [plan.name for plan in some], "year": ground.end_year}
    for name, values in draws.items():
        columns |= dict(
            zip([name, f"{name}_low", f"{name}_high"], limits(values, axis=1), strict=True)
        )
    if ground.harvest_is_known and not ground.biology.unsuited:
        columns["spawning_potential_ratio"] = forecast.spawning_potential(ground, some, paths)
    columns["decline_chance"] = (paths.fish[..., end] < paths.fish[..., 0]).mean(axis=1)
    if target.is_given:
        met = target.met(paths)[..., acting.start : ground.at(target.year) + 1]
        columns |= {
            "target_chance": met[..., -1].mean(axis=1),
            "below_target_chance": (~met).any(axis=-1).mean(axis=1),
        }
    is_short = paths.exploitation[..., acting].max(axis=-1) > 0.999 * MOST_EXPLOITATION
    columns["quota_short_chance"] = is_short.mean(axis=1) * [
        bool(p.quota or p.quota_kg) for p in some
    ]
    columns["description"] = [sentences.all_of(ground.practice.words(plan)) for plan in some]
    return pd.DataFrame(columns)


def _named(names: pd.Index | np.ndarray) -> str:
    shown = [f"“{name}”" for name in names[: _MOST_NAMED - (len(names) > _MOST_NAMED)]]
    return in_words(shown + [f"{len(names) - len(shown)} more"] * (len(names) > _MOST_NAMED))


def _answer(ground: Ground, chosen: list[Plan], table: pd.DataFrame, same: np.ndarray) -> str:
    target = ground.target
    is_met = (table.target_chance if target.is_given else 1 - table.decline_chance) >= target.chance
    wanted = sentences.target(ground) if target.is_given else f"no decline by {ground.end_year}"
    odds = f"a chance of {target.chance:.0%} or more of {wanted}"
    stocks = any(plan.annual_release for plan in chosen)
    supposed = [*ground.conditions, f"{sentences.level(ground)} unless an option changes it"]
    supposed += filter(
        None, [ground.stocking * stocks, ground.biology.maturity * bool(target.adults)]
    )
    text = f"If {sentences.all_of(supposed)}, then "
    if is_met.all() or not is_met.any():
        text += f"{'every' if is_met.any() else 'no'} option gives {odds}."
    else:
        met = table[is_met]
        text += f"{_named(met.index)} give{'s' * (len(met) == 1)} {odds}; the others do not."
        if len(met) > 1 and met.yield_fish.max() >= 1:
            best = met.loc[met.yield_fish.map(lambda fish: float(f"{fish:.2g}")).idxmax()]
            text += f""" None of these yields more than “{best.name}”: about
                {rounded(best.yield_fish)} fish a year."""
    pairs = [table.index[[i, j]] for i, j in zip(*np.nonzero(np.triu(same, 1)), strict=True)]
    apart = (
        [_named(pair) for pair in pairs] if len(pairs) < 3 else [f"{len(pairs):,} pairs of options"]
    )
    ending = f"cannot be told apart by the fish that they leave in {ground.end_year}."
    return " ".join([text, *(f"{which} {ending}" for which in apart)])


def _notes(ground: Ground, plan: Plan, row: pd.Series) -> list[str]:
    fit, notes = ground.practice.fit, []
    if row.quota_short_chance >= 0.05:
        notes.append(f"""the slot runs short of the quota by {ground.end_year}, with a chance
            of {sentences.chance(row.quota_short_chance)}. The fishery then takes
            {MOST_EXPLOITATION:.0%} of it.""")
    if plan.die_off and plan.die_off_year >= ground.end_year:
        notes.append(
            f"the die-off follows the count of {ground.end_year}, so the table does not show it."
        )
    if ground.practice.is_fished(plan) and plan.has_slot:
        if (plan.slot_min_cm or 0) < fit.river.value("half") - 2 * fit.river.value("rise"):
            notes.append(
                "the slot takes sizes that the survey hardly catches, so its yield in fish is unsure."
            )
        elif (plan.slot_min_cm or 0) > fit.data.typical_cm[2]:
            notes.append("the slot lies above nearly all the fish. Check its unit.")
    elif plan.hooking_mortality and plan.catch_release_rate is None:
        notes.append(
            "`hooking_mortality` does nothing without a `catch_release_rate`, or a harvest with a slot."
        )
    if (
        plan.annual_release or 0
    ) > 2 * ground.practice.measured_at > 0 and not ground.practice.half_survival:
        notes.append(
            "the release is over twice those whose survival was measured, and crowding may lower it."
        )
    return [f"“{plan.name}”: {note}" for note in notes]
