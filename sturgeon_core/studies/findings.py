"""What a step returns: its numbers, and a log of what a run should take from them."""

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.wording import in_words, rough


class Verdict(NamedTuple):
    """A headline, and what it rests on."""

    support: Literal["published", "assessed", "what_if", "withheld"]
    answer: str


@dataclass(frozen=True)
class Estimate:
    """A quantity with its 95% limits, the fish that it is `about`, and the `source` that gave it.

    Any `doubts` bar it from use. `year` is that of a count, or the first that a rate describes.
    """

    quantity: str
    value: float
    low: float
    high: float
    about: str
    source: str
    doubts: tuple[str, ...] = ()
    year: int | None = None

    def conflicts(self, other: "Estimate") -> bool:
        """Whether the two intervals have no value in common."""
        return self.high < other.low or other.high < self.low

    @property
    def is_count(self) -> bool:
        """Whether it is a number of fish."""
        return "abundance" in self.quantity.lower()

    def shown(self, value: float) -> str:
        """A value of this quantity, rounded."""
        return rough(round(value) if self.is_count else value)

    def words(self, show: Callable[[float], str] | None = None) -> str:
        """The value, with its interval if it has one."""
        value, low, high = map(show or self.shown, (self.value, self.low, self.high))
        return value + f" (95% interval {low} to {high})" * bool(self.low < self.high)


@dataclass(frozen=True)
class Offer:
    """Estimates that a run may adopt, `unless` it has its own value for one of those names."""

    values: dict[str, Any]
    unless: Sequence[str]
    note: str


class Log:
    """Results, warnings and estimates. `tables` names the field data that they come from."""

    def __init__(self, *tables: str) -> None:
        self.tables = tables
        self.results: dict[str, Any] = {}
        self.warnings: list[str] = []
        self.asides: list[str] = []
        self.cautions: list[str] = []
        self.estimates: list[Estimate] = []
        self.offers: list[Offer] = []

    def result(self, **values: Any) -> None:
        """Record results for `results.json`."""
        for name, value in values.items():
            value = plain(value)
            if value is None or (isinstance(value, float) and not math.isfinite(value)):
                raise ValueError(f"The result {name} is {value}: report it with `missing`.")
            self.results[name] = value

    def missing(self, why: str, *results: str, prominent: bool = True) -> None:
        """Record results as null, with a warning that says why; `prominent` shows it at the top."""
        unset = [name for name in results if self.results.setdefault(name, None) is None]
        names = (
            f" There is no value for {in_words(f'`{name}`' for name in unset)}." if unset else ""
        )
        (self.warnings if prominent else self.asides).append(" ".join(why.split()) + names)

    def fill(self, why: str, *results: str) -> None:
        """Set to null those of these results that no step has recorded."""
        if absent := [name for name in results if name not in self.results]:
            self.missing(why, *absent, prominent=False)

    def warn(self, text: str) -> None:
        """Add a warning to the top of the report and to `results.json`."""
        self.missing(text)

    def caution(self, text: str) -> None:
        """Add a warning that undermines a headline, and so goes to a river's summary too."""
        self.warn(text)
        self.cautions.append(self.warnings[-1])

    @contextlib.contextmanager
    def attempt(self, what: str, *results: str) -> Iterator[None]:
        """Carry on if the data cannot support an estimate: warn, and set its results to null."""
        try:
            yield
        except NotEstimableError as error:
            self.missing(f"{what}: {error}", *results)

    def offer(self, unless: Sequence[str] = (), note: str = "", **values: Any) -> None:
        """Offer estimates of parameters or of a table. `note` is a warning if they are adopted."""
        self.offers.append(Offer(values, unless, note))


@dataclass(frozen=True)
class Finding:
    """The base of every step's result."""

    log: Log = field(default_factory=Log, kw_only=True, repr=False, compare=False)


def or_nan(estimate: Callable[..., Any], *arguments: Any) -> Any:
    """An estimate, or NaN where the data cannot support it: for a table whose caption says so."""
    try:
        return estimate(*arguments)
    except NotEstimableError:
        return np.nan


def plain(value: Any) -> Any:
    """A NumPy scalar as Python's own."""
    return value.item() if isinstance(value, np.generic) else value
