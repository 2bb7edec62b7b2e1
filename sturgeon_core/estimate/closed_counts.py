"""Closed-population estimates of abundance, from one or two seasons of tags."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize, special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.models import _checks as checks


@dataclass(frozen=True)
class Count:
    """An abundance with 95% limits. `drift` is the normal score of a trend in it through the survey."""

    value: float
    low: float
    high: float
    recaptures: int
    drift: float = 0.0


def chapman(marked: float, caught: float, recaptured: float) -> Count:
    """Petersen's estimate with Chapman's correction. The limits are the hypergeometric score's.

    >>> round(chapman(948, 421, 167).value)
    2383
    """
    checks.not_negative(marked=marked, caught=caught, recaptured=recaptured)
    checks.require(
        recaptured <= min(marked, caught), "More fish were recaptured than marked or caught."
    )
    if not recaptured:
        raise NotEstimableError("no tagged fish was caught again.")
    seen = marked + caught - recaptured

    def score(fish: float, side: int) -> float:
        share = marked / fish
        spread = np.sqrt(caught * share * (1 - share) * (fish - caught) / max(fish - 1, 1))
        return recaptured - caught * share + side * (Z95 * spread + 0.5)

    low = seen if score(seen, 1) >= 0 else optimize.brentq(score, seen, 1e15, (1,))
    value = (marked + 1) * (caught + 1) / (recaptured + 1) - 1
    return Count(value, min(low, value), optimize.brentq(score, seen, 1e15, (-1,)), int(recaptured))


def schnabel(occasions: pd.DataFrame) -> Count:
    """From the tags `at_large` before each occasion, and the fish `caught` and `recaptured` on it.

    It has Chapman's correction, and Poisson limits.

    >>> table = pd.DataFrame({"at_large": [0, 100, 190], "caught": 100, "recaptured": [0, 10, 18]})
    >>> round(schnabel(table).value)
    1000
    """
    chances, again = (
        (occasions.at_large * occasions.caught).to_numpy(float),
        occasions.recaptured.to_numpy(),
    )
    if not (total := again.sum()):
        raise NotEstimableError("no tagged fish was caught again.")
    most, fewest = special.gammaincinv([total + 1, total], [0.975, 0.025])
    shares = chances / chances.sum()
    order = shares.cumsum() - shares / 2 - 0.5
    drift = -(again @ order) / np.sqrt(max(total * (shares @ order**2), 1e-9))
    return Count(
        chances.sum() / (total + 1),
        chances.sum() / most,
        chances.sum() / fewest,
        int(total),
        float(drift),
    )
