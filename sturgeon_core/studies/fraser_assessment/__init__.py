"""A stock's size before fishing, its depletion, and its allowable harm."""

from sturgeon_core.studies import headline
from sturgeon_core.studies.evidence import abundance, cohorts, estimates
from sturgeon_core.studies.findings import Verdict
from sturgeon_core.studies.fraser_assessment import chance, reduction
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.wording import rough, span

_RESULTS = """r0_stochastic egg_depletion_low egg_depletion_high allowable_harm msy_exploitation
    collapse_exploitation"""
_BORROWABLE = {
    "growth_k": "growth",
    "weight_a": "weight",
    "line_half_age": "vulnerability",
    "adult_age": "the adult age",
    "abundance_cv": "survey error",
}


def conclude(
    run: Ledger, needs: reduction.Needs, fitted: reduction.Fitted, future: chance.Recovery | None
) -> Verdict:
    """The headline. No table estimates the compensation ratio, so it is at best a what-if."""
    p, found = run.parameters, run.results
    if run.data("catch_history") is not None:
        run.fill("These need a stock reduction analysis.", *_RESULTS.split())
    if needs.reasons:
        return headline.withheld(needs.reasons, needs.remedy)
    if reasons := fitted.doubts or (
        future.doubts if future else ["No simulated trajectory survives the catches."]
    ):
        remedy = "This can happen if the abundance estimate covers only part of the stock, "
        remedy += "or if the catches include other stocks."
        return headline.withheld(reasons, remedy)
    if reason := headline.misfit_adult_age(run, "adult_age", p.adult_age):
        return headline.withheld([reason], "Give `adult_age`.")
    assert future
    years, eggs = future.histories.model.years, found["egg_depletion"]
    interval = span(found["egg_depletion_low"], found["egg_depletion_high"], ".0%")
    sources = "recruitment variation and survey error"
    harm = "No allowable harm could be set; see the notes."
    if future.allowed is not None:
        most = f"up to {future.allowed:.3f}" if future.allowed >= 0.0005 else "less than 0.001"
        terms = "An" if run.is_source else "Under those conditions an"
        harm = f"""{terms} added mortality of {most} a year leaves a probability of recovery of
            {p.target_probability:.0%}. Recovery here means spawning output of at least
            {p.target_depletion:.0%} of unfished in {future.histories.target_year}."""
    if run.is_source:
        return Verdict(
            "published",
            f"""On rebuilt catches, calibrated to the paper, spawning output in {years[-1]} was {eggs:.0%} of
            unfished ({interval}, allowing for {sources}). Unfished recruitment was about
            {rough(found["r0"])} age-1 fish a year. With the gear of that time, the exploitation rate at
            maximum sustainable yield (MSY) is {found["msy_exploitation_60cm"]:.1%} of fish of 60 cm and
            over. {harm} These
            figures hold if the compensation ratio is {p.compensation_ratio:g} and natural mortality is
            {p.natural_mortality:.2g} a year.""",
        )
    if run.origin("compensation_ratio") == "borrowed":
        run.caution("""Borrowed values drive the advice: the sustainable harvest depends on
            `compensation_ratio`, which your data cannot estimate. The stock assessment's table of other
            assumptions shows how much.""")
    fish = (
        abundance.described(needs.count)
        if needs.count
        else f"{p.abundance_estimate:,.0f} vulnerable fish"
    )
    fish = fish.replace("in a year not stated", f"(taken as in {years[-1]})")
    stated = [f"the stock was unfished in {years[0]}"]
    stated += ["the rebuilt catches are right"] * (not run.was_given("catch_history"))
    stated.append(
        f"natural mortality is {p.natural_mortality:.2g}{headline.marked(run, 'natural_mortality')}"
    )
    stated.append(
        f"the compensation ratio is {p.compensation_ratio:g}{headline.marked(run, 'compensation_ratio')}"
    )
    return Verdict(
        "what_if",
        f"""{headline.if_clause(run, stated, _BORROWABLE)}, then spawning output in {years[-1]} was
        {eggs:.0%} of unfished ({interval}, allowing only for {sources}). That rests on {fish}. On the same
        terms, the exploitation rate at maximum sustainable yield (MSY) is
        {found["msy_exploitation"]:.1%}. {harm}""",
    )


def analyse(run: Ledger) -> Verdict:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    run.disown("abundance_estimate")
    known = estimates.from_tables(run.data, run.field, run.given)
    p, catches = run.use(*known.findings), run.data("catch_history")
    tables = run.data("tag_events"), run.data("fish_table")
    run.use(cohorts.lengths(*tables, p, run.is_own("fully_vulnerable_cm")))
    needs = reduction.needs(known, catches, p, run.given)
    run.use(needs, abundance.offer(needs.count))
    fitted = reduction.reduce(p, catches, needs)
    support = chance.likeliest_r0(fitted.model)
    future = chance.allowable_harm(fitted.model, support)
    run.record(fitted, support, future, reduction.greatest_yield(fitted.model))
    run.warn_of_borrowed(reduction.drivers(fitted.model))
    return conclude(run, needs, fitted, future)
