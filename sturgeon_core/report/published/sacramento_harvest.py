"""Blackburn et al. (2019): stand-ins for their records, and their claims."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.simulated import NET_GROWTH
from sturgeon_core.models.harvest_grid import break_even
from sturgeon_core.models.leslie import Scenario
from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.report import claims, display
from sturgeon_core.report.published import SUMS, source_only
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence.life_history import Growth
from sturgeon_core.studies.sacramento_harvest import firmness
from sturgeon_core.studies.sacramento_harvest import harvest as steps
from sturgeon_core.wording import rounded

PORTS_EGGS = (
    "This match uses the starting number of eggs in `spopmodel`, which the paper does not print."
)
NEEDS_THEM = "which misses the published value"
_START = "The effect of more frequent spawning"
_SMALL_GAP = "Results that magnify a small difference in λ"
_COHORTS = """The paper does not print its starting ages, and may have scaled each year class by λ instead
    of following its survival."""


def _by_papers_rule(model: steps.Stock) -> steps.Stock:
    """The stock with the starting eggs, of both sexes, that the paper's Methods describe."""
    eggs = model.fishery.start(model.females.loc[1:])[0] / model.p.female_fraction
    return replace(model, females=model.females.mask(model.females.index == 0, eggs))


def _claim_on_eggs(study: Study, name: str, ours: float, by_rule: float, missed: str = "") -> None:
    """Score a λ, and say whether it would pass without the starting eggs of `spopmodel`."""
    claim = claims.published().query("study == 'sacramento_harvest' and id == @name").iloc[0]
    is_met, holds = (claims.is_met(v, claim.published, claim.tolerance) for v in (ours, by_rule))
    why = f"""{PORTS_EGGS} The rule in the paper's Methods, applied to our rebuilt starting ages, gives
        fewer eggs and a higher λ, {"which also matches" if holds else NEEDS_THEM}."""
    study.claim(name, ours, why if is_met else missed, finding=_START)


@source_only
def simulate_survey(study: Study) -> None:
    """Stand in for the catch, the fin rays and the reward tags."""
    p, rng = study.parameters, study.generator("catch")
    fish, rays = simulated.net_catch(p.observed_survival, rng)
    fish.attrs["mesh_power"], tags = simulated.NET_POWER, simulated.reward_tags(p, rng)
    study.stand_in("Simulated catch", fish_table=fish, fin_rays=rays, reward_tags=tags)
    note = f"""The catch and the reward tags in the next sections are **simulated**, and say nothing
        about the Sacramento. The catch has {len(fish):,} fish, of which {len(rays)} are aged, and there
        are {len(tags):,} tags. The true annual survival is {p.observed_survival}, and the true
        exploitation rate is {p.observed_exploitation:.1%}."""
    study.admonish(note, "Note")
    why = "The catch and tag records are unpublished, so we show the method on simulated data."
    study.not_checkable(why, "survival_catch_curve", "exploitation_mean")


@source_only
def compare_growth(study: Study, found: Growth) -> None:
    """The growth curve that the catch was simulated from."""
    fitted = found.fit.curve.length(15) if found.fit else np.nan
    study.say(f"""The simulated fish have a true L∞ of {NET_GROWTH.linf_cm:g} cm and a true k of
        {NET_GROWTH.k:g}. Nets select the fast growers among young fish and the slow growers among old
        ones, so the least-squares curve levels off too early. The bias matters little at the ages in
        the slot. At age 15, least squares gives {fitted:.0f} cm against a true
        {NET_GROWTH.length(15):.0f} cm.""")


@source_only
def compare_reproduction(study: Study) -> None:
    """The maturity and fecundity that the catch was simulated from."""
    study.say(f"""In the simulation, the true age at 50% maturity is {simulated.NET_MATURITY_AGE} and
        the true power is {simulated.NET_FECUNDITY.b}.""")


@source_only
def compare_mortality(study: Study, found: steps.Mortality) -> None:
    """The split of the deaths."""
    study.no_test(SUMS, total_mortality=found.total)
    study.claim("natural_mortality", found.natural)
    study.claim("unfished_survival", np.exp(-found.natural))
    length = study.parameters.make(VonBertalanffy, "growth_").length(15)
    study.no_test("Our growth curve was rebuilt to pass 152 cm at age 15.4.", length_at_15=length)
    why = f"""The paper reports a mean of 0.066 for its four estimators. We cannot check that, because
        we lack its growth parameters and water temperature. At its maximum age of 29, however, the two
        age-based estimators alone would put the mean of four above {found.checks.iloc[1:3].sum() / 4:.3f}."""
    study.say(why)
    study.not_checkable(why, "natural_mortality_meta")


