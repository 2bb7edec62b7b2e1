"""The counts that a multi-mesh catch is expected to hold, and their fit for each curve."""

import contextlib
from collections.abc import Sequence
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.selectivity import CURVES, SelectivityFit, length_classes
from sturgeon_core.estimate.year_classes import OLDEST_AGE, CountFit, fit_counts
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats

_FEWEST_AGED = 50
_SHARED_BIAS_SD = 0.3  # of c in length^c: a size bias common to all meshes, which none reveals
_STRAYS = 1e-3  # the share of records that may be simply wrong
_STEP = 1e-7
# Places among the parameters. Growth comes first, and the young ages' levels and the curve last.
_Z, _SPREAD, _ERROR, _BIAS, _LEVEL = 3, slice(4, 6), 6, 7, 8


class NetModel:
    """The tables of counts, and what the model expects in them."""

    def __init__(
        self, fish: pd.DataFrame, power: Sequence[float] | None, width: float, first_age: int | None
    ) -> None:
        fish = fish.assign(**{name: np.nan for name in ("age", "mesh") if name not in fish})
        used = fish.dropna(subset=["length_cm", "mesh"])
        self.aged = used.dropna(subset="age")
        self.meshes, mesh = np.unique(used.mesh.to_numpy(float), return_inverse=True)
        if len(self.meshes) < 2 or len(self.aged) < _FEWEST_AGED or self.aged.age.nunique() < 5:
            raise NotEstimableError(
                f"the joint fit needs two or more meshes, and {_FEWEST_AGED} aged fish of 5 or more ages."
            )
        left_out = f"{len(fish) - len(used)} fish with no length or no mesh are left out."
        self.notes = [left_out] if len(used) < len(fish) else []
        self.power = np.ones(len(self.meshes)) if power is None else np.asarray(power, float)
        checks.require(
            self.power.shape == self.meshes.shape,
            f"`mesh_power` needs a value for each of the {len(self.meshes)} meshes.",
        )
        checks.positive(mesh_power=self.power, mesh=self.meshes, length_cm=used.length_cm)
        checks.within(0, OLDEST_AGE, age=self.aged.age)
        row = (length_classes(used.length_cm, width) // width).astype(int)
        # Empty classes at either end are evidence too.
        classes = np.arange(int(0.7 * row.min()), int(1.15 * row.max()) + 1)
        self.lengths, row = (classes + 0.5) * width, row - classes[0]
        self.log_edges = np.log(self.lengths[:-1] + width / 2)
        age = self.aged.age.to_numpy(float).astype(int)
        self.read_ages = np.arange(age.min(), age.max() + 1)
        self.ages = np.arange(age.min(), int(1.5 * age.max()) + 1)
        self.by_mesh = np.zeros((len(self.lengths), len(self.meshes)))
        self.by_age = np.zeros((len(self.lengths), len(self.read_ages)))
        np.add.at(self.by_mesh, (row, mesh), 1)
        np.add.at(self.by_age, (row[used.age.notna()], age - age.min()), 1)
        self.aged_share = self.by_age.sum(axis=1) / np.maximum(self.by_mesh.sum(axis=1), 1)
        weights = 1 / self.aged_share[row[used.age.notna()]]
        third = np.quantile(age, 1 / 3, weights=weights, method="inverted_cdf")
        self.first_age = int(third if first_age is None else first_age)
        if len(np.unique(age[age >= self.first_age])) < 4:
            raise NotEstimableError(f"survival needs 4 or more ages from age {self.first_age} on.")
        self.young = slice(_LEVEL + 1, _LEVEL + 1 + np.sum(self.ages < self.first_age))
        self.mean_length = used.length_cm.mean()
        self.keyed = self.by_age.any(axis=1)
        self.aged_by_length = self.by_age[self.keyed].sum(axis=1, keepdims=True)
        # Most steps of a numerical derivative change neither of these.
        self.at_length, self.read_as = cache(self._at_length), cache(self._read_as)

    def _prior(self, curve: str, linf_cm: float | None) -> list[tuple[float, float]]:
        """The mean and sd of each parameter. All but two are wide, and only steady the search."""
        age, length = self.aged.age.to_numpy(float), self.aged.length_cm.to_numpy(float)
        # Whole ages are taken, since the order of ties differs between files and processors.
        gap = np.abs(age - self.first_age)
        size = np.median(length[gap <= np.sort(gap)[19]])
        size = min(size, 0.9 * (linf_cm or np.inf))
        scaled = self.lengths[:, None] * self.meshes[0] / self.meshes
        mode = 1.2 * np.average(scaled, weights=self.by_mesh)
        peaks = [mode, 0.35 * mode] + [1.5 * mode, 0.7 * mode, 0.3] * (curve == "bimodal")
        free = (60 / length.max(), 500 / length.max())
        return [
            free if linf_cm is None else (100 / linf_cm, 1e-6),  # 100 / L∞
            (np.log(size), 3),  # length at the first age
            (np.log(0.6 * size / (self.first_age + 1)), 3),  # its yearly gain
            (1 / (age.std() + 1), 3),  # Z
            (np.log(0.12), 1),  # the CV of length at age
            (0, 1),  # the power of length by which that changes
            (
                np.log(0.05),
                0.7,
            ),  # ageing error is usually 2 to 12%, and one reading hardly shows it
            (0, _SHARED_BIAS_SD),
            (np.log(self.by_mesh.sum() / age.std()), 10),
            *[(0, 3)] * max(self.first_age - self.ages[0], 0),
            *[(np.log(value), 1) for value in peaks],
        ]

    def _at_length(self, *growth: float) -> Floats:
        """The share of each true age (columns) in each length class."""
        inverse_linf, log_size, log_gain, log_cv, cv_slope = growth
        since, size, gain = self.ages - self.first_age, np.exp(log_size), np.exp(log_gain)
        k = gain * inverse_linf / (100 - size * inverse_linf)
        log_mean = np.log(np.maximum(size + gain * since * special.exprel(-k * since), size / 50))
        cv = np.exp(log_cv + cv_slope * (log_mean - log_size))
        return _shares((self.log_edges[:, None] - log_mean) / cv + cv / 2)

    def _read_as(self, log_cv: float) -> Floats:
        """The share of each true age (rows) read as each age. The oldest read is a plus group."""
        error = np.exp(log_cv) * (self.ages + 0.5)
        return _shares((self.read_ages[:-1, None] + 0.5 - self.ages) / error).T

    def _stock(self, x: Floats) -> Floats:
        """Fish by length (rows) and true age."""
        since = self.ages - self.first_age
        log_numbers = x[_LEVEL] - x[_Z] * since + x[-len(since) :]
        # Young fish may live elsewhere or die faster, so each of their ages has its own level.
        log_numbers[since < 0] += x[self.young]
        return self.at_length(*x[:_Z], *x[_SPREAD]) * np.exp(log_numbers)

    def _retention(self, x: Floats, curve: str) -> Floats:
        """By length (rows) and mesh."""
        length, peaks = self.lengths[:, None], np.exp(x[self.young.stop : -len(self.ages)])
        kept = CURVES[curve](length, self.meshes / self.meshes[0], *peaks) + 1e-4
        return kept * self.power / self.power.sum() * (length / self.mean_length) ** x[_BIAS]

    def _expected(self, x: Floats, curve: str) -> Floats:
        stock = self._stock(x)
        by_mesh = stock.sum(axis=1, keepdims=True) * self._retention(x, curve) + _STRAYS
        key = stock[self.keyed] @ self.read_as(x[_ERROR])
        key = key / key.sum(axis=1, keepdims=True) * (1 - _STRAYS) + _STRAYS / key.shape[1]
        return np.append(by_mesh, key * self.aged_by_length)

    def _jacobian(self, x: Floats, curve: str) -> Floats:
        """Exact for the numbers at each age, which are most of the parameters."""
        stock, kept, read = self._stock(x), self._retention(x, curve), self.read_as(x[_ERROR])
        share, here = stock[self.keyed], self._expected(x, curve)
        share = share / share.sum(axis=1, keepdims=True)
        slopes = np.zeros((len(x), len(here)))
        by_age, netted = slopes[-len(self.ages) :], kept.size
        by_age[:, :netted] = stock.T.repeat(len(self.meshes), axis=1) * kept.ravel()
        aged = (share * self.aged_by_length * (1 - _STRAYS)).T[..., None]
        by_age[:, netted:] = (aged * (read[:, None] - share @ read)).reshape(len(self.ages), -1)
        since = self.ages - self.first_age
        slopes[_Z], slopes[_LEVEL] = -since @ by_age, by_age.sum(axis=0)
        slopes[self.young], steps = by_age[since < 0], x + _STEP * np.eye(len(x))
        for i in np.r_[:_Z, _SPREAD, _ERROR]:
            slopes[i] = (self._expected(steps[i], curve) - here) / _STEP
        for i in np.r_[_BIAS, self.young.stop : len(x) - len(self.ages)]:
            change = (self._retention(steps[i], curve) - kept) / _STEP
            slopes[i, :netted] = (stock.sum(axis=1, keepdims=True) * change).ravel()
        return slopes.T

    def best_fit(self, linf_cm: float | None = None) -> tuple[str, CountFit, Floats, float]:
        """The likeliest curve, its fit, the covariance of growth and Z, and the dispersion."""
        counts = np.r_[self.by_mesh.ravel(), self.by_age[self.keyed].ravel()]
        fits: dict[str, CountFit] = {}
        for curve in CURVES:
            prior, start = self._prior(curve, linf_cm), None
            if fits:  # the curves share all their parameters but a second peak
                last = next(reversed(fits.values())).x
                second_peak = [mean for mean, _ in prior[len(last) - len(self.ages) :]]
                start = np.insert(last, len(last) - len(self.ages), second_peak)
            expected, jacobian = (partial(f, curve=curve) for f in (self._expected, self._jacobian))
            with contextlib.suppress(NotEstimableError):
                fits[curve] = fit_counts(counts, expected, jacobian, prior, len(self.ages), start)
        if not fits:
            raise NotEstimableError("no selectivity curve could be fitted together with growth.")
        curve = max(fits, key=lambda name: fits[name].log_evidence)
        best = fits[curve]
        mean = best.expected[: self.by_mesh.size]
        pearson = ((self.by_mesh.ravel() - mean) ** 2 / mean)[mean >= 2]
        # The selectivity curve and the numbers at length take about six degrees of freedom.
        dispersion = max(float(pearson.sum() / max(len(pearson) - 6, 1)), 1.0)
        weights = special.softmax([fit.log_evidence / dispersion for fit in fits.values()])
        covariance = sum(
            weight * (dispersion * fit.covariance[:4, :4] + np.outer(*[fit.x[:4] - best.x[:4]] * 2))
            for weight, fit in zip(weights, fits.values(), strict=True)
        )
        return curve, best, covariance * (special.stdtrit(best.df, 0.975) / Z95) ** 2, dispersion

    def chance_of_ageing(self, x: Floats, curve: str) -> pd.Series:
        """The relative chance that a fish of each age was both caught and aged."""
        stock, kept = self._stock(x), self._retention(x, curve)
        share = np.interp(self.lengths, self.lengths[self.keyed], self.aged_share[self.keyed])
        return pd.Series(kept.sum(axis=1) * share @ stock / stock.sum(axis=0), self.ages)

    def selectivity(self, fit: CountFit, curve: str) -> SelectivityFit:
        """The curve, with the deviance of how each length's catch is shared among the meshes."""
        count, kept = 5 if curve == "bimodal" else 2, self._retention(fit.x, curve)
        caught = self.by_mesh.sum(axis=1, keepdims=True)
        shared = caught * kept / kept.sum(axis=1, keepdims=True)
        deviance = 2 * float(special.rel_entr(self.by_mesh, shared).sum())
        df = int(np.count_nonzero(caught)) * (len(self.meshes) - 1) - count
        peaks = np.exp(fit.x[: -len(self.ages)][-count:])
        return SelectivityFit(curve, peaks, self.meshes, self.power, deviance, df)


def _shares(scores: Floats) -> Floats:
    """Normal shares of the classes (rows) between these scores; the end classes are open."""
    below, end = special.ndtr(scores), np.ones((1, scores.shape[1]))
    return np.vstack([below, end]) - np.vstack([0 * end, below]) + 1e-12
