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
from sturgeon_core.wording import limits, rounded, span


@source_only
def simulate_tags(study: Study) -> None:
    """Stand in for the tag records."""
    captures, truth = simulated.kootenai_tags(study.generator("tags"))
    study.stand_in("Simulated survey", truth, tag_events=simulated.history_table(captures))
    study.say("""The **simulated tag survey** is about the size of the real one, and takes the paper's
        estimates as its truth. Yearly survival is 0.817 before 1989 and 0.913 afterwards. There is no
        recruitment, and about 760 fish remain in 2000.""")
    why = "The tag records are unpublished. The method is shown on a simulated survey."
    study.not_checkable(why, "mortality_before_1989", "mortality_after_1989", "abundance_2000")


@source_only
def compare_abundance(study: Study) -> None:
    """The simulated truth, the paper's two abundances, and the intervals' coverage."""
    truth = study.truth("tag_events")
    study.say(f"""The simulated population really had {truth.alive.iloc[-1]:,} fish in its last year.

        The paper's own estimates do not quite agree with each other.
        At its two mortality rates, the 760 fish of
        2000 would be the survivors of about {rounded(truth.expected_fish[1979])} in the late 1970s. The
        paper estimates about 7,000 for that time. Its standard errors, of 33-53%, are large enough to
        cover the gap. Its projection uses a lower mortality for the 1980s than its tags gave.

        One simulated survey can agree with the truth by accident, so we also repeated it many times.
        Coverage is the share of those surveys in which the 95% interval held the true value. CJS is the
        Cormack-Jolly-Seber model.""")
    bias = study.coverage().Bias["closed form", "abundance in 1980"]
    study.say(f"""In 1980, when few fish carried tags, the closed form is on average {abs(bias):.0%} too
        {"low" if bias < 0 else "high"}.""")


@source_only
def simulate_fish(study: Study) -> None:
    """Stand in for the records of single fish."""
    p = study.parameters
    fish = simulated.kootenai_fish(p, study.generator("fish"))
    truth = [p.growth_linf_cm, p.growth_k, p.growth_t0, np.nan, np.nan]
    truth += [p.maturity_length_cm, p.maturity_sd_cm, p.spawning_odds]
    study.stand_in("Simulated sample", truth, fish_table=fish)
    study.say(f"""The **simulated sample** has {len(fish):,} fish with lengths, ages, weights and maturity
        stages. They die at {p.adult_mortality:.1%} a year. Their year classes shrink by 2% a year until
        1950, and then collapse.""")
    why = (
        "The records of individual fish are unpublished. The method is shown on a simulated sample."
    )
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
    ax.set(xlabel="Decline in recruitment (% a year)", ylabel="Yearly mortality (%)")
    ax.legend(loc="lower left")
    caption = """Mortality estimated from a catch curve when recruitment has been declining. Each point
        is one simulated sample of 550 fish. The solid line is the expected estimate, and the dashed line
        is the true mortality."""
    fig = study.figure("catch_curve_bias", ax, caption, "Simulated samples")
    study.say(f"""The faster recruitment has declined, the more a catch curve understates mortality
        ({fig}). The paper's two later catch curves gave 7.2% and 5.6% a year, while its tags gave 8.7%. A
        decline in recruitment of {span(z + np.log1p(-0.072), z + np.log1p(-0.056), ".1%")} a year would
        explain that gap. The authors suggest the same cause.""")


@source_only
def simulate_juveniles(study: Study) -> None:
    """Stand in for the surveys of young fish."""
    p, rng, at_large = study.parameters, study.generator("juveniles"), np.arange(300, 3001, 300)
    wild = rng.poisson(0.04 * p.wild_recruitment * juveniles_per_recruit(p), 10)
    surveys = pd.DataFrame({"wild_caught": wild, "hatchery_caught": rng.binomial(at_large, 0.04)})
    study.stand_in("Simulated surveys", juvenile_catches=surveys.assign(hatchery_at_large=at_large))
    study.say(
        f"""The paper does not print its juvenile catches, so ten **simulated** surveys show the method.
        Their true recruitment is the paper's estimate, {p.wild_recruitment:g} fish a year."""
    )


