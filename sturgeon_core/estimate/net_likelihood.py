"""Selectivity, growth and survival, fitted jointly to a multi-mesh catch.

Nets choose fish by length, and so does whoever picks fish to age. The likelihood is therefore of
the counts by mesh and length, and of age given length. Numbers fall with age at one rate, about
which year classes vary; length at age is lognormal; and ages are read with some error.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate._net_model import NetModel
from sturgeon_core.estimate.catch_curve_checks import catch_curve_doubts
from sturgeon_core.estimate.growth import GrowthFit, UndeterminedAsymptoteError
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.selectivity import SelectivityFit
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import VonBertalanffy

_MOST_DISPERSION = 3.0  # beyond it the model is wrong, and wider limits are no cure


@dataclass(frozen=True)
class NetFit:
    """Survival holds from `first_age` on. While there are `doubts`, it supports no verdict.

    Errors allow for uneven year classes, the choice of curve and `dispersion`, and are scaled so
    that 1.96 of them span a t interval. `length_cv` is the spread of length at `first_age`.
    """

    growth: GrowthFit
    linf_limits_cm: Floats
    length_cv: float
    z: float
    z_se: float
    first_age: int
    selectivity: SelectivityFit
    year_class_sd: float
    dispersion: float
    notes: list[str]
    doubts: list[str]
    _x: Floats
    _covariance: Floats

    @property
    def z_limits(self) -> Floats:
        """The 95% interval of Z."""
        return self.z + Z95 * self.z_se * np.array([-1, 1])

    @property
    def survival(self) -> float:
        """Yearly survival."""
        return float(np.exp(-self.z))

    @property
    def survival_se(self) -> float:
        """The standard error of survival."""
        return self.survival * self.z_se

    def draw(self, samples: int, rng: np.random.Generator) -> pd.DataFrame:
        """Joint samples of `linf_cm`, `k`, `t0` and `z`, among those with L∞, k and Z positive."""
        kept = np.empty((0, 4))
        while len(kept) < samples:
            x = rng.multivariate_normal(self._x, self._covariance, samples, method="eigh")
            values = _natural(x, self.first_age)
            kept = np.r_[kept, values[(values[:, [0, 1, 3]] > 0).all(axis=1)]]
        return pd.DataFrame(kept[:samples], columns=["linf_cm", "k", "t0", "z"])


def fit_net_catch(
    fish: pd.DataFrame,
    mesh_power: Sequence[float] | None = None,
    length_class_cm: float = 5.0,
    *,
    linf_cm: float | None = None,
    fallback_linf_cm: float | None = None,
    adult_age: float | None = None,
    first_age: int | None = None,
) -> NetFit:
    """Fit `length_cm`, `mesh` and `age`, which may be missing for any fish chosen by length.

    L∞ is held at `linf_cm` if that is given. If the data leave it undetermined it is held at
    `fallback_linf_cm`, or else an error is raised. `mesh_power` is by rising mesh size. Unless
    `first_age` is given, it is the age that a third of the catch has not passed: near the peak,
    but little moved by one strong year class. `adult_age` and any `year` column feed the checks.

    >>> from sturgeon_core.inputs.simulated import NET_POWER, net_catch
    >>> fit = fit_net_catch(net_catch(0.8, np.random.default_rng(1))[0], NET_POWER)
    >>> round(fit.survival, 1), fit.doubts
    (0.8, [])
    """
    model = NetModel(fish, mesh_power, length_class_cm, first_age)
    curve, fit, covariance, dispersion = model.best_fit()
    notes, doubts, held, growth_note = list(model.notes), [], linf_cm, ""
    inverse, margin = fit.x[0], Z95 * np.sqrt(covariance[0, 0])
    if held is None and inverse < 2 * margin:  # the upper limit is over twice the estimate
        problem = "L∞ is undetermined: growth slows too little over the ages caught."
        if fallback_linf_cm is None:
            raise UndeterminedAsymptoteError(f"{problem} Fix it with `growth_linf_cm`.")
        held = fallback_linf_cm
        growth_note = f"{problem} Here it is held at {held:g} cm, and k and t0 depend on that."
        notes.append(growth_note)
    if held is not None:
        checks.positive(linf_cm=held)
        if abs(100 / held - inverse) > special.ndtri(0.995) * np.sqrt(covariance[0, 0]):
            doubts.append(f"The lengths at age contradict an L∞ of {held:g} cm.")
        curve, fit, covariance, dispersion = model.best_fit(held)
        fit.x[0], covariance[0], covariance[:, 0], margin = 100 / held, 0, 0, 0
    x = fit.x[:4]
    linf, k, t0, z = map(float, _natural(x, model.first_age))
    if not (k > 0 and z > 0):
        raise NotEstimableError("length must rise toward L∞, and numbers fall, with age.")
    slopes = (_natural(x + 1e-7 * np.eye(4), model.first_age) - [linf, k, t0, z])[:, :3] / 1e-7
    growth, aged = VonBertalanffy(linf, k, t0), model.aged
    rss = float(np.sum((aged.length_cm - growth.length(aged.age)) ** 2))
    if dispersion > _MOST_DISPERSION:
        doubts.append(
            f"The catch by mesh and length varies {dispersion:.1f} times as much as the model allows."
        )
    doubts += catch_curve_doubts(
        aged.age,
        years=aged.year if "year" in aged and aged.year.notna().all() else None,
        adult_age=adult_age,
        first_age=model.first_age,
        catchability=model.chance_of_ageing(fit.x, curve),
    )
    return NetFit(
        GrowthFit(
            growth, slopes.T @ covariance @ slopes, rss, len(aged), held is not None, growth_note
        ),
        100 / (x[0] + np.array([margin, -margin])),
        float(np.exp(fit.x[4])),
        z,
        float(np.sqrt(covariance[3, 3])),
        model.first_age,
        model.selectivity(fit, curve),
        fit.sd,
        dispersion,
        notes,
        doubts,
        x,
        covariance,
    )


def _natural(x: Floats, age: float) -> Floats:
    """L∞, k, t0 and Z, from 100/L∞, log length and log yearly gain at `age`, and Z.

    The search uses the latter because they stay near normal even where growth hardly slows.
    """
    linf, length, gain = 100 / x[..., 0], np.exp(x[..., 1]), np.exp(x[..., 2])
    k = gain / (linf - length)
    with np.errstate(invalid="ignore"):
        return np.stack([linf, k, age + np.log1p(-length / linf) / k, x[..., 3]], axis=-1)
