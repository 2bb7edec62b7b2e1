"""Find a table among a file's rows: its header, any row of units, and the rows that hold data."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.inputs import capture_files, cells, headers
from sturgeon_core.inputs.formats import HEAD_ROWS, Rows
from sturgeon_core.inputs.reading import Reading, ReadOptions
from sturgeon_core.inputs.schemas import ALL_UNITS, SCHEMAS, missing

_NOT_DATA = re.compile(
    r"#(\s|$|#)|\s*((grand |sub-? ?)?totals?\b(?! length)|.*\b(sub)?totals?:?\s*$"
    r"|(sum|mean|average|avg|median)(:?\s*$| (of|length|weight|age|catch|fl|tl)\b))",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"\s*(overall|all|s\.?[de]\.?|st\.?d\w*|min(imum)?|max(imum)?|range|n|count|mean|average)\b",
    re.IGNORECASE,
)
_DIGIT = re.compile(r"\d")
_FENCE = re.compile(r"\s*(`{3,}|~{3,})\s*\w*\s*")  # of a table that was pasted from Markdown


@dataclass(frozen=True)
class Part:
    """One file or sheet. `body` holds its text by row number and column position."""

    name: str
    header: list[str]
    body: pd.DataFrame
    delimiter: str = ""
    epoch: str = ""  # of a workbook's or an R file's day numbers

    def text(self, position: int) -> pd.Series:
        """A column's tidied cells, under its header."""
        return cells.by_value(self.body[position], cells.tidy).rename(self.header[position])


def in_use(kind: str, header: list[str], options: ReadOptions) -> list[str]:
    """The header, with a blank for each column to ignore."""
    ignored = set(map(headers.squeeze, options.ignore))
    named = headers.match_columns(header, SCHEMAS[kind], options.columns, []) if ignored else {}
    places = {match.position for name, match in named.items() if name in options.ignore}
    return ["" if names(text) & ignored or i in places else text for i, text in enumerate(header)]


def names(text: str) -> set[str]:
    """What a user may call a header: with or without its unit."""
    return {headers.squeeze(text), headers.split_unit(text, ALL_UNITS)[0]} - {""}


def holds_histories(kind: str, header: list[str], options: ReadOptions) -> bool:
    """Whether this row heads capture histories, and not dated captures."""
    if kind != "tag_events":
        return False
    header = in_use(kind, header, options)
    if not capture_files.is_header(header, options.columns):
        return False
    # The day on which each history's fish was tagged may stand beside it.
    usual = tuple(replace(column, last_resort="") for column in SCHEMAS[kind])
    named = headers.match_columns(header, usual, options.columns, [])
    return not {"tag", "date"} <= named.keys()


def matches(kind: str, header: list[str], options: ReadOptions) -> dict[str, headers.Match]:
    """The table's columns that a row names, whatever is wrong with them."""
    return headers.match_columns(in_use(kind, header, options), SCHEMAS[kind], options.columns, [])


def _score(kind: str, grid: Rows, number: int, options: ReadOptions) -> float:
    """How like the table's header a row is: infinite if it has all that is needed."""
    header = grid[number]
    found = matches(kind, header, options)
    if not missing(kind, found):
        return np.inf
    below = grid[number + 1 : number + 1 + HEAD_ROWS]
    if holds_histories(kind, header, options) and _could_be_histories(header, below, options):
        return np.inf
    return 100 * len(found) + min(sum(bool(cell.strip()) for cell in header), 99)


def _could_be_histories(header: list[str], below: Rows, options: ReadOptions) -> bool:
    """A row of data may hold numbers such as 1980, but the cells under those are not 0 and 1."""
    header = in_use("tag_events", header, options)
    places = capture_files.columns_used(header, options.columns)["ch"]
    if len(places) < 2:
        return True
    under = [row[place].strip() for row in below for place in places if place < len(row)]
    filled = [cell for cell in under if cell]
    states = [cell for cell in filled if len(cell) == 1 or cell in ("0.0", "1.0")]
    return 2 * len(states) > len(filled)


