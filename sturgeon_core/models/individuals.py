"""An individual-based simulation of a river and its survey, for testing methods.

It shares no step with the model in length classes. Each fish keeps its own growth curve for life.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sturgeon_core.models.life_history import VonBertalanffy, logistic

_SELDOM = 0.15  # the catchability of a fish that is seldom within reach


@dataclass(frozen=True)
class Truth:
    """The `captures`, with true ages; the `harvested` fish; and every fish alive at each survey."""

    captures: pd.DataFrame
    harvested: pd.DataFrame
    alive: dict[int, pd.DataFrame]
    _survivors: dict[str, np.ndarray] = field(default_factory=dict, repr=False)

    def abundance(self, least_cm: float, wild: bool = False) -> pd.Series:
        """Fish of at least some length, by year."""
        return pd.Series({y: len(_of(fish, least_cm, wild)) for y, fish in self.alive.items()})

    def entries(self, least_cm: float, wild: bool = False) -> pd.Series:
        """Fish that have reached that length since the year before."""
        return pd.Series(
            {
                y: (_of(fish, least_cm, wild).before_cm < least_cm).sum()
                for y, fish in self.alive.items()
            }
        )

    def status(self, least_cm: float, trend_from: int, recent_years: int = 5) -> dict[str, float]:
        """The last `abundance`, the `trend` and the `recruitment_ratio`; and each for `wild_` fish."""
        found, last = {}, max(self.alive)
        for prefix in ("", "wild_"):
            fish, entries = (
                each(least_cm, bool(prefix)) for each in (self.abundance, self.entries)
            )
            deaths = (entries - fish.diff()).iloc[-recent_years:].sum()
            found[f"{prefix}abundance"] = fish[last]
            found[f"{prefix}trend"] = (fish[last] / fish[trend_from]) ** (
                1 / (last - trend_from)
            ) - 1
            found[f"{prefix}recruitment_ratio"] = entries.iloc[-recent_years:].sum() / deaths
        return found


def _of(fish: pd.DataFrame, least_cm: float, wild: bool) -> pd.DataFrame:
    return fish[(fish.length_cm >= least_cm) & ~(fish.stocked & wild)]


@dataclass(frozen=True)
class FishByFish:
    """The fish and the gear, which is logistic in length. The fields from `dome_cm` on complicate them.

    Beyond `dome_cm` the gear catches half as well for each further `dome_cm` / 2. The share `hidden`
    are seldom within reach. Fish are present only once in `spawning_interval` years, give or take one,
    and never before `first_run_cm`. Each year the share `leaving` go to a refuge, for a mean of
    `years_away`.

    >>> plan = pd.DataFrame({"recruits": 1000, "effort": [0] * 30 + [0.1]}, range(1990, 2021))
    >>> truth = FishByFish(VonBertalanffy(280, 0.045), 0.1).simulate(plan, np.random.default_rng(1))
    >>> round(int(truth.abundance(0)[2020]), -3)
    10000
    """

    growth: VonBertalanffy
    mortality: float
    linf_cv: float = 0.1
    half_cm: float = 70.0
    rise_cm: float = 8.0
    measuring_cm: float = 1.5
    slot_cm: tuple[float, float] = (100.0, 150.0)
    release_survival: float = 0.3
    dome_cm: float = np.inf
    hidden: float = 0.0
    tag_loss: float = 0.0
    spawning_interval: int = 1
    first_run_cm: float = 0.0
    leaving: float = 0.0
    years_away: float = 4.0

    def selectivity(self, length_cm: np.ndarray) -> np.ndarray:
        """The gear's relative catch of each length."""
        beyond = np.maximum(length_cm / self.dome_cm - 1, 0)
        return logistic(length_cm, self.half_cm, self.rise_cm) * 0.25**beyond

    def simulate(
        self, plan: pd.DataFrame, rng: np.random.Generator, after: Truth | None = None
    ) -> Truth:
        """Run a `plan`, from an empty river or `after` an earlier run. Harvest follows each survey.

        The plan has `recruits` of age 1 and the survey's `effort`. It may have `releases` of age 1,
        `exploitation` in the slot, a `die_off` as a share, and `recorded` to keep the truth of years
        before the first survey.
        """
        plan = plan.reindex(
            columns=["recruits", "effort", "releases", "exploitation", "die_off", "recorded"]
        ).fillna(0)
        fish = after._survivors if after else self._born(0, 0, 0, rng)
        tags, captures, harvested = fish["tag"].max(initial=0), [], []
        alive: dict[int, pd.DataFrame] = {}
        for (
            year,
            recruits,
            effort,
            releases,
            exploitation,
            die_off,
            is_recorded,
        ) in plan.itertuples():
            stocked = rng.binomial(
                int(releases), min(self.release_survival * np.exp(self.mortality), 1)
            )
            young = self._born(year, rng.poisson(recruits), stocked, rng)
            fish = {name: np.r_[fish[name], young[name]] for name in fish}
            age = year - fish["born"]
            length, before = (fish["size"] * self.growth.length(each) for each in (age, age - 1))
            if effort or alive or is_recorded or after:
                alive[year] = pd.DataFrame(
                    {"length_cm": length, "before_cm": before, "stocked": fish["stocked"]}
                )
            is_here = (fish["due"] <= year) & (length >= self.first_run_cm * fish["size"])
            fish["due"][is_here] = year + self._years_until_back(is_here.sum(), rng)
            if effort:
                rate = effort * self.selectivity(length) * fish["reach"] * is_here
                caught = np.flatnonzero(rng.random(len(age)) < -np.expm1(-rate))
                new = caught[fish["tag"][caught] == 0]
                fish["tag"][new], tags = tags + 1 + np.arange(len(new)), tags + len(new)
                seen = {
                    "tag": fish["tag"],
                    "length_cm": length,
                    "age": age,
                    "stocked": fish["stocked"],
                }
                captures.append(pd.DataFrame(seen).iloc[caught].assign(year=year))
            in_slot = (length >= self.slot_cm[0]) & (length < self.slot_cm[1])
            early, late = rng.random((2, len(age))) < np.exp(-self.mortality / 2)
            taken = early & in_slot & (rng.random(len(age)) < exploitation)
            harvested.append(pd.DataFrame({"year": year, "length_cm": length[taken]}))
            fish["tag"][rng.random(len(age)) < self.tag_loss] = 0
            if die_off:
                late &= rng.random(len(age)) >= die_off
            fish = {name: values[early & late & ~taken] for name, values in fish.items()}
        records = pd.DataFrame()
        if captures:
            records = self._as_recorded(pd.concat(captures, ignore_index=True), rng)
        return Truth(records, pd.concat(harvested), alive, fish)

    def _years_until_back(self, fish: int, rng: np.random.Generator) -> np.ndarray:
        sooner_or_later = rng.integers(-1, 2, fish)
        years = np.full(fish, self.spawning_interval)
        if self.spawning_interval > 1:
            years += sooner_or_later
        if self.leaving:
            leaves = rng.random(fish) < self.leaving
            years[leaves] += rng.geometric(1 / self.years_away, leaves.sum())
        return years

    def _born(
        self, year: int, wild: int, stocked: int, rng: np.random.Generator
    ) -> dict[str, np.ndarray]:
        count = wild + stocked
        return {
            "born": np.full(count, year - 1),
            "size": rng.lognormal(-(self.linf_cv**2) / 2, self.linf_cv, count),
            "stocked": np.arange(count) >= wild,
            "reach": np.where(rng.random(count) < self.hidden, _SELDOM, 1),
            "due": year + rng.integers(0, self.spawning_interval, count),
            "tag": np.zeros(count, int),
        }

    def _as_recorded(self, rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
        length = np.maximum(rows.length_cm + rng.normal(0, self.measuring_cm, len(rows)), 1)
        days = pd.DataFrame({"year": rows.year, "month": 6, "day": rng.integers(1, 31, len(rows))})
        return pd.DataFrame(
            {
                "tag": rows.tag.map("SIM{:05}".format),
                "date": pd.to_datetime(days),
                "length_cm": length.round(1),
                "origin": np.where(rows.stocked, "hatchery", "wild"),
                "age": rows.age,
            }
        )
