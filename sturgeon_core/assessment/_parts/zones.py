"""Zones of a river, and the yearly movement of fish among them."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import ORIGINS, Array

SELECTIVITY_PIECES = 6


@dataclass(frozen=True)
class Zones:
    """Each pair of zones has its own odds of moving against staying.

    Fish grow and die alike in all zones. The young of each origin enter them in fixed shares.
    With `size_movement` the odds tilt with length. With `zone_selectivity`, the selectivity of each
    zone but the first is multiplied by a curve whose log is a broken line in length.
    """

    size_movement: bool = False
    zone_selectivity: bool = False

    def parameters(self, data: RiverData) -> list[Parameter]:
        """None in a single zone. The ratios are to the first zone."""
        if not data.zones:
            return []
        others = data.zones[1:]
        pairs = [f"{one} to {other}" for one in data.zones for other in data.zones if one != other]
        caught = data.counts.caught.sum(axis=(0, 1)) + 1
        ratios = np.outer(np.ones(data.origins), caught[1:] / caught[0])
        labels = [f"{origin} {zone}" for origin in ORIGINS[: data.origins] for zone in others]
        parameters = [
            Parameter("movement_odds", "", np.full(len(pairs), 0.05), prior_sd=2.0, labels=pairs),
            Parameter("zone_recruit_ratio", "", ratios, prior_sd=1.5, labels=labels),
            Parameter("zone_initial_ratio", "", np.ones(len(others)), prior_sd=0.5, labels=others),
        ]
        if self.size_movement:
            parameters.append(
                Parameter("movement_tilt", "", np.ones(len(pairs)), 2.0, labels=pairs)
            )
        if self.zone_selectivity:
            pieces = [
                f"{zone} {piece + 1}" for zone in others for piece in range(SELECTIVITY_PIECES)
            ]
            level = np.ones((len(others), SELECTIVITY_PIECES))
            parameters.append(Parameter("zone_selectivity_ratio", "", level, 1.5, labels=pieces))
        return parameters

    def movement(self, values: Values, data: RiverData) -> Array:
        """The share of each zone's fish (rows) in each zone a year later, by any length; or None."""
        count = len(data.zones)
        if not count:
            return None
        staying = np.eye(count)
        moving = values.movement_odds[:, None]
        if self.size_movement:
            relative_length = data.relative_length(data.classes.centres)
            moving = moving * values.movement_tilt[:, None] ** relative_length
        by_pair = np.eye(count**2)[:, staying.ravel() == 0] @ moving
        odds = staying[:, :, None] + anp.reshape(by_pair, (count, count, -1))
        shares = odds / anp.sum(odds, axis=1, keepdims=True)
        return shares if self.size_movement else shares[:, :, 0]

    def relative_selectivity(self, values: Values, data: RiverData) -> Array:
        """By zone and length. It is 1 at the median length caught."""
        if not (self.zone_selectivity and data.zones):
            return 1.0
        small_cm, median_cm, large_cm = data.typical_cm
        knots_cm = np.r_[0.5 * small_cm, np.linspace(small_cm, median_cm, 3)]
        knots_cm = np.r_[knots_cm, median_cm + (large_cm - median_cm) * np.array([0.2, 0.5, 1])]
        widths_cm = np.maximum(np.diff(knots_cm), 1e-6)[:, None]
        along_each_piece = np.clip((data.classes.centres - knots_cm[:-1, None]) / widths_cm, 0, 1)
        from_median = along_each_piece - (knots_cm[:-1, None] < median_cm)
        others = anp.exp(anp.log(values.zone_selectivity_ratio) @ from_median)
        return anp.concatenate([np.ones((1, data.classes.count)), others])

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
