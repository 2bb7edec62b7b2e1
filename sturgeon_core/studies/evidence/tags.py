"""Survival and abundance from the histories of tagged fish."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.estimate import cjs, cjs_fit_tests, jolly_seber
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.likelihood import first_best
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


def survival(events: pd.DataFrame | None, p: Parameters) -> Survival | None:
    """Test the fit, choose a model, and offer its present mortality."""
    if events is None:
        return None
    log, periods = Log("tag_events"), p.period_starts or []
    captures = Captures.from_table(events, p.occasion_times, p.occasions_per_year)
    note_repeats(captures, log)
    if "date" not in events and captures.times[0] < 1000 and not p.occasion_times:
        log.warn("""The histories have no years, so occasions are taken to be a year apart.
            Give `occasion_times` if they were not.""")
    tests = cjs_fit_tests.goodness_of_fit(captures)
    c_hat = float(np.fmax(cjs_fit_tests.c_hat(tests), 1))
    fits = _fit(captures, ["constant"] + ["period"] * bool(periods), periods, c_hat, log)
    chosen = first_best({form: fit.aicc for form, fit in fits.items()}) if fits else None
    if chosen:
        if tests.p["Total"] < 0.05:
            log.warn("""The tag model does not fit (P < 0.05), so survival may be biased.
                See which test fails.""")
        with log.attempt("Adult mortality from tags"):
            rate = fits[chosen].latest("survival")
            log.offer(
                ["adult_mortality"], adult_mortality=1 - rate.estimate, adult_mortality_se=rate.se
            )
    for name in ("survival", "detection"):
        with log.attempt("The constant tag model", f"cjs_{name}"):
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
        with log.attempt("Survival from tags"):
            fits[form] = cjs.fit_cjs(captures, *form, periods, c_hat)
    return fits


@dataclass(frozen=True)
class Abundance(Finding):
    """The closed form by occasion, the POPAN fits, the best of them and its last estimate."""

    closed: pd.DataFrame
    fits: dict[str, jolly_seber.PopanFit]
    best: str
    last: pd.Series | None


def abundance(found: Survival | None) -> Abundance | None:
    """Fit POPAN with and without entries, and offer the better one's latest abundance."""
    if found is None or found.chosen is None:
        return None
    log, fits, last = Log("tag_events"), {}, None
    for name, entries in {"death only": False, "with entries": True}.items():
        with log.attempt(f"Abundance ({name})"):
            fits[name] = jolly_seber.fit_popan(
                found.captures, *found.chosen, entries, found.periods, found.c_hat
            )
    best = first_best({name: fit.aicc for name, fit in fits.items()}) if fits else ""
    if best:
        with log.attempt("Abundance from tags"):
            last = fits[best].latest_abundance()
            values = {"abundance_estimate": last.estimate, "abundance_cv": last.se / last.estimate}
            values |= {"abundance_year": int(last.time)} if last.time > 1000 else {}
            log.offer(["abundance_estimate"], **values)
    return Abundance(jolly_seber.closed_form(found.captures), fits, best, last, log=log)
