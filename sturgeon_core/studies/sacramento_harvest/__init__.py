"""What a slot fishery takes from a population's spawning, and from its growth."""

import math

from sturgeon_core.studies import headline
from sturgeon_core.studies.evidence import breeding, estimates, nets
from sturgeon_core.studies.findings import Verdict
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.sacramento_harvest import firmness, harvest
from sturgeon_core.wording import rounded, span, trend

_DEATHS = ("natural_mortality", "observed_survival")
_SPR_INPUTS = {"growth_k": "growth", "reproduction": "reproduction (maturity and fecundity)"}
_FISH_INPUTS = {
    "egg_survival": "egg survival",
    "early_survival": "early survival",
    "recruitment_interval": "the frequency of recruitment",
    "spawning_fraction": "the spawning fraction",
    "start_abundance": "the starting ages",
}


def conclude(
    run: Ledger,
    known: estimates.Evidence,
    eggs: breeding.Reproduction,
    fish: harvest.Fish,
    others: firmness.Readings,
) -> Verdict:
    """The headline. It needs growth, mortality or a harvest that is the river's own."""
    if run.origin("egg_survival") == "borrowed":
        run.warn("""Borrowed values drive the population growth rate (λ) and the projected abundance.
            `egg_survival` comes from lake sturgeon, and can by itself decide whether the projection
            rises or falls. Neither result is this river's trend.""")
    if run.given & {"fish_table", "fin_rays", "catch_at_age", "reward_tags"}:
        limits = (f"{name}_{end}" for name in ("spr", "lambda_sampling") for end in ("low", "high"))
        run.fill("No estimate in use has a sampling error.", *limits)
    if run.is_source:
        return _published(run, others)
    remedy = "Check the data and any past harvest, add tags or ages of adults, or give `natural_mortality`."
    if not run.is_own(*_DEATHS) and (reasons := known.mortality.doubts):
        return headline.withheld(
            ["These data give no usable estimate of adult mortality.", *reasons], remedy
        )
    if refused := run.refused & {"growth_k", *_DEATHS}:
        reason = (
            f"The estimate of `{min(refused)}` contradicts the values given, as the notes show."
        )
        return headline.withheld([reason], "Check the slot, and the table's units.")
    if not run.is_own(*_DEATHS, "growth_k", "exploitation"):
        reason = "Nothing given measures this river's growth, mortality or harvest."
        return headline.withheld(
            [reason], "Give a `fish_table` with ages, or `tag_events`, and a harvest rule."
        )
    if reason := headline.misfit_adult_age(
        run, "reproduction", breeding.half_mature_age(run.data("reproduction"))
    ):
        return headline.withheld([reason], "Give `adult_age`, or a `reproduction` table.")
    return Verdict("what_if", f"{_spawning(run, known, eggs)} {_fish(run, known, fish)}")


def _published(run: Ledger, others: firmness.Readings) -> Verdict:
    found, rates = run.results, others.rates.iloc[0]
    moral = "The direction of the trend is the same under all of them."
    if rates.min() < 1 < rates.max():
        moral = """The model is therefore better at ranking harvest rules than at telling whether the
            stock is falling."""
    limit = ""
    if (even := found["exploitation_at_replacement"]) is not None:
        paper = run.against_paper("exploitation_at_replacement")
        limit = f"It would replace itself at {even:.1%} exploitation{paper}."
    return Verdict(
        "published",
        f"""At an exploitation rate of {run.parameters.exploitation:.1%}, the population growth rate
        (λ) is {found["lambda_g"]:.3f}. The modelled population is {trend(found["lambda_g"])}. {limit}
        Other interpretations of the same model give λ from {span(rates.min(), rates.max(), ".2f")}.
        {moral}""",
    )


def _percent_limits(low: float, high: float) -> str:
    """An interval of shares as percentages, rounded outward to two figures."""
    low, high = round(100 * low, 6), round(100 * high, 6)
    return f"{rounded(low, math.floor)}% to {rounded(high, math.ceil)}%"


def _spawning(run: Ledger, known: estimates.Evidence, eggs: breeding.Reproduction) -> str:
    p, found = run.parameters, run.results
    rule = f"{p.exploitation:.1%} of the fish of {p.slot_min_cm:g}-{p.slot_max_cm:g} cm are harvested each year"
    lent = [
        w for w, n in {"rate": "exploitation", "slot": "slot_min_cm"}.items() if not run.is_own(n)
    ]
    rule += f" (a scenario, with a borrowed {' and '.join(lent)})" * bool(lent)
    basis = " (borrowed)" * (not run.is_own(*_DEATHS))
    if run.origin("natural_mortality") == "estimated" and known.mortality.exploitation is None:
        basis = " (the estimated total mortality, with none attributed to fishing)"
    elif not (basis or p.natural_mortality or run.is_own("observed_exploitation")):
        basis = f" (assuming a borrowed past exploitation rate of {p.observed_exploitation:.1%})"
    stated = [rule, f"natural mortality is {found['natural_mortality']:.2g}{basis}"]
    stated += [eggs.terms] * bool(eggs.terms and run.origin("reproduction") == "estimated")
    low, high = found.get("spr_low"), found.get("spr_high")
    interval = (
        f" ({_percent_limits(low, high)} with sampling error)"
        if low and high and high - low > 0.005
        else ""
    )
    return f"""{headline.if_clause(run, stated, _SPR_INPUTS)}, then the spawning potential ratio
        is {found["spr"]:.0%}{interval}. This is a female's lifetime egg production as a share of its
        unfished level."""


def _fish(run: Ledger, known: estimates.Evidence, fish: harvest.Fish) -> str:
    if known.tags.recruitment == "failed" or (
        run.field.recruitment_failed and known.tags.recruitment != "continues"
    ):
        return (
            "Wild recruitment has failed, so no harvest of wild fish is safe, whatever the ratio."
        )
    if not run.is_own("egg_survival"):
        return """It does not say whether the stock is rising or falling. Abundance also depends on egg
            survival, which is borrowed, so the projections are only scenarios."""
    p, (low, middle, high) = run.parameters, fish.paths["annual"][:, -1]
    stated = [
        f"in addition recruitment succeeds one year in {p.recruitment_interval:g}",
        f"egg survival in those years is {p.egg_survival:.2g}",
    ]
    return f"""{headline.if_clause(run, stated, _FISH_INPUTS)}, then after {fish.years} years, with
        rates drawn each year, the median projection has {middle:.0%} of today's fish (95% of replicates
        have {_percent_limits(low, high)})."""


def analyse(run: Ledger) -> Verdict:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    known = estimates.from_tables(run.data, run.field, run.given)
    p = run.use(*known.findings)
    measured, table = run.data("fish_table"), run.data("reproduction")
    run.use(eggs := breeding.reproduction(measured, known.maturity, table, p, run.field.adult_age))
    run.record(nets.survival(known.catch, run.data("catch_at_age")))
    run.use(harvest.mortality(p, known.growth, run.given), nets.starting_ages(known.catch, p))
    stock = harvest.stock(p, run.data("reproduction"), run.data("start_abundance"))
    fish, others = harvest.fish_by_year(stock), firmness.readings(stock)
    run.record(stock, harvest.spawning_potential(stock), fish, harvest.growth_rate(stock), others)
    run.warn_of_borrowed(firmness.drivers(stock))
    run.record(firmness.sampling_error(stock, known, run.given))
    return conclude(run, known, eggs, fish, others)
