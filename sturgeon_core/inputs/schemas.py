"""The columns of each table, the names they usually go by, and their units."""

from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal

LENGTH_UNITS = {"cm": 1, "mm": 0.1, "m": 100, "in": 2.54, "inch": 2.54, "inches": 2.54}
WEIGHT_UNITS = {
    "kg": 1,
    "g": 0.001,
    "t": 1000,
    "mt": 1000,
    "tonnes": 1000,
    "lb": 0.45359237,
    "lbs": 0.45359237,
    "pounds": 0.45359237,
}
_COUNT_UNITS: dict[str, float] = {"fish": 1, "number": 1, "numbers": 1, "n": 1, "thousands": 1000}
_YEAR_UNITS = dict.fromkeys(["y", "yr", "yrs", "year", "years"], 1.0)


@dataclass(frozen=True)
class Column:
    """One column. `empty` says what an empty cell means: an error, a row left out, or nothing."""

    name: str
    kind: Literal["number", "whole", "text", "date", "flag"] = "number"
    aliases: str = ""
    required: bool = True
    empty: Literal["error", "leave out", "allowed"] = "error"
    low: float = 0
    high: float = inf
    units: dict[str, float] = field(default_factory=dict)
    needs_unit: str = ""  # aliases that count only when the header gives a unit


def _optional(column: Column, empty: Literal["error", "allowed"] = "allowed") -> Column:
    return replace(column, required=False, empty=empty)


_YEAR = Column("year", "whole", "yr", low=1, high=3000)
_AGE = Column("age", "whole", "ages ageclass", high=200, units=_YEAR_UNITS)
_NUMBER = Column("number", aliases="n count freq frequency abundance", units=_COUNT_UNITS)
_ABUNDANCE = Column(
    "abundance", aliases="n estimate populationsize size", low=1, units=_COUNT_UNITS
)
_LENGTH = Column(
    "length_cm",
    aliases="length len fl forklength forklen lencap",
    empty="leave out",
    low=1,
    high=800,
    units=LENGTH_UNITS,
)

SCHEMAS: dict[str, tuple[Column, ...]] = {
    "length_frequencies": (
        Column("habitat", "text"),
        Column("sample", "text", "sampleid"),
        _LENGTH,
        _optional(Column("count", "whole", "n number freq frequency"), "error"),
    ),
    "catch_rates": (
        _YEAR,
        Column("month", "text"),
        Column("catch_rate", aliases="cpue cpe"),
    ),
    "catch_history": (
        _YEAR,
        _optional(
            Column("catch_kg", units=WEIGHT_UNITS, needs_unit="catch landings harvest weight yield")
        ),
        _optional(
            Column(
                "catch_number",
                aliases="number numbers fish",
                units=_COUNT_UNITS,
                needs_unit="catch landings harvest",
            )
        ),
        _optional(Column("gear", "text", "fleet"), "error"),
        _optional(Column("segment", "text")),
        _optional(Column("source", "text")),
    ),
    "tag_events": (
        Column("tag", "text", "pit pittag pitnumber pitcode tagid tagno tagnumber fishid id"),
        Column("date", "date", "capturedate sampledate datetime"),
        _optional(Column("zone", "text", "area reach"), "error"),
        _optional(_LENGTH),
        _optional(Column("group", "text"), "error"),
        _optional(Column("origin", "text")),
        _optional(Column("removed", "flag", "killed dead")),
    ),
    "population_table": (
        Column("population", "text", "name populationname"),
        replace(_ABUNDANCE, empty="allowed"),
        Column("percent_small", aliases="p83 pctsmall", empty="allowed", high=100, units={"%": 1}),
        _optional(Column("trend", low=-inf)),
        _optional(Column("merge_into", "text")),
    ),
    "survey_series": (
        _YEAR,
        _ABUNDANCE,
        Column("lower", aliases="lower95 l95 lcl lci", units=_COUNT_UNITS),
        Column("upper", aliases="upper95 u95 ucl uci", units=_COUNT_UNITS),
    ),
    "fish_table": (
        _LENGTH,
        _optional(_AGE),
        _optional(
            Column("mesh", aliases="meshsize", low=0.01, units=dict.fromkeys(LENGTH_UNITS, 1))
        ),
        _optional(
            Column("weight_kg", aliases="weight wt mass", low=1e-4, high=2000, units=WEIGHT_UNITS)
        ),
        _optional(_YEAR),
        _optional(Column("mature", "flag", "maturity")),
        _optional(Column("stage", "text", "femalestage")),
        _optional(Column("eggs", aliases="fecundity", low=1)),
    ),
    "fin_rays": (_LENGTH, Column("radius", aliases="radcap", low=1e-6)),
    "catch_at_age": (_AGE, replace(_NUMBER, aliases="n count freq frequency catch cpue")),
    "reward_tags": (
        _YEAR,
        Column("reward", aliases="value tagvalue"),
        _LENGTH,
        Column("returned", "flag", "reported"),
    ),
    "start_abundance": (_AGE, _NUMBER),
    "wild_ages": (_AGE, _NUMBER),
    "juvenile_catches": (
        _YEAR,
        Column("wild_caught", "whole"),
        Column("hatchery_caught", "whole"),
        Column("hatchery_at_large", low=1),
    ),
    "release_history": (_YEAR, replace(_NUMBER, aliases="n count released release releases")),
    "reproduction": (
        _AGE,
        Column("maturity", aliases="mature pmat", high=1),
        Column("eggs", aliases="fecundity"),
        Column("eggs_se"),
    ),
}
