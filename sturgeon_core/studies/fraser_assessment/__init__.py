"""A stock's size before fishing, what is left of it, and the harm that it can bear."""

from sturgeon_core.studies.evidence import cohorts, life_history
from sturgeon_core.studies.fraser_assessment import chance, reduction
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.wording import span


def conclude(run: Ledger, future: chance.Recovery | None) -> str:
    """The headline, and the notes on what it borrows."""
    p, found = run.parameters, run.results
    if run.data("catch_history") is not None and run.origin("abundance_estimate") == "borrowed":
        run.warn("""Borrowed values drive the answer: `abundance_estimate` is the Fraser's. Give
            your own, or `tag_events`.""")
    if future is None:
        tags = (
            f"The tags give a total mortality of {found['z_tags']:.3f} a year."
            if "z_tags" in found
            else ""
        )
        return f"{tags} The stock's history cannot be estimated from these inputs."
    if run.origin("compensation_ratio") == "borrowed":
        run.warn("""Borrowed values drive the advice: safe harvest depends on `compensation_ratio`,
            which your data cannot estimate. See the table of other assumptions.""")
    harm = "No allowable harm could be set; see the notes."
    if future.allowed is not None:
        harm = f"""An added mortality of up to {future.allowed:.3f} a year leaves a chance of
            {p.target_probability:.0%} that eggs are at {p.target_depletion:.0%} or more in
            {future.histories.target_year}, if K is {p.compensation_ratio:g} and M is
            {p.natural_mortality:.2g}."""
    rebuilt = "" if run.was_given("catch_history") else " (calibrated, on rebuilt catches)"
    return f"""The unfished stock made about {found["r0"]:,.0f} yearlings a year{rebuilt}, and in
        {future.histories.model.years[-1]} it laid {found["egg_depletion"]:.0%} of its unfished eggs
        ({span(found["egg_depletion_low"], found["egg_depletion_high"], ".0%")}, allowing for chance
        and survey error){run.against_paper("egg_depletion")}. Yield is greatest at an exploitation
        of {found["msy_exploitation"]:.1%}. {harm}"""


def analyse(run: Ledger) -> str:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    events, fish, catches = map(run.data, ("tag_events", "fish_table", "catch_history"))
    p = run.parameters
    run.use(life_history.growth(fish, p, run.given), life_history.weight(fish))
    run.use(life_history.growth_from_tags(events))
    run.use(cohorts.lengths(events, fish, p))
    run.use(pooled := cohorts.pooled(events, p), cohorts.movement(events, pooled, p))
    run.use(cohorts.abundance(pooled, catches, p))
    model, fitted = reduction.reduce(p, catches)
    support = chance.likeliest_r0(model)
    future = chance.allowable_harm(model, support)
    run.record(fitted, support, future, reduction.greatest_yield(model))
    run.warn_of_borrowed(reduction.drivers(model))
    return conclude(run, future)
