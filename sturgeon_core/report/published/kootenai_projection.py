"""Paragamian et al. (2005): stand-ins for their records, and their claims."""

import numpy as np
import pandas as pd

from sturgeon_core.estimate import catch_curve
from sturgeon_core.inputs import simulated
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models import stocking
from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.report.figures import BLUE, ORANGE, benchmark, panels
from sturgeon_core.report.published import SUMS, source_only
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence.year_classes import juveniles_per_recruit
from sturgeon_core.studies.kootenai_projection import projection as steps
from sturgeon_core.wording import in_words, limits, rough, span


@source_only
def simulate_tags(study: Study) -> None:
    """Stand in for the tag records."""
    captures, truth = simulated.kootenai_tags(study.generator("tags"))
    study.stand_in("Simulated survey", truth, tag_events=simulated.history_table(captures))
    study.say("""The Kootenai tag records are unpublished, so the sections on tags use a
        **simulated** survey of like size. Its truth is the paper's: survival of 0.817 before 1989
        and 0.913 after, no recruits, and about 760 fish in 2000. It tests the method, and cannot
        confirm the paper.""")
    why = "The tag records are unpublished. The method is shown on a simulated survey."
    study.not_checkable(why, "mortality_before_1989", "mortality_after_1989", "abundance_2000")


@source_only
def compare_abundance(study: Study) -> None:
    """The simulated truth, the paper's two abundances, and the intervals' coverage."""
    truth = study.truth("tag_events")
    study.say(f"""The simulated truth is {truth.alive.iloc[-1]:,}. At the paper's two mortality
        rates, 760 fish in 2000 need
        {truth.expected_fish[1979]:,} in 1979, where it estimates about 7,000. Its standard errors of
        33-53% can cover that gap. Its projection uses less mortality for the 1980s than its tags gave.""")
    study.coverage()


@source_only
def simulate_fish(study: Study) -> None:
    """Stand in for the records of single fish."""
    p = study.parameters
    fish = simulated.kootenai_fish(p, study.generator("fish"))
    truth = [p.growth_linf_cm, p.growth_k, p.growth_t0, np.nan, np.nan]
    truth += [p.maturity_length_cm, p.maturity_sd_cm, p.spawning_odds]
    study.stand_in("Simulated sample", truth, fish_table=fish)
    study.say(f"""The Kootenai fish records are unpublished too. These {len(fish):,} **simulated**
        fish die at {p.adult_mortality:.1%} a year. Their year classes shrink by 2% a year until
        1950, and then collapse.""")
    why = "The records of single fish are unpublished. The method is shown on a simulated sample."
    study.not_checkable(why, "mortality_catch_curve", "relative_weight")


@source_only
def explain_catch_curves(study: Study) -> None:
    """Show how far failing recruitment can explain the paper's low catch-curve mortalities."""
    rng, ages, declines = study.generator("bias"), np.arange(30, 70), np.linspace(0, 0.05, 6)
    z, ax = -np.log1p(-study.parameters.adult_mortality), panels(height=3)
    for decline in declines:
        shape = np.exp((decline - z) * ages)
        samples = rng.multinomial(550, shape / shape.sum(), 40)
        found = [100 - 100 * catch_curve.regression(ages, each, 30).survival for each in samples]
        ax.plot(np.full(40, 100 * decline), found, "o", color=BLUE, alpha=0.3)
    ax.plot(
        100 * declines, -100 * np.expm1(declines - z), color=ORANGE, label="Expected from Z - d"
    )
    benchmark(ax, 100 * study.parameters.adult_mortality, "true mortality")
    ax.set(xlabel="Fall in recruitment (% a year)", ylabel="Apparent mortality (%)")
    ax.legend(loc="lower left")
    caption = """Failing recruitment makes a catch curve understate mortality. Each point is one
        sample of 550 fish."""
    study.figure("catch_curve_bias", ax, caption, "Simulated samples")
    study.say(f"""The paper's later catch curves gave 7.2% and 5.6%, against 8.7% from tags.
        Recruitment falling by {span(z + np.log1p(-0.072), z + np.log1p(-0.056), ".1%")} a year
        would explain that gap, as its authors suggest.""")


@source_only
def simulate_juveniles(study: Study) -> None:
    """Stand in for the surveys of young fish."""
    p, rng, at_large = study.parameters, study.generator("juveniles"), np.arange(300, 3001, 300)
    wild = rng.poisson(0.04 * p.wild_recruitment * juveniles_per_recruit(p), 10)
    surveys = pd.DataFrame({"wild_caught": wild, "hatchery_caught": rng.binomial(at_large, 0.04)})
    study.stand_in("Simulated surveys", juvenile_catches=surveys.assign(hatchery_at_large=at_large))
    study.say(
        f"Ten **simulated** surveys stand in here, with a truth of {p.wild_recruitment:g} a year."
    )


