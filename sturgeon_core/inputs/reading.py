"""How a table is to be read, and the account of how it was."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.text import rows

Status = Literal["fault", "doubtful", "left out", "cell not used", "filtered", "set aside", "read"]
_VERBS = {"left out": " left out", "filtered": " left out", "set aside": " set aside"}
_REMEDY = "`doubtful_rows: leave_out`"


@dataclass(frozen=True)
class ReadOptions:
    """What a file cannot say about itself. Each is a parameter of the river file."""

    sheet: str | Sequence[str] | None = None
    columns: dict[str, str] = field(default_factory=dict)
    decimal_mark: str | None = None
    date_order: str | None = None
    mark_groups: int | None = None
    keep: Mapping[str, str] = field(default_factory=dict)
    drop: Mapping[str, str] = field(default_factory=dict)
    recode: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    doubtful_rows: str | None = None
    total_length: str | None = None
    fork_from_total: Sequence[float] | None = None
    history_type: str | None = None
    time_zone: str | None = None
    date_epoch: str | None = None
    similar_tags: str | None = None


class Remark(NamedTuple):
    """What became of some rows, and why."""

    status: Status
    rows: pd.Index
    reason: str


class Feed(NamedTuple):
    """The header that fed a column, the unit it was read in, and its number of empty cells."""

    column: str
    header: str
    unit: str = ""
    empty: int = 0


class ReadError(InputError):
    """Faults in a table. `remarks` has their rows, and `reading` whatever was read despite them."""

    def __init__(
        self, *problems: str, remarks: Iterable[Remark] = (), reading: "Reading | None" = None
    ) -> None:
        super().__init__(*problems)
        self.remarks, self.reading = list(remarks), reading


@dataclass
class Reading:
    """Each stage of the reader adds to this.

    `bars` are reasons to give no verdict. `cells` has the text of the rows that need a look.
    """

    name: str = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    sources: list[str] = field(default_factory=list)
    is_stack: bool = False
    bars: list[str] = field(default_factory=list)
    rows: int = 0
    feeds: list[Feed] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    cells: dict[object, str] = field(default_factory=dict)

    def remark(self, status: Status, labels: Iterable[object], reason: str) -> None:
        """Record and word what became of some rows, if there are any."""
        if len(index := pd.Index(labels)):
            self.remarks.append(Remark(status, index, reason))
            verb = _VERBS.get(status, "")
            (self.problems if status == "fault" else self.notes).append(
                f"{rows(index)}{verb}: {reason}"
            )

    def bar(self, reason: str) -> None:
        """Note a doubt about the whole table."""
        self.bars.append(reason)
        self.notes.append(reason)

    def leave_out(self, frame: pd.DataFrame, wrong: pd.Series, reason: str) -> pd.DataFrame:
        """The frame without some rows, which are named."""
        self.remark("left out", frame.index[wrong], reason)
        return frame[~wrong] if wrong.any() else frame

    def doubt(
        self, frame: pd.DataFrame, wrong: pd.Series, reason: str, refuse: bool = False
    ) -> pd.DataFrame:
        """Name rows that cannot be true. Until the user chooses, they are marked `doubtful`."""
        if self.options.doubtful_rows == "leave_out" or not wrong.any():
            return self.leave_out(frame, wrong, reason)
        if refuse:
            self.remark("fault", frame.index[wrong], f"{reason} Correct it, or set {_REMEDY}.")
            return frame[~wrong]
        if self.options.doubtful_rows == "keep":
            self.remark("doubtful", frame.index[wrong], f"{reason} Kept, as you chose.")
            return frame
        self.remark("doubtful", frame.index[wrong], f"{reason} Kept: correct it, or set {_REMEDY}.")
        return frame.assign(doubtful=wrong | frame.get("doubtful", False))

    @contextlib.contextmanager
    def carry_on(self, place: str = "") -> Iterator[None]:
        """Record a refusal and go on, so that one round finds every fault."""
        try:
            yield
        except InputError as error:
            self.problems += [place + problem for problem in error.problems]
            self.remarks += getattr(error, "remarks", [])

    def having(self, *statuses: Status) -> list[Remark]:
        """The remarks of these kinds."""
        return [remark for remark in self.remarks if remark.status in statuses]

    def headers_of(self, column: str) -> list[str]:
        """The headers that fed a column."""
        return [feed.header for feed in self.feeds if feed.column == column]

    @property
    def to_check(self) -> list[Remark]:
        """The remarks on rows that the user should look at."""
        return self.having("fault", "doubtful", "left out", "cell not used")

    def named(self, texts: Iterable[str]) -> list[str]:
        """Notes or problems, each once and under the file's name."""
        return [t if self.name in t else f"{self.name}: {t}" for t in dict.fromkeys(texts)]
