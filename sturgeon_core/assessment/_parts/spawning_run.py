"""Fish that come within reach only in the years when they spawn."""

from dataclasses import dataclass
from typing import ClassVar

import autograd.numpy as anp
import numpy as np
from scipy import special

from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._memo import Values
from sturgeon_core.assessment._parameters import Parameter
from sturgeon_core.assessment._parts.availability import IMMATURE
from sturgeon_core.assessment._state import PRESENT, SEXES, Array
from sturgeon_core.errors import InputError

_ADULT_STATES = 5
_IMMATURE_STATE = _ADULT_STATES
# The longer a fish has rested, the likelier it is to be ripe.
_PRIOR_RETURN = (0.2, 0.35, 0.5, 0.65, 0.8)
_PRIOR_RETURN_SD = (2.0, 2.0, 2.0, 1.5, 1.0)


@dataclass(frozen=True)
class SpawningRun:
    """An adult's state is the years since it last came: 0, 1, 2, 3, or 4 and more.

    Each state has its own probability of coming next year. A sixth holds the immature fish, whose
    probability of a first run rises with length as a logistic curve. With `by_sex`, females and
    males have their own probabilities, and their own growth. With `infers_sex` too, they need no
    record: they are the halves of the stock that come less often and more often.
    """

    by_sex: bool = False
    infers_sex: bool = False
    name: ClassVar[str] = "spawning_run"
    states: ClassVar[tuple[str, ...]] = (
        "present",
        "came 1 year ago",
        "came 2 years ago",
        "came 3 years ago",
        "came 4 or more years ago",
        IMMATURE,
    )

    def __post_init__(self) -> None:
        if self.infers_sex and not self.by_sex:
            raise InputError("`infers_sex` needs `by_sex=True`.")

    @property
    def _sexes(self) -> tuple[str, ...]:
        return SEXES if self.by_sex else ("adult",)

    def parameters(self, data: RiverData) -> list[Parameter]:
        """The prior for the first run is the median length in the catch."""
        per_sex = np.ones(len(self._sexes))
        years = range(1, _ADULT_STATES + 1)
        returning = np.outer(per_sex, _PRIOR_RETURN)
        if self.infers_sex:  # nothing else says which half is which
            returning = special.expit(special.logit(returning) + np.array([[-0.5], [0.5]]))
        return [
            Parameter(
                "return_probability",
                "",
                returning,
                prior_sd=_PRIOR_RETURN_SD,
                link="logit",
                labels=[f"{sex}, year {year}" for sex in self._sexes for year in years],
            ),
            Parameter("first_run_cm", "cm", data.median_cm * per_sex, 0.3, labels=self._sexes),
            Parameter(
                "first_run_width_cm", "cm", 0.05 * data.median_cm * per_sex, 0.7, labels=self._sexes
            ),
        ]

    def starts(self, data: RiverData) -> list[dict[str, float]]:
        """The small fish are scarce because they are immature, or because the gear misses them."""
        return [{}, {"first_run_cm": 0.8 * data.small_cm}]

    def entering(self, values: Values) -> Array:
        """Young fish are immature."""
        return np.eye(len(self.states))[_IMMATURE_STATE]

    def transition(self, values: Values, data: RiverData) -> Array:
        """A fish either comes, or has been away one year longer."""
        shortfall = values.first_run_cm[:, None] - data.classes.centres
        first_run = anp.exp(-anp.logaddexp(0, shortfall / values.first_run_width_cm[:, None]))
        returning = values.return_probability[:, :, None] * np.ones(data.classes.count)
        coming = anp.concatenate([returning, first_run[:, None]], axis=1)[:, :, None]
        state = np.eye(len(self.states))
        after_resting = [*range(1, _ADULT_STATES), _ADULT_STATES - 1, _IMMATURE_STATE]
        return coming * state[PRESENT, :, None] + (1 - coming) * state[after_resting, :, None]

    def durations(self, values: Values) -> dict[str, Array]:
        """The mean years from one run to the next, for a fish that lives."""
        probability = values.return_probability
        still_away = np.cumprod(1 - probability[:, :-1], axis=1)
        # The last state lasts until the fish comes.
        years = 1 + still_away[:, :-1].sum(axis=1) + still_away[:, -1] / probability[:, -1]
        if self.infers_sex:
            return {"adult": years @ [values.female_share, 1 - values.female_share]}
        return dict(zip(self._sexes, years, strict=True))