@source_only
def compare_life_history(study: Study) -> None:
    """The spawning interval and the yearly growth."""
    biopsies = study.published("spawning_intervals")
    intervals = (biopsies.second_spawning - biopsies.first_spawning).loc[lambda years: years > 0]
    study.say(f"""The simulated weights follow the paper's two curves, one for each period, so the
        pooled curve has no single truth.

        The paper's Table 2 is real data: ten females biopsied twice. For the {len(intervals)} seen
        in different cycles, the intervals are {in_words(intervals)} years, with a median of
        {intervals.median():g}. A female may have spawned unseen in between, so these are upper limits.""")
    study.claim("spawning_interval", intervals.median())
    lengths = study.parameters.make(VonBertalanffy, "growth_").length([10, 50])
    study.claim("growth_per_year", np.ptp(lengths) / 40)


@source_only
def compare_projection(study: Study, outlook: steps.Outlook) -> None:
    """The projection's claims, and how they move with the rebuilt start."""
    assert outlook.projection
    run, river = outlook.projection, outlook.projection.river
    wild, stocked, shape = (
        run.totals("wild"),
        run.totals("hatchery"),
        run.wild[0] * (river.ages <= 90),
    )
    starts = (river.calibrated_start(np.roll(shape, by), 1980, 760, 2000) for by in (-10, 10))
    younger, older = (outlook.changed(start).totals("wild") for start in starts)
    unfished = outlook.changed(past_exploitation=0).wild[0].sum()
    all_fished = outlook.changed(past_slot_min_cm=0, past_slot_max_cm=np.inf).wild[0].sum()
    finding = "The ages of 1980, which we rebuilt"
    why = f"""Only fish in the slot are harvested. With no harvest the start is
        {unfished:,.0f}; with every fish harvested it is {all_fished:,.0f}."""
    study.claim("wild_1980", wild.fish[1980], why, finding=finding)
    why = f"""A start ten years younger gives {younger.spawners[1980]:.0f} spawners in 1980 and
        {younger.spawners[2002]:.0f} in 2002; one ten years older gives {older.spawners[1980]:.0f} and
        {older.spawners[2002]:.0f}."""
    for year in (1980, 2002):
        study.claim(f"spawners_{year}", wild.spawners[year], why, finding=finding)
    below = stocking.first_year_below(wild.spawners, 30)
    study.claim("year_spawners_below_30", below, why, finding=finding)
    why = f"""Biomass in 1980 is {younger.biomass_t[1980]:.0f} t from a start ten years younger, and
        {older.biomass_t[1980]:.0f} t from one ten years older."""
    for year in (1980, 2002):
        study.claim(f"biomass_{year}", wild.biomass_t[year], why * (year == 1980), finding=finding)
    study.claim("year_hatchery_adults", stocked.index[stocked.adults > 0][0])


@source_only
def compare_decline(study: Study, outlook: steps.Outlook, fall: steps.Decline) -> None:
    """The halving time and the dates."""
    assert outlook.projection
    p = study.parameters
    study.claim("halving_time", stocking.years_until(2, 1, 0.09))
    study.claim("wild_2002", p.abundance_estimate * (1 - p.adult_mortality) ** 2)
    for level, years_left in fall.years_to.items():
        study.claim(f"year_below_{level}", p.abundance_year + years_left)
    for name, rate in {"low": p.adult_mortality + 0.03, "high": p.adult_mortality - 0.03}.items():
        run = outlook.changed(outlook.projection.wild[0], adult_mortality=rate, wild_recruitment=0)
        below = stocking.first_year_below(run.totals("wild").fish, 50) or np.inf
        years = stocking.years_until(p.abundance_estimate, 50, rate)
        why = f"""We infer that Figure 7 holds the fish of 1980 and changes survival from then, since that
            gives both printed figures; here, {below}. Our start for 1980 is rebuilt. Holding the
            760 fish of 2000 instead gives {years:.0f} years."""
        study.claim(f"years_to_50_{name}_survival", below - p.abundance_year, why)


_SHORT_TABLE = "The hatchery's equilibrium"


def _weight_ratio(p: Parameters, **changes: float) -> float:
    """The mean weight of an adult over that of a subadult, at equilibrium."""
    fish = p.changed(**changes).make(stocking.StockedRiver).equilibrium()
    return (fish.adults_t / fish.adults) / (fish.subadults_t / fish.subadults)


def _equilibrium_cause(p: Parameters) -> str:
    full = min(_weight_ratio(p, adult_mortality=rate) for rate in np.linspace(0.03, 0.15, 13))
    short = [_weight_ratio(p, max_age=age) for age in (36, 37)]
    return f"""The paper's shares by number and by weight make an adult {(27 / 4) / (60 / 31):.1f} times as
        heavy as a subadult, or up to {(27.5 / 3.5) / (59.5 / 31.5):.1f} for rounding. With ages up to
        {p.max_age}, that ratio is at least {full:.1f} at any adult mortality from 3% to 15%, so no other
        survival explains them. With ages that end at 36 or 37 it is
        {limits(short, ".1f")}. So the likeliest cause is a table of hatchery ages that ended there. The
        paper prints no oldest age, and ours is assumed."""


