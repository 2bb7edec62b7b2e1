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
from sturgeon_core.wording import in_words, rough, span

_FRASER_YEARLINGS = 21600 / 211  # a km


@source_only
def simulate_surveys(study: Study) -> None:
    """Stand in for the surveys behind a trend."""
    study.stand_in(
        "Simulated series", survey_series=simulated.survey_series(-0.04, study.generator("series"))
    )
    study.say("""The paper prints each trend but not the surveys behind it. This series is
        **simulated**, with a true rate of -0.04.""")
    why = "The four surveys and their limits are not printed. The method is shown on a simulated series."
    study.not_checkable(why, "trend_kootenai")


@source_only
def compare_lines(study: Study, found: regression.Recruitment, slopes: regression.Slopes) -> None:
    """Table 1, the two lines and their tests."""
    trends = study.published("population_table").dropna(subset="trend")
    printed = chdtrc(1, (trends.trend / trends.trend_se) ** 2)
    corrected = chdtrc(1, (trends.trend / trends.corrected_trend_se.fillna(trends.trend_se)) ** 2)
    slip = trends.dropna(subset="corrected_trend_se").iloc[0]
    study.say(f"""Table 1 needs two corrections, kept in their own columns of the data file. Its
        second Brownlee Reservoir, of 726 fish, appears to be the Swan Falls reach of Figure 4. And
        the standard error {slip.trend_se} would give P = {printed[slip.name]:.2f};
        {slip.corrected_trend_se} gives {corrected[slip.name]:.3f}, beside the printed
        {slip.trend_p}. As in the paper, Hells Canyon and Lower Granite count as one population.""")
    study.claim("trends_rising", (trends.trend[corrected < 0.05] > 0).sum())
    study.claim("trends_falling", (trends.trend[corrected < 0.05] < 0).sum())
    _claim_counts(study, found, trends.population[(corrected < 0.05) & (trends.trend > 0)])
    usual = regression.recruitment_line(
        found.populations, found.p.changed(added_percent=None, merged_share="weighted")
    )
    assert usual.line
    reading = f"""The paper does not say how it took the logit of 0%, or merged two shares. Adding 0.1 points
        to every share, and a plain mean, give its line to every printed digit. Moving only the zeros, with a
        mean weighted by abundance, gives {usual.line.intercept:.4f} and {usual.line.slope:.4f}, and
        {rough(usual.mvp or 0)} fish."""
    study.say(reading)
    study.claim("mvp", found.mvp, reading)
    tests = {}
    for name, line in {"recruitment": found.line, "trend": slopes.by_trend}.items():
        study.claim(f"{name}_intercept", line and line.intercept, reading * (line is found.line))
        study.claim(f"{name}_slope", line and line.slope, reading * (line is found.line))
        tests[name] = slopes.tests[slopes.tests.line == name.capitalize()].set_index("method")
    _claim_tests(study, found, slopes, tests)


def _claim_counts(study: Study, found: regression.Recruitment, rising: pd.Series) -> None:
    table = found.populations
    why = f"""Our text copy of Table 1 has {len(table)} rows under a caption that says 36. They hold all
        {table.abundance.count()} abundances, {table.percent_small.count()} shares and {table.trend.count()}
        trends that the paper counts, so a missing row had no data and changes no result."""
    study.claim("populations_listed", len(table), why, finding="A row count")
    study.claim("populations_in_regression", len(found.points))
    larger = found.points.population[found.points.abundance > found.mvp]
    why = f"""In the regression, {in_words(larger)} are all larger. Those that were also rising are
        {in_words(larger[larger.isin(rising)])}: the two that the paper names, as its Discussion has it."""
    study.claim("populations_above_mvp", len(larger), why, finding="A sentence of the abstract")


