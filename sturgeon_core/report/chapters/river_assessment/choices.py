"""The options side by side: one table, one figure of the trade-off, and their course."""

import itertools
from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sturgeon_core.report import markup
from sturgeon_core.report.chapters.river_assessment.future import RECRUITMENTS, good_year
from sturgeon_core.report.figures import BLUE, COLOURS, GREY, ORANGE, benchmark, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.river_assessment.management import sentences
from sturgeon_core.studies.river_assessment.management.comparing import MATTERS, Compared
from sturgeon_core.studies.river_assessment.management.ground import Ground
from sturgeon_core.studies.river_assessment.management.outlook import Outlook
from sturgeon_core.wording import rounded, rounded_limits

_MOST_LINES, _MOST_ROWS, _MOST_PEERS = 12, 40, 6
_PERCENT = "{:.0%}".format
_COLUMNS: dict[str, tuple[str, Callable[[float], str]]] = {
    "wild_fish": ("Wild", rounded),
    "adults": ("Adults", rounded),
    "spawning_output": ("Spawning output", _PERCENT),
    "spawning_potential_ratio": ("SPR", _PERCENT),
    "yield_fish": ("Yield", rounded),
    "decline_chance": ("Decline", sentences.chance),
    "target_chance": ("Meets target", sentences.chance),
    "below_target_chance": ("Ever below it", sentences.chance),
}


def show_options(study: Study, outlook: Outlook, found: Compared) -> None:
    """The answer, the table, what each option does, and any notes on single options."""
    if not (ground := outlook.ground):
        return
    numbers = {plan.name: str(place) for place, plan in enumerate(found.plans, 1)}
    study.say(markup.message(found.answer))
    if not found.plans:
        return
    caption = " ".join(_caption(ground, found).split())
    for kind, rows in found.table.groupby("recruitment", sort=False):
        again = "The same, if recruitment rises and falls with the spawners."
        name = "options_summary" if kind == "level" else "options_following_spawners"
        study.table(
            name, _summary(rows, numbers), markup.message(caption) if kind == "level" else again
        )
    described = found.table.query("recruitment == 'level'")
    study.rows(
        "options_described",
        [
            (f"{numbers[r.option]}. {r.option}", r.description[0].upper() + r.description[1:])
            for r in described.itertuples()
        ],
        f"Option | From {ground.from_year}",
        "What each option does.",
    )
    notes = list(found.notes)
    if any(plan.recruitment_frequency is not None for plan in found.plans):
        notes.append(good_year(ground))
    if ground.biology.weight_is_borrowed and any(plan.quota_kg for plan in found.plans):
        notes.append(
            "A quota in kg is turned into fish by a borrowed weight at length. Give `weight_a` and `weight_b`."
        )
    if not ground.harvest_is_known:
        notes.append(
            "No past harvest is known, so each option's comes on top of any fishing that there was."
        )
    notes = [" ".join(text.split()) for text in notes]
    if notes:
        study.say("\n\n".join(map(markup.message, notes)))
    study.keep("options_text", pd.DataFrame({"text": [caption, *notes]}))
    is_weighed = ~found.table.columns.str.startswith("yield_kg") | (
        not ground.biology.weight_is_borrowed
    )
    peers = found.table.cannot_be_told_from.map("; ".join)
    study.keep("options", found.table.loc[:, is_weighed].assign(cannot_be_told_from=peers))
    study.keep(
        "options_by_year", found.course[(found.course.measure != "yield_kg") | is_weighed.all()]
    )


def _caption(ground: Ground, found: Compared) -> str:
    text = f"""The options in {ground.target.year}: fish of at least {ground.status.least_cm:g} cm with their
        95% interval, the mean yield in fish a year, and the chance of a decline from {ground.first_year}."""
    if ground.target.is_given:
        text += f" The target is {sentences.target(ground)}; “ever” means in any year until then."
    if "adults" in found.table:
        text += f" Spawning output is a share of that in {ground.first_year}."
        text += " SPR is the spawning potential ratio." * ground.harvest_is_known
        if supposed := ground.biology.supposed:
            text += f" Adults and spawning are a what-if: they suppose that {sentences.all_of(supposed)}."
    if any(found.table.cannot_be_told_from):
        text += f""" Options that are alike cannot be told apart: their fish and eggs differ by under
            {MATTERS:.0%}, or the draws disagree on which has more."""
    return text


def _summary(rows: pd.DataFrame, numbers: dict[str, str]) -> pd.DataFrame:
    table = pd.DataFrame({"Option": rows.option.map(numbers) + ". " + rows.option})
    table["Fish"] = [
        f"{rounded(r.fish)} ({rounded_limits(r.fish_low, r.fish_high)})" for r in rows.itertuples()
    ]
    for name, (header, show) in _COLUMNS.items():
        if name in rows and not (
            name == "wild_fish" and np.allclose(rows.wild_fish, rows.fish, rtol=0.02)
        ):
            table[header] = rows[name].map(show)
    if any(rows.cannot_be_told_from):
        peers = [[numbers[name] for name in names] for names in rows.cannot_be_told_from]
        table["Alike"] = [
            ", ".join(each[:_MOST_PEERS]) + ", …" * (len(each) > _MOST_PEERS) for each in peers
        ]
    return table


