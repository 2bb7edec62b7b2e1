"""Captures without a length. None takes one from another fish, or from its own future.

The frames have a `tag`, a `date` and a `length_cm`, in order of date.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sturgeon_core.wording import in_words

_MANY = 0.2  # of the captures
_MATTERS = 0.05  # the same, if they are of particular sizes
_SURE = 3.7  # a score that chance exceeds once in 5,000
_GOLDEN = 0.618034  # its multiples spread evenly, whatever the order of the rows
REMEDY = "Enter a length for them, even an estimated one."


def carried_forward(events: pd.DataFrame) -> pd.Series:
    """Each length; or the fish's last one, plus the usual growth of its size since. Else NaN.

    >>> dates = pd.to_datetime(["2001-01-01", "2002-01-01", "2003-01-01"])
    >>> carried_forward(pd.DataFrame({"tag": "A", "date": dates, "length_cm": [None, 90, None]}))
    0     NaN
    1    90.0
    2    90.0
    Name: length_cm, dtype: float64
    """
    length_cm = events.length_cm.astype(float)
    if length_cm.notna().all():
        return length_cm
    fish = pd.factorize(events.tag)[0]
    years = (events.date - events.date.min()).dt.days / 365.25
    last_cm = length_cm.groupby(fish).ffill().groupby(fish).shift()
    years_since = years - years.where(length_cm.notna()).groupby(fish).ffill().groupby(fish).shift()
    # The yearly gain falls in a line with length, as on von Bertalanffy's curve.
    terms = np.column_stack([years_since, years_since * last_cm])
    has_grown = (length_cm.notna() & (years_since > 0.5)).to_numpy()
    gain_cm = 0.0
    if has_grown.sum() >= 10:
        slopes = np.linalg.lstsq(terms[has_grown], (length_cm - last_cm)[has_grown])[0]
        gain_cm = np.maximum(terms @ slopes, 0)
    return length_cm.fillna(last_cm + gain_cm)


def of_known_size(events: pd.DataFrame) -> pd.DataFrame:
    """The captures of a survey that measured every new fish, and was less intense to match.

    A fish is left out until it is measured. In each year and `group`, the same share of the
    recaptures is left out as of the new fish, so that the share with tags stays as it was.
    """
    fish = pd.factorize(events.tag)[0]
    peers = [events.date.dt.year, events.get("group", np.zeros(len(events)))]
    is_measured = events.length_cm.notna()
    is_known = is_measured.groupby(fish).cumsum() - is_measured > 0
    measured_share = is_measured.where(~is_known).astype(float).groupby(peers).transform("mean")
    order = ~is_measured + np.arange(len(events)) * _GOLDEN % 1  # measured ones first
    turn = order.where(is_known).groupby(peers).rank()
    places = measured_share.fillna(1) * is_known.groupby(peers).transform("sum")
    is_kept = (is_known & (turn <= places.round())) | (~is_known & is_measured)
    return events.assign(length_cm=carried_forward(events))[is_kept]


def left_out(events: pd.DataFrame, sized: pd.DataFrame) -> str:
    """A note on what `of_known_size` did."""
    return (
        f"{events.length_cm.isna().sum():,} captures have no length. A count by size leaves out the "
        f"fish that were not yet measured, and as large a share of the recaptures: "
        f"{len(events) - len(sized):,} rows."
    )


@dataclass(frozen=True)
class Gap:
    """The `share` of captures without a length, and `when` hardly any has one.

    `sizes` says which fish they are, if they are not like the rest.
    """

    share: float = 0.0
    when: str = ""
    sizes: str = ""

    @property
    def distorts_sizes(self) -> bool:
        """Whether the measured fish misrepresent the catch by enough to matter."""
        return bool(self.sizes) and self.share > _MATTERS

    @property
    def words(self) -> str:
        """A sentence for a headline; "" if the gap is too slight for one."""
        opening = f"{self.share:.0%} of the captures have no length"
        if self.sizes and self.share >= 0.01:
            return f"{opening}, and they are {self.sizes}."
        if self.share < _MANY:
            return ""
        return f"{opening}, including nearly all {self.when}." if self.when else f"{opening}."


def gap(events: pd.DataFrame | None) -> Gap:
    """How many lengths are missing, and whether their fish's other captures show them to differ."""
    if events is None or not {"date", "length_cm"} <= set(events):
        return Gap()
    is_missing = events.length_cm.isna()
    if is_missing.all() or not is_missing.any():
        return Gap()
    by_year = is_missing.groupby(events.date.dt.year).mean()
    years = by_year.index[by_year > 0.9].tolist()
    when = f"of {in_words(map(str, years))}" if years else ""
    if len(years) > 2 and len(by_year.loc[years[0] : years[-1]]) == len(years):
        when = f"from {years[0]} to {years[-1]}"
    in_order = events.sort_values("date", kind="stable").reset_index(drop=True)
    return Gap(float(is_missing.mean()), when, _sizes(in_order))


def _sizes(events: pd.DataFrame) -> str:
    # A fish that is caught again within days may be spared a second measuring.
    events = events.assign(year=events.date.dt.year).drop_duplicates(["tag", "year"])
    fish = pd.factorize(events.tag)[0]
    is_missing = events.length_cm.isna()
    earlier_cm = events.length_cm.groupby(fish).shift()
    was_missing = is_missing.astype(float).groupby(fish).shift()

    rank = earlier_cm.groupby(events.year).rank(pct=True)
    score, shift = _contrast(rank, is_missing, events.year)
    if abs(score) > _SURE and abs(shift) > 0.15:
        return "mostly the large fish" if shift > 0 else "mostly the small fish"
    score, shift = _contrast(was_missing, is_missing, events.year)
    if score > _SURE and shift > 0.5:
        return "mostly the same fish each time, as when the largest are not measured"
    return ""


def _contrast(values: pd.Series, is_missing: pd.Series, year: pd.Series) -> tuple[float, float]:
    """How far the unmeasured captures exceed that year's others: a normal score, and the mean gap."""
    is_known = values.notna()
    values = values[is_known]
    missing = is_missing[is_known].astype(float)
    missing -= missing.groupby(year).transform("mean")
    centred = values - values.groupby(year).transform("mean")
    variance = missing**2 @ (centred**2).groupby(year).transform("mean")
    if not variance > 0:
        return 0.0, 0.0
    excess = missing @ centred
    return float(excess / np.sqrt(variance)), float(excess / (missing @ missing))
