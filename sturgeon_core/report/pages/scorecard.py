"""The claims scorecard."""

import pandas as pd
from docutils.nodes import make_id

from sturgeon_core.inputs.sources import source
from sturgeon_core.report import claims, markup
from sturgeon_core.report.pages.site import Site
from sturgeon_core.report.pages.summary import viable_sizes
from sturgeon_core.report.published.sacramento_harvest import NEEDS_THEM, PORTS_EGGS
from sturgeon_core.report.record import Record
from sturgeon_core.wording import rough


def scores(records: dict[str, Record]) -> pd.DataFrame:
    """The scorecard of those runs that are the published studies."""
    return claims.scorecard({name: r.claims for name, r in records.items() if r.is_source})


def counts(site: Site) -> str:
    """The headline count, and the claims by study and verdict."""
    scored = scores(site.records)
    kinds, tests = claims.counted_as(scored), scored[scored.is_test].groupby("verdict")
    size, findings = tests.size(), tests.finding.nunique()
    table = pd.crosstab(scored.study, kinds).reindex(list(site.papers))
    order = sorted([*claims.VERDICTS, claims.NO_TEST], key=lambda kind: kind not in size)
    table = table[[kind for kind in order if kind in table]]
    table.index = [source(study).citation for study in table.index]
    table.loc["All"] = table.sum()
    text = (
        f"Of the {size.sum()} published results that the book can put to a test, "
        f"**{size['reproduced'] + size['consistent']} hold**. Another {size['inconclusive']} are missed on "
        f"inputs that we had to rebuild, so the fault may be ours. The other {size['differs']} do not follow "
        f"from the printed inputs, and they come down to {findings['differs']} findings."
    )
    shown = table.T.rename(index=str.capitalize).rename_axis("Verdict").reset_index()
    return f"{text}\n\n{markup.table(shown)}"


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
    """What bears on advice, with its computed figures."""

    def value(study: str, claim: str) -> float:
        return float(site.records[study].claims[claim]["value"])

    readings = site.records["sacramento_harvest"].table("readings")["λ"]
    no_deaths = site.records["fraser_two_habitat"].results["lambda_no_river_juvenile_deaths"]
    on_eggs, need_them = (
        sum(words in each["why"] for each in site.records["sacramento_harvest"].claims.values())
        for words in (PORTS_EGGS, NEEDS_THEM)
    )
    points = {
        "kootenai_projection": (
            "The Kootenai's printed rates give more hatchery adults than its paper does.",
            f"They give {rough(value('kootenai_projection', 'equilibrium_adults'))}, against 3,000. Its "
            "dates for the wild fish and their spawners hold.",
        ),
        "sacramento_harvest": (
            "The Sacramento's λ is recovered, but from a start that the paper does not print.",
            f"Of its passes, {on_eggs} use the starting eggs of CDFW's port, and {need_them} need them. "
            "Other readings of the "
            f"model give λ from {markup.span(readings.min(), readings.max(), '.2f')}. Its ranking of "
            "harvest rules holds in all of them.",
        ),
        "fraser_assessment": (
            "The Fraser's recovery dates depend on a catch series that is not printed.",
            "With no human deaths, our rebuilt one reaches a quarter of the unfished eggs in "
            f"{value('fraser_assessment', 'year_quarter_eggs'):.0f}, against 2032. Its exploitation at MSY, "
            f"{value('fraser_assessment', 'u_msy'):.1%}, is within the paper's 3-4% with nothing tuned.",
        ),
        "fraser_two_habitat": (
            "Sloughs come first in the Fraser if only part of river mortality can be changed.",
            "Removing the constant part of river mortality leaves λ at "
            f"{value('fraser_two_habitat', 'lambda_no_river_juvenile_deaths'):.3f}. Removing the part that "
            f"rises with age too, in juveniles, would give {no_deaths:.2f}.",
        ),
        "minimum_viable_population": (
            "The minimum viable population is reproduced, and is no basis for a target.",
            f"Single small changes give anything from {viable_sizes(site)} fish. The authors too "
            "advised against it.",
        ),
    }
    return "\n".join(
        f"- **[{lead}](/notebooks/{study}.ipynb)** {rest}" for study, (lead, rest) in points.items()
    )
