"""The number of fish below which a population cannot keep itself going."""

import numpy as np
import pandas as pd

from sturgeon_core.studies.evidence import series
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.minimum_viable_population import persistence, regression
from sturgeon_core.wording import span, trend


def conclude(
    run: Ledger,
    surveys: series.Direct,
    found: regression.Recruitment,
    sizes: pd.Series | None,
    reach: persistence.OwnReach | None,
) -> str:
    """The headline, and the notes on what it borrows."""
    p, mvp, is_tuned = run.parameters, found.mvp, not run.was_given("yearlings_per_km")
    if p.percent_small is not None and not p.abundance_estimate:
        run.warn("""`percent_small` places your river on the figure only with an
            `abundance_estimate` or a `survey_series`.""")
    if reach and is_tuned:
        run.warn("""Borrowed values drive the viability model: `yearlings_per_km` was calibrated to
            the paper, not measured in any river. Give your own.""")
    text = "These populations give no minimum viable size; the notes say why."
    if mvp and sizes is not None:
        is_own, is_firm = (
            run.is_source_river or run.was_given("population_table"),
            sizes.max() < 2 * sizes.min(),
        )
        firmness = (
            "Small changes keep it"
            if is_firm
            else "That number is fragile: single small changes give anything"
        )
        text = f"""Across {len(found.points)}
            populations{" of the Columbia and Fraser basins" * (not is_own)}, recruitment can look
            healthy from about {mvp:,.0f} fish. {firmness} from {span(sizes.min(), sizes.max(), ",.0f")}."""
        if fish := p.abundance_estimate:
            text += (
                f" Your {fish:,.0f} fish are {'above' if fish > mvp else 'below'} that estimate."
            )
    if (fit := surveys.trend) and run.was_given("survey_series"):
        words = (
            f"a population {trend(np.exp(fit.rate))}" if fit.p_value < 0.05 else "no clear trend"
        )
        text += f" Your surveys show {words}."
    if reach:
        needs = (
            f"your reach needs about {reach.size:,.0f} fish"
            if reach.size
            else "no starting size makes your reach viable"
        )
        return f"{text} In the viability model, {needs}."
    most = persistence.STARTS[-1]
    return f"""{text} In the viability model, with recruitment in {p.spawning_year_fraction:.0%} of
        years, the shortest reach with a 90% chance of lasting is
        {persistence.threshold(persistence.by_reach(p, [most])[most])}
        km{" (a calibrated figure)" * is_tuned}, even from a start of {most:,} fish."""


def analyse(run: Ledger) -> str:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    p = run.use(surveys := series.survey_trend(run.data("survey_series")))
    found = regression.recruitment_line(run.data("population_table"), p)
    run.record(found, reach := persistence.own_reach(p))
    return conclude(run, surveys, found, regression.fragility(found), reach)
