"""Capture histories: MARK's `.inp`, a `ch` column, or a column for each occasion.

All three become a frame of `ch`, `count` and `group`. A negative count marks fish that were
not released after their last capture, as in MARK. `attrs["times"]` holds the occasions' years
where the headers give them.
"""

import re

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import cells, mark_files
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.reading import ReadError, Reading
from sturgeon_core.inputs.text import listed, rows

_NAMES = {
    "ch": ("ch", "history", "capturehistory", "encounterhistory"),
    "count": ("count", "freq", "frequency", "n"),
    "group": ("group", "origin"),
}
_FIRST_YEAR = 1800
_LEAST_TO_SHOW_PAIRS = 20  # fish
_OCCASION = re.compile(r"(?:y|yr|year|x|t|o|occ|occasion|s|session|event|visit)?(\d{1,4})")


def is_header(header: list[str], mapping: dict[str, str]) -> bool:
    """Whether this row heads capture histories."""
    return _position(header, "ch", mapping) is not None or len(_occasions(header)) > 1


def columns_used(header: list[str], mapping: dict[str, str]) -> dict[str, list[int]]:
    """The positions that feed `ch`, `count` and `group`."""
    found = {name: _position(header, name, mapping) for name in _NAMES}
    used = {name: [place] for name, place in found.items() if place is not None}
    return {"ch": list(_occasions(header))} | used


def from_columns(
    body: pd.DataFrame,
    header: list[str],
    mapping: dict[str, str],
    notes: list[str],
    history_type: str | None = None,
) -> pd.DataFrame:
    """Histories from a `ch` column or from a column for each occasion."""
    ch, count, group = (_position(header, name, mapping) for name in _NAMES)
    frame = pd.DataFrame({"count": 1, "group": "all"}, body.index)
    faults = Reading()
    if count is not None:
        text = body[count].rename(header[count])
        notes += [f"{text.name!r} is taken for `count`."] * (squeeze(header[count]) == "n")
        with faults.carry_on():
            values = cells.numbers(text, ".")
            cells.refuse(
                text, ~(values % 1 == 0) | (values.abs() > 1e9), "is not a whole number of fish."
            )
            frame["count"] = values.astype(int).to_numpy()
    if group is not None:
        frame["group"] = body[group].replace("", "unknown").to_numpy()
    if ch is not None:
        frame["ch"] = body[ch].to_numpy()
        return _checked(frame, notes, faults, history_type)
    occasions = _occasions(header)
    if len(set(occasions.values())) < len(occasions):
        raise InputError("two columns name the same occasion. Merge them.")
    frame["ch"] = ""
    for position in sorted(occasions, key=occasions.__getitem__):
        text = body[position].rename(header[position])
        if (text == "").all():
            frame["ch"] += "."
            continue
        caught = pd.Series(1.0, text.index)
        with faults.carry_on():
            caught = cells.numbers(text, ".")
            wrong = ~(caught % 1 == 0) | (caught < 0)
            cells.refuse(text, wrong, "is not 0 or 1. Write 0 for not caught.")
        if (caught > 1).any():
            notes.append(
                f"{rows(text.index[caught > 1])}: caught twice in {text.name}; counted once."
            )
        frame["ch"] += (caught > 0).map({True: "1", False: "0"})
    frame = _checked(frame, notes, faults, "live")
    frame.attrs["times"] = sorted(occasions.values())
    return frame


def from_mark(text: str, groups: int | None, notes: list[str]) -> pd.DataFrame:
    """Histories from a MARK input file: a history, a frequency for each group, a semicolon."""
    found = mark_files.records(text, groups, notes)
    return from_columns(found.set_axis(range(3), axis=1), list(found), {}, notes)


def _position(header: list[str], name: str, mapping: dict[str, str]) -> int | None:
    names = (squeeze(mapping[name]),) if name in mapping else _NAMES[name]
    return next((i for n in names for i, text in enumerate(header) if squeeze(text) == n), None)


