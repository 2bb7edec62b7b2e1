"""The results and the words for a stock whose fish are only sometimes within reach."""

from sturgeon_core.assessment import Fit, Refuge, SpawningRun
from sturgeon_core.assessment._status import immature_share
from sturgeon_core.studies.findings import Estimate
from sturgeon_core.studies.river_assessment.checks import Checked
from sturgeon_core.studies.river_assessment.model import SUPPOSED_LOSS, Fitted, Leaning
from sturgeon_core.wording import in_words, rounded, rounded_limits

# The result and the quantity of each of the model's intervals.
_INTERVALS = {
    "adult": ("return_interval", "Years between runs"),
    "female": ("female_return_interval", "Years between a female's runs"),
    "male": ("male_return_interval", "Years between a male's runs"),
    "present": ("years_present", "Years of a spell within reach"),
    "away": ("years_away", "Years of a spell out of reach"),
}
_FEW_IMMATURE = 0.1
_PRESENT = {SpawningRun.name: "Fish on an average run", Refuge.name: "Fish within reach"}


def estimates(fitted: Fitted) -> dict[str, Estimate]:
    """The last year's fish within reach, and the mean intervals; none if all are always present."""
    status = fitted.status
    if not (fitted.fit and status) or status.present is None or status.intervals is None:
        return {}
    last = status.present.iloc[-1]
    stated = {
        "present_abundance": Estimate(
            quantity=_PRESENT[fitted.fit.current.model.availability.name],
            value=float(last.estimate),
            low=float(last.low),
            high=float(last.high),
            about=f"fish of at least {status.least_cm:g} cm",
            source="river_assessment",
            year=int(last.year),
        )
    }
    for row in status.intervals.itertuples():
        name, quantity = _INTERVALS[row.of]
        stated[name] = Estimate(
            quantity, row.estimate, row.low, row.high, "tagged fish", "river_assessment"
        )
    return stated


def whole_stock(stated: dict[str, Estimate], form: str) -> str:
    """The headline's second sentence, which says what the count includes."""
    present = stated["present_abundance"]
    fish = f"about {rounded(present.value)} ({rounded_limits(present.low, present.high)})"
    if form == Refuge.name:
        return f"That includes fish beyond the survey's reach; {fish} were within it that year."
    intervals = [
        f"{who} every {stated[name].value:.1f} years"
        for name, who in (
            ("return_interval", "adults return about"),
            ("female_return_interval", "females return about"),
            ("male_return_interval", "males"),
        )
        if name in stated
    ]
    return f"""That includes resting and immature fish. An average spawning run from that stock is {fish},
        and {in_words(intervals)}."""


def tag_loss(rate: float, checked: Checked) -> str:
    """How far the count depends on it. A fish that lost its tag looks like one that stayed away."""
    if checked.without_tag_loss is not None:
        return f"""The count allows for tag loss of {rate:.1%} a year; with none it would be about
            {rounded(checked.without_tag_loss)}."""
    if checked.with_more_loss is not None and not rate:
        return f"""The count supposes that no tags are lost; with a loss of {SUPPOSED_LOSS:.0%} a year it
            would be about {rounded(checked.with_more_loss)}."""
    return ""


def doubts(fit: Fit, leans: Leaning) -> list[str]:
    """What such a count leaves open."""
    texts = ["Fish that never come within the survey's reach are missing from the count."]
    immature = immature_share(fit.population, fit.status.least_cm)
    if immature > _FEW_IMMATURE:
        texts.append(f"""About {immature:.0%} of the count is of fish yet to make their first run. No
            survey sees them: they are inferred from the growth and the sizes of later arrivals. A
            longer `reference_length_cm` would count fewer of them.""")
    if leans.plausible:
        counts = leans.moves.abundance[["all", *leans.plausible]]
        texts.append(f"""A tagged fish that is not seen again may be away, dead or without its tag. Other
            readings of that, which these data do not reject, give counts from {rounded(counts.min())}
            to {rounded(counts.max())}.""")
    return texts
