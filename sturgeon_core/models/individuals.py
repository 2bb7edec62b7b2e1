"""An individual-based simulation of a river and its survey, for testing methods.

It shares no step with the model in length classes. Each fish keeps its own growth curve for life.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sturgeon_core.models import _checks as checks
from sturgeon_core.models._monitoring import Fish, Logbook, SurveyGear, Zones, draw_columns
from sturgeon_core.models.life_history import VonBertalanffy, logistic

__all__ = ["FishByFish", "SurveyGear", "Truth", "Zones"]

_SELDOM = 0.15  # the catchability of a fish that is seldom within reach
# Times of year, in years since the survey in June.
_ANTENNA_TIME = 1 / 3
_HARVEST_TIME = 1 / 2
_DIE_OFF_TIME = 3 / 4
_DAYS_BETWEEN_SURVEYS = 335  # from 1 July to 31 May

# A plan's columns, and their values where it has none.
_PLAN = {
    "recruits": 0,
    "effort": 0,
    "releases": 0,
    "exploitation": 0,
    "die_off": 0,
    "recorded": 0,
    "selectivity_shift_cm": 0,
    "detection": 0,
    "mortality_factor": 1,
    "growth_factor": 1,
}


@dataclass(frozen=True)
class Truth:
    """The `captures`, with true ages; the `harvested` fish; and every fish alive at each survey.

    Any releases, detections and dead fish are among the `captures`, which then have an `event` column.
    """

    captures: pd.DataFrame
    harvested: pd.DataFrame
    alive: dict[int, pd.DataFrame]
    _survivors: dict[str, np.ndarray] = field(default_factory=dict, repr=False)

    def abundance(self, least_cm: float, wild: bool = False) -> pd.Series:
        """Fish of at least some length, by year."""
        return pd.Series({y: len(_of(fish, least_cm, wild)) for y, fish in self.alive.items()})

    def abundance_by_zone(self, least_cm: float, wild: bool = False) -> pd.DataFrame:
        """Fish of at least some length, with a row for each year and a column for each zone."""
        has_zones = all("zone" in fish for fish in self.alive.values())
        checks.require(has_zones, "This river has no zones. Give the simulator `zones`.")
        counts = {
            year: _of(fish, least_cm, wild).zone.value_counts(sort=False)
            for year, fish in self.alive.items()
        }
        return pd.DataFrame(counts).T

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

    Args:
        gears: Several gears, in place of the one. A fish is caught at most once a year.
        zones: Zones, each with its own effort, and the movement among them.
        catchability_sd: The SD of log catchability, which a fish keeps for life. The mean is 1.
        transients: Visitors to one survey, as a share of the wild fish. The truth leaves them out.
        mortality_exponent: The b in M(L) = `mortality` (L / `mortality_length_cm`)^-b.
        mortality_length_cm: The length at which `mortality` holds.
        emigration: The share that leave for good each year.
        immigration: Untagged arrivals each year, as a share of the wild fish, whose sizes they have.
        tagged_releases: Whether hatchery fish are tagged and measured before their release in March.
        dead_found: The share of tagged fish that are found when they die, other than by harvest.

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
    gears: tuple[SurveyGear, ...] = ()
    zones: Zones | None = None
    catchability_sd: float = 0.0
    transients: float = 0.0
    mortality_exponent: float = 0.0
    mortality_length_cm: float = 100.0
    emigration: float = 0.0
    immigration: float = 0.0
    tagged_releases: bool = False
    dead_found: float = 0.0

    def __post_init__(self) -> None:
        checks.fractions(emigration=self.emigration, dead_found=self.dead_found)
        checks.not_negative(
            catchability_sd=self.catchability_sd,
            transients=self.transients,
            immigration=self.immigration,
        )
        checks.positive(mortality_length_cm=self.mortality_length_cm)
        names = self._gear_and_zone_names()
        checks.require(
            len(set(names)) == len(names),
            f"The gears and zones are {names}. Give each a name of its own.",
        )

    def selectivity(self, length_cm: np.ndarray) -> np.ndarray:
        """The gear's relative catch of each length."""
        beyond = np.maximum(length_cm / self.dome_cm - 1, 0)
        return logistic(length_cm, self.half_cm, self.rise_cm) * 0.25**beyond

    def mortality_at(self, length_cm: np.ndarray) -> np.ndarray:
        """The natural mortality of each length, in an ordinary year."""
        return self.mortality * (length_cm / self.mortality_length_cm) ** -self.mortality_exponent

    def simulate(
        self, plan: pd.DataFrame, rng: np.random.Generator, after: Truth | None = None
    ) -> Truth:
        """Run a `plan`, from an empty river or `after` an earlier run. Harvest follows each survey.

        The plan has `recruits` of age 1 and the survey's `effort`. It may have `releases` of age 1,
        `exploitation` in the slot, a `die_off` as a share, and `recorded` to keep the truth of years
        before the first survey.

        A column such as `effort_setline` multiplies the `effort` of the gear or zone of that name.
        `selectivity_shift_cm` moves every gear's curve towards larger fish. `mortality_factor` and
        `growth_factor` multiply M and von Bertalanffy's k until the next survey. `detection` is the
        share of the tagged fish within reach that antennas see in October, whatever their catchability.
        """
        defaults = _PLAN | {f"effort_{name}": 1 for name in self._gear_and_zone_names()}
        plan = plan.reindex(columns=list(defaults)).fillna(defaults)
        fish = after._survivors if after else self._born(0, 0, 0, rng)
        logbook = Logbook(fish["tag"].max(initial=0), self.zones)
        harvested = []
        alive: dict[int, pd.DataFrame] = {}
        for year, step in zip(plan.index.tolist(), plan.to_dict("records"), strict=True):
            if self.immigration:
                fish = _joined(fish, self._strangers(year, fish, self.immigration, rng))
            fish = _joined(fish, self._young(year, step, logbook, rng))
            fish["length_cm"] = self._length(fish, "growth_age")
            if step["effort"] or step["recorded"] or alive or after:
                alive[year] = self._census(fish)

            is_here = self._come_within_reach(year, fish, rng)
            if step["effort"]:
                self._survey(year, step, fish, is_here, logbook, rng)
            if step["effort"] and self.transients:
                visitors = self._strangers(year, fish, self.transients, rng)
                all_here = np.ones(len(visitors["tag"]), bool)
                self._survey(year, step, visitors, all_here, logbook, rng)

            death_time = self._natural_death_time(step, fish, rng)
            is_taken = self._harvest(step, fish, death_time, rng)
            harvested.append(pd.DataFrame({"year": year, "length_cm": fish["length_cm"][is_taken]}))
            loses_tag = rng.random(len(death_time)) < self.tag_loss
            if step["die_off"]:
                is_struck = rng.random(len(death_time)) < step["die_off"]
                death_time[is_struck] = np.minimum(death_time[is_struck], _DIE_OFF_TIME)
            dies = (death_time <= 1) & ~is_taken

            if step["detection"]:
                passes_antennas = is_here & (death_time > _ANTENNA_TIME)
                _detect(year, fish, passes_antennas, step["detection"], logbook, rng)
            if self.dead_found:
                self._find_dead(year, fish, dies, death_time, logbook, rng)
            fish["tag"][loses_tag] = 0
            fish = self._a_year_later(_among(fish, ~dies & ~is_taken), step["growth_factor"], rng)
        records = logbook.table(self.measuring_cm, plan.index.max(), rng)
        return Truth(records, pd.concat(harvested), alive, fish)

    def _gear_and_zone_names(self) -> list[str]:
        names = [gear.name for gear in self.gears]
        if self.zones:
            names += self.zones.names
        return names

    def _length(self, fish: Fish, age: str) -> np.ndarray:
        return fish["size"] * self.growth.length(fish[age])

    def _born(self, year: int, wild: int, stocked: int, rng: np.random.Generator) -> Fish:
        count = wild + stocked
        fish = {
            "born": np.full(count, year - 1),
            "size": rng.lognormal(-(self.linf_cv**2) / 2, self.linf_cv, count),
            "stocked": np.arange(count) >= wild,
            "reach": np.where(rng.random(count) < self.hidden, _SELDOM, 1),
            "due": year + rng.integers(0, self.spawning_interval, count),
            "tag": np.zeros(count, int),
            "zone": np.zeros(count, int),
            # A fish's place on its growth curve, which falls behind its age when growth slows.
            "growth_age": np.ones(count),
            "growth_age_before": np.zeros(count),
        }
        fish["length_cm"] = self._length(fish, "growth_age")
        if self.catchability_sd:
            sd = self.catchability_sd
            fish["reach"] *= rng.lognormal(-(sd**2) / 2, sd, count)
        if self.zones:
            fish["zone"] = self.zones.settle(count, rng)
        return fish

    def _young(
        self, year: int, step: dict[str, Any], logbook: Logbook, rng: np.random.Generator
    ) -> Fish:
        """The wild recruits, and the hatchery fish that outlive their release."""
        released = int(step["releases"])
        # `release_survival` is for the whole first year, whose natural deaths are still to come.
        first_year_mortality = self.mortality_at(self.growth.length(1))
        settling = min(self.release_survival * float(np.exp(first_year_mortality)), 1)
        settled = rng.binomial(released, settling)
        wild = rng.poisson(step["recruits"])
        if not (self.tagged_releases and released):
            return self._born(year, wild, settled, rng)
        young = self._born(year, wild, released, rng)
        from_hatchery = np.flatnonzero(young["stocked"])
        logbook.tag(young, from_hatchery)
        dates = _dates(year, 3, np.zeros(released, int))
        logbook.add_events("release", year, young, from_hatchery, dates)
        # The survivors are drawn, so that a tag's number says nothing of its fate.
        survivors = rng.choice(from_hatchery, settled, replace=False)
        return _among(young, np.r_[np.arange(wild), survivors])

    def _strangers(self, year: int, fish: Fish, share: float, rng: np.random.Generator) -> Fish:
        """Untagged fish from elsewhere, each like some wild resident in age, length and zone."""
        wild = np.flatnonzero(~fish["stocked"])
        count = rng.poisson(share * len(wild))
        residents = rng.choice(wild, count)
        strangers = self._born(year, count, 0, rng)
        for trait in ("born", "size", "growth_age", "growth_age_before", "length_cm", "zone"):
            strangers[trait] = fish[trait][residents]
        return strangers

    def _census(self, fish: Fish) -> pd.DataFrame:
        census = pd.DataFrame(
            {
                "length_cm": fish["length_cm"],
                "before_cm": self._length(fish, "growth_age_before"),
                "stocked": fish["stocked"],
            }
        )
        if self.zones:
            census["zone"] = pd.Categorical.from_codes(fish["zone"], list(self.zones.names))
        return census

    def _come_within_reach(self, year: int, fish: Fish, rng: np.random.Generator) -> np.ndarray:
        """Which fish are present this year. Each of them is given the year of its return."""
        is_large_enough = fish["length_cm"] >= self.first_run_cm * fish["size"]
        is_here = (fish["due"] <= year) & is_large_enough
        fish["due"][is_here] = year + self._years_until_back(is_here.sum(), rng)
        return is_here

    def _years_until_back(self, fish: int, rng: np.random.Generator) -> np.ndarray:
        sooner_or_later = rng.integers(-1, 2, fish)
        years = np.full(fish, self.spawning_interval)
        if self.spawning_interval > 1:
            years += sooner_or_later
        if self.leaving:
            leaves = rng.random(fish) < self.leaving
            years[leaves] += rng.geometric(1 / self.years_away, leaves.sum())
        return years

    def _survey(
        self,
        year: int,
        step: dict[str, Any],
        fish: Fish,
        is_here: np.ndarray,
        logbook: Logbook,
        rng: np.random.Generator,
    ) -> None:
        """Catch, tag and record. The gears compete for each fish."""
        shifted_cm = fish["length_cm"] - step["selectivity_shift_cm"]
        if self.gears:
            by_gear = np.column_stack(
                [step[f"effort_{gear.name}"] * gear.selectivity(shifted_cm) for gear in self.gears]
            )
        else:
            by_gear = self.selectivity(shifted_cm)[:, None]
        rate = step["effort"] * by_gear.sum(axis=1) * fish["reach"] * is_here
        if self.zones:
            zone_effort = np.array([step[f"effort_{name}"] for name in self.zones.names])
            rate *= zone_effort[fish["zone"]]
        capture_probability = -np.expm1(-rate)
        caught = np.flatnonzero(rng.random(len(rate)) < capture_probability)
        gear_used = None
        if self.gears:
            names = np.array([gear.name for gear in self.gears])
            gear_used = names[draw_columns(by_gear[caught], rng)]
        logbook.tag(fish, caught)
        logbook.add_captures(year, fish, caught, gear_used)

    def _natural_death_time(
        self, step: dict[str, Any], fish: Fish, rng: np.random.Generator
    ) -> np.ndarray:
        """Years from the survey until each fish would die. Over 1, it lives to the next survey."""
        mortality = step["mortality_factor"] * self.mortality_at(fish["length_cm"])
        # An exponential wait from the survey, and another from the harvest for those that see it.
        with np.errstate(divide="ignore"):
            early, late = -np.log(rng.random((2, len(mortality)))) / mortality
        return np.where(early <= _HARVEST_TIME, early, _HARVEST_TIME + late)

    def _harvest(
        self, step: dict[str, Any], fish: Fish, death_time: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """Which fish the fishery takes."""
        in_slot = (fish["length_cm"] >= self.slot_cm[0]) & (fish["length_cm"] < self.slot_cm[1])
        is_hooked = rng.random(len(in_slot)) < step["exploitation"]
        return in_slot & is_hooked & (death_time > _HARVEST_TIME)

    def _find_dead(
        self,
        year: int,
        fish: Fish,
        dies: np.ndarray,
        death_time: np.ndarray,
        logbook: Logbook,
        rng: np.random.Generator,
    ) -> None:
        """Record some of the tagged dead, on the day that each dies."""
        carcasses = np.flatnonzero(dies & (fish["tag"] > 0))
        recovered = carcasses[rng.random(len(carcasses)) < self.dead_found]
        days = (death_time[recovered] * _DAYS_BETWEEN_SURVEYS).astype(int)
        logbook.add_events("dead", year, fish, recovered, _dates(year, 7, days))

    def _a_year_later(self, fish: Fish, growth_factor: float, rng: np.random.Generator) -> Fish:
        """The survivors leave, move and grow."""
        if self.emigration:
            stays = rng.random(len(fish["tag"])) >= self.emigration
            fish = _among(fish, stays)
        if self.zones:
            fish["zone"] = self.zones.move(fish["zone"], fish["length_cm"], rng)
        fish["growth_age_before"] = fish["growth_age"]
        fish["growth_age"] = fish["growth_age"] + growth_factor
        return fish


def _detect(
    year: int,
    fish: Fish,
    passes_antennas: np.ndarray,
    detection: float,
    logbook: Logbook,
    rng: np.random.Generator,
) -> None:
    """Record the tagged fish that the antennas see, in the first half of October."""
    tagged = np.flatnonzero(passes_antennas & (fish["tag"] > 0))
    seen = tagged[rng.random(len(tagged)) < detection]
    days = rng.integers(0, 15, len(seen))
    logbook.add_events("detection", year, fish, seen, _dates(year, 10, days))


def _dates(year: int, month: int, days_later: np.ndarray) -> np.ndarray:
    first_of_month = pd.Timestamp(year, month, 1)
    return (first_of_month + pd.to_timedelta(days_later, "D")).to_numpy()


def _joined(fish: Fish, more: Fish) -> Fish:
    return {trait: np.concatenate([fish[trait], more[trait]]) for trait in fish}


def _among(fish: Fish, chosen: np.ndarray) -> Fish:
    return {trait: values[chosen] for trait, values in fish.items()}
