"""Score tests: how much the data pull on a parameter that is held, without fitting it."""

from typing import NamedTuple

import numpy as np

from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.models._checks import Floats

STRONG = 3.29  # a score that chance exceeds, either way, once in 1,000
BEST_OF_MANY = 3.6  # which the strongest of 40 scores exceeds once in 100
WORTH_A_FIT = 2.5


class Departure(NamedTuple):
    """The `size` of a departure from the model, and its standard normal `score`, and any `years` of it."""

    size: float
    score: float
    years: tuple[int, ...] = ()

    @property
    def is_out_of_step(self) -> bool:
        """Whether a count, such as of the recaptures at the next survey, is surely and far off."""
        return abs(self.score) > STRONG and abs(self.size) > 0.15


def from_excess(excess: float, information: float) -> Departure:
    information = max(information, 1.0)
    return Departure(float(excess / information), float(excess / np.sqrt(information)))


def likelihood_ratio(simpler: Optimum, richer: Optimum, size: float) -> Departure:
    deviance = max(2 * (simpler.cost - richer.cost), 0)
    return Departure(float(size), float(np.sign(size) * np.sqrt(deviance)))


class Pull:
    """The data's pull along some `directions` (rows) in one held parameter.

    The free parameters can mimic part of each direction, and only the rest tests it.
    """

    def __init__(self, fit: Optimum, name: str, directions: Floats) -> None:
        parameters = fit.parameter_set
        place = parameters.places[name]
        fit = fit.with_information_on(name)
        self.steps = directions @ np.eye(parameters.size)[place]
        root = fit.covariance_root
        mimicked = self.steps @ fit.information @ root
        whole = np.sum(self.steps @ fit.information * self.steps, axis=1)
        self.scale = np.sqrt(np.maximum(whole - np.sum(mimicked**2, axis=1), whole / 500) + 1)
        # One standard error along each direction, with the free parameters following.
        self.axes = (self.steps - mimicked @ root.T) / self.scale[:, None]
        prior_gradient = fit.prior_precision @ (fit.x - parameters.prior_mean)
        self.scores = -self.axes @ (fit.gradient - prior_gradient * ~fit.is_free)
        self.sizes = self.scores / self.scale

    def departure(self, which: int) -> Departure:
        """Along one direction."""
        return Departure(float(self.sizes[which]), float(self.scores[which]))


def at_least(departure: Departure, least_size: float) -> Departure:
    """A departure that cannot be, such as more deaths averted than occur, counts only up to its limit."""
    if departure.size >= least_size:
        return departure
    share = least_size / departure.size
    return Departure(least_size, float(departure.score * np.sqrt(share * (2 - share))))


def score_test(
    fit: Optimum, name: str, directions: Floats, least_size: float = -np.inf
) -> tuple[int, Departure]:
    """Of some directions in a fixed parameter, the one that helps most, and the departure along it.

    The slopes pick out the likeliest. Any high score is then replaced by the likelihood ratio's.
    """
    pull = Pull(fit, name, directions)
    by_slope = [at_least(pull.departure(which), least_size) for which in range(len(directions))]
    strength = np.abs([departure.score for departure in by_slope]).round(2)
    departures = {}
    for which in np.argsort(-strength, kind="stable")[:3].tolist():
        departures[which] = by_slope[which]
        if strength[which] > WORTH_A_FIT:
            freed = fit.optimize(0.02, 100, axes=np.c_[fit.covariance_root, pull.axes[which]])
            size = pull.steps[which] @ freed.x / pull.steps[which].sum()
            departures[which] = at_least(likelihood_ratio(fit, freed, size), least_size)
    return max(departures.items(), key=lambda item: round(abs(item[1].score), 2))
