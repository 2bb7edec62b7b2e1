"""A part whose rows are capture histories, and which of its columns feed them."""

import pandas as pd

from sturgeon_core.inputs import _unused, capture_files, layout
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Feed, Reading, Remark

_FEWEST_ROWS = 4  # in which a pattern can show


def parse(part: Part, reading: Reading) -> pd.DataFrame:
    """`ch`, `count` and `group`, with any `origin` and the unused columns."""
    options = reading.options
    header = layout.in_use("tag_events", part.header, reading.options)
    body = pd.DataFrame({position: part.text(position) for position in range(len(header))})
    if not part.name.lower().endswith(".inp"):
        header = _without_false_count(header, body, reading)
    frame = capture_files.from_columns(
        body, header, options.columns, reading.notes, options.history_type
    )
    used = capture_files.columns_used(header, options.columns)
    origin = layout.matches("tag_events", header, options).get("origin")
    if origin:
        frame["origin"] = body[origin.position]
        used["origin"] = [origin.position]
    reading.feeds += [
        Feed(name, ", ".join(header[i] for i in places)) for name, places in used.items()
    ]
    places = {place for each in used.values() for place in each}
    reading.unused += [text for i, text in enumerate(part.header) if text and i not in places]
    for position, text in enumerate(header):
        if text and position not in places:
            frame[_unused.name(text)] = body[position]
    unseen = body.index.difference(frame.index)
    if len(unseen):
        reading.remarks.append(Remark("left out", unseen, "never caught."))
    return frame


def _without_false_count(header: list[str], body: pd.DataFrame, reading: Reading) -> list[str]:
    used = capture_files.columns_used(header, reading.options.columns)
    if "count" not in used or "count" in reading.options.columns:
        return header
    (place,) = used["count"]
    why = _why_no_count(body[place], body[used["ch"]])
    if not why:
        return header
    reading.notes.append(
        f"{header[place]!r} is not read as `count`, since {why}. If it is the number of fish, map it."
    )
    return _without_false_count([*header[:place], "", *header[place + 1 :]], body, reading)


def _why_no_count(cells_of_count: pd.Series, histories: pd.DataFrame) -> str:
    """Why a column such as `N` cannot be the number of fish with each history; "" if it can."""
    numbers = pd.to_numeric(cells_of_count, errors="coerce")
    if len(numbers) < _FEWEST_ROWS or numbers.nunique() < 2:
        return ""
    if histories.shape[1] == 1:
        captures = [histories.iloc[:, 0].str.count("[^0.]")]
    else:
        by_occasion = histories.apply(pd.to_numeric, errors="coerce")
        captures = [by_occasion.sum(axis=1), (by_occasion > 0).sum(axis=1)]
    for times_caught in captures:
        if (numbers == times_caught).mean() >= 0.9:
            return "it is the number of times that each fish was caught"
        if (numbers == times_caught - 1).mean() >= 0.9:
            return "it is the number of times that each fish was recaptured"
    return "it numbers the rows" if (numbers.diff() == 1).mean() >= 0.75 else ""
