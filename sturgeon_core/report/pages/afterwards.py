"""Each paper's outlook beside what was later observed."""

from functools import cache
from typing import Any

import pandas as pd

from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.models import recovery
from sturgeon_core.models.stock_reduction import project
from sturgeon_core.models.stocking import Projection
from sturgeon_core.report import figures
from sturgeon_core.report.display import paragraphs
from sturgeon_core.report.figures import BLUE, GREEN, GREY, ORANGE, PALE
from sturgeon_core.report.pages.site import Site
from sturgeon_core.studies.fraser_assessment.reduction import Reduction
from sturgeon_core.studies.kootenai_projection.projection import Outlook
from sturgeon_core.wording import rounded


@cache
def _observed() -> pd.DataFrame:
    return pd.read_csv(data_path("afterwards.csv"), index_col="quantity")


def fraser_change() -> float:
    """The forecast change in fish of 60 cm and over, with bycatch, over the years later observed."""
    inputs, seen = resolve("fraser_assessment", {}), _observed().loc["fraser_change"]
    model = Reduction(inputs.parameters, inputs.tables["catch_history"].frame)
    fleets = recovery.extend(model.fleets, seen.to_year - model.years[-1], model.bycatch())
    fish = project(model.history.stock, model.history.r0, fleets).numbers @ model.is_long
    return float(fish[-1] / fish[seen.from_year - model.years[0]] - 1)


def kootenai_reruns() -> dict[str, Projection]:
    """The paper's projection, and the same with the survival later measured in hatchery fish."""
    inputs, seen = resolve("kootenai_projection", {}), _observed().value
    p = inputs.parameters
    outlook = Outlook.of(
        p, inputs.tables["wild_ages"].frame, inputs.tables["release_history"].frame
    )

    def then_dying_at(juvenile_mortality: float) -> Projection:
        # The model has one rate for the first year. Folding the second year into it leaves the same adults.
        first = seen.kootenai_first_year * seen.kootenai_second_year / (1 - juvenile_mortality)
        return outlook.changed(release_mortality=1 - first, juvenile_mortality=juvenile_mortality)

    return {
        "The paper's survival": outlook.changed(),
        "Later first two years": then_dying_at(p.juvenile_mortality),
        f"And no deaths until age {p.subadult_age}": then_dying_at(1 - seen.kootenai_later),
    }


def _trends(ax: Any, site: Site) -> None:
    seen = _observed()
    fraser, before, after = (
        seen.loc[n] for n in ("fraser_change", "sacramento_before", "sacramento_after")
    )
    years, gap = (
        fraser.to_year - fraser.from_year,
        after.to_year - (before.from_year + before.to_year) / 2,
    )
    rows = {  # the outlook's λ, the λ observed, and whether they measure the same thing
        "Lower Fraser,\n2006-2019": (
            (1 + fraser_change()) ** (1 / years),
            (1 + fraser.value) ** (1 / years),
            True,
        ),
        "Sacramento,\nto 2024": (
            site.records["sacramento_harvest"].results["lambda_g"],
            (after.value / before.value) ** (1 / gap),
            False,
        ),
        "Kootenai wild fish,\n1990-2012": (
            1 - site.records["kootenai_projection"].parameters["adult_mortality"],
            1,
            False,
        ),
    }
    for place, (*rates, is_alike) in enumerate(rows.values()):
        outlook, later = (100 * (rate - 1) for rate in rates)
        ax.plot([outlook, later], [place] * 2, color=PALE, linewidth=1.5, zorder=1)
        ax.plot(outlook, place, "s", color=BLUE, markersize=7, label="Outlook" * (place == 0))
        label = ("Observed", "Observed, not comparable", "")[place]
        ax.plot(
            later,
            place,
            "o",
            color=ORANGE,
            mfc=ORANGE if is_alike else "white",
            mew=2,
            markersize=8,
            label=label,
        )
    ax.axvline(0, color=GREY, linewidth=1, zorder=0)
    ax.set(
        yticks=range(3),
        yticklabels=rows,
        ylim=(3.9, -0.5),
        xlabel="Change (% a year)",
        title="Trends",
    )
    ax.legend(loc="lower left", borderaxespad=0, frameon=True, framealpha=1, edgecolor="white")


def figure(site: Site) -> str:
    """The trends, and the Kootenai's hatchery adults."""
    left, right = axes = figures.panels(2, height=3.6)
    _trends(left, site)
    for (name, run), colour in zip(kootenai_reruns().items(), (BLUE, ORANGE, GREEN), strict=True):
        right.plot(run.totals("hatchery").adults.loc[2015:], color=colour, label=name)
    right.set(
        xlabel="Year",
        ylabel="Hatchery adults",
        title="Kootenai, rerun",
        ylim=(0, 1.45 * right.get_ylim()[1]),
    )
    right.legend(loc="upper left", borderaxespad=0.1)
    caption = """Left: each model's outlook against what was seen later. An open circle measures something else:
        a new survey method after a die-off in the Sacramento, and CPUE with no trend in the Kootenai.
        Right: the Kootenai projection with the survival later measured in hatchery fish."""
    return site.figure("afterwards", figures.png(axes, "Outlooks rest on rebuilt inputs"), caption)


def fraser(site: Site) -> str:
    """The forecast rise against the observed fall."""
    seen = _observed()
    change = seen.loc["fraser_change"]
    return paragraphs(f"""Walters et al. (2005) thought it likeliest that the stock would keep growing
        if bycatch did not rise, though they allowed that it might be steady. Our rebuilt model, with
        bycatch, has fish of 60 cm and over changing by {fraser_change():+.0%} from {change.from_year} to
        {change.to_year}. **They fell by {-change.value:.0%}.** The last estimate was about
        {rounded(seen.value.fraser_fish)} fish of 60-279 cm (DFO 2021).""")


def kootenai(site: Site) -> str:
    """The reruns in words."""
    reruns, seen = kootenai_reruns(), _observed().loc["kootenai_released"]
    paper, two_years, no_deaths = (
        rounded(run.river.equilibrium().adults) for run in reruns.values()
    )
    river = next(iter(reruns.values())).river
    planned = sum(map(river.release, range(seen.from_year, seen.to_year + 1)))
    return paragraphs(f"""With the paper's rates, our projection levels off at about {paper} hatchery adults.
        With the later survival for the first two years it gives **{two_years}**. If no fish then died until
        age {river.subadult_age}, it would give **{no_deaths}**. A survival of 1.0 cannot hold for life, so both
        reruns keep the paper's adult rate. They keep its releases too, which come to {rounded(planned)} by
        {seen.to_year}. About {rounded(seen.value)} fish were in fact released. So the reruns show
        what survival does, and are no count of today's fish.""")
