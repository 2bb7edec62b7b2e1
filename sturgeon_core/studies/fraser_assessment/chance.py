"""Many histories with random recruitment: the likeliest R0, recovery, and allowable harm."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.models import recovery
from sturgeon_core.models.stochastic_reduction import Outcomes, Variation, simulate
from sturgeon_core.models.stock_reduction import Fleet
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.fraser_assessment.reduction import Reduction

_YEARS_SHOWN = 46  # the least that a forecast covers
_FEWEST_HISTORIES = 40  # with fewer, no history lies in a tail of 2.5%
_MOST_HISTORIES = 20000  # whose every year is kept


def _run(model: Reduction, r0s: Sequence[float] | np.ndarray, **changes: object) -> Outcomes:
    p, cases = model.p.changed(**changes), [(r0, model.fleets) for r0 in r0s]
    return simulate(
        model.history.stock, cases, p.make(Variation), p.replicates, p.generator("r0"), model.at
    )


@dataclass(frozen=True)
class Support(Finding):
    """The chance of `extinction`, and the `likelihood` of the abundance estimate, at each R0."""

    by_r0: pd.DataFrame

    @property
    def likeliest(self) -> float:
        """The top of a parabola through the best three points."""
        r0s, support = self.by_r0.index.to_numpy(), self.by_r0.likelihood.to_numpy()
        best = int(support.argmax())
        if not 0 < best < len(r0s) - 1:
            return r0s[best]
        a, b, _ = np.polyfit(np.log(r0s[best - 1 : best + 2]), support[best - 1 : best + 2], 2)
        return np.exp(-b / (2 * a)) if a < 0 else r0s[best]

    @property
    def limits(self) -> np.ndarray:
        """The range that holds 95% of the likelihood."""
        support = self.by_r0.likelihood
        return np.interp(
            [0.025, 0.975], (support.cumsum() - support / 2) / support.sum(), self.by_r0.index
        )


def judge(model: Reduction, r0s: np.ndarray, **changes: object) -> Support:
    """Judge each R0 on the same draws, with any change to the parameters."""
    runs = _run(model, r0s, **changes)
    fit = model.likelihood(runs.vulnerable[:, 0])
    columns = {
        "extinction": runs.extinction,
        "likelihood": (fit * (runs.extinct_at < 0)).mean(axis=1),
    }
    return Support(pd.DataFrame(columns, pd.Index(r0s, name="r0")))


def likeliest_r0(model: Reduction | None) -> Support | None:
    """Find the plausible range of R0 on few replicates, then judge it on all."""
    if model is None:
        return None
    rough = judge(
        model, model.history.r0 * np.geomspace(0.2, 5, 61), replicates=512
    ).by_r0.likelihood
    if not rough.any():
        return None
    plausible = rough.index[rough >= 0.002 * rough.max()]
    found = judge(model, np.geomspace(plausible[0] / 1.15, plausible[-1] * 1.15, 25))
    if found.by_r0.likelihood.iloc[[0, -1]].max() > 0.05 * found.by_r0.likelihood.max():
        found.log.warn("""Unfished recruitment (R0) is poorly determined. Values below a fifth of the
            estimate, or above five times it, are plausible and were not tried.""")
    found.log.result(r0_stochastic=found.likeliest)
    return found


def other_luck(
    model: Reduction | None, found: Support | None
) -> tuple[Support, list[float]] | None:
    """R0 under runs of good and bad years; and today's spread without and with binomial survival."""
    if model is None or found is None:
        return None
    regimes = judge(model, found.by_r0.index[::2], recruitment_autocorrelation=0.6)
    runs = (_run(model, [found.likeliest], binomial_below=n, replicates=512) for n in (0, 1000))
    return regimes, [run.vulnerable.std() for run in runs]


@dataclass(frozen=True)
class Histories:
    """Draws of R0, to be carried forward on the same recruitment."""

    model: Reduction
    r0s: ArrayLike

    @property
    def target_year(self) -> int:
        """The year by which eggs should reach their target."""
        return self.model.p.target_year or self.model.years[-1] + 80

    def forward(self, futures: list[list[Fleet]], years: ArrayLike, ahead: int = 0) -> Outcomes:
        """The outcomes in these calendar years under each set of future fleets."""
        model, p = self.model, self.model.p
        ahead = ahead or max(self.target_year - model.years[-1], _YEARS_SHOWN)
        cases = [(self.r0s, recovery.extend(model.fleets, ahead, each)) for each in futures]
        draws = min(p.replicates, _MOST_HISTORIES), p.generator("future")
        return simulate(
            model.history.stock,
            cases,
            p.make(Variation),
            *draws,
            np.asarray(years) - model.years[0],
        )


