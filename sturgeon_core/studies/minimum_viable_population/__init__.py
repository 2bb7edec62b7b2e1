"""The number of fish below which a population cannot keep itself going."""

import pandas as pd

from sturgeon_core.studies import headline
from sturgeon_core.studies.evidence import abundance, estimates, series
from sturgeon_core.studies.findings import Verdict
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.minimum_viable_population import persistence, regression
from sturgeon_core.wording import rough, rounded, rounded_limits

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
    measured = surveys.words("the abundance estimates")
    if found.mvp and (measured or reach) and not run.was_given("population_table"):
        run.warn("""The result `mvp` comes from the populations of the Columbia and Fraser basins. It is
            not an estimate for this river.""")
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
            can look healthy from about {rough(found.mvp)} fish. That estimate is fragile: one small
            change to the analysis gives anything from {rounded_limits(sizes.min(), sizes.max())}."""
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
    reach_km = f"a reach of {p.reach_km:g} km"
    needs = (
        f"{reach_km} needs about {rounded(reach.size)} fish of age 1 and older for"
        if reach.size
        else f"no number of fish gives {reach_km}"
    )
    return Verdict(
        "what_if",
        f"""{measured} {headline.if_clause(run, stated, _STAND_INS)}, then {needs} a 90% probability
        of persisting for {p.projection_years} years.
        {across * run.was_given("population_table")} {own}""",
    )


def _published(run: Ledger, found: regression.Recruitment, sizes: pd.Series | None) -> Verdict:
    assert sizes is not None
    assert found.mvp
    p, most = run.parameters, persistence.STARTS[-1]
    shortest = persistence.threshold(persistence.by_reach(p, [most])[most])
    return Verdict(
        "published",
        f"""Across {len(found.points)} populations, recruitment can look healthy from about
        **{rough(found.mvp)} fish**. That estimate of the minimum viable population is fragile: one
        small change to the analysis gives anything from {rounded_limits(sizes.min(), sizes.max())}. In a
        viability model with recruitment in {p.spawning_year_fraction:.0%} of years, a 90% probability of
        persistence needs a reach of {shortest} km (a calibrated figure). That is so even
        when the population starts with {most:,} fish. The authors, too, concluded that habitat matters
        more than any one number of fish.""",
    )


def analyse(run: Ledger) -> Verdict:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    known = estimates.from_tables(run.data, run.field, run.given)
    p = run.use(*known.findings, abundance.offer_best(known.abundance))
    surveys = series.survey_trend(run.data("survey_series"))
    found = regression.recruitment_line(run.data("population_table"), p)
    run.record(surveys, found, reach := persistence.own_reach(p))
    return conclude(run, known, surveys, found, regression.fragility(found), reach)
