"""The words in which records say what kind of event a row is, and what became of the fish."""

import itertools
import re
from typing import NamedTuple

from sturgeon_core.inputs.headers import squeeze


class Meaning(NamedTuple):
    """What a cell says of its row: the `event`, if it tells, and whether the fish was `removed`."""

    event: str = ""
    removed: bool = False


SILENT = Meaning()
CAPTURE = Meaning("capture")
KILLED = Meaning("capture", removed=True)
RELEASE = Meaning("release")
DETECTION = Meaning("detection")
DEAD = Meaning("dead")
REMOVED = Meaning(removed=True)

# Each is matched against a whole cell, without its case, spaces or punctuation.
RECAPTURE = r"(live|physical)?recap(tured?)?(released?)?"
PLAIN_RELEASE = r"rel(eased?)?"
_FIRST_CAPTURE = (
    r"(first|initial|new|original|live|physical)?(cap(tured?)?|caught|catch|mark(ed|ing)?"
    r"|tag(ged|ging)?)(and)?(released?)?|(re(tag(ged)?|mark(ed)?))|new(fish)?|initial|handled"
    r"|sampled|netted|angled"
)
_STOCKING = r"(hatchery|stocking|juvenile)released?|stock(ed|ing)|(out)?plant(ed|ing)?"
_DETECTION = (
    r"(pit|passive|remote|acoustic|radio)?(tag)?(antenna|array|receiver|telemetry)?"
    r"(detect(ed|ion)?|interrogat(ed|ion)|antenna|array|receiver|telemetry)|passiverecap(ture)?"
    r"|(pit|passive|stationary|portable)\w*(antenna|array)s?|acoustic"
)
_DETECTOR = r"\w*(antenna|reader|scanner|hydrophone|receiver)s?\d*|vr\d\w*"
_TRACKING = (
    r"((acoustic|radio|sonic)(tag)?(telemetry|track(ed|ing)?|receiver)?|(manual|mobile|active)tracking"
    r"|hydrophone|(vemco|innovasea)?vr\d[a-z]{0,2}(receiver)?)(detect(ed|ion))?"
)
_FOUND_DEAD = r"found(dead|mort)|dead(recovery|found)|carcass(recovery|survey)?|naturalmort(ality)?"
_KILLED = (
    r"harvest(ed)?|kill(ed)?|kept|retained|sacrificed?|euthani[sz]ed|lethal(ly)?(sampled?)?|removed"
    r"|removal|processed|landed|sold|notreleased|(net|capture|handling)(mort(ality)?|death)"
    r"|(died|dead)(in|on|at|during)\w+|releaseddead"
)
_DIED = r"dead|died|death|deceased|mort(s|e|ality)?|doa"
_ALIVE = (
    rf"{PLAIN_RELEASE}|(released|returned)?(a?live|unharmed|good|inpoorcondition)(released?)?"
    r"|returned|survived|healthy|excellent|fair|poor|ok|normal|stressed|injured"
    r"|(tagged|catch)(and)?released?|(released|returned)(at|in|near|on|(to)?(the)?river|\w+stream)\w*"
)

_OF_EVENTS = {
    RECAPTURE: CAPTURE,
    _FIRST_CAPTURE: CAPTURE,
    f"{PLAIN_RELEASE}|{_STOCKING}": RELEASE,
    rf"{_DETECTION}|{_TRACKING}|obs(erv(ed|ation))?|resight(ed|ing)?": DETECTION,
    rf"{_FOUND_DEAD}|{_DIED}|(mort(ality)?|tag)?recover(y|ed)": DEAD,
    _KILLED: KILLED,
}
_OF_FATES = {
    rf"{_ALIVE}|{RECAPTURE}|{_FIRST_CAPTURE}": SILENT,
    _FOUND_DEAD: DEAD,
    f"{_KILLED}|{_DIED}": REMOVED,
    _STOCKING: RELEASE,
    _DETECTION: DETECTION,
}
_OF_GEARS = {
    f"{_DETECTION}|{_DETECTOR}|{_TRACKING}": DETECTION,
    _STOCKING: RELEASE,
    _FOUND_DEAD: DEAD,
}
_OF_FILES = {
    r"(re)?cap(tures?|s)?|recaps?|catch|nets?|netting|tagging|and": SILENT,
    r"antennas?|detections?|interrogations?": DETECTION,
    r"stockings?|plants|hatcheryreleases?": RELEASE,
    r"morts?|mortalit(y|ies)|carcass(es)?|deadfish|founddead": DEAD,
}

