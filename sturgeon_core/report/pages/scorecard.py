"""The claims scorecard."""

import pandas as pd
from docutils.nodes import make_id

from sturgeon_core.inputs.sources import source
from sturgeon_core.report import claims, markup
from sturgeon_core.report.pages.site import Site
from sturgeon_core.report.pages.summary import viable_sizes
from sturgeon_core.report.published.sacramento_harvest import NEEDS_THEM, PORTS_EGGS
from sturgeon_core.report.record import Record
from sturgeon_core.wording import rounded


def scores(records: dict[str, Record]) -> pd.DataFrame:
    """The scorecard of those runs that are the published studies."""
    return claims.scorecard({name: r.claims for name, r in records.items() if r.is_source})


def account(site: Site) -> str:
    """How many claims hold, and how many do not."""
    tests = scores(site.records).query("is_test").groupby("verdict")
    size, findings = tests.size(), tests.finding.nunique()
    return (
        f"Of the {size.sum()} published results that the book can put to a test, "
        f"**{size['reproduced'] + size['consistent']} hold**. Another {size['inconclusive']} are missed on "
        f"inputs that we had to rebuild, so the fault may be ours. The other {size['differs']} do not follow "
        f"from the printed inputs, and they come down to {findings['differs']} findings."
    )


def counts(site: Site) -> str:
    """The claims by study and verdict."""
    scored = scores(site.records)
    kinds, tested = claims.counted_as(scored), set(scored.verdict[scored.is_test])
    table = pd.crosstab(scored.study, kinds).reindex(list(site.papers))
    order = sorted([*claims.VERDICTS, claims.NO_TEST], key=lambda kind: kind not in tested)
    table = table[[kind for kind in order if kind in table]]
    table.index = [source(study).citation for study in table.index]
    table.loc["All"] = table.sum()
    shown = table.T.rename(index=str.capitalize).rename_axis("Verdict").reset_index()
    return markup.table(shown)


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
        notes = f":::{{dropdown}} Notes on these claims\n{claims.explanations(rows)}\n:::"
        parts += [heading, claims.account(rows), markup.table(shown), notes]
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
            f"They give about {rounded(value('kootenai_projection', 'equilibrium_adults'))}, against its "
            "3,000. Its dates for the decline of the wild fish and their spawners hold.",
        ),
        "sacramento_harvest": (
            "The Sacramento's population growth rate is recovered, but from a start that is not printed.",
            f"Of the results that hold, {on_eggs} start from the number of eggs in `spopmodel`, the state "
            f"agency's version of the model, and {need_them} hold only with it. Other interpretations of "
            f"the model give λ from {markup.span(readings.min(), readings.max(), '.2f')}. Its ranking of "
            "harvest rules holds in all of them.",
        ),
        "fraser_assessment": (
            "The Fraser's recovery dates depend on a catch series that is not printed.",
            "With our rebuilt series and no human-caused mortality, spawning output reaches a quarter of "
            f"unfished in {value('fraser_assessment', 'year_quarter_eggs'):.0f}, against the paper's 2032. "
            "The exploitation rate at MSY, "
            f"{value('fraser_assessment', 'u_msy'):.1%}, is within the paper's 3-4% with nothing tuned.",
        ),
        "fraser_two_habitat": (
            "The Fraser's sloughs come first for recovery if only part of river mortality can change.",
            "Removing the constant part of river mortality leaves λ at "
            f"{value('fraser_two_habitat', 'lambda_no_river_juvenile_deaths'):.2f}. Removing the part that "
            f"rises with age too, in juveniles, would give {no_deaths:.2f}.",
        ),
        "minimum_viable_population": (
            "The minimum viable population is reproduced, and is no basis for a target.",
            f"Single small changes in the analysis give anything from {viable_sizes(site)} fish. "
            "The authors too advised against it.",
        ),
    }
    return "\n".join(
        f"- **[{lead}](/notebooks/{study}.ipynb)** {rest}" for study, (lead, rest) in points.items()
    )
