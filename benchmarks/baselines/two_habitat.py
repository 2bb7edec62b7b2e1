"""The two-habitat model's lengths, from a dense eigen-decomposition."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from sturgeon_core.estimate.habitat_lengths import LengthModel
from sturgeon_core.models.life_history import hill
from sturgeon_core.models.two_habitat import TwoHabitats


def dense_shares(lengths: LengthModel, model: TwoHabitats, gears: Sequence[float]) -> np.ndarray:
    """The share of the slough and river catch in each length class."""
    values, vectors = np.linalg.eig(model.matrix())
    stable, young = np.abs(vectors[:, np.argmax(values.real)]), model.slough_max_age
    slough = stable[:young] @ lengths.key[:young] * hill(lengths.lengths, *gears[:2])
    river = stable[young:] @ lengths.key * hill(lengths.lengths, *gears[2:])
    return np.array([slough / slough.sum(), river / river.sum()])


def dense_deviance(
    lengths: LengthModel, model: TwoHabitats, gears: Sequence[float], counts: np.ndarray
) -> float:
    """The multinomial deviance of a slough and a river sample."""
    expected = dense_shares(lengths, model, gears) * counts.sum(axis=1, keepdims=True)
    return float(2 * special.rel_entr(counts, expected).sum())
