"""The search for the best parameters, and their uncertainty there.

The cost is the weighted negative log-likelihood plus the negative log prior. autograd gives its
gradient. The Fisher information scales the search, and gives the covariance.
"""

from collections.abc import Callable, Collection, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Self

import numpy as np
from autograd import value_and_grad
from scipy import optimize
from threadpoolctl import ThreadpoolController

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._model import Model
from sturgeon_core.assessment._observations import Observation, observations
from sturgeon_core.assessment._parameters import ParameterSet
from sturgeon_core.assessment._population import Population
from sturgeon_core.assessment._state import Array
from sturgeon_core.models._checks import Floats

USUAL_PROCESS_SD = 0.35
FLAT = 0.01  # the slope, in standard errors, that counts as the optimum
_LONGEST_STEP = 50.0  # standard errors, beyond which the information is no guide
_DIFFERENCE = 1e-5
_BLOCK = 20_000  # columns
_IMPOSSIBLE = 1e12  # the cost where the model cannot be evaluated

Quantities = dict[str, Floats]


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_thread() -> AbstractContextManager:
    """Hold BLAS to one thread. More only slow these small matrices, and any fit beside this one."""
    return _thread_pools().limit(limits=1, user_api="blas")


def _gram(rows: list[Floats]) -> Floats:
    """J·Jᵀ, a block of columns at a time. With zones, a whole copy of J could take a gigabyte."""
    total = np.zeros((len(rows), len(rows)))
    for start in range(0, len(rows[0]), _BLOCK):
        block = np.array([row[start : start + _BLOCK] for row in rows])
        np.nan_to_num(block, copy=False, posinf=0, neginf=0)
        total += block @ block.T
    return total


