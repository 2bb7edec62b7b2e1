"""Goodness of fit of the Cormack-Jolly-Seber model, by contingency tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import scipy  # its slow `stats` loads on first use

from sturgeon_core.estimate.captures import Captures
from sturgeon_core.models._checks import Floats

_LEAST_EXPECTED = 2
_QUESTIONS = {
    "3.SR": "Are newly tagged fish seen again as often as others? (transients)",
    "3.Sm": "Are they seen again as soon?",
    "2.CT": "Does capture change the capture probability next time? (trap response)",
    "2.CL": "Does it change that probability later on?",
}


def goodness_of_fit(captures: Captures) -> pd.DataFrame:
    """The four component tests and their total, summed over groups and occasions.

    Sparse tables are pooled, and then given Fisher's exact test. Matches R2ucare on the female
    dippers to 2 decimals.

    >>> histories = [[1, 1, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0], [0, 1, 1], [0, 1, 0]]
    >>> captures = Captures.from_matrix(histories, count=[16, 24, 16, 44, 24, 36])
    >>> int(goodness_of_fit(captures).df["Total"])
    1
    """
    sums = {name: np.zeros(2) for name in _QUESTIONS}
    for name, table in _tables(captures):
        sums[name] += _independence(table)
    tests = pd.DataFrame(sums, ["chi_square", "df"]).T
    tests.loc["Total"] = tests.sum()
    tests["df"] = tests.df.astype(int)
    tests["p"] = scipy.stats.chi2.sf(tests.chi_square, tests.df)
    return tests.assign(question=pd.Series(_QUESTIONS)).rename_axis("test")


def c_hat(tests: pd.DataFrame) -> float:
    """Overdispersion: the total chi-square over its degrees of freedom. NaN if there are none."""
    total = tests.loc["Total"]
    return float(total.chi_square / total.df) if total.df else np.nan


def _tables(captures: Captures) -> Iterator[tuple[str, np.ndarray]]:
    occasions = len(captures.times)
    following = np.full(len(captures.count), occasions)  # the next capture; `occasions` is never
    for now in reversed(range(1, occasions - 1)):
        following[captures.caught[:, now + 1]] = now + 1
        caught = captures.caught[:, now]
        released = caught & ~(captures.removed & (captures.last == now))
        old = captures.first < now
        for group in range(len(captures.group_names)):
            weight = captures.count * (captures.group == group)
            new, seen, missed = (
                np.bincount(following, weight * rows, occasions + 1)[now + 1 :]
                for rows in (released & ~old, released & old, ~caught & old)
            )
            by_tag, by_capture = np.array([new, seen]), np.array([new + seen, missed])[:, :-1]
            yield "3.SR", np.c_[by_tag[:, :-1].sum(axis=1), by_tag[:, -1]]
            yield "3.Sm", by_tag[:, :-1]
            yield "2.CT", np.c_[by_capture[:, 0], by_capture[:, 1:].sum(axis=1)]
            yield "2.CL", by_capture[:, 1:]


def _independence(table: Floats) -> tuple[float, int]:
    table = table[:, table.any(axis=0)]
    if table.shape[1] < 2 or not table.any(axis=1).all():
        return 0.0, 0
    while True:
        expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
        if expected.min() >= _LEAST_EXPECTED:
            return float(np.sum((table - expected) ** 2 / expected)), table.shape[1] - 1
        if table.shape[1] == 2:
            return float(
                scipy.stats.chi2.isf(scipy.stats.fisher_exact(table.astype(int)).pvalue, 1)
            ), 1
        smallest, next_smallest = np.argsort(table.sum(axis=0), kind="stable")[:2]
        table[:, next_smallest] += table[:, smallest]
        table = np.delete(table, smallest, axis=1)
