"""Which captures a census counts: their origin, zones and sizes."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sturgeon_core.errors import NotEstimableError
from sturgeon_core.estimate import _unmeasured, tag_checks
from sturgeon_core.estimate.captures import Captures

MORTALITY, ABUNDANCE, WILD = EVERYTHING = ("mortality", "abundance", "wild abundance")
_MOST_ZONES = 8
_NO_ORIGIN = "The tags give no origin, so any stocked fish count as wild recruits."


@dataclass
class Remarks:
    """Notes, and each doubt with the names of the estimates that it withholds."""

    notes: list[str] = field(default_factory=list)
    doubts: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def doubt(self, why: str, *names: str) -> None:
        """Withhold some estimates."""
        # Wild fish are part of the abundance, and need no mention beside it.
        said = [name for name in names if name != WILD or ABUNDANCE not in names]
        self.doubts[f"{why} So no estimate of {' or '.join(said)} is given."] = names

    def about(self, name: str) -> tuple[str, ...]:
        """The doubts that withhold one estimate."""
        return tuple(text for text, names in self.doubts.items() if name in names)


def since_tagging(events: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Without the years before any fish was tagged, whose catch the tags cannot scale."""
    if "tagged" not in events:
        return events
    if not events.tagged.any():
        raise NotEstimableError("no fish has a tag.")
    year = events.date.dt.year
    if (early := year < year[events.tagged].min()).any():
        remarks.notes.append(f"The {early.sum():,} fish caught before tagging began are not used.")
    return events[~early]


def with_origin(events: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """`group` becomes wild or other. There is an `origin` only if the table gave one.

    >>> table = pd.DataFrame({"tag": ["A", "B"], "group": ["Wild", "HATCHERY"]})
    >>> with_origin(table, Remarks()).origin.tolist()
    ['wild', 'hatchery']
    """
    events = events.reset_index(drop=True)
    for column in ("origin", "group"):
        labels = (
            events.get(column, pd.Series(index=events.index)).astype(str).str.strip().str.lower()
        )
        origin = labels.where(labels.isin(["wild", "hatchery"]))
        if origin.notna().any():
            break
    else:
        remarks.notes.append(_NO_ORIGIN)
        return events.drop(columns="origin", errors="ignore").assign(group="wild")
    if "tag" in events:
        stocked = origin.eq("hatchery").groupby(events.tag).transform("any")
        origin = origin.groupby(events.tag).transform("first").mask(stocked, "hatchery")
    weight = np.abs(events.get("count", 1))
    if np.sum(weight * origin.isna()) > np.sum(weight * origin.eq("wild")) / 20:
        remarks.doubt("Many fish are of unknown origin, and are not counted as wild.", WILD)
    return events.assign(origin=origin, group=np.where(origin.eq("wild"), "wild", "other"))


def with_zones(events: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """In order of date, and with a `zone` only if several were surveyed."""
    if "date" not in events:
        return events.drop(columns=["zone", "length_cm"], errors="ignore")
    events = events.sort_values("date", kind="stable")
    if "zone" in events:
        surveyed = events.groupby("zone").tag.transform("size") * 100 >= len(events)
        if 1 < events.zone[surveyed].nunique() <= _MOST_ZONES and surveyed.sum() * 10 >= 9 * len(
            events
        ):
            if not surveyed.all():
                remarks.notes.append(
                    f"{(~surveyed).sum():,} captures with no zone, or in a rarely fished one, are left out."
                )
            return events[surveyed]
        if events.zone[surveyed].nunique() > 1 or events.zone[~surveyed].nunique() > _MOST_ZONES:
            remarks.notes.append(
                f"Zones are pooled. To use them, give every capture one of at most {_MOST_ZONES}."
            )
    return events.drop(columns="zone", errors="ignore")


def of_one_size(
    events: pd.DataFrame, least_cm: float | None, gain: float, remarks: Remarks
) -> tuple[pd.DataFrame, float | None]:
    """The captures of fish large enough to be equally catchable, and their least length."""
    if "length_cm" not in events or events.length_cm.groupby(events.tag).count().gt(0).mean() < 0.5:
        if least_cm is not None:
            remarks.notes.append(
                f"Most fish have no length, so those of {least_cm:g} cm cannot be counted apart."
            )
        return events, None
    if least_cm is None and gain:
        return events, None  # the gain is the user's own allowance for growth into the gear
    gap = _unmeasured.gap(events)
    if gap.distorts_sizes:
        remarks.doubt(gap.words, *EVERYTHING)
    if gap.share:
        sized = _unmeasured.of_known_size(events)
        remarks.notes.append(_unmeasured.left_out(events, sized))
        events = sized
    # A fish that has reached the size stays in, whatever a later measurement says.
    length = events.length_cm.groupby(events.tag).cummax()
    defaults = 5 * (events.length_cm.quantile([0.25, 0.5], interpolation="lower") // 5)
    for size in [least_cm] if least_cm else defaults:
        large = events[length >= size]
        if large.empty:
            raise NotEstimableError(f"no fish was as long as {size:g} cm.")
        zone = zone_codes(large)
        lengths = _by_fish_and_year(large, length[large.index].to_numpy())
        if tag_checks.size_selection(Captures.from_table(large), lengths, zone) <= tag_checks.ALARM:
            break
    else:
        remarks.doubt(
            f"Fish just above {size:g} cm are recaptured less often than larger ones; "
            "try a larger `reference_length_cm`.",
            *EVERYTHING,
        )
    return large, float(size)


def filled_lengths(events: pd.DataFrame) -> pd.Series:
    """A gap takes the fish's nearest length plus the usual growth, or else another fish's length.

    No estimate of this library rests on it.
    """
    tag, length = events.tag, events.length_cm.astype(float)
    years, first = (events.date - events.date.min()).dt.days / 365.25, ~tag.duplicated()
    steps = pd.DataFrame({"cm": length, "years": years}).dropna().groupby(tag).diff().sum()
    growth = years * max(steps.cm, 0) / max(steps.years, 1)
    at_start = (length - growth).groupby(tag).ffill().groupby(tag).bfill()
    known = (at_start + growth)[first].dropna()
    for year, rows in events[first & at_start.isna()].groupby(events.date.dt.year):
        peers = known[events.date.dt.year[known.index] == year]
        spread = (0.5 + np.arange(len(rows)) * 0.618034) % 1  # even, and unrelated to row order
        at_start[rows.index] = (
            np.quantile(peers if len(peers) else known, spread) - growth[rows.index]
        )
    return length.fillna(at_start.groupby(tag).ffill() + growth)


def _by_fish_and_year(events: pd.DataFrame, values: np.ndarray) -> np.ndarray:
    """A value for each capture, laid out by fish and year as `Captures` has them."""
    (fish, tags), (year, years) = (
        pd.factorize(events.tag),
        pd.factorize(events.date.dt.year, sort=True),
    )
    grid = np.zeros((len(tags), len(years)), values.dtype)
    grid[fish, year] = values
    return grid


def zone_codes(events: pd.DataFrame) -> np.ndarray | int:
    """The zone of each capture, by fish and year; 0 without zones."""
    return _by_fish_and_year(events, pd.factorize(events.zone)[0]) if "zone" in events else 0


def young_are_coming(events: pd.DataFrame, least_cm: float | None) -> bool:
    """Whether a tenth of the wild fish caught lately were too small to be counted yet."""
    if least_cm is None:
        return False
    lately = events[
        (events.group == "wild") & (events.date.dt.year > events.date.dt.year.max() - 3)
    ]
    return bool(10 * (lately.length_cm < least_cm).sum() > lately.length_cm.count())
