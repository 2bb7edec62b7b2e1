"""Mortality, abundance and recruitment from a table of tags, with the doubts that attend them."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import cjs_fit_tests, jolly_seber, tag_checks, tag_counts, tag_rates
from sturgeon_core.estimate.captures import Captures, occasion_of
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.tag_rates import Rates
from sturgeon_core.estimate.tag_sample import (
    ABUNDANCE,
    EVERYTHING,
    MORTALITY,
    WILD,
    Remarks,
    of_one_size,
    since_tagging,
    with_origin,
    with_zones,
    young_are_coming,
    zone_codes,
)
from sturgeon_core.models import _checks as checks

Recruitment = Literal["failed", "continues", "unknown"]

_LEAST_RECAPTURES = 20  # for normal errors to hold
_LEAST_TO_SHOW_MIXING = 100  # recaptures within a year, which fix their rate to a fifth
_FAILED = 1 / 3  # of the entries that would replace deaths
_RECENT_YEARS = 10
_MOST_CELLS = 400  # occasions times zones that the movement model fits in seconds
_USEFUL_SE, _USELESS_SE = 0.03, 0.1  # of Z: limits of about ±6 and ±20 points of survival

_NOTHING = Rates(
    np.array([np.nan]),
    np.array([np.nan]),
    pd.DataFrame(columns=["estimate", "se", "recaptures", "expected"], dtype=float),
)
_CONFOUNDED = "Deaths cannot be told from missed fish. That takes recaptures over three seasons."
_UNEQUAL = "Some fish are caught more readily than others, or some only pass through."
_UNSEEN = (
    "Lost tags, and fish that leave for good, cannot be told from deaths: losing 2% of tags a year "
    "adds 0.02 to mortality and to entries. Fish that the gear never reaches are not counted, "
    "and effort that favours some fish or places lowers the count, often without failing a check."
)


@dataclass(frozen=True)
class Estimate:
    """A value with 95% limits. Any `doubts` bar it from a headline.

    `year` is that of an abundance, or the first of the years that a mortality describes.
    """

    value: float
    se: float
    low: float
    high: float
    doubts: tuple[str, ...] = ()
    year: int | None = None


@dataclass(frozen=True)
class Census:
    """What the tags say. An estimate is None where `reasons` has its name.

    `mortality` is the present instantaneous yearly Z. It excludes the known removals, and includes
    other fishing, emigration and lost tags. `entry_rate` is the recent wild entries on the same
    scale, so that a steady stock has both equal. All refer to `sizes`. The tables by year have
    `year`, `estimate`, `se`, `low`, `high`, the `recaptures` seen and `expected`, and `firm`.
    `captures` holds the histories used, with the groups wild and other.
    """

    mortality: Estimate | None
    abundance: Estimate | None
    wild_abundance: Estimate | None
    by_year: pd.DataFrame
    wild_by_year: pd.DataFrame | None
    recruitment: Recruitment
    entry_rate: Estimate | None
    least_length_cm: float | None
    method: str
    notes: tuple[str, ...]
    doubts: tuple[str, ...]
    reasons: dict[str, str]
    captures: Captures

    @property
    def sizes(self) -> str:
        """The fish that the estimates refer to, in words."""
        if self.least_length_cm is None:
            return "all sizes that the gear catches"
        return f"fish of at least {self.least_length_cm:g} cm"


def census(
    events: pd.DataFrame,
    *,
    times: Sequence[float] | None = None,
    per_year: int | None = None,
    period_starts: Sequence[float] = (),
    reference_length_cm: float | None = None,
    entries: bool = True,
    gain: float = 0.0,
) -> Census:
    """Choose a model that the tags support, fit it, and check it.

    `events` has `tag` and `date`, and may have `zone`, `length_cm`, `group`, `origin`, `tagged`
    and `removed`; or it has histories, `ch`, at `times`. Captures are pooled by year unless they show
    mixing within it; `per_year` is then the most occasions allowed, 12 by default. Without
    `entries` no wild fish join the stock. A tagged fish is `1 + gain × years at large` times as
    catchable. Raises NotEstimableError if no fish was caught again.

    >>> histories = ["111", "110", "101", "100", "011", "010", "001"]
    >>> found = census(pd.DataFrame({"ch": histories, "count": [80, 120, 80, 220, 80, 120, 80]}))
    >>> round(found.mortality.value, 2), round(found.abundance.value, -1), found.doubts
    (0.22, 640.0, ())
    """
    checks.not_negative(gain=gain)
    checks.require(
        reference_length_cm is None or reference_length_cm > 0,
        f"`reference_length_cm` is {reference_length_cm}, and must be above 0.",
    )
    if events.empty:
        raise NotEstimableError("there are no captures.")
    remarks = Remarks()
    everyone = with_zones(with_origin(since_tagging(events, remarks), remarks), remarks)
    events, least_cm = of_one_size(everyone, reference_length_cm, gain, remarks)
    captures = Captures.from_table(events, None if times is None else list(times))
    starts = sorted(s for s in period_starts if captures.times[0] < s < captures.times[-1])
    survey = _Survey(events, captures, starts, gain, remarks)
    survey.check_recaptures()
    rates, wild_rates, method = survey.fit(12 if per_year is None else per_year)
    entry = survey.entry_rate()
    if not entries:
        wild_rates = survey.without_entries(wild_rates, entry)
        rates = replace(rates, abundance=wild_rates.abundance) if survey.wild.all() else rates

    mortality = survey.mortality(rates)
    deaths = survey.wild_deaths or wild_rates
    recruitment = _recruitment(entry, deaths) if survey.is_sound else "unknown"
    if recruitment == "failed" and young_are_coming(everyone, least_cm):
        recruitment = "unknown"
        remarks.notes.append(
            "Few wild fish have reached the size counted, but smaller ones are caught."
        )

    by_year, wild_by_year = survey.counts(rates, wild_rates, entries)
    abundance = _latest(by_year, ABUNDANCE, remarks)
    has_origin = "origin" in everyone
    wild_abundance = _latest(wild_by_year, WILD, remarks) if has_origin else None
    reasons = {}
    if mortality is None:
        reasons["mortality"] = " ".join(remarks.about(MORTALITY)) or _CONFOUNDED
    if abundance is None:
        reasons["abundance"] = (
            "No year has recaptures in every zone."
            if mortality and survey.is_zoned
            else _CONFOUNDED
        )
    if wild_abundance is None:
        reasons["wild_abundance"] = (
            "Too few wild fish were recaptured." if has_origin else "The tags give no `origin`."
        )
    return Census(
        mortality=mortality,
        abundance=abundance,
        wild_abundance=wild_abundance,
        by_year=by_year,
        wild_by_year=wild_by_year if has_origin else None,
        recruitment=recruitment,
        entry_rate=entry,
        least_length_cm=least_cm,
        method=method,
        notes=(*remarks.notes, _UNSEEN),
        doubts=tuple(remarks.doubts),
        reasons=reasons,
        captures=captures,
    )


@dataclass
class _Survey:
    """The fish of one size, and the choices made in fitting them."""

    events: pd.DataFrame
    captures: Captures
    starts: list[float]
    gain: float
    remarks: Remarks
    per_year: int = 1
    skips: bool = False
    wild_deaths: Rates | None = None  # before any split: the long-run rate that recruits must meet

    @property
    def wild(self) -> np.ndarray:
        return np.array(self.captures.group_names)[self.captures.group] == "wild"

    @property
    def recaptures(self) -> np.ndarray:
        return self.captures.tallies.marked.sum(axis=1)

    @property
    def present(self) -> np.ndarray:
        return self.captures.times >= max(self.starts, default=-np.inf)

    @property
    def is_zoned(self) -> bool:
        return "zone" in self.events

    @property
    def is_sound(self) -> bool:
        return not self.remarks.about(WILD)

    def check_recaptures(self) -> None:
        captures, doubt, note = self.captures, self.remarks.doubt, self.remarks.notes.append
        total, wild = (
            self.recaptures.sum(),
            dict(zip(captures.group_names, self.recaptures, strict=True)),
        )
        if not total:
            raise NotEstimableError(
                "no tagged fish of the size counted was caught again in a later season."
            )
        if total < _LEAST_RECAPTURES:
            few = f"Fish of the sizes counted gave {total:g} of the {_LEAST_RECAPTURES} recaptures needed."
            doubt(few, *EVERYTHING)
        elif wild.get("wild", 0) < _LEAST_RECAPTURES:
            doubt(f"There are fewer than {_LEAST_RECAPTURES} recaptures of wild fish.", WILD)
        if killed := captures.count[captures.removed].sum():
            which = "removed or left untagged" if "tagged" in self.events else "removed"
            note(f"The {killed:,.0f} fish {which} count as examined. Mortality excludes removals.")
        skipping = tag_checks.skipping(captures)
        if skipping > tag_checks.ALARM:
            self.skips = True
            doubt(
                "Fish are seldom caught in consecutive seasons, as when they skip spawning runs.",
                *EVERYTHING,
            )
        elif skipping < -tag_checks.ALARM and not self.is_zoned:  # zones explain runs of captures
            doubt(
                "Fish are caught in runs of seasons, as when some stay out of reach for years.",
                *EVERYTHING,
            )

    def fit(self, finest: int) -> tuple[Rates, Rates, str]:
        """The rates of all fish and of wild fish, and the method in words."""
        doubt = self.remarks.doubt
        unequal = tag_checks.unequal_catchability(self.captures, zone_codes(self.events), self.gain)
        if "date" in self.events and (found := self._by_cohort(finest)):
            if unequal > tag_checks.WARY:
                doubt(_UNEQUAL, *EVERYTHING)
            return found
        if self.is_zoned or self.gain:
            doubt("The zones or the gain in catchability could not be fitted.", *EVERYTHING)
        rates, wild_rates = self._by_fish()
        method = "Cormack-Jolly-Seber; abundance is each catch divided by its capture probability."
        if unequal > tag_checks.WARY:
            # Pairs of captures allow for differences that last, but not for those that fade.
            fading = tag_checks.skipping(self.captures) < -tag_checks.WARY
            doubt(_UNEQUAL, *(EVERYTHING if fading else (ABUNDANCE, WILD)))
        if unequal > tag_checks.WARY or self.skips:
            z = se = np.nan
            with contextlib.suppress(NotEstimableError):
                z, se = tag_rates.by_pairs(
                    tag_rates.select(self.captures, self.present), 2 * self.skips
                )
            rates = replace(rates, z=np.array([z]), z_se=np.array([se]))
            method += " Mortality is from pairs of captures of one fish"
            method += " two or more years apart." if self.skips else ", at every lag."
        return rates, wild_rates, method

    def _by_fish(self) -> tuple[Rates, Rates]:
        enough = self.recaptures.min() >= _LEAST_RECAPTURES
        captures = self.captures if enough else self.captures.pooled()
        c_hat = _c_hat(captures)

        def fit(starts: list[float]) -> tuple[Rates, Rates]:
            with contextlib.suppress(NotEstimableError):
                rates, wild_rates = tag_rates.by_fish(captures, starts, self.wild)
                return rates.widened(c_hat), wild_rates.widened(c_hat)
            return _NOTHING, _NOTHING

        whole = fit(self.starts)
        self.wild_deaths = whole[1]
        # A change in Z is hard to detect, so the later half gets its own wherever it can afford one.
        times = captures.times[self.present]
        if len(times) >= 6 and not self.skips:
            starts = [*self.starts, times[(len(times) - 1) // 2]]
            rates, wild_rates = fit(starts)
            useful = np.clip(whole[0].z[-1] / 3, _USEFUL_SE, _USELESS_SE / 2)
            if rates.z_se[-1] < useful or abs(rates.misfit) > tag_checks.ALARM:
                self.starts = starts
                return rates, wild_rates
        return whole

    def _by_cohort(self, finest: int) -> tuple[Rates, Rates, str] | None:
        """The fit by release cohorts, if zones, a gain or mixing within the year call for it."""
        events = self.events[self.events.date.dt.year >= max(self.starts, default=0)]
        yearly = [1] if self.is_zoned or self.gain else []
        for per_year in _finer_occasions(events, finest) + yearly:
            try:
                rates = tag_rates.by_cohort(events, per_year, self.gain)
            except NotEstimableError:
                continue
            if abs(rates.misfit) > tag_checks.ALARM:
                self.remarks.notes.append(
                    "Tagged fish do not mix within the year, so years are pooled."
                )
                continue
            self.per_year, wild_rates = per_year, rates
            if not self.wild.all():
                wild_rates = _NOTHING
                with contextlib.suppress(NotEstimableError):
                    wild_rates = tag_rates.by_cohort(
                        events[events.group == "wild"], per_year, self.gain
                    )
            model = "Markov movement among zones" if self.is_zoned else "Release cohorts"
            step = f"{per_year} occasions a year" if per_year > 1 else "yearly occasions"
            return rates, wild_rates, f"{model}, with {step}; abundance is from the share tagged."
        return None

    def counts(
        self, rates: Rates, wild_rates: Rates, entries: bool
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """All fish and wild fish by year."""
        everyone, wild = (tag_counts.by_year(each.abundance) for each in (rates, wild_rates))
        if entries and len(wild) and not self.wild.all():
            caught = self.captures.caught * self.captures.count[:, None]
            share = pd.Series(caught[self.wild].sum(axis=0) / np.maximum(caught.sum(axis=0), 1))
            years = np.floor(self.captures.times + 1e-9).astype(int)
            wild = tag_counts.with_common_catchability(wild, everyone, share.groupby(years).last())
        return tag_counts.steadied(everyone), tag_counts.steadied(wild)

    def mortality(self, rates: Rates) -> Estimate | None:
        z, se, doubt = rates.z[-1], rates.z_se[-1], self.remarks.doubt
        if z < -Z95 * se:
            z = np.nan
            doubt(
                "Old tags return more often than new ones, which deaths cannot explain.",
                *EVERYTHING,
            )
        elif z < se / 100 or se > max(_USELESS_SE, z / 4):
            doubt("The recaptures are too few, or too close in time, to measure deaths.", MORTALITY)
        since = int(max(self.starts, default=self.captures.times[0]))
        found = _rate(z, se)
        return found and replace(found, doubts=self.remarks.about(MORTALITY), year=since)

    def entry_rate(self) -> Estimate | None:
        """Wild entries in recent years: the mortality of the histories read backwards."""
        since = self.captures.times[-1] - _RECENT_YEARS
        if not self.is_sound:
            return None
        try:
            if self.is_zoned or self.gain:
                events = self.events[self.events.date.dt.year >= since].query("group == 'wild'")
                rates = tag_rates.by_cohort(tag_rates.mirrored(events), self.per_year, self.gain)
            else:
                wild = tag_rates.select(self.captures, self.wild[:, None])
                starts = [-since] if since > wild.times[:3].max() else []
                rates, _ = tag_rates.by_fish(tag_rates.backwards(wild), starts)
        except NotEstimableError:
            return None
        return _rate(rates.z[0], rates.z_se[0])

    def without_entries(self, wild_rates: Rates, entry: Estimate | None) -> Rates:
        """The abundance of wild fish from the death-only model, if the tags allow it."""
        note = self.remarks.notes.append
        if entry and entry.value > tag_checks.WARY * entry.se:
            note("Entries were ruled out, but the tags show them, so they are allowed.")
            return wild_rates
        with contextlib.suppress(NotEstimableError):
            wild = tag_rates.select(self.captures, self.wild[:, None])
            fit = jolly_seber.fit_popan(wild, "period", "time", False, self.starts, _c_hat(wild))
            # Survival that rests on 1 has no error, and would make the count look too firm.
            pinned = fit.estimates.query("parameter == 'survival'").flag.str.contains("boundary")
            # It would take a fish that went back untagged for one that was killed.
            rows = self.events.reindex(columns=["tagged", "removed"])
            went_back = (rows.tagged.eq(0) & rows.removed.ne(1)).any()
            if not (pinned.any() or self.is_zoned or self.gain or went_back):
                note("Entries were ruled out, so wild fish are counted by POPAN with deaths only.")
                table, marked = pd.DataFrame(fit.abundance).set_index("time"), wild.tallies.marked
                table = table.assign(recaptures=marked[0], expected=marked.sum())
                return replace(wild_rates, abundance=table)
        note("Entries were ruled out, but the death-only model does not suit these data.")
        return wild_rates


def _finer_occasions(events: pd.DataFrame, finest: int) -> list[int]:
    """The most occasions a year that can be fitted, if the data could show mixing at that step."""
    occasion_of(events.date, finest)  # refuses a number that does not divide the year
    zones = events.zone.nunique() if "zone" in events else 1
    for per_year in (n for n in (12, 6, 4, 3, 2) if n <= finest):
        occasion = pd.Series(occasion_of(events.date, per_year), events.index)
        if occasion.nunique() * max(zones, 4) <= _MOST_CELLS:
            first = occasion.groupby(events.tag).transform("min")
            soon = (occasion > first) & (occasion // per_year == first // per_year)
            # Over fewer than four years, a high Z could hide a failure to mix.
            shown = soon.sum() >= _LEAST_TO_SHOW_MIXING and events.date.dt.year.nunique() >= 4
            return [per_year] if shown else []
    return []


def _c_hat(captures: Captures) -> float:
    return float(np.fmax(cjs_fit_tests.c_hat(cjs_fit_tests.goodness_of_fit(captures)), 1))


def _recruitment(entry: Estimate | None, wild_rates: Rates) -> Recruitment:
    """Whether entries are surely below, or surely above, a third of deaths."""
    deaths = _rate(wild_rates.z[-1], wild_rates.z_se[-1])
    if entry is None or deaths is None:
        return "unknown"
    surplus = (entry.value - _FAILED * deaths.value) / np.hypot(entry.se, _FAILED * deaths.se)
    return "continues" if surplus > Z95 else "failed" if surplus < -Z95 else "unknown"


def _rate(value: float, se: float) -> Estimate | None:
    if not np.isfinite(value + se):
        return None
    value, low, high = (max(float(value + side * Z95 * se), 0.0) for side in (0, -1, 1))
    return Estimate(value, float(se), low, high)


def _latest(table: pd.DataFrame, name: str, remarks: Remarks) -> Estimate | None:
    if table.empty:
        return None
    firm = table[table.firm]
    if firm.empty and not remarks.about(name):
        remarks.doubt("Each year has too few recaptures, in all or in one of its zones.", name)
    row = (table if firm.empty else firm).iloc[-1]
    value, se, low, high = map(float, row[["estimate", "se", "low", "high"]])
    if se > value and not remarks.about(name):
        remarks.doubt("The limits of the count span more than fiftyfold.", name)
    return Estimate(value, se, low, high, remarks.about(name), int(row.year))
