"""Jager et al. (2010): a stand-in for their surveys, and their claims."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.quantile_errors import band, slope_tests
from sturgeon_core.estimate.quantile_regression import fit_quantile
from sturgeon_core.inputs import simulated
from sturgeon_core.models import allee
from sturgeon_core.report.published import source_only
from sturgeon_core.report.study import Study
from sturgeon_core.studies.minimum_viable_population import regression
from sturgeon_core.studies.minimum_viable_population.persistence import (
    by_reach,
    least,
    persists,
    threshold,
)
from sturgeon_core.wording import in_words, rough, rounded, span

_FRASER_YEARLINGS = 21600 / 211  # a km


@source_only
def simulate_surveys(study: Study) -> None:
    """Stand in for the surveys behind a trend."""
    study.stand_in(
        "Simulated series", survey_series=simulated.survey_series(-0.04, study.generator("series"))
    )
    text = """The paper prints each population's trend, but not the surveys behind it. The series
        below is **simulated**, with a true rate of -0.04 a year. It shows whether the method recovers
        a known trend, and cannot confirm the paper's."""
    study.admonish(text, "Note")
    why = """The four Kootenai estimates and their confidence limits are not all printed, so we show the
        method on a simulated series."""
    study.not_checkable(why, "trend_kootenai")


@source_only
def compare_lines(study: Study, found: regression.Recruitment, slopes: regression.Slopes) -> None:
    """Table 1, the two lines and their tests."""
    trends = study.published("population_table").dropna(subset="trend")
    printed = chdtrc(1, (trends.trend / trends.trend_se) ** 2)
    corrected = chdtrc(1, (trends.trend / trends.corrected_trend_se.fillna(trends.trend_se)) ** 2)
    slip = trends.dropna(subset="corrected_trend_se").iloc[0]
    study.say(f"""**Two corrections.** The paper's Table 1 lists Brownlee Reservoir twice. The second
        entry, of 726 fish, appears to be the Swan Falls reach of its Figure 4. One trend also has a
        standard error of {slip.trend_se}, which would give P = {printed[slip.name]:.2f}. Reading it as
        {slip.corrected_trend_se} gives {corrected[slip.name]:.3f}, close to the printed P value. Our data
        file keeps both corrections in columns of their own. As in the paper, Hells Canyon and Lower
        Granite count as one population in the recruitment regression.""")
    study.claim("trends_rising", (trends.trend[corrected < 0.05] > 0).sum())
    study.claim("trends_falling", (trends.trend[corrected < 0.05] < 0).sum())
    _claim_counts(study, found, trends.population[(corrected < 0.05) & (trends.trend > 0)])
    usual = regression.recruitment_line(
        found.populations, found.p.changed(added_percent=None, merged_share="weighted")
    )
    assert usual.line
    reading = f"""The paper does not say how it took the logit of 0%, or how it combined the percentages
        of the two merged populations. We add 0.1 percentage points to every value and take a simple
        mean, which gives its line to every printed digit. An alternative is to move only the zeros, and
        to weight the mean by abundance. The line is then almost the same, and the MVP is about
        {rough(usual.mvp or 0)} fish."""
    study.say(f"**Zeros and merged populations.** {reading}")
    study.claim("mvp", found.mvp, reading)
    tests = {}
    for name, line in {"recruitment": found.line, "trend": slopes.by_trend}.items():
        study.claim(f"{name}_intercept", line and line.intercept, reading * (line is found.line))
        study.claim(f"{name}_slope", line and line.slope, reading * (line is found.line))
        tests[name] = slopes.tests[slopes.tests.line == name.capitalize()].set_index("method")
    _claim_tests(study, found, slopes, tests)


def _claim_counts(study: Study, found: regression.Recruitment, rising: pd.Series) -> None:
    table = found.populations
    why = f"""Our copy of the paper's Table 1 has {len(table)} rows, although its caption says 36. Those
        rows hold all {table.abundance.count()} abundances that the paper counts. They also hold all its
        {table.percent_small.count()} percentages of small fish and {table.trend.count()} trends. Any
        missing row therefore had no data, and changes no result."""
    study.say(f"**The number of populations.** {why}")
    finding = "The number of rows in the paper's table"
    study.claim("populations_listed", len(table), why, finding=finding)
    study.claim("populations_in_regression", len(found.points))
    larger = found.points.population[found.points.abundance > found.mvp]
    why = f"""The abstract says that only two populations exceed the MVP. In the regression,
        {in_words(larger)} all do. The two that the paper names, {in_words(larger[larger.isin(rising)])},
        are those that were also increasing, which is how its Discussion puts it."""
    study.say(f"**Populations above the MVP.** {why}")
    finding = "The abstract's count of populations above the minimum viable size"
    study.claim("populations_above_mvp", len(larger), why, finding=finding)