# Also said of a scute, a tag, a hook, a transmitter, a study, or where a fish was born.
_VAGUE = (
    r"remov(ed|al)|kept|retained|processed|landed|sold|(tag)?recover(y|ed)|obs(erv(ed|ation))?"
    r"|resight(ed|ing)?|(acoustic|radio|sonic)?(tag|telemetry)?|(pit)?(tag)?detected|stocked|planted"
    r"|\w*(reader|scanner)"
)

_YES = {"1", "-1", "1.0", "-1.0", "true", "t", "yes", "y", "x", "✓", "✔", "oui", "vrai"}
_NO = {"0", "0.0", "false", "f", "no", "n", "non", "faux"}

# In free text. A denial, as in "no morts", is not a mention.
_MENTION_OF_DEATH = re.compile(
    r"(?<!no )(?<!not )\b(dead|died|mort(s|ality|alities)?|killed|harvested|euthani[sz]ed|sacrificed"
    r"|carcass|not released|(kept|taken) by)\b",
    re.IGNORECASE,
)
_GEAR = r"(batter(y|ies)|reader|scanner|wand|bait|tag|pit|transmitter|motor|gps)"
_DEAD_GEAR = re.compile(rf"\b{_GEAR} (is |was )?(dead|died)|\bdead {_GEAR}\b", re.IGNORECASE)
_MENTION_OF_NO_CAPTURE = re.compile(
    r"(?<!no )(?<!not )\b(antenna|detect(ion|ed (at|by))|stocking|hatchery release)\b",
    re.IGNORECASE,
)


def of_event(cell: str) -> Meaning | None:
    """What a cell means in a column of events; None if it is no word for one.

    >>> of_event("Passive Recapture").event, of_event("Harvest").removed
    ('detection', True)
    """
    return _look_up(cell, _OF_EVENTS)


def of_fate(cell: str) -> Meaning | None:
    """What it means in a column of fates, where "released" and "dead" are said of a capture."""
    return _look_up(cell, _OF_FATES)


def of_gear(cell: str) -> Meaning:
    """What it means in a column of gears, most of which catch fish."""
    return _look_up(cell, _OF_GEARS) or SILENT


def of_file(name: str) -> Meaning:
    """What the name of a file or sheet says of all its rows.

    >>> of_file("PIT_Detections2019.csv").event, of_file("Stocking recaptures").event
    ('detection', '')
    """
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", name)
    words += [one + other for one, other in itertools.pairwise(words)]
    meanings = {_look_up(word, _OF_FILES) for word in words} - {None}
    return (meanings.pop() if len(meanings) == 1 else None) or SILENT


def is_vague(word: str) -> bool:
    """Whether it may be said of something else, and so needs the records to bear it out."""
    return bool(re.fullmatch(_VAGUE, squeeze(word)))


def _look_up(cell: str, meanings: dict[str, Meaning]) -> Meaning | None:
    word = squeeze(cell)
    return next((meanings[words] for words in meanings if re.fullmatch(words, word)), None)


def as_removed(cell: str) -> str:
    """A word for a fish's fate as 1 or 0; any other cell as it is."""
    fate = of_fate(cell)
    return str(int(fate.removed)) if fate and not fate.event else cell


def yes_or_no(cell: str) -> bool | None:
    """Access writes Yes as -1."""
    word = cell.casefold()
    return word in _YES if word in _YES | _NO else None


def mentions_a_death(text: str) -> bool:
    """Whether a comment speaks of one."""
    return bool(_MENTION_OF_DEATH.search(_DEAD_GEAR.sub("", text)))


def mentions_no_capture(text: str) -> bool:
    """Whether a comment speaks of a detection or of stocking."""
    return bool(_MENTION_OF_NO_CAPTURE.search(text))
