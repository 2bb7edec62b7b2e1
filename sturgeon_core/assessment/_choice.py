"""Try the parts that the data call for, and keep those that earn their place.

Each round screens every part that the model lacks. The one most called for is fitted, beside its
rivals, and the best of them is kept if it has earned that. The rounds end when nothing is called for.
"""

import logging
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from sturgeon_core.assessment import _status
from sturgeon_core.assessment._candidates import DEATHS, Candidate, candidates, probed
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._observations import Recaptures
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.availability import AlwaysPresent, Availability
from sturgeon_core.assessment._parts.refuge import Refuge
from sturgeon_core.assessment._parts.spawning_run import SpawningRun
from sturgeon_core.assessment._scores import BEST_OF_MANY, WORTH_A_FIT
from sturgeon_core.assessment._search import nearby_optimum, reweighted, rough_optimum
from sturgeon_core.errors import InputError
from sturgeon_core.estimate.likelihood import first_best

progress = logging.getLogger("sturgeon_core.assessment")

BY_SEX = "a spawning run by sex"
SOMETIMES = "sometimes"
FORMS_OF_ABSENCE = (Refuge.name, SpawningRun.name)

_A_HINT = 6.0  # the fall in deviance that chance gives once in 20, with two more parameters
_WITNESSED = 0.5  # the share of the fall that is needed, which must come from a part's witnesses
_WEAKENED = 0.7  # the share of its effect below which a part must earn its place again
_A_TIE = 4.0  # in deviance
_MOST_FITS = 40


@dataclass(frozen=True)
class Trial:
    """A model that was fitted, whether its new `part` `is_kept`, and why.

    One that `is_forced` was not earned. `fall` is that of the deviance, and `needed` what it had to be.
    One that `is_removal` is the model without a part that was kept earlier. One that
    `is_doubtful` was kept on evidence that chance sometimes gives. One that lost to a rival of
    another kind, though it fitted about as well, has that rival's place as `tied_with`.
    """

    part: str
    is_kept: bool
    reason: str
    fit: Optimum
    is_forced: bool = False
    fall: float = np.nan
    needed: float = np.nan
    is_removal: bool = False
    is_doubtful: bool = False
    tied_with: int | None = None


def most_immature(fit: Optimum) -> float:
    """The share of a count that may be immature fish, which no survey sees.

    Their number rests on their growth. Only aged fish show that, for the tags are all on adults.
    """
    return 0.5 if fit.data.ages is None else 0.75


def named_form(name: object, data: RiverData) -> Availability:
    """The form of availability that a river file's word stands for."""
    for form in (AlwaysPresent(), Refuge(), SpawningRun(by_sex=data.is_sexed)):
        if form.name == name:
            return form
    raise InputError(f"`availability` is {name!r}. Use 'always', 'refuge' or 'spawning_run'.")


class Choice:
    """The search among models, from the optimum `start`. Afterwards `best` has the parts that were kept.

    The parts `on` are kept in any case; "sometimes" is the likelier of a run and a refuge. Those `off`
    are never kept.
    """

    def __init__(self, start: Optimum, on: Collection[str], off: Collection[str]) -> None:
        self.trials = [Trial("the simplest model", True, "the start", replace(start))]
        self._off = off
        self._kept: dict[int, tuple[Candidate, float]] = {}  # by trial, with its size then
        self._refused: dict[str, float] = {}  # by words, with the score at which it was
        self._tried: set[str] = set()
        self._adopt(start)
        for part in on:
            self._force(part)
        while len(self.trials) < _MOST_FITS:
            if rivals := self._most_called_for():
                self._try(rivals)
            elif not self._drop_a_part():
                break

    def called_for(self, parts: Collection[str]) -> tuple[str, ...]:
        """Those of some parts that the best model lacks, and clearly needs; in words."""
        needed = [
            each for each in self._lacking if each.part in parts and each.score > BEST_OF_MANY
        ]
        by_part = {each.part: each.words for each in sorted(needed, key=lambda each: each.score)}
        return tuple(by_part.values())

    def _adopt(self, fit: Optimum) -> None:
        fit = reweighted(fit)
        probe = probed(fit)
        self.best = fit.informed_by(probe)
        self._lacking = candidates(self.best, probe)

    def _force(self, part: str) -> None:
        names = FORMS_OF_ABSENCE if part == SOMETIMES else (part,)
        lacking = [candidate for candidate in self._lacking if candidate.part in names]
        if lacking:
            self._try([max(lacking, key=lambda candidate: candidate.score)], is_forced=True)

    def _most_called_for(self) -> list[Candidate]:
        """The candidate with the highest score and its rivals; or else any routine one."""
        allowed = [candidate for candidate in self._lacking if candidate.part not in self._off]
        called_for = [
            candidate
            for candidate in allowed
            if candidate.score > max(WORTH_A_FIT, self._refused.get(candidate.words, 0) + 1)
        ]
        if not called_for:
            routine = [each for each in allowed if each.is_routine and each.part not in self._tried]
            return routine[:1]
        first = max(called_for, key=lambda candidate: round(candidate.score, 1))
        if not first.family:
            return [first]
        # No part may stand in for one that is forced off, so those are rivals too.
        called_for += [each for each in self._lacking if each.part in self._off]
        # A rival that is called for far less loudly will not win.
        return [
            candidate
            for candidate in called_for
            if candidate.family == first.family and candidate.score > 0.5 * first.score
        ]

    def _try(self, rivals: list[Candidate], is_forced: bool = False) -> None:
        trials = [_judged(rival, self.best, _fitted(rival, self.best)) for rival in rivals]
        self._tried |= {rival.part for rival in rivals}
        if is_forced:
            trials[0] = replace(trials[0], is_doubtful=False)
        if is_forced and not trials[0].is_kept:
            reason = f"you asked for it, though {trials[0].reason}"
            trials[0] = replace(trials[0], is_kept=True, reason=reason, is_forced=True)
        margins = {n: trial.needed - trial.fall for n, trial in enumerate(trials) if trial.is_kept}
        winner = first_best(margins, tie=0.5) if margins else None
        is_overruled = winner is not None and not is_forced and rivals[winner].part in self._off
        first_place = len(self.trials)
        for n, (rival, trial) in enumerate(zip(rivals, trials, strict=True)):
            if not trial.is_kept:
                self._refused[rival.words] = rival.score
            elif is_overruled:
                self._refused[rival.words] = rival.score
                reason = (
                    "it is forced off" if n == winner else "a rival that is forced off does better"
                )
                trial = replace(trial, is_kept=False, reason=reason)
            elif n != winner:
                trial = replace(trial, is_kept=False, reason="a rival does better")
                assert winner is not None
                if rival.part != rivals[winner].part and trial.fall > trials[winner].fall - _A_TIE:
                    reason = "a rival does about as well, with more to spare"
                    trial = replace(trial, reason=reason, tied_with=first_place + winner)
            elif not is_forced:
                self._kept[len(self.trials)] = rival, rival.size(trial.fit)
            self.trials.append(replace(trial, fit=replace(trial.fit)))  # without its arrays
        if winner is None or is_overruled:
            return
        fit = trials[winner].fit
        if rivals[winner].part == SpawningRun.name and fit.data.captures is not None:
            self.trials.append(_with_sexes(fit))
            if self.trials[-1].is_kept:
                fit = self.trials[-1].fit
        self._adopt(fit)

    def _drop_a_part(self) -> bool:
        """A part may have stood in for one that came later. Returns whether any had."""
        for place, (candidate, size_then) in list(self._kept.items()):
            size = candidate.size(self.best)
            if size >= max(_WEAKENED * size_then, 1):
                continue
            progress.info("Trying without %s", candidate.words)
            simpler = nearby_optimum(candidate.removed(self.best))
            again = _judged(candidate, simpler, self.best)
            self._kept[place] = candidate, size
            if again.is_kept:
                continue
            del self._kept[place]
            self._refused[candidate.words] = np.inf
            reason = "later parts do its work"
            self.trials[place] = replace(self.trials[place], is_kept=False, reason=reason)
            words = f"the model without {candidate.words}"
            removal = Trial(
                words, True, "it is simpler", simpler, fall=-again.fall, is_removal=True
            )
            self.trials.append(removal)
            self._adopt(simpler)
            return True
        return False


