"""Rival reasons why zones differ in the sizes of their catch."""

from dataclasses import replace

import numpy as np

from sturgeon_core.assessment._candidates.candidate import Candidate, once_in_1000, with_parts
from sturgeon_core.assessment._observations import FirstCaptures, Recaptures
from sturgeon_core.assessment._optimum import Optimum
from sturgeon_core.assessment._parts.zones import SELECTIVITY_PIECES
from sturgeon_core.assessment._state import total_by
from sturgeon_core.models._checks import Floats

_SIZE_GROUPS = 5


def of_zones(fit: Optimum) -> list[Candidate]:
    """Fish of some sizes move more, or each zone's survey selects its own sizes."""
    zones = len(fit.data.zones)
    if not zones:
        return []
    score = max(_misfit_of_new_fish(fit), _misfit_of_moves(fit))

    def candidate(part: str, words: str, parameters: int) -> Candidate:
        def switched(fit: Optimum, is_on: bool) -> Optimum:
            return with_parts(fit, zones=replace(fit.model.zones, **{part: is_on}))

        return Candidate(
            part,
            words,
            score,
            once_in_1000(parameters),
            added=lambda fit: switched(fit, True),
            removed=lambda fit: switched(fit, False),
            family="zones",
        )

    both = [
        candidate("size_movement", "movement by size", zones * (zones - 1)),
        candidate("zone_selectivity", "selectivity by zone", (zones - 1) * SELECTIVITY_PIECES),
    ]
    return [each for each in both if not getattr(fit.model.zones, each.part)]


def _misfit_of_new_fish(fit: Optimum) -> float:
    new_fish = FirstCaptures()
    observed = total_by(new_fish.observed(fit.population), "zone", "length")
    expected = total_by(new_fish.expected(fit.population), "zone", "length")
    return _interaction(observed[None], expected[None])


def _misfit_of_moves(fit: Optimum) -> float:
    zones = len(fit.data.zones)

    def by_start_zone_and_length(returns: Floats) -> Floats:
        return returns[:, :, :, :zones, :, :zones].sum(axis=(0, 1, 2, 4)).swapaxes(0, 1)

    observed = by_start_zone_and_length(Recaptures().observed(fit.population))
    expected = by_start_zone_and_length(Recaptures().expected(fit.population))
    return _interaction(observed, expected)


def _interaction(observed: Floats, expected: Floats) -> float:
    """A normal score for how far each size's share among the zones departs from the model's.

    The arrays run by any group, zone and length.
    """
    share_below = observed.sum(axis=(0, 1)).cumsum() / max(observed.sum(), 1)
    size_group = np.minimum((share_below * _SIZE_GROUPS).round(6).astype(int), _SIZE_GROUPS - 1)
    observed = observed @ np.eye(_SIZE_GROUPS)[size_group]
    expected = expected @ np.eye(_SIZE_GROUPS)[size_group] + 1e-9
    expected *= observed.sum(axis=1, keepdims=True) / expected.sum(axis=1, keepdims=True)
    chi_square = np.sum((observed - expected) ** 2 / np.maximum(expected, 2))
    groups, zones, sizes = observed.shape
    freedom = groups * (zones - 1) * (sizes - 1)
    return float(np.sqrt(2 * chi_square) - np.sqrt(2 * freedom - 1))
