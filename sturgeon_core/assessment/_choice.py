"""Try the parts that the data call for, and keep those that earn their place."""

from dataclasses import dataclass, replace

import numpy as np

from sturgeon_core.assessment import _departures, _status
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._departures import STRONG, WORTH_A_FIT, Departure
from sturgeon_core.assessment._observations import Recaptures, overdispersion
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.availability import AlwaysPresent, Availability
from sturgeon_core.assessment._parts.domed_selectivity import DomedSelectivity
from sturgeon_core.assessment._parts.gear import EXTRA_TAG_LOSS
from sturgeon_core.assessment._parts.mortality import HATCHERY_RATIO
from sturgeon_core.assessment._parts.refuge import Refuge
from sturgeon_core.assessment._parts.spawning_run import SpawningRun
from sturgeon_core.assessment._search import ROUGHLY, rough_optimum
from sturgeon_core.errors import InputError
from sturgeon_core.estimate.likelihood import first_best

BY_SEX = "a spawning run by sex"
SOMETIMES = "sometimes"

# The fall in deviance that chance gives once in 1,000, with one more parameter and with two.
_ONE_MORE = 10.8
TWO_MORE = 13.8
_A_HINT = 6.0  # once in 20, with two
_BETTER_SUPPORTED = 4.0  # a lead of 2 in AIC, for the one with a parameter more
_LARGE_EXCESS = 0.15  # of recaptures at the next survey


@dataclass(frozen=True)
class Trial:
    """A part that was fitted, whether it `is_kept`, and why. One that `is_forced` was not earned."""

    part: str
    is_kept: bool
    reason: str
    fit: Optimum
    is_forced: bool = False


def is_out_of_step(soon: Departure) -> bool:
    """Whether recaptures at the next survey are surely, and much, too few or too many."""
    return abs(soon.score) > STRONG and abs(soon.size) > _LARGE_EXCESS


def most_immature(fit: Optimum) -> float:
    """The share of a count that may be immature fish, which no survey sees.

    Their number rests on their growth. Only aged fish show that, for the tags are all on adults.
    """
    return 0.5 if fit.data.ages is None else 0.75


def try_hatchery_mortality(fit: Optimum) -> list[Trial]:
    """Hatchery fish with a rate of their own."""
    if fit.data.origins == 1:
        return []
    richer = fit.unfix(HATCHERY_RATIO).with_information().optimize(ROUGHLY)
    return [_by_deviance("hatchery fish have their own mortality", fit, richer, _ONE_MORE)]


def try_dome(fit: Optimum) -> list[Trial]:
    """Selectivity that falls among large fish."""
    richer = rough_optimum(fit.with_model(fit.model.with_parts(selectivity=DomedSelectivity())))
    return [_by_deviance("domed selectivity", fit, richer, TWO_MORE)]


def _by_deviance(part: str, simpler: Optimum, richer: Optimum, needed: float) -> Trial:
    fall = 2 * (simpler.cost - richer.cost)
    needed *= max(1, *overdispersion(simpler.population).values())
    return Trial(
        part, bool(fall > needed), f"deviance falls by {fall:z.0f}; it needs {needed:.0f}", richer
    )


def named_form(name: object, data: RiverData) -> Availability:
    """The form of availability that a river file's word stands for."""
    for form in (AlwaysPresent(), Refuge(), SpawningRun(by_sex=data.is_sexed)):
        if form.name == name:
            return form
    raise InputError(f"`availability` is {name!r}. Use 'always', 'refuge' or 'spawning_run'.")