def _fitted(candidate: Candidate, simpler: Optimum) -> Optimum:
    progress.info("Trying %s", candidate.words)
    start = candidate.added(simpler)
    search = rough_optimum if candidate.part in FORMS_OF_ABSENCE else nearby_optimum
    fits = [search(start.with_values(values)) for values in candidate.starts]
    return first_best({fit: fit.cost for fit in fits}, tie=0.5)


def _fall_in(sources: Collection[str], simpler: Optimum, richer: Optimum) -> float:
    """The fall in the deviance of some sources, with their weights."""
    fall = 0.0
    for source in simpler.sources:
        if source.name in sources:
            before = source.negative_log_likelihood(simpler.population)
            after = source.negative_log_likelihood(richer.population)
            fall += 2 * simpler.weights[source.name] * (before - after)
    return fall


def _judged(candidate: Candidate, simpler: Optimum, richer: Optimum) -> Trial:
    fall = 2 * (simpler.cost - richer.cost)
    witnessed = _fall_in(candidate.witnesses, simpler, richer)
    # Deaths that the tagged fish hardly show are more likely a misfit in the year classes.
    claimed = fall if candidate.family == DEATHS else candidate.needed
    fault = ""
    if not fall > candidate.needed:
        fault = "the deviance falls too little"
    elif not richer.has_converged:
        fault = "it did not converge"
    elif candidate.witnesses and witnessed < _WITNESSED * claimed:
        fault = "the tagged fish do not bear it out"
    elif candidate.size(richer) < 1:
        fault = "its effect is too small to matter"
    is_doubtful = not fault and fall < candidate.sure
    reason = fault or ("it narrowly earns its place" if is_doubtful else "it earns its place")
    trial = Trial(candidate.words, not fault, reason, richer, fall=fall, needed=candidate.needed)
    return replace(trial, is_doubtful=is_doubtful)


def _with_sexes(pooled: Optimum) -> Trial:
    """The sexes apart, as recorded or else inferred; unless most of the count would go unseen."""
    progress.info("Trying %s", BY_SEX)
    run = SpawningRun(by_sex=True, infers_sex=not pooled.data.is_sexed)
    apart = rough_optimum(pooled.with_model(pooled.model.with_parts(availability=run)))
    trial = Trial(BY_SEX, True, "sex is recorded", apart)
    if run.infers_sex:
        # The sexes differ as a rule, so this needs less evidence than other parts do.
        fall = _fall_in([Recaptures.name], pooled, apart)
        reason = "it earns its place" if fall > _A_HINT else "the deviance falls too little"
        words = "fish that spawn more and less often"
        trial = Trial(words, bool(fall > _A_HINT), reason, apart, fall=fall, needed=_A_HINT)
    if not apart.has_converged:
        return replace(trial, is_kept=False, reason="it did not converge")
    immature = _status.immature_share(apart.population, _status.reference_length_cm(apart))
    if immature > most_immature(apart):
        reason = f"{np.floor(100 * immature):.0f}% of its count would be immature fish, never seen"
        return replace(trial, is_kept=False, reason=reason)
    return trial
