"""How many fish a river has, whether they are rising or falling, and whether young ones are coming."""

from sturgeon_core._reuse import reused
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies import headline
from sturgeon_core.studies.findings import Estimate, Verdict
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.river_assessment import checks, model, records, sentences, simpler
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
)


def estimates(
    found: Records, fitted: Fitted, checked: Checked, fallback: Simpler
) -> dict[str, Estimate]:
    """The estimates that can be stated, by the name of their result."""
    if not (fitted.status and found.data) or checked.failed:
        return fallback.found
    status, stated = fitted.status, {}
    has_wild_fish = found.data.tags.first[:, 0].sum() >= _LEAST_WILD
    for key, quantity in QUANTITIES.items():
        name, is_wild = key.removeprefix("wild_"), key.startswith("wild_")
        if is_wild and not (found.wild_is_known and (has_wild_fish or name == "abundance")):
            continue
        value, low, high = map(float, status.summary.loc[name, "wild" if is_wild else "all"])
        low *= has_wild_fish or not is_wild
        about = f"{'wild ' * is_wild}fish of at least {status.least_cm:g} cm"
        about = "the sizes tagged" if name == "natural_mortality" else about
        when = {"abundance": int(found.data.years[-1]), "trend": status.trend_from}.get(name)
        stated[key] = Estimate(quantity, value, low, high, about, "river_assessment", (), when)
    return stated


def conclude(
    run: Ledger, found: Records, fitted: Fitted, checked: Checked, fallback: Simpler
) -> Verdict:
    """The results, and the status in three sentences. A fit that fails any check gives neither."""
    stated = estimates(found, fitted, checked, fallback)
    _record(run, stated, found, fitted, fallback)
    if reasons := [each.doubt for each in checked.failed] or list(filter(None, [fitted.failure])):
        remedies = dict.fromkeys(each.remedy for each in checked.failed[:1])
        return headline.withheld(
            reasons[:2], " ".join(remedies) or "More seasons of tags may settle it."
        )
    if fitted.status and found.data:
        is_stocked = found.wild_is_known and found.data.tags.first.shape[1] > 1
        answer = sentences.from_model(stated, fitted.status, is_stocked)
        if fallback.beyond:
            answer += f" {sentences.from_line(fallback.beyond)}"
        held = run.parameters.natural_mortality
        conditions = [f"natural mortality is {held or 0:.3g}, as you gave"] * bool(held)
        if conditions := conditions + checked.conditions:
            return Verdict(
                "what_if", f"If {in_words(conditions)}, then {answer[0].lower()}{answer[1:]}"
            )
        return Verdict("assessed", answer)
    if not stated.keys() & {"abundance", "trend"}:
        remedy = (
            "Three or more seasons of tags with lengths, and enough recaptures, would settle it."
        )
        return headline.withheld(fallback.doubts or [found.why_not], remedy)
    return Verdict("assessed", sentences.from_simpler(stated, fallback.recruitment))


def _record(
    run: Ledger, stated: dict[str, Estimate], found: Records, fitted: Fitted, fallback: Simpler
) -> None:
    of_future, run.results = run.results, {}  # the status comes first
    for name, each in stated.items():
        run.result(**{name: each.value, f"{name}_low": each.low, f"{name}_high": each.high})
    run.estimates += [
        each for each in stated.values() if each.is_count or "mortality" in each.quantity
    ]
    if "trend" in stated:
        run.result(
            trend_direction=sentences.direction(stated["trend"]), trend_from=stated["trend"].year
        )
    if (fish := stated.get("abundance")) and fish.year:
        run.result(abundance_year=fish.year)
    if fitted.fit and fitted.status and stated:
        run.result(
            reference_length_cm=fitted.status.least_cm,
            recruitment_sd=fitted.fit.spreads["recruits"],
        )
        if fitted.fit.data.releases is not None:
            run.result(release_survival=fitted.fit.river.value("release_survival"))
    if methods := [METHOD] * (not found.why_not) or fallback.methods:
        run.result(method=in_words(methods))
    if found.why_not and stated:
        run.warn(f"{found.why_not} The assessment therefore uses {fallback.described}.")
    if "natural_mortality" in stated and not (
        found.harvest_is_known if fitted.fit else fallback.harvest_is_known
    ):
        run.caution("""No harvest is on record, so `natural_mortality` includes any fishing mortality. Give a
            `catch_history`, or `observed_exploitation` (0 if there was no fishery).""")
    run.results |= of_future
    ends = [f"{name}{end}" for name in QUANTITIES for end in ("", "_low", "_high")]
    why = "These inputs do not give every result." if stated else "The results are withheld."
    run.fill(why, *ends, *_OTHER_RESULTS, *forecast.RESULTS, "options_answer", *reverse.RESULTS)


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
    future = outlook.draw(run, found, fitted, checked, fallback)
    planned = forecast.project(future)
    compared = comparing.compare(future, run.data("options"))
    run.record(future, planned, compared, reverse.solve(future, planned, p.half_survival_release))
    return conclude(run, found, fitted, checked, fallback)
