"""Females and males, where the model keeps them apart."""

from dataclasses import dataclass

import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array


@dataclass(frozen=True)
class Sexes:
    """Their shares among the recruits, and their sizes. Both die at the same rate.

    Sexes that `are_inferred` are told apart only by their recaptures, and are taken to grow alike.
    """

    are_apart: bool
    are_inferred: bool = False

    @property
    def are_tallied(self) -> bool:
        """Whether the captures are counted by sex."""
        return self.are_apart and not self.are_inferred

    def parameters(self, data: RiverData) -> list[Parameter]:
        """None, if the sexes are pooled."""
        if not self.are_apart:
            return []
        return [
            Parameter("female_share", "", 0.5, prior_sd=0.2, link="logit"),
            Parameter("female_size_ratio", "", 1.0, prior_sd=0.2, is_fixed=self.are_inferred),
        ]

    def shares(self, values: Values) -> Array:
        """Each sex's share of the young fish."""
        if not self.are_apart:
            return np.ones(1)
        return np.array([0, 1]) + np.array([1, -1]) * values.female_share

    def relative_size(self, values: Values) -> Array:
        """The factor on each sex's growth curve."""
        if not self.are_apart:
            return np.ones(1)
        return values.female_size_ratio ** np.array([0.5, -0.5])
