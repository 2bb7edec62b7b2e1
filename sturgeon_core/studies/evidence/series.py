"""Trends measured directly, from surveys or catch rates through time."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sturgeon_core._reuse import reused
from sturgeon_core.estimate import trends
from sturgeon_core.studies.findings import Finding, Log


@dataclass(frozen=True)
class Direct(Finding):
    """A trend measured through time, the table behind it, and the paper's own method's trend."""

    trend: trends.Trend | None = None
    table: pd.DataFrame = field(default_factory=pd.DataFrame)
    classic: trends.Trend | None = None

    def words(self, what: str) -> str:
        """The trend as a sentence. It has a direction only if its interval does."""
        if self.trend is None:
            return ""
        rate, (low, high) = np.expm1(self.trend.rate), np.expm1(self.trend.limits)
        years = f"From {self.table.year.min()} to {self.table.year.max()}"
        interval = f"(95% interval {low:+.1%} to {high:+.1%} a year)"
        if low <= 0 <= high:
            return f"{years} {what} show no clear trend {interval}."
        return (
            f"{years} {what} {'rose' if rate > 0 else 'fell'} by {abs(rate):.1%} a year {interval}."
        )


@reused
def catch_rate_trend(rates: pd.DataFrame | None) -> Direct:
    """The trend in catch per effort, with each year counted once."""
    log, found, classic = Log("catch_rates"), None, None
    if rates is not None:
        with log.attempt("The trend in catch per unit effort", "lambda_catch_rate"):
            classic, found = trends.catch_rate_trend(rates), trends.yearly_catch_rate_trend(rates)
            low, high = np.exp(found.limits)
            log.result(lambda_catch_rate=np.exp(found.rate))
            log.result(lambda_catch_rate_low=low, lambda_catch_rate_high=high)
            for note in found.notes:
                log.caution(note)
    log.cautions += log.warnings * (found is None)
    return Direct(found, rates, classic, log=log)


@reused
def survey_trend(series: pd.DataFrame | None) -> Direct:
    """The mean rate of change in a series of abundance estimates."""
    log, found, classic = Log("survey_series"), None, None
    if series is not None:
        series = series.sort_values("year", kind="stable")
        columns = series.year, series.abundance, series.lower, series.upper
        with log.attempt("The trend of your surveys", "trend"):
            found = trends.log_trend(*columns, wanders=None)
            low, high = found.limits
            log.result(trend=found.rate, trend_se=found.se, trend_low=low, trend_high=high)
            classic = trends.abundance_trend(*columns)
    log.cautions += log.warnings * (found is None)
    return Direct(found, series, classic, log=log)
