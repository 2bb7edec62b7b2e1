"""From the priors to a finished fit: its optimum, its overdispersion and its process SDs."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from sturgeon_core.assessment._departures import CHECKED
from sturgeon_core.assessment._observations import overdispersion
from sturgeon_core.assessment._optimum import FLAT, USUAL_PROCESS_SD, Optimum, one_thread

AnyOptimum = TypeVar("AnyOptimum", bound=Optimum)

ROUGHLY = 0.05  # the slope, in standard errors, at which two models can be compared
_USUAL_STEPS_SEEN = 2.0  # the weight of the usual process SD
_STEPS_BETWEEN_RESCALING = (2, 3, 5, 10, 20, 40, 400)


def rough_optimum(start: AnyOptimum) -> AnyOptimum:
    """Far from the optimum the information is a poor scale, so it is renewed on the way."""
    optimum = start
    for most_steps in _STEPS_BETWEEN_RESCALING:
        optimum = optimum.with_information().optimize(ROUGHLY, most_steps)
        if optimum.has_converged:
            break
    return optimum


def nearby_optimum(start: AnyOptimum) -> AnyOptimum:
    """From the optimum of a model that differs by one part."""
    optimum = start.with_information().optimize(ROUGHLY, 30)
    return optimum if optimum.has_converged else rough_optimum(optimum)


def reweighted(rough: AnyOptimum) -> AnyOptimum:
    """Weigh each kind of count by its overdispersion, estimate the process SDs, and fit again."""
    variance_ratios = overdispersion(rough.population)
    weights = rough.weights | {name: 1 / max(ratio, 1) for name, ratio in variance_ratios.items()}
    optimum = replace(rough, weights=weights, process_sd=best_process_sd(rough))
    optimum = optimum.optimize(ROUGHLY, 30)
    return optimum if optimum.has_converged else rough_optimum(optimum)


def finish(optimum: AnyOptimum) -> AnyOptimum:
    """From a `reweighted` optimum with its information: settle the process SDs, and converge."""
    optimum = replace(optimum, process_sd=best_process_sd(optimum)).optimize(FLAT / 10, 30)
    if not optimum.has_converged:
        optimum = rough_optimum(optimum).with_information().optimize(FLAT / 10)
    return optimum.with_information(*CHECKED)


def best_process_sd(optimum: Optimum) -> dict[str, float]:
    """The SDs that maximise the Laplace approximation, by Fellner and Schall's updates."""
    parameters = optimum.parameter_set
    free = np.ix_(optimum.is_free, optimum.is_free)
    information = optimum.information[free]
    from_prior = (optimum.x - parameters.prior_mean)[optimum.is_free]
    pull_of_data = (information + optimum.prior_precision[free]) @ from_prior
    process_sd = optimum.process_sd
    with one_thread():
        for _ in range(40):
            covariance = np.linalg.inv(information + parameters.precision(process_sd)[free])
            updated = {}
            for name, all_steps in parameters.steps.items():
                steps = all_steps[:, optimum.is_free]
                steps_covariance = steps @ covariance
                measured = len(steps) - np.sum(steps_covariance * steps) / process_sd[name] ** 2
                squares = np.sum((steps_covariance @ pull_of_data) ** 2)
                squares += _USUAL_STEPS_SEEN * USUAL_PROCESS_SD**2
                updated[name] = float(np.sqrt(squares / (measured + _USUAL_STEPS_SEEN)))
            process_sd = updated
    return process_sd
