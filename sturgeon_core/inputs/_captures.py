"""Only captures go on to the models. The other rows are set aside."""

import numpy as np
import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs._evidence import first_date
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed

_SET_ASIDE = {
    "release": "hatchery releases, which are not captures. Those fish count when they are caught.",
    "detection": "detections, which see only tagged fish, and so are not captures.",
    "dead": "fish found dead, which are not captures.",
}


def only(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Set the other rows aside. A stocked fish stays stocked, and a dead one stays dead."""
    if not {"event", "tag", "date"} <= set(frame):
        return frame
    is_capture = frame.event == "capture"
    headers = [feed.header for feed in reading.feeds if feed.column == "event"]
    header = headers[0]
    if not is_capture.any():
        raise InputError(
            f"by {header!r}, no row is a capture, and the models need captures. Add them, or set "
            f"`tag_events_ignore: {header}` if these are captures."
        )
    if "origin" in frame:
        fish = pd.factorize(frame.tag)[0]
        is_stocked = np.isin(fish, fish[(frame.event == "release") & (frame.origin != "wild")])
        frame = frame.assign(origin=frame.origin.mask(is_stocked, "hatchery"))

    death = first_date(frame, among=frame.event == "dead")
    died_in_hand = is_capture & (frame.date == death)
    if died_in_hand.any():
        frame = frame.assign(removed=(died_in_hand | (frame.get("removed", 0) == 1)).astype(float))
        reading.remark("read", frame.index[died_in_hand], "dead on the day of capture, so removed.")
    told_by = f"That is read from {listed(map(repr, headers))}."
    for event, reason in _SET_ASIDE.items():
        reading.remark("set aside", frame.index[frame.event == event], f"{reason} {told_by}")
    is_late = (frame.date > death)[is_capture]
    frame = frame[is_capture].drop(columns="event")
    tags = listed(map(repr, frame.tag[is_late].unique()), 5)
    return reading.doubt(frame, is_late, f"{tags} was caught after it was found dead.", refuse=True)


def in_histories(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A fish that was removed has a negative count, as in MARK."""
    if "removed" in frame:
        frame = frame.assign(count=frame["count"].mask(frame.removed == 1, -frame["count"].abs()))
    if "event" in frame:
        reason = "not a capture. A history cannot show that: give dated rows, or ignore the column."
        reading.remark("fault", frame.index[frame.event != "capture"], reason)
    return frame.drop(columns=["removed", "event"], errors="ignore")
