"""Natural mortality from life history, by regressions across many fish stocks."""

import numpy as np
import pandas as pd

from sturgeon_core.models import _checks as checks
from sturgeon_core.models.life_history import VonBertalanffy


def from_life_history(growth: VonBertalanffy, oldest_age: float, temperature_c: float) -> pd.Series:
    """Four rough estimates of instantaneous M. Hoenig's is his regression for fish.

    >>> from_life_history(VonBertalanffy(100, 0.1), 30, 10).round(2).tolist()
    [0.18, 0.14, 0.22, 0.17]
    """
    checks.positive(oldest_age=oldest_age, temperature_c=temperature_c)
    linf, k = growth.linf_cm, growth.k
    return pd.Series(
        {
            "Pauly (1980)": 10**-0.0066 * linf**-0.279 * k**0.6543 * temperature_c**0.4634,
            "Hoenig (1983)": np.exp(1.46) * oldest_age**-1.01,
            "Then et al. (2015), from age": 4.899 * oldest_age**-0.916,
            "Then et al. (2015), from growth": 4.118 * k**0.73 * linf**-0.33,
        }
    )