def try_availability(fit: Optimum, wanted: str | None) -> list[Trial]:
    """A spawning run if too few fish come back at the next survey, and a refuge if too many do.

    `wanted` forces the form of that name; or with "sometimes", the one that the recaptures suggest.
    """
    if wanted not in (None, SOMETIMES):
        named_form(wanted, fit.data)  # which refuses any other word
    if wanted == AlwaysPresent.name:
        return []
    soon = _departures.next_survey(fit)
    by_sex = _departures.next_survey_by_sex(fit) if fit.data.is_sexed else []
    a_sex_rests = any(is_out_of_step(sex) and sex.size < 0 for sex in by_sex)
    is_needed = is_out_of_step(soon) or a_sex_rests
    if not (wanted or is_needed or abs(soon.score) > WORTH_A_FIT):
        return []
    suggested = SpawningRun.name if soon.score < 0 or a_sex_rests else Refuge.name
    form = suggested if wanted in (None, SOMETIMES) else wanted
    if form == Refuge.name:
        trial = _try_refuge(fit)
    else:
        trial = _by_recaptures("a spawning run", fit, _best_of_starts(fit, SpawningRun()))
        if is_needed and not trial.is_kept:
            trial = replace(trial, is_kept=True, reason="too few fish return at the next survey")
    if wanted and not trial.is_kept:
        reason = f"you asked for it, though {trial.reason}"
        trial = replace(trial, is_kept=True, reason=reason, is_forced=True)
    if trial.is_kept and form == SpawningRun.name:
        return [trial, *_try_sexes(trial.fit)]
    return [trial]


def _try_refuge(fit: Optimum) -> Trial:
    """Lost tags, and fish that leave for good, look like a vast refuge. So it must beat those too."""
    refuge = _best_of_starts(fit, Refuge())
    trial = _by_recaptures("a refuge", fit, refuge)
    if not trial.is_kept:
        return trial
    losing = rough_optimum(fit.unfix(EXTRA_TAG_LOSS))
    fall = 2 * (losing.cost - refuge.cost)
    if fall > _BETTER_SUPPORTED:
        return trial
    reason = "lost tags, or fish that leave for good, explain the recaptures about as well"
    return replace(trial, is_kept=False, reason=reason)


def _best_of_starts(fit: Optimum, availability: Availability) -> Optimum:
    """Availability trades against selectivity and mortality, so there may be several optima."""
    start = fit.with_model(fit.model.with_parts(availability=availability))
    fits = [rough_optimum(start.with_values(values)) for values in availability.starts(fit.data)]
    return first_best({candidate: candidate.cost for candidate in fits}, tie=0.5)


def _by_recaptures(part: str, simpler: Optimum, richer: Optimum, needed: float = TWO_MORE) -> Trial:
    """Only the recaptures are evidence. The new parameters could also mend a misfit in the lengths."""
    recaptures = Recaptures()
    before = recaptures.negative_log_likelihood(simpler.population)
    after = recaptures.negative_log_likelihood(richer.population)
    fall = 2 * (before - after)
    needed *= max(1, recaptures.overdispersion(richer.population))
    reason = f"the recaptures' deviance falls by {fall:z.0f}; it needs {needed:.0f}"
    return Trial(part, bool(fall > needed), reason, richer)


def _try_sexes(pooled: Optimum) -> list[Trial]:
    """The sexes apart, as recorded or else inferred; unless most of the count would go unseen."""
    if pooled.data.captures is None:
        return []
    run = SpawningRun(by_sex=True, infers_sex=not pooled.data.is_sexed)
    apart = rough_optimum(pooled.with_model(pooled.model.with_parts(availability=run)))
    trial = Trial(BY_SEX, True, "sex is recorded", apart)
    if run.infers_sex:
        # The sexes differ as a rule, so this needs less evidence than other parts do.
        trial = _by_recaptures("fish that spawn more and less often", pooled, apart, _A_HINT)
    if not apart.has_converged:
        return [replace(trial, is_kept=False, reason="it did not converge")]
    immature = _status.immature_share(apart.population, _status.reference_length_cm(apart))
    if immature > most_immature(apart):
        reason = f"{np.floor(100 * immature):.0f}% of its count would be immature fish, never seen"
        return [replace(trial, is_kept=False, reason=reason)]
    return [trial]
