"""Test whether the fitted model's answer can be trusted."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sturgeon_core.estimate import river_checks, river_status
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.river_checks import Departure
from sturgeon_core.estimate.river_fit import RiverFit
from sturgeon_core.estimate.river_status import Status
from sturgeon_core.estimate.tag_checks import ALARM
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.evidence import tags
from sturgeon_core.studies.findings import Finding, Log
from sturgeon_core.studies.river_assessment.model import SOURCES, Fitted, Leaning
from sturgeon_core.studies.river_assessment.records import Records

_STRONG = 3.29  # a score that chance exceeds, either way, once in 1,000
_LEAST_CAUGHT, _MOST_SCATTER, _WIDEST = 0.1, 4.0, 5.0
_BEST_OF_MANY = 3.6  # which the strongest of 40 such scores exceeds once in 100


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
    """Every check that the data allowed; and the `conditions` on an answer that hints at a die-off."""

    checks: list[Check] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)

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
    # The first failure gives the remedy, so the faults that set off other checks come first.
    within_reach, *of_tags = _of_tags(fitted.fit, records.captures)
    found = [
        within_reach,
        *_of_sizes(fitted.fit, fitted.status),
        *_of_change(fitted.fit, deaths := river_checks.changed_deaths(fitted.fit)),
        *of_tags,
        *_of_other_sources(fitted.fit, fitted.status, leans),
        *_of_the_answer(fitted.status, leans),
    ]
    if records.doubtful is not None:
        moved = _moved(fitted.status, leans, "doubtful")
        words = _shift(moved) if np.isfinite(moved) else "no comparable fit with them"
        doubt = "The answer depends on rows of `tag_events` that cannot all be true."
        remedy = "Correct them, or set `doubtful_rows` to leave_out or keep."
        found.append(Check("Doubtful rows do not matter", words, not moved < 0.5, doubt, remedy))
    last, starts = int(fitted.fit.data.years[-1]), fitted.fit.data.period_starts
    if last - 1 in starts and last - 2 not in starts:
        doubt = f"`period_starts` changes mortality in {last - 1}, but a single later survey "
        doubt += "cannot separate deaths from low sampling effort."
        found.append(
            Check(
                "Mortality in the last period can be estimated",
                "one survey",
                True,
                doubt,
                "Another season would settle it.",
            )
        )
    if events is not None and "zone" in events and events.zone.nunique() > 1:
        found += _of_zones(fitted.status, events, settings)
    log = Log()
    for name in fitted.fit.data.series:
        if (
            Z95 < abs((gap := river_checks.series_conflict(fitted.fit, name)).score) <= _STRONG
            and abs(gap.size) > 0.4
        ):
            log.caution(
                f"`{name}` departs from the model by {np.expm1(gap.size):+.0%}. The tags outweigh it."
            )
    return Checked(found, _conditions(fitted.fit, deaths), log=log)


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
            "Fish are available to the survey every year",
            f"relative excess of {soon.size:+z.2f} in recaptures at the next survey (z = {soon.score:z.1f})",
            abs(soon.score) > _STRONG and abs(soon.size) > 0.15,
            "Fish are seldom caught in consecutive years, as when they skip spawning runs, so the "
            "tags do not mix with the whole stock."
            if soon.size < 0
            else "Fish are caught in runs of years, as when some stay out of reach or only pass through.",
            "Tags from a place and season where the whole stock is present would settle it."
            + " Check too that no release is listed as a capture."
            * (found.data.tags.first.shape[1] > 1),
        ),
        Check(
            "Fish of one size are equally catchable",
            f"catchability has a CV of {np.sqrt(max(uneven.size, 0)):.2f} (z = {uneven.score:z.1f})",
            uneven.score > ALARM and uneven.size > 0.03,
            "Some fish are caught more readily than others of their size, which biases abundance low.",
            "Effort spread over the whole river would settle it.",
        ),
        Check(
            "No tag loss or immigration is unaccounted for",
            f"apparent extra tag loss of {extra.size:z.1%} a year (z = {extra.score:z.1f})",
            (extra.score > ALARM and extra.size > 0.008)
            or (extra.score < -_STRONG and extra.size < -0.015),
            f"More large fish are untagged than growth and recruitment can explain, as if "
            f"{extra.size:.1%} of tags were lost each year, or fish came from beyond the survey."
            if extra.size > 0
            else "Tagged fish outlive untagged ones, which one population cannot explain.",
            _remedy_for(extra.size, found),
        ),
        Check(
            "Overdispersion is moderate",
            f"variance up to {scatter:.1f} times that of sampling alone",
            scatter > _MOST_SCATTER,
            f"The model does not fit the {SOURCES[worst]}, as when the gear or the places fished change.",
            "Use `tag_events_keep` to select years and gear that are comparable.",
        ),
    ]


def _remedy_for(loss: float, found: RiverFit) -> str:
    if not found.free[found.priors.places["mortality"]]:
        return "Your `natural_mortality` may be the cause: leave it out."
    if loss < 0 or found.data.releases is not None:
        return "Check `tag_loss` and `release_history`, and that no release is listed as a capture."
    return "Double tags would settle it; or give `tag_loss`, if you know it."


def _conditions(found: RiverFit, deaths: Departure) -> list[str]:
    """A recent die-off has few later surveys to show it, so weaker signs of one count."""
    effort, last, conditions = river_checks.last_effort(found), found.data.years[-1], []
    if effort.score < -_STRONG and effort.size < -0.3:
        conditions.append(
            f"the low survey catch of {last} was due to less effort and not to a die-off"
        )
    if deaths.score > 2.9 and deaths.size > 0.15 and deaths.years[0] >= last - 5:
        conditions.append(
            f"the apparent rise in mortality after {deaths.years[0]} is only sampling error"
        )
    return conditions


def _of_change(found: RiverFit, deaths: Departure) -> list[Check]:
    gear = river_checks.changed_gear(found)
    first, is_brief = deaths.years[0], len(deaths.years) == 1
    when = (
        f"between the surveys of {first} and {first + 1}" if is_brief else f"from about {first} on"
    )
    starts = ", ".join(map(str, sorted({*found.data.period_starts, first, first + is_brief})))
    more, larger = "more" if deaths.size > 0 else "fewer", "larger" if gear.size > 0 else "smaller"
    checks = [
        Check(
            "Natural mortality is constant",
            f"clearest change {deaths.size:+z.2f}, {when} (z = {deaths.score:z.1f})",
            abs(deaths.score) > _BEST_OF_MANY and abs(deaths.size) * len(deaths.years) > 0.1,
            f"Mortality was not constant: {more} tagged fish died or left {when}.",
            f"Set `period_starts: {starts}` to allow for that.",
        ),
        Check(
            "Selectivity is constant",
            f"clearest change {np.expm1(gear.size):+z.0%} in the length at 50% selectivity, "
            f"from {gear.years[0]} (z = {gear.score:z.1f})",
            abs(gear.score) > _BEST_OF_MANY and abs(gear.size) > 0.1,
            f"From about {gear.years[0]} the survey favoured {larger} fish, as when the gear changes.",
            "Use `tag_events_keep` to select the years of one gear.",
        ),
    ]
    return checks[::-1] if checks[1].has_failed and abs(gear.score) > abs(deaths.score) else checks


def _of_other_sources(found: RiverFit, status: Status, leans: Leaning) -> list[Check]:
    checks = []
    for name in found.data.series:
        gap = river_checks.series_conflict(found, name)
        checks.append(
            Check(
                f"`{name}` agrees with the tags",
                f"departs by {np.expm1(gap.size):+z.0%} (z = {gap.score:z.1f})",
                abs(gap.score) > _STRONG and abs(gap.size) > 0.2,
                f"`{name}` and the tags conflict.",
                "Find which is at fault, and leave it out.",
            )
        )
    if found.data.harvest.is_counted.any():
        most = found.river.exploitation.max()
        checks.append(
            Check(
                "The stock could have supplied the catch",
                f"exploitation rate of up to {most:.0%}",
                most > 0.8 or np.abs(found.river.catch_errors).max() > 0.15,
                "The recorded catch is too large for the stock that the tags indicate.",
                "Check the catch, its unit and the slot.",
            )
        )
    if "ages" in leans.moves.index:
        moved = _moved(status, leans, "ages")
        checks.append(
            Check(
                "The answer does not depend on the ages",
                _shift(moved),
                moved > Z95 and found.data.tags.grown.sum() >= 20,
                "The ages and the growth of tagged fish conflict.",
                "Leave the ages out with `fish_table_ignore: age`.",
            )
        )
    return checks


def _of_sizes(found: RiverFit, status: Status) -> list[Check]:
    data, gear = found.data, found.river.selectivity
    lengths, counted = data.classes.centres, data.classes.within(status.least_cm)
    caught = (
        np.interp(status.least_cm, lengths, gear)
        / gear[: data.classes.of(data.typical_cm[2])].max()
    )
    is_missed = (lengths > data.typical_cm[1]) & (gear < 0.2 * gear.max())
    is_missed[-1] = True  # the last class may hold fish of any size
    fish = found.river.numbers.sum(axis=1)[-1] * counted
    unseen = fish[is_missed].sum() / max(fish.sum(), 1)
    return [
        Check(
            "The gear catches fish of the reference length",
            f"selectivity of {caught:.0%} at {status.least_cm:g} cm",
            caught < _LEAST_CAUGHT or data.tags.first.sum(axis=(0, 1)) @ counted < 20,
            f"The survey hardly catches fish of {status.least_cm:g} cm.",
            f"Try a `reference_length_cm` of {river_status.well_caught_cm(found):g}.",
        ),
        Check(
            "The gear catches the large fish",
            f"{unseen:.0%} of the estimate is of sizes seldom caught",
            unseen > 0.15,
            f"Many fish grow past {lengths[is_missed.argmax()]:.0f} cm, where the survey seldom catches them.",
            "Gear that catches large fish would settle it.",
        ),
    ]


def _of_the_answer(status: Status, leans: Leaning) -> list[Check]:
    fish = status.summary.loc["abundance", "all"]
    checks = [
        Check(
            "Abundance is precise enough to use",
            f"its interval spans {fish.high / fish.low:.1f}-fold",
            not fish.high < _WIDEST * fish.low,
            f"The 95% interval of abundance spans more than {_WIDEST:g}-fold.",
            "More recaptures would settle it.",
        ),
    ]
    if len(leans.earlier) >= 3:
        checks.append(
            Check(
                "There is no retrospective pattern",
                f"Mohn's ρ = {leans.rho:z.2f}",
                abs(np.log1p(leans.rho)) > max(0.25, 0.75 * np.log(fish.high / fish.low)),
                f"Each new year of data has revised abundance {'down' if leans.rho > 0 else 'up'}, by "
                f"{abs(leans.rho):.0%} on average, as when mortality or the gear has changed.",
                "Use `tag_events_keep` to fit the recent years alone.",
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
    doubt = f"Estimated by zone, abundance in {by_zone.year} is {by_zone.words()}, so effort was uneven."
    remedy = "Use the other chapters' estimate by zone, or fit one zone at a time with `tag_events_keep`."
    ratio = by_zone.value / pooled.estimate
    is_apart = by_zone.low > pooled.estimate and by_zone.value > pooled.high
    return [
        Check(
            "Pooling the zones causes no bias",
            f"{ratio - 1:+z.0%} if estimated by zone",
            is_apart,
            doubt,
            remedy,
        )
    ]


def _shift(moved: float) -> str:
    return f"estimates move by up to {moved:.1f} standard errors"


def _moved(status: Status, leans: Leaning, refit: str) -> float:
    """The most that a refit moves any of the three results, in its standard errors."""
    if refit not in leans.moves.index:
        return np.inf
    rows = status.summary.xs("all", level=1)
    errors = ((rows.high - rows.low) / 2 / Z95).loc[lambda se: se > 1e-9]
    return float(((leans.moves.loc[refit] - leans.moves.loc["all"]).abs() / errors).max())
