"""Stock status from the assessment: abundance, trend, mortality, recruitment and sizes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.estimate._river_model import River
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.river_fit import RiverFit
from sturgeon_core.models._checks import Floats

TREND_YEARS, RECENT_YEARS = 10, 5
_WELL_CAUGHT = 0.8


@dataclass(frozen=True)
class Status:
    """Tables of `estimate`, `low` and `high`, for fish of `least_cm` and over, by `origin`.

    The origins are all and wild. `summary` has `abundance` in the last year, `trend` since
    `trend_from`, `recruitment_ratio` and `natural_mortality`. `entries` have reached the length since
    the year before, beside the `deaths`; `recruits` are of age 1. `sizes` has groups of lengths in
    two years, and `numbers` every class in every year, without limits.
    """

    least_cm: float
    trend_from: int
    summary: pd.DataFrame
    by_year: pd.DataFrame
    entries: pd.DataFrame
    recruits: pd.DataFrame
    sizes: pd.DataFrame
    numbers: pd.DataFrame


def well_caught_cm(fit: RiverFit) -> float:
    """The least round length that the gear catches at 80% of its best."""
    caught, classes = fit.river.selectivity, fit.data.classes
    reached = classes.centres[
        np.argmax(caught >= _WELL_CAUGHT * caught[: classes.of(fit.data.typical_cm[2])].max())
    ]
    return float(2 * classes.width_cm * np.ceil(reached / 2 / classes.width_cm))


def _by_origin(numbers: Floats) -> Floats:
    """From wild and any hatchery fish, on the second axis, to all and wild."""
    return np.stack([numbers.sum(axis=1), numbers[:, 0]], axis=1)


def counted(river: River, least_cm: float) -> Floats:
    """All fish and wild fish of at least a length, by year."""
    return _by_origin(river.numbers @ river.data.classes.within(least_cm)) + 1e-6


def headline(river: River, least_cm: float) -> Floats:
    """The logs of the last abundance, of the yearly growth rate, and of natural mortality."""
    fish = np.log(counted(river, least_cm)[-1 - TREND_YEARS :, 0])
    return np.array(
        [fish[-1], (fish[-1] - fish[0]) / (len(fish) - 1), np.log(river.value("mortality"))]
    )


def _flows(river: River, least_cm: float) -> tuple[Floats, Floats]:
    """The fish that reach the length, and those of it that die, between each survey and the next."""
    spared = river.survival * (1 - river.chance[:, None] * river.data.tags.killed_share)
    deaths = _by_origin((river.numbers * (1 - spared)) @ river.data.classes.within(least_cm))[:-1]
    return np.diff(counted(river, least_cm), axis=0) + deaths, deaths


def status(fit: RiverFit, least_cm: float) -> Status:
    """Status, with limits that include parameter uncertainty and demographic stochasticity.

    >>> from sturgeon_core.estimate.river_fit import _small_fit
    >>> found = status(_small_fit(), 100).summary.loc["natural_mortality", "all"]
    >>> bool(found.low < 0.2 < found.high)
    True
    """
    years, classes = fit.data.years, fit.data.classes
    span = min(TREND_YEARS, len(years) - 1)
    width = classes.width_cm * np.ceil(
        (fit.data.typical_cm[2] - least_cm) / 4 / classes.width_cm
    ).clip(2)
    edges = least_cm + width * np.arange(
        -1 if least_cm - width >= fit.data.typical_cm[0] * 0.7 else 0, 4
    )
    groups = np.array(
        [classes.within(a, b) for a, b in zip(edges, [*edges[1:], np.inf], strict=True)]
    )

    def quantities(river: River) -> dict[str, Floats]:
        fish, (entries, deaths) = np.log(counted(river, least_cm)), _flows(river, least_cm)
        return {
            "fish": fish,
            "trend": (fish[-1] - fish[-1 - span]) / span,
            "entries": entries,
            "ratio": entries[-RECENT_YEARS:].sum(axis=0)
            / (deaths[-RECENT_YEARS:].sum(axis=0) + 1e-9),
            "mortality": np.log(river.value("mortality")) * np.ones(1),
            "recruits": np.log(river.recruits[:, 0]),
            "sizes": np.log(river.numbers[[-1 - span, -1]].sum(axis=1) @ groups.T + 1e-6),
        }

    value, variance = fit.derive(quantities)
    fish, (entries, deaths) = np.exp(value["fish"]), _flows(fit.river, least_cm)
    turnover = np.abs(entries) + deaths
    variance["fish"] += 1 / np.maximum(fish, 1)
    variance["sizes"] += 1 / np.maximum(np.exp(value["sizes"]), 1)
    variance["trend"] += (turnover / np.maximum(fish[1:], 1) ** 2)[-span:].sum(axis=0) / span**2
    variance["entries"] += np.abs(entries)
    recent = np.maximum(deaths[-RECENT_YEARS:].sum(axis=0), 1)
    variance["ratio"] += np.abs(value["ratio"]) * (1 + np.abs(value["ratio"])) / recent

    def table(name: str, **index: object) -> pd.DataFrame:
        ends = np.ravel(value[name])[:, None] + np.sqrt(np.ravel(variance[name]))[:, None] * [
            0,
            -Z95,
            Z95,
        ]
        shown = (
            np.maximum(ends, 0)
            if name in ("entries", "ratio")
            else np.exp(ends) - (name == "trend")
        )
        return pd.DataFrame(
            shown,
            pd.MultiIndex.from_product(index.values(), names=index),
            ["estimate", "low", "high"],
        )

    origin = ["all", "wild"]
    by_year = table("fish", year=years, origin=origin)
    summary = {
        "abundance": by_year.loc[years[-1]],
        "trend": table("trend", origin=origin),
        "recruitment_ratio": table("ratio", origin=origin),
        "natural_mortality": table("mortality", origin=origin[:1]),
    }
    numbers = _by_origin(fit.river.numbers).swapaxes(1, 2).reshape(-1, 2).round(1)
    cells = pd.MultiIndex.from_product(
        [years, classes.centres - classes.width_cm / 2], names=["year", "from_cm"]
    )
    return Status(
        least_cm,
        int(years[-1 - span]),
        pd.concat(
            {name: rows.set_axis(origin[: len(rows)]) for name, rows in summary.items()}
        ).sort_index(),
        by_year.reset_index(),
        table("entries", year=years[1:], origin=origin).reset_index().assign(deaths=deaths.ravel()),
        table("recruits", year=years).reset_index(),
        table("sizes", year=years[[-1 - span, -1]], from_cm=edges).reset_index(),
        pd.DataFrame(numbers, cells, origin).reset_index(),
    )
