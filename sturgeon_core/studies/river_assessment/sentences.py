"""A river's status in words: how many, rising or falling, and whether young ones are coming."""

from sturgeon_core.estimate.river_status import RECENT_YEARS, Status
from sturgeon_core.studies.findings import Estimate
from sturgeon_core.wording import rounded, rounded_limits

_RECRUITMENT = {
    "failed": "The tags show that wild recruitment has failed.",
    "continues": "New fish still enter the stock, but these data do not say if they replace the deaths.",
    "unknown": "These data do not show whether young fish are coming.",
}


def direction(trend: Estimate) -> str:
    """Rising or falling only if the whole interval is."""
    return "rising" if trend.low > 0 else "falling" if trend.high < 0 else "unclear"


def from_model(stated: dict[str, Estimate], status: Status, is_stocked: bool) -> str:
    """Three sentences. Fish are called wild only where the tags give their origin."""
    is_wild = "wild_abundance" in stated
    fish, trend, ratio = stated["abundance"], stated["trend"], stated["recruitment_ratio"]
    count = f"In {fish.year} the survey could reach about {_count(fish)} {fish.about}"
    change = f"From {trend.year} to {fish.year} their number {_change(trend)}"
    lately = f"From {status.by_year.year.unique()[-1 - RECENT_YEARS :][0]} to {fish.year}"
    young = f"fish growing to that size replaced {_share(ratio)} of the deaths"
    if not is_stocked:
        origin = "" if is_wild else "; any hatchery fish are among them"
        return f"{count}. {change}. {lately}, {'wild ' * is_wild}{young}{_enough(ratio)}{origin}."
    if "wild_trend" not in stated:
        return f"{count}, of which hardly any were wild. {change}. {lately}, hatchery {young}."
    wild, own = stated["wild_abundance"], stated["wild_recruitment_ratio"]
    return f"""{count}, of which {_count(wild)} were wild. {change}, and that of wild fish
        {_change(stated["wild_trend"])}. {lately}, wild and hatchery {young}; wild fish replaced
        {_share(own)} of their own{_enough(own)}."""


def _count(fish: Estimate) -> str:
    return f"{rounded(fish.value)} (95% interval {rounded_limits(fish.low, fish.high)})"


def _change(trend: Estimate) -> str:
    if (way := direction(trend)) == "unclear":
        return f"showed no clear trend ({trend.low:+z.1%} to {trend.high:+z.1%} a year)"
    least, most = sorted([abs(trend.low), abs(trend.high)])
    verb = "rose" if way == "rising" else "fell"
    return f"{verb} by {abs(trend.value):.1%} a year ({least:.1%} to {most:.1%})"


def _share(ratio: Estimate) -> str:
    return f"{ratio.value:.0%} ({ratio.low:.0%} to {ratio.high:.0%})"


def _enough(ratio: Estimate) -> str:
    return ", too few to keep up their number" * bool(ratio.high < 0.995)


def from_line(trend: Estimate) -> str:
    """A line through counts or catch rates, over the years that it names."""
    return f"{trend.about} {_change(trend)}."


def from_simpler(stated: dict[str, Estimate], recruitment: str) -> str:
    """The same three, each saying what these data cannot."""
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
        change = from_line(trend)
    if recruitment == "unknown" and not trend:
        return f"{count} {change.removesuffix('.')}, or whether young fish are coming."
    return f"{count} {change} {_RECRUITMENT[recruitment]}"