@dataclass(frozen=True, eq=False, repr=False)
class Optimum:
    """A model at the parameters `x`, of which those not `is_free` are fixed.

    `weights` multiply each source's likelihood term, and are 1 over its overdispersion.
    `process_sd` has the SD of each random effect. `information` is the data's, without the priors.
    """

    data: RiverData
    model: Model
    parameter_set: ParameterSet
    x: Floats
    is_free: np.ndarray
    weights: dict[str, float]
    process_sd: dict[str, float]
    information: Floats
    cost: float = np.inf
    has_converged: bool = False

    @classmethod
    def at_priors(cls, data: RiverData, model: Model) -> Self:
        """The point from which a search starts."""
        sources = observations(data)
        declared = model.parameters(data)
        for source in sources:
            declared += source.parameters(data)
        parameters = ParameterSet(declared)
        return cls(
            data=data,
            model=model,
            parameter_set=parameters,
            x=parameters.prior_mean.copy(),
            is_free=~parameters.is_fixed,
            weights={source.name: 1.0 for source in sources},
            process_sd=dict.fromkeys(parameters.steps, USUAL_PROCESS_SD),
            information=np.zeros((parameters.size, parameters.size)),
        )

    def with_model(self, model: Model, data: RiverData | None = None) -> Self:
        """A start for another model or other data, from the parameters that they share with this."""
        start = self.at_priors(data or self.data, model)
        for name, new_place in start.parameter_set.places.items():
            if name not in self.parameter_set.declared:
                continue
            place = self.parameter_set.places[name]
            if self.parameter_set[name].shape != start.parameter_set[name].shape:
                continue
            # What one model fixes and the other does not starts afresh.
            is_alike = self.parameter_set.is_fixed[place] == start.parameter_set.is_fixed[new_place]
            start.x[new_place][is_alike] = self.x[place][is_alike]
            start.is_free[new_place][is_alike] = self.is_free[place][is_alike]
        weights = {name: self.weights.get(name, 1.0) for name in start.weights}
        process_sd = {name: self.process_sd.get(name, sd) for name, sd in start.process_sd.items()}
        return replace(start, weights=weights, process_sd=process_sd)

    def informed_by(self, other: "Optimum") -> Self:
        """With the information of the same fit under a model that has more parameters, all held."""
        theirs = np.arange(other.parameter_set.size)
        places = other.parameter_set.places
        shared = np.concatenate([theirs[places[name]] for name in self.parameter_set.declared])
        return replace(self, information=other.information[np.ix_(shared, shared)])

    def with_values(self, values: Mapping[str, Array]) -> Self:
        """With some parameters moved to these values, which are on their natural scale."""
        x = self.x.copy()
        for name, value in values.items():
            parameter = self.parameter_set[name]
            x[self.parameter_set.places[name]] = parameter.checked(value).ravel()
        return replace(self, x=x)

    def is_estimated(self, name: str) -> bool:
        """Whether the model has this parameter, and leaves it free."""
        places = self.parameter_set.places
        return name in places and bool(self.is_free[places[name]].any())

    def fix(self, *names: str) -> Self:
        """With these parameters held where they are. Nothing is refitted."""
        return replace(self, is_free=self.is_free & ~self.parameter_set.mask(*names))

    def unfix(self, *names: str) -> Self:
        """With these parameters free to move. Nothing is refitted."""
        return replace(self, is_free=self.is_free | self.parameter_set.mask(*names))

    @cached_property
    def population(self) -> Population:
        """The stock at these parameters."""
        return self.population_at(self.x)

    def population_at(self, x: Array, constant: Collection[str] = ()) -> Population:
        """The stock at any others."""
        return Population(self.data, self.model, Values(self.parameter_set, x, constant))

    @cached_property
    def sources(self) -> list[Observation]:
        """The observations that have any weight."""
        return [source for source in observations(self.data) if self.weights[source.name]]

    def negative_log_likelihood(self, x: Array, constant: Collection[str] = ()) -> Array:
        """The weighted sum of every source's term."""
        population = self.population_at(x, constant)
        return sum(
            self.weights[source.name] * source.negative_log_likelihood(population)
            for source in self.sources
        )

    @cached_property
    def prior_precision(self) -> Floats:
        """The inverse covariance of the priors and the random effects."""
        return self.parameter_set.precision(self.process_sd)

    def cost_and_gradient(self, x: Floats, constant: Collection[str] = ()) -> tuple[float, Floats]:
        """The negative log-likelihood plus the negative log prior, and its slopes.

        Slopes in the parameters named as `constant` are not to be used.
        """
        with np.errstate(all="ignore"):
            try:
                nll, gradient = value_and_grad(self.negative_log_likelihood)(x, constant)
            except np.linalg.LinAlgError:
                return _IMPOSSIBLE, np.zeros_like(x)
        if not np.isfinite(nll + gradient.sum()):
            return _IMPOSSIBLE, np.zeros_like(x)
        from_prior = x - self.parameter_set.prior_mean
        prior_gradient = self.prior_precision @ from_prior
        return float(nll + from_prior @ prior_gradient / 2), gradient + prior_gradient

    @cached_property
    def gradient(self) -> Floats:
        """The cost's slopes at `x`, in the fixed parameters too."""
        return self.cost_and_gradient(self.x)[1]

    def optimize(
        self, tolerance: float = FLAT / 5, most_steps: int = 400, axes: Floats | None = None
    ) -> Self:
        """The optimum, from here. The search runs along `axes`, by default of one standard error."""
        axes = self.covariance_root if axes is None else axes
        places = self.parameter_set.places
        constant = {name for name, place in places.items() if not axes[place].any()}

        start_cost, start_gradient = self.cost_and_gradient(self.x, constant)
        # L-BFGS-B's first step has length 1. With the axes stretched so, that is Newton's step.
        stretch = float(np.clip(np.linalg.norm(start_gradient @ axes), tolerance, _LONGEST_STEP))

        def cost(steps: Floats) -> tuple[float, Floats]:
            value, gradient = start_cost, start_gradient
            if steps.any():
                value, gradient = self.cost_and_gradient(self.x + stretch * axes @ steps, constant)
            return value, stretch * gradient @ axes

        options = {"gtol": stretch * tolerance, "ftol": 0, "maxiter": most_steps, "maxcor": 30}
        with one_thread():
            best = optimize.minimize(
                cost, np.zeros(axes.shape[1]), jac=True, method="L-BFGS-B", options=options
            )
        is_flat = np.abs(best.jac).max() / stretch < max(FLAT, tolerance)
        has_converged = bool(is_flat and best.fun < _IMPOSSIBLE / 2)
        x = self.x + stretch * axes @ best.x
        return replace(self, x=x, cost=best.fun, has_converged=has_converged)

    def with_information(self, *names: str) -> Self:
        """With the Fisher information at `x`, for the free parameters and any that are named."""
        wanted = np.flatnonzero(self.is_free | self.parameter_set.mask(*names))
        information = np.zeros_like(self.information)
        with one_thread(), np.errstate(all="ignore"):
            for source, slopes in zip(self.sources, self._slopes(wanted), strict=True):
                if slopes:
                    cells = np.ix_(list(slopes), list(slopes))
                    information[cells] += self.weights[source.name] * _gram(list(slopes.values()))
        return replace(self, information=information)

    def with_information_on(self, name: str) -> Self:
        """With the information on a held parameter, unless it has that already."""
        place = self.parameter_set.places[name]
        return self if self.information[place, place].any() else self.with_information(name)

    def _slopes(self, wanted: np.ndarray) -> list[dict[int, Floats]]:
        """For each source, the slopes of its stabilized values in the elements that affect it."""

        def stabilized(population: Population) -> list[Floats]:
            return [
                population.values.remember(
                    ("stabilized", source.name), partial(source.stabilized, population)
                )
                for source in self.sources
            ]

        population = self.population_at(self.x)
        here = stabilized(population)
        slopes: list[dict[int, Floats]] = [{} for _ in self.sources]
        for element in wanted:
            there = stabilized(self._nudged(population, element))
            for by_element, before, after in zip(slopes, here, there, strict=True):
                if after is not before:
                    by_element[element] = (after - before) / _DIFFERENCE
        return slopes

    def _nudged(self, population: Population, element: int) -> Population:
        """The stock with one element of `x` a little greater."""
        x = self.x.copy()
        x[element] += _DIFFERENCE
        name = self.parameter_set.owners[element]
        return replace(population, values=population.values.moved(x, name))

    @cached_property
    def covariance_root(self) -> Floats:
        """A matrix that turns standard normal draws into errors in `x`."""
        precision = (self.information + self.prior_precision)[np.ix_(self.is_free, self.is_free)]
        scale = np.sqrt(np.diag(precision))
        with one_thread():
            eigenvalues, vectors = np.linalg.eigh(precision / np.outer(scale, scale))
        # The symmetric root, which does not turn on the signs of eigenvectors.
        symmetric = vectors / np.sqrt(np.maximum(eigenvalues, 1e-7)) @ vectors.T
        root = np.zeros((len(self.x), len(scale)))
        root[self.is_free] = symmetric / scale[:, None]
        return root

    def derive(
        self, quantities: Callable[[Population], Quantities]
    ) -> tuple[Quantities, Quantities]:
        """Any named quantities of the stock, and their variances by the delta method."""
        population = self.population_at(self.x)
        with one_thread():
            estimates = quantities(population)
            nudged = [
                quantities(self._nudged(population, element))
                for element in np.flatnonzero(self.is_free).tolist()
            ]
            variances = {}
            for name, estimate in estimates.items():
                slopes = np.array([moved[name] - estimate for moved in nudged]) / _DIFFERENCE
                errors = np.tensordot(self.covariance_root[self.is_free], slopes, axes=(0, 0))
                variances[name] = np.sum(errors**2, axis=0)
        return estimates, variances
