"""Fit the one model, and refit it to see what its answer leans on."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core.estimate import river_checks, river_status
from sturgeon_core.estimate.river_fit import RiverFit, fit_river
from sturgeon_core.estimate.river_status import Status
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment.records import Records

SUPPOSED_LOSS = 0.02
SOURCES = {
    "untagged": "untagged fish",
    "recaptures": "recaptures",
    "growth": "growth of tagged fish",
    "ages": "aged fish",
    "harvest": "harvest",
    "releases": "yearly numbers released",
    "survey_series": "`survey_series`",
    "catch_rates": "`catch_rates`",
    "abundance_estimate": "`abundance_estimate`",
}


@dataclass(frozen=True)
class Fitted(Finding):
    """The fit and the status that it gives, before any check; or the `failure` to find one."""

    fit: RiverFit | None = None
    status: Status | None = None
    failure: str = ""


def fit(records: Records, p: Parameters) -> Fitted:
    """Fit every table at once, and count the fish from the reference length."""
    log = Log()
    if records.data is None:
        return Fitted()
    with log.attempt("The fit failed"):
        found = fit_river(records.data, p.dome_selectivity, p.natural_mortality)
        least_cm = p.reference_length_cm or river_status.well_caught_cm(found)
        if (ratio := found.river.value("hatchery_mortality")) != 1:
            log.warn(
                f"`natural_mortality` is that of wild fish. For hatchery fish it is {ratio:.1f} times that."
            )
        if len(found.data.earlier_periods):
            log.warn("`natural_mortality` is that of the last period in `period_starts`.")
        return Fitted(found, river_status.status(found, least_cm), log=log)
    return Fitted(failure=log.warnings[0])


@dataclass(frozen=True)
class Leaning(Finding):
    """Abundance by year in the fit up to each earlier year, with Mohn's `rho`; and the `moves`.

    These are the abundance, trend and mortality of the fit itself, and of each refit.
    """

    earlier: dict[int, pd.Series] = field(default_factory=dict)
    rho: float = np.nan
    moves: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def largest_move(self) -> float:
        """The most that any refit changes abundance, as a share."""
        return float((self.moves.abundance / self.moves.abundance["all"] - 1).abs().max())


def leaning(records: Records, fitted: Fitted) -> Leaning:
    """Refit without each of the last five years, without each source, and with lost tags."""
    if not (fitted.fit and fitted.status) or records.captures is None:
        return Leaning()
    whole, least_cm, data = fitted.fit, fitted.status.least_cm, fitted.fit.data

    def by_year(each: RiverFit) -> pd.Series:
        return pd.Series(river_status.counted(each.river, least_cm)[:, 0], data.years)

    peels = river_checks.retrospective(whole, records.captures)
    earlier = {last: by_year(each).loc[:last] for last, each in peels.items() if each.has_converged}
    errors = [fish[last] / by_year(whole)[last] - 1 for last, fish in earlier.items()]
    fits = {"all": whole} | river_checks.without_each_source(whole)
    fits["loss"] = river_checks.refit(whole, replace(data, tag_loss=data.tag_loss + SUPPOSED_LOSS))
    for name, factor in {"smoother": 0.5, "rougher": 2.0}.items():
        spreads = whole.spreads | {"recruits": factor * whole.spreads["recruits"]}
        fits[name] = river_checks.refit(replace(whole, spreads=spreads))
    if (rows := records.doubtful) is not None and rows.year.between(*data.years[[0, -1]]).all():
        fits["doubtful"] = river_checks.refit(whole, river_checks.with_captures(data, rows))
    logs = {
        n: river_status.headline(each.river, least_cm)
        for n, each in fits.items()
        if each.has_converged
    }
    moves = np.exp(pd.DataFrame(logs, ["abundance", "trend", "natural_mortality"]).T) - [0, 1, 0]
    return Leaning(earlier, float(np.mean(errors)) if errors else np.nan, moves)
