"""Say where each of a run's values came from."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from sturgeon_core.inputs.parameters import Inputs
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.vocabulary import TABLES, VOCABULARY
from sturgeon_core.report import markup

_ORDER = (
    "given",
    "estimated",
    "borrowed",
    "printed",
    "rebuilt",
    "calibrated",
    "assumed",
    "setting",
)


def origins(inputs: Inputs, estimated: Mapping[str, str]) -> dict[str, str]:
    """Each value in use: given, estimated, borrowed, or for the source river its basis."""
    found = {}
    for name, default in source(inputs.study).parameters.items():
        if name in inputs.given:
            found[name] = "given"
        elif name in estimated:
            found[name] = "estimated"
        elif getattr(inputs.parameters, name) is None and name not in inputs.tables:
            continue
        elif inputs.is_source_river or default.basis == "setting":
            found[name] = default.basis
        else:
            found[name] = "setting" if default.is_history else "borrowed"
    return found


def table(inputs: Inputs, estimated: Mapping[str, str]) -> pd.DataFrame:
    """The table of inputs that opens a report, the user's own first."""
    published = source(inputs.study)
    rows = []
    for name, origin in sorted(
        origins(inputs, estimated).items(), key=lambda o: _ORDER.index(o[1])
    ):
        default, unit = published.parameters[name], VOCABULARY[name].unit
        detail = {
            "given": "",
            "estimated": f"from {estimated.get(name)}",
            "borrowed": f"{published.river} study ({default.basis})",
            "setting": default.source if inputs.is_source_river else "",
        }.get(origin, default.source)
        meaning = markup.escape(
            VOCABULARY[name].meaning + (f" ({unit})" if unit not in ("", "year") else "")
        )
        label = markup.Markdown(f"`{name}`: {meaning}")
        rows.append(
            (
                label,
                _shown(inputs, name).replace("e-", "e−"),
                f"{origin}: {detail}" if detail else origin,
            )
        )
    return pd.DataFrame(rows, columns=["Input", "Value", "Origin"])


def _shown(inputs: Inputs, name: str) -> str:
    value = getattr(inputs.parameters, name)
    if name in TABLES:
        rows = f"{len(inputs.tables[name].frame):,} rows"
        return f"{Path(value).name}, {rows}" if value else rows
    is_label = isinstance(value, str) or VOCABULARY[name].unit == "year" or name == "seed"
    items = value if isinstance(value, list) else [value]
    return ", ".join(str(item) if is_label else markup.number(item, 4) for item in items)