@source_only
def compare_hatchery(study: Study, found: steps.Hatchery) -> None:
    """The equilibrium, and the one change that would give the paper's."""
    p, ours = study.parameters, found.composition
    short, longer = (steps.hatchery(p.changed(max_age=age)).composition for age in (36, 37))
    paper = pd.Series([3000, 50, 80, 0.65, 0.31, 0.04, 0.13, 0.6, 0.27], ours.index)
    headers = "Measure | The paper | Its printed inputs | Tuned, ages end at 36 | Tuned, at 37"
    caption = """The equilibrium, with every age and with fewer. The paper gives its biomass only as just
        over that of 1980."""
    rows = pd.concat([paper, ours, short, longer], axis=1).reset_index()
    study.rows("equilibrium_tuned", rows, headers, caption)
    study.say(f"""The printed inputs give {ours.Adults / 3000:.1f} times the adults that the paper
        reports. {_equilibrium_cause(p)} That does not explain everything: the shorter table still has
        {short["Biomass (t)"]:.0f} t of fish, and {short["Subadults, share of biomass"]:.0%} of that
        in subadults.""")
    measures = {"adults": "Adults", "spawners": "Female spawners a year"}
    measures |= {
        f"share_{s.lower()}": f"{s}s, share of fish" for s in ("Adult", "Subadult", "Juvenile")
    }
    measures |= {f"biomass_{s.lower()}": f"{s}s, share of biomass" for s in ("Adult", "Subadult")}
    why = f"""{_equilibrium_cause(p)} Ending it at 36 gives {rough(short.Adults)} adults and
        {short["Female spawners a year"]:.0f} spawners, though subadults still make up
        {short["Subadults, share of biomass"]:.0%} of the biomass."""
    for name, measure in measures.items():
        is_shared = name != "share_subadult"  # which both tables meet
        study.claim(f"equilibrium_{name}", ours[measure], why * is_shared, finding=_SHORT_TABLE)


@source_only
def compare_spawners(study: Study, outlook: steps.Outlook) -> None:
    """The two readings of the spread of maturity, the spawning share, and the broodstock."""
    assert outlook.projection
    rows = []
    readings: dict[str, dict] = {
        "C × Φ, as the text describes": {},
        "Table 1's formula, which tops out at C/(1 + C)": {"spawning_ceiling": None},
        "C × Φ, with 20 as a variance": {"maturity_sd_cm": 20**0.5},
    }
    for reading, changes in readings.items():
        run = outlook.changed(**changes)
        wild = run.totals("wild").spawners
        rows.append((reading, *wild[[1980, 2002, 2008]], stocking.first_year_below(wild, 30)))
    rows.append(("The paper", 270, 77, 50, 2016))
    headers = "Reading | 1980:.0f | 2002:.0f | 2008:.0f | First year under 30:.0f"
    study.rows(
        "maturity_readings", rows, headers, "Wild female spawners under each reading of Table 1."
    )
    p = study.parameters
    females = (
        p.female_fraction * p.abundance_estimate * (1 - p.adult_mortality) ** np.array([8, 15])
    )
    why = f"""Table 1 calls C the greatest share that spawn, and the Results give about a third, so we use
        C × Φ. The formula printed beside it tops out at 0.25, but the paper's own spawners of 2008 and 2015
        are {limits([50, 30] / females, ".2f")} of its females."""
    study.no_test(why, spawning_fraction_max=outlook.projection.river.spawning().max())
    broodstock = {year: 23 + 6 * (year - 2000) for year in (2015, 2030)}
    study.say(f"""{why} Table 1 also calls 20 a variance, but females were seen maturing from 110 to 210 cm,
        which suits a standard deviation of 20 cm. We take that as the default.

        The hatchery had spawned 23 wild females by 2000. At six more a year it reaches
        {broodstock[2015]} by 2015 and {broodstock[2030]} by 2030, when only
        {outlook.projection.totals("wild").spawners[2030]:.0f} wild females would be spawning.""")
    study.no_test(SUMS, **{f"broodstock_to_{year}": count for year, count in broodstock.items()})


@source_only
def compare_sensitivity(study: Study) -> None:
    """The effect of three points of survival."""
    p, adults = study.parameters, steps.drivers(study.parameters).answer
    (rise, fall), (short_rise, short_fall) = (
        [
            adults(q.changed(adult_mortality=p.adult_mortality + by)) / adults(q) - 1
            for by in (-0.03, 0.03)
        ]
        for q in (p, p.changed(max_age=36))
    )
    why = f"""Three points of survival, up and down, move the adults by {rise:+.0%} and {fall:+.0%}. With
        ages that end at 36 they move by {short_rise:+.0%} and {short_fall:+.0%}, so the paper's rough 50%
        then fits the fall."""
    study.claim("equilibrium_sensitivity", rise, why, finding=_SHORT_TABLE)
