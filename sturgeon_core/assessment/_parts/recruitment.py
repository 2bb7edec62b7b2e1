"""Fish of age 1: how many enter each year, and at what lengths."""

from dataclasses import dataclass

import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import LOOSE, Parameter
from sturgeon_core.assessment._state import ORIGINS, Array

RECRUITS = "recruits"


@dataclass(frozen=True)
class Recruitment:
    """The log of each year's recruits is a random walk. Their lengths are normal.

    Hatchery fish have a walk of their own, unless their releases are on record.
    """

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The search starts from a fifth of the stock."""
        origins = data.recruited_origins
        shares = np.maximum(data.origin_shares[:origins], 0.01)
        every_year = np.ones(len(data.years))
        yearly_changes = np.diff(np.eye(len(data.years)), axis=0)
        return [
            Parameter("yearling_length_cm", "cm", 0.11 * data.large_cm, prior_sd=0.4),
            Parameter("yearling_length_cv", "", 0.2, prior_sd=0.5),
            Parameter(
                RECRUITS,
                "fish",
                0.2 * data.rough_abundance * np.outer(shares, every_year),
                prior_sd=LOOSE,
                labels=[f"{origin} {year}" for origin in ORIGINS[:origins] for year in data.years],
                steps=np.kron(np.eye(origins), yearly_changes),
            ),
        ]

    def numbers(self, values: Values) -> Array:
        """Recruits by year and origin."""
        return values[RECRUITS].T

    def lengths(self, values: Values, data: RiverData, relative_size: Array = 1.0) -> Array:
        """The share of the yearlings in each length class."""
        mean_cm = values.yearling_length_cm * relative_size * np.ones(1)
        return data.classes.spread(mean_cm, mean_cm * values.yearling_length_cv)[0]
