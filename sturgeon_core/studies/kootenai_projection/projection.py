"""The steps that project wild and hatchery fish."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models import draws, stocking
from sturgeon_core.models.life_history import survivorship
from sturgeon_core.models.stocking import Projection, StockedRiver
from sturgeon_core.studies.evidence import life_history, series
from sturgeon_core.studies.evidence.estimates import Evidence
from sturgeon_core.studies.findings import Estimate, Finding, Log, or_nan
from sturgeon_core.studies.sensitivity import Drivers
from sturgeon_core.wording import number, rounded


@dataclass(frozen=True)
class WildFish(Finding):
    """The `count` of wild fish to use, or the `doubts` that leave none; and whether recruits come.

    `recruitment` is failed, continues or unknown; or supposed to have failed, unless that is contradicted.
    `harvest` is the share fished each year, and `surveys` any series of counts.
    """

    count: Estimate | None
    doubts: list[str]
    recruitment: str
    has_own_recruits: bool
    harvest: float
    surveys: series.Direct


def wild_fish(
    known: Evidence,
    surveys: series.Direct,
    releases: pd.DataFrame | None,
    p: Parameters,
    given: Collection[str],
) -> WildFish:
    """Choose the abundance of wild fish, and judge their recruitment."""
    log, (tags, counted) = Log(), known.counts(given)
    count, doubts = counted.best(wild=True), [*counted.doubts, *tags.failures]
    is_stocked = releases is not None and releases.number.any()
    if is_stocked and count and count.source != "abundance_estimate" and not tags.has_origin:
        count, doubts = (
            None,
            ["The river is stocked, and its count has no `origin` to tell wild fish apart."],
        )
        log.caution(doubts[0])
    harvest = known.mortality.exploitation or 0
    state: str = tags.recruitment if tags.has_origin or not is_stocked else "unknown"
    has_own = bool({"wild_recruitment", "juvenile_catches"} & set(given))
    fish = count.value if count else p.abundance_estimate or np.inf
    if has_own and state == "unknown" and _sustained(p).fish > fish / 3:
        state = "continues"
    if state == "continues" and p.recruitment_failed:
        log.caution(
            "`recruitment_failed` is true, but the data show wild recruitment, so it is ignored."
        )
    if state == "unknown" and p.recruitment_failed is False:
        state = "continues"
    elif state == "unknown" and (p.recruitment_failed or "tag_events" not in given):
        state = "supposed"
    if state == "supposed" and (trend := surveys.trend) and not is_stocked:
        low, high = trend.limits
        if not low <= np.log1p(-p.adult_mortality) + np.log1p(-harvest) <= high:
            state = "contradicted"
            log.caution(f"""The trend in the surveys does not fit a stock with no recruits that loses
                {p.adult_mortality:.1%} a year to natural causes, so no date is given for a fall to
                50 fish.""")
    return WildFish(count, doubts, state, has_own, harvest, surveys, log=log)


def _sustained(p: Parameters) -> pd.Series:
    river = p.make(StockedRiver)
    return river.measures().T @ (p.wild_recruitment * survivorship(river.survival()))


def _lacking(p: Parameters, needs_failure: bool, wild: WildFish) -> str:
    """Why the wild fish cannot be followed through the years; nothing if they can."""
    if not (p.abundance_estimate and p.abundance_year):
        return "the river's own `abundance_estimate` and `abundance_year`, or sound `tag_events`."
    if needs_failure and wild.recruitment not in ("failed", "supposed"):
        return "recruitment to have failed, which these data do not show."
    return ""


@dataclass(frozen=True)
class Outlook(Finding):
    """The projection, if the wild fish can be followed; and the values that it was made from."""

    p: Parameters
    ages: pd.Series | None
    releases: dict[int, float]
    projection: Projection | None = None

    @classmethod
    def of(
        cls, p: Parameters, wild_ages: pd.DataFrame | None, releases: pd.DataFrame | None
    ) -> "Outlook":
        """The values and tables, not yet projected."""
        ages = None if wild_ages is None else wild_ages.set_index("age").number
        return cls(p, ages, {} if releases is None else releases.set_index("year").number.to_dict())

    def changed(self, start: ArrayLike | None = None, **values: object) -> Projection:
        """The projection under other values, through the same abundance unless `start` is given."""
        p = self.p.changed(**values)
        river, first = (
            p.make(StockedRiver, past_releases=self.releases),
            p.first_year or p.abundance_year,
        )
        if start is None:
            adults = survivorship(river.survival()) * (river.ages >= river.adult_age)
            shape = adults if self.ages is None else self.ages.reindex(river.ages, fill_value=0)
            start = river.calibrated_start(shape, first, p.abundance_estimate, p.abundance_year)
        return river.project(start, first, p.projection_years)


def project(
    p: Parameters, wild: WildFish, wild_ages: pd.DataFrame | None, releases: pd.DataFrame | None
) -> Outlook:
    """Scale the first year's wild fish to the abundance estimate, and project them and the hatchery's."""
    log = (found := Outlook.of(p, wild_ages, releases)).log
    results = "wild_start", "fewest_spawners", "bottleneck_year", "bottleneck_years"
    if lacking := _lacking(p, not wild.has_own_recruits, wild):
        log.missing(f"Projecting the wild fish needs {lacking}", *results)
        return found
    if wild_ages is None:
        log.warn("""No `wild_ages` were given, so the wild fish all start as adults, with the age
            composition that constant recruitment would leave. The only wild recruits added are those
            of `wild_recruitment`.""")
    with log.attempt("The projection", *results):
        found = replace(found, projection=(projection := found.changed()))
        log.result(wild_start=projection.wild[0].sum())
    return found


@dataclass(frozen=True)
class Decline(Finding):
    """The halving time, the years until each benchmark is passed, and what recruits sustain."""

    halving_years: float
    years_to: dict[int, int]
    from_year: int | None
    sustained: pd.Series

    def passes(self, level: int) -> str:
        """When the wild fish pass a benchmark, in words."""
        if not (years := self.years_to[level]):
            return f"are already fewer than {level}"
        return f"fall below {level} in {self.from_year + years if self.from_year else f'{years} years'}"


def decline(p: Parameters, wild: WildFish) -> Decline:
    """The fall of the wild fish with no recruits. It has dates only where recruitment has failed."""
    log, years = Log(), {}
    log.result(halving_years=(halving := stocking.years_until(2, 1, p.adult_mortality)))
    if p.abundance_estimate and wild.recruitment in ("failed", "supposed"):
        years = {n: int(_years_to(n, p.abundance_estimate, p.adult_mortality)) for n in (500, 50)}
    if lacking := _lacking(p, True, wild):
        log.missing(f"A date needs {lacking}", "year_below_500", "year_below_50", prominent=False)
    else:
        log.result(**{f"year_below_{level}": p.abundance_year + n for level, n in years.items()})
    if years and wild.harvest:
        log.warn("The dates and the projection assume that fishing stops.")
    return Decline(halving, years, p.abundance_year, _sustained(p), log=log)


def _years_to(level: int, fish: ArrayLike, mortality: ArrayLike) -> np.ndarray:
    years = np.log(level / np.asarray(fish)) / np.log1p(-np.asarray(mortality))
    return np.maximum(years.round(9) // 1 + 1, 0)


@dataclass(frozen=True)
class Hatchery(Finding):
    """The population that steady releases lead to, and the release that meets the target."""

    steady: pd.Series
    release_needed: float

    @property
    def composition(self) -> pd.Series:
        """Its size, and each stage's share by number and by weight."""
        fish = self.steady
        rows = {"Adults": fish.adults, "Female spawners a year": fish.spawners}
        rows["Biomass (t)"] = fish.biomass_t
        for name, suffix, total in (("fish", "", fish.fish), ("biomass", "_t", fish.biomass_t)):
            for stage in stocking.STAGES:
                rows[f"{stage.capitalize()}, share of {name}"] = fish[stage + suffix] / (
                    total or np.nan
                )
        return pd.Series(rows).rename_axis("Measure")


