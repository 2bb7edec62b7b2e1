"""Random draws for the simulators, the same for any number of threads."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from sturgeon_core.models import _checks as checks
from sturgeon_core.models._checks import Floats


def thread_count() -> int:
    """`STURGEON_THREADS` if it is set, else every core."""
    setting = os.environ.get("STURGEON_THREADS") or str(os.cpu_count() or 1)
    checks.require(
        setting.isdigit() and int(setting) > 0,
        f"STURGEON_THREADS is {setting!r}, but must be a whole number above 0.",
    )
    return int(setting)


def in_parallel(work: Callable[[int], None], count: int) -> None:
    """Call `work` on 0 to `count - 1` in threads. Each call must write to its own output."""
    with ThreadPoolExecutor(thread_count()) as pool:
        list(pool.map(work, range(count)))


def blocks(replicates: int, size: int) -> list[slice]:
    """Fixed blocks of replicates."""
    checks.positive(replicates=replicates)
    return [slice(start, min(start + size, replicates)) for start in range(0, replicates, size)]


def in_blocks(
    work: Callable[[slice, np.random.Generator], None],
    replicates: int,
    size: int,
    rng: np.random.Generator,
) -> None:
    """Call `work` on each block of replicates, with a generator of that block's own."""
    parts = blocks(replicates, size)
    generators = rng.spawn(len(parts))
    in_parallel(lambda i: work(parts[i], generators[i]), len(parts))


def beta(mean: ArrayLike, se: ArrayLike, size: tuple[int, ...], rng: np.random.Generator) -> Floats:
    """Beta draws with the given mean and standard error, which broadcast against `size`.

    >>> round(float(beta(0.9, 0.03, (10000,), np.random.default_rng(1)).std()), 2)
    0.03
    """
    mean, se = np.broadcast_to(mean, size), np.broadcast_to(se, size)
    varies = se > 0
    precision = mean[varies] * (1 - mean[varies]) / se[varies] ** 2 - 1
    checks.require(
        np.all(precision > 0),
        "A standard error is too large for a beta distribution: it must be below "
        "the square root of mean × (1 - mean).",
    )
    values = mean.astype(float)
    values[varies] = rng.beta(mean[varies] * precision, (1 - mean[varies]) * precision)
    return values


def lognormal(mean: float, cv: float, size: int, rng: np.random.Generator) -> Floats:
    """Lognormal draws with the given mean and coefficient of variation."""
    sd = np.sqrt(np.log1p(cv**2))
    return mean * rng.lognormal(-(sd**2) / 2, sd, size)