@dataclass(frozen=True)
class Recovery(Finding):
    """Egg production by year and quantile, the chance of the target by added mortality, and its limit."""

    histories: Histories
    weights: np.ndarray
    eggs: pd.DataFrame
    chances: pd.Series
    allowed: float | None
    doubts: Sequence[str] = ()


def allowable_harm(model: Reduction | None, support: Support | None) -> Recovery | None:
    """Weigh each history by the abundance estimate, and find the most harm that meets the target."""
    if model is None or support is None:
        return None
    log, p, last, allowed = Log(), model.p, model.years[-1], None
    low, high = np.log([0.9, 1.1] * support.limits)
    runs = Histories(
        model, np.exp(p.generator("prior").uniform(low, high, min(p.replicates, _MOST_HISTORIES)))
    )
    years = np.arange(model.years[0], max(runs.target_year, last + _YEARS_SHOWN) + 1)
    paths = runs.forward([model.bycatch()], years)
    weights = model.likelihood(paths.vulnerable[0, model.at])
    weights *= paths.vulnerable[0, len(model.years) - 1] > 0
    if not weights.any():
        return None
    weights /= weights.sum()
    if (effective := 1 / (weights @ weights)) < 200:
        log.warn(f"""Only about {effective:.0f} simulated trajectories match the abundance estimate, so the
            probabilities are rough. Raise `replicates`.""")
    levels, harms = (
        [0.025, 0.25, 0.5, 0.75, 0.975],
        np.r_[np.arange(0, 0.0625, 0.0025), 0.08, 0.12, 0.2],
    )
    eggs = pd.DataFrame(
        recovery.weighted_quantiles(paths.egg_depletion[0], weights, levels).T, years, levels
    )
    ends = runs.forward(
        [[recovery.added_mortality(model.history.stock, h)] for h in harms], runs.target_year
    )
    chances = pd.Series((ends.egg_depletion[:, 0] >= p.target_depletion) @ weights, harms)
    is_inside = eggs[0.025][last] <= model.history.egg_depletion[-1] <= eggs[0.975][last]
    if effective < _FEWEST_HISTORIES or not is_inside:
        why = f"""Too few simulated trajectories survive the catches and match the abundance estimate
            to give an interval: about {effective:.0f} of {len(weights):,}."""
        if effective >= _FEWEST_HISTORIES:
            why = """The simulated trajectories that survive the catches differ too much from the
                deterministic fit to give an interval."""
        log.missing(why, "allowable_harm", "egg_depletion_low", "egg_depletion_high")
        return Recovery(runs, weights, eggs, chances, None, [why], log=log)
    with log.attempt("Allowable harm", "allowable_harm"):
        log.result(
            allowable_harm=(
                allowed := recovery.allowable_harm(harms, chances, p.target_probability)
            )
        )
    log.result(egg_depletion_low=eggs[0.025][last], egg_depletion_high=eggs[0.975][last])
    return Recovery(runs, weights, eggs, chances, allowed, log=log)


@dataclass(frozen=True)
class Prospects(Finding):
    """Histories by size (rows) and year at the likeliest R0, the harm allowed, and bycatch's chance."""

    density: pd.DataFrame
    fish: float
    tonnes: float
    with_bycatch: float


def prospects(support: Support | None, found: Recovery | None) -> Prospects | None:
    """Where the stock may go, and what the allowable harm and the present bycatch amount to."""
    if support is None or found is None:
        return None
    runs, model = found.histories, found.histories.model
    years, history = np.arange(model.years[0], model.years[-1] + _YEARS_SHOWN + 1), model.history
    fish = (
        replace(runs, r0s=support.likeliest)
        .forward([model.bycatch()], years, _YEARS_SHOWN)
        .vulnerable[0]
    )
    edges = np.linspace(0, 1.05 * np.quantile(fish, 0.995, axis=1).max(), 60)
    counts = [np.histogram(year[year > 0], edges)[0] for year in fish]
    killed = (
        -np.expm1(-(found.allowed or 0)) * history.numbers[-1] * history.stock.survey_vulnerability
    )
    ends = runs.forward([model.bycatch(apart=True)], runs.target_year).egg_depletion[0, 0]
    density = pd.DataFrame(counts, years, (edges[1:] + edges[:-1]) / 2).T
    chance = (ends >= model.p.target_depletion) @ found.weights
    return Prospects(density, killed.sum(), killed @ history.stock.weight_kg / 1000, chance)
