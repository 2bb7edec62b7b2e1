"""The number of fish below which a population cannot keep itself going."""

import pandas as pd

from sturgeon_core.studies import headline
from sturgeon_core.studies.evidence import abundance, estimates, series
from sturgeon_core.studies.findings import Verdict
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.minimum_viable_population import persistence, regression
from sturgeon_core.wording import rough, span

_STAND_INS = {
    "adult_age": "the adult age",
    "natural_mortality": "mortality",
    "eggs_per_spawner": "fecundity",
    "egg_survival": "egg survival",
    "yearlings_per_km": "habitat",
}


def conclude(
    run: Ledger,
    known: estimates.Evidence,
    surveys: series.Direct,
    found: regression.Recruitment,
    sizes: pd.Series | None,
    reach: persistence.OwnReach | None,
) -> Verdict:
    """The headline. Only the surveys' trend is measured; both viable sizes are what-ifs."""
    p, fish = run.parameters, known.abundance.best()
    if p.percent_small is not None and not p.abundance_estimate:
        run.warn("""`percent_small` places your river on the figure only with an
            `abundance_estimate`, a `survey_series` or `tag_events`.""")
    if run.is_source:
        return _published(run, found, sizes)
    measured = surveys.words("the surveyed fish")
    if measured and not (reach or run.was_given("population_table")):
        return Verdict("assessed", measured)
    across = "The populations give no minimum viable size; the notes say why."
    if found.mvp and sizes is not None:
        whose = (
            "in your table"
            if run.was_given("population_table")
            else "of the Columbia and Fraser basins"
        )
        across = f"""If the {len(found.points)} populations {whose} are a guide, then recruitment
            can look healthy from about {rough(found.mvp)} fish, though single small changes give
            {rough(sizes.min())} to {rough(sizes.max())}."""
    elif not (measured or reach):
        return headline.withheld(
            [across], "More populations, over a wider range of sizes, would settle it."
        )
    own = f"This river has {abundance.described(fish)}." if fish else ""
    if reach is None:
        return Verdict("what_if", f"{measured} {across} {own}")
    if not run.was_given("yearlings_per_km"):
        run.caution("""Borrowed values drive the viability model: `yearlings_per_km` was calibrated
            to the paper, not measured in any river. Give your own.""")
    stated = ["fish live as in the viability model's stand-in life history"]
    mark = headline.marked(run, "spawning_year_fraction")
    stated.append(f"recruitment succeeds in {p.spawning_year_fraction:.0%} of years{mark}")
    needs = (
        f"about {rough(reach.size)} fish of age 1 and older give"
        if reach.size
        else "no number of fish gives"
    )
    return Verdict(
        "what_if",
        f"""{measured} {headline.if_clause(run, stated, _STAND_INS)}, then
        {needs} a reach of {p.reach_km:g} km a 90% chance of lasting {p.projection_years} years.
        {across * run.was_given("population_table")} {own}""",
    )


def _published(run: Ledger, found: regression.Recruitment, sizes: pd.Series | None) -> Verdict:
    assert sizes is not None
    p, most = run.parameters, persistence.STARTS[-1]
    shortest = persistence.threshold(persistence.by_reach(p, [most])[most])
    return Verdict(
        "published",
        f"""Across {len(found.points)} populations, recruitment can look
        healthy from about {found.mvp:,.0f} fish. That number is fragile: single small changes give
        anything from {span(sizes.min(), sizes.max(), ",.0f")}. In the viability model, with
        recruitment in {p.spawning_year_fraction:.0%} of years, the shortest reach with a 90% chance
        of lasting is {shortest} km (a calibrated figure), even from a start of {most:,} fish. The
        authors too concluded that habitat matters more than any one number of fish.""",
    )


def analyse(run: Ledger) -> Verdict:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    known = estimates.from_tables(run.data, run.field, run.given)
    p = run.use(*known.findings, abundance.offer_best(known.abundance))
    surveys = series.survey_trend(run.data("survey_series"))
    found = regression.recruitment_line(run.data("population_table"), p)
    run.record(surveys, found, reach := persistence.own_reach(p))
    return conclude(run, known, surveys, found, regression.fragility(found), reach)
