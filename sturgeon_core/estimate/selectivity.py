"""Size selectivity of gill and trammel nets, by Millar's SELECT method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import likelihood
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import bell


def _bimodal(length: Floats, mesh: Floats, mode: Floats, spread: Floats, *second: Floats) -> Floats:
    other_mode, other_spread, weight = second
    return bell(length / mesh, mode, spread) + weight * bell(
        length / mesh, other_mode, other_spread
    )


def _gamma(length: Floats, mesh: Floats, mode: Floats, spread: Floats) -> Floats:
    ratio = length / mesh / mode
    return np.exp((mode / spread) ** 2 * (np.log(ratio) + 1 - ratio))


# Retention by length, for a mesh relative to the smallest. `mode` and `spread` are that mesh's.
CURVES: dict[str, Callable[..., Floats]] = {
    "normal location": lambda length, mesh, mode, spread: bell(length, mode * mesh, spread),
    "normal scale": lambda length, mesh, mode, spread: bell(length / mesh, mode, spread),
    "lognormal": lambda length, mesh, mode, spread: bell(
        np.log(length / mesh), np.log(mode), spread / mode
    ),
    "gamma": _gamma,
    "bimodal": _bimodal,
}


@dataclass(frozen=True)
class SelectivityFit:
    """A curve's `parameters`: mode and spread in the smallest mesh, then any second peak's."""

    curve: str
    parameters: Floats
    meshes: Floats
    power: Floats
    deviance: float
    df: int

    def retention(self, lengths_cm: ArrayLike) -> Floats:
        """Retention by length (rows) and mesh (columns)."""
        length = np.asarray(lengths_cm, float)[:, None]
        return CURVES[self.curve](length, self.meshes / self.meshes[0], *self.parameters)

    def overall(self, lengths_cm: ArrayLike) -> Floats:
        """The whole net's selectivity, scaled to 1 at the best caught of these lengths."""
        total = self.retention(lengths_cm) @ self.power
        return total / total.max()


def length_classes(lengths_cm: ArrayLike, width_cm: float) -> Floats:
    """The midpoint of each length's class; a class includes its lower edge."""
    checks.positive(width_cm=width_cm)
    return (np.floor(np.round(np.asarray(lengths_cm, float) / width_cm, 9)) + 0.5) * width_cm


def fit_selectivity(
    catch: pd.DataFrame,
    curve: str,
    power: Sequence[float] | None = None,
    start: Floats | None = None,
) -> SelectivityFit:
    """Fit a curve to the catch by length (the index) and mesh size (the columns).

    The fit uses only how each length's catch is shared among the meshes, so it needs no
    assumption about the population. `power` is each mesh's fishing power, by rising size.
    Matches TropFishR 1.6.5 to 2 decimals in deviance, or finds a better optimum.

    >>> catch = pd.DataFrame({4: [90, 50, 10], 6: [10, 50, 90]}, index=[40, 50, 60])
    >>> round(float(fit_selectivity(catch, "normal location").parameters[0]), 2)
    40.0
    """
    checks.require(curve in CURVES, f"{curve!r} is not a curve. Use {', '.join(CURVES)}.")
    catch = catch[catch.sum(axis=1) > 0].sort_index(axis=1)
    counts = catch.to_numpy(float)
    lengths = catch.index.to_numpy(float)
    meshes = catch.columns.to_numpy(float)
    effort = np.ones(len(meshes)) if power is None else np.asarray(power, float)
    checks.require(
        len(effort) == len(meshes),
        f"`mesh_power` needs a value for each of the {len(meshes)} meshes.",
    )
    checks.positive(mesh_power=effort, meshes=meshes)
    df = len(lengths) * (len(meshes) - 1) - (5 if curve == "bimodal" else 2)
    if df < 1 or not counts.any(axis=0).all():
        raise NotEstimableError(
            "selectivity needs fish of several lengths in each of two or more meshes."
        )
    relative = meshes / meshes[0]

    def log_likelihood(x: np.ndarray) -> np.ndarray:
        parameters = np.moveaxis(np.exp(x), -1, 0)[..., None, None]
        caught = effort * CURVES[curve](lengths[:, None], relative, *parameters) + 1e-300
        return (counts * np.log(caught / caught.sum(axis=-1, keepdims=True))).sum(axis=(-2, -1))

    mean = np.average(lengths[:, None] / relative, weights=counts)
    sd = np.sqrt(np.average((lengths[:, None] / relative - mean) ** 2, weights=counts))
    starts = (
        [[mean, sd]]
        if curve != "bimodal"
        else [[mean, sd / 2, far * mean, 2 * sd, 0.3] for far in (1.1, 1.5)]
    )
    best = likelihood.maximise_from(log_likelihood, np.log(starts if start is None else [start]))
    if best.rank < len(best.x):
        raise NotEstimableError(f"the meshes catch too much alike to fix a {curve} curve.")
    saturated = special.xlogy(counts, counts / counts.sum(axis=1, keepdims=True)).sum()
    return SelectivityFit(
        curve, np.exp(best.x), meshes, effort, 2 * (saturated - best.log_likelihood), df
    )