def hatchery(p: Parameters) -> Hatchery:
    """The equilibrium under `annual_release`, with limits from the error in adult mortality."""
    log, river = Log(), p.make(StockedRiver)
    steady, needed = river.equilibrium(), river.release_for(p.target_adults)
    log.result(equilibrium_adults=steady.adults, equilibrium_spawners=steady.spawners)
    log.result(release_for_target=needed)
    rates = draws.beta(
        p.adult_mortality, p.adult_mortality_se, (p.replicates,), p.generator("projection")
    )
    for end, rate in zip(("low", "high"), np.quantile(rates, [0.975, 0.025]), strict=True):
        log.result(
            **{
                f"equilibrium_adults_{end}": replace(river, adult_mortality=rate)
                .equilibrium()
                .adults
            }
        )
    return Hatchery(steady, needed, log=log)


@dataclass(frozen=True)
class Bottleneck(Finding):
    """The scarce years, as `stocking.bottleneck` gives them, and their low point in words."""

    years: pd.Series
    low_point: str


def bottleneck(outlook: Outlook) -> Bottleneck | None:
    """When female spawners are fewest, and for how long they are under the benchmark."""
    if outlook.projection is None:
        return None
    log, spawners = Log(), outlook.projection.totals().spawners
    gap = stocking.bottleneck(spawners, outlook.p.spawner_benchmark)
    log.result(fewest_spawners=gap.fewest, bottleneck_year=int(gap.year))
    log.result(bottleneck_years=int(gap.years_under))
    at_end = gap.year == spawners.index[-1]
    when = "are still falling when the projection ends" if at_end else "are fewest"
    fewest = rounded(gap.fewest) if gap.fewest >= 10 else number(gap.fewest, 2)
    words = f"Female spawners {when} in {gap.year:.0f}, at {fewest} a year."
    return Bottleneck(gap, words, log=log)


