"""The growth of a population that rears in sloughs, and the survival that matters most."""

import pandas as pd

from sturgeon_core._reuse import reused
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies import headline
from sturgeon_core.studies.evidence import estimates, habitats, series
from sturgeon_core.studies.findings import Verdict
from sturgeon_core.studies.fraser_two_habitat import growth_rate
from sturgeon_core.studies.fraser_two_habitat.growth_rate import RATES, Population
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.wording import span, trend


def model_verdict(run: Ledger, found: Population, samples: habitats.Samples | None) -> Verdict:
    """What the model's λ says of the population. Lengths must be stable, and fit."""
    p, rate, fit = run.parameters, found.model.growth_rate(), found.fit
    state = f"the population growth rate λ is **{rate:.3f}**: the population is {trend(rate)}."
    same = f"the same length frequencies would arise at any λ up to {found.model.highest_growth_rate():.3f}."
    if run.is_source:
        return Verdict("published", f"At the paper's example rates, {state} However, {same}")
    if samples and (
        reasons := samples.doubts if fit else ["The model cannot be fitted to the lengths."]
    ):
        return headline.withheld(
            reasons, "Catch rates or tags over several years would measure the trend."
        )
    if not run.is_own(*RATES):
        reason = (
            "Every vital rate is borrowed from the Fraser, so the model says nothing of this river."
        )
        return headline.withheld(
            [reason],
            "Give `length_frequencies` from both habitats, or `catch_rates` of three years or more.",
        )
    if not (fit and (found.is_bound or found.anchor)):
        stated = [
            f"`{name}` is {getattr(p, name):.3g}{headline.marked(run, name)}" for name in RATES
        ]
        return Verdict(
            "what_if",
            f"{headline.if_clause(run, stated, {'adult_age': 'the adult age'})}, then {state}",
        )
    stated = [
        "recruitment changed at one steady rate for decades",
        "large fish are fully vulnerable to the gear",
    ]
    stated += [
        f"`{name}` is {getattr(p, name):.3g}"
        for name in filter(None, [found.anchor])
        if not found.is_bound
    ]
    clause = headline.if_clause(run, stated, {"growth_k": "growth"})
    if not found.is_bound:
        return Verdict(
            "what_if",
            f"{clause}, then {state} The lengths alone allow any λ up to {fit.bound.estimate:.3f}.",
        )
    meaning = (
        "would mean a decline"
        if fit.bound.high < 1
        else "does not rule out a steady or growing population"
    )
    return Verdict(
        "what_if",
        f"""{clause}, then the lengths show that the population growth rate λ is
        **at most {rate:.3f}** (95% interval of that bound: {span(fit.bound.low, fit.bound.high, ".3f")}).
        That {meaning}.""",
    )


def conclude(
    run: Ledger, found: Population, samples: habitats.Samples | None, direct: series.Direct
) -> Verdict:
    """The headline. Catch rates measure a trend, so they come before the model."""
    support, answer = model_verdict(run, found, samples)
    if not run.is_own(*RATES):
        run.warn("""The results `lambda`, its upper bound and its elasticities come from the vital rates
            borrowed from the Fraser. They do not describe this river.""")
    measured = direct.words("catch rates") * run.was_given("catch_rates")
    if support == "withheld":
        if measured and samples:
            run.caution(answer.replace("No verdict.", "The lengths give no verdict."))
        return Verdict("assessed", measured) if measured else Verdict(support, answer)
    share, terms = (
        run.results["elasticity_juvenile"],
        "Juvenile" if run.is_source else "Under the same assumptions, juvenile",
    )
    return Verdict(
        support,
        f"""{measured} {answer} {terms} survival accounts for {share:.0%} of the elasticity of λ
        (its proportional sensitivity to the vital rates). That share is the same at every λ that
        gives the same lengths.""",
    )


@reused
def _fit(
    lengths: pd.DataFrame | None, p: Parameters
) -> tuple[habitats.Samples | None, habitats.Variants]:
    return (samples := habitats.samples(lengths, p)), habitats.fit_variants(samples)


def analyse(run: Ledger) -> Verdict:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    p = run.use(*estimates.from_tables(run.data, run.field, run.given).findings)
    samples, variants = _fit(run.data("length_frequencies"), p)
    run.use(samples, variants, rates := habitats.vital_rates(variants.best, p, run.given))
    found = growth_rate.population(p, variants.best, rates, run.origin("river_mortality_slope"))
    direct = series.catch_rate_trend(run.data("catch_rates"))
    run.record(found, direct, growth_rate.survival_needed(found.model, p.target_growth_rate))
    if run.is_own(*RATES):
        run.warn_of_borrowed(growth_rate.drivers(found))
    return conclude(run, found, samples, direct)
