"""Abundance of an open population: Jolly and Seber's closed form, and the POPAN likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import cjs, likelihood
from sturgeon_core.estimate.captures import Captures
from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats


def closed_form(captures: Captures) -> pd.DataFrame:
    """Bias-corrected marked fish, abundance, survival to the next occasion and entries.

    Groups are pooled. Matches program JOLLY on the cutthroat data to the digits that it prints,
    but for the error of entries, which differs by up to 30% and is checked by simulation.
    `flag` says why a value is missing or cannot be believed.

    >>> histories = [[1, 1, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0], [0, 1, 1], [0, 1, 0]]
    >>> table = closed_form(Captures.from_matrix(histories, count=[16, 24, 16, 44, 24, 36]))
    >>> round(float(table.abundance[1]))
    196
    """
    t = captures.pooled().tallies
    n, m, released, r, z = (a[0] for a in (t.caught, t.marked, t.released, t.seen_again, t.missed))

    def ahead(values: Floats) -> Floats:
        return np.r_[values[1:], np.nan]

    with np.errstate(all="ignore"):
        marked = np.where(r > 0, m + (released + 1) * z / (r + 1), np.nan)
        abundance = np.where(m > 0, (n + 1) * marked / (m + 1), np.nan)
        at_large = marked - m + released
        # JOLLY corrects the numerator only.
        survival = ahead(marked) / (released * z / r + released)
        entries = ahead(abundance) - survival * (abundance - n + released)

        # Jolly's variances; that of survival includes the chance in who dies.
        scarcity = 1 / r - 1 / released
        marked_var = (marked - m) * at_large * scarcity
        from_unmarked = (abundance - n) * (abundance - marked) / m
        abundance_var = abundance * (abundance - n) * at_large / marked * scarcity + from_unmarked
        later, now = ahead(marked_var / marked**2), (marked - m) / at_large * scarcity
        survival_var = survival**2 * (later + now + (1 - survival) / ahead(marked))
        entries_var = (
            entries**2 * later
            + now * (survival * released * (abundance - marked) / marked) ** 2
            + (abundance - n)
            * (ahead(abundance) - entries)
            * (1 - marked / abundance)
            * (1 - survival)
            / at_large
            + ahead(from_unmarked)
            + survival**2 * from_unmarked
        )
        marked[0] = marked_var[0] = np.nan
        table = pd.DataFrame({"time": captures.times, "caught": n, "recaptured": m})
        for name, value, variance in (
            ("marked", marked, marked_var),
            ("abundance", abundance, abundance_var),
            ("survival", survival, survival_var),
            ("entries", entries, entries_var),
        ):
            table[name], table[f"{name}_se"] = value, np.sqrt(variance)
    table["low"], table["high"] = likelihood.log_interval(abundance, table.abundance_se.to_numpy())
    inner = np.arange(len(n)) < len(n) - 1
    flags = {
        "not estimable, as no fish of this release was seen again": (r == 0) & inner,
        "no abundance, as no tagged fish was caught": (m == 0)
        & (r > 0)
        & inner
        & (np.arange(len(n)) > 0),
        "survival above 1, so use the likelihood fit": survival > 1,
    }
    return table.assign(
        flag=["; ".join(text for text, on in flags.items() if on[i]) for i in range(len(n))]
    )


@dataclass(frozen=True)
class PopanFit(cjs.CjsFit):
    """A POPAN model. `abundance` has `time`, `estimate`, `se`, `low` and `high`."""

    abundance: pd.DataFrame | None = None

    def latest_abundance(self) -> pd.Series:
        """The last occasion whose abundance the data identify."""
        known = pd.DataFrame() if self.abundance is None else self.abundance.dropna()
        if known.empty:
            raise NotEstimableError("the data identify abundance on no occasion.")
        return known.iloc[-1]


def fit_popan(
    captures: Captures,
    survival: str = "constant",
    detection: str = "time",
    entries: bool = True,
    period_starts: Sequence[float] = (),
    c_hat: float = 1.0,
) -> PopanFit:
    """Fit tagged and untagged catches together. Without `entries` it is the death-only model.

    Groups are pooled, and first captures are Poisson. With everything varying by time it equals
    the uncorrected closed form to 5 digits.

    Of 1,000 fish, 80% survive each year and half are caught, so 640 are left in the third:

    >>> histories = [[1, 1, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0], [0, 1, 1], [0, 1, 0], [0, 0, 1]]
    >>> captures = Captures.from_matrix(histories, count=[80, 120, 80, 220, 80, 120, 80])
    >>> round(fit_popan(captures, detection="constant", entries=False).latest_abundance().estimate)
    640
    """
    checks.within(1, np.inf, c_hat=c_hat)
    captures = captures.pooled()
    layout = cjs.design(captures, survival, detection, period_starts, first=0)
    tallies, occasions = captures.tallies, len(captures.times)
    untagged = (tallies.caught - tallies.marked)[0]
    losses = (tallies.caught - tallies.released)[0]
    unit = untagged.sum()

    def alive(x: np.ndarray, survive: np.ndarray, kept: np.ndarray, lost: Floats) -> np.ndarray:
        fish = np.zeros((*x.shape[:-1], occasions), x.dtype)
        arrivals = unit * x[..., len(layout.labels) :] ** 2  # a square can rest on zero
        fish[..., : arrivals.shape[-1]] = arrivals
        for k in range(occasions - 1):
            fish[..., k + 1] += (fish[..., k] * kept[..., k] - lost[k]) * survive[..., 0, k]
        return fish

    def log_likelihood(x: np.ndarray) -> np.ndarray:
        survive, detect = layout.rates(x)
        expected = detect[..., 0, :] * alive(x, survive, 1 - detect[..., 0, :], 0 * losses)
        first_captures = (untagged * np.log(expected) - expected).sum(axis=-1)
        return first_captures + cjs.recapture_log_likelihood(tallies, survive, detect[..., 1:])

    best = likelihood.maximise(
        log_likelihood, np.r_[layout.start(), 1.0, [0.3] * (occasions - 1) * entries]
    )
    value, se = best.derive(lambda x: alive(x, layout.rates(x)[0], np.ones(occasions), losses))
    se = se * np.sqrt(c_hat)
    low, high = likelihood.log_interval(value, se)
    table = pd.DataFrame(
        {"time": captures.times, "estimate": value, "se": se, "low": low, "high": high}
    )
    return PopanFit(layout, best, tallies.caught.sum(), c_hat, table)
