"""Growth, survival and exploitation rate from a table of netted fish, step by step."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import catch_curve, likelihood, reward_tags, selectivity
from sturgeon_core.estimate.age_length_key import AgeComposition, apply_key
from sturgeon_core.estimate.growth import GrowthFit, dahl_lea, fit_or_hold
from sturgeon_core.models.life_history import VonBertalanffy


@dataclass(frozen=True)
class NetSurvey:
    """Each step is computed when first asked for, and raises `NotEstimableError` if it cannot be.

    `fish` has `length_cm` and may have `age` and `mesh`. `growth` is the curve to fall back on.
    Length classes that the nets catch less well than `least_selectivity` are left out, since
    dividing by so little would let one fish decide the answer.

    >>> ages = np.repeat(np.arange(3, 11), [40, 256, 128, 64, 32, 16, 8, 4])
    >>> growth = VonBertalanffy(300, 0.05)
    >>> fish = pd.DataFrame({"age": ages, "length_cm": growth.length(ages)})
    >>> round(float(NetSurvey(growth, fish).survival.survival), 2)
    0.48
    """

    growth: VonBertalanffy
    fish: pd.DataFrame | None = None
    fin_rays: pd.DataFrame | None = None
    tags: pd.DataFrame | None = None
    fix_linf: bool = False
    length_class_cm: float = 5.0
    mesh_power: Sequence[float] | None = None
    least_selectivity: float = 0.1
    slot_min_cm: float = 0.0
    slot_max_cm: float = np.inf
    tag_retention: float = 1.0
    tagging_survival: float = 1.0
    _same_curve_as: selectivity.SelectivityFit | None = None

    def _having(self, column: str) -> pd.DataFrame:
        if self.fish is None or column not in self.fish or self.fish[column].isna().all():
            raise NotEstimableError(f"no fish has a value for `{column}`.")
        return self.fish[self.fish[column].notna()]

    def _by_class(self, column: str) -> pd.DataFrame:
        fish = self._having(column)
        classes, row = np.unique(
            selectivity.length_classes(fish.length_cm, self.length_class_cm), return_inverse=True
        )
        labels = fish.age // 1 if column == "age" else fish[column]
        values, place = np.unique(labels, return_inverse=True)
        counts = np.bincount(row * len(values) + place, minlength=len(classes) * len(values))
        return pd.DataFrame(counts.reshape(len(classes), -1), classes, values)

    @cached_property
    def lengths_at_age(self) -> pd.DataFrame:
        """Back-calculated from the fin rays if there are any; else the aged fish at capture."""
        if self.fin_rays is None:
            return self._having("age")[["age", "length_cm"]]
        rings = self.fin_rays.filter(like="annulus_").rename(
            columns=lambda name: int(name.split("_")[1])
        )
        return dahl_lea(self.fin_rays.length_cm, self.fin_rays.radius, rings)

    @cached_property
    def growth_fit(self) -> GrowthFit:
        """The growth curve, with L∞ held where it is fixed or undetermined."""
        points = self.lengths_at_age
        return fit_or_hold(points.age, points.length_cm, self.growth.linf_cm, self.fix_linf)

    @cached_property
    def selectivity_fits(self) -> list[selectivity.SelectivityFit]:
        """The curves that can be fitted, the lowest mean deviance first; none without meshes."""
        fits, like = [], self._same_curve_as
        if like is not None:
            catch = self._by_class("mesh").reindex(columns=like.meshes, fill_value=0)
            return [
                selectivity.fit_selectivity(catch, like.curve, self.mesh_power, like.parameters)
            ]
        for curve in selectivity.CURVES:
            with contextlib.suppress(NotEstimableError):
                fits.append(
                    selectivity.fit_selectivity(self._by_class("mesh"), curve, self.mesh_power)
                )
        return [fits[i] for i in likelihood._ranked(fit.deviance / fit.df for fit in fits)]

    @cached_property
    def length_frequency(self) -> pd.DataFrame:
        """Fish `caught` by length class, the nets' `selectivity`, and the `corrected` numbers."""
        lengths = selectivity.length_classes(
            self._having("length_cm").length_cm, self.length_class_cm
        )
        classes, caught = np.unique(lengths, return_counts=True)
        chance = (
            self.selectivity_fits[0].overall(classes)
            if self.selectivity_fits
            else np.ones(len(classes))
        )
        corrected = caught / np.where(chance >= self.least_selectivity, chance, np.nan)
        columns = {
            "caught": caught,
            "selectivity": chance,
            "corrected": corrected * caught.sum() / np.nansum(corrected),
        }
        return pd.DataFrame(columns, pd.Index(classes, name="length_cm"))

    def ages(self, column: str = "corrected") -> AgeComposition:
        """The age composition of the `caught` or the `corrected` lengths."""
        aged, lengths = self._by_class("age"), self.length_frequency
        aged = aged.reindex(columns=np.arange(aged.columns[0], aged.columns[-1] + 1), fill_value=0)
        return apply_key(aged, lengths[column], lengths.caught.sum())

    @cached_property
    def catch_at_age(self) -> pd.Series:
        """The corrected ages, scaled to the number of fish aged, which sets their precision."""
        return self.ages().share * len(self._having("age"))

    @cached_property
    def survival(self) -> catch_curve.CatchCurve:
        """Chapman and Robson's estimate from the corrected ages."""
        catch = self.catch_at_age
        return catch_curve.chapman_robson(catch.index, catch, sample_size=catch.sum())

    @cached_property
    def best_growth(self) -> VonBertalanffy:
        """The fitted curve if there is one, else the one to fall back on."""
        try:
            return self.growth_fit.curve
        except NotEstimableError:
            return self.growth

    @cached_property
    def exploitation(self) -> reward_tags.Exploitation:
        """Exploitation of the tagged fish that were in the slot, or grew into it."""
        if self.tags is None:
            raise NotEstimableError("there are no reward tags.")
        available = reward_tags.is_available(
            self.tags.length_cm, self.best_growth, self.slot_min_cm, self.slot_max_cm
        )
        return reward_tags.estimate_exploitation(
            self.tags, available, self.tag_retention, self.tagging_survival
        )

    def estimates(self) -> dict[str, float]:
        """What the chain can estimate, under the names of the projection's parameters."""
        found: dict[str, float] = {}
        with contextlib.suppress(NotEstimableError):
            curve = self.growth_fit.curve
            found |= {"growth_linf_cm": curve.linf_cm, "growth_k": curve.k, "growth_t0": curve.t0}
        with contextlib.suppress(NotEstimableError):
            found["observed_survival"] = self.survival.survival
        with contextlib.suppress(NotEstimableError):
            found["observed_exploitation"] = self.exploitation.mean
        return found

    def bootstrap(self, samples: int, rng: np.random.Generator) -> pd.DataFrame:
        """The estimates from resampled fish, fin rays and tags; NaN where a resample fails.

        The form of the selectivity curve, and whether L∞ is held, stay as the data chose them.
        """
        original = self.estimates()
        fits = self.selectivity_fits
        held = "growth_k" in original and self.growth_fit.is_linf_held
        settled = replace(
            self, growth=self.best_growth, fix_linf=held, _same_curve_as=fits[0] if fits else None
        )
        if not fits and self.fish is not None:
            settled = replace(settled, fish=self.fish.drop(columns="mesh", errors="ignore"))

        def resampled(table: pd.DataFrame | None) -> pd.DataFrame | None:
            return (
                None
                if table is None
                else table.take(rng.integers(len(table), size=len(table))).reset_index(drop=True)
            )

        rows = (
            replace(
                settled,
                fish=resampled(settled.fish),
                fin_rays=resampled(self.fin_rays),
                tags=resampled(self.tags),
            )
            for _ in range(samples)
        )
        return pd.DataFrame([survey.estimates() for survey in rows], columns=list(original))
