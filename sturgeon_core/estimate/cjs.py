"""Cormack-Jolly-Seber estimates of apparent survival and capture probability (detection)."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import likelihood
from sturgeon_core.estimate.captures import Captures, Tallies
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats

Structure = str | Sequence[str]

_EDGE = 1e-5


@dataclass(frozen=True)
class Design:
    """Which parameter applies where, for each group and occasion.

    `exposure` holds the years of each interval that fall under each survival parameter, so an
    interval may be of any length and may straddle two periods.
    """

    name: str
    labels: list[tuple[str, str]]
    exposure: Floats
    detection_index: np.ndarray

    def rates(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Survival over each interval, and detection at each occasion."""
        values = likelihood.probability(x[..., : len(self.labels)])
        log_survival = np.log(values[..., : len(self.exposure)])
        return np.exp(np.tensordot(log_survival, self.exposure, 1)), values[
            ..., self.detection_index
        ]

    def start(self) -> Floats:
        """A neutral place to start the search."""
        return likelihood.from_probability(
            [0.8 if kind == "survival" else 0.3 for kind, _ in self.labels]
        )


def design(
    captures: Captures,
    survival: Structure,
    detection: Structure,
    period_starts: Sequence[float],
    first: int = 1,
) -> Design:
    """Lay out a model. Detection is modelled from the occasion of index `first`."""
    if not captures.tallies.marked.any():
        raise NotEstimableError("no tagged fish was caught again on a later occasion.")
    times, names = captures.times, captures.group_names
    starts = sorted(start for start in period_starts if times[0] < start < times[-1])
    edges = np.r_[times[0], starts, times[-1]]

    # Intervals are cut at the start of each period, and each piece gets a label.
    cuts = np.union1d(times, starts)
    interval = np.searchsorted(times, cuts[:-1], "right") - 1
    groups, when = _labels(
        survival,
        names,
        _spans(times),
        _spans(edges),
        interval,
        np.searchsorted(edges, cuts[:-1], "right") - 1,
    )
    index, levels = pd.factorize(np.array(when))
    years = np.zeros((len(levels), len(times) - 1))
    np.add.at(years, (index, interval), np.diff(cuts))
    members = np.eye(len(names)) if len(groups) > 1 else np.ones((1, len(names)))
    exposure = np.einsum("mg,sk->msgk", members, years).reshape(-1, len(names), len(times) - 1)
    labels = _crossed("survival", groups, levels)

    occasions = [f"{time:g}" for time in times[first:]]
    periods = [f"from {time:g}" for time in edges[:-1]]
    period = np.searchsorted(starts, times[first:], "right")
    groups, when = _labels(detection, names, occasions, periods, np.arange(len(occasions)), period)
    index, levels = pd.factorize(np.array(when))
    offsets = len(labels) + np.arange(len(names))[:, None] * len(levels) * (len(groups) > 1)
    labels += _crossed("detection", groups, levels)
    one, other = (s if isinstance(s, str) else "labelled" for s in (survival, detection))
    name = f"φ({one}) p({other})".replace("constant", "·").replace("*", " × ")
    return Design(name, labels, exposure, offsets + index)


def _spans(edges: Floats) -> list[str]:
    return [f"{a:g} to {b:g}" for a, b in itertools.pairwise(edges)]


def _labels(
    structure: Structure,
    groups: Sequence[str],
    times: Sequence[str],
    periods: Sequence[str],
    time: np.ndarray,
    period: np.ndarray,
) -> tuple[Sequence[str], list[str]]:
    """The groups that a structure tells apart, and a label for each piece of time."""
    if not isinstance(structure, str):
        checks.require(
            len(structure) == len(times), f"Give {len(times)} labels, not {len(structure)}."
        )
        return [""], [structure[i] for i in time]
    choices = {
        "constant": [""] * len(time),
        "time": [times[i] for i in time],
        "period": [periods[i] for i in period],
    }
    by_time = "constant" if structure == "group" else structure.removeprefix("group*")
    checks.require(
        by_time in choices,
        f"{structure!r} is not a model. Use constant, time, period, group, group*time or group*period.",
    )
    return groups if structure.startswith("group") else [""], choices[by_time]


def _crossed(kind: str, groups: Sequence[str], times: Sequence[str]) -> list[tuple[str, str]]:
    return [
        (kind, ", ".join(filter(None, parts)) or "all")
        for parts in itertools.product(groups, times)
    ]


