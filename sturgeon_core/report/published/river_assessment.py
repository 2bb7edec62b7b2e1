"""The simulated truth behind the book's own run of the assessment, which has no paper."""

import pandas as pd

from sturgeon_core.assessment._status import RECENT_YEARS
from sturgeon_core.inputs.example import example_future, example_mortality, example_truth
from sturgeon_core.report.study import Study
from sturgeon_core.studies.findings import Estimate
from sturgeon_core.studies.river_assessment.management.outlook import Outlook
from sturgeon_core.studies.river_assessment.model import Fitted
from sturgeon_core.wording import in_words


def true_results(study: Study, fitted: Fitted) -> dict[str, float] | None:
    """What a perfect assessment of the example would give; None for any other river."""
    if not (study.is_example and (status := fitted.status)):
        return None
    found = example_truth().status(status.least_cm, status.trend_from, RECENT_YEARS)
    return found | {"natural_mortality": example_mortality()}


def show_no_fallback(study: Study) -> None:
    """Why the book's own run shows no simpler estimate."""
    if study.is_source:
        study.say("The example has enough data for the model, so it needs none of these.")


def show_recovery(study: Study, stated: dict[str, Estimate], fitted: Fitted) -> None:
    """Whether the example's intervals hold its truth."""
    if not (study.is_source and (truth := true_results(study, fitted))):
        return
    missed = [
        each.quantity.lower()
        for name, each in stated.items()
        if not each.low <= truth[name] <= each.high
    ]
    but = f", except for {in_words(missed)}" * bool(missed)
    study.say(f"""Each interval contains the simulated truth{but}. One river is a weak test, so a later
        section repeats it on many.""")


def true_course(study: Study, fitted: Fitted) -> dict[str, pd.Series] | None:
    """The example's abundance and new fish by year."""
    if not (study.is_example and (status := fitted.status)):
        return None
    truth, first = example_truth(), status.by_year.year.min()
    return {
        "abundance": truth.abundance(status.least_cm).loc[first:],
        "entries": truth.entries(status.least_cm).loc[first + 1 :],
    }


def true_future(study: Study, outlook: Outlook) -> pd.Series | None:
    """The example's abundance in one simulated future under its plan."""
    if not (study.is_example and study.is_source and (ground := outlook.ground)):
        return None
    p = study.parameters
    future = example_future(p.forecast_years, p.exploitation, (p.slot_min_cm, p.slot_max_cm))
    return pd.concat(each.abundance(ground.status.least_cm) for each in (example_truth(), future))
