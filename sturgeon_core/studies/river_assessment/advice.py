"""What remains uncertain about an assessed river, and which data would help most."""

from dataclasses import dataclass, field

import numpy as np

from sturgeon_core.assessment._draws import age_at_gear
from sturgeon_core.assessment._sensitivity import MORE_LOSS
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.findings import Finding
from sturgeon_core.studies.river_assessment import _availability, sentences
from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.model import SUPPOSED_LOSS, Fitted, Leaning
from sturgeon_core.studies.river_assessment.records import Records
from sturgeon_core.studies.river_assessment.simpler import Simpler
from sturgeon_core.wording import rounded

_UNREACHED = """Fish that the survey seldom reaches are mostly missing from the estimate, and the checks
    often fail to detect this."""


@dataclass(frozen=True)
class Advice(Finding):
    """Sentences for the summary page. The data that would help most come first."""

    uncertain: list[str] = field(default_factory=list)
    wanted: list[str] = field(default_factory=list)


def advise(
    records: Records,
    fitted: Fitted,
    leans: Leaning,
    checked: Checked,
    simpler: Simpler,
    p: Parameters,
) -> Advice:
    """From the fit's own errors and refits, and from the tables that are missing."""
    if records.why_not:
        uncertain, wanted = _without_a_model(records, simpler)
    elif checked.failed or fitted.failure:
        uncertain = [each.doubt for each in checked.failed] or [fitted.failure]
        wanted = [each.remedy for each in checked.failed] or ["More seasons of tags, with lengths."]
    else:
        failed = checked.against("trend")
        uncertain, wanted = _with_a_model(records, fitted, leans, p, has_trend=not failed)
        uncertain = [check.doubt for check in failed] + uncertain
        wanted = [check.remedy for check in failed] + wanted
    return Advice(
        *(
            [" ".join(text.split()) for text in dict.fromkeys(texts)]
            for texts in (uncertain, wanted)
        )
    )


def _without_a_model(records: Records, simpler: Simpler) -> tuple[list[str], list[str]]:
    uncertain = [
        f"{records.why_not} Size structure and the number of recruits are therefore not estimated.",
        *simpler.doubts,
    ]
    source = {name: each.source for name, each in simpler.found.items()}
    uncertain += [_UNREACHED] * (source.get("abundance") == "tag_events")
    if source.get("trend") == "catch_rates":
        uncertain.append(
            "Catch rates track abundance only if catchability is constant, with no change of gear or crews."
        )
    wanted = """At least three seasons of tagging, with a length for every fish and at least 20
        recaptures. About 100 recaptures give abundance to within 20%."""
    return uncertain, [wanted]


def _with_a_model(
    records: Records, fitted: Fitted, leans: Leaning, p: Parameters, has_trend: bool
) -> tuple[list[str], list[str]]:
    assert fitted.fit
    assert fitted.status
    fit = fitted.fit.current
    data = fit.data
    status = fitted.status
    uncertain = [_UNREACHED] if status.present is None else _availability.doubts(fit, leans)
    wanted = []
    fish, trend = (status.summary.loc[name, "all"] for name in ("abundance", "trend"))
    if data.effort is None:
        uncertain.append("""A die-off in the last few years could be mistaken for low sampling effort,
            which would make the estimate too high.""")
        wanted_last = [
            "Each year's effort, in `survey_effort`, which would reveal a recent die-off."
        ]
    else:
        uncertain.append("""A small die-off in the last year or two could be mistaken for poor fishing,
            which would make the estimate too high.""")
        wanted_last = []
    if not records.wild_is_known:
        uncertain.append("Any hatchery fish cannot be told from wild recruits.")
        wanted.append("An `origin` for every fish, if the river has ever been stocked.")
    if not records.harvest_is_known:
        uncertain.append(
            f"{sentences.no_harvest(records)}, so natural mortality includes any fishing."
        )
        wanted.append("The yearly catch, or `observed_exploitation` (0 with no fishery).")
    recaptures = data.tags.recaptured.sum()
    margin = np.log(fish.high / fish.low) / 2
    if margin > 0.2:
        wanted.append(f"""More recaptures. There are {recaptures:,.0f}; about
            {rounded(recaptures * (margin / 0.2) ** 2)} would give abundance to within 20%.""")
    if MORE_LOSS in leans.moves.index and not data.tag_loss and p.tag_loss is None:
        lost = leans.moves.loc[MORE_LOSS]
        uncertain.append(f"""No tag loss is assumed. A loss of {SUPPOSED_LOSS:.0%} a year would put natural
            mortality at {lost.natural_mortality:.3f} and abundance at {rounded(lost.abundance)}.""")
        wanted.append("A second tag on some fish, to measure tag loss.")
    if not has_trend:
        return uncertain, wanted + wanted_last
    age = age_at_gear(fit)
    if age > 2:
        uncertain.append(f"""Fish recruit to the gear at about age {age}, so the year classes since
            {data.years[-1] - age + 1} have hardly been sampled. A recent recruitment failure would not
            show yet.""")
        wanted.append("A juvenile survey, which would reveal a recruitment failure years sooner.")
    if (span := data.years[-1] - status.trend_from) < 10:
        uncertain.append(f"The trend covers only {span} years.")
        wanted.insert(
            0 if trend.low < 0 < trend.high else len(wanted), "More seasons of the same survey."
        )
    return uncertain, wanted + wanted_last
