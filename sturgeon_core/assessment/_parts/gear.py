"""The survey's gears, which catch fish and tag them."""

from dataclasses import dataclass, replace

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.flexible_selectivity import FlexibleSelectivity
from sturgeon_core.assessment._parts.forms import Curve
from sturgeon_core.assessment._parts.selectivity_change import SelectivityChange
from sturgeon_core.assessment._state import Array

CATCHABILITY = "catchability"
SELECTIVITY_SHIFT = "selectivity_shift"
SELECTIVITY_TILT = "selectivity_tilt"
EXTRA_TAG_LOSS = "extra_tag_loss"


@dataclass(frozen=True)
class Gear:
    """A fish within reach is caught at the rate Σ catchability × selectivity, over the gears.

    Each gear has its own catchability in each year and zone, which includes its effort there. The
    first gear, which catches the largest fish, has this `selectivity`. The others may miss large
    fish, so each has a flexible curve, and its parameters start with its name.
    """

    selectivity: Curve
    changes: tuple[SelectivityChange, ...] = ()

    def _curves(self, data: RiverData) -> list[tuple[str, Curve, RiverData]]:
        """Each gear's prefix, form and typical lengths."""
        prefixes = ["", *(f"{name} " for name in list(data.gears)[1:])]
        forms = [self.selectivity] + [FlexibleSelectivity()] * (len(prefixes) - 1)
        return list(zip(prefixes, forms, data.by_gear, strict=True))

    def parameters(self, data: RiverData) -> list[Parameter]:
        """Only the checks shift or tilt the selectivity of single years, or add to the tag loss."""
        years = list(data.years)
        every_year = np.ones(len(years))
        parameters = []
        for prefix, curve, of_gear in self._curves(data):
            parameters += [replace(p, name=prefix + p.name) for p in curve.parameters(of_gear)]
        for change in self.changes:
            parameters += change.parameters(data)
        return [
            *parameters,
            _catchability(data),
            Parameter(SELECTIVITY_SHIFT, "", every_year, 3.0, labels=years, is_fixed=True),
            Parameter(SELECTIVITY_TILT, "", every_year, 3.0, labels=years, is_fixed=True),
            Parameter(
                EXTRA_TAG_LOSS, "per year", 0.0, prior_sd=0.2, link="identity", is_fixed=True
            ),
        ]

    def selectivity_by_year(self, values: Values, data: RiverData) -> Array:
        """By year, gear and length."""
        shift = values[SELECTIVITY_SHIFT]
        relative_length = data.relative_length(data.classes.centres)
        factor = values[SELECTIVITY_TILT][:, None] ** relative_length
        for change in self.changes:
            shift = shift * change.shift(values, data)
            factor = factor * change.factor(values, data)
        length_cm = data.classes.centres / shift[:, None]
        by_gear = [
            curve.at(length_cm, values.starting(prefix), of_gear) * factor
            for prefix, curve, of_gear in self._curves(data)
        ]
        return anp.stack(by_gear, axis=1) if len(by_gear) > 1 else by_gear[0][:, None]

    def catchability(self, values: Values, data: RiverData) -> Array:
        """By year, gear and zone. It is 0 where nothing was caught."""
        is_fished = data.counts.caught > 0
        return anp.reshape(values[CATCHABILITY], is_fished.shape) * is_fished

    def tag_retention(self, values: Values, data: RiverData) -> Array:
        """The share of tagged fish that keep a tag for a year."""
        return anp.exp(-data.tag_loss - values[EXTRA_TAG_LOSS])


def rough_catchability(data: RiverData) -> np.ndarray:
    """By year, gear and zone: the catch, over a first guess at the fish in that zone."""
    caught = data.counts.caught
    zone_shares = (caught.sum(axis=(0, 1)) + 1) / (caught.sum() + caught.shape[2])
    return np.maximum(caught, 0.5) / (data.rough_abundance * zone_shares)


def _catchability(data: RiverData) -> Parameter:
    rough = rough_catchability(data)
    if not (data.gears or data.zones):
        return Parameter(CATCHABILITY, "per survey", rough.ravel(), 2.5, labels=list(data.years))
    labels = [
        " ".join(f"{year} {gear} {zone}".split())
        for year in data.years
        for gear in data.gears or [""]
        for zone in data.zones or [""]
    ]
    is_unfished = data.counts.caught == 0
    return Parameter(CATCHABILITY, "per survey", rough, 2.5, labels=labels, is_fixed=is_unfished)
