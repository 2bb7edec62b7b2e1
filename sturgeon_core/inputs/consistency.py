"""Checks that span several parameters. Each applies to any study that has them all."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from sturgeon_core.inputs import _forecast_size, _model_parts

_Values = Mapping[str, Any]

# (smaller, larger, whether they may be equal)
_ORDER = (
    ("adult_age", "max_age", True),
    ("subadult_age", "adult_age", True),
    ("release_age", "adult_age", False),
    ("slough_max_age", "max_age", False),
    ("slot_min_cm", "slot_max_cm", False),
    ("slot_min_cm", "growth_linf_cm", False),
    ("past_slot_min_cm", "past_slot_max_cm", False),
    ("gillnet_shift_start", "gillnet_shift_end", False),
    ("first_year", "abundance_year", True),
)
_MOST_YEARS = 1000
_MOST_REPLICATE_YEARS = 50_000_000
_WITH_ERRORS = ("egg_survival", "early_survival", "adult_mortality")


def problems(values: _Values, given: _Values, tables: _Values) -> list[str]:
    """What is inconsistent among one study's values and tables."""
    known = {name: value for name, value in values.items() if value is not None}
    return [
        *_order(known, given),
        *_errors(known),
        *_harvest(known),
        *_model_parts.conflicts(known),
        *_tables(known, tables),
        *_sizes(known, tables),
        *_options(known, tables),
    ]


def field_problems(given: _Values, tables: _Values) -> list[str]:
    """What is inconsistent among the settings for field data, which a study may lack itself."""
    settings = {
        n: given[n] for n in ("occasions_per_year", "occasion_times", "mesh_power") if n in given
    }
    return [*_sizes(settings, tables), *_conversion(given)]


def _conversion(given: _Values) -> Iterator[str]:
    if line := given.get("fork_from_total"):
        if "total_length" in given:
            yield "`fork_from_total` and `total_length` each say how to use total lengths. Keep one."
        if len(line) > 2 or not 0.5 <= line[0] <= 1.05:
            yield "`fork_from_total` is a slope from 0.5 to 1.05, then any intercept in cm: `0.9, -2`."


def give_way(values: _Values, borrowed: Collection[str]) -> dict[str, Any]:
    """New values for the borrowed ones that contradict a river's own, so that they veto nothing."""
    changes: dict[str, Any] = {}
    if "slot_min_cm" in borrowed and (values["slot_min_cm"] or 0) >= values.get(
        "growth_linf_cm", math.inf
    ):
        scale = values["growth_linf_cm"] / 2 / values["slot_max_cm"]  # as in the Sacramento
        names = {"slot_min_cm", "slot_max_cm"} & set(borrowed)
        changes |= {name: round(values[name] * scale, 1) for name in sorted(names)}
    for low, high, may_equal in _ORDER[:3]:
        if values.get(low) and values.get(high) and values[low] + (not may_equal) > values[high]:
            if low in borrowed:
                changes[low] = values[high] - (not may_equal)
            elif high in borrowed:
                changes[high] = values[low] + (not may_equal)
    if "observed_survival" not in values:
        return changes
    survival, taken = values["observed_survival"], values["observed_exploitation"]
    if deaths := values["natural_mortality"]:
        if "survival_se" in borrowed and list(_beta("", math.exp(-deaths), values["survival_se"])):
            changes["survival_se"] = deaths
    elif taken >= 1 - survival and "observed_exploitation" in borrowed:
        changes["observed_exploitation"] = 0.0
    elif taken >= 1 - survival and "observed_survival" in borrowed:
        changes["observed_survival"] = survival * (1 - taken)
    return changes


def _order(values: _Values, given: _Values) -> Iterator[str]:
    def quoted(name: str) -> str:
        return f"`{name}` ({values[name]:g}{'' if name in given else ', the default'})"

    for low, high, may_equal in _ORDER:
        if low in values and high in values:
            gap = values[high] - values[low]
            if gap < 0 or (gap == 0 and not may_equal):
                relation = "at most" if may_equal else "below"
                yield f"{quoted(low)} must be {relation} {quoted(high)}. Change one of them."


def _beta(name: str, mean: float, se: float) -> Iterator[str]:
    limit = math.sqrt(mean * (1 - mean))
    if se and se >= limit:
        yield (
            f"`{name}` gives a standard error of {se:.3g}, too large for a beta distribution "
            f"with mean {mean:.3g}. It must be at least 0 and below {limit:.3g}."
        )


