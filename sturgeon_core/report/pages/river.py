"""The first and last pages of a river's own book."""

import io
import re
from collections import Counter
from collections.abc import Iterable

import pandas as pd

from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.river import needs
from sturgeon_core.inputs.sources import source
from sturgeon_core.inputs.vocabulary import TABLES
from sturgeon_core.report import markup
from sturgeon_core.report.chapters.evidence import estimates_table
from sturgeon_core.report.pages.site import Site
from sturgeon_core.report.record import Record
from sturgeon_core.studies.findings import Estimate

_ASSESSMENT = "river_assessment"
_OTHER_VIEWS = "Each of these applies one paper's method, to part of the data."
_PRINTED_OPTIONS = 10  # print.css hides the rest
_SUPPORT = {
    "published": "The published study",
    "assessed": "Assessed from this river's data",
    "what_if": "What if",
    "withheld": "Withheld",
}


def summary(site: Site) -> str:
    """The assessment, if there is one; then each other study's answer, and the river's estimates."""
    labels = {record.parameters.get("data_label") for record in site.records.values()}
    parts = [markup.data_label(label) for label in labels if label]
    others, told = _other_views(site), site.records.get(_ASSESSMENT)
    if told:
        # Sphinx moves any text before the first heading to the end of the page.
        parts = ["## Status", *parts, *_assessment(site, told)]
        left_out = _on_paper(
            "The web page goes on to what each paper's method makes of these data."
        )
        others = [left_out, "## Other views", _OTHER_VIEWS, *others] * bool(site.papers)
    return "\n\n".join(filter(None, [*parts, *others, _estimates(site)]))


def _assessment(site: Site, record: Record) -> list[str]:
    """What a manager prints."""
    link = f"[The assessment](/notebooks/{_ASSESSMENT}.ipynb)"
    parts = [f"**{_SUPPORT[record.support]}.** {markup.message(record.answer)}"]
    parts.append(markup.boxed(_unsaid(record.cautions, record.answer) + _conflicts(site)))
    if record.support != "withheld":
        if "status" in record.figures:
            parts.append("Fig. 1 shows the estimates behind this.")
            parts.append(site.figure("status", record.figures["status"], record.captions["status"]))
        parts.append(_as_shown(record, "status"))
        parts += _outlook(site, record)
    for name in ("uncertain", "data_wanted"):
        table = record.table(name)
        if texts := _unsaid(table.iloc[:, 0], record.answer):
            items = "\n".join(f"- {markup.message(text)}" for text in texts)
            parts += [f"## {table.columns[0]}", items]
    method = record.results["method"]
    return [
        *parts,
        f"{link} shows {f'how {method} was used and checked' if method else 'the details'}.",
    ]


def _unsaid(texts: Iterable[str], headline: str) -> list[str]:
    """Each text without the sentences that the headline has already."""
    sentences = (re.split(r"(?<=\.) (?=[A-Z])", text) for text in texts)
    left = (" ".join(each for each in text if each not in headline) for text in sentences)
    return list(filter(None, left))


def _on_paper(text: str) -> str:
    return f'<p class="only-on-paper">{text}</p>'


def _as_shown(record: Record, name: str) -> str:
    text = pd.read_csv(io.StringIO(record.tables[name]), dtype=str, keep_default_na=False)
    return markup.table(text.map(lambda cell: cell.removeprefix("'")))


def _outlook(site: Site, record: Record) -> list[str]:
    if "options_summary" not in record.tables:
        why = (
            record.results.get("forecast_answer")
            if "abundance_by_year_and_size" in record.tables
            else ""
        )
        return [markup.message(why or "")]
    texts = record.table("options_text").text
    return [
        "## Outlook",
        f"**What if.** {markup.message(record.results['forecast_answer'])}",
        markup.message(record.results["options_answer"]),
        f"*{markup.message(texts[0])}*",
        _as_shown(record, "options_summary"),
        _as_shown(record, "options_described"),
        _on_paper(f"Only the first {_PRINTED_OPTIONS} options are printed.")
        * (len(record.table("options_summary")) > _PRINTED_OPTIONS),
        markup.boxed(list(texts[1:]), "Note"),
        "[The explorer](/book/explorer.md) tries other options.",
    ]


def _found(site: Site) -> list[Estimate]:
    provenances = (record.document["provenance"] for record in site.records.values())
    return [
        Estimate(**each) for provenance in provenances for each in provenance.get("estimates", [])
    ]


def _conflicts(site: Site) -> list[str]:
    """The other chapters count the tags by a simpler census, which should agree."""
    counts = {e.source: e for e in _found(site) if e.quantity == "Abundance" and not e.doubts}
    one, other = counts.get(_ASSESSMENT), counts.get("tag_events")
    if (
        one
        and other
        and one.year == other.year
        and one.about in other.about
        and one.conflicts(other)
    ):
        return [
            f"The tag census of the other chapters gives {other.words()} fish, which conflicts with this."
        ]
    return []


def _other_views(site: Site) -> list[str]:
    """Each paper's answer and what undermines it, the firmest first."""
    parts = []
    cautions = Counter(text for record in site.papers.values() for text in record.cautions)
    if shared := [text for text, studies in cautions.items() if studies > 1]:
        parts += ["These warnings bear on more than one answer.", markup.boxed(shared)]
    counts, ranks = [], list(_SUPPORT)
    for study, record in sorted(
        site.papers.items(),
        key=lambda pair: (ranks.index(pair[1].support), pair[1].answer.startswith("If ")),
    ):
        link, support = (
            f"[{source(study).title}](/notebooks/{study}.ipynb)",
            _SUPPORT[record.support],
        )
        own = [text for text in record.cautions if text not in shared and text not in record.answer]
        parts += [f"**{link}** ({support.lower()}). {record.answer}", markup.boxed(own)]
        origins = list(record.document["provenance"]["origins"].values())
        inputs = map(origins.count, ("given", "estimated", "borrowed"))
        counts.append((markup.Markdown(link), support, *inputs, len(record.document["warnings"])))
    table = pd.DataFrame(
        counts, columns=["Study", "Answer", "Given", "Estimated", "Borrowed", "Notes"]
    )
    return [
        *parts,
        "Each chapter opens with its notes, and with where each input came from.",
        markup.table(table),
    ]


def _estimates(site: Site) -> str:
    table = estimates_table(_found(site)).drop_duplicates()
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
            whence = "for the forecast" if published.is_example else f"from {published.citation}"
            lent = f"Borrowed {whence}: {markup.in_words(borrowed)}."
            parts += [f"## {published.title}", lent if borrowed else "Nothing is borrowed."]
        if unused:
            rows = [(f"`{name}`", TABLES[name]) for name in unused]
            parts.append(
                markup.table(pd.DataFrame(rows, columns=["Table that it could use", "Content"]))
            )
    return "\n\n".join(parts)
