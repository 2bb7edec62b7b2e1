"""The columns of each table, the names they usually go by, and their units."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal

LENGTH_UNITS = {"cm": 1, "mm": 0.1, "m": 100, "in": 2.54, "inch": 2.54, "inches": 2.54}
LENGTH_UNITS |= {"centimetres": 1, "centimeters": 1, "millimetres": 0.1, "millimeters": 0.1}
WEIGHT_UNITS = {
    "kg": 1,
    "kgs": 1,
    "kilograms": 1,
    "g": 0.001,
    "grams": 0.001,
    "t": 1000,
    "mt": 1000,
    "tonnes": 1000,
    "lb": 0.45359237,
    "lbs": 0.45359237,
    "pounds": 0.45359237,
}
_COUNT_UNITS: dict[str, float] = {"fish": 1, "number": 1, "numbers": 1, "n": 1, "thousands": 1000}
_YEAR_UNITS = dict.fromkeys(["y", "yr", "yrs", "year", "years"], 1.0)
ALL_UNITS = LENGTH_UNITS | WEIGHT_UNITS | _COUNT_UNITS | _YEAR_UNITS | {"%": 1}

TAG_QUALIFIERS = (
    "old|new|first|second(ary)?|primary|left|right|recap(ture)?|applied|previous|original"
    "|replaced|replacement|prior|former"
)
_TAG_HEADER = (
    rf"({TAG_QUALIFIERS})?(tag|(pit|floy|ext|external|tbar|anchor|spaghetti|dart|disc|carlin)(tag)?)"
    rf"(id|no|num|number|code)?(\d|{TAG_QUALIFIERS})?"
)
_FISHED_WITH = "(gill|trammel)?net|(set|trot|long)?line|hook|rod|angler|angling|trap|boat|soak"
_FISHED_FOR = "hours|hrs|h|days|nights|sets"
_EFFORT_HEADER = (
    rf"(total|fishing|sampling|survey)?effort(in)?({_FISHED_WITH})?({_FISHED_FOR})?"
    rf"|(total)?({_FISHED_WITH})({_FISHED_FOR})|(total|n|no|num|number)(of)?sets|(hours|days)fished"
)
# One of these can lose a row and still be what it claims to be.
ROWS_ARE_FISH = ("tag_events", "fish_table", "length_frequencies", "fin_rays", "reward_tags")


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
    loose: str = ""  # headers that are taken, with a note, only for want of a better
    pattern: str = ""  # further headers, as a regular expression
    instead: str = ""  # columns that can stand in for a required one
    may_repeat: bool = False
    zero_is_empty: bool = False
    last_resort: str = ""  # headers, as a regular expression, taken only to save a refusal
    prefers_first: bool = False  # of several usual headers, with a note


def _optional(column: Column, empty: Literal["error", "allowed"] = "allowed") -> Column:
    return replace(column, required=False, empty=empty)


_YEAR = Column("year", "whole", "yr", low=1, high=3000)
_AGE = Column("age", "whole", "ages ageclass", high=200, units=_YEAR_UNITS)
_NUMBER = Column("number", aliases="count freq frequency abundance", loose="n", units=_COUNT_UNITS)
_ABUNDANCE = Column(
    "abundance", aliases="estimate populationsize", loose="n size", low=1, units=_COUNT_UNITS
)
_FORK_LENGTH = Column(
    "length_cm",
    aliases="length len fl forklength forklen lencap",
    empty="leave out",
    low=1,
    high=800,
    units=LENGTH_UNITS,
    instead="total_length_cm",
    zero_is_empty=True,
)
_TOTAL_LENGTH = replace(
    _optional(_FORK_LENGTH), name="total_length_cm", aliases="tl totallength totallen", instead=""
)
_LENGTH = (_FORK_LENGTH, _TOTAL_LENGTH)
_COUNT = _optional(
    Column("count", "whole", "freq frequency", loose="n number nfish numberoffish qty quantity")
)
_ORIGIN = _optional(
    Column("origin", "text", loose="rearing reartype rearingtype wildhatchery hatcherywild wh hw")
)
_ZONE = _optional(Column("zone", "text", "area reach"))
_GEAR = _optional(
    Column(
        "gear",
        "text",
        "geartype gearcode gearname gearused capturegear samplinggear capturemethod",
        loose="method samplingmethod collectionmethod fishingmethod",
        prefers_first=True,
    )
)
_SEX = _optional(Column("sex", "text", "gender"))
_LIMIT = Column("", empty="allowed", units=_COUNT_UNITS, instead="se cv")
_SETTING = Column("", required=False, empty="allowed")
_SHARE = replace(_SETTING, high=1, units={"%": 0.01, "percent": 0.01, "fraction": 1})
_SLOT = replace(_SETTING, units=LENGTH_UNITS)

SCHEMAS: dict[str, tuple[Column, ...]] = {
    "length_frequencies": (
        Column("habitat", "text"),
        Column("sample", "text", "sampleid"),
        *_LENGTH,
        replace(_COUNT, empty="error"),
    ),
    "catch_rates": (
        _YEAR,
        _optional(Column("month", "text"), "error"),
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
                aliases="number numbers",
                loose="fish",
                units=_COUNT_UNITS,
                needs_unit="catch landings harvest",
            )
        ),
        _optional(Column("gear", "text", "fleet"), "error"),
        _optional(Column("segment", "text")),
        _optional(Column("source", "text")),
    ),
    "tag_events": (
        Column(
            "tag",
            "text",
            "pit pittag pitnumber pitcode tagid tagno tagnumber",
            empty="allowed",
            loose="fishid id",
            pattern=_TAG_HEADER,
            last_resort=r"(hex|dec|decimal)(pit|tag|pittag)(id|code)?|(pit|tag|pittag)(hex|dec)",
            instead="tag_2",
            may_repeat=True,
        ),
        *(_optional(Column(f"tag_{n}", "text", may_repeat=True)) for n in (2, 3, 4)),
        Column(
            "date",
            "date",
            "capturedate sampledate datetime",
            loose="eventdate catchdate datecaught surveydate releasedate tagdate taggingdate "
            "recapturedate recapdate",
            last_resort=r"(set|pull|lift|haul|scan|sampling|collection|encounter|field|obs\w*)date"
            r"|date(of)?(set|pulled|lifted|sampled|collected|captured?|observed|scanned)|timestamp"
            r"|(event|mark|capture)?date(time)?(value|mmddyyyy)",
            instead="year",
        ),
        _optional(Column("year", "text", "yr yyyy")),
        _optional(Column("month", "text", "mo mon mm")),
        _optional(Column("day", "text", "dd")),
        _ZONE,
        _GEAR,
        replace(_optional(_FORK_LENGTH), loose="eventlength capturelength"),
        _TOTAL_LENGTH,
        _optional(Column("group", "text")),
        _ORIGIN,
        _SEX,
        _optional(Column("removed", "flag", "killed dead", loose="harvested mortality mort")),
        _optional(Column("event", "text")),
        replace(_COUNT, aliases="", loose="freq frequency n nfish numberoffish qty quantity"),
    ),
    "survey_effort": (
        replace(_YEAR, empty="allowed", loose="season surveyyear", instead="date"),
        _optional(
            Column(
                "date",
                "date",
                "sampledate surveydate datetime",
                loose="setdate dateset tripdate startdate",
            )
        ),
        Column(
            "effort",
            aliases="nethours hookhours rodhours anglerhours anglerdays netnights sets",
            loose="hours days nights trips hooks nets soaktime",
            pattern=_EFFORT_HEADER,
        ),
        _GEAR,
        _ZONE,
        _optional(Column("unit", "text", "units effortunit effortunits")),
    ),
    "population_table": (
        Column("population", "text", "populationname", loose="name"),
        replace(_ABUNDANCE, empty="allowed"),
        Column("percent_small", aliases="p83 pctsmall", empty="allowed", high=100, units={"%": 1}),
        _optional(Column("trend", low=-inf)),
        _optional(Column("merge_into", "text")),
    ),
    "survey_series": (
        _YEAR,
        _ABUNDANCE,
        replace(_LIMIT, name="lower", aliases="lower95 lower95ci lowerci lowerlimit l95 lcl lci"),
        replace(_LIMIT, name="upper", aliases="upper95 upper95ci upperci upperlimit u95 ucl uci"),
        _optional(
            Column(
                "se",
                aliases="stderr stderror standarderror",
                loose="sd",
                low=1e-9,
                units=_COUNT_UNITS,
            )
        ),
        _optional(Column("cv", low=1e-9, high=1.5, units={"%": 0.01})),
    ),
    "fish_table": (
        *_LENGTH,
        replace(_optional(_AGE), kind="number"),
        _optional(
            Column("mesh", aliases="meshsize", low=0.01, units=dict.fromkeys(LENGTH_UNITS, 1))
        ),
        _optional(
            Column(
                "weight_kg",
                aliases="weight wt mass",
                low=1e-4,
                high=2000,
                units=WEIGHT_UNITS,
                zero_is_empty=True,
            )
        ),
        replace(_optional(_YEAR), loose="date capturedate sampledate"),
        _optional(Column("mature", "flag", "maturity")),
        _optional(Column("stage", "text", "femalestage")),
        _optional(Column("eggs", aliases="fecundity", low=1, zero_is_empty=True)),
        _SEX,
        _ORIGIN,
        _COUNT,
    ),
    "fin_rays": (*_LENGTH, Column("radius", aliases="radcap", low=1e-6)),
    "catch_at_age": (
        replace(_AGE, kind="number"),
        replace(_optional(_NUMBER, "error"), aliases="count freq frequency catch cpue"),
        _optional(_YEAR),
    ),
    "reward_tags": (
        _YEAR,
        Column("reward", aliases="tagvalue", loose="value"),
        *_LENGTH,
        Column("returned", "flag", "reported"),
        _COUNT,
    ),
    "start_abundance": (_AGE, _NUMBER),
    "wild_ages": (_AGE, _NUMBER),
    "juvenile_catches": (
        _YEAR,
        Column("wild_caught", "whole"),
        Column("hatchery_caught", "whole"),
        Column("hatchery_at_large", low=1),
    ),
    "release_history": (_YEAR, replace(_NUMBER, aliases="count released release releases")),
    "reproduction": (
        _AGE,
        Column("maturity", aliases="mature pmat", high=1),
        Column("eggs", aliases="fecundity"),
        Column("eggs_se"),
    ),
    "options": (
        Column("option", "text", "name optionname scenario alternative plan label"),
        replace(_SLOT, name="slot_min_cm", aliases="slotmin minslot minlength minsize minfl"),
        replace(_SLOT, name="slot_max_cm", aliases="slotmax maxslot maxlength maxsize maxfl"),
        replace(_SHARE, name="exploitation", aliases="exploitationrate harvestrate", high=0.95),
        replace(_SETTING, name="quota_kg", units=WEIGHT_UNITS, needs_unit="quota", high=1e9),
        replace(
            _SETTING, name="quota", aliases="quotanumber harvestquota", units=_COUNT_UNITS, high=1e9
        ),
        replace(_SHARE, name="catch_release_rate", aliases="catchandreleaserate"),
        replace(
            _SHARE,
            name="hooking_mortality",
            aliases="catchreleasemortality catchandreleasemortality discardmortality",
        ),
        replace(
            _SETTING,
            name="annual_release",
            aliases="releases stocking",
            units=_COUNT_UNITS,
            high=1e8,
        ),
        replace(_SHARE, name="recruitment_frequency", aliases="recruitmentsuccess"),
        replace(_SETTING, name="recruitment_interval", low=1, high=100, units=_YEAR_UNITS),
        replace(_SHARE, name="die_off", aliases="dieoffsize dieoffshare dieofffraction", high=0.99),
        replace(_SETTING, name="die_off_year", kind="whole", low=1, high=3000),
        replace(
            _SETTING,
            name="note",
            kind="text",
            aliases="notes comment comments remark remarks description details rationale "
            "justification explanation source",
        ),
    ),
}


def missing(kind: str, found: Collection[str]) -> list[str]:
    """The columns that a table needs, and for which nothing `found` stands in."""
    needed = (column for column in SCHEMAS[kind] if column.required)
    return [c.name for c in needed if not any(n in found for n in [c.name, *c.instead.split()])]
