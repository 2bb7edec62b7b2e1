"""How long wild fish last without recruits, and what a hatchery sustains."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.models import draws, stocking
from sturgeon_core.models.life_history import survivorship
from sturgeon_core.models.stocking import Projection, StockedRiver
from sturgeon_core.studies.evidence import life_history, tags, year_classes
from sturgeon_core.studies.findings import Finding, Log, or_nan
from sturgeon_core.studies.ledger import Ledger
from sturgeon_core.studies.sensitivity import Drivers
from sturgeon_core.wording import number, span


@dataclass(frozen=True)
class Outlook(Finding):
    """The projection, and the values that it was made from."""

    p: Parameters
    projection: Projection
    ages: pd.Series | None

    def changed(self, start: ArrayLike | None = None, **values: object) -> Projection:
        """The projection under other values, through the same abundance unless `start` is given."""
        releases = self.projection.river.past_releases
        return _project(self.p.changed(**values), self.ages, releases, start)


def project(
    p: Parameters, wild_ages: pd.DataFrame | None, releases: pd.DataFrame | None
) -> Outlook:
    """Scale the first year's wild fish to the abundance estimate, and project them and the hatchery's."""
    log = Log()
    ages = None if wild_ages is None else wild_ages.set_index("age").number
    past = {} if releases is None else releases.set_index("year").number.to_dict()
    if ages is None:
        log.warn("""No `wild_ages` were given, so the wild fish start as adults with the ages that
            steady recruitment would leave. Wild recruits are `wild_recruitment` alone, so this
            suits a river where recruitment has failed.""")
    projection = _project(p, ages, past)
    log.result(wild_start=projection.wild[0].sum())
    return Outlook(p, projection, ages, log=log)


def _project(
    p: Parameters, ages: pd.Series | None, releases: object, start: ArrayLike | None = None
) -> Projection:
    river, first = p.make(StockedRiver, past_releases=releases), p.first_year or p.abundance_year
    if start is None:
        adults = survivorship(river.survival()) * (river.ages >= river.adult_age)
        shape = adults if ages is None else ages.reindex(river.ages, fill_value=0)
        start = river.calibrated_start(shape, first, p.abundance_estimate, p.abundance_year)
    return river.project(start, first, p.projection_years)


@dataclass(frozen=True)
class Decline(Finding):
    """The halving time, the first year below each benchmark, and the fish that recruits sustain."""

    halving_years: float
    year_below: dict[int, int]
    sustained: pd.Series

    def passes(self, level: int, abundance: float) -> str:
        """When the wild fish pass a benchmark, in words."""
        if abundance < level:
            return f"are already fewer than {level}"
        return f"fall below {level} in {self.year_below[level]}"


def decline(p: Parameters) -> Decline:
    """The fall of the wild fish at the adult mortality, with no recruits."""
    log, river = Log(), p.make(StockedRiver)
    halving = stocking.years_until(2, 1, p.adult_mortality)
    below = {n: int(_year_below(p, n, p.abundance_estimate, p.adult_mortality)) for n in (500, 50)}
    log.result(halving_years=halving, year_below_500=below[500], year_below_50=below[50])
    sustained = river.measures().T @ (p.wild_recruitment * survivorship(river.survival()))
    return Decline(halving, below, sustained, log=log)


def _year_below(p: Parameters, level: int, fish: ArrayLike, mortality: ArrayLike) -> np.ndarray:
    years = np.log(level / np.asarray(fish)) / np.log1p(-np.asarray(mortality))
    return p.abundance_year + np.maximum(years.round(9) // 1 + 1, 0)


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
    """The equilibrium under `annual_release`."""
    log, river = Log(), p.make(StockedRiver)
    steady, needed = river.equilibrium(), river.release_for(p.target_adults)
    log.result(equilibrium_adults=steady.adults, equilibrium_spawners=steady.spawners)
    log.result(release_for_target=needed)
    return Hatchery(steady, needed, log=log)


@dataclass(frozen=True)
class Bottleneck(Finding):
    """The scarce years, as `stocking.bottleneck` gives them, and their low point in words."""

    years: pd.Series
    low_point: str


def bottleneck(outlook: Outlook) -> Bottleneck:
    """When female spawners are fewest, and for how long they are under the benchmark."""
    log, spawners = Log(), outlook.projection.totals().spawners
    gap = stocking.bottleneck(spawners, outlook.p.spawner_benchmark)
    log.result(fewest_spawners=gap.fewest, bottleneck_year=int(gap.year))
    log.result(bottleneck_years=int(gap.years_under))
    at_end = gap.year == spawners.index[-1]
    when = "are still falling when the projection ends" if at_end else "are fewest"
    words = f"Female spawners {when} in {gap.year:.0f}, at {number(gap.fewest, 2)} a year."
    return Bottleneck(gap, words, log=log)


@dataclass(frozen=True)
class Uncertainty(Finding):
    """The 2.5%, 50% and 97.5% points of adults and spawners by year, and of each outcome."""

    adults: np.ndarray
    spawners: np.ndarray
    outcomes: pd.DataFrame


def uncertainty(outlook: Outlook) -> Uncertainty:
    """Project draws of adult mortality and abundance from their sampling distributions."""
    log, p, levels = Log(), outlook.p, [0.025, 0.5, 0.975]
    rng = p.generator("projection")
    mortalities = draws.beta(p.adult_mortality, p.adult_mortality_se, (p.replicates,), rng)
    abundances = draws.lognormal(p.abundance_estimate, p.abundance_cv, p.replicates, rng)
    runs = stocking.vary(outlook.projection, p.abundance_year, mortalities, abundances)
    drawn = {
        "Hatchery adults at equilibrium": runs.equilibrium_adults,
        "Year the wild fish fall below 50": _year_below(p, 50, abundances, mortalities),
        "Fewest female spawners": runs.spawners.min(axis=1),
        "Year of fewest spawners": outlook.projection.years[runs.spawners.argmin(axis=1)],
        f"Years under {p.spawner_benchmark:g} spawners": (runs.spawners < p.spawner_benchmark).sum(
            1
        ),
    }
    outcomes = pd.DataFrame(drawn).quantile(levels)
    low, _, high = outcomes.iloc[:, 0]
    log.result(equilibrium_adults_low=low, equilibrium_adults_high=high)
    adults, spawners = (np.quantile(each, levels, axis=0) for each in (runs.adults, runs.spawners))
    return Uncertainty(adults, spawners, outcomes, log=log)


def under_other_growth(outlook: Outlook, growth: life_history.Growth) -> list[float]:
    """The fewest spawners with growth at each end of its own interval, if it was estimated."""
    limits = life_history.growth_limits(outlook.p, growth).values()
    return [outlook.changed(**curve).totals().spawners.min() for curve in limits]


def under_other_mortality(outlook: Outlook, shift: float) -> list[Projection]:
    """The projection with adult mortality lower by `shift`, as it is, and higher, where it can be."""
    rates = outlook.p.adult_mortality + np.array([-shift, 0, shift])
    runs = (or_nan(lambda m: outlook.changed(adult_mortality=m), m) for m in rates if 0 < m < 1)
    return [run for run in runs if isinstance(run, Projection)]


def drivers(p: Parameters) -> Drivers:
    """The inputs that the hatchery's adults depend on."""

    def adults(q: Parameters) -> float:
        return q.make(StockedRiver).equilibrium().adults

    names = [
        "adult_mortality",
        "juvenile_mortality",
        "release_mortality",
        "annual_release",
        "adult_age",
    ]
    return Drivers("Hatchery adults at equilibrium", adults, names, 0.05 * adults(p))


