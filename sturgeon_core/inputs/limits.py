"""The sizes of tagging study that the models can fit in a minute or two."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from sturgeon_core.errors import InputError
from sturgeon_core.estimate.captures import MAX_OCCASIONS, occasion_of

_MOST_BY_TIME = 60  # occasions, for a model with rates of its own at each
_MOST_ZONES, _MOST_CELLS = 8, 1200  # cells are occasions times zones


def occasions(events: pd.DataFrame, per_year: int) -> int:
    """The number of occasions at which any fish was caught."""
    if "ch" in events:
        return sum("1" in column for column in zip(*events.ch.unique(), strict=True))
    return len(set(occasion_of(events.date, per_year)))


def give_way(values: Mapping[str, Any], given: Collection[str], events: pd.DataFrame) -> dict:
    """Fewer occasions a year, where the study's default would make too many."""
    default = values.get("occasions_per_year")
    if not default or "occasions_per_year" in given or occasions(events, default) <= MAX_OCCASIONS:
        return {}
    fewer = _finest(events)
    return {"occasions_per_year": fewer} if fewer else {}


def _finest(events: pd.DataFrame) -> int | None:
    return next((n for n in (6, 4, 3, 2, 1) if occasions(events, n) <= MAX_OCCASIONS), None)


def problems(values: Mapping[str, Any], events: pd.DataFrame) -> Iterator[str]:
    """What is past a limit, and would stop a study."""
    per_year = values.get("occasions_per_year") or 1
    if 12 % per_year == 0 and (count := occasions(events, per_year)) > MAX_OCCASIONS:
        remedy = (
            f"Set `occasions_per_year` to {n} or fewer." if (n := _finest(events)) else "Pool some."
        )
        yield f"`tag_events` has {count} occasions; the limit is {MAX_OCCASIONS}. {remedy}"
    is_assessment = "dome_selectivity" in values
    if is_assessment and values["length_class_cm"] and "length_cm" in events:
        from sturgeon_core.assessment._length_classes import length_classes  # which needs autograd

        try:
            if events.length_cm.notna().any():
                length_classes(events.length_cm, values["length_class_cm"])
        except InputError as error:
            yield from error.problems


def left_out(study: str, events: pd.DataFrame, values: Mapping[str, Any]) -> list[str]:
    """The models that are past their limit, and that a study will run without."""
    per_year, reasons = values.get("occasions_per_year", 1), []
    if study == "kootenai_projection":
        reasons = [against_rates_by_time(occasions(events, per_year))]
    elif study == "fraser_assessment":
        reasons = [
            against_recruits_by_year(events, values["occasion_times"]),
            against_movement(events, per_year),
        ]
    return list(filter(None, reasons))


def against_rates_by_time(count: int) -> str:
    """Why models with a rate for each of so many occasions are left out; nothing if they are not."""
    return (count > _MOST_BY_TIME) * (
        f"With {count} occasions, POPAN and the models with rates for each occasion are left out: "
        f"their limit is {_MOST_BY_TIME}. Pool occasions to compare them; no headline needs them."
    )


def against_recruits_by_year(events: pd.DataFrame, times: Sequence[float] | None) -> str:
    """Why the paper's abundance model is left out; nothing if it is not."""
    count = len({int(t) for t in times}) if times and "ch" in events else occasions(events, 1)
    return (count > _MOST_BY_TIME) * (
        f"With {count} years of tags, the paper's model of abundance and recruits is left out: its "
        f"limit is {_MOST_BY_TIME}. If the occasions are not years, give `occasion_times`."
    )


def against_movement(events: pd.DataFrame, per_year: int) -> str:
    """Why the paper's models by zone are left out; nothing if they are not."""
    zones = events.zone.nunique() if "zone" in events else 0
    count = occasions(events, per_year)
    return (zones > _MOST_ZONES or zones * count > _MOST_CELLS) * (
        f"With {zones} zones and {count} occasions, the paper's models by zone are left out: their "
        f"limits are {_MOST_ZONES} zones, and {_MOST_CELLS:,} zones times occasions. Join zones with "
        "`tag_events_recode`, or lower `occasions_per_year`."
    )
