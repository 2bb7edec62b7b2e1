"""Mark the tables that are too wide for a phone, so that a style sheet can stack their rows."""

import html
import re

# A phone's column of text, and a table's small type, in pixels.
_PHONE, _LETTER, _PADDING = 330, 6.6, 9
_CODE = 120  # a name in code may break anywhere, so the style sheet keeps its column this wide
_SENTENCE = 40
_TABLE = re.compile(r"(?s)<table\b.*?</table>")
_ROW = re.compile(r"(?s)<tr\b.*?</tr>")
_CELL = re.compile(r"(?s)<(t[hd])\b([^>]*>(.*?)</\1>)")


def mark(page: str) -> str:
    """HTML in which each such table has `data-wide`, and each of its cells its column's name."""
    return _TABLE.sub(lambda table: _marked(table[0]), page)


def _marked(table: str) -> str:
    rows = [[cell[3] for cell in _CELL.finditer(row)] for row in _ROW.findall(table)]
    if len(set(map(len, rows))) != 1 or not _is_wide(list(zip(*rows, strict=True))):
        return table

    def labelled(row: re.Match[str]) -> str:
        names = map(_text, rows[0])
        return _CELL.sub(
            lambda cell: f'<{cell[1]} data-label="{html.escape(next(names))}"{cell[2]}', row[0]
        )

    return _ROW.sub(labelled, table).replace("<table", "<table data-wide", 1)


def _is_wide(columns: list[tuple[str, ...]]) -> bool:
    wordy = sum(max(len(_text(cell)) for cell in column) > _SENTENCE for column in columns)
    return sum(map(_least_width, columns)) > _PHONE or (wordy > 1 and len(columns) > 2)


def _least_width(column: tuple[str, ...]) -> float:
    words, names = re.subn(r"(?s)<code.*?</code>", " ", " ".join(column))
    longest = max(map(len, _text(words).split()), default=0)
    return max(longest * _LETTER + _PADDING, _CODE * bool(names))


def _text(cell: str) -> str:
    return html.unescape(re.sub("<[^>]*>", "", cell)).strip()
