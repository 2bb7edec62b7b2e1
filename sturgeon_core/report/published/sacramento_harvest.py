"""Blackburn et al. (2019): stand-ins for their records, and their claims."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.simulated import NET_GROWTH
from sturgeon_core.models.harvest_grid import break_even
from sturgeon_core.models.leslie import Scenario
from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.report import claims
from sturgeon_core.report.published import SUMS, source_only
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence.life_history import Growth
from sturgeon_core.studies.sacramento_harvest import firmness
from sturgeon_core.studies.sacramento_harvest import harvest as steps
from sturgeon_core.wording import rough

PORTS_EGGS = "This pass uses the starting eggs of CDFW's port, which the paper does not print."
NEEDS_THEM = "and misses it"
_START, _SMALL_GAP = "The first year's eggs", "A small gap in λ"


def _by_papers_rule(model: steps.Stock) -> steps.Stock:
    """The stock with the starting eggs, of both sexes, that the paper's Methods describe."""
    eggs = model.fishery.start(model.females.loc[1:])[0] / model.p.female_fraction
    return replace(model, females=model.females.mask(model.females.index == 0, eggs))


def _claim_on_eggs(study: Study, name: str, ours: float, by_rule: float, missed: str = "") -> None:
    """Score a λ, and say whether it would pass without the port's eggs."""
    claim = claims.published().query("study == 'sacramento_harvest' and id == @name").iloc[0]
    is_met, holds = (claims.is_met(v, claim.published, claim.tolerance) for v in (ours, by_rule))
    why = f"""{PORTS_EGGS} The rule in its Methods, applied to our rebuilt ages, gives fewer eggs and a
        higher λ, {"and also passes" if holds else NEEDS_THEM}."""
    study.claim(name, ours, why if is_met else missed, finding=_START)


@source_only
def simulate_survey(study: Study) -> None:
    """Stand in for the catch, the fin rays and the reward tags."""
    p, rng = study.parameters, study.generator("catch")
    fish, rays = simulated.net_catch(p.observed_survival, rng)
    fish.attrs["mesh_power"], tags = simulated.NET_POWER, simulated.reward_tags(p, rng)
    study.stand_in("Simulated catch", fish_table=fish, fin_rays=rays, reward_tags=tags)
    study.say(f"""The paper's catch and tag records are unpublished. The estimation sections use a
        **simulated** catch of {len(fish):,} fish, {len(rays)} of them aged, and {len(tags):,}
        simulated reward tags. They test the chain against a known truth: survival of
        {p.observed_survival} and exploitation of {p.observed_exploitation:.1%}. The projection does
        not use them: it starts from the paper's Table 1.""")
    why = "The catch and tag records are unpublished. The method is shown on simulated ones."
    study.not_checkable(why, "survival_catch_curve", "exploitation_mean")


@source_only
def compare_growth(study: Study, found: Growth) -> None:
    """The simulated life history."""
    fitted = found.fit.curve.length(15) if found.fit else np.nan
    study.say(f"""The simulated truth is an L∞ of {NET_GROWTH.linf_cm:g} cm, k of {NET_GROWTH.k:g},
        maturity at {simulated.NET_MATURITY_AGE} and a power of {simulated.NET_FECUNDITY.b}. The
        nets favour fast growers among the young and slow growers among the old, which bends a
        least-squares curve early. Its length at age 15 is barely affected: {fitted:.0f} cm against
        {NET_GROWTH.length(15):.0f}.""")