def conclude(run: Ledger, fall: Decline, gap: Bottleneck) -> str:
    """The headline, and the notes on what it lacks."""
    p, found = run.parameters, run.results
    if not run.was_given("tag_events"):
        why = "Survival and detection from tags need `tag_events`."
        run.missing(why, "cjs_survival", "cjs_detection", prominent=False)
    limits = span(found["equilibrium_adults_low"], found["equilibrium_adults_high"], ",.0f")
    interval = "" if run.origin("adult_mortality_se") == "borrowed" else f" (95% interval {limits})"
    stocked = f"""Releasing {p.annual_release:,.0f} fish a year leads to
        {found["equilibrium_adults"]:,.0f} hatchery
        adults{interval}{run.against_paper("equilibrium_adults")}."""
    if run.origin("abundance_estimate") == "borrowed":
        run.warn("""Borrowed values drive the wild fish: `abundance_estimate` is the Kootenai's, so
            their numbers and dates below are only an illustration. Give your own, or `tag_events`.""")
        return f"""Without recruits, wild fish would halve every {fall.halving_years:.1f} years.
            {stocked} Dates need your own `abundance_estimate`."""
    if run.origin("abundance_year") == "borrowed":
        run.warn(f"No `abundance_year` was given, so all dates count from {p.abundance_year}.")
    return f"""The {p.abundance_estimate:,.0f} wild fish of {p.abundance_year} would halve every
        {fall.halving_years:.1f} years without recruits, and
        {fall.passes(50, p.abundance_estimate)}. {stocked} {gap.low_point}"""


def analyse(run: Ledger) -> str:
    """Every step that the results need, in the notebook's order. Returns the headline."""
    fish, p = run.data("fish_table"), run.parameters
    survival = tags.survival(run.data("tag_events"), p)
    run.use(survival, tags.abundance(survival))
    run.use(year_classes.wild_recruits(run.data("juvenile_catches"), p))
    growth = life_history.growth(year_classes.true_ages(fish, p), p, run.given)
    run.use(growth, life_history.weight(fish), life_history.maturation(fish))
    outlook = project(p, run.data("wild_ages"), run.data("release_history"))
    fall, gap = decline(p), bottleneck(outlook)
    run.record(outlook, fall, hatchery(p), gap, uncertainty(outlook))
    run.warn_of_borrowed(drivers(p))
    return conclude(run, fall, gap)