@dataclass(frozen=True)
class Uncertainty(Finding):
    """The 2.5%, 50% and 97.5% points of adults and spawners by year, and of each outcome."""

    adults: np.ndarray
    spawners: np.ndarray
    outcomes: pd.DataFrame


def uncertainty(outlook: Outlook) -> Uncertainty | None:
    """Project draws of adult mortality and abundance from their sampling distributions."""
    if outlook.projection is None:
        return None
    p, levels = outlook.p, [0.025, 0.5, 0.975]
    rng = p.generator("projection")
    mortalities = draws.beta(p.adult_mortality, p.adult_mortality_se, (p.replicates,), rng)
    abundances = draws.lognormal(p.abundance_estimate, p.abundance_cv, p.replicates, rng)
    runs = stocking.vary(outlook.projection, p.abundance_year, mortalities, abundances)
    drawn = {
        "Hatchery adults at equilibrium": runs.equilibrium_adults,
        "Year below 50 wild fish, with no recruits": p.abundance_year
        + _years_to(50, abundances, mortalities),
        "Fewest female spawners": runs.spawners.min(axis=1),
        "Year of fewest spawners": outlook.projection.years[runs.spawners.argmin(axis=1)],
        f"Years under {p.spawner_benchmark:g} spawners": (runs.spawners < p.spawner_benchmark).sum(
            1
        ),
    }
    outcomes = pd.DataFrame(drawn).quantile(levels)
    adults, spawners = (np.quantile(each, levels, axis=0) for each in (runs.adults, runs.spawners))
    return Uncertainty(adults, spawners, outcomes)


def under_other_growth(outlook: Outlook, growth: life_history.Growth) -> list[float]:
    """The fewest spawners with growth at each end of its own interval, if it was estimated."""
    limits = life_history.growth_limits(outlook.p, growth).values()
    return [
        outlook.changed(**curve).totals().spawners.min() for curve in limits if outlook.projection
    ]


def under_other_mortality(outlook: Outlook, shift: float) -> list[Projection]:
    """The projection with adult mortality lower by `shift`, as it is, and higher, where it can be."""
    rates = outlook.p.adult_mortality + np.array([-shift, 0, shift] * bool(outlook.projection))
    runs = (or_nan(lambda m: outlook.changed(adult_mortality=m), m) for m in rates if 0 < m < 1)
    return [run for run in runs if isinstance(run, Projection)]


def drivers(p: Parameters, has_plan: bool = True) -> Drivers:
    """The inputs that the hatchery's adults depend on. Without a release plan they are in no headline."""

    def adults(q: Parameters) -> float:
        return q.make(StockedRiver).equilibrium().adults

    names = [
        "adult_mortality",
        "juvenile_mortality",
        "release_mortality",
        "annual_release",
        "adult_age",
    ]
    return Drivers("Hatchery adults at equilibrium", adults, names, 0.05 * adults(p), has_plan)
