"""Lengths and weights without a unit, which could be millimetres and grams.

A small fish in mm and g has the same condition as a large one in cm and kg, so that cannot tell.
"""

import pandas as pd

from sturgeon_core.inputs.reading import Reading

_USUAL_MOST_CM = 150  # the median of most surveys is less
_HARDLY_A_MEDIAN_CM = 200  # but a usual one, in mm, of a year's young
_HARDLY_REACHED_CM = 400
_MOST_AT_AGE_0_CM, _MOST_GROWTH_CM = 50, 25  # a year; more than in any hatchery


def examine(frame: pd.DataFrame, headers: dict[str, str], reading: Reading, place: str) -> None:
    """Ask if the lengths cannot be centimetres, and say so if they merely may not be.

    `headers` has those of the columns whose unit is assumed, by their names in the frame.
    """
    name = next((name for name in ("length_cm", "total_length_cm") if name in headers), None)
    if name is None or frame[name].isna().all():
        return
    length_cm = frame[name].dropna()
    as_small = f"{name}={headers[name]} (mm)"
    if "weight_kg" in headers:
        as_small += f"; weight_kg={headers['weight_kg']} (g)"
    why_not = _against_centimetres(length_cm, frame.get("age"))
    if why_not:
        reading.problems.append(
            f"{place}column {headers[name]!r} looks like millimetres: {why_not}. Give the unit in "
            f"the header, or with the table's `_columns` parameter, as `{as_small}`."
        )
    elif length_cm.median() > _HARDLY_A_MEDIAN_CM and "age" not in frame:
        reading.bar(
            f"{headers[name]!r} has no unit, and its median of {length_cm.median():.0f} suits young "
            f"fish in mm as well as very large ones in cm. Map `{as_small}`, or "
            f"`{name}={headers[name]} (cm)`."
        )
    elif "weight_kg" in headers or length_cm.median() > _USUAL_MOST_CM:
        reading.notes.append(
            f"{headers[name]!r} has no unit, and is read as cm, with a median of "
            f"{length_cm.median():.0f} cm. If these are small fish in mm, map `{as_small}`."
        )


def _against_centimetres(length_cm: pd.Series, age: pd.Series | None) -> str:
    is_giant = length_cm > _HARDLY_REACHED_CM
    if is_giant.sum() >= 3 and is_giant.mean() > 0.05:
        return f"{is_giant.mean():.0%} of the fish would be over {_HARDLY_REACHED_CM} cm"
    if age is None:
        return ""
    age = age[length_cm.index].dropna()
    is_too_long = length_cm[age.index] > _MOST_AT_AGE_0_CM + _MOST_GROWTH_CM * age
    if len(age) < 5 or is_too_long.mean() < 0.5:
        return ""
    row = is_too_long.idxmax()
    return f"a fish of age {age[row]:g} would be {length_cm[row]:g} cm"
