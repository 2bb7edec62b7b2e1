"""One run of a study: the values in use, where each came from, and the results so far."""

import platform
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import pandas as pd

from sturgeon_core import __version__
from sturgeon_core.inputs import consistency
from sturgeon_core.inputs.parameters import Inputs, Parameters, check_values, origins
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.tables import Table
from sturgeon_core.inputs.vocabulary import TABLES
from sturgeon_core.studies.findings import Finding, Log, plain
from sturgeon_core.studies.sensitivity import Drivers, one_at_a_time
from sturgeon_core.wording import in_words, number

_PACKAGES = ("numpy", "scipy", "pandas", "numba", "statsmodels")


@dataclass(frozen=True)
class Outcome:
    """A finished run, as in `results.json`. `parameters` are those used, estimates included."""

    study: str
    parameters: dict[str, Any]
    results: dict[str, Any]
    warnings: list[str]
    provenance: dict[str, Any]
    answer: str


class Ledger(Log):
    """Hands a study's steps their inputs, and keeps what they find."""

    def __init__(self, inputs: Inputs) -> None:
        super().__init__()
        self._inputs = inputs
        self._estimated: dict[str, str] = {}
        self.warnings += [note for table in inputs.tables.values() for note in table.notes]
        self.parameters: Parameters = inputs.parameters
        self.given = frozenset(inputs.given)
        self.is_source: bool = inputs.is_source
        self.is_source_river: bool = inputs.is_source_river

    def data(self, table: str) -> pd.DataFrame | None:
        """An input table, or None where there is none."""
        found = self._inputs.tables.get(table)
        return None if found is None else found.frame

    def was_given(self, name: str) -> bool:
        """Whether the user gave this parameter or table."""
        return name in self.given

    def origin(self, name: str) -> str | None:
        """Where a value came from: given, estimated, borrowed, printed and so on."""
        return origins(self._inputs, self._estimated).get(name)

    def record(self, *findings: Finding | None) -> None:
        """Keep the results and warnings of steps, unless their field data are not the user's."""
        for log in (finding.log for finding in findings if finding):
            if not log.tables or self.given & set(log.tables):
                self.results |= log.results
                self.warnings += log.warnings
                self.asides += log.asides

    def use(self, *findings: Finding | None) -> Parameters:
        """Record steps, and adopt their estimates. Returns the values now in use."""
        for finding in filter(None, findings):
            self.record(finding)
            for offer in finding.log.offers:
                if any(self.origin(name) in ("given", "estimated") for name in offer.unless):
                    continue
                before = len(self._estimated)
                for name in offer.values.keys() & TABLES:
                    self.adopt_table(name, offer.values[name], finding.log.tables[0])
                if not offer.values.keys() & TABLES:
                    self.adopt(*finding.log.tables, **offer.values)
                if offer.note and len(self._estimated) > before:
                    self.warn(offer.note)
        return self.parameters

    def adopt(self, table: str, *more_tables: str, **estimates: Any) -> None:
        """Use estimates from a user's tables, except where the user gave the value itself.

        They are taken together or, if they are out of range or inconsistent, not at all.
        """
        tables = [name for name in (table, *more_tables) if self.was_given(name)]
        if not tables:
            return
        origin = in_words(f"`{name}`" for name in tables)
        problems: list[str] = []
        wanted = {name: plain(v) for name, v in estimates.items() if not self.was_given(name)}
        checked = check_values(wanted, problems)
        frames = {name: found.frame for name, found in self._inputs.tables.items()}
        problems += consistency.problems(
            vars(self.parameters) | checked, self._inputs.given | checked, frames
        )
        if problems:
            self.warn(f"The estimates from {origin} are not used. {' '.join(problems)}")
            return
        vars(self.parameters).update(checked)
        self._estimated |= dict.fromkeys(checked, origin)

    def adopt_table(self, name: str, frame: pd.DataFrame, table: str) -> None:
        """Use a table estimated from the user's `table`, unless the user gave that one too."""
        if self.was_given(table) and not self.was_given(name):
            self._inputs.tables[name] = Table(frame, [], self._inputs.tables[table].sha256)
            self._estimated[name] = f"`{table}`"

    def warn_of_borrowed(self, drivers: Drivers | None) -> None:
        """Warn of each borrowed input in which a 10% change moves the answer enough to matter."""
        borrowed = [n for n in (drivers.names if drivers else ()) if self.origin(n) == "borrowed"]
        if not (drivers and borrowed):
            return
        moves = one_at_a_time(drivers.answer, self.parameters, borrowed)
        if names := " or ".join(f"`{n}`" for n in moves.input[moves.swing >= drivers.matters]):
            self.warn(f"""Borrowed values drive the answer. A 10% change in {names} moves it by
                {number(drivers.matters, 2)} or more ({drivers.what}). Give your own.""")

    def if_source(self, text: str) -> str:
        """Words that are true of the published study alone; nothing in any other run."""
        return text if self.is_source else ""

    def against_paper(self, result: str) -> str:
        """What the paper gives for a result, as the end of a sentence about the published study."""
        return self.if_source(f", against {source(self._inputs.study).paper_says.get(result)}")

    def outcome(self, answer: str) -> Outcome:
        """The run as it stands, under its headline."""
        inputs = self._inputs
        reading = {name: value for name, value in inputs.given.items() if name not in TABLES}
        versions = {"python": platform.python_version(), "sturgeon_core": __version__}
        provenance = {
            "versions": versions | {name: version(name) for name in _PACKAGES},
            "seed": self.parameters.seed,
            "input_hashes": {name: table.sha256 for name, table in inputs.tables.items()},
            "origins": origins(inputs, self._estimated),
        }
        used, notes = reading | vars(self.parameters), [*dict.fromkeys(self.warnings), *self.asides]
        return Outcome(
            inputs.study, used, self.results, notes, provenance, " ".join(answer.split())
        )
