"""The forecast, what would meet the target, and the explorer's grid."""

import pandas as pd

from sturgeon_core.assessment._projection import MOST_EXPLOITATION
from sturgeon_core.report import markup
from sturgeon_core.report.figures import BLUE, GREY, ORANGE, band, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.river_assessment.management import reverse, sentences
from sturgeon_core.studies.river_assessment.management.comparing import Compared
from sturgeon_core.studies.river_assessment.management.forecast import Forecast
from sturgeon_core.studies.river_assessment.management.ground import Ground
from sturgeon_core.studies.river_assessment.management.outlook import Outlook
from sturgeon_core.studies.river_assessment.management.plans import percent
from sturgeon_core.studies.river_assessment.management.reverse import Needed
from sturgeon_core.wording import rounded

RECRUITMENTS = {
    "level": "Constant recruitment",
    "follows spawners": "Proportional recruitment",
}


def show_forecast(
    study: Study, outlook: Outlook, found: Forecast, truth: pd.Series | None = None
) -> None:
    """The past and the future on one axis. The answer itself stands at the top of the page."""
    if not (ground := outlook.ground):
        return
    ax, past = panels(height=3.2), ground.status.by_year.query("origin == 'all'")
    fish = found.course.query("measure == 'fish' and year <= @ground.end_year")
    kinds = list(zip(RECRUITMENTS, (BLUE, ORANGE), strict=True))[: 1 + found.shows_both]
    lines = [
        (past, GREY, "Assessed"),
        *((fish[fish.recruitment == k], c, RECRUITMENTS[k]) for k, c in kinds),
    ]
    for rows, colour, label in lines:
        band(ax, rows.year, rows.low, rows.high, color=colour)
        ax.plot(rows.year, rows.estimate, color=colour, label=label)
    if truth is not None:
        ax.plot(truth.loc[past.year.min() :], "k:", label="One simulated future")
    if ground.target.fish:
        benchmark(ax, ground.target.fish, "Target")
    ax.set(xlabel="Year", ylabel="Fish", ylim=(0, 1.15 * ax.get_ylim()[1]))
    ax.legend(loc="upper left", ncols=2)
    plan = [
        sentences.harvest(ground, ground.plan, f" from {ground.from_year}"),
        *sentences.releases(ground, ground.plan)[:1],
    ]
    caption = f"""Abundance of fish of at least {ground.status.least_cm:g} cm, as assessed (grey) and as
        forecast if {sentences.all_of(plan)}. Forecast lines are medians, and bands are 95% intervals."""
    caption += " The dotted line is one possible future of the simulated stock." * (
        truth is not None
    )
    fig = study.figure("forecast", ax, caption, "What if")
    study.keep("forecast_by_year", found.course.drop(columns="option"))
    text = f"{fig} shows the forecast that opens this chapter, under the conditions stated there."
    if ground.target.is_given:
        chance = sentences.chance(found.log.results["forecast_target_chance"])
        text += f" The target is {sentences.target(ground)}. The chance of meeting it is {chance}."
    study.say(text)


def show_spawners(study: Study, outlook: Outlook, found: Forecast) -> None:
    """The forecast's adults, spawning output and spawning potential ratio, if it has any."""
    if not ((ground := outlook.ground) and found.spawners):
        return
    study.say(markup.message(found.spawners))
    if not ground.harvest_is_known:
        study.say("""No past harvest is on record, so natural mortality cannot be separated from fishing and
            there is no spawning potential ratio. Give `observed_exploitation` or a `catch_history`.""")


def good_year(ground: Ground) -> str:
    """What a successful year class is."""
    found = ground.recruitment
    if ground.given_interval:
        return f"""You gave one successful year class in {ground.given_interval:g} years, so a good year
            class is that many times the recent mean. A failed one has no fish."""
    return f"""A good year class equals the mean of {sentences.years(found.best)}, the best five-year run in
        the data, and a failed one has no fish. Recent recruitment is equivalent to a good year class in about
        {percent(max(round(found.share_of_best, 2), 0.01))} of years."""


