"""The classic models of capture histories, to stand beside the estimates of `tags`."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core._reuse import reused
from sturgeon_core.estimate import cjs, cjs_fit_tests, jolly_seber
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.likelihood import first_best
from sturgeon_core.inputs import limits
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.findings import Finding, Log

_Form = tuple[str, str]  # of survival, and of detection


@dataclass(frozen=True)
class Survival(Finding):
    """Cormack-Jolly-Seber fits by form. `chosen` is the best with one present survival rate."""

    captures: Captures
    periods: Sequence[int]
    tests: pd.DataFrame
    c_hat: float
    fits: dict[_Form, cjs.CjsFit]
    chosen: _Form | None


@reused
def survival(events: pd.DataFrame | None, p: Parameters) -> Survival | None:
    """Test the fit, and choose among models with one present survival rate."""
    if events is None:
        return None
    log, periods = Log("tag_events"), p.period_starts or []
    captures = Captures.from_table(events, p.occasion_times, p.occasions_per_year)
    note_repeats(captures, log)
    if why := _too_many(captures):
        log.warn(why)
    tests = cjs_fit_tests.goodness_of_fit(captures)
    c_hat = float(np.fmax(cjs_fit_tests.c_hat(tests), 1))
    fits = _fit(captures, ["constant"] + ["period"] * bool(periods), periods, c_hat, log)
    chosen = first_best({form: fit.aicc for form, fit in fits.items()}) if fits else None
    for name in ("survival", "detection"):
        with log.attempt("The Cormack-Jolly-Seber model with constant rates", f"cjs_{name}"):
            row = cjs.fit_cjs(captures, c_hat=c_hat).latest(name)
            log.result(**{f"cjs_{name}": row.estimate, f"cjs_{name}_se": row.se})
    return Survival(captures, periods, tests, c_hat, fits, chosen, log=log)


def note_repeats(captures: Captures, log: Log) -> None:
    """Say how many captures were pooled away."""
    if captures.repeats:
        log.warn(f"""{captures.repeats:,} captures were of a fish already caught in the same
            occasion; each fish counts once.""")


def rival_models(found: Survival | None) -> list[cjs.CjsFit]:
    """Its fits, and those in which survival differs by year or group and so gives no one rate."""
    if found is None:
        return []
    forms = ["time"] + ["group"] * (len(found.captures.group_names) > 1)
    rivals = _fit(found.captures, forms, found.periods, found.c_hat, Log())
    return [*found.fits.values(), *rivals.values()]


def _fit(
    captures: Captures, survivals: list[str], periods: Sequence[int], c_hat: float, log: Log
) -> dict[_Form, cjs.CjsFit]:
    fits = {}
    for form in itertools.product(survivals, ("constant", "time")):
        if "time" not in form or not _too_many(captures):
            with log.attempt("Survival from tags"):
                fits[form] = cjs.fit_cjs(captures, *form, periods, c_hat)
    return fits


def _too_many(captures: Captures) -> str:
    return limits.against_rates_by_time(len(captures.times))


@dataclass(frozen=True)
class Abundance(Finding):
    """The closed form by occasion, and POPAN with or without `entries`."""

    closed: pd.DataFrame
    entries: bool
    popan: pd.DataFrame


def abundance(found: Survival | None, recruitment_failed: bool | None) -> Abundance | None:
    """Fit POPAN to all fish as one group. It allows entries unless they are ruled out."""
    if found is None or found.chosen is None:
        return None
    log, entries, table = Log("tag_events"), not recruitment_failed, None
    if not _too_many(found.captures):
        with log.attempt("POPAN"):
            table = jolly_seber.fit_popan(
                found.captures, *found.chosen, entries, found.periods, found.c_hat
            ).abundance
    popan = pd.DataFrame(table, columns=["time", "estimate", "se", "low", "high"], dtype=float)
    return Abundance(jolly_seber.closed_form(found.captures), entries, popan, log=log)
