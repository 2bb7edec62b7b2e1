"""Versions, seeds, interval coverage and timings, for reviewers."""

import pandas as pd

from sturgeon_core.inputs.resources import data_path
from sturgeon_core.inputs.sources import source
from sturgeon_core.report import markup
from sturgeon_core.report.coverage import BAND, outside_band, read
from sturgeon_core.report.pages.site import Site


def versions(site: Site) -> str:
    """What this copy of the book was built with."""
    found = next(iter(site.records.values())).document["provenance"]["versions"]
    rows = [
        (f"`{study}`", str(record.parameters["seed"]), record.parameters.get("replicates"))
        for study, record in site.records.items()
    ]
    table = markup.table(
        pd.DataFrame(rows, columns=["Study", "Seed", "Replicates"]), {"Replicates": ",.0f"}
    )
    packages = markup.in_words(f"{name} {number}" for name, number in found.items())
    return f"This copy was built with {packages}.\n\n{table}"


def input_tables(site: Site) -> str:
    """The notes that stand beside the published tables."""
    lines = data_path("README.md").read_text(encoding="utf-8").splitlines()
    return "\n".join(line for line in lines if line.startswith("|"))


def coverage(site: Site) -> str:
    """How many intervals are sound, and the chapters that show those that are not."""
    measured = read()
    outside = outside_band(measured)
    items = (
        f"- [{source(study).title}](/notebooks/{study}.ipynb): "
        + markup.escape("; ".join(rows.Quantity + " (" + rows.Method + ")"))
        for study, rows in outside.groupby(level=0, sort=False)
    )
    return (
        f"Of {len(measured)} intervals tested, {len(measured) - len(outside)} held the truth {BAND} "
        "of the time. These did not:\n\n" + "\n".join(items)
    )


def headlines(site: Site) -> str:
    """For each kind of table, the true statements among those that a report made."""
    parts = []
    for name, rows in pd.read_csv(data_path("measured", "headlines.csv")).groupby("table"):
        cells = (rows.true.astype(str) + " of " + rows.stated.astype(str)).where(
            rows.stated > 0, "withheld"
        )
        table = rows.assign(cell=cells).pivot(index="design", columns="quantity", values="cell")
        table = table.reindex(rows.design.unique()).reset_index().rename(columns=str.capitalize)
        totals = rows.groupby("quantity")[["true", "stated"]].sum()
        shares = markup.in_words(
            f"{x:.1%} ({what})" for what, x in (totals.true / totals.stated).items()
        )
        parts += [
            f"**`{name}`**, {rows.runs.max()} data sets a design. In all, {shares}.",
            markup.table(table),
        ]
    return "\n\n".join(parts)


def speed(site: Site) -> str:
    """The last `make benchmark`."""
    measured = pd.read_csv(data_path("measured", "speed.csv"))
    table = pd.DataFrame(
        {
            "Job": [markup.Markdown(f"**{row.job}.** {row.size}") for row in measured.itertuples()],
            "Baseline (s)": measured.baseline_s,
            "Ours (s)": measured.fast_s,
            "Ratio": measured.ratio,
            "Target": measured.target,
            "Ours, with draws (s)": measured.with_draws_s,
            "Cost at 10 times the size": measured.cost_at_ten_times,
        }
    )
    formats = {"Ratio": ",.0f", "Target": ".0f", "Cost at 10 times the size": ".1f"}
    return f"{markup.table(table, formats)}\n\n{_against_targets(measured)}"


def _against_targets(measured: pd.DataFrame) -> str:
    missed = measured.job[measured.ratio < measured.target]
    verdict = (
        f"Short of its target: {markup.in_words(missed)}."
        if len(missed)
        else "Every target is met."
    )
    return f"Measured on {measured.hardware[0]}. {verdict}"


def commands(site: Site) -> str:
    """Whole commands beside the first release, in the last `make benchmark`."""
    measured = pd.read_csv(data_path("measured", "commands.csv"), dtype={"release": str})
    measured["ratio"] = measured.release_s / measured.now_s
    table = pd.DataFrame(
        {
            "Command": measured.job.map(markup.Markdown),
            "Time (s)": measured.now_s,
            f"At commit {measured.release[0]} (s)": measured.release_s,
            "Ratio": measured.ratio,
            "Target": measured.target,
        }
    )
    return (
        f"{markup.table(table, {'Ratio': '.3g', 'Target': 'g'})}\n\n{_against_targets(measured)} "
        f"The build's processes together held at most {measured.memory_gb.max():.1f} GB."
    )


def assessment_speed(site: Site) -> str:
    """The assessment's time and memory in the last `make benchmark`."""
    measured = pd.read_csv(data_path("measured", "assessment_speed.csv"))
    table = {
        "Captures": measured.captures,
        "Reading (s)": measured.reading_s.round(1),
        "Fit (s)": measured.fit_s.round(1),
        f"Fit at {measured.release[0]} (s)": measured.release_fit_s.round(1),
        "Times as fast": (measured.release_fit_s / measured.fit_s).round(1),
        "Checks and refits (s)": measured.checks_s.round(1),
        "Memory (GB)": measured.memory_gb.round(2),
    }
    return markup.table(pd.DataFrame(table))


def programme_speed(site: Site) -> str:
    """Whole assessments in the last `make benchmark`, with every model that was tried."""
    measured = pd.read_csv(data_path("measured", "programme_speed.csv"))
    table = {
        "River": measured.river,
        "Captures": measured.captures,
        "Time (s)": measured.seconds.round(1),
        f"At {measured.release.dropna().iloc[0]} (s)": measured.release_seconds.round(1),
        "Memory (GB)": measured.memory_gb.round(2),
    }
    return markup.table(pd.DataFrame(table))


def options_speed(site: Site) -> str:
    """The time that many options took in the last `make benchmark`."""
    (run,) = pd.read_csv(data_path("measured", "options_speed.csv")).itertuples()
    return (
        f"On two cores, {run.options} options × {run.draws:,} draws × {run.years} years take "
        f"{run.running_s:g} s, with {run.classes} length classes. Drawing the futures takes another "
        f"{run.drawing_s:g} s, once for all options."
    )
