"""How long wild fish last without recruits, and what a hatchery sustains."""

import numpy as np

from sturgeon_core.studies import headline
from sturgeon_core.studies.evidence import (
    abundance,
    breeding,
    estimates,
    histories,
    series,
    year_classes,
)
from sturgeon_core.studies.findings import Verdict
from sturgeon_core.studies.kootenai_projection import projection
from sturgeon_core.studies.kootenai_projection.projection import Bottleneck, Decline, WildFish
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.wording import rough, rounded, rounded_limits

_RECRUITMENT = {
    "failed": "The tags show that wild recruitment has failed.",
    "continues": "New fish still enter the stock, so no date is given for a fall to 50 fish.",
    "unknown": """The tags cannot tell whether recruitment has failed, so no date is given for a fall to
        50 fish. If you know that it has, set `recruitment_failed`.""",
}
_HATCHERY_RATES = {
    "release_mortality": "survival after release",
    "juvenile_mortality": "juvenile mortality",
    "adult_mortality": "adult mortality",
    "adult_age": "the adult age",
}


def conclude(
    run: Ledger, known: estimates.Evidence, wild: WildFish, fall: Decline, gap: Bottleneck | None
) -> Verdict:
    """The headline. A date needs failed recruitment, and a hatchery projection a release plan."""
    p, found = run.parameters, run.results
    if not run.was_given("tag_events"):
        why = "Survival and capture probability from tags need `tag_events`."
        run.missing(why, "cjs_survival", "cjs_detection", prominent=False)
    adults = f"about {rounded(found['equilibrium_adults'])} hatchery adults"
    limits = rounded_limits(found["equilibrium_adults_low"], found["equilibrium_adults_high"])
    if run.is_source and gap:
        return Verdict(
            "published",
            f"""Without recruitment, the {p.abundance_estimate:,.0f} wild fish left in
            {p.abundance_year} would halve every {fall.halving_years:.1f} years. They would
            {fall.passes(50)}. The hatchery's goal is to release {p.annual_release:,.0f} fish a year. In
            the long run that leads to {adults} (95% interval
            {limits}){run.against_paper("equilibrium_adults")}. {gap.low_point}""",
        )
    measured = _measured(known, wild) if run.was_given("tag_events") else ""
    measured = f"{wild.surveys.words('the surveyed fish')} {measured}".strip()
    if not (measured or run.is_own("adult_mortality")) and (reasons := known.mortality.doubts):
        remedy = "Tags that pass their checks, over more seasons, would settle it; or give `adult_mortality`."
        return headline.withheld([*reasons, *wild.doubts], remedy)
    suppositions = [_fall(run, wild, fall)]
    has_plan = run.is_own("annual_release") and p.annual_release
    if has_plan and (misfit := headline.misfit_adult_age(run, "adult_age", p.adult_age)):
        run.caution(f"{misfit} Give `adult_age` for a hatchery projection.")
    elif has_plan:
        stated = [f"{p.annual_release:,.0f} fish are released each year"]
        stated += [f"adults die at {p.adult_mortality:.1%} a year"] * run.is_own("adult_mortality")
        interval = f" (95% interval {limits}, from the error in that mortality alone)"
        suppositions.append(f"""{headline.if_clause(run, stated, _HATCHERY_RATES)}, then in the long
            run that leads to {adults}{interval * (run.origin("adult_mortality") == "estimated")}.""")
    elif not run.is_own("annual_release"):
        run.missing(
            "No `annual_release` was given, so the hatchery results are only a scenario.",
            prominent=False,
        )
    if measured or any(suppositions):
        return Verdict(
            "what_if" if any(suppositions) else "assessed", " ".join([measured, *suppositions])
        )
    reasons = wild.doubts or ["Nothing given measures this river's wild fish, or plans a release."]
    remedy = "More seasons of tagging" if run.was_given("tag_events") else "`tag_events`"
    return headline.withheld(
        reasons, f"{remedy} would settle it; or give `adult_mortality` and `abundance_estimate`."
    )


