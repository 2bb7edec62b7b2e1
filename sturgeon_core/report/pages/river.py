"""The first and last pages of a river's own book."""

from collections import Counter

import pandas as pd

from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.river import needs
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.vocabulary import TABLES
from sturgeon_core.report import markup
from sturgeon_core.report.chapters.evidence import estimates_table
from sturgeon_core.report.pages.site import Site
from sturgeon_core.studies.findings import Estimate

_SUPPORT = {
    "published": "The published study",
    "assessed": "Assessed from this river's data",
    "what_if": "What if",
    "withheld": "Withheld",
}


def summary(site: Site) -> str:
    """Each study's answer and what undermines it, the firmest first; then the river's estimates."""
    labels = {record.parameters.get("data_label") for record in site.records.values()}
    parts = [f"**{markup.escape(label)}.**" for label in labels if label]
    cautions = Counter(text for record in site.records.values() for text in record.cautions)
    if shared := [text for text, studies in cautions.items() if studies > 1]:
        parts += ["**These notes bear on more than one answer.**", _notes(shared)]
    counts, ranks = [], list(_SUPPORT)
    for study, record in sorted(
        site.records.items(),
        key=lambda pair: (ranks.index(pair[1].support), pair[1].answer.startswith("If ")),
    ):
        link, support = (
            f"[{source(study).title}](/notebooks/{study}.ipynb)",
            _SUPPORT[record.support],
        )
        own = [text for text in record.cautions if text not in shared and text not in record.answer]
        parts += [f"**{link}** ({support.lower()}). {record.answer}", _notes(own)]
        origins = list(record.document["provenance"]["origins"].values())
        inputs = map(origins.count, ("given", "estimated", "borrowed"))
        counts.append((markup.Markdown(link), support, *inputs, len(record.document["warnings"])))
    table = pd.DataFrame(
        counts, columns=["Study", "Answer", "Given", "Estimated", "Borrowed", "Notes"]
    )
    parts += [
        "Each chapter opens with its notes, and with where each input came from.",
        markup.table(table),
    ]
    return "\n\n".join(filter(None, [*parts, _estimates(site)]))


def _notes(texts: list[str]) -> str:
    return "\n".join(f"- *{markup.message(text)}*" for text in texts)


def _estimates(site: Site) -> str:
    found = (
        each
        for r in site.records.values()
        for each in r.document["provenance"].get("estimates", [])
    )
    table = estimates_table(Estimate(**each) for each in found).drop_duplicates()
    heading = "**What the tables estimate.** Mortality is an instantaneous yearly rate."
    return f"{heading}\n\n{markup.table(table)}" * bool(len(table))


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
