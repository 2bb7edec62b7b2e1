"""Say where each of a run's values came from."""

from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from sturgeon_core.inputs.parameters import Inputs, origins
from sturgeon_core.inputs.sources import Default, source
from sturgeon_core.inputs.text import listed
from sturgeon_core.inputs.vocabulary import TABLES, VOCABULARY
from sturgeon_core.report import markup

_ORDER = "given estimated borrowed printed rebuilt calibrated assumed setting"


def table(inputs: Inputs, estimated: Mapping[str, str], only: Collection[str] = ()) -> pd.DataFrame:
    """The table of inputs that opens a report, the user's own first; all of them, or `only` some."""
    published = source(inputs.study)
    rows = []
    shown = [pair for pair in origins(inputs, estimated).items() if not only or pair[0] in only]
    for name, origin in sorted(shown, key=lambda pair: _ORDER.index(pair[1])):
        default, unit = inputs.defaults.get(name, Default()), VOCABULARY[name].unit
        detail = {
            "given": "",
            "estimated": f"from {estimated.get(name)}",
            "borrowed": default.source
            if published.is_example
            else f"{published.river} study ({default.basis})",
            "setting": default.source if inputs.is_source_river else "",
        }.get(origin, default.source)
        meaning = markup.escape(
            VOCABULARY[name].meaning + (f" ({unit})" if unit not in ("", "year") else "")
        )
        if inputs.given.get("total_length") == "throughout" and origin != "borrowed":
            meaning = meaning.replace("fork length", "total length")
        label = markup.Markdown(f"`{name}`: {meaning}")
        value = _shown(inputs, name, origin == "estimated").replace("e-", "e−")
        rows.append((label, value, f"{origin}: {detail}" if detail else origin))
    return pd.DataFrame(rows, columns=["Input", "Value", "Origin"])


def _shown(inputs: Inputs, name: str, is_estimate: bool) -> str:
    value: Any = getattr(inputs.parameters, name, inputs.given.get(name))
    if name in TABLES:
        rows = f"{len(inputs.tables[name].frame):,} rows"
        return f"{listed(inputs.tables[name].reading.sources, 3)}, {rows}" if value else rows
    items = value if isinstance(value, list) else [value]
    is_label = isinstance(items[0], str | bool) or VOCABULARY[name].unit == "year" or name == "seed"
    if is_label:
        return ", ".join(map(str, items))
    return ", ".join(markup.rough(x) if is_estimate else markup.number(x, 4) for x in items)
