"""The releases, detections and dead fish that the assessment can use."""

import pandas as pd

from sturgeon_core.inputs import doubts
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed

_COLUMNS = ["tag", "date", "event", "length_cm", "zone", "origin", "sex"]
_WHAT = {
    "release": "hatchery releases",
    "detection": "detections, which see only tagged fish",
    "dead": "fish found dead",
}


def usable(others: pd.DataFrame, captures: pd.DataFrame, reading: Reading) -> pd.DataFrame | None:
    """The rows of tagged fish that could be true, each once. None if there are none."""
    if "tagged" in others:
        reason = "no capture and no tag, so no study uses them."
        others = _set_aside(others, ~others.tagged, reason, reading)
    others = others.filter(_COLUMNS).astype({"tag": object})

    is_undated = others.date.isna() | doubts.is_in_the_future(others)
    reason = "no capture, and the date is missing or in the future. Correct it."
    others = reading.leave_out(others, is_undated, reason)
    reason = "no capture, and the same as an earlier row, which is used."
    others = _set_aside(others, others.duplicated(), reason, reading)
    others = _until_death(others, captures, reading)

    told_by = listed(map(repr, dict.fromkeys(reading.headers_of("event"))))
    for event, what in _WHAT.items():
        reason = (
            f"{what}. They are not captures, so only the river assessment can use them, and the other "
            f"studies do not. That is read from {told_by}."
        )
        reading.remark("set aside", others.index[others.event == event], reason)
    return _as_in_the_captures(others, captures) if len(others) else None


def _set_aside(
    others: pd.DataFrame, is_unused: pd.Series, reason: str, reading: Reading
) -> pd.DataFrame:
    reading.remark("set aside", others.index[is_unused], reason)
    return others[~is_unused]


def _until_death(others: pd.DataFrame, captures: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A fish dies once, and nothing that its tag does afterwards is the fish's doing."""
    removals = captures[captures.removed == 1] if "removed" in captures else captures.iloc[:0]
    died_in_hand = (others.event == "dead") & others.tag.isin(removals.tag)
    reason = "the death of a fish that already counts as removed at its last capture."
    others = _set_aside(others, died_in_hand, reason, reading)

    found_dead = others[others.event == "dead"].sort_values("date", kind="stable")
    is_found_again = others.index.isin(found_dead.index[found_dead.tag.duplicated()])
    reason = "the fish was found dead before. The first finding is used."
    others = _set_aside(others, pd.Series(is_found_again, others.index), reason, reading)

    deaths = pd.concat([removals[["tag", "date"]], found_dead[["tag", "date"]]])
    death_date = deaths.groupby("tag").date.min().reindex(others.tag)
    is_late = others.date > death_date.to_numpy()
    tags = listed(map(repr, others.tag[is_late].unique()), 5)
    reason = (
        f"{tags} is recorded after it was removed or found dead. A shed tag or a carcass may lie "
        "by an antenna. If the fish lived, correct the record of its death."
    )
    return reading.leave_out(others, is_late, reason)


def _as_in_the_captures(others: pd.DataFrame, captures: pd.DataFrame) -> pd.DataFrame:
    """A fish has one origin and one sex: those of its captures, or else the first recorded."""
    others = others.copy()
    for name in others.columns.intersection(["origin", "sex"]):
        rows = pd.concat([captures[["tag", name]], others[["tag", name]]])
        recorded = rows[rows[name] != ""].drop_duplicates("tag")
        of_each_fish = dict(zip(recorded.tag, recorded[name], strict=True))
        others[name] = [of_each_fish.get(tag, "") for tag in others.tag]
    if "zone" in others:
        others["zone"] = others.zone.mask(others.zone == "")
    return others
