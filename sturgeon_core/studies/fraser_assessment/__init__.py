"""A stock's size before fishing, what is left of it, and the harm that it can bear."""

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
        run.fill("These need a stock reduction.", *_RESULTS.split())
    if needs.reasons:
        return headline.withheld(needs.reasons, needs.remedy)
    if reasons := fitted.doubts or (
        future.doubts if future else ["No history survives the catches."]
    ):
        remedy = (
            "An abundance of only part of the stock, or catches from other stocks, can cause this."
        )
        return headline.withheld(reasons, remedy)
    if reason := headline.misfit_adult_age(run, "adult_age", p.adult_age):
        return headline.withheld([reason], "Give `adult_age`.")
    assert future
    years, eggs = future.histories.model.years, found["egg_depletion"]
    interval = span(found["egg_depletion_low"], found["egg_depletion_high"], ".0%")
    interval += ", allowing for chance and survey error"
    harm = "No allowable harm could be set; see the notes."
    if future.allowed is not None:
        most = f"up to {future.allowed:.3f}" if future.allowed >= 0.0005 else "next to nothing"
        harm = f"""an added mortality of {most} a year leaves a chance of
            {p.target_probability:.0%} that eggs are at {p.target_depletion:.0%} or more in
            {future.histories.target_year}"""
    if run.is_source:
        return Verdict(
            "published",
            f"""On rebuilt catches, calibrated to the paper, the unfished stock made about
            {rough(found["r0"])} yearlings a year, and in {years[-1]} it laid {eggs:.0%} of its unfished eggs
            ({interval}). Yield is greatest when {found["msy_exploitation_60cm"]:.1%} of the fish of 60 cm and
            over are taken with the gear of that time, or {found["msy_exploitation"]:.1%} of those that lines
            catch. {harm[0].upper()}{harm[1:]}, if K is {p.compensation_ratio:g} and M is
            {p.natural_mortality:.2g}.""",
        )
    if run.origin("compensation_ratio") == "borrowed":
        run.caution("""Borrowed values drive the advice: safe harvest depends on
            `compensation_ratio`, which your data cannot estimate. See the table of other assumptions.""")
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
    harm = f", and {harm}." if future.allowed is not None else f". {harm}"
    return Verdict(
        "what_if",
        f"""{headline.if_clause(run, stated, _BORROWABLE)}, then in
        {years[-1]} the stock laid {eggs:.0%} of its unfished eggs ({interval} only). That rests on
        {fish}. On the same terms, yield is greatest at an exploitation of
        {found["msy_exploitation"]:.1%}{harm}""",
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
