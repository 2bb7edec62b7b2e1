"""What the five studies say together, for the front page."""

import numpy as np

from sturgeon_core.inputs.sources import source
from sturgeon_core.report import figures, markup
from sturgeon_core.report.figures import BLUE, GREY, ORANGE
from sturgeon_core.report.pages.site import Site


def together(site: Site) -> str:
    """A few sentences and one figure, from the executed studies."""
    kootenai, sacramento = site.records["kootenai_projection"], site.records["sacramento_harvest"]
    fraser, habitats = site.records["fraser_assessment"], site.records["fraser_two_habitat"]
    deaths, error = (
        kootenai.parameters[name] for name in ("adult_mortality", "adult_mortality_se")
    )
    readings = sacramento.table("readings")["λ"]
    vulnerable = fraser.table("history").set_index("year").vulnerable
    rise = (vulnerable[2004] / vulnerable[1999]) ** (1 / 5)
    trends = {
        "Kootenai, wild fish\n(95% interval)": (
            1 - deaths,
            1 - deaths - 1.96 * error,
            1 - deaths + 1.96 * error,
        ),
        "Sacramento (range\nof interpretations)": (
            sacramento.results["lambda_g"],
            readings.min(),
            readings.max(),
        ),
        "Fraser, 1985-1993\n(up to its bound)": (habitats.results["lambda"],) * 2
        + (habitats.results["lambda_upper_bound"],),
        "Fraser, 1999-2004": (rise,) * 3,
    }
    limits = {
        "Sacramento:\nreplacement": sacramento.results["exploitation_at_replacement"],
        "Fraser:\nallowable harm": -np.expm1(-fraser.results["allowable_harm"]),
        "Fraser:\nMSY": fraser.results["msy_exploitation_60cm"],
    }
    harvested = {"Sacramento:\nobserved, 2007-2015": sacramento.parameters["exploitation"]}
    axes = figures.panels(2, height=3.3)
    for row, rates in enumerate(trends.values()):
        point, low, high = 100 * (np.array(rates) - 1)
        axes[0].plot(
            [low, high], [row, row], color=BLUE, alpha=0.4, linewidth=6, solid_capstyle="butt"
        )
        axes[0].plot(point, row, "o", color=BLUE, markersize=7)
    axes[0].axvline(0, color=GREY, linewidth=1)
    axes[0].set(
        yticks=range(len(trends)),
        yticklabels=trends,
        ylim=(3.5, -0.5),
        xlabel="Change (% a year)",
        title="Trend",
    )
    bars = harvested | limits
    axes[1].barh(
        list(bars),
        [100 * value for value in bars.values()],
        0.5,
        color=[ORANGE] + [BLUE] * len(limits),
    )
    axes[1].set(ylim=(3.5, -0.5), xlabel="Exploitation rate (%)", title="Limits to harvest")
    caption = (
        "Left: each model's trend; that of the Fraser in 1985-1993 has no lower limit. "
        "Right: limits to the exploitation rate (blue), beside the rate observed in the Sacramento. "
        "The Sacramento's rates are for fish in the slot. The Fraser's allowable harm is for the sizes "
        "that anglers catch, and its maximum sustainable yield (MSY) for fish of 60 cm and over."
    )
    text = (
        "White sturgeon can sustain only a low exploitation rate: the models put the limit at "
        f"{markup.span(min(limits.values()), max(limits.values()), '.0%')} a year (Fig. 1). "
        "Where recruitment has failed, as in the Kootenai, even an unfished stock halves every "
        f"{kootenai.results['halving_years']:.1f} years. Trends are uncertain, as the authors themselves "
        "say, and tags or catch per unit effort measure them better than lengths or a model alone.\n\n"
        "No one number marks a minimum viable population: small changes in the analysis put it anywhere "
        f"from {viable_sizes(site)} fish. What matters more is how often recruitment succeeds."
    )
    picture = figures.png(axes, "Some inputs rebuilt or calibrated")
    return f"{text}\n\n{site.figure('together', picture, caption)}"


def viable_sizes(site: Site) -> str:
    """The range of the minimum viable population under small changes, to two digits."""
    sizes = site.records["minimum_viable_population"].table("fragility").MVP
    low, high = (float(f"{size:.2g}") for size in (sizes.min(), sizes.max()))
    return markup.span(low, high)


def answers(site: Site) -> str:
    """Every study's answer, under a link to its chapter."""
    return "\n\n".join(
        f"**[{source(study).river}: {source(study).title.lower()}](/notebooks/{study}.ipynb).** {record.answer}"
        for study, record in site.papers.items()
    )
