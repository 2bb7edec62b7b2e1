"""The Leslie model, vectorised over replicates."""

import numpy as np


def totals(
    survival: np.ndarray,
    fertility: np.ndarray,
    start: np.ndarray,
    escapement: np.ndarray,
    scale: float,
    horizons: np.ndarray,
) -> np.ndarray:
    """Eggs plus fish at each horizon, for one scenario. Draws are by year, age and replicate."""
    females = np.repeat(start[:, None], survival.shape[-1], axis=1)
    found = []
    for step in range(horizons[-1] - 1):
        year = step % len(survival)
        alive = females * survival[year]
        alive *= escapement[:, None]
        females[0] = scale * np.einsum("ar,ar->r", alive, fertility[year])
        females[1:] = alive[:-1]
        females[-1] += alive[-1]
        if step + 2 in horizons:
            found.append(females.sum(axis=0))
    return np.array(found)
