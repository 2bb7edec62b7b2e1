"""Draw the assessed river's futures once, so that every plan meets the same ones."""

from dataclasses import dataclass, replace

import numpy as np

from sturgeon_core.assessment._draws import draw_futures
from sturgeon_core.assessment._projection import MOST_EXPLOITATION
from sturgeon_core.inputs._forecast_size import DRAWS, MOST_YEARS
from sturgeon_core.studies.findings import Estimate, Finding, Log
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.management import biology, history
from sturgeon_core.studies.river_assessment.management.biology import Biology
from sturgeon_core.studies.river_assessment.management.ground import LONG_RUN, Ground, Target
from sturgeon_core.studies.river_assessment.management.plans import Plan, Practice
from sturgeon_core.studies.river_assessment.model import Fitted
from sturgeon_core.studies.river_assessment.records import Records
from sturgeon_core.studies.river_assessment.simpler import Simpler

_LONGEST_GAP = 15
_BORROWABLE = (
    "maturity_length_cm",
    "maturity_sd_cm",
    "fecundity_power",
    "release_mortality",
    "half_survival_release",
)


@dataclass(frozen=True)
class Outlook(Finding):
    """The `ground` for forecasts, or `why_not`."""

    ground: Ground | None = None
    why_not: str = ""


def draw(
    run: Ledger, records: Records, fitted: Fitted, checked: Checked, simpler: Simpler
) -> Outlook:
    """Only a model that passed its checks is carried forward. Adopts what the tables say of its inputs."""
    p = run.parameters
    log = Log()
    if not (fitted.fit and fitted.status) or checked.failed or run.is_barred:
        lacks = "These data are not enough for the length-structured model" * bool(records.why_not)
        return _refused(run, f"{lacks or 'The assessment is withheld'}, so there is no forecast.")
    if checked.against("forecast"):
        return _refused(run, "The trend is withheld, so there is no forecast.")
    fit = fitted.fit.current
    first, last = int(fit.data.years[-1]), history.last_year(run, fit)
    if last - first > _LONGEST_GAP:
        return _refused(
            run, f"The tags end in {first}, too long before the data of {last} for a forecast."
        )
    run.use(life := biology.describe(run, fit, fitted.status.least_cm))
    target = _target(run, last, life, log)
    draws = int(np.clip(p.replicates, *DRAWS))
    if draws != p.replicates:
        log.warn(
            f"The forecast takes {DRAWS[0]} to {DRAWS[1]:,} `replicates`, so it uses {draws:,}."
        )
    survival, stocking = _release_survival(run, fitted)
    years = max(last + max(p.forecast_years, LONG_RUN), target.year) - first
    rng = p.generator("forecast")
    drawn = draw_futures(fit, life.gauge, draws, years, rng, survival, p.recruitment_interval)
    past = history.recorded(run, records, fit, drawn, life.gauge, stocking)
    released = fit.data.releases
    practice = Practice(
        fitted.fit,
        past.exploitation,
        past.release,
        0.0 if stocking or released is None else float(released[released > 0].mean()),
        p.half_survival_release if run.was_given("half_survival_release") else None,
        " ".join(past.doubt.split()),
        past.hidden,
    )
    plan = Plan(
        "Your plan", p.slot_min_cm, p.slot_max_cm, p.exploitation, annual_release=p.annual_release
    )
    held = [f"natural mortality is {p.natural_mortality or 0:.3g}"] * bool(p.natural_mortality)
    ground = Ground(
        past.futures,
        past.before,
        rng.standard_normal(draws),
        drawn.recruitment,
        life,
        practice,
        fitted.status,
        plan,
        target,
        first,
        last + 1,
        last + p.forecast_years,
        held + checked.conditions + past.conditions,
        stocking,
        records.wild_is_known,
        records.harvest_is_known,
        p.recruitment_interval,
    )
    if practice.refuses(plan):
        return _refused(
            run, f"{practice.doubt} Without `annual_release` there would be a forecast."
        )
    if why := _contradiction(ground, simpler.beyond, run):
        return _refused(run, why)
    _note_releases(run, ground, log)
    if life.unsuited:
        log.warn(life.unsuited)
    return Outlook(ground, log=log)


