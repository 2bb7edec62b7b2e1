"""Fit the one model, and refit it to see what its answer leans on."""

from dataclasses import dataclass, replace

from sturgeon_core import assessment
from sturgeon_core.assessment import Fit, Status
from sturgeon_core.assessment._choice import BY_SEX, Trial
from sturgeon_core.assessment._diagnostics import SOURCES
from sturgeon_core.assessment._parts.mortality import HATCHERY_RATIO
from sturgeon_core.assessment._sensitivity import SUPPOSED_LOSS, SensitivityRuns, sensitivity_runs
from sturgeon_core.estimate.river_fit import RiverFit
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment import _parts
from sturgeon_core.studies.river_assessment.records import Records, model_settings

__all__ = ["SOURCES", "SUPPOSED_LOSS", "Fitted", "Leaning", "fit", "leaning", "summarize"]


@dataclass(frozen=True)
class Fitted(Finding):
    """The fit and the status that it gives, before any check; or the `failure` to find one."""

    fit: RiverFit | None = None
    status: Status | None = None
    failure: str = ""


def fit(records: Records, p: Parameters) -> Fitted:
    """Fit every table at once, and count the fish from the reference length."""
    if records.data is None:
        return Fitted()
    # The caller may give other parameters than those that gathered the records.
    return summarize(assessment.fit(replace(records.data, **model_settings(p))))


def summarize(fit: Fit | None) -> Fitted:
    """What a report needs of a fit, if the records allowed one."""
    if fit is None:
        return Fitted()
    if not fit.has_converged:
        return Fitted(failure="The fit failed: the model did not converge on one best fit.")
    log = Log()
    if fit.is_estimated(HATCHERY_RATIO):
        log.warn(f"""`natural_mortality` is that of wild fish. For hatchery fish it is
            {fit.population.values[HATCHERY_RATIO]:.1f} times that.""")
    if len(fit.data.earlier_periods):
        log.warn("`natural_mortality` is that of the last period in `period_starts`.")
    for trial in fit.trials:
        if trial.part == BY_SEX and not trial.is_kept:
            log.warn(_sexes_pooled(trial))
        if trial.is_forced:
            log.caution(f"""The model has {trial.part} only because you asked for it. The data do not
                call for that, so the results rest on your word.""")
    _parts.note(fit, log)
    return Fitted(RiverFit.of(fit), fit.status, log=log)


def _sexes_pooled(trial: Trial) -> str:
    text = f"The sexes are pooled. A model that kept them apart was set aside: {trial.reason}."
    if not trial.fit.has_converged:
        return text
    years = trial.fit.model.availability.durations(trial.fit.population.values)
    return f"""{text} In it, females return about every {years["female"]:.1f} years, and males every
        {years["male"]:.1f}."""


@dataclass(frozen=True)
class Leaning(Finding, SensitivityRuns):
    """The `SensitivityRuns` of a study's fit; empty if there is none."""


def leaning(records: Records, fitted: Fitted) -> Leaning:
    """Refit without each of the last five years, without each source, and under other assumptions."""
    if not (fitted.fit and fitted.status) or records.captures is None:
        return Leaning()
    runs = sensitivity_runs(fitted.fit.current, fitted.status.least_cm, records.doubtful)
    return Leaning(**vars(runs))
