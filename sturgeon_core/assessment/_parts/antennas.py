"""Antennas, which see tagged fish and neither catch nor measure them."""

from dataclasses import dataclass

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._captures import DETECTION
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._state import Array, along

DETECTION_POWER = "detection_power"


@dataclass(frozen=True)
class Antennas:
    """A tagged fish within reach is detected at a rate for its year and zone, which tilts with length.

    A fish that is easy to catch may or may not be easy to detect. So its rate is multiplied by its
    relative catchability, to a power that is estimated.
    """

    has_classes: bool

    def parameters(self, data: RiverData) -> list[Parameter]:
        """None, without detections."""
        is_read = data.counts.events(DETECTION) > 0
        if not is_read.any():
            return []
        labels = [f"{year} {zone}".strip() for year in data.years for zone in data.zones or [""]]
        rate = np.full(is_read.shape, 0.2)
        parameters = [
            Parameter("detection_rate", "per year", rate, 2.5, labels=labels, is_fixed=~is_read),
            Parameter("detection_tilt", "", 1.0, prior_sd=1.0),
        ]
        if self.has_classes:
            parameters.append(Parameter(DETECTION_POWER, "", 0.5, prior_sd=1.0, link="identity"))
        return parameters

    def probability(self, relative_catchability: Array, values: Values, data: RiverData) -> Array:
        """By year, catchability, zone and length."""
        is_read = data.counts.events(DETECTION) > 0
        if not is_read.any():
            return 0.0
        rate = along(values.detection_rate * is_read, "year", "zone")
        rate = rate * values.detection_tilt ** data.relative_length(data.classes.centres)
        if self.has_classes:
            rate = rate * relative_catchability ** values[DETECTION_POWER]
        return 1 - anp.exp(-rate)
