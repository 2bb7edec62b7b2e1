"""Fit the one model, and test whether its answer can be trusted."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sturgeon_core.estimate import river_checks, river_status
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.river_fit import RiverFit, fit_river
from sturgeon_core.estimate.river_status import Status
from sturgeon_core.estimate.tag_checks import ALARM
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.evidence import tags
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment.records import Records

SUPPOSED_LOSS = 0.02
SOURCES = {
    "untagged": "untagged fish",
    "recaptures": "recaptures",
    "growth": "growth of tagged fish",
    "ages": "aged fish",
    "harvest": "harvest",
    "releases": "yearly numbers released",
    "survey_series": "`survey_series`",
    "catch_rates": "`catch_rates`",
    "abundance_estimate": "`abundance_estimate`",
}
_STRONG = 3.29  # a score that chance exceeds, either way, once in 1,000
_LEAST_CAUGHT, _MOST_SCATTER, _WIDEST = 0.1, 4.0, 5.0


@dataclass(frozen=True)
class Fitted(Finding):
    """The fit and the status that it gives, before any check; or the `failure` to find one."""

    fit: RiverFit | None = None
    status: Status | None = None
    failure: str = ""


def fit(records: Records, p: Parameters) -> Fitted:
    """Fit every table at once, and count the fish from the reference length."""
    log = Log()
    if records.data is None:
        return Fitted()
    with log.attempt("The fit failed"):
        found = fit_river(records.data, p.dome_selectivity, p.natural_mortality)
        least_cm = p.reference_length_cm or river_status.well_caught_cm(found)
        return Fitted(found, river_status.status(found, least_cm))
    return Fitted(failure=log.warnings[0])


@dataclass(frozen=True)
class Leaning(Finding):
    """Abundance by year in the fit up to each earlier year, with Mohn's `rho`; and the `moves`.

    These are the abundance, trend and mortality of the fit itself, and of each refit.
    """

    earlier: dict[int, pd.Series] = field(default_factory=dict)
    rho: float = np.nan
    moves: pd.DataFrame = field(default_factory=pd.DataFrame)


def leaning(records: Records, fitted: Fitted) -> Leaning:
    """Refit without each of the last five years, without each source, and with lost tags."""
    if not (fitted.fit and fitted.status) or records.captures is None:
        return Leaning()
    whole, least_cm, data = fitted.fit, fitted.status.least_cm, fitted.fit.data

    def by_year(each: RiverFit) -> pd.Series:
        return pd.Series(river_status.counted(each.river, least_cm)[:, 0], data.years)

    peels = river_checks.retrospective(whole, records.captures)
    earlier = {last: by_year(each).loc[:last] for last, each in peels.items() if each.has_converged}
    errors = [fish[last] / by_year(whole)[last] - 1 for last, fish in earlier.items()]
    fits = {"all": whole} | river_checks.without_each_source(whole)
    fits["loss"] = river_checks.refit(whole, replace(data, tag_loss=data.tag_loss + SUPPOSED_LOSS))
    for name, factor in {"smoother": 0.5, "rougher": 2.0}.items():
        spreads = whole.spreads | {"recruits": factor * whole.spreads["recruits"]}
        fits[name] = river_checks.refit(replace(whole, spreads=spreads))
    if (rows := records.doubtful) is not None and rows.year.between(*data.years[[0, -1]]).all():
        fits["doubtful"] = river_checks.refit(whole, river_checks.with_captures(data, rows))
    logs = {
        n: river_status.headline(each.river, least_cm)
        for n, each in fits.items()
        if each.has_converged
    }
    moves = np.exp(pd.DataFrame(logs, ["abundance", "trend", "natural_mortality"]).T) - [0, 1, 0]
    return Leaning(earlier, float(np.mean(errors)) if errors else np.nan, moves)


@dataclass(frozen=True)
class Check:
    """One test: what it asks, what it `found`, and if it failed, the `doubt` and its `remedy`."""

    name: str
    found: str
    has_failed: bool
    doubt: str
    remedy: str


@dataclass(frozen=True)
class Checked(Finding):
    """Every check that the data allowed."""

    checks: list[Check] = field(default_factory=list)

    @property
    def failed(self) -> list[Check]:
        """Those that withhold the answer."""
        return [each for each in self.checks if each.has_failed]


def check(
    records: Records,
    fitted: Fitted,
    leans: Leaning,
    events: pd.DataFrame | None,
    settings: Parameters,
) -> Checked:
    """A check fails when a departure is both beyond chance and large enough to matter."""
    if not (fitted.fit and fitted.status) or records.captures is None:
        return Checked()
    found = [
        *_of_tags(fitted.fit, records.captures),
        *_of_other_sources(fitted.fit, fitted.status, leans),
        *_of_the_answer(fitted.fit, fitted.status, leans),
    ]
    if records.doubtful is not None:
        moved = _moved(fitted.status, leans, "doubtful")
        words = f"moves {moved:.1f} standard errors" if np.isfinite(moved) else "other years"
        doubt = "The answer turns on rows of `tag_events` that cannot all be true."
        remedy = "Correct them, or set `doubtful_rows` to leave_out or keep."
        found.append(Check("Doubtful rows do not matter", words, not moved < 0.5, doubt, remedy))
    if events is not None and "zone" in events and events.zone.nunique() > 1:
        found += _of_zones(fitted.status, events, settings)
    return Checked(found)


def _of_tags(found: RiverFit, captures: pd.DataFrame) -> list[Check]:
    soon, uneven = (
        river_checks.next_survey(found),
        river_checks.unequal_catchability(found, captures),
    )
    extra = river_checks.unexplained_fish(found)
    worst = min(
        ("untagged", "recaptures", "growth"), key=lambda name: round(found.weights[name], 4)
    )
    scatter = 1 / found.weights[worst]
    return [
        Check(
            "Fish are within reach every year",
            f"{soon.size:+z.0%} recaptures at the next survey (score {soon.score:z.1f})",
            abs(soon.score) > _STRONG and abs(soon.size) > 0.15,
            "Fish are seldom caught in consecutive years, as when they skip spawning runs, so the "
            "tags do not mix with the whole stock."
            if soon.size < 0
            else "Fish are caught in runs of years, as when some stay out of reach or only pass through.",
            "Tags from a place and season where the whole stock is present would settle it.",
        ),
        Check(
            "Fish of one size are equally catchable",
            f"CV {np.sqrt(max(uneven.size, 0)):.2f} (score {uneven.score:z.1f})",
            uneven.score > ALARM and uneven.size > 0.03,
            "Some fish are caught more readily than others of their size, which makes the count too low.",
            "Effort spread over the whole river would settle it.",
        ),
        Check(
            "Growth explains the large untagged fish",
            f"as if {extra.size:z.1%} of tags were lost a year (score {extra.score:z.1f})",
            (extra.score > ALARM or extra.score < -_STRONG) and abs(extra.size) > 0.008,
            f"More large fish lack tags than growth can supply, as if {extra.size:.1%} of tags were "
            "lost each year, or fish came from beyond the survey."
            if extra.size > 0
            else "Tagged fish outlive untagged ones, which one population cannot explain.",
            "Double tags would settle it; or give `tag_loss`, if you know it.",
        ),
        Check(
            "The counts scatter about the model",
            f"variance up to {scatter:.1f} times Poisson",
            scatter > _MOST_SCATTER,
            f"The model does not fit the {SOURCES[worst]}, as when the gear or the places fished change.",
            "Keep the years and gear that are alike, with `tag_events_keep`.",
        ),
    ]


def _of_other_sources(found: RiverFit, status: Status, leans: Leaning) -> list[Check]:
    checks = []
    for name in found.data.series:
        gap = river_checks.series_conflict(found, name)
        checks.append(
            Check(
                f"`{name}` agrees with the tags",
                f"{np.expm1(gap.size):+z.0%} (score {gap.score:z.1f})",
                abs(gap.score) > _STRONG and abs(gap.size) > 0.2,
                f"`{name}` and the tags conflict.",
                "Find which is at fault, and leave it out.",
            )
        )
    if found.data.harvest.is_counted.any():
        most = found.river.exploitation.max()
        checks.append(
            Check(
                "The stock could give the catch",
                f"up to {most:.0%} of the slot a year",
                most > 0.8 or np.abs(found.river.catch_errors).max() > 0.15,
                "The catch could not have come from the fish that the tags count.",
                "Check the catch, its unit and the slot.",
            )
        )
    if "ages" in leans.moves.index:
        moved = _moved(status, leans, "ages")
        checks.append(
            Check(
                "The answer does not turn on the ages",
                f"moves {moved:.1f} standard errors",
                moved > Z95 and found.data.tags.grown.sum() >= 20,
                "The ages and the growth of tagged fish conflict.",
                "Leave the ages out with `fish_table_ignore: age`.",
            )
        )
    return checks


def _of_the_answer(found: RiverFit, status: Status, leans: Leaning) -> list[Check]:
    fish, data = status.summary.loc["abundance", "all"], found.data
    caught = np.interp(status.least_cm, data.classes.centres, found.river.selectivity)
    caught /= found.river.selectivity[: data.classes.of(data.typical_cm[2])].max()
    seen = data.tags.first.sum(axis=(0, 1)) @ data.classes.within(status.least_cm)
    checks = [
        Check(
            "The gear catches the sizes counted",
            f"{caught:.0%} of its best at {status.least_cm:g} cm",
            caught < _LEAST_CAUGHT or seen < 20,
            f"The survey hardly catches fish of {status.least_cm:g} cm.",
            f"Try a `reference_length_cm` of {river_status.well_caught_cm(found):g}.",
        ),
        Check(
            "The count is firm enough to use",
            f"its limits span {fish.high / fish.low:.1f}-fold",
            not fish.high < _WIDEST * fish.low,
            f"The limits of the count span more than {_WIDEST:g}-fold.",
            "More recaptures would settle it.",
        ),
    ]
    if len(leans.earlier) >= 3:
        checks.append(
            Check(
                "New years do not keep revising the count",
                f"Mohn's ρ {leans.rho:+z.2f}",
                abs(np.log1p(leans.rho)) > max(0.25, 0.75 * np.log(fish.high / fish.low)),
                f"Each new year of data has revised the count {'down' if leans.rho > 0 else 'up'}, by "
                f"{abs(leans.rho):.0%} on average, as when mortality or the gear has changed.",
                "Fit the recent years alone, with `tag_events_keep`.",
            )
        )
    return checks


def _of_zones(status: Status, events: pd.DataFrame, settings: Parameters) -> list[Check]:
    """The model pools the zones; the census of `evidence.tags` follows fish among them."""
    census = tags.count(events, settings.changed(reference_length_cm=status.least_cm)).all_fish
    if not census or census[-1].doubts:
        return []
    by_zone = census[-1]
    pooled = status.by_year.set_index(["origin", "year"]).loc["all", by_zone.year]
    doubt = f"Counted by zone, the fish of {by_zone.year} number {by_zone.words()}, so effort was uneven."
    remedy = "The other chapters count by zone; or keep one zone at a time, with `tag_events_keep`."
    ratio = by_zone.value / pooled.estimate
    is_apart = by_zone.low > pooled.estimate and by_zone.value > pooled.high
    return [
        Check(
            "Pooling the zones does no harm", f"{ratio - 1:+z.0%} by zone", is_apart, doubt, remedy
        )
    ]


def _moved(status: Status, leans: Leaning, refit: str) -> float:
    """The most that a refit moves any of the three results, in its standard errors."""
    if refit not in leans.moves.index:
        return np.inf
    rows = status.summary.xs("all", level=1)
    errors = ((rows.high - rows.low) / 2 / Z95).loc[lambda se: se > 1e-9]
    return float(((leans.moves.loc[refit] - leans.moves.loc["all"]).abs() / errors).max())
