"""How many fish a river has, whether they are rising or falling, and whether young ones are coming."""

from sturgeon_core._reuse import reused
from sturgeon_core.assessment._parts.recruitment import RECRUITS
from sturgeon_core.assessment._state import WILD
from sturgeon_core.assessment._status import RECENT_YEARS
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies import headline
from sturgeon_core.studies.findings import Estimate, Verdict
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.river_assessment import (
    _availability,
    _parts,
    _tables,
    checks,
    model,
    records,
    sentences,
    simpler,
)
from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.management import comparing, forecast, outlook, reverse
from sturgeon_core.studies.river_assessment.model import Fitted
from sturgeon_core.studies.river_assessment.other_records import Tables
from sturgeon_core.studies.river_assessment.records import Records
from sturgeon_core.studies.river_assessment.simpler import Simpler
from sturgeon_core.wording import in_words

METHOD = "the length-structured model"
QUANTITIES = {
    "abundance": "Abundance",
    "wild_abundance": "Wild abundance",
    "trend": "Trend",
    "wild_trend": "Wild trend",
    "recruitment_ratio": "Recruitment ratio",
    "wild_recruitment_ratio": "Wild recruitment ratio",
    "natural_mortality": "Natural mortality",
}
_LEAST_WILD = 20  # fish seen, for a trend of their own
_OTHER_RESULTS = (
    "trend_direction",
    "trend_from",
    "abundance_year",
    "reference_length_cm",
    "recruitment_sd",
    "release_survival",
    "method",
    "availability",
    "parts",
)


def estimates(
    found: Records, fitted: Fitted, checked: Checked, fallback: Simpler
) -> dict[str, Estimate]:
    """The estimates that can be stated, by the name of their result."""
    if not (fitted.status and found.data) or checked.failed:
        return fallback.found
    status = fitted.status
    has_wild_fish = found.data.tags.first[:, WILD].sum() >= _LEAST_WILD
    years = {"abundance": int(found.data.years[-1]), "trend": status.trend_from}
    stated = {}
    for key, quantity in QUANTITIES.items():
        name = key.removeprefix("wild_")
        is_wild = key.startswith("wild_")
        if checked.against(name):
            continue
        if is_wild and not (found.wild_is_known and (has_wild_fish or name == "abundance")):
            continue
        value, low, high = map(float, status.summary.loc[name, "wild" if is_wild else "all"])
        if is_wild and not has_wild_fish:
            low = 0.0  # so few fish cannot show that any are left
        about = f"{'wild fish' if is_wild else 'fish'} of at least {status.least_cm:g} cm"
        if name == "natural_mortality":
            about = "the sizes tagged"
        stated[key] = Estimate(
            quantity, value, low, high, about, "river_assessment", year=years.get(name)
        )
    assert fitted.fit
    return _parts.estimates(fitted.fit.current, stated) | _availability.estimates(fitted)


def conclude(
    run: Ledger, found: Records, fitted: Fitted, checked: Checked, fallback: Simpler
) -> Verdict:
    """The results, and the status in a few sentences. A failed check withholds what it affects."""
    stated = estimates(found, fitted, checked, fallback)
    _record(run, stated, found, fitted, checked, fallback)
    gap = found.gap.words
    more_seasons = "More seasons of tags may settle it."
    if checked.failed:
        reasons = [check.doubt for check in checked.failed[:2]]
        if found.gap.distorts_sizes:  # which sets the other checks off
            reasons = [gap]
        return _withheld(gap, reasons, checked.failed[0].remedy or more_seasons)
    if fitted.failure:
        return _withheld(gap, [fitted.failure], more_seasons)
    if fitted.status:
        answer = _answer(stated, found, fitted, checked)
        if fallback.beyond:
            answer += f" {sentences.from_line(fallback.beyond)}"
        if gap:
            answer += f" {gap}"
        conditions = list(checked.conditions)
        if run.parameters.natural_mortality:
            given = run.parameters.natural_mortality
            conditions.insert(0, f"natural mortality is {given:.3g}, as you gave")
        if conditions:
            return Verdict(
                "what_if", f"If {in_words(conditions)}, then {answer[0].lower()}{answer[1:]}"
            )
        return Verdict("assessed", answer)
    if not stated.keys() & {"abundance", "trend"}:
        remedy = (
            "Three or more seasons of tags with lengths, and enough recaptures, would settle it."
        )
        return _withheld(gap, fallback.doubts or [found.why_not], remedy)
    answer = sentences.from_simpler(stated, fallback.recruitment)
    return Verdict("assessed", f"{answer} {gap}" if gap else answer)


def _withheld(gap: str, reasons: list[str], remedy: str) -> Verdict:
    """Missing lengths may be what sets a check off, so their `gap` leads the reasons."""
    if gap not in " ".join(reasons):
        reasons = [gap, *reasons]
    return headline.withheld(reasons, remedy)


