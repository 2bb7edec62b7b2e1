"""The simulated river's survey as two gears, with a record of their effort.

The captures are only shared out. A gear's share depends on length alone, so each has a fixed
selectivity, and both follow the survey's intensity from year to year.
"""

import numpy as np
import pandas as pd

from sturgeon_core.models.life_history import logistic

_EVEN_SHARE_CM = 115.0  # the length at which the two gears catch alike
_SHARE_WIDTH_CM = 10.0
_USUAL_EFFORT = {"gill net": 900, "setline": 300}  # net hours, and sets
_EFFORT_ERROR_SD = 0.1  # on the log scale


def with_gears(tags: pd.DataFrame) -> pd.DataFrame:
    """The captures, with a gill net that takes most small fish, and setlines for the rest."""
    rng = np.random.default_rng(4)
    setline_share = logistic(tags.length_cm.to_numpy(), _EVEN_SHARE_CM, _SHARE_WIDTH_CM)
    is_on_a_setline = rng.random(len(tags)) < setline_share
    return tags.assign(gear=np.where(is_on_a_setline, "setline", "gill net"))


def recorded_effort(intensity: pd.Series) -> pd.DataFrame:
    """Each gear's effort, in proportion to the true `intensity` of each year but for an error."""
    rng = np.random.default_rng(5)
    rows = []
    for year, relative_intensity in (intensity / intensity.mean()).items():
        for gear, usual_effort in _USUAL_EFFORT.items():
            error = rng.lognormal(0, _EFFORT_ERROR_SD)
            rows.append((year, gear, round(usual_effort * relative_intensity * error)))
    return pd.DataFrame(rows, columns=["year", "gear", "effort"])
