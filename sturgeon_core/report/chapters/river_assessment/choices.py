"""The options side by side: one table, one figure of the trade-off, and their course."""

import itertools
from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sturgeon_core.report import markup
from sturgeon_core.report.chapters.river_assessment.future import RECRUITMENTS, good_year
from sturgeon_core.report.display import markdown
from sturgeon_core.report.figures import BLUE, COLOURS, GREY, ORANGE, benchmark, panels, row
from sturgeon_core.report.study import Study
from sturgeon_core.studies.river_assessment.management import sentences
from sturgeon_core.studies.river_assessment.management.comparing import MATTERS, Compared
from sturgeon_core.studies.river_assessment.management.ground import Ground
from sturgeon_core.studies.river_assessment.management.outlook import Outlook
from sturgeon_core.wording import in_words, rounded, rounded_limits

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
    """The answer, what each option does, the table with its key, and any notes on single options."""
    if not (ground := outlook.ground):
        return
    numbers = {plan.name: str(place) for place, plan in enumerate(found.plans, 1)}
    study.say(markup.message(found.answer))
    if not found.plans:
        return
    caption = f"""The options in {ground.target.year}. “Fish” are those of at least
        {ground.status.least_cm:g} cm, with a 95% interval."""
    caption, key, what_if = " ".join(caption.split()), _key(ground, found), _what_if(ground, found)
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
    for kind, rows in found.table.groupby("recruitment", sort=False):
        again = "The same options, if recruitment is proportional to spawning output."
        name = "options_summary" if kind == "level" else "options_following_spawners"
        study.table(name, _summary(rows, numbers), caption if kind == "level" else again)
    markdown("\n".join(f"- {markup.message(text)}" for text in key))
    if what_if:
        study.admonish(markup.message(what_if))
    notes = [*found.notes, *[good_year(ground)] * found.varies_recruitment]
    if ground.biology.weight_is_borrowed and any(plan.quota_kg for plan in found.plans):
        notes.append(
            "A quota in kg is converted to numbers with a borrowed length-weight curve. "
            "Give `weight_a` and `weight_b`."
        )
    if not ground.harvest_is_known:
        notes.append(
            "No past harvest is on record, so each option's harvest is on top of any unrecorded fishing."
        )
    if notes:
        study.say("\n\n".join(map(markup.message, notes)))
    texts = [" ".join(text.split()) for text in (caption, *key, what_if, *notes) if text]
    study.keep("options_text", pd.DataFrame({"text": texts}))
    is_weighed = ~found.table.columns.str.startswith("yield_kg") | (
        not ground.biology.weight_is_borrowed
    )
    peers = found.table.cannot_be_told_from.map("; ".join)
    study.keep("options", found.table.loc[:, is_weighed].assign(cannot_be_told_from=peers))
    study.keep(
        "options_by_year", found.course[(found.course.measure != "yield_kg") | is_weighed.all()]
    )


def _key(ground: Ground, found: Compared) -> list[str]:
    """What the columns of the summary mean."""
    key = [
        f"Yield is the mean catch in fish a year. "
        f"“Decline” is the chance of fewer fish than in {ground.first_year}."
    ]
    if ground.target.is_given:
        key.append(f"""“Meets target” is the chance of meeting it in {ground.target.year}. “Ever below it” is
            the chance of falling short in any year until then.""")
    if "adults" in found.table:
        key.append(
            f"Spawning output is relative to {ground.first_year}."
            + " SPR is the spawning potential ratio." * ground.harvest_is_known
        )
    if any(found.table.cannot_be_told_from):
        key.append(f"""“Alike” lists options whose abundance and spawning output differ by less than
            {MATTERS:.0%}, or where the draws disagree on which is higher.""")
    return key


def _what_if(ground: Ground, found: Compared) -> str:
    if not ("adults" in found.table and (supposed := ground.biology.supposed)):
        return ""
    which = ["Adults", "spawning output", *["SPR"] * ground.harvest_is_known]
    return f"{in_words(which)} are a what-if. They assume that {sentences.all_of(supposed)}."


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
    caption = f"""The stock and the yield under each option, as medians with 95% intervals. Solid vertical
        lines mark the stock in
        {ground.first_year}{", and the dashed line the target" * bool(ground.target.fish)}."""
    caption += " Spawning output is a what-if, as in the table." * bool(_what_if(ground, found))
    caption += f" These are the first {_MOST_ROWS} options." * (len(found.plans) > _MOST_ROWS)
    fig = study.figure("trade_off", axes, caption, "What if")
    study.say(f"""{fig} sets what each option leaves in the river against what it yields. Much of the
        uncertainty is common to all options, so one can be reliably better than another even though their
        intervals overlap.""")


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
    caption = f"""Median adult abundance (top) and spawning output relative to {ground.first_year} (bottom)
        under {which}. Recruitment is constant on the left, and proportional to spawning output on the right.
        The vertical line marks {ground.target.year}."""
    caption += f" The figure assumes that {sentences.all_of(supposed or [''])}." * bool(supposed)
    fig = study.figure("long_run", axes, caption, "What if")
    constant, proportional = (
        {0: "no option", len(found.plans): "every option"}.get(count, f"{count} of the options")
        for count in map(found.losing_spawners, RECRUITMENTS)
    )
    cases = f"{constant} with constant recruitment, and under {proportional} with proportional recruitment"
    if constant == proportional:
        cases = f"{constant}, with either kind of recruitment"
    study.say(f"""On these assumptions a generation is about {study.results["generation_years"]:.0f} years.
        By {ground.last_year}, median spawning output is below its {ground.first_year} level under {cases}
        ({fig}).""")