def has_header(kind: str, grid: Rows, options: ReadOptions) -> bool:
    """Whether one of the first rows names all that the table needs, with a number below it."""
    for number, row in enumerate(grid[:HEAD_ROWS]):
        if _score(kind, grid, number, options) == np.inf:
            places = [match.position for match in matches(kind, row, options).values()]
            below = (r[i] for r in grid[number + 1 :] for i in places or [0] if i < len(r))
            return holds_histories(kind, row, options) or any(map(_DIGIT.search, below))
    return False


def find(
    kind: str, name: str, readings: Iterable[tuple[Rows, str]], reading: Reading, label: str = ""
) -> Part:
    """The table under the first full header, or else under the row most like one.

    A `label` follows each row number, to tell stacked parts apart.
    """
    best: tuple[float, Rows, int, str] = (0, [], 0, "")
    for grid, delimiter in readings:
        for number, row in enumerate(grid[:HEAD_ROWS]):
            score = _score(kind, grid, number, reading.options)
            # Decimal commas cut the cells under a header of one column.
            if len(row) == 1 and delimiter == "," and any(len(r) > 1 for r in grid[number + 1 :]):
                continue
            # Spaces part the words of any header, so they must part a whole one, and nothing else.
            if delimiter == " " and (score < np.inf or re.search("[,;]", "".join(row))):
                continue
            if score > best[0]:
                best = score, grid, number, delimiter
        if best[0] == np.inf:
            break
    score, grid, number, delimiter = best
    if not score:
        raise InputError("the file is empty.")
    below = grid[number + 1] if number + 1 < len(grid) else []
    if below and not any(map(_DIGIT.search, below)) and below != grid[number]:  # in two tiers
        number += _score(kind, grid, number + 1, reading.options) == np.inf
    is_named = (
        kind == "options"
    )  # its rows are names, such as "Total closure", with or without numbers
    units = [row for row in grid[number + 1 : number + 2] if not (is_named and "".join(row[:1]))]
    header, first = _with_units(grid[number], units), number + 1
    first += header is not grid[number]
    width = max(map(len, grid[number:]))
    padded = [
        row if len(row) == width else row + [None] * (width - len(row)) for row in grid[first:]
    ]
    body = pd.DataFrame(padded, range(first + 1, len(grid) + 1), dtype=object)
    if label:
        body.index = pd.Index([f"{row}{label}" for row in body.index], dtype=object)
    part = Part(name, header, body, delimiter)
    if score < 100:
        return replace(part, body=_squared(body, header))
    return _data_rows(part, reading, is_named)


def _with_units(header: list[str], below: Rows) -> list[str]:
    """The header, with the units of the row below if that is what it holds."""
    cells_below = zip(header, [*(below[0] if below else []), *[""] * len(header)], strict=False)
    # A header that is merged over both rows stands in each.
    row = ["" if cell == text else cell.strip(" ()[].").casefold() for text, cell in cells_below]
    row = [word if (word := cell.partition(" ")[0]) in ALL_UNITS else cell for cell in row]
    # A one-letter cell may be data: M is a sex, and N a no.
    is_sure = any(unit in ALL_UNITS and len(unit) > 1 for unit in row)
    has_numbers = any(_DIGIT.search(cell) and "=" not in cell for cell in row)
    if has_numbers or not any(row) or not (is_sure or set(row) - {""} <= ALL_UNITS.keys()):
        return header
    return [
        f"{text} ({unit})"
        if text and unit and not headers.split_unit(text, ALL_UNITS)[1]
        else text or unit
        for text, unit in zip(header, row, strict=True)
    ]


def _squared(body: pd.DataFrame, header: list[str]) -> pd.DataFrame:
    return body.reindex(columns=range(len(header))).astype(object).fillna("")