def _answer(stated: dict[str, Estimate], found: Records, fitted: Fitted, checked: Checked) -> str:
    """The count, what it includes and depends on, and the trend or why there is none."""
    assert fitted.fit
    assert fitted.status
    fit = fitted.fit.current
    is_stocked = found.wild_is_known and fit.data.origins > 1
    parts = [sentences.of_count(stated, is_stocked)]
    if fit.model.transients:
        parts.append("That leaves out fish that only pass through.")
    if "present_abundance" in stated:
        parts.append(_availability.whole_stock(stated, fit.model.availability.name))
        parts.append(_availability.tag_loss(fit.data.tag_loss, checked))
    if die_offs := _parts.of_die_offs(fit):
        parts.append(die_offs)
    if "trend" in stated:
        parts.append(sentences.of_change(stated, fitted.status, is_stocked))
        if any(each.after > fit.data.years[-1] - RECENT_YEARS for each in fit.model.die_offs):
            parts.append("Those losses include the die-off.")
    else:
        parts.append(f"No trend is stated. {checked.against('trend')[0].doubt}")
    return " ".join(parts)


def _record(
    run: Ledger,
    stated: dict[str, Estimate],
    found: Records,
    fitted: Fitted,
    checked: Checked,
    fallback: Simpler,
) -> None:
    of_future = run.results
    run.results = {}  # the status comes first
    for name, estimate in stated.items():
        limits = {f"{name}_low": estimate.low, f"{name}_high": estimate.high}
        run.result(**{name: estimate.value}, **limits)
        if estimate.is_count or "mortality" in estimate.quantity:
            run.estimates.append(estimate)
    if "trend" in stated:
        run.result(
            trend_direction=sentences.direction(stated["trend"]), trend_from=stated["trend"].year
        )
    if "die_off" in stated:
        run.result(die_off_year=stated["die_off"].year)
    if "abundance" in stated and stated["abundance"].year:
        run.result(abundance_year=stated["abundance"].year)
    if fitted.fit and stated:
        _record_fit(run, fitted, checked)
    methods = fallback.methods if found.why_not else [METHOD]
    if methods:
        run.result(method=in_words(methods))
    if found.why_not and stated:
        run.warn(f"{found.why_not} The assessment therefore uses {fallback.described}.")
    harvest_is_known = found.harvest_is_known if fitted.fit else fallback.harvest_is_known
    if "natural_mortality" in stated and not harvest_is_known:
        run.caution(f"""{sentences.no_harvest(found)}, so `natural_mortality` includes any fishing
            mortality. Give a `catch_history`, or `observed_exploitation` (0 if there was no fishery).""")
    run.results |= of_future
    ends = [f"{name}{end}" for name in QUANTITIES for end in ("", "_low", "_high")]
    why = "These inputs do not give every result." if stated else "The results are withheld."
    run.fill(why, *ends, *_OTHER_RESULTS, *forecast.RESULTS, "options_answer", *reverse.RESULTS)


def _record_fit(run: Ledger, fitted: Fitted, checked: Checked) -> None:
    assert fitted.fit
    assert fitted.status
    fit = fitted.fit.current
    run.result(reference_length_cm=fitted.status.least_cm, availability=fit.model.availability.name)
    run.result(parts=", ".join(fit.parts))
    if not checked.against("recruitment_ratio"):
        run.result(recruitment_sd=fit.process_sd[RECRUITS])
    if fit.data.releases is not None:
        run.result(release_survival=fit.population.values.release_survival)
    if checked.without_tag_loss is not None:
        run.result(abundance_without_tag_loss=checked.without_tag_loss)


@reused
def _assess(
    table: Tables, p: Parameters, field: Parameters, given: frozenset[str]
) -> tuple[Records, Fitted, Checked, Simpler]:
    found = records.gather(table, p, field, given)
    fitted = model.fit(found, p)
    checked = checks.check(found, fitted, model.leaning(found, fitted), table("tag_events"), field)
    return found, fitted, checked, simpler.estimate(found, table, p, field, given)


def analyse(run: Ledger) -> Verdict:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    p = run.parameters
    found, fitted, checked, fallback = _assess(run.data, p, run.field, run.given)
    run.record(found, fitted, fallback, checked)
    if fitted.fit:
        run.fit = fitted.fit.current
    run.yearly_tables = _tables.of_status(found, fitted, checked)
    future = outlook.draw(run, found, fitted, checked, fallback)
    planned = forecast.project(future)
    compared = comparing.compare(future, run.data("options"))
    run.record(future, planned, compared, reverse.solve(future, planned, p.half_survival_release))
    return conclude(run, found, fitted, checked, fallback)
