"""Net catches, aged samples and survey series that break their estimators' assumptions.

Each design takes a generator, and returns a table as a user would hold it and the truth.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import signal, special

from sturgeon_core.inputs import example, simulated
from sturgeon_core.models import surveys
from sturgeon_core.models.life_history import VonBertalanffy, bell
from sturgeon_core.models.stock_reduction import project


@dataclass(frozen=True)
class NetTruth:
    """The stock's growth and survival, and what its biologist would state about the survey."""

    growth: VonBertalanffy
    survival: float
    adult_age: int
    mesh_power: tuple[float, ...] = (1, 1, 1)
    length_class_cm: float = 5


LARGE = NetTruth(VonBertalanffy(280, 0.045, -1), 0.88, 15)
SMALL = NetTruth(VonBertalanffy(90, 0.15, -0.5), 0.78, 7, length_class_cm=2)

# Retention by length over the length that the mesh catches best. Only the first is a fitted curve.
SHAPES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "bell": lambda ratio: bell(ratio, 1, 0.3),
    "skewed": lambda ratio: bell(ratio, 1, np.where(ratio < 1, 0.2, 0.55)),
    "tangling": lambda ratio: np.maximum(bell(ratio, 1, 0.25), 0.3 * (ratio > 1)),
    "flat-topped": lambda ratio: special.expit((ratio - 0.7) / 0.1),
}


def _strengths(rng: np.random.Generator, size: int, sd: float, correlation: float) -> np.ndarray:
    noise = rng.normal(0, sd * np.sqrt(1 - correlation**2), size + 50)
    return np.exp(signal.lfilter([1], [1, -correlation], noise)[50:])


def _read(ages: np.ndarray, cv: float, rng: np.random.Generator) -> np.ndarray:
    return np.maximum(np.round(ages * rng.normal(1, cv, len(ages))), 1)


