"""Read what an executed notebook computed."""

import base64
import io
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from sturgeon_core.studies.ledger import Outcome

FORMAT = 1
KEY = "sturgeon"


@dataclass(frozen=True)
class Record:
    """One run. `document` is the content of `results.json`; `tables` are CSV text."""

    document: dict[str, Any]
    answer: str
    is_source: bool
    claims: dict[str, dict[str, Any]]
    tables: dict[str, str]
    figures: dict[str, bytes]
    captions: dict[str, str]
    cautions: Sequence[str] = ()

    @property
    def results(self) -> dict[str, Any]:
        """The results by name."""
        return self.document["results"]

    @property
    def support(self) -> str:
        """What the answer rests on. A run stored without that was not checked, so is a what-if."""
        return self.document.get("support", "published" if self.is_source else "what_if")

    @property
    def parameters(self) -> dict[str, Any]:
        """The values used, estimates included."""
        return self.document["parameters"]

    def table(self, name: str) -> pd.DataFrame:
        """One of the saved tables."""
        return pd.read_csv(io.StringIO(self.tables[name]))


def document(outcome: "Outcome") -> dict[str, Any]:
    """The content of `results.json`."""
    stored = ("study", "support", "answer", "parameters", "results", "warnings", "provenance")
    return {"format": FORMAT} | {name: getattr(outcome, name) for name in stored}


def read(path: Path) -> Record:
    """The record of an executed study. Each claim gains the heading it was computed under."""
    record, heading = None, ""
    figures, captions, headings = {}, {}, {}
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "markdown":
            heading = [heading, *re.findall(r"(?m)^#+ (.+)$", "".join(cell["source"]))][-1]
        headings[cell.get("execution_count")] = heading
        for output in cell.get("outputs", []):
            ours = output.get("metadata", {}).get(KEY, {})
            record = ours.get("record", record)
            if "figure" in ours:
                figures[ours["figure"]] = base64.b64decode("".join(output["data"]["image/png"]))
                captions[ours["figure"]] = output["metadata"]["image/png"]["alt"]
    if record is None:
        raise ValueError(f"{path.name} did not run to its end, so it holds no results.")
    for claim in record["claims"].values():
        claim["heading"] = headings[claim["cell"]]
    record["document"] = json.loads(record["document"])
    return Record(**record, figures=figures, captions=captions)
