"""How many fish a river has, whether they are rising or falling, and whether young ones are coming."""

from sturgeon_core.estimate.river_status import RECENT_YEARS, Status
from sturgeon_core.studies import headline
from sturgeon_core.studies.findings import Estimate, Verdict
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.river_assessment import model, records, simpler
from sturgeon_core.studies.river_assessment.model import Checked, Fitted
from sturgeon_core.studies.river_assessment.records import Records
from sturgeon_core.studies.river_assessment.simpler import Simpler
from sturgeon_core.wording import in_words, rounded, rounded_limits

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
_OTHER_RESULTS = (
    "trend_direction",
    "trend_from",
    "abundance_year",
    "reference_length_cm",
    "recruitment_sd",
    "release_survival",
    "method",
)
_RECRUITMENT = {
    "failed": "The tags show that wild recruitment has failed.",
    "continues": "New fish still enter the stock, but these data do not say if they replace the deaths.",
    "unknown": "These data do not show whether young fish are coming.",
}


def estimates(
    found: Records, fitted: Fitted, checked: Checked, fallback: Simpler
) -> dict[str, Estimate]:
    """The estimates that can be stated, by the name of their result."""
    if not (status := fitted.status) or checked.failed:
        return fallback.found
    stated, year = {}, int(status.by_year.year.max())
    for (name, origin), row in status.summary.iterrows():
        key, fish = (
            f"wild_{name}" if origin == "wild" else name,
            "wild fish" if origin == "wild" else "fish",
        )
        if origin == "all" or found.wild_is_known:
            about = (
                f"{fish} of at least {status.least_cm:g} cm"
                if key != "natural_mortality"
                else "all sizes"
            )
            when = {"abundance": year, "trend": status.trend_from}.get(name)
            stated[key] = Estimate(
                QUANTITIES[key],
                row.estimate,
                row.low,
                row.high,
                about,
                "river_assessment",
                (),
                when,
            )
    return {name: stated[name] for name in QUANTITIES if name in stated}


def direction(trend: Estimate) -> str:
    """Rising or falling only if the whole interval is."""
    return "rising" if trend.low > 0 else "falling" if trend.high < 0 else "unclear"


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
        answer = _status(stated, fitted.status, is_stocked, found.wild_is_known)
        if held := run.parameters.natural_mortality:
            return Verdict(
                "what_if",
                f"If natural mortality is {held:.3g}, as you gave, then {answer[0].lower()}{answer[1:]}",
            )
        return Verdict("assessed", answer)
    if not stated.keys() & {"abundance", "trend"}:
        remedy = "Three or more seasons of tags with lengths, and more recaptures, would settle it."
        return headline.withheld(fallback.doubts or [found.why_not], remedy)
    return Verdict("assessed", _simpler_status(stated, fallback))


def _record(
    run: Ledger, stated: dict[str, Estimate], found: Records, fitted: Fitted, fallback: Simpler
) -> None:
    for name, each in stated.items():
        run.result(**{name: each.value, f"{name}_low": each.low, f"{name}_high": each.high})
    run.estimates += [
        each for each in stated.values() if each.is_count or "mortality" in each.quantity
    ]
    if "trend" in stated:
        run.result(trend_direction=direction(stated["trend"]), trend_from=stated["trend"].year)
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
        run.warn(f"{found.why_not} So this uses {in_words(methods)}.")
    if "natural_mortality" in stated and not (
        found.harvest_is_known if fitted.fit else fallback.harvest_is_known
    ):
        run.caution("""No harvest is known, so `natural_mortality` includes any fishing. Give a
            `catch_history`, or `observed_exploitation` (0 if there was no fishery).""")
    ends = [f"{name}{end}" for name in QUANTITIES for end in ("", "_low", "_high")]
    why = "These tables do not give every result." if stated else "The results are withheld."
    run.fill(why, *ends, *_OTHER_RESULTS)


def _status(stated: dict[str, Estimate], status: Status, is_stocked: bool, is_wild: bool) -> str:
    fish, trend, ratio = stated["abundance"], stated["trend"], stated["recruitment_ratio"]
    count = f"In {fish.year} the survey could reach about {_count(fish)} {fish.about}"
    change = f"Since {trend.year} their number {_change(trend)}"
    years = min(RECENT_YEARS, status.entries.year.nunique())
    who = "wild fish" if is_wild and not is_stocked else "fish"
    young = f"In the last {years} years, {who} growing to that size replaced {_share(ratio)} of the deaths"
    if not is_stocked:
        return f"{count}. {change}. {young}{_enough(ratio)}{'' if is_wild else '; their origin is not known'}."
    wild, own = stated["wild_abundance"], stated["wild_recruitment_ratio"]
    if wild.high < 1 or wild.value < fish.value / 1000:
        return f"{count}, of which hardly any were wild. {change}. {young}, all from the hatchery."
    return f"""{count}, of which {_count(wild)} were wild. {change}, and that of wild fish
        {_change(stated["wild_trend"])}. With the hatchery's, {young[0].lower()}{young[1:]}; wild fish
        replaced {_share(own)} of their own{_enough(own)}."""


def _count(fish: Estimate) -> str:
    return f"{rounded(fish.value)} (95% interval {rounded_limits(fish.low, fish.high)})"


def _change(
    trend: Estimate, verbs: tuple[str, ...] = ("has risen", "has fallen", "has shown")
) -> str:
    if (way := direction(trend)) == "unclear":
        return f"{verbs[2]} no clear trend ({trend.low:+z.1%} to {trend.high:+z.1%} a year)"
    least, most = sorted([abs(trend.low), abs(trend.high)])
    return f"{verbs[way == 'falling']} by {abs(trend.value):.1%} a year ({least:.1%} to {most:.1%})"


def _share(ratio: Estimate) -> str:
    return f"{ratio.value:.0%} ({ratio.low:.0%} to {ratio.high:.0%})"


def _enough(ratio: Estimate) -> str:
    return ", too few to keep up their number" * bool(ratio.high < 1)


def _simpler_status(stated: dict[str, Estimate], fallback: Simpler) -> str:
    count, change = (
        "These data do not count the fish.",
        "They do not show whether the fish are rising or falling.",
    )
    if fish := stated.get("abundance"):
        when, wild = f" in {fish.year}" * bool(fish.year), stated.get("wild_abundance")
        part = f"; {_count(wild)} were wild" if wild and wild.value < 0.99 * fish.value else ""
        by = "The latest survey" if fish.source == "survey_series" else "The tags"
        count = f"{by}{when} counted about {_count(fish)} {fish.about}{part}."
        change = "These data do not show whether they are rising or falling."
    if trend := stated.get("trend"):
        change = f"{trend.about} {_change(trend, ('rose', 'fell', 'showed'))}."
    return f"{count} {change} {_RECRUITMENT[fallback.recruitment]}"


def analyse(run: Ledger) -> Verdict:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    p, events = run.parameters, run.data("tag_events")
    found = records.gather(run.data, p, run.field, run.given)
    fitted = model.fit(found, p)
    checked = model.check(found, fitted, model.leaning(found, fitted), events, run.field)
    fallback = simpler.estimate(found, run.data, run.field, run.given)
    run.record(found, fallback)
    return conclude(run, found, fitted, checked, fallback)