def _data_rows(part: Part, reading: Reading, is_named: bool) -> Part:
    """Without blank rows, comments, totals and repeats of the header."""
    body, width = part.body, len(part.header)
    short = body.iloc[:, :width].isna().any(axis=1) if part.delimiter == " " else None
    body = body.reindex(columns=range(max(width, body.shape[1]))).astype(object).fillna("")
    lead = body[0].copy()  # each row's first text
    for position in body.columns[1:]:
        if not (blank := lead.isin(["", " ", "\xa0", "\t"])).any():
            break
        lead[blank] = body.loc[blank, position]
    codes, values = pd.factorize(lead)
    known = {name for text in part.header for name in names(text)}
    kinds = np.array([_kind(value, known) for value in values], dtype="U1")[codes]
    for place in np.flatnonzero(kinds == "?"):
        kinds[place] = _repeat(part.header, body.iloc[place].tolist(), body.index[place], reading)
    for place in np.flatnonzero(kinds == "")[
        :1:-1
    ]:  # words that could be data, but for their place
        if not (_SUMMARY.match(values[codes[place]]) and (codes == codes[place]).sum() == 1):
            break
        if _DIGIT.search(values[codes[place]]) or values[codes[place]].strip() == "N":
            break
        kinds[place] = "x"
    if _ends_in_sum(body[kinds == ""]):
        kinds[np.flatnonzero(kinds == "")[-1]] = "x"
    if is_named:
        kinds[(kinds == "x") & ~lead.str.startswith("#").to_numpy() & (lead != part.header[0])] = ""
    reading.rows += int((kinds != " ").sum())
    reading.remark(
        "left out", body.index[kinds == "x"], "a comment, a total or a repeat of the header."
    )
    reading.cells |= quoted(replace(part, body=body), body.index[kinds == "x"])
    body = body[kinds == ""]
    if body.empty:
        raise InputError("there are no rows under the header.")
    long = (body.iloc[:, width:].map(str.strip) != "").any(axis=1)
    # Unquoted, R's row names show only by counting the rows.
    if (
        body.shape[1] == width + 1
        and long.any()
        and body[0].tolist() == [str(i + 1) for i in range(len(body))]
    ):
        return replace(part, header=["", *part.header], body=body)
    reason = (
        "more cells than the header has. Put quotes around any value that holds the delimiter; "
        "from R, write the table with `row.names = FALSE`."
    )
    reading.remark("fault", body.index[long], reason)
    if short is not None:
        reason = "too few cells, and spaces do not show which is missing. Save it as CSV."
        reading.remark("fault", body.index[short[body.index]], reason)
    return replace(part, body=body.loc[~long, : width - 1])


def _kind(lead: str, known: set[str]) -> str:
    """From a row's first text: " " is blank, "x" not data, "?" perhaps a header, and "" data."""
    if lead[:1].isdigit():
        return "x" if "otal" in lead.lower() and _NOT_DATA.match(lead) else ""
    if not lead.strip() or _FENCE.fullmatch(lead):
        return " "
    if not lead[-1].isdigit() and names(lead) & known:
        return "?"
    return "x" if _NOT_DATA.match(lead) else ""


def _repeat(header: list[str], row: list[str], label: object, reading: Reading) -> str:
    """ "x" if the row repeats the header. A change of order or unit is a fault."""
    pairs = [(old, new) for old, new in zip(header, row, strict=False) if new.strip()]
    known = {name for text in header for name in names(text)}
    if any(_DIGIT.search(new) and not names(new) & known for _, new in pairs):
        return "x" if _NOT_DATA.match(pairs[0][1]) else ""
    for old, new in pairs:
        before, after = (headers.split_unit(text, ALL_UNITS)[1] for text in (old, new))
        if (after and after != before) or not names(new) & names(old):
            reason = f"the header changes from {old!r} to {new!r}. Split the file here, and list both parts."
            reading.remark("fault", [label], reason)
            break
    return "x"


def _ends_in_sum(body: pd.DataFrame) -> bool:
    """Whether the last row lacks its first cell, and has a number that adds up those above it."""
    if len(body) < 4 or body.iat[-1, 0].strip() or (body[0].iloc[:-1] == "").any():
        return False
    numbers = body.apply(pd.to_numeric, errors="coerce")
    last, above = numbers.iloc[-1], numbers.iloc[:-1]
    return bool((np.isclose(above.sum(), last) & (last > above.max())).any())


def quoted(part: Part, labels: pd.Index) -> dict[object, str]:
    """The text of some of a part's rows, as `header=cell; ...`."""
    found = part.body.loc[part.body.index.intersection(labels)]
    return {
        label: "; ".join(f"{h}={c}" for h, c in zip(part.header, row, strict=False) if c.strip())
        for label, *row in found.itertuples()
    }
