"""Fit a river, and read the result."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from sturgeon_core.assessment import _choice, _status
from sturgeon_core.assessment._choice import FORMS_OF_ABSENCE, SOMETIMES, Choice, Trial, progress
from sturgeon_core.assessment._data import RiverData
from sturgeon_core.assessment._diagnostics import Diagnostic, diagnose
from sturgeon_core.assessment._model import Model
from sturgeon_core.assessment._observations import observations
from sturgeon_core.assessment._optimum import Optimum, one_thread
from sturgeon_core.assessment._part_names import OF_TABLES, TRIED, parts_of
from sturgeon_core.assessment._parts.constant_mortality import NATURAL_MORTALITY
from sturgeon_core.assessment._search import finish, reweighted, rough_optimum
from sturgeon_core.assessment._sensitivity import sensitivity_runs
from sturgeon_core.assessment._status import Status
from sturgeon_core.errors import InputError
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.wording import rounded, rounded_limits

_OF_MORTALITY = ["size_mortality", "yearly_mortality"]
_TRIED_IN = {
    "selectivity": ["dome"],
    "mortality": ["size_mortality"],
    "availability": list(FORMS_OF_ABSENCE),
}


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Optimum):
    """A fitted river. Print it for a summary; its tables have 95% limits, as `low` and `high`.

    `trials` are the models that were fitted on the way. The data call for the `overruled` parts,
    which `parts_off` keeps out.
    """

    trials: tuple[Trial, ...] = ()
    overruled: tuple[str, ...] = ()

    @cached_property
    def status(self) -> Status:
        """Abundance, trend, recruitment and sizes, for fish of the reference length and over."""
        return _status.status(self, _status.reference_length_cm(self))

    @property
    def abundance(self) -> pd.DataFrame:
        """The whole stock of the reference length and over, by year."""
        return self.status.by_year.set_index(["origin", "year"]).loc["all"]

    @cached_property
    def parameters(self) -> pd.DataFrame:
        """Every parameter on its natural scale, by name and, within an array, by label.

        One that `is_determined` has under half of its prior's variance left. The others say little
        about the river.
        """
        standard_errors = np.linalg.norm(self.covariance_root, axis=1)
        share_left = (standard_errors / self.parameter_set.prior_sd) ** 2
        tables = []
        for name, parameter in self.parameter_set.declared.items():
            place = self.parameter_set.places[name]
            limits = self.x[place, None] + np.outer(standard_errors[place], [0, -Z95, Z95])
            table = pd.DataFrame(parameter.natural(limits), columns=["estimate", "low", "high"])
            labels = list(parameter.labels) or list(range(len(table)))
            table["name"] = name
            table["label"] = [str(label) for label in labels] if parameter.shape else ""
            table["unit"] = parameter.unit
            table["is_fixed"] = ~self.is_free[place]
            table["is_determined"] = self.is_free[place] & (share_left[place] < 0.5)
            if len(table):
                tables.append(table)
        return pd.concat(tables).set_index(["name", "label"])

    @cached_property
    def selectivity(self) -> pd.DataFrame:
        """By length in cm: each gear's in its last year, and in its first if it changed. Each peaks at 1."""
        data = self.data
        is_fished = data.counts.caught.sum(axis=2) > 0
        is_seen = data.classes.centres < max(of_gear.large_cm for of_gear in data.by_gear)
        curves = {}
        for gear, name in enumerate(data.gears or ["survey"]):
            first, last = np.flatnonzero(is_fished[:, gear])[[0, -1]]
            by_year = self.population.selectivity_by_year[:, gear]
            if np.allclose(by_year[first], by_year[last]):
                curves[name] = by_year[last]
            else:
                curves |= {f"{name}, {data.years[year]}": by_year[year] for year in (first, last)}
        table = pd.DataFrame(curves, data.classes.centres)[is_seen]
        return table / table.max()

    @property
    def likelihood(self) -> pd.DataFrame:
        """Each source's negative log-likelihood, and the weight that the fit gave it."""
        terms = {
            source.name: (
                source.negative_log_likelihood(self.population),
                self.weights[source.name],
            )
            for source in observations(self.data)
        }
        return pd.DataFrame(terms, ["negative_log_likelihood", "weight"]).T

    def residuals(self, source: str) -> np.ndarray:
        """One source's departures from the model, in standard deviations and in its data's shape."""
        sources = {observation.name: observation for observation in observations(self.data)}
        if source not in sources:
            raise InputError(f"This river has no source {source!r}. It has {', '.join(sources)}.")
        return sources[source].residuals(self.population)

    @property
    def parts(self) -> list[str]:
        """The names of the parts that it has beyond the simplest model."""
        return parts_of(self)

    @cached_property
    def parts_tried(self) -> pd.DataFrame:
        """Each model that was fitted, in order: its new part, what became of that, and what it says.

        `fall` is that of the deviance from the model before, and `needed` what the part had to reach.
        """
        columns = ["part", "is_kept", "reason", "fall", "needed"]
        rows = [
            [getattr(trial, name) for name in columns]
            + [*_status.headline(trial.fit.population, self.status.least_cm)]
            for trial in self.trials
        ]
        return pd.DataFrame(rows, columns=[*columns, *_status.HEADLINE])

    def diagnostics(self) -> list[Diagnostic]:
        """Check the model's assumptions. This takes some twenty refits."""
        with one_thread():
            return diagnose(self, self.status, sensitivity_runs(self, self.status.least_cm))

    def refit(
        self,
        data: RiverData | None = None,
        *,
        fixed: Mapping[str, float] | None = None,
        **parts: Any,
    ) -> "Fit":
        """Fit again from here, with some parts changed, some parameters `fixed`, or other data."""
        if isinstance(parts.get("availability"), str):
            parts["availability"] = _choice.named_form(parts["availability"], data or self.data)
        start = self.with_model(self.model.with_parts(**parts), data)
        start = replace(start, weights=dict.fromkeys(start.weights, 1.0))
        with one_thread():
            return finish(
                reweighted(rough_optimum(_holding(start, fixed or {}))).with_information()
            )

    def __repr__(self) -> str:
        summary = self.status.summary.xs("all", level=1)
        fish = summary.loc["abundance"]
        trend = summary.loc["trend"]
        mortality = summary.loc["natural_mortality"]
        forms = (self.model.selectivity, self.model.mortality, self.model.availability)
        own_forms = [type(form).__name__ for form in forms if not _is_ours(form)]
        rows = {
            "Parts": ", ".join(self.parts + own_forms) or "none beyond the simplest",
            f"Fish of {self.status.least_cm:g} cm and over": f"{rounded(fish.estimate)} "
            f"({rounded_limits(fish.low, fish.high)}) in {self.data.years[-1]}",
            f"Trend since {self.status.trend_from}": f"{trend.estimate:+z.1%} a year "
            f"({trend.low:+z.1%} to {trend.high:+z.1%})",
            "Natural mortality": f"{mortality.estimate:.3f} a year "
            f"({mortality.low:.3f} to {mortality.high:.3f})",
        }
        ending = "The limits are 95%, and suppose that the model is right: see diagnostics()."
        if not self.has_converged:
            ending = "THE FIT DID NOT CONVERGE. Do not use these numbers."
        lines = [f"  {label:<26}{text}" for label, text in rows.items()]
        return "\n".join([f"Fit to {self.data}", *lines, ending])


