"""What a notebook uses to take its inputs and to report.

A notebook writes no files. Its results, claims and tables travel in the metadata of its last
output, where `record.read` finds them.
"""

import contextlib
import json
import math
import platform
from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display

from sturgeon_core import __version__
from sturgeon_core.errors import NotEstimableError
from sturgeon_core.inputs import consistency
from sturgeon_core.inputs.parameters import Parameters, check_values, resolve
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.tables import Table
from sturgeon_core.inputs.vocabulary import TABLES
from sturgeon_core.report import claims, coverage, markup, origins, sensitivity
from sturgeon_core.report import display as show
from sturgeon_core.report.notebook_parameters import given_in
from sturgeon_core.report.record import FORMAT, KEY

_PENDING = {"text/markdown": "*This is filled in when the whole notebook has run.*"}
_PACKAGES = ("numpy", "scipy", "pandas", "numba", "statsmodels")


class Study:
    """One run of one study. Pass the notebook's `globals()` after its `parameters` cell."""

    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        self._inputs = resolve(name, given_in(name, namespace))
        self._history = namespace.get("In", [])
        self._results: dict[str, Any] = {}
        self._claims: dict[str, dict[str, Any]] = {}
        self._tables: dict[str, str] = {}
        self._estimated: dict[str, str] = {}
        self._places: dict[str, Any] = {}
        self._warnings = [note for table in self._inputs.tables.values() for note in table.notes]
        self._asides: list[str] = []
        self.parameters: Parameters = self._inputs.parameters
        self.is_source: bool = self._inputs.is_source
        self.is_source_river: bool = self._inputs.is_source_river

    # Inputs

    def data(self, table: str) -> pd.DataFrame | None:
        """An input table, or None where there is none."""
        found = self._inputs.tables.get(table)
        return None if found is None else found.frame

    def was_given(self, name: str) -> bool:
        """Whether the user gave this parameter or table."""
        return name in self._inputs.given

    def origin(self, name: str) -> str | None:
        """Where a value came from: given, estimated, borrowed, printed and so on."""
        return origins.origins(self._inputs, self._estimated).get(name)

    def adopt(self, table: str, *more_tables: str, **estimates: Any) -> None:
        """Use estimates from a user's tables, except where the user gave the value itself.

        They are taken together or, if they are out of range or inconsistent, not at all.
        """
        tables = [name for name in (table, *more_tables) if self.was_given(name)]
        if not tables:
            return
        origin = markup.in_words(f"`{name}`" for name in tables)
        problems: list[str] = []
        wanted = {
            name: _plain(value) for name, value in estimates.items() if not self.was_given(name)
        }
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

    def published(self, name: str) -> pd.DataFrame:
        """One of the study's own tables under `data/`."""
        return pd.read_csv(data_path(self._inputs.study, f"{name}.csv"))

    def generator(self, purpose: str) -> np.random.Generator:
        """Random draws from `seed`, independent of those for any other purpose."""
        return np.random.default_rng([self.parameters.seed, *purpose.encode()])

    @contextlib.contextmanager
    def attempt(self, what: str, *results: str) -> Iterator[None]:
        """Carry on if the data cannot support an estimate: warn, and set its results to null."""
        try:
            yield
        except NotEstimableError as error:
            self.missing(f"{what}: {error}", *results)

    # Results

    def result(self, **values: Any) -> None:
        """Record results for `results.json`."""
        for name, value in values.items():
            value = _plain(value)
            if value is None or (isinstance(value, float) and not math.isfinite(value)):
                raise ValueError(f"The result {name} is {value}: report it with `missing`.")
            self._results[name] = value

    def missing(self, why: str, *results: str, prominent: bool = True) -> None:
        """Record results as null, with a warning that says why; `prominent` shows it at the top."""
        unset = [name for name in results if self._results.setdefault(name, None) is None]
        names = f" ({markup.in_words(f'`{name}`' for name in unset)}: null.)" if unset else ""
        (self._warnings if prominent else self._asides).append(why + names)

    def warn(self, text: str) -> None:
        """Add a warning to the top of the report and to `results.json`."""
        self._warnings.append(text)

    def claim(self, name: str, value: Any, why: str = "", calibrated: bool = False) -> None:
        """Score a published claim. Runs other than the published study are not scored."""
        if self.is_source:
            value = None if value is None else str(float(value))  # JSON has no infinity
            cell = len(self._history) - 1
            self._claims[name] = {
                "value": value,
                "why": why,
                "calibrated": calibrated,
                "cell": cell,
            }

    def not_checkable(self, why: str, *names: str) -> None:
        """Mark claims that need data which were never printed."""
        for name in names:
            self.claim(name, None, why)

    # Display

    say = staticmethod(show.say)

    def if_source(self, text: str) -> str:
        """Words that are true of the published study alone; nothing in any other run."""
        return text if self.is_source else ""

    def keep(self, name: str, frame: pd.DataFrame) -> None:
        """Save a table as `tables/NAME.csv` without showing it."""
        self._tables[name] = markup.csv_text(frame)

    def table(
        self, name: str, frame: pd.DataFrame, caption: str, formats: Mapping[str, str] | None = None
    ) -> None:
        """Show a table under its caption, and save it."""
        self.keep(name, frame)
        show.table(frame, caption, formats)

    def figure(
        self, name: str, axes: Any, caption: str, label: str = "", top: bool = False
    ) -> None:
        """Show a figure and its caption, here or with `top` under the answer.

        The caption is also the alt text. `label` marks simulated or rebuilt data in the figure.
        """
        places = (self._places["figure"], self._places["caption"]) if top else (None, None)
        stamps = filter(None, [self._inputs.given.get("data_label"), label])
        show.figure(name, axes, caption, ". ".join(stamps), places)

    def reserve(self, *places: str) -> None:
        """Hold places near the top for the answer, figure, caption, warnings or inputs."""
        for place in places:
            empty = _PENDING if place in ("answer", "inputs") else {"text/markdown": ""}
            self._places[place] = display(empty, raw=True, display_id=True)

    def sensitivity(
        self, what: str, answer: Callable[[Parameters], float], names: Iterable[str], matters: float
    ) -> pd.DataFrame:
        """Show how each input moves an answer; warn of borrowed ones that move it by `matters`."""
        moves = sensitivity.one_at_a_time(answer, self.parameters, names)
        shown = pd.DataFrame(
            {
                "Input": [f"`{name}`" for name in moves.input],
                "Origin": [self.origin(name) for name in moves.input],
                "10% lower": moves.lower,
                "10% higher": moves.higher,
            }
        )
        baseline = markup.number(answer(self.parameters))
        caption = f"{what} ({baseline}) with one input changed at a time, the strongest first."
        caption += " A dash is a step out of range." if shown.isna().any(axis=None) else ""
        self.table("sensitivity", shown, caption)
        if drivers := list(shown.Input[(shown.Origin == "borrowed") & (moves.swing >= matters)]):
            self.warn(
                f"Borrowed values drive the answer. A 10% change in {' or '.join(drivers)} "
                f"moves it by {markup.number(matters, 2)} or more ({what}). Give your own."
            )
        return moves

    def coverage(self) -> pd.DataFrame:
        """Show how often this study's intervals held the truth, as `make validate` measured it."""
        measured = coverage.read()
        rows = measured[measured.index == self._inputs.study]
        caption = "How often 95% intervals held the truth in simulated data, from `make validate`."
        self.table("coverage", rows, caption, coverage.FORMATS)
        outside = coverage.outside_band(rows)
        named = "; ".join(
            f"{row.Quantity} ({row.Method}), {row.Coverage:.1%}" for row in outside.itertuples()
        )
        self.say(
            f"Outside {coverage.BAND}: {named}." if named else f"All lie within {coverage.BAND}."
        )
        return rows.set_index(["Method", "Quantity"])

    def scorecard(self) -> None:
        """Show published against computed, for the published study only."""
        if self.is_source:
            scores = claims.scorecard({self._inputs.study: self._claims})
            text = f"{markup.table(claims.readable(scores))}\n\n{claims.explanations(scores)}"
            show.markdown(text)

    def finish(self, answer: str) -> None:
        """Fill in the places held at the top, and attach the record."""
        answer = show.paragraphs(answer)
        warnings = list(dict.fromkeys(self._warnings))
        inputs = markup.table(origins.table(self._inputs, self._estimated))
        texts = {
            "answer": f"{self._heading()} {answer}",
            "warnings": "\n".join(f"- **Note.** {markup.message(text)}" for text in warnings),
            "inputs": inputs,
        }
        for place, text in texts.items():
            show.markdown(text, self._places[place])
        results = pd.DataFrame(
            [(f"`{name}`", _brief(name, value)) for name, value in self._results.items()],
            columns=["Result", "Value"],
        )
        record = {
            # As text, since notebooks sort keys.
            "document": json.dumps(self._document(warnings + self._asides)),
            "answer": answer,
            "is_source": self.is_source,
            "claims": self._claims,
            "tables": self._tables,
        }
        # nbval cannot see the places at the top, so their text is repeated as the plain form.
        shown = {
            "text/markdown": "\n\n".join(
                [markup.table(results), *map(markup.message, self._asides)]
            ),
            "text/plain": "\n\n".join(texts.values()),
        }
        display(shown, raw=True, metadata={KEY: {"record": record}})

    def _heading(self) -> str:
        river = markup.escape(self.parameters.river)
        if self.is_source:
            return f"**{river}.**"
        if self.is_source_river:
            return f"**{river}, with changed inputs.**"
        found = list(origins.origins(self._inputs, self._estimated).values())
        counts = ", ".join(f"{found.count(o)} {o}" for o in ("given", "estimated", "borrowed"))
        return f"**{river}** (inputs: {counts} from the {source(self._inputs.study).river} study)."

    def _document(self, warnings: list[str]) -> dict[str, Any]:
        reading = {n: v for n, v in self._inputs.given.items() if n not in TABLES}
        versions = {"python": platform.python_version(), "sturgeon_core": __version__}
        return {
            "format": FORMAT,
            "study": self._inputs.study,
            "parameters": reading | vars(self.parameters),
            "results": self._results,
            "warnings": warnings,
            "provenance": {
                "versions": versions | {name: version(name) for name in _PACKAGES},
                "seed": self.parameters.seed,
                "input_hashes": {name: table.sha256 for name, table in self._inputs.tables.items()},
                "origins": origins.origins(self._inputs, self._estimated),
            },
        }


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _brief(name: str, value: Any) -> str | None:
    is_year = name.startswith("year_") or name.endswith("_year")
    if value is None or isinstance(value, str | bool) or is_year:
        return None if value is None else str(value)
    return markup.number(value, 4)
