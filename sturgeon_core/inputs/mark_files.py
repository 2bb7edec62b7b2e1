"""The records of a MARK input file, as a table of history, count and group."""

import re

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.text import rows

_FEWEST_SINGLE_FISH = 8  # records, whose frequencies are not all 1 by chance
_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)  # whichever starts first
_DECLARED_GROUPS = re.compile(r"(?<!age )\bgroups\s*[=:]\s*([1-9]\d*)", re.IGNORECASE)
_LABEL = re.compile(r"glabel\s*\(\s*(\d+)\s*\)\s*=\s*(.+)", re.IGNORECASE | re.DOTALL)
_STATEMENT = re.compile(r"proc\s|time\s+interval|\w+\s*=", re.IGNORECASE)
_SUMMARY = re.compile(r"(recovery\s+matrix|known\s+fate|nest\s+survival)\s+group", re.IGNORECASE)


def records(text: str, groups: int | None, notes: list[str]) -> pd.DataFrame:
    """`ch`, `count` and `group` as text, by the line on which each record starts."""
    text = re.sub(r"\r\n?", "\n", text).replace("\x1a", "")
    declared = _DECLARED_GROUPS.search(text)
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    if "/*" in text:
        line = text[: text.index("/*")].count("\n") + 1
        raise InputError(f"row {line}: a comment is not closed. End it with */.")
    if summary := _SUMMARY.search(text):
        raise InputError(f"this is MARK's {summary[1]} format. Give live encounter histories.")
    found, labels, line = [], {}, 1
    *complete, rest = text.split(";")
    for record in complete:
        start, line = line + _blank_lines(record), line + record.count("\n")
        if label := _LABEL.fullmatch(record.strip()):
            labels[int(label[1])] = " ".join(label[2].split()).strip("'\"")
        elif _STATEMENT.match(record.strip()):
            notes.append(
                f"row {start}: the statement {' '.join(record.split())[:40]!r} is not used."
            )
        elif record.strip():
            found.append((start, record.split()))
    if rest.strip():
        first = rest.strip().splitlines()[0]
        raise InputError(
            f"row {line + _blank_lines(rest)}: {first!r} does not end with a semicolon."
        )
    if not found:
        raise InputError("the file holds no capture histories.")
    width = min(pd.Series([len(words) for _, words in found]).mode())
    if uneven := [number for number, words in found if len(words) != width or width < 2]:
        raise InputError(
            f"{rows(uneven)}: give each record a history, the same number of counts, and a semicolon."
        )
    words = pd.DataFrame(
        [words for _, words in found], [number for number, _ in found], dtype=object
    )
    groups = groups or max(labels, default=None)
    if groups is None:
        groups = _likely_groups(words, int(declared[1]) if declared else None, notes)
    _check_groups(groups, words.shape[1] - 1, notes)
    names = [labels.get(n, f"group {n}" if groups > 1 else "all") for n in range(1, groups + 1)]
    table = pd.concat(
        pd.DataFrame({"ch": words[0], "count": words[n], "group": name}, dtype=object)
        for n, name in enumerate(names, 1)
    )
    return table[~table["count"].str.fullmatch(r"[+-]?0+")]


def _blank_lines(record: str) -> int:
    return record[: len(record) - len(record.lstrip())].count("\n")


def _likely_groups(words: pd.DataFrame, declared: int | None, notes: list[str]) -> int:
    """How many of the columns of whole numbers are frequencies, and not covariates."""
    is_whole = words.iloc[:, 1:].apply(lambda column: column.str.fullmatch(r"[+-]?\d+")).all()
    whole = max(1, int(is_whole.cummin().sum()))
    if whole == 1:
        return 1
    numbers = words.iloc[:, 1 : whole + 1].astype(float).abs()
    fish = numbers.cumsum(axis=1).to_numpy()
    # Every record has a fish in some group.
    possible = [groups for groups in range(1, whole + 1) if fish[:, groups - 1].all()]
    if declared in possible:
        notes.append(f"read as {declared} group(s), as the file says.")
        return declared
    groups = whole
    why = "histories repeat"
    if possible:
        are_single_fish = (fish[:, possible[0] - 1] == 1).all()
        is_rest_binary = (numbers.iloc[:, possible[0] :] <= 1).all(axis=None)
        if words[0].duplicated().any():  # so its fish differ in more than their history
            groups = possible[0] if are_single_fish or is_rest_binary else whole
        elif are_single_fish and len(words) >= _FEWEST_SINGLE_FISH:
            groups = possible[0]
            why = "each record is one fish"
    if groups == whole:
        notes.append(f"read as {groups} groups. If some are covariates, set `mark_groups`.")
    else:
        notes.append(f"read as {groups} group(s), since {why}. If not, set `mark_groups`.")
    return groups


def _check_groups(groups: int, counts: int, notes: list[str]) -> None:
    if groups > counts:
        raise InputError(
            f"`mark_groups` or the labels give {groups} groups, but rows have only {counts} counts."
        )
    if groups < counts:
        notes.append(f"the last {counts - groups} column(s) are covariates, and are not used.")
