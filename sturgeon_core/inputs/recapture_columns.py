"""Tables that hold a fish's release and its recapture side by side in one row."""

import re
from dataclasses import replace

from sturgeon_core.inputs import _events, layout
from sturgeon_core.inputs.layout import Part
from sturgeon_core.inputs.reading import Reading

_LATER = re.compile(r"(at[\W_]*)?(recap(tured?)?|recover(y|ed))", re.IGNORECASE)
_EARLIER = re.compile(r"(at[\W_]*)?(released?|tagging|tagged|initial)", re.IGNORECASE)
_ALIVE = "alive"
_OF_THE_FISH = ("tag", "tag_2", "tag_3", "tag_4", "origin", "sex", "group")


def split(part: Part, reading: Reading) -> list[Part]:
    """The releases and the recaptures as two parts, if each has a date of its own."""

    def matches(header: list[str]) -> dict:
        return layout.matches("tag_events", header, reading.options)

    def bare(pattern: re.Pattern[str], text: str) -> str:
        return pattern.sub("", text).strip(" _.-")

    earlier = ["" if _LATER.search(text) else bare(_EARLIER, text) or text for text in part.header]
    later = [bare(_LATER, text) if _LATER.search(text) else "" for text in part.header]
    if "date" not in matches(earlier) or not (date := matches(later).get("date")):
        return [part]
    for name, match in matches(earlier).items():
        for each in (match, *match.rivals) if name in _OF_THE_FISH else ():
            for position in (each.position, *each.joined):
                later[position] = earlier[position]
    is_recaptured = part.text(date.position) != ""
    again = part.body[is_recaptured]
    releases = part.body.copy()
    if not any(map(_events.heads_fates, later)):
        # A fish that came back was alive at first, so the only fate is that of its recapture.
        for position, text in enumerate(earlier):
            if _events.heads_fates(text):
                later[position] = text
                releases.loc[is_recaptured, position] = _ALIVE
    reading.notes.append(
        f"{len(again):,} rows hold a recapture too, dated by {part.header[date.position]!r}."
    )
    again = again.set_axis([f"{row} (recapture)" for row in again.index])
    parts = [replace(part, header=earlier, body=releases)]
    if len(again):
        parts.append(replace(part, header=later, body=again))
    return parts
