"""Count the fish from one or two seasons of tags."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import _unmeasured, closed_counts
from sturgeon_core.estimate.captures import Captures, leaves_unmarked
from sturgeon_core.estimate.closed_counts import Count
from sturgeon_core.estimate.likelihood import Z95
from sturgeon_core.estimate.tag_checks import ALARM
from sturgeon_core.estimate.tag_sample import Remarks, with_origin
from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.evidence.life_history import sound
from sturgeon_core.studies.findings import Estimate, Log

_LEAST_RECAPTURES = 7  # below which Chapman's estimate runs low
_LONGEST_GAP = 2  # years, beyond which the turnover swamps the count


def seasons(events: pd.DataFrame, settings: Parameters) -> int:
    """The years in which fish were caught. Histories without times have one for each occasion."""
    if "date" in events:
        return events.date.dt.year.nunique()
    times = settings.occasion_times or events.attrs.get("times") or range(len(events.ch.iloc[0]))
    return len(np.unique(np.floor(times)))


def count(
    events: pd.DataFrame, settings: Parameters, tag_loss: float, log: Log
) -> tuple[dict[str, Estimate], str]:
    """All fish and any wild fish, with the method's name. Raises NotEstimableError if it is unsound."""
    everyone, least_cm = with_origin(events, remarks := Remarks()), settings.reference_length_cm
    trusted = sound(everyone)
    assert trusted is not None
    sizes = "the sizes caught"
    if least_cm and "length_cm" in events and trusted.length_cm.notna().mean() >= 0.5:
        gap = _unmeasured.gap(trusted)
        if gap.distorts_sizes:
            raise NotEstimableError(gap.words)
        trusted = _at_least(least_cm, trusted, log)
        everyone = _at_least(least_cm, everyone, Log())
        sizes = f"at least {least_cm:g} cm"
    elif least_cm:
        log.warn(
            f"Most fish have no length, so the estimate is not limited to those of {least_cm:g} cm and over."
        )
    found, method, years = _count(trusted, settings, tag_loss)
    moved = abs(_count(everyone, settings, tag_loss)[0].value - found.value)
    if found.recaptures < _LEAST_RECAPTURES:
        raise NotEstimableError(
            f"it needs {_LEAST_RECAPTURES} recaptures, and they have {found.recaptures}."
        )
    if abs(found.drift) > ALARM:
        raise NotEstimableError(
            "the marked fraction does not rise as it would in a closed, well-mixed population."
        )
    if (gap := np.ptp(years)) > _LONGEST_GAP:
        raise NotEstimableError(
            f"the population cannot be taken as closed over the {gap} years between seasons."
        )
    if 8 * moved > found.high - found.low:
        raise NotEstimableError("it depends on rows that cannot all be true; see `doubtful_rows`.")
    about = (
        f"fish of {sizes}"
        + ", including any that entered or left the stock between the two seasons"
        * (len(years) > 1)
    )
    year = years[-1] if years[-1] > 1000 else None
    fish = Estimate("Abundance", found.value, found.low, found.high, about, "tag_events", (), year)
    is_known = "origin" in everyone and not remarks.doubts
    return {"abundance": fish} | (
        {"wild_abundance": _wild(fish, everyone)} if is_known else {}
    ), method


def _at_least(least_cm: float, events: pd.DataFrame, log: Log) -> pd.DataFrame:
    sized = _unmeasured.of_known_size(events.sort_values("date", kind="stable"))
    if events.length_cm.isna().any():
        log.warn(_unmeasured.left_out(events, sized))
    return sized[sized.length_cm.groupby(sized.tag).cummax() >= least_cm]


def _wild(fish: Estimate, events: pd.DataFrame) -> Estimate:
    """Their share of the catch, whose error joins the count's."""
    weights = np.abs(events.get("count", np.ones(len(events))))
    share = np.average(events.group == "wild", weights=weights)
    if not share:  # the rule of three
        return replace(
            fish,
            quantity="Wild abundance",
            value=0,
            low=0,
            high=3 * fish.high / weights.sum(),
            about=f"wild {fish.about}",
        )
    error = Z95 * np.sqrt((1 - share) / max(share * weights.sum(), 1))
    low, high = np.exp(np.hypot(np.log([fish.low / fish.value, fish.high / fish.value]), error))
    value, about = share * fish.value, f"wild {fish.about}"
    return replace(
        fish,
        quantity="Wild abundance",
        value=value,
        low=value / low,
        high=value * high,
        about=about,
    )


def _count(
    events: pd.DataFrame | None, settings: Parameters, tag_loss: float
) -> tuple[Count, str, list[int]]:
    """Two seasons are one occasion each. Within a single season, each day is one."""
    if events is None or events.empty:
        raise NotEstimableError("no fish is as long as the reference length.")
    if "date" in events:
        years = sorted(set(events.date.dt.year))
        rows = events.assign(occasion=events.date.dt.year if len(years) > 1 else events.date)
        rows["stays"] = ~leaves_unmarked(rows)
        rows = rows.groupby(["occasion", "tag"]).stays.all().reset_index()
        again = rows.tag.duplicated()
        change = (~again & rows.stays).astype(int) - (again & ~rows.stays)
        table = (
            pd.DataFrame({"caught": 1, "recaptured": again, "change": change})
            .groupby(rows.occasion)
            .sum()
        )
    else:
        captures = Captures.from_table(events, settings.occasion_times).pooled()
        years, each = sorted({int(time) for time in captures.times}), captures.tallies
        columns = {
            "caught": each.caught,
            "recaptured": each.marked,
            "change": each.released - each.marked,
        }
        table = pd.DataFrame({name: counts[0] for name, counts in columns.items()})
    table["at_large"] = table.change.cumsum() - table.change
    kept = np.exp(-tag_loss * np.ptp(years))
    if len(table) == 2:
        last = table.iloc[1]
        return (
            closed_counts.chapman(
                max(kept * last.at_large, last.recaptured), last.caught, last.recaptured
            ),
            "Chapman's estimator",
            years,
        )
    return closed_counts.schnabel(table), "Schnabel's estimator", years