def _short(name: str) -> str:
    return name if len(name) <= 30 else f"{name[:17]}…{name[-12:]}"


def show_trade_off(study: Study, outlook: Outlook, found: Compared) -> None:
    """What each option leaves in the river, beside what it takes."""
    if not ((ground := outlook.ground) and found.plans):
        return
    titles = {
        "fish": f"Fish in {ground.target.year}",
        "spawning_output": "Spawning output",
        "yield_fish": "Yield (fish a year)",
    }
    titles = {name: title for name, title in titles.items() if name in found.table}
    kinds = [rows.head(_MOST_ROWS) for _, rows in found.table.groupby("recruitment", sort=False)]
    axes = row(len(titles), 1 + 0.36 * len(kinds[0]), sharey=True)
    for ax, (name, title) in zip(axes, titles.items(), strict=True):
        for place, (rows, colour) in enumerate(zip(kinds, (BLUE, ORANGE), strict=False)):
            y = np.arange(len(rows)) + 0.3 * (place - (len(kinds) - 1) / 2)
            ax.hlines(y, rows[f"{name}_low"], rows[f"{name}_high"], colour, alpha=0.45, linewidth=3)
            ax.plot(
                rows[name],
                y,
                "o",
                color=colour,
                clip_on=False,
                label=RECRUITMENTS[rows.recruitment.iloc[0]],
            )
        if name != "yield_fish":
            today = 1 if name != "fish" else ground.status.summary.loc["abundance", "all"].estimate
            ax.axvline(today, color=GREY, linewidth=1, zorder=0)
        ax.set(title=title, xlim=(0, max(ax.get_xlim()[1], 1)))
        ax.xaxis.set_major_locator(MaxNLocator(3))
        if name == "spawning_output":
            ax.xaxis.set_major_formatter(PercentFormatter(1, 0))
    if ground.target.fish:
        axes[0].axvline(ground.target.fish, color=GREY, linewidth=1, linestyle="--", zorder=0)
    labels = [f"{n}. {_short(name)}" for n, name in enumerate(kinds[0].option, 1)]
    axes[0].set(yticks=range(len(labels)), yticklabels=labels, ylim=(len(labels) - 0.5, -0.5))
    if len(kinds) > 1:
        axes[0].figure.legend(
            *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2
        )
    caption = f"""What each option leaves and what it takes, with 95% intervals. Solid lines mark
        {ground.first_year}{", and the dashed line the target" * bool(ground.target.fish)}. Much of each
        interval is shared, so two options can surely differ though their intervals overlap."""
    caption += " Spawning output is a what-if, as in the table." * bool(ground.biology.supposed)
    caption += f" These are the first {_MOST_ROWS}." * (len(found.plans) > _MOST_ROWS)
    study.figure("trade_off", axes, caption, "What if")


def show_long_run(study: Study, outlook: Outlook, found: Compared) -> None:
    """Adults and spawning output, under both kinds of recruitment."""
    if not ((ground := outlook.ground) and found.plans) or ground.biology.unsuited:
        return
    shown = found.plans[:_MOST_LINES]
    axes = panels(2, 2, 5 + 0.2 * len(shown) // 2, sharex=True, sharey="row")
    measures = {
        "adults": "Adults",
        "spawning_output": "Spawning output",
    }
    styles = list(itertools.product(("-", ":"), COLOURS))
    for ax, (measure, kind) in zip(
        axes.flat, itertools.product(measures, RECRUITMENTS), strict=True
    ):
        rows = found.course[(found.course.measure == measure) & (found.course.recruitment == kind)]
        for number, (plan, (line, colour)) in enumerate(zip(shown, styles, strict=False), 1):
            own, label = (
                rows[rows.option == plan.name],
                _short(plan.name),
            )
            ax.plot(
                own.year,
                own.estimate,
                line,
                color=colour,
                linewidth=1.6,
                label=f"{number}. {label}",
            )
        ax.axvline(ground.target.year, color=GREY, linewidth=0.8, zorder=0)
        ax.set(
            title=RECRUITMENTS[kind] * (measure == "adults"), xlabel="Year" * (measure != "adults")
        )
        ax.set_ylabel(measures[measure] * (kind == "level"))
        if measure == "adults" and ground.target.adults:
            benchmark(ax, ground.target.adults, "Target")
    for ax in axes[:, 0]:
        ax.set_ylim(0)
    axes[1, 0].yaxis.set_major_formatter(PercentFormatter(1, 0))
    axes[0, 0].figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2
    )
    supposed = ground.biology.supposed
    which = f"the first {_MOST_LINES} options" if len(found.plans) > _MOST_LINES else "each option"
    caption = f"""The median course of {which}, with spawning output as a share of that in
        {ground.first_year}. The vertical line is {ground.target.year}. A generation is about
        {study.results["generation_years"]:.0f} years."""
    caption += f" This supposes that {sentences.all_of(supposed or [''])}." * bool(supposed)
    study.figure("long_run", axes, caption, "What if")
