"""The names by which a river file forces parts of the assessment on or off."""

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import Any

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.kinds import Parameter, words
from sturgeon_core.inputs.text import suggestion

PARTS = (
    "gears",
    "zones",
    "effort",
    "releases",
    "detections",
    "recoveries",
    "dome",
    "hatchery_mortality",
    "size_mortality",
    "yearly_mortality",
    "die_off",
    "unequal_catchability",
    "transients",
    "immigration",
    "selectivity_change",
    "growth_change",
    "size_movement",
    "zone_selectivity",
)
_KINDS_OF_AVAILABILITY = ("refuge", "spawning_run")
# Words for a part that are spelt nothing like its name.
_OTHER_WORDS = {
    "antennas": "detections",
    "dead": "recoveries",
    "movement": "zones",
    "heterogeneity": "unequal_catchability",
    "dome_selectivity": "dome",
    "stocking": "releases",
}


class _PartNames(Parameter):
    def check(self, name: str, value: object) -> list[str]:
        """Each name once, as it is spelt in `PARTS`."""
        if isinstance(value, str):
            value = value.strip(",; ")
        typed = super().check(name, value)
        parts = [re.sub(r"[\s_-]+", "_", word.strip().lower()) for word in typed]
        problems = [
            f"`{name}` has {word!r}, which is no part of the assessment. {_advice(name, part)}"
            for word, part in zip(typed, parts, strict=True)
            if part not in PARTS
        ]
        if problems:
            raise InputError(*problems)
        return list(dict.fromkeys(parts))


def part_names(meaning: str) -> Parameter:
    """A list of the assessment's parts; text is split at commas."""
    allowed = f"a list of any of {', '.join(PARTS)}"
    return _PartNames(meaning, "", allowed, words(meaning).annotation)


def names_none(name: str, value: object) -> bool:
    """Whether this is an empty list of parts, which is as good as none given."""
    is_a_list = name in ("parts_on", "parts_off") and isinstance(value, str | list | tuple)
    return is_a_list and not str(value).strip("[]() ")


def conflicts(values: Mapping[str, Any]) -> Iterator[str]:
    """The parts that are forced both on and off."""
    forced_on = values.get("parts_on", [])
    forced_off = values.get("parts_off", [])
    for part in forced_on:
        if part in forced_off:
            yield f"`{part}` is in both `parts_on` and `parts_off`. Keep it in one."
    if "dome" in forced_on and values.get("dome_selectivity") is False:
        yield "`parts_on` has `dome`, but `dome_selectivity` is false. Remove one of them."
    if "dome" in forced_off and values.get("dome_selectivity") is True:
        yield "`parts_off` has `dome`, but `dome_selectivity` is true. Remove one of them."


def _advice(name: str, unknown: str) -> str:
    of_availability = [*_KINDS_OF_AVAILABILITY, "availability"]
    near = difflib.get_close_matches(unknown, of_availability, n=1, cutoff=0.75)
    if near:
        if name == "parts_off":
            return "To rule out a refuge and a spawning run, set `availability: always`."
        kind = near[0] if near[0] in _KINDS_OF_AVAILABILITY else "sometimes"
        return f"Set `availability: {kind}`."
    near = difflib.get_close_matches(unknown, _OTHER_WORDS, n=1, cutoff=0.85)
    if near:
        return f"Did you mean `{_OTHER_WORDS[near[0]]}`?"
    return suggestion(unknown, PARTS)
