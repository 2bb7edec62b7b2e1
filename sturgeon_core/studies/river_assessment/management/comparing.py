"""Several plans on the same draws: what each gives, and which cannot be told apart."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core.assessment._projection import MOST_EXPLOITATION, Paths
from sturgeon_core.models._checks import Floats
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment.management import forecast, plans, sentences
from sturgeon_core.studies.river_assessment.management.forecast import limits
from sturgeon_core.studies.river_assessment.management.ground import Ground
from sturgeon_core.studies.river_assessment.management.outlook import Outlook
from sturgeon_core.studies.river_assessment.management.plans import Plan
from sturgeon_core.wording import in_words, rounded

NO_CHANGE = "No change"
MATTERS, _AGREE = 0.05, 0.95  # a difference, and the share of draws that must agree on its sign
_HARDLY_CAUGHT = 0.12  # of the greatest vulnerability
_DRAW_YEARS_AT_ONCE = 2_000_000  # so that memory does not grow with the options
_MOST_NAMED = 5  # options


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

    @property
    def varies_recruitment(self) -> bool:
        """Whether any option sets how often recruitment succeeds."""
        return any(plan.recruitment_frequency is not None for plan in self.plans)

    def losing_spawners(self, recruitment: str) -> int:
        """The options that end the long run with a lower median spawning output than they began."""
        rows = self.course[self.course.recruitment == recruitment]
        last = rows[(rows.measure == "spawning_output") & (rows.year == rows.year.max())]
        return int((last.estimate < 1).sum())


def choose(ground: Ground, table: pd.DataFrame | None) -> list[Plan]:
    """No change, the river file's plan if that differs, and then the user's options or the usual ones."""
    practice, base = ground.practice, ground.plan
    fixed = [replace(base, name=NO_CHANGE, exploitation=None, annual_release=None), base]
    usual = [] if table is not None else plans.usual(base, practice, ground.from_year)
    own = [] if table is None else plans.from_table(table, base)
    distinct: dict[tuple[str, ...], Plan] = {}
    for plan in [*fixed, *usual]:
        distinct.setdefault(tuple(practice.words(plan)), plan)
    same = [replace(plan, name="") for plan in own]  # the user's name for the same thing is kept
    distinct = {
        words: plan for words, plan in distinct.items() if replace(plan, name="") not in same
    }
    taken = {plan.name.casefold() for plan in own}
    renamed = {NO_CHANGE: "Recent management (added)", base.name: "The river file (added)"}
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
    if ground.target.year == ground.from_year:
        answer = (
            f"No option takes effect before the survey of {ground.from_year}, so none is compared."
        )
        log.result(options_answer=answer)
        return Compared(answer=answer, log=log)
    chosen, rows, courses, ends, is_long = choose(ground, table), [], [], [], False
    refused = np.array([plan.name for plan in chosen if ground.practice.refuses(plan)])
    chosen = [plan for plan in chosen if plan.name not in refused]
    draw_years = len(ground.futures) * ground.at(ground.last_year)
    at_once = max(_DRAW_YEARS_AT_ONCE // draw_years, 1)
    for start in range(0, len(chosen), at_once):
        some = chosen[start : start + at_once]
        runs = {"level": ground.paths(some, ground.last_year)}
        if not ground.biology.unsuited:
            runs["follows spawners"] = ground.paths(some, ground.last_year, True)
        is_long |= forecast.shows_both(ground, runs["level"], runs.get("follows spawners"))
        for name, paths in runs.items():
            rows.append(_rows(ground, some, paths).assign(recruitment=name))
            courses.append(forecast.by_year(ground, paths, name, [plan.name for plan in some]))
        ends.append(_ends(ground, runs["level"]))
    found = pd.concat(rows, ignore_index=True)
    chances = found.target_chance if ground.target.is_given else 1 - found.decline_chance
    is_met = (
        (chances >= ground.target.chance)
        .groupby([found.recruitment, found.option], sort=False)
        .all()
    )
    is_long |= bool((is_met.groupby("option").nunique() > 1).any())
    found = found if is_long else found[found.recruitment == "level"].copy()
    names, same = np.array([plan.name for plan in chosen]), alike(np.concatenate(ends))
    same &= np.equal.outer(*[is_met["level"][names].to_numpy()] * 2)
    peers = {
        name: tuple(names[row & (names != name)].tolist())
        for name, row in zip(names, same, strict=True)
    }
    found["cannot_be_told_from"] = [
        peers[row.option] * (row.recruitment == "level") for row in found.itertuples()
    ]
    level = found[found.recruitment == "level"].set_index("option")
    answer = _answer(ground, chosen, level, is_met, same)
    if len(refused):
        answer += f" {ground.practice.doubt} That leaves out {_named(refused)}."
    answer = " ".join(answer.split())
    log.result(options_answer=answer)
    noted: dict[str, list[str]] = {}
    for plan in chosen:
        for text in _notes(ground, plan, level.loc[plan.name]):
            noted.setdefault(" ".join(text.split()), []).append(f"“{plan.name}”")
    notes = [f"{in_words(names)}: {text}" for text, names in noted.items()]
    return Compared(chosen, found, pd.concat(courses, ignore_index=True), answer, notes, log=log)


def _ends(ground: Ground, paths: Paths) -> Floats:
    """The measures on which options are told apart, by option, measure and draw."""
    measures = [paths.fish] + [paths.eggs] * (not ground.biology.unsuited)
    return np.stack([each[..., ground.at(ground.target.year)] for each in measures], axis=1)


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
    end, target, acting = ground.at(ground.target.year), ground.target, ground.fished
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
    columns: dict = {"option": [plan.name for plan in some], "year": target.year}
    for name, values in draws.items():
        columns |= dict(
            zip([name, f"{name}_low", f"{name}_high"], limits(values, axis=1), strict=True)
        )
    if ground.harvest_is_known and not ground.biology.unsuited:
        columns["spawning_potential_ratio"] = forecast.spawning_potential(ground, some, paths)
    columns["decline_chance"] = (paths.fish[..., end] < paths.fish[..., 0]).mean(axis=1)
    if target.is_given:
        met = target.met(paths)[..., acting.start : end + 1]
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


def _answer(
    ground: Ground, chosen: list[Plan], table: pd.DataFrame, is_met: pd.Series, same: np.ndarray
) -> str:
    target, meets = ground.target, is_met["level"][table.index]
    wanted = "meeting the target" if target.is_given else f"avoiding a decline by {target.year}"
    odds = f"a chance of {target.chance:.0%} or more of {wanted}"
    stocks = any(plan.annual_release for plan in chosen)
    supposed = [*ground.conditions, f"{sentences.level(ground)} unless an option changes it"]
    supposed += filter(
        None, [ground.stocking * stocks, ground.biology.maturity * bool(target.adults)]
    )
    met, short = table[meets], table.index[~meets]
    verdict = f"every option{f' but {_named(short)}' * bool(len(short))} gives"
    if len(met) <= len(short):
        verdict = (
            f"only {_named(met.index)} give{'s' * (len(met) == 1)}"
            if len(met)
            else "no option gives"
        )
    text = f"If {sentences.all_of(supposed)}, then {verdict} {odds}."
    text += f" The target is {sentences.target(ground)}." * target.is_given
    if len(met) > 1 and met.yield_fish.max() >= 1:
        best = met[met.yield_fish >= 0.99 * met.yield_fish.max()]
        text += f""" Among the options that reach that chance, the highest yield is about
            {rounded(met.yield_fish.max())} fish a year, from {_named(best.index)}."""
    if len(also := table.index[meets & ~is_met.groupby("option").all()[table.index]]):
        text += f" {sentences.following(ground)}, then {_named(also)} would fall short."
    pairs = [table.index[[i, j]] for i, j in zip(*np.nonzero(np.triu(same, 1)), strict=True)]
    apart = (
        [_named(pair) for pair in pairs]
        if len(pairs) < 3
        else ["The options marked alike in the table"]
    )
    ending = f"cannot be told apart by their effect on the stock in {target.year}."
    return " ".join([text, *(f"{which} {ending}" for which in apart)])


def _notes(ground: Ground, plan: Plan, row: pd.Series) -> list[str]:
    practice = ground.practice
    year = ground.target.year
    is_fished = practice.is_fished(plan)
    is_caught = practice.fit.population.vulnerability >= _HARDLY_CAUGHT
    shortest_caught_cm = practice.fit.data.classes.centres[is_caught.argmax()]
    notes = []
    if row.quota_short_chance >= 0.05:
        notes.append(f"""the slot runs short of fish for the quota by {year}, with a chance of
            {sentences.chance(row.quota_short_chance)}. The fishery then takes
            {MOST_EXPLOITATION:.0%} of the fish in the slot.""")
    if plan.die_off and plan.die_off_year >= year:
        notes.append(
            f"the die-off comes after the survey of {year}, so the table does not show it."
        )
    if is_fished and plan.has_slot and (plan.slot_min_cm or 0) < shortest_caught_cm:
        notes.append(
            "the slot takes sizes that the survey hardly catches, so its yield is uncertain."
        )
    if plan.sizes != ground.plan.sizes and not is_fished:
        notes.append("the slot does nothing without an `exploitation` or a quota.")
    if plan.hooking_mortality and not practice.hooks(plan):
        notes.append("`hooking_mortality` needs a `catch_release_rate`, or a harvest with a slot.")
    if not practice.half_survival and (plan.annual_release or 0) > 2 * practice.measured_at > 0:
        notes.append(
            "survival was estimated from releases of less than half this size, and may fall with density."
        )
    return notes
