"""One run of a study: the values in use, where each came from, and the results so far."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import pandas as pd

from sturgeon_core import __version__
from sturgeon_core.inputs import account, consistency
from sturgeon_core.inputs.parameters import Inputs, Parameters, check_values, origins
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.tables import Table
from sturgeon_core.inputs.vocabulary import TABLES
from sturgeon_core.studies.findings import Finding, Log, Verdict, plain
from sturgeon_core.studies.sensitivity import Drivers, one_at_a_time
from sturgeon_core.wording import in_words, number

if TYPE_CHECKING:
    from sturgeon_core.assessment import Fit

_PACKAGES = ("numpy", "scipy", "pandas", "numba", "statsmodels")


@dataclass(frozen=True)
class Outcome:
    """A finished run, as in `results.json`. `parameters` are those used, estimates included.

    `cautions` are those of the `warnings` that undermine the `answer`. The river assessment also
    gives its yearly `tables`, and its `fit`, which is there to be examined even if it failed a check.
    """

    study: str
    support: str
    answer: str
    parameters: dict[str, Any]
    results: dict[str, Any]
    warnings: list[str]
    provenance: dict[str, Any]
    cautions: list[str]
    fit: "Fit | None" = field(default=None, compare=False, repr=False)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, compare=False, repr=False)


class Ledger(Log):
    """Hands a study's steps their inputs, and keeps what they find."""

    def __init__(self, inputs: Inputs) -> None:
        super().__init__()
        self._inputs = inputs
        self._estimated: dict[str, str] = {}
        self.warnings += [note for table in inputs.tables.values() for note in table.notes]
        self.parameters: Parameters = inputs.parameters
        self.field: Parameters = inputs.field
        self.given = frozenset(inputs.given)
        self._provisos: set[str] = set()
        self.refused: set[str] = set()
        self.fit: Fit | None = None
        self.yearly_tables: dict[str, pd.DataFrame] = {}
        self.is_source: bool = inputs.is_source
        self.is_source_river: bool = inputs.is_source_river
        self.is_example: bool = inputs.is_source_river and source(inputs.study).is_example
        self._note_moved(inputs.moved, "your values")
        self.own_tables = {n: table for n, table in inputs.tables.items() if n in inputs.given}
        for name, table in self.own_tables.items():
            if "doubtful" in table.frame:
                rows = f"`{name}` has {table.frame.doubtful.sum():,} doubtful rows."
                self.caution(f"{rows} Correct them, or set `doubtful_rows`.")

    @property
    def readings(self) -> dict[str, Reading]:
        """How each of the user's tables was read."""
        return {name: table.reading for name, table in self.own_tables.items()}

    @property
    def is_barred(self) -> bool:
        """Whether a doubt about a whole table bars any verdict."""
        return bool(account.bars(self.readings))

    @property
    def in_total_length(self) -> bool:
        """Whether every length is a total length, and not a fork length."""
        return self._inputs.given.get("total_length") == "throughout"

    def data(self, table: str) -> pd.DataFrame | None:
        """An input table, or None where there is none.

        `other_events` are the rows of `tag_events` that are no captures.
        """
        if table == "other_events":
            tags = self._inputs.tables.get("tag_events")
            return None if tags is None else tags.other_events
        found = self._inputs.tables.get(table)
        return None if found is None else found.frame

    def was_given(self, name: str) -> bool:
        """Whether the user gave this parameter or table."""
        return name in self.given

    def origin(self, name: str) -> str | None:
        """Where a value came from: given, estimated, borrowed, printed and so on."""
        return origins(self._inputs, self._estimated).get(name)

    def is_own(self, *names: str) -> bool:
        """Whether any of these was given or estimated, or belongs to the source river being run."""
        return any(self.origin(name) not in (None, "borrowed", "setting") for name in names)

    def disown(self, *names: str) -> None:
        """Drop the borrowed values of facts that only the river itself can supply."""
        vars(self.parameters).update({n: None for n in names if self.origin(n) == "borrowed"})

    def record(self, *findings: Finding | None) -> None:
        """Keep the results and warnings of steps, unless their field data are not the user's."""
        for log in (finding.log for finding in findings if finding):
            if not log.tables or (self.given & set(log.tables) and not self.is_source):
                self.results |= log.results
                self.warnings += log.warnings
                self.asides += log.asides
                self.cautions += log.cautions
                self.estimates += log.estimates

    def use(self, *findings: Finding | None) -> Parameters:
        """Record steps, and adopt their estimates. Returns the values now in use."""
        for finding in filter(None, findings):
            self.record(finding)
            for offer in finding.log.offers:
                if any(self.origin(name) in ("given", "estimated") for name in offer.unless):
                    continue
                wanted = {n: v for n, v in offer.values.items() if hasattr(self.parameters, n)}
                before = len(self._estimated)
                for name in wanted.keys() & TABLES:
                    self.adopt_table(name, wanted.pop(name), finding.log.tables[0])
                if wanted:
                    self.adopt(*finding.log.tables, **wanted)
                if offer.note and len(self._estimated) > before:
                    self._qualify(offer.note)
        return self.parameters

    def adopt(self, table: str, *more_tables: str, **estimates: Any) -> None:
        """Use estimates from a user's tables, except where the user gave the value itself.

        They are taken together or, if they are out of range or contradict a given value, not at
        all. A borrowed value that they contradict gives way.
        """
        tables = [name for name in (table, *more_tables) if self.was_given(name)]
        if not tables:
            return
        origin = in_words(f"`{name}`" for name in tables)
        problems: list[str] = []
        wanted = {name: plain(v) for name, v in estimates.items() if not self.was_given(name)}
        checked = check_values(wanted, problems)
        values = vars(self.parameters) | checked
        borrowed = [
            name for name in values if self.origin(name) == "borrowed" and name not in checked
        ]
        moved = consistency.give_way(values, borrowed)
        frames = {name: found.frame for name, found in self._inputs.tables.items()}
        problems += consistency.problems(values | moved, self._inputs.given | checked, frames)
        if problems:
            self.caution(f"The estimates from {origin} are not used. {' '.join(problems)}")
            self.refused |= wanted.keys()
            return
        self._note_moved(moved, f"the estimates from {origin}")
        vars(self.parameters).update(checked | moved)
        self._estimated |= dict.fromkeys(checked, origin)

    def _note_moved(self, moved: Mapping[str, float], cause: str) -> None:
        if moved:
            changes = in_words(f"`{name}` to {value:.4g}" for name, value in moved.items())
            self.warn(f"To suit {cause}, the borrowed values change: {changes}.")

    def adopt_table(self, name: str, frame: pd.DataFrame, table: str) -> None:
        """Use a table estimated from the user's `table`, unless the user gave that one too."""
        if self.was_given(table) and not self.was_given(name):
            basis = (
                self._inputs.tables.get(table) or self._inputs.tables[name]
            )  # a typed value has no file
            self._inputs.tables[name] = Table(frame, [], basis.sha256)
            self._estimated[name] = f"`{table}`"

    def warn_of_borrowed(self, drivers: Drivers | None) -> None:
        """Warn of each borrowed input in which a 10% change moves the answer enough to matter."""
        borrowed = [n for n in (drivers.names if drivers else ()) if self.origin(n) == "borrowed"]
        if not (drivers and borrowed):
            return
        moves = one_at_a_time(drivers.answer, self.parameters, borrowed)
        if strong := [f"`{n}`" for n in moves.input[moves.swing >= drivers.matters]]:
            names = "any of " * (len(strong) > 1) + in_words(strong)
            say = self._qualify if drivers.is_in_headline else self.warn
            say(f"""Borrowed values drive the answer ({drivers.what}). A 10% change in {names} moves it
                by {self._least_move(drivers)} or more. Give values for your own river.""")

    def _least_move(self, drivers: Drivers) -> str:
        """The change that matters; as a share of the answer, where it is too small to read."""
        if drivers.matters < 0.001 and (answer := abs(drivers.answer(self.parameters))):
            return f"{drivers.matters / answer:.0%} of its value"
        return number(float(f"{drivers.matters:.2g}"))

    def _qualify(self, text: str) -> None:
        """Add a caution about the values in use, which bears only on a what-if."""
        self.caution(text)
        self._provisos.add(self.cautions[-1])

    def if_source(self, text: str) -> str:
        """Words that are true of the published study alone; nothing in any other run."""
        return text if self.is_source else ""

    def against_paper(self, result: str) -> str:
        """What the paper gives for a result, as the end of a sentence about the published study."""
        return self.if_source(f", against {source(self._inputs.study).paper_says.get(result)}")

    def outcome(self, verdict: Verdict) -> Outcome:
        """The run as it stands, under its headline."""
        if bars := account.bars(self.readings):
            verdict = Verdict("withheld", f"No verdict. {bars}")
        sizes = (name for name in vars(self.parameters) if name.endswith(("_cm", "weight_a")))
        if self.in_total_length and (lent := [n for n in sizes if self.origin(n) == "borrowed"]):
            self._qualify(f"""Your lengths are total lengths, but the values borrowed for
                {in_words(f"`{name}`" for name in lent)} are in fork length, which is shorter.""")
        inputs, idle = self._inputs, self._provisos if verdict.support != "what_if" else ()
        versions = {"python": platform.python_version(), "sturgeon_core": __version__}
        provenance = {
            "versions": versions | {name: version(name) for name in _PACKAGES},
            "seed": self.parameters.seed,
            "input_hashes": {name: table.sha256 for name, table in inputs.tables.items()},
            "readings": {name: account.brief(each) for name, each in self.readings.items()},
            "origins": origins(inputs, self._estimated),
            "estimates": [vars(each) | {"doubts": list(each.doubts)} for each in self.estimates],
        }
        return Outcome(
            inputs.study,
            "published" if self.is_source and not self.is_example else verdict.support,
            " ".join(verdict.answer.split()),
            inputs.given | vars(self.parameters),
            self.results,
            [*dict.fromkeys(self.warnings), *self.asides],
            provenance,
            [text for text in dict.fromkeys(self.cautions) if text not in idle],
            self.fit,
            {} if bars else self.yearly_tables,
        )
