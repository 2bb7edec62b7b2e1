"""The first and last pages of a river's own book."""

import pandas as pd

from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.river import needs
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.vocabulary import TABLES
from sturgeon_core.report import markup
from sturgeon_core.report.pages.site import Site


def summary(site: Site) -> str:
    """Each study's answer, and how much of it is the river's own."""
    labels = {record.parameters.get("data_label") for record in site.records.values()}
    parts = [f"**{markup.escape(label)}.**" for label in labels if label]
    counts = []
    for study, record in site.records.items():
        link = f"[{source(study).title}](/notebooks/{study}.ipynb)"
        warnings = record.document["warnings"]
        cautions = [
            f"*{markup.message(text)}*" for text in warnings if text.startswith("Borrowed values")
        ]
        parts += [f"**{link}.** {record.answer}", *cautions]
        origins = list(record.document["provenance"]["origins"].values())
        counts.append(
            (
                markup.Markdown(link),
                *map(origins.count, ("given", "estimated", "borrowed")),
                len(warnings),
            )
        )
    table = pd.DataFrame(counts, columns=["Study", "Given", "Estimated", "Borrowed", "Notes"])
    return "\n\n".join(
        [
            *parts,
            "Each chapter opens with its notes, and with where each input came from.",
            markup.table(table),
        ]
    )


def more_data(site: Site) -> str:
    """The studies that did not run, and the tables that the others could still use."""
    parts = []
    for study in study_names():
        published = source(study)
        if study not in site.records:
            parts += [f"## {published.title}", f"Not run. It needs {needs(study)}."]
            unused = [name for name in published.parameters if name in TABLES]
        else:
            origins = site.records[study].document["provenance"]["origins"]
            unused = [
                name
                for name in published.parameters
                if name in TABLES and origins.get(name) != "given"
            ]
            borrowed = [f"`{name}`" for name, origin in origins.items() if origin == "borrowed"]
            parts += [
                f"## {published.title}",
                f"Borrowed from {published.citation}: {markup.in_words(borrowed)}.",
            ]
        if unused:
            rows = [(f"`{name}`", TABLES[name]) for name in unused]
            parts.append(
                markup.table(pd.DataFrame(rows, columns=["Table that it could use", "Content"]))
            )
    return "\n\n".join(parts)
