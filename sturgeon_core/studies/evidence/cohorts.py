"""Vulnerability from lengths; and the release-cohort models, to stand beside those of `tags`."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core._reuse import reused
from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import catch_curve, release_cohorts, tag_movement
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.cjs import fit_cjs
from sturgeon_core.estimate.length_converted import LengthConverted, convert_lengths
from sturgeon_core.estimate.release_cohorts import Abundance, Cohorts, Mortality
from sturgeon_core.inputs import limits
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models.life_history import VonBertalanffy
from sturgeon_core.studies.evidence.histories import note_repeats
from sturgeon_core.studies.evidence.life_history import having
from sturgeon_core.studies.findings import Finding, Log


@dataclass(frozen=True)
class Lengths(Finding):
    """The catch curve from lengths, and the logistic curve of vulnerability under it."""

    converted: LengthConverted | None = None
    vulnerability: pd.Series | None = None


@reused
def lengths(
    events: pd.DataFrame | None,
    fish: pd.DataFrame | None,
    p: Parameters,
    has_full_length: bool = True,
) -> Lengths:
    """Offer the survey's vulnerability, from the lengths of tagged fish or else of the fish table.

    Without a `fully_vulnerable_cm` of the river's own, the longest quarter are taken as fully caught.
    """
    if events is not None and having(events, "length_cm") is not None:
        log, measured = Log("tag_events"), events.groupby("tag").length_cm.first().dropna()
    elif fish is not None:
        log, measured = Log("fish_table"), fish.length_cm
    else:
        return Lengths()
    growth, converted, curve = p.make(VonBertalanffy, "growth_"), None, None
    full = p.fully_vulnerable_cm if has_full_length else float(measured.quantile(0.75))
    with log.attempt("The catch curve from lengths"):
        converted = convert_lengths(measured, growth, p.length_class_cm, full)
        if converted.curve.z <= 0:
            converted = None
            raise NotEstimableError("numbers do not fall with age among the longest fish.")
        curve = converted.fit_vulnerability()
        note = f"""Vulnerability is from the lengths in `{log.tables[0]}`. That assumes
            constant recruitment, and that the fishery and the survey have the same selectivity as the
            gear that caught those fish. If not, give `line_half_age`."""
        values = {
            "line_half_age": curve.half,
            "line_spread": curve.spread,
            "fully_vulnerable_cm": full,
        }
        log.offer(["line_half_age"], note, **values)
        if "tag_events" in log.tables:
            log.offer(vulnerability_gain=curve.gain)
    return Lengths(converted, curve, log=log)


def yearly_change(fish: pd.Series) -> float:
    """The mean yearly change in a series of abundances, as a fraction."""
    return np.expm1(np.polyfit(fish.index, np.log(fish), 1)[0]) if len(fish) > 1 else np.nan


@dataclass(frozen=True)
class Pooled(Finding):
    """Z by the number of occasions a year; and for the finest of them, the cohorts and abundance."""

    fits: dict[int, Mortality] = field(default_factory=dict)
    captures: Captures | None = None
    cohorts: Cohorts | None = None
    numbers: Abundance | None = None


def pooled(events: pd.DataFrame | None, p: Parameters) -> Pooled:
    """Fit all zones as one, by year and by `occasions_per_year`."""
    found = Pooled(log=Log("tag_events"))
    if events is None:
        return found
    if too_long := limits.against_recruits_by_year(events, p.occasion_times):
        found.log.warn(too_long)
    for per_year in sorted({1, p.occasions_per_year if "date" in events else 1}):
        with found.log.attempt(
            f"Mortality from tags, with {per_year} occasion{'s' * (per_year > 1)} a year"
        ):
            captures = Captures.from_table(events, p.occasion_times, per_year)
            cohorts = Cohorts.from_captures(captures, p.vulnerability_gain)
            fits = found.fits | {per_year: release_cohorts.fit_pooled(cohorts)}
            found = Pooled(fits, captures, cohorts, log=found.log)
            if not too_long:
                found = replace(found, numbers=release_cohorts.fit_abundance(cohorts))
    if found.captures:
        note_repeats(found.captures, found.log)
    return found


@dataclass(frozen=True)
class Handling(Finding):
    """Repeated recaptures; and how the log-likelihood and abundance move if 30% die at tagging."""

    repeats: pd.DataFrame
    if_harsh: tuple[float, float] | None


def handling(found: Pooled) -> Handling | None:
    """Look for deaths at recapture, and at first tagging."""
    if not (found.captures and found.cohorts and (numbers := found.numbers)):
        return None
    log, change = Log("tag_events"), None
    repeats = release_cohorts.repeat_recaptures(
        found.captures, found.cohorts, found.fits[max(found.fits)].z
    )
    with log.attempt("The check on tagging mortality"):
        harsh = release_cohorts.fit_abundance(found.cohorts, tagging_survival=0.7)
        fish = harsh.by_year.estimate.mean() / numbers.by_year.estimate.mean()
        change = harsh.log_likelihood - numbers.log_likelihood, fish - 1
    return Handling(repeats, change, log=log)


@dataclass(frozen=True)
class Moving(Finding):
    """The cohorts by zone, and their Markov model."""

    by_zone: Cohorts | None = None
    markov: tag_movement.Movement | None = None


def movement(events: pd.DataFrame | None, found: Pooled, p: Parameters) -> Moving:
    """Fit one matrix of movement, if there are zones."""
    log, by_zone, markov = Log("tag_events"), None, None
    if events is None or not found.fits:
        return Moving()
    if why := limits.against_movement(events, p.occasions_per_year):
        log.warn(why)
    elif "zone" in events and events.zone.nunique() > 1:
        if blank := events.zone.isna().sum():
            log.warn(f"The models by zone leave out {blank:,} captures that have no zone.")
        by_zone = Cohorts.from_events(
            events[events.zone.notna()], p.occasions_per_year, p.vulnerability_gain
        )
        with log.attempt("The Markov movement model"):
            markov = tag_movement.fit_markov(by_zone, p.occasions_per_year)
    return Moving(by_zone, markov, log=log)


@dataclass(frozen=True)
class Mortalities(Finding):
    """Z by the name of each model."""

    fits: dict[str, Mortality]


def every_mortality(found: Pooled, moving: Moving, per_year: int) -> Mortalities:
    """The pooled, spatial and Markov estimates, and three simple checks on them."""
    log = Log("tag_events")
    fits = {f"Pooled, {n} occasion{'s' * (n > 1)} a year": fit for n, fit in found.fits.items()}
    if moving.by_zone:
        for name, seasonal in {"free shares": False, "seasonal": True}.items():
            with log.attempt(f"The spatial model ({name})"):
                fits[f"Spatial, {name}"] = tag_movement.fit_relaxation(
                    moving.by_zone, per_year, seasonal
                )
    if moving.markov:
        fits["Markov movement"] = moving.markov.mortality
    if found.captures and (cohorts := found.cohorts):
        with log.attempt("The checks on mortality from tags"):
            decay = release_cohorts.recapture_decay(cohorts).loc[: max(4, *cohorts.lag[0, :4])]
            line = catch_curve.regression(decay.index, decay, first_age=0)
            fits["Decay of recaptures, first years"] = Mortality(
                *line.z + line.z_se * np.array([0, -1.96, 1.96])
            )
            fits["Pooled, no gain in vulnerability"] = release_cohorts.fit_pooled(
                replace(cohorts, gain=0)
            )
            rate = fit_cjs(found.captures, "constant", "time").latest("survival")
            fits["Cormack-Jolly-Seber by fish, no gain"] = Mortality(
                *-np.log([rate.estimate, rate.high, rate.low])
            )
    if impossible := [name for name, fit in fits.items() if fit.z < 0]:
        log.warn(
            f"""These models are left out, as old tags return too often to give a positive mortality:
            {"; ".join(impossible)}."""
        )
    return Mortalities(
        {n: replace(f, low=max(f.low, 0)) for n, f in fits.items() if f.z >= 0}, log=log
    )
