"""The gears and zones that a model keeps apart. Those with too few fish are merged with the nearest."""

from collections.abc import Callable

import pandas as pd

from sturgeon_core.assessment._captures import CAPTURE, are
from sturgeon_core.assessment._data import TYPICAL

MOST_GEARS = 4
MOST_ZONES = 5
_MOST_ZONE_YEARS = 125  # the work of a fit grows with the cube of this
_FEWEST_FISH = 50
_LEAST_GEAR_SHARE = 0.01
_LEAST_ZONE_SHARE = 0.03
_FEWEST_RECAPTURES = 10  # in a zone, without which its fish cannot be counted

Groups = dict[str, str]  # each label's group, which is named for its commonest


def gear_groups(captures: pd.DataFrame) -> Groups:
    """A minor gear joins the one that catches the most similar lengths."""
    measured = captures[are(captures, CAPTURE) & captures.is_measured]
    least = max(_FEWEST_FISH, _LEAST_GEAR_SHARE * len(measured))

    def nearest(gear: pd.Series, minor: str) -> str:
        median_cm = measured.length_cm.groupby(gear).median()
        return (median_cm.drop(minor) - median_cm[minor]).abs().idxmin()

    groups = _merged(measured.gear, lambda gear: gear.value_counts() / least, nearest, MOST_GEARS)
    commonest = measured.gear.map(groups).mode()[0]
    return {gear: groups.get(gear, commonest) for gear in captures.gear.dropna().unique()}


def zone_groups(captures: pd.DataFrame, years: int) -> Groups:
    """A minor zone joins the one with which it shares the most tagged fish."""
    caught = captures[are(captures, CAPTURE) & captures.zone.notna()]
    is_recapture = caught.earlier > 0
    least = max(_FEWEST_FISH, _LEAST_ZONE_SHARE * len(caught))

    def sufficiency(zone: pd.Series) -> pd.Series:
        fish = zone.value_counts() / least
        recaptures = is_recapture.groupby(zone).sum() / _FEWEST_RECAPTURES
        return fish.where(recaptures.reindex(fish.index) >= 1, 0)

    def nearest(zone: pd.Series, minor: str) -> str:
        before = zone.groupby(caught.fish).shift()
        partners = pd.concat([before[zone == minor], zone[before == minor]])
        fish = zone.value_counts().drop(minor)
        shared = partners.value_counts().reindex(fish.index, fill_value=0)
        # By the share of the other zone's fish, or the largest would swallow them all.
        return (shared / fish).idxmax()

    most = min(MOST_ZONES, _MOST_ZONE_YEARS // years)
    return _merged(caught.zone, sufficiency, nearest, most)


def _merged(
    labels: pd.Series,
    sufficiency: Callable[[pd.Series], pd.Series],
    nearest: Callable[[pd.Series, str], str],
    most: int,
) -> Groups:
    """Merge the least sufficient group, until there are few enough and each has a sufficiency of 1."""
    labels = labels.astype(object)
    groups = {label: label for label in labels.unique()}
    while True:
        grouped = labels.map(groups)
        enough = sufficiency(grouped).sort_index()
        if len(enough) == 1 or (len(enough) <= most and enough.min() >= 1):
            commonest = labels.groupby(grouped).agg(lambda members: members.mode()[0])
            return {label: commonest[group] for label, group in groups.items()}
        minor = enough.idxmin()
        major = nearest(grouped, minor)
        groups = {label: major if group == minor else group for label, group in groups.items()}


def typical_lengths(captures: pd.DataFrame) -> dict[str, tuple[float, ...]]:
    """Those of each gear, with the main one first: that which catches the most large fish.

    They are judged by each gear's share of its own catch, so that one which was replaced counts too.
    """
    measured = captures[are(captures, CAPTURE) & captures.is_measured]
    length_cm = measured.length_cm.groupby(measured.gear)
    is_major = length_cm.size() >= 0.1 * len(measured)
    in_order = (length_cm.quantile(0.9) * is_major).sort_values(ascending=False, kind="stable")
    lengths: dict[str, tuple[float, ...]] = {}
    for gear in in_order.index:
        small_cm, median_cm, large_cm = length_cm.get_group(gear).quantile(TYPICAL)
        lengths[gear] = (small_cm, median_cm, max(large_cm, 1.1 * median_cm))
    return lengths if len(lengths) > 1 else {}