def recapture_log_likelihood(
    tallies: Tallies, survival: np.ndarray, detection: np.ndarray
) -> np.ndarray:
    """The log-likelihood of the recaptures. `detection` starts at the second occasion."""
    never = np.ones_like(survival)  # the chance of never being seen again after each occasion
    later = 1
    for k in reversed(range(survival.shape[-1])):
        never[..., k] = later = 1 - survival[..., k] * (1 - (1 - detection[..., k]) * later)
    marked, missed = tallies.marked[:, 1:], tallies.missed[:, 1:]
    terms = (
        (marked + missed) * np.log(survival)
        + marked * np.log(detection)
        + missed * np.log(1 - detection)
        + (tallies.released - tallies.seen_again)[:, :-1] * np.log(never)
    )
    return terms.sum(axis=(-2, -1))


@dataclass(frozen=True)
class CjsFit:
    """A fitted model. `sample_size` is the number of releases, as in MARK."""

    design: Design
    maximum: likelihood.Maximum
    sample_size: float
    c_hat: float = 1.0

    @property
    def parameter_count(self) -> int:
        """The parameters that the data identify, those on a boundary included."""
        return self.maximum.rank

    @property
    def aicc(self) -> float:
        """AICc, or QAICc where c-hat is above 1."""
        return likelihood.aicc(
            self.maximum.log_likelihood / self.c_hat, self.parameter_count, self.sample_size
        )

    @property
    def estimates(self) -> pd.DataFrame:
        """Yearly survival and detection with 95% limits. A flagged row has no estimate."""
        labels = self.design.labels
        value, se = self.maximum.derive(lambda x: likelihood.probability(x[..., : len(labels)]))
        flag = np.select(
            [np.isnan(value), value < _EDGE, value > 1 - _EDGE],
            ["not identifiable", "at the boundary 0", "at the boundary 1"],
            "",
        )
        value, se = np.where(flag == "", [value, se * np.sqrt(self.c_hat)], np.nan)
        low, high = likelihood.logit_interval(value, se)
        table = pd.DataFrame(labels, columns=["parameter", "applies_to"])
        return table.assign(estimate=value, se=se, low=low, high=high, flag=flag)

    def latest(self, parameter: str) -> pd.Series:
        """The last row for `survival` or `detection`: the only one if that is constant."""
        row = self.estimates.query("parameter == @parameter").iloc[-1]
        if row.flag:
            raise NotEstimableError(f"{parameter} is {row.flag} in the model {self.design.name}.")
        return row


def fit_cjs(
    captures: Captures,
    survival: Structure = "constant",
    detection: Structure = "constant",
    period_starts: Sequence[float] = (),
    c_hat: float = 1.0,
) -> CjsFit:
    """Fit survival and detection, each constant or by time, period, group, group*time or group*period.

    Either may also be a label for each interval or later occasion; equal labels share a value.
    Matches program MARK on the dipper data to 4 decimals in -2 ln L and 6 in the estimates.

    >>> histories = [[1, 1, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0]]
    >>> fit = fit_cjs(Captures.from_matrix(histories, count=[16, 24, 16, 44]))
    >>> fit.estimates.estimate.round(3).tolist()
    [0.8, 0.5]
    """
    checks.within(1, np.inf, c_hat=c_hat)
    layout, tallies = design(captures, survival, detection, period_starts), captures.tallies
    best = likelihood.maximise(
        lambda x: recapture_log_likelihood(tallies, *layout.rates(x)), layout.start()
    )
    return CjsFit(layout, best, tallies.released[:, :-1].sum(), c_hat)


def rank_models(fits: Sequence[CjsFit]) -> pd.DataFrame:
    """The AICc table, best first and ties as listed, indexed by position in `fits`."""
    table = pd.DataFrame(
        [
            (fit.design.name, fit.parameter_count, -2 * fit.maximum.log_likelihood, fit.aicc)
            for fit in fits
        ],
        columns=["model", "parameters", "minus_2_log_l", "aicc"],
    ).take(likelihood._ranked(fit.aicc for fit in fits))
    table["delta"] = table.aicc - table.aicc.min()
    support = np.exp(-table.delta / 2)
    return table.assign(weight=support / support.sum())
