"""The claims scorecard."""

import pandas as pd
from docutils.nodes import make_id

from sturgeon_core.inputs.sources import source
from sturgeon_core.report import claims, markup
from sturgeon_core.report.pages.site import Site
from sturgeon_core.report.pages.summary import viable_sizes
from sturgeon_core.report.record import Record


def scores(records: dict[str, Record]) -> pd.DataFrame:
    """The scorecard of those runs that are the published studies."""
    return claims.scorecard({name: r.claims for name, r in records.items() if r.is_source})


def counts(site: Site) -> str:
    """Claims by study and verdict."""
    scored = scores(site.records)
    table = pd.crosstab(scored.study, scored.verdict).reindex(list(site.papers))
    table = table[[verdict for verdict in claims.VERDICTS if verdict in table]]
    table.index = [source(study).citation for study in table.index]
    table.loc["All"] = table.sum()
    table = table.assign(total=table.sum(axis=1)).rename(columns=str.capitalize)
    return markup.table(table.rename_axis("Study").reset_index())


def every_claim(site: Site) -> str:
    """Each study's claims, linked to the section that computes them."""
    scored, parts = scores(site.records), []
    for study, record in site.papers.items():
        rows = scored[scored.study == study]
        shown = claims.readable(rows)
        anchors = [make_id(record.claims.get(name, {}).get("heading", "")) for name in rows.id]
        shown["Claim"] = [
            markup.Markdown(
                f'<a class="reference" href="../notebooks/{study}.html#{anchor}">{markup.escape(text)}</a>'
            )
            for anchor, text in zip(anchors, rows.claim, strict=True)
        ]
        heading = f"### {source(study).citation}: {source(study).river}"
        parts += [heading, markup.table(shown), claims.explanations(rows)]
    return "\n\n".join(parts)


def what_matters(site: Site) -> str:
    """The differences that would change advice, with their computed figures."""

    def value(study: str, claim: str) -> float:
        return float(site.records[study].claims[claim]["value"])

    readings = site.records["sacramento_harvest"].table("readings")["λ"]
    points = {
        "kootenai_projection": (
            "The Kootenai hatchery may make far more adults than planned.",
            f"The printed rates give {value('kootenai_projection', 'equilibrium_adults'):,.0f}, not 3,000.",
        ),
        "sacramento_harvest": (
            "The Sacramento model does not establish a decline.",
            "Its published λ is recovered, but fair readings of the same model give "
            f"{markup.span(readings.min(), readings.max(), '.2f')}. "
            "Its ranking of harvest rules holds.",
        ),
        "fraser_assessment": (
            "The Fraser's recovery dates depend on a catch series that is not printed.",
            "Our rebuilt one reaches a quarter of the unfished eggs in "
            f"{value('fraser_assessment', 'year_quarter_eggs_current'):.0f} "
            "with present bycatch, not 2062. Greatest yield comes at an exploitation of "
            f"{value('fraser_assessment', 'u_msy'):.1%}, not 3-4%.",
        ),
        "fraser_two_habitat": (
            "Sloughs are not the only way to growth in the Fraser.",
            "With no juvenile deaths in the river, λ would be "
            f"{value('fraser_two_habitat', 'lambda_no_river_juvenile_deaths'):.2f}; "
            "the paper says that it cannot pass 1.",
        ),
        "minimum_viable_population": (
            "The minimum viable population is no basis for a target.",
            "The published figure is reproduced, but single small changes give anything from "
            f"{viable_sizes(site)} fish.",
        ),
    }
    return "\n".join(
        f"- **[{lead}](/notebooks/{study}.ipynb)** {rest}" for study, (lead, rest) in points.items()
    )
