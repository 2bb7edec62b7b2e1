"""What each row of `tag_events` records, from whichever columns tell it.

A column is read where all its cells are plain, and the records bear them out. Where it seems to
tell and is not plain, the user is asked.
"""

import re
from collections.abc import Callable

import pandas as pd

from sturgeon_core.inputs import _event_words as words
from sturgeon_core.inputs import _unused
from sturgeon_core.inputs._event_words import Meaning
from sturgeon_core.inputs._evidence import Evidence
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
_NOT_THE_FISH = "tag|pit|floy|ray|sample|tissue|transmitter|batter|bait"
_FATE = (
    rf"(?!({_NOT_THE_FISH})y?(fate|disp))\w*(fate|disposition|outcome)(code|name|desc\w*)?"
    r"|disp|live(or)?dead|(dead|alive)(or)?\w+"
)
_EVENT = r"(event|record|encounter|observation|obs|activity)(type|kind|code)(name|code|desc\w*)?"
_GEAR = r"\w*(gear|method)\w*"

_MOST_CODES = 40  # that are held against the fish
_NO_CAPTURES = ["release", "detection", "dead"]


def read(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Fill in `event` and `removed` from any column that is plain, and ask about the others."""
    if "event" in frame:
        frame = _with_event_unread(frame, reading)
    has_fates = "removed" in frame
    evidence = Evidence(frame)
    for name, header in _unused.columns(frame).items():
        meanings = _meanings(header, frame[name], reading)
        if meanings is None:
            continue
        if _is_vouched_for(header, reading):
            meanings |= _shown_by_the_fish(meanings, frame[name], header, evidence, reading)
        else:
            meanings = _borne_out(meanings, frame[name], header, evidence, reading)
        if meanings is None:
            continue
        unclear = [cell or "blank" for cell, meaning in meanings.items() if meaning is None]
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


def may_head_events(header: str, reading: Reading) -> bool:
    """Whether a header says that its column tells the event. `Event` alone may number the trips."""
    return _heads_events(header, reading) or squeeze(header) == "event"


def heads_fates(header: str) -> bool:
    """Whether a header says that its column tells what became of the fish."""
    return bool(re.fullmatch(f"{_LIVED}|{_DIED}|{_FATE}", squeeze(header)))


def heads_gears(header: str, reading: Reading) -> bool:
    """Whether a column tells the gear, by its header or by the user's mapping."""
    return header in reading.headers_of("gear") or bool(re.fullmatch(_GEAR, squeeze(header)))


def _is_vouched_for(header: str, reading: Reading) -> bool:
    return squeeze(header) in map(squeeze, reading.options.recode)


def _borne_out(
    meanings: _Meanings, cells: pd.Series, header: str, evidence: Evidence, reading: Reading
) -> _Meanings | None:
    """The meanings, after they are held against the fish. None if the column is about something else."""
    is_of_events = may_head_events(header, reading)
    is_headed = is_of_events or heads_fates(header) or heads_gears(header, reading)
    telling = {
        cell: meaning
        for cell, meaning in meanings.items()
        if meaning and meaning not in (words.SILENT, words.CAPTURE)
    }
    sure = {cell for cell in telling if not words.is_vague(cell) and not words.is_vague(header)}
    belied = {
        cell
        for cell, meaning in telling.items()
        if not (is_headed and cell in sure) and _is_belied(meaning, cell, cells, evidence)
    }
    if not is_headed and not sure - belied:
        stocked = [cell for cell, meaning in telling.items() if meaning == words.RELEASE]
        is_origin = stocked and not evidence.have_days_of_their_own(cells.isin(stocked))
        if belied or is_origin:
            return None

    shown = _shown_by_the_fish(meanings, cells, header, evidence, reading)
    borne_out = meanings | dict.fromkeys(belied) | shown
    tells_nothing = set(borne_out.values()) <= {words.SILENT, words.CAPTURE}
    return None if shown and tells_nothing else borne_out


def _shown_by_the_fish(
    meanings: _Meanings, cells: pd.Series, header: str, evidence: Evidence, reading: Reading
) -> _Meanings:
    """The unknown codes that need no translation, since their fish are those of any live catch."""
    unknown = [cell for cell, meaning in meanings.items() if meaning is None]
    rows = {cell: evidence.of(cells == cell) for cell in unknown[:_MOST_CODES]}
    if may_head_events(header, reading):
        return {cell: words.CAPTURE for cell in rows if rows[cell].are_like_a_catch}
    return {cell: words.SILENT for cell in rows if rows[cell].come_back}


def _is_belied(meaning: Meaning, cell: str, cells: pd.Series, evidence: Evidence) -> bool:
    rows = evidence.of(cells == cell)
    if rows.come_back and (meaning.removed or meaning == words.DEAD):
        return True
    if meaning.removed or not words.is_vague(cell):
        return False
    if meaning == words.RELEASE:
        return rows.recaptures > rows.rows / 20
    if meaning == words.DETECTION and rows.were_handled:
        return True
    other_recaptures = evidence.of(cells != cell).recaptures
    is_the_word_for_recapture = rows.recaptures > 20 * other_recaptures + 2
    return is_the_word_for_recapture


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
    if heads_gears(header, reading):
        gears = by(words.of_gear)
        return gears if set(gears.values()) != {words.SILENT} else None
    # Under any other header, the cells must speak for themselves.
    fates = by(words.of_fate)
    events = by(words.of_event)
    is_event = name == "event" and any(events.values())
    if is_event or (all(events.values()) and words.CAPTURE in events.values()):
        return events
    tells = all(fates.values()) and set(fates.values()) != {words.SILENT}
    is_of_the_tag = re.search(_NOT_THE_FISH, name)
    # "Removed" or "kept" is said of the fish only if "released" is too.
    is_of_the_fish = any(re.search("rel|live", cell, re.IGNORECASE) for cell in distinct) or any(
        fate and fate != words.SILENT and not words.is_vague(cell) for cell, fate in fates.items()
    )
    return fates if tells and is_of_the_fish and not is_of_the_tag else None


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
    # If yes is ticked and no seldom is, a blank may mean no.
    noes = cells.isin([cell for cell, answer in answers.items() if answer is False]).sum()
    if yes_is_alive and True in answers.values() and (cells == "").sum() > noes:
        meanings[""] = None
    return meanings


def _question(header: str, unclear: list[str], is_of_events: bool) -> str:
    about = "what became of each fish"
    choices = ["released", "killed"]
    if is_of_events or not heads_fates(header):
        about = "which rows are captures"
        choices = ["capture", "detection", "release", "dead"]
    return (
        f"{header!r} seems to tell {about}, but the meaning of {listed(map(repr, unclear), 5)} is not "
        f"clear. Translate each, as in `tag_events_recode: {header}={unclear[0]} as MEANING`, where "
        f"MEANING is {' or '.join(choices)}. If it tells nothing of that, set "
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
        frame["event"] = earlier.where(earlier.isin(_NO_CAPTURES), event)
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