def _note_releases(run: Ledger, ground: Ground, log: Log) -> None:
    history, first = run.data("release_history"), ground.first_year
    if ground.practice.is_implied(ground.plan):
        log.warn("""With no `release_history`, the forecast cannot know of any change in stocking since the
            year classes that the survey has caught. Give it.""")
    elif history is not None and (end := history.year.max()) > first:
        log.warn(f"""`release_history` runs to {end}, so no plan starts before {end + 1}. Leave out any releases
            that are only planned, and give those as `annual_release`.""")
    elif history is not None and end < first - 1 and history.number[history.year == end].any():
        log.warn(
            f"`release_history` ends in {end}, so the forecast assumes that stocking ended then."
        )


def _refused(run: Ledger, why: str) -> Outlook:
    run.disown(*_BORROWABLE)
    why += " No option is compared." * run.was_given("options")
    return Outlook(why_not=" ".join(why.split()))


def _target(run: Ledger, last: int, life: Biology, log: Log) -> Target:
    p = run.parameters
    target = Target(
        last + p.forecast_years, p.target_probability, p.target_abundance or 0, p.target_adults or 0
    )
    if target.adults and life.unsuited:
        log.warn("`target_adults` is not used, since no adults can be counted.")
        target = replace(target, adults=0)
    if p.target_year and not last < p.target_year <= last + MOST_YEARS:
        log.warn(f"""`target_year` must come within {MOST_YEARS} years after the last data, of {last}.
            The target is judged in {target.year} instead.""")
    elif p.target_year:
        target = replace(target, year=p.target_year)
    return target


def _release_survival(run: Ledger, fitted: Fitted) -> tuple[float | None, str]:
    """The first-year survival to suppose, and its words; neither where the tags measured it."""
    assert fitted.fit
    survival = 1 - run.parameters.release_mortality
    if fitted.fit.data.releases is not None and not run.was_given("release_mortality"):
        measured = min(fitted.fit.current.population.values.release_survival, 1)
        run.adopt("tag_events", "release_history", release_mortality=1 - measured)
        return None, ""
    whose = "as you gave" if run.was_given("release_mortality") else "borrowed from the Kootenai"
    peers = "other fish of their size" if "size_mortality" in fitted.fit.parts else "adults"
    first_year = f"{survival:.0%} of released fish survive their first year ({whose})"
    return survival, f"{first_year} and then survive as {peers} do"


def _contradiction(ground: Ground, beyond: Estimate | None, run: Ledger) -> str:
    """Whether the draws, or the records since the last tags, disagree with the fit."""
    paths, first = ground.paths([ground.plan], ground.from_year), ground.first_year
    if (
        is_short := np.median(paths.exploitation[0, :, :-1], axis=0) > 0.99 * MOST_EXPLOITATION
    ).any():
        return f"""The catch of {first + is_short.argmax()} is more than the model has in the slot, so
            there is no forecast. Check `catch_history` and the slot."""
    now, drawn = (
        ground.status.summary.loc["abundance", "all"],
        np.quantile(paths.fish[0, :, 0], [0.25, 0.75]),
    )
    if drawn[0] < now.low or drawn[1] > now.high:
        return "Draws from the fit do not reproduce its own estimate of abundance, so there is no forecast."
    series = run.data(beyond.source) if beyond else None
    if not (beyond and beyond.year) or series is None or (end := series.year.max()) <= first:
        return ""
    counts = ground.status.by_year.query("origin == 'all'").set_index("year").estimate
    start = max(beyond.year, counts.index[0])
    fish = np.r_[counts.loc[start : first - 1], np.median(paths.fish[0], axis=0)]
    expected = (fish[max(start - first, 0) + end - start] / fish[max(start - first, 0)]) ** (
        1 / (end - start)
    )
    gap = abs(np.log((1 + beyond.value) / expected)) * (end - start)
    if gap > 0.5 or (gap > 0.15 and not beyond.low <= expected - 1 <= beyond.high):
        return f"""{beyond.about} changed by {beyond.value:+.0%} a year, where the model of the tags expects
            {expected - 1:+z.0%}. So there is no forecast. Tags from after {first} would settle it."""
    return ""
