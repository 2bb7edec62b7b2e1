"""`tag_events` holds only captures. The other rows are set aside, for the assessment alone."""

import numpy as np
import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs._evidence import first_date
from sturgeon_core.inputs.reading import Reading
from sturgeon_core.inputs.text import listed


def split(frame: pd.DataFrame, reading: Reading) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The captures, and the other rows. A stocked fish stays stocked, and a dead one stays dead."""
    if not {"event", "tag", "date"} <= set(frame):
        return frame, frame.iloc[:0]
    is_capture = frame.event == "capture"
    header = reading.headers_of("event")[0]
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
    others = frame[~is_capture]
    is_late = (frame.date > death)[is_capture]
    frame = frame[is_capture].drop(columns="event")
    tags = listed(map(repr, frame.tag[is_late].unique()), 5)
    reason = f"{tags} was caught after it was found dead."
    return reading.doubt(frame, is_late, reason, refuse=True), others


def in_histories(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A fish that was removed has a negative count, as in MARK."""
    if "removed" in frame:
        frame = frame.assign(count=frame["count"].mask(frame.removed == 1, -frame["count"].abs()))
    if "event" in frame:
        reason = "not a capture. A history cannot show that: give dated rows, or ignore the column."
        reading.remark("fault", frame.index[frame.event != "capture"], reason)
    return frame.drop(columns=["removed", "event"], errors="ignore")
