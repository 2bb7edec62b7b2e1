"""Hatchery fish whose releases are on record."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.assessment._captures import RELEASE
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import LOOSE, Parameter
from sturgeon_core.assessment._state import HATCHERY, Array

RELEASE_SURVIVAL = "release_survival"
RELEASE_GROWTH = "release_growth"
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
        survival = min(survivors / usual_release, 0.9)
        of_tagged_fish = []
        if data.counts.events(RELEASE).any():
            survival = 0.3  # for few of them are caught without a tag
            of_tagged_fish = [
                Parameter(RELEASE_GROWTH, "years", 0.0, prior_sd=0.5, link="identity")
            ]
        count = len(data.releases)
        return [
            Parameter(RELEASE_SURVIVAL, "", survival, prior_sd=2.0),
            Parameter(
                RELEASE_DEVIATIONS,
                "",
                np.ones(count),
                prior_sd=LOOSE,
                labels=list(data.releases.index),
                steps=np.eye(count),
            ),
            Parameter("release_length_ratio", "", 1.0, prior_sd=0.3),
            *of_tagged_fish,
        ]

    def survival(self, values: Values) -> Array:
        """The share of each release that is alive a year later."""
        return values[RELEASE_SURVIVAL] * values[RELEASE_DEVIATIONS]

    def untagged_survivors(self, values: Values, data: RiverData) -> Array:
        """Those fish, other than any that the tags record as released."""
        assert data.releases is not None
        tagged = pd.Series(data.counts.events(RELEASE).sum(axis=1), data.years)
        untagged = data.releases - tagged.reindex(data.releases.index, fill_value=0)
        return untagged.to_numpy(float) * self.survival(values)

    def relative_size(self, values: Values, data: RiverData) -> Array:
        """The length of hatchery yearlings over that of wild ones."""
        return 1.0 if data.releases is None else values.release_length_ratio