@source_only
def compare_life_history(study: Study) -> None:
    """The spawning interval and the yearly growth."""
    biopsies = study.published("spawning_intervals")
    intervals = (biopsies.second_spawning - biopsies.first_spawning).loc[lambda years: years > 0]
    study.say(f"""The simulated weights follow the paper's two length-weight curves, one for each period,
        so the pooled curve has no single true value.

        The paper's Table 2 gives real data on how often females spawn, from ten fish that were biopsied
        twice. Of these, {len(intervals)} were seen in two different spawning cycles. Their intervals run
        from {intervals.min()} to {intervals.max()} years, with a median of {intervals.median():g}. A female
        may have spawned unseen in between, so each interval is an upper limit.""")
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
    finding = "Spawners and biomass in 1980, which depend on the age composition that we rebuilt"
    why = f"""We apply the past harvest only to fish in the slot. With no harvest the 1980 population would
        be about {rounded(unfished)}. With all sizes harvested it would be about {rounded(all_fished)}."""
    study.claim("wild_1980", wild.fish[1980], why, finding=finding)
    why = f"""Making the fish of 1980 ten years younger or older gives between
        {rounded(younger.spawners[1980])} and {rounded(older.spawners[1980])} spawners in that year.
        For 2002 it gives between
        {rounded(younger.spawners[2002])} and {rounded(older.spawners[2002])}."""
    for year in (1980, 2002):
        study.claim(f"spawners_{year}", wild.spawners[year], why, finding=finding)
    below = stocking.first_year_below(wild.spawners, 30)
    study.claim("year_spawners_below_30", below, why, finding=finding)
    why = f"""Making them ten years younger or older gives a 1980 biomass between
        {rounded(younger.biomass_t[1980])} and {rounded(older.biomass_t[1980])} t."""
    for year in (1980, 2002):
        study.claim(f"biomass_{year}", wild.biomass_t[year], why * (year == 1980), finding=finding)
    study.say(f"""The paper does not print the age composition of 1980, so we rebuilt it from the
        description of the year classes. Our start has about {rounded(wild.spawners[1980])} female spawners,
        against the paper's 270. Its biomass is {rounded(wild.biomass_t[1980])} t, against the paper's 80 t.

        Both misses may be ours, because both figures are sensitive to the starting ages. Making the fish
        ten years younger or older gives between {rounded(younger.spawners[1980])} and
        {rounded(older.spawners[1980])} spawners. The biomass then lies between
        {rounded(younger.biomass_t[1980])} and {rounded(older.biomass_t[1980])} t.""")
    study.claim("year_hatchery_adults", stocked.index[stocked.adults > 0][0])


@source_only
def compare_decline(study: Study, outlook: steps.Outlook, fall: steps.Decline) -> None:
    """The halving time and the dates."""
    assert outlook.projection
    p = study.parameters
    study.claim("halving_time", halving := stocking.years_until(2, 1, 0.09))
    study.say(f"""The paper's halving time of 7.4 years comes from rounding mortality to 9%, which gives
        us {halving:.2f} years.""")
    study.claim("wild_2002", p.abundance_estimate * (1 - p.adult_mortality) ** 2)
    for level, years_left in fall.years_to.items():
        study.claim(f"year_below_{level}", p.abundance_year + years_left)
    for name, rate in {"low": p.adult_mortality + 0.03, "high": p.adult_mortality - 0.03}.items():
        run = outlook.changed(outlook.projection.wild[0], adult_mortality=rate, wild_recruitment=0)
        below = stocking.first_year_below(run.totals("wild").fish, 50) or np.inf
        years = stocking.years_until(p.abundance_estimate, 50, rate)
        why = f"""We infer that the paper's Figure 7 fixes the 1980 population and changes survival from then
            on, since that gives both of its numbers. Here the year is {below}, from our rebuilt start.
            Fixing the 2000 population instead gives {years:.0f} years."""
        study.claim(f"years_to_50_{name}_survival", below - p.abundance_year, why)


_SHORT_TABLE = "The size and age composition of the hatchery population at equilibrium"


def _weight_ratio(p: Parameters, **changes: float) -> float:
    """The mean weight of an adult over that of a subadult, at equilibrium."""
    fish = p.changed(**changes).make(stocking.StockedRiver).equilibrium()
    return (fish.adults_t / fish.adults) / (fish.subadults_t / fish.subadults)


def _equilibrium_cause(p: Parameters) -> str:
    full = min(_weight_ratio(p, adult_mortality=rate) for rate in np.linspace(0.03, 0.15, 13))
    short = [_weight_ratio(p, max_age=age) for age in (36, 37)]
    return f"""The paper's shares by number and by biomass imply that an adult weighs
        {(27 / 4) / (60 / 31):.1f} times as much as a subadult, or at most {(27.5 / 3.5) / (59.5 / 31.5):.1f}
        times if we allow for rounding. When fish can live to {p.max_age}, that ratio is at least {full:.1f}.
        This holds for any adult mortality from 3% to 15%, so a different survival rate cannot be the cause.

        If the model's ages end at 36 or 37, the ratio is {limits(short, ".1f")}. The likeliest cause is
        therefore that the paper's model followed hatchery fish only to about that age. The paper prints
        no maximum age, and ours is an assumption."""


