"""The results and the words for a stock whose fish are only sometimes within reach."""

from sturgeon_core.assessment import Refuge, SpawningRun
from sturgeon_core.assessment._sensitivity import NO_LOSS
from sturgeon_core.studies.findings import Estimate
from sturgeon_core.studies.river_assessment.model import Fitted, Leaning
from sturgeon_core.wording import in_words, rounded, rounded_limits

# The result and the quantity of each of the model's intervals.
_INTERVALS = {
    "adult": ("return_interval", "Years between runs"),
    "female": ("female_return_interval", "Years between a female's runs"),
    "male": ("male_return_interval", "Years between a male's runs"),
    "present": ("years_present", "Years of a spell within reach"),
    "away": ("years_away", "Years of a spell out of reach"),
}
_PRESENT = {SpawningRun.name: "Fish on the run", Refuge.name: "Fish within reach"}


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
        limits = (row.estimate, row.low, row.high)
        stated[name] = Estimate(quantity, *map(float, limits), "tagged fish", "river_assessment")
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
    return f"""That includes resting and immature fish; {fish} were on that year's spawning run, and
        {in_words(intervals)}."""


def without_tag_loss(leans: Leaning | None) -> float | None:
    """The count if no tags were lost, where the fit allows for some loss."""
    if leans is None or NO_LOSS not in leans.moves.index:
        return None
    return float(leans.moves.abundance[NO_LOSS])