def show_needed(
    study: Study, outlook: Outlook, found: Needed, compared: Compared | None = None
) -> None:
    """The limit of each measure, and what it assumes, less what the `compared` options have said."""
    if not ((ground := outlook.ground) and found.limits):
        return
    cells = [_cells(ground, limits) for limits in found.limits.values()]
    names = [
        f"Highest exploitation rate on {ground.plan.sizes}",
        "Smallest yearly release",
        "Smallest release if survival is density dependent",
        "Lowest frequency of good year classes",
    ]
    headers = ["Answer"] if len(cells) == 1 else list(RECRUITMENTS.values())
    rest = [sentences.harvest(ground, ground.plan), *sentences.releases(ground, ground.plan)[:1]]
    supposed = [
        *ground.conditions,
        *ground.biology.supposed * bool(len(cells) > 1 or ground.target.adults),
    ]
    default = " That is only a default: give your own as `target_abundance` or `target_adults`."
    study.say(
        markup.message(f"""The target is {sentences.target(ground)}.{default * (not ground.target.is_given)}
            Each row of the table changes one thing from {ground.from_year}. In other respects,
            {sentences.all_of([*rest, sentences.level(ground), *supposed])}.""")
    )
    caption = f"What would give a chance of {ground.target.chance:.0%} of meeting the target."
    rows = list(zip(names, *cells, strict=True))
    study.rows("needed", rows, " | ".join(["Question", *headers]), caption)
    if isinstance(rate := found.limits["level"]["exploitation"], float) and rate:
        ratio = found.spawning_potential
        at_limit = f" Its spawning potential ratio is about {ratio or 0:.0%}" * bool(ratio)
        at_limit += ", as a what-if" * bool(ratio and ground.biology.supposed) + "." * bool(ratio)
        study.admonish(f"""The highest exploitation rate{" with constant recruitment" * (len(cells) > 1)} meets
            the target in {ground.target.year}, but may not be sustainable after that.{at_limit}""")
    study.say(markup.message(ground.practice.doubt) or _of_releases(study, ground, found))
    if not (compared and compared.varies_recruitment):
        study.say(good_year(ground))


def _cells(ground: Ground, limits: dict[str, float | str]) -> list[str]:
    def cell(lever: str, value: float | str) -> str:
        if isinstance(value, str):
            return value
        if lever == "exploitation":
            ends = {0: "No harvest", MOST_EXPLOITATION: "The target does not limit it"}
            return ends.get(value, f"{100 * value:.3g}%")
        if not value:
            return f"The target of {ground.target.year} is met with none"
        return f"{value:.0%} of years" if lever == "recruitment_frequency" else f"{value:,.0f} fish"

    return [cell(*each) for each in limits.items()]


def _of_releases(study: Study, ground: Ground, found: Needed) -> str:
    if reverse.is_too_soon(ground):
        return f"""Few released fish or new wild recruits could grow large enough by {ground.target.year}.
            Stocking and recruitment therefore matter only for a later `target_year`."""
    measured = ground.practice.measured_at
    survival = f"The releases assume that {ground.stocking}."
    if not ground.stocking:
        survival = f"""First-year survival was estimated in this river, from releases of about
            {rounded(measured)} a year."""
    whose = (
        "as you gave"
        if study.was_given("half_survival_release")
        else "a rough figure from the Kootenai"
    )
    return f"""{survival} With density dependence, first-year survival is halved at a release of
        {found.half_survival:,.0f} fish a year ({whose}). No release, however large, then leaves more survivors
        than {rounded(found.half_survival + measured)} fish would without density dependence."""


def keep_explorer(study: Study, outlook: Outlook, grid: pd.DataFrame) -> None:
    """Save the grid that a book's explorer draws, and the words above and below it."""
    if not (ground := outlook.ground):
        return
    supposed = [
        *ground.conditions,
        "growth and natural mortality do not change",
        *filter(None, [ground.stocking]),
    ]
    supposed += ground.biology.supposed * bool("In the long run" in grid or ground.target.adults)
    supposed += ["the harvest comes on top of any unrecorded fishing"] * (
        not ground.harvest_is_known
    )
    line = "the target" if ground.target.fish else f"the abundance in {ground.first_year}"
    target = f" The target is {sentences.target(ground)}." * ground.target.is_given
    texts = [
        f"""Each setting is a what-if that applies from {ground.from_year}. It assumes that
            {sentences.all_of(supposed)}.{target}""",
        f"""The band is the 95% interval of {grid.draws.iloc[0]:,} draws, the faint line is the starting case,
            and the dashed line is {line}. “Recent level” means that {sentences.level(ground)}.
            {good_year(ground)}""",
    ]
    study.keep("explorer", grid)
    study.keep("explorer_text", pd.DataFrame({"text": [" ".join(text.split()) for text in texts]}))
