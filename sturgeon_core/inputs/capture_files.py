"""Capture histories: MARK's `.inp`, a `ch` column, or a column for each occasion.

All three become a frame of `ch`, `count` and `group`. A negative count marks fish that were
not released after their last capture, as in MARK. `attrs["times"]` holds the occasions' years
where the headers give them.
"""

import re

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import cells
from sturgeon_core.inputs.headers import squeeze
from sturgeon_core.inputs.text import listed, rows

_NAMES = {
    "ch": ("ch", "history", "capturehistory", "encounterhistory"),
    "count": ("count", "freq", "frequency", "n"),
    "group": ("group",),
}
_OCCASION = re.compile(r"(?:y|yr|year|x|t|o|occ|occasion|s|session|event|visit)?(\d{1,4})")


def is_header(header: list[str], mapping: dict[str, str]) -> bool:
    """Whether this row heads capture histories."""
    return _position(header, "ch", mapping) is not None or len(_occasions(header)) > 1


def from_columns(
    body: pd.DataFrame, header: list[str], mapping: dict[str, str], notes: list[str]
) -> pd.DataFrame:
    """Histories from a `ch` column or from a column for each occasion."""
    ch, count, group = (_position(header, name, mapping) for name in _NAMES)
    frame = pd.DataFrame({"count": 1, "group": "all"}, body.index)
    if count is not None:
        text = body[count].rename(header[count])
        values = cells.numbers(text, ".")
        cells.refuse(text, ~(values % 1 == 0), "is not a whole number of fish.")
        frame["count"] = values.astype(int)
    if group is not None:
        cells.refuse(body[group].rename(header[group]), body[group] == "", "is empty. Fill it in.")
        frame["group"] = body[group]
    if ch is not None:
        frame["ch"] = body[ch]
        return _checked(frame, notes)
    occasions = _occasions(header)
    if len(set(occasions.values())) < len(occasions):
        raise InputError("two columns name the same occasion. Merge them.")
    frame["ch"] = ""
    for position in sorted(occasions, key=occasions.__getitem__):
        text = body[position].rename(header[position])
        if (text == "").all():
            frame["ch"] += "."
            continue
        caught = cells.numbers(text, ".")
        cells.refuse(
            text, ~(caught % 1 == 0) | (caught < 0), "is not 0 or 1. Write 0 for not caught."
        )
        if (caught > 1).any():
            notes.append(
                f"{rows(text.index[caught > 1])}: caught twice in {text.name}; counted once."
            )
        frame["ch"] += (caught > 0).map({True: "1", False: "0"})
    frame = _checked(frame, notes)
    frame.attrs["times"] = sorted(occasions.values())
    return frame


def from_mark(text: str, groups: int | None, notes: list[str]) -> pd.DataFrame:
    """Histories from a MARK input file: a history, a frequency for each group, a semicolon."""
    text = re.sub(r"/\*.*?\*/", lambda m: " " + "\n" * m[0].count("\n"), text, flags=re.DOTALL)
    records = []
    for number, line in enumerate(text.splitlines(), 1):
        *complete, rest = line.split(";")
        if rest.strip():
            raise InputError(f"row {number}: {rest.strip()!r} does not end with a semicolon.")
        records += [(number, record.split()) for record in complete if record.strip()]
    if not records:
        raise InputError("the file holds no capture histories.")
    width = len(records[0][1])
    if uneven := [number for number, words in records if len(words) != width or width < 2]:
        raise InputError(f"{rows(uneven)}: give each row a history and the same number of counts.")
    words = pd.DataFrame([words for _, words in records], [number for number, _ in records])
    whole = words.iloc[:, 1:].apply(lambda column: column.str.fullmatch(r"[+-]?\d+"))
    if groups is None:
        groups = max(1, int(whole.all().cummin().sum()))
        if groups > 1:
            notes.append(f"read as {groups} groups. If some are covariates, set `mark_groups`.")
    if groups >= width:
        raise InputError(f"`mark_groups` is {groups}, but rows have only {width - 1} counts.")
    if groups < width - 1:
        notes.append(f"the last {width - 1 - groups} column(s) are covariates, and are not used.")
    parts = []
    for group in range(1, groups + 1):
        cells.refuse(words[group], ~whole[group], "is not a whole number of fish.")
        label = f"group {group}" if groups > 1 else "all"
        parts.append(
            pd.DataFrame({"ch": words[0], "count": words[group].astype(int), "group": label})
        )
    frame = pd.concat(parts)
    return _checked(frame[frame["count"] != 0], notes)


def _position(header: list[str], name: str, mapping: dict[str, str]) -> int | None:
    names = (squeeze(mapping[name]),) if name in mapping else _NAMES[name]
    return next((i for i, text in enumerate(header) if squeeze(text) in names), None)


def _occasions(header: list[str]) -> dict[int, int]:
    found = {i: _OCCASION.fullmatch(squeeze(text)) for i, text in enumerate(header)}
    occasions = {i: int(match[1]) for i, match in found.items() if match}
    # A row of data can look like a header of bare numbers; only years are taken for one.
    bare = any(header[i].strip().isdigit() and time < 1000 for i, time in occasions.items())
    in_order = list(occasions.values()) == list(range(1, len(occasions) + 1))
    return {} if bare and not in_order else occasions


def _checked(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if frame.empty:
        raise InputError("the file holds no fish.")
    history = frame["ch"].astype(str)
    remedy = "Export the histories again with that column formatted as text."
    cells.refuse(
        history,
        history.str.contains(r"\d[eE]\+?\d"),
        f"is a history that a spreadsheet turned into a number. {remedy}",
    )
    cells.refuse(history, ~history.str.fullmatch(r"[01.]+"), "must hold only 0 and 1.")
    cells.refuse(
        history,
        history.str.len() < history.str.len().max(),
        f"is shorter than the others: a spreadsheet has probably cut its leading zeros. {remedy}",
    )
    pattern = history.str.replace("1", "0")
    cells.refuse(
        history,
        pattern != pattern.iloc[0],
        "has dots in other places than the first row. A dot marks an occasion when nobody sampled.",
    )
    unseen = ~history.str.contains("1")
    if unseen.all():
        raise InputError("no history holds a capture.")
    if unseen.any():
        notes.append(f"rows {listed(history.index[unseen])} left out: never caught.")
    return frame.loc[~unseen.to_numpy(), ["ch", "count", "group"]]