def _claim_tests(
    study: Study,
    found: regression.Recruitment,
    slopes: regression.Slopes,
    tests: dict[str, pd.DataFrame],
) -> None:
    assert found.line
    assert slopes.by_trend
    ours = {name: each.loc[found.p.sparsity_method] for name, each in tests.items()}
    why = """The paper used SAS, which we could not run. We chose our estimator of the sparsity by a
        small search among the usual ones, so a match is weaker evidence than it looks."""
    study.claim("recruitment_wald", ours["recruitment"].wald, why)
    for name, each in ours.items():
        study.claim(f"{name}_likelihood_ratio", each.ratio, why, calibrated=True)
    trend, rng = slopes.by_trend, study.generator("rounding")
    unrounded = [
        slope_tests(
            fit_quantile(trend.x, trend.y + rng.uniform(-5e-5, 5e-5, len(trend.y)), trend.quantile),
            "capped",
        ).wald
        for _ in range(20)
    ]
    size = np.log([5580])
    reach = (found.healthy - found.line.predict(size)) / (
        band(found.line, size, "capped")[1] - found.line.predict(size)
    )
    why = f"""The paper gives a Wald statistic of 2.21 for the trend regression, and we get
        {ours["trend"].wald:.2f}. Its lower bound on the MVP is 5,580 fish, and ours is about
        {rough(ours["recruitment"].lower)}. Both depend on how SAS estimates the sparsity, so the fault may
        be ours. The estimator that matches the other three tests misses these two values, and so does
        every other one that we tried. Rounding in the paper's Table 1 is not the cause, since it moves
        the Wald statistic by only {np.ptp(unrounded):.1g}. The published bound would need a confidence
        band of {Z95 * reach[0]:.2f} standard errors, in place of 1.96. Both differences remain
        unexplained, but neither changes a conclusion."""
    study.say(f"**Two statistics that we cannot match.** {why}")
    finding = "Two statistics that the paper computed in SAS"
    study.claim("trend_wald", ours["trend"].wald, why, finding=finding)
    study.claim("mvp_lower", ours["recruitment"].lower, why, finding=finding)


@source_only
def compare_scarcity(study: Study) -> None:
    """The count of arrangements, and two points on the curve of fertilisation."""
    floor = float(allee.risk_of_a_blank_year(1000, 3, as_printed=True)) ** (1 / 3)
    study.say(f"""The paper's version of Eq. 5 has an extra factor of $1/k!$, which appears to be a
        misprint. With that factor and a three-year spawning interval, the annual risk would never fall
        below {floor:.0%}, however many females there were.""")
    one, three = (allee.fertilised(males, study.parameters.half_males) for males in (1, 3))
    why = "The paper chose its fertilisation curve to pass near these two points."
    study.no_test(why, fertilised_one_male=one, fertilised_three_males=three)


@source_only
def compare_persistence(study: Study, every_year: pd.DataFrame, wet_years: pd.DataFrame) -> None:
    """The thresholds of length and of size."""
    p = study.parameters
    richer = by_reach(p, [10000], yearlings_per_km=_FRASER_YEARLINGS)[10000]
    text = f"""This model is our stand-in for the paper's. Its parameters are in Jager et al. (2002),
        which we do not have, so our life history comes from the other studies in this book. We
        **calibrated** the carrying capacity, {p.yearlings_per_km:g} age-1 recruits per km, to give the
        paper's threshold of 70 km. Agreement on that threshold is therefore no test.

        The calibrated capacity is low. The lower Fraser's unfished recruitment is about 21,600 fish in
        211 km of river. That is about {rounded(_FRASER_YEARLINGS)} per km, which would shorten the
        threshold to {threshold(richer)} km."""
    study.admonish(text, "Note")
    why = "The carrying capacity for age-1 recruits was calibrated to give this length."
    study.claim("threshold_length_wet", least(wet_years[10000]), why, calibrated=True)
    unclumped = persists(p, 10, 50, spawning_year_fraction=1, mate_clumping=0.01)[0]
    why = f"""With spawning every year, the paper found that 50 fish were enough in a 10 km reach. They
        persisted in over 98% of its replicates, against {every_year[50][10]:.0%} of ours. At our
        calibrated capacity such a reach holds few adults, and clumping leaves most females without a
        mate. Without clumping, persistence is {unclumped:.0%}."""
    study.say(why)
    finding = "Two thresholds from our stand-in for the viability model"
    study.claim("persistence_annual", every_year[50][10], why, finding=finding)
    at_70, level = wet_years.loc[70], wet_years.loc[70, 1000:]
    why = f"""With spawning only in wet years, the paper needed 6,000 fish in a 70 km reach. Our model
        hardly defines an MVP at that length, because persistence levels off near the 90% criterion.
        From 1,000 fish upward it stays at {span(level.min(), level.max(), ".0%")}. Longer reaches need
        fewer fish: {threshold(wet_years.loc[90])} at 90 km."""
    study.say(why)
    size = np.nan_to_num(least(at_70), nan=np.inf)
    study.claim("threshold_size_wet", size, why, finding=finding)


@source_only
def compare_firmness(study: Study, found: regression.Resampled) -> None:
    """The quantiles that give the same MVP, and the coverage of its intervals."""
    stable = found.lines[(found.lines.mvp / study.results["mvp"] - 1).abs() <= 0.1]
    study.claim("stable_quantile_low", stable["from"].min())
    study.claim("stable_quantile_high", stable.to.max())
    study.say("""The paper calls for a simulation study of its confidence intervals, so we ran one. It
        keeps the 25 abundances, treats the fitted line as the true quantile, and draws skewed errors
        with the same spread as the real ones.""")
    study.coverage()
