"""Trends measured directly, from surveys or catch rates through time."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sturgeon_core.estimate import trends
from sturgeon_core.studies.findings import Finding, Log


@dataclass(frozen=True)
class Direct(Finding):
    """A trend measured through time, and the table behind it."""

    trend: trends.Trend | None = None
    table: pd.DataFrame = field(default_factory=pd.DataFrame)


def catch_rate_trend(rates: pd.DataFrame | None) -> Direct:
    """The trend in catch per effort."""
    log, found = Log("catch_rates"), None
    if rates is not None:
        with log.attempt("The trend in catch per effort"):
            found = trends.catch_rate_trend(rates)
            log.result(lambda_catch_rate=np.exp(found.rate))
            log.warnings += found.notes
    return Direct(found, rates, log=log)


def survey_trend(series: pd.DataFrame | None) -> Direct:
    """The trend in a series of abundance estimates, the last of which it offers."""
    log, found = Log("survey_series"), None
    if series is not None:
        series = series.sort_values("year")
        log.offer(abundance_estimate=series.abundance.iloc[-1])
        with log.attempt("The trend of your surveys", "trend"):
            found = trends.abundance_trend(
                series.year, series.abundance, series.lower, series.upper
            )
            log.result(trend=found.rate, trend_se=found.se)
    return Direct(found, series, log=log)