def _measured(known: estimates.Evidence, wild: WildFish) -> str:
    """What the tags establish: abundance, deaths and recruitment."""
    fish, deaths, sentences = wild.count, known.tags.mortality, []
    if not (fish and fish.source == "tag_events"):
        fish = next(
            (e for e in known.abundance.all_fish if e.source == "tag_events" and not e.doubts), None
        )
    if fish:
        year = f"in {fish.year}" if fish.year else "at the last occasion"
        interval = f"(95% interval {rounded_limits(fish.low, fish.high)})"
        sentences.append(
            f"Mark-recapture gives about {rounded(fish.value)} {fish.about} {year} {interval}."
        )
    if deaths and not deaths.doubts:
        lost, low, high = (f"{-np.expm1(-z):z.1%}" for z in (deaths.value, deaths.low, deaths.high))
        apart = ", apart from any recorded as removed" * bool(known.tags.removed.any())
        since = f"Since {deaths.year}" if deaths.year else "Over the survey"
        sentences.append(f"""{since}, {lost} of the tagged fish have died, left or lost their tags
            each year{apart} (95% interval {low} to {high}).""")
    if sentences and wild.count is None:
        sentences.append(f"The wild fish are not counted. {' '.join(dict.fromkeys(wild.doubts))}")
    elif sentences:
        words = _RECRUITMENT.get(wild.recruitment, "")
        sentences.append(
            words.replace("New fish", "New wild fish") if known.tags.has_origin else words
        )
    return " ".join(sentences)


def _fall(run: Ledger, wild: WildFish, fall: Decline) -> str:
    """The decline without recruits, where that is the case or the user's supposition."""
    p = run.parameters
    if wild.recruitment not in ("failed", "supposed") or not run.is_own(
        "adult_mortality", "abundance_estimate"
    ):
        return ""
    deaths = (
        f"adults die at {p.adult_mortality:.1%} a year{headline.marked(run, 'adult_mortality')}"
    )
    clause = headline.if_clause(
        run, ["no wild recruits arrive", *["fishing stops"] * bool(wild.harvest), deaths], {}
    )
    halve = f"halve every {fall.halving_years:.1f} years"
    if not p.abundance_estimate:
        return f"{clause}, then the wild fish {halve}."
    fish = f"the paper's {rough(p.abundance_estimate)} wild fish of {p.abundance_year}"
    if count := wild.count:
        fish = (
            "those wild fish"
            if count.source == "tag_events"
            else f"the {abundance.described(count)},"
        )
    fished = ""
    if wild.harvest:
        loss = 1 - (1 - p.adult_mortality) * (1 - wild.harvest)
        when = projection.decline(p.changed(adult_mortality=loss), wild).passes(50)
        fished = f"If the harvest of {wild.harvest:.1%} a year goes on, they {when}."
    return f"{clause}, then {fish} {halve}. In that case they {fall.passes(50)}. {fished}"


def analyse(run: Ledger) -> Verdict:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    run.disown("abundance_estimate", "abundance_year")
    known = estimates.from_tables(run.data, run.field, run.given)
    p, releases = run.use(*known.findings), run.data("release_history")
    run.record(histories.survival(run.data("tag_events"), p))
    run.use(year_classes.wild_recruits(run.data("juvenile_catches"), p))
    run.use(breeding.maturation(run.data("fish_table")))
    run.record(surveys := series.survey_trend(run.data("survey_series")))
    wild = projection.wild_fish(known, surveys, releases, p, run.given)
    run.use(wild, abundance.offer(wild.count))
    outlook = projection.project(p, wild, run.data("wild_ages"), releases)
    fall, gap = projection.decline(p, wild), projection.bottleneck(outlook)
    run.record(outlook, fall, projection.hatchery(p), gap)
    run.warn_of_borrowed(projection.drivers(p, run.is_own("annual_release")))
    return conclude(run, known, wild, fall, gap)
