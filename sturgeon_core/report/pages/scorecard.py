"""The claims scorecard."""

import pandas as pd
from docutils.nodes import make_id

from sturgeon_core.inputs.sources import source
from sturgeon_core.report import claims, markup
from sturgeon_core.report.pages.site import Site
from sturgeon_core.report.record import Record


def scores(records: dict[str, Record]) -> pd.DataFrame:
    """The scorecard of those runs that are the published studies."""
    return claims.scorecard({name: r.claims for name, r in records.items() if r.is_source})


def counts(site: Site) -> str:
    """Claims by study and verdict."""
    scored = scores(site.records)
    table = pd.crosstab(scored.study, scored.verdict).reindex(list(site.records))
    table = table[[verdict for verdict in claims.VERDICTS if verdict in table]]
    table.index = [source(study).citation for study in table.index]
    table.loc["All"] = table.sum()
    table = table.assign(total=table.sum(axis=1)).rename(columns=str.capitalize)
    return markup.table(table.rename_axis("Study").reset_index())


def every_claim(site: Site) -> str:
    """Each study's claims, linked to the section that computes them."""
    scored, parts = scores(site.records), []
    for study, record in site.records.items():
        rows = scored[scored.study == study]
        shown = claims.readable(rows)
        anchors = [make_id(record.claims.get(name, {}).get("heading", "")) for name in rows.id]
        shown["Claim"] = [
            markup.Markdown(
                f'<a href="../notebooks/{study}.html#{anchor}">{markup.escape(text)}</a>'
            )
            for anchor, text in zip(anchors, rows.claim, strict=True)
        ]
        heading = f"### {source(study).citation}: {source(study).river}"
        parts += [heading, markup.table(shown), claims.explanations(rows)]
    return "\n\n".join(parts)
