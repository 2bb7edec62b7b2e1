"""Jager et al. (2010): a stand-in for their surveys, and their claims."""

import pandas as pd
from scipy.special import chdtrc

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
from sturgeon_core.wording import in_words, span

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
    study.claim("mvp", found.mvp)
    study.claim(
        "populations_listed",
        len(found.populations),
        "The caption of Table 1 says 36, but the table has 35 rows.",
    )
    study.claim("populations_in_regression", len(found.points))
    larger = found.points.population[found.points.abundance > found.mvp]
    why = f"""In the regression, {in_words(larger)} are all larger. The paper names the two that
        were also rising. The population below Bonneville Dam, which is not in the regression, is
        larger still."""
    study.claim("populations_above_mvp", len(larger), why)
    for name, line in {"recruitment": found.line, "trend": slopes.by_trend}.items():
        study.claim(f"{name}_intercept", line and line.intercept)
        study.claim(f"{name}_slope", line and line.slope)
        tests = slopes.tests[slopes.tests.line == name.capitalize()].set_index("method")
        columns = {f"{name}_wald": tests.wald, f"{name}_likelihood_ratio": tests.ratio}
        for claim, values in (
            columns | ({"mvp_lower": tests.lower} if line is found.line else {})
        ).items():
            why = f"""It depends on the sparsity, and the paper used SAS's estimate. Our methods
                give {span(values.min(), values.max())}."""
            study.claim(claim, values[found.p.sparsity_method], why)


@source_only
def compare_scarcity(study: Study) -> None:
    """The count of arrangements, and two points on the curve of fertilisation."""
    floor = float(allee.risk_of_a_blank_year(1000, 3, as_printed=True)) ** (1 / 3)
    study.say(f"""The paper's count of arrangements has a factor 1/k! that must go. With it, the
        yearly risk at k = 3 never falls below {floor:.3f}, however many females there are.""")
    study.claim("fertilised_one_male", allee.fertilised(1, study.parameters.half_males))
    study.claim("fertilised_three_males", allee.fertilised(3, study.parameters.half_males))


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
    study.claim("persistence_annual", every_year[50][10], why)
    slow = p.changed(egg_survival=p.egg_survival / 10, yearlings_per_km=_FRASER_YEARLINGS)
    weaker = threshold(pd.Series({n: persists(slow, 290, n)[0] for n in wet_years}))
    why = f"""This is for the longest reach; at 90 km it is {threshold(wet_years.loc[90])}, and it
        rises steeply toward the shortest viable length. It also depends on how fast a small stock
        grows. With a tenth of the egg survival and the Fraser's yearlings, it is {weaker}."""
    study.claim("threshold_size_wet", least(wet_years.loc[290]), why)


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