def _errors(values: _Values) -> Iterator[str]:
    if "tag_mortality" in values and "tag_mortality_age" not in values:
        yield "`tag_mortality` needs `tag_mortality_age`, the mean age of those fish."
    if len(values.get("early_survival", ())) >= values.get("adult_age", math.inf):
        yield "`adult_age` must come after the ages of `early_survival`."
    for name in _WITH_ERRORS:
        if name in values and f"{name}_se" in values:
            means, errors = values[name], values[f"{name}_se"]
            means, errors = (means, errors) if isinstance(means, list) else ([means], [errors])
            if len(means) != len(errors):
                yield f"`{name}_se` needs one value for each of the {len(means)} in `{name}`."
            for mean, se in zip(means, errors, strict=False):
                yield from _beta(f"{name}_se", mean, se)
    if "spawning_cv" in values:
        share = values["spawning_fraction"]
        yield from _beta("spawning_cv", share, share * values["spawning_cv"])


def _harvest(values: _Values) -> Iterator[str]:
    if "observed_survival" not in values:
        return
    survival, taken = values["observed_survival"], values["observed_exploitation"]
    if "natural_mortality" in values:
        unfished = math.exp(-values["natural_mortality"])
    elif taken >= 1 - survival:
        yield (
            f"`observed_exploitation` ({taken:g}) must be below the {1 - survival:.3g} of fish "
            "that die at this `observed_survival`, or nothing is left for natural mortality."
        )
        return
    else:
        unfished = survival ** (1 - taken / (1 - survival))
    yield from _beta("survival_se", unfished, values["survival_se"])


def _tables(values: _Values, tables: _Values) -> Iterator[str]:
    if "catch_history" in tables and "compensation_ratio" in values:
        first, last = tables["catch_history"].year.agg(["min", "max"])
        if last - first >= _MOST_YEARS:
            yield f"`catch_history` spans {last - first + 1} years; the limit is {_MOST_YEARS}."
        if not first <= values.get("abundance_year", last) <= last:
            yield f"`abundance_year` must lie within the catch history, {first} to {last}."
        if not last < values.get("target_year", last + 1) <= last + _MOST_YEARS:
            yield f"`target_year` must come after the last catch, {last}, by at most {_MOST_YEARS} years."
        is_mixed = (
            "gear" in tables["catch_history"] and (tables["catch_history"].gear == "mixed").any()
        )
        if is_mixed and not {"gillnet_shift_start", "gillnet_shift_end"} <= values.keys():
            yield "The gear `mixed` needs `gillnet_shift_start` and `gillnet_shift_end`."
    if "wild_ages" in tables:
        ages = tables["wild_ages"].query("number > 0").age
        if ages.min() < 1 or ages.max() > values["max_age"]:
            yield f"`wild_ages` must run from age 1 to at most `max_age` ({values['max_age']})."
    if "reproduction" in tables:
        table = tables["reproduction"]
        for row in table[(table.eggs_se > 0) & (table.eggs_se >= math.sqrt(2) * table.eggs)].index:
            yield f"`reproduction`, row {row}: `eggs_se` must be below 1.41 times `eggs`."
        if not (table.maturity * table.eggs).any():
            yield (
                "`reproduction`: no female ever matures and lays eggs. Give `maturity` and `eggs` "
                "above 0 for the adult ages."
            )
        if table.age.min() < 1 or table.age.max() <= len(values["early_survival"]):
            yield "`reproduction` must start at age 1 or later and end after `early_survival` does."


def _options(values: _Values, tables: _Values) -> Iterator[str]:
    if "options" in tables:
        from sturgeon_core.inputs.option_rules import against_river  # which needs pandas

        yield from against_river(tables["options"], values, tables.get("tag_events"))
        yield from _forecast_size.problems(len(tables["options"]), values, tables.get("tag_events"))


def _sizes(values: _Values, tables: _Values) -> Iterator[str]:
    if (
        work := values.get("replicates", 0) * values.get("projection_years", 0)
    ) > _MOST_REPLICATE_YEARS:
        yield f"`replicates` times `projection_years` is {work:,}; the limit is {_MOST_REPLICATE_YEARS:,}."
    if 12 % values.get("occasions_per_year", 1):
        yield "`occasions_per_year` must be 1, 2, 3, 4, 6 or 12, so that each holds whole months."
    if "mesh_power" in values and "mesh" in tables.get("fish_table", ()):
        meshes = tables["fish_table"].mesh.nunique()
        if len(values["mesh_power"]) != meshes:
            yield f"`mesh_power` needs a value for each of the {meshes} meshes in `fish_table`."
    if "occasion_times" in values and "tag_events" in tables:
        events, times = tables["tag_events"], values["occasion_times"]
        if "ch" not in events:
            yield "`occasion_times` is for capture histories, but `tag_events` has dates. Remove it."
        elif len(times) != len(events.ch.iloc[0]) or times != sorted(set(times)):
            yield f"`occasion_times` needs {len(events.ch.iloc[0])} rising times, one for each occasion."
