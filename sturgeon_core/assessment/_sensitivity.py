"""Refits that show what an answer leans on."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core.assessment import _status
from sturgeon_core.assessment._candidates import TWO_MORE
from sturgeon_core.assessment._choice import progress
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._observations import (
    Catches,
    Effort,
    GrowthIncrements,
    MeanLengthAtAge,
)
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.constant_mortality import NATURAL_MORTALITY
from sturgeon_core.assessment._parts.recruitment import RECRUITS
from sturgeon_core.assessment._search import AnyOptimum, rough_optimum

SUPPOSED_LOSS = 0.02  # a year, beyond any that is known
MORE_LOSS = "loss"
NO_LOSS = "no_loss"
ALTERNATIVES = {
    NO_LOSS: "no tags are lost",
    "lower_mortality": "natural mortality is half as high",
    "higher_mortality": "natural mortality is twice as high",
}
_PEELS = 5
_FEWEST_SURVEYS = 3


@dataclass(frozen=True)
class SensitivityRuns:
    """Abundance by year in the fit up to each `earlier` year, with Mohn's `rho`; and the `moves`.

    These are the abundance, trend and mortality of the fit itself, and of each refit. `plausible`
    names those of the `ALTERNATIVES` that the data do not reject.
    """

    earlier: dict[int, pd.Series] = field(default_factory=dict)
    rho: float = np.nan
    moves: pd.DataFrame = field(default_factory=pd.DataFrame)
    plausible: tuple[str, ...] = ()

    @property
    def largest_move(self) -> float:
        """The most that any refit changes abundance, as a share."""
        return float((self.moves.abundance / self.moves.abundance["all"] - 1).abs().max())


def sensitivity_runs(
    fit: Optimum, least_cm: float, doubtful: pd.DataFrame | None = None
) -> SensitivityRuns:
    """Refit without each of the last five years, without each source, and under other assumptions.

    `doubtful` are other captures to try, such as those with doubtful rows put back.
    """
    data = fit.data

    def by_year(refitted: Optimum) -> pd.Series:
        fish = _status.counted(refitted.population, least_cm)[:, 0]
        return pd.Series(fish, data.years).loc[data.survey_years]

    peels = retrospective(fit).items()
    earlier = {last: by_year(peel).loc[:last] for last, peel in peels if peel.has_converged}
    revisions = [fish[last] / by_year(fit)[last] - 1 for last, fish in earlier.items()]

    progress.info("Refitting without each source, and under other assumptions")
    fits = {"all": fit} | without_each_source(fit)
    fits[MORE_LOSS] = reweigh(fit, replace(data, tag_loss=data.tag_loss + SUPPOSED_LOSS))
    for name, factor in {"smoother": 0.5, "rougher": 2.0}.items():
        process_sd = fit.process_sd | {RECRUITS: factor * fit.process_sd[RECRUITS]}
        fits[name] = reweigh(replace(fit, process_sd=process_sd))
    if doubtful is not None and doubtful.year.between(data.years[0], data.years[-1]).all():
        fits["doubtful"] = reweigh(fit, data.with_captures(doubtful))
    alternatives = _alternatives(fit)
    plausible = [name for name, other in alternatives.items() if _is_plausible(other, fit)]
    # What tag loss does to the count is reported even where the data reject its absence.
    fits |= {name: alternatives[name] for name in alternatives if name in (*plausible, NO_LOSS)}
    moves = {
        name: _status.headline(refitted.population, least_cm)
        for name, refitted in fits.items()
        if refitted.has_converged
    }
    return SensitivityRuns(
        earlier=earlier,
        rho=float(np.mean(revisions)) if revisions else np.nan,
        moves=pd.DataFrame(moves, _status.HEADLINE).T,
        plausible=tuple(plausible),
    )


def reweigh(fit: AnyOptimum, data: RiverData | None = None, **weights: float) -> AnyOptimum:
    """The same model on other data of the same shape, or with other weights for its sources."""
    changed = replace(fit, data=data or fit.data, weights=fit.weights | weights)
    refitted = changed.optimize(0.005, most_steps=20)
    if refitted.has_converged:
        return refitted
    return refitted.with_information().optimize(0.005)


def retrospective(fit: AnyOptimum) -> dict[int, AnyOptimum]:
    """Refits to the data up to each of the five years before the last, by that year."""
    data = fit.data
    surveys = data.years[data.tags.is_sampled]
    fits = {}
    for last in data.years[-2::-1][:_PEELS]:
        if (surveys <= last).sum() < _FEWEST_SURVEYS:
            break
        progress.info("Refitting to the years up to %d", last)
        fit = reweigh(replace(fit, data=data.unobserved_after(last)).with_information())
        fits[int(last)] = fit
    return fits


def without_each_source(fit: AnyOptimum) -> dict[str, AnyOptimum]:
    """Refits without one source at a time. There is no count without both recaptures and new fish."""
    data = fit.data
    names = list(data.series)
    if data.ages is not None:
        names.insert(0, MeanLengthAtAge.name)
        if data.tags.grown.any():
            names.append(GrowthIncrements.name)
    if data.effort is not None:
        names.append(Effort.name)
    fits = {name: reweigh(fit, None, **{name: 0.0}) for name in names}
    harvest = data.harvest
    if harvest.is_counted.any() or harvest.rate.any():
        unfished = replace(harvest, rate=0 * harvest.rate, slot=0 * data.classes.centres)
        fits[Catches.name] = reweigh(fit, replace(data, harvest=unfished), **{Catches.name: 0.0})
    if data.releases is not None and not fit.population.fates.has_stocked:
        usual = data.releases[data.releases > 0].mean()
        level = data.releases.where(data.releases == 0, usual)
        fits["releases"] = reweigh(fit, replace(data, releases=level))
    return fits


def _alternatives(fit: Optimum) -> dict[str, Optimum]:
    """Fish that are away, fish that are dead and fish that have lost their tags all look alike."""
    if len(fit.model.availability.states) == 1:
        return {}
    fits = {}
    if fit.data.tag_loss:
        fits[NO_LOSS] = rough_optimum(replace(fit, data=replace(fit.data, tag_loss=0.0)))
    if not fit.is_estimated(NATURAL_MORTALITY):
        return fits
    rate = fit.population.values[NATURAL_MORTALITY]
    log_sd = np.linalg.norm(fit.covariance_root[fit.parameter_set.places[NATURAL_MORTALITY]])
    if np.log(2) / log_sd > 2 * np.sqrt(TWO_MORE):  # far beyond what could be plausible
        return fits
    for name, factor in {"lower_mortality": 0.5, "higher_mortality": 2.0}.items():
        moved = fit.with_values({NATURAL_MORTALITY: factor * rate})
        fits[name] = rough_optimum(moved.fix(NATURAL_MORTALITY))
    return fits


def _is_plausible(alternative: Optimum, fit: Optimum) -> bool:
    """An alternative is rejected only by as much evidence as a new part needs."""
    return alternative.has_converged and 2 * (alternative.cost - fit.cost) < TWO_MORE
