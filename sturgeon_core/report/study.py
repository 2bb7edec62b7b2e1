"""What a notebook uses to take its inputs and to report.

A notebook writes no files. Its results, claims and tables travel in the metadata of its last
output, where `record.read` finds them.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display

from sturgeon_core.inputs import account
from sturgeon_core.inputs.parameters import Parameters, resolve
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.inputs.sources import source
from sturgeon_core.report import claims, coverage, data_page, figures, markup, origins
from sturgeon_core.report import display as show
from sturgeon_core.report.notebook_parameters import given_in, overridden_in
from sturgeon_core.report.record import KEY, document
from sturgeon_core.studies.findings import Finding, Verdict
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.sensitivity import Drivers, one_at_a_time

_PENDING = {"text/markdown": "*This is filled in when the whole notebook has run.*"}
_NO_FINDINGS = "*Whatever is computed below only shows the method. It is no verdict on this river.*"


class Study(Ledger):
    """One run of one study. Pass the notebook's `globals()` after its `parameters` cell."""

    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        super().__init__(resolve(name, given_in(name, namespace)))
        self.warnings += overridden_in(name, namespace)
        self._history = namespace.get("In", [])
        self._claims: dict[str, dict[str, Any]] = {}
        self._saved: dict[str, str] = {}
        self._places: dict[str, Any] = {}
        self._figures: dict[str, int] = {}
        self._stand_ins: dict[str, pd.DataFrame] = {}
        self._labels: dict[str, str] = {}
        self._truths: dict[str, Any] = {}

    # Inputs

    def data(self, table: str) -> pd.DataFrame | None:
        """An input table or its simulated stand-in; None where there is neither."""
        return self._stand_ins.get(table, super().data(table))

    def stand_in(self, label: str, truth: Any = None, **tables: pd.DataFrame) -> None:
        """Show the methods on simulated tables. Nothing found in them reaches the results."""
        self._stand_ins |= tables
        self._labels |= dict.fromkeys(tables, label)
        self._truths |= dict.fromkeys(tables, truth)

    def truth(self, table: str) -> Any:
        """What a simulated table was drawn from; None for the user's own."""
        return self._truths.get(table)

    def label(self, table: str) -> str:
        """The words that mark a table as simulated; none for the user's own."""
        return self._labels.get(table, "")

    def published(self, name: str) -> pd.DataFrame:
        """One of the study's own tables under `data/`."""
        return pd.read_csv(data_path(self._inputs.study, f"{name}.csv"))

    def generator(self, purpose: str) -> np.random.Generator:
        """Random draws from `seed`, independent of those for any other purpose."""
        return self.parameters.generator(purpose)

    # Claims

    def claim(
        self, name: str, value: Any, why: str = "", calibrated: bool = False, finding: str = ""
    ) -> None:
        """Score a published claim. Runs other than the published study are not scored.

        `finding` is the title that it shares, if it is missed, with others of the same cause.
        """
        if self.is_source:
            value = None if value is None else str(float(value))  # JSON has no infinity
            entry = {"value": value, "why": " ".join(why.split()), "calibrated": calibrated}
            self._claims[name] = entry | {"finding": finding, "cell": len(self._history) - 1}

    def no_test(self, why: str, **values: Any) -> None:
        """Score claims that could hardly fail, such as sums of printed numbers."""
        for name, value in values.items():
            self.claim(name, value, why)
            self._claims.get(name, {})["is_test"] = False

    def not_checkable(self, why: str, *names: str) -> None:
        """Mark claims that need data which were never printed."""
        for name in names:
            self.claim(name, None, why)

    # Display

    say = staticmethod(show.say)

    def admonish(self, text: str, kind: str = "Warning") -> None:
        """Show computed prose in a box, as a Warning or a Note."""
        show.markdown(markup.admonition(show.paragraphs(text), kind))

    def remark(self, finding: Finding | None) -> None:
        """Show, beside a step, those of its notes that do not stand at the top of the report."""
        if finding and (notes := [n for n in finding.log.warnings if n not in self.warnings]):
            show.markdown(markup.boxed(list(dict.fromkeys(notes)), "Note"))

    def keep(self, name: str, frame: pd.DataFrame) -> None:
        """Save a table as `tables/NAME.csv` without showing it."""
        self._saved[name] = markup.csv_text(frame)

    def table(
        self, name: str, frame: pd.DataFrame, caption: str, formats: Mapping[str, str] | None = None
    ) -> None:
        """Show a table under its caption, and save it."""
        self.keep(name, frame)
        show.table(frame, caption, formats)

    def rows(self, name: str, rows: Any, headers: str, caption: str) -> None:
        """Show and save rows, or a frame, under headers with formats, as `"Model | Z:.3f"`."""
        formats = dict(each.partition(":")[::2] for each in headers.split(" | "))
        frame = pd.DataFrame(rows).set_axis(list(formats), axis=1)
        self.table(name, frame.loc[:, (frame != "").any()], caption, formats)

    def figure(self, name: str, axes: Any, caption: str, label: str = "", top: bool = False) -> str:
        """Show a figure, here or with `top` under the answer. Returns its number, as "Fig. 2".

        The caption is also the alt text. `label` marks simulated or rebuilt data in the figure.
        """
        places = (self._places["figure"], self._places["caption"]) if top else (None, None)
        stamps = filter(
            None, [self._inputs.given.get("data_label") or "Simulated" * self.is_example, label]
        )
        if self.in_total_length:
            figures.in_total_length(axes)
        first = 1 + ("figure" in self._places)  # the opening figure is drawn late
        number = 1 if top else self._figures.setdefault(name, first + len(self._figures))
        show.figure(name, axes, caption, ". ".join(stamps), places, number)
        return f"Fig. {number}"

    def show_reading(self) -> None:
        """Show how each of the user's tables was read, and save the rows that need a look."""
        for part in data_page.parts(self.own_tables, level=3):
            if isinstance(part, str):
                show.markdown(part)
            else:
                self.say(data_page.LOOK_FOR.format(self.figure(*part)))
        if len(rows := account.rows_to_check(self.readings)):
            self.keep("rows_to_check", rows)

    def reserve(self, *places: str) -> None:
        """Hold places for the answer, figure, caption, outlook, warnings, key_inputs or inputs."""
        for place in places:
            empty = _PENDING if place.endswith(("answer", "inputs")) else {"text/markdown": ""}
            self._places[place] = display(empty, raw=True, display_id=True)

    def sensitivity(
        self, what: str, answer: Callable[[Parameters], float], names: Iterable[str], matters: float
    ) -> pd.DataFrame:
        """Show how each input moves an answer; warn of borrowed ones that move it by `matters`."""
        return self._show_moves(Drivers(what, answer, list(names), matters))

    def _show_moves(self, drivers: Drivers) -> pd.DataFrame:
        what, answer, names, *_ = drivers
        moves = one_at_a_time(answer, self.parameters, names)
        rows = [
            (f"`{m.input}`", self.origin(m.input), m.lower, m.higher) for m in moves.itertuples()
        ]
        baseline = markup.rough(answer(self.parameters))
        caption = (
            f"{what} ({baseline}) with one input changed at a time, the most influential first."
        )
        caption += (
            " A dash means that the changed input is out of range."
            if moves.isna().any(axis=None)
            else ""
        )
        self.rows("sensitivity", rows, "Input | Origin | 10% lower | 10% higher", caption)
        self.warn_of_borrowed(drivers)
        return moves

    def show_drivers(self, drivers: Drivers | None) -> None:
        """As `sensitivity`, for the drivers that a study names, if there are any."""
        if drivers:
            self._show_moves(drivers)

    def coverage(self) -> pd.DataFrame:
        """Show how often this study's intervals held the truth, as `make validate` measured it."""
        measured = coverage.read()
        rows = measured[measured.index == self._inputs.study]
        caption = "How often 95% intervals held the truth in simulated data, from `make validate`."
        self.table("coverage", rows, caption, coverage.FORMATS)
        outside = len(coverage.outside_band(rows))
        verdict = f"{outside} of these {len(rows)} {'does' if outside == 1 else 'do'} not"
        verdict = verdict if outside else "all of these do" if len(rows) > 1 else "this one does"
        self.say(f"A sound interval has a coverage of {coverage.BAND}; {verdict}.")
        return rows.set_index(["Method", "Quantity"])

    def scorecard(self) -> None:
        """Show published against computed, for the published study only."""
        if self.is_source:
            scores = claims.scorecard({self._inputs.study: self._claims})
            show.markdown(f"{claims.account(scores)}\n\n{markup.table(claims.readable(scores))}")

    def claim_notes(self) -> None:
        """Show the explanation of each claim that has one."""
        if self.is_source:
            show.markdown(claims.explanations(claims.scorecard({self._inputs.study: self._claims})))

    def finish(self, answer: str | Verdict) -> None:
        """Fill in the places held at the top, and attach the record. Plain text is a what-if."""
        found = self.outcome(Verdict("what_if", answer) if isinstance(answer, str) else answer)
        deciding = source(self._inputs.study).decided_by
        key_inputs = origins.table(self._inputs, self._estimated, deciding)
        cautions = list(dict.fromkeys(self.cautions))
        notes = [text for text in dict.fromkeys(self.warnings) if text not in cautions]
        texts = {
            "answer": f"{self._heading()} {found.answer}",
            "outlook": markup.message(self.results.get("forecast_answer") or ""),
            "warnings": "\n\n".join(
                filter(None, [markup.boxed(cautions), markup.boxed(notes, "Note")])
            ),
            "key_inputs": markup.table(key_inputs) if len(key_inputs) else "This run has none.",
            "inputs": markup.table(origins.table(self._inputs, self._estimated)),
        }
        if found.support == "withheld":  # the opening figure would stand for a verdict
            projects = not source(self._inputs.study).is_example
            texts |= {"figure": "", "outlook": "", "caption": _NO_FINDINGS * projects}
        for place in filter(self._places.__contains__, texts):
            show.markdown(texts[place], self._places[place])
        rows = [
            (f"`{name}`", _brief(name, value))
            for name, value in self.results.items()
            if "_answer" not in name
        ]
        results = markup.table(pd.DataFrame(rows, columns=["Result", "Value"]))
        record = {
            "document": json.dumps(document(found)),  # as text, since notebooks sort keys
            "answer": found.answer,
            "cautions": found.cautions,
            "is_source": self.is_source,
            "claims": self._claims,
            "tables": self._saved,
        }
        # nbval cannot see the places at the top, so their text is repeated as the plain form.
        shown = {
            "text/markdown": "\n\n".join([results, *map(markup.message, self.asides)]),
            "text/plain": "\n\n".join(
                text for place, text in texts.items() if text or place != "outlook"
            ),
        }
        display(shown, raw=True, metadata={KEY: {"record": record}})

    def _heading(self) -> str:
        river = markup.escape(self.parameters.river)
        if self.is_source:
            return f"**{river}.**"
        if self.is_source_river:
            return f"**{river}, with changed inputs.**"
        if source(self._inputs.study).is_example:  # its headline borrows nothing
            return f"**{river}.**"
        found = list(origins.origins(self._inputs, self._estimated).values())
        counts = ", ".join(f"{found.count(o)} {o}" for o in ("given", "estimated", "borrowed"))
        return f"**{river}** (inputs: {counts} from the {source(self._inputs.study).river} study)."


def _brief(name: str, value: Any) -> str | None:
    is_year = name.startswith("year_") or name.endswith(("_year", "_from"))
    if value is None or isinstance(value, str | bool) or is_year:
        return None if value is None else str(value)
    return markup.rough(value)
