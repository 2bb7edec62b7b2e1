"""Build a stock and its fleets from a life history and a table of catches by gear."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import PowerLaw, VonBertalanffy, bell, logistic
from sturgeon_core.models.stock_reduction import Fleet, Stock

_UNITS: dict[str, Literal["kg", "fish"]] = {"catch_kg": "kg", "catch_number": "fish"}


@dataclass(frozen=True)
class MixedFishery:
    """Hook-and-line gear selects by age and gill nets by length. The gear `mixed` blends them.

    The blend shifts from hook-and-line alone to `gillnet_share` between the two years given. An
    adult's fecundity is its weight raised to `fecundity_power`.

    >>> curves = VonBertalanffy(413, 0.0231), PowerLaw(4.16e-6, 3.12)
    >>> fishery = MixedFishery(*curves, 0.08, 5, 20, 100, 8, 1.1, 78, 12.5)
    >>> round(fishery.stock().msy_exploitation(fishery.vulnerability("line")), 3)
    0.023
    """

    growth: VonBertalanffy
    weight: PowerLaw
    natural_mortality: float
    compensation_ratio: float
    adult_age: int
    max_age: int
    line_half_age: float
    line_spread: float
    gillnet_peak_cm: float
    gillnet_sd_cm: float
    gillnet_share: float = 0.0
    gillnet_shift_start: int = 0
    gillnet_shift_end: int = 1
    fecundity_power: float = 1.0

    @property
    def ages(self) -> np.ndarray:
        """Ages from 1 to the oldest."""
        return np.arange(1, self.max_age + 1)

    def vulnerability(self, gear: str, years: ArrayLike = 0) -> Floats:
        """Vulnerability to a gear by age; for the mixed gear, by year and age."""
        line = logistic(self.ages, self.line_half_age, self.line_spread)
        gillnet = bell(self.growth.length(self.ages), self.gillnet_peak_cm, self.gillnet_sd_cm)
        shift = [self.gillnet_shift_start, self.gillnet_shift_end]
        share = np.interp(np.asarray(years, float), shift, [0, self.gillnet_share])[..., None]
        gears = {"line": line, "gillnet": gillnet, "mixed": (1 - share) * line + share * gillnet}
        checks.require(gear in gears, f"The gear {gear!r} is unknown. Use {', '.join(gears)}.")
        return gears[gear]

    def stock(self) -> Stock:
        """The stock, surveyed by hook-and-line."""
        weight = self.weight.at(self.growth.length(self.ages))
        fecundity = weight**self.fecundity_power * (self.ages >= self.adult_age)
        line = self.vulnerability("line")
        return Stock(self.natural_mortality, self.compensation_ratio, weight, fecundity, line)

    def fleets(self, catches: pd.DataFrame) -> list[Fleet]:
        """A fleet for each gear and unit in a catch table. With no `gear` column, hook-and-line."""
        years = np.arange(catches.year.min(), catches.year.max() + 1)
        gaps = np.setdiff1d(years, catches.year)
        checks.require(
            not gaps.size, f"The catches lack the years {gaps.tolist()}. Give 0 if none."
        )
        gears = catches.get("gear", pd.Series("line", catches.index))
        fleets = []
        for gear, rows in catches.groupby(gears):
            for column, unit in _UNITS.items():
                if column in rows and rows[column].notna().any():
                    catch = rows.groupby("year")[column].sum().reindex(years, fill_value=0)
                    fleets.append(
                        Fleet(catch.to_numpy(), self.vulnerability(str(gear), years), unit)
                    )
        return fleets