def _claim_tests(
    study: Study,
    found: regression.Recruitment,
    slopes: regression.Slopes,
    tests: dict[str, pd.DataFrame],
) -> None:
    assert found.line
    assert slopes.by_trend
    ours = {name: each.loc[found.p.sparsity_method] for name, each in tests.items()}
    why = """The paper used SAS, which we could not run. We found this estimate of the sparsity by a small
        search among the usual ones, so a match is weaker evidence than it looks."""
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
    why = f"""Both rest on SAS's estimate of the sparsity, so the fault may be ours. The recipe that
        gives the other three tests misses them, and so does each other method here. Rounding in Table 1
        moves the Wald statistic only from {span(min(unrounded), max(unrounded), ".2f")}. The bound of 5,580
        would need a band of {Z95 * reach[0]:.2f} standard errors, in place of 1.96. They remain
        unexplained, and no conclusion changes."""
    study.claim("trend_wald", ours["trend"].wald, why, finding="Two figures from SAS")
    study.claim("mvp_lower", ours["recruitment"].lower, why, finding="Two figures from SAS")


@source_only
def compare_scarcity(study: Study) -> None:
    """The count of arrangements, and two points on the curve of fertilisation."""
    floor = float(allee.risk_of_a_blank_year(1000, 3, as_printed=True)) ** (1 / 3)
    study.say(f"""The paper's count of arrangements has a factor 1/k! that appears to be a misprint.
        With it, the yearly risk at k = 3 never falls below {floor:.3f}, however many females there are.""")
    one, three = (allee.fertilised(males, study.parameters.half_males) for males in (1, 3))
    why = "The paper chose its curve to pass near these two points."
    study.no_test(why, fertilised_one_male=one, fertilised_three_males=three)


@source_only
def compare_persistence(study: Study, every_year: pd.DataFrame, wet_years: pd.DataFrame) -> None:
    """The thresholds of length and of size."""
    p = study.parameters
    richer = by_reach(p, [10000], yearlings_per_km=_FRASER_YEARLINGS)[10000]
    study.say(f"""The paper's parameters are in Jager et al. (2002), which we lack. Ours come from
        the other studies in this book, and the ceiling of {p.yearlings_per_km:g} yearlings a km is
        **calibrated** to the paper's 70 km. It is low: the lower Fraser's 21,600 yearlings in 211
        km are {_FRASER_YEARLINGS:.0f} a km, at which the threshold is {threshold(richer)} km.""")
    why = "The ceiling on yearlings was tuned to give this."
    study.claim("threshold_length_wet", least(wet_years[10000]), why, calibrated=True)
    why = f"""Our calibrated 10 km holds few adults, and clumping leaves most females without a
        mate. With no clumping it is
        {persists(p, 10, 50, spawning_year_fraction=1, mate_clumping=0.01)[0]:.2f}."""
    finding = "Our stand-in for the viability model"
    study.claim("persistence_annual", every_year[50][10], why, finding=finding)
    at_70, level = wet_years.loc[70], wet_years.loc[70, 1000:]
    why = f"""At 70 km our persistence levels off at {span(level.min(), level.max(), ".0%")}
        for any start from 1,000 to 10,000 fish, so it hardly fixes a least size. Longer reaches need fewer:
        {threshold(wet_years.loc[90])} fish at 90 km."""
    size = np.nan_to_num(least(at_70), nan=np.inf)
    study.claim("threshold_size_wet", size, why, finding=finding)


@source_only
def compare_firmness(study: Study, found: regression.Resampled) -> None:
    """The quantiles that give the same MVP, and the coverage of its intervals."""
    stable = found.lines[(found.lines.mvp / study.results["mvp"] - 1).abs() <= 0.1]
    study.claim("stable_quantile_low", stable["from"].min())
    study.claim("stable_quantile_high", stable.to.max())
    study.say("""The paper calls for a simulation study of its intervals. Ours keeps the 25
        abundances, takes the fitted line as the true quantile, and draws skewed errors as wide as
        the real ones.""")
    study.coverage()