def net_catch(
    rng: np.random.Generator,
    truth: NetTruth = LARGE,
    year_class_sd: float = 0.0,
    correlation: float = 0.0,
    ageing_cv: float = 0.0,
    shape: str = "bell",
    power_exponent: float = 0.0,
    size: int = 1000,
    aged_per_class: int = 15,
) -> tuple[pd.DataFrame, NetTruth]:
    """Three meshes, with ageing stratified by length. Length at age is normal, not lognormal.

    Unknown to the user, a mesh's power rises with its size to `power_exponent`.
    """
    ages, meshes = np.arange(1, 101), np.array([15.0, 20.0, 25.0])
    numbers = truth.survival**ages * _strengths(rng, len(ages), year_class_sd, correlation)
    age = rng.choice(ages, 20 * size, p=numbers / numbers.sum())
    length = (truth.growth.length(age) * rng.normal(1, 0.1, len(age))).round(1)
    best_cm = 0.45 * truth.growth.linf_cm * meshes / meshes[1]
    retention = SHAPES[shape](length[:, None] / best_cm) * meshes**power_exponent * truth.mesh_power
    stock = pd.DataFrame({"length_cm": length, "age": _read(age, ageing_cv, rng)})
    fish = surveys.simulate_netting(stock, pd.DataFrame(retention, columns=meshes), rng).head(size)
    is_aged = fish.groupby(fish.length_cm // truth.length_class_cm).cumcount() < aged_per_class
    return fish.assign(age=fish.age.where(is_aged)), truth


def chapter_catch(rng: np.random.Generator) -> tuple[pd.DataFrame, NetTruth]:
    """The harvest chapter's own simulated catch."""
    truth = NetTruth(
        simulated.NET_GROWTH, 0.813, simulated.NET_MATURITY_AGE, tuple(simulated.NET_POWER)
    )
    return simulated.net_catch(truth.survival, rng)[0][["length_cm", "age", "mesh"]], truth


@cache
def _example_numbers() -> pd.Series:
    years, stock = np.arange(1950, 2025), example._TRUTH
    kg = np.interp(years, [1950, 1965, 1994, 1995], [4000, 16000, 6000, 0])
    fleets = stock.fleets(pd.DataFrame({"year": years, "catch_kg": kg, "gear": "line"}))
    return pd.Series(project(stock.stock(), example._R0, fleets).numbers[-1], stock.ages)


def example_catch(rng: np.random.Generator) -> tuple[pd.DataFrame, NetTruth]:
    """A fresh catch from the example river, whose fishery closed 30 years before."""
    growth, meshes = example._TRUTH.growth, np.array([15.0, 20.0, 25.0])
    stock = surveys.simulate_fish(_example_numbers(), 8000, growth, 0.08, rng)
    retention = bell(stock.length_cm.to_numpy()[:, None], 7 * meshes, 42)
    fish = surveys.simulate_netting(stock, pd.DataFrame(retention, columns=meshes), rng).head(1200)
    truth = NetTruth(growth, float(np.exp(-example._TRUTH.natural_mortality)), 18)
    return fish.assign(age=fish.age.where(fish.index % 2 == 0)), truth


def aged_sample(
    rng: np.random.Generator,
    years: int = 15,
    year_class_sd: float = 0.6,
    correlation: float = 0.0,
    recruitment: Callable[[np.ndarray], np.ndarray] = np.ones_like,
    size: int = 600,
) -> tuple[pd.DataFrame, NetTruth]:
    """Aged fish from hooks, in the `years` up to 2024. `recruitment` is the mean by birth year."""
    truth = NetTruth(LARGE.growth, 0.92, 15)
    year, age = (grid.ravel() for grid in np.mgrid[2025 - years : 2025, 1:101])
    born = year - age
    strength = _strengths(rng, np.ptp(born) + 1, year_class_sd, correlation)[born - born.min()]
    numbers = recruitment(born) * strength * truth.survival**age * special.expit(age - 7)
    row = rng.choice(len(age), size, p=numbers / numbers.sum())
    length = truth.growth.length(age[row]) * rng.normal(1, 0.1, size)
    table = {"year": year[row], "length_cm": length.round(1), "age": _read(age[row], 0.05, rng)}
    return pd.DataFrame(table), truth


def survey_series(
    rng: np.random.Generator,
    surveys: int = 12,
    spacing: int = 1,
    stated_share: float = 1.0,
    wander_sd: float = 0.0,
    correlation: float = 0.4,
    rate: float = -0.04,
) -> tuple[pd.DataFrame, float]:
    """Estimates whose limits state `stated_share` of their error, and the stock's own rate in those years."""
    time = spacing * np.arange(surveys)
    stock = 2000 * np.exp(np.cumsum(rng.normal(rate, wander_sd, time[-1] + 1)))[time]
    cv = rng.uniform(0.08, 0.2, surveys)
    estimate = stock * _strengths(rng, time[-1] + 1, 1, correlation)[time] ** cv
    factor = np.exp(1.96 * stated_share * cv)
    table = {"abundance": estimate, "lower": estimate / factor, "upper": estimate * factor}
    return pd.DataFrame({"year": 2000 + time, **table}), np.polyfit(time, np.log(stock), 1)[0]


def catch_rates(
    rng: np.random.Generator, year_sd: float = 0.25, missed_share: float = 0.0
) -> tuple[pd.DataFrame, float]:
    """Monthly catch rates that share good and bad years, and the true instantaneous rate."""
    rates = simulated.catch_rates(0.9, rng)
    year = pd.factorize(rates.year)[0]
    rates["catch_rate"] *= rng.lognormal(0, year_sd, year.max() + 1)[year]
    return rates[rng.random(len(rates)) >= missed_share], float(np.log(0.9))


Design = Callable[[np.random.Generator], tuple[pd.DataFrame, NetTruth]]
SeriesDesign = Callable[[np.random.Generator], tuple[pd.DataFrame, float]]

NET_CATCHES: dict[str, Design] = {
    "chapter": chapter_catch,
    "example river": example_catch,
    "small species": partial(net_catch, truth=SMALL),
    "year classes, sd 0.5": partial(net_catch, year_class_sd=0.5),
    "year classes, sd 0.8": partial(net_catch, year_class_sd=0.8),
    "year classes in runs": partial(net_catch, year_class_sd=0.6, correlation=0.5),
    "ageing error 5%": partial(net_catch, ageing_cv=0.05),
    "ageing error 10%": partial(net_catch, ageing_cv=0.1),
    "skewed nets": partial(net_catch, shape="skewed"),
    "tangling nets": partial(net_catch, shape="tangling"),
    "flat-topped nets": partial(net_catch, shape="flat-topped"),
    "misstated power": partial(net_catch, power_exponent=1),
    "small sample": partial(net_catch, year_class_sd=0.5, size=300, aged_per_class=4),
    "all at once": partial(net_catch, year_class_sd=0.6, ageing_cv=0.08, shape="tangling"),
}

AGED_SAMPLES: dict[str, Design] = {
    "steady": aged_sample,
    "steady, sd 0.8": partial(aged_sample, year_class_sd=0.8),
    "steady, in runs": partial(aged_sample, correlation=0.5),
    "steady, one year": partial(aged_sample, years=1),
    "steady, one year, sd 0.8": partial(aged_sample, years=1, year_class_sd=0.8),
    "failed": partial(aged_sample, recruitment=lambda born: np.where(born < 1995, 1, 0.01)),
    "failed, one year": partial(
        aged_sample, years=1, recruitment=lambda born: np.where(born < 1995, 1, 0.01)
    ),
    "fading": partial(aged_sample, recruitment=lambda born: 0.9 ** np.maximum(born - 2000, 0)),
    "stocked after a gap": partial(
        aged_sample, recruitment=lambda born: np.select([born < 1985, born < 2000], [1, 0.01], 1)
    ),
}

SURVEY_SERIES: dict[str, SeriesDesign] = {
    "chapter": lambda rng: (simulated.survey_series(-0.04, rng), -0.04),
    "4 surveys": partial(survey_series, surveys=4),
    "6 surveys": partial(survey_series, surveys=6),
    "limits half as wide": partial(survey_series, stated_share=0.5),
    "limits half as wide, 5 surveys": partial(survey_series, surveys=5, stated_share=0.5),
    "limits a quarter as wide": partial(survey_series, stated_share=0.25),
    "wandering, sd 0.05": partial(survey_series, wander_sd=0.05),
    "wandering, sd 0.15": partial(survey_series, wander_sd=0.15),
    "wandering, 30 surveys": partial(survey_series, surveys=30, wander_sd=0.1),
    "three years apart": partial(survey_series, surveys=8, spacing=3),
    "all at once": partial(survey_series, surveys=5, spacing=3, stated_share=0.5, wander_sd=0.1),
}

CATCH_RATES: dict[str, SeriesDesign] = {
    "no year effect": partial(catch_rates, year_sd=0),
    "year effect": catch_rates,
    "year effect, months missed": partial(catch_rates, missed_share=0.25),
}
