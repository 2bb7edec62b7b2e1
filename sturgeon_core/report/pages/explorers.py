"""Precomputed grids for the explorers, which `book/_static/explorer.js` draws."""

import io
import itertools
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models import recovery
from sturgeon_core.report import markup
from sturgeon_core.report.pages.site import Site
from sturgeon_core.studies.fraser_assessment.reduction import Reduction
from sturgeon_core.studies.kootenai_projection.projection import Outlook
from sturgeon_core.studies.river_assessment.management import sentences
from sturgeon_core.wording import rounded


def _control(label: str, options: Sequence[str], start: int) -> dict[str, Any]:
    return {"label": label, "options": list(options), "start": start}


def _widget(name: str, **data: Any) -> str:
    """`cases` has one entry for each combination of the controls, the last varying fastest."""
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return f'<div class="explorer" id="{name}-explorer"><script type="application/json">{text}</script></div>'


def sacramento(site: Site) -> str:
    """Growth by slot, spawning fraction, reading and exploitation."""
    record = site.records["sacramento_harvest"]
    grid = record.table("grid").query("years == 20")
    harvests, shares = sorted(set(grid.exploitation)), sorted(set(grid.spawning_fraction))
    slots = sorted(set(zip(grid.slot_min_cm, grid.slot_max_cm, strict=True)))
    curves: list[list[float]] = []
    cases: list[dict[str, Any]] = []
    for environment, (low, _), share in itertools.product(("fixed", "annual"), slots, shares):
        rows = grid[
            (grid.environment == environment)
            & (grid.slot_min_cm == low)
            & (grid.spawning_fraction == share)
        ]
        for mark, row in enumerate(rows.itertuples()):
            text = (
                f"λ is {row.lambda_g:.3f}: {markup.trend(row.lambda_g)}. "
                f"The probability of decline is {row.decline:.0%}."
            )
            cases.append({"curve": len(curves), "mark": mark, "text": text})
        curves.append(rows.lambda_g.round(4).tolist())
    controls = [
        _control("Rates drawn", ["once", "each year"], 0),
        _control("Slot", [f"{low:g}-{high:g} cm" for low, high in slots], 1),
        _control(
            "Females spawning",
            [f"{share:.0%}" for share in shares],
            shares.index(record.parameters["spawning_fraction"]),
        ),
        _control(
            "Exploitation rate",
            [f"{u:.1%}" for u in harvests],
            harvests.index(record.parameters["exploitation"]),
        ),
    ]
    axes = {
        "xLabel": "Exploitation rate (%)",
        "xTicks": [0, 10, 20, 30],
        "yLabel": "Growth rate λ",
        "yTicks": [0.9, 0.95, 1, 1.05, 1.1],
    }
    return _widget(
        "sacramento",
        controls=controls,
        x=[round(100 * u, 1) for u in harvests],
        curves=curves,
        cases=cases,
        benchmark=1,
        **axes,
    )


def kootenai(site: Site) -> str:
    """Adults by yearly release and adult survival."""
    inputs = resolve("kootenai_projection", {})
    p, tables = inputs.parameters, inputs.tables
    outlook = Outlook.of(p, tables["wild_ages"].frame, tables["release_history"].frame)
    releases = [0, 1000, 3000, 6000, 9000, 12000, 18000, 24000]
    survivals = [0.87, 0.883, 0.89, 0.9, 0.913, 0.93, 0.943]
    curves: list[list[float]] = []
    cases: list[dict[str, Any]] = []
    for release, survival in itertools.product(releases, survivals):
        run = outlook.changed(annual_release=release, adult_mortality=1 - survival)
        river, totals = run.river, run.totals()
        text = (
            f"About {rounded(river.equilibrium().adults)} hatchery adults at equilibrium. "
            f"Female spawners are fewest in {totals.spawners.idxmin()}, "
            f"at {markup.number(totals.spawners.min(), 2)} a year."
        )
        cases.append({"curve": len(cases), "text": text})
        curves.append(totals.adults.round(1).tolist())
    controls = [
        _control(
            "Fish released a year",
            [f"{release:,}" for release in releases],
            releases.index(p.annual_release),
        ),
        _control(
            "Adult survival",
            [f"{survival:.3f}" for survival in survivals],
            survivals.index(round(1 - p.adult_mortality, 3)),
        ),
    ]
    axes = {
        "xLabel": "Year",
        "xTicks": list(range(1980, 2081, 20)),
        "yLabel": "Adults",
        "yTicks": [1, 10, 100, 1000, 10000, 100000],
        "log": True,
    }
    return _widget(
        "kootenai",
        controls=controls,
        x=totals.index.tolist(),
        curves=curves,
        cases=cases,
        benchmark=500,
        **axes,
    )