@source_only
def compare_rules(
    study: Study, model: steps.Stock, found: steps.GrowthRate, rules: steps.Rules
) -> None:
    """λ by spawning fraction, horizon and slot, and the exploitation at replacement."""
    u, now, curve = study.parameters.exploitation, found.now, found.curve.lambda_g
    following = model.growth_rates(
        [replace(model.fishery.scenario(u, *model.slot, 0.25), first_eggs_scale=25 / 15)]
    )
    other = _by_papers_rule(model).grid([model.slot], [0.1, 0.15, 0.25], [10, 20, 50])
    other = other.set_index(["spawning_fraction", "years", "exploitation"])
    step = rules.curve(model, spawning_fraction=0.25).lambda_g[u] - now.lambda_g
    why = f"""Raising the spawning fraction from 15% to 25% adds 0.013 to λ in the paper. It adds
        {step:.3f} in our model, where the first year's eggs are held fixed. If those eggs rise with the
        spawning fraction too, it adds only {following[0] - now.lambda_g:.3f}. The paper's value lies
        between, so the treatment of the first year's eggs could explain the difference."""
    study.say(f"**More frequent spawning.** {why}")
    for share in (0.1, 0.15, 0.25):
        rates = rules.curve(model, spawning_fraction=share).lambda_g
        for end, rate in {"": u, "_unfished": 0}.items():
            name = f"lambda_{100 * share:.0f}{end}"
            _claim_on_eggs(study, name, rates[rate], other.lambda_g[share, 20, rate], why)
    for end in ("low", "high"):
        _claim_on_eggs(study, f"lambda_15_{end}", now[end], other[end][0.15, 20, u])
    for years in (10, 50):
        ours = rules.curve(model, years=years).lambda_g[u]
        _claim_on_eggs(study, f"lambda_15_{years}_years", ours, other.lambda_g[0.15, years, u])
    gap = now.lambda_g - 0.972
    why = f"""Our λ under the baseline rule is {gap:.3f} above the paper's. Because λ changes slowly with
        exploitation, so small a difference moves the replacement point a long way. Lowering our whole
        curve by that amount puts replacement at {break_even(curve.index, curve - gap):.1%} exploitation,
        within the paper's limit of 3%."""
    study.say(f"**The exploitation rate at replacement.** {why}")
    study.claim("exploitation_at_replacement", found.replacement, why, finding=_SMALL_GAP)
    small, _, large = (rules.curve(model, slot).lambda_g[u] for slot in model.slots)
    study.claim("small_slot_advantage", small - large)


@source_only
def compare_fish(study: Study, model: steps.Stock, found: steps.GrowthRate) -> None:
    """The two strong year classes, and the stock after 20 years."""
    p, survival = (
        study.parameters,
        model.fishery.rates().survival * np.asarray(model.rule.escapement),
    )
    cohorts = pd.DataFrame(index=pd.RangeIndex(2016, 2016 + p.projection_years, name="year"))
    rows = []
    for born, printed in {2006: 3905, 2011: 2756}.items():
        alive = np.r_[1, survival.take(cohorts.index[:-1] - born, mode="clip").cumprod()]
        cohorts[str(born)] = fish = alive * model.start[2016 - born] / p.female_fraction
        needed = printed / alive[-1]
        rows.append((str(born), fish[0], fish[-1], printed, needed))
        why = f"""At the survival rates in the paper's Table 1, {alive[-1]:.0%} of the {born} year class
            outlive the projection. Its published number would need about {rounded(needed)} fish at the
            start."""
        why += f" {_COHORTS}" * (born == 2011)
        study.claim(f"cohort_{born}", fish[-1], why, finding="The two strong year classes")
    study.keep("cohorts", cohorts.reset_index())
    abundance = p.abundance_estimate * found.now.lambda_g**19
    median, start = np.median(model.project().fish), model.start[1:].sum()
    why = f"""The paper's abundance after 20 years appears to be its starting 48,000 fish multiplied by
        λ¹⁹. At its own λ, that product is about {rounded(48000 * 0.972**19)}, as published. Our slightly
        higher λ compounds to about {rounded(abundance)}."""
    study.claim("abundance_20_years", abundance, why, finding=_SMALL_GAP)
    study.say(f"""{why} Counting the model's fish directly gives a much steeper fall. From about
        {rounded(start / p.female_fraction)} fish aged 1 and older, the median replicate ends with about
        {rounded(median / p.female_fraction)}.""")
    headers = ["Our start", "Our end", "Published end", "Start that it implies"]
    display.table(
        pd.DataFrame(rows, columns=["Year class", *headers]),
        "Fish in the two strong year classes, in 2016 and at the end of the projection.",
        dict.fromkeys(headers, "rough") | {"Published end": ",.0f"},
    )
    study.say(f"""We end with far fewer fish in both year classes. Our rebuilt start spreads fish evenly
        within bands of age, so it understates strong year classes. But at the survival rates in the
        paper's Table 1, the published numbers would need the very large starts in the last column.
        {_COHORTS}""")