def _occasions(header: list[str]) -> dict[int, int]:
    found = {i: _OCCASION.fullmatch(squeeze(text)) for i, text in enumerate(header)}
    occasions = {i: int(match[1]) for i, match in found.items() if match}
    # A row of data can look like a header of bare numbers; only years are taken for one.
    years = range(_FIRST_YEAR, pd.Timestamp.now().year + 2)
    bare = any(header[i].strip().isdigit() and time not in years for i, time in occasions.items())
    in_order = list(occasions.values()) == list(range(1, len(occasions) + 1))
    return {} if bare and not in_order else occasions


def _checked(
    frame: pd.DataFrame, notes: list[str], faults: Reading, history_type: str | None
) -> pd.DataFrame:
    if frame.empty:
        raise InputError("the file holds no fish.")
    history = frame["ch"].astype(str)
    remedy = "Export the histories again with that column formatted as text."
    rounded = history.str.fullmatch(r"\d\.\d+[eE]\+?\d+|\d[eE]\+\d+")
    foreign = ~history.str.fullmatch(r"[0-9A-Za-z.]+") & ~rounded
    short = (history.str.len() < history[~rounded & ~foreign].str.len().max()) & ~rounded & ~foreign
    for wrong, reason in (
        (rounded, f"is a history that a spreadsheet turned into a number. {remedy}"),
        (foreign, "must hold only 0, 1, a dot, or a letter for a state."),
        (
            short,
            f"is shorter than the others: a spreadsheet has probably cut its leading zeros. {remedy}",
        ),
    ):
        with faults.carry_on():
            cells.refuse(history, wrong, reason)
    if faults.problems:
        raise ReadError(*faults.problems, remarks=faults.remarks)
    history = _as_live_encounters(history, frame["count"].abs(), history_type, notes)
    unseen = ~history.str.contains("1")
    if unseen.all():
        raise InputError("no history holds a capture.")
    if unseen.any():
        notes.append(f"rows {listed(history.index[unseen])} left out: never caught.")
    if history.str.replace("1", "0").nunique() > 1:
        notes.append(
            "the dots differ among histories. An occasion when some tagged fish could not be caught "
            "is left out for all; to use it, read one group at a time with `tag_events_keep`."
        )
    return frame.assign(ch=history.to_numpy()).loc[~unseen.to_numpy(), ["ch", "count", "group"]]


def _as_live_encounters(
    history: pd.Series, fish: pd.Series, history_type: str | None, notes: list[str]
) -> pd.Series:
    """Pool any states, and drop the dead half of any live-dead pairs. Say how it was read."""
    if states := sorted(set("".join(history.unique())) - set("01.")):
        notes.append(
            f"the states {listed(states)} are pooled as captures. If one of them means a death or "
            "a zone, give dated captures with `removed` or `zone`."
        )
        history = history.str.replace(r"[^0.]", "1", regex=True)
    width, plain = len(history.iloc[0]), history.str.replace(".", "0")
    # In pairs, every history starts alive, and nothing follows a death.
    paired = plain.str.fullmatch(r"(00)*(10(.0)*(.1(00)*)?|11(00)*)")
    telling = plain.str.contains("^00") | plain.str.contains(r"^(?:..)*.1..")
    if history_type == "live_dead":
        cells.refuse(history, ~paired, "is not in live-dead pairs. Correct it, or `history_type`.")
    elif history_type or not paired.all() or fish[telling.to_numpy()].sum() < _LEAST_TO_SHOW_PAIRS:
        if not history_type:
            other = " If they are live-dead pairs, set `history_type`." * (width % 2 == 0)
            notes.append(f"read as live encounters on {width} occasions.{other}")
        return history
    dead = fish[plain.str[1::2].str.contains("1").to_numpy()].sum()
    notes.append(
        f"read as live-dead pairs on {width // 2} occasions. The live encounters give survival; "
        f"the {dead:,} dead recoveries are not used."
        + " If that is wrong, set `history_type: live`."
        * (history_type is None)
    )
    return history.str[::2]
