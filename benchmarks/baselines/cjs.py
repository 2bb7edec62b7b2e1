"""The Cormack-Jolly-Seber likelihood, summed fish by fish."""

import numpy as np
from scipy import optimize, special


def fit_by_fish(caught: np.ndarray) -> np.ndarray:
    """Constant survival, then detection at each occasion from the second."""
    occasions = np.arange(caught.shape[1])
    first, last = caught.argmax(axis=1), occasions[-1] - caught[:, ::-1].argmax(axis=1)
    known_alive = ((occasions > first[:, None]) & (occasions <= last[:, None]))[:, 1:]
    seen = (known_alive & caught[:, 1:]).astype(float)
    missed = (known_alive & ~caught[:, 1:]).astype(float)

    def cost(logits: np.ndarray) -> float:
        survival, detection = special.expit(logits[0]), special.expit(logits[1:])
        never = np.ones(len(occasions))
        for k in occasions[-2::-1]:
            never[k] = 1 - survival + survival * (1 - detection[k]) * never[k + 1]
        each = (
            seen @ np.log(survival * detection)
            + missed @ np.log(survival * (1 - detection))
            + np.log(never)[last]
        )
        return float(-each.mean())

    start = special.logit([0.8] + [0.3] * occasions[-1])
    return special.expit(
        optimize.minimize(cost, start, method="L-BFGS-B", options={"ftol": 1e-12, "gtol": 1e-7}).x
    )
