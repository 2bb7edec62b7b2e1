"""The three rivers' life histories on common axes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.models._checks import Floats
from sturgeon_core.models.life_history import VonBertalanffy, mature_share, survivorship
from sturgeon_core.models.mixed_fishery import MixedFishery
from sturgeon_core.models.slot_fishery import SlotFishery
from sturgeon_core.models.stocking import StockedRiver
from sturgeon_core.report import figures, markup
from sturgeon_core.report.pages.site import Site

_AGES = np.arange(1, 101)
_SLOT_CM = (102, 152)


@dataclass(frozen=True)
class _River:
    growth: VonBertalanffy
    mortality: float
    mature: Floats
    eggs: Floats

    def eggs_left(self, exploitation: float) -> float:
        """A female's lifetime eggs under the common slot, as a share of those with no fishing."""
        first, last = self.growth.age(_SLOT_CM)
        in_slot = np.maximum(np.minimum(_AGES + 1, last) - np.maximum(_AGES, first), 0)
        fished, unfished = (
            survivorship(np.exp(-self.mortality) * (1 - u) ** in_slot) @ self.eggs
            for u in (exploitation, 0)
        )
        return float(fished / unfished)


def _rivers() -> dict[str, _River]:
    inputs = resolve("sacramento_harvest", {})
    sacramento = inputs.parameters.make(
        SlotFishery, reproduction=inputs.tables["reproduction"].frame, plus_age=100
    )
    fraser = resolve("fraser_assessment", {}).parameters.make(MixedFishery)
    kootenai = resolve("kootenai_projection", {}).parameters.make(StockedRiver)
    length = kootenai.growth.length(_AGES)
    return {
        "Sacramento": _River(
            sacramento.growth,
            sacramento.mortality,
            sacramento.rates().maturity[1:],
            sacramento.rates().fertility[1:],
        ),
        "Fraser": _River(
            fraser.growth,
            fraser.natural_mortality,
            (fraser.adult_age <= _AGES).astype(float),
            fraser.stock().fecundity,
        ),
        "Kootenai": _River(
            kootenai.growth,
            -np.log1p(-kootenai.adult_mortality),
            mature_share(length, kootenai.maturity_length_cm, kootenai.maturity_sd_cm),
            kootenai.spawning() * kootenai.weight.at(length),
        ),
    }


def comparison(site: Site) -> str:
    """A figure of four panels, and the same in numbers."""
    axes, rows = figures.panels(2, 2, height=5.6), []
    harvests, shown = np.linspace(0, 0.2, 41), slice(4, 70)
    for name, river in _rivers().items():
        axes[0, 0].plot(_AGES[shown], river.growth.length(_AGES[shown]), label=name)
        axes[0, 1].plot(_AGES[shown], 100 * river.mature[shown])
        axes[1, 0].plot(_AGES[shown], 100 * np.exp(-river.mortality * (_AGES[shown] - 5)))
        axes[1, 1].plot(100 * harvests, [100 * river.eggs_left(u) for u in harvests])
        maturity = _AGES[np.argmax(river.mature >= 0.5)]
        halving = optimize.brentq(lambda u, river=river: river.eggs_left(u) - 0.5, 0, 0.9)
        rows.append(
            (
                name,
                river.growth.length(15),
                maturity,
                river.mortality,
                np.ptp(river.growth.age(_SLOT_CM)),
                halving,
            )
        )
    labels = [
        "Fork length (cm)",
        "Females mature (%)",
        "Survivors from age 5 (%)",
        "SPR (%)",
    ]
    for ax, label in zip(axes.flat, labels, strict=True):
        ax.set(
            xlabel="Exploitation rate in the slot (%)" if "SPR" in label else "Age (years)",
            ylabel=label,
            ylim=0,
        )
    axes[0, 0].legend(loc="lower right")
    columns = [
        "River",
        "Length at 15 (cm)",
        "Age at 50% maturity",
        "Natural mortality",
        "Years in the slot",
        "Exploitation rate at an SPR of 50%",
    ]
    table = pd.DataFrame(rows, columns=columns).astype({columns[1]: float})
    most, least = (
        table.loc[pick] for pick in (table[columns[-1]].idxmax(), table[columns[-1]].idxmin())
    )
    caption = "Growth, maturity, unfished survival, and the spawning potential ratio under a 102-152 cm slot."
    return "\n\n".join(
        [
            site.figure(
                "rivers", figures.png(axes, "Sacramento growth and Fraser weights rebuilt"), caption
            ),
            markup.table(table, {columns[3]: ".3f", columns[4]: ".1f", columns[5]: ".1%"}),
            f"The same rule has very different effects. A {least.River} fish spends "
            f"{least[columns[4]]:.0f} years in the slot, so an exploitation rate of "
            f"{least[columns[5]]:.0%} halves its lifetime egg production. A {most.River} fish passes "
            f"through in {most[columns[4]]:.0f} years, and the same loss takes {most[columns[5]]:.0%}. "
            "An exploitation rate borrowed from a river with faster growth is not safe.",
        ]
    )
