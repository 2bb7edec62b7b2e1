"""Where the river file's own plan leads."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core.assessment import _projection
from sturgeon_core.assessment._draws import RUN
from sturgeon_core.assessment._projection import Paths
from sturgeon_core.models._checks import Floats
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment.management import sentences
from sturgeon_core.studies.river_assessment.management.ground import Ground
from sturgeon_core.studies.river_assessment.management.outlook import Outlook
from sturgeon_core.studies.river_assessment.management.plans import Plan
from sturgeon_core.wording import rounded

LIMITS = ("estimate", "low", "high")
_FEW = 100  # draws for a result that takes a matrix inversion in each
_APART = 0.1  # the gap between the two recruitments from which both are shown
_WITH_LIMITS = (
    "forecast_change",
    "forecast_abundance",
    "forecast_wild_abundance",
    "forecast_adults",
    "forecast_following_abundance",
)
RESULTS = (
    *(f"{name}{end}" for name in _WITH_LIMITS for end in ("", "_low", "_high")),
    "forecast_year",
    "forecast_decline_chance",
    "forecast_target_chance",
    "spawning_potential_ratio",
    "generation_years",
    "spawning_support",
)


def limits(values: Floats, axis: int = 0) -> Floats:
    """The median and the 95% limits over draws, on the first axis."""
    return np.quantile(values, [0.5, 0.025, 0.975], axis=axis).astype(float)


def generation(ground: Ground) -> float:
    """The mean age of parents in an unfished stock, weighted by their eggs."""
    population = ground.practice.fit.population
    ages = np.arange(1, 201)
    lengths_by_age = population.year_class(len(ages))
    survivorship = np.exp(-np.cumsum(lengths_by_age @ population.net_mortality[0]))
    eggs = survivorship * (lengths_by_age @ ground.biology.gauge.eggs)
    return float(ages @ eggs / eggs.sum())


def spawning_potential(ground: Ground, plans: list[Plan], paths: Paths) -> Floats:
    """The median for each plan. A quota counts as the mean exploitation that it comes to.

    It gets no limits: the draws vary less than the error of treating fish of one length as alike.
    """
    rates = paths.exploitation[:, :_FEW, ground.fished]
    options = [
        replace(ground.practice.option(plan)[:_FEW], exploitation=rate.mean(axis=1, dtype=float))
        for plan, rate in zip(plans, rates, strict=True)
    ]
    return np.median(
        _projection.spawning_potential(ground.futures[:_FEW], ground.biology.gauge, options), axis=1
    )


def shows_both(ground: Ground, level: Paths, following: Paths | None) -> bool:
    """Whether the forecast is long enough for the spawners to matter: by a generation, or in fact."""
    year = max(ground.end_year, ground.target.year)
    if following is None:
        return False
    one, other = (np.median(each.fish[..., ground.at(year)], axis=1) for each in (level, following))
    return year - ground.first_year >= generation(ground) or bool(
        np.any(abs(other - one) > _APART * one)
    )


def by_year(ground: Ground, paths: Paths, recruitment: str, names: list[str]) -> pd.DataFrame:
    """The median and limits of each measure. Spawning output is a share of that in the first year."""
    measures = {"fish": paths.fish, "yield_fish": paths.catch, "yield_kg": paths.catch_kg}
    measures |= {"wild_fish": paths.wild} if ground.is_wild_known else {}
    if not ground.biology.unsuited:
        measures |= {"adults": paths.adults, "spawning_output": paths.eggs / paths.eggs[..., :1]}
    years = ground.first_year + np.arange(paths.fish.shape[-1])
    index = pd.MultiIndex.from_product([names, years], names=["option", "year"])
    parts = {
        measure: pd.DataFrame(limits(values, axis=1).reshape(3, -1).T, index, LIMITS)
        for measure, values in measures.items()
    }
    return pd.concat(parts, names=["measure"]).reset_index().assign(recruitment=recruitment)


@dataclass(frozen=True)
class Forecast(Finding):
    """The `answer`, and what it says of `spawners`. `course` is as `by_year` gives, through the long run."""

    answer: str
    spawners: str = ""
    course: pd.DataFrame = field(default_factory=pd.DataFrame)
    shows_both: bool = False


def project(outlook: Outlook) -> Forecast:
    """The plan with level recruitment, and with recruitment that follows the spawners."""
    log = Log()
    if not (ground := outlook.ground):
        log.result(forecast_support="withheld", forecast_answer=outlook.why_not)
        return Forecast(outlook.why_not, log=log)
    plan, end, has_adults = ground.plan, ground.at(ground.end_year), not ground.biology.unsuited
    level = ground.paths([plan], ground.last_year)
    following = ground.paths([plan], ground.last_year, True) if has_adults else None
    found = {"forecast_abundance": limits(level.fish[0, :, end])}
    found["forecast_change"] = limits(level.fish[0, :, end] / level.fish[0, :, 0] - 1)
    if ground.is_wild_known:
        found["forecast_wild_abundance"] = limits(level.wild[0, :, end])
    course, spawners = [by_year(ground, level, "level", [plan.name])], ""
    if following:
        found["forecast_adults"] = limits(level.adults[0, :, end])
        found["forecast_following_abundance"] = limits(following.fish[0, :, end])
        if ground.harvest_is_known:
            log.result(spawning_potential_ratio=spawning_potential(ground, [plan], level)[0])
        course.append(by_year(ground, following, "follows spawners", [plan.name]))
        spawners = _of_spawners(
            ground, level, found["forecast_adults"], log.results.get("spawning_potential_ratio")
        )
        support = "what_if" if ground.biology.supposed or ground.conditions else "assessed"
        log.result(generation_years=generation(ground), spawning_support=support)
    for name, (value, low, high) in found.items():
        log.result(**{name: value, f"{name}_low": low, f"{name}_high": high})
    decline = float(np.mean(level.fish[0, :, end] < level.fish[0, :, 0]))
    is_long = shows_both(ground, level, following)
    answer = " ".join(_answer(ground, found, decline, is_long).split())
    log.result(forecast_year=ground.end_year, forecast_decline_chance=decline)
    log.result(forecast_support="what_if", forecast_answer=answer)
    if ground.target.is_given:
        log.result(
            forecast_target_chance=ground.target.met(level)[
                0, :, ground.at(ground.target.year)
            ].mean()
        )
    return Forecast(answer, spawners, pd.concat(course, ignore_index=True), is_long, log=log)


def _answer(ground: Ground, found: dict[str, Floats], decline: float, is_long: bool) -> str:
    fish, wild = found["forecast_abundance"], found.get("forecast_wild_abundance")
    part = ""
    if wild is not None and wild[0] < 0.98 * fish[0]:
        part = f", of which {sentences.count(wild, noun='would be wild')}"
    total = sentences.count(
        fish, "95% interval ", f"fish of at least {ground.status.least_cm:g} cm"
    )
    change = sentences.share(found["forecast_change"], "+", f"from {ground.first_year}")
    text = f"""{sentences.supposing(ground, ground.plan)}, then the forecast for {ground.end_year} is as
        follows. There would be {total}{part}. That is a change of {change}, and the chance of a decline is
        {sentences.chance(decline)}. {_fading(ground)}"""
    if ground.end_year == ground.from_year:
        text += " That is the abundance before the year's harvest."
    if is_long:
        fish = found["forecast_following_abundance"]
        text += (
            f" {sentences.following(ground)}, there would be {sentences.count(fish, noun='fish')}."
        )
    return text


def _fading(ground: Ground) -> str:
    """A warning where the recent year classes are surely weaker than those before them."""
    found = ground.recruitment
    if found.recent[0] < ground.practice.fit.data.years[0]:  # older ones are only roughly known
        return ""
    ratio = found.level(found.recent) / found.level(found.recent - RUN)
    if np.median(ratio) > 0.8 or np.mean(ratio < 1) < 0.9:
        return ""
    return f"""The year classes of {sentences.years(found.recent)} were about
        {round(10 - 10 * np.median(ratio))}0% weaker than the five before them.
        A further fall would leave fewer fish, and a recovery more."""


def _of_spawners(ground: Ground, paths: Paths, adults: Floats, ratio: float | None) -> str:
    end = ground.at(ground.end_year)
    output = limits(paths.eggs[0, :, end] / paths.eggs[0, :, 0])
    mature = sentences.count(adults, "95% interval ", f"adults in {ground.end_year}")
    text = f"""the same forecast gives {mature}.
        That compares with {rounded(np.median(paths.adults[0, :, 0]))} in {ground.first_year}. Spawning output
        would be {sentences.share(output, noun=f"of its {ground.first_year} level")}."""
    if ratio is not None and ground.practice.is_fished(ground.plan):
        text += f" The spawning potential ratio would be about {ratio:.0%}."
    supposed = ground.biology.supposed
    return (
        f"If {sentences.all_of(supposed)}, then {text}" if supposed else text[0].upper() + text[1:]
    )