def fit(
    data: RiverData,
    *,
    fixed: Mapping[str, float] | None = None,
    parts_on: Collection[str] = (),
    parts_off: Collection[str] = (),
    **parts: Any,
) -> Fit:
    """Fit every source of data at once, and choose the model's parts.

    The parts that the tables imply are used. The others are tried where the data call for them, and
    kept if they earn their place; unless they are named here or in the river's file.

    Args:
        data: A river's records, as `studies.read_river` gives them.
        fixed: Parameters to hold at known values, such as `{"natural_mortality": 0.06}`.
        parts_on: Parts to keep in any case, such as `["die_off"]`.
        parts_off: Parts to do without, such as `["zones", "immigration"]`.
        parts: Forms for the fields of `Model`, such as `selectivity=DomedSelectivity()`.
            `availability` may also be "always", "sometimes", "refuge" or "spawning_run".
    """
    parts = {name: part for name, part in (data.parts | parts).items() if part is not None}
    fixed = data.fixed | {**(fixed or {})}
    on, off = _switches(data, parts_on, parts_off)
    data = replace(data, parts_on=tuple(on), parts_off=tuple(off)).without(off)
    if isinstance(parts.get("availability"), str):
        wanted = parts.pop("availability")
        if wanted != SOMETIMES:
            _choice.named_form(wanted, data)  # which refuses any other word
        on.insert(0, wanted)
        off += FORMS_OF_ABSENCE
    # A form that is given is not changed, and a known mortality is the same for all fish and years.
    for field, tried in _TRIED_IN.items():
        if field in parts:
            off += tried
    if NATURAL_MORTALITY in fixed:
        off += _OF_MORTALITY
        on = [part for part in on if part not in _OF_MORTALITY]

    start = Fit.at_priors(data, Model().with_parts(**parts))
    from_the_start = {name: fixed[name] for name in fixed if name in start.parameter_set.declared}
    with one_thread():
        progress.info("Fitting the simplest model")
        choice = Choice(rough_optimum(_holding(start, from_the_start)), on, off)
        best = cast(Fit, choice.best)
        if len(fixed) > len(from_the_start):  # the others belong to the parts that were added
            best = rough_optimum(_holding(best, fixed)).with_information()
        progress.info("Finishing the chosen model")
        overruled = choice.called_for(data.parts_off)
        return replace(finish(best), trials=tuple(choice.trials), overruled=overruled)


def _switches(
    data: RiverData, parts_on: Collection[str], parts_off: Collection[str]
) -> tuple[list[str], list[str]]:
    """The parts that are forced on and off. These arguments overrule the river's file."""
    known = [*OF_TABLES, *TRIED]
    for name in (*parts_on, *parts_off):
        if name not in known:
            raise InputError(f"There is no part {name!r}. Give a list from: {', '.join(known)}.")
        if name in parts_on and name in parts_off:
            raise InputError(f"`{name}` is in both `parts_on` and `parts_off`. Keep it in one.")
    on = [name for name in known if name in (*data.parts_on, *parts_on) and name not in parts_off]
    off = [name for name in known if name in (*data.parts_off, *parts_off) and name not in parts_on]
    return on, off


def _is_ours(form: object) -> bool:
    return type(form).__module__.startswith("sturgeon_core.")


def _holding(start: Fit, fixed: Mapping[str, float]) -> Fit:
    return start.with_values(fixed).fix(*fixed)