@source_only
def compare_elasticities(study: Study, model: steps.Stock, found: steps.Elasticities) -> None:
    """The share of adult survival, and the effect of more deaths."""
    rates, escapes, ages = (
        model.fishery.rates(),
        np.asarray(model.rule.escapement),
        model.fishery.ages,
    )
    nudged = replace(model.rule, escapement=escapes * np.where(ages >= 10, np.exp(-1e-4), 1))
    shares = np.log(np.divide(*model.project([model.rule, nudged]).growth_rates()[:, -1])) / 1e-4
    why = f"""The paper's elasticity to survival from age 10 is that of the 20-year λ, and not of the
        long-run λ. Calculated that way, ours averages {shares.mean():.2f} over the replicates (standard
        deviation {shares.std():.2f}). The paper reports 0.76 (standard deviation 0.13)."""
    study.say(why)
    study.claim("elasticity_adult", shares.mean(), why)
    deaths = np.linspace(0.06, 0.16, 21)
    flat = [Scenario(np.where(ages >= 3, (1 - each) / rates.survival, 1)) for each in deaths]
    even = break_even(deaths, model.growth_rates(flat))
    worse = [Scenario(escapes - (ages >= first) * 0.05 / rates.survival) for first in (3, 10)]
    worse.append(Scenario(escapes - (ages >= 3) * 0.05 * (1 / rates.survival - escapes)))
    fall, adults_only, relative = model.growth_rates() - model.growth_rates(worse)
    study.say(f"""If every age from 3 had the same total annual mortality, the population would replace
        itself at {even:.1%} a year. The paper gives 6% in its abstract and 8% in its Results.""")
    study.claim("mortality_at_replacement", even)
    why = f"""The paper reports that 5% more mortality lowers λ by about 0.032, but that increase can be
        read in several ways. Adding five percentage points at every age from 3, as its text suggests,
        lowers our λ by {fall:.3f}. Adding them only from age 10 lowers it by {adults_only:.3f}. Raising
        mortality by 5% of its own value lowers it by {relative:.3f}. The published value lies within this
        range."""
    study.say(why)
    study.claim("mortality_sensitivity", fall, why, finding="The meaning of 5% more mortality")


@source_only
def explain_readings(study: Study, model: steps.Stock, found: firmness.Readings) -> None:
    """The first year's eggs, and the split of the deaths."""
    p, escapes = study.parameters, np.asarray(model.rule.escapement)
    slope = np.polyfit(np.arange(11), np.log(np.cumprod(escapes[8:19])), 1)[0]
    matched = -np.log(p.observed_survival) + slope
    by_rule = _by_papers_rule(model)
    study.say(f"""**The starting number of eggs.** We follow `spopmodel` in starting from
        {model.start[0] / 1e6:.0f} million eggs. The rule in the paper's Methods gives
        {by_rule.start[0] / 1e6:.0f} million, which raises λ to {by_rule.growth_rates()[0]:.3f}. Both numbers
        count eggs of both sexes, whereas every later year counts only female eggs. Starting from female
        eggs alone, as in the last row of the table, raises λ to {found.rates.iloc[0, -1]:.3f}. That one change
        of unit has a larger effect than the whole published decline.

        **Natural mortality.** One simplification works the other way. Total mortality was estimated over
        many ages, but the model applies fishing mortality only to those in the slot. The modelled stock
        therefore has less mortality than was observed. To match the observed Z over ages 9-19, M would
        have to be {matched:.3f}. That would lower λ to
        {model.changed(natural_mortality=matched).growth_rates()[0]:.3f}.""")


@source_only
def explain_sampling_error(study: Study) -> None:
    """How often each method's interval holds the truth, and why not."""
    study.say("""These estimates come from the simulated survey, so their λ is not the Sacramento's. They show
        that, with a sample of this size, the sampling error in λ is about as large as the whole effect of
        harvest. All harvest rules share that error, so it blurs the level of λ more than their ranking.
        The paper's intervals draw each age's rates separately, and so leave out the error that all ages
        have in common.

        We also repeated the simulated survey many times, and analysed each one by the paper's step-by-step
        methods with a bootstrap. Coverage is the share of surveys whose interval held the true value.""")
    bias = study.coverage().Bias["bootstrap", "survival"] * study.parameters.observed_survival
    study.say(f"""In this simulation, the catch curve and the least-squares growth curve are both biased. Our
        simulated nets miss the largest fish altogether, so even the corrected ages end too soon, and survival
        comes out {-bias:.3f} too low. The authors also doubted that their nets caught the largest fish. If
        they were right, their natural mortality is too high and their λ too low.""")
