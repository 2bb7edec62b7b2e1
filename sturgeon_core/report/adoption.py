"""The released way to pass growth and weight data on, over the steps of `studies.evidence`."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.estimate.condition import PowerFit
from sturgeon_core.estimate.growth import GrowthFit
from sturgeon_core.report.study import Study
from sturgeon_core.studies.evidence import life_history


def adopt_growth(
    study: Study, ages: ArrayLike, lengths_cm: ArrayLike, table: str = "fish_table"
) -> GrowthFit | None:
    """Fit growth and use it. L∞ is held at `growth_linf_cm` if that is given or undetermined."""
    fish = pd.DataFrame({"age": np.asarray(ages), "length_cm": np.asarray(lengths_cm)})
    study.use(found := life_history.growth(fish, study.parameters, study.given, table))
    return found.fit


def growth_limits(study: Study, fit: GrowthFit | None) -> dict[str, dict[str, float]]:
    """Growth parameters at the 95% limits of length at maturity; none unless the fit is in use."""
    return life_history.growth_limits(study.parameters, life_history.Growth(fit))


def adopt_weight(study: Study, lengths_cm: ArrayLike, weights_kg: ArrayLike) -> PowerFit | None:
    """Fit weight at length and use it, unless either of its parameters is given."""
    fish = pd.DataFrame({"length_cm": np.asarray(lengths_cm), "weight_kg": np.asarray(weights_kg)})
    study.use(found := life_history.weight(fish))
    return found.fit
