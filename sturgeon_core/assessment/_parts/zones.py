"""Zones of a river, and the yearly movement of fish among them."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import ORIGINS, Array


@dataclass(frozen=True)
class Zones:
    """Each pair of zones has its own odds of moving against staying, for fish of all sizes.

    Fish grow and die alike in all zones. The young of each origin enter them in fixed shares.
    """

    def parameters(self, data: RiverData) -> list[Parameter]:
        """None in a single zone. The ratios are to the first zone."""
        if not data.zones:
            return []
        others = data.zones[1:]
        pairs = [f"{one} to {other}" for one in data.zones for other in data.zones if one != other]
        caught = data.counts.caught.sum(axis=(0, 1)) + 1
        ratios = np.outer(np.ones(data.origins), caught[1:] / caught[0])
        labels = [f"{origin} {zone}" for origin in ORIGINS[: data.origins] for zone in others]
        return [
            Parameter("movement_odds", "", np.full(len(pairs), 0.05), prior_sd=2.0, labels=pairs),
            Parameter("zone_recruit_ratio", "", ratios, prior_sd=1.5, labels=labels),
            Parameter("zone_initial_ratio", "", np.ones(len(others)), prior_sd=0.5, labels=others),
        ]

    def movement(self, values: Values, data: RiverData) -> Array:
        """The share of each zone's fish (rows) that is in each zone a year later; or None."""
        count = len(data.zones)
        if not count:
            return None
        staying = np.eye(count)
        moving = values.movement_odds @ np.eye(count**2)[staying.ravel() == 0]
        odds = staying + anp.reshape(moving, (count, count))
        return odds / anp.sum(odds, axis=1, keepdims=True)

    def entering(self, values: Values, data: RiverData) -> Array:
        """By origin, the share of the young fish that start in each zone."""
        first = np.ones((data.origins, 1))
        if not data.zones:
            return first
        ratios = anp.concatenate([first, values.zone_recruit_ratio], axis=1)
        return ratios / anp.sum(ratios, axis=1, keepdims=True)

    def initial(self, values: Values, data: RiverData) -> Array:
        """Each zone's fish in the first year, over those that steady movement would leave there."""
        if not data.zones:
            return np.ones(1)
        return anp.concatenate([np.ones(1), values.zone_initial_ratio])
