"""Sample the history of Walters et al. as Nelson et al. sampled the river."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.estimate.habitat_lengths import LengthModel, fit_lengths
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.inputs.simulated import SLOUGH_YEARS
from sturgeon_core.models.life_history import hill
from sturgeon_core.models.two_habitat import TwoHabitats
from sturgeon_core.report import display
from sturgeon_core.report.figures import BLUE, GREY, ORANGE, benchmark, panels
from sturgeon_core.studies.fraser_assessment.reduction import Reduction
from sturgeon_core.wording import span, trend

_SAMPLE = 1500


@dataclass(frozen=True)
class Bounds:
    """The highest λ from each simulated programme, and from each year's exact lengths."""

    sampled: np.ndarray
    by_year: pd.Series


def bounds_from_lengths(stock: Reduction, p: Parameters, programmes: int) -> Bounds:
    """Catch the stock's fish in the two-habitat model's shares and gears, and fit that model."""
    lengths, (slough, river) = p.make(LengthModel), p.make(TwoHabitats).stable_ages()
    homes = np.array([np.pad(slough, (0, len(river) - len(slough))), river])
    gears = [(p.slough_half_cm, p.slough_steepness), (p.river_half_cm, p.river_steepness)]
    numbers = pd.DataFrame(stock.history.numbers, stock.years)

    def catch(habitat: int, years: Iterable[int]) -> np.ndarray:
        ages = numbers.loc[list(years)].sum().to_numpy() * homes[habitat] / homes.sum(axis=0)
        fish = ages @ lengths.key * hill(lengths.lengths, *gears[habitat])
        return fish / fish.sum()

    def bound(slough: np.ndarray, river: np.ndarray) -> float:
        return fit_lengths(lengths, slough, river, "C").bound.estimate

    rng, shares = (
        np.random.default_rng(p.seed),
        (catch(0, SLOUGH_YEARS), catch(1, range(1995, 1999))),
    )
    sampled = [bound(*(rng.multinomial(_SAMPLE, s) for s in shares)) for _ in range(programmes)]
    years = [1880, *range(1970, 2005, 2)]
    exact = [bound(_SAMPLE * catch(0, [year]), _SAMPLE * catch(1, [year])) for year in years]
    return Bounds(np.array(sampled), pd.Series(exact, years))


def show_bounds(stock: Reduction, found: Bounds) -> None:
    """The bounds against the stock's true growth."""
    fish, ax, bound = stock.by_year().vulnerable, panels(), np.median(found.sampled)
    early, late = (fish[1993] / fish[1985]) ** (1 / 8), (fish[2004] / fish[1999]) ** (1 / 5)
    ax.plot((fish.shift(-1) / fish).loc[1970:], color=BLUE, label="True λ of the vulnerable stock")
    ax.plot(
        found.by_year.loc[1970:], "o-", color=ORANGE, label="Highest λ from that year's lengths"
    )
    ax.axvspan(1985, 1993, color=GREY, alpha=0.12, lw=0, label="Years of the slough samples")
    benchmark(ax, 1)
    ax.set(xlabel="Year", ylabel="Population growth rate λ")
    ax.legend(loc="center left")
    caption = """The true annual growth rate of the stock in the stock reduction analysis, and the
        upper bound that the two-habitat model infers from its length frequencies, without sampling
        error. The dashed line marks a stable population."""
    display.figure("two_answers", ax, caption, "Simulated lengths from rebuilt catches")
    both = """A single trajectory therefore holds both a decline and an increase, and it turned when
        the commercial fishery ended in 1991. The size of each change depends on the rebuilt catches."""
    low, high = found.sampled.min(), found.sampled.max()
    display.say(f"""The simulated stock was {trend(early)} in 1985-1993 (Fig. 1). In 1999-2004 it was
        {trend(late)}. {both if early < 1 < late else "It does not show a decline followed by an increase."}

        We repeated the sampling programme {len(found.sampled)} times. The median of the highest λ was
        {bound:.2f} (range {span(low, high, ".2f")}). That is {"above" if bound > early else "below"} the
        true λ for 1985-1993, which was {early:.3f}. Even the unfished stock of 1880, whose λ is exactly
        1, gives a bound of {found.by_year[1880]:.2f}.

        Lengths from this stock therefore {"do not" if low > 0.96 else "can"} reproduce the λ of
        0.90-0.96 that Nelson et al. (2005) reported. Their real catch curves bent downward with age,
        which the model interpreted as mortality that rises with age. In the stock reduction analysis,
        natural mortality is the same at all ages, and the gill nets remove mainly young fish.""")
