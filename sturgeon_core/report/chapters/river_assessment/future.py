"""The forecast, what would meet the target, and the explorer's grid."""

import pandas as pd

from sturgeon_core.models.forecast import MOST_EXPLOITATION
from sturgeon_core.report import markup
from sturgeon_core.report.figures import BLUE, GREY, ORANGE, band, benchmark, panels
from sturgeon_core.report.study import Study
from sturgeon_core.studies.river_assessment.management import reverse, sentences
from sturgeon_core.studies.river_assessment.management.forecast import Forecast
from sturgeon_core.studies.river_assessment.management.ground import Ground
from sturgeon_core.studies.river_assessment.management.outlook import Outlook
from sturgeon_core.studies.river_assessment.management.plans import percent
from sturgeon_core.studies.river_assessment.management.reverse import Needed
from sturgeon_core.wording import rounded

RECRUITMENTS = {
    "level": "Level recruitment",
    "follows spawners": "Recruitment follows the spawners",
}


def show_forecast(
    study: Study, outlook: Outlook, found: Forecast, truth: pd.Series | None = None
) -> None:
    """The answer, and the past and future on one axis."""
    study.say(markup.message(found.answer))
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
        ax.plot(truth.loc[past.year.min() :], "k:", label="One true future")
    if ground.target.fish:
        benchmark(ax, ground.target.fish, "Target")
    ax.set(xlabel="Year", ylabel="Fish", ylim=(0, 1.15 * ax.get_ylim()[1]))
    ax.legend(loc="upper left", ncols=2)
    caption = f"Fish of at least {ground.status.least_cm:g} cm under that plan, with 95% intervals."
    study.figure("forecast", ax, caption, "What if")
    study.keep("forecast_by_year", found.course.drop(columns="option"))
    study.say(markup.message(found.spawners or ground.biology.unsuited))
    if not ground.harvest_is_known:
        study.say("""No past harvest is known, so the unfished stock is not, and there is no spawning
            potential ratio. Give `observed_exploitation` or a `catch_history`.""")


def good_year(ground: Ground) -> str:
    """What a successful year class is."""
    found = ground.recruitment
    if ground.given_interval:
        return f"""Recruitment has lately succeeded once in {ground.given_interval:g} years, as you gave, so a
            good year class is that many times the recent mean. A failed one has no fish."""
    return f"""A good year class is as large as the mean of {sentences.years(found.best)}, the best five that
        the data show, and a failed one has no fish. Recent recruitment equals a good year class in about
        {percent(max(round(found.share_of_best, 2), 0.01))} of years."""


def show_needed(study: Study, outlook: Outlook, found: Needed) -> None:
    """Each lever's limit, and what the limits suppose."""
    if not ((ground := outlook.ground) and found.limits):
        return
    cells = [_cells(ground, limits) for limits in found.limits.values()]
    names = [
        f"Highest exploitation of {ground.plan.sizes}",
        "Smallest yearly release",
        "The same, if survival falls with crowding",
        "Least frequency of good year classes",
    ]
    headers = ["Answer"] if len(cells) == 1 else list(RECRUITMENTS.values())
    rest = [sentences.harvest(ground, ground.plan), *sentences.releases(ground, ground.plan)[:1]]
    supposed = [
        *ground.conditions,
        *ground.biology.supposed * bool(len(cells) > 1 or ground.target.adults),
    ]
    caption = f"""What gives a chance of {ground.target.chance:.0%} of {sentences.target(ground)}. Each row
        changes one thing from {ground.from_year}. Otherwise
        {sentences.all_of([*rest, sentences.level(ground), *supposed])}."""
    rows = list(zip(names, *cells, strict=True))
    study.rows("needed", rows, " | ".join(["Question", *headers]), markup.message(caption))
    if not ground.target.is_given:
        study.say(
            "That target is only a default. Give your own as `target_abundance` or `target_adults`."
        )
    if isinstance(rate := found.limits["level"]["exploitation"], float) and rate:
        ratio = found.spawning_potential
        at_limit = f" Its spawning potential ratio is about {ratio or 0:.0%}" * bool(ratio)
        at_limit += ", as a what-if" * bool(ratio and ground.biology.supposed) + "." * bool(ratio)
        study.say(
            f"That harvest meets the target of {ground.target.year}, but may not be safe after it.{at_limit}"
        )
    study.say(markup.message(ground.practice.doubt) or _of_releases(study, ground, found))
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
        return f"""Few released fish, or new wild ones, could grow large enough by {ground.target.year}. So
            those two levers matter only for a later `target_year`."""
    measured = ground.practice.measured_at
    survival = f"The releases suppose that {ground.stocking}."
    if not ground.stocking:
        survival = f"First-year survival was measured here, in releases of about {rounded(measured)} a year."
    whose = (
        "as you gave"
        if study.was_given("half_survival_release")
        else "a rough figure from the Kootenai"
    )
    return f"""{survival} With crowding, survival is half that of a small release at
        {found.half_survival:,.0f} fish a year ({whose}). No release then gives more survivors than
        {rounded(found.half_survival + measured)} uncrowded fish would."""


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
    line = "the target" if ground.target.fish else f"the count of {ground.first_year}"
    target = f" The target is {sentences.target(ground)}." * ground.target.is_given
    texts = [
        f"""Each setting is a what-if that applies from {ground.from_year}. It supposes that
            {sentences.all_of(supposed)}.{target}""",
        f"""The band is the 95% interval of {grid.draws.iloc[0]:,} draws, the faint line is the starting case,
            and the dashed line is {line}. As lately, {sentences.level(ground)}. {good_year(ground)}""",
    ]
    study.keep("explorer", grid)
    study.keep("explorer_text", pd.DataFrame({"text": [" ".join(text.split()) for text in texts]}))
