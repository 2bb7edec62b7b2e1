"""Hatchery fish whose releases are on record."""

from dataclasses import dataclass

import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import LOOSE, Parameter
from sturgeon_core.assessment._state import HATCHERY, Array

RELEASE_SURVIVAL = "release_survival"
RELEASE_DEVIATIONS = "release_deviations"


@dataclass(frozen=True)
class Stocking:
    """Each release has its own first-year survival, lognormal about a common median."""

    def parameters(self, data: RiverData) -> list[Parameter]:
        """None, without a record of releases."""
        if data.releases is None:
            return []
        usual_release = data.releases[data.releases > 0].mean()
        survivors = 0.2 * data.rough_abundance * data.origin_shares[HATCHERY]
        count = len(data.releases)
        return [
            Parameter(RELEASE_SURVIVAL, "", min(survivors / usual_release, 0.9), prior_sd=2.0),
            Parameter(
                RELEASE_DEVIATIONS,
                "",
                np.ones(count),
                prior_sd=LOOSE,
                labels=list(data.releases.index),
                steps=np.eye(count),
            ),
            Parameter("release_length_ratio", "", 1.0, prior_sd=0.3),
        ]

    def survivors(self, values: Values, data: RiverData) -> Array:
        """The fish of each release that are alive a year later."""
        assert data.releases is not None
        survival = values[RELEASE_SURVIVAL] * values[RELEASE_DEVIATIONS]
        return data.releases.to_numpy(float) * survival

    def relative_size(self, values: Values, data: RiverData) -> Array:
        """The length of hatchery yearlings over that of wild ones."""
        return 1.0 if data.releases is None else values.release_length_ratio