def fraser(site: Site) -> str:
    """Egg production by added mortality."""
    inputs = resolve("fraser_assessment", {})
    chances = site.records["fraser_assessment"].table("harm").query("added_mortality <= 0.06")
    p = inputs.parameters
    model = Reduction(p, inputs.tables["catch_history"].frame)
    curves: list[list[float]] = []
    cases: list[dict[str, Any]] = []
    for rate, chance in zip(chances.added_mortality, chances.chance, strict=True):
        future = [recovery.added_mortality(model.history.stock, rate)]
        eggs = 100 * model.by_year(future, 96).egg_depletion.loc[1980:]
        text = (
            f"Spawning output is {eggs[p.target_year]:.0f}% of unfished in {p.target_year}. With variable "
            f"recruitment, the probability that it reaches {p.target_depletion:.0%} is {chance:.0%}."
        )
        cases.append({"curve": len(cases), "text": text})
        curves.append(eggs.round(2).tolist())
    controls = [
        _control("Human-caused mortality", [f"{rate:.4f}" for rate in chances.added_mortality], 8)
    ]
    axes = {
        "xLabel": "Year",
        "xTicks": list(range(1980, 2101, 30)),
        "yLabel": "Spawning output (% of unfished)",
        "yTicks": [0, 25, 50, 75, 100],
    }
    return _widget(
        "fraser",
        controls=controls,
        x=eggs.index.tolist(),
        curves=curves,
        cases=cases,
        benchmark=100 * p.target_depletion,
        **axes,
    )


def assessed_river(site: Site) -> str:
    """The assessment's forecast by harvest, slot, release and recruitment."""
    record = site.records["river_assessment"]
    labels = pd.read_csv(io.StringIO(record.tables["explorer"]), dtype=str, keep_default_na=False)
    grid, p = record.table("explorer"), record.parameters
    start = labels[grid.is_start].iloc[0]
    controls = [
        _control(name, options := list(labels[name].unique()), options.index(start[name]))
        for name in grid.columns[: grid.columns.get_loc("is_start")]
    ]
    ends = [grid.filter(regex=f"^{name} ") for name in ("estimate", "low", "high")]
    years = [int(name.split()[1]) for name in ends[0]]
    has_target, cases = record.results["forecast_target_chance"] is not None, []
    for place, row in enumerate(grid.itertuples()):
        fish = sentences.count(np.array([each.iat[place, -1] for each in ends]), noun="fish")
        text = f"Then in {years[-1]} there are {fish}. The probability of a decline is "
        text += sentences.chance(row.decline_chance)
        text += f", and of meeting the target {sentences.chance(row.target_chance)}" * has_target
        text += f". The yield is {rounded(row.yield_fish)} fish a year."
        cases.append({"curve": place, "mark": len(years) - 1, "text": text})
    target = p.get("target_abundance")
    ticks = MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]).tick_values
    widget = _widget(
        "river",
        controls=controls,
        x=years,
        cases=cases,
        **dict(
            zip(
                ("curves", "lows", "highs"),
                (each.to_numpy().tolist() for each in ends),
                strict=True,
            )
        ),
        benchmark=target or int(ends[0].iat[0, 0]),
        xLabel="Year",
        xTicks=[
            years[0],
            *(int(y) for y in ticks(years[0], years[-1]) if years[0] + 1 < y < years[-1] - 1),
            years[-1],
        ],
        yLabel=f"Fish of at least {record.results['reference_length_cm']:g} cm",
        yTicks=[int(fish) for fish in ticks(0, max(1.1 * ends[0].max(axis=None), target or 0))],
    )
    label = p.get("data_label") or "Simulated" * record.is_source
    parts = [markup.data_label(label)] * bool(label) + [
        markup.message(text) for text in record.table("explorer_text").text
    ]
    return "\n\n".join([*parts[:-1], widget, parts[-1]])
