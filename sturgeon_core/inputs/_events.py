"""What each row of `tag_events` records, from whichever columns tell it.

A column is read where all its cells are plain. Where it seems to tell and is not plain, the user
is asked. Only captures go on to the models.
"""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import _event_words as words
from sturgeon_core.inputs import _unused
from sturgeon_core.inputs._event_words import Meaning
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.reading import Feed, Reading
from sturgeon_core.inputs.text import listed

_Meanings = dict[str, Meaning | None]  # by cell; None where it is not understood

# Headers, without their case, spaces or punctuation.
_IS = r"(is|was|fish)?({})(yn|flag|ind|01)?"
_LIVED = _IS.format(r"rel(eased?)?(a?live)?|a?live(released?|atrelease)?|survived")
_DIED = _IS.format(
    r"(net|capture|handling)?mort(ality)?|dead|died|killed|harvest(ed)?|kept|retained|removed"
    r"|sacrificed|euthani[sz]ed|lethal(sample)?"
)
_FATE = r"\w*(fate|disposition|outcome)(code|name|desc\w*)?|disp|live(or)?dead|(dead|alive)(or)?\w+"
_EVENT = r"(event|record|encounter|observation|obs|activity)(type|kind|code)(name|code|desc\w*)?"
_GEAR = r"\w*(gear|method)\w*"

_SET_ASIDE = {
    "release": "hatchery releases, which are not captures. Those fish count when they are caught.",
    "detection": "detections, which see only tagged fish, and so are not captures.",
    "dead": "fish found dead, which are not captures.",
}


