"""A river's status in words: how many, rising or falling, and whether young ones are coming."""

from sturgeon_core.assessment._status import RECENT_YEARS, Status
from sturgeon_core.studies.findings import Estimate
from sturgeon_core.studies.river_assessment.records import Records
from sturgeon_core.wording import rounded, rounded_limits

_RECRUITMENT = {
    "failed": "The tags show that wild recruitment has failed.",
    "continues": "Recruitment continues, but these data do not show whether it replaces the deaths.",
    "unknown": "These data do not measure recruitment.",
}


def direction(trend: Estimate) -> str:
    """Rising or falling only if the whole interval is."""
    return "rising" if trend.low > 0 else "falling" if trend.high < 0 else "unclear"


def from_model(stated: dict[str, Estimate], status: Status, is_stocked: bool) -> str:
    """Three sentences. Fish are called wild only where the tags give their origin."""
    return f"{of_count(stated, is_stocked)} {of_change(stated, status, is_stocked)}"


def of_count(stated: dict[str, Estimate], is_stocked: bool) -> str:
    """How many fish there are: in the whole stock, if the model knows of some beyond reach."""
    fish = stated["abundance"]
    counted = "the whole stock had" if "present_abundance" in stated else "the survey could reach"
    count = f"In {fish.year} {counted} {_count(fish)}"
    if not is_stocked:
        return f"{count}."
    wild = stated["wild_abundance"]
    if wild.low == 0:
        return f"{count}, of which hardly any were wild."
    return f"{count}{_wild_part(wild)}."


def of_change(stated: dict[str, Estimate], status: Status, is_stocked: bool) -> str:
    """The trend, and whether recruits have replaced the deaths."""
    last_year = stated["abundance"].year
    trend = stated["trend"]
    ratio = stated["recruitment_ratio"]
    subject = "the whole stock" if "present_abundance" in stated else "their number"
    change = f"From {trend.year} to {last_year} {subject} {_change(trend)}"
    lately = f"From {status.by_year.year.unique()[-1 - RECENT_YEARS :][0]} to {last_year}"
    if status.immigration is not None:
        if is_stocked and "wild_trend" in stated:
            change += f", and that of wild fish {_change(stated['wild_trend'])}"
        losses = _share(ratio, "the fish that died or left")
        return f"{change}. {lately}, recruits and immigrants together replaced {losses}."
    young = f"recruits to that size replaced {_share(ratio, 'the deaths')}"
    if "wild_abundance" not in stated:
        return f"""{change}. {lately}, {young}{_enough(ratio)}; any hatchery fish are counted among
            the recruits."""
    if not is_stocked:
        return f"{change}. {lately}, wild {young}{_enough(ratio)}."
    if "wild_trend" not in stated:
        return f"{change}. {lately}, hatchery {young}."
    wild_ratio = stated["wild_recruitment_ratio"]
    return f"""{change}, and that of wild fish {_change(stated["wild_trend"])}. {lately}, wild and
        hatchery {young}; wild recruits replaced
        {_share(wild_ratio, "the wild deaths")}{_enough(wild_ratio)}."""


def _count(fish: Estimate) -> str:
    limits = rounded_limits(fish.low, fish.high)
    noun, comma, proviso = fish.about.partition(", ")
    return f"about {rounded(fish.value)} {noun} (95% interval {limits}){comma}{proviso}"


def _wild_part(wild: Estimate) -> str:
    return (
        f", of which about {rounded(wild.value)} were wild ({rounded_limits(wild.low, wild.high)})"
    )


def _change(trend: Estimate) -> str:
    if (way := direction(trend)) == "unclear":
        return f"showed no clear trend ({trend.low:+z.1%} to {trend.high:+z.1%} a year)"
    least, most = sorted([abs(trend.low), abs(trend.high)])
    verb = "rose" if way == "rising" else "fell"
    return f"{verb} by {abs(trend.value):.1%} a year ({least:.1%} to {most:.1%})"


def _share(ratio: Estimate, deaths: str) -> str:
    return f"{ratio.value:.0%} of {deaths} ({ratio.low:.0%} to {ratio.high:.0%})"


def _enough(ratio: Estimate) -> str:
    return ", too few to keep up their number" * bool(ratio.high < 0.995)


def from_line(trend: Estimate) -> str:
    """A line through counts or catch rates, over the years that it names."""
    return f"{trend.about} {_change(trend)}."


def from_simpler(stated: dict[str, Estimate], recruitment: str) -> str:
    """The same three, each saying what these data cannot."""
    count, change = (
        "These data give no estimate of abundance.",
        "They do not show whether the stock is rising or falling.",
    )
    if fish := stated.get("abundance"):
        when, wild = f" for {fish.year}" * bool(fish.year), stated.get("wild_abundance")
        part = _wild_part(wild) if wild and wild.value < 0.99 * fish.value else ""
        by = "survey" if fish.source == "survey_series" else "mark-recapture"
        count = f"The {by} estimate{when} is {_count(fish)}{part}."
        change = "These data do not show whether the stock is rising or falling."
    if trend := stated.get("trend"):
        change = from_line(trend)
    if recruitment == "unknown" and not trend:
        return f"{count} {change.removesuffix('.')}, or whether recruits are replacing the deaths."
    return f"{count} {change} {_RECRUITMENT[recruitment]}"


def no_harvest(records: Records) -> str:
    """The start of a sentence on a missing catch history. Removals in the tags are allowed for."""
    if records.captures is not None and records.captures.is_killed.any():
        return "No harvest is on record beyond the fish removed in `tag_events`"
    return "No harvest is on record"
