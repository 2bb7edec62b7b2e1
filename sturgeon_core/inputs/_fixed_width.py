"""Text in columns that only spaces keep apart, as tag readers write it."""

import re
from itertools import pairwise

_RULE = re.compile(r" *[-=]{2,}( +[-=]{2,})+ *")
_WIDE_GAP = re.compile(r"(?<=\S) {2,}(?=\S)")
_LINES_TO_SEE = 200


def ruled(text: str, head_rows: int) -> list[list[str]] | None:
    """The cells, if a line of dashes under the header marks the columns out."""
    head = text[: 2**16].splitlines()[: head_rows + 1]
    rule = next(filter(_RULE.fullmatch, head), None)
    if rule is None:
        return None
    starts = [dashes.start() for dashes in re.finditer(r"[-=]+", rule)]
    return _cut(["" if line == rule else line for line in text.splitlines()], starts[1:])


def aligned(text: str, head_rows: int) -> list[list[str]] | None:
    """The cells, if a header has wide gaps that run down through all the lines below it."""
    head = text[: 2**16].splitlines()[:_LINES_TO_SEE][:-1]
    for number, header in enumerate(head[:head_rows]):
        below = [line for line in head[number + 1 :] if line.strip()]
        cuts = [_clear_place(gap, below) for gap in _WIDE_GAP.finditer(header)]
        if below and cuts and all(cuts):
            return _cut(text.splitlines(), cuts)
    return None


def _clear_place(gap: re.Match[str], lines: list[str]) -> int:
    """The last place in a gap of the header at which every line is blank; 0 if there is none."""
    places = reversed(range(*gap.span()))
    return next((at for at in places if not any(line[at : at + 1].strip() for line in lines)), 0)


def _cut(lines: list[str], cuts: list[int]) -> list[list[str]]:
    """A line with a word across a cut has slipped, and gets a cell too many, which is refused."""
    spans = list(pairwise([0, *cuts, None]))
    rows = []
    for line in lines:
        row = [line[start:stop].strip() for start, stop in spans]
        if any(re.fullmatch(r"\S\S", line[cut - 1 : cut + 1]) for cut in cuts):
            row = [line.strip(), *[""] * len(cuts), "out of line"]
        rows.append(row)
    return rows
