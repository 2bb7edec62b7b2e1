"""What a fish of each length adds to the adults, the eggs and the yield; and which of that is supposed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.assessment import Fit
from sturgeon_core.assessment._projection import Gauge
from sturgeon_core.estimate import condition, maturity
from sturgeon_core.models.life_history import PowerLaw, mature_share
from sturgeon_core.studies.evidence import breeding, life_history
from sturgeon_core.studies.evidence.sexes import females
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.ledger import Ledger

# Maturity as a share of the longest fish's length: generous limits about the half at which sturgeon mature.
_SUITABLE = (0.3, 0.85)
_SD_OF_LOGISTIC = 1.7  # the normal curve that lies closest to a logistic of spread 1
_EGG_POWERS = (0.5, 6.0)


@dataclass(frozen=True)
class Biology(Finding):
    """The `gauge`, and in words what it supposes of `maturity` and of `fecundity`.

    Each is empty if this river's fish gave it. `unsuited` says why no adults can be counted.
    """

    gauge: Gauge
    maturity: str
    fecundity: str
    unsuited: str
    weight_is_borrowed: bool

    @property
    def supposed(self) -> list[str]:
        """The conditions on any result that needs eggs."""
        return list(filter(None, [self.maturity, self.fecundity]))


def describe(run: Ledger, fit: Fit, least_cm: float) -> Biology:
    """A typed value comes first, then the measured fish, then a borrowed value."""
    log, fish, classes = (
        Log("fish_table"),
        life_history.sound(run.data("fish_table")),
        fit.data.classes,
    )
    mean, sd, of_maturity = _maturity(run, fit, fish, log)
    weighed = None if run.given & {"weight_a", "weight_b"} else life_history.weight(fish).fit
    weight = weighed.curve if weighed else run.field.make(PowerLaw, "weight_")
    power, of_fecundity = _egg_power(run, fish, weight, log)
    adult, longest = mature_share(classes.centres, mean, sd), fit.data.typical_cm[2]
    unsuited = ""
    if mean > longest or (
        "borrowed" in of_maturity and not _SUITABLE[0] <= mean / longest <= _SUITABLE[1]
    ):
        unsuited = f"""Maturity at {mean:.0f} cm cannot suit a stock whose longest fish are about
            {longest:.0f} cm. There is therefore no forecast of adults, of spawning output, or of recruitment
            in proportion to it. Give this river's `maturity_length_cm`."""
    gauge = Gauge(
        classes.within(least_cm),
        adult,
        adult * (classes.centres / longest) ** power + 1e-12,
        weight.at(classes.centres),
    )
    is_lent = not (weighed or "weight_a" in run.given)
    return Biology(gauge, of_maturity, of_fecundity, unsuited, is_lent, log=log)


def _maturity(
    run: Ledger, fit: Fit, fish: pd.DataFrame | None, log: Log
) -> tuple[float, float, str]:
    p, length = run.parameters, fit.data.classes.centres
    usual_cv = 1 / 7  # as in the Kootenai
    if run.was_given("maturity_length_cm"):
        mean = p.maturity_length_cm
        sd = p.maturity_sd_cm if run.was_given("maturity_sd_cm") else usual_cv * mean
        vars(p)["maturity_sd_cm"] = sd
        return mean, sd, f"fish mature at about {mean:g} cm, as you gave"
    if p.adult_age:
        sizes = fit.population.year_class(p.adult_age)[-1]
        run.disown("maturity_length_cm", "maturity_sd_cm")
        mean = sizes @ length
        words = f"fish mature at age {p.adult_age}, as you gave, which is at about {mean:.0f} cm"
        return mean, np.sqrt(sizes @ (length - mean) ** 2), words
    staged = breeding.maturation(fish)
    log.warnings += staged.log.warnings
    found = None if staged.fit is None else tuple(staged.fit.estimate[:2])
    if not found and (seen := females(fish, log, "mature")) is not None:
        with log.attempt("Maturity at length"):
            half, spread = maturity.fit_logistic(seen.length_cm, seen.mature).estimate
            found = half, _SD_OF_LOGISTIC * spread
    if found:
        log.offer(maturity_length_cm=found[0], maturity_sd_cm=found[1])
        return found[0], p.maturity_sd_cm if run.was_given("maturity_sd_cm") else found[1], ""
    words = f"fish mature at about {p.maturity_length_cm:g} cm (borrowed from the Kootenai)"
    return p.maturity_length_cm, p.maturity_sd_cm, words


def _egg_power(
    run: Ledger, fish: pd.DataFrame | None, weight: PowerLaw, log: Log
) -> tuple[float, str]:
    """The power of length to which a mature female's eggs are proportional."""
    power = run.parameters.fecundity_power
    follows = "weight" if power == 1 else f"weight to the power {power:g}"
    if run.was_given("fecundity_power"):
        return power * weight.b, f"fecundity is proportional to {follows}, as you gave"
    if (gravid := females(fish, log, "eggs", or_unsexed=True)) is not None:
        with log.attempt("Fecundity"):
            fitted = condition.fit_power_law(gravid.length_cm, gravid.eggs)
            if _EGG_POWERS[0] < fitted.curve.b < _EGG_POWERS[1] and fitted.b_se < 0.5:
                log.offer(fecundity_power=fitted.curve.b / weight.b)
                return fitted.curve.b, ""
            log.warn(f"""The `eggs` in `fish_table` are not used: the exponent of fecundity on length,
                {fitted.curve.b:.1f} ± {fitted.b_se:.1f}, is too imprecise or is implausible.""")
    return power * weight.b, f"fecundity is proportional to {follows} (borrowed from the Fraser)"
