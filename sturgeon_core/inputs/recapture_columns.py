"""Tables that hold a fish's release and its recaptures side by side in one row."""

import re
from dataclasses import replace

from sturgeon_core.inputs import _events, layout
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Reading

_LATER = re.compile(r"(at[\W_]*)?(recap(tured?)?|recover(y|ed))", re.IGNORECASE)
_EARLIER = re.compile(
    r"(at[\W_]*)?(released?|tagging|tagged|initial)|^mark(?=[\W_]*(date|len|fl))", re.IGNORECASE
)
_NUMBER = re.compile(r"#?(\d+)(st|nd|rd|th)?")
_ALIVE = "alive"
_OF_THE_FISH = ("tag", "tag_2", "tag_3", "tag_4", "origin", "sex", "group")


def split(part: Part, reading: Reading) -> list[Part]:
    """The releases, and each column of recaptures, as parts, if each has a date of its own."""
    earlier = ["" if _LATER.search(text) else _bare(_EARLIER, text) or text for text in part.header]
    of_release = layout.matches("tag_events", earlier, reading.options)
    recaptures = _recapture_headers(part.header, reading)
    if "date" not in of_release or not recaptures:
        return [part]
    of_the_fish = [
        position
        for name, match in of_release.items()
        if name in _OF_THE_FISH
        for each in (match, *match.rivals)
        for position in (each.position, *each.joined)
    ]
    fates = [position for position, text in enumerate(earlier) if _events.heads_fates(text)]

    parts: list[Part] = []
    rows = part.body
    for number, later in reversed(recaptures.items()):
        date = layout.matches("tag_events", later, reading.options)["date"]
        is_recaptured = part.text(date.position) != ""
        again = rows[is_recaptured]
        shared = of_the_fish
        if not any(map(_events.heads_fates, later)):
            # A fish that came back was alive before, so the only fate is that of its last capture.
            shared = of_the_fish + fates
            rows = rows.copy()
            rows.loc[is_recaptured, fates] = _ALIVE
        header = [earlier[place] if place in shared else text for place, text in enumerate(later)]
        reading.notes.append(
            f"{len(again):,} rows hold a recapture too, dated by {part.header[date.position]!r}."
        )
        label = f"recapture {number}".strip()
        again = again.set_axis([f"{row} ({label})" for row in again.index])
        if len(again):
            parts.insert(0, replace(part, header=header, body=again))
    return [replace(part, header=earlier, body=rows), *parts]


def _recapture_headers(header: list[str], reading: Reading) -> dict[str, list[str]]:
    """For each recapture that has a date, by its number if it has one: its columns' bare headers."""

    def has_date(texts: list[str]) -> bool:
        return "date" in layout.matches("tag_events", texts, reading.options)

    later = [_bare(_LATER, text) if _LATER.search(text) else "" for text in header]
    numbers = [_number_in(text) for text in later]
    found = {}
    for number in sorted(set(numbers) - {""}, key=int):
        own = [
            _bare(_NUMBER, text) if its_number == number else ""
            for text, its_number in zip(later, numbers, strict=True)
        ]
        if has_date(own):
            found[number] = own
    # Any other number is that of a second tag.
    rest = ["" if number in found else text for text, number in zip(later, numbers, strict=True)]
    return {"": rest} | found if has_date(rest) else found


def _number_in(text: str) -> str:
    number = _NUMBER.search(text)
    return number[1] if number else ""


def _bare(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub("", text).strip(" _.-")
