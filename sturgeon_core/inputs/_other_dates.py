"""An unused column of dates, which may hold captures that would otherwise be lost."""

import contextlib
import re

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import cells
from sturgeon_core.inputs.headers import squeeze

_OF_CAPTURES = r"\w*(cap|caught|event|encounter|sampled|seen|return)\w*|\d*(st|nd|rd|th)?date\d*"
_OF_THE_OFFICE = "ent(er|ry)|modif|updat|edit|creat|export|load|import|verif|check|qa|qc|aged|expir"
_LATER = pd.Timedelta(days=30)  # beyond the lift of a net, or a stay in the hatchery's tank
_SAMPLE = 2000  # rows


def as_captures(text: pd.Series, header: str, captures: pd.DataFrame) -> str:
    """A question, if the column dates later captures that have no rows of their own; else ""."""
    name = squeeze(header)
    if "date" not in name or re.search(_OF_THE_OFFICE, name):
        return ""
    filled = text[~cells.blank(text)]
    other = _dates(filled.iloc[:: 1 + len(filled) // _SAMPLE])
    later = other[other > captures.date[other.index] + _LATER]
    if later.empty:
        return ""
    tags = captures.tag[later.index]
    theirs = captures[captures.tag.isin(tags)]
    known = set(zip(theirs.tag, theirs.date, strict=True))
    lost = later[[capture not in known for capture in zip(tags, later, strict=True)]]
    if 2 * len(lost) <= len(later):
        return ""
    are_days_of_fishing = lost.isin(captures.date).mean() > 0.5
    if not (are_days_of_fishing or re.fullmatch(_OF_CAPTURES, name)):
        return ""
    return (
        f"{header!r} has later dates, such as {lost.iloc[0]:%Y-%m-%d} for {tags[lost.index[0]]!r}, "
        f"on which no capture of the fish is read. If it dates each row, add `date={header}` to "
        "`tag_events_columns`. If it dates a recapture, head it `Recapture date`, and number any more."
    )


def _dates(text: pd.Series) -> pd.Series:
    """Those of the cells, if all are dates."""
    for order in ("month_first", "day_first"):
        with contextlib.suppress(InputError):
            return cells.dates(text, order)
    return pd.Series(index=text.index[:0], dtype="datetime64[us]")
