"""Simulated stand-ins for the studies' unpublished data, each with its known truth.

The chapters and the coverage study draw from the same designs. None of this is field data.
"""

import numpy as np
import pandas as pd
from scipy import special

from sturgeon_core.estimate.captures import Captures
from sturgeon_core.estimate.habitat_lengths import LengthModel, sums_of
from sturgeon_core.estimate.recruitment import corrected_age
from sturgeon_core.estimate.reward_tags import is_available
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.inputs.resources import data_path
from sturgeon_core.models import surveys
from sturgeon_core.models.life_history import PowerLaw, VonBertalanffy, bell, logistic
from sturgeon_core.models.two_habitat import TwoHabitats

NET_GROWTH = VonBertalanffy(380, 0.031)
NET_POWER = [1.0, 1.0, 2.0]
NET_MATURITY_AGE = 14
NET_FECUNDITY = PowerLaw(0.07, 2.95)
FRASER_APPARENT_Z = 0.2
FRASER_HALF_AGE = 9.0
SLOUGH_YEARS = (1985, 1986, 1987, 1992, 1993)


def kootenai_tags(rng: np.random.Generator) -> tuple[Captures, pd.DataFrame]:
    """A survey of 1977-2001, and its truth by year with the fish that were `alive`."""
    truth = pd.read_csv(data_path("kootenai_projection", "simulated_survey.csv"))
    caught, alive = surveys.simulate_captures(
        truth.expected_fish[0], truth.survival[:-1], truth.detection, rng
    )
    sampled = caught.any(axis=0)
    return Captures.from_matrix(caught[:, sampled], truth.year[sampled]), truth.assign(
        alive=alive
    ).set_index("year")


def history_table(captures: Captures) -> pd.DataFrame:
    """Single fish's histories as a `tag_events` table."""
    table = pd.DataFrame({"ch": ["".join(map(str, row)) for row in captures.caught.astype(int)]})
    table.attrs["times"] = captures.times.tolist()
    return table


def kootenai_fish(p: Parameters, rng: np.random.Generator, size: int = 550) -> pd.DataFrame:
    """Three samples from year classes that shrink by 2% a year until 1950, then collapse.

    Ages are as a fin ray would show them. The first sample has the paper's heavier weights.
    """
    growth, later_weight = p.make(VonBertalanffy, "growth_"), p.make(PowerLaw, "weight_")
    ages, rings = np.arange(3, p.max_age + 1), np.arange(p.max_age)
    catchable = (1 - p.adult_mortality) ** ages * logistic(growth.length(ages), 60, 10)
    true_ages = corrected_age(rings, p.age_correction, p.age_correction_age)
    samples = []
    for year, weight in {
        1980: PowerLaw(1.65e-6, 3.34),
        1993: later_weight,
        1999: later_weight,
    }.items():
        born = year - ages
        strength = np.exp(-0.02 * (born - 1900)) * np.interp(born, [1950, 1960], [1, 0.02])
        fish = surveys.simulate_fish(pd.Series(strength * catchable, ages), size, growth, 0.12, rng)
        mature = special.ndtr((fish.length_cm.to_numpy() - p.maturity_length_cm) / p.maturity_sd_cm)
        samples.append(
            fish.assign(
                year=year,
                age=np.interp(fish.age + rng.uniform(-0.5, 0.5, size), true_ages, rings).round(),
                weight_kg=weight.at(fish.length_cm) * rng.lognormal(0, 0.15, size),
                stage=np.where(rng.random(size) < p.spawning_odds * mature, "maturing", "immature"),
            )
        )
    return pd.concat(samples, ignore_index=True)