@source_only
def compare_mortality(study: Study, found: steps.Mortality) -> None:
    """The split of the deaths."""
    study.no_test(SUMS, total_mortality=found.total)
    study.claim("natural_mortality", found.natural)
    study.claim("unfished_survival", np.exp(-found.natural))
    length = study.parameters.make(VonBertalanffy, "growth_").length(15)
    study.no_test("Our growth curve was rebuilt to pass 152 cm at age 15.4.", length_at_15=length)
    why = f"""The growth curve and temperature are not printed. But at the printed oldest age of 29,
        the two estimators based on age alone put the mean of four above
        {found.checks.iloc[1:3].sum() / 4:.3f}."""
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
    why = f"""From 15% to 25% spawning our λ rises by {step:.3f} with the first year's eggs held fixed, and
        by {following[0] - now.lambda_g:.3f} if they rise too. The paper's step of 0.013 lies between."""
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
    why = f"""λ falls by only {now.lambda_g - curve[0.15]:.3f} between 13.6% and 15% exploitation, so our
        gap of {gap:.3f} in λ moves the break-even far. Lowering our curve by that gap gives
        {break_even(curve.index, curve - gap):.3f}."""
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
    for born, printed in {2006: 3905, 2011: 2756}.items():
        alive = np.r_[1, survival.take(cohorts.index[:-1] - born, mode="clip").cumprod()]
        cohorts[str(born)] = fish = alive * model.start[2016 - born] / p.female_fraction
        why = f"""Table 1's rates leave {alive[-1]:.0%} of the {born} class after 19 steps, so its printed
            number needs {rough(printed / alive[-1])} fish at the start."""
        why += """ The starting ages are not printed, and the paper may have scaled each class by λ instead of
            following it.""" * (born == 2011)
        study.claim(f"cohort_{born}", fish[-1], why, finding="The two strong year classes")
    study.keep("cohorts", cohorts.reset_index())
    falls = (
        f"The {n} year class falls from {c[2016]:,.0f} fish in 2016 to {c.iloc[-1]:,.0f}."
        for n, c in cohorts.items()
    )
    study.say(f"""{" ".join(falls)} Our start spreads fish evenly within bands of age, so it
        understates these two strong classes.""")
    median = np.median(model.project().fish) / p.female_fraction
    why = f"""The abundance is 48,000 λ¹⁹, which at the paper's λ of 0.972 is
        {48000 * 0.972**19:,.0f}. Counting the model's fish instead gives a median of {median:,.0f}."""
    study.claim(
        "abundance_20_years", p.abundance_estimate * found.now.lambda_g**19, why, finding=_SMALL_GAP
    )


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
    why = f"""The paper's elasticity is that of the 20-year λ. Over our replicates it is {shares.mean():.2f} ±
        {shares.std():.2f} (mean ± SD), against its 0.76 ± 0.13. That of the mean matrix is
        {found.by_age.survival[10:].sum():.2f}."""
    study.say(why)
    study.claim("elasticity_adult", shares.mean(), why)
    deaths = np.linspace(0.06, 0.16, 21)
    flat = [Scenario(np.where(ages >= 3, (1 - each) / rates.survival, 1)) for each in deaths]
    even = break_even(deaths, model.growth_rates(flat))
    worse = [Scenario(escapes - (ages >= first) * 0.05 / rates.survival) for first in (3, 10)]
    worse.append(Scenario(escapes - (ages >= 3) * 0.05 * (1 / rates.survival - escapes)))
    fall, adults_only, relative = model.growth_rates() - model.growth_rates(worse)
    study.say(f"""Five points more mortality at every age from 3 lowers λ by {fall:.3f}. If every
        such age died at one rate, λ would be 1 at {even:.1%} a year.""")
    study.claim("mortality_at_replacement", even)
    why = f"""We add five points at every age from 3, as the text suggests. Adding them from age 10 only gives
        {adults_only:.3f}, and raising the mortality by 5% of itself gives {relative:.3f}. The paper's 0.032
        lies between."""
    study.claim("mortality_sensitivity", fall, why, finding="The meaning of 5% more mortality")


@source_only
def explain_readings(study: Study, model: steps.Stock, found: firmness.Readings) -> None:
    """The first year's eggs, and the split of the deaths."""
    p, escapes = study.parameters, np.asarray(model.rule.escapement)
    slope = np.polyfit(np.arange(11), np.log(np.cumprod(escapes[8:19])), 1)[0]
    matched = -np.log(p.observed_survival) + slope
    by_rule = _by_papers_rule(model)
    study.say(f"""The first year's eggs matter as much. CDFW's port starts from
        {model.start[0] / 1e6:.0f} million, and the paper's own rule gives {by_rule.start[0] / 1e6:.0f} million,
        which raises λ to {by_rule.growth_rates()[0]:.3f}. Both count eggs of both sexes,
        while every later year counts female eggs only. Counting like with like, as the last reading
        does, gives {found.rates.iloc[0, -1]:.3f}. So the published decline is smaller than the
        effect of that one change of unit.

        One simplification works the other way. Z was measured over many ages, but only the slot's
        ages are fished, so M = Z - F leaves the modelled stock with less mortality than was seen.
        Matching Z over ages 9-19 needs M = {matched:.3f}, and gives λ =
        {model.changed(natural_mortality=matched).growth_rates()[0]:.3f}.""")


@source_only
def explain_sampling_error(study: Study) -> None:
    """How often each method's interval holds the truth, and why not."""
    study.say("""With a sample of this size, sampling error in λ is about as large as the whole
        effect of harvest. All rules share it, so it blurs the level of λ more than their ranking.
        The paper's intervals draw each rate from its standard error, age by age, and so leave out the
        error that all ages share.""")
    bias = study.coverage().Bias["bootstrap", "survival"] * study.parameters.observed_survival
    study.say(f"""In our simulation, both of the paper's methods are biased. Our nets miss the largest fish
        altogether, so the corrected ages still end too soon, and survival comes out {-bias:.3f} too
        low. The authors too doubted their catch of large fish. If their nets did the same, their
        natural mortality is too high and their λ too low.""")