def read(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Fill in `event` and `removed` from any column that is plain, and ask about the others."""
    if "event" in frame:
        frame = _with_event_unread(frame, reading)
    has_fates = "removed" in frame
    for name, header in _unused.columns(frame).items():
        meanings = _meanings(header, frame[name], reading)
        if meanings is None:
            continue
        unclear = [cell for cell, meaning in meanings.items() if meaning is None]
        is_of_events = _heads_events(header, reading)
        if has_fates and not is_of_events and (unclear or "removed" in reading.options.columns):
            continue  # the fates are known, and this column is left to be held against them
        if unclear:
            reading.bar(_question(header, unclear, is_of_events))
            frame = frame.drop(columns=name)
            continue
        if is_of_events:
            reason = f"nothing under {header!r}, so each is read as a capture."
            reading.remark("read", frame.index[frame[name] == ""], reason)
        if words.RELEASE in meanings.values():
            meanings |= _releases_of_caught_fish(frame, frame[name], header, reading)
        frame = _with_meanings(frame, name, header, meanings, reading)
    if "event" in frame:
        frame["event"] = frame.event.mask(frame.event == "", "capture")
    return frame


def _with_event_unread(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A column headed `event` may only number the trips, so it is judged with the unused ones."""
    headers = [feed.header for feed in reading.feeds if feed.column == "event"]
    reading.feeds = [feed for feed in reading.feeds if feed.column != "event"]
    reading.unused.append(headers[0])
    return frame.rename(columns={"event": _unused.name(headers[0])})


def _heads_events(header: str, reading: Reading) -> bool:
    mapped = reading.options.columns.get("event", "").split("|")
    return squeeze(header) in map(squeeze, mapped) or bool(re.fullmatch(_EVENT, squeeze(header)))


def _meanings(header: str, cells: pd.Series, reading: Reading) -> _Meanings | None:
    """What each distinct cell says; None if the column is about something else."""
    distinct = _unused.levels(cells)
    name = squeeze(header)

    def by(meaning_of: Callable[[str], Meaning | None]) -> _Meanings:
        return {cell: meaning_of(cell) for cell in distinct}

    if _heads_events(header, reading):
        return {cell: words.of_event(cell) for cell in cells.unique() if cell} or None
    if not distinct:
        return None
    if re.fullmatch(_LIVED, name) or re.fullmatch(_DIED, name):
        return _of_flags(cells, distinct, yes_is_alive=bool(re.fullmatch(_LIVED, name)))
    if re.fullmatch(_FATE, name):
        return by(words.of_fate)
    if re.fullmatch(_GEAR, name):
        gears = by(words.of_gear)
        return gears if set(gears.values()) != {words.SILENT} else None
    # Under any other header, the cells must speak for themselves.
    fates = by(words.of_fate)
    events = by(words.of_event)
    is_event = name == "event" and any(events.values())
    if is_event or (all(events.values()) and words.CAPTURE in events.values()):
        return events
    tells = all(fates.values()) and set(fates.values()) != {words.SILENT}
    is_of_the_tag = re.search("tag|pit|floy|ray|sample|tissue", name)  # retained, or removed
    return fates if tells and not is_of_the_tag else None


def _of_flags(cells: pd.Series, distinct: list[str], yes_is_alive: bool) -> _Meanings | None:
    answers = {cell: words.yes_or_no(cell) for cell in distinct}
    meanings: _Meanings = {}
    for cell, answer in answers.items():
        if answer is None:
            meanings[cell] = words.of_fate(cell)
        else:
            meanings[cell] = words.SILENT if answer == yes_is_alive else words.REMOVED
    if not any(meanings.values()) and all(re.search(r"\d", cell) for cell in distinct):
        return None  # the date or place of a release
    if {"1", "-1"} <= answers.keys():
        meanings["-1"] = None  # beside 1, it may mean unknown
    if yes_is_alive and set(answers.values()) == {True} and (cells == "").any():
        meanings["blank"] = None
    return meanings


def _question(header: str, unclear: list[str], is_of_events: bool) -> str:
    about = "what became of each fish"
    choices = ["released", "killed"]
    if is_of_events or squeeze(header) == "event":
        about = "which rows are captures"
        choices = ["capture", "detection", "release", "dead"]
    return (
        f"{header!r} seems to tell {about}, but the meaning of {listed(map(repr, unclear), 5)} is not "
        f"known. Translate each to {' or '.join(choices)}, as in `tag_events_recode: "
        f"{header}={unclear[0]} as {choices[0]}`. If it tells nothing of that, set "
        f"`tag_events_ignore: {header}`."
    )


def _releases_of_caught_fish(
    frame: pd.DataFrame, cells: pd.Series, header: str, reading: Reading
) -> _Meanings:
    """Where the only other word is "recapture", a "release" may be a fish that was caught and tagged."""
    distinct = _unused.levels(cells)
    plain = [cell for cell in distinct if re.fullmatch(words.PLAIN_RELEASE, squeeze(cell))]
    has_first_captures = any(
        words.of_event(cell) == words.CAPTURE and not re.fullmatch(words.RECAPTURE, squeeze(cell))
        for cell in distinct
    )
    if has_first_captures or not plain:
        return {}
    origins = set(frame.origin[cells.isin(plain)]) if "origin" in frame else set()
    if origins == {"hatchery"}:
        return {}
    if origins != {"wild"}:
        reading.bar(
            f"{plain[0]!r} under {header!r} may be a fish that was caught and tagged, or one that was "
            f"stocked. Set `tag_events_recode: {header}={plain[0]} as capture`, or `as stocking`."
        )
    return dict.fromkeys(plain, words.CAPTURE)


def _with_meanings(
    frame: pd.DataFrame, name: str, header: str, meanings: _Meanings, reading: Reading
) -> pd.DataFrame:
    cells = frame[name]
    frame = frame.drop(columns=name)
    events = {
        cell: meaning.event for cell, meaning in meanings.items() if meaning and meaning.event
    }
    killing = [cell for cell, meaning in meanings.items() if meaning and meaning.removed]
    if events:
        event = cells.map(events).fillna("").astype(object)
        # A row is a capture only if no column says otherwise.
        earlier = frame.get("event", event)
        frame["event"] = earlier.where(earlier.isin(list(_SET_ASIDE)), event)
        reading.feeds.append(Feed("event", header, empty=int((cells == "").sum())))
    if killing or not events:
        is_killed = cells.isin(killing)
        frame["removed"] = (is_killed | (frame.get("removed", 0) == 1)).astype(float)
        reading.feeds.append(Feed("removed", header, empty=int((cells == "").sum())))
        reason = (
            f"{listed(map(repr, killing))} under {header!r} is read as a fish that was killed or "
            "kept. If it is not that, ignore the column."
        )
        reading.remark("read", frame.index[is_killed], reason)
    reading.unused = [text for text in reading.unused if text != header]
    return frame


def captures_only(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Set the other rows aside. A stocked fish stays stocked, and a dead one stays dead."""
    if not {"event", "tag", "date"} <= set(frame):
        return frame
    fish = pd.factorize(frame.tag)[0]
    is_capture = frame.event == "capture"
    if not is_capture.any():
        header = next(feed.header for feed in reading.feeds if feed.column == "event")
        raise InputError(
            f"by {header!r}, no row is a capture, and the models need captures. Add them, or set "
            f"`tag_events_ignore: {header}` if these are captures."
        )
    if "origin" in frame:
        is_stocked = np.isin(fish, fish[(frame.event == "release") & (frame.origin != "wild")])
        frame = frame.assign(origin=frame.origin.mask(is_stocked, "hatchery"))

    death = frame.date.where(frame.event == "dead").groupby(fish).transform("min")
    died_in_hand = is_capture & (frame.date == death)
    if died_in_hand.any():
        frame = frame.assign(removed=(died_in_hand | (frame.get("removed", 0) == 1)).astype(float))
        reading.remark("read", frame.index[died_in_hand], "dead on the day of capture, so removed.")
    for event, reason in _SET_ASIDE.items():
        reading.remark("set aside", frame.index[frame.event == event], reason)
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