@source_only
def compare_hatchery(study: Study, found: steps.Hatchery) -> None:
    """The equilibrium, and the one change that would give the paper's."""
    p, ours = study.parameters, found.composition
    short, longer = (steps.hatchery(p.changed(max_age=age)).composition for age in (36, 37))
    paper = pd.Series([3000, 50, 80, 0.65, 0.31, 0.04, 0.13, 0.6, 0.27], ours.index)
    headers = "Measure | The paper | Its printed inputs | Tuned, ages end at 36 | Tuned, at 37"
    caption = """The hatchery population at equilibrium: as published, from the printed inputs, and with
        the maximum age calibrated to the paper's result. The paper gives its biomass only as just over
        that of 1980."""
    rows = pd.concat([paper, ours, short, longer], axis=1).reset_index()
    study.say(f"""This is our main disagreement with the paper. Its printed inputs give
        {ours.Adults / 3000:.1f} times as many adults as it reports, and the mean weights suggest why.

        {_equilibrium_cause(p)}""")
    study.rows("equilibrium_tuned", rows, headers, caption)
    study.say(f"""A lower maximum age does not explain everything. With ages ending at 36, the biomass is
        still {short["Biomass (t)"]:.0f} t, and subadults make up
        {short["Subadults, share of biomass"]:.0%} of it.""")
    measures = {"adults": "Adults", "spawners": "Female spawners a year"}
    measures |= {
        f"share_{s.lower()}": f"{s}s, share of fish" for s in ("Adult", "Subadult", "Juvenile")
    }
    measures |= {f"biomass_{s.lower()}": f"{s}s, share of biomass" for s in ("Adult", "Subadult")}
    why = f"""{_equilibrium_cause(p)} Ending the ages at 36 gives about {rounded(short.Adults)} adults and
        {short["Female spawners a year"]:.0f} spawners a year. Subadults then still make up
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
        "C × Φ, as the paper's text describes": {},
        "The printed formula, whose maximum is C/(1 + C)": {"spawning_ceiling": None},
        "C × Φ, with 20 as a variance": {"maturity_sd_cm": 20**0.5},
    }
    for reading, changes in readings.items():
        run = outlook.changed(**changes)
        wild = run.totals("wild").spawners
        rows.append((reading, *wild[[1980, 2002, 2008]], stocking.first_year_below(wild, 30)))
    study.say("""The paper's Table 1 can be interpreted in more than one way, so we tried each against the
        numbers of spawners that the paper reports.""")
    rows.append(("The paper", 270, 77, 50, 2016))
    headers = "Interpretation | 1980:.0f | 2002:.0f | 2008:.0f | First year under 30:.0f"
    study.rows(
        "maturity_readings",
        rows,
        headers,
        "Wild females spawning each year, under each interpretation of the paper's Table 1.",
    )
    p = study.parameters
    females = (
        p.female_fraction * p.abundance_estimate * (1 - p.adult_mortality) ** np.array([8, 15])
    )
    why = f"""The paper's Table 1 defines C as the maximum share that spawn, and its Results give about a
        third, so we use C × Φ. The formula printed in that table cannot exceed 0.25. Yet the paper's own
        spawners for 2008 and 2015 are {limits([50, 30] / females, ".2f")} of its females."""
    study.no_test(why, spawning_fraction_max=outlook.projection.river.spawning().max())
    broodstock = {year: 23 + 6 * (year - 2000) for year in (2015, 2030)}
    study.say(f"""{why}

        The same table calls the value 20 a variance. Females were seen to mature between 110 and 210 cm,
        which better suits a standard deviation of 20 cm, so that is our default.

        The hatchery had spawned 23 wild females by 2000, and aimed for six more each year. That would
        bring the total to {broodstock[2015]} by 2015. It would reach {broodstock[2030]} by 2030, but only
        about {outlook.projection.totals("wild").spawners[2030]:.0f} wild females a year would be spawning
        by then.""")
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
    why = f"""Raising or lowering survival by three percentage points changes the equilibrium number of
        adults by {rise:+.0%} and {fall:+.0%}. With ages that end at 36, the changes are {short_rise:+.0%} and
        {short_fall:+.0%}. The paper's figure of roughly 50% then fits the decrease, but not the increase."""
    study.say(f"The paper reports a smaller effect, of about 50% either way. {why}")
    study.claim("equilibrium_sensitivity", rise, why, finding=_SHORT_TABLE)