def net_catch(
    survival: float, rng: np.random.Generator, size: int = 1000
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A catch in three meshes from a steady stock, and the fin rays of five fish in each cm."""
    ages, meshes = np.arange(3, 41), np.array([15.2, 17.8, 20.3])
    stock = surveys.simulate_fish(pd.Series(survival**ages, ages), 6 * size, NET_GROWTH, 0.1, rng)
    retention = NET_POWER * bell(stock.length_cm.to_numpy()[:, None], 100 * meshes / meshes[0], 32)
    fish = surveys.simulate_netting(stock, pd.DataFrame(retention, columns=meshes), rng).head(size)
    is_aged = fish.groupby(fish.length_cm.round()).cumcount() < 5
    mature = rng.random(len(fish)) < logistic(fish.age, NET_MATURITY_AGE, 1.3)
    eggs = NET_FECUNDITY.at(fish.length_cm) * rng.lognormal(0, 0.2, len(fish))
    fish = fish.assign(
        age=fish.age.where(is_aged),
        mature=np.where(is_aged, mature, np.nan),
        eggs=np.where(mature, eggs, np.nan),
    )
    aged = fish[is_aged]
    rings = {
        f"annulus_{age}": np.where(
            age <= aged.age, NET_GROWTH.length(age) / NET_GROWTH.length(aged.age), np.nan
        )
        for age in range(1, ages[-1] + 1)
    }
    return fish, aged[["length_cm"]].assign(radius=1.0, **rings)


def reward_tags(p: Parameters, rng: np.random.Generator, size: int = 2500) -> pd.DataFrame:
    """Tags of four rewards, reported at 0.4, 0.6, 0.8 and 1, under `observed_exploitation`."""
    reporting = {20: 0.4, 50: 0.6, 100: 0.8, 150: 1.0}
    tags = pd.DataFrame(
        {
            "year": rng.integers(2007, 2016, size),
            "reward": rng.choice(list(reporting), size),
            "length_cm": rng.uniform(84, 170, size).round(),
        }
    )
    legal = is_available(tags.length_cm, NET_GROWTH, p.slot_min_cm, p.slot_max_cm)
    chance = (
        p.observed_exploitation
        * p.tag_retention
        * p.tagging_survival
        * tags.reward.map(reporting)
        * legal
    )
    return tags.assign(returned=(rng.random(size) < chance).astype(int))


def fraser_movement() -> pd.DataFrame:
    """The printed monthly movement matrix. Its first column sums to 0.999, and is scaled to 1."""
    printed = pd.read_csv(data_path("fraser_assessment", "movement.csv"), index_col="to")
    return printed / printed.sum()


def fraser_tags(
    p: Parameters, rng: np.random.Generator, even: bool = False
) -> tuple[pd.DataFrame, pd.Series]:
    """About 18,000 tags over 60 months, and the true abundance by year.

    Unless `even`, effort starts in the middle zone, spreads over two years, and returns there
    each winter. Lengths come from a stock whose numbers fall with age at `FRASER_APPARENT_Z`.
    """
    movement = fraser_movement()
    months = pd.date_range("1999-10-01", periods=60, freq="MS") + pd.Timedelta(days=14)
    settled = np.linalg.matrix_power(movement.to_numpy(), 500)[:, 0]
    winter = np.isin(months.month, [12, 1, 2])
    reach = np.minimum(np.arange(60) / 24, 1) * ~winter
    effort = np.outer(reach, [0.3, 0.6, 0, 0.6, 0.2]) + np.outer(
        np.where(winter, 0.3, 1), [0, 0, 1, 0, 0]
    )
    effort = np.ones_like(effort) if even else effort
    effort *= 0.0068 / (effort @ settled).mean()
    survival = np.exp(-p.natural_mortality / 12)
    events, fish = surveys.simulate_moving_tags(
        46000 * settled, 560, survival, movement, effort, p.vulnerability_gain / 12, rng
    )
    grid = np.arange(2, 80, 0.05)
    weights = np.exp(-FRASER_APPARENT_Z * grid) * logistic(grid, FRASER_HALF_AGE, 2)
    age = rng.choice(grid, events.tag.max() + 1, p=weights / weights.sum())[events.tag]
    age += (events.occasion - events.groupby("tag").occasion.transform("min")) / 12
    length = p.make(VonBertalanffy, "growth_").length(age) + rng.normal(0, 1.5, len(events))
    table = pd.DataFrame(
        {
            "tag": events.tag,
            "date": months[events.occasion],
            "zone": movement.index[events.zone],
            "length_cm": length.round(1),
        }
    )
    return table, pd.Series(fish, months).groupby(months.year).mean()


def habitat_lengths(p: Parameters, rng: np.random.Generator) -> pd.DataFrame:
    """Five slough samples of 300 fish and two river samples of 800, from the model at `p`."""
    lengths = p.make(LengthModel)
    gears = [p.slough_half_cm, p.slough_steepness, p.river_half_cm, p.river_steepness]
    slough, river = lengths.shares(sums_of(p.make(TwoHabitats), gears))
    draws = [("slough", str(year), slough, 300) for year in SLOUGH_YEARS] + [
        ("river", reach, river, 800) for reach in ("SG1", "SG2")
    ]
    samples = [
        pd.DataFrame(
            {
                "habitat": habitat,
                "sample": name,
                "length_cm": lengths.lengths,
                "count": rng.multinomial(size, shares),
            }
        )
        for habitat, name, shares, size in draws
    ]
    return pd.concat(samples, ignore_index=True).query("count > 0")


def catch_rates(growth_rate: float, rng: np.random.Generator) -> pd.DataFrame:
    """Four months in each slough year, falling through the season, with lognormal error."""
    levels = {"June": 4.0, "July": 3.0, "August": 2.0, "September": 1.2}
    rates = pd.MultiIndex.from_product([SLOUGH_YEARS, levels], names=["year", "month"]).to_frame(
        index=False
    )
    mean = rates.month.map(levels) * growth_rate ** (rates.year - SLOUGH_YEARS[0])
    return rates.assign(catch_rate=mean * rng.lognormal(0, 0.25, len(rates)))


def survey_series(rate: float, rng: np.random.Generator, years: int = 12) -> pd.DataFrame:
    """Yearly estimates of 2,000 fish changing at `rate`, with errors correlated at 0.4."""
    time, noise = np.arange(years), rng.normal(size=years + 1)
    cv = rng.uniform(0.08, 0.2, years)
    estimate = 2000 * np.exp(rate * time + cv * (noise[1:] + 0.5 * noise[:-1]) / np.sqrt(1.25))
    return pd.DataFrame(
        {
            "year": 2000 + time,
            "abundance": estimate,
            "lower": estimate * np.exp(-1.96 * cv),
            "upper": estimate * np.exp(1.96 * cv),
        }
    )
