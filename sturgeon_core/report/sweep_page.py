"""A sweep's page: each result plotted against what was varied."""

import base64
import html
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.inputs.vocabulary import VOCABULARY
from sturgeon_core.report import figures, markup, standalone
from sturgeon_core.wording import in_words

_COLUMNS, _MOST_ANSWERS, _MOST_NAMES = 3, 200, 30
_ENDS = ("_low", "_high")
_RESTS_ON = {
    "published": "of the published study",
    "assessed": "assessed from field data",
    "what_if": "what-ifs, true only if their inputs are",
    "withheld": "without a verdict, and not plotted",
    "failed": "failed",
}


def render(title: str, table: pd.DataFrame, varied: Sequence[str], label: str = "") -> str:
    """The page, as one file. `table` is that of `sweep.csv`; `label` is stamped on each figure."""
    table = table.reindex(columns=dict.fromkeys([*table, "support", "answer"]))
    support = table.support.astype(object).fillna("failed")
    counts = (f"{n:,} {_RESTS_ON[kind]}" for kind, n in support.value_counts().items())
    shown = table[~support.isin(["withheld", "failed"])]
    results = _results(shown, varied)
    moving = [name for name in results if _moves(shown[name])]
    intro = (
        f"# {markup.escape(title)}\n\nCases: {'; '.join(counts)}. Every value is in `sweep.csv`."
    )
    parts = [standalone.to_html(intro)]
    axes = [name for name in varied if shown[name].nunique() > 1]
    for name in axes if moving else ():
        others = [each for each in axes if each != name]
        cases = shown.groupby(others) if others else shown.groupby(lambda _: 0)
        if not (moved := [each for each in moving if _moves(cases[each])]):
            parts.append(standalone.to_html(f"## By `{name}`\n\nNo result changes with it."))
            continue
        picture, caption = _figure(shown, moved, name, others, label)
        source = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
        parts.append(standalone.to_html(f"## By `{name}`\n\n*{markup.message(caption)}*"))
        parts.append(f'<img alt="{html.escape(caption)}" src="{source}">')
    if not (axes and moving):
        parts.append(standalone.to_html("No result differs among the cases, so none is plotted."))
    if fixed := [
        (f"`{n}`", _plain(shown[n].dropna().iloc[0], n)) for n in results if n not in moving
    ]:
        same = markup.table(pd.DataFrame(fixed, columns=["Result", "Value"]))
        parts.append(standalone.to_html(f"## The same in every case that has it\n\n{same}"))
    parts.append(standalone.to_html(_answers(table, varied)))
    return standalone.page(title, parts)


def _results(table: pd.DataFrame, varied: Sequence[str]) -> list[str]:
    """The numerical results, less the limits of an interval, which go with their estimate."""
    numbers = (
        table.drop(columns=[*varied, "case"]).select_dtypes("number").dropna(axis=1, how="all")
    )
    limits = {name + end for name in numbers for end in _ENDS}
    return [name for name in numbers if name not in limits]


def _moves(values: Any) -> bool:
    """Whether a column, or any group of one, has more than one value."""
    low, high = values.min(), values.max()
    return not np.isclose(low, high, rtol=1e-9, atol=0, equal_nan=True).all()


def _is_year(name: str) -> bool:
    return name.startswith("year_") or name.endswith(("_year", "_from"))


def _plain(value: float, name: str) -> str:
    return f"{value:.0f}" if _is_year(name) else markup.number(value, 4)


def _figure(
    table: pd.DataFrame, results: list[str], along: str, others: list[str], label: str
) -> tuple[bytes, str]:
    x = pd.to_numeric(table[along], errors="coerce")
    names = [] if x.notna().all() else list(table[along].unique())
    table = table.assign(_x=table[along].map(names.index) if names else x).sort_values(
        "_x", kind="stable"
    )
    groups = list(table.groupby(others, sort=False)) if others else [((), table)]
    is_few = len(groups) <= len(figures.COLOURS)
    rows, columns = -(-len(results) // _COLUMNS), min(len(results), _COLUMNS)
    axes = figures.panels(columns, rows, 1.9 * rows + 0.7, squeeze=False)
    for ax, result in zip(axes.flat, results, strict=False):
        for (values, cases), colour in zip(groups, figures.COLOURS, strict=False) if is_few else ():
            _draw(ax, cases, result, bool(names), color=colour, label=", ".join(values))
        if not is_few:
            ax.plot(table._x, table[result], ".", color=figures.BLUE, alpha=0.4)
        _dress(ax, result, names)
    for ax in axes.flat[len(results) :]:
        ax.set_axis_off()
    figure, unit = axes.flat[0].figure, getattr(VOCABULARY.get(along), "unit", "")
    figure.supxlabel(along + f" ({unit})" * bool(unit and not names), size=10.5)
    caption = f"Each result that changes with `{along}`."
    if others and is_few:
        handles = axes.flat[0].get_legend_handles_labels()
        figure.legend(*handles, title=", ".join(others), loc="outside upper left", ncols=3)
    elif others:
        caption += f" Points differ also in {in_words(f'`{name}`' for name in others)}."
    if is_few and any(f"{result}_low" in table for result in results):
        caption += " Shading or bars show a result's own interval."
    return figures.png(axes, label), caption


def _draw(ax: Any, cases: pd.DataFrame, result: str, is_named: bool, **style: Any) -> None:
    marks = "o" if is_named else ".-" if len(cases) <= _MOST_NAMES else "-"
    ax.plot(cases._x, cases[result], marks, **style)
    if all(result + end in cases for end in _ENDS):
        low, high = (cases[result + end].astype(float) for end in _ENDS)
        if is_named:
            ax.vlines(cases._x, low, high, color=style["color"], alpha=0.4)
        else:
            figures.band(ax, cases._x, low, high, 0.15, color=style["color"])


def _dress(ax: Any, result: str, names: list[str]) -> None:
    ax.set_title(result, size=8.5)
    ax.tick_params(labelsize=8.5)
    ax.locator_params(nbins=4)
    if _is_year(result):
        ax.locator_params("y", integer=True)
        ax.yaxis.set_major_formatter("{x:.0f}")
    if 0 < len(names) <= _MOST_NAMES:
        short = [name if len(name) <= 20 else f"…{name[-19:]}" for name in names]
        ax.set_xticks(range(len(names)), short, rotation=45, ha="right", size=7)
        ax.set_xlim(-0.5, len(names) - 0.5)


def _answers(table: pd.DataFrame, varied: Sequence[str]) -> str:
    def lines() -> Iterator[str]:
        for case in table.head(_MOST_ANSWERS).to_dict("records"):
            values = ", ".join(f"`{name}` {markup.escape(case[name])}" for name in varied)
            said = f"Failed. {case['error']}" if case["error"] else case["answer"]
            yield f"- **{values or 'The one case'}.** {markup.message(said)}"

    first = f"These are the first {_MOST_ANSWERS}.\n\n" * (len(table) > _MOST_ANSWERS)
    return f"## Each case's answer\n\n{first}" + "\n".join(lines())
